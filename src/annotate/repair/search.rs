//! Unification for System F has to guess, so this searches over the guesses of the solver.
//!
//! The solver numbers its guesses as it meets them, and takes alternative 0 of each unless a *plan*
//! says otherwise. The first run has the empty plan. If it fails after meeting guesses 0 and 1, the
//! plans `[(0, 1)]` and `[(1, 1)]` are queued, and each run that fails queues more in the same way.
//! `λf. f f` needs such a change: the default is that `f` is not polymorphic, and then `f f` fails.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::proposal::Additions;
use super::solver::Solver;
use super::{Confirm, Guess, Repaired};
use crate::base::deeper;
use crate::explain::Explainer;
use crate::system_f::{Query, Term, TermKind, Ty};

/// A run of the solver that is waiting its turn. Plans that got further with each change go first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// How many of the changes before its last led nowhere.
    idle_changes: Reverse<usize>,
    changes: Reverse<usize>,
    /// How far the plan without its last change got.
    progress: usize,
    plan: Vec<(usize, usize)>,
}

const MOST_IDLE_CHANGES: usize = 2;
const MOST_CHANGES: usize = 12;
/// How many more plans to try for a smaller repair, once there is one.
const POLISHING_RUNS: usize = 120;

/// Less is better.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    added: usize,
    pub invents_quantifier: bool,
    has_stand_in: bool,
}

/// Whether some run of the user's `Λ`s gains both a `Λ` and a type argument. That only renames or
/// reorders their variables, which hides a mistake and mends none.
fn rebinds(term: &Term, additions: &Additions) -> bool {
    let (mut body, mut gains, mut loses) = (term, false, false);
    while let TermKind::TypeLambda(.., inner) = body.kind() {
        gains |=
            [body, inner].iter().any(|it| additions.generalizations.contains_key(&it.address()));
        loses |= additions.type_arguments.contains_key(&(body.address(), 0));
        body = inner;
    }
    gains && loses || body.children().any(|it| deeper(|| rebinds(it, additions)))
}

impl Explainer<'_> {
    /// Leaves in `best` the smallest repair that it finds before the meter stops.
    pub(super) fn search<T>(
        self,
        query: &Query,
        confirm: Confirm<'_, T>,
        best: &mut Option<(Rank, T)>,
    ) {
        let start = Candidate {
            idle_changes: Reverse(0),
            changes: Reverse(0),
            progress: 0,
            plan: Vec::new(),
        };
        let (mut queue, mut polishing) = (BinaryHeap::from([start]), 0);
        while let Some(candidate) = queue.pop()
            && self.types.meter.spend()
        {
            let mut solver = Solver::new(self.types, self.context, candidate.plan.clone());
            let solved = solver.solve(query);
            // Erasure never takes out a `Λ`, so their number bounds what this run can achieve.
            let may_be_smaller = |(rank, _): &(Rank, T)| solver.additions.lasting() <= rank.added;
            if solved
                && !rebinds(&query.term, &solver.additions)
                && best.as_ref().is_none_or(may_be_smaller)
            {
                let invents_quantifier = solver.invented_quantifier;
                let ranked = |it: Repaired| {
                    let has_stand_in = it.stand_in.is_some();
                    let rank = Rank { added: it.added, invents_quantifier, has_stand_in };
                    if best.as_ref().is_some_and(|(best, _)| *best <= rank) {
                        return None;
                    }
                    let guess = invents_quantifier.then_some(Guess::Quantifier);
                    Some((rank, confirm(&Repaired { guess, ..it })?))
                };
                let solution =
                    |ty: Ty, stand_in: &dyn Fn() -> Option<Ty>| solver.unifier.apply(ty, stand_in);
                let proposal = self.proposal(&query.term, &solver.additions, &solution);
                if let Some(found) = self.trimmed(query, proposal).and_then(ranked)
                    && self.types.meter.keeps_going()
                {
                    *best = Some(found);
                }
            }
            polishing += usize::from(best.is_some());
            // One addition is good enough, and after a while so is one that needs a stand-in.
            let has_stand_in = polishing > POLISHING_RUNS / 8;
            let enough = Rank { added: 1, invents_quantifier: false, has_stand_in };
            if polishing > POLISHING_RUNS || best.as_ref().is_some_and(|(rank, _)| *rank <= enough)
            {
                return;
            }
            let was_idle = !candidate.plan.is_empty() && solver.progress <= candidate.progress;
            let idle_changes = candidate.idle_changes.0 + usize::from(was_idle);
            if idle_changes > MOST_IDLE_CHANGES || candidate.plan.len() >= MOST_CHANGES {
                continue;
            }
            let untouched = candidate.plan.last().map_or(0, |(position, _)| position + 1);
            let guesses = solver.unifier.choices.offered.iter().enumerate();
            for (position, &offered) in guesses.skip(untouched) {
                for alternative in (1..offered).take_while(|_| self.types.meter.spend()) {
                    let plan = [&candidate.plan[..], &[(position, alternative)]].concat();
                    queue.push(Candidate {
                        idle_changes: Reverse(idle_changes),
                        changes: Reverse(plan.len()),
                        progress: solver.progress,
                        plan,
                    });
                }
            }
        }
    }
}
