//! The forms of types, and the two ways through them: over one type's parts, and over two types'
//! parts side by side. Every other traversal is built on these.

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::{Labels, Name, Symbol};
use crate::base::Stack;

/// A handle into the store of types. `==` compares spellings, and `Types::equal` meanings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ty(pub u32);

impl Ty {
    pub const INVALID: Self = Self(0);
    pub const UNKNOWN: Self = Self(1);
    pub const TOP: Self = Self(2);
    pub const BOT: Self = Self(3);
}

/// Counts quantifiers outwards from a use to its binder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Index(pub u32);

/// Counts binders inwards from the top of a term. Terms and types are counted apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Level(pub usize);

/// A position in the meta-variable table of one spine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Meta(pub usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TyKind {
    /// Bound by a `∀` or `∃` of this type.
    Bound(Index),
    /// Bound by a `Λ` or unpacking of the enclosing term: a declared type variable.
    Variable(Level),
    Arrow(Ty, Ty),
    Forall(Quantifier),
    Exists(Quantifier),
    /// A type for each label. Their order is only a hint for printing.
    Record(Labels, Rc<[Ty]>),
    Constructor(Symbol, Rc<[Ty]>),
    /// An alias as written, and what it expands to.
    Alias(Symbol, Rc<[Ty]>, Ty),
    /// With subtyping, the types above and below every other.
    Top,
    Bot,
    Meta(Meta),
    /// Text that is printed in place of a type, such as the `?X` of an error that outlives its spine.
    Verbatim(Name),
    /// The `?` of a partly known type.
    Unknown,
    /// The type of what already has an error. It agrees with everything.
    Invalid,
}

/// The `X<:S. T` of `∀X<:S. T` or `∃X<:S. T`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Quantifier {
    /// Only a hint for printing.
    pub name: Name,
    /// `Top` if none is written. Then it does not count as a part.
    pub bound: Ty,
    pub body: Ty,
}

impl Quantifier {
    pub fn new(name: Name, body: Ty) -> Self {
        Self { name, bound: Ty::TOP, body }
    }

    fn map(self, mut part: impl FnMut(Ty, u32) -> Ty) -> Self {
        let bound = if self.bound == Ty::TOP { Ty::TOP } else { part(self.bound, 0) };
        Self { bound, body: part(self.body, 1), ..self }
    }
}

/// What a type variable or an abstract type is declared to be below.
#[derive(Clone)]
pub struct UpperBound {
    pub ty: Ty,
    /// The chain of bounds as far as they are plain names, highest first: `[A, B]` for `C <: B <: A`.
    /// With it, a long chain can be climbed in a few steps.
    pub(super) names: Stack<Ty>,
}

impl Default for UpperBound {
    fn default() -> Self {
        Self { ty: Ty::TOP, names: Stack::default() }
    }
}

/// A variable that a `Λ` or an unpacking declares.
pub struct TypeVariable {
    pub name: Name,
    pub bound: UpperBound,
}

/// Whether a type grows with one of its parts, shrinks, or does neither.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variance {
    Covariant,
    Contravariant,
    Invariant,
}

/// The parts that two types of one form have in the same position.
pub struct Facing<'a> {
    pub ours: Ty,
    pub theirs: Ty,
    pub position: Position<'a>,
}

/// Where a part stands in its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position<'a> {
    Domain,
    Codomain,
    /// An argument of a type constructor.
    Argument,
    /// The field with this label.
    Field(&'a Name),
    /// The bound of a quantifier.
    Bound,
    /// The body of a quantifier, with their name for its variable.
    Body(&'a Name),
}

impl TyKind {
    /// Calls `visit` on each part from the left, with how many variables this node binds around it.
    /// An alias has its arguments and then its expansion.
    #[inline]
    pub fn for_each_part(&self, mut visit: impl FnMut(Ty, u32)) {
        match self {
            Self::Arrow(domain, codomain) => {
                visit(*domain, 0);
                visit(*codomain, 0);
            }
            Self::Forall(quantifier) | Self::Exists(quantifier) => {
                if quantifier.bound != Ty::TOP {
                    visit(quantifier.bound, 0);
                }
                visit(quantifier.body, 1);
            }
            Self::Record(_, parts) | Self::Constructor(_, parts) => {
                parts.iter().for_each(|&part| visit(part, 0))
            }
            Self::Alias(_, arguments, expansion) => {
                arguments.iter().chain([expansion]).for_each(|&part| visit(part, 0))
            }
            Self::Bound(_)
            | Self::Variable(_)
            | Self::Top
            | Self::Bot
            | Self::Meta(_)
            | Self::Verbatim(_)
            | Self::Unknown
            | Self::Invalid => {}
        }
    }

    /// The same node around new parts, which come in the order of [`Self::for_each_part`]. `None` for
    /// a form that has no parts.
    #[inline]
    pub fn map(self, mut part: impl FnMut(Ty, u32) -> Ty) -> Option<Self> {
        let mut all = |parts: &[Ty]| -> Rc<[Ty]> { parts.iter().map(|&ty| part(ty, 0)).collect() };
        Some(match self {
            Self::Record(labels, fields) => Self::Record(labels, all(&fields)),
            Self::Constructor(symbol, arguments) => Self::Constructor(symbol, all(&arguments)),
            Self::Alias(symbol, arguments, expansion) => {
                Self::Alias(symbol, all(&arguments), part(expansion, 0))
            }
            Self::Arrow(domain, codomain) => Self::Arrow(part(domain, 0), part(codomain, 0)),
            Self::Forall(it) => Self::Forall(it.map(part)),
            Self::Exists(it) => Self::Exists(it.map(part)),
            Self::Bound(_)
            | Self::Variable(_)
            | Self::Top
            | Self::Bot
            | Self::Meta(_)
            | Self::Verbatim(_)
            | Self::Unknown
            | Self::Invalid => return None,
        })
    }

    /// Each of our parts beside the one that `other` has in its place. `None` unless the two have one
    /// form, with the same labels or constructor. Forms without parts are for the caller to compare.
    pub fn facing<'a>(&'a self, other: &'a Self) -> Option<Facings<'a>> {
        let facing =
            |ours: Ty, theirs: Ty, position: Position<'a>| Facing { ours, theirs, position };
        match (self, other) {
            (&Self::Arrow(s1, t1), &Self::Arrow(s2, t2)) => Some(smallvec![
                facing(s1, s2, Position::Domain),
                facing(t1, t2, Position::Codomain),
            ]),
            (Self::Forall(ours), Self::Forall(theirs))
            | (Self::Exists(ours), Self::Exists(theirs)) => {
                let mut parts = Facings::new();
                if ours.bound != Ty::TOP || theirs.bound != Ty::TOP {
                    parts.push(facing(ours.bound, theirs.bound, Position::Bound));
                }
                parts.push(facing(ours.body, theirs.body, Position::Body(&theirs.name)));
                Some(parts)
            }
            (Self::Record(ls1, ts1), Self::Record(ls2, ts2)) if ts1.len() == ts2.len() => {
                let field = |(label, &ours): (&'a Name, &Ty)| {
                    Some(facing(ours, *ls2.pick(label, ts2)?, Position::Field(label)))
                };
                ls1.names().iter().zip(&**ts1).map(field).collect()
            }
            (Self::Constructor(c1, ts1), Self::Constructor(c2, ts2))
            | (Self::Alias(c1, ts1, _), Self::Alias(c2, ts2, _))
                if c1 == c2 =>
            {
                let arguments = ts1.iter().zip(&**ts2);
                Some(arguments.map(|(&t1, &t2)| facing(t1, t2, Position::Argument)).collect())
            }
            (
                Self::Bound(_)
                | Self::Variable(_)
                | Self::Arrow(..)
                | Self::Forall(_)
                | Self::Exists(_)
                | Self::Record(..)
                | Self::Constructor(..)
                | Self::Alias(..)
                | Self::Top
                | Self::Bot
                | Self::Meta(_)
                | Self::Verbatim(_)
                | Self::Unknown
                | Self::Invalid,
                _,
            ) => None,
        }
    }
}

pub type Facings<'a> = SmallVec<[Facing<'a>; 2]>;
