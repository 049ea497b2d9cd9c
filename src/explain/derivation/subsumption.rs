//! What the steps of the forms other than applications say, where subtyping makes a difference.

use super::step::{Status, Step};
use crate::base::{Text, code, text};
use crate::infer::subtyping::misfit;
use crate::infer::{Recording, Rule};
use crate::print::{Printer, Size};
use crate::system_f::{TermKind, Ty};

/// `S <: T`, and whether it holds.
#[derive(Clone, Copy)]
pub struct Comparison {
    lower: Ty,
    upper: Ty,
    pub holds: bool,
}

impl Comparison {
    /// `None` if there is nothing to compare, or nothing known.
    pub fn new(print: Printer<'_>, lower: Ty, upper: Ty) -> Option<Self> {
        let types = print.types;
        let is_shown = !types.equal(lower, upper)
            && [lower, upper].iter().all(|&it| !types.meaning(it).has_invalid);
        is_shown.then(|| Self {
            lower,
            upper,
            holds: misfit(&print.scope.bounds(types), lower, upper).is_none(),
        })
    }

    /// That of a term's own type with its demand.
    pub fn with_demand(print: Printer<'_>, recording: &Recording) -> Option<Self> {
        // What is only partly known is compared again when all of it is.
        Self::new(print, recording.ty, recording.demand?)
            .filter(|it| !it.holds || print.types.is_exact(it.upper))
    }

    /// That of a final type argument, or of a hidden type, with its bound.
    pub fn with_bound(print: Printer<'_>, recording: &Recording) -> Option<Self> {
        let types = print.types;
        let (written, quantifier) = match recording.term.kind() {
            TermKind::Pack(witness, ..) => (*witness, types.as_exists(recording.ty)?),
            _ if recording.rule == Rule::TApp => (
                recording.term.type_arguments().next()?,
                types.as_forall(taken_apart(print, recording))?,
            ),
            _ => return None,
        };
        Self::new(print, written.ty, quantifier.bound).filter(|it| it.upper != Ty::TOP)
    }

    /// Adds it to a step that got as far as making it. If it fails, that is the step's story.
    pub fn add_to(self, step: &mut Step, print: Printer<'_>) {
        if step.status == Status::Unfinished || self.holds && step.status == Status::Fails {
            return;
        }
        step.condition(self.holds, text![print.ty(self.lower), " <: ", print.ty(self.upper)]);
        let [lower, upper] =
            [self.lower, self.upper].map(|it| code(print.sized(Size::GLIMPSE).ty(it)));
        match self.holds {
            true => step.story.append(text![" ", lower, " is below ", upper, "."]),
            false => step.story = text![lower, " would have to be below ", upper, ", and is not."],
        }
    }
}

/// The type of the first premise, with a variable at its front replaced by its bound.
pub fn taken_apart(print: Printer<'_>, recording: &Recording) -> Ty {
    let first = recording.premises.first().map_or(Ty::INVALID, |premise| premise.ty);
    print.scope.bounds(print.types).exposed(first)
}

/// The sentence for a rule that holds, if it is not the one without subtyping.
pub fn story(print: Printer<'_>, recording: &Recording) -> Option<Text> {
    let ty = |ty: Ty| code(print.ty(ty));
    Some(match recording.term.kind() {
        TermKind::TypeLambda(x, Some(bound), _) => {
            text![code(&*x.name), " is declared as a type variable below ", ty(bound.ty), "."]
        }
        TermKind::Match(..) if recording.term.sugar().is_none() => text![
            "What is matched synthesizes its type, which gives those of the fields. The type of the whole is the join of those of the arms."
        ],
        TermKind::Record(..) if recording.contextual_type().is_some() => {
            text![
                "Each field gets its own part of the hint, if that has one, and gives its own type."
            ]
        }
        TermKind::Local(_) | TermKind::Global(_) => {
            text![
                "The context gives ",
                code(print.term(&recording.term)),
                " the type ",
                ty(recording.ty),
                "."
            ]
        }
        _ => return None,
    })
}
