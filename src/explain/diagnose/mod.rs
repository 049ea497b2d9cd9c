//! Puts type errors into words.

mod mismatch;
mod structures;

use super::Explainer;
use crate::base::{Piece, Text, code, text};
use crate::infer::{
    Evidence, Expectation, Mode, Problem, Provenance, Reason, Shape, Strategy, TypeError,
};
use crate::syntax::{Code, Diagnostic, Field, Span};
use crate::system_f::{Printer, Scope, Size, Term, TermKind, Ty, TyKind};

impl Explainer<'_> {
    /// For a closed term of type `ty` that is opened as an item.
    pub fn not_a_package(self, term: &Term, ty: Ty) -> Diagnostic {
        let (problem, scope) = (Problem::WrongShape(ty, Shape::Package), Scope::default());
        self.diagnose(&TypeError { term: term.clone(), span: term.span(), scope, problem })
    }

    pub(super) fn diagnose(self, error: &TypeError) -> Diagnostic {
        let words = Words {
            print: self.printer(&error.scope, Size::SCREENFUL),
            strategy: self.strategy,
            error,
        };
        match &error.problem {
            Problem::NeedsAnnotation(expectation)
                if matches!(error.term.kind(), TermKind::Pack(..)) =>
            {
                words.untyped_package(expectation)
            }
            Problem::NeedsAnnotation(expectation) => words.needs_annotation(expectation),
            Problem::UnsolvedMetas { synthesized, unsolved, count, all_in_result, expectation } => {
                let names = unsolved.iter().map(|&meta| code(words.print.ty(meta)));
                let more = (*count > unsolved.len())
                    .then(|| text![" and ", count - unsolved.len(), " more"]);
                words.unsolved(
                    text![Text::join(names, ", "), more],
                    *synthesized,
                    *all_in_result,
                    expectation,
                )
            }
            Problem::NotAFunction { applicand, argument } => {
                words.not_a_function(*applicand, *argument)
            }
            Problem::NotPolymorphic { applicand, argument } => {
                words.not_polymorphic(*applicand, *argument)
            }
            Problem::Mismatch(it, expectation) => {
                let diagnostic = words.mismatch(it.synthesized, expectation, it.result_pattern);
                words.with_clash(diagnostic, it.synthesized, expectation, it.clash)
            }
            Problem::WrongTypeArgument { written, decoration, evidence } => {
                words.wrong_type_argument(*written, *decoration, evidence)
            }
            Problem::PartialTypeArguments => words
                .error(Code::PartialTypeArguments, "only some of these type arguments are written")
                .help(format!(
                    "under `{}`, consecutive type arguments must be written in full or left out",
                    self.strategy
                )),
            Problem::WrongShape(ty, needed) => words.wrong_shape(*ty, *needed),
            Problem::NoSuchField(record, label) => words.no_such_field(*record, label),
            Problem::Escapes(variable, ty) => words.escapes(variable, *ty),
            Problem::WrongArms(ty, fault) => words.wrong_arms(*ty, fault),
            Problem::Hole(expectation) => words.hole(expectation),
            Problem::TypeHole { variable, applicand } => words
                .error(Code::Hole, text!["a type is needed here, for ", code(&**variable)])
                .field(Field::ApplicandType, words.print.ty(*applicand))
                .help("`[_]` is inferred only when a term argument follows it in the spine"),
        }
    }
}

struct Words<'a> {
    print: Printer<'a>,
    strategy: Strategy,
    error: &'a TypeError,
}

impl Words<'_> {
    fn error(&self, code: Code, message: impl Piece) -> Diagnostic {
        Diagnostic::new(code, self.error.span, message)
    }

    fn quoted(&self, ty: Ty) -> Text {
        code(self.print.sized(Size::GLIMPSE).ty(ty))
    }

    fn shape(&self, ty: Ty) -> TyKind {
        self.print.types.unfold(ty)
    }

    fn is_meta(&self, ty: Ty) -> bool {
        matches!(self.shape(ty), TyKind::Label(_))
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
            Provenance::Contextual => diagnostic.field(Field::ContextualMatch, matched).related(
                evidence.span,
                text![
                    if evidence.is_applicand { "its domain" } else { "this type" },
                    " fixed ",
                    meta
                ],
            ),
            Provenance::Synthetic => diagnostic
                .field(Field::SyntheticMatch, matched)
                .related(evidence.span, text!["this argument fixed ", meta]),
        }
    }

    fn needs_annotation(&self, expectation: &Expectation) -> Diagnostic {
        let binder =
            if let TermKind::Lambda(x, ..) = self.error.term.kind() { Some(x) } else { None };
        let x = binder.map_or("x", |it| &it.name);
        let message = text!["nothing here tells the type of ", code(x)];
        if let Some(binder) = binder.filter(|_| self.error.term.is_parameter()) {
            return Diagnostic::new(Code::NeedsAnnotation, binder.span, message)
                .label(text!["needs its type: ", code(format!("({x} : T)"))])
                .help("the type of a parameter is never inferred from its uses");
        }
        let is_known = |ty: Ty| !self.print.types.meaning(ty).has_meta;
        let is_withheld =
            expectation.mode == Mode::Synthesize && expectation.ty.is_some_and(is_known);
        let reason = match (expectation.reason, expectation.ty.is_some_and(|ty| self.is_meta(ty))) {
            _ if is_withheld && expectation.pattern.is_none() => {
                "under this strategy, no type reaches the parts of a pair or the branches of an `if`"
            }
            (Reason::TakenApart, _) => {
                "what is projected from, unpacked or matched must synthesize its type"
            }
            (Reason::Head | Reason::Instantiated, _) => {
                "the head of an application must synthesize its type; its arguments are not \
                 consulted"
            }
            (Reason::LetBound, _) => "a `let` without a type synthesizes what it binds",
            (Reason::Query | Reason::Written(_) | Reason::FirstBranch(_), _) => {
                "a bare `λ` can only be checked, as in `λx. x : ℕ → ℕ`"
            }
            _ if !self.strategy.informs_arguments() && expectation.pattern.is_some() => {
                "under this strategy, inferred type arguments tell an argument nothing"
            }
            (_, true) => {
                "neither a contextual type nor an earlier argument says what to expect here"
            }
            _ if self.strategy.passes_partial_types() => {
                "a bare `λ` needs its domain to be fully known"
            }
            _ => {
                "an argument is checked only against a type that is fully known; this one is \
                 only partly known, so the argument must synthesize"
            }
        };
        let diagnostic = self
            .error(Code::NeedsAnnotation, message)
            .label(text!["needs an annotation: ", code(format!("λ{x}:T. …"))]);
        self.expecting(diagnostic, expectation, None).help(reason)
    }

    fn unsolved(
        &self,
        names: Text,
        synthesized: Ty,
        all_in_result: bool,
        expectation: &Expectation,
    ) -> Diagnostic {
        let reason = match (all_in_result, expectation.mode, expectation.reason) {
            (false, ..) => {
                "a variable that is in no argument's type and not in the result cannot be \
                 solved by anything: write its type argument"
            }
            (_, _, Reason::Instantiated) => {
                "a final type argument is outside the spine, so what comes before it must \
                 synthesize on its own"
            }
            (_, _, Reason::Argument(_)) => {
                "this argument's expected type is not fully known, and meta-variables never \
                 leave their spine: write the type arguments"
            }
            (_, Mode::Synthesize, _) => {
                "every meta-variable must be solved when a maximal application ends: write the \
                 type arguments, or check against a type"
            }
            _ => "every meta-variable must be solved when a maximal application ends",
        };
        let diagnostic = self
            .error(Code::UnsolvedMeta, text!["this application leaves ", names, " unsolved"])
            .field(Field::SynthesizedType, self.print.ty(synthesized));
        diagnostic.help(reason)
    }

    fn not_a_function(&self, applicand: Ty, argument: Span) -> Diagnostic {
        let (message, help) = match self.is_meta(applicand) {
            true => (
                "the type of this applicand reveals no arrow",
                "inference will not turn a meta-variable into an arrow, even when checking: \
                 write a type argument that reveals one",
            ),
            false => ("this is applied to an argument, but it is not a function", ""),
        };
        self.applicand_error(Code::NotAFunction, message, applicand)
            .related(argument, "the argument")
            .help(help)
    }

    fn not_polymorphic(&self, applicand: Ty, argument: Span) -> Diagnostic {
        let help = match self.is_meta(applicand) {
            true => {
                "a meta-variable is never taken to be a `∀`: write the type argument that \
                 reveals one"
            }
            false => "a type argument needs a `∀` at the front of the applicand's type",
        };
        self.applicand_error(
            Code::NotPolymorphic,
            "this has no `∀` to take a type argument",
            applicand,
        )
        .related(argument, "the type argument")
        .help(help)
    }

    fn applicand_error(&self, code: Code, message: &str, applicand: Ty) -> Diagnostic {
        self.error(code, message)
            .label(text!["has type ", self.quoted(applicand)])
            .field(Field::ApplicandType, self.print.ty(applicand))
    }

    fn hole(&self, expectation: &Expectation) -> Diagnostic {
        let name = code(self.print.term(&self.error.term));
        let diagnostic = match expectation.ty {
            Some(ty) => self
                .error(Code::Hole, text![name, " needs a term of type ", self.quoted(ty)])
                .field(Field::ExpectedType, self.print.ty(ty)),
            None => self
                .error(Code::Hole, text![name, " needs a term; nothing fixes its type"])
                .field(Field::ExpectedType, text!["?"]),
        };
        let locals = self.print.sized(Size::BRIEF).locals(20);
        locals.into_iter().fold(diagnostic, |it, local| it.field(Field::Locals, local))
    }
}
