//! Cuts a source into items by indentation, so that an error in one spoils no other.

use std::borrow::Cow;

use super::lexer::is_blank;
use super::parser::{self, Grammar, GrammarOf};
use super::unclosed::Unclosed;
use super::words::{ascribes, is_equation, starts_rec};
use super::{
    Conventions, Diagnostic, Lexer, Position, Span, Token, TokenKind, Vocabulary, ast,
    is_capitalized, mistakes,
};
use crate::base::{Limit, limits};

/// How an item's text ended, which tells a prompt or pipe whether to wait for more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemEnd {
    /// By a `;`, or by the start of the next item.
    Closed,
    /// By the end of the input, where an indented line could still extend it.
    Open,
    /// With something missing, by the end of the input or by a `let` that may yet get its `in`.
    Unfinished,
}

/// The tokens of one item. There is at least one.
#[derive(Clone)]
pub struct RawItem {
    pub tokens: Vec<Token>,
    pub span: Span,
    pub end: ItemEnd,
}

impl RawItem {
    /// The item that was cut from `text` at `span` before. Where it ends is not decided again, since
    /// that depended on the text before it and on what was declared.
    pub fn at(text: &str, span: Span, grammar: GrammarOf) -> Self {
        let mut items = Items { is_one_item: true, ..Items::within(text, span, grammar) };
        items.next().unwrap_or_else(Self::empty)
    }

    /// Stands for a text that cannot be read at all.
    pub fn empty() -> Self {
        let span = Span::default();
        let token = Token { kind: TokenKind::Stray, span, starts_line: true, may_be: None };
        Self { tokens: vec![token], span, end: ItemEnd::Closed }
    }

    pub fn parse(
        &self,
        text: &str,
        grammar: GrammarOf,
        declared: &dyn Vocabulary,
    ) -> Result<ast::Item, Box<Diagnostic>> {
        if self.tokens.len() > limits::ITEM_TOKENS {
            return Err(Box::new(Diagnostic::limit(Limit::ItemSize, self.span)));
        }
        let tokens = self.keywords(text, grammar, declared);
        parser::parse(&tokens, text, grammar, declared)
            .map_err(|failure| Box::new(mistakes::explain(&failure, &tokens, text, declared)))
    }

    /// Its tokens, with the words that are syntax in it marked.
    pub fn keywords(
        &self,
        text: &str,
        grammar: GrammarOf,
        declared: &dyn Vocabulary,
    ) -> Cow<'_, [Token]> {
        parser::keywords(&self.tokens, text, grammar, declared)
    }

    pub fn is_command(&self) -> bool {
        self.tokens[0].kind == TokenKind::Colon
    }

    /// The item that starts at the given token, as `:fail` and `:hidden` take it.
    pub fn from(&self, position: usize) -> Self {
        let tokens = self.tokens[position..].to_vec();
        Self { span: tokens[0].span.to(self.span), tokens, end: self.end }
    }
}

pub struct Items<'a> {
    text: &'a str,
    grammar: GrammarOf,
    lexer: Lexer<'a>,
    next: Option<Token>,
    /// The indentation of the latest line on which an item began.
    pub indentation: Option<usize>,
    /// Whether all the text is known to be one item.
    is_one_item: bool,
}

impl<'a> Items<'a> {
    pub fn new(text: &'a str, grammar: GrammarOf) -> Self {
        Self::within(text, Span::new(0..text.len()), grammar)
    }

    /// The items in the given part of `text`.
    pub fn within(text: &'a str, span: Span, grammar: GrammarOf) -> Self {
        let mut lexer = Lexer::within(text, span);
        Self { text, grammar, next: lexer.next(), lexer, indentation: None, is_one_item: false }
    }

    /// The items after one that ended at `offset`, when [`Self::indentation`] was as given.
    pub fn resumed(
        text: &'a str,
        offset: u32,
        indentation: Option<usize>,
        grammar: GrammarOf,
    ) -> Self {
        let rest = Span { start: offset, end: text.len() as u32 };
        Self { indentation, ..Self::within(text, rest, grammar) }
    }

    fn indentation_of(&self, token: Token) -> usize {
        let before = &self.text[..token.span.range().start];
        let line = &before[before.bytes().rposition(|byte| byte == b'\n').map_or(0, |it| it + 1)..];
        let blanks = line.chars().take_while(|&c| is_blank(c));
        blanks.fold(0, |width, blank| match blank {
            '\t' => width / 8 * 8 + 8,
            '\u{feff}' => width,
            _ => width + 1,
        })
    }

    /// Takes `:name`, and the rest of its line if that is not code. Looks through `:fail` and `:hidden`.
    fn take_command(&mut self, tokens: &mut Vec<Token>) {
        while let Some(colon) = self.next.filter(|next| next.kind == TokenKind::Colon)
            && self.lexer.clone().next().is_some_and(|name| parser::starts_command(colon, name))
            && let Some(name) = self.lexer.hyphenated()
        {
            tokens.extend([colon, name]);
            let grammar = (self.grammar)(name.span.of(self.text));
            let suits = |after: Lexer<'_>| grammar == Grammar::Item || after.has_more_words();
            while matches!(grammar, Grammar::Target | Grammar::Export | Grammar::Item)
                && let Some(option) = self.lexer.option(suits)
            {
                tokens.extend(option);
            }
            if matches!(grammar, Grammar::Words | Grammar::Target) {
                tokens.extend(self.lexer.words());
            }
            if grammar == Grammar::Export {
                tokens.extend(self.words_and_indented_lines());
            }
            if grammar == Grammar::Part {
                self.take_place(tokens);
            }
            self.next = self.lexer.next();
            if grammar != Grammar::Item || self.next.is_some_and(|next| next.starts_line) {
                return;
            }
        }
    }

    /// Takes the rest of the line and the indented lines after it, as one token.
    fn words_and_indented_lines(&mut self) -> Option<Token> {
        let mut words = self.lexer.words()?;
        while let Some(first) = self.lexer.clone().next()
            && first.starts_line
            && !first.kind.starts_declaration()
            && first.kind != TokenKind::Colon
            && (self.is_one_item || Some(self.indentation_of(first)) > self.indentation)
        {
            self.lexer.next();
            let last = self.lexer.words().unwrap_or(first);
            words.span = words.span.to(last.span);
        }
        Some(words)
    }

    /// Takes the options and the rest of the line, if that is a place. No query ends as one does.
    fn take_place(&mut self, tokens: &mut Vec<Token>) {
        let mut lexer = self.lexer.clone();
        let options: Vec<[Token; 2]> = std::iter::from_fn(|| lexer.option(|_| true)).collect();
        let Some(words) = lexer.words() else { return };
        let Some((file, _)) = Position::read(words.span.of(self.text)) else { return };
        let holds_more = |file: &str| [";", "--", "{-", "/*"].iter().any(|it| file.contains(it));
        if file.is_none_or(|it| it.starts_with(['"', '\'']) || !holds_more(it)) {
            tokens.extend(options.into_iter().flatten().chain([words]));
            self.lexer = lexer;
        }
    }

    fn takes_line(
        &self,
        first: Token,
        tokens: &[Token],
        unclosed: &Unclosed,
        declared: &dyn Vocabulary,
    ) -> bool {
        use TokenKind::*;
        // One of these can only start an item, so a stray indent before it costs nothing.
        let takes_item = |name: &Token| (self.grammar)(name.span.of(self.text)) == Grammar::Item;
        if first.kind.starts_declaration()
            && !matches!(tokens, [colon, name] | [colon, name, Token { kind: Plus, .. }, _]
                if colon.kind == Colon && takes_item(name))
        {
            return false;
        }
        // No item starts with one of these, so the line can only continue the last.
        matches!(first.kind, In | Bar | With | Arrow)
            || first.kind == OpenSquare && self.starts_type(unclosed)
            || Some(self.indentation_of(first)) > self.indentation
            || self.joins_recursion(first, tokens)
            || first.may_be.is_some() && self.continues_by_word(first, unclosed, declared)
            || (unclosed.is_mid_phrase() || self.is_unfinished(tokens, unclosed, declared))
                && !self.starts_item(first, unclosed, declared)
    }

    /// Whether a line starts `and g … =` under a `rec`. The two are one mistake, so they are one item.
    fn joins_recursion(&self, first: Token, tokens: &[Token]) -> bool {
        if first.span.of(self.text) != "and" || !starts_rec(tokens, self.text) {
            return false;
        }
        let line = Vec::from_iter(std::iter::once(first).chain(self.rest_of_line()));
        line.get(1).is_some_and(|it| it.kind == TokenKind::Name) && is_equation(&line)
    }

    /// The tokens after the next, on its line.
    fn rest_of_line(&self) -> impl Iterator<Item = Token> {
        self.lexer.clone().take_while(|token| !token.starts_line)
    }

    /// Whether the `[` that is next opens a type argument, and not a list as others write it.
    fn starts_type(&self, unclosed: &Unclosed) -> bool {
        let is_type =
            |it: Token| it.kind == TokenKind::Forall || is_capitalized(it.span.of(self.text));
        let mut inside = self.rest_of_line().skip_while(|it| it.kind.bracket_change() > 0);
        unclosed.last.is_some_and(TokenKind::ends_atom) && inside.next().is_some_and(is_type)
    }

    /// Whether the next token is a declaration's keyword in the place of a label.
    fn is_label(&self, token: Token, unclosed: &Unclosed) -> bool {
        use TokenKind::*;
        let has_value =
            || self.rest_of_line().next().is_some_and(|it| matches!(it.kind, Equals | Colon));
        token.kind.starts_declaration()
            && match unclosed.last {
                Some(Dot) => !token.starts_line && !unclosed.ended_binders,
                Some(OpenCurly | Comma) => unclosed.brackets > 0 && has_value(),
                _ => false,
            }
    }

    /// Whether a line starts with a `then`, `else` or `as` that cannot be a name.
    fn continues_by_word(
        &self,
        first: Token,
        unclosed: &Unclosed,
        declared: &dyn Vocabulary,
    ) -> bool {
        use TokenKind::*;
        let line: Vec<Token> = std::iter::once(first).chain(self.rest_of_line()).collect();
        let is_term = |name: &str| declared.has_term(name);
        unclosed.last.is_some_and(TokenKind::ends_atom)
            && !is_equation(line.split(|it| it.kind == Semicolon).next().unwrap_or_default())
            && match first.may_be {
                Some(Then) => unclosed.has_if && !is_term("then"),
                Some(Else) => unclosed.elses > 0 && !is_term("else"),
                Some(As) => ascribes(&line[1..], self.text, declared, is_term),
                _ => false,
            }
    }

    /// Whether the `;` that is next stands inside brackets, rather than after one never closed.
    fn is_in_sequence(&self, unclosed: &Unclosed) -> bool {
        use TokenKind::*;
        let goes_on = |next: Token| {
            !next.kind.starts_declaration()
                && !matches!(next.kind, Colon | Semicolon)
                && (!next.starts_line || Some(self.indentation_of(next)) > self.indentation)
        };
        unclosed.brackets > 0 && self.lexer.clone().next().is_some_and(goes_on)
    }

    /// Whether the line that begins with `first` is a command or a declaration.
    fn starts_item(&self, first: Token, unclosed: &Unclosed, declared: &dyn Vocabulary) -> bool {
        use TokenKind::*;
        let count = |kind: TokenKind| {
            let mut braces = 0;
            let is_counted = |token: &Token| {
                braces += i32::from(token.kind == OpenCurly) - i32::from(token.kind == CloseCurly);
                token.kind == kind && braces <= 0
            };
            self.rest_of_line().filter(is_counted).count()
        };
        match (first.kind, self.rest_of_line().next()) {
            (kind, _) if kind.starts_declaration() => true,
            (Colon, Some(second)) => parser::starts_command(first, second),
            (Let, _) => {
                unclosed.last != Some(In)
                    && count(Equals) > count(In)
                    && self.has_later_in(declared) != Some(true)
            }
            (Name, _)
                if matches!(unclosed.last, Some(OpenCurly | Comma)) && unclosed.brackets > 0 =>
            {
                false
            }
            (Name, Some(Token { kind: Below, .. })) => unclosed.brackets == 0 && count(Dot) == 0,
            (Name, Some(Token { kind: Equals | Colon, .. })) => count(Equals) > count(In),
            _ => false,
        }
    }

    /// Whether the `let` that is next gets an `in`, and so is a term and no declaration. `None` if the
    /// text ends before that shows.
    fn has_later_in(&self, declared: &dyn Vocabulary) -> Option<bool> {
        use TokenKind::*;
        // Each `let` of a chain looks ahead in its turn, so the depth bounds how often text is read.
        const MOST_NESTED: usize = 16;
        let (mut open, mut brackets, mut last) = (1, 0, Let);
        for token in self.lexer.clone() {
            let is_flush =
                token.starts_line && Some(self.indentation_of(token)) <= self.indentation;
            let continues = matches!(token.kind, In | Bar | With | Arrow) || token.may_be.is_some();
            let follows_term = last.ends_atom() && brackets <= 0 && !continues;
            if is_flush && (follows_term || token.kind == Colon || token.kind.starts_declaration())
            {
                return Some(false);
            }
            match token.kind {
                In if open == 1 => return Some(true),
                In => open -= 1,
                Let if open < MOST_NESTED => open += 1,
                Let | Semicolon => return Some(false),
                Name if token.may_be == Some(LetRec) && !declared.has_term("letrec") => open += 1,
                _ => {}
            }
            (brackets, last) = (brackets + token.kind.bracket_change(), token.kind);
        }
        None
    }

    fn is_unfinished(
        &self,
        tokens: &[Token],
        unclosed: &Unclosed,
        declared: &dyn Vocabulary,
    ) -> bool {
        // The parser has the last word, since `\x -> x` owes a dot but is past saving. Asking it
        // at every line of a long item would take quadratic time.
        const LONGEST_PARSED: usize = 1_000;
        if tokens.len() > LONGEST_PARSED {
            return unclosed.any();
        }
        let may_owe_for_word =
            unclosed.elses > 0 || tokens.last().is_some_and(|it| it.may_be.is_some());
        (unclosed.any() || may_owe_for_word)
            && parser::wants_more(tokens, self.text, self.grammar, declared)
    }

    /// The next item, which may end at a word that is a name among `declared`.
    pub fn next_among(&mut self, declared: &dyn Vocabulary) -> Option<RawItem> {
        let first = loop {
            let token = self.next?;
            if !self.is_one_item && (token.starts_line || self.indentation.is_none()) {
                self.indentation = Some(self.indentation_of(token));
            }
            if token.kind != TokenKind::Semicolon {
                break token;
            }
            self.next = self.lexer.next();
        };
        let (mut tokens, mut unclosed) = (Vec::with_capacity(64), Unclosed::default());
        self.take_command(&mut tokens);
        let end = loop {
            let Some(mut token) = self.next else {
                break if self.is_unfinished(&tokens, &unclosed, declared) {
                    ItemEnd::Unfinished
                } else {
                    ItemEnd::Open
                };
            };
            if self.is_label(token, &unclosed) {
                token.kind = TokenKind::Name;
            }
            let on_later_line = !self.is_one_item && token.starts_line && !tokens.is_empty();
            if !self.is_one_item
                && token.kind == TokenKind::Semicolon
                && !self.is_in_sequence(&unclosed)
            {
                let may_go_on = unclosed.parentheses > 0 && self.lexer.clone().next().is_none();
                break if may_go_on { ItemEnd::Open } else { ItemEnd::Closed };
            }
            if on_later_line && !self.takes_line(token, &tokens, &unclosed, declared) {
                let may_take_let = token.kind == TokenKind::Let
                    && self.is_unfinished(&tokens, &unclosed, declared)
                    && self.has_later_in(declared).is_none();
                break if may_take_let { ItemEnd::Unfinished } else { ItemEnd::Closed };
            }
            // None of the above concerns a plain token, so those go straight in.
            loop {
                unclosed.add(token);
                if tokens.len() <= limits::ITEM_TOKENS {
                    tokens.push(token);
                }
                let Some(plain) = self.lexer.next_if_plain() else { break };
                token = plain;
            }
            self.next = self.lexer.next();
        };
        let span = first.span.to(tokens.last().unwrap_or(&first).span);
        Some(RawItem { tokens, span, end })
    }
}

impl Iterator for Items<'_> {
    type Item = RawItem;

    fn next(&mut self) -> Option<RawItem> {
        self.next_among(&Conventions)
    }
}
