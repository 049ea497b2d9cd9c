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
use crate::infer::{Mode, Recording};
use crate::system_f::{Annotation, Argument, Operand, Query, Term, TermKind, Ty, Types};

/// A spine is searched in full if its ways to erase, times its arguments, are at most this.
const EXHAUSTIVE_SPINE: usize = 250_000;
/// How many arguments a larger spine's search may check in all.
const GREEDY_EFFORT: usize = 1_000_000;

/// The annotations that may not be erased.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    Nothing,
    /// None, but of two equally small answers the one closer to what the user wrote is taken.
    WrittenOnTies,
    /// Those the user wrote.
    Written,
    /// For a value, which is also shown without sugar.
    AllButTypeArguments,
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
    /// Under [`Keep::WrittenOnTies`], how many of those nobody wrote.
    unwritten: usize,
    pub minimality: Minimality,
}

impl Erasure {
    fn cost(&self) -> (usize, usize) {
        (self.annotations, self.unwritten)
    }

    /// A term with nothing to erase, or of which nothing could be.
    fn of(term: &Term, minimality: Minimality) -> Self {
        Self { term: term.clone(), annotations: 0, unwritten: 0, minimality }
    }
}

impl Explainer<'_> {
    /// `explicit` has every annotation. `None` if it does not check.
    pub fn erase(self, explicit: &Query, keep: Keep) -> Option<Erasure> {
        let query = Query { term: flattened(&explicit.term, keep), against: explicit.against };
        let outcome = self.checker().recording().query(&query);
        let recording = outcome.recording.filter(|_| outcome.accepted)?;
        Some(
            Eraser { explainer: self, keep, best: FxHashMap::default() }
                .cheapest(&recording, recording.mode),
        )
    }
}

/// Joins the spines that an ascription kept apart before elaboration removed it.
fn flattened(term: &Term, keep: Keep) -> Term {
    let (head, mut arguments) = term.unapply();
    for argument in &mut arguments {
        if let Operand::Term(term) = &mut argument.operand {
            *term = deeper(|| flattened(term, keep));
        }
    }
    let head = match head.as_global().filter(|_| keep == Keep::AllButTypeArguments) {
        Some(global) => Term::made(TermKind::Global(global.clone())),
        None => head.map(|child, _, _| deeper(|| flattened(child, keep)), |ty| ty),
    };
    Term::apply(head, arguments)
}

/// The mode that the premise at `position` has when its conclusion, which is no spine, has `mode`.
fn premise_mode(types: &Types, recording: &Recording, mode: Mode, position: usize) -> Mode {
    let against = |ty: Option<Ty>| ty.map_or(Mode::Synthesize, |ty| Mode::against(types, ty));
    let expected = mode.expected();
    match (recording.term.kind(), position) {
        (TermKind::Lambda(..), _) => against(expected.and_then(|it| Some(types.as_arrow(it)?.1))),
        (TermKind::TypeLambda(..), _) => against(expected.and_then(|it| {
            let variable = types.variable(recording.scope.next_type());
            Some(types.instantiate(types.as_forall(it)?.body, &[variable]))
        })),
        (TermKind::Record(labels, _), _) => mode.of_field(types, &labels.names()[position]),
        (
            TermKind::Let(..) | TermKind::LetRec(..) | TermKind::Unpack(..) | TermKind::Match(..),
            1,
        ) => mode,
        (TermKind::Match(..), 2..) => Mode::Check(recording.ty),
        // These do not depend on the conclusion's.
        _ => recording.premises[position].mode,
    }
}

/// For a `λ` or package: its annotation, the term without it, and what `mode` says of that type.
fn without_annotation(
    types: &Types,
    term: &Term,
    mode: Mode,
) -> Option<(Annotation, TermKind, Option<Ty>)> {
    if let TermKind::Lambda(x, Some(domain), body) = term.kind() {
        let supplied = mode.expected().and_then(|it| Some(types.as_arrow(it)?.0));
        return Some((*domain, TermKind::Lambda(x.clone(), None, body.clone()), supplied));
    }
    let TermKind::Pack(witness, contents, Some(own)) = term.kind() else { return None };
    Some((*own, TermKind::Pack(*witness, contents.clone(), None), mode.expected()))
}

struct Eraser<'a> {
    explainer: Explainer<'a>,
    keep: Keep,
    best: FxHashMap<(usize, Mode), Erasure>,
}

impl Eraser<'_> {
    fn may_erase(&self, annotation: Annotation) -> bool {
        self.keep != Keep::Written || !annotation.span.is_written()
    }

    fn cheapest(&mut self, recording: &Recording, mode: Mode) -> Erasure {
        let types = self.explainer.types;
        if recording.premises.is_empty() || !types.meter.spend() {
            return Erasure::of(&recording.term, Minimality::Fewest);
        }
        let key = (
            recording.term.address(),
            mode.expected().map_or(mode, |ty| Mode::Check(types.canonical(ty))),
        );
        if let Some(known) = self.best.get(&key) {
            return known.clone();
        }
        let erasure = deeper(|| match recording.spine {
            Some(_) => self.spine(recording, mode),
            None => self.node(recording, mode),
        });
        self.best.insert(key, erasure.clone());
        erasure
    }

    /// Anything but a spine has one choice at most, and its children's modes do not depend on it.
    fn node(&mut self, recording: &Recording, mode: Mode) -> Erasure {
        let types = self.explainer.types;
        let child = |(position, premise): (usize, &Recording)| {
            self.cheapest(premise, premise_mode(types, recording, mode, position))
        };
        let children: Vec<Erasure> = recording.premises.iter().enumerate().map(child).collect();
        let mut terms = children.iter().map(|child| child.term.clone());
        let term =
            recording.term.map(|old, _, _| terms.next().unwrap_or_else(|| old.clone()), |ty| ty);
        let Some((annotation, bare, supplied)) = without_annotation(types, &term, mode) else {
            return self.combined(&term, term.type_arguments(), &children);
        };
        let own = Some(annotation)
            .filter(|&it| self.keep != Keep::AllButTypeArguments && self.may_erase(it));
        match supplied.filter(|&it| own.is_some() && types.is_exact(it)) {
            Some(_) => self.combined(&term.with(bare), None, &children),
            None => self.combined(&term, own, &children),
        }
    }

    /// `term`, which has the annotations `own` beside those of its `children`.
    fn combined(
        &self,
        term: &Term,
        own: impl IntoIterator<Item = Annotation>,
        children: &[Erasure],
    ) -> Erasure {
        let mut whole = Erasure::of(term, Minimality::Fewest);
        for annotation in own.into_iter().filter(|&it| self.may_erase(it)) {
            whole.annotations += 1;
            whole.unwritten +=
                usize::from(self.keep == Keep::WrittenOnTies && !annotation.span.is_written());
        }
        for child in children {
            whole.annotations += child.annotations;
            whole.unwritten += child.unwritten;
            whole.minimality = whole.minimality.max(child.minimality);
        }
        whole
    }

    fn spine(&mut self, recording: &Recording, mode: Mode) -> Erasure {
        let search = SpineSearch::new(recording, mode, self.keep);
        let all: Vec<usize> = search.runs.iter().map(ExactSizeIterator::len).collect();
        // Knowing its whole type is never worse for an argument, which bounds every choice's cost.
        let floor: usize = recording.premises[1..]
            .iter()
            .map(|it| self.cheapest(it, Mode::Check(it.ty)).annotations)
            .sum();
        let mut best = self.attempt(&search, &vec![0; all.len()]);
        let base = self.cheapest(&recording.premises[0], Mode::Synthesize).annotations + floor;
        let cannot_beat = |best: &Option<Erasure>, kept: usize| {
            best.as_ref().is_some_and(|it| it.cost() <= (base + kept, 0))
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
                    .min_by_key(Erasure::cost);
            }
        } else {
            best = self.greedy(&search, all, best);
        }
        best.unwrap_or_else(|| Erasure::of(&recording.term, Minimality::Unknown))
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
        let (types, recording) = (self.explainer.types, search.recording);
        let mut arguments = search.erased(kept);
        let probe = Term::apply(Term::stand_in(recording.premises[0].ty), arguments.clone());
        let outcome =
            self.explainer.checker().recording().subterm(&probe, &recording.scope, search.mode);
        let same = |(ours, theirs): (&Argument, &Argument)| match (&ours.operand, &theirs.operand) {
            (Operand::Type(ours), Operand::Type(theirs)) => types.equal(ours.ty, theirs.ty),
            (ours, theirs) => matches!((ours, theirs), (Operand::Term(_), Operand::Term(_))),
        };
        if !outcome.accepted
            || !search.arguments.iter().zip(outcome.elaboration.arguments()).all(same)
        {
            return None;
        }
        let modes =
            outcome.recording.iter().flat_map(|it| &it.premises).map(|premise| premise.mode);
        let children: Vec<Erasure> = recording
            .premises
            .iter()
            .zip(modes)
            .map(|(it, mode)| self.cheapest(it, mode))
            .collect();
        let slots = arguments.iter_mut().filter(|argument| argument.term().is_some());
        slots
            .zip(&children[1..])
            .for_each(|(slot, child)| slot.operand = Operand::Term(child.term.clone()));
        let term = Term::apply(children[0].term.clone(), arguments);
        Some(self.combined(&term, term.type_arguments(), &children))
    }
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
    recording: &'a Recording,
    mode: Mode,
    /// With a stand-in for each term.
    arguments: Vec<Argument>,
    /// The positions of the type arguments that may be erased, each run from its right end.
    runs: Vec<Range<usize>>,
    /// How many come first that a pair or conditional has no place for. Its parts can always
    /// synthesize instead.
    unwritable: usize,
    keep: Keep,
}

impl<'a> SpineSearch<'a> {
    fn new(recording: &'a Recording, mode: Mode, keep: Keep) -> Self {
        let mut types = recording.premises.iter().skip(1).map(|premise| premise.ty);
        let mut search = Self {
            recording,
            mode,
            arguments: recording.term.arguments().to_vec(),
            runs: Vec::new(),
            unwritable: 0,
            keep,
        };
        if recording.term.sugared_head().is_some() {
            search.unwritable =
                search.arguments.iter().take_while(|it| it.term().is_none()).count();
        }
        let mut start = search.unwritable;
        for position in search.unwritable..search.arguments.len() {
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
        arguments.into_iter().skip(self.unwritable).flatten().collect()
    }
}
