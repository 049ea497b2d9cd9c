//! The state of typing one spine, which is also the record of how it was typed.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::{Decorated, Ending, Layer, Match, Metas, Mode, Provenance, Reason, Rule, Solution};
use crate::syntax::Span;
use crate::system_f::{
    Annotation, Argument, Meta, Name, Operand, Scope, Term, TermKind, Ty, Types,
};

/// One use of `?TApp`, `?Skip`, `?Forall`, `?Chk`, `?Syn` or `?Wait`. Each passes one layer of `W`,
/// except one that resumes an argument.
pub struct SpineStep {
    pub rule: Rule,
    /// The position of the written argument that the spine had reached.
    pub reached: usize,
    /// How many layers had been passed, and how many matches made, when it was done.
    pub layers: usize,
    pub matches: usize,
    /// For a term argument, its type and elaboration.
    pub typed: Option<(Ty, Term)>,
    pub flaw: Option<Flaw>,
    pub turn: Turn,
}

/// When a step's argument is typed.
pub enum Turn {
    /// When the spine reaches it, as in the paper.
    Now,
    /// Later, by the given step.
    Waits(Lack, Option<usize>),
    /// Now, after waiting.
    Resumes(Resumption),
}

#[derive(Clone, Copy)]
pub struct Resumption {
    /// The step that left the argument waiting.
    pub wait: usize,
    /// The step that let it go on. With none, it is taken only because all that are left wait.
    pub awaited: Option<usize>,
}

/// What an argument waits for.
pub enum Lack {
    /// The type of this variable of a `λ`.
    Domain(Name),
    /// A solution for this quantifier of its own type.
    TypeArgument(Name),
}

/// The arguments that wait, each by the position of its `?Wait` step, or with subtyping of its slot.
#[derive(Default)]
pub struct Waiting {
    pub positions: BTreeSet<usize>,
    /// Those that have a given meta-variable in their domain.
    pub watchers: FxHashMap<Meta, Vec<usize>>,
    /// Those that may have become ready, each with the latest step or slot that bears on it.
    pub woken: BTreeMap<usize, usize>,
}

impl Waiting {
    pub fn add(&mut self, types: &Types, position: usize, domain: Ty) {
        self.positions.insert(position);
        for meta in types.metas_in(domain) {
            self.watchers.entry(meta).or_default().push(position);
        }
    }
}

/// A false premise of a step, other than the typing of its argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flaw {
    IllFormed,
    /// A type argument differs from its quantifier's decoration.
    AgainstContext,
    /// The strategy refuses a run of type arguments that is only partly written.
    MixedRun,
    /// The argument's type is no instance of the domain.
    NoMatch,
}

pub struct Spine {
    pub term: Term,
    /// The head, elaborated once it has been typed.
    pub head: Term,
    pub mode: Mode,
    /// Where the contextual type comes from.
    pub reason: Reason,
    /// The paper's `W`, with the table of meta-variables.
    pub decorated: Decorated,
    /// In the order that they were taken.
    pub steps: Vec<SpineStep>,
    /// The position of the argument being worked on, which stays at one that had no rule.
    pub position: usize,
    pub(super) waiting: Option<Box<Waiting>>,
    /// Set while an argument that has waited is being typed.
    pub(super) resuming: Option<Resumption>,
}

impl Spine {
    #[inline(never)]
    pub(super) fn new(
        term: &Term,
        head: &Term,
        scope: &Scope,
        mode: Mode,
        reason: Reason,
    ) -> Box<Self> {
        let (term, head) = (term.clone(), head.clone());
        let decorated = Decorated { metas: Metas::among(&scope.types), ..Decorated::default() };
        let (steps, position, waiting, resuming) = Default::default();
        Box::new(Self { term, head, mode, reason, decorated, steps, position, waiting, resuming })
    }

    /// The span of the head with its first `count` arguments.
    pub fn prefix_span(&self, count: usize) -> Span {
        self.term.prefix_span(count)
    }

    pub fn applicand_span(&self) -> Span {
        self.prefix_span(self.position)
    }

    /// The outermost layer of the applicand's decorated type.
    pub fn front(&self) -> Option<Layer> {
        self.decorated.layers.get(self.layers_before(self.steps.len())).copied()
    }

    /// How many layers were passed before the given step.
    pub fn layers_before(&self, step: usize) -> usize {
        step.checked_sub(1).map_or(0, |last| self.steps[last].layers)
    }

    /// The step that passed the layer which the given one works on.
    fn origin(&self, step: usize) -> &SpineStep {
        let step = &self.steps[step];
        if let Turn::Resumes(it) = step.turn { &self.steps[it.wait] } else { step }
    }

    pub fn layer_of(&self, step: usize) -> Layer {
        self.decorated.layers[self.origin(step).layers - 1]
    }

    /// The position of the written argument that a step works on.
    pub fn argument_of(&self, step: usize) -> usize {
        self.origin(step).reached
    }

    /// One step for each layer that was passed, in written order. For an argument that waited, it is
    /// the step that typed it.
    pub fn steps_as_written(&self) -> impl Iterator<Item = usize> + Clone {
        self.steps_as_written_before(self.steps.len())
    }

    fn steps_as_written_before(&self, end: usize) -> impl Iterator<Item = usize> + Clone {
        (0..end).filter_map(move |step| match self.steps[step].turn {
            Turn::Waits(_, Some(resumed)) if resumed < end => Some(resumed),
            Turn::Resumes(_) => None,
            _ => Some(step),
        })
    }

    pub(super) fn push_step(&mut self, rule: Rule, typed: Option<(Ty, Term)>, flaw: Option<Flaw>) {
        let (step, matches) = (self.steps.len(), self.decorated.matches.len());
        let (reached, layers, turn) = match self.resuming {
            None => (self.position, self.layers_before(step) + 1, Turn::Now),
            Some(resumption) => {
                if let Turn::Waits(_, resumed) = &mut self.steps[resumption.wait].turn {
                    *resumed = Some(step);
                }
                // A resumed argument leaves the spine where it was.
                let last = &self.steps[step - 1];
                (last.reached, last.layers, Turn::Resumes(resumption))
            }
        };
        self.steps.push(SpineStep { rule, reached, layers, matches, typed, flaw, turn });
    }

    /// Whether some argument waited.
    pub fn has_waits(&self) -> bool {
        self.steps.iter().any(|it| it.rule == Rule::QWait)
    }

    /// Sorts what was made for the head, and then for each term argument as it was typed.
    pub(super) fn put_in_written_order<T>(&self, made: &mut Vec<T>) {
        if !self.has_waits() {
            return;
        }
        let typed = (0..self.steps.len()).filter(|&it| self.steps[it].typed.is_some());
        let positions = std::iter::once(0).chain(typed.map(|it| 1 + self.argument_of(it)));
        let positions = positions.chain(std::iter::repeat(usize::MAX));
        let mut all: Vec<(T, usize)> = made.drain(..).zip(positions).collect();
        all.sort_by_key(|&(_, position)| position);
        made.extend(all.into_iter().map(|(it, _)| it));
    }

    pub fn last_match(&self) -> Option<&Match> {
        self.decorated.matches.last()
    }

    pub(super) fn solve(&mut self, meta: Meta, ty: Ty, provenance: Provenance) {
        self.decorated.metas[meta].solution =
            Some(Solution { ty, provenance, step: self.steps.len() });
    }

    /// A head with too few arrows never sees the contextual type, which might have solved anything.
    pub(super) fn excuse_if_doomed(&mut self) {
        let doomed = self.last_match().is_some_and(|last| matches!(last.ending, Ending::NoArrow));
        if doomed && self.mode != Mode::Synthesize {
            self.decorated.metas.excuse(self.decorated.metas.all());
        }
    }

    /// Whether every argument had a rule.
    pub fn is_complete(&self) -> bool {
        self.position == self.term.arguments().len()
    }

    /// Whether an error has already said that the result cannot be the contextual type.
    pub fn contradicts_context(&self) -> bool {
        let mismatched =
            self.last_match().is_some_and(|it| matches!(it.ending, Ending::Mismatch(_)));
        mismatched && self.is_complete()
            || self.steps.iter().any(|step| step.flaw == Some(Flaw::AgainstContext))
    }

    /// How many matches were made before the given step. The head's comes before them all.
    pub fn matches_before(&self, step: usize) -> usize {
        step.checked_sub(1).map_or(1, |last| self.steps[last].matches)
    }

    /// The latest of those.
    pub fn match_before(&self, step: usize) -> Option<&Match> {
        self.decorated.matches.get(self.matches_before(step) - 1)
    }

    /// How many steps the first `count` written arguments took.
    pub fn steps_for(&self, count: usize) -> usize {
        self.steps.partition_point(|step| step.reached < count)
    }

    /// The applicand's type now, undecorated and with its meta-variables in place.
    pub fn plain_type(&self, types: &Types) -> Ty {
        let first = self.layers_before(self.steps.len());
        self.last_match().map_or(Ty::INVALID, |last| self.decorated.undecorated(types, first, last))
    }

    /// The elaborated arguments of the first `steps` steps, with `ty` giving each type argument.
    /// One that still waits is a hole.
    pub fn elaborated(
        &self,
        steps: usize,
        ty: impl Fn(Meta) -> Ty + Clone,
    ) -> impl Iterator<Item = Argument> + Clone {
        let written = self.term.arguments();
        self.steps_as_written_before(steps).zip(&self.decorated.layers).map(move |(at, layer)| {
            let (step, argument) = (&self.steps[at], &written[self.argument_of(at)]);
            match (layer, &step.typed, step.rule) {
                (_, Some((_, elaboration)), _) => argument.with(Operand::Term(elaboration.clone())),
                (Layer::Quantifier(meta), _, Rule::QForall | Rule::QSkip) => {
                    argument.with(Operand::Type(Annotation::inferred(ty(*meta))))
                }
                (.., Rule::QWait) => {
                    argument.with(Operand::Term(Term::made(TermKind::Hole("_".into()))))
                }
                _ => argument.clone(),
            }
        })
    }
}
