//! One item's tokens, and edits at their edges. Nothing here ever removes a comment.

use super::{Edit, Lexer, Span, Token, TokenKind, is_name_continue};

pub struct Draft<'a> {
    pub text: &'a str,
    tokens: Vec<Token>,
    edits: Vec<Edit>,
}

impl<'a> Draft<'a> {
    pub fn new(text: &'a str, item: Span) -> Self {
        Self { text, tokens: Lexer::within(text, item).collect(), edits: Vec::new() }
    }

    /// The tokens from `offset` on.
    pub fn from(&self, offset: u32) -> &[Token] {
        &self.tokens[self.tokens.partition_point(|it| it.span.start < offset)..]
    }

    /// The tokens up to `offset`.
    pub fn up_to(&self, offset: u32) -> &[Token] {
        &self.tokens[..self.tokens.partition_point(|it| it.span.end <= offset)]
    }

    /// The end of the token before `span`.
    pub fn end_before(&self, span: Span) -> u32 {
        self.up_to(span.start).last().map_or(span.start, |it| it.span.end)
    }

    /// A term or type with all the parentheses around it.
    pub fn with_parentheses(&self, span: Span) -> Span {
        use TokenKind::*;
        let is_pair = |(open, close): &(&Token, &Token)| {
            matches!((open.kind, close.kind), (OpenRound, CloseRound) | (OpenAngle, CloseAngle))
        };
        let around = self.up_to(span.start).iter().rev().zip(self.from(span.end));
        around.take_while(is_pair).last().map_or(span, |(open, close)| open.span.to(close.span))
    }

    pub fn has_just_added_at(&self, offset: u32) -> bool {
        self.edits.last().is_some_and(|it| it.span.start == offset)
    }

    /// Insertions at one place stay in the order they were made.
    pub fn insert(&mut self, offset: u32, text: &str) {
        self.replace(Span { start: offset, end: offset }, text);
    }

    pub fn replace(&mut self, span: Span, text: &str) {
        if span.is_written() || !text.is_empty() {
            self.edits.push(Edit { span, replacement: text.to_owned() });
        }
    }

    /// Removes the tokens in `span`, and the blanks that only set them apart.
    pub fn delete(&mut self, span: Span) {
        let text = self.text;
        let inside = self.from(span.start).iter().take_while(|it| it.span.end <= span.end);
        let spans: Vec<Span> = inside.map(|it| it.span).collect();
        let adjoin =
            |a: &Span, b: &Span| Span { start: a.end, end: b.start }.of(text).trim().is_empty();
        let is_space = |it: char| it != '\n' && it.is_whitespace();
        for run in spans.chunk_by(adjoin) {
            let mut range = run[0].to(run[run.len() - 1]).range();
            let before = text[..range.start].trim_end_matches(is_space);
            let after = text[range.end..].trim_start_matches(is_space);
            match before.strip_suffix('\n') {
                None => range.start = before.len(),
                Some(above) if after.starts_with('\n') => {
                    range = above.len()..text.len() - after.len()
                }
                Some(_) => range.end = text.len() - after.len(),
            }
            // A type argument goes on with an item even without an indent, but a term does not.
            let was_unindented = text[..range.start].ends_with('\n') && !after.is_empty();
            self.replace(Span::new(range), if was_unindented { "  " } else { "" });
        }
    }

    /// The edits in order, joined where they touch, with a space wherever two words would meet.
    pub fn finish(mut self) -> Vec<Edit> {
        self.edits.sort_by_key(|it| (it.span.start, it.span.end));
        let meet = |left: &str, right: &str| {
            left.ends_with(is_name_continue) && right.starts_with(is_name_continue)
        };
        let mut joined: Vec<Edit> = Vec::new();
        for edit in self.edits {
            match joined.last_mut().filter(|last| last.span.end >= edit.span.start) {
                Some(last) => {
                    last.span.end = last.span.end.max(edit.span.end);
                    let space = if meet(&last.replacement, &edit.replacement) { " " } else { "" };
                    last.replacement.extend([space, &edit.replacement]);
                }
                None => joined.push(edit),
            }
        }
        for Edit { span, replacement } in &mut joined {
            let (before, after) =
                (&self.text[..span.range().start], &self.text[span.range().end..]);
            if meet(before, if replacement.is_empty() { after } else { replacement }) {
                replacement.insert(0, ' ');
            }
            if meet(replacement, after) {
                replacement.push(' ');
            }
        }
        joined
    }
}
