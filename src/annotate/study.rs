//! How many annotations one definition has, how few it could have under each strategy, and why.

use super::needs::Needs;
use super::{Aim, Effort, Minimality, Repaired, same_elaboration};
use crate::base::{deeper, limits};
use crate::explain::Explainer;
use crate::infer::Strategy;
use crate::system_f::{Query, Term, TermKind};

#[derive(Clone)]
pub struct Fewest {
    pub needs: Needs,
    /// If not, a smaller count may be possible.
    pub is_exact: bool,
}

impl Fewest {
    pub fn count(&self) -> usize {
        self.needs.iter().map(|it| it.count).sum()
    }
}

/// The arrays follow [`Strategy::ALL`]. What is `None` could not be found, for want of a typing.
#[derive(Clone, Default)]
pub struct Study {
    pub has_subtyping: bool,
    pub written: usize,
    /// How many its elaboration has.
    pub explicit: Option<usize>,
    /// Whether it passes as written.
    pub passes: [bool; Strategy::ALL.len()],
    pub fewest: [Option<Fewest>; Strategy::ALL.len()],
}

impl Explainer<'_> {
    pub fn study(self, query: &Query) -> Study {
        let as_written = Study {
            has_subtyping: self.has_subtyping(),
            written: query.term.annotation_count(),
            passes: Strategy::ALL.map(|it| self.under(it).checker().query(query).accepted),
            ..Study::default()
        };
        let counted = |typed: &Query, is_repair: bool| {
            let filled = self.meant(typed)?;
            let fewest = std::array::from_fn(|position| {
                let passing = as_written.passes[position].then_some(query);
                self.under(Strategy::ALL[position]).sparest(&filled, passing, is_repair)
            });
            Some(Study { explicit: Some(filled.term.annotation_count()), fewest, ..as_written })
        };
        let repaired = |it: &Repaired| counted(&it.query, true);
        counted(query, false)
            .or_else(|| self.repair(query, Aim::MostGeneral, Effort::Thorough, &repaired).ok())
            .unwrap_or(as_written)
    }

    /// `query` with all that inference supplies. The strongest strategy accepts whatever another does, with
    /// the same elaboration. With subtyping they may disagree, and the current one says what is meant.
    fn meant(self, query: &Query) -> Option<Query> {
        if !self.has_subtyping() {
            return self.under(Strategy::Relaxed).filled(query);
        }
        let mut strategies = std::iter::once(self.strategy).chain(Strategy::ALL);
        strategies.find_map(|it| self.under(it).filled(query))
    }

    /// The fewest annotations that give `filled`. `passing` is the query as written, if this strategy
    /// accepts it.
    fn sparest(self, filled: &Query, passing: Option<&Query>, is_repair: bool) -> Option<Fewest> {
        // One strategy that runs out of steps must not cost the others their figures.
        let erasure = self.types.meter.attempt(limits::ITEM_WORK, || self.fewest(filled))??;
        // A repair is one typing of many. So is any with subtyping, where another may need less.
        let is_only_typing = !is_repair && !self.has_subtyping();
        let is_least = is_only_typing && erasure.minimality == Minimality::Fewest
            || erasure.annotations == unavoidable(&erasure.term, filled.against.is_none());
        let is_same = |it: Query| same_elaboration(self.types, &it.term, &filled.term);
        // With `[_]`, a term can have fewer than any erasure.
        let (count, sparest) = if let Some(written) = passing
            && written.term.annotation_count() < erasure.annotations
            && (!self.has_subtyping() || self.filled(written).is_some_and(is_same))
        {
            (written.term.annotation_count(), written.clone())
        } else {
            (erasure.annotations, Query { term: erasure.term, ..*filled })
        };
        Some(Fewest { needs: self.needs(&sparest)?, is_exact: is_least || count == 0 })
    }
}

/// How many `λ`s and packages must synthesize whatever else is written, and so need an annotation each.
fn unavoidable(term: &Term, synthesizes: bool) -> usize {
    let of_part = |(position, part): (usize, &Term)| {
        let synthesizes = match (term.kind(), position) {
            (TermKind::Let(_, declared, ..), 0) => declared.is_none(),
            (
                TermKind::Apply(..)
                | TermKind::Project(..)
                | TermKind::Unpack(..)
                | TermKind::Match(..),
                0,
            ) => true,
            (TermKind::Apply(..) | TermKind::Ascribe(..) | TermKind::Pack(..), _)
            | (TermKind::LetRec(..), 0)
            | (TermKind::Match(..), 2..) => false,
            _ => synthesizes,
        };
        deeper(|| unavoidable(part, synthesizes))
    };
    let own = synthesizes && matches!(term.kind(), TermKind::Lambda(..) | TermKind::Pack(..));
    usize::from(own) + term.children().enumerate().map(of_part).sum::<usize>()
}
