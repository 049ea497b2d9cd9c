//! A spine as it is drawn on a board: from its head, one step for each argument and for each run
//! of omitted type arguments. Each concludes what type the application has so far.

use std::ops::Range;

use super::SpineSteps;
use crate::base::{Text, code, deeper, text};
use crate::explain::derivation::builder::{Builder, Rules};
use crate::explain::derivation::step::{Status, Step};
use crate::explain::spine_view::LISTED;
use crate::infer::{Layer, Rule};
use crate::system_f::Meta;

impl SpineSteps<'_> {
    pub fn brief(&self, builder: &mut Builder<'_>, parent: Option<usize>) {
        let holds = self.prefix_holds(self.spine.term.arguments().len());
        let root = builder.add(parent, |_| Step { conditions: Vec::new(), ..self.app_step(holds) });
        // The step after the sound ones is the one that fails.
        let end = if self.head_holds { self.sound_steps + usize::from(!holds) } else { 0 };
        if let Some(root) = root {
            self.applicand(builder, root, end);
        }
    }

    /// Derives the application as it stands before the spine's step `end`.
    fn applicand(&self, builder: &mut Builder<'_>, parent: usize, end: usize) {
        let Some(last) = end.checked_sub(1) else {
            if let Some(head) = self.recording.premises.first() {
                builder.typing(Some(parent), head);
            }
            return;
        };
        let is_omitted =
            |&at: &usize| at < self.sound_steps && self.spine.steps[at].rule == Rule::QForall;
        let first = (0..end).rev().take_while(is_omitted).last().unwrap_or(last);
        let step = |builder: &Builder<'_>| self.brief_step(first..end, builder.manner.rules);
        let Some(added) = builder.add(Some(parent), step) else { return };
        deeper(|| self.applicand(builder, added, first));
        if last < self.spine.steps.len()
            && let Some(argument) = self.argument_record(last)
            && !self.was_excused(last)
        {
            builder.typing(Some(added), argument);
        }
    }

    /// `Γ ⊩? t : T` or `Γ ⊢P t : T`, by the given steps of the spine.
    fn brief_step(&self, steps: Range<usize>, rules: Rules) -> Step {
        let (spine, last) = (self.spine, steps.end - 1);
        let done = spine.steps.get(last);
        let position = done.map_or(spine.position, |it| it.reached);
        let mut rule = done.map_or(Rule::None, |it| it.rule);
        let mut full = if self.is_resumption(last) {
            rule = Rule::QResume;
            self.resume_step(last)
        } else if spine.term.arguments()[position].term().is_some() {
            self.application_step(position, last)
        } else {
            self.prefix_step(position + 1)
        };
        let count = position + usize::from(rule != Rule::QForall);
        let status = if last < self.sound_steps { Status::Holds } else { full.status };
        let (shown, turnstile) = match rules {
            Rules::Algorithm => (rule, " ⊩? "),
            Rules::Specification | Rules::Explicit => (rule.in_specification(), " ⊢P "),
        };
        let span = if rule == Rule::QResume { full.span } else { spine.prefix_span(count) };
        let mut step = Step::new(shown, status, span);
        step.context(&self.locals).notation(turnstile);
        step.input("term", self.view.print.prefix(&spine.term, count)).notation(" : ");
        step.output("type", || self.applicand_type(steps.end));
        (step.story, step.metas, step.follows_applicand) = (full.story, full.metas, true);
        match rule {
            Rule::QForall | Rule::QSkip if status == Status::Holds => {
                self.omitted(&mut step, steps)
            }
            Rule::QSyn => step.solves = full.solves,
            Rule::QResume => {
                step.solves = full.solves;
                step.conditions.push(full.conditions.remove(0));
            }
            _ => {}
        }
        step.state_solutions(0);
        step.conditions
            .extend(full.conditions.into_iter().filter(|it| !it.holds || rule == Rule::QWait));
        step
    }

    fn omitted(&self, step: &mut Step, steps: Range<usize>) {
        let quantifier = |at: usize| match self.spine.layer_of(at) {
            Layer::Quantifier(meta) => Some((at, meta)),
            Layer::Arrow(_) => None,
        };
        let metas: Vec<(usize, Meta)> = steps.clone().filter_map(quantifier).take(LISTED).collect();
        step.solves = metas.iter().flat_map(|&(at, meta)| self.solved_at(at, [meta])).collect();
        step.metas = self.view.states(self.before(steps.end));
        let names = metas.iter().map(|&(_, meta)| code(self.view.meta(meta)));
        let names = Text::join(names.chain((steps.len() > LISTED).then(Text::ellipsis)), ", ");
        step.story = text![
            "Each omitted type argument becomes a meta-variable: ",
            names,
            match step.solutions() {
                None => text![". The arguments must solve what the contextual type does not."],
                Some(fixed) => text![". The contextual type fixes ", fixed, "."],
            }
        ];
    }
}
