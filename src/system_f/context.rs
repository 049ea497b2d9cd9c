//! What names mean: the declarations so far, and the local variables at a place in a term.

use rustc_hash::{FxHashMap, FxHashSet};

use super::name::type_key;
use super::{Level, Name, Symbol, Term, Ty};
use crate::base::{Shared, Stack};

/// Terms hold the entry itself, so a later declaration of its name cannot change them.
pub type Global = Shared<GlobalEntry>;

pub struct GlobalEntry {
    pub symbol: Symbol,
    pub ty: Ty,
    pub meaning: Meaning,
}

pub enum Meaning {
    Assumed,
    /// With its elaboration.
    Defined(Term),
    /// With its position among its type's constructors.
    Constructor(usize),
    /// The constructors of the prelude's `ℕ`, whose values are numerals.
    Zero,
    Successor,
    Fold(Fold),
}

impl Meaning {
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

#[derive(Clone)]
pub struct TypeEntry {
    pub symbol: Symbol,
    pub parameters: Vec<Name>,
    /// What an alias stands for, with loose indices for the parameters.
    pub body: Option<Ty>,
}

/// The names that one declaration adds.
#[derive(Clone, Default)]
pub struct Declared {
    pub ty: Option<TypeEntry>,
    pub terms: Vec<Global>,
}

#[derive(Clone, Default)]
pub struct Context {
    /// Every declaration of each name, oldest first.
    terms: FxHashMap<Name, Vec<Global>>,
    types: FxHashMap<Name, Vec<TypeEntry>>,
    /// Names whose declaration failed, kept so that their uses are not reported as new mistakes.
    failed_terms: FxHashMap<Name, Ty>,
    failed_types: FxHashSet<Name>,
    /// The type of numerals.
    pub naturals: Option<Ty>,
    /// The scope outside every term, which is empty.
    pub top_level: Scope,
}

impl Context {
    pub fn declare(&mut self, declared: &Declared) {
        if let Some(entry) = &declared.ty {
            let key = type_key(entry.symbol.name());
            self.failed_types.remove(key);
            self.types.entry(key.into()).or_default().push(entry.clone());
        }
        for global in &declared.terms {
            let name = global.symbol.name();
            self.failed_terms.remove(name);
            let entries = self.terms.entry(name.clone()).or_insert_with(|| Vec::with_capacity(1));
            entries.push(global.clone());
        }
    }

    pub fn note_failed_term(&mut self, name: &str, ty: Ty) {
        self.failed_terms.insert(name.into(), ty);
    }

    pub fn note_failed_type(&mut self, name: &str) {
        self.failed_types.insert(type_key(name).into());
    }

    pub fn failed_term(&self, name: &str) -> Option<Ty> {
        self.failed_terms.get(name).copied()
    }

    pub fn is_failed_type(&self, name: &str) -> bool {
        self.failed_types.contains(type_key(name))
    }

    /// The declarations of a term's name, latest first.
    pub fn terms_named(&self, name: &str) -> impl Iterator<Item = &Global> + use<'_> {
        self.terms.get(name).map_or(&[][..], Vec::as_slice).iter().rev()
    }

    /// The declarations of a type's name, latest first.
    pub fn types_named(&self, name: &str) -> impl Iterator<Item = &TypeEntry> + use<'_> {
        self.types.get(type_key(name)).map_or(&[][..], Vec::as_slice).iter().rev()
    }

    /// The terms that no later declaration hides, in no particular order.
    pub fn visible_terms(&self) -> impl Iterator<Item = &Global> {
        self.terms.values().filter_map(|entries| entries.last())
    }

    /// The types that no later declaration hides, in no particular order.
    pub fn visible_types(&self) -> impl Iterator<Item = &TypeEntry> {
        self.types.values().filter_map(|entries| entries.last())
    }
}

/// The part of `Γ` that a term adds to the declarations.
#[derive(Clone, Default)]
pub struct Scope {
    pub terms: Stack<Local>,
    pub types: Stack<Name>,
}

pub struct Local {
    pub name: Name,
    pub ty: Ty,
    /// How many type variables were bound before it.
    pub after_types: usize,
}

impl Scope {
    /// `Γ, x:T`.
    pub fn with_term(&self, name: &Name, ty: Ty) -> Self {
        let local = Local { name: name.clone(), ty, after_types: self.types.len() };
        Self { terms: self.terms.with(local), types: self.types.clone() }
    }

    /// `Γ, X`.
    pub fn with_type(&self, name: &Name) -> Self {
        Self { terms: self.terms.clone(), types: self.types.with(name.clone()) }
    }

    /// The level that the next `Λ` binds.
    pub fn next_type(&self) -> Level {
        Level(self.types.len())
    }
}
