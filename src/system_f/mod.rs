//! System F itself: types, terms, the names in scope, and the kernel. `subtyping` makes it F<:.

mod arithmetic;
mod builtins;
mod context;
mod coverage;
mod global;
pub mod kernel;
mod labels;
mod meter;
mod name;
mod pattern;
mod proof;
mod record_aliases;
mod recursion;
mod representation;
mod substitution;
mod subtyping;
mod sugar;
mod sugared;
mod term;
mod transfer;
mod ty;
mod types;

pub use arithmetic::{Arithmetic, Computed};
pub use builtins::{Builtin, Builtins};
pub use context::{Binding, Context, Declared, Local, Scope, TypeEntry};
pub use coverage::Coverage;
pub use global::{Constructors, Fold, Global, Meaning, Recursion};
pub use labels::Labels;
#[cfg(all(feature = "internals", debug_assertions))]
pub use meter::trap;
pub use name::{Name, Sort, Symbol, type_key};
pub use pattern::{Arm, Leaf, Pattern, PatternKind, Reading};
pub use proof::Typing;
pub use substitution::Telescope;
pub use subtyping::{Bounds, Calculus, Premise, Subrule, Way};
pub use sugar::Sugar;
pub use term::{Annotation, Argument, Binder, Depth, Operand, Query, Term, TermKind, Unpacked};
pub use transfer::Transfer;
pub use ty::{
    Facing, Level, Meta, Position, Quantifier, Ty, TyKind, TypeVariable, UpperBound, Variance,
};
pub use types::Types;
