//! Joins and meets: the least type above two others, and the greatest below them.

use rustc_hash::FxHashMap;

use super::Bounds;
use super::order::Order;
use crate::base::deeper;
use crate::system_f::{Labels, Quantifier, Ty, TyKind, Variance};

/// A direction in the order on types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Way {
    Up,
    Down,
}

impl Way {
    /// The type at which it ends.
    pub fn extreme(self) -> Ty {
        if self == Self::Up { Ty::TOP } else { Ty::BOT }
    }

    /// The way that a part must go for the whole to go this way. An invariant one cannot move.
    pub(super) fn of_part(self, variance: Variance) -> Option<Self> {
        match (variance, self) {
            (Variance::Invariant, _) => None,
            (Variance::Covariant, _) => Some(self),
            (Variance::Contravariant, Self::Up) => Some(Self::Down),
            (Variance::Contravariant, Self::Down) => Some(Self::Up),
        }
    }
}

impl Bounds<'_> {
    /// The join of two types, or going down their meet. Of two that are each below the other, it is
    /// the first.
    #[inline]
    pub fn nearest(&self, way: Way, left: Ty, right: Ty) -> Ty {
        if self.types.equal(left, right) {
            left
        } else if self.types.meaning(left).has_invalid || self.types.meaning(right).has_invalid {
            Ty::INVALID
        } else {
            Lattice::default().nearest(self, way, left, right)
        }
    }
}

#[derive(Default)]
struct Lattice {
    order: Order,
    found: FxHashMap<(Way, [Ty; 3]), Ty>,
}

impl Lattice {
    fn nearest(&mut self, bounds: &Bounds<'_>, way: Way, mut left: Ty, mut right: Ty) -> Ty {
        loop {
            let (lower, upper) = if way == Way::Up { (right, left) } else { (left, right) };
            if self.order.holds(bounds, lower, upper) {
                return left;
            } else if self.order.holds(bounds, upper, lower) {
                return right;
            }
            match (way, bounds.bound_of(left), bounds.bound_of(right)) {
                (Way::Up, Some(bound), _) => left = bound,
                (Way::Up, None, Some(bound)) => right = bound,
                _ => break,
            }
        }
        let key = (way, bounds.key(left, right));
        if let Some(&known) = self.found.get(&key) {
            return known;
        }
        let (ours, theirs) = (bounds.types.unfold(left), bounds.types.unfold(right));
        let kind = deeper(|| self.by_parts(bounds, way, &ours, &theirs));
        let ty = kind.map_or(way.extreme(), |it| bounds.types.intern(it));
        self.found.insert(key, ty);
        ty
    }

    /// `None` unless the two are alike, and agree in their invariant parts.
    fn by_parts(
        &mut self,
        bounds: &Bounds<'_>,
        way: Way,
        ours: &TyKind,
        theirs: &TyKind,
    ) -> Option<TyKind> {
        if let (TyKind::Record(labels, fields), TyKind::Record(others, types)) = (ours, theirs) {
            return Some(self.records(bounds, way, (labels, fields), (others, types)));
        } else if let (TyKind::Forall(ours), TyKind::Forall(theirs)) = (ours, theirs) {
            return self.quantifiers(bounds, way, ours, theirs).map(TyKind::Forall);
        } else if let (TyKind::Exists(ours), TyKind::Exists(theirs)) = (ours, theirs) {
            return self.quantifiers(bounds, way, ours, theirs).map(TyKind::Exists);
        }
        let mut parts = Vec::new();
        for (position, part) in ours.facing(theirs)?.iter().enumerate() {
            parts.push(match way.of_part(bounds.types.variance(ours, position)) {
                Some(way) => self.nearest(bounds, way, part.ours, part.theirs),
                None => self.either(bounds, part.ours, part.theirs)?,
            });
        }
        let mut parts = parts.into_iter();
        ours.clone().map(|old, _| parts.next().unwrap_or(old))
    }

    /// One of two types that are each below the other.
    fn either(&mut self, bounds: &Bounds<'_>, left: Ty, right: Ty) -> Option<Ty> {
        let is_alike =
            self.order.holds(bounds, left, right) && self.order.holds(bounds, right, left);
        is_alike.then_some(left)
    }

    fn quantifiers(
        &mut self,
        bounds: &Bounds<'_>,
        way: Way,
        ours: &Quantifier,
        theirs: &Quantifier,
    ) -> Option<Quantifier> {
        self.either(bounds, ours.bound, theirs.bound)?;
        let body = self.nearest(&bounds.under(ours), way, ours.body, theirs.body);
        Some(Quantifier {
            body: bounds.types.abstracted(bounds.next_level(), body),
            ..ours.clone()
        })
    }

    /// A join has the labels that both have, and a meet those that either has.
    fn records(
        &mut self,
        bounds: &Bounds<'_>,
        way: Way,
        (our_labels, ours): (&Labels, &[Ty]),
        (their_labels, theirs): (&Labels, &[Ty]),
    ) -> TyKind {
        bounds.types.meter.spend_many(ours.len() + theirs.len());
        let (mut labels, mut fields) = (Vec::new(), Vec::new());
        for (label, &field) in our_labels.names().iter().zip(ours) {
            fields.push(match their_labels.pick(label, theirs) {
                Some(&other) => self.nearest(bounds, way, field, other),
                None if way == Way::Down => field,
                None => continue,
            });
            labels.push(label.clone());
        }
        for (label, &field) in their_labels.names().iter().zip(theirs) {
            if way == Way::Down && our_labels.position(label).is_none() {
                labels.push(label.clone());
                fields.push(field);
            }
        }
        TyKind::Record(Labels::new(labels), fields.into())
    }
}
