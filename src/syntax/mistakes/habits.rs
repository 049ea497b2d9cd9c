//! Puts a parse failure into words, recognizing spellings from other languages. [`explain`] tries
//! the guesses here and in `missing`, `foreign` and `slips`, and the first that fits is the error.

use super::foreign::{foreign_word, list, operator};
use super::intent::{Signature, is_meant_as_def};
use super::missing::{missing_feature, pattern_so_far};
use super::slips::slip;
use crate::base::{Text, code, text};
use crate::syntax::parser::{Obstacle, ParseFailure};
use crate::syntax::{Code, Diagnostic, Span, Token, TokenKind, Vocabulary};

pub fn explain(
    failure: &ParseFailure,
    tokens: &[Token],
    text: &str,
    declared: &dyn Vocabulary,
) -> Diagnostic {
    let (before, after) = tokens.split_at(tokens.len() - failure.remaining as usize);
    let found = after.first().copied();
    let end = before.last().map_or(0, |token| token.span.end);
    let span = found.map_or(Span { start: end, end }, |token| token.span);
    let expected = match failure.obstacle {
        Obstacle::Limit(limit) => return Diagnostic::limit(limit, span),
        Obstacle::Refused(message) => return Diagnostic::new(Code::Syntax, span, message),
        Obstacle::Expected(what) | Obstacle::Unclosed(what, _) => what,
    };
    let stop = Stop { before, found, text };
    if let Some(diagnostic) = missing_feature(tokens, before.len(), expected, text)
        .or_else(|| stop.foreign_word(declared))
        .or_else(|| list(tokens, before.len(), expected, text))
        .or_else(|| operator(tokens, before.len(), text))
        .or_else(|| slip(before, after, expected, text))
        .or_else(|| stop.structure_habit(expected))
        .or_else(|| stop.habit())
        .or_else(|| stop.stray())
    {
        return diagnostic;
    }
    let found = match found {
        None => text!["the end of the item"],
        Some(token) if token.kind.is_keyword() => text!["the keyword ", code(span.of(text))],
        Some(_) => code(span.of(text).chars().take(40).collect::<String>()),
    };
    let message = text!["expected ", expected, ", found ", found];
    let diagnostic = Diagnostic::new(Code::Syntax, span, message);
    match failure.obstacle {
        Obstacle::Unclosed(_, opened) => diagnostic.related(opened, "opened here").help(text![
            "write ",
            expected,
            " here, or earlier"
        ]),
        _ => diagnostic.help("`:help syntax` shows every form"),
    }
}

/// The place where parsing stopped.
struct Stop<'a> {
    before: &'a [Token],
    found: Option<Token>,
    text: &'a str,
}

impl Stop<'_> {
    /// What stands before the names that were read last, such as the `λ` of `λx y`.
    fn before_names(&self) -> Option<TokenKind> {
        let mut kinds = self.before.iter().rev().map(|token| token.kind);
        kinds.find(|kind| !matches!(kind, TokenKind::Name | TokenKind::Hole))
    }

    fn foreign_word(&self, declared: &dyn Vocabulary) -> Option<Diagnostic> {
        use TokenKind::*;
        let is_in_type = self.before.first().is_some_and(|it| matches!(it.kind, Data | Type));
        let foreign = |token: &Token| {
            let word = token.span.of(self.text);
            if declared.has_term(word) || declared.arity(word).is_some() {
                return None;
            }
            foreign_word(word, token.span, is_in_type, Code::Syntax)
        };
        // A variable of that name would be bound after one of these.
        let binds = |pair: &[Token]| {
            matches!(pair[0].kind, Lambda | LambdaWord | Let | Def) && foreign(&pair[1]).is_some()
        };
        if self.before.windows(2).any(binds) {
            return None;
        }
        self.before.iter().chain(&self.found).find_map(foreign)
    }

    fn habit(&self) -> Option<Diagnostic> {
        use TokenKind::*;
        let found = self.found.filter(|found| found.kind != UnclosedComment)?;
        let rest = &self.text[found.span.range().start..];
        let starts = |options: &[&str]| options.iter().any(|option| rest.starts_with(option));
        let previous = self.before.last().map(|token| token.kind);
        let binder = self.before_names();
        let said = |word: &str| self.before.iter().find(|token| token.span.of(self.text) == word);
        let any_arrow = found.kind == Arrow || starts(&["=>", "⇒", "↦", "⟹"]);
        let is_meant_as_dot = any_arrow || starts(&[","]);
        let error = |message: &str, help: &str| {
            Some(Diagnostic::new(Code::Syntax, found.span, message).help(help))
        };
        let no_keyword = |word: &Token, help: &str| {
            let message = format!("`{}` is not a keyword here", word.span.of(self.text));
            Some(Diagnostic::new(Code::Syntax, word.span, message).help(help))
        };

        if any_arrow && let Some(word) = said("fun").or(said("fn")) {
            return no_keyword(word, "write a function as `λx. x`, or `\\x. x`");
        }
        if is_meant_as_dot && matches!(binder, Some(Lambda | LambdaWord)) {
            let message = "the variables of a `λ` end with a dot";
            return error(message, "write `λx. x`, or `\\x. x`");
        }
        if is_meant_as_dot && matches!(binder, Some(BigLambda | Forall | Exists)) {
            let message = "the variables of a `Λ`, `∀` or `∃` end with a dot";
            return error(message, "write `ΛX. t`, `∀X. T` and `∃X. T`");
        }
        if found.kind == Stray && starts(&["#check", "#eval", "#print"]) {
            return error("commands start with a colon", "write `:type t`, `:eval t` or `:info x`");
        }
        if starts(&["'"]) && rest[1..].starts_with(char::is_alphabetic) {
            return error("a type variable has no quote, and needs a `∀`", "write `∀a. a → a`");
        }
        if found.kind == Times && previous == Some(OpenRound) {
            return error("`(* … *)` is not a comment here", "write `-- …` or `{- … -}`");
        }
        if found.kind == Colon && binder == Some(BigLambda) {
            return error("a type variable has no kind", "write `ΛX. t`");
        }
        if found.kind == Bar && self.before.first().is_some_and(|first| first.kind == Type) {
            return error("an alias has no constructors", "declare them with `data T = a | b`");
        }
        if self.before.is_empty() && matches!(found.kind, Bar | In | With) {
            let help = "the prompt runs an item as soon as it is whole, so end a line with `|` \
                or `in` to go on";
            return error("this continues an item, but none is open", help);
        }
        if found.kind == Question
            && previous.is_some_and(|it| matches!(it, Name | CloseRound | CloseSquare))
        {
            return error("`?` is not a hole", "write `_`, or `_name`");
        }
        if starts(&["*/"]) || starts(&["/"]) && previous == Some(Times) {
            let help = "`/* … */` ends at its first `*/`; `{- … -}` can hold other comments";
            return error("this closes a comment, but none is open", help);
        }
        let is_all = |it: &Token| matches!(it.span.of(self.text), "all" | "Forall" | "ALL");
        if matches!(found.kind, Dot | Arrow)
            && let Some(word) = self.before.iter().find(|it| is_all(it))
        {
            return no_keyword(word, "write `∀X. T`, `forall X. T` or `All X. T`");
        }
        if starts(&["@"]) {
            let message = "`@` does not apply a term to a type here";
            return error(message, "a type argument goes in brackets: `f [T]`");
        }
        if starts(&["∷", "::"]) || found.kind == Colon && previous == Some(Colon) {
            if let [name, _] | [name] = self.before
                && let Some(signature) = Signature::at(name.span, self.text)
            {
                return Some(signature.apart(Code::Syntax, self.text));
            }
            let help = "write `def x : T = …` to define a name, or `t : T` to check a term";
            return error("a type follows one colon, not `::`", help);
        }
        if previous == Some(Lambda) && matches!(found.kind, LambdaWord | Forall) {
            let help = "write `λ` as `\\` or `lambda` and `∀` as `forall`; at the prompt, Tab \
                turns `\\lambda` into `λ`";
            return error("LaTeX commands are not read", help);
        }
        self.declaration_habit(found)
    }

    /// Near misses of records, pairs and patterns.
    fn structure_habit(&self, expected: &str) -> Option<Diagnostic> {
        use TokenKind::*;
        let found = self.found?;
        let mut open = Vec::new();
        for token in self.before {
            match token.kind.bracket_change() {
                1 => open.push(token.kind),
                -1 => _ = open.pop(),
                _ => {}
            }
        }
        let follows_label = matches!(self.before, [.., before, label]
            if matches!(before.kind, OpenCurly | Comma) && label.kind == Name);
        let is_in_pattern = pattern_so_far(&[self.before, &[found]].concat()).is_some();
        let (message, help) = match (found.kind, open.last()) {
            (Colon, Some(OpenCurly)) if follows_label => (
                "in a record, a field's label is followed by `=`",
                "`{x = 1}` is a term, and `{x : ℕ}` its type",
            ),
            (Equals, Some(OpenCurly)) if follows_label && expected == "`}`" => (
                "in a record type, a field's label is followed by `:`",
                "`{x : ℕ}` is a type, and `{x = 1}` a term of it",
            ),
            (Equals, _) if is_in_pattern => ("a pattern ends with an arrow", "write `→`, or `->`"),
            (Bar, _) if is_in_pattern => (
                "an arm has one pattern, and no guard",
                "give each pattern an arm of its own, and test a condition there with `if`",
            ),
            (Comma, _) if is_in_pattern => {
                ("a tuple pattern has parentheses", "write `match (t, u) with (p, q) → …`")
            }
            (OpenSquare | Colon, _) if is_in_pattern => (
                "a pattern has no types in it, and no list in brackets",
                "write `nil`, `cons x xs` or `(x, y)`: what is matched tells the types",
            ),
            (Comma, _) if expected == "`with` and the arms" => {
                ("a `match` takes one term", "make a tuple: `match (t, u) with (p, q) → …`")
            }
            (Comma, Some(OpenRound)) if expected == "`)`" => {
                ("a comma does not pair types", "the type of `(x, y)` is `A × B`")
            }
            (Semicolon, Some(OpenCurly)) => {
                ("the fields of a record are separated by commas", "write `{x = 1, y = 2}`")
            }
            (Comma, Some(OpenSquare)) => {
                ("each type argument has its own brackets", "write `f [A] [B]`")
            }
            _ => return None,
        };
        Some(Diagnostic::new(Code::Syntax, found.span, message).help(help))
    }

    fn declaration_habit(&self, found: Token) -> Option<Diagnostic> {
        use TokenKind::*;
        let kinds: Vec<TokenKind> = self.before.iter().map(|token| token.kind).collect();
        let declared = kinds.strip_prefix(&[Def]).or(kinds.strip_prefix(&[Let])).unwrap_or(&kinds);
        let name = self.before.get(kinds.len() - declared.len())?.span.of(self.text);
        let only_names = |kinds: &[TokenKind]| kinds.iter().all(|&kind| kind == Name);
        let left_side = declared.split(|&kind| kind == Equals).next()?;
        let past_equals = left_side.len() < declared.len();
        let type_symbol = matches!(found.kind, Arrow | Times | Plus | Forall);
        let (message, help): (&str, Text) = if past_equals && type_symbol && left_side == [Name] {
            if !name.starts_with(char::is_uppercase) {
                return None;
            }
            let alias = format!("type {name} = …");
            (
                "this defines a term, but its right side is a type",
                text!["an alias is ", code(alias)],
            )
        } else if declared.len() > 1 && is_meant_as_def(name) && found.kind == Equals {
            let message = text![code(name), " is not a keyword here"];
            let error = Diagnostic::new(Code::Syntax, self.before[0].span, message);
            let rec = if name == "rec" { "rec " } else { "" };
            return Some(error.help(format!("write `def {rec}f (x : T) = …`")));
        } else if found.span.of(self.text).starts_with('#') && declared == [Name] {
            (
                "`#n` reaches a hidden name, and cannot be part of a new one",
                text!["write ", code(name), " to hide the old one, or choose another name"],
            )
        } else if found.kind == Matches && only_names(declared) {
            ("a definition uses `=`, not `:=`", text!["write `def name = …`"])
        } else {
            return None;
        };
        Some(Diagnostic::new(Code::Syntax, found.span, message).help(help))
    }

    fn stray(&self) -> Option<Diagnostic> {
        let found = self.found?;
        if found.kind == TokenKind::UnclosedComment {
            let opening = Span { end: found.span.start + 2, ..found.span };
            return Some(Diagnostic::new(Code::Syntax, opening, "this comment is never closed"));
        }
        let character = found.span.of(self.text).chars().next()?;
        if found.kind != TokenKind::Stray {
            return None;
        }
        let number = format!("U+{:04X}", u32::from(character));
        let message = if character.is_control() {
            format!("the control character {number} is not part of the language")
        } else {
            format!("the character `{character}` ({number}) is not part of the language")
        };
        let help = match character {
            '⇒' | '↦' | '⟹' | '⇾' | '↣' | '⊸' | '>' => "the arrow is `→`, or `->`",
            '∧' | '⋀' | 'Ʌ' => "a type abstraction is `Λ`, or `/\\`",
            '’' | '′' | '‘' | '´' => "the prime in a name is the plain apostrophe, `'`",
            '−' | '–' | '—' | '-' => "a comment starts with `--`, and the arrow is `->`",
            '·' | '․' | '。' | '…' => "a binder ends with a plain dot, `.`",
            '<' => "type arguments go in square brackets: `f [T]`",
            '#' | '/' | '%' => "a comment starts with `--`",
            '\'' => "there are no strings, and a name starts with a letter",
            _ => "",
        };
        Some(Diagnostic::new(Code::Syntax, found.span, message).help(help))
    }
}
