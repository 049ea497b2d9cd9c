//! What a declared name stands for. A term holds such globals, and a definition holds a term.

use std::rc::Rc;

use super::{Arithmetic, Labels, Pattern, Symbol, Term, Ty};
use crate::base::Shared;

/// Terms hold the entry itself, so a later declaration of its name cannot change them.
pub type Global = Shared<GlobalEntry>;

pub struct GlobalEntry {
    pub symbol: Symbol,
    pub ty: Ty,
    pub meaning: Meaning,
}

#[derive(Clone)]
pub enum Meaning {
    Assumed,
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

    /// How many arguments, of both sorts, it needs to compute.
    pub fn arity(&self) -> usize {
        self.value_position() + 1 + self.recursive_fields.len()
    }
}

/// What lies inside a type that matching treats as opaque.
#[derive(Clone)]
pub enum Representation {
    Data(Rc<Constructors>),
    /// The type that a package hid, for an abstract type that came from opening it. Typing never
    /// sees this, but a value may hold parts that have it.
    Witness(Ty),
}

pub struct Constructors {
    pub names: Labels,
    pub globals: Vec<Global>,
}

impl Constructors {
    /// The position of the constructor that `pattern` names, if it is one of these.
    pub fn position(&self, pattern: &Pattern) -> Option<usize> {
        match pattern {
            Pattern::Named(name) => self.names.position(name),
            Pattern::Constructor(global) => self.names.position(global.symbol.name()),
            Pattern::Zero => matches!(self.globals.first()?.meaning, Meaning::Zero).then_some(0),
            Pattern::Rest => None,
        }
    }
}
