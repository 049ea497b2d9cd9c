//! Repairs a rejected term by adding `λ` annotations, type arguments, `Λ`s, and types of packages
//! and of recursive functions.
//!
//! Something proposes a fully annotated form, and erasure takes out what inference does not need:
//!
//! 1. `ml` proposes one for every term that Hindley–Milner inference types.
//! 2. Failing that, `refutation` may prove that there is none.
//! 3. Otherwise `search` tries the guesses of `solver`, which allows impredicative types.
//!
//! All three take types to be equal or not. With subtyping, `fixed` stands in for the proof, and
//! `supertypes` searches further.

mod arms;
mod fixed;
mod guess;
mod ml;
mod partial;
mod proposal;
mod refutation;
mod search;
mod solver;
mod supertypes;

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

pub use self::guess::Guess;
use self::ml::{MlTyping, Policy};
use self::proposal::Proposal;
use super::Keep;
use crate::base::{deeper, limits};
use crate::explain::Explainer;
use crate::syntax::Span;
use crate::system_f::{Query, Term, TermKind, Ty, TyKind, Types};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// For the help line of an error.
    Quick,
    Thorough,
}

impl Effort {
    /// The steps that one search may take on `term`. They grow with it, so that a long definition
    /// gets the advice that a short one does.
    pub fn fuel(self, term: &Term) -> u64 {
        const MOST_QUICK: u64 = 5_000_000;
        match self {
            Self::Quick => (100_000 + 50 * term.span().range().len() as u64).min(MOST_QUICK),
            Self::Thorough => limits::ITEM_WORK,
        }
    }
}

/// The type that a term is to get, if none is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// For a query.
    AnyType,
    /// For a definition. A `∀` that an alias or a function's result has stays where it is.
    MostGeneral,
    /// Exactly what ML would give it, with every `∀` at the front.
    MlScheme,
}

/// A term that the checker accepts, in which the additions are the parts with no written span.
#[derive(Clone)]
pub struct Repaired {
    pub query: Query,
    pub added: usize,
    /// The type used where any would do, if one was needed.
    pub stand_in: Option<Ty>,
    pub guess: Option<Guess>,
}

impl Repaired {
    /// Whether it passes only by a guessed `∀X. X`, which fits every use and which nothing has.
    pub fn is_absurd(&self, types: &Types) -> bool {
        let is_recursive = |it: &Term| matches!(it.kind(), TermKind::LetRec(..));
        self.adds_empty_type(types)
            && (matches!(self.guess, Some(Guess::Quantifier)) || is_recursive(&self.query.term))
    }

    fn adds_empty_type(&self, types: &Types) -> bool {
        let all = self.query.term.walk().flat_map(|it| it.type_arguments().chain(it.annotation()));
        let is_empty =
            |kind: &TyKind| matches!(kind, TyKind::Forall(it) if it.body == types.bound(0));
        let mut found = false;
        for added in all.filter(|it| !it.span.is_written()) {
            types.search(added.ty, |_| true, |kind| found |= is_empty(kind));
        }
        found
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NoRepair {
    IllTyped,
    /// After a thorough effort, with the place where ML inference fails, if it does.
    GaveUp(Option<Span>),
}

/// Puts a repair into the form that is wanted, and reads that back. It may refuse.
pub type Confirm<'a, T> = &'a dyn Fn(&Repaired) -> Option<T>;

/// How many of the places that might be spared an addition are tried.
const MOST_DOUBTS: usize = 64;

impl Explainer<'_> {
    /// The types made on the way are dropped, so a `T` must hold none.
    pub fn repair<T>(
        self,
        query: &Query,
        aim: Aim,
        effort: Effort,
        confirm: Confirm<'_, T>,
    ) -> Result<T, NoRepair> {
        self.types.scratch(|| self.repair_keeping_types(query, aim, effort, confirm))
    }

    pub fn repair_keeping_types<T>(
        self,
        query: &Query,
        aim: Aim,
        effort: Effort,
        confirm: Confirm<'_, T>,
    ) -> Result<T, NoRepair> {
        let meter = &self.types.meter;
        let fuel = effort.fuel(&query.term);
        let (search_fuel, proof_fuel) = match effort {
            Effort::Quick => (30_000, fuel / 10),
            Effort::Thorough => (3_000_000, 500_000),
        };
        let confirm = &|repair: &Repaired| {
            if self.has_subtyping()
                && let Some(pared) = meter.attempt(search_fuel, || self.pared(query, repair))
                && let Some(confirmed) = confirm(&pared)
            {
                return Some(confirmed);
            }
            confirm(repair)
        };
        let by_ml = |is_eager: bool| {
            let policy = Policy { generalizes: aim != Aim::AnyType, is_eager, ..Policy::default() };
            meter.attempt(fuel, || confirm(&self.by_ml(query, policy, search_fuel)?)).flatten()
        };
        let lazily = if aim == Aim::MlScheme { None } else { by_ml(false) };
        if let Some(repair) = lazily.or_else(|| by_ml(true)) {
            return Ok(repair);
        } else if meter.attempt(fuel, || self.has_wrong_coverage(query)) == Some(true)
            || meter.attempt(proof_fuel, || self.is_ill_typed(query, &[])) == Some(true)
        {
            return Err(NoRepair::IllTyped);
        }
        let mut best = None;
        if aim != Aim::MlScheme {
            meter.attempt(search_fuel, || self.search(query, confirm, &mut best));
        }
        if self.has_subtyping() && best.as_ref().is_none_or(|(rank, _)| rank.invents_quantifier) {
            // What it has found counts even if the fuel then ran out.
            let mut found = None;
            meter.attempt(fuel.min(10 * search_fuel), || found = self.by_supertypes(query));
            if let Some(repair) = found.and_then(|it| meter.attempt(fuel, || confirm(&it))?) {
                return Ok(repair);
            }
        }
        match best {
            Some((_, repair)) => Ok(repair),
            None if effort == Effort::Quick || self.has_subtyping() => Err(NoRepair::GaveUp(None)),
            None => {
                let stuck = meter.attempt(fuel, || self.ml_typing(query, &Policy::default()).err());
                Err(NoRepair::GaveUp(stuck.flatten()))
            }
        }
    }

    /// Whether no annotation can help, whatever stands in the place of the `ignored` terms, which are sorted.
    pub fn is_ill_typed(self, query: &Query, ignored: &[Span]) -> bool {
        match self.has_subtyping() {
            true => self.has_fixed_misfit(query, ignored),
            false => refutation::is_ill_typed(self.types, query, ignored),
        }
    }

    /// Whether some `match` misses a value or has a dead arm. An added `Λ` could only silence that, by
    /// turning a constructor into a variable.
    fn has_wrong_coverage(self, query: &Query) -> bool {
        query.term.has_match()
            && self.checker().query(query).errors.iter().any(|it| it.problem.is_about_coverage())
    }

    /// ML generalizes and instantiates wherever it can. Within the `fuel`, this leaves that
    /// out wherever the repair is smaller for it.
    fn by_ml(self, query: &Query, mut policy: Policy, fuel: u64) -> Option<Repaired> {
        let typing = self.ml_typing(query, &policy).ok()?;
        let mut best = Repaired { guess: typing.guess, ..self.trimmed(query, typing.proposal)? };
        if typing.doubts.is_empty() {
            return Some(best);
        }
        let type_of = |it: &Repaired| self.types.canonical(self.checker().query(&it.query).ty);
        let size = |it: &Repaired| it.added + size_of_types(self.types, &it.query.term);
        let is_better = |ours: &Repaired, theirs: &Repaired| {
            let rank = |it: &Repaired| (it.added, it.stand_in.is_some());
            rank(ours) < rank(theirs)
                && (ours.stand_in.is_none() || theirs.stand_in.is_some())
                && size(ours) <= size(theirs)
        };
        self.types.meter.attempt(fuel, || {
            let general = policy.generalizes.then(|| type_of(&best));
            // Where there are too many to try one by one, they may all be needless.
            let all = Some(&typing.doubts[..]).filter(|it| it.len() > MOST_DOUBTS);
            let mut pending: VecDeque<Vec<usize>> =
                all.into_iter().chain(typing.doubts.chunks(1)).map(Vec::from).collect();
            let mut seen = FxHashSet::from_iter(typing.doubts.iter().copied());
            for _ in 0..=MOST_DOUBTS {
                let Some(doubts) = pending.pop_front() else { return };
                let mut tried = policy.clone();
                tried.spared.extend(doubts);
                let Ok(MlTyping { proposal, doubts, .. }) = self.ml_typing(query, &tried) else {
                    continue;
                };
                let spared = self.trimmed(query, proposal);
                let is_as_general = |it: &Repaired| general.is_none_or(|ty| ty == type_of(it));
                let smaller = spared.filter(|it| is_better(it, &best) && is_as_general(it));
                if !self.types.meter.keeps_going() {
                    return;
                } else if let Some(smaller) = smaller {
                    (best, policy) = (Repaired { guess: best.guess, ..smaller }, tried);
                    // A `∀` that stays can make another term need a `Λ`, which may be spared too.
                    pending.extend(
                        doubts.into_iter().filter(|&it| seen.insert(it)).map(|it| vec![it]),
                    );
                }
            }
        });
        Some(best)
    }

    /// A proposal with only the additions that it needs, if it checks.
    fn trimmed(self, query: &Query, proposal: Proposal) -> Option<Repaired> {
        let erasure = self.erase(&Query { term: proposal.term, ..*query }, Keep::Written)?;
        Some(Repaired {
            query: Query { term: erasure.term, ..*query },
            added: erasure.annotations + proposal.lasting,
            stand_in: proposal.stand_in,
            guess: None,
        })
    }
}

/// How many symbols the types in `term` have.
fn size_of_types(types: &Types, term: &Term) -> usize {
    let own = term
        .type_arguments()
        .chain(term.annotation())
        .map(|it| types.facts(it.ty).printed as usize);
    own.chain(term.children().map(|it| deeper(|| size_of_types(types, it))))
        .fold(0, usize::saturating_add)
}
