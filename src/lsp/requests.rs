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
        let request = Request { server: self, call, host };
        match LspRequestMethod::from(&*call.method) {
            TextDocumentHover => request.answer(|document, it| document.hover(it)),
            TextDocumentInlayHint => request.answer(|document, it| document.inlay_hints(it)),
            TextDocumentCodeAction => request.answer(|document, it| document.code_actions(it)),
            TextDocumentCompletion => request.answer(|document, it| document.completions(it)),
            TextDocumentDefinition => request.answer(|document, it| document.definition(it)),
            TextDocumentReferences => request.answer(|document, it| document.references(it)),
            TextDocumentDocumentHighlight => request.answer(|document, it| document.highlights(it)),
            TextDocumentDocumentSymbol => request.answer(|document, it| document.symbols(it)),
            TextDocumentPrepareRename => {
                request.try_answer(|document, it| document.prepare_rename(it))
            }
            TextDocumentRename => request.try_answer(|document, it| document.rename(it)),
            TextDocumentSemanticTokensFull => {
                request.answer(|document, it| document.all_tokens(it))
            }
            TextDocumentSemanticTokensRange => {
                request.answer(|document, it| document.tokens_in_range(it))
            }
            WorkspaceSymbol => Ok(json(&self.responder(host).all_symbols(read(&call.params)?))),
            _ => Err(Refusal::NoSuchMethod(call.method.clone())),
        }
    }
}

/// A request about one document. If that is not open, the answer is `null`.
struct Request<'a> {
    server: &'a Server,
    call: &'a Call,
    host: &'a mut dyn Host,
}

impl Request<'_> {
    fn answer<P: DeserializeOwned, R: Serialize>(
        self,
        answer: impl FnOnce(&DocumentResponder<'_>, P) -> R,
    ) -> Result<Value, Refusal> {
        self.try_answer(|document, params| Ok(answer(document, params)))
    }

    fn try_answer<P: DeserializeOwned, R: Serialize>(
        self,
        answer: impl FnOnce(&DocumentResponder<'_>, P) -> Result<R, Refusal>,
    ) -> Result<Value, Refusal> {
        let params = read(&self.call.params)?;
        let buffer = self.call.uri().and_then(|uri| self.server.workspace.buffer(uri));
        match buffer.and_then(|it| self.server.responder_for(it, self.host)) {
            Some(document) => Ok(json(&answer(&document, params)?)),
            None => Ok(Value::Null),
        }
    }
}
