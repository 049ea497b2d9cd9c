//! How tightly each form of type binds, and so where it needs parentheses.

use crate::system_f::{Builtins, TyKind};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Arrow,
    Sum,
    Product,
    Application,
    Atom,
}

/// Where a type stands.
#[derive(Clone, Copy)]
pub struct Slot {
    /// The loosest form that needs no parentheses here.
    pub precedence: Precedence,
    /// Whether nothing follows that a quantifier would swallow.
    pub last: bool,
}

impl Slot {
    pub const WHOLE: Self = Self { precedence: Precedence::Arrow, last: true };
    pub const DOMAIN: Self = Self { precedence: Precedence::Sum, last: false };
    pub const ARGUMENT: Self = Self { precedence: Precedence::Atom, last: false };
}

pub fn precedence(kind: &TyKind) -> Precedence {
    match kind {
        TyKind::Arrow(..) => Precedence::Arrow,
        TyKind::Constructor(symbol, arguments) | TyKind::Alias(symbol, arguments, _) => {
            match (&**symbol.name(), arguments.len()) {
                (_, 0) => Precedence::Atom,
                (Builtins::SUM, 2) => Precedence::Sum,
                (Builtins::PRODUCT, 2) => Precedence::Product,
                _ => Precedence::Application,
            }
        }
        TyKind::Bound(_)
        | TyKind::Variable(_)
        | TyKind::Forall(..)
        | TyKind::Exists(..)
        | TyKind::Record(..)
        | TyKind::Top
        | TyKind::Bot
        | TyKind::Meta(_)
        | TyKind::Verbatim(_)
        | TyKind::Unknown
        | TyKind::Invalid => Precedence::Atom,
    }
}
