//! Our own forms, written nearly right.

use crate::syntax::TokenKind::{self, *};
use crate::syntax::parser::starts_command;
use crate::syntax::{Code, Diagnostic, Signature, Token};

/// The error for one, if parsing stopped between `before` and `after` for it.
pub fn slip(before: &[Token], after: &[Token], expected: &str, text: &str) -> Option<Diagnostic> {
    let Some(found) = after.first() else {
        let [Token { kind: Def, .. }, name, ..] = before else { return None };
        return Some(Signature::at(name.span, text)?.apart(Code::Syntax, text));
    };
    let next: Vec<TokenKind> = after[1..].iter().take(2).map(|it| it.kind).collect();
    let has_arm = || before.iter().skip_while(|it| it.kind != Match).any(|it| it.kind == Arrow);
    let (message, advice) = match found.kind {
        Colon
            if found.starts_line && after.get(1).is_some_and(|it| starts_command(*found, *it)) =>
        {
            (
                "an indented line continues the item above it",
                "start the command in the first column",
            )
        }
        Colon if expected == "`.` after the annotation" => {
            ("`λx:T.` binds one variable", "write `λx:A. λy:B. t`, or `λ(x : A) (y : B). t`")
        }
        Comma if next == [Name, Colon] && expected == "`)`" => {
            ("each parameter has its own parentheses", "write `(m : A) (n : B)`")
        }
        CloseRound if expected == "`:` and a type" => {
            ("a variable in parentheses has a type", "write `(x : T)`, or `x` alone")
        }
        Arrow if expected == "`=` and a term" => {
            ("a result type follows a colon", "write `def f (x : A) : B = t`")
        }
        Comma if expected == "`=` and a term" => {
            ("a tuple pattern has parentheses", "write `let (a, b) = t in u`")
        }
        Numeral if expected == "`=` and a term" => (
            "a definition has one equation, for every value",
            "write `def f (n : ℕ) = match n with 0 → …`",
        ),
        Arrow
            if expected == "`.` after the variables of `λ`"
                && before.last()?.kind.bracket_change() < 0 =>
        {
            ("the variables of a `λ` end with a dot", "write `λ(a, b). t`")
        }
        Arrow if has_arm() => ("each arm after the first starts with a bar", "write `| c x → t`"),
        Forall if expected == "a term" => {
            ("`∀` starts a type, not a term", "write `ΛX. t`, or `/\\X. t`")
        }
        BigLambda if expected == "a type" => {
            ("`Λ` starts a term, not a type", "write `∀X. T`, or `forall X. T`")
        }
        _ => return None,
    };
    Some(Diagnostic::new(Code::Syntax, found.span, message).help(advice))
}
