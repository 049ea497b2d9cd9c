//! The steps that apply an applicand to one argument: Figure 4c, or Figure 2c.

use super::{MIXED_RUN, SpineSteps};
use crate::base::{Text, code, text};
use crate::explain::derivation::builder::Builder;
use crate::explain::derivation::step::{Status, Step};
use crate::explain::spine_view::Applied;
use crate::infer::{Layer, Mode, Provenance, Rule};
use crate::print::Size;
use crate::system_f::{Meta, Ty};

impl SpineSteps<'_> {
    /// `Γ ⊩· (p : W, σ) · t' : W' ⇝ (p', σ')` or its `⊢·`: a step for each omitted type argument,
    /// and one for the term argument at `position`.
    pub(super) fn application(
        &self,
        builder: &mut Builder<'_>,
        mut parent: usize,
        position: usize,
    ) {
        for at in self.spine.steps_for(position).. {
            let Some(added) = builder.add(Some(parent), |_| self.application_step(position, at))
            else {
                return;
            };
            let Some(done) = self.spine.steps.get(at) else { return };
            if done.typed.is_some() {
                return self.argument(builder, added, at);
            } else if done.flaw.is_some() || done.rule == Rule::QWait {
                return;
            }
            parent = added;
        }
    }

    /// The premises of the step `at`, which types a term argument.
    pub(super) fn argument(&self, builder: &mut Builder<'_>, parent: usize, at: usize) {
        let Some(argument) = self.argument_record(at) else { return };
        if !self.was_excused(at) {
            builder.typing(Some(parent), argument);
        }
        if argument.holds() && self.spine.steps[at].flaw.is_none() {
            self.add_rematch(builder, parent, at);
        }
    }

    pub(super) fn application_step(&self, position: usize, at: usize) -> Step {
        let (view, spine) = (&self.view, self.spine);
        let argument = &spine.term.arguments()[position];
        let end = self.own_end(position + 1);
        let (rule, status) = match spine.steps.get(at) {
            None => (Rule::None, Status::Fails),
            Some(done) if self.holds_before(position + 1, end) => (done.rule, Status::Holds),
            Some(done) if self.step_status(at) == Status::Fails => (done.rule, Status::Fails),
            Some(done) => (done.rule, Status::Unfinished),
        };
        let mut step = Step::new(self.named(rule), status, argument.span());
        step.context(&self.locals).notation(if self.is_algorithm() {
            " ⊩· ("
        } else {
            " ⊢· ("
        });
        step.input("applicand", view.elaboration(spine, at)).notation(" : ");
        step.input(self.type_label(), self.applicand_type(at)).notation(", ");
        step.input("σ", view.substitution(view.contextual(self.before(at)))).notation(") · ");
        step.input(
            "argument",
            argument.term().map(|term| view.print.argument(term)).unwrap_or_default(),
        );
        self.conclude(&mut step, end);
        match (rule != Rule::None).then(|| spine.layer_of(at)) {
            Some(Layer::Quantifier(meta)) => self.quantifier(&mut step, meta),
            Some(Layer::Arrow(domain)) if rule == Rule::QWait => self.wait(&mut step, at, domain),
            Some(Layer::Arrow(domain)) => self.arrow(&mut step, at, domain),
            None => {
                step.story = text![
                    "The applicand's type is neither an arrow nor a `∀`, so it can take no \
                     argument."
                ]
            }
        }
        step.prototype = self.is_algorithm().then(|| self.prototype(position + 1));
        let has_effect = rule == Rule::QForall || status == Status::Holds;
        Step { metas: view.states(self.before(at + usize::from(has_effect))), ..step }
    }

    /// Fills in `?Forall` or `PForall`.
    pub(super) fn quantifier(&self, step: &mut Step, meta: Meta) {
        let (name, solution) = (self.view.meta(meta), self.spine.decorated.metas[meta].solution);
        let contextual = solution.filter(|it| it.provenance == Provenance::Contextual);
        step.solves = contextual.map(|it| self.solved_at(it.step, [meta])).unwrap_or_default();
        let ty = contextual.map(|it| self.view.print.ty(it.ty));
        step.story = match (&ty, self.is_algorithm()) {
            _ if step.status == Status::Fails => {
                text![MIXED_RUN]
            }
            (Some(ty), true) => {
                text!["The contextual type fixes ", code(&name), " as ", code(ty), "."]
            }
            (Some(ty), false) => text![
                "The rule guesses ",
                code(ty),
                " for ",
                code(&name),
                ", which the contextual type will justify."
            ],
            (None, true) => text![
                "No contextual type says what ",
                code(&name),
                " is, so it is left for an argument to solve."
            ],
            (None, false) => text![
                "The rule declines to guess ",
                code(&name),
                ", leaving it for an argument to solve."
            ],
        };
        match ty {
            _ if self.is_algorithm() => {}
            Some(ty) => {
                step.condition(true, text!["guess ", name, " := ", ty]);
                step.condition(true, text!["WF(Γ, ", ty, ")"]);
            }
            None => step.condition(true, text!["no guess for ", name]),
        }
    }

    /// Fills in `?Chk`, `?Syn`, `PChk` or `PSyn`.
    pub(super) fn arrow(&self, step: &mut Step, at: usize, domain: Ty) {
        let (view, types) = (&self.view, self.view.print.types);
        let open: Vec<Meta> = types
            .metas_in(domain)
            .into_iter()
            .filter(|&it| view.solution(it, at).is_none())
            .collect();
        let known = view.as_of(domain, self.before(at), Applied::All);
        if open.is_empty() && self.spine.steps[at].rule == Rule::QSyn {
            let hidden = view.print.ty(view.as_of(domain, self.before(at), Applied::Nothing));
            step.condition(
                true,
                text!["the solutions in ", hidden, " are withheld from the argument"],
            );
        } else {
            step.condition(
                true,
                text!["MV(Γ, ", view.print.ty(known), ") = ", view.set(open.iter().copied())],
            );
        }
        let quoted = |ty: Ty| code(view.print.sized(Size::GLIMPSE).ty(ty));
        let Some(argument) = self.argument_record(at) else { return };
        if self.spine.steps[at].rule == Rule::QChk {
            step.story = text![
                "The domain ",
                quoted(known),
                " is fully known, so the argument is checked against it."
            ];
            return;
        }
        let how = match argument.mode {
            Mode::Check(told) if !types.meaning(told).has_invalid => {
                text!["the argument is told only ", quoted(told)]
            }
            _ if open.is_empty() => text!["this strategy has the argument synthesize"],
            _ => text!["the argument must synthesize"],
        };
        let state = if open.is_empty() { " was inferred, so " } else { " is not fully known, so " };
        let mut outcome = Text::default();
        if self.was_excused(at) {
            outcome = text![", which it cannot"];
        } else if argument.holds() {
            let holds = self.spine.steps[at].flaw.is_none();
            step.solves = self.solved_at(at, open.iter().copied());
            step.condition(holds, text![view.print.ty(known), " := ", view.print.ty(argument.ty)]);
            outcome = match (holds, step.solutions()) {
                (false, _) => text![", but its type ", quoted(argument.ty), " does not match"],
                (true, Some(fixed)) => text!["; its type fixes ", fixed],
                (true, None) => Text::default(),
            };
        }
        step.story = text!["The domain ", quoted(known), state, how, outcome, "."];
    }
}
