//! How a type varies with its parts.

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::base::deeper;
use crate::system_f::types::Memo;
use crate::system_f::{Constructors, Meta, Symbol, Telescope, Ty, TyKind, Types, Variance};

impl Variance {
    /// The variance in a whole type of a place that is `inner` in a part, where the part is `self`.
    pub fn times(self, inner: Self) -> Self {
        match (self, inner) {
            (Self::Invariant, _) | (_, Self::Invariant) => Self::Invariant,
            _ if self == inner => Self::Covariant,
            _ => Self::Contravariant,
        }
    }

    /// The variance of a variable that stands in this place, and perhaps in `others`.
    pub fn beside(self, others: Option<Self>) -> Self {
        if others.is_none_or(|it| it == self) { self } else { Self::Invariant }
    }
}

/// A data type whose variances are being worked out, and those found so far.
type Assumed<'a> = (&'a Symbol, &'a [Option<Variance>]);

impl Types {
    /// The variance of a part of `kind`, by its position in [`TyKind::for_each_part`].
    pub fn variance(&self, kind: &TyKind, position: usize) -> Variance {
        if let TyKind::Constructor(symbol, arguments) = kind {
            return self.of_parameter(symbol, arguments.len(), position);
        }
        let has_bound =
            matches!(kind, TyKind::Forall(it) | TyKind::Exists(it) if it.bound != Ty::TOP);
        match position {
            0 if has_bound => Variance::Invariant,
            0 if matches!(kind, TyKind::Arrow(..)) => Variance::Contravariant,
            _ => Variance::Covariant,
        }
    }

    /// Calls `visit` on the meta-variables of `ty`, with the variance of each place that they have.
    pub fn places_of_metas(&self, ty: Ty, visit: impl FnMut(Meta, Variance)) {
        self.places(ty, None, visit);
    }

    fn places(&self, ty: Ty, assumed: Option<Assumed<'_>>, mut visit: impl FnMut(Meta, Variance)) {
        let mut pending = SmallVec::<[_; 8]>::new();
        let mut seen = FxHashSet::default();
        pending.push((self.canonical(ty), Variance::Covariant));
        while let Some((ty, variance)) = pending.pop()
            && self.meter.spend()
        {
            let facts = self.facts(ty);
            if !facts.has_meta || facts.is_heavy() && !seen.insert((ty, variance)) {
                continue;
            }
            let (kind, mut position) = (self.kind(ty), 0);
            if let TyKind::Meta(meta) = kind {
                visit(meta, variance);
            }
            let own = assumed
                .filter(|(data, _)| matches!(&kind, TyKind::Constructor(it, _) if it == *data));
            kind.for_each_part(|part, _| {
                let inner = match own {
                    Some((_, so_far)) => so_far[position],
                    None => Some(self.variance(&kind, position)),
                };
                pending.extend(inner.map(|it| (part, variance.times(it))));
                position += 1;
            });
        }
    }

    /// `ty` with each meta-variable replaced by what `replace` gives for its place. If the spine's `count`
    /// of them is 1, the result is remembered, since a program gives `cons` the same bounds over and over.
    pub fn map_metas_by_place(
        &self,
        ty: Ty,
        count: usize,
        replace: impl Fn(Meta, Variance) -> Ty,
    ) -> Ty {
        let by_place = |meta: Meta| {
            [Variance::Covariant, Variance::Contravariant, Variance::Invariant]
                .map(|it| replace(meta, it))
        };
        let substitute = || {
            // Where the place makes no difference, aliases can stay as they are written.
            let place_matters = Cell::new(false);
            let anywhere = self.map_metas(ty, |meta| {
                let [a, b, c] = by_place(meta);
                place_matters.update(|it| it || !self.equal(a, b) || !self.equal(a, c));
                Some(a)
            });
            if !place_matters.get() {
                return anywhere;
            }
            self.by_place(ty, Variance::Covariant, &replace, &mut FxHashMap::default())
        };
        match self.as_meta(ty) {
            Some(meta) => replace(meta, Variance::Covariant),
            None if count == 1 && self.facts(ty).has_meta => {
                self.remembered(Memo::Solve(ty, by_place(Meta(0))), substitute)
            }
            None => substitute(),
        }
    }

    fn by_place(
        &self,
        ty: Ty,
        variance: Variance,
        replace: &dyn Fn(Meta, Variance) -> Ty,
        done: &mut FxHashMap<(Ty, Variance), Ty>,
    ) -> Ty {
        let facts = self.facts(ty);
        if !facts.has_meta || !self.meter.spend() {
            return ty;
        } else if let Some(&known) = done.get(&(ty, variance)) {
            return known;
        }
        let (kind, mut position) = (self.unfold(ty), 0);
        if let TyKind::Meta(meta) = kind {
            return replace(meta, variance);
        }
        let rebuilt = kind.clone().map(|part, _| {
            let variance = variance.times(self.variance(&kind, position));
            position += 1;
            deeper(|| self.by_place(part, variance, replace, done))
        });
        let rebuilt = self.intern(rebuilt.unwrap_or(kind));
        if facts.is_heavy() {
            done.insert((ty, variance), rebuilt);
        }
        rebuilt
    }

    fn of_parameter(&self, symbol: &Symbol, count: usize, position: usize) -> Variance {
        let Some(data) = self.constructors(symbol) else { return Variance::Invariant };
        if data.variances.get().is_none() {
            let found = deeper(|| self.of_fields(symbol, count, &data));
            if self.meter.stopped().is_none() {
                data.variances.get_or_init(|| found);
            }
        }
        data.variances.get().map_or(Variance::Invariant, |it| it[position])
    }

    /// How the fields of a data type use its parameters. A field may be the type itself, so this goes
    /// round until nothing changes. A parameter that no field uses is invariant.
    fn of_fields(&self, symbol: &Symbol, count: usize, data: &Constructors) -> Vec<Variance> {
        let mut fields = Vec::new();
        for constructor in &data.globals {
            let mut ty = Telescope::new(self, constructor.ty);
            for parameter in 0..count {
                ty.forall(|_| self.meta(Meta(parameter)));
            }
            fields.extend(std::iter::from_fn(|| ty.arrow()));
        }
        let mut found: Vec<Option<Variance>> = vec![None; count];
        while self.meter.spend_many(count) {
            let before = found.clone();
            for &field in &fields {
                self.places(field, Some((symbol, &before)), |Meta(parameter), place| {
                    found[parameter] = Some(place.beside(found[parameter]));
                });
            }
            if found == before && !found.contains(&None) {
                break;
            } else if found == before {
                found.iter_mut().for_each(|it| *it = it.or(Some(Variance::Invariant)));
            }
        }
        found.into_iter().flatten().collect()
    }
}
