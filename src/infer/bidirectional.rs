//! Figure 1: `Γ ⊢δ t : T ⇝ e`, "`t` synthesizes or checks against `T`, and elaborates to `e`".
//!
//! What is marked `inline(never)` would otherwise enlarge the frame that each level of nesting holds.

use std::rc::Rc;

use super::goal::Goal;
use super::matching::{agrees, match_type};
use super::recording::Judgment;
use super::{Checker, Mode, Problem, Reason, Recording, Rule, Spine};
use crate::base::{is_stack_low, on_fresh_segment};
use crate::system_f::{
    Annotation, Argument, Binder, Calculus, Operand, Quantifier, Scope, Term, TermKind, Ty, TyKind,
};

/// A type and an elaboration.
pub type Typed = (Ty, Term);

/// A judgment's inputs.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub term: &'a Term,
    pub scope: &'a Scope,
    pub goal: Goal<'a>,
}

/// How many rules had failed, and how many judgments were finished, when a judgment began.
#[derive(Clone, Copy)]
pub struct Progress {
    pub faults: usize,
    recordings: usize,
}

impl Checker<'_> {
    /// The term's shape picks the rule. Every rule gives the term's own type, and in checking mode
    /// [`Self::agree`] then compares it with the contextual one.
    pub(super) fn infer(&mut self, term: &Term, scope: &Scope, goal: Goal<'_>) -> Typed {
        if is_stack_low() {
            return on_fresh_segment(|| self.infer(term, scope, goal));
        } else if !self.types.meter.spend() {
            return (Ty::INVALID, term.clone());
        }
        let at = Subject { term, scope, goal };
        let before = Progress {
            faults: self.faults,
            recordings: self.recordings.as_ref().map_or(0, Vec::len),
        };
        if self.calculus == Calculus::FSub {
            // Ours, in `subtyping/`. No rule in this file or in `application` knows of it.
            return self.infer_below(at, before);
        }
        let mut spine: Option<Box<Spine>> = None;
        let (rule, (ty, elaboration)) = self.by_shape(at, &mut spine);
        if self.needs_inst(at, ty, spine.as_deref()) {
            return self.inst(at, (rule, (ty, elaboration)), spine, before);
        }
        let agreed = self.agree(at, ty, spine.as_deref());
        if self.recordings.is_some() {
            self.record(at, rule, (ty, &elaboration), spine, before);
        }
        (agreed, elaboration)
    }

    /// An application leaves its working state in `spine`.
    #[inline(always)]
    pub(super) fn by_shape(
        &mut self,
        at: Subject<'_>,
        spine: &mut Option<Box<Spine>>,
    ) -> (Rule, Typed) {
        let Subject { term, scope, goal } = at;
        match term.kind() {
            TermKind::Local(level) if let Some(it) = self.constructor(at, *level) => {
                (Rule::Var, it)
            }
            TermKind::Local(level) => {
                (Rule::Var, Self::var(at, at.scope.terms.get(level.0).map(|local| local.ty)))
            }
            TermKind::Global(global) => (Rule::Var, Self::var(at, Some(global.ty))),
            TermKind::Unresolved(_, assumed) => {
                self.faults += 1;
                (Rule::Var, Self::var(at, Some(*assumed)))
            }
            TermKind::Lambda(x, None, body) => (Rule::Abs, self.abs(at, x, body)),
            TermKind::Lambda(x, Some(domain), body) => {
                (Rule::AAbs, self.a_abs(at, x, *domain, body))
            }
            TermKind::TypeLambda(x, _, body) => (Rule::TAbs, self.t_abs(at, x, body)),
            TermKind::Apply(applicand, arguments) => match &arguments[..] {
                [argument] if argument.term().is_none() => {
                    (Rule::TApp, self.t_app(at, applicand, argument))
                }
                _ => {
                    let rule =
                        if goal.mode == Mode::Synthesize { Rule::AppSyn } else { Rule::AppChk };
                    let fresh = Spine::new(term, applicand, scope, goal.mode, goal.reason());
                    (rule, self.app(at, spine.insert(fresh)))
                }
            },
            // The rest are ours, and in `additions`.
            TermKind::Numeral(_, naturals) => (Rule::Num, (*naturals, term.clone())),
            TermKind::Let(x, declared, bound, body) => {
                (Rule::Let, self.let_in(at, x, *declared, bound, body))
            }
            TermKind::LetRec(f, declared, bound, body) => {
                (Rule::LetRec, self.let_rec(at, f, *declared, bound, body))
            }
            TermKind::Ascribe(inner, annotation) => (Rule::Ann, self.ann(at, inner, *annotation)),
            TermKind::Record(labels, fields) => (Rule::Rcd, self.rcd(at, labels, fields)),
            TermKind::Project(record, label) => (Rule::Proj, self.proj(at, record, label)),
            TermKind::Pack(witness, contents, own) => {
                (Rule::Pack, self.pack(at, *witness, contents, *own))
            }
            TermKind::Unpack(names, package, body) => {
                (Rule::Unpack, self.unpack(at, names, package, body))
            }
            TermKind::Match(subject, arms) => (Rule::Match, self.match_with(at, subject, arms)),
            TermKind::Hole(_) => (Rule::Hole, self.hole(at)),
        }
    }

    /// With recording on, makes a judgment whose premises are those finished since `before`.
    #[inline(never)]
    pub(super) fn record(
        &mut self,
        at: Subject<'_>,
        rule: Rule,
        (ty, elaboration): (Ty, &Term),
        spine: Option<Box<Spine>>,
        before: Progress,
    ) {
        self.record_with(at, rule, (ty, elaboration), before, |judgment| {
            if let Some(spine) = spine {
                spine.put_in_written_order(&mut judgment.premises);
                judgment.spine = Some(Rc::from(spine));
            }
        });
    }

    /// The same, where `complete` adds what is particular to the rule.
    pub(super) fn record_with(
        &mut self,
        at: Subject<'_>,
        rule: Rule,
        (ty, elaboration): (Ty, &Term),
        before: Progress,
        complete: impl FnOnce(&mut Judgment),
    ) {
        let Some(finished) = &mut self.recordings else { return };
        let mut judgment = Judgment {
            rule,
            scope: at.scope.clone(),
            term: at.term.clone(),
            mode: at.goal.mode,
            demand: None,
            ty,
            elaboration: elaboration.clone(),
            premises: finished.split_off(before.recordings),
            spine: None,
            stretches: None,
            instance: None,
            faults: self.faults - before.faults,
        };
        complete(&mut judgment);
        finished.push(Recording::new(judgment));
    }

    /// In a `⊢⇓` rule, the conclusion's `T` is the contextual type. Gives the type to go on with.
    #[inline(never)]
    pub(super) fn agree(&mut self, at: Subject<'_>, found: Ty, spine: Option<&Spine>) -> Ty {
        let Mode::Check(expected) = at.goal.mode else { return found };
        if self.types.equal(found, expected) {
            return expected;
        }
        let reported = spine.is_some_and(Spine::contradicts_context);
        if !reported {
            match match_type(self.types, found, expected) {
                Ok(_) => return if self.types.is_exact(expected) { expected } else { found },
                Err(clash) => self.mismatch(at, found, clash),
            }
        }
        self.types.rewrite(
            expected,
            |facts, _| facts.has_unknown,
            |kind, _| (*kind == TyKind::Unknown).then_some(Ty::INVALID),
        )
    }

    /// ```text
    /// ────────────────── Var
    /// Γ ⊢δ x : Γ(x) ⇝ x
    /// ```
    fn var(at: Subject<'_>, in_context: Option<Ty>) -> Typed {
        (in_context.unwrap_or(Ty::INVALID), at.term.clone())
    }

    /// ```text
    ///       Γ, x:T ⊢⇓ t : S ⇝ e
    /// ────────────────────────────── Abs
    /// Γ ⊢⇓ λx. t : T → S ⇝ λx:T. e
    /// ```
    #[inline(never)]
    fn abs(&mut self, at: Subject<'_>, x: &Binder, body: &Term) -> Typed {
        let expected = at.goal.mode.expected();
        let (domain, mode) = match expected.and_then(|ty| self.types.as_arrow(ty)) {
            Some((domain, codomain)) if !self.types.meaning(domain).has_unknown => {
                (self.types.without_phantoms(domain), Mode::against(self.types, codomain))
            }
            // Not an arrow, which `agree` will report.
            None if expected.is_some() => (Ty::INVALID, Mode::LENIENT),
            _ => {
                self.report(at, at.term.span(), |it| Problem::NeedsAnnotation(it.expectation(at)));
                (Ty::INVALID, Mode::LENIENT)
            }
        };
        self.lambda_body(at, x, Annotation::inferred(domain), body, mode)
    }

    /// ```text
    ///        Γ, x:T ⊢δ t : S ⇝ e
    /// ──────────────────────────────── AAbs
    /// Γ ⊢δ λx:T. t : T → S ⇝ λx:T. e
    /// ```
    #[inline(never)]
    fn a_abs(&mut self, at: Subject<'_>, x: &Binder, domain: Annotation, body: &Term) -> Typed {
        self.well_formed(domain);
        let mode = match at.goal.mode.expected().map(|ty| self.types.as_arrow(ty)) {
            None => Mode::Synthesize,
            Some(Some((expected, codomain))) if agrees(self.types, domain.ty, expected) => {
                Mode::against(self.types, codomain)
            }
            // Not an arrow from `T`, which `agree` will report.
            Some(_) => Mode::LENIENT,
        };
        self.lambda_body(at, x, domain, body, mode)
    }

    /// The premise and conclusion that `Abs` and `AAbs` share.
    fn lambda_body(
        &mut self,
        at: Subject<'_>,
        x: &Binder,
        domain: Annotation,
        body: &Term,
        mode: Mode,
    ) -> Typed {
        let scope = at.scope.with_term(&x.name, domain.ty);
        let (codomain, body) = self.infer(body, &scope, at.goal.inner(mode));
        let elaboration = at.term.with(TermKind::Lambda(x.clone(), Some(domain), body));
        (self.types.arrow(domain.ty, codomain), elaboration)
    }

    /// ```text
    ///       Γ, X ⊢δ t : T ⇝ e
    /// ──────────────────────────── TAbs
    /// Γ ⊢δ ΛX. t : ∀X. T ⇝ ΛX. e
    /// ```
    #[inline(never)]
    fn t_abs(&mut self, at: Subject<'_>, x: &Binder, body: &Term) -> Typed {
        let (types, level) = (self.types, at.scope.next_type());
        let mode = match at.goal.mode.expected().map(|ty| types.as_forall(ty)) {
            None => Mode::Synthesize,
            Some(Some(Quantifier { body: inner, .. })) => {
                Mode::against(types, types.instantiate(inner, &[types.variable(level)]))
            }
            // Not a `∀`, which `agree` will report.
            Some(None) => Mode::LENIENT,
        };
        let (ty, body) = self.infer(body, &at.scope.with_type(&x.name), at.goal.inner(mode));
        (types.generalize(&x.name, level, ty), at.term.map(|_, _, _| body.clone(), |it| it))
    }

    /// ```text
    ///     Γ ⊢⇑ t : ∀X. T ⇝ e
    /// ──────────────────────────── TApp
    /// Γ ⊢δ t [S] : [S/X]T ⇝ e [S]
    /// ```
    #[inline(never)]
    fn t_app(&mut self, at: Subject<'_>, applicand: &Term, argument: &Argument) -> Typed {
        let (polymorphic, elaboration) =
            self.infer(applicand, at.scope, Goal::synthesize(Reason::Instantiated));
        let ty = self.instantiated(at, (applicand, polymorphic), argument);
        (ty, Term::apply(elaboration, vec![argument.clone()]))
    }

    /// The `[S/X]T` of `TApp`.
    pub(super) fn instantiated(
        &mut self,
        at: Subject<'_>,
        (applicand, polymorphic): (&Term, Ty),
        argument: &Argument,
    ) -> Ty {
        match (self.types.as_forall(polymorphic), &argument.operand) {
            (Some(Quantifier { body, .. }), Operand::Type(written)) => {
                self.well_formed(*written);
                self.types.instantiate(body, &[written.ty])
            }
            (Some(Quantifier { name: variable, body, .. }), _) => {
                self.report(at, argument.span(), |_| Problem::TypeHole {
                    variable,
                    applicand: polymorphic,
                });
                self.types.instantiate(body, &[Ty::INVALID])
            }
            (None, _) if self.types.equal(polymorphic, Ty::INVALID) => Ty::INVALID,
            (None, _) => {
                let problem =
                    Problem::NotPolymorphic { applicand: polymorphic, argument: argument.span() };
                self.report(at, applicand.span(), |_| problem);
                Ty::INVALID
            }
        }
    }

    /// `WF(Γ, T)`. The resolver has reported the cause, so this only makes the rule fail.
    pub(super) fn well_formed(&mut self, annotation: Annotation) -> bool {
        let ill_formed = self.types.facts(annotation.ty).has_invalid;
        self.faults += usize::from(ill_formed);
        !ill_formed
    }
}
