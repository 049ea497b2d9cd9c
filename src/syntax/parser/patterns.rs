//! Patterns, in the arms of a `match` and in `let` and `λ`.

use nom::Parser;
use nom::combinator::opt;
use nom::multi::many0;

use super::cursor::{
    Cursor, Obstacle, Parsed, closing, expect, fields, numeral, required, variable,
};
use crate::base::Shared;
use crate::syntax::TokenKind::*;
use crate::syntax::ast::{Pattern, PatternKind};

fn node<'a>(start: Cursor<'a>, rest: Cursor<'a>, kind: PatternKind) -> Parsed<'a, Pattern> {
    Ok((rest, Pattern { kind: Shared::new(kind), span: start.span_to(rest) }))
}

pub fn pattern(start: Cursor<'_>) -> Parsed<'_, Pattern> {
    if start.peek() != Some(Name) {
        return required("a pattern", atom)(start);
    }
    let (rest, parts) = many0(atom).parse(start.advance())?;
    let name = start.next_span();
    let kind = if parts.is_empty() {
        PatternKind::Leaf(name)
    } else {
        PatternKind::Constructor(name, parts)
    };
    node(start, rest, kind)
}

fn inner(start: Cursor<'_>) -> Parsed<'_, Pattern> {
    start.nested(1, pattern)
}

pub fn atom(start: Cursor<'_>) -> Parsed<'_, Pattern> {
    match start.peek() {
        Some(Numeral) => {
            let (rest, value) = numeral(start)?;
            node(start, rest, PatternKind::Numeral(value))
        }
        Some(OpenCurly) => {
            let (rest, fields) = fields(start, Equals, inner)?;
            node(start, rest, PatternKind::Record(fields))
        }
        Some(OpenRound) => parenthesized(start),
        _ => {
            let (rest, name) = variable(start)?;
            node(start, rest, PatternKind::Leaf(name))
        }
    }
}

fn parenthesized(start: Cursor<'_>) -> Parsed<'_, Pattern> {
    let (input, first) = inner(start.advance())?;
    let (input, second) = opt(tail).parse(input)?;
    let (rest, _) = closing(input, CloseRound, start.next_span())?;
    match second {
        Some(second) => node(start, rest, PatternKind::Pair([first, second])),
        None => Ok((rest, Pattern { span: start.span_to(rest), ..first })),
    }
}

/// The rest of a tuple, from a comma.
fn tail(comma: Cursor<'_>) -> Parsed<'_, Pattern> {
    if comma.peek() != Some(Comma) {
        return Err(comma.declined());
    }
    let start = comma.advance();
    let (input, first) = inner(start)?;
    if input.peek() != Some(Comma) {
        return Ok((input, first));
    }
    let (rest, second) = input.nested(1, tail)?;
    node(start, rest, PatternKind::PairTail([first, second]))
}

/// The pattern of a `let` or `λ`, which has brackets. `(x)` and `(x y)` more likely lack a type,
/// unless they start with a declared name.
pub fn bracketed(start: Cursor<'_>) -> Parsed<'_, Pattern> {
    let (first, names) = (start.advance(), variables_after(start));
    if start.peek() == Some(OpenRound)
        && first.skip(names).peek() == Some(CloseRound)
        && !start.item.declared.has_term(first.word())
    {
        let (input, _) = required("a variable", variable)(first)?;
        expect(Colon, "`:` and a type")(input.skip(names - 1))?;
    }
    match start.peek() {
        Some(OpenRound | OpenCurly) => atom(start),
        _ => Err(start.declined()),
    }
}

/// How many variables follow the next token.
pub fn variables_after(start: Cursor<'_>) -> usize {
    start.advance().tokens().iter().take_while(|it| matches!(it.kind, Name | Hole)).count()
}

/// Whether the `{` that is next starts the `{X, x}` of an unpacking, and not a record pattern.
pub fn is_unpacking(start: Cursor<'_>) -> bool {
    let has_type = crate::syntax::is_capitalized(start.advance().word())
        && !start.starts_with(&[OpenCurly, Name, Equals]);
    let has_shape = |name| start.starts_with(&[OpenCurly, Name, Comma, name, CloseCurly]);
    start.peek() == Some(OpenCurly) && (has_type || has_shape(Name) || has_shape(Hole))
}

/// The error for a pattern where a declaration has its name.
pub fn refused(start: Cursor<'_>) -> nom::Err<super::ParseFailure> {
    start.failure(Obstacle::Refused(
        "a declaration names one value, so only a `let` with an `in` takes a pattern",
    ))
}
