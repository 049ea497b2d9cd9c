//! A `λ` annotation or a type argument that nothing supplies.

use super::Words;
use super::legend::enumerated;
use crate::base::{Text, code, text};
use crate::infer::{Expectation, Mode, Reason};
use crate::print::Size;
use crate::syntax::{Code, Diagnostic, Field};
use crate::system_f::{Binder, Term, TermKind, Ty};

const WAITED_IN_VAIN: &str = "it waited, but no other argument of its function told it";

impl Words<'_> {
    pub(super) fn needs_annotation(&self, expectation: &Expectation) -> Diagnostic {
        let binder =
            if let TermKind::Lambda(x, ..) = self.error.term.kind() { Some(x) } else { None };
        let x = binder.map_or("x", |it| &it.name);
        let untold = text!["nothing here tells the type of ", code(x)];
        if let Some(binder) = binder.filter(|_| self.error.term.is_parameter()) {
            return Diagnostic::new(Code::NeedsAnnotation, binder.span, untold)
                .advice(text!["write ", code(format!("({x} : T)")), ", with its type for `T`"])
                .help("the type of a parameter is never inferred from its uses");
        }
        let arrow = expectation.ty.and_then(|it| self.print.types.as_arrow(it));
        let (message, advice) = match arrow.filter(|&(domain, _)| self.is_known(domain)) {
            Some((domain, _)) => {
                let strategy = code(self.explainer.strategy.to_string());
                let domain = self.print.sized(Size::BRIEF).ty(domain);
                (
                    text![
                        "the type of ",
                        code(x),
                        " is known, but the strategy ",
                        strategy,
                        " does not pass it down"
                    ],
                    text!["write ", code(text!["λ(", x, " : ", domain, "). …"])],
                )
            }
            None => {
                (untold, text!["write ", code(format!("λ{x}:T. …")), ", with its type for `T`"])
            }
        };
        let diagnostic = self.error(message).advice(advice);
        self.expecting(diagnostic, expectation, None).help(self.why_untold(expectation))
    }

    pub(super) fn untyped_recursion(&self, f: &Binder) -> Diagnostic {
        let (name, bound) = (&*f.name, self.error.term.children().next());
        let advice = match bound.is_some_and(Term::is_parameter) {
            true => text![
                "write the type of each parameter and of the result: ",
                code(format!("rec {name} (x : S) : T = …"))
            ],
            false => {
                text!["write ", code(format!("rec {name} : T = …")), ", with its type for `T`"]
            }
        };
        self.error(text![code(name), " is recursive, so its whole type must be written"])
            .advice(advice)
    }

    fn why_untold(&self, expectation: &Expectation) -> Text {
        let strategy = self.explainer.strategy;
        let is_withheld = expectation.mode == Mode::Synthesize
            && expectation.ty.is_some_and(|it| !self.print.types.meaning(it).has_meta);
        text![match expectation.reason {
            _ if is_withheld && expectation.pattern.is_none() => {
                "under this strategy, no type reaches the parts of a pair or the branches of an `if`"
            }
            Reason::TakenApart => {
                "what is projected from, unpacked or matched must synthesize its type"
            }
            Reason::Head | Reason::Instantiated => {
                "the head of an application must synthesize its type; its arguments are not \
                 consulted"
            }
            Reason::LetBound => "a `let` without a type synthesizes what it binds",
            Reason::Query
            | Reason::Written(_)
            | Reason::FirstBranch(_)
            | Reason::SecondBranch(_) => {
                "a bare `λ` can only be checked, as in `def f : ℕ → ℕ = λx. x`"
            }
            _ if !strategy.informs_arguments() && expectation.pattern.is_some() => {
                "under this strategy, inferred type arguments tell an argument nothing"
            }
            _ if expectation.has_waited => WAITED_IN_VAIN,
            _ if let Some(later) = &expectation.latecomer => {
                let later = self.named(later, "the argument");
                return text![
                    "arguments are read left to right, so ",
                    later,
                    ", which would tell, comes too late"
                ];
            }
            _ if expectation.ty.is_some_and(|it| self.is_meta(it)) => {
                "neither a contextual type nor an earlier argument says what to expect"
            }
            _ if strategy.passes_partial_types() => "a bare `λ` needs its domain to be fully known",
            _ => "an argument is told its type only when all of that is known, its result too",
        }]
    }

    /// `listed` are the first of the `count` that are unsolved.
    pub(super) fn unsolved(
        &self,
        listed: &[Ty],
        count: usize,
        synthesized: Ty,
        all_in_result: bool,
        expectation: &Expectation,
    ) -> Diagnostic {
        let reason = match (all_in_result, expectation.mode, expectation.reason) {
            (false, ..) => {
                "a variable that is in no argument's type and not in the result cannot be \
                 solved by anything"
            }
            (_, _, Reason::Instantiated) => {
                "a final type argument is outside the spine, so what comes before it must \
                 synthesize on its own"
            }
            _ if expectation.has_waited => WAITED_IN_VAIN,
            (_, _, Reason::Argument(_)) => {
                "this argument's expected type is not fully known, and meta-variables never \
                 leave their spine"
            }
            _ => "every meta-variable must be solved when a maximal application ends",
        };
        let more = (count > listed.len()).then(|| text![count - listed.len(), " more"]);
        let names = listed.iter().map(|&meta| code(self.print.ty(meta))).chain(more);
        let head = self.error.term.innermost_head();
        let message = text![
            "nothing here tells ",
            enumerated(names.collect()),
            if count == 1 { ", a type argument of " } else { ", type arguments of " },
            self.named(head, "this function")
        ];
        let rest = self.error.term.arguments().iter().any(|it| it.term().is_some()).then_some(" …");
        let example = code(text![self.short(head).unwrap_or_else(|| text!["f"]), " [T]", rest]);
        let checked = all_in_result.then_some(", or give the whole a type: `(… : T)`");
        self.error(message)
            .advice(text!["write the type arguments, as in ", example, checked])
            .field(Field::SynthesizedType, self.print.ty(synthesized))
            .help(reason)
    }
}
