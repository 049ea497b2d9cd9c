//! A stretch of source on one line, with a part of it marked.

use crate::base::{Style, Text};
use crate::syntax::Span;

/// The source of a query, from which parts are pointed out.
#[derive(Clone)]
pub struct Quotation {
    text: String,
    start: usize,
}

impl Quotation {
    pub fn new(source: &str, whole: Span) -> Self {
        Self { text: whole.of(source).to_owned(), start: whole.range().start }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text before, in and after `part`.
    pub fn split(&self, part: Span) -> (&str, &str, &str) {
        let within =
            |offset: usize| self.text.floor_char_boundary(offset.saturating_sub(self.start));
        let (head, after) = self.text.split_at(within(part.range().end));
        let (before, marked) = head.split_at(within(part.range().start).min(head.len()));
        (before, marked, after)
    }

    /// `part` marked, with as much around it as a couple of lines hold.
    pub fn marking(&self, part: Span) -> Text {
        const AROUND: usize = 60;
        let (before, marked, after) = self.split(part);
        let mut text = Text::default();
        let start = before.floor_char_boundary(before.len().saturating_sub(AROUND));
        text.append((start > 0).then(Text::ellipsis));
        text.append(on_one_line(&before[start..]));
        for (piece, most, marked) in [(marked, 3 * AROUND, true), (after, AROUND, false)] {
            let end = piece.floor_char_boundary(most);
            text.push(Style { marked, ..Style::default() }, &on_one_line(&piece[..end]));
            if end < piece.len() {
                text.append(Text::ellipsis());
                break;
            }
        }
        text
    }
}

fn on_one_line(source: &str) -> String {
    let mut line = String::new();
    for character in source.chars() {
        if !character.is_whitespace() {
            line.push(character);
        } else if !line.ends_with(' ') {
            line.push(' ');
        }
    }
    line
}
