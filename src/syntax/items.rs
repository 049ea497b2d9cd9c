//! Cuts a source into items by indentation, so that an error in one spoils no other.

use super::lexer::is_blank;
use super::parser::{self, Grammar, GrammarOf};
use super::{Diagnostic, Lexer, Span, Token, TokenKind, ast, habits};
use crate::base::{Limit, limits};

/// How an item's text ended, which tells a prompt or pipe whether to wait for more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemEnd {
    /// By a `;`, or by the start of the next item.
    Closed,
    /// By the end of the input, where an indented line could still extend it.
    Open,
    /// By the end of the input, with something missing.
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
    pub fn parse(&self, text: &str, grammar: GrammarOf) -> Result<ast::Item, Box<Diagnostic>> {
        if self.tokens.len() > limits::ITEM_TOKENS {
            return Err(Box::new(Diagnostic::limit(Limit::ItemSize, self.span)));
        }
        parser::parse(&self.tokens, text, grammar)
            .map_err(|failure| Box::new(habits::explain(&failure, &self.tokens, text)))
    }

    pub fn is_command(&self) -> bool {
        self.tokens[0].kind == TokenKind::Colon
    }

    /// The item that starts at the given token, as `:fail` takes it.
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
    indentation: Option<usize>,
}

impl<'a> Items<'a> {
    pub fn new(text: &'a str, grammar: GrammarOf) -> Self {
        Self::within(text, Span::new(0..text.len()), grammar)
    }

    /// The items in the given part of `text`.
    pub fn within(text: &'a str, span: Span, grammar: GrammarOf) -> Self {
        let mut lexer = Lexer::within(text, span);
        Self { text, grammar, next: lexer.next(), lexer, indentation: None }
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

    /// Takes `:name`, and the rest of its line if that is not code. Looks through `:fail`.
    fn take_command(&mut self, tokens: &mut Vec<Token>) {
        while let Some(colon) = self.next.filter(|next| next.kind == TokenKind::Colon)
            && self.lexer.clone().next().is_some_and(|name| parser::starts_command(colon, name))
            && let Some(name) = self.lexer.command_name()
        {
            tokens.extend([colon, name]);
            let grammar = (self.grammar)(name.span.of(self.text));
            while grammar == Grammar::Target
                && let Some(option) = self.lexer.option()
            {
                tokens.extend(option);
            }
            if matches!(grammar, Grammar::Words | Grammar::Target) {
                tokens.extend(self.lexer.words());
            }
            self.next = self.lexer.next();
            if grammar != Grammar::Item || self.next.is_some_and(|next| next.starts_line) {
                return;
            }
        }
    }

    fn takes_line(&self, first: Token, tokens: &[Token], debts: &Debts) -> bool {
        use TokenKind::*;
        // One of these can only start an item, so a stray indent before it costs nothing.
        let takes_item = |name: &Token| (self.grammar)(name.span.of(self.text)) == Grammar::Item;
        if matches!(first.kind, Def | Assume | Type | Data)
            && !matches!(tokens, [colon, name] if colon.kind == Colon && takes_item(name))
        {
            return false;
        }
        // No item starts with one of these, so the line can only continue the last.
        matches!(first.kind, In | Bar | With)
            || Some(self.indentation_of(first)) > self.indentation
            || (debts.is_mid_phrase() || self.is_unfinished(tokens, debts))
                && !self.starts_item(first, debts)
    }

    /// Whether the line that begins with `first` is a command or a declaration.
    fn starts_item(&self, first: Token, debts: &Debts) -> bool {
        use TokenKind::*;
        let line = || self.lexer.clone().take_while(|token| !token.starts_line);
        let count = |kind: TokenKind| line().filter(|token| token.kind == kind).count();
        match (first.kind, line().next()) {
            (Def | Assume | Type | Data, _) => true,
            (Colon, Some(second)) => parser::starts_command(first, second),
            (Let, _) => debts.last != Some(In) && count(Equals) > count(In),
            (Name, Some(Token { kind: Equals | Colon, .. })) => count(Equals) > count(In),
            _ => false,
        }
    }

    fn is_unfinished(&self, tokens: &[Token], debts: &Debts) -> bool {
        // The parser has the last word, since `\x -> x` owes a dot but is past saving. Asking it
        // at every line of a long item would take quadratic time.
        const LONGEST_PARSED: usize = 1_000;
        debts.any()
            && (tokens.len() > LONGEST_PARSED
                || parser::wants_more(tokens, self.text, self.grammar))
    }
}

impl Iterator for Items<'_> {
    type Item = RawItem;

    fn next(&mut self) -> Option<RawItem> {
        let first = loop {
            let token = self.next?;
            if token.starts_line || self.indentation.is_none() {
                self.indentation = Some(self.indentation_of(token));
            }
            if token.kind != TokenKind::Semicolon {
                break token;
            }
            self.next = self.lexer.next();
        };
        let (mut tokens, mut debts) = (Vec::with_capacity(64), Debts::default());
        self.take_command(&mut tokens);
        let end = loop {
            let Some(token) = self.next else {
                break if self.is_unfinished(&tokens, &debts) {
                    ItemEnd::Unfinished
                } else {
                    ItemEnd::Open
                };
            };
            let on_later_line = token.starts_line && !tokens.is_empty();
            if token.kind == TokenKind::Semicolon
                || on_later_line && !self.takes_line(token, &tokens, &debts)
            {
                break ItemEnd::Closed;
            }
            debts.add(token.kind);
            if tokens.len() <= limits::ITEM_TOKENS {
                tokens.push(token);
            }
            self.next = self.lexer.next();
        };
        let span = first.span.to(tokens.last().unwrap_or(&first).span);
        Some(RawItem { tokens, span, end })
    }
}

/// What the tokens so far have opened and not yet closed.
#[derive(Default)]
struct Debts {
    brackets: isize,
    dots: isize,
    ins: isize,
    /// The `=` or `:` that a declaration's keyword promises.
    separator: Option<TokenKind>,
    last: Option<TokenKind>,
}

impl Debts {
    fn add(&mut self, kind: TokenKind) {
        use TokenKind::*;
        self.brackets += kind.bracket_change();
        match kind {
            Lambda | LambdaWord | BigLambda | Forall => self.dots += 1,
            Dot => self.dots -= 1,
            Let if self.last.is_some() => self.ins += 1,
            In => self.ins = (self.ins - 1).max(0),
            Let | Def | Data => self.separator = Some(Equals),
            Assume => self.separator = Some(Colon),
            _ if self.separator == Some(kind) => self.separator = None,
            _ => {}
        }
        self.last = Some(kind);
    }

    /// Whether more must follow, even if what came before is past saving.
    fn is_mid_phrase(&self) -> bool {
        use TokenKind::*;
        self.brackets > 0
            || matches!(self.last, Some(In | Equals | Matches | Arrow | Colon | Bar | With))
            || self.last == Some(Dot) && self.dots >= 0
    }

    fn any(&self) -> bool {
        use TokenKind::*;
        let may_end = |kind: TokenKind| {
            matches!(kind, Name | Numeral | Hole | Hidden | Question) || kind.bracket_change() < 0
        };
        self.brackets > 0
            || self.dots > 0
            || self.ins > 0
            || self.separator.is_some()
            || !self.last.is_none_or(may_end)
    }
}
