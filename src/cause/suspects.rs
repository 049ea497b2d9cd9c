//! The terms in which the mistake behind an error may be.
//!
//! In `let n = add 1 in suc n` the error is at `n`, but the mistake is in `add 1`. So the suspects are the
//! terms around an error, and those that their types came from, such as what a variable is bound to.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::infer::{Problem, Recording, Rule, TypeError};
use crate::system_f::{Level, Scope, TermKind, Ty, Types};

/// How many terms are tried for one error, however large the definition is.
const MOST_SUSPECTS: usize = 60;

/// A recording in which each judgment knows its conclusion.
pub struct Judgments<'a> {
    all: Vec<Node<'a>>,
}

struct Node<'a> {
    recording: &'a Recording,
    conclusion: Option<usize>,
    /// The position of its first premise. The others follow that one.
    first_premise: usize,
}

impl<'a> Judgments<'a> {
    pub fn new(whole: &'a Recording) -> Self {
        let mut all = vec![Node { recording: whole, conclusion: None, first_premise: 0 }];
        let mut position = 0;
        while let Some(&Node { recording, .. }) = all.get(position) {
            all[position].first_premise = all.len();
            let node = |recording| Node { recording, conclusion: Some(position), first_premise: 0 };
            all.extend(recording.premises.iter().map(node));
            position += 1;
        }
        Self { all }
    }

    /// The position of the judgment whose rule failed, and of each one below it.
    fn path(&self, types: &Types, error: &TypeError) -> impl Iterator<Item = usize> {
        types.meter.spend_many(self.all.len() / 8);
        let own = self.all.iter().position(|it| it.recording.term.is(&error.term));
        std::iter::successors(own, |&it| self.all[it].conclusion)
    }

    /// The application whose rule gave `error`, or whose argument has it.
    pub fn failing_spine(&self, types: &Types, error: &TypeError) -> Option<&'a Recording> {
        let is_mismatch = matches!(error.problem, Problem::Mismatch(..));
        let mut nearest = self.path(types, error).take(2).map(|it| self.all[it].recording);
        nearest.find(|it| it.is_spine() && !(it.term.is(&error.term) && is_mismatch))
    }

    /// The nearest first: the term at fault, then each around it. After each come the terms that its
    /// type, or a type that it was told, may have come from.
    pub fn suspects(&self, types: &Types, error: &TypeError) -> Vec<&'a Recording> {
        let (mut seen, mut suspects) = (FxHashSet::default(), Vec::new());
        for around in self.path(types, error) {
            let mut pending = VecDeque::from([around]);
            while let Some(position) = pending.pop_front() {
                if suspects.len() == MOST_SUSPECTS || !types.meter.spend() {
                    return suspects;
                } else if !seen.insert(position) {
                    continue;
                }
                if self.may_be_changed(types, position) {
                    suspects.push(self.all[position].recording);
                }
                pending.extend(self.sources(types, position));
            }
        }
        suspects
    }

    /// Whether nothing mentions a variable. Such a one is the likeliest to have been forgotten.
    pub fn is_unused(&self, types: &Types, scope: &Scope, level: Level) -> bool {
        types.meter.spend_many(self.all.len() / 8);
        let own = scope.terms.get(level.0).map(std::ptr::from_ref);
        !self.all.iter().map(|it| it.recording).any(|it| {
            matches!(it.term.kind(), TermKind::Local(its) if *its == level)
                && it.scope.terms.get(level.0).map(std::ptr::from_ref) == own
        })
    }

    /// A head changes only with its arguments. A term that has the type it is checked against is no
    /// cause of any error.
    fn may_be_changed(&self, types: &Types, position: usize) -> bool {
        let Node { recording, conclusion, .. } = self.all[position];
        let is_head = conclusion.is_some_and(|it| {
            let Node { recording: outer, first_premise, .. } = self.all[it];
            first_premise == position && matches!(outer.term.kind(), TermKind::Apply(..))
        });
        let has_words = matches!(
            recording.rule,
            Rule::Var
                | Rule::TApp
                | Rule::AppSyn
                | Rule::AppChk
                | Rule::AppSub
                | Rule::Proj
                | Rule::Rcd
        );
        has_words && !is_head && !is_settled(types, recording)
    }

    /// The judgments that the type of this one is made from.
    fn sources(&self, types: &Types, position: usize) -> Vec<usize> {
        let Node { recording, first_premise, .. } = self.all[position];
        let premises = first_premise..first_premise + recording.premises.len();
        match recording.term.kind() {
            _ if is_settled(types, recording) => Vec::new(),
            TermKind::Local(level) => Vec::from_iter(self.definition(types, position, *level)),
            // What they bind counts only through its uses.
            TermKind::Let(..) | TermKind::LetRec(..) | TermKind::Unpack(..) => {
                premises.skip(1).collect()
            }
            _ => premises.take(MOST_SUSPECTS).collect(),
        }
    }

    /// What the variable at `level` is bound to, or is a part of.
    fn definition(&self, types: &Types, position: usize, Level(level): Level) -> Option<usize> {
        let around =
            std::iter::successors(Some(&self.all[position]), |it| Some(&self.all[it.conclusion?]));
        let mut around = around.take_while(|_| types.meter.spend());
        let binder = around.find(|it| it.recording.scope.terms.len() <= level)?;
        let has_value = matches!(binder.recording.rule, Rule::Let | Rule::Unpack | Rule::Match);
        has_value.then_some(binder.first_premise)
    }
}

/// Whether a term holds, with just the type that was expected of it.
fn is_settled(types: &Types, recording: &Recording) -> bool {
    // With subtyping a hint is no obligation, so a term can hold and not have that type.
    let has = |ty: Ty| {
        types.is_exact(ty) && (types.equal(ty, recording.ty) || recording.demand == Some(ty))
    };
    recording.holds() && recording.mode.expected().is_some_and(has)
}
