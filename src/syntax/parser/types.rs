//! Types and prototypes.

use nom::Parser;
use nom::multi::{many0, many0_count, many1};

use super::cursor::{Cursor, Obstacle, Parsed, closing, expect, reference, required, token};
use crate::base::Shared;
use crate::syntax::TokenKind::{self, *};
use crate::syntax::ast::{Prototype, Type, TypeKind};

fn node<'a>(start: Cursor<'a>, rest: Cursor<'a>, kind: TypeKind) -> Parsed<'a, Type> {
    Ok((rest, Type { kind: Shared::new(kind), span: start.span_to(rest) }))
}

pub fn ty(input: Cursor<'_>) -> Parsed<'_, Type> {
    input.nested(1, arrow)
}

fn arrow(start: Cursor<'_>) -> Parsed<'_, Type> {
    let (input, domain) = sum(start)?;
    if input.peek() != Some(Arrow) {
        return Ok((input, domain));
    }
    let (rest, codomain) = ty(input.advance())?;
    node(start, rest, TypeKind::Arrow(domain, codomain))
}

fn sum(input: Cursor<'_>) -> Parsed<'_, Type> {
    infix(input, Plus, product, sum)
}

fn product(input: Cursor<'_>) -> Parsed<'_, Type> {
    infix(input, Times, application, product)
}

#[inline(always)]
fn infix<'a>(
    start: Cursor<'a>,
    operator: TokenKind,
    left: fn(Cursor<'a>) -> Parsed<'a, Type>,
    right: fn(Cursor<'a>) -> Parsed<'a, Type>,
) -> Parsed<'a, Type> {
    let (input, left) = left(start)?;
    if input.peek() != Some(operator) {
        return Ok((input, left));
    }
    let (input, operator) = reference(input, operator)?;
    let (rest, right) = input.nested(1, right)?;
    node(start, rest, TypeKind::Named(operator, vec![left, right]))
}

fn application(start: Cursor<'_>) -> Parsed<'_, Type> {
    match start.peek() {
        Some(Forall) => forall(start),
        Some(Name) => {
            let (input, name) = reference(start, Name)?;
            let (rest, arguments) = atoms(input)?;
            node(start, rest, TypeKind::Named(name, arguments))
        }
        _ => required("a type", atom)(start),
    }
}

fn forall(start: Cursor<'_>) -> Parsed<'_, Type> {
    let variables = required("a type variable after `∀`", many1(token(Name)));
    let (input, (variables, _)) =
        (variables, expect(Dot, "`.` after the variables of `∀`")).parse(start.advance())?;
    let (rest, body) = input.nested(variables.len(), arrow)?;
    node(start, rest, TypeKind::Forall(variables, body))
}

/// Most names have no arguments, and `many0` would allocate for each of them.
pub fn atoms(input: Cursor<'_>) -> Parsed<'_, Vec<Type>> {
    match input.peek() {
        Some(Name | OpenRound | OpenAngle | Forall | Question) => many0(atom).parse(input),
        _ => Ok((input, Vec::new())),
    }
}

fn atom(start: Cursor<'_>) -> Parsed<'_, Type> {
    let bracketed = |closer: TokenKind| {
        let (input, inner) = ty(start.advance())?;
        Ok((closing(input, closer, start.next_span())?.0, inner))
    };
    match start.peek() {
        Some(Name) => {
            let (rest, name) = reference(start, Name)?;
            node(start, rest, TypeKind::Named(name, Vec::new()))
        }
        Some(OpenRound) => bracketed(CloseRound),
        Some(OpenAngle) => bracketed(CloseAngle),
        Some(Forall) => forall(start),
        Some(Question) => {
            let (rest, name) = token(Name)(start.advance())?;
            node(start, rest, TypeKind::Meta(name))
        }
        _ => Err(start.declined()),
    }
}

pub fn prototype(input: Cursor<'_>) -> Parsed<'_, Prototype> {
    let (input, arrows) = many0_count((token(Question), token(Arrow))).parse(input)?;
    if input.peek() == Some(Question) {
        return Ok((input.advance(), Prototype { arrows, result: None }));
    }
    if let Some(unknown) = input.tokens().iter().position(|token| token.kind == Question) {
        let expected = "a type: in a prototype, `?` stands only for arguments or the whole result";
        return Err(input.skip(unknown).failure(Obstacle::Expected(expected)));
    }
    ty.map(|result| Prototype { arrows, result: Some(result) }).parse(input)
}
