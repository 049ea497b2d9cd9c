//! The ways to erase one spine. A *run* is some annotations that go from the right, and a choice says
//! how many of each run stay.
//!
//! Consecutive type arguments are a run. Under `relaxed`, so is each annotation that decides whether an
//! argument waits: in `map (λx:ℕ. t) xs`, taking out `ℕ` changes what both arguments are told.

use std::ops::Range;

use super::{Eraser, Keep};
use crate::base::deeper;
use crate::infer::{Mode, Recording};
use crate::system_f::{Argument, Local, Operand, Term, TermKind};

pub struct SpineChoices<'a> {
    pub recording: &'a Recording,
    pub mode: Mode,
    pub left_to_inst: &'a [Argument],
    pub is_relaxed: bool,
    /// With a stand-in for each term.
    arguments: Vec<Argument>,
    /// The positions of the type arguments that may be erased.
    runs: Vec<Range<usize>>,
    /// The arguments that can be made to wait.
    waiters: Vec<Waiter<'a>>,
    /// How many leading type arguments belong to a pair or conditional, whose syntax has no place for
    /// them. They always go, since its parts can synthesize instead.
    unwritable: usize,
    keep: Keep,
}

struct Waiter<'a> {
    position: usize,
    argument: &'a Recording,
    /// What has the annotations that it can lose: some of its leading `λ`s, or itself if it is a name
    /// with type arguments. Each is a run of one.
    owners: Vec<&'a Recording>,
}

impl Eraser<'_> {
    pub(super) fn choices<'a>(
        &mut self,
        recording: &'a Recording,
        mode: Mode,
        left_to_inst: &'a [Argument],
    ) -> SpineChoices<'a> {
        let (keep, is_relaxed) = (self.keep, self.is_relaxed());
        let mut arguments = recording.term.arguments().to_vec();
        let leading = arguments.iter().take_while(|it| it.term().is_none()).count();
        let unwritable = if recording.term.sugared_head().is_some() { leading } else { 0 };
        let may_wait = is_relaxed && recording.term.type_arguments().next().is_some();
        let (mut runs, mut waiters) = (Vec::new(), Vec::new());
        let (mut premises, mut start) = (recording.premises[1..].iter(), unwritable);
        for (position, argument) in arguments.iter_mut().enumerate().skip(unwritable) {
            if argument.term().is_some()
                && let Some(premise) = premises.next()
            {
                argument.operand = Operand::Term(Term::stand_in(premise.ty));
                if start < position {
                    runs.push(start..position);
                }
                start = position + 1;
                let owners = if may_wait { self.owners(premise) } else { Vec::new() };
                if !owners.is_empty() {
                    waiters.push(Waiter { position, argument: premise, owners });
                }
            } else if keep == Keep::Written && argument.applied.is_written() {
                // The user wrote something here, so nothing to its left can go.
                if !argument.span().is_written() {
                    runs.push(position..position + 1);
                }
                start = position + 1;
            }
        }
        SpineChoices {
            recording,
            mode,
            left_to_inst,
            is_relaxed,
            arguments,
            runs,
            waiters,
            unwritable,
            keep,
        }
    }

    fn owners<'a>(&mut self, argument: &'a Recording) -> Vec<&'a Recording> {
        let name = past_type_arguments(argument);
        if name.term.is_name_or_field() && !name.term.is(&argument.term) {
            let is_bare = pattern_namesakes(name).next().is_none()
                && self.cheapest(argument, Mode::Check(argument.ty)).term.arguments().is_empty();
            return if is_bare { vec![argument] } else { Vec::new() };
        }
        let is_optional = |it: &&Recording| {
            matches!(it.term.kind(), TermKind::Lambda(_, Some(domain), _) if self.may_erase(*domain))
                && self.keep != Keep::AllButTypeArguments
        };
        std::iter::successors(Some(argument), |it| body_of(it)).filter(is_optional).collect()
    }
}

/// What a term is without its final type arguments.
pub fn past_type_arguments(mut recording: &Recording) -> &Recording {
    while !recording.is_spine() && !recording.term.arguments().is_empty() {
        recording = &recording.premises[0];
    }
    recording
}

/// The variables that enclosing patterns bind under a constructor's name. A pattern's bare `nil` is a
/// variable in its arm, where a bare `nil` may then mean that variable.
pub fn pattern_namesakes(name: &Recording) -> impl Iterator<Item = &Local> {
    const NEAREST: usize = 200;
    let constructor = name.term.as_global().filter(|it| it.meaning.constructor().is_some());
    let locals = name.scope.terms.iter().take(if constructor.is_some() { NEAREST } else { 0 });
    let is_same =
        move |it: &&Local| it.constructor.as_ref().zip(constructor).is_some_and(|(a, b)| a.is(b));
    locals.map(|(_, local)| local).filter(is_same)
}

fn body_of(binder: &Recording) -> Option<&Recording> {
    binder.term.binding().and(binder.premises.first()).map(Recording::past_pattern)
}

/// A term that has the type of `argument`, and waits as that would without the annotations of `bared`.
fn stand_in(argument: &Recording, bared: &[&Recording]) -> Term {
    let Some((next, later)) = bared.split_first() else { return Term::stand_in(argument.ty) };
    let Some(body) = body_of(argument) else {
        return Term::stand_in(past_type_arguments(argument).ty);
    };
    let is_bared = next.term.is(&argument.term);
    let body = deeper(|| stand_in(body, if is_bared { later } else { bared }));
    match argument.term.kind() {
        TermKind::Lambda(x, ..) if is_bared => Term::made(TermKind::Lambda(x.clone(), None, body)),
        _ => argument.term.map(|_, _, _| body.clone(), |ty| ty),
    }
}

impl SpineChoices<'_> {
    /// The length of each run.
    pub fn lengths(&self) -> Vec<usize> {
        let owners = self.waiters.iter().flat_map(|it| &it.owners);
        self.runs.iter().map(ExactSizeIterator::len).chain(owners.map(|_| 1)).collect()
    }

    /// About how much the checker has to do for one choice.
    pub fn size(&self) -> usize {
        self.arguments.len() + self.waiters.iter().map(|it| it.owners.len()).sum::<usize>()
    }

    /// The arguments that keep the given number of each run, with stand-ins for the terms.
    pub fn erased(&self, kept: &[usize]) -> Vec<Argument> {
        let mut arguments: Vec<Option<Argument>> =
            self.arguments.iter().cloned().map(Some).collect();
        for position in self.runs.iter().zip(kept).flat_map(|(run, kept)| run.start + kept..run.end)
        {
            let argument = &self.arguments[position];
            let was_skipped = self.keep == Keep::Written && argument.applied.is_written();
            arguments[position] =
                was_skipped.then(|| argument.with(Operand::Skipped(argument.applied)));
        }
        let mut kept = kept.iter().skip(self.runs.len());
        for Waiter { position, argument, owners } in &self.waiters {
            let bared = Vec::from_iter(owners.iter().copied().filter(|_| kept.next() == Some(&0)));
            let operand = Operand::Term(stand_in(argument, &bared));
            arguments[*position] = Some(self.arguments[*position].with(operand));
        }
        arguments.into_iter().skip(self.unwritable).flatten().collect()
    }
}
