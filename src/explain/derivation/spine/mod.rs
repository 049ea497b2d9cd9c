//! The steps inside a maximal application: Figures 4b and 4c, or Figure 2.
//!
//! The two sets of rules have the same shape. The specification's guesses are the algorithm's
//! decorations, so one recording gives both; the specification just has no matches to show.

mod application;
mod brief;
mod maximal;
mod waiting;

use super::builder::{Builder, Rules};
use super::step::{Solved, Status, Step};
use crate::base::{Text, code, deeper, text};
use crate::explain::spine_view::{Applied, LISTED, Moment, SpineView};
use crate::infer::{Flaw, Layer, Prototype, Recording, Rule, Spine};
use crate::print::{Printer, Size};
use crate::system_f::{Meta, Operand};

const MIXED_RUN: &str =
    "This strategy refuses a run of type arguments that is only partly written.";

pub struct SpineSteps<'a> {
    view: SpineView<'a>,
    rules: Rules,
    recording: &'a Recording,
    spine: &'a Spine,
    locals: Vec<Text>,
    /// For each written argument, and for the end, how many term arguments come before it.
    terms_before: Vec<usize>,
    head_holds: bool,
    /// The first of the spine's steps that is not derivable, or else how many there are.
    sound_steps: usize,
}

impl<'a> SpineSteps<'a> {
    pub fn new(
        print: Printer<'a>,
        locals: Vec<Text>,
        rules: Rules,
        recording: &'a Recording,
        spine: &'a Spine,
    ) -> Self {
        let mut terms_before = vec![0];
        for (position, argument) in spine.term.arguments().iter().enumerate() {
            terms_before.push(terms_before[position] + usize::from(argument.term().is_some()));
        }
        let view = SpineView::new(print, &spine.decorated);
        let mut steps = Self {
            view,
            rules,
            recording,
            spine,
            locals,
            terms_before,
            head_holds: false,
            sound_steps: 0,
        };
        steps.head_holds =
            recording.premises.first().is_some_and(Recording::holds) && steps.match_holds(0);
        steps.sound_steps = (0..spine.steps.len())
            .take_while(|&step| steps.step_status(step) == Status::Holds)
            .count();
        steps
    }

    fn is_algorithm(&self) -> bool {
        self.rules == Rules::Algorithm
    }

    fn before(&self, step: usize) -> Moment {
        Moment::before(self.spine, step)
    }

    fn named(&self, rule: Rule) -> Rule {
        if self.is_algorithm() { rule } else { rule.in_specification() }
    }

    fn match_holds(&self, position: usize) -> bool {
        !self.is_algorithm()
            || self.spine.decorated.matches.get(position).is_some_and(|it| it.holds())
    }

    /// The match that the given step set off by solving a stuck type.
    fn rematch(&self, step: usize) -> Option<usize> {
        let before = self.spine.matches_before(step);
        (self.spine.steps[step].matches > before && self.is_algorithm()).then_some(before)
    }

    fn argument_record(&self, step: usize) -> Option<&'a Recording> {
        self.spine.steps[step].typed.as_ref()?;
        self.recording.premises.get(1 + self.terms_before[self.spine.argument_of(step)])
    }

    /// Whether the argument was let off only because a match had failed, which Figure 2 cannot see.
    fn was_excused(&self, step: usize) -> bool {
        let types = self.view.print.types;
        self.argument_record(step).is_some_and(|it| it.holds() && !types.is_exact(it.ty))
    }

    fn step_status(&self, step: usize) -> Status {
        if self.argument_record(step).is_some_and(|argument| !argument.holds()) {
            Status::Unfinished
        } else if self.spine.steps[step].flaw.is_some() || self.was_excused(step) {
            Status::Fails
        } else if self.rematch(step).is_some_and(|position| !self.match_holds(position)) {
            Status::Unfinished
        } else {
            Status::Holds
        }
    }

    /// Whether the head with its first `count` arguments is derivable, with all that they let resume.
    fn prefix_holds(&self, count: usize) -> bool {
        self.holds_before(count, self.spine.steps_for(count))
    }

    /// Whether the head with its first `count` arguments is derivable, as far as the given step.
    fn holds_before(&self, count: usize, step: usize) -> bool {
        self.head_holds && count <= self.spine.position && step <= self.sound_steps
    }

    fn applicand_type(&self, step: usize) -> Text {
        self.view.applicand_type(self.spine, step, Applied::NotContextual, self.is_algorithm())
    }

    /// `: W ⇝ (p, σ)`, as they stand before the given step.
    fn conclude(&self, step: &mut Step, at: usize) {
        step.notation(" : ").output(self.type_label(), || self.applicand_type(at));
        step.notation(" ⇝ (").output("elaboration", || self.view.elaboration(self.spine, at));
        step.notation(", ")
            .output("σ", || self.view.substitution(self.view.contextual(self.before(at))))
            .notation(")");
    }

    fn type_label(&self) -> &'static str {
        if self.is_algorithm() { "decorated type" } else { "type" }
    }

    /// The prototype that the head with its first `count` arguments is typed with.
    fn prototype(&self, count: usize) -> Text {
        let arrows = self.terms_before[self.terms_before.len() - 1] - self.terms_before[count];
        self.view.prototype(Prototype { arrows, result: self.recording.contextual_type() })
    }

    /// `Γ; P ⊩? t : W ⇝ (p, σ)` or `Γ ⊢P t : T ⇝ (p, σ)`, for the head with `count` arguments.
    fn prefix(&self, builder: &mut Builder<'_>, parent: usize, count: usize) {
        let Some(position) = builder.add(Some(parent), |_| self.prefix_step(count)) else { return };
        let Some(last) = count.checked_sub(1) else {
            let Some(head) = self.recording.premises.first() else { return };
            builder.typing(Some(position), head);
            if head.holds() && self.is_algorithm() {
                builder.matching(Some(position), &self.view, 0, head.term.span());
            }
            return;
        };
        deeper(|| self.resumed(builder, position, last, self.shown_end(last)));
        if !self.prefix_holds(last) {
            return;
        }
        let first = self.spine.steps_for(last);
        if self.spine.term.arguments()[last].term().is_some() {
            self.application(builder, position, last);
        } else if first < self.spine.steps.len() && self.spine.steps[first].flaw.is_none() {
            self.add_rematch(builder, position, first);
        }
    }

    fn prefix_step(&self, count: usize) -> Step {
        let (spine, at) = (self.spine, self.own_end(count));
        let argument = count.checked_sub(1).map(|last| &spine.term.arguments()[last]);
        let status = if self.holds_before(count, at) { Status::Holds } else { Status::Unfinished };
        let mut step = Step::new(Rule::QApp, status, spine.prefix_span(count));
        match argument {
            None => {
                step.rule = Rule::QHead;
                step.condition(
                    true,
                    text![
                        "¬App(",
                        self.view.print.sized(Size::GLIMPSE).prefix(&spine.term, 0),
                        ")"
                    ],
                );
                let then =
                    self.is_algorithm().then_some(", which is then matched with the prototype");
                step.story = text!["The head synthesizes its type", then, "."];
            }
            Some(argument) if argument.term().is_some() => {
                let how = self.is_algorithm().then_some(", with one more `? →` in its prototype");
                step.story = text![
                    "The applicand is typed first",
                    how,
                    ", and then applied to the argument."
                ];
            }
            Some(_) => self.type_argument(&mut step, count - 1),
        }
        step.rule = self.named(step.rule);
        self.prefix_judgment(&mut step, count, at);
        step
    }

    /// Writes the judgment for the head with `count` arguments, as it stands before the step `at`.
    fn prefix_judgment(&self, step: &mut Step, count: usize, at: usize) {
        step.context(&self.locals);
        if self.is_algorithm() {
            step.notation("; ").input("prototype", self.prototype(count)).notation(" ⊩? ");
            step.prototype = Some(self.prototype(count));
        } else {
            step.notation(" ⊢P ");
        }
        self.conclude(step.input("term", self.view.print.prefix(&self.spine.term, count)), at);
    }

    /// Fills in `?TApp` or `?Skip` for the written argument at `position`.
    fn type_argument(&self, step: &mut Step, position: usize) {
        let at = self.spine.steps_for(position);
        let is_skip = matches!(self.spine.term.arguments()[position].operand, Operand::Skipped(_));
        step.rule = if is_skip { Rule::QSkip } else { Rule::QTApp };
        step.story =
            text!["The applicand is typed first, and must have a `∀` for the type argument."];
        if !self.prefix_holds(position) {
            return;
        }
        let (Some(done), Some(&Layer::Quantifier(meta))) = (
            self.spine.steps.get(at),
            self.spine.decorated.layers.get(self.spine.layers_before(at)),
        ) else {
            step.status = Status::Fails;
            step.story = text!["The applicand's type reveals no `∀` for the type argument."];
            return;
        };
        if is_skip {
            self.quantifier(step, meta);
        } else {
            let decoration =
                self.spine.decorated.metas[meta].decoration.filter(|_| self.is_algorithm());
            if let Some(decoration) = decoration {
                step.condition(
                    done.flaw != Some(Flaw::AgainstContext),
                    text![
                        "the decoration ",
                        self.view.print.ty(decoration),
                        " is the type argument"
                    ],
                );
            }
            step.solves = self.solved_at(at, [meta]);
            step.story =
                text!["The written type argument instantiates ", code(self.view.meta(meta)), "."];
        }
        if let Some(flaw) = done.flaw {
            step.status = Status::Fails;
            step.story = text![match flaw {
                Flaw::AgainstContext if self.is_algorithm() =>
                    "The type argument differs from the decoration.",
                Flaw::AgainstContext =>
                    "The rule applies, but leads nowhere: with this type argument no guess can \
                     make the result the contextual type, as `AppChk` needs.",
                Flaw::MixedRun => MIXED_RUN,
                _ => "The written type is not well formed.",
            }];
        }
        step.metas = self.view.states(self.before(at + 1));
    }

    fn solved_at(&self, step: usize, metas: impl IntoIterator<Item = Meta>) -> Vec<Solved> {
        let solved = |meta: Meta| {
            let solution =
                self.spine.decorated.metas[meta].solution.filter(|it| it.step == step)?;
            Some(Solved {
                meta: self.view.meta(meta),
                ty: self.view.print.ty(solution.ty),
                provenance: solution.provenance,
            })
        };
        metas.into_iter().filter_map(solved).take(LISTED).collect()
    }

    fn add_rematch(&self, builder: &mut Builder<'_>, parent: usize, step: usize) {
        if let Some(position) = self.rematch(step) {
            let span = self.spine.term.arguments()[self.spine.argument_of(step)].span();
            builder.matching(Some(parent), &self.view, position, span);
        }
    }
}
