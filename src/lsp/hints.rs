//! Hovers and inlay hints.

use lsp_types::{Hover, InlayHint, InlayHintKind, InlayHintParams, TextDocumentPositionParams};

use super::responder::DocumentResponder;
use crate::base::{Text, text};
use crate::editor::{Hint, LineResult};
use crate::render::gist;
use crate::reply::Block;

impl DocumentResponder<'_> {
    pub fn hover(&self, params: TextDocumentPositionParams) -> Option<Hover> {
        let offset = self.positions.offset(params.position);
        // An editor in a terminal has no way to point at a hint, so its tooltip is here too.
        let of_command = self.analysis.command_at(offset).map(|(span, manual, line_result)| {
            let answer = line_result.and_then(|it| self.described(&it)).map(|(_, tooltip)| tooltip);
            (span, [answer.unwrap_or_default(), manual].concat())
        });
        let (span, blocks) = of_command.or_else(|| self.analysis.hover(offset))?;
        Some(Hover {
            contents: self.responder.markup(&blocks).into(),
            range: Some(self.positions.range(span)),
        })
    }

    pub fn inlay_hints(&self, params: InlayHintParams) -> Vec<InlayHint> {
        let span = self.positions.span(params.range);
        let elaboration =
            self.analysis.hints(span).into_iter().map(|it| (it, Some(InlayHintKind::Type)));
        let results =
            self.analysis.line_results(span).into_iter().filter_map(|(offset, line_result)| {
                let (label, tooltip) = self.described(&line_result)?;
                let label = text!["⇒ ", label];
                Some((Hint { offset, label, stands_apart: true, tooltip }, None))
            });
        let mut hints: Vec<_> =
            elaboration.chain(results).filter(|(it, _)| span.touches(it.offset)).collect();
        hints.sort_by_key(|(it, _)| it.offset);
        self.buffer.has_early_hints.update(|it| it || self.buffer.document.is_evaluating());
        let inlaid = hints.into_iter().map(|(hint, kind)| InlayHint {
            position: self.positions.position(hint.offset),
            label: self.responder.line(&hint.label).into(),
            kind,
            text_edits: None,
            tooltip: (!hint.tooltip.is_empty())
                .then(|| self.responder.markup(&hint.tooltip).into()),
            padding_left: hint.stands_apart.then_some(true),
            padding_right: None,
            data: None,
        });
        inlaid.collect()
    }

    /// A label and a tooltip.
    fn described(&self, line_result: &LineResult) -> Option<(Text, Vec<Block>)> {
        let (label, reason) = match line_result {
            LineResult::Reply(reply) => {
                let (label, lines) = gist(reply, self.responder.layout)?;
                let tooltip = if lines.is_empty() { Vec::new() } else { vec![Block::Code(lines)] };
                return Some((label, tooltip));
            }
            LineResult::Abandoned(steps) => {
                (text!["no result in ", steps.to_string(), " steps"], "An editor goes no further.")
            }
            LineResult::Skipped => (text!["not run in an editor"], "Opening a file only reads it."),
        };
        Some((label, vec![Block::Prose(text![reason, " To run the whole file, use `slti FILE`."])]))
    }
}
