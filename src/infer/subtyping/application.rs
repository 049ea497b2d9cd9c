//! Maximal applications with subtyping. A spine is taken in *stretches*: as many arguments as one type
//! reveals. `id suc z` has two, since only the solution for `id suc` shows that it can take `z`.
//!
//! `inline(never)` keeps small the frame that each level of nesting holds.

use super::compare::{compare, misfit};
use super::relaxed::Turns;
use super::solve::Task;
use super::{Part, Slot, Source, Stretch, Stretches, TermSlot};
use crate::infer::bidirectional::{Subject, Typed};
use crate::infer::goal::{Asker, Goal};
use crate::infer::{Checker, Mode, Reason};
use crate::system_f::{Argument, Bounds, Meta, Name, Telescope, Term, Ty};

impl Checker<'_> {
    /// Only the last stretch gets the hint `P`.
    ///
    /// ```text
    /// Γ ⊢⇑ t : T₀ ⇝ e    Γ ⊩ Tᵢ₋₁ · āᵢ : Tᵢ ⇝ ēᵢ  for each stretch āᵢ
    /// ──────────────────────────────────────────────────────────────── AppSub
    ///            Γ ⊢δ t ā₁ … āₙ : P ⇒ Tₙ ⇝ e ē₁ … ēₙ
    /// ```
    pub(super) fn app_sub(&mut self, at: Subject<'_>, spine: &mut Stretches) -> Typed {
        let (mut ty, head) = self.infer(&spine.head, at.scope, Goal::synthesize(Reason::Head));
        spine.head = head;
        while !spine.is_complete() {
            let Some(result) = self.stretch(at, spine, ty) else {
                return self.abandon_stretches(at, spine, ty);
            };
            ty = result;
        }
        (ty, spine.elaboration(self.types))
    }

    /// `X̄` are the omitted type arguments. `None` if the type reveals no place for the next argument.
    ///
    /// ```text
    /// T lays out as ∀X̄<:B̄. S̄ → R    R <: P ⇒ C₀    Γ ⊩ tᵢ · Sᵢ ⇒ Cᵢ ⇝ eᵢ    C̄ ⇒ σ
    /// ──────────────────────────────────────────────────────────────────────────── Stretch
    ///                        Γ ⊩ T · t̄ : σ R ⇝ [σ X̄] ē
    /// ```
    #[inline(always)]
    fn stretch(&mut self, at: Subject<'_>, spine: &mut Stretches, applicand: Ty) -> Option<Ty> {
        let mut stretch = self.lay_out(at, spine, applicand)?;
        self.c_hint(at, spine, &mut stretch);
        let mut turns = Turns::over(stretch.slots.clone());
        while let Some(slot) = self.next_turn(at, spine, &mut turns) {
            self.c_arg(at, spine, slot);
        }
        Some(self.c_solve(at, spine, stretch))
    }

    /// Gives a slot to each argument that the type reveals, and to each omitted type argument.
    #[inline(never)]
    fn lay_out(
        &mut self,
        at: Subject<'_>,
        spine: &mut Stretches,
        applicand: Ty,
    ) -> Option<Stretch> {
        let (types, scope) = (self.types, at.scope.bounds(self.types));
        let (first_slot, first_meta) = (spine.slots.len(), spine.constraints.metas.all().len());
        let mut ty = Telescope::new(types, applicand);
        let is_bot = types.equal(scope.exposed(applicand), Ty::BOT);
        while let Some(argument) = at.term.arguments().get(spine.position)
            && types.meter.spend()
        {
            if !ty.goes_on() {
                ty = Telescope::new(types, scope.exposed(ty.rest()));
            }
            if let Some(declared) = ty.bound() {
                ty.forall(|name| self.type_slot(at, spine, &scope, (name, declared), argument));
            } else if is_bot && argument.term().is_none() {
                self.type_slot(at, spine, &scope, ("X".into(), Ty::TOP), argument);
            } else if argument.term().is_some()
                && let Some(domain) = if is_bot { Some(Ty::UNKNOWN) } else { ty.arrow() }
            {
                let domain = types.without_phantoms(domain);
                spine.push(Part::Term(TermSlot { domain, typed: None, turn: 0, wait: None }));
                spine.position += 1;
            } else {
                break;
            }
        }
        let slots = first_slot..spine.slots.len();
        let metas = first_meta..spine.constraints.metas.all().len();
        if types.facts(applicand).has_invalid {
            // The part of its type that an error has hidden might have bounded anything.
            spine.constraints.metas.excuse(metas.clone().map(Meta));
        }
        let (hint, derived, is_unsolvable, is_doomed) = Default::default();
        let result = types.without_phantoms(ty.rest());
        let stretch =
            Stretch { applicand, slots, metas, result, hint, derived, is_unsolvable, is_doomed };
        (!stretch.slots.is_empty() && types.meter.keeps_going()).then_some(stretch)
    }

    /// Passes `∀X<:B` on the way to `argument`, and gives what stands for `X`. A written type must be
    /// below `B`.
    fn type_slot(
        &mut self,
        at: Subject<'_>,
        spine: &mut Stretches,
        scope: &Bounds<'_>,
        (name, declared): (Name, Ty),
        argument: &Argument,
    ) -> Ty {
        let (written, declared) = (argument.ty(), self.types.without_phantoms(declared));
        let meta = spine.constraints.fresh(scope, name, declared, written.map(|it| it.ty));
        let slot = spine.push(Part::Type(meta));
        self.require_whole_run_of_slots(at, spine, slot);
        spine.position += usize::from(argument.term().is_none());
        let Some(written) = written else { return self.types.meta(meta) };
        spine.slots[slot].is_at_fault |= !self.well_formed(written);
        match compare(scope, written.ty, declared, Source::Argument(spine.slots[slot].argument)) {
            Ok(gathered) => self.gather(at, spine, slot, gathered),
            Err(misfit) => {
                spine.slots[slot].is_at_fault = true;
                self.out_of_bounds(at, written, declared, *misfit, Some(&spine.constraints));
                return Ty::INVALID;
            }
        }
        written.ty
    }

    /// The hint is no obligation: if its shape is not the result's, it gives no bounds.
    ///
    /// ```text
    /// σ R <: P  for each σ within C
    /// ───────────────────────────── C-Hint
    ///       Γ ⊩ R <: P ⇒ C
    /// ```
    #[inline(never)]
    fn c_hint(&mut self, at: Subject<'_>, spine: &mut Stretches, stretch: &mut Stretch) {
        if stretch.metas.is_empty() {
            return;
        } else if !spine.is_complete() {
            return self.excuse_if_overapplied(at, spine, stretch);
        }
        let (scope, constraints) = (at.scope.bounds(self.types), &mut spine.constraints);
        if let Mode::Check(hint) = at.goal.mode {
            let first = constraints.bounds.len();
            let found = compare(&scope, stretch.result, hint, Source::Hint).ok().map(|gathered| {
                gathered.bounds.into_iter().for_each(|it| constraints.add(&scope, it));
                constraints.metas.excuse(gathered.excused);
                first..constraints.bounds.len()
            });
            stretch.hint = Some((hint, found));
        }
        self.note_demand(at, spine, stretch);
    }

    /// `hint(S)` is the domain with a bound, or else `?`, for each meta-variable.
    ///
    /// ```text
    /// Γ ⊢δ t : hint(S) ⇒ T ⇝ e    T <: S ⇒ C
    /// ─────────────────────────────────────── C-Arg
    ///          Γ ⊩ t · S ⇒ C ⇝ e
    /// ```
    #[inline(always)]
    fn c_arg(&mut self, at: Subject<'_>, spine: &mut Stretches, slot: usize) {
        let Some(argument) = at.term.arguments()[spine.slots[slot].argument].term() else { return };
        let typed = self.infer(argument, at.scope, self.goal_for(spine, slot, argument));
        self.compare_argument(at, spine, slot, typed);
    }

    #[inline(never)]
    fn goal_for<'a>(&self, spine: &'a Stretches, slot: usize, argument: &Term) -> Goal<'a> {
        let (types, constraints, domain) = (self.types, &spine.constraints, spine.domain(slot));
        let demand = match (types.facts(domain).has_meta, argument.children().next()) {
            (false, _) => domain,
            (true, Some(_)) => constraints.demand(types, domain),
            (true, None) => Ty::UNKNOWN,
        };
        Goal {
            mode: constraints.hint(types, self.strategy, domain),
            demand,
            asker: Asker::Stretch(spine, slot),
        }
    }

    /// The second premise of `C-Arg`. A domain with no meta-variable was the argument's demand, and has
    /// been compared already.
    #[inline(never)]
    fn compare_argument(
        &mut self,
        at: Subject<'_>,
        spine: &mut Stretches,
        slot: usize,
        typed: Typed,
    ) {
        let (ty, domain) = (typed.0, spine.domain(slot));
        let source = Source::Argument(spine.slots[slot].argument);
        if let Some(term) = spine.slots[slot].term_mut() {
            (term.typed, term.turn) = (Some(typed), spine.turns);
        }
        spine.turns += 1;
        if self.types.facts(domain).has_meta {
            match compare(&at.scope.bounds(self.types), ty, domain, source) {
                Ok(gathered) => self.gather(at, spine, slot, gathered),
                Err(misfit) => self.argument_misfit(at, spine, slot, *misfit),
            }
        }
    }

    /// `solve` has the table by which each type is chosen.
    ///
    /// ```text
    /// lower(X) <: σ X <: upper(X)  for each X
    /// ─────────────────────────────────────── C-Solve
    ///              Γ ⊩ C̄ ⇒ σ
    /// ```
    #[inline(never)]
    fn c_solve(&mut self, at: Subject<'_>, spine: &mut Stretches, mut stretch: Stretch) -> Ty {
        let (types, scope, result) = (self.types, at.scope.bounds(self.types), stretch.result);
        if !stretch.metas.is_empty() {
            let has_full_hint =
                matches!(stretch.hint, Some((hint, _)) if !types.meaning(hint).has_unknown);
            let wants_least = !self.strategy.informs_arguments();
            let task = Task { metas: stretch.metas.clone(), result, wants_least, has_full_hint };
            let has_context = matches!(&stretch.hint, Some((_, Some(found))) if !found.is_empty());
            let first = spine.constraints.bounds.len();
            let failure = spine.constraints.solve(&scope, &task, has_context);
            stretch.derived = first..spine.constraints.bounds.len();
            stretch.is_unsolvable = failure.is_some();
            if let Some(failure) = failure {
                self.unsolvable(at, spine, &stretch, failure);
            }
        }
        let mut ty = spine.constraints.solved(types, result);
        if stretch.is_doomed
            && let Some(misfit) = misfit(&scope, result, at.goal.demand)
        {
            self.result_misfit(at, spine, result, misfit);
            ty = Ty::INVALID;
        }
        spine.stretches.push(stretch);
        ty
    }
}

impl Stretches {
    fn push(&mut self, part: Part) -> usize {
        self.slots.push(Slot { argument: self.position, part, bounds: 0..0, is_at_fault: false });
        self.slots.len() - 1
    }
}
