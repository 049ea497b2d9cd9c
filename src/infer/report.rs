//! Makes the error for a rule that fails, with what its spine knew at that moment.

use super::bidirectional::Subject;
use super::goal::{Asker, Goal};
use super::{
    Checker, Clash, Evidence, Expectation, Instance, Layer, Metas, Mismatch, Mode, Problem,
    Provenance, Reason, Shape, Solution, Spine, TypeError,
};
use crate::base::limits;
use crate::syntax::Span;
use crate::system_f::{Annotation, Argument, Meta, Sugar, Term, TermKind, Ty, TyKind, Types};

/// How many meta-variables or matches one error lists.
pub(super) const LISTED: usize = 4;

fn is_explicit(solution: Solution) -> bool {
    solution.provenance == Provenance::Explicit
}

impl Expectation {
    pub(super) fn plain(mode: Mode, ty: Option<Ty>, reason: Reason) -> Self {
        let (pattern, evidence, bounds, head, latecomer, has_waited) = Default::default();
        Self { mode, ty, pattern, reason, evidence, bounds, head, latecomer, has_waited }
    }
}

impl Evidence {
    /// `result` was matched with the contextual type `target`, which is there for the given reason.
    fn contextual(
        types: &Types,
        metas: &Metas,
        meta: Meta,
        [result, target]: [Ty; 2],
        reason: Reason,
    ) -> Self {
        Self {
            meta: metas.label(types, meta),
            provenance: Provenance::Contextual,
            pattern: metas.labelled(types, result, |_| false),
            target,
            span: reason.span(),
            reason: Some(reason),
        }
    }
}

impl Instance {
    pub fn evidence(&self, types: &Types, meta: Meta) -> Evidence {
        Evidence::contextual(types, &self.metas, meta, [self.pattern, self.contextual], self.reason)
    }
}

impl Spine {
    /// Why an argument is in its mode, if the user wrote it as part of a pair or conditional.
    #[inline]
    pub fn reason_in_sugar(&self, position: usize) -> Option<Reason> {
        if position >= self.head.sugared_arguments()? {
            return None;
        }
        let metas = &self.decorated.metas;
        let is_from = |branch: usize| {
            let mut solutions = metas.all().filter_map(|it| metas[it].solution);
            solutions.any(|it| {
                it.provenance == Provenance::Synthetic && self.argument_of(it.step) == branch
            })
        };
        let span_of = |branch: usize| self.term.arguments()[branch].span();
        Some(match (self.head.sugar() == Some(Sugar::Conditional), position) {
            (true, 0) => Reason::Condition(self.head.span()),
            (true, 1) if is_from(2) => Reason::SecondBranch(span_of(2)),
            (true, 2) if is_from(1) => Reason::FirstBranch(span_of(1)),
            _ => self.reason,
        })
    }

    pub fn evidence(&self, types: &Types, meta: Meta) -> Option<Evidence> {
        let Solution { ty, provenance, step } = self.decorated.metas[meta].solution?;
        if provenance == Provenance::Contextual {
            return self.contextual_evidence(types, meta);
        }
        let done = self.steps.get(step)?;
        let (pattern, target) = match self.layer_of(step) {
            Layer::Quantifier(_) => (self.decorated.metas.label(types, meta), ty),
            Layer::Arrow(domain) => {
                let pattern = self.decorated.metas.labelled(types, domain, |it| it.step < step);
                (pattern, done.typed.as_ref()?.0)
            }
        };
        let span = self.term.arguments()[self.argument_of(step)].span();
        Some(Evidence {
            meta: self.decorated.metas.label(types, meta),
            provenance,
            pattern,
            target,
            span,
            reason: None,
        })
    }

    fn contextual_evidence(&self, types: &Types, meta: Meta) -> Option<Evidence> {
        let matched = [self.last_match()?.rest, self.mode.expected()?];
        Some(Evidence::contextual(types, &self.decorated.metas, meta, matched, self.reason))
    }

    /// The matches behind the next argument's domain: those that solved its meta-variables, and
    /// the one that revealed it if the head is over-applied.
    fn evidence_for(&self, types: &Types, domain: Ty) -> Vec<Evidence> {
        let layer = self.layers_before(self.resuming.map_or(self.steps.len(), |it| it.wait));
        let earlier_match = self.decorated.match_of(layer).checked_sub(1);
        let stuck = earlier_match.map(|position| self.decorated.matches[position].rest);
        let metas = stuck.into_iter().chain([domain]).flat_map(|ty| types.metas_in(ty));
        let mut evidence: Vec<Evidence> = Vec::new();
        for found in metas.filter_map(|meta| self.evidence(types, meta)).take(LISTED) {
            if evidence.iter().all(|earlier| earlier.span != found.span) {
                evidence.push(found);
            }
        }
        evidence
    }

    /// The first later argument whose type would solve what the next one, a `λ`, needs to know.
    fn latecomer(&self, types: &Types, domain: Ty) -> Option<&Term> {
        const FURTHEST: usize = 16;
        let domain = self.decorated.metas.apply(types, domain);
        let needed = types.metas_in(types.as_arrow(domain).map_or(domain, |(it, _)| it));
        let own = self.layers_before(self.steps.len());
        let layers = self.decorated.layers.iter().skip(own + 1).take(FURTHEST);
        let domains =
            layers.filter_map(|it| if let Layer::Arrow(it) = it { Some(*it) } else { None });
        let later = self.term.arguments().iter().skip(self.position + 1).filter_map(Argument::term);
        let tells = |(domain, term): &(Ty, &Term)| {
            !matches!(term.kind(), TermKind::Lambda(_, None, _) | TermKind::Hole(_))
                && term.as_global().is_none_or(|it| types.as_forall(it.ty).is_none())
                && types.metas_in(*domain).iter().any(|it| needed.contains(it))
        };
        domains.zip(later).find(tells).map(|(_, term)| term)
    }
}

impl Checker<'_> {
    #[cold]
    pub(super) fn report(
        &mut self,
        at: Subject<'_>,
        span: Span,
        problem: impl FnOnce(&Self) -> Problem,
    ) {
        self.faults += 1;
        if self.errors.len() < limits::ERRORS {
            let (term, scope, problem) = (at.term.clone(), at.scope.clone(), problem(self));
            self.errors.push(TypeError { term, span, scope, problem });
        }
    }

    pub(super) fn expectation(&self, Subject { term, goal, .. }: Subject<'_>) -> Expectation {
        let Goal { mode, asker, .. } = goal;
        let (types, ty) = (self.types, mode.expected().filter(|&ty| ty != Ty::INVALID));
        match asker {
            Asker::Plain(reason) => Expectation::plain(mode, ty, reason),
            Asker::Stretch(spine, slot) => spine.expectation(types, slot, mode, term),
            Asker::Argument { spine, domain, whole } => {
                let known = spine.decorated.metas.labelled(types, domain, |_| true);
                if let Some(reason) = spine.reason_in_sugar(spine.position) {
                    // The user wrote no function here, so its meta-variables would mean nothing.
                    let known = Some(known).filter(|&it| !types.meaning(it).has_meta);
                    return Expectation::plain(mode, if whole { known } else { ty }, reason);
                }
                let pattern = spine.decorated.metas.labelled(types, domain, is_explicit);
                let has_waited = whole && spine.resuming.is_some();
                let latecomer =
                    if whole && !has_waited { spine.latecomer(types, domain) } else { None };
                Expectation {
                    mode,
                    ty: if whole { Some(known) } else { ty },
                    pattern: (whole && pattern != known).then_some(pattern),
                    reason: Reason::Argument(spine.applicand_span()),
                    evidence: spine.evidence_for(types, domain),
                    bounds: Vec::new(),
                    head: Some(spine.term.innermost_head().clone()),
                    latecomer: latecomer.cloned(),
                    has_waited,
                }
            }
        }
    }

    fn report_mismatch(&mut self, at: Subject<'_>, mismatch: Mismatch) {
        self.report(at, at.term.span(), |it| Problem::Mismatch(mismatch, it.expectation(at)));
    }

    /// A term's own type is not the one it is checked against.
    #[cold]
    pub(super) fn mismatch(&mut self, at: Subject<'_>, synthesized: Ty, clash: Clash) {
        self.report_mismatch(at, Mismatch { synthesized, clash, result_pattern: None, why: None });
    }

    /// In `?Syn`, an argument's type is no instance of the domain.
    #[cold]
    pub(super) fn argument_mismatch(
        &mut self,
        at: Subject<'_>,
        spine: &Spine,
        synthesized: Ty,
        clash: Clash,
    ) {
        let clash = match clash.map(|ty| spine.decorated.metas.labelled(self.types, ty, |_| false))
        {
            Clash::Differ { pattern, target, field } => {
                Clash::Differ { pattern: target, target: pattern, field }
            }
            Clash::Unshared { field, is_in_pattern } => {
                Clash::Unshared { field, is_in_pattern: !is_in_pattern }
            }
            other => other,
        };
        self.mismatch(at, synthesized, clash);
    }

    /// In `MType`, the contextual type is no instance of the application's result type.
    #[cold]
    pub(super) fn result_mismatch(
        &mut self,
        at: Subject<'_>,
        spine: &Spine,
        result: Ty,
        clash: Clash,
    ) {
        let (types, metas) = (self.types, &spine.decorated.metas);
        let synthesized = metas.labelled(types, result, |it| types.is_exact(it.ty));
        if spine.head.sugared_arguments().is_some() {
            let known = |ty: Ty| types.map_metas(ty, |it| Some(metas.solved(it)));
            return self.mismatch(at, known(result), clash.map(known));
        }
        let pattern = metas.labelled(types, result, is_explicit);
        let result_pattern = types.meaning(pattern).has_meta.then_some(pattern);
        let clash =
            clash.map(|ty| metas.labelled(types, ty, |_| matches!(clash, Clash::Differ { .. })));
        self.report_mismatch(at, Mismatch { synthesized, clash, result_pattern, why: None });
    }

    #[cold]
    pub(super) fn wrong_type_argument(
        &mut self,
        at: Subject<'_>,
        spine: &Spine,
        meta: Meta,
        written: Annotation,
    ) {
        let Some(evidence) = spine.contextual_evidence(self.types, meta) else { return };
        let Some(decoration) = spine.decorated.metas[meta].decoration else { return };
        self.report(at, written.span, |_| Problem::WrongTypeArgument {
            written: written.ty,
            decoration,
            evidence,
        });
    }

    #[cold]
    pub(super) fn unsolved(
        &mut self,
        at: Subject<'_>,
        metas: &Metas,
        result: Ty,
        unsolved: &[Meta],
    ) {
        self.report(at, at.term.span(), |checker| {
            let types = checker.types;
            Problem::UnsolvedMetas {
                synthesized: metas.labelled(types, result, |_| true),
                unsolved: unsolved.iter().take(LISTED).map(|&it| metas.label(types, it)).collect(),
                count: unsolved.len(),
                all_in_result: types.metas_in(metas.apply(types, result)).len() >= unsolved.len(),
                expectation: checker.expectation(at),
            }
        });
    }

    /// If the latest error is that `field` has the wrong type, adds its label.
    pub(super) fn name_field_in_mismatch(&mut self, field: &Term, label: &str) {
        if let Some(TypeError { term, problem: Problem::Mismatch(it, _), .. }) =
            self.errors.last_mut()
            && term.is(field)
        {
            it.clash = it.clash.in_field(self.types, label);
        }
    }

    /// An earlier error excuses a type that is not known.
    #[cold]
    pub(super) fn wrong_shape(&mut self, at: Subject<'_>, part: &Term, ty: Ty, needed: Shape) {
        if !self.types.equal(ty, Ty::INVALID) {
            self.report(at, part.span(), |_| Problem::WrongShape(ty, needed));
        }
    }

    /// The applicand reveals no arrow for a term argument, or no `∀` for a type argument.
    #[cold]
    pub(super) fn no_rule(&mut self, at: Subject<'_>, spine: &Spine) {
        let (types, metas) = (self.types, &spine.decorated.metas);
        let ty = metas.apply(types, spine.plain_type(types));
        let front = types.unfold(ty);
        if front == TyKind::Invalid || matches!(front, TyKind::Meta(meta) if metas[meta].excused) {
            return;
        }
        let next = &spine.term.arguments()[spine.position];
        self.cannot_take(at, (spine.applicand_span(), metas.labelled(types, ty, |_| true)), next);
    }

    pub(super) fn cannot_take(
        &mut self,
        at: Subject<'_>,
        (span, applicand): (Span, Ty),
        next: &Argument,
    ) {
        let argument = next.span();
        self.report(at, span, |_| match next.term() {
            Some(_) => Problem::NotAFunction { applicand, argument },
            None => Problem::NotPolymorphic { applicand, argument },
        });
    }
}
