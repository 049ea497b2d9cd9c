//! The state of typing one spine with subtyping, which is also the record of how it was typed.

use std::ops::Range;

use smallvec::SmallVec;

use super::Constraints;
use crate::infer::{Lack, Reason};
use crate::system_f::{Annotation, Argument, Meta, Operand, Scope, Sugar, Term, Ty, Types};

pub struct Stretches {
    pub term: Term,
    /// The head, elaborated once it has been typed.
    pub head: Term,
    /// Where the contextual type comes from.
    pub reason: Reason,
    pub constraints: Constraints,
    /// One for each argument of the elaboration, as far as they have been laid out.
    pub slots: Vec<Slot>,
    pub stretches: SmallVec<[Stretch; 1]>,
    /// How many of the written arguments have been laid out, and how many terms have been typed.
    pub position: usize,
    pub(super) turns: usize,
}

/// As many arguments as one type reveals. Their type arguments are solved together.
pub struct Stretch {
    pub applicand: Ty,
    pub slots: Range<usize>,
    pub metas: Range<usize>,
    /// What is left of the applicand's type, with the meta-variables in it.
    pub result: Ty,
    /// Only the last stretch has a hint. If that has the result's shape, it comes with the positions of
    /// the bounds that it gave.
    pub hint: Option<(Ty, Option<Range<usize>>)>,
    /// The positions of the bounds that solving found.
    pub derived: Range<usize>,
    pub is_unsolvable: bool,
    /// Whether the result is not below the demand, whatever the solution is.
    pub is_doomed: bool,
}

pub struct Slot {
    /// The position of the written argument that it is, or that it comes before.
    pub argument: usize,
    pub part: Part,
    /// The positions of the bounds that it gave.
    pub bounds: Range<usize>,
    /// Whether it does not fit, though its own rules may hold.
    pub is_at_fault: bool,
}

pub enum Part {
    Type(Meta),
    Term(TermSlot),
}

pub struct TermSlot {
    /// `?` if the applicand has the type `Bot`.
    pub domain: Ty,
    /// Its type and elaboration, and how many terms were typed before it.
    pub typed: Option<(Ty, Term)>,
    pub turn: usize,
    /// If it waited: what it lacked, and the slot that let it go on, if any did.
    pub wait: Option<Box<(Lack, Option<usize>)>>,
}

impl Slot {
    pub fn term(&self) -> Option<&TermSlot> {
        if let Part::Term(term) = &self.part { Some(term) } else { None }
    }

    pub(super) fn term_mut(&mut self) -> Option<&mut TermSlot> {
        if let Part::Term(term) = &mut self.part { Some(term) } else { None }
    }

    pub fn meta(&self) -> Option<Meta> {
        if let Part::Type(meta) = self.part { Some(meta) } else { None }
    }
}

impl Stretches {
    #[inline(never)]
    pub(super) fn new(term: &Term, head: &Term, scope: &Scope, reason: Reason) -> Box<Self> {
        let (term, head, constraints) = (term.clone(), head.clone(), Constraints::new(scope));
        let (stretches, position, turns) = Default::default();
        let slots = Vec::with_capacity(term.arguments().len() + 2);
        Box::new(Self { term, head, reason, constraints, slots, stretches, position, turns })
    }

    pub fn written(&self, slot: usize) -> &Argument {
        &self.term.arguments()[self.slots[slot].argument]
    }

    pub fn domain(&self, slot: usize) -> Ty {
        self.slots[slot].term().map_or(Ty::UNKNOWN, |it| it.domain)
    }

    /// Whether every written argument has a slot.
    pub fn is_complete(&self) -> bool {
        self.position == self.term.arguments().len()
    }

    /// Whether the user wrote it as a part of a pair or conditional.
    pub fn is_in_sugar(&self, slot: usize) -> bool {
        self.head.sugared_arguments().is_some_and(|count| self.slots[slot].argument < count)
    }

    /// Why the argument in a slot is in its mode.
    pub fn reason_for(&self, slot: usize) -> Reason {
        let position = self.slots[slot].argument;
        if !self.is_in_sugar(slot) {
            Reason::Argument(self.term.prefix_span(position))
        } else if position == 0 && self.head.sugar() == Some(Sugar::Conditional) {
            Reason::Condition(self.head.span())
        } else {
            self.reason
        }
    }

    /// Sorts what was made for the head, and then for each term argument as it was typed.
    pub(super) fn put_in_written_order<T: Clone>(&self, made: &mut [T]) {
        let terms = self.slots.iter().filter_map(Slot::term);
        if terms.clone().any(|it| it.wait.is_some()) && made.len() > terms.clone().count() {
            let as_typed = made.to_vec();
            for (place, term) in made[1..].iter_mut().zip(terms) {
                *place = as_typed[1 + term.turn].clone();
            }
        }
    }

    pub(super) fn elaboration(&self, types: &Types) -> Term {
        let argument = |slot: &Slot| {
            let written = &self.term.arguments()[slot.argument];
            match (&slot.part, &written.operand) {
                (Part::Term(TermSlot { typed: Some((_, term)), .. }), _) => {
                    written.with(Operand::Term(term.clone()))
                }
                (Part::Term(_), _) | (_, Operand::Type(_)) => written.clone(),
                (Part::Type(meta), operand) => {
                    let solution = self.constraints.solved(types, types.meta(*meta));
                    let inferred = Operand::Type(Annotation::inferred(solution));
                    match operand {
                        Operand::Skipped(_) => written.with(inferred),
                        _ => Argument::inserted(inferred),
                    }
                }
            }
        };
        Term::apply(self.head.clone(), self.slots.iter().map(argument).collect())
    }
}
