//! Answers about a term, read from what the checker recorded, as marked-up text.

mod blame;
mod bounds;
pub mod derivation;
mod diagnose;
mod focus;
mod holes;
mod joins;
pub mod judgments;
mod near_miss;
mod quote;
pub mod rules;
mod spine_view;
mod stretch_view;
mod subterms;
mod type_arguments;
pub mod unify;
mod waits;
mod why;

pub use bounds::Bounded;
pub use diagnose::{KEEPS_QUANTIFIER, NO_INSERTION, enumerated, named, short, warning};
pub use focus::{part_with_error, parts_at};
pub use joins::JoinRow;
pub use quote::{Quotation, on_one_line};
pub use subterms::{Subterm, SubtermMode, SubtermRow};
pub use type_arguments::{Place, TypeArgumentRow};
pub use waits::WaitRow;
pub use why::{LambdaRow, Why};

use crate::base::Text;
use crate::infer::{Checker, Outcome, Strategy};
use crate::print::{Printer, Size};
use crate::system_f::{Calculus, Context, Scope, Types, kernel};

/// The first rows of a table, and whether there were more.
pub struct Listing<T> {
    pub rows: Vec<T>,
    pub abridged: bool,
}

impl<T> Listing<T> {
    pub fn first(most: usize, mut rows: impl Iterator<Item = T>) -> Self {
        Self { rows: rows.by_ref().take(most).collect(), abridged: rows.next().is_some() }
    }
}

/// The local variables that a hole or a sub-expression lists.
fn listed_locals(print: Printer<'_>) -> Vec<Text> {
    const MOST: usize = 20;
    print.sized(Size::BRIEF).locals(MOST)
}

/// What every explanation needs to know.
#[derive(Clone, Copy)]
pub struct Explainer<'a> {
    pub types: &'a Types,
    pub context: &'a Context,
    pub strategy: Strategy,
}

impl<'a> Explainer<'a> {
    pub fn printer(self, scope: &'a Scope, size: Size) -> Printer<'a> {
        Printer { types: self.types, context: self.context, scope, size }
    }

    /// A printer for closed terms and types.
    pub fn top_level(self, size: Size) -> Printer<'a> {
        self.printer(&self.context.top_level, size)
    }

    pub fn under(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    pub fn checker(self) -> Checker<'a> {
        Checker::new(self.types, self.strategy, self.context.calculus)
    }

    pub fn has_subtyping(self) -> bool {
        self.context.calculus == Calculus::FSub
    }

    /// Runs a search for advice on `fuel` of its own, and drops the types that it makes.
    fn for_advice<T>(self, fuel: u64, search: impl FnOnce() -> Option<T>) -> Option<T> {
        let meter = &self.types.meter;
        meter.advising(|| self.types.scratch(|| meter.attempt(fuel, search)))??
    }

    /// The kernel's word on a closed query that the checker has accepted.
    pub fn confirm(self, outcome: &Outcome) -> Result<(), kernel::Fault> {
        kernel::confirm(self.types, self.context.calculus, &outcome.elaboration, outcome.ty)
    }
}
