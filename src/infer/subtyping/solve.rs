//! From bounds to type arguments.
//!
//! | Place in the result type | `spine`, `combined`, `relaxed` | `local`, `colored` |
//! |---|---|---|
//! | covariant, or none | lower; else upper; else `Bot` | lower; else `Bot` |
//! | contravariant | upper; else lower; else `Top` | upper; else `Top` |
//! | invariant | lower; else upper; else unsolved | as covariant, if the hint is fully known or the bounds are equal |
//!
//! The right column gives the least result type, or fails. The left takes a bound that the program
//! gave before it makes one up, which keeps the programs of System F as they are.

use std::ops::Range;

use smallvec::SmallVec;

use super::compare::compare;
use super::{Bound, Choice, Constraints, Interval, Side, Source};
use crate::infer::{Provenance, Solution};
use crate::system_f::{Bounds, Meta, Ty, Variance};

/// The meta-variables of one stretch, and what the choice among their solutions depends on.
pub struct Task {
    pub metas: Range<usize>,
    pub result: Ty,
    /// Whether to choose as `local` and `colored` do, for the least result type.
    pub wants_least: bool,
    pub has_full_hint: bool,
}

#[derive(Clone, Copy)]
pub enum Unsolvable {
    /// Its lower bound is not below its upper one.
    Conflict(Meta),
    /// Some are invariant, and have no bound at all.
    Unbounded,
    NoBestType(Meta, Interval),
}

#[derive(Default)]
struct Attempt {
    /// For each meta-variable of the task. A written one has none.
    choices: SmallVec<[Option<(Ty, Choice)>; 4]>,
    /// The bounds that came of declared ones which hold meta-variables.
    derived: Vec<Bound>,
    failure: Option<Unsolvable>,
}

impl Constraints {
    /// Uses the contextual bounds too, unless there is no solution with them.
    pub(super) fn solve(
        &mut self,
        scope: &Bounds<'_>,
        task: &Task,
        may_ignore_context: bool,
    ) -> Option<Unsolvable> {
        let mut attempt = self.attempt(scope, task, false);
        if attempt.failure.is_some() && may_ignore_context {
            attempt = self.attempt(scope, task, true);
        }
        self.bounds.extend(attempt.derived);
        for (chosen, meta) in attempt.choices.into_iter().zip(task.metas.clone().map(Meta)) {
            let Some((ty, choice)) = chosen else { continue };
            let is = |bound: Option<Ty>| bound.is_some_and(|it| scope.types.equal(it, ty));
            let provenance = match choice.taken {
                None => Provenance::Extreme,
                Some(Side::Upper)
                    if is(Some(self.solved(scope.types, self[meta].declared))) && ty != Ty::TOP =>
                {
                    Provenance::Declared
                }
                Some(side) if is(self[meta].all.at(side)) && !is(self[meta].synthetic.at(side)) => {
                    Provenance::Contextual
                }
                Some(_) => Provenance::Synthetic,
            };
            self.metas[meta].solution = Some(Solution { ty, provenance, step: 0 });
            self.known[meta.0].choice = Some(choice);
        }
        attempt.failure
    }

    fn attempt(&self, scope: &Bounds<'_>, task: &Task, ignores_context: bool) -> Attempt {
        let (types, first) = (scope.types, task.metas.start);
        let mut attempt = Attempt::default();
        // For each meta-variable, its bounds and its place in the result type.
        let mut open: SmallVec<[(Interval, Option<Variance>); 4]> = SmallVec::new();
        for known in &self.known[task.metas.clone()] {
            open.push((if ignores_context { known.synthetic } else { known.all }, None));
        }
        types.places_of_metas(task.result, |meta, place| {
            let (_, places) = &mut open[meta.0 - first];
            *places = Some(place.beside(*places));
        });

        // From the last to the first: `∀X. ∀Y<:X` makes a lower bound of `?Y` one of `?X`.
        for meta in task.metas.clone().rev().map(Meta) {
            let (declared, source) = (self[meta].declared, Source::Declared(meta));
            let Some(lower) = open[meta.0 - first].0.lower else { continue };
            if !types.facts(declared).has_meta {
                continue;
            }
            let Ok(gathered) = compare(scope, lower, declared, source) else {
                attempt.derived.push(Bound { meta, side: Side::Upper, ty: declared, source });
                attempt.failure.get_or_insert(Unsolvable::Conflict(meta));
                continue;
            };
            for bound in gathered.bounds {
                open[bound.meta.0 - first].0.narrow(scope, bound.side, bound.ty);
                attempt.derived.push(bound);
            }
        }

        // From the first to the last, so that each declared bound is known when it is needed.
        for (meta, (mut between, place)) in task.metas.clone().map(Meta).zip(open) {
            if self.metas[meta].solution.is_some() {
                attempt.choices.push(None);
                continue;
            }
            if types.facts(self[meta].declared).has_meta {
                let earlier = |it: Meta| {
                    Some(attempt.choices[it.0 - first].map_or(Ty::INVALID, |(ty, _)| ty))
                };
                let ty = types.map_metas(self[meta].declared, earlier);
                let source = Source::Declared(meta);
                if types.is_exact(ty) && !types.equal(ty, Ty::TOP) {
                    between.narrow(scope, Side::Upper, ty);
                    attempt.derived.push(Bound { meta, side: Side::Upper, ty, source });
                }
            }
            let is_excused = self.metas[meta].excused;
            let chosen = match choose(scope, task, meta, between, place) {
                Ok((ty, taken)) if !is_excused || is_safe(taken, place) => {
                    Some((ty, Choice { place, between, taken, ignores_context }))
                }
                Err(failure) if !is_excused => {
                    attempt.failure.get_or_insert(failure);
                    None
                }
                Ok(_) | Err(_) => None,
            };
            attempt.choices.push(chosen);
        }
        attempt
    }
}

/// Whether to keep a solution for which an error may have hidden some bounds. If it is the bound that
/// makes the result least, more bounds could only make the result larger, so it causes no second error.
fn is_safe(taken: Option<Side>, place: Option<Variance>) -> bool {
    match place {
        None | Some(Variance::Covariant) => taken == Some(Side::Lower),
        Some(Variance::Contravariant) => taken == Some(Side::Upper),
        Some(Variance::Invariant) => false,
    }
}

/// The table above. Gives the type, and the bound that it is.
fn choose(
    scope: &Bounds<'_>,
    task: &Task,
    meta: Meta,
    between: Interval,
    place: Option<Variance>,
) -> Result<(Ty, Option<Side>), Unsolvable> {
    let (lower, upper) = (between.lower.unwrap_or(Ty::BOT), between.upper.unwrap_or(Ty::TOP));
    if between.lower.is_some() && between.upper.is_some() && !scope.is_below(lower, upper) {
        return Err(Unsolvable::Conflict(meta));
    }
    let is_invariant = place == Some(Variance::Invariant);
    if is_invariant && task.wants_least && !task.has_full_hint && !scope.is_below(upper, lower) {
        return Err(Unsolvable::NoBestType(meta, between));
    }
    let (best, other, extreme) = match place {
        Some(Variance::Contravariant) => (Side::Upper, Side::Lower, Ty::TOP),
        _ => (Side::Lower, Side::Upper, Ty::BOT),
    };
    match (between.at(best), between.at(other)) {
        (Some(ty), _) => Ok((ty, Some(best))),
        _ if task.wants_least => Ok((extreme, None)),
        (None, Some(ty)) => Ok((ty, Some(other))),
        (None, None) if is_invariant => Err(Unsolvable::Unbounded),
        (None, None) => Ok((extreme, None)),
    }
}
