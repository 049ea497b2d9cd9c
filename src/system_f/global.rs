//! What a declared name stands for. A term holds such globals, and a definition holds a term.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use super::{Arithmetic, Labels, Symbol, Term, Ty, UpperBound, Variance};
use crate::base::Shared;

/// Terms hold the entry itself, so a later declaration of its name cannot change them.
pub type Global = Shared<GlobalEntry>;

pub struct GlobalEntry {
    pub symbol: Symbol,
    pub ty: Ty,
    pub meaning: Meaning,
    /// What its definition rests on, cached by [`Recursion::of`].
    pub(super) recursion: Cell<Option<Recursion>>,
}

/// What a term rests on. Each includes the one before.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Recursion {
    #[default]
    None,
    /// A `rec`.
    Named,
    /// The prelude's `fix`, which can make any function recursive.
    Fix,
}

impl Global {
    pub fn declared(symbol: Symbol, ty: Ty, meaning: Meaning) -> Self {
        Self::new(GlobalEntry { symbol, ty, meaning, recursion: Cell::new(None) })
    }
}

#[derive(Clone)]
pub enum Meaning {
    Assumed,
    /// A definition that failed, taken at its type. No context holds it, and its name is as written.
    Trusted,
    /// With its elaboration.
    Defined(Term),
    /// A definition of the prelude, with a quicker way to its value on numerals.
    Arithmetic(Term, Arithmetic),
    /// With its position among its type's constructors.
    Constructor(usize),
    /// The constructors of the prelude's `ℕ`, whose values are numerals.
    Zero,
    Successor,
    Fold(Fold),
    /// The prelude's `fix`, which passes `fix f` to `f` without evaluating it first.
    Fix,
}

impl Meaning {
    pub fn definition(&self) -> Option<&Term> {
        if let Self::Defined(body) | Self::Arithmetic(body, _) = self { Some(body) } else { None }
    }

    /// Which of its type's constructors this is.
    pub fn constructor(&self) -> Option<usize> {
        match self {
            Self::Constructor(position) => Some(*position),
            Self::Zero => Some(0),
            Self::Successor => Some(1),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub struct Fold {
    /// How many parameters the data type has.
    pub parameters: usize,
    /// For each field of each constructor, whether it is the data type itself.
    pub recursive_fields: Vec<Vec<bool>>,
}

impl Fold {
    /// The value comes after a type argument for each parameter and one for the result.
    pub fn value_position(&self) -> usize {
        self.parameters + 1
    }

    pub fn is_recursive(&self) -> bool {
        self.recursive_fields.iter().any(|it| it.contains(&true))
    }

    /// How many arguments, of both sorts, it needs to compute.
    pub fn arity(&self) -> usize {
        self.value_position() + 1 + self.recursive_fields.len()
    }
}

/// What lies inside a type that matching treats as opaque.
#[derive(Clone)]
pub enum Representation {
    Data(Rc<Constructors>),
    Abstract(Abstract),
}

/// A type that `type` declared, or that came from opening a package.
#[derive(Clone, Default)]
pub struct Abstract {
    /// With loose indices for the parameters.
    pub bound: UpperBound,
    /// The type that the package hid. Typing never sees this, but a value may hold parts that have it.
    pub witness: Option<Ty>,
}

pub struct Constructors {
    pub names: Labels,
    pub globals: Vec<Global>,
    /// How many fields each has.
    pub arities: Vec<usize>,
    /// The variance of each of the type's parameters, worked out when subtyping first needs it.
    pub(super) variances: OnceCell<Vec<Variance>>,
}

impl Constructors {
    pub fn named(&self, name: &str) -> Option<&Global> {
        self.names.pick(name, &self.globals)
    }

    /// Whether `global` is one of these.
    pub fn has(&self, global: &Global) -> bool {
        let own = global.meaning.constructor().and_then(|it| self.globals.get(it));
        own.is_some_and(|it| it.is(global))
    }

    pub fn are_numerals(&self) -> bool {
        self.globals.first().is_some_and(|it| matches!(it.meaning, Meaning::Zero))
    }
}
