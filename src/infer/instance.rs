//! The match that `Inst` makes, which is also the record of it.

use super::matching::match_type;
use super::subtyping::Constraints;
use super::{Metas, Provenance, Reason, Solution};
use crate::system_f::{Argument, Meta, Telescope, Ty, Types};

/// `∀X̄. T` matched with a contextual type.
pub struct Instance {
    /// One for each of `X̄`.
    pub metas: Metas,
    /// `T`, with those in it.
    pub pattern: Ty,
    pub contextual: Ty,
    /// Where the contextual type comes from.
    pub reason: Reason,
    pub has_matched: bool,
    /// With subtyping, the bounds that the solutions come from.
    pub constraints: Option<Constraints>,
}

impl Instance {
    pub(super) fn new(
        types: &Types,
        mut metas: Metas,
        polymorphic: Ty,
        contextual: Ty,
        reason: Reason,
    ) -> Self {
        let mut telescope = Telescope::new(types, polymorphic);
        while types.meter.spend() && telescope.forall(|name| types.meta(metas.fresh(name))) {}
        let pattern = telescope.rest();
        let matched = match_type(types, pattern, contextual);
        let has_matched = matched.is_ok();
        if let Ok(matched) = matched {
            matched.solutions.for_each(|meta, ty| {
                let provenance = Provenance::Contextual;
                metas[meta].solution = Some(Solution { ty, provenance, step: 0 });
            });
            metas.excuse(matched.excused);
        }
        if types.facts(pattern).has_invalid {
            metas.excuse(metas.all());
        }
        Self { metas, pattern, contextual, reason, has_matched, constraints: None }
    }

    /// Its type and type arguments. One that is unsolved is invalid.
    pub fn solved(&self, types: &Types) -> (Ty, Vec<Argument>) {
        let solved = |meta: Meta| self.metas.solved(meta);
        let arguments = self.metas.all().map(|it| Argument::inferred(solved(it)));
        (types.map_metas(self.pattern, |meta| Some(solved(meta))), arguments.collect())
    }
}
