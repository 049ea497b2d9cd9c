//! Maximal applications: `AppSyn`, `AppChk`, and Figures 4b and 4c.
//!
//! The paper walks down a spine to its head and back up. Here the spine is flat, so the walk down
//! is a count of its term arguments and the walk up is a loop. Solutions go into the spine's table
//! of meta-variables instead of being substituted into `p` and `W` at each step. The paper's `σ` is
//! the part of that table marked [`Provenance::Contextual`].
//!
//! As in `bidirectional`, `inline(never)` keeps small the frame that each level of nesting holds.

use super::bidirectional::{Subject, Typed};
use super::goal::{Asker, Goal};
use super::matching::{agrees, match_type};
use super::{Checker, Ending, Flaw, Layer, Mode, Prototype, Provenance, Reason, Rule, Spine};
use crate::system_f::{Annotation, Argument, Meta, Operand, Term, Ty};

impl Checker<'_> {
    /// ```text
    /// Γ; ? ⊢I t t' : T ⇝ (e, σid)    MV(Γ, e) = ∅
    /// ───────────────────────────────────────────── AppSyn
    ///              Γ ⊢⇑ t t' : T ⇝ e
    ///
    /// Γ; σ T ⊢I t t' : T ⇝ (p, σ)    MV(Γ, p) = dom(σ)
    /// ────────────────────────────────────────────────── AppChk
    ///              Γ ⊢⇓ t t' : σ T ⇝ σ p
    /// ```
    ///
    /// The algorithm's shim (Figure 4a) only makes the contextual type the prototype.
    pub(super) fn app(&mut self, at: Subject<'_>, spine: &mut Spine) -> Typed {
        let term = spine.term.clone();
        let arguments = term.arguments();
        let arrows = arguments.iter().filter(|argument| argument.term().is_some()).count();
        self.q_head(at, spine, Prototype { arrows, result: at.goal.mode.expected() });
        while let Some(argument) = arguments.get(spine.position) {
            if !self.types.meter.spend() || !self.q_app(at, spine, argument) {
                return self.abandon(at, spine);
            }
            spine.position += 1;
            if spine.waiting.is_some() {
                self.q_resume(at, spine);
            }
        }
        self.conclude(at, spine)
    }

    /// The side conditions and conclusions of `AppSyn` and `AppChk`.
    #[inline(never)]
    fn conclude(&mut self, at: Subject<'_>, spine: &Spine) -> Typed {
        self.require_context_to_match(at, spine);
        let all_solved = self.require_all_solved(at, spine);
        let solved = |meta: Meta| spine.decorated.metas.solved(meta);
        let result = match spine.last_match() {
            Some(last) if all_solved => last.rest,
            _ => Ty::INVALID,
        };
        let mut elaborated = Vec::with_capacity(spine.steps.len());
        spine.elaborated(spine.steps.len(), solved).for_each(|it| elaborated.push(it));
        let ty = self.types.map_metas(result, |meta| Some(solved(meta)));
        (ty, Term::apply(spine.head.clone(), elaborated))
    }

    /// ```text
    /// ¬App(t)    Γ ⊢⇑ t : T ⇝ e    ∅ ⊩:= T := ? → P ⇒ (σid, W)
    /// ────────────────────────────────────────────────────────── ?Head
    ///               Γ; ? → P ⊩? t : W ⇝ (e, σid)
    /// ```
    #[inline(never)]
    fn q_head(&mut self, at: Subject<'_>, spine: &mut Spine, prototype: Prototype) {
        let (ty, head) = self.infer(&spine.head, at.scope, Goal::synthesize(Reason::Head));
        spine.head = head;
        spine.decorated.extend(self.types, ty, prototype);
        spine.steps.reserve_exact(spine.decorated.layers.len());
        spine.excuse_if_doomed();
        self.leave_context_to_inst(spine);
        if self.types.facts(ty).has_invalid {
            // The part of its type that an error has hidden might have solved anything.
            spine.decorated.metas.excuse(spine.decorated.metas.all());
        }
    }

    /// ```text
    /// Γ; ? → P ⊩? t : W ⇝ (p, σ)    Γ ⊩· (p : W, σ) · t' : W' ⇝ (p', σ')
    /// ──────────────────────────────────────────────────────────────────── ?App
    ///                   Γ; P ⊩? t t' : W' ⇝ (p', σ')
    /// ```
    ///
    /// The first premise is the spine so far. This derives the second, by picking rules from the
    /// front of `W` until the argument is taken; a type argument goes to `?TApp` instead. It says
    /// whether some rule applied.
    fn q_app(&mut self, at: Subject<'_>, spine: &mut Spine, argument: &Argument) -> bool {
        loop {
            match (spine.front(), &argument.operand) {
                (Some(Layer::Quantifier(meta)), Operand::Term(_)) => {
                    self.q_forall(at, spine, meta, Rule::QForall);
                    continue;
                }
                (Some(Layer::Quantifier(meta)), Operand::Skipped(_)) => {
                    self.q_forall(at, spine, meta, Rule::QSkip)
                }
                (Some(Layer::Quantifier(meta)), Operand::Type(written)) => {
                    self.q_t_app(at, spine, meta, *written)
                }
                (Some(Layer::Arrow(domain)), Operand::Term(term)) => {
                    if !self.q_wait(at, spine, domain, term) {
                        self.term_argument(at, spine, domain, term);
                    }
                }
                _ => return false,
            }
            return true;
        }
    }

    /// Under the paper's strategy, this picks `?Chk` exactly when `MV(Γ, σ S) = ∅`.
    #[inline(always)]
    pub(super) fn term_argument(
        &mut self,
        at: Subject<'_>,
        spine: &mut Spine,
        domain: Ty,
        argument: &Term,
    ) {
        match self.strategy.argument_mode(self.types, &spine.decorated.metas, domain) {
            Mode::Check(expected) if self.types.is_exact(expected) => {
                self.q_chk(at, spine, domain, argument, expected)
            }
            mode => self.q_syn(at, spine, domain, argument, mode),
        }
    }

    /// ```text
    /// Γ; ? → P ⊩? t : ∀X=R. W ⇝ (p, σ)    R ∈ {X, S}
    /// ──────────────────────────────────────────────── ?TApp
    ///    Γ; ? → P ⊩? t [S] : [S/X]W ⇝ (p [S], σ)
    /// ```
    #[inline(never)]
    fn q_t_app(&mut self, at: Subject<'_>, spine: &mut Spine, meta: Meta, written: Annotation) {
        let mut flaw = self.require_whole_run(at, spine, Rule::QTApp);
        if !self.well_formed(written) {
            flaw = Some(Flaw::IllFormed);
        }
        let decoration = spine.decorated.metas[meta].decoration;
        if decoration.is_none_or(|it| agrees(self.types, written.ty, it)) {
            spine.solve(meta, written.ty, Provenance::Explicit);
        } else {
            self.wrong_type_argument(at, spine, meta, written);
            spine.decorated.metas.excuse([meta]);
            flaw = Some(Flaw::AgainstContext);
        }
        self.step(spine, Rule::QTApp, None, flaw);
    }

    /// ```text
    /// σ'' = if R = X then σ else [R/X] ∘ σ    Γ ⊩· (p [X] : W, σ'') · t' : W' ⇝ (p', σ')
    /// ──────────────────────────────────────────────────────────────────────────────────── ?Forall
    ///                    Γ ⊩· (p : ∀X=R. W, σ) · t' : W' ⇝ (p', σ')
    /// ```
    ///
    /// Our `?Skip` does the same for a written `[_]`.
    #[inline(never)]
    fn q_forall(&mut self, at: Subject<'_>, spine: &mut Spine, meta: Meta, rule: Rule) {
        let flaw = self.require_whole_run(at, spine, rule);
        if let Some(decoration) = spine.decorated.metas[meta].decoration {
            spine.solve(meta, decoration, Provenance::Contextual);
        }
        self.step(spine, rule, None, flaw);
    }

    /// ```text
    ///    MV(Γ, σ S) = ∅    Γ ⊢⇓ t' : σ S ⇝ e'
    /// ─────────────────────────────────────────── ?Chk
    /// Γ ⊩· (p : S → W, σ) · t' : W ⇝ (p e', σ)
    /// ```
    fn q_chk(
        &mut self,
        at: Subject<'_>,
        spine: &mut Spine,
        domain: Ty,
        argument: &Term,
        expected: Ty,
    ) {
        let asker = Asker::Argument { spine, domain, whole: true };
        let typed = self.infer(argument, at.scope, Goal::new(Mode::Check(expected), asker));
        self.step(spine, Rule::QChk, Some(typed), None);
    }

    /// ```text
    ///     MV(Γ, σ S) = Ȳ ≠ ∅    Γ ⊢⇑ t' : [Ū/Ȳ] σ S ⇝ e'
    /// ─────────────────────────────────────────────────────────── ?Syn
    /// Γ ⊩· (p : S → W, σ) · t' : [Ū/Ȳ]W ⇝ (([Ū/Ȳ]p) e', σ)
    /// ```
    ///
    /// `mode` is synthesis, unless the strategy passes partial types or an error came before.
    fn q_syn(
        &mut self,
        at: Subject<'_>,
        spine: &mut Spine,
        domain: Ty,
        argument: &Term,
        mode: Mode,
    ) {
        let goal = Goal::new(mode, Asker::Argument { spine, domain, whole: true });
        let typed = self.infer(argument, at.scope, goal);
        self.match_argument(at, spine, domain, (argument, mode), typed);
    }

    /// Finds the `[Ū/Ȳ]` of `?Syn`.
    #[inline(never)]
    fn match_argument(
        &mut self,
        at: Subject<'_>,
        spine: &mut Spine,
        domain: Ty,
        (argument, mode): (&Term, Mode),
        (ty, elaboration): Typed,
    ) {
        let pattern = spine.decorated.metas.apply(self.types, domain);
        let matched = match_type(self.types, pattern, ty);
        let flaw = matched.is_err().then_some(Flaw::NoMatch);
        match matched {
            Ok(matched) => {
                matched.solutions.for_each(|meta, ty| spine.solve(meta, ty, Provenance::Synthetic));
                spine.decorated.metas.excuse(matched.excused);
            }
            Err(clash) => {
                let goal = Goal::new(mode, Asker::Argument { spine, domain, whole: true });
                self.argument_mismatch(Subject { term: argument, goal, ..at }, spine, ty, clash);
                spine.decorated.metas.excuse(self.types.metas_in(pattern));
            }
        }
        self.step(spine, Rule::QSyn, Some((ty, elaboration)), flaw);
    }

    /// Ends a step, matching a stuck type again if this step solved it.
    pub(super) fn step(
        &mut self,
        spine: &mut Spine,
        rule: Rule,
        typed: Option<Typed>,
        flaw: Option<Flaw>,
    ) {
        if spine.decorated.rematch(self.types) {
            spine.excuse_if_doomed();
            self.leave_context_to_inst(spine);
        }
        spine.push_step(rule, typed, flaw);
    }

    /// `AppChk` requires the contextual type to be `σ T`. The match failed at the head, but the
    /// error reads better once the arguments have said what they can about `T`.
    fn require_context_to_match(&mut self, at: Subject<'_>, spine: &Spine) {
        if let Some(last) = spine.last_match()
            && let Ending::Mismatch(clash) = last.ending
        {
            self.result_mismatch(at, spine, last.rest, clash);
        }
    }

    /// `MV(Γ, e) = ∅` in `AppSyn`, and `MV(Γ, p) = dom(σ)` in `AppChk`. Both say that whatever no
    /// argument solved is in `σ`, which is to say that every meta-variable has some solution.
    fn require_all_solved(&mut self, at: Subject<'_>, spine: &Spine) -> bool {
        let metas = &spine.decorated.metas;
        let unsolved: Vec<Meta> = metas.unsolved().collect();
        if !unsolved.is_empty() {
            self.unsolved(at, metas, spine.plain_type(self.types), &unsolved);
        }
        unsolved.is_empty()
    }
}
