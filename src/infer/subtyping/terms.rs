//! The forms other than applications whose rules change with subtyping. `↑T` is `T` with a variable at
//! its front replaced by its bound, again and again.

use std::rc::Rc;

use super::compare::misfit;
use crate::infer::bidirectional::{Subject, Typed};
use crate::infer::goal::{Asker, Goal};
use crate::infer::{Checker, Mode, Problem, Reason, Shape};
use crate::system_f::{
    Annotation, Argument, Arm, Binder, Labels, Quantifier, Term, TermKind, Ty, TyKind, Unpacked,
    Way,
};

impl Checker<'_> {
    /// The goal for a part of a term, whose type `part` picks from that of the whole. A hint that has no
    /// such part tells it nothing.
    fn goal_of_part<'a>(&self, whole: Goal<'a>, part: impl Fn(Ty) -> Option<Ty>) -> Goal<'a> {
        let mode = match whole.mode {
            Mode::Check(hint) if self.types.equal(hint, Ty::INVALID) => Mode::LENIENT,
            mode => {
                Mode::against(self.types, mode.expected().and_then(&part).unwrap_or(Ty::UNKNOWN))
            }
        };
        Goal { mode, demand: part(whole.demand).unwrap_or(Ty::UNKNOWN), ..whole }
    }

    /// Reports a term that needs more of its hint than it has. `form` is what its type would look like.
    #[cold]
    fn lacks_hint(&mut self, at: Subject<'_>, form: Ty) {
        if let Some(misfit) = misfit(&at.scope.bounds(self.types), form, at.goal.demand) {
            self.not_below(at, form, at.goal.demand, misfit);
        } else if at.goal.mode.expected().is_none_or(|it| !self.types.equal(it, Ty::INVALID)) {
            self.report(at, at.term.span(), |it| Problem::NeedsAnnotation(it.expectation(at)));
        }
    }

    /// ```text
    ///        Γ, x:S ⊢δ t : P ⇒ T ⇝ e
    /// ───────────────────────────────────────── Abs
    /// Γ ⊢⇓ λx. t : S → P ⇒ S → T ⇝ λx:S. e
    /// ```
    #[inline(never)]
    pub(super) fn abs_below(&mut self, at: Subject<'_>, x: &Binder, body: &Term) -> Typed {
        let types = self.types;
        if let Some((domain, _)) = at.goal.mode.expected().and_then(|it| types.as_arrow(it))
            && !types.meaning(domain).has_unknown
        {
            let domain = Annotation::inferred(types.without_phantoms(domain));
            return self.a_abs_below(at, x, domain, body);
        }
        let faults = self.faults;
        self.lacks_hint(at, types.arrow(Ty::INVALID, Ty::INVALID));
        let (goal, has_failed) = (at.goal.inner(Mode::LENIENT), self.faults > faults);
        let typed =
            self.a_abs_below(Subject { goal, ..at }, x, Annotation::inferred(Ty::INVALID), body);
        if has_failed { (Ty::INVALID, typed.1) } else { typed }
    }

    /// ```text
    ///          Γ, x:S ⊢δ t : P ⇒ T ⇝ e
    /// ──────────────────────────────────────────── AAbs
    /// Γ ⊢δ λx:S. t : S' → P ⇒ S → T ⇝ λx:S. e
    /// ```
    #[inline(never)]
    pub(super) fn a_abs_below(
        &mut self,
        at: Subject<'_>,
        x: &Binder,
        domain: Annotation,
        body: &Term,
    ) -> Typed {
        if domain.span.is_written() {
            self.well_formed(domain);
        }
        let goal = self.goal_of_part(at.goal, |ty| Some(self.types.as_arrow(ty)?.1));
        let (codomain, body) = self.infer(body, &at.scope.with_term(&x.name, domain.ty), goal);
        let elaboration = at.term.with(TermKind::Lambda(x.clone(), Some(domain), body));
        (self.types.arrow(domain.ty, codomain), elaboration)
    }

    /// The bound is written, and never inferred.
    ///
    /// ```text
    ///               Γ, X<:B ⊢δ t : P ⇒ T ⇝ e
    /// ──────────────────────────────────────────────────── TAbs
    /// Γ ⊢δ ΛX<:B. t : ∀X<:B'. P ⇒ ∀X<:B. T ⇝ ΛX<:B. e
    /// ```
    #[inline(never)]
    pub(super) fn t_abs_below(
        &mut self,
        at: Subject<'_>,
        x: &Binder,
        written: Option<Annotation>,
        body: &Term,
    ) -> Typed {
        let (types, level) = (self.types, at.scope.next_type());
        let bound =
            written.map_or(Ty::TOP, |it| if self.well_formed(it) { it.ty } else { Ty::INVALID });
        let inside =
            |ty: Ty| Some(types.instantiate(types.as_forall(ty)?.body, &[types.variable(level)]));
        let mut goal = self.goal_of_part(at.goal, inside);
        let mut scope = at.scope.with_type_below(types, &x.name, bound);
        if let Some(wanted) = types.as_forall(at.goal.demand).map(|it| it.bound)
            && types.is_exact(wanted)
            && !(at.scope.bounds(types).is_below(wanted, bound)
                && at.scope.bounds(types).is_below(bound, wanted))
        {
            // The bound is the mistake, so the body must not fail for want of the right one.
            goal.demand = Ty::UNKNOWN;
            scope = at.scope.with_type_below(types, &x.name, wanted);
        }
        let (ty, body) = self.infer(body, &scope, goal);
        let elaboration =
            at.term.with(TermKind::TypeLambda(x.clone(), written.map(Box::new), body));
        (types.generalize_below(&x.name, bound, level, ty), elaboration)
    }

    /// Instantiating a `Bot` gives `Bot`.
    ///
    /// ```text
    /// Γ ⊢⇑ t : U ⇝ e    ↑U = ∀X<:B. T    S <: B
    /// ────────────────────────────────────────── TApp
    ///     Γ ⊢δ t [S] : P ⇒ [S/X]T ⇝ e [S]
    /// ```
    #[inline(never)]
    pub(super) fn t_app_below(
        &mut self,
        at: Subject<'_>,
        applicand: &Term,
        argument: &Argument,
    ) -> Typed {
        let (own, elaboration) =
            self.infer(applicand, at.scope, Goal::synthesize(Reason::Instantiated));
        let polymorphic = self.exposed(at, own, || self.types.forall("X".into(), Ty::BOT));
        let mut ty = self.instantiated(at, (applicand, polymorphic), argument);
        if let (Some(Quantifier { bound, .. }), Some(written)) =
            (self.types.as_forall(polymorphic), argument.ty())
            && !self.is_within(at, written, bound)
        {
            ty = Ty::INVALID;
        }
        (ty, Term::apply(elaboration, vec![argument.clone()]))
    }

    /// A field that the hint lacks synthesizes.
    ///
    /// ```text
    ///         Γ ⊢δ tᵢ : Pᵢ ⇒ Tᵢ ⇝ eᵢ  for each i
    /// ───────────────────────────────────────────────────── Rcd
    /// Γ ⊢δ {lᵢ = tᵢ} : {lᵢ : Pᵢ} ⇒ {lᵢ : Tᵢ} ⇝ {lᵢ = eᵢ}
    /// ```
    #[inline(never)]
    pub(super) fn rcd_below(&mut self, at: Subject<'_>, labels: &Labels, fields: &[Term]) -> Typed {
        self.fields(at, labels, fields, |it, label| {
            it.goal_of_part(at.goal, |ty| it.types.field(ty, label))
        })
    }

    /// Projecting a `Bot` gives `Bot`.
    ///
    /// ```text
    /// Γ ⊢⇑ t : U ⇝ e    ↑U = {…, l : T, …}
    /// ───────────────────────────────────── Proj
    ///       Γ ⊢δ t.l : P ⇒ T ⇝ e.l
    /// ```
    #[inline(never)]
    pub(super) fn proj_below(&mut self, at: Subject<'_>, record: &Term, label: &Binder) -> Typed {
        let (own, elaboration) = self.inspect(at, record);
        let whole = self.exposed(at, own, || self.types.least_record(&label.name));
        let ty = self.projected(at, (record, whole), label);
        (ty, at.term.with(TermKind::Project(elaboration, label.clone())))
    }

    /// ```text
    ///        S <: B    Γ ⊢⇓ t : [S/X]T ⇒ U ⇝ e    U <: [S/X]T
    /// ───────────────────────────────────────────────────────────────── Pack
    /// Γ ⊢⇓ {*S, t} : ∃X<:B. T ⇒ ∃X<:B. T ⇝ ({*S, e} : ∃X<:B. T)
    /// ```
    #[inline(never)]
    pub(super) fn pack_below(
        &mut self,
        at: Subject<'_>,
        witness: Annotation,
        contents: &Term,
        own: Option<Annotation>,
    ) -> Typed {
        let types = self.types;
        self.well_formed(witness);
        let given = own
            .map(|it| it.ty)
            .or(at.goal.mode.expected())
            .filter(|&it| !types.meaning(it).has_unknown);
        let (ty, goal) = match given.and_then(|ty| Some((ty, types.as_exists(ty)?))) {
            Some((ty, Quantifier { bound, body, .. })) => {
                self.is_within(at, witness, bound);
                let demand = types.instantiate(body, &[witness.ty]);
                let asker = Asker::Plain(at.goal.reason());
                (ty, Goal { mode: Mode::Check(demand), demand, asker })
            }
            None => {
                let any = Quantifier { name: "X".into(), bound: Ty::INVALID, body: Ty::INVALID };
                self.lacks_hint(at, types.intern(TyKind::Exists(any)));
                (Ty::INVALID, Goal::LENIENT)
            }
        };
        let (_, contents) = self.infer(contents, at.scope, goal);
        let own = own.or(Some(Annotation::inferred(ty)));
        (ty, at.term.with(TermKind::Pack(witness, contents, own)))
    }

    /// `V` is the least type above `U` that does not mention `X`, so `X` never escapes.
    ///
    /// ```text
    /// Γ ⊢⇑ t : S ⇝ e    ↑S = ∃X<:B. T    Γ, X<:B, x:T ⊢δ u : P ⇒ U ⇝ e'
    /// ────────────────────────────────────────────────────────────────── Unpack
    ///      Γ ⊢δ let {X, x} = t in u : P ⇒ V ⇝ let {X, x} = e in e'
    /// ```
    #[inline(never)]
    pub(super) fn unpack_below(
        &mut self,
        at: Subject<'_>,
        names: &Rc<Unpacked>,
        package: &Term,
        body: &Term,
    ) -> Typed {
        let (types, level) = (self.types, at.scope.next_type());
        let (own, elaboration) = self.inspect(at, package);
        let whole = self.exposed(at, own, || types.least_package(&names.ty.name));
        let (bound, contents) = match types.as_exists(whole) {
            Some(it) => (it.bound, types.instantiate(it.body, &[types.variable(level)])),
            None => {
                self.wrong_shape(at, package, whole, Shape::Package);
                (Ty::INVALID, Ty::INVALID)
            }
        };
        let scope = at.scope.with_type_below(types, &names.ty.name, bound);
        let (inside, inner) =
            self.infer(body, &scope.with_term(&names.term.name, contents), at.goal);
        let ty = types.outside(level, inside);
        let ty = ty.unwrap_or_else(|| scope.bounds(types).avoiding(level, Way::Up, inside));
        (ty, at.term.with(TermKind::Unpack(names.clone(), elaboration, inner)))
    }

    /// `Pᵢ` is `P` if that is fully known or `i` is 1, and otherwise the join of the arms before.
    ///
    /// ```text
    ///     Γ ⊢⇑ t : S ⇝ e    Γ, Δᵢ ⊢δ uᵢ : Pᵢ ⇒ Uᵢ ⇝ eᵢ  for each i
    /// ───────────────────────────────────────────────────────────────────── Match
    /// Γ ⊢δ match t with pᵢ → uᵢ : P ⇒ U₁ ∨ … ∨ Uₙ ⇝ match e with pᵢ → eᵢ
    /// ```
    #[inline(never)]
    pub(super) fn match_below(&mut self, at: Subject<'_>, subject: &Term, arms: &[Arm]) -> Typed {
        let types = self.types;
        let (whole, elaboration) = self.inspect(at, subject);
        let has_full_hint =
            at.goal.mode.expected().is_some_and(|it| !types.meaning(it).has_unknown);
        let (mut goal, mut join, mut elaborated) = (at.goal, None, Vec::new());
        for (arm, (pattern, leaves)) in arms.iter().zip(self.patterns(at, subject, whole, arms)) {
            let (ty, body) = self.infer(&arm.body, &at.scope.with_leaves(&pattern, &leaves), goal);
            let so_far = join.map_or(ty, |it| at.scope.bounds(types).nearest(Way::Up, it, ty));
            if !has_full_hint {
                goal.mode = Mode::Check(so_far);
                if goal.demand == Ty::UNKNOWN {
                    goal.asker = Asker::Plain(Reason::FirstBranch(arms[0].body.span()));
                }
            }
            join = Some(so_far);
            elaborated.push(Arm { pattern, ..arm.with(body) });
        }
        (join.unwrap_or(Ty::INVALID), at.term.with(TermKind::Match(elaboration, elaborated)))
    }

    /// `↑T`. For `Bot` it is `least`, the least type of the form that is wanted.
    fn exposed(&self, at: Subject<'_>, ty: Ty, least: impl FnOnce() -> Ty) -> Ty {
        let exposed = at.scope.bounds(self.types).exposed(ty);
        if self.types.equal(exposed, Ty::BOT) { least() } else { exposed }
    }

    /// `S <: B`, for a type that is written.
    fn is_within(&mut self, at: Subject<'_>, written: Annotation, bound: Ty) -> bool {
        let Some(misfit) = misfit(&at.scope.bounds(self.types), written.ty, bound) else {
            return true;
        };
        self.out_of_bounds(at, written, bound, misfit, None);
        false
    }
}
