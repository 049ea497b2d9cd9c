//! Repairs a rejected term by adding `λ` annotations, type arguments, `Λ`s and types of packages.
//!
//! `solver` types the whole term by unification and proposes a fully annotated form. Erasure takes
//! out what inference does not need. Then the result is printed, read back and given to the real
//! checker. Unification for System F has to guess, so this module searches over the guesses.

mod proposal;
mod solver;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use self::solver::Solver;
use super::Keep;
use crate::base::Text;
use crate::explain::Explainer;
use crate::explain::unify::{Choices, stand_in_type};
use crate::syntax::{Grammar, Items, ast};
use crate::system_f::{Highlight, Query, Resolver, Size, kernel};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// For the help line of an error.
    Quick,
    Thorough,
}

pub struct Repair {
    /// With what was added marked.
    pub term: Text,
    pub ty: Text,
    pub added: usize,
    /// The type used where any would do, if one was needed.
    pub stand_in: Option<Text>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NoRepair {
    IllTyped,
    GaveUp,
}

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
/// After this many plans in a row get no further, the term looks ill typed.
const HOPELESS_RUNS: usize = 300;

/// Less is better: how much a repair adds, whether it invents a `∀`, whether it needs a stand-in.
type Rank = (usize, bool, bool);

#[derive(Default)]
struct Search {
    best: Option<(Rank, Repair)>,
    furthest: usize,
    runs_since_progress: usize,
    /// Whether a proposal typed but could not be verified.
    unverified: bool,
}

impl Explainer<'_> {
    pub fn repair(self, query: &Query, effort: Effort) -> Result<Repair, NoRepair> {
        let allowance = if effort == Effort::Quick { 30_000 } else { 3_000_000 };
        let mut search = Search::default();
        let run = || self.types.meter.attempt(allowance, || self.search(query, &mut search));
        let exhausted = self.types.scratch(run, |_| false).is_some();
        let hopeless =
            !search.unverified && (exhausted || search.runs_since_progress >= HOPELESS_RUNS);
        search.best.map(|(_, repair)| repair).ok_or(if hopeless {
            NoRepair::IllTyped
        } else {
            NoRepair::GaveUp
        })
    }

    fn search(self, query: &Query, search: &mut Search) {
        let start = Candidate {
            idle_changes: Reverse(0),
            changes: Reverse(0),
            progress: 0,
            plan: Vec::new(),
        };
        let (mut queue, mut polishing) = (BinaryHeap::from([start]), 0);
        while let Some(candidate) = queue.pop().filter(|_| self.types.meter.spend()) {
            let choices = Choices { plan: candidate.plan.clone(), offered: Vec::new() };
            let mut solver = Solver::new(self.types, self.context, choices);
            let solved = solver.solve(query);
            search.runs_since_progress += 1;
            if solver.progress > search.furthest {
                (search.furthest, search.runs_since_progress) = (solver.progress, 0);
            }
            // Erasure never takes out a `Λ`, so their number bounds what this run can achieve.
            if solved
                && search
                    .best
                    .as_ref()
                    .is_none_or(|(rank, _)| solver.additions.type_lambdas() <= rank.0)
            {
                let repair = self.verified(query, &solver);
                search.unverified |= repair.is_none();
                let ranked = repair
                    .map(|it| ((it.added, solver.invented_quantifier, it.stand_in.is_some()), it));
                search.best =
                    search.best.take().into_iter().chain(ranked).min_by_key(|(rank, _)| *rank);
            }
            polishing += usize::from(search.best.is_some());
            let is_ideal =
                |(rank, _): &(Rank, Repair)| *rank <= (1, false, polishing > POLISHING_RUNS / 8);
            if polishing > POLISHING_RUNS || search.best.as_ref().is_some_and(is_ideal) {
                return;
            }
            let was_idle = !candidate.plan.is_empty() && solver.progress <= candidate.progress;
            let idle_changes = candidate.idle_changes.0 + usize::from(was_idle);
            if idle_changes > MOST_IDLE_CHANGES || candidate.plan.len() >= MOST_CHANGES {
                continue;
            }
            let untouched = candidate.plan.last().map_or(0, |(position, _)| position + 1);
            for (position, &offered) in
                solver.unifier.choices.offered.iter().enumerate().skip(untouched)
            {
                queue.extend((1..offered).take_while(|_| self.types.meter.spend()).map(
                    |alternative| {
                        let plan = [&candidate.plan[..], &[(position, alternative)]].concat();
                        Candidate {
                            idle_changes: Reverse(idle_changes),
                            changes: Reverse(plan.len()),
                            progress: solver.progress,
                            plan,
                        }
                    },
                ));
            }
        }
    }

    /// The solver's proposal with only the additions it needs, if what is printed really checks.
    fn verified(self, query: &Query, solver: &Solver<'_>) -> Option<Repair> {
        let stand_in = stand_in_type(self.types, self.context);
        let proposal = solver.proposal(&query.term, stand_in);
        let erasure = self.erase(&Query { term: proposal.term, ..*query }, Keep::Written)?;
        let print = self.top_level(Size::Whole);
        let repaired = Query { term: erasure.term, ..*query };
        let term = print.as_posed(&repaired, Highlight::Additions);

        let is_definition = repaired.term.is_parameter();
        let source = format!("{}{}", if is_definition { "def _ " } else { "" }, term.as_str());
        let item = Items::new(&source, |_| Grammar::Words).next_among(self.context)?;
        let Ok(
            ast::Item::Query(read_back)
            | ast::Item::Declaration(ast::Declaration::Define(ast::Binding {
                query: read_back, ..
            })),
        ) = item.parse(&source, |_| Grammar::Words, self.context)
        else {
            return None;
        };
        let mut resolver = Resolver::new(self.types, self.context, &source);
        let read_back = resolver.query(&read_back);
        let read_back =
            if is_definition { read_back } else { Query { term: read_back.term, ..*query } };
        let outcome = self.checker().query(&read_back);
        let accepted = resolver.finish().is_clean() && outcome.accepted;
        (accepted && kernel::confirm(self.types, &outcome.elaboration, outcome.ty).is_ok())
            .then_some(())?;
        self.types.meter.stopped().is_none().then(|| Repair {
            term,
            ty: print.ty(outcome.ty),
            added: erasure.annotations + solver.additions.type_lambdas(),
            stand_in: proposal.uses_stand_in.then(|| print.ty(stand_in)),
        })
    }
}
