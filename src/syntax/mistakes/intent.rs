//! What an item that fails was meant to declare.

use crate::base::{code, text};
use crate::syntax::TokenKind::*;
use crate::syntax::words::{is_equation, lacks_in};
use crate::syntax::{Code, Diagnostic, Lexer, Span, Token, TokenKind, is_capitalized};

#[derive(Default)]
pub struct IntendedNames {
    pub ty: Option<Span>,
    pub terms: Vec<Span>,
}

/// Whether `word` stands where we write `def`, by a slip or the habit of another language.
pub fn is_meant_as_def(word: &str) -> bool {
    let word = word.to_lowercase();
    matches!(
        &*word,
        "let" | "rec" | "letrec" | "val" | "var" | "fun" | "fn" | "define" | "definition"
    ) || word.starts_with('d') && strsim::osa_distance(&word, "def") <= 1
}

/// `None` if the item does not look like a declaration.
pub fn intended_names(tokens: &[Token], text: &str) -> Option<IntendedNames> {
    let (first, rest) = tokens.split_first()?;
    match first.kind {
        Type | Data => Some(type_declaration(first.kind, rest)),
        Assume => {
            let listed = rest.iter().take_while(|it| matches!(it.kind, Name | Comma));
            let names = listed.filter(|it| it.kind == Name).map(|it| it.span);
            let most = if rest.iter().any(|it| it.kind == Colon) { usize::MAX } else { 1 };
            Some(IntendedNames { ty: None, terms: names.take(most).collect() })
        }
        Def => Some(definition(rest, text)),
        Let if lacks_in(tokens) => Some(definition(rest, text)),
        Name if rest.first().is_some_and(|it| it.kind == Below)
            || is_capitalized(first.span.of(text)) && has_kind(rest) =>
        {
            Some(IntendedNames { ty: Some(first.span), terms: Vec::new() })
        }
        Name if is_equation(tokens) => Some(definition(tokens, text)),
        Name if Signature::at(first.span, text).is_some() => {
            Some(IntendedNames { ty: None, terms: vec![first.span] })
        }
        OpenCurly if tokens.get(5).is_some_and(|it| it.kind == Equals) => opened(tokens),
        _ => None,
    }
}

/// Whether a type's name is followed, perhaps after parameters, by a kind such as `:: * => *`.
fn has_kind(tokens: &[Token]) -> bool {
    let kinds = tokens.iter().map(|it| it.kind).filter(|&it| it != OpenRound);
    kinds.skip_while(|&it| it == Name).take(3).eq([Colon, Colon, Times])
}

/// The names in `{X, x}`.
fn opened(tokens: &[Token]) -> Option<IntendedNames> {
    let [open, ty, _, name, close, ..] = tokens else { return None };
    ([open.kind, ty.kind, name.kind, close.kind] == [OpenCurly, Name, Name, CloseCurly])
        .then(|| IntendedNames { ty: Some(ty.span), terms: vec![name.span] })
}

fn definition(tokens: &[Token], text: &str) -> IntendedNames {
    if let Some(names) = opened(tokens) {
        return names;
    }
    let tokens = match tokens {
        [word, name, ..] if name.kind == Name && is_meant_as_def(word.span.of(text)) => {
            &tokens[1..]
        }
        _ => tokens,
    };
    let name = tokens
        .iter()
        .find(|it| it.kind != OpenRound)
        .filter(|it| it.kind == Name)
        .map(|it| it.span);
    // `T = ℕ →` is meant as an alias.
    let may_be_type = |name: &Span| {
        is_capitalized(name.of(text)) && tokens.get(1).is_some_and(|it| it.kind != Colon)
    };
    IntendedNames { ty: name.filter(may_be_type), terms: name.into_iter().collect() }
}

/// `tokens` follow the keyword. An alias with a `|` in it is meant as a `data`.
fn type_declaration(keyword: TokenKind, tokens: &[Token]) -> IntendedNames {
    let ty = match tokens {
        [_, operator, ..] if matches!(operator.kind, Times | Plus) => Some(operator.span),
        [name, ..] if name.kind == Name => Some(name.span),
        _ => None,
    };
    let has_constructors = keyword == Data || tokens.iter().any(|it| it.kind == Bar);
    let introduces = |pair: &&[Token]| {
        has_constructors && matches!(pair[0].kind, Equals | Bar | With) && pair[1].kind == Name
    };
    IntendedNames { ty, terms: tokens.windows(2).filter(introduces).map(|it| it[1].span).collect() }
}

/// `x : T` or `x :: T` on the line above `x = …`, as Haskell and Agda have it.
pub struct Signature {
    pub name: Span,
    ty: Span,
    /// The name again, where it is defined.
    defined: Span,
}

impl Signature {
    /// The one that starts with `name`.
    pub fn at(name: Span, text: &str) -> Option<Self> {
        const LONGEST: usize = 200;
        let after = Lexer::within(text, Span::new(name.range().end..text.len()));
        let is_colon = |it: &Token| it.kind == Colon || it.span.of(text) == "∷";
        if !is_colon(&after.clone().next()?) {
            return None;
        }
        let tokens: Vec<Token> = after.take(LONGEST).collect();
        let colons = tokens.iter().take_while(|it| is_colon(it)).count();
        let is_defined =
            |it: &Token| it.starts_line && (it.kind == Def || it.span.of(text) == name.of(text));
        let (ty, definition) =
            tokens[colons..].split_at(tokens[colons..].iter().position(is_defined)?);
        let definition = &definition[usize::from(definition[0].kind == Def)..];
        let defined = definition.first()?.span;
        let is_one_type = ty.iter().all(|it| !matches!(it.kind, Equals | Colon | Semicolon));
        if !is_one_type || defined.of(text) != name.of(text) || !is_equation(definition) {
            return None;
        }
        Some(Self { name, ty: ty.first()?.span.to(ty.last()?.span), defined })
    }

    /// The one on the line above the definition of `defined`.
    pub fn above(defined: Span, text: &str) -> Option<Self> {
        let before = &text[..defined.range().start];
        let above = before[..before.rfind('\n')?].trim_end();
        let line = above.rfind('\n').map_or(0, |it| it + 1);
        let name =
            Lexer::within(text, Span::new(line..above.len())).find(|it| it.kind != Def)?.span;
        Self::at(name, text).filter(|it| it.defined == defined)
    }

    pub fn apart(&self, error: Code, text: &str) -> Diagnostic {
        let ty: Vec<&str> = self.ty.of(text).split_whitespace().collect();
        let joined =
            text!["def ", self.name.of(text), " : ", text![ty.join(" ")].clipped(40), " = …"];
        Diagnostic::new(
            error,
            self.name.to(self.ty),
            "a name's type cannot stand apart from its definition",
        )
        .related(self.defined, "defined here")
        .help(text!["join them: ", code(joined)])
    }
}
