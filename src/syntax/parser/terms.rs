//! Terms and queries. The rarer forms are kept out of line, so that the frames which every level of
//! parentheses puts on the stack stay small.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::opt;
use nom::multi::{fold_many0, fold_many1, many1};
use nom::sequence::preceded;

use super::cursor::{
    Cursor, Obstacle, Parsed, closing, expect, numeral, reference, required, token, variable,
};
use super::patterns::{bracketed, is_unpacking, pattern, variables_after};
use super::structures::{
    braced, conditional, match_with, opening, several, starts_suffix, suffixes,
};
use super::types::{bound, ty, variables};
use crate::base::{Limit, Shared, limits};
use crate::syntax::Span;
use crate::syntax::TokenKind::*;
use crate::syntax::ast::{
    Argument, ArgumentKind, Arm, Binding, Bound, Parameter, Query, Term, TermKind, Type,
};
use crate::syntax::vocabulary::is_capitalized;

#[inline(never)]
pub fn node<'a>(start: Cursor<'a>, rest: Cursor<'a>, kind: TermKind) -> Parsed<'a, Term> {
    Ok((rest, Term { kind: Shared::new(kind), span: start.span_to(rest) }))
}

pub fn query(input: Cursor<'_>) -> Parsed<'_, Query> {
    let (input, term) = term(input)?;
    let (input, against) = annotation(input)?;
    Ok((input, Query::plain(term, against)))
}

/// `rec` is a name like any other, unless another name follows it.
pub fn binding(start: Cursor<'_>) -> Parsed<'_, Binding> {
    let is_recursive = start.word() == "rec" && start.advance().peek() == Some(Name);
    named(start.skip(usize::from(is_recursive)), is_recursive)
}

fn named(start: Cursor<'_>, is_recursive: bool) -> Parsed<'_, Binding> {
    let (input, name) = required("a name to define", variable)(start)?;
    let bare = variable.map(|name| vec![Parameter::Term(name, None)]);
    let parameters = fold_many0(alt((bare, group, type_group)), Vec::new, joined);
    let (input, (parameters, against, _)) =
        (parameters, annotation, expect(Equals, "`=` and a term")).parse(input)?;
    let (input, term) = input.nested(1 + depth_of(&parameters), application)?;
    let recursive = is_recursive.then_some(name);
    Ok((input, Binding { name, query: Query { recursive, parameters, term, against } }))
}

/// A pattern stands for a `λ` and a `match`.
fn depth_of(parameters: &[Parameter]) -> usize {
    parameters.len() + parameters.iter().filter(|it| matches!(it, Parameter::Pattern(..))).count()
}

#[inline(never)]
fn annotation(input: Cursor<'_>) -> Parsed<'_, Option<Type>> {
    opt(preceded(token(Colon), ty)).parse(input)
}

pub fn term(input: Cursor<'_>) -> Parsed<'_, Term> {
    input.nested(1, application)
}

pub fn application(start: Cursor<'_>) -> Parsed<'_, Term> {
    let (mut input, mut head) = required("a term", atom)(start)?;
    let mut arguments = Vec::new();
    loop {
        if input.peek() == Some(OpenSquare) {
            (input, head) = type_argument(start, input, head, &mut arguments)?;
            continue;
        }
        let (rest, Some(term)) = opt(atom).parse(input)? else {
            return applied(start, input, head, arguments);
        };
        arguments.push(Argument { kind: ArgumentKind::Term(term), applied: start.span_to(rest) });
        input = rest;
    }
}

#[inline(never)]
fn applied<'a>(
    start: Cursor<'a>,
    rest: Cursor<'a>,
    head: Term,
    arguments: Vec<Argument>,
) -> Parsed<'a, Term> {
    match arguments.len() {
        0 => Ok((rest, head)),
        1..=limits::SPINE_ARGUMENTS => node(start, rest, TermKind::Application(head, arguments)),
        _ => Err(start.failure(Obstacle::Limit(Limit::SpineLength))),
    }
}

/// Adds a type argument to the application at `start`, and gives the head to go on with.
#[inline(never)]
fn type_argument<'a>(
    start: Cursor<'a>,
    opening: Cursor<'a>,
    head: Term,
    arguments: &mut Vec<Argument>,
) -> Parsed<'a, Term> {
    let (input, written) =
        alt((token(Hole).map(|_| None), ty.map(Some))).parse(opening.advance())?;
    let (rest, _) = closing(input, CloseSquare, opening.next_span())?;
    let span = opening.span_to(rest);
    let kind = written.map_or(ArgumentKind::Skipped(span), |ty| ArgumentKind::Type(ty, span));
    arguments.push(Argument { kind, applied: start.span_to(rest) });
    if !starts_suffix(rest) {
        return Ok((rest, head));
    }
    // A suffix here takes the application so far.
    suffixes(start, rest, applied(start, rest, head, std::mem::take(arguments))?.1)
}

/// Binders count as atoms: they take everything to their right, so they can only come last.
#[inline(always)]
fn atom(start: Cursor<'_>) -> Parsed<'_, Term> {
    if start.peek() == Some(OpenRound) { in_parentheses(start) } else { outside_parentheses(start) }
}

#[inline(never)]
fn in_parentheses(start: Cursor<'_>) -> Parsed<'_, Term> {
    let (input, inner) = term(start.advance())?;
    parenthesized(start, input, inner)
}

#[inline(never)]
fn outside_parentheses(start: Cursor<'_>) -> Parsed<'_, Term> {
    suffixed(start, bare_atom(start)?)
}

#[inline(always)]
fn suffixed<'a>(start: Cursor<'a>, (rest, atom): (Cursor<'a>, Term)) -> Parsed<'a, Term> {
    if starts_suffix(rest) { suffixes(start, rest, atom) } else { Ok((rest, atom)) }
}

#[inline(always)]
fn bare_atom(start: Cursor<'_>) -> Parsed<'_, Term> {
    match start.peek() {
        // In `exists r.items` the word is a function.
        Some(kind @ (Name | ExistsWord)) => {
            let (rest, name) = reference(start, kind)?;
            Ok((rest, Term { kind: Shared::new(TermKind::Variable(name)), span: name.span }))
        }
        Some(Numeral) if start.starts_with(&[Numeral, Dot, Numeral]) => {
            Err(start.failure(Obstacle::Expected("a term")))
        }
        Some(Numeral) => {
            let (rest, value) = numeral(start)?;
            node(start, rest, TermKind::Numeral(value))
        }
        Some(Hole) => node(start, start.advance(), TermKind::Hole),
        Some(Lambda | LambdaWord | BigLambda) => abstraction(start),
        Some(Let | LetRec) => let_in(start),
        Some(OpenCurly) => braced(start),
        Some(If) => conditional(start),
        Some(Match) => match_with(start),
        _ => Err(start.declined()),
    }
}

/// What follows the `term` after a `(`.
#[inline(never)]
fn parenthesized<'a>(start: Cursor<'a>, input: Cursor<'a>, term: Term) -> Parsed<'a, Term> {
    let (after, against) = annotation(input)?;
    if matches!(after.peek(), Some(Comma | Semicolon)) {
        let first = Query::plain(term, against);
        return suffixed(start, several(start, after, first)?);
    }
    let (rest, _) = closing(after, CloseRound, start.next_span())?;
    match against {
        Some(ty) => suffixed(start, node(start, rest, TermKind::Ascription(term, ty))?),
        None => suffixed(start, (rest, term)),
    }
}

#[inline(never)]
fn let_in(start: Cursor<'_>) -> Parsed<'_, Term> {
    let body = |input| term(closing(input, In, start.next_span())?.0);
    let input = start.advance();
    if is_unpacking(input) {
        let (rest, (opening, body)) = (opening, body).parse(input)?;
        return node(start, rest, TermKind::Unpacking(opening.into(), body));
    } else if matches!(input.peek(), Some(OpenRound | OpenCurly)) {
        let (rest, (pattern, against, _, bound, body)) =
            (bracketed, annotation, expect(Equals, "`=` and a term"), term, body).parse(input)?;
        let parts = (Query::plain(bound, against), Arm { pattern, body });
        return node(start, rest, TermKind::LetPattern(parts.into()));
    }
    let is_letrec = start.peek() == Some(LetRec);
    let (input, binding) = if is_letrec { named(input, true)? } else { binding(input)? };
    let (rest, body) = body(input)?;
    node(start, rest, TermKind::Let(binding.into(), body))
}

#[inline(never)]
fn abstraction(start: Cursor<'_>) -> Parsed<'_, Term> {
    let (input, binders) = binders(start)?;
    let (rest, body) = input.nested(depth_of(&binders), application)?;
    node(start, rest, TermKind::Abstraction(binders, body))
}

/// From a `λ` or `Λ` through its dot.
fn binders(start: Cursor<'_>) -> Parsed<'_, Vec<Parameter>> {
    let input = start.advance();
    if start.peek() == Some(BigLambda) {
        let names = variables("a type variable after `Λ`").map(type_parameters);
        let dot = expect(Dot, "`.` after the variables of `Λ`");
        return (names, dot).map(|(names, _)| names).parse(input);
    } else if start.peek() == Some(LambdaWord) && input.starts_with(&[Name, Below]) {
        return (token(Name), bound, expect(Dot, "`.` after the bound"))
            .map(|(name, bound, _)| vec![Parameter::Type(name, Some(bound))])
            .parse(input);
    }
    if input.advance().peek() == Some(Colon) {
        let name = required("a variable after `λ`", variable);
        return (name, annotation, expect(Dot, "`.` after the annotation"))
            .map(|(name, annotation, _)| vec![Parameter::Term(name, annotation)])
            .parse(input);
    }
    let bare = |name: Span| {
        let capital = is_capitalized(name.of(start.text()));
        let binds_type = start.peek() == Some(LambdaWord) && capital;
        if binds_type { Parameter::Type(name, None) } else { Parameter::Term(name, None) }
    };
    let groups = fold_many1(alt((many1(variable.map(bare)), group)), Vec::new, joined);
    let (mut input, mut binders) = required("a variable after `λ`", groups)(input)?;
    if let [Parameter::Pattern(_, domain @ None)] = &mut binders[..] {
        (input, *domain) = annotation(input)?;
    }
    let dot = match input.peek() {
        Some(Colon) => "`.` (to annotate one of several variables, write `λx (y:T). t`)",
        Some(Below) => "`.` or `:` (a type variable with a bound is written `ΛX<:T. t`)",
        _ => "`.` after the variables of `λ`",
    };
    Ok((expect(Dot, dot)(input)?.0, binders))
}

fn joined(mut all: Vec<Parameter>, group: Vec<Parameter>) -> Vec<Parameter> {
    if all.is_empty() {
        return group;
    }
    all.extend(group);
    all
}

fn type_parameters((names, bound): (Vec<Span>, Option<Bound>)) -> Vec<Parameter> {
    names.into_iter().map(|name| Parameter::Type(name, bound.clone())).collect()
}

/// `[X Y]` or `[X <: T]`.
fn type_group(start: Cursor<'_>) -> Parsed<'_, Vec<Parameter>> {
    let names = variables("a type variable").map(type_parameters);
    let (input, (opened, names)) = (token(OpenSquare), names).parse(start)?;
    Ok((closing(input, CloseSquare, opened)?.0, names))
}

/// `(x y:T)`, a pattern, or `(pattern : T)`.
fn group(start: Cursor<'_>) -> Parsed<'_, Vec<Parameter>> {
    let is_round = start.peek() == Some(OpenRound);
    if is_round && start.skip(1 + variables_after(start)).peek() == Some(Colon) {
        return annotated_group(start);
    }
    let mut depth = 0;
    let mut inside = start.tokens().iter().take_while(|it| {
        depth += it.kind.bracket_change();
        depth > 0
    });
    if !is_round || !inside.any(|it| it.kind == Colon) {
        return bracketed.map(|it| vec![Parameter::Pattern(it, None)]).parse(start);
    }
    let (input, (pattern, _, ty)) =
        (pattern, expect(Colon, "`:` and a type"), ty).parse(start.advance())?;
    let (rest, _) = closing(input, CloseRound, start.next_span())?;
    Ok((rest, vec![Parameter::Pattern(pattern, Some(ty))]))
}

fn annotated_group(start: Cursor<'_>) -> Parsed<'_, Vec<Parameter>> {
    let names = required("a variable", many1(variable));
    let (input, (opened, names, _, ty)) =
        (token(OpenRound), names, expect(Colon, "`:` and a type"), ty).parse(start)?;
    let (rest, _) = closing(input, CloseRound, opened)?;
    Ok((rest, names.into_iter().map(|name| Parameter::Term(name, Some(ty.clone()))).collect()))
}
