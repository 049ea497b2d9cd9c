//! Which annotations a term needs. Each is judged by running the checker without it.

use rustc_hash::FxHashMap;

use super::same_elaboration;
use crate::base::{Text, code, text};
use crate::explain::{Explainer, Listing, Quotation};
use crate::infer::subtyping::Stretches;
use crate::infer::{Layer, Outcome, Problem, Provenance, Recording, Spine, Strategy};
use crate::print::{Printer, Size};
use crate::syntax::Span;
use crate::system_f::{Annotation, Argument, Binder, Operand, Query, Term, TermKind, Ty};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Necessity {
    Redundant,
    /// By this condition of the weak completeness theorem, from 1 to 4.
    Condition(u8),
    /// A package would have no type.
    Package,
    /// With subtyping, inference would choose another type.
    Choice,
    /// No rule could infer it there, or the strategy forbids leaving it out.
    NoRule,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AnnotationKind {
    Lambda,
    TypeArgument,
    Package,
}

pub struct AnnotationRow {
    /// `x:T`, `[T]`, or the type of a package.
    pub text: Text,
    pub span: Span,
    pub kind: AnnotationKind,
    pub necessity: Necessity,
    pub reason: Text,
    /// If it is needed, the other strategies under which it is not.
    pub needless_under: Vec<Strategy>,
    pub quoted: Text,
}

/// A written annotation, and the judgment of the `λ`, application or ascription that has it.
#[derive(Clone, Copy)]
struct Annotated<'a> {
    written: Annotation,
    recording: &'a Recording,
    owner: Owner<'a>,
    /// All that taking it out can change. That is the owner, or under `relaxed` the spine in which the
    /// owner might then wait.
    reach: &'a Recording,
}

#[derive(Clone, Copy)]
enum Owner<'a> {
    Lambda(&'a Binder),
    /// With the annotation's position among the arguments.
    Spine(usize),
    /// With what the type argument is given to.
    TypeApplication(&'a Term),
    /// The ascription right around a package.
    Package,
}

const FUEL: u64 = 3_000_000;

impl Explainer<'_> {
    /// The annotations of `part`, which is in the recording `whole` of `query`. The type arguments of an
    /// application that fails are left out.
    pub fn annotations(
        self,
        query: &Query,
        [whole, part]: [&Recording; 2],
        quotation: &Quotation,
        most: usize,
    ) -> Listing<AnnotationRow> {
        let (all, mut rows) = (self.annotated(whole, part), Vec::new());
        self.types.meter.attempt(FUEL, || {
            for &one in all.iter().take(most) {
                let row = self.annotation_row(one, quotation);
                if self.types.meter.stopped().is_some() {
                    return;
                }
                rows.push(row);
            }
        });
        for strategy in Strategy::ALL.into_iter().filter(|&it| it != self.strategy) {
            let other = self.under(strategy);
            self.types.meter.attempt(FUEL, || other.note_needless(query, [whole, part], &mut rows));
        }
        Listing { abridged: rows.len() < all.len(), rows }
    }

    /// Adds this strategy to the `rows` that it can do without. They were made under another.
    fn note_needless(
        self,
        query: &Query,
        [theirs, part]: [&Recording; 2],
        rows: &mut [AnnotationRow],
    ) -> Option<()> {
        let needed = rows.iter_mut().filter(|it| it.necessity != Necessity::Redundant);
        let mut needed: FxHashMap<Span, &mut AnnotationRow> =
            needed.map(|it| (it.span, it)).collect();
        if needed.is_empty() {
            return None;
        }
        let whole = self.checker().recording().query(query).recording?;
        let own = whole.walk().find(|it| it.term.is(&part.term))?;
        // What follows an error is let off, so it would seem to need nothing.
        if whole.faults > theirs.faults || own.faults > part.faults {
            return None;
        }
        for one in self.annotated(&whole, own) {
            if let Some(row) = needed.get_mut(&one.written.span)
                && self.judge(one).0 == Necessity::Redundant
                && self.types.meter.keeps_going()
            {
                row.needless_under.push(self.strategy);
            }
        }
        Some(())
    }

    /// The annotations in `part`, in source order.
    fn annotated<'a>(self, whole: &'a Recording, part: &Recording) -> Vec<Annotated<'a>> {
        let (mut all, mut pending) = (Vec::new(), vec![(whole, whole, false)]);
        while let Some((recording, reach, was_in_part)) = pending.pop() {
            let is_in_part = was_in_part || recording.term.is(&part.term);
            if is_in_part {
                all.extend(written_in(recording, reach));
            }
            let is_binder = recording.term.binding().is_some();
            for (position, premise) in recording.premises.iter().enumerate() {
                let is_body =
                    is_binder || position > 0 && recording.term.lambda_pattern().is_some();
                let is_argument = recording.is_spine() && position > 0 && recording.holds();
                let reach = match self.strategy {
                    Strategy::Relaxed if is_argument => recording,
                    Strategy::Relaxed if is_body => reach,
                    _ => premise,
                };
                pending.push((premise, reach, is_in_part));
            }
        }
        all.sort_by_key(|one| one.written.span.start);
        all
    }

    fn annotation_row(self, one: Annotated<'_>, quotation: &Quotation) -> AnnotationRow {
        let Annotation { ty, span } = one.written;
        let ty = self.printer(&one.recording.scope, Size::BRIEF).ty(ty);
        let (text, kind) = match one.owner {
            Owner::Lambda(x) => (text![&*x.name, ":", ty], AnnotationKind::Lambda),
            Owner::Spine(_) | Owner::TypeApplication(_) => {
                (text!["[", ty, "]"], AnnotationKind::TypeArgument)
            }
            Owner::Package => (ty, AnnotationKind::Package),
        };
        let (necessity, reason) = self.judge(one);
        let quoted = quotation.marking(span);
        AnnotationRow { text, span, kind, necessity, reason, needless_under: Vec::new(), quoted }
    }

    /// Whether an annotation is needed, and why or why not.
    fn judge(self, one: Annotated<'_>) -> (Necessity, Text) {
        let Annotated { written, recording, owner, .. } = one;
        let print = self.printer(&recording.scope, Size::BRIEF);
        let is_relaxed = self.strategy == Strategy::Relaxed;
        match owner {
            Owner::Lambda(x) => self.judge_lambda(one, x),
            Owner::Spine(position) => self.judge_in_spine(recording, position..position + 1),
            Owner::Package => match recording.mode.expected().filter(|&it| self.types.is_exact(it))
            {
                Some(ty) if self.has_subtyping() && !self.types.equal(ty, written.ty) => (
                    Necessity::Choice,
                    text!["without it, the package would have to be a ", code(print.ty(ty))],
                ),
                Some(ty) => (Necessity::Redundant, by_context(print, ty)),
                None => {
                    (Necessity::Package, text!["no contextual type tells this package its type"])
                }
            },
            Owner::TypeApplication(_) if is_relaxed && is_pattern_name(recording) => (
                Necessity::NoRule,
                text!["a pattern has this name too, and would bind it if it stood alone"],
            ),
            Owner::TypeApplication(applicand) if is_relaxed => {
                let without = self.with_owner(one, applicand);
                let mut judgments = without.iter().flat_map(Recording::walk);
                match judgments.find(|it| it.term.is(applicand)).and_then(|it| it.mode.expected()) {
                    Some(ty) => (Necessity::Redundant, by_context(print, ty)),
                    None => (
                        Necessity::NoRule,
                        text!["no term argument follows it, and no contextual type tells it"],
                    ),
                }
            }
            Owner::TypeApplication(_) => (
                Necessity::NoRule,
                text!["it is not followed by a term argument, so no rule infers it"],
            ),
        }
    }

    fn judge_lambda(self, one: Annotated<'_>, x: &Binder) -> (Necessity, Text) {
        let Annotated { written, recording, reach, .. } = one;
        let print = self.printer(&recording.scope, Size::BRIEF);
        let bare = |body: Term| recording.term.with(TermKind::Lambda(x.clone(), None, body));
        let Some(body) = recording.premises.first() else {
            return (Necessity::NoRule, Text::default());
        };
        if self.has_subtyping()
            && let Some(told) = self.told_domain(recording)
            && !self.types.equal(told, written.ty)
        {
            let (x, told) = (code(&*x.name), code(print.ty(told)));
            (Necessity::Choice, text!["without it, ", x, " would get the type ", told])
        } else if let Some(ty) = recording.mode.expected()
            // The body's mode does not depend on the annotation, so a stand-in for it will do.
            && self.again(recording, &bare(Term::stand_in(body.ty))).accepted
        {
            (Necessity::Redundant, by_context(print, ty))
        } else if reach.is_spine() && self.with_owner(one, &bare(body.term.clone())).is_some() {
            (Necessity::Redundant, text!["this `λ` can wait for a later argument"])
        } else {
            (Necessity::Condition(1), text!["no contextual type tells this `λ` its domain"])
        }
    }

    /// The judgment of an annotation's reach with `new` for its owner, if that elaborates the same.
    fn with_owner(self, one: Annotated<'_>, new: &Term) -> Option<Recording> {
        let outcome = self.again(one.reach, &one.reach.term.replacing(&one.recording.term, new));
        if self.is_same(one.reach, &outcome) { outcome.recording } else { None }
    }

    /// The domain that a `λ` would get if it were bare.
    pub(super) fn told_domain(self, lambda: &Recording) -> Option<Ty> {
        let (domain, _) = self.types.as_arrow(lambda.contextual_type()?)?;
        self.types.is_exact(domain).then_some(domain)
    }

    /// Infers `term` in the scope and mode of a judgment.
    fn again(self, recording: &Recording, term: &Term) -> Outcome {
        self.checker().recording().subterm(term, &recording.scope, recording.mode)
    }

    /// Only under `relaxed` or with subtyping can a term pass with fewer annotations and elaborate differently.
    fn is_same(self, recording: &Recording, outcome: &Outcome) -> bool {
        outcome.accepted
            && (self.strategy != Strategy::Relaxed && !self.has_subtyping()
                || same_elaboration(self.types, &outcome.elaboration, &recording.elaboration))
    }

    /// What becomes of a spine with `[_]` in place of the type arguments at `positions`.
    pub(super) fn judge_in_spine(
        self,
        recording: &Recording,
        positions: std::ops::Range<usize>,
    ) -> (Necessity, Text) {
        let print = self.printer(&recording.scope, Size::BRIEF);
        let mut arguments = recording.term.arguments().to_vec();
        for argument in &mut arguments[positions.clone()] {
            argument.operand = Operand::Skipped(argument.span());
        }
        let is_followed = arguments.get(positions.end).is_some_and(|it| it.term().is_none());
        let outcome =
            self.again(recording, &Term::apply(recording.premises[0].term.clone(), arguments));
        let without = outcome.recording.as_ref();
        let chosen = without.and_then(|it| chosen(it.stretches.as_deref()?, positions.start));
        if self.is_same(recording, &outcome) {
            let supplier =
                without.and_then(|it| supplier(print, it.spine.as_deref()?, positions.start));
            let supplier = supplier.or(chosen.map(|_| text!["inference chooses the same type"]));
            return (
                Necessity::Redundant,
                text![supplier, is_followed.then_some("; write `[_]` in its place")],
            );
        } else if outcome.accepted
            && let Some(ty) = chosen
            && let Some(own) = recording.term.arguments()[positions.start].ty()
            && !self.types.equal(own.ty, ty)
        {
            return (
                Necessity::Choice,
                text!["without it, inference would choose ", code(print.ty(ty))],
            );
        }
        let otherwise = match self.has_subtyping() {
            true => (Necessity::Choice, text!["without it, an argument would get another hint"]),
            false => (Necessity::NoRule, text!["it decides whether an argument keeps its `∀`"]),
        };
        let Some(error) = outcome.errors.first() else { return otherwise };
        let term = code(print.at(&error.scope).sized(Size::GLIMPSE).term(&error.term));
        match error.problem {
            // The paper's condition is about a `λ`, and the paper has no packages.
            Problem::NeedsAnnotation(_) => (
                match error.term.kind() {
                    TermKind::Pack(..) => Necessity::Package,
                    _ => Necessity::Condition(1),
                },
                text!["without it, ", term, " would have to synthesize"],
            ),
            Problem::UnsolvedMetas { .. } => (
                Necessity::Condition(2),
                text!["without it, ", term, " leaves a meta-variable unsolved"],
            ),
            Problem::NotAFunction { .. } => {
                (Necessity::Condition(3), text!["it reveals the arrow that a later argument needs"])
            }
            Problem::NotPolymorphic { .. } => (
                Necessity::Condition(4),
                text!["it reveals the `∀` that a later type argument needs"],
            ),
            Problem::PartialTypeArguments => (
                Necessity::NoRule,
                text!["this strategy refuses a run of type arguments that is only partly written"],
            ),
            Problem::NoBestType { .. } => {
                (Necessity::Condition(2), text!["without it, ", term, " has no best type"])
            }
            _ => otherwise,
        }
    }
}

/// Whether it is `nil [T]` under a pattern that has a bare `nil`.
fn is_pattern_name(recording: &Recording) -> bool {
    let TermKind::Local(level) = recording.term.innermost_head().kind() else { return false };
    recording.scope.terms.get(level.0).is_some_and(|local| local.constructor.is_some())
}

fn written_in<'a>(recording: &'a Recording, reach: &'a Recording) -> Vec<Annotated<'a>> {
    let annotated =
        |written: Annotation, owner: Owner<'a>| Annotated { written, recording, owner, reach };
    match recording.term.kind() {
        _ if recording.is_spine() && !recording.holds() => Vec::new(),
        TermKind::Lambda(x, Some(written), _) => vec![annotated(*written, Owner::Lambda(x))],
        TermKind::Apply(applicand, arguments) => {
            let owner = |position: usize| match recording.is_spine() {
                true => Owner::Spine(position),
                false => Owner::TypeApplication(applicand),
            };
            let one =
                |(position, it): (usize, &Argument)| Some(annotated(it.ty()?, owner(position)));
            arguments.iter().enumerate().filter_map(one).collect()
        }
        TermKind::Ascribe(..) if let Some(written) = recording.term.package_type() => {
            vec![annotated(written, Owner::Package)]
        }
        _ => Vec::new(),
    }
}

/// What inference with subtyping chose for the `[_]` at `position`.
fn chosen(spine: &Stretches, position: usize) -> Option<Ty> {
    let meta = spine.slots.iter().find(|it| it.argument == position)?.meta()?;
    Some(spine.constraints.metas[meta].solution?.ty)
}

/// In words, what solves the `[_]` at `position`.
fn supplier(print: Printer<'_>, spine: &Spine, position: usize) -> Option<Text> {
    let layer = spine.layers_before(spine.steps_for(position));
    let Layer::Quantifier(meta) = *spine.decorated.layers.get(layer)? else { return None };
    let solution = spine.decorated.metas[meta].solution?;
    if solution.provenance == Provenance::Contextual {
        return Some(by_context(print, spine.mode.expected()?));
    }
    let argument = spine.term.arguments()[spine.argument_of(solution.step)].term()?;
    Some(text!["the argument ", code(print.sized(Size::GLIMPSE).term(argument)), " supplies it"])
}

fn by_context(print: Printer<'_>, contextual: Ty) -> Text {
    text!["the contextual type ", code(print.ty(contextual)), " supplies it"]
}
