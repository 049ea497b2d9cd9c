//! Where a spine with subtyping goes wrong: finds that as early as it shows, and makes the error.

use super::compare::{Gathered, compare, misfit};
use super::solve::Unsolvable;
use super::{
    Bound, Cited, Constraints, Misfit, NarrowLambda, NotBelow, Origin, Side, Source, Stretch,
    Stretches,
};
use crate::infer::bidirectional::{Subject, Typed};
use crate::infer::goal::{Asker, Goal};
use crate::infer::report::LISTED;
use crate::infer::{Checker, Clash, Expectation, Mismatch, Mode, Problem, Reason, Strategy};
use crate::system_f::{Annotation, Argument, Bounds, Meta, Term, TermKind, Ty, Types, Way};

impl Checker<'_> {
    /// Whether the term is, or lies inside, an argument whose domain has meta-variables.
    pub(super) fn has_metas_around(&self, at: Subject<'_>) -> bool {
        let Asker::Stretch(spine, slot) = at.goal.asker else { return false };
        self.types.facts(spine.domain(slot)).has_meta
    }

    /// Whether it is all of such an argument. Its spine then compares it, and can name the bounds.
    pub(super) fn spine_compares(&self, at: Subject<'_>) -> bool {
        matches!(at.goal.asker, Asker::Stretch(spine, slot) if spine.is_whole(slot, at.term))
            && self.has_metas_around(at)
    }

    /// Passes a spine's demand on to its meta-variables.
    pub(super) fn note_demand(
        &self,
        at: Subject<'_>,
        spine: &mut Stretches,
        stretch: &mut Stretch,
    ) {
        let (scope, demand) = (at.scope.bounds(self.types), at.goal.demand);
        // Under `relaxed`, what is compared with a `∀` may be an instance of the result.
        let is_unsure =
            self.strategy == Strategy::Relaxed && self.types.as_forall(demand).is_some();
        if demand == Ty::UNKNOWN || is_unsure {
            return;
        }
        match compare(&scope, stretch.result, demand, Source::Demand) {
            Ok(gathered) => {
                gathered.bounds.into_iter().for_each(|it| spine.constraints.add(&scope, it))
            }
            Err(misfit) if self.inst_may_mend(&misfit) => {}
            Err(_) => {
                stretch.is_doomed = true;
                spine.constraints.metas.excuse(stretch.metas.clone().map(Meta));
            }
        }
    }

    /// A head with too few arrows never sees the hint, which might have bounded anything.
    pub(super) fn excuse_if_overapplied(
        &self,
        at: Subject<'_>,
        spine: &mut Stretches,
        stretch: &Stretch,
    ) {
        let result = self.types.canonical(at.scope.bounds(self.types).exposed(stretch.result));
        if at.goal.mode != Mode::Synthesize
            && result != Ty::BOT
            && self.types.as_meta(result).is_none()
        {
            spine.constraints.metas.excuse(stretch.metas.clone().map(Meta));
        }
    }

    /// `local` and `colored` refuse a run of type arguments that is only partly written.
    pub(super) fn require_whole_run_of_slots(
        &mut self,
        at: Subject<'_>,
        spine: &mut Stretches,
        slot: usize,
    ) {
        let is_written = |slot: usize| spine.written(slot).ty().is_some();
        let Some(before) = slot.checked_sub(1).filter(|&it| spine.slots[it].meta().is_some())
        else {
            return;
        };
        let has_failed = spine.slots[before].is_at_fault;
        if self.strategy.informs_arguments()
            || !has_failed && is_written(before) == is_written(slot)
        {
            return;
        } else if !has_failed {
            let count = spine.position + usize::from(spine.written(slot).term().is_none());
            self.report(at, at.term.prefix_span(count), |_| Problem::PartialTypeArguments);
            let all = spine.constraints.metas.all().take_while(|_| self.types.meter.spend());
            spine.constraints.metas.excuse(all);
        }
        spine.constraints.metas.excuse(spine.slots[slot].meta());
        spine.slots[slot].is_at_fault = true;
    }

    /// Adds the bounds that a slot gave. One that contradicts a bound which must hold is an error now,
    /// and misleads no later argument.
    pub(super) fn gather(
        &mut self,
        at: Subject<'_>,
        spine: &mut Stretches,
        slot: usize,
        gathered: Gathered,
    ) {
        let (scope, first) = (at.scope.bounds(self.types), spine.constraints.bounds.len());
        spine.constraints.metas.excuse(gathered.excused);
        for bound in gathered.bounds {
            let opposite = if bound.side == Side::Lower { Side::Upper } else { Side::Lower };
            let required = spine.constraints[bound.meta].required.at(opposite);
            // One comparison with the join or meet shows whether to search the bounds one by one.
            if let Some(ty) = required
                && conflict(&scope, [bound, Bound { ty, ..bound }]).is_some()
                && let Some((bounds, misfit)) =
                    contradiction(&scope, bound, &spine.constraints.bounds)
                && !self.inst_may_mend(&misfit)
            {
                if !std::mem::replace(&mut spine.slots[slot].is_at_fault, true) {
                    self.conflict(at, spine, Some(slot), bounds, misfit);
                }
                spine.constraints.bounds.push(bound);
                spine.constraints.metas.excuse([bound.meta]);
            } else {
                spine.constraints.add(&scope, bound);
            }
        }
        spine.slots[slot].bounds = first..spine.constraints.bounds.len();
    }

    #[cold]
    pub(super) fn unsolvable(
        &mut self,
        at: Subject<'_>,
        spine: &Stretches,
        stretch: &Stretch,
        failure: Unsolvable,
    ) {
        let (types, constraints) = (self.types, &spine.constraints);
        match failure {
            Unsolvable::Conflict(meta) => {
                let scope = at.scope.bounds(types);
                let lower = constraints
                    .of(meta)
                    .filter(|it| it.side == Side::Lower && it.source != Source::Hint);
                let mut found =
                    lower.filter_map(|&it| contradiction(&scope, it, &constraints.bounds));
                let Some((bounds, misfit)) = found.next() else {
                    self.faults += 1;
                    return;
                };
                let is_from = |bound: &Bound, slot: usize| {
                    bound.source == Source::Argument(spine.slots[slot].argument)
                        && spine.slots[slot].term().is_some()
                };
                let slot = stretch
                    .slots
                    .clone()
                    .rfind(|&it| bounds.iter().any(|bound| is_from(bound, it)));
                self.conflict(at, spine, slot, bounds, misfit);
            }
            Unsolvable::Unbounded => {
                let unsolved =
                    constraints.metas.unsolved().filter(|it| stretch.metas.contains(&it.0));
                self.unsolved(at, &constraints.metas, stretch.result, &Vec::from_iter(unsolved));
            }
            Unsolvable::NoBestType(meta, between) => {
                let result = constraints.metas.labelled(types, stretch.result, |_| true);
                let meta = constraints.metas.label(types, meta);
                self.report(at, at.term.span(), |_| Problem::NoBestType { meta, result, between });
            }
        }
    }

    /// A lower bound is not below an upper one. The error lies on the argument in `slot`.
    #[cold]
    fn conflict(
        &mut self,
        at: Subject<'_>,
        spine: &Stretches,
        slot: Option<usize>,
        bounds: [Bound; 2],
        misfit: Misfit,
    ) {
        let (types, constraints) = (self.types, &spine.constraints);
        let why = NotBelow {
            conflict: Some(bounds.map(|it| spine.cited(types, it))),
            narrow: spine.narrow_lambda(&at.scope.bounds(types), bounds),
            ..NotBelow::of(types, misfit, Some(constraints))
        };
        match slot.map(|it| (it, spine.written(it).ty())) {
            Some((slot, None)) => self.report_argument(at, spine, slot, why),
            Some((slot, Some(written))) => {
                let declared =
                    spine.slots[slot].meta().map_or(Ty::TOP, |it| constraints[it].declared);
                let (bound, why) = (constraints.labelled(types, declared), Box::new(why));
                self.report(at, written.span, |_| Problem::OutOfBounds {
                    written: written.ty,
                    bound,
                    why,
                });
            }
            None => self.report_misfit(at, Ty::INVALID, Ty::INVALID, why),
        }
    }

    /// An argument's type is below no instance of its domain.
    #[cold]
    pub(super) fn argument_misfit(
        &mut self,
        at: Subject<'_>,
        spine: &mut Stretches,
        slot: usize,
        misfit: Misfit,
    ) {
        let why = NotBelow::of(self.types, misfit, Some(&spine.constraints));
        self.report_argument(at, spine, slot, why);
        spine.slots[slot].is_at_fault = true;
        spine.constraints.metas.excuse(self.types.metas_in(spine.domain(slot)));
    }

    fn report_argument(
        &mut self,
        at: Subject<'_>,
        spine: &Stretches,
        slot: usize,
        mut why: NotBelow,
    ) {
        let (types, constraints, domain) = (self.types, &spine.constraints, spine.domain(slot));
        let (Some(term), Some((ty, _))) =
            (spine.written(slot).term(), spine.slots[slot].term().and_then(|it| it.typed.as_ref()))
        else {
            self.faults += 1;
            return;
        };
        let goal =
            Goal::new(constraints.hint(types, self.strategy, domain), Asker::Stretch(spine, slot));
        // The user wrote no function around a part of a pair or conditional, so `?X` would mean nothing.
        let expected = if spine.is_in_sugar(slot)
            && let Some([_, upper]) = why.conflict.take()
        {
            upper.ty
        } else {
            constraints.labelled(types, domain)
        };
        self.report_misfit(Subject { term, goal, ..at }, *ty, expected, why);
    }

    /// No instance of an application's result type is below its demand.
    #[cold]
    pub(super) fn result_misfit(
        &mut self,
        at: Subject<'_>,
        spine: &Stretches,
        result: Ty,
        misfit: Misfit,
    ) {
        let (types, constraints) = (self.types, &spine.constraints);
        let ty = match spine.head.sugared_arguments() {
            Some(_) => constraints.solved(types, result),
            None => constraints.metas.labelled(types, result, |_| true),
        };
        self.report_misfit(at, ty, at.goal.demand, NotBelow::of(types, misfit, Some(constraints)));
    }

    /// A term's own type is not below its demand.
    #[cold]
    pub(super) fn not_below(&mut self, at: Subject<'_>, ty: Ty, demand: Ty, misfit: Misfit) {
        self.report_misfit(at, ty, demand, NotBelow::of(self.types, misfit, None));
    }

    fn report_misfit(&mut self, at: Subject<'_>, synthesized: Ty, expected: Ty, why: NotBelow) {
        let clash = Clash::Differ { pattern: synthesized, target: expected, field: None };
        let mismatch =
            Mismatch { synthesized, clash, result_pattern: None, why: Some(Box::new(why)) };
        self.report(at, at.term.span(), |it| {
            let known = it.expectation(at);
            let pattern = known.pattern.filter(|&it| it != expected);
            Problem::Mismatch(mismatch, Expectation { ty: Some(expected), pattern, ..known })
        });
    }

    #[cold]
    pub(super) fn out_of_bounds(
        &mut self,
        at: Subject<'_>,
        written: Annotation,
        bound: Ty,
        misfit: Misfit,
        constraints: Option<&Constraints>,
    ) {
        let bound = constraints.map_or(bound, |it| it.labelled(self.types, bound));
        let why = Box::new(NotBelow::of(self.types, misfit, constraints));
        self.report(at, written.span, |_| Problem::OutOfBounds { written: written.ty, bound, why });
    }

    /// The applicand's type has no place for the next argument. The rest are typed only for their own
    /// mistakes.
    #[cold]
    #[inline(never)]
    pub(super) fn abandon_stretches(
        &mut self,
        at: Subject<'_>,
        spine: &Stretches,
        applicand: Ty,
    ) -> Typed {
        let rest = &at.term.arguments()[spine.position..];
        if let Some(next) = rest.first()
            && !self.types.equal(at.scope.bounds(self.types).exposed(applicand), Ty::INVALID)
        {
            self.cannot_take(at, (at.term.prefix_span(spine.position), applicand), next);
        }
        for term in rest.iter().filter_map(Argument::term) {
            self.infer(term, at.scope, Goal::LENIENT);
        }
        (Ty::INVALID, at.term.clone())
    }
}

impl NotBelow {
    fn of(types: &Types, misfit: Misfit, constraints: Option<&Constraints>) -> Self {
        let shown = |ty: Ty| constraints.map_or(ty, |it| it.labelled(types, ty));
        let misfit = Misfit { lower: shown(misfit.lower), upper: shown(misfit.upper), ..misfit };
        Self { misfit, conflict: None, narrow: None }
    }
}

/// If the lower of two bounds is not below the upper: the two in that order, and why.
fn conflict(scope: &Bounds<'_>, [one, other]: [Bound; 2]) -> Option<([Bound; 2], Misfit)> {
    let [lower, upper] = if one.side == Side::Lower { [one, other] } else { [other, one] };
    Some(([lower, upper], misfit(scope, lower.ty, upper.ty)?))
}

/// The first of `others` that must hold and that `bound` contradicts, with the lower of the two first.
#[cold]
pub fn contradiction(
    scope: &Bounds<'_>,
    bound: Bound,
    others: &[Bound],
) -> Option<([Bound; 2], Misfit)> {
    let others = others.iter().take_while(|_| scope.types.meter.spend());
    let opposite =
        |it: &&Bound| it.meta == bound.meta && it.side != bound.side && it.source != Source::Hint;
    others.filter(opposite).find_map(|&other| conflict(scope, [bound, other]))
}

impl Stretches {
    fn is_whole(&self, slot: usize, term: &Term) -> bool {
        self.written(slot).term().is_some_and(|it| it.is(term))
    }

    pub fn cited(&self, types: &Types, bound: Bound) -> Cited {
        self.constraints.cited(types, bound, &self.term, self.reason)
    }

    /// What is known of the type of `term`, which is or lies inside the argument in `slot`.
    pub(in crate::infer) fn expectation(
        &self,
        types: &Types,
        slot: usize,
        mode: Mode,
        term: &Term,
    ) -> Expectation {
        let hint = mode.expected().filter(|&it| it != Ty::INVALID);
        let plain = Expectation::plain(mode, hint, self.reason_for(slot));
        if self.is_in_sugar(slot) {
            return plain;
        }
        let (constraints, domain) = (&self.constraints, self.domain(slot));
        let (is_whole, pattern) = (self.is_whole(slot, term), constraints.labelled(types, domain));
        let known = constraints.told(types, domain, |meta| constraints.metas.label(types, meta));
        let metas = types.metas_in(domain);
        let is_required = |it: &&Bound| it.source != Source::Hint && metas.contains(&it.meta);
        let bounds =
            constraints.bounds.iter().take_while(|_| types.meter.spend()).filter(is_required);
        Expectation {
            ty: if is_whole { Some(known) } else { hint },
            pattern: (is_whole && pattern != known).then_some(pattern),
            bounds: bounds.take(LISTED).map(|&it| self.cited(types, it)).collect(),
            head: Some(self.term.innermost_head().clone()),
            has_waited: is_whole && self.slots[slot].term().is_some_and(|it| it.wait.is_some()),
            ..plain
        }
    }

    /// The bare `λ` whose domain is the upper of two bounds that conflict, if it is that of one.
    fn narrow_lambda(
        &self,
        scope: &Bounds<'_>,
        [lower, upper]: [Bound; 2],
    ) -> Option<NarrowLambda> {
        let types = scope.types;
        let Source::Argument(argument) = upper.source else { return None };
        let slot =
            self.slots.iter().filter(|it| it.argument == argument).find_map(|it| it.term())?;
        let mut written = self.term.arguments()[argument].term()?;
        let mut elaborated = &slot.typed.as_ref()?.1;
        let mut expected = slot.domain;
        loop {
            let (domain, codomain) = types.as_arrow(expected)?;
            if let (TermKind::Lambda(_, None, _), Some(got)) =
                (written.kind(), elaborated.annotation())
                && types.metas_in(domain).contains(&lower.meta)
            {
                let wider = types.map_metas(domain, |it| (it == lower.meta).then_some(lower.ty));
                let wider = self.constraints.told(types, wider, |_| Ty::INVALID);
                let needs = scope.nearest(Way::Up, got.ty, wider);
                let is_news = types.is_exact(needs)
                    && !types.equal(needs, got.ty)
                    && !types.equal(needs, Ty::TOP);
                return is_news.then(|| NarrowLambda { term: written.clone(), got: got.ty, needs });
            }
            written = written.binding()?.1.past_pattern();
            elaborated = elaborated.binding()?.1.past_pattern();
            expected = codomain;
        }
    }
}

impl Constraints {
    /// `term` is the application or the instantiated term, and `reason` says where its hint is from.
    pub fn cited(&self, types: &Types, bound: Bound, term: &Term, reason: Reason) -> Cited {
        let (origin, span) = match bound.source {
            Source::Hint | Source::Demand => (Origin::Context(reason), reason.span()),
            Source::Argument(position) => (Origin::Argument, term.arguments()[position].span()),
            Source::Declared(_) => (Origin::Declared, term.innermost_head().span()),
        };
        let (meta, ty) = (self.metas.label(types, bound.meta), self.labelled(types, bound.ty));
        Cited { meta, side: bound.side, ty, origin, span }
    }
}
