//! The nom parser, over the tokens of one item. The next few tokens decide what to parse, so
//! nothing is parsed twice but the right side of an item that may be an alias.
//!
//! ```text
//! item  ::= :command argument | query
//!         | type head | [type] head <: T | [type] head = T | data head = c T… | … [with x]
//!         | assume x : T | [def | let] [rec] x parameter… [: T] = t
//!         | [def | let] {X, x} = t
//! head  ::= C X… | X × Y | X + Y
//! query ::= t | t : T
//! t     ::= x | 42 | _ | _name | (t) | (t : T) | t t | t [T] | t [_]
//!         | λx:T. t | λ binder…. t | ΛX…. t | ΛX<:T. t
//!         | let [rec] x parameter… [: T] = t in t
//!         | {l = t, …} | t.l | {*T, t} | let {X, x} = t in t | match t with p → t | …
//!         | let p [: T] = t in t | λp. t | letrec x parameter… [: T] = t in t
//!         | t as T | (t, t, …) | (t; t; …) | if t then t else t
//! p     ::= _ | x | 42 | c p… | (p) | (p, p, …) | {l = p, …}
//! T     ::= C T… | T × T | T + T | T → T | ∀X…. T | (T) | ⟨T⟩
//!         | {l : T, …} | ∃X…. T | {∃X, T} | ∀X<:T. T | ∃X<:T. T | {∃X<:T, T}
//! ```

mod alias;
mod cursor;
mod patterns;
mod structures;
mod terms;
mod types;

use std::borrow::Cow;
use std::cell::Cell;

use nom::Parser;
use nom::combinator::opt;
use nom::multi::{many0, separated_list1};
use nom::sequence::preceded;

use self::alias::alias_or_definition;
use self::cursor::{Cursor, Parsed, Parsing, expect, name, required, token};
pub use self::cursor::{Obstacle, ParseFailure};
use super::TokenKind::*;
use super::ast::{
    Command, CommandArgument, Constructor, Declaration, Demand, Exercise, Item, Query, Reference,
    Requirement, Term, TermKind, TypeHead,
};
use super::mistakes::is_meant_as_def;
use super::words::{Phrase, has_keywords, is_equation, lacks_in, with_keywords};
use super::{Token, Vocabulary};
use crate::base::Shared;

/// What follows a command's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grammar {
    Query,
    /// A query, or the place of a part of one.
    Part,
    Match,
    Subtype,
    Assertion,
    Exercise,
    Requirement,
    Item,
    Words,
    /// Options, and then words that name a file to write.
    Target,
    /// The same, with queries that may go on in indented lines.
    Export,
}

/// Looks a command up by the name the user typed.
pub type GrammarOf = fn(&str) -> Grammar;

/// An item's tokens, with the words that are syntax in it marked.
pub fn keywords<'t>(
    tokens: &'t [Token],
    text: &str,
    grammar: GrammarOf,
    declared: &dyn Vocabulary,
) -> Cow<'t, [Token]> {
    let is_option = |pair: &&[Token]| pair[0].kind == Plus;
    let after_options = || 2 + 2 * tokens[2..].chunks_exact(2).take_while(is_option).count();
    let start = match *tokens {
        [colon, name, ..] if starts_command(colon, name) => match grammar(name.span.of(text)) {
            Grammar::Query | Grammar::Part | Grammar::Assertion => (after_options(), Phrase::Term),
            Grammar::Match | Grammar::Subtype | Grammar::Exercise => {
                (after_options(), Phrase::OnlyTypes)
            }
            Grammar::Requirement => (tokens.len().min(4), Phrase::Term),
            Grammar::Item | Grammar::Words | Grammar::Target | Grammar::Export => {
                return tokens.into();
            }
        },
        [first, ..] if matches!(first.kind, Type | Data | Assume) => (1, Phrase::OnlyTypes),
        [_, sign, ..] if sign.kind == Below => (2, Phrase::OnlyTypes),
        _ if !has_keywords(tokens) => return tokens.into(),
        _ if is_equation(tokens) => (0, Phrase::Binders),
        _ => (0, Phrase::Term),
    };
    with_keywords(tokens, start, text, declared)
}

/// `tokens` have their [`keywords`] marked.
pub fn parse(
    tokens: &[Token],
    text: &str,
    grammar: GrammarOf,
    declared: &dyn Vocabulary,
) -> Result<Item, ParseFailure> {
    let finish = |input: Cursor<'_>| {
        let (input, item) = item(input, grammar)?;
        match input.peek() {
            None => Ok(item),
            Some(_) => Err(input.failure(Obstacle::Expected("the end of the item"))),
        }
    };
    let parsing = Parsing { tokens, text, declared, is_ascribing: Cell::new(false) };
    finish(Cursor::new(&parsing)).map_err(|error| match error {
        nom::Err::Error(failure) | nom::Err::Failure(failure) => failure,
        nom::Err::Incomplete(_) => {
            ParseFailure { remaining: 0, obstacle: Obstacle::Expected("more") }
        }
    })
}

/// Whether the tokens are fine so far but stop too early.
pub fn wants_more(
    mut tokens: &[Token],
    text: &str,
    grammar: GrammarOf,
    declared: &dyn Vocabulary,
) -> bool {
    if tokens.last().is_some_and(|last| last.kind == UnclosedComment) {
        return true;
    }
    loop {
        match parse(&keywords(tokens, text, grammar, declared), text, grammar, declared) {
            Ok(Item::Command(Command { argument: CommandArgument::Item(start), .. })) => {
                tokens = &tokens[start..];
            }
            Ok(_) => return false,
            Err(failure) => return failure.remaining == 0,
        }
    }
}

pub fn starts_command(colon: Token, name: Token) -> bool {
    colon.kind == Colon
        && colon.span.end == name.span.start
        && (matches!(name.kind, Name | Question) || name.kind.is_keyword())
}

fn item(input: Cursor<'_>, grammar: GrammarOf) -> Parsed<'_, Item> {
    let has_equals = || input.tokens().iter().any(|token| token.kind == Equals);
    let is_opening = || patterns::is_unpacking(input) && input.skip(5).peek() == Some(Equals);
    // In `fun f x = …` the first word is not meant as the name.
    let has_parameters = || {
        is_equation(input.tokens())
            && !(input.starts_with(&[Name, Name]) && is_meant_as_def(input.word()))
    };
    let (input, declaration) = match (input.peek(), input.advance().peek()) {
        (Some(Colon), _) => return command(input, grammar),
        (Some(Type), _) => type_declaration(input.advance())?,
        (Some(Name), Some(Below)) => type_declaration(input)?,
        (Some(Data), _) => data(input.advance())?,
        (Some(Assume), _) => assumption(input.advance())?,
        (Some(Def), _) => define(input.advance())?,
        (Some(Let), _) if lacks_in(input.tokens()) => define(input.advance())?,
        (Some(Name), Some(Equals | Colon)) if has_equals() => alias_or_definition(input)?,
        (Some(Name), Some(Name | Hole | OpenRound | OpenSquare | OpenCurly))
            if has_parameters() =>
        {
            alias_or_definition(input)?
        }
        (Some(OpenCurly), _) if is_opening() => define(input)?,
        _ => return terms::query.map(Item::Query).parse(input),
    };
    Ok((input, Item::Declaration(declaration)))
}

fn define(input: Cursor<'_>) -> Parsed<'_, Declaration> {
    match input.peek() {
        _ if patterns::is_unpacking(input) => {
            structures::opening.map(Declaration::Open).parse(input)
        }
        Some(OpenRound | OpenCurly) => {
            // A pattern is refused here, but only once the rest has parsed: until then the item counts
            // as unfinished, since its `let` may yet get an `in`.
            let (rest, _) = patterns::bracketed(input)?;
            let (rest, _) = opt(preceded(token(Colon), types::ty)).parse(rest)?;
            (expect(Equals, "`=` and a term"), terms::term).parse(rest)?;
            Err(patterns::refused(input))
        }
        _ => terms::binding.map(Declaration::Define).parse(input),
    }
}

fn assumption(input: Cursor<'_>) -> Parsed<'_, Declaration> {
    (name("a name to assume"), expect(Colon, "`:` and its type"), types::ty)
        .map(|(name, _, ty)| Declaration::Assume(name, ty))
        .parse(input)
}

fn type_declaration(input: Cursor<'_>) -> Parsed<'_, Declaration> {
    let (input, head) = type_head(input)?;
    if input.peek() == Some(Equals) {
        let (rest, body) = types::ty(input.advance())?;
        return Ok((rest, Declaration::Alias(head, body)));
    }
    let (rest, bound) = opt(types::bound).parse(input)?;
    Ok((rest, Declaration::Opaque(head, bound)))
}

fn data(input: Cursor<'_>) -> Parsed<'_, Declaration> {
    let constructor = (name("a constructor's name"), types::atoms)
        .map(|(name, fields)| Constructor { name, fields });
    let equals = (expect(Equals, "`=` and the constructors"), opt(token(Bar)));
    let fold = opt(preceded(token(With), name("a name for the fold")));
    (type_head, equals, separated_list1(token(Bar), constructor), fold)
        .map(|(head, _, constructors, fold)| Declaration::Data { head, constructors, fold })
        .parse(input)
}

fn type_head(input: Cursor<'_>) -> Parsed<'_, TypeHead> {
    let (input, first) = name("a name for the type").parse(input)?;
    if let Some(Times | Plus) = input.peek() {
        let (rest, second) = name("the second parameter").parse(input.advance())?;
        return Ok((rest, TypeHead { name: input.next_span(), parameters: vec![first, second] }));
    }
    many0(token(Name)).map(|parameters| TypeHead { name: first, parameters }).parse(input)
}

fn exercise(start: Cursor<'_>, allows_recursion: bool) -> Parsed<'_, Exercise> {
    let whole = expect(Numeral, "the points, as in `:exercise 2 double : ℕ → ℕ`");
    let (input, _) = (whole, opt((token(Dot), token(Numeral)))).parse(start)?;
    (name("the name to ask for"), expect(Colon, "`:` and its type"), types::ty)
        .map(|(name, _, ty)| Exercise { allows_recursion, points: start.span_to(input), name, ty })
        .parse(input)
}

fn requirement(input: Cursor<'_>) -> Parsed<'_, Requirement> {
    let (input, span) = name("the name of a definition").parse(input)?;
    let variable = TermKind::Variable(Reference { name: span, skipped: 0, span });
    let subject = Query::plain(Term { kind: Shared::new(variable), span }, None);
    let strategy = name("the name of a strategy");
    let (rest, demand) = match input.word() {
        "annotates" => terms::query.map(Demand::Annotates).parse(input.advance())?,
        "fewest" => opt(token(Numeral)).map(Demand::Fewest).parse(input.advance())?,
        "passes" => strategy.map(Demand::Passes).parse(input.advance())?,
        "fails" => strategy.map(Demand::Fails).parse(input.advance())?,
        _ => {
            let words = "`annotates`, `fewest`, `passes` or `fails`";
            return Err(input.failure(Obstacle::Expected(words)));
        }
    };
    Ok((rest, Requirement { subject, demand }))
}

fn command(start: Cursor<'_>, grammar: GrammarOf) -> Parsed<'_, Item> {
    let name = match *start.tokens() {
        [colon, name, ..] if starts_command(colon, name) => name.span,
        _ => return Err(start.failure(Obstacle::Expected("a term, or a command such as `:help`"))),
    };
    let option = preceded(token(Plus), required("an option's name", token(Name)));
    let (input, options) = many0(option).parse(start.skip(2))?;
    let (input, argument) = match grammar(name.of(start.text())) {
        _ if input.peek().is_none() => (input, CommandArgument::Nothing),
        Grammar::Part if input.peek() == Some(Words) => {
            (input.advance(), CommandArgument::Words(input.next_span()))
        }
        Grammar::Query | Grammar::Part => terms::query.map(CommandArgument::Query).parse(input)?,
        Grammar::Match => (types::ty, expect(Matches, "`:=` and a prototype"), types::prototype)
            .map(|(ty, _, prototype)| CommandArgument::Match(ty, prototype))
            .parse(input)?,
        Grammar::Subtype => (types::ty, required("`<:` and a type", types::bound))
            .map(|(lower, upper)| CommandArgument::Subtype(lower, upper))
            .parse(input)?,
        Grammar::Assertion => (terms::query, opt(preceded(token(Equals), terms::query)))
            .map(|(left, right)| CommandArgument::Assertion(left, right))
            .parse(input)?,
        Grammar::Exercise => {
            let allows_recursion = options.iter().any(|it| it.of(start.text()) == "rec");
            let (rest, exercise) = exercise(input, allows_recursion)?;
            (rest, CommandArgument::Exercise(exercise))
        }
        Grammar::Requirement => {
            requirement.map(|it| CommandArgument::Requirement(it.into())).parse(input)?
        }
        Grammar::Item => {
            let position = input.position as usize;
            (input.skip(input.tokens().len()), CommandArgument::Item(position))
        }
        Grammar::Words | Grammar::Target | Grammar::Export => {
            expect(Words, "the end of the command").map(CommandArgument::Words).parse(input)?
        }
    };
    Ok((input, Item::Command(Command { name, options, argument })))
}
