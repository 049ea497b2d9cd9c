//! Ordinary unification, for proposing repairs, hole fits and a name's missing type arguments.
//! Inference never uses it, and no repair or fit is shown before the real checker has passed it.
//!
//! An unknown is a constructor of its own, applied to the type variables it may mention. Solving
//! it defines it like an alias. That way substitution and `∀` need nothing new, and a variable
//! cannot escape its scope.
//!
//! For example, in `ΛA. λx. (x : List A)` the type of `x` starts as `?1 A`. Unifying that with
//! `List A` solves `?1` as the alias `?1 X = List X`. An unknown made outside the `Λ` has no argument,
//! so it cannot be made to equal `List A`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::deeper;
use crate::system_f::{
    Builtins, Context, Facing, Level, Position, Scope, Symbol, Ty, TyKind, TypeEntry, Types,
};

/// The decisions of one run of a search: the planned ones, and after those the defaults.
pub struct Choices {
    /// For some decisions, by position, which alternative to take.
    plan: Vec<(usize, usize)>,
    /// How many alternatives each decision so far had.
    pub offered: Vec<usize>,
}

impl Choices {
    /// Always one of the `alternatives`. A run that the meter has stopped no longer follows the run
    /// that the plan was made from, so a planned one may not be on offer.
    pub fn choose(&mut self, alternatives: usize) -> usize {
        let position = self.offered.len();
        self.offered.push(alternatives);
        let planned = self.plan.iter().find(|&&(at, taken)| at == position && taken < alternatives);
        planned.map_or(0, |(_, taken)| *taken)
    }
}

pub struct Unifier<'a> {
    types: &'a Types,
    /// Every unknown, with its solution over its parameters once it has one.
    unknowns: FxHashMap<Symbol, Option<Ty>>,
    /// The level for the next quantifier opened, above any that a term can bind.
    next_rigid: usize,
    pub choices: Choices,
}

impl<'a> Unifier<'a> {
    pub fn new(types: &'a Types) -> Self {
        Self::following(types, Vec::new())
    }

    /// One whose guesses follow the `plan` of a search.
    pub fn following(types: &'a Types, plan: Vec<(usize, usize)>) -> Self {
        let choices = Choices { plan, offered: Vec::new() };
        Self { types, unknowns: FxHashMap::default(), next_rigid: 1 << 24, choices }
    }

    pub fn fresh(&mut self, variables: &[Ty]) -> Ty {
        let symbol = Symbol::new("?");
        self.unknowns.insert(symbol.clone(), None);
        // Each variable in scope is a parameter, which the meter must count.
        self.types.meter.spend_many(variables.len());
        self.types.intern(TyKind::Constructor(symbol, variables.into()))
    }

    /// `ty` with an unknown for each meta-variable, and for each part that is not known.
    pub fn opened(&mut self, ty: Ty, variables: &[Ty]) -> Ty {
        let (types, mut labels) = (self.types, FxHashMap::default());
        types.rewrite(
            ty,
            |_, _| true,
            |kind, _| {
                if let TyKind::Verbatim(label) = kind {
                    return Some(
                        *labels.entry(label.clone()).or_insert_with(|| self.fresh(variables)),
                    );
                }
                matches!(kind, TyKind::Unknown | TyKind::Invalid).then(|| self.fresh(variables))
            },
        )
    }

    /// `ty` with any solved unknown at its front replaced.
    pub fn resolve(&self, mut ty: Ty) -> Ty {
        while let TyKind::Constructor(symbol, arguments) = self.types.unfold(ty)
            && let Some(&Some(solution)) = self.unknowns.get(&symbol)
            && self.types.meter.spend()
        {
            ty = self.types.instantiate(solution, &arguments);
        }
        ty
    }

    /// The outermost node of `ty`, or `None` while it is unknown.
    pub fn shape(&self, ty: Ty) -> Option<TyKind> {
        let kind = self.types.unfold(self.resolve(ty));
        self.as_unknown(&kind).is_none().then_some(kind)
    }

    fn as_unknown(&self, kind: &TyKind) -> Option<(Symbol, Rc<[Ty]>)> {
        let TyKind::Constructor(symbol, arguments) = kind else { return None };
        self.unknowns.contains_key(symbol).then(|| (symbol.clone(), arguments.clone()))
    }

    /// `ty` with every solution applied, and `unsolved` deciding what becomes of other unknowns.
    pub fn apply(&self, ty: Ty, unsolved: &dyn Fn() -> Option<Ty>) -> Ty {
        self.types.rewrite(
            ty,
            |_, _| true,
            |kind, _| {
                let (symbol, arguments) = self.as_unknown(kind)?;
                match self.unknowns[&symbol] {
                    Some(solution) => Some(deeper(|| {
                        self.apply(self.types.instantiate(solution, &arguments), unsolved)
                    })),
                    None => unsolved(),
                }
            },
        )
    }

    pub fn unify(&mut self, left: Ty, right: Ty) -> bool {
        let (types, left, right) = (self.types, self.resolve(left), self.resolve(right));
        if types.equal(left, right) {
            return true;
        }
        let (ours, theirs) = (types.unfold(left), types.unfold(right));
        types.meter.spend()
            && deeper(|| match (self.as_unknown(&ours), self.as_unknown(&theirs)) {
                (Some((ours, these)), Some((theirs, those))) if ours == theirs => {
                    self.restrict(&ours, &these, |position| {
                        types.equal(these[position], those[position])
                    });
                    true
                }
                (Some((_, arguments)), Some((symbol, those))) if !self.is_pattern(&arguments) => {
                    self.solve(&symbol, &those, left)
                }
                (Some((symbol, arguments)), _) => self.solve(&symbol, &arguments, right),
                (_, Some((symbol, arguments))) => self.solve(&symbol, &arguments, left),
                (None, None) => ours
                    .facing(&theirs)
                    .is_some_and(|parts| parts.iter().all(|part| self.unify_part(part))),
            })
    }

    fn unify_part(&mut self, &Facing { ours, theirs, position }: &Facing<'_>) -> bool {
        let Position::Body(_) = position else { return self.unify(ours, theirs) };
        self.next_rigid += 1;
        let rigid = [self.types.variable(Level(self.next_rigid))];
        self.unify(self.types.instantiate(ours, &rigid), self.types.instantiate(theirs, &rigid))
    }

    fn is_variable(&self, ty: Ty) -> bool {
        matches!(self.shape(ty), Some(TyKind::Variable(_)))
    }

    /// Whether an unknown with these arguments has at most one solution for each equation.
    fn is_pattern(&self, arguments: &[Ty]) -> bool {
        arguments.iter().all(|&argument| self.is_variable(argument))
    }

    /// Makes `unknown` applied to `arguments` equal `target`.
    fn solve(&mut self, unknown: &Symbol, arguments: &[Ty], target: Ty) -> bool {
        let types = self.types;
        let index = |position: usize, depth: u32| {
            types.bound(arguments.len() - 1 - position + depth as usize)
        };
        let arguments: Vec<Ty> = arguments.iter().map(|&it| self.apply(it, &|| None)).collect();
        // Under an instantiated `Λ`, the solution may use its variable or spell the type out.
        let instantiated: Vec<usize> =
            (0..arguments.len()).filter(|&it| !self.is_variable(arguments[it])).collect();
        let choice =
            if instantiated.is_empty() { 0 } else { self.choices.choose(2 + instantiated.len()) };
        if let Some(&position) = choice.checked_sub(2).and_then(|it| instantiated.get(it)) {
            self.unknowns.insert(unknown.clone(), Some(index(position, 0)));
            return self.unify(arguments[position], target);
        }
        let position_of = |kind: &TyKind| {
            let wanted = choice == 1 || matches!(kind, TyKind::Variable(_));
            let ty = wanted.then(|| types.intern(kind.clone()))?;
            arguments.iter().rposition(|&argument| types.equal(argument, ty))
        };
        if !self.prune(unknown, target, |kind| position_of(kind).is_some()) {
            return false;
        }
        let mut escapes = false;
        let solution = types.rewrite(
            types.without_open_phantoms(self.apply(target, &|| None)),
            |_, _| true,
            |kind, depth| {
                let found = position_of(kind).map(|position| index(position, depth));
                escapes |= found.is_none() && matches!(kind, TyKind::Variable(_));
                found
            },
        );
        self.unknowns.insert(unknown.clone(), Some(solution));
        !escapes
    }

    /// Stops the unknowns in `target` from mentioning variables that `allowed` refuses. Fails if
    /// `unknown` is among them.
    fn prune(&mut self, unknown: &Symbol, target: Ty, allowed: impl Fn(&TyKind) -> bool) -> bool {
        let (types, mut inner) = (self.types, Vec::new());
        types.search(
            self.apply(target, &|| None),
            |_| true,
            |kind| inner.extend(self.as_unknown(kind)),
        );
        let is_allowed = |ty: Ty| {
            let mut all = true;
            types.search(
                ty,
                |facts| facts.free > 0,
                |kind| all &= !matches!(kind, TyKind::Variable(_)) || allowed(kind),
            );
            all
        };
        for (symbol, arguments) in &inner {
            if self.unknowns[symbol].is_none() && !arguments.iter().all(|&it| is_allowed(it)) {
                self.restrict(symbol, arguments, |position| is_allowed(arguments[position]));
            }
        }
        inner.iter().all(|(symbol, _)| symbol != unknown)
    }

    /// Solves `unknown` as a fresh one that has only the parameters that `keeps` picks.
    fn restrict(&mut self, unknown: &Symbol, arguments: &[Ty], keeps: impl Fn(usize) -> bool) {
        let kept = (0..arguments.len()).filter(|&position| keeps(position));
        let parameters: Vec<Ty> =
            kept.map(|position| self.types.bound(arguments.len() - 1 - position)).collect();
        let narrower = self.fresh(&parameters);
        self.unknowns.insert(unknown.clone(), Some(narrower));
    }
}

/// The type variables of `scope`, which an unknown made there may mention.
pub fn variables_in(types: &Types, scope: &Scope) -> Vec<Ty> {
    (0..scope.types.len()).map(|level| types.variable(Level(level))).collect()
}

/// A type for where any would do: `ℕ`, or else a declared opaque type, or else `∀X. X`.
pub fn stand_in_type(types: &Types, context: &Context) -> Ty {
    let is_plain = |entry: &&TypeEntry| entry.parameters.is_empty() && entry.body.is_none();
    let first = || context.visible_types().filter(is_plain).min_by_key(|it| it.symbol.name());
    match context.visible_type(Builtins::NATURALS).filter(is_plain).or_else(first) {
        Some(entry) => types.intern(TyKind::Constructor(entry.symbol.clone(), Rc::default())),
        None => types.forall("X".into(), types.bound(0)),
    }
}
