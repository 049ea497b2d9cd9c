//! Why one type is not below another, as data for an error.

use super::Side;
use crate::base::Stack;
use crate::infer::Reason;
use crate::syntax::Span;
use crate::system_f::{Name, Symbol, Term, Ty, TypeVariable, Variance};

/// The innermost comparison that fails.
pub struct Misfit {
    pub lower: Ty,
    pub upper: Ty,
    /// If both are records, a label that `lower` lacks.
    pub lacked: Option<Name>,
    /// Where it lies in the two types, from the inside out.
    pub path: Vec<Place>,
    /// The type variables there, with those of the quantifiers on the way.
    pub variables: Stack<TypeVariable>,
}

pub enum Place {
    Domain,
    Codomain,
    Field(Name),
    /// An argument of this type constructor, with its number if there are several.
    Argument(Symbol, Option<usize>, Variance),
    Bound,
    Body,
}

/// A bound, fit to show.
#[derive(Clone, Copy)]
pub struct Cited {
    pub meta: Ty,
    pub side: Side,
    pub ty: Ty,
    pub origin: Origin,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Context(Reason),
    Argument,
    Declared,
}

pub struct NotBelow {
    pub misfit: Misfit,
    /// If it was two bounds on a meta-variable that were compared, the lower and the upper.
    pub conflict: Option<[Cited; 2]>,
    pub narrow: Option<NarrowLambda>,
}

/// A bare `λ` whose domain was fixed too early, and has become an upper bound that is too low.
pub struct NarrowLambda {
    pub term: Term,
    pub got: Ty,
    pub needs: Ty,
}
