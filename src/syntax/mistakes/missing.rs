//! The features of textbook languages that slti lacks, recognized so that errors can name them.

use crate::base::{code, text};
use crate::syntax::TokenKind::*;
use crate::syntax::words::{is_equation, starts_rec};
use crate::syntax::{Code, Diagnostic, Span, Token};

#[derive(Clone, Copy)]
pub enum Feature {
    Strings,
    Floats,
    MutualRecursion,
    Guards,
    NamedParts,
    RecursiveTypes,
    HigherKinds,
    References,
    Variants,
}

impl Feature {
    /// The error for an undeclared name, if it belongs to one of these.
    pub fn undefined(name: &str, span: Span, error: Code) -> Option<Diagnostic> {
        let feature = match name {
            "String" => Self::Strings,
            "Float" | "timesfloat" => Self::Floats,
            "Rec" | "μ" => Self::RecursiveTypes,
            "Ref" | "ref" => Self::References,
            _ => return None,
        };
        let message = text![code(name), " is not defined: ", feature.lack()];
        Some(Diagnostic::new(error, span, message).help(feature.instead()))
    }

    /// The feature that a word or sign in a pattern belongs to.
    pub fn in_pattern(word: &str) -> Option<Self> {
        match word {
            "when" | "if" | "where" => Some(Self::Guards),
            "as" | "@" => Some(Self::NamedParts),
            _ => None,
        }
    }

    pub fn lack(self) -> &'static str {
        match self {
            Self::Strings => "there are no strings",
            Self::Floats => "there are no floating-point numbers",
            Self::MutualRecursion => "there is no mutual recursion",
            Self::Guards => "a pattern has no guard",
            Self::NamedParts => "a pattern cannot both name a part and look into it",
            Self::RecursiveTypes => "there are no recursive types but those of `data`",
            Self::HigherKinds => "there are no higher kinds",
            Self::References => "there are no references",
            Self::Variants => "there are no variant types but those of `data`",
        }
    }

    pub fn instead(self) -> &'static str {
        match self {
            Self::Strings => "to stand in for one, write `type String` and `assume hello : String`",
            Self::Floats => "the numbers are those of `ℕ`: 0, 1, 2, …",
            Self::MutualRecursion => {
                "define one function inside the other with `let rec`, or make both the fields of \
                 one `def rec` record"
            }
            Self::Guards => "test the condition in the arm: `| p → if c then t else u`",
            Self::NamedParts => "give the part a variable, and `match` on that in the arm",
            Self::RecursiveTypes => "declare one as in `data Tree = leaf | node Tree Tree`",
            Self::HigherKinds => {
                "a type variable is written with no kind, and stands for a type; only a declared \
                 type takes parameters, as in `type Pair X Y = …`"
            }
            Self::References => "pass the state along as an argument",
            Self::Variants => "declare one as in `data Shape = dot | line ℕ`, and use `match`",
        }
    }
}

/// The error for an item that uses a missing feature, if parsing stopped at `position` for that.
pub fn missing_feature(
    tokens: &[Token],
    position: usize,
    expected: &str,
    text: &str,
) -> Option<Diagnostic> {
    let (before, after) = tokens.split_at(position);
    let found = after.first()?;
    let from = |token: &Token| &text[token.span.range().start..];
    let word = |token: &Token| token.span.of(text);
    let said = |test: &dyn Fn(&str) -> bool| before.iter().find(|it| test(word(it)));
    let (feature, span) = match after {
        _ if from(found).starts_with(['"', '“']) => {
            let line = from(found).lines().next().unwrap_or_default();
            let end = line.match_indices(['"', '”']).find(|(at, _)| *at > 0);
            let length = end.map_or(found.span.range().len(), |(at, quote)| at + quote.len());
            let start = found.span.range().start;
            (Feature::Strings, Span::new(start..start + length))
        }
        [_, dot, last, ..] if [found.kind, dot.kind, last.kind] == [Numeral, Dot, Numeral] => {
            (Feature::Floats, found.span.to(last.span))
        }
        [_, label, sign, ..]
            if word(found) == "<" && label.kind == Name && matches!(sign.kind, Colon | Equals) =>
        {
            (Feature::Variants, found.span)
        }
        [_, operand, ..]
            if word(found) == "!" && operand.kind != Equals && operand.kind != Stray =>
        {
            (Feature::References, found.span)
        }
        [Token { kind: Matches, .. }, ..] if is_assignment(before) => {
            return Some(
                Diagnostic::new(Code::Syntax, found.span, "there are no references to assign to")
                    .help(Feature::References.instead())
                    .help("a definition is `def name = …`"),
            );
        }
        _ if let Some(word) = second_definition(before, after, text) => {
            (Feature::MutualRecursion, word)
        }
        _ if let Some(found) = in_pattern(&tokens[..=position], text) => found,
        _ if let Some(word) = said(&|it| it == "Rec" || it.starts_with('μ')) => {
            (Feature::RecursiveTypes, word.span)
        }
        _ if is_kind(before, after) => (Feature::HigherKinds, found.span),
        _ if matches!(found.kind, Lambda | LambdaWord) && expected == "a type" => {
            (Feature::HigherKinds, found.span)
        }
        _ => return None,
    };
    Some(Diagnostic::new(Code::Syntax, span, feature.lack()).help(feature.instead()))
}

/// Whether a `:=` after these is no mistake for the `=` of a definition or a field.
fn is_assignment(before: &[Token]) -> bool {
    let mut others = before.iter().rev().skip_while(|it| matches!(it.kind, Name | Dot));
    let names = before.iter().rev().take_while(|it| it.kind == Name).count();
    let is_in_term =
        |it: &Token| matches!(it.kind, OpenRound | Semicolon | In | Equals | Lambda | LambdaWord);
    names == 1 && others.next().is_none_or(is_in_term)
}

/// Whether they have a `def rec f`, `let rec f` or `letrec f`.
fn has_rec(tokens: &[Token], text: &str) -> bool {
    (0..tokens.len())
        .any(|start| tokens[start].kind == LetRec || starts_rec(&tokens[start..], text))
}

/// The `and` of `rec f = … and g = …`, if parsing stopped in what `g` has left of its `=`.
fn second_definition(before: &[Token], after: &[Token], text: &str) -> Option<Span> {
    let start = before.iter().rposition(|it| it.span.of(text) == "and")?;
    let heading = [&before[start..], after].concat();
    let has_sign = before[start..].iter().any(|it| matches!(it.kind, Equals | Bar | In));
    let is_definition = heading.get(1)?.kind == Name && is_equation(&heading) && !has_sign;
    (is_definition && has_rec(before, text)).then_some(before[start].span)
}

/// What an arm's pattern asks for that none can, if the last of `tokens` is in one.
fn in_pattern(tokens: &[Token], text: &str) -> Option<(Feature, Span)> {
    let mut later = pattern_so_far(tokens)?.iter().skip(1);
    later.find_map(|it| Some((Feature::in_pattern(it.span.of(text))?, it.span)))
}

/// If the last of `tokens` is in an arm, before its arrow: all of the arm up to there.
pub fn pattern_so_far(tokens: &[Token]) -> Option<&[Token]> {
    let (_, before) = tokens.split_last()?;
    let start = before.iter().rposition(|it| matches!(it.kind, Bar | With | Arrow))?;
    let is_in_arm = tokens[start].kind != Arrow && tokens.iter().any(|it| it.kind == Match);
    is_in_arm.then_some(&tokens[start + 1..])
}

/// Whether parsing stopped in `:: *` or `: *`.
fn is_kind(before: &[Token], after: &[Token]) -> bool {
    let colons = after.iter().take_while(|it| it.kind == Colon).count();
    let has_colon = colons > 0 || before.last().is_some_and(|it| it.kind == Colon);
    has_colon
        && after[colons..].iter().find(|it| it.kind != OpenRound).is_some_and(|it| it.kind == Times)
}
