//! The nearest type that does without some variables, for when those leave their scope.
//!
//! With `X <: ℕ`, going up from `X → X` gives `Bot → ℕ`, and going down gives `ℕ → Bot`.

use rustc_hash::FxHashMap;

use super::{Bounds, Way};
use crate::base::deeper;
use crate::system_f::{Level, Ty, TyKind};

impl Bounds<'_> {
    /// The least type above `ty`, or the greatest below it, with no variable from the level `first` on.
    pub fn avoiding(&self, first: Level, way: Way, ty: Ty) -> Ty {
        Avoidance { bounds: self, first, done: FxHashMap::default() }.moved(way, self.opened(ty))
    }
}

struct Avoidance<'a> {
    bounds: &'a Bounds<'a>,
    first: Level,
    done: FxHashMap<(Way, Ty), Ty>,
}

impl Avoidance<'_> {
    fn moved(&mut self, way: Way, ty: Ty) -> Ty {
        let types = self.bounds.types;
        if types.facts(ty).free as usize <= self.first.0 || !types.meter.spend() {
            return ty;
        } else if let Some(&known) = self.done.get(&(way, ty)) {
            return known;
        }
        let kind = types.unfold(ty);
        let moved = deeper(|| {
            if matches!(types.kind(ty), TyKind::Alias(..)) {
                return self.moved(way, types.intern(kind));
            }
            match (self.by_parts(way, &kind), way) {
                (Some(kind), _) => types.intern(kind),
                (None, Way::Up) => {
                    self.bounds.bound_of(ty).map_or(Ty::TOP, |it| self.moved(way, it))
                }
                (None, Way::Down) => Ty::BOT,
            }
        });
        self.done.insert((way, ty), moved);
        moved
    }

    /// `None` for a variable, and for a type with an invariant part that would have to move.
    fn by_parts(&mut self, way: Way, kind: &TyKind) -> Option<TyKind> {
        let (types, mut position, mut is_stuck) = (self.bounds.types, 0, false);
        let rebuilt = kind.clone().map(|part, _| {
            let way = way.of_part(types.variance(kind, position));
            position += 1;
            let moved = self.moved(way.unwrap_or(Way::Up), part);
            is_stuck |= way.is_none() && !types.equal(moved, self.moved(Way::Down, part));
            moved
        });
        rebuilt.filter(|_| !is_stuck)
    }
}
