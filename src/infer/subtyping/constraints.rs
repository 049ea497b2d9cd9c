//! The bounds on the meta-variables of one spine, as plain data with their sources.

use std::ops::Index;

use crate::infer::{Metas, Mode, Provenance, Solution, Strategy};
use crate::system_f::{Bounds, Meta, Name, Scope, Ty, Types, Variance, Way};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    Lower,
    Upper,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// `result <: hint`, which makes it a contextual bound.
    Hint,
    /// `result <: demand`. It takes no part in the solution, and only brings an error forward.
    Demand,
    /// The written argument at this position, which makes it a synthetic bound.
    Argument(usize),
    /// The bound that this meta-variable's quantifier declares.
    Declared(Meta),
}

/// `ty <: meta`, or `meta <: ty`.
#[derive(Clone, Copy)]
pub struct Bound {
    pub meta: Meta,
    pub side: Side,
    pub ty: Ty,
    pub source: Source,
}

/// The join of some lower bounds, and the meet of some upper ones.
#[derive(Clone, Copy, Default)]
pub struct Interval {
    pub lower: Option<Ty>,
    pub upper: Option<Ty>,
}

impl Interval {
    pub fn at(self, side: Side) -> Option<Ty> {
        if side == Side::Lower { self.lower } else { self.upper }
    }

    pub(super) fn narrow(&mut self, scope: &Bounds<'_>, side: Side, ty: Ty) {
        let (end, way) = match side {
            Side::Lower => (&mut self.lower, Way::Up),
            Side::Upper => (&mut self.upper, Way::Down),
        };
        *end = Some(end.map_or(ty, |so_far| scope.nearest(way, so_far, ty)));
    }
}

/// Why a meta-variable has the solution that it has.
#[derive(Clone, Copy)]
pub struct Choice {
    /// Its place in the result type, if it has one.
    pub place: Option<Variance>,
    /// The bounds that it was chosen between, and the one that was taken, if either was.
    pub between: Interval,
    pub taken: Option<Side>,
    /// Whether the contextual bounds were set aside, since with them there was no solution.
    pub ignores_context: bool,
}

/// What is known of one meta-variable.
#[derive(Clone)]
pub struct Known {
    /// Its quantifier's bound, which may hold earlier meta-variables.
    pub declared: Ty,
    /// From its contextual, synthetic and declared bounds.
    pub(super) all: Interval,
    /// The same without the contextual ones, to solve by if those leave no solution.
    pub(super) synthetic: Interval,
    /// From the bounds that must hold: the synthetic and declared ones, and those of a demand.
    pub(super) required: Interval,
    pub choice: Option<Choice>,
}

#[derive(Clone)]
pub struct Constraints {
    /// Their names and solutions.
    pub metas: Metas,
    pub(super) known: Vec<Known>,
    /// In the order that they were found.
    pub bounds: Vec<Bound>,
}

impl Constraints {
    pub(super) fn new(scope: &Scope) -> Self {
        Self { metas: Metas::among(&scope.types), known: Vec::new(), bounds: Vec::new() }
    }

    /// A meta-variable for `∀X<:declared`, or an entry for the type argument that is `written` there.
    pub(super) fn fresh(
        &mut self,
        scope: &Bounds<'_>,
        name: Name,
        declared: Ty,
        written: Option<Ty>,
    ) -> Meta {
        let meta = self.metas.fresh(name);
        let (all, synthetic, required) = Default::default();
        if self.known.is_empty() {
            self.known.reserve_exact(1);
        }
        self.known.push(Known { declared, all, synthetic, required, choice: None });
        if let Some(ty) = written {
            self.metas[meta].solution =
                Some(Solution { ty, provenance: Provenance::Explicit, step: 0 });
        } else if !scope.types.equal(declared, Ty::TOP) && !scope.types.facts(declared).has_meta {
            let source = Source::Declared(meta);
            self.add(scope, Bound { meta, side: Side::Upper, ty: declared, source });
        }
        meta
    }

    pub(super) fn add(&mut self, scope: &Bounds<'_>, bound: Bound) {
        let Bound { meta, side, ty, source } = bound;
        let known = &mut self.known[meta.0];
        if source != Source::Demand {
            known.all.narrow(scope, side, ty);
        }
        if source != Source::Hint {
            known.required.narrow(scope, side, ty);
        }
        if source != Source::Hint && source != Source::Demand {
            known.synthetic.narrow(scope, side, ty);
        }
        self.bounds.push(bound);
    }

    /// The bounds of one meta-variable, those of a demand aside.
    pub fn of(&self, meta: Meta) -> impl Iterator<Item = &Bound> + Clone {
        self.bounds.iter().filter(move |it| it.meta == meta && it.source != Source::Demand)
    }

    /// An argument's hint, as far as the strategy passes it on.
    pub(super) fn hint(&self, types: &Types, strategy: Strategy, domain: Ty) -> Mode {
        let unknown = |meta: Meta| if self.metas[meta].excused { Ty::INVALID } else { Ty::UNKNOWN };
        let told = if strategy.informs_arguments() {
            self.told(types, domain, unknown)
        } else {
            types.map_metas(domain, |meta| Some(unknown(meta)))
        };
        strategy.mode_for(types, told)
    }

    /// A domain, made as large as the bounds so far allow. `unknown` stands in where there is none.
    pub(super) fn told(&self, types: &Types, domain: Ty, unknown: impl Fn(Meta) -> Ty) -> Ty {
        types.map_metas_by_place(domain, self.known.len(), |meta, place| {
            let Interval { lower, upper } = self[meta].all;
            let bound =
                if place == Variance::Covariant { upper.or(lower) } else { lower.or(upper) };
            match bound {
                Some(bound) if !self.metas[meta].excused => bound,
                _ => unknown(meta),
            }
        })
    }

    /// What an argument's type must be below, whatever the solution turns out to be.
    pub(super) fn demand(&self, types: &Types, domain: Ty) -> Ty {
        types.map_metas_by_place(domain, self.known.len(), |meta, place| {
            let bound = match place {
                Variance::Covariant => self[meta].required.upper,
                Variance::Contravariant => self[meta].required.lower,
                Variance::Invariant => None,
            };
            bound.unwrap_or(Ty::UNKNOWN)
        })
    }

    /// `ty` with the solutions in it. One that an error has left open is invalid.
    pub fn solved(&self, types: &Types, ty: Ty) -> Ty {
        types.map_metas_by_place(ty, self.known.len(), |meta, _| self.metas.solved(meta))
    }

    /// `ty` fit to show, with `?X` for each meta-variable.
    pub fn labelled(&self, types: &Types, ty: Ty) -> Ty {
        self.metas.labelled(types, ty, |_| false)
    }
}

impl Index<Meta> for Constraints {
    type Output = Known;

    fn index(&self, meta: Meta) -> &Known {
        &self.known[meta.0]
    }
}
