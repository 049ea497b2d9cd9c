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
        let under = |strategy: Strategy| Self { strategy, ..self };
        let passes = Strategy::ALL.map(|it| under(it).checker().query(query).accepted);
        let (written, has_subtyping) = (query.term.annotation_count(), self.has_subtyping());
        // The strongest strategy accepts whatever another does, with the same elaboration. With
        // subtyping they may disagree, and the current one says what the term means.
        let meant = |typed: &Query| match has_subtyping {
            true => std::iter::once(self.strategy)
                .chain(Strategy::ALL)
                .find_map(|it| under(it).filled(typed)),
            false => under(Strategy::Relaxed).filled(typed),
        };
        let counted = |typed: &Query, is_repair: bool| {
            let filled = meant(typed)?;
            let fewest = |position: usize| {
                let explainer = under(Strategy::ALL[position]);
                // One strategy that runs out of steps must not cost the others their figures.
                let erasure =
                    self.types.meter.attempt(limits::ITEM_WORK, || explainer.fewest(&filled))??;
                // A repair is one typing of many. So is any with subtyping, where another may need less.
                let is_least = !is_repair
                    && !has_subtyping
                    && erasure.minimality == Minimality::Fewest
                    || erasure.annotations == unavoidable(&erasure.term, filled.against.is_none());
                // With `[_]`, a term can have fewer than any erasure.
                let means_the_same = || {
                    explainer
                        .filled(query)
                        .is_some_and(|it| same_elaboration(self.types, &it.term, &filled.term))
                };
                let (count, sparest) = if written < erasure.annotations
                    && passes[position]
                    && (!has_subtyping || means_the_same())
                {
                    (written, query.clone())
                } else {
                    (erasure.annotations, Query { term: erasure.term, ..filled })
                };
                Some(Fewest { needs: explainer.needs(&sparest)?, is_exact: is_least || count == 0 })
            };
            let explicit = Some(filled.term.annotation_count());
            Some(Study {
                has_subtyping,
                written,
                explicit,
                passes,
                fewest: std::array::from_fn(fewest),
            })
        };
        let repaired = |it: &Repaired| counted(&it.query, true);
        counted(query, false)
            .or_else(|| self.repair(query, Aim::MostGeneral, Effort::Thorough, &repaired).ok())
            .unwrap_or(Study { has_subtyping, written, passes, ..Study::default() })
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
