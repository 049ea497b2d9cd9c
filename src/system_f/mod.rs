//! System F itself: types, terms, the names in scope, the kernel, evaluation and printing.

mod arithmetic;
mod compare;
mod context;
mod eval;
mod interior;
pub mod kernel;
mod labels;
mod meter;
mod name;
mod print;
mod reduce;
mod resolve;
mod substitution;
mod sugar;
mod term;
mod transfer;
mod types;

pub use arithmetic::{Arithmetic, Computed};
pub use compare::difference;
pub use context::{
    Binding, Context, Declared, Fold, Global, GlobalEntry, Meaning, Scope, TypeEntry,
};
pub use eval::normalize;
pub use labels::Labels;
#[cfg(test)]
pub use meter::trap;
pub use name::{Name, Sort, Symbol};
pub use print::{Highlight, Printer, Size};
pub use reduce::{Contraction, reduce};
pub use resolve::{Mention, Referent, Resolution, Resolver};
pub use substitution::Telescope;
pub use sugar::Sugar;
pub use term::{
    Annotation, Argument, Arm, Binder, Depth, Operand, Pattern, Query, Term, TermKind, Unpacked,
};
pub use transfer::Transfer;
pub use types::{Level, Meta, Ty, TyKind, Types};
