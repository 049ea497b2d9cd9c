//! Which annotations a term needs. Each is judged by running the checker without it.

use crate::base::{Text, code, text};
use crate::explain::{Explainer, Listing, Quotation};
use crate::infer::{Layer, Outcome, Problem, Provenance, Recording, Spine};
use crate::print::{Printer, Size};
use crate::syntax::Span;
use crate::system_f::{Annotation, Argument, Binder, Operand, Term, TermKind, Ty};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Necessity {
    Redundant,
    /// By this condition of the weak completeness theorem, from 1 to 4.
    Condition(u8),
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
    pub quoted: Text,
}

/// A written annotation, and the judgment of the `λ`, application or ascription that has it.
#[derive(Clone, Copy)]
struct Annotated<'a> {
    written: Annotation,
    recording: &'a Recording,
    owner: Owner<'a>,
}

#[derive(Clone, Copy)]
enum Owner<'a> {
    Lambda(&'a Binder),
    /// With the head, and the annotation's position among the arguments.
    Application(&'a Term, usize),
    /// The ascription right around a package.
    Package,
}

impl Explainer<'_> {
    /// Those of an application that fails are left out. Removing an annotation changes nothing outside
    /// the `λ` or spine that has it, so only that is checked again.
    pub fn annotations(
        self,
        recording: &Recording,
        quotation: &Quotation,
        most: usize,
    ) -> Listing<AnnotationRow> {
        const FUEL: u64 = 3_000_000;
        let mut all: Vec<Annotated<'_>> = recording.walk().flat_map(written_in).collect();
        all.sort_by_key(|one| one.written.span.start);
        let mut rows = Vec::new();
        self.types.meter.attempt(FUEL, || {
            for &one in all.iter().take(most) {
                let row = self.judge(one, quotation);
                if self.types.meter.stopped().is_some() {
                    return;
                }
                rows.push(row);
            }
        });
        Listing { abridged: rows.len() < all.len(), rows }
    }

    fn judge(
        self,
        Annotated { written, recording, owner }: Annotated<'_>,
        quotation: &Quotation,
    ) -> AnnotationRow {
        let (print, span) = (self.printer(&recording.scope, Size::BRIEF), written.span);
        let without = |term: Term| {
            self.checker().recording().subterm(&term, &recording.scope, recording.mode)
        };
        let (necessity, reason) = match owner {
            Owner::Lambda(x) => {
                // The body's mode does not depend on the annotation, so a stand-in for it will do.
                let body =
                    Term::stand_in(recording.premises.first().map_or(Ty::INVALID, |body| body.ty));
                let outcome = without(recording.term.with(TermKind::Lambda(x.clone(), None, body)));
                match recording.mode.expected().filter(|_| outcome.accepted) {
                    Some(ty) => (Necessity::Redundant, by_context(print, ty)),
                    None => (
                        Necessity::Condition(1),
                        text!["no contextual type tells this `λ` its domain"],
                    ),
                }
            }
            Owner::Application(head, position) if recording.spine.is_some() => {
                let mut arguments = recording.term.arguments().to_vec();
                arguments[position].operand = Operand::Skipped(span);
                type_argument_verdict(
                    print,
                    &without(Term::apply(head.clone(), arguments)),
                    position,
                )
            }
            Owner::Package => match recording.mode.expected().filter(|&it| self.types.is_exact(it))
            {
                Some(ty) => (Necessity::Redundant, by_context(print, ty)),
                None => {
                    (Necessity::NoRule, text!["no contextual type tells this package its type"])
                }
            },
            Owner::Application(..) => (
                Necessity::NoRule,
                text!["it is not followed by a term argument, so no rule infers it"],
            ),
        };
        let (text, kind) = match owner {
            Owner::Lambda(x) => {
                (text![&*x.name, ":", print.ty(written.ty)], AnnotationKind::Lambda)
            }
            Owner::Application(..) => {
                (text!["[", print.ty(written.ty), "]"], AnnotationKind::TypeArgument)
            }
            Owner::Package => (print.ty(written.ty), AnnotationKind::Package),
        };
        AnnotationRow { text, span, kind, necessity, reason, quoted: quotation.marking(span) }
    }
}

fn written_in(recording: &Recording) -> Vec<Annotated<'_>> {
    match recording.term.kind() {
        _ if recording.spine.is_some() && !recording.holds() => Vec::new(),
        TermKind::Lambda(x, Some(written), _) => {
            vec![Annotated { written: *written, recording, owner: Owner::Lambda(x) }]
        }
        TermKind::Apply(head, arguments) => {
            let one = |(position, argument): (usize, &Argument)| match argument.operand {
                Operand::Type(written) => Some(Annotated {
                    written,
                    recording,
                    owner: Owner::Application(head, position),
                }),
                _ => None,
            };
            arguments.iter().enumerate().filter_map(one).collect()
        }
        TermKind::Ascribe(..) if let Some(written) = recording.term.package_type() => {
            vec![Annotated { written, recording, owner: Owner::Package }]
        }
        _ => Vec::new(),
    }
}

/// What became of a spine whose type argument at `position` was replaced by `[_]`. If it passes
/// its elaboration is the same, since every argument still has the type it had.
fn type_argument_verdict(
    print: Printer<'_>,
    outcome: &Outcome,
    position: usize,
) -> (Necessity, Text) {
    let spine = outcome.recording.as_ref().and_then(|recording| recording.spine.as_deref());
    if let Some(spine) = spine.filter(|_| outcome.accepted) {
        let followed =
            spine.term.arguments().get(position + 1).is_some_and(|next| next.term().is_none());
        return (
            Necessity::Redundant,
            text![
                supplier(print, spine, position),
                followed.then_some("; write `[_]` in its place")
            ],
        );
    }
    let Some(error) = outcome.errors.first() else { return (Necessity::NoRule, Text::default()) };
    let term = code(print.at(&error.scope).sized(Size::GLIMPSE).term(&error.term));
    let (condition, reason) = match error.problem {
        Problem::NeedsAnnotation(_) => {
            let reason = text!["without it, ", term, " would have to synthesize"];
            // The paper's condition is about a `λ`, and the paper has no packages.
            if matches!(error.term.kind(), TermKind::Pack(..)) {
                return (Necessity::NoRule, reason);
            }
            (1, reason)
        }
        Problem::UnsolvedMetas { .. } => {
            (2, text!["without it, ", term, " leaves a meta-variable unsolved"])
        }
        Problem::NotAFunction { .. } => {
            (3, text!["it reveals the arrow that a later argument needs"])
        }
        Problem::NotPolymorphic { .. } => {
            (4, text!["it reveals the `∀` that a later type argument needs"])
        }
        _ => {
            return (
                Necessity::NoRule,
                text!["this strategy refuses a run of type arguments that is only partly written"],
            );
        }
    };
    (Necessity::Condition(condition), reason)
}

fn supplier(print: Printer<'_>, spine: &Spine, position: usize) -> Option<Text> {
    let Layer::Quantifier(meta) = *spine.decorated.layers.get(spine.steps_for(position))? else {
        return None;
    };
    let solution = spine.decorated.metas[meta].solution?;
    if solution.provenance == Provenance::Contextual {
        return Some(by_context(print, spine.mode.expected()?));
    }
    let argument = spine.term.arguments()[spine.steps[solution.step].argument].term()?;
    Some(text!["the argument ", code(print.sized(Size::GLIMPSE).term(argument)), " supplies it"])
}

fn by_context(print: Printer<'_>, contextual: Ty) -> Text {
    text!["the contextual type ", code(print.ty(contextual)), " supplies it"]
}
