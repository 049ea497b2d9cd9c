//! The words, operators and lists of other languages, recognized so that errors can translate them.

use crate::base::{Text, code, text};
use crate::syntax::TokenKind::*;
use crate::syntax::{Code, Diagnostic, Span, Token, is_capitalized};

/// The error for an undeclared name that is syntax elsewhere. The rest of its item is misread.
pub fn foreign_word(word: &str, span: Span, is_in_type: bool, code: Code) -> Option<Diagnostic> {
    let (message, advice) = match word {
        "of" if is_in_type => {
            ("a constructor's fields follow it with no `of`", "write `data Shape = dot | box ℕ ℕ`")
        }
        "of" => ("there is no `case … of`", "write `match t with | nil → u | cons x xs → v`"),
        "deriving" => ("there is no `deriving`", "take it away: every value prints as it is"),
        "where" if is_in_type => (
            "a `data` lists its constructors with no `where`",
            "write `data Shape = dot | box ℕ ℕ`",
        ),
        "where" => ("there is no `where`", "define the name first: `let x = t in u`"),
        "tyfun" | "tfun" | "Fun" | "Lambda" => {
            ("a type abstraction starts with `Λ`", "write `ΛX. t`, or `/\\X. t`")
        }
        _ if word.starts_with(['Π', '∏']) => {
            ("a polymorphic type starts with `∀`, not `Π`", "write `∀X. T`, or `forall X. T`")
        }
        _ => return None,
    };
    Some(Diagnostic::new(code, span, message).help(advice))
}

/// The error for an infix operator between two terms, if parsing stopped in one at `position`.
pub fn operator(tokens: &[Token], position: usize, text: &str) -> Option<Diagnostic> {
    let is_symbol = |it: &&Token| matches!(it.kind, Equals | Plus | Times | Colon | Bar | Stray);
    if !is_symbol(&tokens.get(position)?) {
        return None;
    }
    let start = position - tokens[..position].iter().rev().take_while(is_symbol).count();
    let end = position + tokens[position..].iter().take_while(is_symbol).count();
    let (left, right) = (tokens[..start].last()?, tokens.get(end)?);
    let span = tokens[start].span.to(tokens[end - 1].span);
    let word = |it: &Token| it.span.of(text);
    let is_operand = |it: &Token| !is_capitalized(word(it)) && !it.kind.is_keyword();
    if !left.kind.ends_atom() || !is_operand(left) || !is_operand(right) {
        return None;
    }
    let is_spaced = left.span.end < span.start && span.end < right.span.start;
    let asserts = matches!(tokens, [colon, name, ..] if colon.kind == Colon && "assert".starts_with(word(name)));
    let is_in_condition = tokens[..start].iter().rev().find_map(|it| it.may_be) == Some(If);
    let is_in_pattern =
        tokens[..start].iter().rev().nth(1).is_some_and(|it| matches!(it.kind, Bar | With));
    // The advice quotes the operands only if each is one word, and no part of an application.
    let is_word = |it: &Token| matches!(it.kind, Name | Numeral);
    let are_single_words = is_word(left)
        && is_word(right)
        && tokens[..start - 1].last().is_none_or(|it| it.kind != Name || it.may_be.is_some())
        && tokens.get(end + 1).is_none_or(|it| !is_word(it) && it.kind != OpenRound);
    let (m, n) = if are_single_words { (word(left), word(right)) } else { ("m", "n") };
    let call = |function: &str| format!("{function} {m} {n}");
    let written = match span.of(text) {
        "==" if asserts => ":assert t = u".to_owned(),
        "==" => call("eq"),
        "=" if is_in_condition => call("eq"),
        "!=" | "/=" | "<>" | "≠" => format!("not ({})", call("eq")),
        "<=" | "≤" => call("leq"),
        ">=" | "≥" => format!("leq {n} {m}"),
        "<" if is_spaced => format!("leq (suc {m}) {n}"),
        ">" if is_spaced => format!("leq (suc {n}) {m}"),
        "&&" => call("and"),
        "||" => call("or"),
        "+" => call("add"),
        "*" | "×" => call("mul"),
        "-" if !is_spaced && left.kind == Name && right.kind == Name => {
            let advice = text![
                "write ",
                code(format!("{}_{}", word(left), word(right))),
                "; to subtract, use `sub`"
            ];
            return Some(
                Diagnostic::new(Code::Syntax, span, "a name cannot hold a `-`").help(advice),
            );
        }
        "-" => call("sub"),
        "^" | "**" => call("pow"),
        "++" => call("append"),
        "∘" => call("compose"),
        "$" => format!("{m} ({n})"),
        "::" | "∷" if matches!(right.kind, Name | Numeral | Hole | OpenSquare) => call("cons"),
        ":" if is_in_pattern => call("cons"),
        _ => return None,
    };
    let message = text!["there is no operator ", code(span.of(text)), " on terms"];
    Some(
        Diagnostic::new(Code::Syntax, span, message)
            .help(text!["write ", code(text![written].clipped(60))]),
    )
}

/// The error for a list in brackets, if parsing stopped at `position` before or inside one.
pub fn list(tokens: &[Token], position: usize, expected: &str, text: &str) -> Option<Diagnostic> {
    let nearby = tokens.get(position.saturating_sub(2)..=position)?;
    let open = position - nearby.iter().rev().position(|it| it.kind == OpenSquare)?;
    let error = |message: &str, advice: Text| {
        Some(Diagnostic::new(Code::Syntax, tokens[open].span, message).help(advice))
    };
    if open == position && expected == "a type" {
        return error("brackets do not make a list type", text!["write `List A`"]);
    }
    let is_element =
        |it: &Token| it.kind == Numeral || it.kind == Name && !is_capitalized(it.span.of(text));
    let advice = match &tokens[open + 1..] {
        [first, ..] if first.kind == CloseSquare => {
            "write `nil [ℕ]`, with the type of the elements"
        }
        [first, second, ..]
            if is_element(first)
                && (first.kind == Numeral
                    || open == position
                    || matches!(second.kind, Comma | Semicolon)) =>
        {
            "write `cons 1 (cons 2 (nil [ℕ]))`"
        }
        _ => return None,
    };
    error("there are no lists in brackets: `[T]` is a type argument", text![advice])
}
