//! The errors of records, packages and `match`.

use super::Words;
use crate::base::{Text, code, plural, text};
use crate::infer::{ArmFault, Expectation, Reason, Shape};
use crate::print::Size;
use crate::syntax::{Code, Diagnostic, Field};
use crate::system_f::{Binder, Builtins, Global, Name, TermKind, Ty, TyKind, Types};

/// The first few, each as code.
fn listed(names: impl ExactSizeIterator<Item = Text>) -> Text {
    const MOST: usize = 8;
    let more = (names.len() > MOST).then(|| text![" and ", names.len() - MOST, " more"]);
    text![Text::join(names.take(MOST).map(code), ", "), more]
}

/// "Did you mean", or else what there is.
fn alternatives(types: &Types, wrong: &str, lead: &str, names: &[Name]) -> Text {
    match types.meter.closest(wrong, names.iter().map(|it| &**it)) {
        Some(similar) => text!["did you mean ", code(similar), "?"],
        None if names.is_empty() => Text::default(),
        None => text![lead, listed(names.iter().map(|it| text![&**it]))],
    }
}

impl Words<'_> {
    fn with_type(&self, diagnostic: Diagnostic, ty: Ty) -> Diagnostic {
        diagnostic.field(Field::SynthesizedType, self.print.ty(ty))
    }

    pub(super) fn wrong_shape(&self, ty: Ty, needed: Shape) -> Diagnostic {
        let (code, message) = match needed {
            Shape::Record => {
                (Code::NotARecord, "a field is taken from this, but it is not a record")
            }
            Shape::Package => (Code::NotAPackage, "this is unpacked, but it is not a package"),
            Shape::Data => {
                (Code::BadMatch, "this is matched, but its type is not declared by `data`")
            }
        };
        let shape = self.shape(ty);
        let help = if matches!(shape, TyKind::Forall(..)) {
            "it keeps its `∀` until you write a type argument, `t [T]`, or apply it"
        } else if matches!(shape, TyKind::Exists(..)) {
            "a package is opened by `let {X, x} = t in u`"
        } else if matches!(shape, TyKind::Record(..)) {
            "a record is taken apart by its labels, as in `t.x` or `t.1`"
        } else if matches!(&shape, TyKind::Constructor(it, _) if &**it.name() == Builtins::PRODUCT)
        {
            "`(t, u)` is a pair, which `fst`, `snd` and `match` take apart; `{t, u}` is a record"
        } else if matches!(shape, TyKind::Variable(_)) {
            "its type is a variable, so nothing is known of what is inside it"
        } else {
            match needed {
                Shape::Record => "take the dot and the label away, or write a record: `{x = t}.x`",
                Shape::Package => "bind it with a plain `let x = t in u`",
                Shape::Data => "to look into a function, apply it",
            }
        };
        let diagnostic = self.error(code, message).label(text!["has type ", self.quoted(ty)]);
        self.with_type(diagnostic, ty).help(help)
    }

    pub(super) fn no_such_field(&self, record: Ty, label: &str) -> Diagnostic {
        let labels = self.print.types.as_record(record).map(|(labels, _)| labels);
        let diagnostic =
            self.error(Code::NoSuchField, text!["this record has no field ", code(label)]);
        self.with_type(diagnostic, record).help(
            labels
                .map(|it| alternatives(self.explainer.types, label, "its fields are ", it.names())),
        )
    }

    pub(super) fn untyped_package(&self, expectation: &Expectation) -> Diagnostic {
        let reason = match expectation.reason {
            Reason::Argument(_) => "a package needs its type in full, and here that is not known",
            _ => "a package can only be checked, since it fits many `∃` types",
        };
        let diagnostic = self
            .error(Code::NeedsAnnotation, "nothing here tells the type of this package")
            .label("needs its type")
            .advice("write `{*S, t} as ∃X. T`");
        self.expecting(diagnostic, expectation, None).help(reason)
    }

    pub(super) fn escapes(&self, variable: &Binder, ty: Ty) -> Diagnostic {
        let name = code(&*variable.name);
        let diagnostic = self
            .error(Code::Escape, text!["the type variable ", name, " would escape its scope"])
            .label(text!["has type ", self.quoted(ty)])
            .related(variable.span, text![name, " is bound here"]);
        self.with_type(diagnostic, ty).help(text![
            name,
            " means nothing outside this `let`, so the type of its body cannot mention it: use \
             the package's operations to get some other type, or pack the result again"
        ])
    }

    pub(super) fn wrong_arms(&self, ty: Ty, fault: &ArmFault) -> Diagnostic {
        let (types, error) =
            (self.print.types, |message: Text| self.error(Code::BadMatch, message));
        let Some(data) = types.as_data(ty) else { return error(Text::default()) };
        let with_blanks = |name: &str, fields: usize| text![name, " _".repeat(fields)].clipped(60);
        match fault {
            ArmFault::Foreign(name) => {
                let help = match &**name {
                    "succ" => text!["the constructor is `suc`"],
                    "inl" | "inr" if data.constructors.names.position("left").is_some() => {
                        text!["the constructors are `left` and `right`"]
                    }
                    _ => alternatives(
                        self.explainer.types,
                        name,
                        "its constructors are ",
                        data.constructors.names.names(),
                    ),
                };
                error(text![code(&**name), " is not a constructor of ", self.quoted(ty)])
                    .help(help)
                    .help((name.len() == 1).then_some("the pattern that takes any value is `_`"))
            }
            ArmFault::Repeated(name, first) => error(text![code(&**name), " has two arms"])
                .related(*first, "the first is here")
                .help("take one of them away"),
            ArmFault::Arity(name, fields, written) => {
                let print = self.print.sized(Size::GLIMPSE);
                let holds = listed(fields.iter().map(|&field| print.ty(field)));
                error(text![
                    code(&**name),
                    format!(
                        " has {}, but this pattern names {written}",
                        plural(fields.len(), "field")
                    )
                ])
                .help(text![
                    "write ",
                    code(with_blanks(name, fields.len())),
                    (!fields.is_empty()).then(|| text![", with a variable or `_` for ", holds])
                ])
            }
            ArmFault::Missing(missing) => {
                let pattern =
                    |it: &Global| with_blanks(it.symbol.name(), data.fields(types, it).len());
                error(text!["this `match` has no arm for ", listed(missing.iter().map(pattern))])
                    .help("each constructor needs an arm, unless a last arm `_ → …` takes the rest")
                    .help(self.ends_in_match().then_some(
                        "the `match` in its last arm takes all the arms after it, unless it is in \
                         parentheses",
                    ))
            }
        }
    }

    fn ends_in_match(&self) -> bool {
        let last = self.error.term.children().last();
        last.is_some_and(|it| {
            matches!(it.kind(), TermKind::Match(..)) && it.span().end == self.error.term.span().end
        })
    }
}
