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
    /// Whether its rule is subsumption, so that its premise has the same term.
    pub is_subsumed: bool,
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
        let premises = self.finished.split_off(before);
        let (term, bound) = (term.clone(), bound.to_vec());
        let typing = Typing { term, arguments, ty, bound, premises, is_subsumed: false };
        self.finished.push(Shared::new(typing));
    }

    /// Gives the term of the judgment at `position` a larger type.
    pub fn subsume(&mut self, position: usize, ty: Ty) {
        let premise = self.finished[position].clone();
        self.finished[position] = Shared::new(Typing {
            term: premise.term.clone(),
            arguments: premise.arguments,
            ty,
            bound: premise.bound.clone(),
            premises: vec![premise],
            is_subsumed: true,
        });
    }
}
