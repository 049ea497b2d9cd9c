//! Types and prototypes. A plain name passes through every level of precedence, so those are inlined.

use nom::Parser;
use nom::combinator::opt;
use nom::multi::{many0, many0_count, many1};

use super::cursor::{
    Cursor, Obstacle, Parsed, closing, expect, fields, name, reference, required, token,
};
use crate::base::Shared;
use crate::syntax::Span;
use crate::syntax::TokenKind::{self, *};
use crate::syntax::ast::{Bound, Prototype, Type, TypeKind};
use crate::syntax::vocabulary::is_capitalized;

#[inline(always)]
fn node<'a>(start: Cursor<'a>, rest: Cursor<'a>, kind: TypeKind) -> Parsed<'a, Type> {
    Ok((rest, Type { kind: Shared::new(kind), span: start.span_to(rest) }))
}

pub fn ty(input: Cursor<'_>) -> Parsed<'_, Type> {
    input.nested(1, arrow)
}

/// The type after `as`, which more of the term may follow.
pub fn ascribed(input: Cursor<'_>) -> Parsed<'_, Type> {
    input.item.is_ascribing.set(true);
    let parsed = ty(input);
    input.item.is_ascribing.set(false);
    parsed
}

fn arrow(start: Cursor<'_>) -> Parsed<'_, Type> {
    let (input, domain) = sum(start)?;
    if input.peek() != Some(Arrow) {
        return Ok((input, domain));
    }
    let (rest, codomain) = ty(input.advance())?;
    node(start, rest, TypeKind::Arrow(domain, codomain))
}

#[inline(always)]
fn sum(input: Cursor<'_>) -> Parsed<'_, Type> {
    infix(input, Plus, product, sum)
}

#[inline(always)]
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

#[inline(always)]
fn application(start: Cursor<'_>) -> Parsed<'_, Type> {
    match start.peek() {
        Some(Name) => {
            let (input, name) = reference(start, Name)?;
            let (rest, arguments) = if start.item.is_ascribing.get() {
                ascribed_arguments(input, start.word())?
            } else {
                atoms(input)?
            };
            node(start, rest, TypeKind::Named(name, arguments))
        }
        _ => required("a type", atom)(start),
    }
}

/// `<: T`.
pub fn bound(start: Cursor<'_>) -> Parsed<'_, Bound> {
    (token(Below), ty).map(|(sign, ty)| Bound { sign, ty }).parse(start)
}

/// `X Y`, or `X <: T`.
#[inline(never)]
pub fn variables<'a>(
    what: &'static str,
) -> impl Fn(Cursor<'a>) -> Parsed<'a, (Vec<Span>, Option<Bound>)> {
    move |start| {
        let (input, names) = required(what, many1(token(Name)))(start)?;
        if names.len() > 1 && input.peek() == Some(Below) {
            let message =
                "a variable with a bound stands alone, as in `∀X. ∀Y<:X. T` or `[X] [Y <: X]`";
            return Err(input.failure(Obstacle::Refused(message)));
        }
        let (rest, bound) = opt(bound).parse(input)?;
        Ok((rest, (names, bound)))
    }
}

/// From a `∀` or `∃` through its body.
fn quantified(start: Cursor<'_>) -> Parsed<'_, Type> {
    let is_forall = start.peek() == Some(Forall);
    let (variable, dot) = if is_forall {
        ("a type variable after `∀`", "`.` after the variables of `∀`")
    } else {
        ("a type variable after `∃`", "`.` after the variables of `∃`")
    };
    let (input, ((names, bound), _)) =
        (variables(variable), expect(Dot, dot)).parse(start.advance())?;
    let (rest, body) = input.nested(names.len(), arrow)?;
    let form = if is_forall { TypeKind::Forall } else { TypeKind::Exists };
    node(start, rest, form(names, bound.map(Box::new), body))
}

/// A record type, or `{∃X, T}`. A declared `Some` that takes one argument keeps its meaning.
#[inline(never)]
fn braced(start: Cursor<'_>) -> Parsed<'_, Type> {
    let first = start.advance();
    let is_word = matches!(first.word(), "Some" | "exists");
    let is_constructor = is_word && start.item.declared.arity(first.word()) == Some(1);
    let is_existential = (is_word || first.peek() == Some(Exists))
        && (!is_constructor && first.advance().starts_with(&[Name, Comma])
            || has_bound_and_comma(first.advance()));
    if is_existential {
        let (input, (variable, bound, _, body)) =
            (name("a type variable"), opt(bound), token(Comma), ty).parse(first.advance())?;
        let (rest, _) = closing(input, CloseCurly, start.next_span())?;
        return node(start, rest, TypeKind::Exists(vec![variable], bound.map(Box::new), body));
    }
    let (rest, fields) = fields(start, Colon, ty)?;
    node(start, rest, TypeKind::Record(fields))
}

/// Whether it starts as `X<:T,` does, and not as `X<:T.` does in a tuple of an `∃` type.
fn has_bound_and_comma(input: Cursor<'_>) -> bool {
    if !input.starts_with(&[Name, Below]) {
        return false;
    }
    let (mut depth, mut dots_owed) = (0, 0);
    for token in input.tokens() {
        depth += token.kind.bracket_change();
        match token.kind {
            _ if depth > 0 => {}
            Forall | Exists | ExistsWord => dots_owed += 1,
            Dot if dots_owed > 0 => dots_owed -= 1,
            Comma => return true,
            kind if kind == Dot || depth < 0 => return false,
            _ => {}
        }
    }
    false
}

/// In `f x as ℕ y`, the `y` is an argument of `f`. So past the arguments that the type is declared
/// with, it takes only capitalized names.
#[inline(never)]
fn ascribed_arguments<'a>(mut input: Cursor<'a>, constructor: &str) -> Parsed<'a, Vec<Type>> {
    let (declared, mut arguments) = (input.item.declared, Vec::new());
    let arity = declared.arity(constructor).unwrap_or(0);
    while (arguments.len() < arity
        || is_capitalized(input.word()) && !declared.has_term(input.word()))
        && let (rest, Some(argument)) = opt(atom).parse(input)?
    {
        arguments.push(argument);
        input = rest;
    }
    Ok((input, arguments))
}

/// Most names have no arguments, and `many0` would allocate for each of them.
#[inline(always)]
pub fn atoms(input: Cursor<'_>) -> Parsed<'_, Vec<Type>> {
    match input.peek() {
        Some(Name | OpenRound | OpenAngle | OpenCurly | Forall | Exists | Question) => {
            many0(atom).parse(input)
        }
        _ => Ok((input, Vec::new())),
    }
}

fn bracketed(start: Cursor<'_>) -> Parsed<'_, Type> {
    let closer = match start.peek() {
        Some(OpenRound) => CloseRound,
        Some(OpenAngle) => CloseAngle,
        _ => return braced(start),
    };
    let (input, inner) = ty(start.advance())?;
    Ok((closing(input, closer, start.next_span())?.0, inner))
}

fn atom(start: Cursor<'_>) -> Parsed<'_, Type> {
    match start.peek() {
        Some(Name) => {
            let (rest, name) = reference(start, Name)?;
            node(start, rest, TypeKind::Named(name, Vec::new()))
        }
        Some(OpenRound | OpenAngle | OpenCurly) => {
            let was_ascribing = start.item.is_ascribing.replace(false);
            let parsed = bracketed(start);
            start.item.is_ascribing.set(was_ascribing);
            parsed
        }
        Some(Forall | Exists | ExistsWord) => quantified(start),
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
