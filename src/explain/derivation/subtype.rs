//! The derivation of `S <: T`, by the kernel's rules.

use super::builder::Builder;
use super::step::{Status, Step};
use crate::base::{Text, code, deeper, text};
use crate::infer::Rule;
use crate::print::{Printer, Size};
use crate::syntax::Span;
use crate::system_f::{Bounds, Premise, Scope, Subrule, Ty};

impl Builder<'_> {
    /// `Γ ⊢ S <: T`, as far as the first step that fails.
    pub(super) fn subtype(
        &mut self,
        parent: Option<usize>,
        scope: &Scope,
        [lower, upper]: [Ty; 2],
        span: Span,
    ) {
        let bounds = scope.bounds(self.explainer.types);
        let goal = Premise { lower, upper, under: None };
        self.below(parent, &bounds, &goal, bounds.is_below(lower, upper), span);
    }

    fn below(
        &mut self,
        parent: Option<usize>,
        bounds: &Bounds<'_>,
        goal: &Premise,
        holds: bool,
        span: Span,
    ) {
        let scope = Scope { types: bounds.variables.clone(), ..Scope::default() };
        let print = self.explainer.printer(&scope, self.extent.size);
        let mut premises = Vec::new();
        let Some(position) = self.add(parent, |it| {
            let (lower, upper) = (bounds.opened(goal.lower), bounds.opened(goal.upper));
            let glimpse = print.sized(Size::GLIMPSE);
            let (rule, status, story) = match bounds.rule(lower, upper) {
                Some((rule, own)) => {
                    premises = own;
                    let (rule, story) = named(glimpse, rule, lower);
                    (rule, if holds { Status::Holds } else { Status::Unfinished }, story)
                }
                None => (Rule::None, Status::Fails, failure(glimpse, lower, upper)),
            };
            let mut step = Step { story, ..Step::new(rule, status, span) };
            step.context(&it.locals(print)).notation(" ⊢ ").input("subtype", print.ty(lower));
            step.notation(" <: ").input("supertype", print.ty(upper));
            if let (Rule::SVar, Some(bound)) = (rule, premises.first()) {
                step.condition(true, text![print.ty(lower), " <: ", print.ty(bound.lower), " ∈ Γ"]);
            }
            step
        }) else {
            return;
        };
        for premise in &premises {
            let inner =
                premise.under.as_ref().map_or_else(|| bounds.clone(), |it| bounds.under(it));
            let holds = holds || inner.is_below(premise.lower, premise.upper);
            deeper(|| self.below(Some(position), &inner, premise, holds, span));
            if !holds || self.steps[position].elided {
                break;
            }
        }
    }
}

/// A rule's name, and a sentence on its use.
fn named(print: Printer<'_>, rule: Subrule, lower: Ty) -> (Rule, Text) {
    match rule {
        Subrule::Refl => (Rule::SRefl, text!["Every type is below itself."]),
        Subrule::Top => (Rule::STop, text!["Every type is below `Top`."]),
        Subrule::Bot => (Rule::SBot, text!["`Bot` is below every type."]),
        Subrule::Var => {
            (Rule::SVar, text![code(print.ty(lower)), " is below whatever its bound is below."])
        }
        Subrule::Arrow => (
            Rule::SArrow,
            text!["The domains are compared the other way round, and then the codomains."],
        ),
        Subrule::Rcd => (
            Rule::SRcd,
            text!["The left has every field of the right, and their types are compared."],
        ),
        Subrule::All => {
            (Rule::SAll, text!["The bounds must be the same, and the bodies are compared."])
        }
        Subrule::Some => {
            (Rule::SSome, text!["The bounds must be the same, and the bodies are compared."])
        }
        Subrule::Data => (
            Rule::SData,
            text!["The arguments are compared, each by the variance of its parameter."],
        ),
    }
}

fn failure(print: Printer<'_>, lower: Ty, upper: Ty) -> Text {
    let records = print.types.as_record(lower).zip(print.types.as_record(upper));
    match records.as_ref().and_then(|((ours, _), (wanted, _))| wanted.first_not_in(ours)) {
        Some(label) => text![code(print.ty(lower)), " has no field ", code(&**label), "."],
        None => {
            text!["No rule puts ", code(print.ty(lower)), " below ", code(print.ty(upper)), "."]
        }
    }
}
