//! First-order matching, `[U/X] T = S`: the premise of `MType` and `?Syn`.

use rustc_hash::FxHashSet;

use crate::base::{SmallMap, deeper};
use crate::system_f::{Labels, Meta, Name, Ty, TyKind, Types};

#[derive(Default)]
pub struct Matched {
    pub solutions: SmallMap<Meta, Ty>,
    /// The meta-variables that faced the type of an earlier error.
    pub excused: Vec<Meta>,
}

/// The innermost place where two types disagree.
#[derive(Clone, Copy)]
pub enum Clash {
    Differ {
        pattern: Ty,
        target: Ty,
        /// The field of a record that it lies in, such as `a.b`.
        field: Option<Ty>,
    },
    /// Only one of two records has this field.
    Unshared { field: Ty, is_in_pattern: bool },
    /// The meta-variable would have to be both.
    Twice { meta: Ty, first: Ty, second: Ty },
    /// The meta-variable would have to mention the variable of a quantifier that it stands under.
    Escapes { meta: Ty, variable: Ty },
}

impl Clash {
    /// The same, seen from the record that has it under `label`. A long path keeps only its end.
    pub(super) fn in_field(mut self, types: &Types, label: &str) -> Self {
        const LONGEST_PATH: usize = 40;
        let extended = |inner: Option<Ty>| {
            let Some(TyKind::Label(path)) = inner.map(|it| types.kind(it)) else {
                return types.label(label);
            };
            let outer = if path.len() < LONGEST_PATH { label } else { "…" };
            types.label(&format!("{outer}.{}", path.trim_start_matches("….")))
        };
        match &mut self {
            Self::Differ { field, .. } => *field = Some(extended(*field)),
            Self::Unshared { field, .. } => *field = extended(Some(*field)),
            Self::Twice { .. } | Self::Escapes { .. } => {}
        }
        self
    }

    pub fn map(self, change: impl Fn(Ty) -> Ty) -> Self {
        match self {
            Self::Differ { pattern, target, field } => {
                Self::Differ { pattern: change(pattern), target, field }
            }
            Self::Unshared { .. } => self,
            Self::Twice { meta, first, second } => {
                Self::Twice { meta: change(meta), first, second }
            }
            Self::Escapes { meta, variable } => Self::Escapes { meta: change(meta), variable },
        }
    }
}

/// Solves the meta-variables of `pattern` so that it equals `target`, which has none. A `?` in
/// `target` agrees with anything and solves nothing.
#[inline(never)]
pub fn match_type(types: &Types, pattern: Ty, target: Ty) -> Result<Matched, Clash> {
    let (matched, agreed, binders) = Default::default();
    let mut matcher = Matcher { types, matched, agreed, binders };
    matcher.visit(pattern, target)?;
    Ok(matcher.matched)
}

/// Whether a type with no meta-variables is `expected`, as far as that is known.
pub fn agrees(types: &Types, found: Ty, expected: Ty) -> bool {
    types.equal(found, expected) || match_type(types, found, expected).is_ok()
}

struct Matcher<'a> {
    types: &'a Types,
    matched: Matched,
    /// Pairs already matched, so that shared parts are visited once.
    agreed: FxHashSet<(Ty, Ty)>,
    /// The target's names for the quantifiers that both sides are under.
    binders: Vec<Name>,
}

impl Matcher<'_> {
    fn visit(&mut self, pattern: Ty, target: Ty) -> Result<(), Clash> {
        let types = self.types;
        if types.equal(pattern, target) || !types.meter.spend() {
            return Ok(());
        }
        if types.facts(pattern).is_heavy() && !self.agreed.insert((pattern, target)) {
            return Ok(());
        }
        deeper(|| match (types.unfold(pattern), types.unfold(target)) {
            (_, TyKind::Invalid) => {
                self.matched.excused.extend(types.metas_in(pattern));
                Ok(())
            }
            (TyKind::Invalid, _) | (_, TyKind::Unknown) => Ok(()),
            (TyKind::Meta(meta), _) => self.solve(meta, pattern, types.without_phantoms(target)),
            (TyKind::Arrow(s1, t1), TyKind::Arrow(s2, t2)) => {
                self.visit(s1, s2)?;
                self.visit(t1, t2)
            }
            (TyKind::Forall(_, t1), TyKind::Forall(name, t2))
            | (TyKind::Exists(_, t1), TyKind::Exists(name, t2)) => {
                self.binders.push(name);
                let outcome = self.visit(t1, t2);
                self.binders.pop();
                let is_open = |ty: Ty| types.facts(ty).loose > 0;
                outcome.map_err(|clash| match clash {
                    // A part that uses the bound variable cannot be shown without its binder.
                    Clash::Differ { pattern: p, target: t, field } if is_open(p) || is_open(t) => {
                        Clash::Differ { pattern, target, field }
                    }
                    other => other,
                })
            }
            (TyKind::Constructor(c1, ts1), TyKind::Constructor(c2, ts2)) if c1 == c2 => {
                ts1.iter().zip(&*ts2).try_for_each(|(&t1, &t2)| self.visit(t1, t2))
            }
            (TyKind::Record(ls1, ts1), TyKind::Record(ls2, ts2)) => {
                self.records((&ls1, &ts1), (&ls2, &ts2))
            }
            (
                TyKind::Bound(_)
                | TyKind::Variable(_)
                | TyKind::Arrow(..)
                | TyKind::Forall(..)
                | TyKind::Exists(..)
                | TyKind::Record(..)
                | TyKind::Constructor(..)
                | TyKind::Alias(..)
                | TyKind::Label(_)
                | TyKind::Unknown,
                _,
            ) => Err(Clash::Differ { pattern, target, field: None }),
        })
    }

    /// Ours: the same labels in any order, and then field by field.
    #[inline(never)]
    fn records(
        &mut self,
        pattern: (&Labels, &[Ty]),
        target: (&Labels, &[Ty]),
    ) -> Result<(), Clash> {
        let types = self.types;
        types.meter.spend_many(pattern.1.len() + target.1.len());
        let lacked = target.0.first_not_in(pattern.0).map(|label| (label, false));
        if let Some((label, is_in_pattern)) =
            lacked.or(pattern.0.first_not_in(target.0).map(|it| (it, true)))
        {
            return Err(Clash::Unshared { field: types.label(label), is_in_pattern });
        }
        for (label, &ours) in pattern.0.names().iter().zip(pattern.1) {
            let theirs = target.0.pick(label, target.1).copied().unwrap_or(ours);
            self.visit(ours, theirs).map_err(|clash| clash.in_field(types, label))?;
        }
        Ok(())
    }

    fn solve(&mut self, meta: Meta, pattern: Ty, target: Ty) -> Result<(), Clash> {
        let facts = self.types.meaning(target);
        if facts.has_unknown {
            return Ok(());
        }
        if facts.loose > 0 {
            let binder = self.binders.iter().rev().nth(facts.loose as usize - 1);
            let variable = binder.map_or(Ty::INVALID, |name| self.types.label(name));
            return Err(Clash::Escapes { meta: pattern, variable });
        }
        let first = self.matched.solutions.get_or_insert(meta, target);
        if agrees(self.types, first, target) {
            Ok(())
        } else {
            Err(Clash::Twice { meta: pattern, first, second: target })
        }
    }
}
