//! The role of each token, and from that the colours of a line as it is being typed.

use super::page::paint;
use crate::base::{Role, Style, Text};
use crate::session::commands::grammar_of;
use crate::syntax::{
    Conventions, Grammar, Items, RawItem, Span, Token, TokenKind, is_capitalized, starts_rec,
};

/// `line` with its tokens coloured, and the bracket at the cursor marked along with its partner.
pub fn highlight(line: &str, cursor: Option<usize>) -> String {
    let (mut text, mut end) = (Text::default(), 0);
    for item in Items::new(line, grammar_of) {
        let pair = cursor.and_then(|cursor| bracket_pair(&item.tokens, cursor));
        for (position, (span, role)) in roles(&item, line).into_iter().enumerate() {
            let marked = pair.is_some_and(|pair| pair.contains(&position));
            text.push(Style { role: Role::Faint, marked: false }, &line[end..span.range().start]);
            text.push(Style { role, marked }, span.of(line));
            end = span.range().end;
        }
    }
    text.push(Style { role: Role::Faint, marked: false }, &line[end..]);
    paint(&text, true)
}

/// Each token of an item in `text`, as far as it can be told without a session.
pub fn roles(item: &RawItem, text: &str) -> Vec<(Span, Role)> {
    // After `:fail` or `:hidden`, the item itself has the keywords.
    let mut start = 0;
    while let [colon, name, _, ..] = &item.tokens[start..]
        && colon.kind == TokenKind::Colon
        && grammar_of(name.span.of(text)) == Grammar::Item
    {
        start += 2;
    }
    let inner = item.from(start);
    let keywords = inner.keywords(text, grammar_of, &Conventions);
    let styled = |(position, token): (usize, &Token)| {
        let is_command = position < start || position < start + 2 && inner.is_command();
        let is_rec =
            position.checked_sub(1).is_some_and(|before| starts_rec(&item.tokens[before..], text));
        (token.span, if is_command || is_rec { Role::Keyword } else { role(*token, text) })
    };
    item.tokens[..start].iter().chain(&*keywords).enumerate().map(styled).collect()
}

fn role(token: Token, line: &str) -> Role {
    use TokenKind::*;
    match token.kind {
        Lambda | LambdaWord | BigLambda | Forall | Exists => Role::Keyword,
        If | Then | Else | As | Match | ExistsWord | LetRec => Role::Keyword,
        kind if kind.is_keyword() => Role::Keyword,
        Name if is_capitalized(token.span.of(line)) => Role::Type,
        Numeral => Role::Number,
        Hole | Question => Role::Meta,
        UnclosedComment => Role::Faint,
        Stray => Role::Bad,
        _ => Role::Plain,
    }
}

/// The positions of the two brackets, one of which is at or just before the cursor.
fn bracket_pair(tokens: &[Token], cursor: usize) -> Option<[usize; 2]> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for (position, token) in tokens.iter().enumerate() {
        match token.kind.bracket_change() {
            1 => open.push(position),
            -1 => pairs.extend(open.pop().map(|opened| [opened, position])),
            _ => {}
        }
    }
    let touching = |edge: fn(&Token) -> u32| {
        pairs
            .iter()
            .copied()
            .find(|pair| pair.iter().any(|&it| edge(&tokens[it]) as usize == cursor))
    };
    touching(|token| token.span.start).or_else(|| touching(|token| token.span.end))
}
