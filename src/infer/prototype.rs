//! Figure 4d: `X̄ ⊩:= T := P ⇒ (σ, W)`, "matching `T` with prototype `P` decorates it as `W`".
//!
//! The rules recurse only to the right, so a decorated type is kept flat: a [`Layer`] for each
//! `∀X=R.` and `S →`, then an [`Ending`]. `σ` is written straight into the decorations,
//! which is what `MForall` does with `σ(X)` on the way back, so `σ − X` needs no code.

use std::ops::Range;

use super::matching::match_type;
use super::{Clash, Metas};
use crate::system_f::{Meta, Telescope, Ty, TyKind, Types};

/// `P ::= ? | T | ? → P`.
#[derive(Clone, Copy)]
pub struct Prototype {
    pub arrows: usize,
    /// `None` is `?`.
    pub result: Option<Ty>,
}

#[derive(Clone, Copy)]
pub enum Layer {
    /// `∀X=R.`, from `MForall`.
    Quantifier(Meta),
    /// `S →`, from `MArr`.
    Arrow(Ty),
}

/// How a match ended, at the type that was left.
#[derive(Clone, Copy)]
pub enum Ending {
    /// By `M?` or `MType`.
    Plain,
    /// By `MCurr`: `(X, ? → P)`.
    Stuck(Meta),
    /// The premise of `MType` is false.
    Mismatch(Clash),
    /// The prototype has an arrow that the type has no rule for.
    NoArrow,
}

/// One derivation of the judgment: the first for a head, a later one for a stuck type.
pub struct Match {
    pub prototype: Prototype,
    pub layers: Range<usize>,
    /// What was left of the type and the prototype after those layers.
    pub rest: Ty,
    pub rest_prototype: Prototype,
    pub ending: Ending,
}

impl Match {
    pub fn holds(&self) -> bool {
        matches!(self.ending, Ending::Plain | Ending::Stuck(_))
    }
}

/// A decorated type `W`, with every match that built it.
#[derive(Default)]
pub struct Decorated {
    pub metas: Metas,
    pub layers: Vec<Layer>,
    pub matches: Vec<Match>,
}

impl Decorated {
    /// Matches `ty` with `prototype`, adding its layers after those already here.
    #[inline(never)]
    pub fn extend(&mut self, types: &Types, ty: Ty, prototype: Prototype) {
        let first = self.layers.len();
        if self.matches.is_empty() {
            // Most spines match once, and nested ones are all alive at the same time.
            self.matches.reserve_exact(1);
            self.layers.reserve_exact(prototype.arrows.min(16) + 3);
        }
        let (mut telescope, mut arrows) = (Telescope::new(types, ty), prototype.arrows);
        while arrows > 0 && types.meter.spend() {
            if self.m_arr(&mut telescope) {
                arrows -= 1;
            } else if !self.m_forall(types, &mut telescope) {
                break;
            }
        }
        let rest = telescope.rest();
        let ending = match (arrows, prototype.result) {
            (0, None) => Self::m_any(),
            (0, Some(contextual)) => self.m_type(types, rest, contextual),
            _ => Self::m_curr(types, rest).unwrap_or(Ending::NoArrow),
        };
        let (layers, rest_prototype) =
            (first..self.layers.len(), Prototype { arrows, ..prototype });
        self.matches.push(Match { prototype, layers, rest, rest_prototype, ending });
    }

    /// ```text
    ///        X̄ ⊩:= T := P ⇒ (σ, W)
    /// ──────────────────────────────────── MArr
    /// X̄ ⊩:= S → T := ? → P ⇒ (σ, S → W)
    /// ```
    fn m_arr(&mut self, ty: &mut Telescope<'_>) -> bool {
        ty.arrow().map(|domain| self.layers.push(Layer::Arrow(domain))).is_some()
    }

    /// ```text
    ///          X̄, X ⊩:= T := ? → P ⇒ (σ, W)
    /// ───────────────────────────────────────────── MForall
    /// X̄ ⊩:= ∀X. T := ? → P ⇒ (σ − X, ∀X=σ(X). W)
    /// ```
    fn m_forall(&mut self, types: &Types, ty: &mut Telescope<'_>) -> bool {
        ty.forall(|name| {
            let meta = self.metas.fresh(name);
            self.layers.push(Layer::Quantifier(meta));
            types.meta(meta)
        })
    }

    /// ```text
    /// ──────────────────────── M?
    /// X̄ ⊩:= T := ? ⇒ (σid, T)
    /// ```
    fn m_any() -> Ending {
        Ending::Plain
    }

    /// ```text
    ///         [Ū/X̄] T = S
    /// ─────────────────────────── MType
    /// X̄ ⊩:= T := S ⇒ ([Ū/X̄], T)
    /// ```
    fn m_type(&mut self, types: &Types, ty: Ty, contextual: Ty) -> Ending {
        match match_type(types, ty, contextual) {
            Ok(matched) => {
                matched.solutions.for_each(|meta, ty| self.metas[meta].decoration = Some(ty));
                self.metas.excuse(matched.excused);
                Ending::Plain
            }
            Err(clash) => {
                self.metas.excuse(types.metas_in(ty));
                Ending::Mismatch(clash)
            }
        }
    }

    /// ```text
    ///                  X ∈ X̄
    /// ───────────────────────────────────── MCurr
    /// X̄ ⊩:= X := ? → P ⇒ (σid, (X, ? → P))
    /// ```
    fn m_curr(types: &Types, ty: Ty) -> Option<Ending> {
        let TyKind::Meta(meta) = types.unfold(ty) else { return None };
        Some(Ending::Stuck(meta))
    }

    /// Substitution on a stuck type: `σ (X, ? → P) = W` if `∅ ⊩:= σ(X) := ? → P ⇒ (σid, W)`.
    /// It stays stuck while `X` has no solution. Says whether it matched again.
    pub fn rematch(&mut self, types: &Types) -> bool {
        if let Some(&Match { ending: Ending::Stuck(meta), rest_prototype, .. }) =
            self.matches.last()
            && let Some(solution) = self.metas[meta].solution
        {
            self.extend(types, solution.ty, rest_prototype);
            return true;
        }
        false
    }

    /// The plain type made of the layers from `first` on, up to the end of the match `last`.
    pub fn undecorated(&self, types: &Types, first: usize, last: &Match) -> Ty {
        let layers = &self.layers[first.min(last.layers.end)..last.layers.end];
        // These layers' quantifiers made consecutive meta-variables, from `outermost` on. Under
        // `binders` of them, the k-th becomes the index `binders - 1 - k`, plus any inner `∀`s.
        let quantified = |layer: &Layer| match layer {
            Layer::Quantifier(meta) => Some(*meta),
            Layer::Arrow(_) => None,
        };
        let outermost = layers.iter().find_map(quantified).map_or(usize::MAX, |meta| meta.0);
        let close = |ty: Ty, binders: usize| {
            types.rewrite(
                ty,
                |facts, _| facts.has_meta && binders > 0,
                |kind, depth| {
                    let TyKind::Meta(Meta(meta)) = kind else { return None };
                    Some(types.bound(binders + depth as usize - meta.checked_sub(outermost)? - 1))
                },
            )
        };
        let mut binders = layers.iter().filter_map(quantified).count();
        let rest = close(last.rest, binders);
        layers.iter().rev().take_while(|_| types.meter.spend()).fold(rest, |body, layer| {
            match *layer {
                Layer::Arrow(domain) => types.arrow(close(domain, binders), body),
                Layer::Quantifier(meta) => {
                    binders -= 1;
                    types.forall(self.metas[meta].name.clone(), body)
                }
            }
        })
    }

    /// The position among the matches of the one that made the given layer.
    pub fn match_of(&self, layer: usize) -> usize {
        self.matches.partition_point(|it| it.layers.end <= layer)
    }
}
