//! The errors of records and packages.

use super::Words;
use crate::base::{Text, code, text};
use crate::infer::{Expectation, Mode, Reason, Shape};
use crate::syntax::{Diagnostic, Field};
use crate::system_f::{Binder, Builtins, Labels, Name, TermKind, Ty, TyKind, Types};

/// The first few, each as code. There are `more` that are not among them.
pub fn listed(names: impl ExactSizeIterator<Item = Text>, more: usize) -> Text {
    const MOST: usize = 8;
    let more = more + names.len().saturating_sub(MOST);
    text![
        Text::join(names.take(MOST).map(code), ", "),
        (more > 0).then(|| text![" and ", more, " more"])
    ]
}

/// "Did you mean", or else what there is.
pub fn alternatives(types: &Types, wrong: &str, lead: &str, names: &[Name]) -> Text {
    match types.meter.closest(wrong, names.iter().map(|it| &**it)) {
        Some(similar) => text!["did you mean ", code(similar), "?"],
        None if names.is_empty() => Text::default(),
        None => text![lead, listed(names.iter().map(|it| text![&**it]), 0)],
    }
}

impl Words<'_> {
    fn with_type(&self, diagnostic: Diagnostic, ty: Ty) -> Diagnostic {
        diagnostic.field(Field::SynthesizedType, self.print.ty(ty))
    }

    pub(super) fn wrong_shape(&self, ty: Ty, needed: Shape) -> Diagnostic {
        let message = match needed {
            Shape::Record => "a field is taken from this, but it is not a record",
            Shape::Package => "this is unpacked, but it is not a package",
            Shape::Data => "this is matched, but its type is not declared by `data`",
        };
        let help = match (self.shape(ty), needed) {
            (TyKind::Forall(..), _) => {
                "it keeps its `∀` until you write a type argument, `t [T]`, or apply it"
            }
            (TyKind::Exists(..), _) => "a package is opened by `let {X, x} = t in u`",
            (TyKind::Record(..), _) => {
                "a record is taken apart by its labels: `t.x`, `t.1`, or the pattern `{1 = a, 2 = b}`"
            }
            (TyKind::Constructor(it, _), _) if &**it.name() == Builtins::PRODUCT => {
                "`(t, u)` is a pair, which `fst`, `snd` and `match` take apart; `{t, u}` is a record"
            }
            (TyKind::Variable(_), _) => {
                "its type is a variable, so nothing is known of what is inside it"
            }
            (_, Shape::Record) => "take the dot and the label away, or write a record: `{x = t}.x`",
            (_, Shape::Package) => "bind it with a plain `let x = t in u`",
            (_, Shape::Data) => "to look into a function, apply it",
        };
        let form = match (needed, self.error.term.kind()) {
            (Shape::Record, TermKind::Project(_, label)) => text!["{", &*label.name, " : T}"],
            _ => text!["T"],
        };
        self.with_type(self.error(message), ty)
            .help(self.opaque(ty, form).unwrap_or_else(|| text![help]))
    }

    pub(super) fn no_such_field(&self, record: Ty, label: &str) -> Diagnostic {
        let (explainer, types) = (self.explainer, self.print.types);
        let mut advice_on_bound = None;
        // With subtyping, `record` may be only the bound of the term's own type.
        if explainer.has_subtyping()
            && let Some(subject) = self.error.term.children().next()
        {
            let own = explainer.checker().subterm(subject, &self.error.scope, Mode::Synthesize).ty;
            advice_on_bound = self.bounding(own, None, Text::default);
        }
        let diagnostic =
            self.with_type(self.error(text!["this record has no field ", code(label)]), record);
        let fields = |(labels, _): (Labels, _)| {
            alternatives(types, label, "its fields are ", labels.names())
        };
        diagnostic.help(types.as_record(record).map(fields)).help(advice_on_bound)
    }

    pub(super) fn untyped_package(&self, expectation: &Expectation) -> Diagnostic {
        let reason = match expectation.reason {
            Reason::Argument(_) => "a package needs its type in full, and here that is not known",
            _ => "a package can only be checked, since it fits many `∃` types",
        };
        let diagnostic = self
            .error("nothing here tells the type of this package")
            .advice("write `{*S, t} as ∃X. T`");
        self.expecting(diagnostic, expectation, None).help(reason)
    }

    pub(super) fn escapes(&self, variable: &Binder, ty: Ty) -> Diagnostic {
        let name = code(&*variable.name);
        let diagnostic = self
            .error(text!["the type variable ", name, " would escape its scope"])
            .related(variable.span, text![name, " is bound here"]);
        self.with_type(diagnostic, ty).help(text![
            name,
            " means nothing outside this `let`, so the type of its body cannot mention it: use \
             the package's operations to get some other type, or pack the result again"
        ])
    }
}
