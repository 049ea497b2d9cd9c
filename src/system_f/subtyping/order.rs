//! `Γ ⊢ S <: T`, as the kernel checks it. Inference has a comparison of its own.

use rustc_hash::FxHashMap;

use super::Bounds;
use crate::base::deeper;
use crate::system_f::{Labels, Quantifier, Ty, TyKind, Variance};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subrule {
    Refl,
    Top,
    Bot,
    Var,
    Arrow,
    Rcd,
    All,
    Some,
    Data,
}

/// `Γ ⊢ S <: T`, or with a quantifier `Γ, X<:B ⊢ S <: T`.
pub struct Premise {
    pub lower: Ty,
    pub upper: Ty,
    pub under: Option<Quantifier>,
}

fn below(lower: Ty, upper: Ty) -> Premise {
    Premise { lower, upper, under: None }
}

/// The verdicts so far, so that the shared parts of two types are compared once.
#[derive(Default)]
pub(super) struct Order(FxHashMap<[Ty; 3], bool>);

impl Order {
    pub fn holds(&mut self, bounds: &Bounds<'_>, lower: Ty, upper: Ty) -> bool {
        let (types, upper) = (bounds.types, bounds.front(upper));
        let lower = bounds.raised(bounds.front(lower), upper);
        if types.equal(lower, upper) || !types.meter.spend() {
            return true;
        }
        let key = bounds.key(lower, upper);
        if let Some(&known) = self.0.get(&key) {
            return known;
        }
        let Some((_, premises)) = bounds.rule(lower, upper) else { return false };
        types.meter.spend_many(premises.len());
        let holds = premises.iter().all(|it| {
            let inner = it.under.as_ref().map(|quantifier| bounds.under(quantifier));
            deeper(|| self.holds(inner.as_ref().unwrap_or(bounds), it.lower, it.upper))
        });
        self.0.insert(key, holds);
        holds
    }
}

impl Bounds<'_> {
    #[inline]
    pub fn is_below(&self, lower: Ty, upper: Ty) -> bool {
        self.types.equal(lower, upper) || Order::default().holds(self, lower, upper)
    }

    /// The one rule that could conclude `lower <: upper`, and its premises.
    ///
    /// ```text
    ///                                                      X<:S ∈ Γ    S <: T
    /// ────── S-Refl    ──────── S-Top    ──────── S-Bot    ────────────────── S-Var
    /// T <: T           T <: Top          Bot <: T                X <: T
    ///
    /// T₁ <: S₁    S₂ <: T₂
    /// ──────────────────── S-Arrow
    ///  S₁ → S₂ <: T₁ → T₂
    /// ```
    pub fn rule(&self, lower: Ty, upper: Ty) -> Option<(Subrule, Vec<Premise>)> {
        let (ours, theirs) = (self.types.unfold(lower), self.types.unfold(upper));
        Some(match (&ours, &theirs) {
            _ if self.types.equal(lower, upper) => (Subrule::Refl, Vec::new()),
            (_, TyKind::Top) => (Subrule::Top, Vec::new()),
            (TyKind::Bot, _) => (Subrule::Bot, Vec::new()),
            (TyKind::Constructor(c, these), TyKind::Constructor(d, those)) if c == d => {
                (Subrule::Data, self.s_data(&ours, these, those))
            }
            _ if let Some(bound) = self.bound_of(lower) => {
                (Subrule::Var, vec![below(bound, upper)])
            }
            (&TyKind::Arrow(s1, s2), &TyKind::Arrow(t1, t2)) => {
                (Subrule::Arrow, vec![below(t1, s1), below(s2, t2)])
            }
            (TyKind::Record(labels, fields), TyKind::Record(wanted, types)) => {
                (Subrule::Rcd, s_rcd(labels, fields, wanted, types)?)
            }
            (TyKind::Forall(s), TyKind::Forall(t)) => (Subrule::All, self.s_all(s, t)),
            (TyKind::Exists(s), TyKind::Exists(t)) => (Subrule::Some, self.s_all(s, t)),
            (
                TyKind::Bound(_)
                | TyKind::Variable(_)
                | TyKind::Arrow(..)
                | TyKind::Forall(_)
                | TyKind::Exists(_)
                | TyKind::Record(..)
                | TyKind::Constructor(..)
                | TyKind::Alias(..)
                | TyKind::Top
                | TyKind::Meta(_)
                | TyKind::Verbatim(_)
                | TyKind::Unknown
                | TyKind::Invalid,
                _,
            ) => return None,
        })
    }

    /// `S-Some` is the same for `∃`. Equal bounds need no premise.
    ///
    /// ```text
    /// A <: B    B <: A    Γ, X<:A ⊢ S <: T
    /// ──────────────────────────────────── S-All
    ///        ∀X<:A. S <: ∀X<:B. T
    /// ```
    fn s_all(&self, ours: &Quantifier, theirs: &Quantifier) -> Vec<Premise> {
        let mut premises = Vec::new();
        if !self.types.equal(ours.bound, theirs.bound) {
            premises.extend([below(ours.bound, theirs.bound), below(theirs.bound, ours.bound)]);
        }
        premises.push(Premise { under: Some(ours.clone()), ..below(ours.body, theirs.body) });
        premises
    }

    /// ```text
    /// Sᵢ <: Tᵢ unless i is contravariant    Tᵢ <: Sᵢ unless i is covariant
    /// ──────────────────────────────────────────────────────────────────── S-Data
    ///                             C S̄ <: C T̄
    /// ```
    fn s_data(&self, kind: &TyKind, ours: &[Ty], theirs: &[Ty]) -> Vec<Premise> {
        let mut premises = Vec::new();
        for (position, (&ours, &theirs)) in ours.iter().zip(theirs).enumerate() {
            let variance = self.types.variance(kind, position);
            if variance != Variance::Contravariant {
                premises.push(below(ours, theirs));
            }
            if variance != Variance::Covariant {
                premises.push(below(theirs, ours));
            }
        }
        premises
    }
}

/// ```text
///       Sᵢ <: Tᵢ  for each i
/// ──────────────────────────────── S-Rcd
///   {…, lᵢ : Sᵢ, …} <: {lᵢ : Tᵢ}
/// ```
fn s_rcd(labels: &Labels, fields: &[Ty], wanted: &Labels, types: &[Ty]) -> Option<Vec<Premise>> {
    let wanted = wanted.names().iter().zip(types);
    wanted.map(|(label, &ty)| Some(below(*labels.pick(label, fields)?, ty))).collect()
}
