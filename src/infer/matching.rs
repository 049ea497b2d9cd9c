//! First-order matching, `[U/X] T = S`: the premise of `MType` and `?Syn`.

use rustc_hash::FxHashSet;

use crate::base::{SmallMap, deeper};
use crate::system_f::{Facing, Meta, Name, Position, Ty, TyKind, Types};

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
            let Some(TyKind::Verbatim(path)) = inner.map(|it| types.kind(it)) else {
                return types.verbatim(label);
            };
            let outer = if path.len() < LONGEST_PATH { label } else { "…" };
            types.verbatim(&format!("{outer}.{}", path.trim_start_matches("….")))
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
        let (ours, theirs) = (types.canonical(pattern), types.canonical(target));
        if theirs == Ty::INVALID {
            self.matched.excused.extend(types.metas_in(pattern));
            Ok(())
        } else if ours == Ty::INVALID || theirs == Ty::UNKNOWN {
            Ok(())
        } else if let Some(meta) = types.as_meta(ours) {
            self.solve(meta, pattern, types.without_phantoms(target))
        } else if let Some(parts) = types.unfold(pattern).facing(&types.unfold(target)) {
            deeper(|| parts.iter().try_for_each(|part| self.part(part, pattern, target)))
        } else {
            let differ = Clash::Differ { pattern, target, field: None };
            Err(self.unshared(pattern, target).unwrap_or(differ))
        }
    }

    /// Matches one part of `pattern` with the part of `target` that it faces.
    fn part(&mut self, part: &Facing<'_>, pattern: Ty, target: Ty) -> Result<(), Clash> {
        let (types, &Facing { ours, theirs, position }) = (self.types, part);
        match position {
            Position::Domain | Position::Codomain | Position::Argument | Position::Bound => {
                self.visit(ours, theirs)
            }
            Position::Field(label) => {
                types.meter.spend();
                self.visit(ours, theirs).map_err(|clash| clash.in_field(types, label))
            }
            Position::Body(name) => {
                self.binders.push(name.clone());
                let outcome = self.visit(ours, theirs);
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
        }
    }

    /// If both are records, a field that only one of them has.
    #[inline(never)]
    fn unshared(&self, pattern: Ty, target: Ty) -> Option<Clash> {
        let (ours, theirs) = (self.types.as_record(pattern)?.0, self.types.as_record(target)?.0);
        self.types.meter.spend_many(ours.names().len() + theirs.names().len());
        let (label, is_in_pattern) = match theirs.first_not_in(&ours) {
            Some(label) => (label, false),
            None => (ours.first_not_in(&theirs)?, true),
        };
        Some(Clash::Unshared { field: self.types.verbatim(label), is_in_pattern })
    }

    fn solve(&mut self, meta: Meta, pattern: Ty, target: Ty) -> Result<(), Clash> {
        let facts = self.types.meaning(target);
        if facts.has_unknown {
            return Ok(());
        }
        if facts.loose > 0 {
            let binder = self.binders.iter().rev().nth(facts.loose as usize - 1);
            let variable = binder.map_or(Ty::INVALID, |name| self.types.verbatim(name));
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
