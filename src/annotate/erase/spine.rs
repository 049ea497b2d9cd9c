//! The search for the cheapest erasure of one spine.
//!
//! The real checker, run on the spine with stand-ins for its head and arguments, says whether a choice
//! works and what mode it puts each argument in.

use super::choices::SpineChoices;
use super::{Eraser, Erasure, Minimality};
use crate::infer::{Mode, Recording};
use crate::system_f::{Argument, Operand, Term, Types};

/// A spine is searched in full if its ways to erase, times its size, are at most this.
const EXHAUSTIVE_SPINE: usize = 250_000;
/// Under `relaxed` or with subtyping short spines have many ways too, so one term's full searches share this.
const EXHAUSTIVE_TERM: usize = 500_000;
/// What is still searched in full once that is used up.
const SHORT_SPINE: usize = 200;
/// How many arguments a larger spine's search may check in all.
const GREEDY_EFFORT: usize = 1_000_000;

impl Eraser<'_> {
    /// `Inst` must put back the type arguments in `left_to_inst`, which stood after the spine.
    pub(super) fn spine(
        &mut self,
        recording: &Recording,
        mode: Mode,
        left_to_inst: &[Argument],
    ) -> Option<Erasure> {
        let choices = self.choices(recording, mode, left_to_inst);
        let all = choices.lengths();
        // No choice costs less than this. Knowing its whole type is never worse for an argument, except
        // under `relaxed`, where that can end a wait too soon, and with subtyping, where it may need a
        // larger type.
        let is_monotone = !choices.is_relaxed && !self.explainer.has_subtyping();
        let mut base = self.cheapest(&recording.premises[0], Mode::Synthesize).annotations;
        if is_monotone {
            for argument in &recording.premises[1..] {
                base += self.cheapest(argument, Mode::Check(argument.ty)).annotations;
            }
        }
        let cannot_beat = |best: &Option<Erasure>, kept: usize| {
            best.as_ref().is_some_and(|it| it.cost() <= (base + kept, 0))
        };
        let mut best = self.attempt(&choices, &vec![0; all.len()]);
        if cannot_beat(&best, 1) {
            // Keeping anything costs at least as much.
            return best;
        }
        let ways = all.iter().try_fold(1_usize, |ways, length| ways.checked_mul(length + 1));
        let room = if !is_monotone && self.searched > EXHAUSTIVE_TERM {
            SHORT_SPINE
        } else {
            EXHAUSTIVE_SPINE
        };
        let Some(ways) = ways.filter(|it| it.saturating_mul(choices.size()) <= room) else {
            return self.greedy(&choices, all, best);
        };
        let mut others: Vec<Vec<usize>> = (1..ways).map(|it| choice_numbered(it, &all)).collect();
        others.sort_by_cached_key(|choice| choice.iter().sum::<usize>());
        for choice in others {
            if cannot_beat(&best, choice.iter().sum()) {
                break;
            }
            self.searched += choices.size();
            best =
                best.into_iter().chain(self.attempt(&choices, &choice)).min_by_key(Erasure::cost);
        }
        best
    }

    /// Drops ever smaller blocks of runs, then single type arguments, for as long as that helps.
    fn greedy(
        &mut self,
        choices: &SpineChoices<'_>,
        mut kept: Vec<usize>,
        bare: Option<Erasure>,
    ) -> Option<Erasure> {
        let mut best = self.attempt(choices, &kept)?;
        if let Some(bare) = bare.filter(|bare| bare.annotations < best.annotations) {
            (best, kept) = (bare, vec![0; kept.len()]);
        }
        let mut tries = GREEDY_EFFORT / choices.size();
        let mut block = kept.len().div_ceil(2);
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
                    if tries == 0 {
                        return Some(Erasure { minimality: Minimality::Unknown, ..best });
                    }
                    tries -= 1;
                    let mut choice = kept.clone();
                    choice[runs.clone()].fill(length);
                    if let Some(better) = self.attempt(choices, &choice)
                        && better.annotations < best.annotations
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
    fn attempt(&mut self, choices: &SpineChoices<'_>, kept: &[usize]) -> Option<Erasure> {
        let (recording, mut arguments) = (choices.recording, choices.erased(kept));
        let probe = Term::apply(Term::stand_in(recording.premises[0].ty), arguments.clone());
        let outcome =
            self.explainer.checker().recording().subterm(&probe, &recording.scope, choices.mode);
        let wanted = recording.term.arguments().iter().chain(choices.left_to_inst);
        if !outcome.accepted || !has_arguments(self.explainer.types, &outcome.elaboration, wanted) {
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
        for (slot, child) in slots.zip(&children[1..]) {
            slot.operand = Operand::Term(child.term.clone());
        }
        let term = Term::apply(children[0].term.clone(), arguments);
        Some(self.combined(&term, term.type_arguments(), &children))
    }
}

/// Whether a probe's elaboration has the `wanted` type arguments, and terms in the same places.
pub fn has_arguments<'a>(
    types: &Types,
    elaboration: &Term,
    wanted: impl Iterator<Item = &'a Argument>,
) -> bool {
    let meaning = |argument: &Argument| argument.ty().map(|it| types.canonical(it.ty));
    elaboration.unapply().1.iter().map(meaning).eq(wanted.map(meaning))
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
