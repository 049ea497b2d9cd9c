//! Choices that a repair must own up to.

/// A type that a repair chose where others would have done, and that the user may not have meant.
#[derive(Clone, Copy)]
pub enum Guess {
    /// A polymorphic one, with nothing to suggest it.
    Quantifier,
    /// A record of just the fields that are used.
    Record,
}

impl Guess {
    pub fn caution(self) -> &'static str {
        match self {
            Self::Quantifier => "ML would reject this, and it passes only by a guessed `∀`",
            Self::Record => "a record is taken to have just the fields that are used here",
        }
    }
}
