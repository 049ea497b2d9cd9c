//! The steps of Figure 4d.

use super::builder::Builder;
use super::step::{Solved, Status, Step};
use crate::base::{Text, code, text};
use crate::explain::Explainer;
use crate::explain::spine_view::{Applied, LISTED, Moment, SpineView};
use crate::infer::{Decorated, Ending, Layer, Match, Prototype, Provenance, Rule};
use crate::print::Size;
use crate::syntax::{Code, Diagnostic, Field, Span};
use crate::system_f::Meta;

impl Builder<'_> {
    /// Adds the derivation of the match at the given position: a step for each layer, then one more.
    pub(super) fn matching(
        &mut self,
        mut parent: Option<usize>,
        view: &SpineView<'_>,
        position: usize,
        span: Span,
    ) {
        let Some(matched) = view.decorated.matches.get(position) else { return };
        // Only `:match` has meta-variables that were there before the first layer.
        let first_meta =
            if position == 0 { 0 } else { view.metas_before(matched.layers.start).end };
        let mut prototype = matched.prototype;
        for layer in matched.layers.start..=matched.layers.end {
            let at = MatchAt { view, matched, first_meta, layer, prototype };
            let Some(added) = self.add(parent, |_| at.step(span, position > 0)) else { return };
            parent = Some(added);
            prototype.arrows -= usize::from(matches!(at.front(), Some(Layer::Arrow(_))));
        }
    }
}

impl Explainer<'_> {
    /// The solution and decorated type of a match made on its own, or why it has none.
    pub fn match_result(self, ty: &Decorated, span: Span) -> Result<(Text, Text), Box<Diagnostic>> {
        let view = SpineView::new(self.top_level(Size::Symbols(30_000)), ty);
        let Some(matched) = ty.matches.first() else { return Ok(Default::default()) };
        let rest = view.print.sized(Size::SCREENFUL).ty(view.as_of(
            matched.rest,
            Moment::in_match(matched.layers.end),
            Applied::Nothing,
        ));
        let error = match matched.ending {
            Ending::NoArrow => Diagnostic::new(
                Code::NotAFunction,
                span,
                "the prototype has more arrows than the type reveals",
            )
            .field(Field::ApplicandType, rest),
            Ending::Mismatch(_) => Diagnostic::new(
                Code::Mismatch,
                span,
                "the type's result does not match the prototype's",
            )
            .field(
                Field::ContextualMatch,
                text![rest, " := ", view.prototype(matched.rest_prototype)],
            ),
            _ => {
                return Ok((
                    view.substitution(view.decorations(0)),
                    view.layers(Moment::in_match(0), matched, Applied::Nothing, true),
                ));
            }
        };
        Err(Box::new(error))
    }
}

struct MatchAt<'a> {
    view: &'a SpineView<'a>,
    matched: &'a Match,
    first_meta: usize,
    layer: usize,
    prototype: Prototype,
}

impl MatchAt<'_> {
    fn front(&self) -> Option<Layer> {
        self.matched.layers.contains(&self.layer).then(|| self.view.decorated.layers[self.layer])
    }

    /// `X̄ ⊩:= T := P ⇒ (σ, W)`.
    fn step(&self, span: Span, is_rematch: bool) -> Step {
        let Self { view, matched, layer, .. } = *self;
        let moment = Moment::in_match(layer);
        let status = match (matched.holds(), self.front()) {
            (true, _) => Status::Holds,
            (false, Some(_)) => Status::Unfinished,
            (false, None) => Status::Fails,
        };
        let metas = view.set((self.first_meta..view.metas_before(layer).end).map(Meta));
        let solutions = || view.decorations(layer).filter(|(meta, _)| meta.0 >= self.first_meta);
        let (ty, prototype) =
            (view.layers(moment, matched, Applied::Nothing, false), view.prototype(self.prototype));
        let (rule, story) = self.rule();
        let mut step = Step::new(rule, status, span);
        step.input("meta-variables", metas.clone()).notation(" ⊩:= ").input("type", ty.clone());
        step.notation(" := ").input("prototype", prototype.clone()).notation(" ⇒ (");
        step.output("σ", || view.substitution(solutions())).notation(", ");
        step.output("decorated type", || view.layers(moment, matched, Applied::Nothing, true))
            .notation(")");
        match (rule, matched.ending) {
            (Rule::MType, Ending::Plain) => {
                step.condition(
                    true,
                    text![view.substitution(solutions()), " (", ty, ") = ", prototype],
                );
                let solved = |(meta, ty)| Solved {
                    meta: view.meta(meta),
                    ty: view.print.ty(ty),
                    provenance: Provenance::Contextual,
                };
                step.solves = solutions().take(LISTED).map(solved).collect();
            }
            (Rule::MType, _) => {
                step.condition(false, text!["σ (", ty, ") = ", prototype, " for some σ"])
            }
            (Rule::MCurr, Ending::Stuck(meta)) => {
                step.condition(true, text![view.meta(meta), " ∈ ", metas])
            }
            _ => {}
        }
        let again = is_rematch && layer == matched.layers.start;
        let again = again.then_some("The stuck type has a solution now, so it is matched again. ");
        let fixes = step.solutions().map(|it| text![" That fixes ", it, "."]);
        Step { story: text![again, story, fixes], prototype: Some(prototype), ..step }
    }

    fn rule(&self) -> (Rule, Text) {
        let view = self.view;
        let rest = || {
            code(view.print.sized(Size::GLIMPSE).ty(view.as_of(
                self.matched.rest,
                Moment::in_match(self.layer),
                Applied::Nothing,
            )))
        };
        match (self.front(), self.matched.ending) {
            (Some(Layer::Arrow(_)), _) => (
                Rule::MArr,
                text![
                    "The type has an arrow for the next argument, so matching moves to its \
                     codomain."
                ],
            ),
            (Some(Layer::Quantifier(meta)), _) => (
                Rule::MForall,
                text![
                    "Arguments are still to come, so this quantifier becomes the meta-variable ",
                    code(view.meta(meta)),
                    "."
                ],
            ),
            (None, Ending::Plain) if self.prototype.result.is_none() => (
                Rule::MQ,
                text!["There is no contextual type, so the result type teaches nothing."],
            ),
            (None, Ending::Plain) => {
                (Rule::MType, text!["The result type ", rest(), " matches the contextual type."])
            }
            (None, Ending::Mismatch(_)) => (
                Rule::MType,
                text!["No instance of the result type ", rest(), " is the contextual type."],
            ),
            (None, Ending::Stuck(_)) => (
                Rule::MCurr,
                text![
                    "More arguments are to come but the type is just ",
                    rest(),
                    ", so the match is stuck until that is solved."
                ],
            ),
            (None, Ending::NoArrow) => (
                Rule::None,
                text!["More arguments are to come, but ", rest(), " is not a function type."],
            ),
        }
    }
}
