//! Which function answers which request.

use lsp_types::LspRequestMethod;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::Server;
use super::positions::Positions;
use super::responder::{DocumentResponder, Responder};
use super::rpc::{Call, Refusal, json, read};
use super::workspace::Buffer;
use crate::session::Host;

impl Server {
    fn responder<'a>(&'a self, host: &'a mut dyn Host) -> Responder<'a> {
        Responder::new(&self.client, &self.workspace, host)
    }

    pub(super) fn responder_for<'a>(
        &'a self,
        buffer: &'a Buffer,
        host: &'a mut dyn Host,
    ) -> Option<DocumentResponder<'a>> {
        let analysis = buffer.document.analysis()?;
        let positions = Positions::new(analysis.source(), self.client.encoding);
        Some(DocumentResponder { responder: self.responder(host), buffer, analysis, positions })
    }

    pub(super) fn respond(&self, call: &Call, host: &mut dyn Host) -> Result<Value, Refusal> {
        use LspRequestMethod::*;
        match LspRequestMethod::from(&*call.method) {
            TextDocumentHover => self.about(call, host, |document, it| Ok(document.hover(it))),
            TextDocumentInlayHint => {
                self.about(call, host, |document, it| Ok(document.inlay_hints(it)))
            }
            TextDocumentCodeAction => {
                self.about(call, host, |document, it| Ok(document.code_actions(it)))
            }
            TextDocumentCompletion => {
                self.about(call, host, |document, it| Ok(document.completions(it)))
            }
            TextDocumentDefinition => {
                self.about(call, host, |document, it| Ok(document.definition(it)))
            }
            TextDocumentReferences => {
                self.about(call, host, |document, it| Ok(document.references(it)))
            }
            TextDocumentDocumentHighlight => {
                self.about(call, host, |document, it| Ok(document.highlights(it)))
            }
            TextDocumentDocumentSymbol => {
                self.about(call, host, |document, it| Ok(document.symbols(it)))
            }
            TextDocumentPrepareRename => {
                self.about(call, host, |document, it| document.prepare_rename(it))
            }
            TextDocumentRename => self.about(call, host, |document, it| document.rename(it)),
            TextDocumentSemanticTokensFull => {
                self.about(call, host, |document, it| Ok(document.all_tokens(it)))
            }
            TextDocumentSemanticTokensRange => {
                self.about(call, host, |document, it| Ok(document.tokens_in_range(it)))
            }
            WorkspaceSymbol => Ok(json(&self.responder(host).all_symbols(read(&call.params)?))),
            _ => Err(Refusal::NoSuchMethod(call.method.clone())),
        }
    }

    /// There is nothing to say about a document that is not open.
    fn about<P: DeserializeOwned, R: Serialize>(
        &self,
        call: &Call,
        host: &mut dyn Host,
        answer: impl FnOnce(&DocumentResponder<'_>, P) -> Result<R, Refusal>,
    ) -> Result<Value, Refusal> {
        let buffer = call.uri().and_then(|uri| self.workspace.buffer(uri));
        let (params, document) =
            (read(&call.params)?, buffer.and_then(|it| self.responder_for(it, host)));
        Ok(json(&document.map(|it| answer(&it, params)).transpose()?))
    }
}
