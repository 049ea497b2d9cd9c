//! Our rules for `Γ ⊢δ t : T ⇝ e`. None is in the paper, and no meta-variable enters or leaves one.

use std::rc::Rc;

use super::bidirectional::{Subject, Typed};
use super::goal::{Asker, Goal};
use super::matching::agrees;
use super::{Checker, Mode, Patterns, Problem, Reason, Shape, Strategy};
use crate::system_f::{
    Annotation, Arm, Binder, Calculus, Labels, Level, Name, Pattern, PatternKind, Quantifier, Term,
    TermKind, Ty, TyKind, Unpacked,
};

impl Checker<'_> {
    /// Without `: S` the first premise synthesizes.
    ///
    /// ```text
    ///     Γ ⊢⇓ t : S ⇝ e    Γ, x:S ⊢δ u : T ⇝ e'
    /// ─────────────────────────────────────────────────── Let
    /// Γ ⊢δ let x : S = t in u : T ⇝ let x : S = e in e'
    /// ```
    #[inline(never)]
    pub(super) fn let_in(
        &mut self,
        at: Subject<'_>,
        x: &Binder,
        declared: Option<Annotation>,
        bound: &Term,
        body: &Term,
    ) -> Typed {
        let (local, bound) = match declared {
            Some(annotation) => self.ann(at, bound, annotation),
            None => self.infer(bound, at.scope, Goal::synthesize(Reason::LetBound)),
        };
        let (ty, body) = self.infer(body, &at.scope.with_term(&x.name, local), at.goal);
        (ty, at.term.with(TermKind::Let(x.clone().into(), declared, bound, body)))
    }

    /// ```text
    ///        Γ, f:T ⊢⇓ t : T ⇝ e    Γ, f:T ⊢δ u : U ⇝ e'
    /// ─────────────────────────────────────────────────────────── LetRec
    /// Γ ⊢δ let rec f : T = t in u : U ⇝ let rec f : T = e in e'
    /// ```
    #[inline(never)]
    pub(super) fn let_rec(
        &mut self,
        at: Subject<'_>,
        f: &Rc<Binder>,
        declared: Option<Annotation>,
        bound: &Term,
        body: &Term,
    ) -> Typed {
        let scope = at.scope.with_term(&f.name, declared.map_or(Ty::INVALID, |it| it.ty));
        let (_, bound) = match declared {
            Some(annotation) => self.ann(Subject { scope: &scope, ..at }, bound, annotation),
            None => {
                self.report(at, f.span, |_| Problem::UntypedRecursion(Binder::clone(f)));
                self.infer(bound, &scope, Goal::LENIENT)
            }
        };
        let (ty, body) = self.infer(body, &scope, at.goal);
        (ty, at.term.with(TermKind::LetRec(f.clone(), declared, bound, body)))
    }

    /// ```text
    ///    Γ ⊢⇓ t : T ⇝ e
    /// ───────────────────── Ann
    /// Γ ⊢δ (t : T) : T ⇝ e
    /// ```
    #[inline(never)]
    pub(super) fn ann(&mut self, at: Subject<'_>, inner: &Term, annotation: Annotation) -> Typed {
        self.well_formed(annotation);
        let (_, elaboration) = self.infer(inner, at.scope, Goal::written(annotation));
        (annotation.ty, elaboration)
    }

    /// ```text
    ///        Γ ⊢δ tᵢ : Tᵢ ⇝ eᵢ  for each i
    /// ───────────────────────────────────────── Rcd
    /// Γ ⊢δ {lᵢ = tᵢ} : {lᵢ : Tᵢ} ⇝ {lᵢ = eᵢ}
    /// ```
    #[inline(never)]
    pub(super) fn rcd(&mut self, at: Subject<'_>, labels: &Labels, fields: &[Term]) -> Typed {
        self.fields(at, labels, fields, |it, label| {
            at.goal.inner(at.goal.mode.of_field(it.types, label))
        })
    }

    /// The premises and conclusion of `Rcd`, where `goal_of` says what is asked of each field.
    pub(super) fn fields<'a>(
        &mut self,
        at: Subject<'_>,
        labels: &Labels,
        fields: &[Term],
        goal_of: impl Fn(&Self, &Name) -> Goal<'a>,
    ) -> Typed {
        let (mut field_types, mut elaborated) = (Vec::new(), Vec::new());
        for (label, field) in labels.names().iter().zip(fields) {
            let (ty, elaboration) = self.infer(field, at.scope, goal_of(self, label));
            field_types.push(ty);
            elaborated.push(elaboration);
            self.name_field_in_mismatch(field, label);
        }
        let ty = self.types.intern(TyKind::Record(labels.clone(), field_types.into()));
        (ty, at.term.with(TermKind::Record(labels.clone(), elaborated)))
    }

    /// ```text
    /// Γ ⊢⇑ t : {…, l : T, …} ⇝ e
    /// ─────────────────────────── Proj
    ///     Γ ⊢δ t.l : T ⇝ e.l
    /// ```
    #[inline(never)]
    pub(super) fn proj(&mut self, at: Subject<'_>, record: &Term, label: &Binder) -> Typed {
        let (whole, elaboration) = self.inspect(at, record);
        let ty = self.projected(at, (record, whole), label);
        (ty, at.term.with(TermKind::Project(elaboration, label.clone())))
    }

    /// The `T` of `Proj`.
    pub(super) fn projected(
        &mut self,
        at: Subject<'_>,
        (record, whole): (&Term, Ty),
        label: &Binder,
    ) -> Ty {
        self.types.field(whole, &label.name).unwrap_or_else(|| {
            match self.types.as_record(whole) {
                Some(_) => {
                    self.report(at, label.span, |_| Problem::NoSuchField(whole, label.name.clone()))
                }
                None => self.wrong_shape(at, record, whole, Shape::Record),
            }
            Ty::INVALID
        })
    }

    /// An elaborated package has its type with it, and is checked against that.
    ///
    /// ```text
    ///             Γ ⊢⇓ t : [S/X]T ⇝ e
    /// ───────────────────────────────────────────── Pack
    /// Γ ⊢⇓ {*S, t} : ∃X. T ⇝ ({*S, e} : ∃X. T)
    /// ```
    #[inline(never)]
    pub(super) fn pack(
        &mut self,
        at: Subject<'_>,
        witness: Annotation,
        contents: &Term,
        own: Option<Annotation>,
    ) -> Typed {
        let (types, expected) = (self.types, own.map(|it| it.ty).or(at.goal.mode.expected()));
        self.well_formed(witness);
        let (ty, mode) = match expected.map(|ty| (ty, types.as_exists(ty))) {
            Some((ty, Some(Quantifier { body, .. }))) if !types.meaning(ty).has_unknown => {
                (ty, Mode::Check(types.instantiate(body, &[witness.ty])))
            }
            // Not an `∃`, which `agree` will report.
            Some((_, None)) => (types.exists("X".into(), Ty::INVALID), Mode::LENIENT),
            _ => {
                self.report(at, at.term.span(), |it| Problem::NeedsAnnotation(it.expectation(at)));
                (Ty::INVALID, Mode::LENIENT)
            }
        };
        let (_, contents) = self.infer(contents, at.scope, at.goal.inner(mode));
        let own = own.or(Some(Annotation::inferred(ty)));
        (ty, at.term.with(TermKind::Pack(witness, contents, own)))
    }

    /// ```text
    /// Γ ⊢⇑ t : ∃X. T ⇝ e    Γ, X, x:T ⊢δ u : U ⇝ e'    X ∉ FV(U)
    /// ──────────────────────────────────────────────────────────── Unpack
    ///   Γ ⊢δ let {X, x} = t in u : U ⇝ let {X, x} = e in e'
    /// ```
    #[inline(never)]
    pub(super) fn unpack(
        &mut self,
        at: Subject<'_>,
        names: &Rc<Unpacked>,
        package: &Term,
        body: &Term,
    ) -> Typed {
        let (types, level) = (self.types, at.scope.next_type());
        let (whole, elaboration) = self.inspect(at, package);
        let contents = match types.as_exists(whole) {
            Some(Quantifier { body: inner, .. }) => {
                types.instantiate(inner, &[types.variable(level)])
            }
            None => {
                self.wrong_shape(at, package, whole, Shape::Package);
                Ty::INVALID
            }
        };
        let scope = at.scope.with_type(&names.ty.name).with_term(&names.term.name, contents);
        let (inside, inner) = self.infer(body, &scope, at.goal);
        let ty = types.outside(level, inside).unwrap_or_else(|| {
            let at = Subject { scope: &scope, ..at };
            self.report(at, body.past_lets().span(), |_| {
                Problem::Escapes(names.ty.clone(), inside)
            });
            Ty::INVALID
        });
        (ty, at.term.with(TermKind::Unpack(names.clone(), elaboration, inner)))
    }

    /// `Δᵢ` is the variables of `pᵢ` at the type `S`. The `pᵢ` cover `S`, and each can be reached.
    ///
    /// ```text
    /// Γ ⊢⇑ t : S ⇝ e    Γ, Δ₁ ⊢δ u₁ : U ⇝ e₁    Γ, Δᵢ ⊢⇓ uᵢ : U ⇝ eᵢ  for i > 1
    /// ───────────────────────────────────────────────────────────────────────────── Match
    ///        Γ ⊢δ match t with pᵢ → uᵢ : U ⇝ match e with pᵢ → eᵢ
    /// ```
    #[inline(never)]
    pub(super) fn match_with(&mut self, at: Subject<'_>, subject: &Term, arms: &[Arm]) -> Typed {
        let (whole, elaboration) = self.inspect(at, subject);
        let typed = self.patterns(at, subject, whole, arms);
        let (mut goal, mut result, mut elaborated) = (at.goal, None, Vec::new());
        for (arm, (pattern, leaves)) in arms.iter().zip(typed) {
            let (ty, body) = self.infer(&arm.body, &at.scope.with_leaves(&pattern, &leaves), goal);
            if result.is_none() && goal.mode != Mode::Check(ty) {
                let asker = Asker::Plain(Reason::FirstBranch(arm.body.span()));
                goal = Goal::new(Mode::Check(ty), asker);
            }
            result = result.or(Some(ty));
            elaborated.push(Arm { pattern, ..arm.with(body) });
        }
        (result.unwrap_or(Ty::INVALID), at.term.with(TermKind::Match(elaboration, elaborated)))
    }

    /// The side conditions of `Match`. Gives each elaborated pattern, and the types of its leaves.
    #[inline(never)]
    pub(super) fn patterns(
        &mut self,
        at: Subject<'_>,
        subject: &Term,
        mut whole: Ty,
        arms: &[Arm],
    ) -> Vec<(Pattern, Vec<Ty>)> {
        let has_brackets = |arm: &Arm| {
            arm.pattern.sugar().is_some() || matches!(arm.pattern.kind(), PatternKind::Record(..))
        };
        let bounds = at.scope.bounds(self.types);
        if self.types.as_data(bounds.exposed(whole)).is_none() && !arms.iter().any(has_brackets) {
            self.wrong_shape(at, subject, whole, Shape::Data);
            whole = Ty::INVALID;
        }
        let mut all = Patterns::check(&bounds, whole, at.term, arms, &Default::default());
        all.refuse_hiding(at.scope);
        let Patterns { typed, faults, oddities } = all;
        for (span, ty, fault) in faults {
            self.report(at, span, |_| Problem::WrongArms(ty, fault));
        }
        self.oddities.extend(oddities);
        typed
    }

    /// A bare name that a pattern reads as a constructor is that one in its arm too. But there `nil`
    /// stays a variable, with the type of its field, unless it gets a type argument or another type
    /// is expected.
    #[inline]
    pub(super) fn constructor(&self, at: Subject<'_>, level: Level) -> Option<Typed> {
        let local = at.scope.terms.get(level.0)?;
        let global = local.constructor.as_ref()?;
        // With subtyping the expected type is only a hint, and only `relaxed` would instantiate the
        // constructor's `∀` by it. Under the other strategies, the hint must be a `∀` itself.
        let is_hint = self.calculus == Calculus::FSub && self.strategy != Strategy::Relaxed;
        let is_other = |ty: Ty| {
            !agrees(self.types, local.ty, ty) && (!is_hint || self.types.as_forall(ty).is_some())
        };
        let is_declared = self.types.as_forall(global.ty).is_none()
            || at.goal.reason() == Reason::Instantiated
            || at.goal.mode.expected().is_some_and(is_other);
        is_declared.then(|| (global.ty, at.term.with(TermKind::Global(global.clone()))))
    }

    /// A hole has no derivation: it reports what was asked of it.
    #[inline(never)]
    pub(super) fn hole(&mut self, at: Subject<'_>) -> Typed {
        self.report(at, at.term.span(), |it| Problem::Hole(it.expectation(at)));
        (Ty::INVALID, at.term.clone())
    }

    /// The first premise of `Proj`, `Unpack` and `Match`.
    pub(super) fn inspect(&mut self, at: Subject<'_>, part: &Term) -> Typed {
        self.infer(part, at.scope, Goal::synthesize(Reason::TakenApart))
    }
}
