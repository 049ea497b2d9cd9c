//! The kernel's own derivation of an explicit term, kept when someone wants to see it.

use super::{Term, Ty};
use crate::base::Shared;

/// `Γ ⊢ e : T`, with the judgments that the kernel derived it from.
pub struct Typing {
    /// `e` is this term, up to the given number of its arguments if it is an application.
    pub term: Term,
    pub arguments: usize,
    pub ty: Ty,
    /// The types of the variables that `Γ` has here, and not in the conclusion.
    pub bound: Vec<Ty>,
    pub premises: Vec<Shared<Typing>>,
}

/// The judgments whose conclusion the kernel is still deriving.
#[derive(Default)]
pub struct Transcript {
    pub finished: Vec<Shared<Typing>>,
    /// How many local variables that conclusion has.
    pub locals: usize,
}

impl Transcript {
    /// Makes a judgment whose premises are those after the first `before`.
    pub fn conclude(
        &mut self,
        before: usize,
        (term, arguments): (&Term, usize),
        ty: Ty,
        bound: &[Ty],
    ) {
        let (term, bound, premises) =
            (term.clone(), bound.to_vec(), self.finished.split_off(before));
        self.finished.push(Shared::new(Typing { term, arguments, ty, bound, premises }));
    }
}
