//! The terms that are not the paper's: records, packages, `match`, and sugar.

use nom::Parser;
use nom::combinator::opt;

use super::cursor::{
    Cursor, Obstacle, Parsed, closing, expect, fields, name, required, token, variable,
};
use super::patterns::pattern;
use super::terms::{application, node, query, term};
use super::types::{ascribed, ty};
use crate::syntax::TokenKind::*;
use crate::syntax::ast::{Arm, Opening, Query, Term, TermKind};

/// A dot at the end of a line is more likely a full stop than a projection.
pub fn starts_suffix(input: Cursor<'_>) -> bool {
    match input.tokens() {
        [dot, label, ..] if dot.kind == Dot => {
            matches!(label.kind, Name | Numeral | ExistsWord) && !label.starts_line
        }
        _ => input.peek() == Some(As),
    }
}

/// Each `.l` and `as T` after `term`, which began at `start`.
#[inline(never)]
pub fn suffixes<'a>(start: Cursor<'a>, mut input: Cursor<'a>, mut term: Term) -> Parsed<'a, Term> {
    while starts_suffix(input) {
        let after = input.advance();
        (input, term) = if input.peek() == Some(As) {
            let (rest, ty) = ascribed(after)?;
            node(start, rest, TermKind::As(term, ty))?
        } else {
            node(start, after.advance(), TermKind::Projection(term, after.next_span()))?
        };
    }
    Ok((input, term))
}

/// A record, or a package.
#[inline(never)]
pub fn braced(start: Cursor<'_>) -> Parsed<'_, Term> {
    if start.advance().peek() != Some(Times) {
        let (rest, fields) = fields(start, Equals, term)?;
        return node(start, rest, TermKind::Record(fields));
    }
    let comma = expect(Comma, "`,` and the term to pack");
    let (input, (witness, _, contents)) = (ty, comma, term).parse(start.skip(2))?;
    let (rest, _) = closing(input, CloseCurly, start.next_span())?;
    node(start, rest, TermKind::Package(witness, contents))
}

/// `{X, x} = t`.
pub fn opening(start: Cursor<'_>) -> Parsed<'_, Opening> {
    let comma = expect(Comma, "`,` and a variable, as in `let {X, x} = …`");
    let (input, (ty, _, name)) =
        (name("a name for the hidden type"), comma, required("a variable", variable))
            .parse(start.advance())?;
    let (input, _) = closing(input, CloseCurly, start.next_span())?;
    let (rest, (_, term)) = (expect(Equals, "`=` and a package"), term).parse(input)?;
    let package = Query::plain(term, None);
    Ok((rest, Opening { ty, name, package }))
}

/// `(t, u)` or `(t; u)`, from the separator after `first`.
#[inline(never)]
pub fn several<'a>(start: Cursor<'a>, input: Cursor<'a>, first: Query) -> Parsed<'a, Term> {
    let is_pair = input.peek() == Some(Comma);
    let (_, first) = component(start.advance(), input, first)?;
    let (input, second) = input.advance().nested(1, if is_pair { pair_tail } else { sequence })?;
    let (rest, _) = closing(input, CloseRound, start.next_span())?;
    let form = if is_pair { TermKind::Pair } else { TermKind::Sequence };
    node(start, rest, form(first, second))
}

fn component<'a>(start: Cursor<'a>, rest: Cursor<'a>, query: Query) -> Parsed<'a, Term> {
    match query.against {
        Some(ty) => node(start, rest, TermKind::Ascription(query.term, ty)),
        None => Ok((rest, query.term)),
    }
}

fn pair_tail(start: Cursor<'_>) -> Parsed<'_, Term> {
    let (input, first) = query(start)?;
    let (_, first) = component(start, input, first)?;
    if input.peek() != Some(Comma) {
        return Ok((input, first));
    }
    let (rest, second) = input.advance().nested(1, pair_tail)?;
    node(start, rest, TermKind::PairTail(first, second))
}

fn sequence(start: Cursor<'_>) -> Parsed<'_, Term> {
    let (input, first) = term(start)?;
    if input.peek() != Some(Semicolon) {
        return Ok((input, first));
    }
    let (rest, second) = input.advance().nested(1, sequence)?;
    node(start, rest, TermKind::Sequence(first, second))
}

#[inline(never)]
pub fn conditional(start: Cursor<'_>) -> Parsed<'_, Term> {
    let (input, condition) = term(start.advance())?;
    let (input, yes) = term(closing(input, Then, start.next_span())?.0)?;
    let (rest, no) = term(closing(input, Else, start.next_span())?.0)?;
    node(start, rest, TermKind::Conditional([condition, yes, no].into()))
}

/// Its arms are all that follow, so a `match` inside an earlier arm needs parentheses.
#[inline(never)]
pub fn match_with(start: Cursor<'_>) -> Parsed<'_, Term> {
    let (input, subject) = term(start.advance())?;
    let (input, _) = closing(input, With, start.next_span())?;
    let (mut input, mut arms) = (opt(token(Bar)).parse(input)?.0, Vec::new());
    loop {
        let (rest, arm) = arm(input)?;
        arms.push(arm);
        if rest.peek() != Some(Bar) {
            return node(start, rest, TermKind::Match(subject, arms));
        }
        if input.peek() == Some(Hole) {
            return Err(
                rest.failure(Obstacle::Refused("no arm can follow `_`, which takes all the rest"))
            );
        }
        input = rest.advance();
    }
}

fn arm(start: Cursor<'_>) -> Parsed<'_, Arm> {
    let (input, (pattern, _)) = (pattern, expect(Arrow, "`→` after the pattern")).parse(start)?;
    let (rest, body) = input.nested(1, application)?;
    Ok((rest, Arm { pattern, body }))
}
