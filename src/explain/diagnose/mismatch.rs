//! Two types that should be one.

use super::Words;
use crate::base::{code, text};
use crate::infer::{Clash, Evidence, Expectation, Mismatch};
use crate::print::Size;
use crate::syntax::{Diagnostic, Field};
use crate::system_f::{TermKind, Ty, TyKind};

impl Words<'_> {
    /// How many type arguments would mend the mismatch, if any would.
    pub(super) fn lacked_count(&self) -> Option<usize> {
        self.print.types.scratch(|| Some(self.explainer.lacked_type_arguments(self.error)?.len()))
    }

    pub(super) fn mismatch(&self, mismatch: &Mismatch, expectation: &Expectation) -> Diagnostic {
        let Mismatch { synthesized, clash, result_pattern, .. } = *mismatch;
        let expected = expectation.ty.unwrap_or(Ty::INVALID);
        let lacked = self.lacked_count();
        let mut diagnostic = match lacked {
            Some(count) => self.uninstantiated(count),
            None => self.likely_cause(synthesized, expected, expectation),
        };
        let is_guess = self.print.types.meaning(synthesized).has_invalid;
        let has_own_type = match self.error.term.kind() {
            TermKind::Lambda(_, None, _) | TermKind::TypeLambda(..) => !is_guess,
            TermKind::Pack(..) => false,
            _ => true,
        };
        if has_own_type {
            diagnostic = diagnostic
                .field(Field::SynthesizedType, self.print.contrasted(synthesized, expected));
        }
        diagnostic = self.expecting(diagnostic, expectation, Some(synthesized));
        let has_match = diagnostic.fields.iter().any(|(field, _)| *field == Field::ContextualMatch);
        if let Some(pattern) = result_pattern.filter(|_| !has_match) {
            let failed = text![self.print.ty(pattern), " := ", self.print.ty(expected)];
            diagnostic = diagnostic.field(Field::ContextualMatch, failed);
        }
        match lacked {
            Some(_) => diagnostic,
            None => self.with_clash(diagnostic, synthesized, expectation, clash),
        }
    }

    /// Names the innermost difference, unless it is the whole of both types.
    fn with_clash(
        &self,
        mut diagnostic: Diagnostic,
        synthesized: Ty,
        expectation: &Expectation,
        clash: Clash,
    ) -> Diagnostic {
        let (print, types) = (self.print.sized(Size::BRIEF), self.print.types);
        match clash {
            Clash::Differ { pattern: found, target: wanted, field } => {
                if diagnostic.fields.iter().any(|(_, value)| value.as_str().contains('#')) {
                    let note = "a name followed by `#n` is an earlier one, hidden by `n` later \
                        ones of the same name";
                    diagnostic = diagnostic.help(note);
                    let [ours, theirs] =
                        [found, wanted].map(|it| unnumbered(print.ty(it).as_str()));
                    if ours == theirs {
                        diagnostic =
                            diagnostic.advice("two types have one name: rename the later one");
                    }
                }
                let is_whole = types.equal(found, synthesized)
                    || expectation.ty.is_some_and(|it| types.equal(it, wanted));
                let unfolded = |ty: Ty| print.ty(types.intern(types.unfold(ty)));
                let is_alias = |ty: Ty| matches!(types.kind(ty), TyKind::Alias(..));
                let is_plain =
                    is_whole && !is_alias(found) && !is_alias(wanted) || !types.is_exact(found);
                let what =
                    (!is_plain).then(|| text![unfolded(found), " is not ", unfolded(wanted)]);
                let difference = match (field.map(|it| text!["in the field ", print.ty(it)]), what)
                {
                    (Some(place), Some(what)) => text![place, ", ", what],
                    (Some(only), None) | (None, Some(only)) => only,
                    (None, None) => return diagnostic,
                };
                diagnostic.field(Field::Difference, difference)
            }
            Clash::Unshared { field, is_in_pattern } => {
                let side = if is_in_pattern { "synthesized" } else { "expected" };
                let difference = text!["only the ", side, " type has the field ", print.ty(field)];
                let help = "without subtyping, two record types must have the same labels";
                diagnostic.field(Field::Difference, difference).help(is_in_pattern.then_some(help))
            }
            Clash::Twice { meta, first, second } => {
                let difference = text![
                    print.ty(meta),
                    " cannot be both ",
                    print.contrasted(first, second),
                    " and ",
                    print.contrasted(second, first)
                ];
                diagnostic.field(Field::Difference, difference)
            }
            Clash::Escapes { meta, variable } => {
                let message = text![self.quoted(variable), " would escape its scope"];
                let help = text![
                    self.quoted(meta),
                    " is chosen outside the quantifier that binds ",
                    self.quoted(variable),
                    ", so it cannot mention it"
                ];
                diagnostic.with_message(message).help(help)
            }
        }
    }

    pub(super) fn wrong_type_argument(
        &self,
        written: Ty,
        decoration: Ty,
        evidence: &Evidence,
    ) -> Diagnostic {
        let diagnostic = self
            .error("this type argument contradicts the expected type")
            .advice(text![
                "write ",
                code(text!["[", self.print.sized(Size::BRIEF).ty(decoration), "]"]),
                ", or change the expected type"
            ])
            .field(Field::TypeArgument, self.print.contrasted(written, decoration))
            .field(
                Field::ExpectedType,
                text![
                    self.print.ty(evidence.meta),
                    " := ",
                    self.print.contrasted(decoration, written)
                ],
            );
        self.with_evidence(diagnostic, evidence)
    }
}

/// A printed type without the `#n` of its hidden names.
fn unnumbered(ty: &str) -> String {
    let mut parts = ty.split('#');
    let first = parts.next();
    first
        .into_iter()
        .chain(parts.map(|it| it.trim_start_matches(|it: char| it.is_ascii_digit())))
        .collect()
}
