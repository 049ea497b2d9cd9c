//! Narrows a query to the part that a question is about.

use super::{Focus, Posed};
use crate::explain::derivation::{Derivation, Extent, Manner};
use crate::explain::{Explainer, part_with_error, parts_at};
use crate::infer::Recording;
use crate::syntax::Diagnostic;

impl Posed {
    /// `whole` is its recording, and `errors` are its errors in source order.
    pub fn part<'a>(
        &self,
        whole: &'a Recording,
        focus: Option<Focus>,
        errors: &[Diagnostic],
    ) -> &'a Recording {
        match (focus, errors.first()) {
            (Some(Focus::Place(offset)), _) => {
                let parts = parts_at(whole, &self.draft(), self.past_blanks(offset) as usize);
                parts.first().unwrap_or(&whole)
            }
            (Some(Focus::FirstError), Some(error)) => {
                part_with_error(whole, &self.draft(), error.span)
            }
            _ => whole,
        }
    }

    /// A place in the blanks at either end of a line means the nearest word of that line.
    pub fn past_blanks(&self, offset: u32) -> u32 {
        let (line, draft) = (self.source.line_around(offset), self.draft());
        let (first, last) = (draft.from(line.start).first(), draft.up_to(line.end).last());
        match (first, last) {
            (Some(first), Some(last)) if first.span.start <= last.span.start => {
                offset.clamp(first.span.start, (last.span.end - 1).max(first.span.start))
            }
            _ => offset,
        }
    }

    /// The derivation of `part`, which may be the whole query.
    pub fn derivation(
        &self,
        explainer: Explainer<'_>,
        part: &Recording,
        manner: Manner,
        extent: Extent,
    ) -> Option<Derivation> {
        let span = if part.term.is(&self.query.term) { self.span } else { part.term.span() };
        explainer.derivation(part, self.quotation_of(span), manner, extent)
    }
}
