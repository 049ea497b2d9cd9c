//! The language server, for whatever carries its messages.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::Session;
use crate::lsp::Server;
use crate::session::Host;

/// Speaks the Language Server Protocol, one JSON message at a time. It reads files through a
/// [`Host`], gives that no replies, and asks it to write nothing.
///
/// ```
/// use slti::{LanguageServer, Reply, Session};
///
/// let mut server = LanguageServer::new(Session::new());
/// server.receive(r#"{"id": 1, "method": "initialize", "params": {"capabilities": {}}}"#);
/// let mut sent = Vec::new();
/// while let Some(messages) = server.work(&mut Vec::<Reply>::new()) {
///     sent.extend(messages);
/// }
/// assert!(sent[0].contains(r#""hoverProvider":true"#));
/// ```
pub struct LanguageServer(Server);

impl LanguageServer {
    /// Each document starts with the prelude, if `session` has it, and with its settings.
    pub fn new(session: Session) -> Self {
        Self(Server::new(session.inner))
    }

    /// Takes a message from the client, to be dealt with by [`Self::work`].
    pub fn receive(&mut self, message: &str) {
        self.0.receive(message);
    }

    /// Does the most urgent piece of work, and gives the messages for the client. `None` if there is
    /// nothing to do until another message comes.
    pub fn work(&mut self, host: &mut dyn Host) -> Option<Vec<String>> {
        self.0.work(host)
    }

    /// Set this when a message comes during [`Self::work`], to make that return at once. What was cut
    /// short is done again later. It stays set until the caller clears it.
    pub fn interrupt_flag(&self) -> Arc<AtomicBool> {
        self.0.interrupt_flag()
    }

    /// Whether every request has had its answer, and every edit its check.
    pub fn has_caught_up(&self) -> bool {
        self.0.has_caught_up()
    }

    /// Once the client has said `exit`, whether it had asked for a shutdown first.
    pub fn exited(&self) -> Option<bool> {
        self.0.exited()
    }
}
