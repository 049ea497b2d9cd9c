//! An applicand that cannot take its next argument.

use super::Words;
use crate::base::{Text, plural, text};
use crate::syntax::{Diagnostic, Field, Span};
use crate::system_f::Ty;

impl Words<'_> {
    pub(super) fn not_a_function(&self, applicand: Ty, argument: Span) -> Diagnostic {
        let (head, arguments) = self.error.term.unapply();
        let before = arguments.iter().take_while(|it| it.span() != argument);
        let taken = before.filter(|it| it.term().is_some()).count();
        let name = self.named(head, "this");
        let error = |message: Text| self.applicand_error(message, applicand);
        let unknown = text!["this is applied to an argument, but is not known to be a function"];
        let diagnostic = match taken {
            _ if self.is_meta(applicand) => error(unknown)
                .advice(text!["give ", name, " a type argument that reveals an arrow"])
                .help("inference will not turn a meta-variable into an arrow, even when checking"),
            _ if let Some(advice) = self.opaque(applicand, text!["(S → T)"]) => {
                error(unknown).advice(advice)
            }
            0 => error(text![name, " is applied to an argument, but it is not a function"])
                .advice("take the argument away, or put a function in front"),
            _ => {
                error(text![name, " takes ", plural(taken, "argument"), " here, but is given more"])
                    .advice(
                        "take the rest away, or put an inner application in parentheses: `f (g x)`",
                    )
            }
        };
        diagnostic.related(argument, "the argument")
    }

    pub(super) fn not_polymorphic(&self, applicand: Ty, argument: Span) -> Diagnostic {
        let (advice, help) = match self.is_meta(applicand) {
            true => (
                "write the earlier type argument that reveals a `∀`",
                "a meta-variable is never taken to be a `∀`",
            ),
            false => (
                "take the type argument away, or move it to where the type has its `∀`",
                "a type argument needs a `∀` at the front of the applicand's type",
            ),
        };
        let message = text!["this has no `∀` to take a type argument"];
        self.applicand_error(message, applicand)
            .related(argument, "the type argument")
            .advice(advice)
            .help(help)
    }

    fn applicand_error(&self, message: Text, applicand: Ty) -> Diagnostic {
        self.error(message).field(Field::ApplicandType, self.print.ty(applicand))
    }
}
