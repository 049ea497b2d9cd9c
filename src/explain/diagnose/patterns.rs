//! The errors and warnings of patterns.

use super::Words;
use super::structures::{alternatives, listed};
use crate::base::{Text, code, plural, text};
use crate::infer::{ArmFault, Oddity, Why};
use crate::print::Size;
use crate::syntax::{Code, Diagnostic, Span};
use crate::system_f::{Pattern, PatternKind, TermKind, Ty};

pub fn warning(span: Span, oddity: &Oddity) -> Diagnostic {
    let warning = |message: Text| Diagnostic::new(Code::BadMatch, span, message);
    match oddity {
        Oddity::Namesake(name, why) => {
            let reason = match why {
                Why::Used => "its arm uses it",
                Why::Coverage => "the arms would not be right otherwise",
            };
            let (marked, name) = (code(format!("({name})")), code(&**name));
            warning(text![name, " is a variable here, not the constructor, since ", reason])
                .help(text!["give it another name, or write ", marked, " for the constructor"])
        }
        Oddity::Misspelt(name, meant) => warning(text![
            code(&**name),
            " is a variable here, so it takes any value"
        ])
        .help(text!["did you mean the constructor ", code(&**meant), "?"]),
        Oddity::BoundTwice(name) => warning(text![
            code(&**name),
            " is bound twice in this pattern, and this one hides the other"
        ])
        .help("give it another name, or write `_`"),
        Oddity::NeedlessRest => {
            warning(text!["no value reaches this `_`, since every constructor has an arm"])
                .help("take the arm away")
        }
    }
}

impl Words<'_> {
    fn pattern(&self, pattern: &Pattern) -> Text {
        self.print.sized(Size::BRIEF).pattern(pattern).clipped(60)
    }

    /// `ty` is that of the part of the value which the pattern at fault faces.
    pub(super) fn wrong_arms(&self, ty: Ty, fault: &ArmFault) -> Diagnostic {
        let error = |message: Text| self.error(message);
        match fault {
            ArmFault::Foreign(name) => self.foreign(name, ty),
            ArmFault::Misfit(pattern) => self.misfit(pattern, ty),
            ArmFault::NoSuchField(label) => {
                let is_positional = label.starts_with(|it: char| it.is_ascii_digit());
                self.no_such_field(ty, label).help(is_positional.then_some(
                    "a part with no label takes the field 1, 2, …: write `{x = a}`, and leave out the others",
                ))
            }
            ArmFault::Arity(name, fields, written) => {
                let print = self.print.sized(Size::GLIMPSE);
                let holds = listed(fields.iter().map(|&field| print.ty(field)), 0);
                let count = plural(fields.len(), "field");
                error(text![
                    code(&**name),
                    format!(" has {count}, but this pattern names {written}")
                ])
                .help(text![
                    "write ",
                    code(text![&**name, " _".repeat(fields.len())].clipped(60)),
                    (!fields.is_empty()).then(|| text![", with a pattern or `_` for ", holds])
                ])
                .help((*written > fields.len() && !fields.is_empty()).then_some(
                    "a constructor with fields goes in parentheses: `cons x (cons y _)`",
                ))
            }
            ArmFault::Lacks(feature) => self.error(feature.lack()).help(feature.instead()),
            ArmFault::BoundTwice(name, first) => {
                error(text![code(&**name), " is bound twice in this pattern"])
                    .related(*first, "first here")
                    .help("give it another name: a pattern cannot ask that two parts be equal")
            }
            ArmFault::Hides(name) => error(text![
                code(&**name),
                " is the constructor here, so its arm's ",
                code(&**name),
                " could mean two things"
            ])
            .help(text![
                "write ",
                code(format!("{name}#1")),
                " in the arm for the one outside the pattern, or rename that"
            ]),
            ArmFault::Dead(pattern, Some(first)) => {
                let flat = pattern
                    .constructor_name()
                    .filter(|_| pattern.is_flat() && pattern.sugar().is_none());
                let taken = flat.map_or_else(|| self.pattern(pattern), |name| text![&**name]);
                error(text![code(taken), " has two arms"])
                    .related(*first, "the first is here")
                    .help("take one of them away")
            }
            ArmFault::Dead(pattern, None) => {
                error(text!["no value reaches the arm for ", code(self.pattern(pattern))])
                    .help("the arms above take all that it would: move it up, or take it away")
            }
            ArmFault::Missing(missed, more) => self.missing_arms(missed, *more),
        }
    }

    fn foreign(&self, name: &str, ty: Ty) -> Diagnostic {
        let message = text![code(name), " is not a constructor of ", self.quoted(ty)];
        let error = self.error(message);
        let Some(data) = self.print.types.as_data(ty) else {
            return error.help("that type is not declared by `data`, so write a variable or `_`");
        };
        let names = &data.constructors.names;
        let help = match name {
            "succ" => text!["the constructor is `suc`"],
            "inl" | "inr" if names.position("left").is_some() => {
                text!["the constructors are `left` and `right`"]
            }
            _ => alternatives(self.explainer.types, name, "its constructors are ", names.names()),
        };
        error
            .help(help)
            .help((name.len() == 1).then_some("the pattern that takes any value is `_`"))
    }

    fn misfit(&self, pattern: &Pattern, ty: Ty) -> Diagnostic {
        let (types, quoted) = (self.print.types, code(self.pattern(pattern)));
        let form = match pattern.kind() {
            PatternKind::Numeral(_) => "a number",
            PatternKind::Record(..) => "a record",
            _ => "a pair",
        };
        let help = if let Some(data) = types.as_data(ty) {
            alternatives(types, "", "its constructors are ", data.constructors.names.names())
        } else if types.as_record(ty).is_some() {
            text!["a record is matched by its labels, as in `{x = a, y = b}` or `{1 = a, 2 = b}`"]
        } else if types.as_forall(ty).is_some() {
            text!["it keeps its `∀` until you write a type argument, `t [T]`"]
        } else {
            text!["nothing can look into that type, so write a variable or `_`"]
        };
        let message =
            text!["the pattern ", quoted, " takes ", form, ", but here it meets ", self.quoted(ty)];
        self.error(message).help(help)
    }

    fn missing_arms(&self, missed: &[Pattern], more: usize) -> Diagnostic {
        let missed = listed(missed.iter().map(|it| self.pattern(it)), more);
        let term = &self.error.term;
        if term.sugar().is_some() {
            return self
                .error(text!["this pattern can fail: it does not take ", missed])
                .help("`let` and `λ` take only a pattern that fits every value, so use `match`");
        }
        let ends_in_match = term.children().last().is_some_and(|it| {
            matches!(it.kind(), TermKind::Match(..))
                && it.sugar().is_none()
                && it.span().end == term.span().end
        });
        self.error(text!["this `match` has no arm for ", missed])
            .help("each value needs an arm, unless a last arm `_ → …` takes the rest")
            .help(ends_in_match.then_some(
                "the `match` in its last arm takes all the arms after it, unless it is in \
                 parentheses",
            ))
    }
}
