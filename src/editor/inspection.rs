//! The derivation of the term under the cursor.

use super::Analysis;
use crate::explain::Explainer;
use crate::explain::derivation::{Derivation, Extent, Manner};
use crate::infer::Strategy;
use crate::print::Size;
use crate::reply::Comparison;

pub struct Inspection {
    pub derivation: Derivation,
    /// The strategy of the derivation, and the one that the document has there.
    pub strategy: Strategy,
    pub own: Strategy,
    pub comparisons: [Comparison; 4],
}

impl Analysis<'_> {
    /// On a line that has no item, it is about the next item, or else the last.
    pub fn inspect(
        self,
        offset: u32,
        strategy: Option<Strategy>,
        manner: Manner,
        extent: Extent,
    ) -> Option<Inspection> {
        let under = self.item_at(offset);
        let on_line = self.items_at(self.source().line_around(offset));
        let position = under.unwrap_or(on_line.start).min(self.run.items.len().checked_sub(1)?);
        let queries = self.queries(position);
        let (posed, own) =
            queries.iter().rfind(|(it, _)| it.span.start <= offset).or(queries.first())?;
        let (session, strategy) = (self.session_before(position), strategy.unwrap_or(*own));
        session.look(strategy, |explainer| {
            let recording = explainer.checker().recording().query(&posed.query).recording?;
            let derivation = explainer.derivation(&recording, posed.quotation(), manner, extent);
            let compare =
                |strategy| posed.compare(Explainer { strategy, ..explainer }, Size::SCREENFUL);
            Some(Inspection {
                derivation,
                strategy,
                own: *own,
                comparisons: Strategy::ALL.map(compare),
            })
        })
    }
}
