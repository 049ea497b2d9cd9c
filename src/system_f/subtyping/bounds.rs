//! The part of `Γ` that subtyping reads: the bound of each type variable and abstract type.

use crate::base::Stack;
use crate::system_f::{
    Level, Name, Quantifier, Symbol, Ty, TyKind, TypeVariable, Types, UpperBound,
};

/// A comparison that goes under a quantifier adds its variable here, and leaves the body as it is.
/// So a loose index means one of the latest variables, and `n` quantifiers cost `n` steps.
#[derive(Clone)]
pub struct Bounds<'a> {
    pub types: &'a Types,
    pub variables: Stack<TypeVariable>,
    /// The level of the first variable that came from such a quantifier.
    pub outer: Level,
    /// The bounds of those variables packed into one type, by which a memo tells places apart.
    passed: Ty,
    /// Whether an abstract type means what its package hid.
    sees_inside: bool,
}

impl Types {
    /// `type C X… <: T`, with loose indices for the parameters.
    pub fn note_bound(&self, symbol: &Symbol, bound: Ty) {
        let bounds = Bounds::new(self, Stack::default());
        self.note_upper_bound(symbol, bounds.variable(symbol.name(), bound).bound);
    }
}

impl<'a> Bounds<'a> {
    pub fn new(types: &'a Types, variables: Stack<TypeVariable>) -> Self {
        let outer = Level(variables.len());
        Self { types, variables, outer, passed: Ty::TOP, sees_inside: false }
    }

    pub(in crate::system_f) fn seeing_inside(self) -> Self {
        Self { sees_inside: self.types.has_witnesses.get(), ..self }
    }

    /// A type that comes from a declaration, or is written in a term.
    pub(in crate::system_f) fn seen(&self, ty: Ty) -> Ty {
        if self.sees_inside { self.types.revealed(ty) } else { ty }
    }

    /// The `X<:T` that can be added to these.
    pub fn variable(&self, name: &Name, bound: Ty) -> TypeVariable {
        let is_name = {
            let kind = &*self.types.front(bound);
            matches!(kind, TyKind::Variable(_))
                || matches!(kind, TyKind::Constructor(_, arguments) if arguments.is_empty())
        };
        let mut names = Stack::default();
        if is_name {
            names = self.declared(bound).names.with(self.types.canonical(bound));
        }
        TypeVariable { name: name.clone(), bound: UpperBound { ty: bound, names } }
    }

    /// `Γ, X<:T`, inside a term.
    pub fn with(&self, name: &Name, bound: Ty) -> Self {
        let variables = self.variables.with(self.variable(name, bound));
        Self { outer: Level(variables.len()), variables, ..*self }
    }

    /// The same, inside a type that is being compared.
    pub fn under(&self, quantifier: &Quantifier) -> Self {
        let bound = self.opened(quantifier.bound);
        let passed = self.types.arrow(self.passed, self.types.canonical(bound));
        Self { outer: self.outer, passed, ..self.with(&quantifier.name, bound) }
    }

    pub fn next_level(&self) -> Level {
        Level(self.variables.len())
    }

    /// Whether `ty` has a variable of a quantifier that a comparison has gone under.
    pub fn is_inner(&self, ty: Ty) -> bool {
        let facts = self.types.facts(ty);
        facts.loose > 0 || facts.free as usize > self.outer.0
    }

    /// The key under which to remember a comparison. It has the bounds of the quantifiers passed, if
    /// the result can depend on them.
    pub fn key(&self, left: Ty, right: Ty) -> [Ty; 3] {
        let place = if self.is_inner(left) || self.is_inner(right) { self.passed } else { Ty::TOP };
        [left, right, place]
    }

    /// `ty` with a variable for each loose index.
    pub fn opened(&self, ty: Ty) -> Ty {
        self.types.rewrite(
            ty,
            |facts, depth| facts.loose > depth,
            |kind, depth| {
                let TyKind::Bound(index) = kind else { return None };
                let level = self.variables.len().checked_sub((index.0 - depth) as usize + 1)?;
                Some(self.types.variable(Level(level)))
            },
        )
    }

    /// The same, if all of `ty` is a loose index.
    pub fn front(&self, ty: Ty) -> Ty {
        let is_index = matches!(*self.types.front(ty), TyKind::Bound(_));
        if is_index { self.opened(self.types.canonical(ty)) } else { ty }
    }

    fn declared(&self, ty: Ty) -> UpperBound {
        let kind = self.types.unfold(self.front(ty));
        if let TyKind::Variable(level) = kind {
            return self.variables.get(level.0).map(|it| it.bound.clone()).unwrap_or_default();
        }
        let TyKind::Constructor(symbol, arguments) = kind else { return UpperBound::default() };
        let bound = self.types.as_abstract(&symbol).unwrap_or_default().bound;
        UpperBound { ty: self.seen(self.types.instantiate(bound.ty, &arguments)), ..bound }
    }

    /// The bound of a variable or an abstract type, unless that is `Top`.
    pub fn bound_of(&self, ty: Ty) -> Option<Ty> {
        Some(self.declared(ty).ty).filter(|&it| !self.types.equal(it, Ty::TOP))
    }

    /// `ty` after going from bound to bound, until it has no bound or is `goal`, arguments aside.
    pub fn raised(&self, mut ty: Ty, goal: Ty) -> Ty {
        let name = |ty: Ty| {
            let TyKind::Constructor(symbol, _) = self.types.unfold(ty) else { return None };
            Some(symbol)
        };
        while !self.types.equal(ty, goal) {
            let UpperBound { ty: bound, names } = self.declared(ty);
            if self.types.equal(bound, Ty::TOP)
                || name(ty).is_some_and(|it| name(goal) == Some(it))
                || !self.types.meter.spend()
            {
                break;
            }
            // In a chain of names, jump to `goal` if it is on it, and otherwise to the highest.
            ty = match names.get(0).filter(|_| !self.sees_inside) {
                None => self.front(bound),
                Some(&highest) => match names.get(self.declared(goal).names.len()) {
                    Some(&name) if self.types.equal(name, goal) => goal,
                    _ => highest,
                },
            };
        }
        ty
    }

    /// The type to look into for an arrow, `∀`, record, `∃` or `data` type.
    pub fn exposed(&self, ty: Ty) -> Ty {
        self.raised(ty, Ty::TOP)
    }
}
