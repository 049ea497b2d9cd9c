//! The language server: messages of the Language Server Protocol in and out, and no I/O.
//!
//! This file decides what to do next. In order of urgency, that is to take in the edits at the front
//! of the inbox, to check, to answer the request at the front, and to evaluate. `editor`
//! knows the answers; the other files here put them in the protocol's terms.

mod actions;
mod capabilities;
mod client;
mod colour;
mod completion;
mod diagnostics;
mod files;
mod hints;
mod lifecycle;
mod navigation;
mod positions;
mod rename;
mod requests;
mod responder;
mod rpc;
mod uri;
mod workspace;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use lsp_types::{
    CancelParams, LogMessageParams, LspNotificationMethod, LspRequestMethod, MessageType,
};

use self::client::Client;
pub use self::positions::Positions;
use self::rpc::{Call, Outbox, Refusal, read};
use self::workspace::Workspace;
use crate::base::contained;
use crate::editor::Analysis;
use crate::session::{Host, Session};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Uninitialized,
    Running,
    ShutDown,
    Exited { was_shut_down: bool },
}

pub struct Server {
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

impl Server {
    pub fn new(model: Session) -> Self {
        Self {
            phase: Phase::Uninitialized,
            client: Client::default(),
            workspace: Workspace::new(model),
            inbox: VecDeque::new(),
            waiting: VecDeque::new(),
            suspects_files: false,
            outbox: Outbox::default(),
        }
    }

    pub fn interrupt_flag(&self) -> Arc<AtomicBool> {
        self.workspace.model.interrupt.clone()
    }

    fn is_interrupted(&self) -> bool {
        self.workspace.model.is_interrupted()
    }

    pub fn exited(&self) -> Option<bool> {
        if let Phase::Exited { was_shut_down } = self.phase { Some(was_shut_down) } else { None }
    }

    pub fn has_caught_up(&self) -> bool {
        self.inbox.is_empty() && self.waiting.is_empty() && self.workspace.unchecked().is_none()
    }

    /// An open document, for questions that the protocol does not have.
    pub fn checked(&self, uri: &str) -> Option<(Analysis<'_>, Positions)> {
        let analysis = self.workspace.buffer(uri)?.document.analysis()?;
        Some((analysis, Positions::new(analysis.source(), self.client.encoding)))
    }

    pub fn receive(&mut self, message: &str) {
        match Call::parse(message) {
            Err((id, refusal)) => self.outbox.respond(&id, Err(refusal)),
            Ok(Some(call))
                if call.id.is_none()
                    && call.method == LspNotificationMethod::CancelRequest.as_str() =>
            {
                if let Ok(params) = read(&call.params) {
                    self.cancel(params);
                }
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
        let messages = self.outbox.take();
        (has_worked || !messages.is_empty()).then_some(messages)
    }

    /// Says whether there was anything to do.
    fn step(&mut self, host: &mut dyn Host) -> bool {
        // A request is about the text as it was when the request was made.
        let is_notified = self.inbox.front().is_some_and(|it| it.id.is_none());
        let is_due =
            |it: &mut Call| is_notified || self.workspace.has_results_for(it, &self.client);
        if let Some(call) = self.waiting.pop_front_if(is_due) {
            if let Some(unanswered) = self.answer(call, host) {
                self.waiting.push_front(unanswered);
            }
        } else if is_notified && let Some(call) = self.inbox.pop_front() {
            if let Err(refusal) = self.take_note(&call, host) {
                self.log(&refusal);
            }
        } else if self.is_superseded() {
            if let Some(id) = self.inbox.pop_front().and_then(|it| it.id) {
                self.outbox.respond(&id, Err(Refusal::Outdated));
            }
        } else if self.waiting.is_empty() && std::mem::take(&mut self.suspects_files) {
            self.follow_files(host);
        } else if let Some(position) = self.workspace.unchecked() {
            self.workspace.check(position, host);
            self.publish(position, host);
        } else if let Some(call) = self.inbox.pop_front() {
            if !self.workspace.has_results_for(&call, &self.client) {
                self.waiting.push_back(call);
            } else if let Some(unanswered) = self.answer(call, host) {
                self.inbox.push_front(unanswered);
            }
        } else if let Some(position) = self.workspace.most_awaited() {
            self.evaluate(position, host);
        } else {
            return false;
        }
        true
    }

    fn follow_files(&mut self, host: &mut dyn Host) {
        let has_changed = self.workspace.look_for_changes(host);
        if has_changed && self.client.refreshes_tokens {
            self.outbox.request(LspRequestMethod::WorkspaceSemanticTokensRefresh, &());
        }
        if has_changed && self.client.refreshes_hints {
            self.outbox.request(LspRequestMethod::WorkspaceInlayHintRefresh, &());
        }
    }

    fn evaluate(&mut self, position: usize, host: &mut dyn Host) {
        if self.workspace.evaluate(position, host) {
            self.publish(position, host);
            if self.client.refreshes_hints
                && self.workspace.buffers[position].has_early_hints.take()
            {
                self.outbox.request(LspRequestMethod::WorkspaceInlayHintRefresh, &());
            }
        }
    }

    /// Some editors ask for all the hints and colours after every key, and cancel nothing. In a large
    /// document, answering for each text that is gone already would hold up the edits behind.
    fn is_superseded(&self) -> bool {
        const LARGE: usize = 32 << 10;
        use LspRequestMethod::*;
        self.inbox.front().is_some_and(|call| {
            let is_edit = |it: &Call| {
                it.method == LspNotificationMethod::TextDocumentDidChange.as_str()
                    && it.uri() == call.uri()
            };
            let buffer = call.uri().and_then(|uri| self.workspace.buffer(uri));
            matches!(
                (&*call.method).into(),
                TextDocumentInlayHint | TextDocumentSemanticTokensFull | TextDocumentDocumentSymbol
            ) && buffer.is_some_and(|it| it.document.source.text.len() > LARGE)
                && self.inbox.iter().any(is_edit)
        })
    }

    /// For what went wrong with no request to answer.
    fn log(&mut self, refusal: &Refusal) {
        let message = LogMessageParams { kind: MessageType::Error, message: refusal.to_string() };
        self.outbox.notify(LspNotificationMethod::WindowLogMessage, &message);
    }
}
