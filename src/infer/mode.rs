//! Whether a term is checked or synthesized, and why.

use crate::syntax::Span;
use crate::system_f::{Ty, Types};

/// The paper's `δ`, with the contextual type when there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Synthesize,
    /// The type has `?` in it only under a strategy that passes partial types.
    Check(Ty),
}

impl Mode {
    /// For the parts of something that has failed: synthesize where possible, but do not complain
    /// about information that the failed part might have supplied.
    pub const LENIENT: Self = Self::Check(Ty::INVALID);

    /// Checking, unless `ty` is a bare `?`.
    pub fn against(types: &Types, ty: Ty) -> Self {
        if types.equal(ty, Ty::UNKNOWN) {
            Self::Synthesize
        } else {
            Self::Check(types.without_phantoms(ty))
        }
    }

    /// The mode for a field of a record that has this one.
    pub fn of_field(self, types: &Types, label: &str) -> Self {
        match self.expected().map(|ty| types.field(ty, label)) {
            None => Self::Synthesize,
            Some(Some(ty)) => Self::against(types, ty),
            // No such field is expected, which `agree` will report.
            Some(None) => Self::LENIENT,
        }
    }

    pub fn expected(self) -> Option<Ty> {
        match self {
            Self::Synthesize => None,
            Self::Check(ty) => Some(ty),
        }
    }
}

/// Why a term is in the mode it is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    Query,
    Head,
    /// It is the applicand of `TApp`.
    Instantiated,
    LetBound,
    /// It is projected from, unpacked or matched.
    TakenApart,
    /// It is a later branch or arm, and the first one, at the span, set the type.
    FirstBranch(Span),
    /// It is a first branch that waited, and the second, at the span, set the type.
    SecondBranch(Span),
    /// It is the condition of the `if` at the span.
    Condition(Span),
    Written(Span),
    /// It is, or lies inside, an argument to the applicand at the span.
    Argument(Span),
}

impl Reason {
    /// The place that it names, if any.
    pub fn span(self) -> Span {
        match self {
            Self::Written(span)
            | Self::Argument(span)
            | Self::FirstBranch(span)
            | Self::SecondBranch(span)
            | Self::Condition(span) => span,
            _ => Span::default(),
        }
    }
}
