//! How a file spells each symbol, so that what is added to it looks like the rest.

use rustc_hash::FxHashMap;

use crate::syntax::{Lexer, TokenKind, is_capitalized};
use crate::system_f::Name;

/// Each symbol as it is printed, in ASCII, and in the style of Pierce's checkers.
const SPELLINGS: [[&str; 3]; 8] = [
    ["λ", "\\", "lambda"],
    ["Λ", "/\\", "lambda"],
    ["∀", "forall", "All"],
    ["∃", "exists", "exists"],
    ["→", "->", "->"],
    ["×", "*", "*"],
    ["ℕ", "Nat", "Nat"],
    ["𝔹", "Bool", "Bool"],
];

pub struct Spelling([&'static str; SPELLINGS.len()]);

impl Spelling {
    /// A symbol that the file does not use follows those that it does. With none, that is ASCII.
    pub fn of(text: &str) -> Self {
        Self::following(text, false)
    }

    /// The same for advice on screen, where a text with no preference gets the symbols.
    pub fn for_advice(text: &str) -> Self {
        Self::following(text, true)
    }

    fn following(text: &str, prefers_symbols: bool) -> Self {
        let mut counts: FxHashMap<&str, usize> =
            SPELLINGS.as_flattened().iter().map(|&it| (it, 0)).collect();
        let mut previous = None;
        for token in Lexer::new(text) {
            // The star of a package is no product.
            let is_star = previous == Some(TokenKind::OpenCurly) && token.kind == TokenKind::Times;
            previous = Some(token.kind);
            counts.entry(token.span.of(text)).and_modify(|count| *count += usize::from(!is_star));
        }
        // A file in Windows-1252 can hold `×`, and none of the other symbols.
        let uses = |style: usize| -> usize {
            SPELLINGS.iter().filter(|it| it[0] != "×").map(|it| counts[it[style]]).sum()
        };
        let ascii = if counts["lambda"] > counts["\\"] { 2 } else { 1 };
        let usual =
            if (prefers_symbols || uses(0) > 0) && uses(0) >= uses(ascii) { 0 } else { ascii };
        Self(SPELLINGS.map(|spellings| {
            let own = spellings
                .iter()
                .filter(|&&it| counts[it] > 0 && (spellings[0], it) != ("Λ", "lambda"));
            own.rev().copied().max_by_key(|&it| counts[it]).unwrap_or(spellings[usual])
        }))
    }

    fn symbol(&self, printed: &str) -> Option<&'static str> {
        SPELLINGS.iter().position(|it| it[0] == printed).map(|position| self.0[position])
    }

    /// A printed type, in this spelling.
    pub fn respelled(&self, printed: &str) -> String {
        let (mut out, mut copied) = (String::new(), 0);
        for token in Lexer::new(printed) {
            if let Some(symbol) = self.symbol(token.span.of(printed)) {
                let is_word = matches!(token.kind, TokenKind::Forall | TokenKind::Exists)
                    && symbol.is_ascii();
                out.extend([
                    &printed[copied..token.span.range().start],
                    symbol,
                    if is_word { " " } else { "" },
                ]);
                copied = token.span.range().end;
            }
        }
        out + &printed[copied..]
    }

    /// `ΛX Y. `, or nothing for no names.
    pub fn type_lambdas(&self, names: &[Name]) -> String {
        match self.symbol("Λ") {
            _ if names.is_empty() => String::new(),
            None => String::new(),
            Some("lambda") if names.iter().all(|it| is_capitalized(it)) => {
                format!("lambda {}. ", names.join(". lambda "))
            }
            Some("lambda") => format!("/\\{}. ", names.join(" ")),
            Some(symbol) => format!("{symbol}{}. ", names.join(" ")),
        }
    }
}
