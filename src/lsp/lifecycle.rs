//! What a message does in each phase of the server's life.

use lsp_types::{
    DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, LspNotificationMethod, LspRequestMethod, PublishDiagnosticsParams,
};
use serde_json::Value;

use super::client::Client;
use super::rpc::{self, Call, Refusal, read};
use super::{Phase, Server, capabilities, uri};
use crate::base::contained;
use crate::session::Host;

impl Server {
    /// Gives the request back if it was interrupted.
    pub(super) fn answer(&mut self, call: Call, host: &mut dyn Host) -> Option<Call> {
        let method = LspRequestMethod::from(&*call.method);
        let result = match (self.phase, method) {
            (Phase::Uninitialized, LspRequestMethod::Initialize) => self.initialize(&call.params),
            (Phase::Uninitialized, _) => Err(Refusal::NotInitialized),
            (Phase::Running, LspRequestMethod::Initialize) => {
                Err(Refusal::InvalidRequest("the server is initialized already"))
            }
            (Phase::Running, LspRequestMethod::Shutdown) => {
                for id in self.waiting.drain(..).filter_map(|it| it.id) {
                    self.outbox.respond(&id, Err(Refusal::Cancelled));
                }
                (self.phase, self.workspace.buffers) = (Phase::ShutDown, Vec::new());
                Ok(Value::Null)
            }
            (Phase::Running, LspRequestMethod::WorkspaceExecuteCommand) => {
                self.execute_command(&call.params)
            }
            (Phase::Running, _) => {
                let result = contained(|| self.respond(&call, host));
                if self.is_interrupted() {
                    return Some(call);
                }
                result.unwrap_or_else(|cause| Err(Refusal::Internal(cause)))
            }
            _ => Err(Refusal::InvalidRequest("the server is shut down")),
        };
        self.outbox.respond(call.id.as_ref()?, result);
        None
    }

    fn initialize(&mut self, params: &Value) -> Result<Value, Refusal> {
        if !params.is_object() {
            return Err(Refusal::InvalidParams("they must be an object".into()));
        }
        (self.phase, self.client) = (Phase::Running, Client::new(&params["capabilities"]));
        let folders =
            params["workspaceFolders"].as_array().into_iter().flatten().map(|it| &it["uri"]);
        let folders =
            folders.chain([&params["rootUri"]]).filter_map(|it| uri::to_path(it.as_str()?));
        self.workspace.folders = folders.collect();
        Ok(rpc::json(&self.client.introduction()))
    }

    pub(super) fn take_note(
        &mut self,
        Call { method, params, .. }: &Call,
        host: &mut dyn Host,
    ) -> Result<(), Refusal> {
        use LspNotificationMethod::*;
        self.suspects_files = true;
        match LspNotificationMethod::from(&**method) {
            Exit => self.phase = Phase::Exited { was_shut_down: self.phase == Phase::ShutDown },
            _ if self.phase != Phase::Running => {}
            Initialized if self.client.watches_files => {
                self.outbox
                    .request(LspRequestMethod::ClientRegisterCapability, &capabilities::watchers());
            }
            TextDocumentDidOpen => {
                self.workspace.open(read::<DidOpenTextDocumentParams>(params)?.text_document, host);
            }
            TextDocumentDidChange => {
                self.workspace
                    .change(read::<DidChangeTextDocumentParams>(params)?, self.client.encoding)?;
            }
            TextDocumentDidClose => {
                let uri = read::<DidCloseTextDocumentParams>(params)?.text_document.uri;
                self.workspace.close(&uri);
                let cleared =
                    PublishDiagnosticsParams { uri, version: None, diagnostics: Vec::new() };
                self.outbox.notify(TextDocumentPublishDiagnostics, &cleared);
            }
            WorkspaceDidChangeWorkspaceFolders => {
                self.workspace
                    .change_folders(&read::<DidChangeWorkspaceFoldersParams>(params)?.event);
            }
            _ => {}
        }
        Ok(())
    }
}
