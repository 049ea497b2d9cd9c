//! What the strategy `relaxed` adds, with subtyping: `Inst`, and arguments that wait.

use std::ops::Range;

use super::compare::compare;
use super::solve::{Task, Unsolvable};
use super::{Constraints, Misfit, Source, Stretches};
use crate::infer::bidirectional::Subject;
use crate::infer::goal::{Asker, Goal};
use crate::infer::relaxed::{asks_for_instance, lacked_domain};
use crate::infer::spine::Waiting;
use crate::infer::{Checker, Instance, Lack, Mode, Reason, Strategy};
use crate::system_f::{Bounds, Meta, Scope, Telescope, TermKind, Ty, Types};

/// Which arguments of a stretch are still to be typed.
pub struct Turns {
    unseen: Range<usize>,
    latest: usize,
    waiting: Option<Box<Waiting>>,
}

impl Turns {
    pub fn over(slots: Range<usize>) -> Self {
        Self { latest: slots.start, unseen: slots, waiting: None }
    }
}

impl Checker<'_> {
    /// The leftmost term argument that need not wait, or if all that are left wait, the leftmost.
    #[inline(never)]
    pub(super) fn next_turn(
        &self,
        at: Subject<'_>,
        spine: &mut Stretches,
        turns: &mut Turns,
    ) -> Option<usize> {
        if let Some(waiting) = &mut turns.waiting {
            for meta in self.types.metas_in(spine.domain(turns.latest)) {
                let watchers = waiting.watchers.remove(&meta).unwrap_or_default();
                let still_waiting =
                    watchers.into_iter().filter(|it| waiting.positions.contains(it));
                waiting.woken.extend(still_waiting.map(|slot| (slot, turns.latest)));
            }
        }
        turns.latest = loop {
            let woken = turns.waiting.as_mut().and_then(|it| it.woken.pop_first());
            let unseen = || turns.unseen.find(|&it| spine.slots[it].term().is_some());
            let Some(slot) = woken.map(|(slot, _)| slot).or_else(unseen) else {
                break turns.waiting.as_mut()?.positions.pop_first()?;
            };
            let lack = self.lack_below(at, spine, slot);
            let term = spine.slots[slot].term_mut()?;
            if !self.types.meter.spend() {
                return None;
            }
            let Some(lack) = lack else {
                if let Some((_, awaited)) = term.wait.as_deref_mut()
                    && let Some(waiting) = &mut turns.waiting
                {
                    *awaited = woken.map(|(_, waker)| waker);
                    waiting.positions.remove(&slot);
                }
                break slot;
            };
            turns.waiting.get_or_insert_default().add(self.types, slot, term.domain);
            term.wait.get_or_insert_with(|| Box::new((lack, None)));
        };
        Some(turns.latest)
    }

    /// What an argument would lack if it were typed now.
    fn lack_below(&self, at: Subject<'_>, spine: &Stretches, slot: usize) -> Option<Lack> {
        let (types, domain) = (self.types, spine.domain(slot));
        if self.strategy != Strategy::Relaxed || !types.facts(domain).has_meta {
            return None;
        }
        let argument = spine.written(slot).term()?;
        let mode = spine.constraints.hint(types, self.strategy, domain);
        let told = mode.expected().unwrap_or(Ty::UNKNOWN);
        if argument.binding().is_some() {
            return lacked_domain(types, argument, told, true);
        } else if !types.meaning(told).has_unknown || !asks_for_instance(types, mode) {
            return None;
        }
        let goal = Goal::new(mode, Asker::Plain(Reason::Query));
        let ty = self.type_of_name(Subject { term: argument, goal, ..at })?;
        let (constraints, _) = instances(types, at.scope, ty, told)?;
        let is_told = |meta: Meta| constraints.of(meta).any(|it| it.source == Source::Hint);
        let untold =
            constraints.metas.all().find(|&it| !is_told(it) && !constraints.metas[it].excused)?;
        Some(Lack::TypeArgument(constraints.metas[untold].name.clone()))
    }

    /// A stretch with no argument. `None` leaves the term as it is.
    ///
    /// ```text
    /// Γ ⊢δ t : ∀X̄<:B̄. T ⇝ e    t is no Λ    P is not ?, Top or a ∀    T <: P ⇒ C    C ⇒ σ
    /// ───────────────────────────────────────────────────────────────────────────────────── Inst
    ///                            Γ ⊢⇓ t : P ⇒ σ T ⇝ e [σ X̄]
    /// ```
    #[inline]
    pub(super) fn inst_below(&self, at: Subject<'_>, ty: Ty) -> Option<Box<Instance>> {
        let Mode::Check(hint) = at.goal.mode else { return None };
        if self.strategy != Strategy::Relaxed || self.types.as_forall(ty).is_none() {
            return None;
        }
        // A `Λ` is never instantiated. The others hand their hint to a part, and `Inst` applies there.
        let is_exempt = matches!(
            at.term.kind(),
            TermKind::TypeLambda(..)
                | TermKind::Let(..)
                | TermKind::LetRec(..)
                | TermKind::Unpack(..)
                | TermKind::Match(..)
        );
        if is_exempt
            || !asks_for_instance(self.types, at.goal.mode)
            || self.types.equal(hint, Ty::TOP)
        {
            return None;
        }
        Instance::below(self.types, at.scope, ty, hint, at.goal.reason()).map(Box::new)
    }

    /// Whether a `∀` is all that is wrong. An application around may yet be instantiated.
    pub(super) fn inst_may_mend(&self, misfit: &Misfit) -> bool {
        let lower = || Bounds::new(self.types, misfit.variables.clone()).exposed(misfit.lower);
        self.strategy == Strategy::Relaxed && self.types.as_forall(lower()).is_some()
    }
}

impl Instance {
    /// `None` if no instance of `polymorphic` is below `hint`.
    pub fn below(
        types: &Types,
        scope: &Scope,
        polymorphic: Ty,
        hint: Ty,
        reason: Reason,
    ) -> Option<Self> {
        let (mut constraints, pattern) = instances(types, scope, polymorphic, hint)?;
        let metas = 0..constraints.metas.all().len();
        let task = Task { metas, result: pattern, wants_least: false, has_full_hint: true };
        if let Some(Unsolvable::Conflict(_)) = constraints.solve(&scope.bounds(types), &task, false)
        {
            return None;
        }
        let (metas, constraints) = (constraints.metas.clone(), Some(constraints));
        Some(Self { metas, pattern, contextual: hint, reason, has_matched: true, constraints })
    }
}

/// The body of `∀X̄. T`, and the bounds that put it below `hint`.
fn instances(types: &Types, scope: &Scope, polymorphic: Ty, hint: Ty) -> Option<(Constraints, Ty)> {
    let (mut constraints, bounds) = (Constraints::new(scope), scope.bounds(types));
    let mut ty = Telescope::new(types, polymorphic);
    ty.bound()?;
    while let Some(declared) = ty.bound()
        && types.meter.spend()
    {
        let declared = types.without_phantoms(declared);
        ty.forall(|name| types.meta(constraints.fresh(&bounds, name, declared, None)));
    }
    let body = types.without_phantoms(ty.rest());
    let gathered = compare(&bounds, body, hint, Source::Hint).ok()?;
    gathered.bounds.into_iter().for_each(|it| constraints.add(&bounds, it));
    constraints.metas.excuse(gathered.excused);
    if types.facts(polymorphic).has_invalid {
        constraints.metas.excuse(constraints.metas.all());
    }
    Some((constraints, body))
}
