//! Errors, holes and warnings.

use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, LspNotificationMethod,
    PublishDiagnosticsParams,
};

use super::Server;
use super::responder::DocumentResponder;
use crate::editor::{Finding, Place};
use crate::render::in_words;
use crate::session::Host;
use crate::syntax::{Code, Span};

impl Server {
    /// Tells the client of a document's errors, if it is checked and they are news.
    pub(super) fn publish(&mut self, position: usize, host: &mut dyn Host) {
        let buffer = &self.workspace.buffers[position];
        let Some(diagnostics) = self.responder_for(buffer, host).map(|it| it.diagnostics()) else {
            return;
        };
        if buffer.published.as_ref() != Some(&diagnostics) {
            let params = PublishDiagnosticsParams {
                uri: buffer.uri.clone(),
                version: Some(buffer.version),
                diagnostics,
            };
            self.outbox.notify(LspNotificationMethod::TextDocumentPublishDiagnostics, &params);
            self.workspace.buffers[position].published = Some(params.diagnostics);
        }
    }
}

impl DocumentResponder<'_> {
    fn diagnostics(&self) -> Vec<lsp_types::Diagnostic> {
        self.analysis.findings().iter().map(|it| self.diagnostic(it)).collect()
    }

    fn diagnostic(
        &self,
        Finding { diagnostic: error, is_warning, elsewhere }: &Finding,
    ) -> lsp_types::Diagnostic {
        let here = |span: Span| Place { source: self.analysis.source().clone(), span };
        let related = error.related.iter().map(|(span, label)| (here(*span), label));
        let related = related.chain(elsewhere.iter().map(|(place, label)| (place.clone(), label)));
        let (mut message, mut places) = (in_words(error, self.responder.layout), Vec::new());
        for (place, label) in related.filter(|(_, label)| !label.is_empty()) {
            let label = self.responder.line(label);
            if self.responder.client.reads_related_places
                && let Some(location) = self.responder.location(&place)
            {
                places.push(DiagnosticRelatedInformation { location, message: label });
            } else {
                message += &format!("\n{}: {label}", place.short_location());
            }
        }
        lsp_types::Diagnostic {
            range: self.positions.range(error.span),
            severity: Some(if *is_warning || error.code == Code::Hole {
                DiagnosticSeverity::Warning
            } else {
                DiagnosticSeverity::Error
            }),
            code: Some(error.code.name().to_owned().into()),
            source: Some("slti".into()),
            message: message.into(),
            related_information: Some(places).filter(|it| !it.is_empty()),
            ..Default::default()
        }
    }
}
