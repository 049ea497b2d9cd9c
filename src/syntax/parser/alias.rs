//! `T = …` with no keyword, which is an alias if its right side can only be a type.

use nom::Parser;
use nom::multi::{many0, many1};
use rustc_hash::FxHashSet;

use super::cursor::{Cursor, Parsed, token};
use super::{terms, types};
use crate::syntax::TokenKind::*;
use crate::syntax::ast::{Declaration, TypeHead};
use crate::syntax::vocabulary::is_capitalized;
use crate::syntax::{Span, Token};

/// If it is neither, the error is that of the reading which got further.
pub fn alias_or_definition(start: Cursor<'_>) -> Parsed<'_, Declaration> {
    let definition = || terms::binding.map(Declaration::Define).parse(start);
    let unread = |parsed: &Parsed<'_, Declaration>| match parsed {
        Ok((rest, _)) => rest.tokens().len(),
        Err(nom::Err::Error(it) | nom::Err::Failure(it)) => it.remaining as usize,
        Err(nom::Err::Incomplete(_)) => 0,
    };
    let Some((input, head)) = alias_head(start) else { return definition() };
    let alias = types::ty(input).map(|(rest, body)| (rest, Declaration::Alias(head, body)));
    if alias.is_ok() && unread(&alias) == 0 {
        return alias;
    }
    let definition = definition();
    if unread(&alias) < unread(&definition) { alias } else { definition }
}

/// `C X = lambda Y.`, if something after it has no reading as a term.
fn alias_head(start: Cursor<'_>) -> Option<(Cursor<'_>, TypeHead)> {
    let (text, declared) = (start.text(), start.item.declared);
    let (mut input, (name, mut parameters, _)) =
        (token(Name), many0(token(Name)), token(Equals)).parse(start).ok()?;
    let mut as_terms: FxHashSet<&str> = parameters.iter().map(|it| it.of(text)).collect();
    while let Some(binder @ (Lambda | LambdaWord | BigLambda)) = input.peek() {
        let (rest, (names, _)): (_, (Vec<Span>, _)) =
            (many1(token(Name)), token(Dot)).parse(input.advance()).ok()?;
        // `λx. f x ℕ` is a term that lacks its brackets.
        if binder != BigLambda && !names.iter().all(|it| is_capitalized(it.of(text))) {
            return None;
        }
        if binder == Lambda {
            as_terms.extend(names.iter().map(|it| it.of(text)));
        }
        parameters.extend(names);
        input = rest;
    }
    let own: FxHashSet<&str> = parameters.iter().map(|it| it.of(text)).collect();
    let is_type = |name: &str| own.contains(name) || declared.arity(name).is_some();
    let is_only_type = |token: &Token| match (token.kind, token.span.of(text)) {
        (Name, name) => {
            (is_type(name) || name == "Some")
                && !as_terms.contains(name)
                && !declared.has_term(name)
        }
        (kind, _) => {
            matches!(kind, Arrow | Times | Plus | Forall | Exists | ExistsWord | OpenAngle | Colon)
        }
    };
    let starts_as_term = input.peek() == Some(Name) && declared.has_term(input.word());
    let is_empty_record =
        input.starts_with(&[OpenCurly, CloseCurly]) && is_capitalized(start.word());
    let is_alias = (is_empty_record || input.tokens().iter().any(is_only_type))
        && (!starts_as_term || is_type(input.word()));
    is_alias.then_some((input, TypeHead { name, parameters }))
}
