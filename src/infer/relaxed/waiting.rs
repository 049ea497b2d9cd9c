//! An argument waits until it can be typed.
//!
//! In `compose (λy. y) (λx. x) z`, the first two arguments wait. Then `z` solves the domain of the
//! second, and the second that of the first. The spine always takes the leftmost argument that need not
//! wait, so with none that waits it goes as the paper's does.
//!
//! A waiting argument is looked at again only when a meta-variable of its domain is settled. That keeps
//! a long spine linear in whatever order its arguments become ready.

use super::inst::asks_for_instance;
use crate::infer::bidirectional::Subject;
use crate::infer::goal::{Asker, Goal};
use crate::infer::{
    Checker, Instance, Lack, Layer, Metas, Reason, Resumption, Rule, Spine, Strategy, Turn,
};
use crate::system_f::{Term, TermKind, Ty, TyKind, Types};

impl Checker<'_> {
    /// `p _` keeps the argument's place in the elaboration.
    ///
    /// ```text
    ///      t' cannot be typed with what is known of σ S
    /// ────────────────────────────────────────────────── ?Wait
    ///     Γ ⊩· (p : S → W, σ) · t' : W ⇝ (p _, σ)
    /// ```
    ///
    /// It says whether the rule applied.
    #[inline(never)]
    pub(in crate::infer) fn q_wait(
        &mut self,
        at: Subject<'_>,
        spine: &mut Spine,
        domain: Ty,
        argument: &Term,
    ) -> bool {
        if self.strategy != Strategy::Relaxed {
            return false;
        }
        let Some(lack) = self.lack(at, spine, domain, argument) else { return false };
        let step = spine.steps.len();
        spine.waiting.get_or_insert_default().add(self.types, step, domain);
        self.step(spine, Rule::QWait, None, None);
        spine.steps[step].turn = Turn::Waits(lack, None);
        true
    }

    /// `t'` is the leftmost waiting argument that can now be typed, and `S` is its domain. It is typed as
    /// `?Chk` or `?Syn` would type it.
    ///
    /// ```text
    /// Γ; P ⊩? t : W ⇝ (p, σ)    t' waits in p    Γ ⊢δ t' : [Ū/Ȳ] σ S ⇝ e'
    /// ───────────────────────────────────────────────────────────────────── ?Resume
    ///        Γ; P ⊩? t : [Ū/Ȳ]W ⇝ ([Ū/Ȳ]p with e' in its place, σ)
    /// ```
    ///
    /// This applies the rule for as long as it can, before the spine goes on to its next argument.
    #[inline(never)]
    pub(in crate::infer) fn q_resume(&mut self, at: Subject<'_>, spine: &mut Spine) {
        let (term, next) = (spine.term.clone(), spine.position);
        while self.types.meter.spend()
            && let Some(resumption @ Resumption { wait, .. }) = self.next_to_resume(at, spine)
            && let Layer::Arrow(domain) = spine.layer_of(wait)
            && let Some(argument) = term.arguments()[spine.argument_of(wait)].term()
        {
            (spine.position, spine.resuming) = (spine.argument_of(wait), Some(resumption));
            self.term_argument(at, spine, domain, argument);
            (spine.position, spine.resuming) = (next, None);
        }
    }

    /// The waiting argument whose turn it is, if it is the turn of one.
    fn next_to_resume(&self, at: Subject<'_>, spine: &mut Spine) -> Option<Resumption> {
        let mut waiting = spine.waiting.take()?;
        let (metas, latest) = (&spine.decorated.metas, spine.steps.len() - 1);
        if let Layer::Arrow(domain) = spine.layer_of(latest) {
            for meta in self.types.metas_in(domain) {
                if metas[meta].solution.is_some() || metas[meta].excused {
                    let watchers = waiting.watchers.remove(&meta).unwrap_or_default();
                    waiting.woken.extend(watchers.into_iter().map(|wait| (wait, latest)));
                }
            }
        }
        let mut next = None;
        while next.is_none()
            && let Some((wait, awaited)) = waiting.woken.pop_first()
        {
            if waiting.positions.contains(&wait)
                && let Layer::Arrow(domain) = spine.layer_of(wait)
                && let Some(argument) = spine.term.arguments()[spine.argument_of(wait)].term()
                && self.lack(at, spine, domain, argument).is_none()
            {
                next = Some(Resumption { wait, awaited: Some(awaited) });
            }
        }
        if next.is_none() && !spine.reveals_next_argument() {
            // All that are left wait, so the leftmost is taken, and fails.
            next = waiting.positions.first().map(|&wait| Resumption { wait, awaited: None });
        }
        if let Some(it) = next {
            waiting.positions.remove(&it.wait);
        }
        if !waiting.positions.is_empty() {
            spine.waiting = Some(waiting);
        }
        next
    }

    /// What an argument would lack if it were typed now. This only looks at its outermost parts.
    fn lack(&self, at: Subject<'_>, spine: &Spine, domain: Ty, argument: &Term) -> Option<Lack> {
        let mode = self.strategy.argument_mode(self.types, &spine.decorated.metas, domain);
        let told = mode.expected().unwrap_or(Ty::UNKNOWN);
        if !self.types.meaning(told).has_unknown {
            return None;
        } else if argument.binding().is_some() {
            return lacked_domain(self.types, argument, told, false);
        } else if !asks_for_instance(self.types, mode) {
            return None;
        }
        let goal = Goal::new(mode, Asker::Plain(Reason::Query));
        let ty = self.type_of_name(Subject { term: argument, goal, ..at })?;
        self.types.as_forall(ty)?;
        let instance = Instance::new(self.types, Metas::default(), ty, told, Reason::Query);
        let unsolved = instance.metas.unsolved().next()?;
        instance.has_matched.then(|| Lack::TypeArgument(instance.metas[unsolved].name.clone()))
    }

    /// The type of `x`, `x.a` or `x.a.b`, which takes no inference.
    pub(in crate::infer) fn type_of_name(&self, at: Subject<'_>) -> Option<Ty> {
        let (mut name, mut labels) = (at.term, Vec::new());
        while let TermKind::Project(record, label) = name.kind() {
            labels.push(&label.name);
            name = record;
        }
        let ty = if let TermKind::Local(level) = name.kind() {
            let declared = self.constructor(at, *level).map(|(ty, _)| ty);
            declared.unwrap_or(at.scope.terms.get(level.0)?.ty)
        } else if let TermKind::Unresolved(_, assumed) = name.kind() {
            *assumed
        } else {
            name.as_global()?.ty
        };
        let bounds = at.scope.bounds(self.types);
        labels.iter().try_rfold(ty, |record, label| self.types.field(bounds.exposed(record), label))
    }
}

/// The first bare `λ`, among the binders that `term` starts with, to which `told` gives no domain.
/// A type of another form is a mismatch, which no waiting would mend, unless it `is_hint`.
pub fn lacked_domain(types: &Types, mut term: &Term, mut told: Ty, is_hint: bool) -> Option<Lack> {
    while let Some((x, body)) = term.binding()
        && types.meter.spend()
    {
        let is_type_lambda = matches!(term.kind(), TermKind::TypeLambda(..));
        let parts = if is_type_lambda {
            types.as_forall(told).map(|it| (told, it.body))
        } else {
            types.as_arrow(told)
        };
        let (domain, rest) = match (parts, types.unfold(told)) {
            (Some(parts), _) => parts,
            (None, form) if form == TyKind::Unknown || is_hint && form != TyKind::Invalid => {
                (Ty::UNKNOWN, Ty::UNKNOWN)
            }
            (None, _) => return None,
        };
        let is_bare = !is_type_lambda && term.annotation().is_none();
        if is_bare && types.meaning(domain).has_unknown {
            return Some(Lack::Domain(x.name.clone()));
        }
        (term, told) = (body.past_pattern(), rest);
    }
    None
}

impl Spine {
    /// Whether there is a next argument, and the applicand's type has a place for it.
    fn reveals_next_argument(&self) -> bool {
        let mut layers = self.decorated.layers[self.layers_before(self.steps.len())..].iter();
        match self.term.arguments().get(self.position).map(|it| it.term()) {
            None => false,
            Some(Some(_)) => layers.any(|it| matches!(it, Layer::Arrow(_))),
            Some(None) => matches!(layers.next(), Some(Layer::Quantifier(_))),
        }
    }
}
