//! The steps of an argument that waits: `?Wait` where it stands, and `?Resume` when its turn comes.

use super::SpineSteps;
use crate::base::{code, deeper, text};
use crate::explain::derivation::builder::Builder;
use crate::explain::derivation::step::{Status, Step};
use crate::explain::spine_view::Applied;
use crate::explain::waits::why_waiting;
use crate::infer::{Lack, Layer, Resumption, Rule, Turn};
use crate::print::Size;
use crate::system_f::Ty;

impl SpineSteps<'_> {
    pub(super) fn is_resumption(&self, at: usize) -> bool {
        self.spine.steps.get(at).is_some_and(|it| matches!(it.turn, Turn::Resumes(_)))
    }

    /// How many steps the first `count` arguments took, without those that the last let resume.
    pub(super) fn own_end(&self, count: usize) -> usize {
        let end = self.spine.steps_for(count);
        end - (0..end).rev().take_while(|&at| self.is_resumption(at)).count()
    }

    /// How many steps they took with those resumptions, as far as the first step that fails.
    pub(super) fn shown_end(&self, count: usize) -> usize {
        let reached = if self.head_holds { self.sound_steps + 1 } else { 0 };
        reached.clamp(self.own_end(count), self.spine.steps_for(count))
    }

    /// Derives the head with `count` arguments, as it stands before the spine's step `end`.
    pub(super) fn resumed(
        &self,
        builder: &mut Builder<'_>,
        parent: usize,
        count: usize,
        end: usize,
    ) {
        // In a spine that stopped early, the last step may belong to a shorter prefix.
        let is_own =
            |&at: &usize| self.is_resumption(at) && self.spine.steps[at].reached + 1 == count;
        let Some(at) = end.checked_sub(1).filter(is_own) else {
            return self.prefix(builder, parent, count);
        };
        let Some(added) = builder.add(Some(parent), |_| self.resume_step(at)) else { return };
        deeper(|| self.resumed(builder, added, count, at));
        self.argument(builder, added, at);
    }

    pub(super) fn resume_step(&self, at: usize) -> Step {
        let (spine, status) = (self.spine, self.step_status(at));
        let argument = &spine.term.arguments()[spine.argument_of(at)];
        let mut step = Step::new(self.named(Rule::QResume), status, argument.span());
        self.prefix_judgment(&mut step, spine.steps[at].reached + 1, at + 1);
        let glimpse = argument.term().map(|it| self.view.print.sized(Size::GLIMPSE).term(it));
        step.condition(true, text![glimpse, " taken now"]);
        if let Layer::Arrow(domain) = spine.layer_of(at) {
            self.arrow(&mut step, at, domain);
        }
        let term = glimpse.map(code);
        step.story = match spine.steps[at].turn {
            Turn::Resumes(Resumption { awaited: None, .. }) => {
                text!["All that are left wait, so ", term, " is taken anyway. ", step.story]
            }
            _ => text!["Now ", term, " need wait no longer. ", step.story],
        };
        let metas = self.view.states(self.before(at + usize::from(status == Status::Holds)));
        Step { metas, follows_applicand: true, ..step }
    }

    /// Fills in `?Wait` or `PWait`.
    pub(super) fn wait(&self, step: &mut Step, at: usize, domain: Ty) {
        let Turn::Waits(lack, _) = &self.spine.steps[at].turn else { return };
        let known = self.view.as_of(domain, self.before(at), Applied::All);
        let lacked = match lack {
            Lack::Domain(x) => text!["no type for ", &**x],
            Lack::TypeArgument(variable) => text!["no type argument ", &**variable],
        };
        step.condition(true, text![lacked, " in ", self.view.print.ty(known)]);
        let domain = self.view.print.sized(Size::GLIMPSE).ty(known);
        step.story = text!["The argument waits, since ", why_waiting(Some(domain), lack), "."];
    }
}
