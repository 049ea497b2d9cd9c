//! Traversals of types: substitution, abstraction and search.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::ty::Index;
use super::types::{Facts, Memo};
use super::{Level, Meta, Name, Quantifier, Ty, TyKind, Types};
use crate::base::{Stack, deeper};

impl Types {
    /// Rebuilds `ty`, visiting only the parts that `concerns` picks and each of those once.
    /// `replace` may swap any node for another type. Both are told how many binders they are under.
    pub fn rewrite(
        &self,
        ty: Ty,
        concerns: impl Fn(Facts, u32) -> bool,
        replace: impl FnMut(&TyKind, u32) -> Option<Ty>,
    ) -> Ty {
        if !concerns(self.facts(ty), 0) {
            return ty;
        }
        Rewrite { types: self, concerns, replace, done: FxHashMap::default() }.visit(ty, 0)
    }

    /// `[S/X]T`: puts `arguments` for the loose indices of `body`, the last for the innermost.
    pub fn instantiate(&self, body: Ty, arguments: &[Ty]) -> Ty {
        let needed = &arguments[arguments.len().saturating_sub(self.facts(body).loose as usize)..];
        let substitute = || {
            self.rewrite(
                body,
                |facts, depth| facts.loose > depth,
                |kind, depth| {
                    let TyKind::Bound(Index(index)) = kind else { return None };
                    let position = needed.len().checked_sub((index - depth) as usize + 1)?;
                    Some(self.shift(needed[position], depth))
                },
            )
        };
        match *needed {
            [] => body,
            [a, ..] if needed.len() <= 3 && body == self.bound(needed.len() - 1) => a,
            [a] => self.remembered(Memo::Instantiate([body, a, a, a]), substitute),
            [a, b] => self.remembered(Memo::Instantiate([body, a, a, b]), substitute),
            [a, b, c] => self.remembered(Memo::Instantiate([body, a, b, c]), substitute),
            _ => substitute(),
        }
    }

    /// Moves a type under `binders` more quantifiers.
    pub fn shift(&self, ty: Ty, binders: u32) -> Ty {
        self.rewrite(
            ty,
            |facts, depth| binders > 0 && facts.loose > depth,
            |kind, _| {
                let TyKind::Bound(Index(index)) = kind else { return None };
                Some(self.intern(TyKind::Bound(Index(index + binders))))
            },
        )
    }

    /// `∀X. T`, where `X` is the variable at `level` in `body`.
    pub fn generalize(&self, name: &Name, level: Level, body: Ty) -> Ty {
        self.generalize_below(name, Ty::TOP, level, body)
    }

    /// `∀X<:S. T`, likewise.
    pub fn generalize_below(&self, name: &Name, bound: Ty, level: Level, body: Ty) -> Ty {
        let body = self.abstracted(level, body);
        self.intern(TyKind::Forall(Quantifier { name: name.clone(), bound, body }))
    }

    /// `body` with the innermost loose index for the variable at `level`, which is the highest.
    pub fn abstracted(&self, level: Level, body: Ty) -> Ty {
        self.remembered(Memo::Abstract(level.0 as u32, body), || {
            self.rewrite(
                body,
                |facts, _| facts.free as usize > level.0,
                |kind, depth| {
                    (*kind == TyKind::Variable(level)).then(|| self.bound(depth as usize))
                },
            )
        })
    }

    /// Replaces the declared variables from level `first` up.
    pub fn map_variables(&self, ty: Ty, first: Level, replace: impl Fn(Level) -> Ty) -> Ty {
        self.rewrite(
            ty,
            |facts, _| facts.free as usize > first.0,
            |kind, _| if let TyKind::Variable(level) = kind { Some(replace(*level)) } else { None },
        )
    }

    /// `ty` with a loose index for each declared variable, and the levels to instantiate it with.
    pub fn loosened(&self, ty: Ty) -> (Ty, Vec<Level>) {
        let (mut levels, mut indices) = (Vec::new(), FxHashMap::default());
        let body = self.rewrite(
            ty,
            |facts, _| facts.free > 0,
            |kind, depth| {
                let TyKind::Variable(level) = *kind else { return None };
                let index = *indices.entry(level).or_insert_with(|| {
                    levels.push(level);
                    levels.len() - 1
                });
                Some(self.bound(index + depth as usize))
            },
        );
        levels.reverse();
        (body, levels)
    }

    /// Replaces each declared variable by the type at its level in `meanings`.
    pub fn interpreted(&self, ty: Ty, meanings: &Stack<Ty>) -> Ty {
        self.map_variables(ty, Level(0), |level| {
            meanings.get(level.0).copied().unwrap_or(Ty::INVALID)
        })
    }

    #[inline(never)]
    pub fn map_metas(&self, ty: Ty, replace: impl Fn(Meta) -> Option<Ty>) -> Ty {
        if let Some(meta) = self.as_meta(ty) {
            return replace(meta).unwrap_or(ty);
        }
        self.rewrite(
            ty,
            |facts, _| facts.has_meta,
            |kind, _| if let TyKind::Meta(meta) = kind { replace(*meta) } else { None },
        )
    }

    /// Expands each alias whose unused argument holds a meta-variable, `?` or loose variable, which
    /// would otherwise be carried to places where it means nothing.
    #[inline]
    pub fn without_phantoms(&self, ty: Ty) -> Ty {
        if self.canonical(ty) == ty { ty } else { self.with_phantoms_expanded(ty) }
    }

    fn with_phantoms_expanded(&self, ty: Ty) -> Ty {
        let openness = |it: Facts| (it.loose, it.has_meta, it.has_unknown, it.has_invalid);
        let has_phantom = |ty: Ty| openness(self.facts(ty)) != openness(self.meaning(ty));
        if !has_phantom(ty) {
            return ty;
        }
        self.rewrite(
            ty,
            |facts, _| openness(facts) != Default::default(),
            |kind, _| {
                let TyKind::Alias(.., expansion) = kind else { return None };
                has_phantom(self.intern(kind.clone()))
                    .then(|| deeper(|| self.without_phantoms(*expansion)))
            },
        )
    }

    /// Expands each alias that has a variable or meta-variable only in an argument it does not use.
    pub fn without_open_phantoms(&self, ty: Ty) -> Ty {
        let is_open = |facts: Facts| facts.has_meta || facts.free > 0;
        let open_parts = |ty: Ty| {
            let mut parts = FxHashSet::default();
            self.search(ty, is_open, |kind| {
                if matches!(kind, TyKind::Meta(_) | TyKind::Variable(_)) {
                    parts.insert(kind.clone());
                }
            });
            parts
        };
        self.rewrite(
            ty,
            |facts, _| is_open(facts) && self.canonical(ty) != ty,
            |kind, _| {
                let TyKind::Alias(_, arguments, expansion) = kind else { return None };
                let used = open_parts(*expansion);
                let has_phantom = arguments.iter().any(|&it| !open_parts(it).is_subset(&used));
                has_phantom.then(|| deeper(|| self.without_open_phantoms(*expansion)))
            },
        )
    }

    /// `ty` as it reads once the innermost variable, at `level`, is out of scope. `None` if it is
    /// free in `ty`. An alias that only mentions it is expanded.
    pub fn outside(&self, level: Level, ty: Ty) -> Option<Ty> {
        let mentions = |facts: Facts| facts.free as usize > level.0;
        (!mentions(self.meaning(ty))).then(|| {
            self.rewrite(
                ty,
                |facts, _| mentions(facts),
                |kind, _| {
                    let TyKind::Alias(.., expansion) = kind else { return None };
                    deeper(|| self.outside(level, *expansion))
                },
            )
        })
    }

    /// Calls `visit` on the nodes of what `ty` means that `concerns` picks, from the left.
    pub fn search(&self, ty: Ty, concerns: impl Fn(Facts) -> bool, mut visit: impl FnMut(&TyKind)) {
        let (mut pending, mut seen) = (vec![self.canonical(ty)], FxHashSet::default());
        while let Some(ty) = pending.pop()
            && self.meter.spend()
        {
            if !concerns(self.facts(ty)) || !seen.insert(ty) {
                continue;
            }
            let kind = self.kind(ty);
            visit(&kind);
            let first = pending.len();
            kind.for_each_part(|part, _| pending.push(part));
            pending[first..].reverse();
        }
    }

    pub fn has_top(&self, ty: Ty) -> bool {
        self.has_extreme(ty, &TyKind::Top)
    }

    pub fn has_bot(&self, ty: Ty) -> bool {
        self.has_extreme(ty, &TyKind::Bot)
    }

    fn has_extreme(&self, ty: Ty, extreme: &TyKind) -> bool {
        let mut found = false;
        self.search(ty, |facts| facts.has_subtyping, |kind| found |= kind == extreme);
        found
    }

    /// [`Self::metas_in`], in the order that they stand in when `ty` is printed.
    pub fn metas_as_written(&self, ty: Ty) -> Vec<Meta> {
        let (mut unseen, mut metas) = (FxHashSet::from_iter(self.metas_in(ty)), Vec::new());
        self.rewrite(
            ty,
            |facts, _| facts.has_meta,
            |kind, _| {
                if let TyKind::Meta(meta) = kind {
                    metas.extend(unseen.take(meta));
                }
                None
            },
        );
        metas
    }

    /// `MV(Γ, T)`.
    pub fn metas_in(&self, ty: Ty) -> Vec<Meta> {
        let mut metas = Vec::new();
        self.search(
            ty,
            |facts| facts.has_meta,
            |kind| {
                if let TyKind::Meta(meta) = kind {
                    metas.push(*meta);
                }
            },
        );
        metas
    }
}

struct Rewrite<'a, C, R> {
    types: &'a Types,
    concerns: C,
    replace: R,
    done: FxHashMap<(Ty, u32), Ty>,
}

impl<C: Fn(Facts, u32) -> bool, R: FnMut(&TyKind, u32) -> Option<Ty>> Rewrite<'_, C, R> {
    #[inline(never)]
    fn visit(&mut self, ty: Ty, depth: u32) -> Ty {
        let facts = self.types.facts(ty);
        if !(self.concerns)(facts, depth) {
            return ty;
        }
        if !facts.is_heavy() {
            return self.rebuild(ty, depth);
        }
        if let Some(&done) = self.done.get(&(ty, depth)) {
            return done;
        }
        let rebuilt = deeper(|| self.rebuild(ty, depth));
        self.done.insert((ty, depth), rebuilt);
        rebuilt
    }

    fn rebuild(&mut self, ty: Ty, depth: u32) -> Ty {
        if !self.types.meter.spend() {
            return Ty::INVALID;
        }
        let kind = self.types.kind(ty);
        if let Some(replacement) = (self.replace)(&kind, depth) {
            return replacement;
        }
        if let TyKind::Record(_, fields) = &kind {
            self.types.meter.spend_many(fields.len());
        }
        match kind.map(|part, binders| self.visit(part, depth + binders)) {
            Some(rebuilt) => self.types.intern(rebuilt),
            None => ty,
        }
    }
}

/// A function type being taken apart from the left. Type arguments are substituted only into the
/// parts taken out, so `n` quantifiers and arrows cost `n` steps rather than `n²`.
pub struct Telescope<'a> {
    types: &'a Types,
    body: Ty,
    arguments: SmallVec<[Ty; 4]>,
}

impl<'a> Telescope<'a> {
    pub fn new(types: &'a Types, ty: Ty) -> Self {
        Self { types, body: ty, arguments: SmallVec::new() }
    }

    /// What is left, with any type argument that it starts with put in.
    #[inline]
    fn front(&mut self) -> Ty {
        if matches!(*self.types.front(self.body), TyKind::Bound(_)) {
            self.body = self.rest();
            self.arguments.clear();
        }
        self.body
    }

    /// If an arrow is next, moves to its codomain and gives its domain.
    pub fn arrow(&mut self) -> Option<Ty> {
        let (domain, codomain) = self.types.as_arrow(self.front())?;
        self.body = codomain;
        Some(self.types.instantiate(domain, &self.arguments))
    }

    /// If a `∀` is next, moves to its body with `argument` for its variable.
    pub fn forall(&mut self, argument: impl FnOnce(Name) -> Ty) -> bool {
        let Some(Quantifier { name, body, .. }) = self.types.as_forall(self.front()) else {
            return false;
        };
        self.body = body;
        self.arguments.push(argument(name));
        true
    }

    /// If a `∀` is next, its bound.
    pub fn bound(&mut self) -> Option<Ty> {
        let Quantifier { bound, .. } = self.types.as_forall(self.front())?;
        Some(self.types.instantiate(bound, &self.arguments))
    }

    /// Whether an arrow or a `∀` is next.
    pub fn goes_on(&mut self) -> bool {
        let front = self.front();
        matches!(*self.types.front(front), TyKind::Arrow(..) | TyKind::Forall(_))
    }

    pub fn rest(&self) -> Ty {
        self.types.instantiate(self.body, &self.arguments)
    }
}
