//! A polymorphic term is instantiated by its contextual type.

use crate::infer::bidirectional::{Progress, Subject, Typed};
use crate::infer::goal::Goal;
use crate::infer::recording::Judgment;
use crate::infer::{
    Checker, Ending, Instance, Layer, Metas, Mode, Recording, Rule, Spine, Strategy,
};
use crate::system_f::{Meta, Term, TermKind, Ty, TyKind, Types};

/// Whether `Inst` can have this mode: its type is known not to be a `∀`.
pub fn asks_for_instance(types: &Types, mode: Mode) -> bool {
    let is_open = |ty: Ty| matches!(types.unfold(ty), TyKind::Forall(_) | TyKind::Invalid);
    mode.expected().is_some_and(|it| !is_open(it))
}

impl Checker<'_> {
    /// Whether `Inst` is the rule for a term whose own type is `found`.
    #[inline]
    pub(in crate::infer) fn needs_inst(
        &self,
        at: Subject<'_>,
        found: Ty,
        spine: Option<&Spine>,
    ) -> bool {
        self.strategy == Strategy::Relaxed
            && (self.types.as_forall(found).is_some()
                || spine.is_some_and(|it| it.mode != at.goal.mode))
            && !matches!(at.term.kind(), TermKind::TypeLambda(..))
            && asks_for_instance(self.types, at.goal.mode)
    }

    /// `X̄` is all the leading quantifiers. `P` may be partly known, but its known parts must solve
    /// every one of them.
    ///
    /// ```text
    /// Γ ⊢⇑ t : ∀X̄. T ⇝ e    t is no Λ    P is neither ? nor a ∀    [S̄/X̄]T = P
    /// ────────────────────────────────────────────────────────────────────────── Inst
    ///                         Γ ⊢⇓ t : P ⇝ e [S̄]
    /// ```
    ///
    /// The first premise has just been derived, by `rule`.
    #[inline(never)]
    pub(in crate::infer) fn inst(
        &mut self,
        at: Subject<'_>,
        (rule, (polymorphic, elaboration)): (Rule, Typed),
        mut spine: Option<Box<Spine>>,
        before: Progress,
    ) -> Typed {
        if let Some(spine) = &mut spine {
            spine.forget_context();
        }
        let synthesizing = Subject { goal: Goal { mode: Mode::Synthesize, ..at.goal }, ..at };
        let rule = if rule == Rule::AppChk { Rule::AppSyn } else { rule };
        self.record(synthesizing, rule, (polymorphic, &elaboration), spine, before);

        let expected = at.goal.mode.expected().unwrap_or(Ty::INVALID);
        let metas = Metas::among(&at.scope.types);
        let instance = Instance::new(self.types, metas, polymorphic, expected, at.goal.reason());
        let (ty, elaboration) = if instance.has_matched {
            self.instantiate(at, &instance, elaboration)
        } else {
            // No instance fits, which `agree` will report.
            (polymorphic, elaboration)
        };
        let agreed = self.agree(at, ty, None);
        self.record_instance(at, instance, (ty, &elaboration), None, before);
        (agreed, elaboration)
    }

    /// The conclusion of `Inst`.
    pub(in crate::infer) fn instantiate(
        &mut self,
        at: Subject<'_>,
        instance: &Instance,
        term: Term,
    ) -> Typed {
        let unsolved: Vec<Meta> = instance.metas.unsolved().collect();
        if !unsolved.is_empty() {
            self.unsolved(at, &instance.metas, instance.pattern, &unsolved);
        }
        let (ty, arguments) = instance.solved(self.types);
        (ty, Term::apply(term, arguments))
    }

    /// With recording on, puts the conclusion of `Inst` in the place of its premise.
    pub(in crate::infer) fn record_instance(
        &mut self,
        at: Subject<'_>,
        instance: Instance,
        (ty, elaboration): (Ty, &Term),
        demand: Option<Ty>,
        before: Progress,
    ) {
        let Some(finished) = &mut self.recordings else { return };
        let Some(premise) = finished.pop() else { return };
        finished.push(Recording::new(Judgment {
            mode: at.goal.mode,
            demand,
            ty,
            elaboration: elaboration.clone(),
            faults: self.faults - before.faults,
            instance: Some((premise.clone(), instance.into())),
            ..Judgment::clone(&premise)
        }));
    }

    /// Call after each match. A spine whose result starts with a `∀` cannot have a contextual type
    /// that does not, so it synthesizes instead, as the premise of `Inst`.
    pub(in crate::infer) fn leave_context_to_inst(&self, spine: &mut Spine) {
        if self.strategy != Strategy::Relaxed || !asks_for_instance(self.types, spine.mode) {
            return;
        }
        let Some(last) = spine.last_match().filter(|it| it.rest_prototype.arrows == 0) else {
            return;
        };
        let mut result = last.rest;
        if let TyKind::Meta(meta) = self.types.unfold(result) {
            result = spine.written_for(meta).unwrap_or(result);
        }
        if self.types.as_forall(result).is_some() {
            for meta in self.types.metas_in(last.rest) {
                let entry = &mut spine.decorated.metas[meta];
                (entry.decoration, entry.excused) = (None, false);
            }
            spine.forget_context();
        }
    }
}

impl Spine {
    /// The type argument that is written for a meta-variable, reached or not.
    fn written_for(&self, meta: Meta) -> Option<Ty> {
        let mut arguments = self.term.arguments().iter().peekable();
        for layer in &self.decorated.layers {
            let argument = match layer {
                Layer::Arrow(_) => arguments.next(),
                Layer::Quantifier(_) => arguments.next_if(|it| it.term().is_none()),
            };
            if matches!(layer, Layer::Quantifier(it) if *it == meta) {
                return Some(argument?.ty()?.ty);
            }
        }
        None
    }

    /// Makes this the spine that synthesis would have given. It has taken no solution from its context.
    fn forget_context(&mut self) {
        self.mode = Mode::Synthesize;
        for matched in &mut self.decorated.matches {
            (matched.prototype.result, matched.rest_prototype.result) = (None, None);
            if matches!(matched.ending, Ending::Mismatch(_)) {
                matched.ending = Ending::Plain;
            }
        }
    }
}
