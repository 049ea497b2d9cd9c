//! Names as written, and the identity of what they declare.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

pub type Name = Rc<str>;

/// Terms and types have their names apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sort {
    Term,
    Type,
}

impl Sort {
    /// The spelling under which a name of this sort is looked up.
    pub fn key(self, name: &str) -> &str {
        if self == Self::Type { type_key(name) } else { name }
    }
}

/// The spelling under which a type's name is looked up.
pub fn type_key(name: &str) -> &str {
    match name {
        "Nat" => "ℕ",
        "Bool" => "𝔹",
        "⊤" => "Top",
        "⊥" => "Bot",
        "*" | "∗" | "⨯" | "✕" => "×",
        _ => name,
    }
}

/// One declaration of a name. Declaring the name again makes a different symbol.
#[derive(Clone, Debug)]
pub struct Symbol(Rc<Name>);

impl Symbol {
    pub fn new(name: &str) -> Self {
        Self(Rc::new(name.into()))
    }

    pub fn name(&self) -> &Name {
        &self.0
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Symbol {}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Rc::as_ptr(&self.0).hash(state);
    }
}
