//! Why each annotation of a term that has as few as it can is needed.

use super::Necessity;
use crate::base::Text;
use crate::explain::Explainer;
use crate::infer::Recording;
use crate::print::Size;
use crate::syntax::Span;
use crate::system_f::{Query, Term, TermKind};

/// What would go wrong without an annotation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Lambda,
    Unsolved,
    Applicand,
    Final,
    Package,
    Choice,
}

impl Need {
    pub const ALL: [Self; 6] =
        [Self::Lambda, Self::Unsolved, Self::Applicand, Self::Final, Self::Package, Self::Choice];

    pub fn name(self) -> &'static str {
        match self {
            Self::Lambda => "lambda",
            Self::Unsolved => "unsolved",
            Self::Applicand => "applicand",
            Self::Final => "final",
            Self::Package => "package",
            Self::Choice => "choice",
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Lambda => "nothing else would tell a `λ` its domain",
            Self::Unsolved => "a meta-variable would be left when its spine ends",
            Self::Applicand => "an applicand would reveal no arrow, or no `∀`",
            Self::Final => "no term argument follows a type argument, so a `∀` would stay",
            Self::Package => "nothing else would tell a package its type",
            Self::Choice => "with subtyping, inference would choose another type",
        }
    }
}

/// The annotations that have one need.
#[derive(Clone, Default)]
pub struct Needed {
    pub count: usize,
    /// The term that has the first of them.
    pub example: Option<(Text, Span)>,
}

/// It follows [`Need::ALL`].
pub type Needs = [Needed; Need::ALL.len()];

impl Explainer<'_> {
    /// Every annotation of an accepted query, under the need that it meets.
    pub fn needs(self, query: &Query) -> Option<Needs> {
        let whole = self.checker().recording().query(query).recording?;
        let mut needs = Needs::default();
        for recording in whole.walk() {
            for need in self.own_needs(recording) {
                let needed = &mut needs[need as usize];
                needed.count += 1;
                needed.example.get_or_insert_with(|| self.example(recording));
            }
        }
        Some(needs)
    }

    fn example(self, recording: &Recording) -> (Text, Span) {
        let term = &recording.term;
        // What inference added has no place, but what it was added to has.
        let mut inwards = std::iter::successors(Some(term), |it| it.children().next());
        let span = inwards.find(|it| it.span().is_written()).map(Term::span).unwrap_or_default();
        (self.printer(&recording.scope, Size::GLIMPSE).term(term), span)
    }

    fn own_needs(self, recording: &Recording) -> Vec<Need> {
        let mut ascribed = &recording.term;
        while let TermKind::Ascribe(inner, _) = ascribed.kind()
            && self.types.meter.spend()
        {
            ascribed = inner;
        }
        match recording.term.kind() {
            _ if recording.is_spine() => self.needs_of_spine(recording),
            TermKind::Apply(..) => vec![Need::Final],
            TermKind::Lambda(_, Some(_), _)
                if self.has_subtyping() && self.told_domain(recording).is_some() =>
            {
                vec![Need::Choice]
            }
            TermKind::Lambda(_, Some(_), _) => vec![Need::Lambda],
            TermKind::Pack(.., Some(_)) => vec![Need::Package],
            TermKind::Ascribe(..) if matches!(ascribed.kind(), TermKind::Pack(..)) => {
                vec![Need::Package]
            }
            _ => Vec::new(),
        }
    }

    /// A type argument that only keeps a later one in its position has the need of that one.
    fn needs_of_spine(self, recording: &Recording) -> Vec<Need> {
        // These cover any spine that a person wrote, and keep the time linear. Past them, a type
        // argument counts as one that would be left unsolved.
        const FUEL: u64 = 20_000;
        const MOST_ARGUMENTS: usize = 200;
        let arguments = recording.term.arguments();
        let (mut needs, mut need, mut run) = (Vec::new(), Need::Unsolved, 0..0);
        for position in (0..arguments.len()).rev().filter(|&it| arguments[it].ty().is_some()) {
            // Some strategies take a run only whole.
            if self.strategy.informs_arguments() {
                run = position..position + 1;
            } else if !run.contains(&position) {
                let start = arguments[..position].iter().rposition(|it| it.term().is_some());
                run = start.map_or(0, |it| it + 1)..position + 1;
            }
            let judge = || self.judge_in_spine(recording, run.clone()).0;
            let is_short = arguments.len() <= MOST_ARGUMENTS;
            let necessity = if is_short { self.types.meter.attempt(FUEL, judge) } else { None };
            need = match necessity {
                None | Some(Necessity::Redundant) => need,
                Some(Necessity::Condition(1)) => Need::Lambda,
                Some(Necessity::Condition(2)) => Need::Unsolved,
                Some(Necessity::Condition(_)) => Need::Applicand,
                Some(Necessity::Package) => Need::Package,
                Some(Necessity::Choice) => Need::Choice,
                Some(Necessity::NoRule) => Need::Final,
            };
            needs.push(need);
        }
        needs
    }
}
