//! Type errors as data. Their meta-variables are labels, since they outlive their spine.

use super::subtyping::{Cited, Interval, NotBelow};
use super::{ArmFault, Clash, Mode, Provenance, Reason};
use crate::syntax::{Code, Span};
use crate::system_f::{Binder, Name, Scope, Term, Ty};

pub struct TypeError {
    /// The term whose rule failed.
    pub term: Term,
    pub span: Span,
    pub scope: Scope,
    pub problem: Problem,
}

pub enum Problem {
    NeedsAnnotation(Expectation),
    /// A `rec` with no type.
    UntypedRecursion(Binder),
    UnsolvedMetas {
        synthesized: Ty,
        /// The first few, and how many there are.
        unsolved: Vec<Ty>,
        count: usize,
        /// Whether a contextual type could solve them all.
        all_in_result: bool,
        expectation: Expectation,
    },
    NotAFunction {
        applicand: Ty,
        argument: Span,
    },
    NotPolymorphic {
        applicand: Ty,
        argument: Span,
    },
    Mismatch(Mismatch, Expectation),
    /// `R ∉ {X, S}` in `?TApp`.
    WrongTypeArgument {
        written: Ty,
        decoration: Ty,
        evidence: Evidence,
    },
    PartialTypeArguments,
    /// With subtyping, a type argument or a hidden type is not below its bound.
    OutOfBounds {
        written: Ty,
        bound: Ty,
        why: Box<NotBelow>,
    },
    /// With subtyping, `local` and `colored` find no least result type.
    NoBestType {
        meta: Ty,
        result: Ty,
        between: Interval,
    },
    /// What is taken apart has this type, which is not of the shape needed.
    WrongShape(Ty, Shape),
    NoSuchField(Ty, Name),
    /// The type variable of an unpacking is free in the type of its body.
    Escapes(Binder, Ty),
    WrongArms(Ty, ArmFault),
    Hole(Expectation),
    /// `[_]` outside any spine.
    TypeHole {
        variable: Name,
        applicand: Ty,
    },
}

#[derive(Clone, Copy)]
pub enum Shape {
    Record,
    Package,
    Data,
}

impl Problem {
    pub fn code(&self) -> Code {
        match self {
            Self::NeedsAnnotation(_) | Self::UntypedRecursion(_) => Code::NeedsAnnotation,
            Self::UnsolvedMetas { .. } | Self::NoBestType { .. } => Code::UnsolvedMeta,
            Self::NotAFunction { .. } => Code::NotAFunction,
            Self::NotPolymorphic { .. } => Code::NotPolymorphic,
            Self::Mismatch(..) | Self::WrongTypeArgument { .. } | Self::OutOfBounds { .. } => {
                Code::Mismatch
            }
            Self::PartialTypeArguments => Code::PartialTypeArguments,
            Self::WrongShape(_, Shape::Record) => Code::NotARecord,
            Self::WrongShape(_, Shape::Package) => Code::NotAPackage,
            Self::NoSuchField(..) | Self::WrongArms(_, ArmFault::NoSuchField(_)) => {
                Code::NoSuchField
            }
            Self::Escapes(..) => Code::Escape,
            Self::WrongArms(_, ArmFault::Lacks(_)) => Code::Syntax,
            Self::WrongShape(_, Shape::Data) | Self::WrongArms(..) => Code::BadMatch,
            Self::Hole(_) | Self::TypeHole { .. } => Code::Hole,
        }
    }

    /// Whether it says that something was left out, and not that two things disagree.
    pub fn is_lack(&self) -> bool {
        matches!(
            self,
            Self::NeedsAnnotation(_)
                | Self::UntypedRecursion(_)
                | Self::UnsolvedMetas { .. }
                | Self::NoBestType { .. }
                | Self::PartialTypeArguments
        )
    }

    /// Whether a type variable would leave its scope.
    pub fn is_escape(&self) -> bool {
        match self {
            Self::Mismatch(it, _) => matches!(it.clash, Clash::Escapes { .. }),
            problem => matches!(problem, Self::Escapes { .. }),
        }
    }

    /// Whether some patterns fit what they match and are still wrong.
    pub fn is_about_coverage(&self) -> bool {
        use ArmFault::{BoundTwice, Dead, Hides, Missing};
        matches!(self, Self::WrongArms(_, Missing(..) | Dead(..) | Hides(_) | BoundTwice(..)))
    }

    pub fn is_hole(&self) -> bool {
        matches!(self, Self::Hole(_) | Self::TypeHole { .. })
    }
}

pub struct Mismatch {
    pub synthesized: Ty,
    /// With the synthesized side as its pattern, if it is a plain difference.
    pub clash: Clash,
    /// An application's result type, if it failed to match with meta-variables in it.
    pub result_pattern: Option<Ty>,
    /// With subtyping, why it is not below the expected type.
    pub why: Option<Box<NotBelow>>,
}

/// What was known of a term's type, and how.
pub struct Expectation {
    pub mode: Mode,
    /// It may have meta-variables in it.
    pub ty: Option<Ty>,
    /// An argument's domain before any inferred solution, if that differs: the `?X` of `?X := ℕ`.
    pub pattern: Option<Ty>,
    pub reason: Reason,
    pub evidence: Vec<Evidence>,
    /// With subtyping, the bounds that stand for that evidence.
    pub bounds: Vec<Cited>,
    /// The head of the spine whose meta-variables these types may hold.
    pub head: Option<Term>,
    /// A later argument of that spine that would have told the domain of this one.
    pub latecomer: Option<Term>,
    /// Whether the term is an argument that has waited.
    pub has_waited: bool,
}

/// The match that solved a meta-variable.
#[derive(Clone, Copy)]
pub struct Evidence {
    pub meta: Ty,
    pub provenance: Provenance,
    pub pattern: Ty,
    pub target: Ty,
    /// What `target` came from: a written type, an argument, a first branch, or an applicand whose
    /// domain it is.
    pub span: Span,
    /// For a contextual match, which of those that is.
    pub reason: Option<Reason>,
}
