//! Hindley–Milner inference, which notes all that ML leaves implicit.
//!
//! Generalizing a `let` adds a `Λ`, and instantiating a variable adds a type argument. So every ML
//! program has a fully annotated form, and no search is needed to find it. Types flow down as well
//! as up, which lets the same pass honour a signature and whatever else the user wrote.

mod application;
mod principal;
mod recursion;
mod structures;
mod unknowns;

use rustc_hash::FxHashSet;

pub use self::principal::has_quantifier;
use self::unknowns::{Obstacle, Unknowns};
use super::Guess;
use super::proposal::{Additions, Proposal, variable_name};
use crate::base::{Stack, deeper};
use crate::explain::Explainer;
use crate::syntax::Span;
use crate::system_f::{
    Annotation, Binder, Context, Level, Name, Quantifier, Query, Term, TermKind, Ty, Types,
};

/// What a run does where ML's way is not the only one.
#[derive(Clone, Default)]
pub struct Policy {
    /// Whether the whole term is generalized, as a definition is.
    pub generalizes: bool,
    /// Whether it instantiates every `∀` it can, even one that an alias or a result has.
    pub is_eager: bool,
    /// Whether it refuses a pattern that would give a variable a type that ML lacks.
    pub is_strict: bool,
    /// The addresses of terms that get no `Λ` or final type argument unless they must.
    pub spared: FxHashSet<usize>,
}

pub struct MlTyping {
    pub proposal: Proposal,
    /// The addresses of the terms that got a `Λ` or final type argument, and might pass without.
    pub doubts: Vec<usize>,
    pub guess: Option<Guess>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum BoundBy {
    /// A `λ`, an unpacking or a pattern.
    Other,
    Let,
    /// A bare name in a pattern that is read as a constructor.
    Constructor,
}

#[derive(Clone, Default)]
struct MlScope {
    locals: Stack<(Ty, BoundBy)>,
    /// The type variables that the user bound.
    written: Stack<Ty>,
}

impl MlScope {
    fn with(&self, local: Ty, bound: BoundBy) -> Self {
        Self { locals: self.locals.with((local, bound)), ..self.clone() }
    }

    /// How `term` was bound, if it is a local variable.
    fn bound_by(&self, term: &Term) -> Option<BoundBy> {
        let TermKind::Local(level) = term.kind() else { return None };
        Some(self.locals.get(level.0)?.1)
    }

    fn with_type(&self, variable: Ty) -> Self {
        Self { written: self.written.with(variable), ..self.clone() }
    }
}

/// A field taken from a record whose type is not known yet.
struct Projection {
    record: Ty,
    label: Binder,
    field: Ty,
}

#[derive(Clone)]
struct Stuck {
    /// The innermost term whose rule failed.
    term: Term,
    /// If that is a use of a variable that is not polymorphic, or an argument of one: the variable.
    variable: Option<Span>,
}

/// Each of its rules gives `None` if the term has no ML type.
struct Milner<'a> {
    types: &'a Types,
    context: &'a Context,
    policy: &'a Policy,
    unknowns: Unknowns<'a>,
    additions: Additions,
    doubts: Vec<usize>,
    projections: Vec<Projection>,
    /// The first place where a record was taken to have just the fields that are used.
    guessed_record: Option<Span>,
    /// The first pattern of the `match` whose patterns are being read.
    latest_match: Span,
    stuck: Option<Stuck>,
}

impl Explainer<'_> {
    /// A failure gives the place where inference stopped.
    pub(super) fn ml_typing(self, query: &Query, policy: &Policy) -> Result<MlTyping, Span> {
        let (types, scope) = (self.types, MlScope::default());
        let mut ml = Milner::new(self, policy);
        let typed = match query.against {
            // A `def rec` has the type of its name, with nothing added around it.
            _ if let TermKind::LetRec(_, declared, bound, _) = query.term.kind()
                && query.term.is_heading() =>
            {
                ml.recursive(&query.term, *declared, bound, &scope).map(drop)
            }
            Some(signature) => ml.check(&query.term, &scope, signature.ty),
            None => ml.synthesize(&query.term, &scope, policy.generalizes).map(drop),
        };
        if typed.and_then(|()| ml.settle_projections(0)).is_none() {
            return Err(ml.stuck.map_or(query.term.span(), |it| it.term.span()));
        }

        let levels = ml.unknowns.levels();
        let solved = |ty: Ty, stand_in: &dyn Fn() -> Option<Ty>| {
            let level = |Level(variable): Level| types.variable(levels[variable]);
            let ty = types.map_variables(ml.unknowns.applied(ty), Level(0), level);
            types.map_metas(ty, |_| stand_in())
        };
        let proposal = self.proposal(&query.term, &ml.additions, &solved);
        Ok(MlTyping {
            proposal,
            doubts: ml.doubts,
            guess: ml.guessed_record.map(|_| Guess::Record),
        })
    }
}

/// The part of a term whose type is that of the whole.
fn tail(mut term: &Term) -> &Term {
    while matches!(
        term.kind(),
        TermKind::Let(..) | TermKind::LetRec(..) | TermKind::Unpack(..) | TermKind::Match(..)
    ) && let Some(body) = term.children().nth(1)
    {
        term = body;
    }
    term
}

impl<'a> Milner<'a> {
    fn new(Explainer { types, context, .. }: Explainer<'a>, policy: &'a Policy) -> Self {
        Self {
            types,
            context,
            policy,
            unknowns: Unknowns::new(types),
            additions: Additions::default(),
            doubts: Vec::new(),
            projections: Vec::new(),
            guessed_record: None,
            latest_match: Span::default(),
            stuck: None,
        }
    }

    fn written(&self, scope: &MlScope, annotation: Annotation) -> Ty {
        self.types.interpreted(annotation.ty, &scope.written)
    }

    /// Whether to do to `term` what ML would, although it might pass without.
    fn follows_ml(&mut self, term: &Term) -> bool {
        self.doubts.push(term.address());
        !self.policy.spared.contains(&term.address())
    }

    /// The type of `term` on its own. Any `Λ`s that are added go after those written, which keep
    /// their positions.
    fn synthesize(&mut self, term: &Term, scope: &MlScope, generalizes: bool) -> Option<Ty> {
        let (types, outer) = (self.types, self.unknowns.depth());
        self.unknowns.enter();
        let ty = if let TermKind::TypeLambda(x, _, body) = term.kind() {
            let variable = self.unknowns.variable();
            let scope = scope.with_type(types.variable(variable));
            let body = deeper(|| self.synthesize(body, &scope, generalizes))?;
            types.generalize(&x.name, variable, self.unknowns.applied(body))
        } else if let Some(ty) = self.variable(term, scope)
            && !self.policy.is_eager
            && scope.bound_by(term) != Some(BoundBy::Constructor)
        {
            ty
        } else {
            let ty = self.unknowns.fresh();
            self.check(term, scope, ty)?;
            self.settle_projections(outer + 1)?;
            let variables = if generalizes { self.generalize(term, ty)? } else { Vec::new() };
            self.quantified(&variables, ty)
        };
        self.unknowns.leave();
        self.unknowns.lower(ty, outer);
        Some(ty)
    }

    /// Makes a variable of each unknown in `ty` that nothing outside `term` can solve.
    fn generalize(&mut self, term: &Term, ty: Ty) -> Option<Vec<(Name, Level)>> {
        let (types, depth) = (self.types, self.unknowns.depth());
        let mut own = types.metas_as_written(self.unknowns.applied(ty));
        own.retain(|&it| self.unknowns.depth_of(it) >= depth);
        let mut variables = Vec::new();
        for (position, unknown) in own.into_iter().enumerate() {
            let variable = self.unknowns.variable();
            self.unknowns.solve(unknown, types.variable(variable))?;
            variables.push((variable_name(position), variable));
        }
        let names = variables.iter().map(|(name, _)| name.clone());
        self.additions.generalizations.entry(term.address()).or_default().extend(names);
        Some(variables)
    }

    fn quantified(&self, variables: &[(Name, Level)], ty: Ty) -> Ty {
        let bind = |body: Ty, (name, it): &(Name, Level)| self.types.generalize(name, *it, body);
        variables.iter().rfold(self.unknowns.applied(ty), bind)
    }

    fn check(&mut self, term: &Term, scope: &MlScope, expected: Ty) -> Option<()> {
        let checked = self.by_rule(term, scope, expected);
        if checked.is_none() {
            self.note_failure(term, scope);
        }
        checked
    }

    /// This is called for the term that failed, and then for each term around it.
    #[cold]
    fn note_failure(&mut self, term: &Term, scope: &MlScope) {
        let head = term.innermost_head();
        let is_monomorphic = scope.bound_by(head).is_some()
            && self.variable(head, scope).is_some_and(|it| self.types.as_forall(it).is_none());
        let stuck = self.stuck.get_or_insert(Stuck { term: term.clone(), variable: None });
        if is_monomorphic && (stuck.term.is(term) || term.children().any(|it| it.is(&stuck.term))) {
            stuck.variable = Some(head.span());
        }
    }

    fn by_rule(&mut self, term: &Term, scope: &MlScope, expected: Ty) -> Option<()> {
        if !self.types.meter.spend() {
            return None;
        }
        let (types, expected) = (self.types, self.unknowns.front(expected));
        deeper(|| match (term.kind(), types.as_forall(expected)) {
            (TermKind::TypeLambda(.., body), Some(Quantifier { body: inner, .. })) => {
                self.under(inner, |it, x, inner| it.check(body, &scope.with_type(x), inner))
            }
            (_, Some(Quantifier { name, body: inner, .. }))
                if term.lambda_pattern().is_none()
                    && self.lacks_type_lambda(term, scope, expected) =>
            {
                self.additions.generalizations.entry(term.address()).or_default().push(name);
                self.under(inner, |it, _, inner| it.check(term, scope, inner))
            }
            (TermKind::TypeLambda(..), None) => {
                let ty = self.synthesize(term, scope, false)?;
                self.unknowns.unify(ty, expected)
            }
            (TermKind::Lambda(_, written, body), _) => {
                let (domain, codomain) = self.arrow(expected)?;
                let local = written.map_or(domain, |it| self.written(scope, it));
                self.unknowns.unify(local, domain)?;
                self.additions.annotations.insert(term.address(), local);
                self.check(body, &scope.with(local, BoundBy::Other), codomain)
            }
            (TermKind::Let(_, declared, bound, body), _) => {
                let local = self.let_bound(term, *declared, bound, scope)?;
                self.check(body, &scope.with(local, BoundBy::Let), expected)
            }
            (TermKind::LetRec(_, declared, bound, body), _) => {
                let local = self.recursive(term, *declared, bound, scope)?;
                self.check(body, &scope.with(local, BoundBy::Let), expected)
            }
            (TermKind::Record(labels, fields), _) => self.record(labels, fields, scope, expected),
            (TermKind::Pack(witness, contents, _), _) => {
                let Quantifier { body: inner, .. } = types.as_exists(expected)?;
                self.additions.annotations.insert(term.address(), expected);
                let inner = types.instantiate(inner, &[self.written(scope, *witness)]);
                self.check(contents, scope, inner)
            }
            (TermKind::Unpack(_, package, body), _) => {
                let package = self.subject(package, scope)?;
                self.under(types.as_exists(package)?.body, |it, x, contents| {
                    it.check(body, &scope.with_type(x).with(contents, BoundBy::Other), expected)
                })
            }
            (TermKind::Match(subject, arms), _) => {
                self.match_with(term, subject, arms, scope, expected)
            }
            (
                TermKind::Local(_)
                | TermKind::Global(_)
                | TermKind::Numeral(..)
                | TermKind::Apply(..)
                | TermKind::Ascribe(..)
                | TermKind::Project(..)
                | TermKind::Hole(_)
                | TermKind::Unresolved(..),
                _,
            ) => self.application(term, scope, expected),
        })
    }

    /// Runs `inside` with a new type variable, and the body of a quantifier at that variable.
    fn under(
        &mut self,
        body: Ty,
        inside: impl FnOnce(&mut Self, Ty, Ty) -> Option<()>,
    ) -> Option<()> {
        self.unknowns.enter();
        let variable = self.types.variable(self.unknowns.variable());
        inside(self, variable, self.types.instantiate(body, &[variable]))?;
        self.settle_projections(self.unknowns.depth())?;
        self.unknowns.leave();
        Some(())
    }

    fn let_bound(
        &mut self,
        term: &Term,
        declared: Option<Annotation>,
        bound: &Term,
        scope: &MlScope,
    ) -> Option<Ty> {
        if let Some(declared) = declared.map(|it| self.written(scope, it)) {
            return self.check(bound, scope, declared).map(|()| declared);
        }
        let ty = self.synthesize(bound, scope, !self.policy.spared.contains(&term.address()))?;
        if self.additions.generalizations.get(&bound.address()).is_some_and(|it| !it.is_empty()) {
            self.doubts.push(term.address());
        }
        Some(ty)
    }

    /// Whether a term that must have the `∀` type `expected` gets it from an added `Λ`.
    fn lacks_type_lambda(&mut self, term: &Term, scope: &MlScope, expected: Ty) -> bool {
        let last = tail(term);
        if matches!(last.kind(), TermKind::Lambda(..) | TermKind::Record(..) | TermKind::Pack(..)) {
            return true;
        }
        let is_polymorphic = match self.variable(term, scope).map(|it| self.unknowns.applied(it)) {
            Some(ty) => {
                self.unknowns.as_unknown(ty).is_some()
                    || self.types.equal(ty, self.unknowns.applied(expected))
            }
            None => {
                matches!(last.kind(), TermKind::TypeLambda(..))
                    || self.is_declared_polymorphic(term, scope)
            }
        };
        !is_polymorphic && self.follows_ml(term)
    }

    /// The type of `term`, if it is a variable.
    fn variable(&self, term: &Term, scope: &MlScope) -> Option<Ty> {
        let TermKind::Local(level) = term.kind() else { return Some(term.as_global()?.ty) };
        Some(scope.locals.get(level.0)?.0)
    }

    /// The domain and codomain of `ty`, which becomes an arrow if it was unknown.
    fn arrow(&mut self, ty: Ty) -> Option<(Ty, Ty)> {
        if let Some(unknown) = self.unknowns.as_unknown(ty) {
            let arrow = self.types.arrow(self.unknowns.fresh(), self.unknowns.fresh());
            self.unknowns.solve(unknown, arrow)?;
        }
        self.types.as_arrow(self.unknowns.front(ty)).or_else(|| {
            let arrow = self.types.arrow(self.unknowns.fresh(), self.unknowns.fresh());
            self.unknowns.stop(Obstacle::Differ(ty, arrow))
        })
    }

    /// The type of a term of which nothing is expected.
    fn subject(&mut self, term: &Term, scope: &MlScope) -> Option<Ty> {
        let ty = self.unknowns.fresh();
        self.check(term, scope, ty).map(|()| self.unknowns.front(ty))
    }
}
