//! The type of what a `match` looks at, when only its patterns say.
//!
//! The checker never lets a pattern inform inference, but ML does. So a repair reads the type off
//! the patterns, a *column* at a time: those that face the same part of the value.
//!
//! With the patterns `nil` and `cons z _`, the outer column says `List ?`, and that of the heads, `ℕ`.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::infer::Patterns;
use crate::system_f::{
    Arm, Binding, Context, Global, Name, Pattern, PatternKind, Scope, Telescope, Term, Ty, Types,
};

/// What reading patterns needs of an inference by unification. Both `ml` and `solver` are one.
pub trait Unifying {
    /// `ty` with every solution applied.
    fn applied(&self, ty: Ty) -> Ty;
    fn is_unknown(&self, ty: Ty) -> bool;
    fn fresh(&mut self) -> Ty;
    fn unify(&mut self, left: Ty, right: Ty) -> Option<()>;
    /// Some record type that has these labels.
    fn record_with(&mut self, labels: Vec<Name>) -> Ty;
}

/// The type of a leaf in its arm. One that is a constructor has all of that one's `∀`s.
pub struct LeafType {
    pub ty: Ty,
    pub is_constructor: bool,
}

pub struct Columns<'a, U> {
    pub types: &'a Types,
    pub context: &'a Context,
    pub unknowns: &'a mut U,
}

impl<U: Unifying> Columns<'_, U> {
    /// The types of each arm's leaves. `None` if the arms are wrong whatever `matched` is.
    pub fn leaves(&mut self, term: &Term, arms: &[Arm], matched: Ty) -> Option<Vec<Vec<LeafType>>> {
        let mut guesses: FxHashMap<usize, Global> = FxHashMap::default();
        let mut pending = vec![(Vec::from_iter(arms.iter().map(|it| &it.pattern)), matched)];
        while let Some((column, ty)) = pending.pop() {
            if !self.types.meter.spend_many(column.len()) {
                return None;
            }
            if self.unknowns.is_unknown(ty) {
                if column.iter().all(|it| it.as_leaf().is_some()) {
                    guesses.extend(self.namesakes(&column));
                    continue;
                }
                let named = self.type_named_by(&column)?;
                self.unknowns.unify(ty, named)?;
            }
            pending.extend(self.parts(&column, self.unknowns.applied(ty)));
        }
        let matched = self.unknowns.applied(matched);
        let Patterns { typed, faults, .. } =
            Patterns::check(&Scope::default().bounds(self.types), matched, term, arms, &guesses);
        if !faults.is_empty() {
            return None;
        }
        let mut all = Vec::new();
        for (pattern, types) in typed {
            let mut leaves = Vec::new();
            for (leaf, ty) in pattern.leaves().zip(types) {
                let Some(constructor) = leaf.constructor() else {
                    leaves.push(LeafType { ty, is_constructor: false });
                    continue;
                };
                let built = self.built_by(constructor);
                self.unknowns.unify(ty, built)?;
                leaves.push(LeafType { ty: constructor.ty, is_constructor: true });
            }
            all.push(leaves);
        }
        Some(all)
    }

    /// The columns inside those of a column's patterns that fit `ty`.
    fn parts<'p>(&self, column: &[&'p Pattern], ty: Ty) -> Vec<(Vec<&'p Pattern>, Ty)> {
        let mut parts: BTreeMap<(Name, usize), (Vec<&Pattern>, Ty)> = BTreeMap::new();
        let data = self.types.as_data(ty);
        for pattern in column {
            let mut add = |name: &Name, position: usize, part: &'p Pattern, ty: Ty| {
                parts.entry((name.clone(), position)).or_insert((Vec::new(), ty)).0.push(part);
            };
            if let PatternKind::Record(labels, fields) = pattern.kind() {
                for (label, part) in labels.names().iter().zip(fields) {
                    if let Some(field) = self.types.field(ty, label) {
                        add(label, 0, part, field);
                    }
                }
            } else if let Some((name, data)) = pattern.constructor_name().zip(data.as_ref())
                && let Some(global) = data.constructors.named(name)
            {
                let fields = pattern.parts().iter().zip(data.fields(self.types, global));
                fields.enumerate().for_each(|(position, (part, ty))| add(name, position, part, ty));
            }
        }
        parts.into_values().collect()
    }

    /// The latest type that has the constructors in a column, at fresh arguments. One whose
    /// constructors are all there is better than one that the column would not cover.
    pub fn type_named_by(&mut self, column: &[&Pattern]) -> Option<Ty> {
        let (types, first) = (self.types, column.iter().find(|it| it.as_leaf().is_none())?);
        let name = match first.kind() {
            PatternKind::Rest | PatternKind::Leaf(_) | PatternKind::Numeral(_) => {
                return self.context.builtins.naturals;
            }
            PatternKind::Constructor(global, _) => return Some(self.built_by(global)),
            PatternKind::Record(..) => {
                return Some(self.unknowns.record_with(Pattern::labels_in(column)));
            }
            PatternKind::Named(name, _) => name,
        };
        let named: BTreeSet<(&Name, usize)> = column
            .iter()
            .filter_map(|it| Some((it.constructor_name()?, it.parts().len())))
            .collect();
        let fits = |constructor: &&Global| {
            types.siblings(constructor).is_some_and(|all| {
                named
                    .iter()
                    .all(|&(name, fields)| all.names.pick(name, &all.arities) == Some(&fields))
            })
        };
        let takes_any = column.iter().any(|it| it.constructor_name().is_none());
        let is_covered = |it: &&Global| {
            takes_any || types.siblings(it).is_some_and(|all| all.globals.len() == named.len())
        };
        let fitting = || self.constructors_named(name).filter(fits);
        let constructor = fitting().find(is_covered).or_else(|| fitting().next())?.clone();
        Some(self.built_by(&constructor))
    }

    /// The constructors that a column of bare names could be, all of one type.
    fn namesakes(&self, column: &[&Pattern]) -> Vec<(usize, Global)> {
        let is_bare = |it: &&Global| self.types.is_bare_constructor(it);
        let leaves = column.iter().filter_map(|it| Some((it.address(), &it.as_leaf()?.name)));
        let first =
            leaves.clone().find_map(|(_, name)| self.constructors_named(name).find(is_bare));
        let Some(all) = first.and_then(|it| self.types.siblings(it)) else { return Vec::new() };
        leaves
            .filter_map(|(address, name)| Some((address, all.named(name).filter(is_bare)?.clone())))
            .collect()
    }

    fn constructors_named(&self, name: &str) -> impl Iterator<Item = &Global> + use<'_, U> {
        let declared = self.context.terms_named(name).filter_map(Binding::declared);
        declared.filter(|it| it.meaning.constructor().is_some())
    }

    fn built_by(&mut self, constructor: &Global) -> Ty {
        let mut ty = Telescope::new(self.types, constructor.ty);
        while ty.forall(|_| self.unknowns.fresh()) || ty.arrow().is_some() {}
        ty.rest()
    }
}
