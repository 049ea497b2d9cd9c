//! How many annotations one definition has, and how few it could have under each strategy.

use super::{Aim, Effort, Minimality, Repaired};
use crate::explain::Explainer;
use crate::infer::Strategy;
use crate::system_f::Query;

#[derive(Clone, Copy)]
pub struct Fewest {
    pub count: usize,
    /// If not, a smaller count may be possible.
    pub is_exact: bool,
}

/// The arrays follow [`Strategy::ALL`]. What is `None` could not be found, for want of a typing.
#[derive(Clone, Copy, Default)]
pub struct Study {
    pub written: usize,
    /// How many its elaboration has.
    pub explicit: Option<usize>,
    /// Whether it passes as written.
    pub passes: [bool; 4],
    pub fewest: [Option<Fewest>; 4],
}

impl Explainer<'_> {
    pub fn study(self, query: &Query) -> Study {
        let under = |strategy: Strategy| Self { strategy, ..self };
        let passes = Strategy::ALL.map(|it| under(it).checker().query(query).accepted);
        let as_written =
            Study { written: query.term.annotation_count(), passes, ..Study::default() };
        // The strongest strategy accepts whatever another does, with the same elaboration.
        let counted = |typed: &Query, is_repair: bool| {
            let filled = under(Strategy::Combined).filled(typed)?;
            let fewest = |position: usize| {
                let erasure = under(Strategy::ALL[position]).fewest(&filled)?;
                // With `[_]`, a term can have fewer than any erasure.
                let most = if passes[position] { as_written.written } else { usize::MAX };
                let is_exact = !is_repair && erasure.minimality == Minimality::Fewest;
                Some(Fewest { count: erasure.annotations.min(most), is_exact })
            };
            let explicit = Some(filled.term.annotation_count());
            Some(Study { explicit, fewest: std::array::from_fn(fewest), ..as_written })
        };
        let repaired = |it: &Repaired| counted(&it.query, true);
        counted(query, false)
            .or_else(|| self.repair(query, Aim::MostGeneral, Effort::Thorough, &repaired).ok())
            .unwrap_or(as_written)
    }
}
