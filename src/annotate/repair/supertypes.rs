//! Repairs that only subtyping gives: a wider domain for a bare `λ`, or type arguments other than those
//! that inference chose.
//!
//! It makes one addition near the first error, runs the checker, and goes on from the terms that have
//! the fewest errors. In `twice n (λx. neg x)`, the error is at the `λ`, whose body needs `x` to be a `Z`.
//! So `λx:Z` is among the first tries.

use std::collections::BTreeMap;

use super::Repaired;
use super::proposal::Proposal;
use crate::annotate::{filled, graft, places_that_gain};
use crate::base::deeper;
use crate::explain::Explainer;
use crate::infer::subtyping::Stretches;
use crate::infer::{Instance, Problem, Reason, Recording, Strategy, TypeError};
use crate::system_f::{
    Annotation, Argument, Labels, Level, Operand, Query, Term, TermKind, Ty, TyKind, Types, Way,
};

/// How many terms are gone on from, and how many applications around an error are changed.
const MOST_ROUNDS: usize = 60;
const MOST_SPINES: usize = 3;
/// How many types are tried for one place.
const MOST_TYPES: usize = 8;

impl Explainer<'_> {
    /// `repair` without the additions that its type does not need. A repair found by unification
    /// writes `right [𝔹] n` where the `Bot` of `right n` would do.
    pub(super) fn pared(self, query: &Query, repair: &Repaired) -> Repaired {
        let mut best = repair.clone();
        let type_of = |term: &Term| {
            let outcome = self.checker().query(&Query { term: term.clone(), ..*query });
            outcome.accepted.then(|| self.types.canonical(outcome.ty))
        };
        let wanted = type_of(&repair.query.term);
        let mut places = places_that_gain(&query.term, &repair.query.term);
        for place in places.clone().into_iter().take(MOST_ROUNDS) {
            let others = &mut |it: &Term| !it.is(&place) && places.iter().any(|kept| kept.is(it));
            let term = graft(&query.term, &repair.query.term, others);
            let saved = best.query.term.annotation_count().saturating_sub(term.annotation_count());
            if saved > 0
                && term.type_lambda_count() == best.query.term.type_lambda_count()
                && type_of(&term) == wanted
                && self.types.meter.keeps_going()
            {
                best = Repaired {
                    query: Query { term, ..*query },
                    added: best.added.saturating_sub(saved),
                    ..best
                };
                places.retain(|it| !it.is(&place));
            }
        }
        best
    }

    pub(super) fn by_supertypes(self, query: &Query) -> Option<Repaired> {
        let trimmed =
            |term: Term| self.trimmed(query, Proposal { term, lasting: 0, stand_in: None });
        let of_other = |strategy: Strategy| trimmed(self.under(strategy).filled(query)?.term);
        // What another strategy makes of the term is a typing under any.
        if let Some(repair) =
            Strategy::ALL.into_iter().filter_map(of_other).min_by_key(|it| it.added)
        {
            return Some(repair);
        }
        // By the number of errors, then of additions, then in the order that they were found.
        let (mut queue, mut found) = (BTreeMap::from([((0, 0, 0), query.term.clone())]), 0);
        for _ in 0..MOST_ROUNDS {
            let ((_, added, _), term) = queue.pop_first()?;
            let outcome = self.checker().recording().query(&Query { term: term.clone(), ..*query });
            let whole = outcome.recording?;
            let Some(error) = outcome.errors.first() else {
                match trimmed(filled(&whole)) {
                    Some(repair) => return Some(repair),
                    None => continue,
                }
            };
            for (old, new) in additions(self.types, &whole, error) {
                let tried = Query { term: term.replacing(&old, &new), ..*query };
                let errors = self.checker().query(&tried).errors.len();
                if !self.types.meter.keeps_going() {
                    return None;
                }
                found += 1;
                queue.insert((errors, added + 1, found), tried.term);
                if errors == 0 {
                    break;
                }
            }
        }
        None
    }
}

/// The changes to try for `error`, the nearest first: each a part of the term, and the same with an addition.
fn additions(types: &Types, whole: &Recording, error: &TypeError) -> Vec<(Term, Term)> {
    let around = Vec::from_iter(
        whole.walk().filter(|it| it.term.span().covers(error.span) || it.term.is(&error.term)),
    );
    let (mut all, mut wanted) = (Vec::new(), Vec::new());
    if let Problem::Mismatch(mismatch, expectation) = &error.problem {
        let conflict = mismatch.why.iter().flat_map(|it| it.conflict).flatten();
        if let Some(narrow) = mismatch.why.as_ref().and_then(|it| it.narrow.as_ref()) {
            all.extend(with_domain(&narrow.term, narrow.needs));
        }
        wanted.extend(conflict.map(|it| it.ty).chain(expectation.ty));
        wanted.extend(mismatch.why.iter().flat_map(|it| [it.misfit.lower, it.misfit.upper]));
        all.extend(
            expectation.ty.and_then(|it| instantiated(types, error, mismatch.synthesized, it)),
        );
    }
    // A variable may have too small a type because of what it is bound to.
    let is_used = |binding: &&&Recording| {
        let level = Level(binding.scope.terms.len());
        let mut uses = around.iter().rev().take(2).flat_map(|it| it.term.walk());
        matches!(binding.term.kind(), TermKind::Let(..))
            && uses.any(|it| matches!(it.kind(), TermKind::Local(it) if *it == level))
    };
    let bound = around.iter().rev().filter(is_used).filter_map(|it| it.premises.first());
    let mut spines =
        Vec::from_iter(around.iter().rev().copied().filter(|it| it.is_spine()).take(MOST_SPINES));
    spines.extend(bound.filter(|it| it.is_spine()).take(MOST_SPINES));
    let beside = spines.iter().flat_map(|it| &it.premises).flat_map(|it| {
        std::iter::successors(Some(it), |it| it.term.binding().and(it.premises.first()))
    });
    let mut lambdas: Vec<&Recording> = around.iter().rev().copied().chain(beside).collect();
    lambdas.retain(|it| {
        matches!(it.term.kind(), TermKind::Lambda(_, None, _))
            && (!it.term.is_parameter() || it.term.is(&error.term))
    });
    for (position, lambda) in lambdas.iter().enumerate().take(MOST_TYPES) {
        if !lambdas[..position].iter().any(|it| it.term.is(&lambda.term)) {
            all.extend(annotated(types, lambda, &wanted));
        }
    }
    for recording in spines {
        if let Some(spine) = &recording.stretches {
            all.extend(with_type_arguments(types, recording, spine, &wanted));
        }
    }
    all
}

/// Those of `seeds` and of their bounds that can be written at a judgment, each once.
fn candidates(types: &Types, at: &Recording, seeds: impl Iterator<Item = Ty>) -> Vec<Ty> {
    let (bounds, mut all) = (at.scope.bounds(types), Vec::new());
    let is_writable = |ty: &Ty| {
        types.is_exact(*ty)
            && !types.meaning(*ty).has_meta
            && types.facts(*ty).free as usize <= at.scope.types.len()
    };
    let seeds = seeds.take(4 * MOST_TYPES).filter(is_writable);
    for ty in seeds
        .flat_map(|it| std::iter::successors(Some(it), |&it| bounds.bound_of(it)).take(MOST_TYPES))
    {
        if all.len() < MOST_TYPES && !all.iter().any(|&it| types.equal(it, ty)) {
            all.push(ty);
        }
    }
    all
}

/// A term whose type starts with `∀`, with the type arguments that put it below `expected`.
fn instantiated(types: &Types, error: &TypeError, found: Ty, expected: Ty) -> Option<(Term, Term)> {
    let instance =
        Instance::below(types, &error.scope, found, opened(types, expected), Reason::Query)?;
    let (ty, arguments) = instance.solved(types);
    types.is_exact(ty).then(|| (error.term.clone(), Term::apply(error.term.clone(), arguments)))
}

/// A bare `λ` with a domain: first the greatest that its body allows. `Bot` would fit any body, and
/// nothing could be given to it.
fn annotated(types: &Types, lambda: &Recording, wanted: &[Ty]) -> Vec<(Term, Term)> {
    let Some(premise) = lambda.premises.first() else { return Vec::new() };
    let mut greatest = Ty::TOP;
    narrow_to_uses(types, premise, Level(lambda.scope.terms.len()), &mut greatest);
    let wanted = wanted.iter().copied();
    let seeds = [greatest].into_iter().filter(|&it| it != Ty::TOP).chain(wanted).chain([Ty::TOP]);
    let seeds = seeds.chain(lambda.elaboration.annotation().map(|it| it.ty));
    candidates(types, lambda, seeds)
        .into_iter()
        .filter(|&it| !types.has_bot(it))
        .filter_map(|it| with_domain(&lambda.term, it))
        .collect()
}

fn with_domain(lambda: &Term, domain: Ty) -> Option<(Term, Term)> {
    let (x, body) = lambda.binding()?;
    let annotated = TermKind::Lambda(x.clone(), Some(Annotation::inferred(domain)), body.clone());
    Some((lambda.clone(), lambda.with(annotated)))
}

/// Lowers `greatest` until it fits each use of the variable at `level`.
fn narrow_to_uses(types: &Types, recording: &Recording, level: Level, greatest: &mut Ty) {
    let wanted = recording.demand.or(recording.contextual_type()).filter(|&it| types.is_exact(it));
    let (mut used, mut needed) = (recording, wanted.unwrap_or(Ty::TOP));
    // `r.f n : Z` needs `r` to be below `{f : N → Z}`.
    while let Some((inner, arguments)) = used.premises.split_first()
        && types.meter.spend()
    {
        needed = match used.term.kind() {
            TermKind::Project(_, label) => {
                types.intern(TyKind::Record(Labels::new(vec![label.name.clone()]), [needed].into()))
            }
            TermKind::Apply(..) => {
                arguments.iter().rfold(needed, |result, it| types.arrow(it.ty, result))
            }
            _ => break,
        };
        used = inner;
    }
    let is_use = matches!(used.term.kind(), TermKind::Local(it) if *it == level);
    if is_use && types.is_exact(needed) {
        *greatest = recording.scope.bounds(types).nearest(Way::Down, *greatest, needed);
    }
    for premise in recording.premises.iter().filter(|_| types.meter.spend()) {
        deeper(|| narrow_to_uses(types, premise, level, greatest));
    }
}

/// A spine with all its type arguments written: one of them changed, and the others as they were solved.
fn with_type_arguments(
    types: &Types,
    recording: &Recording,
    spine: &Stretches,
    wanted: &[Ty],
) -> Vec<(Term, Term)> {
    let (constraints, mut all) = (&spine.constraints, Vec::new());
    let omitted = (0..spine.slots.len())
        .filter(|&it| spine.written(it).ty().is_none() && !spine.is_in_sugar(it));
    let omitted = Vec::from_iter(
        omitted.filter_map(|it| Some((it, spine.slots[it].meta()?))).take(MOST_TYPES),
    );
    for &(changed, meta) in &omitted {
        let own = constraints.bounds.iter().filter(|it| it.meta == meta).map(|it| it.ty);
        let seeds = own.chain(wanted.iter().copied()).chain([Ty::TOP, Ty::BOT]);
        for tried in candidates(types, recording, seeds) {
            let mut arguments = recording.term.arguments().to_vec();
            for &(slot, meta) in omitted.iter().rev() {
                let ty = match constraints.metas[meta].solution {
                    Some(solution) if slot != changed && types.is_exact(solution.ty) => solution.ty,
                    _ => tried,
                };
                let operand = Operand::Type(Annotation::inferred(ty));
                let position = spine.slots[slot].argument;
                match spine.written(slot).term() {
                    Some(_) => arguments.insert(position, Argument::inserted(operand)),
                    None => arguments[position] = arguments[position].with(operand),
                }
            }
            let head = recording.premises[0].term.clone();
            all.push((recording.term.clone(), Term::apply(head, arguments)));
        }
    }
    all
}

/// `ty` with `?` for each `?X` that an error shows in it.
fn opened(types: &Types, ty: Ty) -> Ty {
    types.rewrite(
        ty,
        |_, _| true,
        |kind, _| matches!(kind, TyKind::Verbatim(_)).then_some(Ty::UNKNOWN),
    )
}
