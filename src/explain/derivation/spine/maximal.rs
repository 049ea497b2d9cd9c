//! The steps at the root of a maximal application: `AppSyn` or `AppChk`, and the shim.

use super::SpineSteps;
use crate::base::{Text, text};
use crate::explain::derivation::builder::Builder;
use crate::explain::derivation::step::{Status, Step, typing_step};
use crate::explain::spine_view::Applied;
use crate::infer::{Provenance, Rule};
use crate::system_f::{Meta, Sugar, Term, Ty};

impl SpineSteps<'_> {
    /// The algorithm's shim has no condition, so only the specification shows one.
    pub fn maximal(&self, builder: &mut Builder<'_>, parent: Option<usize>) {
        let count = self.spine.term.arguments().len();
        let shim = match self.prefix_holds(count) {
            false => Status::Unfinished,
            true if self.is_algorithm() => Status::Holds,
            true if self.open_in_result().all(|meta| self.is_solved(meta)) => Status::Holds,
            true => Status::Fails,
        };
        let mut parent = builder.add(parent, |_| self.app_step(shim == Status::Holds));
        if parent.is_some() && !self.is_algorithm() {
            parent = builder.add(parent, |_| self.shim_step(shim));
        }
        if let Some(parent) = parent {
            self.resumed(builder, parent, count, self.shown_end(count));
        }
    }

    /// `AppSyn` or `AppChk`.
    pub(super) fn app_step(&self, shim_holds: bool) -> Step {
        let (view, metas) = (&self.view, &self.spine.decorated.metas);
        let status = Status::of(shim_holds, self.recording.holds());
        let all_solved = metas.all().all(|meta| self.is_solved(meta));
        let expected = self.recording.contextual_type();
        let mut step = typing_step(view.print, &self.locals, self.recording, status);
        step.rule = if expected.is_some() { Rule::AppChk } else { Rule::AppSyn };
        if shim_holds {
            let open = view.set(metas.all().filter(|&meta| self.is_open(meta)));
            let condition = match expected {
                Some(_) => text!["MV(Γ, p) = ", open, self.domain_of_sigma()],
                None => text!["MV(Γ, e) = ", open],
            };
            step.condition(all_solved, condition);
        }
        if let Some(expected) = expected
            && shim_holds
            && all_solved
            && !self.is_algorithm()
        {
            let result = view.as_of(
                self.result(),
                self.before(self.spine.steps.len()),
                Applied::NotContextual,
            );
            step.condition(
                status == Status::Holds,
                text!["σ (", view.print.ty(result), ") = ", view.print.ty(expected)],
            );
        }
        let sugar = self.spine.term.sugared_head().and_then(Term::sugar).map(|sugar| match sugar {
            Sugar::Conditional => "`if b then t else u` is typed as `if b t u`. ",
            _ => "`(t, u)` is typed as `pair t u`. ",
        });
        step.story = text![
            sugar,
            match (status, expected) {
                (Status::Fails, _) if all_solved =>
                    "The application's type is not the contextual type.",
                (Status::Fails, _) =>
                    "The spine has ended with a meta-variable unsolved, and none may leave it.",
                (_, Some(_)) =>
                    "This maximal application is checked, so its contextual type can solve type \
                 arguments.",
                (_, None) =>
                    "This maximal application has no contextual type, so its arguments must solve \
                 every type argument.",
            }
        ];
        step
    }

    /// `Γ; T? ⊢I t t' : T ⇝ (p, σ)`.
    fn shim_step(&self, status: Status) -> Step {
        let (view, term) = (&self.view, &self.spine.term);
        let mut step = Step::new(Rule::Shim, status, term.span());
        step.context(&self.locals).notation("; ");
        step.input("contextual type", self.prototype(term.arguments().len()));
        step.notation(" ⊢I ").input("term", view.print.term(term));
        self.conclude(&mut step, self.spine.steps.len());
        if status != Status::Unfinished {
            step.condition(
                status == Status::Holds,
                text!["MV(Γ, T) = ", view.set(self.open_in_result()), self.domain_of_sigma()],
            );
        }
        step.story =
            text!["The guesses must be exactly the meta-variables left in the result type."];
        step
    }

    fn result(&self) -> Ty {
        self.spine.last_match().map_or(Ty::INVALID, |last| last.rest)
    }

    fn is_solved(&self, meta: Meta) -> bool {
        self.view.solution(meta, self.spine.steps.len()).is_some()
    }

    /// Whether it is still a meta-variable when the spine ends: the paper applies `σ` only then.
    fn is_open(&self, meta: Meta) -> bool {
        let solution = self.view.solution(meta, self.spine.steps.len());
        solution.is_none_or(|it| it.provenance == Provenance::Contextual)
    }

    /// `MV(Γ, T)`.
    fn open_in_result(&self) -> impl Iterator<Item = Meta> {
        self.view.print.types.metas_in(self.result()).into_iter().filter(|&it| self.is_open(it))
    }

    fn domain_of_sigma(&self) -> Text {
        let guessed =
            self.view.contextual(self.before(self.spine.steps.len())).map(|(meta, _)| meta);
        text![", dom(σ) = ", self.view.set(guessed)]
    }
}
