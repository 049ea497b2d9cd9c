//! Spine-local type inference: Figures 1 and 4 of the paper.
//!
//! | File | Judgment |
//! |---|---|
//! | `bidirectional` | `Γ ⊢δ t : T ⇝ e` (Figure 1) |
//! | `application` | `Γ; P ⊩? t : W ⇝ (p, σ)` and `Γ ⊩· (p : W, σ) · t' : W' ⇝ (p', σ')` (4b, 4c) |
//! | `prototype` | `X̄ ⊩:= T := P ⇒ (σ, W)` (4d) |
//! | `additions` | `Γ ⊢δ t : T ⇝ e` for the forms that are not the paper's |
//! | `patterns`, `reading` | the side conditions of `Match` |
//! | `relaxed/` | `Inst`, `?Wait` and `?Resume`, which only the strategy `relaxed` has |
//! | `subtyping/` | `Γ ⊢δ t : T ⇝ e` when subtyping is on |
//!
//! To read only the paper's algorithm, skip `recovery`, `report` and whatever mentions these:
//!
//! - [`Ty::INVALID`] is what a failed rule gives for a type it could not find. It agrees with every
//!   type, so one mistake gives one error.
//! - [`Mode::LENIENT`] types the parts of a term that has already failed.
//! - A meta-variable is *excused* if a failed part might have solved it.

mod additions;
mod application;
mod bidirectional;
mod error;
mod goal;
mod instance;
mod matching;
mod metas;
mod mode;
mod patterns;
mod prototype;
mod reading;
mod recording;
mod recovery;
mod relaxed;
mod report;
mod rule;
mod spine;
mod strategy;
pub mod subtyping;

pub use error::{Evidence, Expectation, Mismatch, Problem, Shape, TypeError};
pub use instance::Instance;
pub use matching::Clash;
pub use metas::{Metas, Provenance, Solution};
pub use mode::{Mode, Reason};
pub use patterns::{ArmFault, Oddity, Patterns};
pub use prototype::{Decorated, Ending, Layer, Match, Prototype};
pub use reading::Why;
pub use recording::Recording;
pub use rule::Rule;
pub use spine::{Flaw, Lack, Resumption, Spine, Turn};
pub use strategy::{Strategy, UnknownStrategy};

use self::goal::{Asker, Goal};
use crate::syntax::Span;
use crate::system_f::{Calculus, Query, Scope, Term, Ty, Types};

/// What inference found. The type and elaboration mean something only if it is accepted.
pub struct Outcome {
    pub ty: Ty,
    pub elaboration: Term,
    pub errors: Vec<TypeError>,
    pub oddities: Vec<(Span, Oddity)>,
    /// False also when the only trouble is a name that did not resolve.
    pub accepted: bool,
    /// If one was asked for, and the meter let the run finish.
    pub recording: Option<Recording>,
}

pub struct Checker<'a> {
    types: &'a Types,
    strategy: Strategy,
    calculus: Calculus,
    errors: Vec<TypeError>,
    oddities: Vec<(Span, Oddity)>,
    /// How many rules have failed so far.
    faults: usize,
    /// The finished judgments whose conclusion is still being derived.
    recordings: Option<Vec<Recording>>,
}

impl<'a> Checker<'a> {
    pub fn new(types: &'a Types, strategy: Strategy, calculus: Calculus) -> Self {
        Self {
            types,
            strategy,
            calculus,
            errors: Vec::new(),
            oddities: Vec::new(),
            faults: 0,
            recordings: None,
        }
    }

    /// Keeps the derivation, for `explain` to read.
    pub fn recording(self) -> Self {
        Self { recordings: Some(Vec::new()), ..self }
    }

    pub fn query(self, query: &Query) -> Outcome {
        let goal = query.against.map_or(Goal::synthesize(Reason::Query), Goal::written);
        let written = query.against.map(|it| it.ty).filter(|&it| self.types.is_exact(it));
        let outcome = self.run(&query.term, &Scope::default(), goal);
        Outcome { ty: written.unwrap_or(outcome.ty), ..outcome }
    }

    /// Infers a sub-term on its own, in the scope and mode it has in its term.
    pub fn subterm(self, term: &Term, scope: &Scope, mode: Mode) -> Outcome {
        self.run(term, scope, Goal::new(mode, Asker::Plain(Reason::Query)))
    }

    fn run(mut self, term: &Term, scope: &Scope, goal: Goal<'_>) -> Outcome {
        let (ty, elaboration) = self.infer(term, scope, goal);
        let has_finished = self.types.meter.stopped().is_none();
        let accepted = self.faults == 0 && has_finished;
        let recording =
            if has_finished { self.recordings.and_then(|mut it| it.pop()) } else { None };
        Outcome {
            ty,
            elaboration,
            errors: self.errors,
            oddities: self.oddities,
            accepted,
            recording,
        }
    }
}
