//! Tokens as nom input, and the parsers of single tokens.

use std::cell::Cell;

use nom::error::{ErrorKind, ParseError};
use nom::{Needed, Parser};

use crate::base::{Limit, deeper, limits};
use crate::syntax::ast::{Field, Reference};
use crate::syntax::{Span, Token, TokenKind, Vocabulary};

/// One item, as it is being parsed.
pub struct Parsing<'a> {
    pub tokens: &'a [Token],
    pub text: &'a str,
    pub declared: &'a dyn Vocabulary,
    /// Whether a type is being read after `as`, with no bracket to say where it ends.
    pub is_ascribing: Cell<bool>,
}

/// Kept to two words, since every level of nesting holds several copies on the stack.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub item: &'a Parsing<'a>,
    pub position: u32,
    depth: u32,
}

/// Why parsing stopped, and how many tokens were left.
pub struct ParseFailure {
    pub remaining: u32,
    pub obstacle: Obstacle,
}

#[derive(Clone, Copy)]
pub enum Obstacle {
    Expected(&'static str),
    /// A closer was expected for what opened at the span.
    Unclosed(&'static str, Span),
    /// With the whole message.
    Refused(&'static str),
    Limit(Limit),
}

pub type Parsed<'a, T> = nom::IResult<Cursor<'a>, T, ParseFailure>;

impl<'a> Cursor<'a> {
    pub fn new(item: &'a Parsing<'a>) -> Self {
        Self { item, position: 0, depth: 0 }
    }

    /// The tokens that are left.
    pub fn tokens(&self) -> &'a [Token] {
        self.item.tokens.get(self.position as usize..).unwrap_or_default()
    }

    pub fn text(&self) -> &'a str {
        self.item.text
    }

    pub fn peek(&self) -> Option<TokenKind> {
        self.tokens().first().map(|token| token.kind)
    }

    /// Whether the next tokens are of these kinds.
    pub fn starts_with(&self, kinds: &[TokenKind]) -> bool {
        self.tokens().iter().map(|token| token.kind).take(kinds.len()).eq(kinds.iter().copied())
    }

    /// The text of the next token.
    pub fn word(&self) -> &'a str {
        self.next_span().of(self.text())
    }

    pub fn next_span(&self) -> Span {
        self.tokens().first().map_or(Span::default(), |token| token.span)
    }

    pub fn advance(self) -> Self {
        self.skip(1)
    }

    pub fn skip(self, count: usize) -> Self {
        Self { position: self.position + count.min(self.tokens().len()) as u32, ..self }
    }

    /// What was read between here and `rest`.
    pub fn span_to(&self, rest: Self) -> Span {
        let last = self.item.tokens[..rest.position as usize].last();
        last.map_or(Span::default(), |last| self.next_span().to(last.span))
    }

    /// Nothing else could be parsed here either.
    pub fn failure(&self, obstacle: Obstacle) -> nom::Err<ParseFailure> {
        nom::Err::Failure(ParseFailure { remaining: self.tokens().len() as u32, obstacle })
    }

    /// This parser does not apply here, but another may.
    pub fn declined(&self) -> nom::Err<ParseFailure> {
        nom::Err::Error(ParseFailure::from_error_kind(*self, ErrorKind::Tag))
    }

    /// Runs `parser` the given number of levels further in.
    pub fn nested<T>(self, levels: usize, parser: fn(Self) -> Parsed<'a, T>) -> Parsed<'a, T> {
        let depth = self.depth.saturating_add(u32::try_from(levels).unwrap_or(u32::MAX));
        if depth > limits::NESTING {
            return Err(self.failure(Obstacle::Limit(Limit::Nesting)));
        }
        let (rest, parsed) = deeper(|| parser(Self { depth, ..self }))?;
        Ok((Self { depth: self.depth, ..rest }, parsed))
    }
}

pub fn token<'a>(kind: TokenKind) -> impl Fn(Cursor<'a>) -> Parsed<'a, Span> {
    move |input| match input.peek() {
        Some(found) if found == kind => Ok((input.advance(), input.next_span())),
        _ => Err(input.declined()),
    }
}

/// Makes `parser` the only possibility, described to the user as `what`.
pub fn required<'a, T>(
    what: &'static str,
    mut parser: impl Parser<Cursor<'a>, Output = T, Error = ParseFailure>,
) -> impl FnMut(Cursor<'a>) -> Parsed<'a, T> {
    move |input| match parser.parse(input) {
        Err(nom::Err::Error(_)) => Err(input.failure(Obstacle::Expected(what))),
        other => other,
    }
}

pub fn expect<'a>(
    kind: TokenKind,
    what: &'static str,
) -> impl FnMut(Cursor<'a>) -> Parsed<'a, Span> {
    required(what, token(kind))
}

pub fn name<'a>(what: &'static str) -> impl FnMut(Cursor<'a>) -> Parsed<'a, Span> {
    expect(TokenKind::Name, what)
}

/// A name to bind, or `_` to bind none.
pub fn variable(input: Cursor<'_>) -> Parsed<'_, Span> {
    match input.peek() {
        Some(TokenKind::Hole) if input.word() == "_" => token(TokenKind::Hole)(input),
        Some(TokenKind::Hole) => {
            Err(input.failure(Obstacle::Expected("a name that does not start with `_`")))
        }
        _ => token(TokenKind::Name)(input),
    }
}

/// The next token is a numeral.
pub fn numeral(input: Cursor<'_>) -> Parsed<'_, u64> {
    match input.word().parse() {
        Ok(value @ ..=limits::NUMERAL) => Ok((input.advance(), value)),
        _ => Err(input.failure(Obstacle::Limit(Limit::Numeral))),
    }
}

/// The token that closes what began at `opened`.
pub fn closing<'a>(input: Cursor<'a>, kind: TokenKind, opened: Span) -> Parsed<'a, Span> {
    let what = match kind {
        TokenKind::CloseSquare => "`]`",
        TokenKind::CloseAngle => "`⟩`",
        TokenKind::CloseCurly => "`}`",
        TokenKind::Then => "`then`",
        TokenKind::Else => "`else` and the other branch",
        TokenKind::With => "`with` and the arms",
        TokenKind::In => "`in` and the body of the `let`",
        _ => "`)`",
    };
    token(kind)(input).map_err(|_| input.failure(Obstacle::Unclosed(what, opened)))
}

/// `{l = t, u}` or `{l : T, U}`, where `separator` follows a label.
pub fn fields<'a, T>(
    start: Cursor<'a>,
    separator: TokenKind,
    value: fn(Cursor<'a>) -> Parsed<'a, T>,
) -> Parsed<'a, Vec<Field<T>>> {
    use TokenKind::{CloseCurly, Comma, Name, Numeral};
    let (mut input, mut fields) = (start.advance(), Vec::new());
    while input.peek() != Some(CloseCurly) {
        let is_labelled = matches!(input.peek(), Some(Name | Numeral))
            && input.advance().peek() == Some(separator);
        let label = is_labelled.then(|| input.next_span());
        let (rest, value) = value(input.skip(if is_labelled { 2 } else { 0 }))?;
        fields.push(Field { label, value });
        input = rest;
        if input.peek() != Some(Comma) {
            break;
        }
        input = input.advance();
    }
    Ok((closing(input, CloseCurly, start.next_span())?.0, fields))
}

/// A token of the given kind as a name, with any `#n` after it.
#[inline(always)]
pub fn reference(input: Cursor<'_>, kind: TokenKind) -> Parsed<'_, Reference> {
    let (rest, name) = token(kind)(input)?;
    if rest.peek() != Some(TokenKind::Hidden) {
        return Ok((rest, Reference { name, skipped: 0, span: name }));
    }
    let suffix = rest.next_span();
    let skipped = suffix.of(input.text())[1..].parse().unwrap_or(usize::MAX);
    Ok((rest.advance(), Reference { name, skipped, span: name.to(suffix) }))
}

impl ParseError<Cursor<'_>> for ParseFailure {
    fn from_error_kind(input: Cursor<'_>, _: ErrorKind) -> Self {
        Self {
            remaining: input.tokens().len() as u32,
            obstacle: Obstacle::Expected("something else"),
        }
    }

    fn append(_: Cursor<'_>, _: ErrorKind, other: Self) -> Self {
        other
    }
}

impl<'a> nom::Input for Cursor<'a> {
    type Item = &'a Token;
    type Iter = std::slice::Iter<'a, Token>;
    type IterIndices = std::iter::Enumerate<Self::Iter>;

    fn input_len(&self) -> usize {
        self.tokens().len()
    }

    /// An input has no end of its own. No combinator used here reads the part taken.
    fn take(&self, _: usize) -> Self {
        *self
    }

    fn take_from(&self, count: usize) -> Self {
        self.skip(count)
    }

    fn take_split(&self, count: usize) -> (Self, Self) {
        (self.take_from(count), self.take(count))
    }

    fn position<P: Fn(Self::Item) -> bool>(&self, predicate: P) -> Option<usize> {
        self.tokens().iter().position(predicate)
    }

    fn iter_elements(&self) -> Self::Iter {
        self.tokens().iter()
    }

    fn iter_indices(&self) -> Self::IterIndices {
        self.tokens().iter().enumerate()
    }

    fn slice_index(&self, count: usize) -> Result<usize, Needed> {
        if count <= self.tokens().len() { Ok(count) } else { Err(Needed::Unknown) }
    }
}
