//! What the tokens of an item have opened and not yet closed.

use super::TokenKind::{self, *};
use super::{Lexer, Token};

#[derive(Default)]
pub struct Unclosed {
    pub brackets: isize,
    /// The round ones among the brackets.
    pub parentheses: isize,
    /// The dots that binders still owe, and the `in`s that `let`s do.
    dots: isize,
    ins: isize,
    /// Whether there was an `if`, and how many `else`s are owed. The words may turn out to be names.
    pub has_if: bool,
    pub elses: isize,
    /// The `=` or `:` that a declaration's keyword promises.
    separator: Option<TokenKind>,
    pub last: Option<TokenKind>,
    /// Whether the latest dot ended a binder's variables.
    pub ended_binders: bool,
}

impl Unclosed {
    pub fn add(&mut self, Token { kind, may_be, .. }: Token) {
        self.brackets += kind.bracket_change();
        match may_be.unwrap_or(kind) {
            OpenRound | CloseRound => self.parentheses += kind.bracket_change(),
            Lambda | LambdaWord | BigLambda | Forall => self.dots += 1,
            Exists if self.last != Some(OpenCurly) => self.dots += 1,
            Dot => (self.ended_binders, self.dots) = (self.dots > 0, (self.dots - 1).max(0)),
            Let if self.last.is_some() => self.ins += 1,
            LetRec => self.ins += 1,
            In => self.ins = (self.ins - 1).max(0),
            If => self.has_if = true,
            Then if self.has_if => self.elses += 1,
            Else => self.elses = (self.elses - 1).max(0),
            Let | Def | Data => self.separator = Some(Equals),
            Assume => self.separator = Some(Colon),
            _ if self.separator == Some(kind) => self.separator = None,
            _ => {}
        }
        self.last = Some(kind);
    }

    /// Whether more must follow, even if what came before is past saving.
    pub fn is_mid_phrase(&self) -> bool {
        self.brackets > 0
            || matches!(self.last, Some(In | Equals | Matches | Arrow | Colon | Bar | With))
            || self.last == Some(Dot) && self.ended_binders
    }

    pub fn any(&self) -> bool {
        self.brackets > 0
            || self.dots > 0
            || self.ins > 0
            || self.separator.is_some()
            || !self.last.is_none_or(|kind| kind.ends_atom() || kind == Question)
    }
}

/// `text`, which stops after a term, with holes and closers for all that is still open.
pub fn completed(text: &str) -> String {
    let mut owed: Vec<(TokenKind, &str)> = Vec::new();
    for token in Lexer::new(text) {
        let kind = token.may_be.unwrap_or(token.kind);
        if let Some(position) = owed.iter().rposition(|(closer, _)| *closer == kind) {
            owed.truncate(position);
        }
        owed.extend(match kind {
            OpenRound => Some((CloseRound, ")")),
            OpenCurly => Some((CloseCurly, "}")),
            Let | LetRec => Some((In, " in _")),
            Then => Some((Else, " else _")),
            Match if !text[..token.span.range().start].ends_with(':') => {
                Some((With, " with _ → _"))
            }
            _ => None,
        });
    }
    owed.iter().rev().fold(text.to_owned(), |text, (_, closer)| text + closer)
}
