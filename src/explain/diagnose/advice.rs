//! The likely cause of a mismatch in plain words, and what to write for it.

use super::{Words, first_that_fits};
use crate::base::{Text, code, plural, text};
use crate::explain::near_miss::arrows_between;
use crate::infer::{Expectation, Provenance, Reason, Strategy};
use crate::print::Size;
use crate::syntax::Diagnostic;
use crate::system_f::{Quantifier, TermKind, Ty, TyKind};

pub const KEEPS_QUANTIFIER: &str = "a name keeps its `∀` unless it is applied to a term";
pub const NO_INSERTION: &str =
    "no `Λ` is ever inserted: a term gets a `∀` type from a `Λ` that you write";

impl Words<'_> {
    pub(super) fn uninstantiated(&self, count: usize) -> Diagnostic {
        let what = if count == 1 { "a type argument" } else { "type arguments" };
        let message = text![self.named(&self.error.term, "this"), " needs ", what, " here"];
        let name = self.short(&self.error.term).unwrap_or_else(|| text!["t"]);
        let sketch = code(text![name, " [T]".repeat(count.min(4))]);
        self.error(message)
            .advice(text!["write ", sketch, ", with a type for `T`"])
            .help(KEEPS_QUANTIFIER)
    }

    /// The message and advice of a mismatch, and any line of help that teaches the rule behind it.
    pub(super) fn likely_cause(
        &self,
        found: Ty,
        expected: Ty,
        expectation: &Expectation,
    ) -> Diagnostic {
        let types = self.print.types;
        let plainly = || self.error(self.plainly(found, expected));
        if let Some(converted) = self.converted(found, expected) {
            return plainly().advice(converted);
        } else if self.follows_a_bare_name(expectation) && types.as_forall(found).is_none() {
            return self
                .error("an earlier argument kept its `∀`, so this does not fit")
                .advice("give that one its type argument");
        } else if let Some(error) = self
            .lacking_arguments(found, expected, expectation)
            .or_else(|| self.wrong_binder(found, expected))
        {
            return error;
        }
        let [has_forall, wants_forall] = [found, expected].map(|it| types.as_forall(it).is_some());
        let [has_exists, wants_exists] = [found, expected].map(|it| types.as_exists(it).is_some());
        if has_forall && !wants_forall {
            self.kept_quantifier(plainly(), found)
        } else if wants_forall && !has_forall {
            plainly().help(NO_INSERTION)
        } else if matches!(self.error.term.kind(), TermKind::Pack(..)) && !wants_exists {
            plainly().with_message("this is a package, but no `∃` type is expected here")
        } else if has_exists && !wants_exists {
            plainly().advice("open the package: `let {X, x} = t in u`")
        } else if wants_exists && !has_exists {
            plainly().advice("pack it: nothing is packed unless you write `{*T, t}`")
        } else {
            plainly()
        }
    }

    /// Adds the advice for a term whose type, `found`, starts with a `∀` that is not expected.
    fn kept_quantifier(&self, error: Diagnostic, found: Ty) -> Diagnostic {
        if matches!(self.print.types.kind(found), TyKind::Alias(..)) {
            let advice =
                text!["apply it to its cases, or use a function made for ", self.quoted(found)];
            error.advice(advice).help("an encoding is a function, and no built-in type")
        } else if self.explainer.strategy == Strategy::Relaxed {
            error.help("no type arguments would give it the expected type")
        } else {
            error
                .advice("give it its type argument or its arguments: `t [T]`, `t u`")
                .help("a term keeps its `∀` unless it is applied")
        }
    }

    /// For a `Λ` or `λ` too many, or a `Λ` too few.
    fn wrong_binder(&self, found: Ty, expected: Ty) -> Option<Diagnostic> {
        let (types, term) = (self.print.types, &self.error.term);
        let wants_function = types.as_arrow(expected).is_some();
        if let Some(Quantifier { name, bound, .. }) = types.as_forall(expected) {
            let name = text![
                &*name,
                (bound != Ty::TOP).then(|| text![" <: ", self.print.sized(Size::BRIEF).ty(bound)])
            ];
            if term.binding().is_none() || types.as_arrow(found).is_none() {
                return None;
            }
            let advice = match term.is_parameter() {
                true => text!["put the parameter ", code(text!["[", name, "]"]), " first"],
                false => text!["start this term with ", code(text!["Λ", name, "."])],
            };
            let message = text!["a `Λ` is missing: the expected type starts with a `∀`"];
            return Some(self.error(message).advice(advice).help(NO_INSERTION));
        } else if matches!(term.kind(), TermKind::TypeLambda(..)) {
            let advice = match wants_function {
                true => "a function is expected, so a `λ` comes first; or take the `Λ` away",
                false => "take the `Λ` away, or put a `∀` in the expected type",
            };
            let message = text!["this `Λ` binds a type, but no `∀` is expected here"];
            let lesson = "a `Λ` has a `∀` type, and nothing instantiates it but a type argument";
            return Some(self.error(message).advice(advice).help(lesson));
        } else if wants_function {
            return None;
        }
        let x = code(&*term.binding()?.0.name);
        let message = text!["this `λ` takes ", x, ", but no function is expected here"];
        let advice = text!["take ", x, " away, or give the expected type another arrow"];
        Some(self.error(message).advice(advice))
    }

    /// For a function that would have the expected type after some more arguments.
    fn lacking_arguments(
        &self,
        found: Ty,
        expected: Ty,
        expectation: &Expectation,
    ) -> Option<Diagnostic> {
        let (types, term) = (self.print.types, &self.error.term);
        let (first, _) = types.as_arrow(found).filter(|_| term.binding().is_none())?;
        let missing = arrows_between(types, found, expected)?;
        let may_be_apart =
            matches!(expectation.reason, Reason::Argument(_)) && term.arguments().is_empty();
        let advice = if may_be_apart {
            text!["put it in parentheses with its arguments"]
        } else if self.is_known(first) {
            text!["apply it to a term of type ", self.quoted(first)]
        } else {
            Text::default()
        };
        let message =
            text![self.named(term, "this"), " lacks ", plural(missing, "argument"), " here"];
        Some(self.error(message).help(advice))
    }

    /// Both types, as far as they are known and one line holds them.
    fn plainly(&self, found: Ty, expected: Ty) -> Text {
        let known = |ty: Ty| self.is_known(ty).then(|| self.quoted(ty));
        let sentences = [self.named(&self.error.term, "this"), text!["this"]].map(|subject| {
            Some(match (known(found), known(expected)) {
                (Some(found), Some(expected)) => {
                    text![subject, " has type ", found, ", but ", expected, " is expected"]
                }
                (None, Some(expected)) => {
                    text![subject, " cannot have the expected type, ", expected]
                }
                (Some(found), None) => {
                    text![subject, " has type ", found, ", which does not fit here"]
                }
                (None, None) => return None,
            })
        });
        first_that_fits(sentences)
            .unwrap_or_else(|| text!["this term does not have the expected type"])
    }

    /// Whether the expected type is the `∀` of an earlier argument such as a bare `nil`.
    fn follows_a_bare_name(&self, expectation: &Expectation) -> bool {
        let types = self.print.types;
        let is_bare = |ty: Ty| match types.kind(ty) {
            TyKind::Forall(it) => types.as_arrow(it.body).is_none(),
            _ => false,
        };
        expectation
            .evidence
            .iter()
            .any(|it| it.provenance == Provenance::Synthetic && is_bare(it.target))
    }

    /// The advice to use a function that converts the term.
    fn converted(&self, found: Ty, expected: Ty) -> Option<Text> {
        if !self.is_known(found) || !self.is_known(expected) {
            return None;
        }
        let (name, term) = (self.explainer.converter(found, expected)?, &self.error.term);
        let is_atom = term.children().next().is_none();
        Some(match self.short(term) {
            Some(atom) if is_atom => text!["convert it: ", code(text![&*name, " ", atom])],
            _ => text!["convert it with ", code(&*name)],
        })
    }
}
