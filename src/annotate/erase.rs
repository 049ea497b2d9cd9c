//! Takes out as many annotations as inference can put back.
//!
//! Each sub-term's type is fixed, so its cheapest erasure depends only on its mode: a dynamic
//! program over sub-terms and modes. Within a spine, the choice is how many type arguments of each
//! run to keep. The real checker, run on the spine with stand-ins for its head and arguments, says
//! whether a choice works and what mode it puts each argument in.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::base::deeper;
use crate::explain::Explainer;
use crate::infer::{Mode, Record};
use crate::system_f::{Annotation, Argument, Operand, Query, Term, TermKind, Ty, TyKind};

/// A spine is searched in full if its ways to erase, times its arguments, are at most this.
const EXHAUSTIVE_SPINE: usize = 250_000;
/// How many arguments a larger spine's search may check in all.
const GREEDY_EFFORT: usize = 1_000_000;

/// The annotations that may not be erased.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    Nothing,
    /// Those the user wrote.
    Written,
    Lambdas,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Minimality {
    Fewest,
    /// No one annotation can go.
    Local,
    /// The search was cut short.
    Unknown,
}

#[derive(Clone)]
pub struct Erasure {
    pub term: Term,
    /// How many annotations remain of those that could have been erased.
    pub annotations: usize,
    pub minimality: Minimality,
}

impl Explainer<'_> {
    /// `explicit` has every annotation. `None` if it does not check.
    pub fn erase(self, explicit: &Query, keep: Keep) -> Option<Erasure> {
        let query = Query { term: flattened(&explicit.term), against: explicit.against };
        let outcome = self.checker().recording().query(&query);
        let record = outcome.record.filter(|_| outcome.accepted)?;
        Some(
            Eraser { explainer: self, keep, best: FxHashMap::default() }
                .cheapest(&record, record.mode),
        )
    }
}

/// Joins the spines that an ascription kept apart before elaboration removed it.
fn flattened(term: &Term) -> Term {
    let (head, mut arguments) = term.unapply();
    for argument in &mut arguments {
        if let Operand::Term(term) = &mut argument.operand {
            *term = deeper(|| flattened(term));
        }
    }
    Term::apply(head.map(|child, _, _| deeper(|| flattened(child)), |ty| ty), arguments)
}

struct Eraser<'a> {
    explainer: Explainer<'a>,
    keep: Keep,
    best: FxHashMap<(usize, Mode), Erasure>,
}

impl Eraser<'_> {
    fn cost_of(&self, annotation: Annotation) -> usize {
        usize::from(self.keep != Keep::Written || !annotation.span.is_written())
    }

    fn cheapest(&mut self, record: &Record, mode: Mode) -> Erasure {
        let types = self.explainer.types;
        if record.premises.is_empty() || !types.meter.spend() {
            return Erasure {
                term: record.term.clone(),
                annotations: 0,
                minimality: Minimality::Fewest,
            };
        }
        let key = (
            record.term.address(),
            mode.expected().map_or(mode, |ty| Mode::Check(types.canonical(ty))),
        );
        if let Some(known) = self.best.get(&key) {
            return known.clone();
        }
        let erasure = deeper(|| match record.spine {
            Some(_) => self.spine(record, mode),
            None => self.node(record, mode),
        });
        self.best.insert(key, erasure.clone());
        erasure
    }

    /// Anything but a spine has one choice at most, and its children's modes do not depend on it.
    fn node(&mut self, record: &Record, mode: Mode) -> Erasure {
        let types = self.explainer.types;
        let expected = mode.expected().map(|ty| types.unfold(ty));
        let (inner, domain_is_known) = match (record.term.kind(), expected) {
            (TermKind::Lambda(..), Some(TyKind::Arrow(domain, codomain))) => {
                (Mode::against(types, codomain), types.is_exact(domain))
            }
            (TermKind::TypeLambda(..), Some(TyKind::Forall(_, body))) => {
                let variable = types.variable(record.scope.next_type());
                (Mode::against(types, types.instantiate(body, &[variable])), false)
            }
            (TermKind::Let(_, Some(written), ..) | TermKind::Ascribe(_, written), _) => {
                (Mode::Check(written.ty), false)
            }
            (
                TermKind::Local(_)
                | TermKind::Global(_)
                | TermKind::Numeral(..)
                | TermKind::Lambda(..)
                | TermKind::TypeLambda(..)
                | TermKind::Apply(..)
                | TermKind::Let(..)
                | TermKind::Hole(_)
                | TermKind::Unresolved(..),
                _,
            ) => (Mode::Synthesize, false),
        };
        let children: Vec<Erasure> = record
            .premises
            .iter()
            .zip([inner, mode])
            .map(|(it, mode)| self.cheapest(it, mode))
            .collect();
        let mut terms = children.iter().map(|child| child.term.clone());
        let mut term =
            record.term.map(|old, _, _| terms.next().unwrap_or_else(|| old.clone()), |ty| ty);
        let mut own = 0;
        match term.kind() {
            TermKind::Lambda(x, Some(domain), body) if self.keep != Keep::Lambdas => {
                own = self.cost_of(*domain);
                if domain_is_known && own == 1 {
                    (term, own) = (term.with(TermKind::Lambda(x.clone(), None, body.clone())), 0);
                }
            }
            TermKind::Apply(_, arguments) => {
                own = arguments.iter().map(|it| self.argument_cost(it)).sum()
            }
            TermKind::Local(_)
            | TermKind::Global(_)
            | TermKind::Numeral(..)
            | TermKind::Lambda(..)
            | TermKind::TypeLambda(..)
            | TermKind::Let(..)
            | TermKind::Ascribe(..)
            | TermKind::Hole(_)
            | TermKind::Unresolved(..) => {}
        }
        combined(term, own, &children)
    }

    fn argument_cost(&self, argument: &Argument) -> usize {
        if let Operand::Type(annotation) = argument.operand { self.cost_of(annotation) } else { 0 }
    }

    fn spine(&mut self, record: &Record, mode: Mode) -> Erasure {
        let search = SpineSearch::new(record, mode, self.keep);
        let all: Vec<usize> = search.runs.iter().map(ExactSizeIterator::len).collect();
        // Knowing its whole type is never worse for an argument, which bounds every choice's cost.
        let floor: usize = record.premises[1..]
            .iter()
            .map(|it| self.cheapest(it, Mode::Check(it.ty)).annotations)
            .sum();
        let mut best = self.attempt(&search, &vec![0; all.len()]);
        let base = self.cheapest(&record.premises[0], Mode::Synthesize).annotations + floor;
        let cannot_beat = |best: &Option<Erasure>, kept: usize| {
            best.as_ref().is_some_and(|it| it.annotations <= base + kept)
        };
        let ways = all.iter().try_fold(1_usize, |ways, length| ways.checked_mul(length + 1));
        if cannot_beat(&best, 1) {
            // Keeping any type argument costs at least as much.
        } else if let Some(ways) =
            ways.filter(|ways| ways.saturating_mul(search.arguments.len()) <= EXHAUSTIVE_SPINE)
        {
            let mut choices: Vec<Vec<usize>> =
                (1..ways).map(|number| choice_numbered(number, &all)).collect();
            choices.sort_by_cached_key(|choice| choice.iter().sum::<usize>());
            for choice in choices {
                if cannot_beat(&best, choice.iter().sum()) {
                    break;
                }
                best = best
                    .into_iter()
                    .chain(self.attempt(&search, &choice))
                    .min_by_key(|it| it.annotations);
            }
        } else {
            best = self.greedy(&search, all, best);
        }
        best.unwrap_or_else(|| Erasure {
            term: record.term.clone(),
            annotations: 0,
            minimality: Minimality::Unknown,
        })
    }

    /// Drops ever smaller blocks of runs, then single type arguments, for as long as that helps.
    fn greedy(
        &mut self,
        search: &SpineSearch<'_>,
        mut kept: Vec<usize>,
        bare: Option<Erasure>,
    ) -> Option<Erasure> {
        let mut best = self.attempt(search, &kept)?;
        if let Some(bare) = bare.filter(|bare| bare.annotations < best.annotations) {
            (best, kept) = (bare, vec![0; kept.len()]);
        }
        let (mut tries, mut block) =
            (GREEDY_EFFORT / search.arguments.len(), kept.len().div_ceil(2));
        loop {
            let before = best.annotations;
            for start in (0..kept.len()).step_by(block) {
                let runs = start..kept.len().min(start + block);
                let lengths = if block == 1 {
                    kept[start]
                } else {
                    usize::from(kept[runs.clone()].iter().any(|&it| it > 0))
                };
                for length in 0..lengths {
                    let Some(fewer) = tries.checked_sub(1) else {
                        return Some(Erasure { minimality: Minimality::Unknown, ..best });
                    };
                    tries = fewer;
                    let mut choice = kept.clone();
                    choice[runs.clone()].fill(length);
                    if let Some(better) =
                        self.attempt(search, &choice).filter(|it| it.annotations < best.annotations)
                    {
                        (best, kept) = (better, choice);
                        break;
                    }
                }
            }
            if block == 1 && best.annotations == before {
                return Some(Erasure {
                    minimality: best.minimality.max(Minimality::Local),
                    ..best
                });
            }
            block = block.div_ceil(2);
        }
    }

    /// The cheapest erasure that keeps the given number of each run, if that elaborates the same.
    fn attempt(&mut self, search: &SpineSearch<'_>, kept: &[usize]) -> Option<Erasure> {
        let (types, record) = (self.explainer.types, search.record);
        let mut arguments = search.erased(kept);
        let probe = Term::apply(Term::stand_in(record.premises[0].ty), arguments.clone());
        let outcome =
            self.explainer.checker().recording().subterm(&probe, &record.scope, search.mode);
        let same = |(ours, theirs): (&Argument, &Argument)| match (&ours.operand, &theirs.operand) {
            (Operand::Type(ours), Operand::Type(theirs)) => types.equal(ours.ty, theirs.ty),
            (ours, theirs) => matches!((ours, theirs), (Operand::Term(_), Operand::Term(_))),
        };
        if !outcome.accepted
            || !search.arguments.iter().zip(outcome.elaboration.arguments()).all(same)
        {
            return None;
        }
        let modes = outcome.record.iter().flat_map(|it| &it.premises).map(|premise| premise.mode);
        let children: Vec<Erasure> =
            record.premises.iter().zip(modes).map(|(it, mode)| self.cheapest(it, mode)).collect();
        let slots = arguments.iter_mut().filter(|argument| argument.term().is_some());
        slots
            .zip(&children[1..])
            .for_each(|(slot, child)| slot.operand = Operand::Term(child.term.clone()));
        let own = arguments.iter().map(|argument| self.argument_cost(argument)).sum();
        Some(combined(Term::apply(children[0].term.clone(), arguments), own, &children))
    }
}

fn combined(term: Term, own: usize, children: &[Erasure]) -> Erasure {
    let annotations = own + children.iter().map(|child| child.annotations).sum::<usize>();
    let minimality =
        children.iter().map(|child| child.minimality).max().unwrap_or(Minimality::Fewest);
    Erasure { term, annotations, minimality }
}

/// Reads `number` with one digit for each run, from 0 to the run's length.
fn choice_numbered(mut number: usize, lengths: &[usize]) -> Vec<usize> {
    let digit = |length: &usize| {
        let kept = number % (length + 1);
        number /= length + 1;
        kept
    };
    lengths.iter().map(digit).collect()
}

struct SpineSearch<'a> {
    record: &'a Record,
    mode: Mode,
    /// With a stand-in for each term.
    arguments: Vec<Argument>,
    /// The positions of the type arguments that may be erased, each run from its right end.
    runs: Vec<Range<usize>>,
    keep: Keep,
}

impl<'a> SpineSearch<'a> {
    fn new(record: &'a Record, mode: Mode, keep: Keep) -> Self {
        let mut types = record.premises.iter().skip(1).map(|premise| premise.ty);
        let mut search = Self {
            record,
            mode,
            arguments: record.term.arguments().to_vec(),
            runs: Vec::new(),
            keep,
        };
        let mut start = 0;
        for position in 0..search.arguments.len() {
            let argument = &mut search.arguments[position];
            if argument.term().is_some() {
                argument.operand =
                    Operand::Term(Term::stand_in(types.next().unwrap_or(Ty::INVALID)));
                search.runs.extend(Some(start..position).filter(|run| !run.is_empty()));
                start = position + 1;
            } else if keep == Keep::Written && argument.applied.is_written() {
                // The user wrote something here, so nothing to its left can go.
                search
                    .runs
                    .extend((!argument.span().is_written()).then_some(position..position + 1));
                start = position + 1;
            }
        }
        search
    }

    fn erased(&self, kept: &[usize]) -> Vec<Argument> {
        let mut arguments: Vec<Option<Argument>> =
            self.arguments.iter().cloned().map(Some).collect();
        for position in self.runs.iter().zip(kept).flat_map(|(run, kept)| run.start + kept..run.end)
        {
            let argument = &self.arguments[position];
            let was_skipped = self.keep == Keep::Written && argument.applied.is_written();
            arguments[position] =
                was_skipped.then(|| argument.with(Operand::Skipped(argument.applied)));
        }
        arguments.into_iter().flatten().collect()
    }
}
