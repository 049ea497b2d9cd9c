//! The one judge of "make this term pass", which a lesson's `:solve` and a sheet's `:require` share.

use super::Posed;
use crate::annotate::same_skeleton;
use crate::explain::Explainer;
use crate::syntax::Diagnostic;
use crate::system_f::{Term, Ty};

/// What is asked of an answer. `None` leaves that open.
#[derive(Default)]
pub struct Task<'a> {
    /// The term that it must be, annotations and `Λ`s aside.
    pub term: Option<&'a Term>,
    pub ty: Option<Ty>,
    /// Whether, with subtyping, a type below that will do.
    pub allows_subtype: bool,
    pub most_annotations: Option<usize>,
}

/// The first thing that is wrong with an answer. None of these says what would be right.
pub enum Shortfall {
    Rejected(Vec<Diagnostic>),
    OtherTerm,
    OtherType { found: Ty, wanted: Ty },
    TooMany { used: usize, allowed: usize },
}

impl Task<'_> {
    pub fn has_its_term(&self, answer: &Posed) -> bool {
        self.term.is_none_or(|it| same_skeleton(&answer.query.term, it))
    }

    /// The answer is taken in its own mode, under the explainer's strategy.
    pub fn judge(&self, explainer: Explainer<'_>, answer: &Posed) -> Result<(), Shortfall> {
        let outcome = explainer.checker().query(&answer.query);
        let (found, _) = answer.confirmed(explainer, &outcome).map_err(Shortfall::Rejected)?;
        let used = answer.query.term.annotation_count();
        let bounds = explainer.context.top_level.bounds(explainer.types);
        let fits = |wanted: Ty| match self.allows_subtype && explainer.has_subtyping() {
            true => bounds.is_below(found, wanted),
            false => explainer.types.equal(found, wanted),
        };
        if !self.has_its_term(answer) {
            Err(Shortfall::OtherTerm)
        } else if let Some(wanted) = self.ty.filter(|&it| !fits(it)) {
            Err(Shortfall::OtherType { found, wanted })
        } else if let Some(allowed) = self.most_annotations.filter(|&it| used > it) {
            Err(Shortfall::TooMany { used, allowed })
        } else {
            Ok(())
        }
    }
}
