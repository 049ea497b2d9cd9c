//! Marks that remember how a term was spelled. No rule reads them: they are for printing and errors.

use super::{Term, TermKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sugar {
    /// On the `pair` that `(t, u)` applies.
    Pair,
    /// On the `pair` that the `u, v` of `(t, u, v)` applies.
    PairTail,
    /// On the `if` that `if b then t else u` applies.
    Conditional,
    /// On the ascription `t as T`.
    As,
    /// On the `let _ : Unit = t in u` that `(t; u)` stands for.
    Sequence,
    /// On the `λ` or `Λ` that a definition's parameter stands for.
    Parameter,
    /// On the ascription that its result type stands for, when some parameter has no type.
    Result,
}

impl Term {
    /// For a head that sugar put in, how many of its term arguments the sugar holds.
    pub fn sugared_arguments(&self) -> Option<usize> {
        match self.sugar()? {
            Sugar::Pair | Sugar::PairTail => Some(2),
            Sugar::Conditional => Some(3),
            Sugar::As | Sugar::Sequence | Sugar::Parameter | Sugar::Result => None,
        }
    }

    pub fn is_parameter(&self) -> bool {
        self.sugar() == Some(Sugar::Parameter)
    }

    /// The head that sugar put in, if this is an application of one.
    pub fn sugared_head(&self) -> Option<&Self> {
        let TermKind::Apply(head, _) = self.kind() else { return None };
        head.sugared_arguments().and(Some(head))
    }
}
