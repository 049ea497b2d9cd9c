//! The unknown types of one run of ML inference, and first-order unification over them.
//!
//! An unknown is a [`TyKind::Meta`]. A type variable is a [`TyKind::Variable`] with a serial number
//! for its level, since a `Λ` may still be added outside it. Each belongs to a *region*, which is
//! the inside of a type binder or the right side of a `let`. An unknown may mention only variables
//! that are no deeper than itself.

use std::cell::Cell;

use rustc_hash::FxHashSet;

use crate::base::deeper;
use crate::system_f::{Facing, Level, Meta, Name, Position, Ty, TyKind, Types};

struct Unknown {
    depth: Cell<usize>,
    /// With how many solutions there were when it last had all of them applied.
    solution: Cell<Option<(Ty, usize)>>,
}

#[derive(Default)]
struct Region {
    parent: usize,
    depth: usize,
    variables: usize,
}

/// Why inference stopped.
pub enum Obstacle {
    Differ(Ty, Ty),
    /// An unknown, and a type that holds it.
    Occurs(Ty, Ty),
    NoField(Ty, Name),
    PolymorphicField,
}

pub struct Unknowns<'a> {
    types: &'a Types,
    unknowns: Vec<Unknown>,
    solved: usize,
    /// The region of each variable, and its place there. One that only opens a `∀` has none.
    variables: Vec<Option<(usize, usize)>>,
    regions: Vec<Region>,
    current: usize,
    /// Pairs already unified, so that shared parts are visited once.
    unified: FxHashSet<(Ty, Ty)>,
    pub obstacle: Option<Obstacle>,
}

impl<'a> Unknowns<'a> {
    pub fn new(types: &'a Types) -> Self {
        Self {
            types,
            unknowns: Vec::new(),
            solved: 0,
            variables: Vec::new(),
            regions: vec![Region::default()],
            current: 0,
            unified: FxHashSet::default(),
            obstacle: None,
        }
    }

    /// Gives the `None` of a rule that fails.
    pub fn stop<T>(&mut self, obstacle: Obstacle) -> Option<T> {
        self.obstacle = Some(obstacle);
        None
    }

    /// The type of a field of a record type that is known.
    pub fn field(&mut self, record: Ty, label: &Name) -> Option<Ty> {
        let found = self.types.field(self.front(record), label);
        found.or_else(|| self.stop(Obstacle::NoField(record, label.clone())))
    }

    pub fn depth(&self) -> usize {
        self.regions[self.current].depth
    }

    pub fn enter(&mut self) {
        self.regions.push(Region { parent: self.current, depth: self.depth() + 1, variables: 0 });
        self.current = self.regions.len() - 1;
    }

    pub fn leave(&mut self) {
        self.current = self.regions[self.current].parent;
    }

    pub fn fresh(&mut self) -> Ty {
        self.unknowns.push(Unknown { depth: self.depth().into(), solution: None.into() });
        self.types.intern(TyKind::Meta(Meta(self.unknowns.len() - 1)))
    }

    /// A variable bound at the start of the current region.
    pub fn variable(&mut self) -> Level {
        let region = &mut self.regions[self.current];
        self.variables.push(Some((self.current, region.variables)));
        region.variables += 1;
        Level(self.variables.len() - 1)
    }

    /// The true level of each variable, once every `Λ` is known.
    pub fn levels(&self) -> Vec<Level> {
        let mut outside = vec![0; self.regions.len()];
        for (number, region) in self.regions.iter().enumerate().skip(1) {
            outside[number] = outside[region.parent] + self.regions[region.parent].variables;
        }
        let level = |(region, place): (usize, usize)| outside[region] + place;
        self.variables.iter().map(|it| Level(it.map_or(0, level))).collect()
    }

    pub fn depth_of(&self, Meta(unknown): Meta) -> usize {
        self.unknowns[unknown].depth.get()
    }

    /// `ty` with any solved unknown at its front replaced.
    pub fn front(&self, mut ty: Ty) -> Ty {
        while let TyKind::Meta(Meta(unknown)) = self.types.unfold(ty)
            && let Some((solution, _)) = self.unknowns[unknown].solution.get()
            && self.types.meter.spend()
        {
            ty = solution;
        }
        ty
    }

    /// The unknown that `ty` is, if nothing is known of it yet.
    pub fn as_unknown(&self, ty: Ty) -> Option<Meta> {
        if let TyKind::Meta(meta) = self.types.unfold(self.front(ty)) { Some(meta) } else { None }
    }

    /// `ty` with every solution applied.
    pub fn applied(&self, ty: Ty) -> Ty {
        self.types.map_metas(ty, |Meta(unknown)| {
            let slot = &self.unknowns[unknown].solution;
            let (mut solution, solved) = slot.get()?;
            if solved != self.solved {
                solution = deeper(|| self.applied(solution));
                slot.set(Some((solution, self.solved)));
            }
            Some(solution)
        })
    }

    /// Makes the unknowns in `ty` no deeper than `depth`, so that they are not generalized there.
    pub fn lower(&self, ty: Ty, depth: usize) {
        for meta in self.types.metas_in(self.applied(ty)) {
            self.unknowns[meta.0].depth.set(self.depth_of(meta).min(depth));
        }
    }

    pub fn unify(&mut self, left: Ty, right: Ty) -> Option<()> {
        let (types, left, right) = (self.types, self.front(left), self.front(right));
        if !types.meter.spend() {
            return None;
        }
        if types.equal(left, right)
            || types.facts(left).is_heavy() && !self.unified.insert((left, right))
        {
            return Some(());
        }
        deeper(|| match (types.unfold(left), types.unfold(right)) {
            // The later unknown gives way, which keeps chains of them short.
            (TyKind::Meta(ours), TyKind::Meta(theirs)) if ours < theirs => self.solve(theirs, left),
            (TyKind::Meta(unknown), _) => self.solve(unknown, right),
            (_, TyKind::Meta(unknown)) => self.solve(unknown, left),
            (ours, theirs) => match ours.facing(&theirs) {
                Some(parts) => parts.iter().try_for_each(|part| self.unify_part(part)),
                None => self.stop(Obstacle::Differ(left, right)),
            },
        })
    }

    fn unify_part(&mut self, &Facing { ours, theirs, position }: &Facing<'_>) -> Option<()> {
        let Position::Body(_) = position else { return self.unify(ours, theirs) };
        let rigid = [self.types.variable(Level(self.variables.len()))];
        self.variables.push(None);
        self.unify(self.types.instantiate(ours, &rigid), self.types.instantiate(theirs, &rigid))
    }

    /// Fails if `ty` holds the unknown itself, or a variable that is bound further in.
    pub fn solve(&mut self, unknown: Meta, ty: Ty) -> Option<()> {
        let ty = self.types.without_open_phantoms(self.applied(ty));
        let (depth, mut fits) = (self.depth_of(unknown), true);
        let visit = |kind: &TyKind| {
            if let TyKind::Meta(inner) = *kind {
                fits &= inner != unknown;
                self.unknowns[inner.0].depth.set(self.depth_of(inner).min(depth));
            } else if let TyKind::Variable(Level(variable)) = *kind {
                let region = self.variables[variable].map(|(it, _)| &self.regions[it]);
                fits &= region.is_some_and(|it| it.depth <= depth);
            }
        };
        self.types.search(ty, |facts| facts.has_meta || facts.free > 0, visit);
        if !fits {
            return self.stop(Obstacle::Occurs(self.types.meta(unknown), ty));
        }
        if !self.types.meter.keeps_going() {
            return None;
        }
        self.solved += 1;
        self.unknowns[unknown.0].solution.set(Some((ty, self.solved)));
        Some(())
    }
}
