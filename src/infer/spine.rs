//! The state of typing one spine, which is also the record of how it was typed.

use super::{Decorated, Ending, Layer, Match, Metas, Mode, Provenance, Reason, Rule, Solution};
use crate::syntax::Span;
use crate::system_f::{Annotation, Argument, Meta, Operand, Scope, Term, TermKind, Ty, Types};

/// One use of `?TApp`, `?Skip`, `?Forall`, `?Chk` or `?Syn`. Step `n` consumes layer `n` of `W`.
pub struct SpineStep {
    pub rule: Rule,
    /// The position of the written argument it works on.
    pub argument: usize,
    /// For a term argument, its type and elaboration.
    pub typed: Option<(Ty, Term)>,
    /// How many matches had been made when it was done.
    pub matches: usize,
    pub flaw: Option<Flaw>,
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
    pub steps: Vec<SpineStep>,
    /// The position of the argument being worked on, which stays at one that had no rule.
    pub position: usize,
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
        Box::new(Self { term, head, mode, reason, decorated, steps: Vec::new(), position: 0 })
    }

    /// The span of the head with its first `count` arguments.
    pub fn prefix_span(&self, count: usize) -> Span {
        let TermKind::Apply(head, arguments) = self.term.kind() else { return self.term.span() };
        count.checked_sub(1).map_or(head.span(), |last| arguments[last].applied)
    }

    pub fn applicand_span(&self) -> Span {
        self.prefix_span(self.position)
    }

    /// The outermost layer of the applicand's decorated type.
    pub fn front(&self) -> Option<Layer> {
        self.decorated.layers.get(self.steps.len()).copied()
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
        self.steps.partition_point(|step| step.argument < count)
    }

    /// The applicand's type now, undecorated and with its meta-variables in place.
    pub fn plain_type(&self, types: &Types) -> Ty {
        self.last_match()
            .map_or(Ty::INVALID, |last| self.decorated.undecorated(types, self.steps.len(), last))
    }

    /// The elaborated arguments of the first `steps` steps, with `ty` giving each type argument.
    pub fn elaborated(
        &self,
        steps: usize,
        ty: impl Fn(Meta) -> Ty + Clone,
    ) -> impl Iterator<Item = Argument> + Clone {
        let written = self.term.arguments();
        self.steps[..steps].iter().zip(&self.decorated.layers).map(move |(step, layer)| {
            let argument = &written[step.argument];
            match (layer, &step.typed, step.rule) {
                (_, Some((_, elaboration)), _) => argument.with(Operand::Term(elaboration.clone())),
                (Layer::Quantifier(meta), _, Rule::QForall | Rule::QSkip) => {
                    argument.with(Operand::Type(Annotation::inferred(ty(*meta))))
                }
                _ => argument.clone(),
            }
        })
    }
}
