//! What a term's marks say of how it was written.

use super::{Arm, Sugar, Term, TermKind};

impl Term {
    /// For a head that sugar put in, how many of its term arguments the sugar holds.
    pub fn sugared_arguments(&self) -> Option<usize> {
        match self.sugar()? {
            Sugar::Pair | Sugar::PairTail => Some(2),
            Sugar::Conditional => Some(3),
            Sugar::As
            | Sugar::Sequence
            | Sugar::Parameter
            | Sugar::Result
            | Sugar::Definition
            | Sugar::LetPattern
            | Sugar::LambdaPattern => None,
        }
    }

    pub fn is_parameter(&self) -> bool {
        self.sugar() == Some(Sugar::Parameter)
    }

    /// Whether it stands for what a definition has left of its `=`: a parameter, or `rec`.
    pub fn is_heading(&self) -> bool {
        matches!(self.sugar(), Some(Sugar::Parameter | Sugar::Definition))
    }

    /// The one arm of the `match` that the pattern of a `λ` stands for, if this is such a `match`.
    pub fn lambda_pattern(&self) -> Option<&Arm> {
        let TermKind::Match(_, arms) = self.kind() else { return None };
        if self.sugar() == Some(Sugar::LambdaPattern) { arms.first() } else { None }
    }

    /// The body of a `λ` as it was written, if this is the body that it has.
    pub fn past_pattern(&self) -> &Self {
        self.lambda_pattern().map_or(self, |arm| &arm.body)
    }

    /// What is left after the `let`s that it starts with.
    pub fn past_lets(&self) -> &Self {
        let mut term = self;
        while let (TermKind::Let(.., body) | TermKind::LetRec(.., body), None) =
            (term.kind(), term.sugar())
        {
            term = body;
        }
        term
    }

    /// The head that sugar put in, if this is an application of one.
    pub fn sugared_head(&self) -> Option<&Self> {
        let TermKind::Apply(head, _) = self.kind() else { return None };
        head.sugared_arguments().is_some().then_some(head)
    }
}
