//! Puts type errors into words.

mod advice;
mod legend;
mod misfit;
mod mismatch;
mod missing;
mod patterns;
mod spines;
mod structures;
mod subtyping;

pub use self::advice::{KEEPS_QUANTIFIER, NO_INSERTION};
pub use self::legend::enumerated;
pub use self::patterns::warning;
use super::{Explainer, listed_locals};
use crate::base::{Piece, Text, code, text};
use crate::infer::{
    Evidence, Expectation, Mismatch, Problem, Provenance, Reason, Shape, TypeError,
};
use crate::print::{Printer, Size};
use crate::syntax::{Diagnostic, Field, Kind};
use crate::system_f::{Scope, Term, TermKind, Ty, TyKind};

impl Explainer<'_> {
    /// For a closed term of type `ty` that is opened as an item.
    pub fn not_a_package(self, term: &Term, ty: Ty) -> Diagnostic {
        let (problem, scope) = (Problem::WrongShape(ty, Shape::Package), Scope::default());
        self.diagnose(&TypeError { term: term.clone(), span: term.span(), scope, problem })
    }

    pub(super) fn diagnose(self, error: &TypeError) -> Diagnostic {
        self.diagnose_as(error, |diagnostic| diagnostic)
    }

    /// For an error whose cause is known better than its rule knows it. `reword` puts that in.
    pub fn diagnose_as(
        self,
        error: &TypeError,
        reword: impl FnOnce(Diagnostic) -> Diagnostic,
    ) -> Diagnostic {
        let print = self.printer(&error.scope, Size::SCREENFUL);
        let words = Words { print, explainer: self, error };
        let diagnostic = match &error.problem {
            Problem::NeedsAnnotation(expectation)
                if matches!(error.term.kind(), TermKind::Pack(..)) =>
            {
                words.untyped_package(expectation)
            }
            Problem::NeedsAnnotation(expectation) => words.needs_annotation(expectation),
            Problem::UntypedRecursion(f) => words.untyped_recursion(f),
            Problem::UnsolvedMetas { synthesized, unsolved, count, all_in_result, expectation } => {
                words.unsolved(unsolved, *count, *synthesized, *all_in_result, expectation)
            }
            Problem::NotAFunction { applicand, argument } => {
                words.not_a_function(*applicand, *argument)
            }
            Problem::NotPolymorphic { applicand, argument } => {
                words.not_polymorphic(*applicand, *argument)
            }
            Problem::Mismatch(it @ Mismatch { why: Some(why), .. }, expectation) => {
                words.not_below(it.synthesized, why, expectation)
            }
            Problem::Mismatch(it, expectation) => words.mismatch(it, expectation),
            Problem::WrongTypeArgument { written, decoration, evidence } => {
                words.wrong_type_argument(*written, *decoration, evidence)
            }
            Problem::PartialTypeArguments => words
                .error("only some of these type arguments are written")
                .advice("write the others too, or none")
                .help(format!(
                    "under `{}`, consecutive type arguments must be written in full or left out",
                    self.strategy
                )),
            Problem::OutOfBounds { written, bound, why } => {
                words.out_of_bounds(*written, *bound, why)
            }
            Problem::NoBestType { meta, result, between } => {
                words.no_best_type(*meta, *result, *between)
            }
            Problem::WrongShape(ty, needed) => words.wrong_shape(*ty, *needed),
            Problem::NoSuchField(record, label) => words.no_such_field(*record, label),
            Problem::Escapes(variable, ty) => words.escapes(variable, *ty),
            Problem::WrongArms(ty, fault) => words.wrong_arms(*ty, fault),
            Problem::Hole(expectation) => words.hole(expectation),
            Problem::TypeHole { variable, applicand } => words
                .error(text!["a type is needed here, for ", code(&**variable)])
                .field(Field::ApplicandType, words.print.ty(*applicand))
                .help("`[_]` is inferred only when a term argument follows it in the spine"),
        };
        words.with_legend(reword(diagnostic))
    }
}

/// A term as a sentence names it: quoted if it is short, and otherwise as `fallback`.
pub fn named(print: Printer<'_>, term: &Term, fallback: &str) -> Text {
    short(print, term).map_or_else(|| text![fallback], code)
}

pub fn short(print: Printer<'_>, term: &Term) -> Option<Text> {
    const LONGEST: usize = 24;
    let printed = print.sized(Size::GLIMPSE).term(term).clipped(LONGEST);
    (!printed.is_abridged() && !term.is_heading()).then_some(printed)
}

/// The first of `sentences` that fits the line of an error's message.
fn first_that_fits(sentences: impl IntoIterator<Item = Option<Text>>) -> Option<Text> {
    const ROOM: usize = 62;
    sentences.into_iter().flatten().find(|it| !it.clipped(ROOM).is_abridged())
}

/// One error that is being put into words.
struct Words<'a> {
    print: Printer<'a>,
    explainer: Explainer<'a>,
    error: &'a TypeError,
}

impl Words<'_> {
    fn error(&self, message: impl Piece) -> Diagnostic {
        Diagnostic::new(self.error.problem.code(), self.error.span, message)
    }

    fn quoted(&self, ty: Ty) -> Text {
        code(self.print.sized(Size::GLIMPSE).ty(ty))
    }

    fn named(&self, term: &Term, fallback: &str) -> Text {
        named(self.print, term, fallback)
    }

    fn short(&self, term: &Term) -> Option<Text> {
        short(self.print, term)
    }

    /// Whether it has no meta-variable and no `?` in it.
    fn is_known(&self, ty: Ty) -> bool {
        self.print.types.is_exact(ty) && !self.print.types.meaning(ty).has_meta
    }

    fn shape(&self, ty: Ty) -> TyKind {
        self.print.types.unfold(ty)
    }

    fn is_meta(&self, ty: Ty) -> bool {
        matches!(self.shape(ty), TyKind::Verbatim(_))
    }

    /// Adds the expected type, and the matches and places that decided it.
    fn expecting(
        &self,
        mut diagnostic: Diagnostic,
        expectation: &Expectation,
        found: Option<Ty>,
    ) -> Diagnostic {
        if let Some(ty) = expectation.ty {
            let pattern =
                found.and(expectation.pattern).map(|pattern| text![self.print.ty(pattern), " := "]);
            let expected = self.print.contrasted(ty, found.unwrap_or(ty));
            diagnostic = diagnostic.field(Field::ExpectedType, text![pattern, expected]);
        }
        match expectation.reason {
            _ if !expectation.evidence.is_empty() => expectation
                .evidence
                .iter()
                .fold(diagnostic, |it, evidence| self.with_evidence(it, evidence)),
            _ if found.is_none() => diagnostic,
            Reason::Written(span) => diagnostic.related(span, "expected because of this type"),
            Reason::Argument(span) => diagnostic.related(span, "expected by this function"),
            Reason::FirstBranch(span) => {
                diagnostic.related(span, "expected because the first branch has that type")
            }
            Reason::SecondBranch(span) => {
                diagnostic.related(span, "expected because the second branch has that type")
            }
            Reason::Condition(span) => {
                diagnostic.related(span, "expected as the condition of this")
            }
            _ => diagnostic,
        }
    }

    fn with_evidence(&self, diagnostic: Diagnostic, evidence: &Evidence) -> Diagnostic {
        let matched =
            text![self.print.ty(evidence.pattern), " := ", self.print.ty(evidence.target)];
        let meta = self.quoted(evidence.meta);
        match evidence.provenance {
            Provenance::Explicit => {
                diagnostic.related(evidence.span, "expected because of this type argument")
            }
            Provenance::Contextual => {
                let source = match evidence.reason {
                    Some(Reason::Argument(_)) => "its domain",
                    Some(Reason::FirstBranch(_)) => "the first branch",
                    Some(Reason::SecondBranch(_)) => "the second branch",
                    Some(Reason::Condition(_)) => "being its condition",
                    _ => "this type",
                };
                diagnostic
                    .field(Field::ContextualMatch, matched)
                    .related(evidence.span, text![source, " fixed ", meta])
            }
            Provenance::Synthetic | Provenance::Declared | Provenance::Extreme => diagnostic
                .field(Field::SyntheticMatch, matched)
                .related(evidence.span, text!["this argument fixed ", meta]),
        }
    }

    fn hole(&self, expectation: &Expectation) -> Diagnostic {
        let name = code(self.print.term(&self.error.term));
        let message = match expectation.ty {
            Some(ty) if self.print.types.meaning(ty).has_meta => {
                text![name, " needs a term, whose type is still open"]
            }
            Some(ty) => text![name, " needs a term of type ", self.quoted(ty)],
            None => text![name, " needs a term; nothing fixes its type"],
        };
        let expected = expectation.ty.map_or_else(|| text!["?"], |ty| self.print.ty(ty));
        let diagnostic = self.error(message).field(Field::ExpectedType, expected);
        let diagnostic = self.with_bounds(diagnostic, &expectation.bounds);
        let locals = listed_locals(self.print);
        let diagnostic = Diagnostic { kind: Some(Kind::Type), ..diagnostic };
        locals.into_iter().fold(diagnostic, |it, local| it.field(Field::Locals, local))
    }
}
