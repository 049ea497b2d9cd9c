//! The steps of Figure 1.

use super::additions;
use super::builder::{Builder, Manner, Rules};
use super::inst::inst_step;
use super::spine::SpineSteps;
use super::step::{Status, Step, typing_step};
use super::stretches::StretchSteps;
use super::subsumption::{self, Comparison};
use crate::base::{Text, code, deeper, text};
use crate::infer::{Recording, Rule};
use crate::print::{Printer, Size};
use crate::system_f::{Sugar, TermKind, Ty, TyKind};

impl Builder<'_> {
    pub(super) fn typing(&mut self, parent: Option<usize>, recording: &Recording) {
        let print = self.explainer.printer(&recording.scope, self.extent.size);
        // Only a query's own contextual type can be ill formed without a rule having said so.
        if parent.is_none()
            && recording.contextual_type().is_some_and(|ty| print.types.facts(ty).has_invalid)
        {
            let story = text!["The contextual type is not well formed."];
            self.add(parent, |it| Step {
                story,
                ..typing_step(print, &it.locals(print), recording, Status::Fails)
            });
            return;
        }
        if let Some((premise, instance)) = &recording.instance {
            let step = |it: &Self| inst_step(print, &it.locals(print), recording, instance);
            if let Some(position) = self.add(parent, step) {
                self.typing(Some(position), premise);
            }
            return;
        }
        if let Some(spine) = &recording.spine {
            // A brief derivation has no matches, so it fails where the specification does.
            let Manner { rules, is_brief, .. } = self.manner;
            let rules = if is_brief { Rules::Specification } else { rules };
            let steps = SpineSteps::new(print, self.locals(print), rules, recording, spine);
            return deeper(|| match is_brief {
                true => steps.brief(self, parent),
                false => steps.maximal(self, parent),
            });
        }
        if let Some(spine) = &recording.stretches {
            let steps = StretchSteps::new(print, recording, spine);
            return deeper(|| steps.app_sub(self, parent));
        }
        let comparisons =
            [Comparison::with_bound(print, recording), Comparison::with_demand(print, recording)];
        let earlier = match comparisons[1] {
            Some(Comparison { holds: false, .. }) => &recording.premises[..],
            _ => &recording.premises[..premises_before_verdict(print, recording)],
        };
        let status = match (recording.holds(), recording.is_at_fault()) {
            (true, _) => Status::Holds,
            (_, true) if earlier.iter().all(Recording::holds) => Status::Fails,
            _ => Status::Unfinished,
        };
        let Some(position) = self.add(parent, |it| {
            let mut step = typing_step(print, &it.locals(print), recording, status);
            additions::add_condition(&mut step, print, recording);
            let glimpse = print.sized(Size::GLIMPSE);
            step.story = match status {
                Status::Fails => failure(glimpse, recording),
                _ if it.explainer.has_subtyping()
                    && let Some(story) = subsumption::story(glimpse, recording) =>
                {
                    story
                }
                _ => story(glimpse, recording),
            };
            comparisons.into_iter().flatten().for_each(|it| it.add_to(&mut step, print));
            step
        }) else {
            return;
        };
        for premise in if status == Status::Fails { earlier } else { &recording.premises } {
            deeper(|| self.typing(Some(position), premise.past_pattern()));
            if !premise.holds() || self.steps[position].elided {
                break;
            }
        }
    }
}

/// How many premises a rule derives before it can fail. A binder fails on sight.
fn premises_before_verdict(print: Printer<'_>, recording: &Recording) -> usize {
    let is_package = |it: &Recording| print.types.as_exists(it.ty).is_some();
    let count = match recording.rule {
        _ if is_ill_formed(print, recording) => 0,
        Rule::Unpack if recording.premises.first().is_some_and(is_package) => 2,
        Rule::TApp | Rule::Ann | Rule::Proj | Rule::Unpack | Rule::Match => 1,
        _ => 0,
    };
    count.min(recording.premises.len())
}

fn is_ill_formed(print: Printer<'_>, recording: &Recording) -> bool {
    recording.term.annotation().is_some_and(|written| print.types.facts(written.ty).has_invalid)
}

fn story(print: Printer<'_>, recording: &Recording) -> Text {
    let (term, ty) = (code(print.term(&recording.term)), |ty: Ty| code(print.ty(ty)));
    let checking = recording.contextual_type().is_some();
    let body_mode = if checking { "is checked" } else { "synthesizes its type" };
    match (recording.term.kind(), recording.elaboration.kind()) {
        (TermKind::Lambda(x, None, _), TermKind::Lambda(_, Some(domain), _)) => {
            text![
                "The contextual type is an arrow, so its domain ",
                ty(domain.ty),
                " is the type of ",
                code(&*x.name),
                "."
            ]
        }
        (TermKind::Lambda(x, Some(domain), _), _) => {
            text![
                "The annotation gives ",
                code(&*x.name),
                " the type ",
                ty(domain.ty),
                ", and the body ",
                body_mode,
                "."
            ]
        }
        (TermKind::TypeLambda(x, ..), _) => {
            text![code(&*x.name), " is declared as a type variable, and the body ", body_mode, "."]
        }
        (TermKind::Apply(..), _) => {
            text![
                "No term argument follows this type argument, so its applicand synthesizes a \
                 `∀` on its own."
            ]
        }
        (TermKind::Let(..), _) if recording.term.sugar() == Some(Sugar::Sequence) => {
            text!["`(t; u)` is typed as `let _ : Unit = t in u`."]
        }
        (TermKind::Let(x, None, ..), _) => text![
            code(&*x.name),
            " gets the type its term synthesizes, and the body ",
            body_mode,
            "."
        ],
        (TermKind::Let(x, ..), _) => text![
            "The term for ",
            code(&*x.name),
            " is checked against the written type, and the body ",
            body_mode,
            "."
        ],
        (TermKind::LetRec(f, ..), _) => text![
            code(&*f.name),
            " has its written type in its own term, which is checked against that. The body ",
            body_mode,
            "."
        ],
        (TermKind::Ascribe(_, written), _) => {
            text!["The ascription checks its term against ", ty(written.ty), "."]
        }
        (
            TermKind::Record(..)
            | TermKind::Project(..)
            | TermKind::Pack(..)
            | TermKind::Unpack(..)
            | TermKind::Match(..),
            _,
        ) => additions::story(print, recording, body_mode),
        (TermKind::Numeral(..), _) => text!["A numeral has type ", ty(recording.ty), "."],
        (
            TermKind::Local(_)
            | TermKind::Global(_)
            | TermKind::Unresolved(..)
            | TermKind::Lambda(..)
            | TermKind::Hole(_),
            _,
        ) => text![
            "The context gives ",
            term,
            " the type ",
            ty(recording.ty),
            if checking { ", as expected." } else { "." }
        ],
    }
}

fn failure(print: Printer<'_>, recording: &Recording) -> Text {
    let (term, ty) = (code(print.term(&recording.term)), |ty: Ty| code(print.ty(ty)));
    let applicand = recording.premises.first().map_or(Ty::INVALID, |premise| premise.ty);
    let is_polymorphic = matches!(print.types.unfold(applicand), TyKind::Forall(..));
    let expected = recording.contextual_type();
    match (recording.term.kind(), expected.map(|it| (it, print.types.unfold(it)))) {
        _ if is_ill_formed(print, recording) => text!["The written type is not well formed."],
        (TermKind::Unresolved(..), _) => text!["The context has no type for ", term, "."],
        (TermKind::LetRec(f, None, ..), _) => {
            text![code(&*f.name), " is recursive, but no type is written for it."]
        }
        (TermKind::Hole(_), _) => text!["A hole has no derivation."],
        _ if let Some(failure) = additions::failure(print, recording) => failure,
        (TermKind::Lambda(x, None, _), Some((_, TyKind::Arrow(..)))) => {
            text![
                "The domain of the contextual type is not fully known, so ",
                code(&*x.name),
                " gets no type."
            ]
        }
        (TermKind::Lambda(x, None, _), None) => {
            text![
                "A bare `λ` needs a contextual type to take the type of ",
                code(&*x.name),
                " from, and has none."
            ]
        }
        (TermKind::Lambda(_, None, _), Some((expected, _))) => {
            text!["The contextual type ", ty(expected), " is not an arrow."]
        }
        (TermKind::TypeLambda(..), Some((expected, _))) => {
            text!["The contextual type ", ty(expected), " is not a `∀`."]
        }
        (TermKind::Apply(..), _) if !is_polymorphic => {
            text!["The applicand's type ", ty(applicand), " is not a `∀`."]
        }
        (_, Some((expected, _)))
            if recording.rule != Rule::TApp || print.types.is_exact(recording.ty) =>
        {
            text![
                term,
                " has type ",
                ty(recording.ty),
                ", but the contextual type is ",
                ty(expected),
                "."
            ]
        }
        _ => text!["The type argument is missing or not well formed."],
    }
}
