//! The derivation of the application under the cursor.

use super::Analysis;
use crate::base::{Text, text};
use crate::explain::derivation::{Derivation, Extent, Manner, Rules};
use crate::explain::{Explainer, parts_at};
use crate::infer::Strategy;
use crate::print::Size;
use crate::reply::Comparison;
use crate::syntax::Code;

pub struct Inspection {
    pub derivation: Derivation,
    /// The strategy of the derivation, and the one that the document has there.
    pub strategy: Strategy,
    pub own: Strategy,
    /// The part that it is of, if it is not of the whole query.
    pub part: Option<Text>,
    /// Of the whole query.
    pub comparisons: [Comparison; Strategy::ALL.len()],
}

impl Analysis<'_> {
    /// The item at `offset`. On a line that has none, it is the next one, or else the last.
    fn item_near(self, offset: u32) -> Option<usize> {
        let on_line = self.items_at(self.source().line_around(offset));
        let last = self.run.items.len().checked_sub(1)?;
        Some(self.item_at(offset).unwrap_or(on_line.start).min(last))
    }

    /// Why the item near `offset` has no term to inspect, if that is its syntax.
    pub fn syntax_error_near(self, offset: u32) -> Option<Text> {
        let reply = self.run.items[self.item_near(offset)?].reply.as_ref()?;
        let error = reply.diagnostics.iter().find(|it| it.code == Code::Syntax)?;
        let line = reply.source.position(error.span.start).line;
        Some(text!["syntax error on line ", line, ": ", error.message])
    }

    /// `wider` counts the steps out from the application nearest to `offset`.
    pub fn inspect(
        self,
        offset: u32,
        wider: usize,
        strategy: Option<Strategy>,
        manner: Manner,
        extent: Extent,
    ) -> Option<Inspection> {
        let position = self.item_near(offset)?;
        let queries = self.queries(position);
        let (posed, own) =
            queries.iter().rfind(|(it, _)| it.span.start <= offset).or(queries.first())?;
        let (session, strategy) = (self.session_before(position), strategy.unwrap_or(*own));
        session.look(strategy, |explainer| {
            let recording = explainer.checker().recording().query(&posed.query).recording?;
            let parts = parts_at(&recording, &posed.draft(), posed.past_blanks(offset) as usize);
            let part = parts.get(wider).copied().unwrap_or(&recording);
            // A term that has no elaboration is better shown failing than not at all.
            let inferred = Manner { rules: Rules::Algorithm, is_brief: true, ..manner };
            let mut manners = [manner, inferred].into_iter();
            let derivation =
                manners.find_map(|it| posed.derivation(explainer, part, it, extent))?;
            let is_whole = part.term.is(&recording.term);
            let part = (!is_whole).then(|| derivation.query.opening());
            let compare =
                |strategy| posed.compare(Explainer { strategy, ..explainer }, Size::SCREENFUL);
            Some(Inspection {
                derivation,
                strategy,
                own: *own,
                part,
                comparisons: Strategy::ALL.map(compare),
            })
        })
    }
}
