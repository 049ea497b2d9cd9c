//! One query's text, revised. Nothing counts until it has been read back and checked.

use super::Posed;
use super::posed::read_back;
use crate::annotate::{Aim, Changes, Effort, Repaired, Revision, Spelling, same_elaboration};
use crate::base::{Text, code, text};
use crate::explain::Explainer;
use crate::print::Size;
use crate::syntax::edited;
use crate::system_f::{Query, Term, Ty};

#[derive(Default)]
pub struct Revised {
    pub changes: Changes,
    /// What a repair chose that the user should look at.
    pub cautions: Vec<Text>,
    /// Whether a choice may hide a mistake, so that nobody should get it unasked.
    pub is_guess: bool,
    /// Whether errors remain.
    pub is_partial: bool,
}

/// A note that says why a query which might have been revised was not.
pub struct Unrevised(pub Text);

impl Unrevised {
    /// The text has no place for the change, or would read differently with it.
    pub fn unwritable() -> Self {
        Self(text!["its text cannot take the change, so it stays as it is"])
    }
}

/// A query, with the names that it was posed among.
#[derive(Clone, Copy)]
pub struct Reviser<'a> {
    pub explainer: Explainer<'a>,
    pub posed: &'a Posed,
    pub spelling: &'a Spelling,
}

impl Reviser<'_> {
    /// An item with errors is only ever fixed, and one without is never.
    pub fn revised(self, revision: Revision) -> Result<Revised, Unrevised> {
        let Self { explainer, posed, .. } = self;
        let outcome = explainer.checker().query(&posed.query);
        let is_accepted = outcome.accepted && posed.resolution.is_clean();
        if revision == Revision::Fix
            && !is_accepted
            && let Some(query) = posed.repairable(explainer, &outcome)
        {
            return self.repaired(&query, posed.aim());
        }
        if revision == Revision::Fix || !is_accepted {
            return Ok(Revised::default());
        }
        let filled = explainer.filled(&posed.query).ok_or_else(Unrevised::unwritable)?;
        let new = match revision {
            Revision::Erase => {
                let erasure = explainer.fewest(&filled).ok_or_else(Unrevised::unwritable)?;
                if erasure.annotations >= posed.query.term.annotation_count() {
                    return Ok(Revised::default());
                }
                erasure.term
            }
            _ => filled.term,
        };
        let (changes, (_, elaboration)) = self.written(&new).ok_or_else(Unrevised::unwritable)?;
        if !same_elaboration(explainer.types, &elaboration, &outcome.elaboration) {
            return Err(Unrevised::unwritable());
        }
        Ok(Revised { changes, ..Revised::default() })
    }

    /// As [`Self::revised`], but an item with real type errors still gets the annotations it lacks.
    pub fn revised_as_far_as_possible(self, revision: Revision) -> Result<Revised, Unrevised> {
        let revised = self.revised(revision);
        if revision != Revision::Fix || revised.as_ref().is_ok_and(|it| it.changes.added > 0) {
            return revised;
        }
        let outcome = self.explainer.checker().query(&self.posed.query);
        let changes = self.posed.findings(self.explainer, &outcome, self.spelling).additions;
        if changes.edits.is_empty() {
            return revised;
        }
        Ok(Revised { changes, is_partial: true, ..Revised::default() })
    }

    pub fn repaired(self, query: &Query, aim: Aim) -> Result<Revised, Unrevised> {
        let confirm = |repair: &Repaired| {
            let stand_in = repair.stand_in.map(|ty| {
                let ty =
                    self.spelling.respelled(self.explainer.top_level(Size::BRIEF).ty(ty).as_str());
                text![code(ty), " stands in where any type would do"]
            });
            let guess = repair.guess.map(|it| text![it.caution()]);
            let cautions = guess.into_iter().chain(stand_in).collect();
            let changes = self.written(&repair.query.term)?.0;
            Some(Revised { changes, cautions, is_guess: repair.guess.is_some(), is_partial: false })
        };
        self.explainer
            .repair(query, aim, Effort::Thorough, &confirm)
            .map_err(|it| Unrevised(self.posed.why_not(it)))
    }

    /// The changes that give `new`, and what the item then reads as.
    fn written(self, new: &Term) -> Option<(Changes, (Ty, Term))> {
        let (text, item) = (&self.posed.source.text, self.posed.item);
        let changes =
            self.explainer.changes(text, item, self.spelling, [&self.posed.query.term, new])?;
        let typed = read_back(self.explainer, &edited(text, item, &changes.edits))?;
        Some((changes, typed))
    }
}
