//! `S <: T ⇒ C`: the bounds that make one type a subtype of another. Only one of the two has
//! meta-variables. A `?` in either fits anything, and so does the type of an earlier error.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Bound, Misfit, Place, Side, Source};
use crate::base::deeper;
use crate::system_f::{Bounds, Labels, Meta, Quantifier, Symbol, Ty, TyKind, Variance, Way};

#[derive(Default)]
pub struct Gathered {
    pub bounds: SmallVec<[Bound; 4]>,
    /// The meta-variables that faced the type of an earlier error.
    pub excused: Vec<Meta>,
}

type Verdict = Result<(), Box<Misfit>>;

/// Each bound is noted as coming from `source`.
#[inline(never)]
pub fn compare(
    scope: &Bounds<'_>,
    lower: Ty,
    upper: Ty,
    source: Source,
) -> Result<Gathered, Box<Misfit>> {
    let (gathered, seen, seen_both_ways) = Default::default();
    let mut comparison = Comparison { source, gathered, seen, seen_both_ways };
    comparison.below(scope, lower, upper)?;
    Ok(comparison.gathered)
}

/// Where `lower <: upper` fails, if it does whatever their meta-variables are.
pub fn misfit(scope: &Bounds<'_>, lower: Ty, upper: Ty) -> Option<Misfit> {
    compare(scope, lower, upper, Source::Demand).err().map(|it| *it)
}

struct Comparison {
    source: Source,
    gathered: Gathered,
    /// Pairs already compared, so that shared parts are visited once.
    seen: FxHashSet<[Ty; 3]>,
    seen_both_ways: FxHashSet<[Ty; 3]>,
}

fn inside(verdict: Verdict, place: impl FnOnce() -> Place) -> Verdict {
    verdict.map_err(|mut misfit| {
        misfit.path.push(place());
        misfit
    })
}

fn fails(scope: &Bounds<'_>, lower: Ty, upper: Ty) -> Box<Misfit> {
    let (lower, upper, variables) =
        (scope.opened(lower), scope.opened(upper), scope.variables.clone());
    Box::new(Misfit { lower, upper, lacked: None, path: Vec::new(), variables })
}

impl Comparison {
    fn below(&mut self, scope: &Bounds<'_>, lower: Ty, upper: Ty) -> Verdict {
        let types = scope.types;
        let is_unknown = lower == Ty::UNKNOWN || upper == Ty::UNKNOWN;
        if is_unknown || types.equal(lower, upper) || !types.meter.spend() {
            return Ok(());
        } else if let Some(meta) = types.as_meta(types.canonical(upper)) {
            self.bound(scope, meta, Side::Lower, lower);
            return Ok(());
        } else if let Some(meta) = types.as_meta(types.canonical(lower)) {
            self.bound(scope, meta, Side::Upper, upper);
            return Ok(());
        }
        let is_heavy = types.facts(lower).is_heavy() || types.facts(upper).is_heavy();
        if is_heavy && !self.seen.insert(scope.key(lower, upper)) {
            return Ok(());
        }
        // The commonest case needs no bound to be looked up.
        let (ours, theirs) = (types.unfold(lower), types.unfold(upper));
        if let (TyKind::Constructor(c, these), TyKind::Constructor(d, those)) = (&ours, &theirs)
            && c == d
        {
            return deeper(|| self.arguments(scope, (&ours, c), these, those));
        }
        let goal = scope.front(upper);
        let raised = scope.raised(scope.front(lower), goal);
        let (ours, theirs) = (types.unfold(raised), types.unfold(goal));
        if ours == TyKind::Invalid || theirs == TyKind::Invalid {
            self.gathered.excused.extend([lower, upper].iter().flat_map(|&it| types.metas_in(it)));
            return Ok(());
        } else if types.equal(raised, goal)
            || matches!(ours, TyKind::Bot | TyKind::Unknown)
            || matches!(theirs, TyKind::Top | TyKind::Unknown)
        {
            return Ok(());
        } else if let TyKind::Meta(_) = ours {
            return self.below(scope, raised, upper);
        }
        deeper(|| self.by_parts(scope, &ours, &theirs, || fails(scope, lower, upper)))
    }

    fn by_parts(
        &mut self,
        scope: &Bounds<'_>,
        ours: &TyKind,
        theirs: &TyKind,
        failure: impl Fn() -> Box<Misfit>,
    ) -> Verdict {
        if let (&TyKind::Arrow(s1, s2), &TyKind::Arrow(t1, t2)) = (ours, theirs) {
            inside(self.below(scope, t1, s1), || Place::Domain)?;
            return inside(self.below(scope, s2, t2), || Place::Codomain);
        } else if let (TyKind::Record(labels, fields), TyKind::Record(wanted, types)) =
            (ours, theirs)
        {
            if let Some(label) = wanted.first_not_in(labels) {
                return Err(Box::new(Misfit { lacked: Some(label.clone()), ..*failure() }));
            }
            return self.fields(scope, (labels, fields), (wanted, types));
        } else if let (TyKind::Forall(ours), TyKind::Forall(theirs))
        | (TyKind::Exists(ours), TyKind::Exists(theirs)) = (ours, theirs)
        {
            return self.quantifiers(scope, ours, theirs);
        }
        if let (TyKind::Constructor(c, these), TyKind::Constructor(d, those)) = (ours, theirs)
            && c == d
        {
            return self.arguments(scope, (ours, c), these, those);
        }
        Err(failure())
    }

    fn arguments(
        &mut self,
        scope: &Bounds<'_>,
        (kind, symbol): (&TyKind, &Symbol),
        ours: &[Ty],
        theirs: &[Ty],
    ) -> Verdict {
        for (position, (&own, &other)) in ours.iter().zip(theirs).enumerate() {
            let variance = scope.types.variance(kind, position);
            let number = (ours.len() > 1).then_some(position + 1);
            let verdict = self.by_variance(scope, variance, own, other);
            inside(verdict, || Place::Argument(symbol.clone(), number, variance))?;
        }
        Ok(())
    }

    fn by_variance(
        &mut self,
        scope: &Bounds<'_>,
        variance: Variance,
        ours: Ty,
        theirs: Ty,
    ) -> Verdict {
        match variance {
            Variance::Covariant => self.below(scope, ours, theirs),
            Variance::Contravariant => self.below(scope, theirs, ours),
            // Each level would otherwise double the work, however small the types are.
            Variance::Invariant if !self.seen_both_ways.insert(scope.key(ours, theirs)) => Ok(()),
            Variance::Invariant => {
                self.below(scope, ours, theirs)?;
                self.below(scope, theirs, ours)
            }
        }
    }

    fn fields(
        &mut self,
        scope: &Bounds<'_>,
        (our_labels, ours): (&Labels, &[Ty]),
        (their_labels, theirs): (&Labels, &[Ty]),
    ) -> Verdict {
        scope.types.meter.spend_many(theirs.len());
        for (label, &wanted) in their_labels.names().iter().zip(theirs) {
            if let Some(&field) = our_labels.pick(label, ours) {
                inside(self.below(scope, field, wanted), || Place::Field(label.clone()))?;
            }
        }
        Ok(())
    }

    fn quantifiers(
        &mut self,
        scope: &Bounds<'_>,
        ours: &Quantifier,
        theirs: &Quantifier,
    ) -> Verdict {
        if ours.bound != theirs.bound {
            let bounds = self.by_variance(scope, Variance::Invariant, ours.bound, theirs.bound);
            inside(bounds, || Place::Bound)?;
        }
        let is_known = |ty: &Ty| scope.types.is_exact(*ty) && !scope.types.meaning(*ty).has_meta;
        let bound = [ours.bound, theirs.bound].into_iter().find(is_known).unwrap_or(Ty::UNKNOWN);
        let inner = scope.under(&Quantifier { bound, ..ours.clone() });
        inside(self.below(&inner, ours.body, theirs.body), || Place::Body)
    }

    /// A bound may not mention a variable that was bound inside the compared types.
    fn bound(&mut self, scope: &Bounds<'_>, meta: Meta, side: Side, mut ty: Ty) {
        let types = scope.types;
        ty = types.without_phantoms(ty);
        if scope.is_inner(ty) {
            let way = if side == Side::Lower { Way::Up } else { Way::Down };
            ty = scope.avoiding(scope.outer, way, ty);
        }
        let facts = types.meaning(ty);
        if facts.has_invalid {
            self.gathered.excused.push(meta);
        } else if !facts.has_unknown && !facts.has_meta {
            self.gathered.bounds.push(Bound { meta, side, ty, source: self.source });
        }
    }
}
