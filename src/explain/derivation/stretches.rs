//! The steps of a spine with subtyping: bounds are gathered, and then solved.
//!
//! A stretch that omits no type argument has nothing to solve, so only its arguments are shown. A brief
//! derivation shows every stretch in that way, with the bounds and solutions on `AppSub`.

use super::builder::Builder;
use super::step::{Solved, Status, Step, typing_step};
use super::subsumption::Comparison;
use crate::base::{Text, code, text};
use crate::explain::spine_view::LISTED;
use crate::explain::stretch_view::{BoundsView, term_slots};
use crate::explain::waits::why_waiting;
use crate::infer::subtyping::{Bound, Source, Stretch, Stretches, contradiction};
use crate::infer::{Provenance, Recording, Rule};
use crate::print::{Printer, Size};
use crate::system_f::{Meta, Ty};

pub struct StretchSteps<'a> {
    view: BoundsView<'a>,
    recording: &'a Recording,
    spine: &'a Stretches,
    /// The slot and judgment of each term argument, in the order that they were typed.
    turns: Vec<(usize, &'a Recording)>,
}

impl<'a> StretchSteps<'a> {
    pub fn new(print: Printer<'a>, recording: &'a Recording, spine: &'a Stretches) -> Self {
        let mut turns = Vec::from_iter(term_slots(recording, spine));
        turns.sort_by_key(|&(slot, _)| spine.slots[slot].term().map(|it| it.turn));
        Self {
            view: BoundsView { print, constraints: &spine.constraints },
            recording,
            spine,
            turns,
        }
    }

    /// The turns of one stretch, which are consecutive.
    fn turns_of(&self, stretch: &Stretch) -> &[(usize, &'a Recording)] {
        let before = |end: usize| self.turns.partition_point(|&(slot, _)| slot < end);
        &self.turns[before(stretch.slots.start)..before(stretch.slots.end)]
    }

    fn omitted(&self, stretch: &Stretch) -> impl Iterator<Item = Meta> {
        let is_omitted = |it: &Meta| {
            self.spine.constraints.metas[*it]
                .solution
                .is_none_or(|it| it.provenance != Provenance::Explicit)
        };
        stretch.metas.clone().map(Meta).filter(is_omitted)
    }

    /// The first type argument of a stretch that is out of its bound, or out of place.
    fn wrong_type_argument(&self, stretch: &Stretch) -> Option<usize> {
        stretch
            .slots
            .clone()
            .find(|&it| self.spine.slots[it].is_at_fault && self.spine.slots[it].meta().is_some())
    }

    /// Whether the argument in a slot has a type, and one that fits.
    fn fits(&self, &(slot, argument): &(usize, &Recording)) -> bool {
        argument.holds() && !self.spine.slots[slot].is_at_fault
    }

    fn holds(&self, stretch: &Stretch) -> bool {
        !stretch.is_unsolvable
            && self.wrong_type_argument(stretch).is_none()
            && self.turns_of(stretch).iter().all(|it| self.fits(it))
    }

    pub fn app_sub(&self, builder: &mut Builder<'_>, parent: Option<usize>) {
        let Self { view: BoundsView { print, .. }, recording, spine, .. } = *self;
        let Some(head) = recording.premises.first() else { return };
        let is_brief = builder.manner.is_brief;
        let is_drawn = |it: &Stretch| !is_brief && self.omitted(it).next().is_some();
        let failing = spine.stretches.iter().position(|it| !self.holds(it));
        let reached = match failing {
            _ if !head.holds() => &[],
            Some(last) => &spine.stretches[..=last],
            None => &spine.stretches[..],
        };
        let has_failing_premise = |it: &Stretch| match is_drawn(it) {
            true => !self.holds(it),
            false => self.arguments_shown(it).iter().any(|(_, argument)| !argument.holds()),
        };
        let premises_hold = head.holds() && !reached.iter().any(has_failing_premise);
        let status = Status::of(premises_hold, recording.holds());
        let step = |it: &Builder<'_>| {
            let mut step = typing_step(print, &it.locals(print), recording, status);
            step.story = text![match status {
                Status::Fails if spine.is_complete() =>
                    "No type arguments put the result below the type that is needed here.",
                Status::Fails => "The applicand's type has no place for the next argument.",
                _ if spine.stretches.iter().any(|it| self.omitted(it).next().is_some()) =>
                    "The head synthesizes its type. The hint and the arguments bound the omitted \
                     type arguments, which are then solved together.",
                _ =>
                    "The head synthesizes its type, and each argument's type must be below its \
                      domain.",
            }];
            for stretch in reached.iter().filter(|it| !is_drawn(it)).take(LISTED) {
                self.summarize(&mut step, stretch);
            }
            if let Some(comparison) = Comparison::with_demand(print, recording)
                && failing.is_none()
            {
                comparison.add_to(&mut step, print);
            }
            step
        };
        let Some(position) = builder.add(parent, step) else { return };
        if !is_brief || !head.holds() || head.term.children().next().is_some() {
            builder.typing(Some(position), head);
        }
        for stretch in reached {
            if is_drawn(stretch) {
                self.stretch(builder, position, stretch);
                continue;
            }
            for (_, argument) in self.arguments_shown(stretch) {
                builder.typing(Some(position), argument);
            }
        }
    }

    /// The arguments of a stretch, as far as the first that fails.
    fn arguments_shown(&self, stretch: &Stretch) -> &[(usize, &'a Recording)] {
        let all =
            if self.wrong_type_argument(stretch).is_some() { &[] } else { self.turns_of(stretch) };
        let failing = all.iter().position(|it| !self.fits(it));
        &all[..failing.map_or(all.len(), |it| it + 1)]
    }

    /// Puts on `AppSub` all that the steps of a stretch would have said.
    fn summarize(&self, step: &mut Step, stretch: &Stretch) {
        self.add_written_bounds(step, stretch);
        if step.status == Status::Unfinished || self.wrong_type_argument(stretch).is_some() {
            return;
        } else if self.omitted(stretch).next().is_some() {
            step.condition(true, self.view.set(self.bounds(stretch)));
        }
        match self.arguments_shown(stretch).last() {
            Some(&(slot, argument)) if self.spine.slots[slot].is_at_fault => {
                self.add_misfit(step, slot, argument)
            }
            _ => {
                let known = step.solves.len();
                self.add_solution(step, stretch);
                step.state_solutions(known);
            }
        }
    }

    /// `Γ ⊩ T · t̄ : R`.
    fn stretch(&self, builder: &mut Builder<'_>, parent: usize, stretch: &Stretch) {
        let Self { view, spine, .. } = *self;
        let (print, arguments) = (view.print, self.arguments_shown(stretch));
        let is_laid_out = self.wrong_type_argument(stretch).is_none();
        let step = |it: &Builder<'_>| {
            let status =
                if is_laid_out { Status::of(self.holds(stretch), true) } else { Status::Fails };
            let mut step = Step::new(
                Rule::Stretch,
                status,
                spine.term.prefix_span(spine.slots[stretch.slots.end - 1].argument + 1),
            );
            let terms = stretch
                .slots
                .clone()
                .filter(|&it| spine.slots[it].term().is_some())
                .filter_map(|it| spine.written(it).term());
            let mut terms = Vec::from_iter(
                terms.take(LISTED + 1).map(|it| print.sized(Size::GLIMPSE).term(it)),
            );
            terms.iter_mut().skip(LISTED).for_each(|it| *it = Text::ellipsis());
            step.context(&it.locals(print))
                .notation(" ⊩ ")
                .input("applicand type", print.ty(stretch.applicand));
            step.notation(" · ").input("arguments", Text::join(terms, ", ")).notation(" : ");
            step.output("type", || print.ty(spine.constraints.solved(print.types, stretch.result)));
            let metas =
                Text::join(self.omitted(stretch).take(LISTED).map(|it| code(view.meta(it))), ", ");
            step.story = text![
                "The omitted type arguments become ",
                metas,
                ", and the result type is ",
                code(view.ty(stretch.result)),
                "."
            ];
            self.add_written_bounds(&mut step, stretch);
            step
        };
        let Some(position) = builder.add(Some(parent), step) else { return };
        if !is_laid_out {
            return;
        }
        if let Some(step) = self.c_hint(builder, stretch) {
            builder.add(Some(position), |_| step);
        }
        for &(slot, argument) in arguments {
            let Some(added) = builder.add(Some(position), |it| self.c_arg(it, slot, argument))
            else {
                return;
            };
            builder.typing(Some(added), argument);
        }
        if arguments.iter().all(|it| self.fits(it)) {
            builder.add(Some(position), |it| self.c_solve(it, stretch));
        }
    }

    /// `Γ ⊩ R <: P ⇒ C`, if there is a hint.
    fn c_hint(&self, builder: &Builder<'_>, stretch: &Stretch) -> Option<Step> {
        let view = self.view;
        let (hint, found) = stretch.hint.clone().filter(|(it, _)| *it != Ty::INVALID)?;
        let bounds = &view.constraints.bounds[found.clone().unwrap_or_default()];
        let mut step = Step::new(Rule::CHint, Status::Holds, self.spine.term.span());
        step.context(&builder.locals(view.print))
            .notation(" ⊩ ")
            .input("result type", view.ty(stretch.result));
        step.notation(" <: ")
            .input("hint", view.print.ty(hint))
            .notation(" ⇒ ")
            .output("bounds", || view.set(bounds.iter()));
        step.story = text![match (found, bounds) {
            (None, _) =>
                "The result type does not have the shape of the hint, so that gives no bounds.",
            (_, []) => "The hint tells nothing of the type arguments.",
            _ => "The result type should be below the hint, which gives contextual bounds.",
        }];
        Some(step)
    }

    /// `Γ ⊩ t · S ⇒ C`.
    fn c_arg(&self, builder: &Builder<'_>, slot: usize, argument: &Recording) -> Step {
        let (view, own) = (self.view, &self.spine.slots[slot]);
        let (print, bounds) = (view.print, &view.constraints.bounds[own.bounds.clone()]);
        let mut step = Step::new(
            Rule::CArg,
            Status::of(argument.holds(), !own.is_at_fault),
            argument.term.span(),
        );
        step.context(&builder.locals(print))
            .notation(" ⊩ ")
            .input("term", print.term(&argument.term));
        step.notation(" · ").input("domain", view.ty(self.spine.domain(slot))).notation(" ⇒ ");
        step.output("bounds", || view.set(bounds.iter()));
        if let Some((lack, _)) = own.term().and_then(|it| it.wait.as_deref()) {
            step.story = text!["The argument has waited, since ", why_waiting(None, lack), ". "];
        }
        step.story.append(match argument.contextual_type() {
            Some(hint) => text!["Its hint is ", code(print.sized(Size::GLIMPSE).ty(hint)), ". "],
            None => text!["It gets no hint. "],
        });
        step.story.append(if bounds.is_empty() {
            "Its type must be below the domain."
        } else {
            "Its type must be below the domain, which gives synthetic bounds."
        });
        if step.status == Status::Fails {
            self.add_misfit(&mut step, slot, argument);
        }
        step
    }

    /// `Γ ⊩ C ⇒ σ`.
    fn c_solve(&self, builder: &Builder<'_>, stretch: &Stretch) -> Step {
        let view = self.view;
        let mut step = Step::new(
            Rule::CSolve,
            Status::of(true, !stretch.is_unsolvable),
            self.spine.term.span(),
        );
        step.context(&builder.locals(view.print))
            .notation(" ⊩ ")
            .input("bounds", view.set(self.bounds(stretch)));
        step.notation(" ⇒ ").output("σ", || {
            let types = view.print.types;
            let solution = |meta: Meta| view.constraints.solved(types, types.meta(meta));
            let each = |meta: Meta| text![view.print.ty(solution(meta)), "/", view.meta(meta)];
            text!["[", Text::join(self.omitted(stretch).take(LISTED).map(each), ", "), "]"]
        });
        let reason = |meta: Meta| {
            let top = view.joined_top(meta).map(|it| text![" ", it, "."]);
            Some(text![code(view.meta(meta)), " is ", view.reason(meta)?, ".", top])
        };
        step.story = Text::join(self.omitted(stretch).take(LISTED).filter_map(reason), " ");
        self.add_solution(&mut step, stretch);
        Step { metas: view.solutions(stretch.metas.clone()), ..step }
    }

    /// Every bound of a stretch's meta-variables.
    fn bounds(&self, stretch: &Stretch) -> impl Iterator<Item = &Bound> {
        self.view.print.types.meter.spend_many(self.spine.constraints.bounds.len() / 8);
        self.spine.constraints.bounds.iter().filter(|it| stretch.metas.contains(&it.meta.0))
    }

    /// `S <: B` for each written type argument that has a bound.
    fn add_written_bounds(&self, step: &mut Step, stretch: &Stretch) {
        let (view, wrong) = (self.view, self.wrong_type_argument(stretch));
        if wrong.is_some() {
            step.story =
                text!["The type arguments are not well formed, or only some of them are written."];
        }
        let bounded = stretch.slots.clone().filter_map(|slot| {
            let (written, meta) = (self.spine.written(slot).ty()?, self.spine.slots[slot].meta()?);
            Some((slot, written.ty, view.constraints[meta].declared))
                .filter(|(.., bound)| *bound != Ty::TOP)
        });
        for (slot, written, bound) in
            bounded.filter(|(it, ..)| wrong.is_none_or(|wrong| *it == wrong)).take(LISTED)
        {
            step.condition(
                wrong != Some(slot),
                text![view.print.ty(written), " <: ", view.ty(bound)],
            );
            if wrong.is_some() {
                step.story =
                    text!["A written type argument must be below its bound, and this one is not."];
            }
        }
    }

    /// Why an argument that has a type does not fit.
    fn add_misfit(&self, step: &mut Step, slot: usize, argument: &Recording) {
        let (view, own) = (self.view, self.spine.slots[slot].bounds.clone());
        let all = &view.constraints.bounds;
        let conflict =
            own.into_iter().find_map(|position| self.conflict(&all[position], &all[..position]));
        match conflict {
            Some(bounds) => self.add_conflict(step, bounds),
            None => {
                step.condition(
                    false,
                    text![view.print.ty(argument.ty), " <: ", view.ty(self.spine.domain(slot))],
                );
                step.story =
                    text!["No type arguments would put the argument's type below the domain."];
            }
        }
    }

    fn add_solution(&self, step: &mut Step, stretch: &Stretch) {
        let (view, mut open) = (self.view, None);
        for meta in self.omitted(stretch).take(LISTED) {
            match view.constraints.metas[meta].solution {
                Some(it) if !stretch.is_unsolvable => step.solves.push(Solved {
                    meta: view.meta(meta),
                    ty: view.print.ty(it.ty),
                    provenance: it.provenance,
                }),
                Some(_) => {}
                None => open = open.or(Some(meta)),
            }
        }
        let Some(meta) = open.filter(|_| stretch.is_unsolvable) else { return };
        let all = &view.constraints.bounds;
        if let Some(bounds) = view
            .constraints
            .of(meta)
            .filter(|it| it.source != Source::Hint)
            .find_map(|it| self.conflict(it, all))
        {
            return self.add_conflict(step, bounds);
        }
        step.condition(false, text![view.meta(meta), " has a best solution"]);
        step.story = text![
            code(view.meta(meta)),
            " is invariant in the result type, and its bounds do not settle it."
        ];
    }

    /// The lower and the upper of `bound` and one of `others` that it contradicts.
    fn conflict(&self, bound: &Bound, others: &[Bound]) -> Option<[Bound; 2]> {
        let print = self.view.print;
        contradiction(&print.scope.bounds(print.types), *bound, others).map(|(pair, _)| pair)
    }

    fn add_conflict(&self, step: &mut Step, [lower, upper]: [Bound; 2]) {
        let view = self.view;
        step.condition(false, text![view.bound(&lower), " <: ", view.ty(upper.ty)]);
        step.story = text![
            "No type is both above ",
            code(view.ty(lower.ty)),
            " and below ",
            code(view.ty(upper.ty)),
            "."
        ];
    }
}
