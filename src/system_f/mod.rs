//! System F itself: types, terms, the names in scope, and the kernel.

mod arithmetic;
mod context;
mod interior;
pub mod kernel;
mod labels;
mod meter;
mod name;
mod substitution;
mod sugar;
mod term;
mod transfer;
mod types;

pub use arithmetic::{Arithmetic, Computed};
pub use context::{
    Binding, Context, Declared, Fold, Global, GlobalEntry, Local, Meaning, Scope, TypeEntry,
};
pub use labels::Labels;
#[cfg(test)]
pub use meter::trap;
pub use name::{Name, Sort, Symbol, type_key};
pub use substitution::Telescope;
pub use sugar::Sugar;
pub use term::{
    Annotation, Argument, Arm, Binder, Depth, Operand, Pattern, Query, Term, TermKind, Unpacked,
};
pub use transfer::Transfer;
pub use types::{Level, Meta, Ty, TyKind, Types};
