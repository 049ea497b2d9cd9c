//! The language service: messages of the Language Server Protocol in and out, and no I/O.
//!
//! This file decides what to do next. In order of urgency, that is to take in the edits at the front
//! of the inbox, to check, to answer the request at the front, and to evaluate. `session::document`
//! knows the answers; the other files here put them in the protocol's terms.

mod actions;
mod client;
mod colour;
mod completion;
mod diagnostics;
mod hints;
mod navigation;
mod positions;
mod rename;
mod requests;
mod rpc;
mod uri;
mod workspace;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lsp_types::{
    CancelParams, DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams,
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, LogMessageParams, LspNotificationMethod,
    LspRequestMethod, MessageType, PublishDiagnosticsParams,
};
use serde_json::Value;

use self::client::Client;
use self::rpc::{Call, Outbox, Refusal, read};
use self::workspace::Workspace;
use crate::base::contained;
use crate::session::{Host, Interpreter};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Uninitialized,
    Running,
    ShutDown,
    Exited { was_shut_down: bool },
}

pub struct Service {
    phase: Phase,
    client: Client,
    workspace: Workspace,
    inbox: VecDeque<Call>,
    /// Requests for inlay hints, while the results that they are to show are being found.
    waiting: VecDeque<Call>,
    /// Whether the files that documents load are to be read again before anything is answered.
    suspects_files: bool,
    outbox: Outbox,
}

impl Service {
    pub fn new(model: Interpreter) -> Self {
        let (client, inbox, waiting, suspects_files, outbox) = Default::default();
        let (phase, workspace) = (Phase::Uninitialized, Workspace::new(model));
        Self { phase, client, workspace, inbox, waiting, suspects_files, outbox }
    }

    pub fn interrupt_flag(&self) -> Arc<AtomicBool> {
        self.workspace.model.interrupt.clone()
    }

    fn is_interrupted(&self) -> bool {
        self.workspace.model.interrupt.load(Ordering::Relaxed)
    }

    pub fn exited(&self) -> Option<bool> {
        if let Phase::Exited { was_shut_down } = self.phase { Some(was_shut_down) } else { None }
    }

    pub fn has_caught_up(&self) -> bool {
        self.inbox.is_empty() && self.waiting.is_empty() && self.workspace.unchecked().is_none()
    }

    pub fn receive(&mut self, message: &str) {
        match Call::parse(message) {
            Err((id, refusal)) => self.outbox.respond(&id, Err(refusal)),
            Ok(Some(call))
                if call.id.is_none()
                    && call.method == LspNotificationMethod::CancelRequest.as_str() =>
            {
                read(&call.params).into_iter().for_each(|it| self.cancel(it));
            }
            Ok(call) => {
                self.suspects_files |= call.is_some();
                self.inbox.extend(call);
            }
        }
    }

    fn cancel(&mut self, CancelParams { id }: CancelParams) {
        let id = rpc::json(&id);
        for queue in [&mut self.inbox, &mut self.waiting] {
            if let Some(position) = queue.iter().position(|it| it.id.as_ref() == Some(&id)) {
                queue.remove(position);
                self.outbox.respond(&id, Err(Refusal::Cancelled));
            }
        }
    }

    pub fn work(&mut self, host: &mut dyn Host) -> Option<Vec<String>> {
        let has_worked = self.exited().is_none()
            && contained(|| self.step(host)).unwrap_or_else(|cause| {
                self.log(&Refusal::Internal(cause));
                self.workspace.give_up();
                true
            });
        Some(self.outbox.take()).filter(|messages| has_worked || !messages.is_empty())
    }

    /// Says whether there was anything to do.
    fn step(&mut self, host: &mut dyn Host) -> bool {
        // A request is about the text as it was when the request was made.
        let is_notified = self.inbox.front().is_some_and(|it| it.id.is_none());
        let is_due =
            |it: &mut Call| is_notified || self.workspace.has_results_for(it, &self.client);
        if let Some(call) = self.waiting.pop_front_if(is_due) {
            self.answer(call, host).into_iter().for_each(|it| self.waiting.push_front(it));
        } else if let Some(call) = self.inbox.pop_front_if(|_| is_notified) {
            self.take_note(&call, host).err().into_iter().for_each(|it| self.log(&it));
        } else if self.waiting.is_empty() && std::mem::take(&mut self.suspects_files) {
            if self.workspace.look_for_changes(host) {
                self.refresh(
                    self.client.refreshes_tokens,
                    LspRequestMethod::WorkspaceSemanticTokensRefresh,
                );
                self.refresh(
                    self.client.refreshes_hints,
                    LspRequestMethod::WorkspaceInlayHintRefresh,
                );
            }
        } else if let Some(position) = self.workspace.unchecked() {
            self.workspace.check(position, host);
            self.publish(position, host);
        } else if let Some(call) = self.inbox.pop_front() {
            match self.workspace.has_results_for(&call, &self.client) {
                true => {
                    self.answer(call, host).into_iter().for_each(|it| self.inbox.push_front(it))
                }
                false => self.waiting.push_back(call),
            }
        } else if let Some(position) = self.workspace.most_awaited() {
            if self.workspace.evaluate(position, host) {
                self.publish(position, host);
                let is_missed = self.workspace.buffers[position].has_early_hints.take();
                self.refresh(
                    self.client.refreshes_hints && is_missed,
                    LspRequestMethod::WorkspaceInlayHintRefresh,
                );
            }
        } else {
            return false;
        }
        true
    }

    /// Gives the request back if it was interrupted.
    fn answer(&mut self, call: Call, host: &mut dyn Host) -> Option<Call> {
        let method = LspRequestMethod::from(&*call.method);
        let result = match (self.phase, method) {
            (Phase::Uninitialized, LspRequestMethod::Initialize) => self.initialize(&call.params),
            (Phase::Uninitialized, _) => Err(Refusal::NotInitialized),
            (Phase::Running, LspRequestMethod::Initialize) => {
                Err(Refusal::InvalidRequest("the server is initialized already"))
            }
            (Phase::Running, LspRequestMethod::Shutdown) => {
                std::mem::take(&mut self.waiting)
                    .into_iter()
                    .for_each(|it| self.cancel_for_good(&it));
                (self.phase, self.workspace.buffers) = (Phase::ShutDown, Vec::new());
                Ok(Value::Null)
            }
            (Phase::Running, LspRequestMethod::WorkspaceExecuteCommand) => {
                self.execute_command(&call.params)
            }
            (Phase::Running, _) => {
                let result = contained(|| self.respond(method, &call.params, host));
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

    fn cancel_for_good(&mut self, call: &Call) {
        call.id.iter().for_each(|id| self.outbox.respond(id, Err(Refusal::Cancelled)));
    }

    fn initialize(&mut self, params: &Value) -> Result<Value, Refusal> {
        params
            .as_object()
            .ok_or_else(|| Refusal::InvalidParams("they must be an object".into()))?;
        (self.phase, self.client) = (Phase::Running, Client::new(&params["capabilities"]));
        let folders =
            params["workspaceFolders"].as_array().into_iter().flatten().map(|it| &it["uri"]);
        let folders =
            folders.chain([&params["rootUri"]]).filter_map(|it| uri::to_path(it.as_str()?));
        self.workspace.folders = folders.collect();
        Ok(rpc::json(&self.client.introduction()))
    }

    fn take_note(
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
                    .request(LspRequestMethod::ClientRegisterCapability, &client::watchers());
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

    fn refresh(&mut self, is_wanted: bool, method: LspRequestMethod<'_>) {
        if is_wanted {
            self.outbox.request(method, &());
        }
    }

    /// For what went wrong with no request to answer.
    fn log(&mut self, refusal: &Refusal) {
        let message = LogMessageParams { kind: MessageType::Error, message: refusal.to_string() };
        self.outbox.notify(LspNotificationMethod::WindowLogMessage, &message);
    }
}
