//! First-order matching, `[U/X] T = S`: the premise of `MType` and `?Syn`.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::deeper;
use crate::system_f::{Kind, Meta, Name, Ty, Types};

#[derive(Default)]
pub struct Matched {
    pub solutions: BTreeMap<Meta, Ty>,
    /// The meta-variables that faced the type of an earlier error.
    pub excused: Vec<Meta>,
}

/// The innermost place where two types disagree, with labels for the variables bound above it.
#[derive(Clone, Copy)]
pub enum Clash {
    Differ {
        pattern: Ty,
        target: Ty,
    },
    /// The meta-variable would have to be both.
    Twice {
        meta: Ty,
        first: Ty,
        second: Ty,
    },
    /// The meta-variable would have to mention a variable bound inside the matched type.
    Escapes {
        meta: Ty,
        variable: Ty,
    },
}

impl Clash {
    pub fn map(self, change: impl Fn(Ty) -> Ty) -> Self {
        match self {
            Self::Differ { pattern, target } => Self::Differ { pattern: change(pattern), target },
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
    /// The target's names for the `∀`s that both sides are under.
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
            (_, Kind::Invalid) => {
                self.matched.excused.extend(types.metas_in(pattern));
                Ok(())
            }
            (Kind::Invalid, _) | (_, Kind::Unknown) => Ok(()),
            (Kind::Meta(meta), _) => self.solve(meta, pattern, types.without_phantoms(target)),
            (Kind::Arrow(s1, t1), Kind::Arrow(s2, t2)) => {
                self.visit(s1, s2)?;
                self.visit(t1, t2)
            }
            (Kind::Forall(_, t1), Kind::Forall(name, t2)) => {
                self.binders.push(name);
                self.visit(t1, t2)?;
                self.binders.pop();
                Ok(())
            }
            (Kind::Constructor(c1, ts1), Kind::Constructor(c2, ts2)) if c1 == c2 => {
                ts1.iter().zip(&*ts2).try_for_each(|(&t1, &t2)| self.visit(t1, t2))
            }
            _ => Err(Clash::Differ { pattern: self.opened(pattern), target: self.opened(target) }),
        })
    }

    fn solve(&mut self, meta: Meta, pattern: Ty, target: Ty) -> Result<(), Clash> {
        let facts = self.types.meaning(target);
        if facts.has_unknown {
            return Ok(());
        }
        if facts.loose > 0 {
            let variable = self.opened(self.types.bound(facts.loose as usize - 1));
            return Err(Clash::Escapes { meta: pattern, variable });
        }
        let first = *self.matched.solutions.entry(meta).or_insert(target);
        if agrees(self.types, first, target) {
            Ok(())
        } else {
            Err(Clash::Twice { meta: pattern, first, second: target })
        }
    }

    /// A part of the matched types, made printable on its own. Binders that share a name are told
    /// apart as hidden names are.
    fn opened(&self, ty: Ty) -> Ty {
        let mut later: FxHashMap<&Name, usize> = FxHashMap::default();
        let label = |name| {
            let hidden = later.entry(name).and_modify(|count| *count += 1).or_default();
            self.types.label(&if *hidden == 0 {
                name.to_string()
            } else {
                format!("{name}#{hidden}")
            })
        };
        let needed = self.types.facts(ty).loose as usize;
        let mut labels: Vec<Ty> = self.binders.iter().rev().take(needed).map(label).collect();
        labels.reverse();
        self.types.instantiate(ty, &labels)
    }
}
