//! Takes out as many annotations as inference can put back.
//!
//! Each sub-term's type is fixed, so its cheapest erasure depends only on its mode: a dynamic
//! program over sub-terms and modes. Most terms have one choice at most. `spine` searches those of an
//! application, and `instance` those of the type arguments at the end of a term.
//!
//! For example, `λx:ℕ. x` costs one annotation when it synthesizes and none when it is checked. So
//! `id [ℕ → ℕ] (λx:ℕ. x)` can lose either of its two, but not both.

mod choices;
mod instance;
mod spine;

use rustc_hash::FxHashMap;

use super::same_elaboration;
use crate::base::deeper;
use crate::explain::Explainer;
use crate::infer::{Mode, Recording, Strategy};
use crate::system_f::{Annotation, Operand, Query, Term, TermKind, Ty, Types, Way};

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
    /// Under `relaxed` with subtyping, not every way is tried.
    Bounded,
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
        let mut eraser = Eraser { explainer: self, keep, best: FxHashMap::default(), searched: 0 };
        let erasure = eraser.cheapest(&recording, recording.mode);
        if !self.has_subtyping() || self.strategy != Strategy::Relaxed {
            return Some(erasure);
        }
        // Under `relaxed` with subtyping, a hint may instantiate any part, so the erased parts may not add
        // up to the same whole. If they do not, nothing is erased.
        let again = self.checker().query(&Query { term: erasure.term.clone(), ..query });
        let is_same = again.accepted
            && same_elaboration(self.types, &again.elaboration, &outcome.elaboration);
        let all = query.term.walk().flat_map(|it| {
            it.type_arguments()
                .chain(without_annotation(self.types, it, Mode::Synthesize).map(|(it, ..)| it))
        });
        let erasure = if is_same { erasure } else { eraser.combined(&query.term, all, &[]) };
        let minimality =
            if erasure.annotations == 0 { Minimality::Fewest } else { Minimality::Bounded };
        Some(Erasure { minimality, ..erasure })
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
    let head = match head.as_global() {
        // Without its mark of sugar, the head of a pair can take type arguments.
        Some(global) if keep == Keep::AllButTypeArguments => {
            Term::made(TermKind::Global(global.clone()))
        }
        _ => head.map(|child, _, _| deeper(|| flattened(child, keep)), |ty| ty),
    };
    Term::apply(head, arguments)
}

/// The mode that the premise at `position` has when its conclusion, which is no spine, has `mode`.
fn premise_mode(
    explainer: Explainer<'_>,
    recording: &Recording,
    mode: Mode,
    position: usize,
) -> Mode {
    let types = explainer.types;
    let against = |ty: Option<Ty>| ty.map_or(Mode::Synthesize, |ty| Mode::against(types, ty));
    let expected = mode.expected();
    match (recording.term.kind(), position) {
        (TermKind::Lambda(..), _) => against(expected.and_then(|it| Some(types.as_arrow(it)?.1))),
        (TermKind::TypeLambda(..), _) => against(expected.and_then(|it| {
            let variable = types.variable(recording.scope.next_type());
            Some(types.instantiate(types.as_forall(it)?.body, &[variable]))
        })),
        (TermKind::Record(labels, _), _) if explainer.has_subtyping() => {
            against(expected.and_then(|it| types.field(it, &labels.names()[position])))
        }
        (TermKind::Record(labels, _), _) => mode.of_field(types, &labels.names()[position]),
        (
            TermKind::Let(..) | TermKind::LetRec(..) | TermKind::Unpack(..) | TermKind::Match(..),
            1,
        ) => mode,
        (TermKind::Match(..), 2..) if expected.is_some_and(|it| types.is_exact(it)) => mode,
        (TermKind::Match(..), 2..) if explainer.has_subtyping() => {
            let (bounds, earlier) =
                (recording.scope.bounds(types), &recording.premises[1..position]);
            Mode::Check(
                earlier.iter().fold(earlier[0].ty, |join, it| bounds.nearest(Way::Up, join, it.ty)),
            )
        }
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
    /// How many arguments the full searches have checked.
    searched: usize,
}

impl Eraser<'_> {
    fn is_relaxed(&self) -> bool {
        self.explainer.strategy == Strategy::Relaxed
    }

    /// Whether `mode` would take away a `∀` that the term is meant to keep. Without subtyping, that is an error.
    fn would_instantiate(&self, recording: &Recording, mode: Mode) -> bool {
        let Self { explainer, .. } = self;
        if !self.is_relaxed()
            || !explainer.has_subtyping()
            || explainer.types.as_forall(recording.ty).is_none()
            || recording.term.binding().is_some()
        {
            return false;
        }
        let outcome =
            explainer.checker().subterm(&Term::stand_in(recording.ty), &recording.scope, mode);
        !outcome.elaboration.arguments().is_empty()
    }

    fn may_erase(&self, annotation: Annotation) -> bool {
        self.keep != Keep::Written || !annotation.span.is_written()
    }

    fn cheapest(&mut self, recording: &Recording, mode: Mode) -> Erasure {
        let types = self.explainer.types;
        if self.would_instantiate(recording, mode) {
            // No erasure gives the same elaboration, so this must cost more than any other mode. It
            // is small enough to be summed.
            const PROHIBITIVE: usize = (1 << 20) - 1;
            return Erasure {
                annotations: PROHIBITIVE,
                ..Erasure::of(&recording.term, Minimality::Bounded)
            };
        } else if recording.premises.is_empty() || !types.meter.spend() {
            return Erasure::of(&recording.term, Minimality::Fewest);
        }
        let canonical_mode = mode.expected().map_or(mode, |ty| Mode::Check(types.canonical(ty)));
        let key = (recording.term.address(), canonical_mode);
        if let Some(known) = self.best.get(&key) {
            return known.clone();
        }
        let erasure = deeper(|| {
            if recording.is_spine() {
                let unchanged = || Erasure::of(&recording.term, Minimality::Unknown);
                self.spine(recording, mode, &[]).unwrap_or_else(unchanged)
            } else if self.is_relaxed() && !recording.term.arguments().is_empty() {
                self.instance(recording, mode)
            } else {
                self.node(recording, mode)
            }
        });
        self.best.insert(key, erasure.clone());
        erasure
    }

    /// A `λ` or package has one choice, and its children's modes do not depend on it.
    fn node(&mut self, recording: &Recording, mode: Mode) -> Erasure {
        let types = self.explainer.types;
        let child = |(position, premise): (usize, &Recording)| {
            self.cheapest(premise, premise_mode(self.explainer, recording, mode, position))
        };
        let children: Vec<Erasure> = recording.premises.iter().enumerate().map(child).collect();
        let mut terms = children.iter().map(|child| child.term.clone());
        let term =
            recording.term.map(|old, _, _| terms.next().unwrap_or_else(|| old.clone()), |ty| ty);
        let Some((annotation, bare, supplied)) = without_annotation(types, &term, mode) else {
            return self.combined(&term, term.type_arguments(), &children);
        };
        if self.keep == Keep::AllButTypeArguments || !self.may_erase(annotation) {
            self.combined(&term, None, &children)
        } else if supplied.is_some_and(|it| types.is_exact(it) && types.equal(it, annotation.ty)) {
            self.combined(&term.with(bare), None, &children)
        } else {
            self.combined(&term, Some(annotation), &children)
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
}
