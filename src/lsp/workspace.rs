//! The open documents.

use std::cell::Cell;
use std::path::PathBuf;
use std::rc::Rc;

use lsp_types::{
    DidChangeTextDocumentParams, DocumentChange, LspRequestMethod,
    OptionalVersionedTextDocumentIdentifier, TextDocumentContentChangeEvent, TextDocumentEdit,
    TextDocumentIdentifier, TextDocumentItem, TextEdit, Uri, WorkspaceEdit, WorkspaceFolder,
    WorkspaceFoldersChangeEvent,
};

use super::client::Client;
use super::files::{Overlay, source_of};
use super::positions::Encoding;
use super::rpc::{Call, Refusal};
use super::uri;
use crate::editor::Document;
use crate::session::{Host, Session};

pub struct Workspace {
    pub model: Rc<Session>,
    pub folders: Vec<PathBuf>,
    /// The latest to be opened or edited is first.
    pub buffers: Vec<Buffer>,
}

pub struct Buffer {
    pub uri: Uri,
    pub version: i32,
    /// As the client has it.
    text: Rc<str>,
    /// The path that its `:load`s start from, and what identifies it.
    name: String,
    identity: PathBuf,
    pub document: Document,
    freshness: Freshness,
    /// What the client was last told of this version.
    pub published: Option<Vec<lsp_types::Diagnostic>>,
    /// Whether the client has hints from before all the results were in.
    pub has_early_hints: Cell<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Freshness {
    /// The document has not seen the latest text.
    Edited,
    Current,
    /// After a bug of ours, nothing is tried until the next edit.
    GivenUp,
}

impl Workspace {
    pub fn new(model: Session) -> Self {
        Self { model: Rc::new(model), folders: Vec::new(), buffers: Vec::new() }
    }

    pub fn files<'a>(&self, host: &'a mut dyn Host) -> Overlay<'a> {
        Overlay {
            texts: self.buffers.iter().map(|it| (it.identity.clone(), it.text.clone())).collect(),
            host,
        }
    }

    /// Clients differ in what they escape, and one may differ from itself.
    fn position(&self, uri: &str) -> Option<usize> {
        let same_path = || {
            let path = Some(uri::to_path(uri)?);
            self.buffers.iter().position(|it| uri::to_path(&it.uri.0) == path)
        };
        self.buffers.iter().position(|it| it.uri.0 == uri).or_else(same_path)
    }

    pub fn buffer(&self, uri: &str) -> Option<&Buffer> {
        self.buffers.get(self.position(uri)?)
    }

    pub fn open(
        &mut self,
        TextDocumentItem { uri, version, text, .. }: TextDocumentItem,
        host: &mut dyn Host,
    ) {
        self.close(&uri);
        let (path, identity) = match uri::to_path(&uri.0) {
            Some(path) => (path.clone(), host.identify(&path)),
            None => {
                let folder = self.folders.first().cloned().unwrap_or_default();
                (folder.join(uri::last_part(&uri.0)), uri.0.clone().into())
            }
        };
        let name = path.display().to_string();
        let document = Document::new(&self.model, source_of(&name, &identity, &text));
        let buffer = Buffer {
            uri,
            version,
            text: text.into(),
            name,
            identity,
            document,
            freshness: Freshness::Current,
            published: None,
            has_early_hints: Cell::new(false),
        };
        self.buffers.insert(0, buffer);
    }

    pub fn close(&mut self, uri: &Uri) {
        if let Some(position) = self.position(&uri.0) {
            self.buffers.remove(position);
        }
    }

    pub fn change(
        &mut self,
        params: DidChangeTextDocumentParams,
        encoding: Encoding,
    ) -> Result<(), Refusal> {
        let uri = &params.text_document.text_document_identifier.uri;
        let position = self
            .position(&uri.0)
            .ok_or_else(|| Refusal::InvalidParams(format!("{uri} is not open")))?;
        self.buffers[..=position].rotate_right(1);
        let buffer = &mut self.buffers[0];
        let mut text = buffer.text.to_string();
        for change in params.content_changes {
            match change {
                TextDocumentContentChangeEvent::TextDocumentContentChangeWholeDocument(it) => {
                    text = it.text
                }
                TextDocumentContentChangeEvent::TextDocumentContentChangePartial(it) => {
                    let [start, end] =
                        [it.range.start, it.range.end].map(|it| encoding.offset_in(&text, it));
                    text.replace_range(start.min(end)..start.max(end), &it.text);
                }
            }
        }
        (buffer.text, buffer.version) = (text.into(), params.text_document.version);
        (buffer.freshness, buffer.published) = (Freshness::Edited, None);
        Ok(())
    }

    pub fn change_folders(&mut self, event: &WorkspaceFoldersChangeEvent) {
        let paths = |folders: &[WorkspaceFolder]| {
            Vec::from_iter(folders.iter().filter_map(|it| uri::to_path(&it.uri.0)))
        };
        let removed = paths(&event.removed);
        self.folders.retain(|it| !removed.contains(it));
        self.folders.extend(paths(&event.added));
    }

    /// Says whether any document loads a file that has changed.
    pub fn look_for_changes(&mut self, host: &mut dyn Host) -> bool {
        let mut files = self.files(host);
        let mut has_changed = false;
        for buffer in &mut self.buffers {
            has_changed |= buffer.document.look_for_changes(&mut files);
        }
        has_changed
    }

    pub fn unchecked(&self) -> Option<usize> {
        self.buffers.iter().position(|it| match it.freshness {
            Freshness::Edited => true,
            Freshness::Current => it.document.analysis().is_none(),
            Freshness::GivenUp => false,
        })
    }

    pub fn check(&mut self, position: usize, host: &mut dyn Host) {
        let (mut files, buffer) = (self.files(host), &mut self.buffers[position]);
        if std::mem::replace(&mut buffer.freshness, Freshness::Current) == Freshness::Edited {
            buffer.document.edit(source_of(&buffer.name, &buffer.identity, &buffer.text));
        }
        buffer.document.check(&mut files);
    }

    /// Of the documents with results to come, one that has had the fewest steps for them.
    pub fn most_awaited(&self) -> Option<usize> {
        let buffers = self.buffers.iter().enumerate();
        let evaluating = buffers
            .filter(|(_, it)| it.freshness == Freshness::Current && it.document.is_evaluating());
        Some(evaluating.min_by_key(|(_, it)| it.document.rounds())?.0)
    }

    /// Says whether that found anything new.
    pub fn evaluate(&mut self, position: usize, host: &mut dyn Host) -> bool {
        let mut files = self.files(host);
        self.buffers[position].document.evaluate(&mut files)
    }

    /// A client that cannot be told to ask again for hints waits longer for the results in them.
    pub fn has_results_for(&self, call: &Call, client: &Client) -> bool {
        if call.method != LspRequestMethod::TextDocumentInlayHint.as_str() {
            return true;
        }
        let buffer = call.uri().and_then(|it| self.buffer(it));
        let last =
            call.params["range"]["end"]["line"].as_u64().and_then(|it| usize::try_from(it).ok());
        let line = last.unwrap_or(0).saturating_add(1);
        buffer.is_none_or(|it| {
            it.freshness == Freshness::GivenUp
                || it.document.has_tried(line, !client.refreshes_hints)
        })
    }

    /// With the version of each open document, if the client can check those.
    pub fn edit(&self, client: &Client, changes: Vec<(Uri, Vec<TextEdit>)>) -> WorkspaceEdit {
        if !client.reads_versioned_edits {
            return WorkspaceEdit {
                changes: Some(changes.into_iter().collect()),
                ..Default::default()
            };
        }
        let versioned = changes.into_iter().map(|(uri, edits)| {
            let version = self.buffer(&uri.0).map(|it| it.version);
            let text_document = OptionalVersionedTextDocumentIdentifier {
                version,
                text_document_identifier: TextDocumentIdentifier { uri },
            };
            DocumentChange::TextDocumentEdit(TextDocumentEdit {
                text_document,
                edits: edits.into_iter().map(Into::into).collect(),
            })
        });
        WorkspaceEdit { document_changes: Some(versioned.collect()), ..Default::default() }
    }

    /// After a panic, drops all that is known of each document. The next edit of one starts it again.
    pub fn give_up(&mut self) {
        for buffer in &mut self.buffers {
            buffer.document = Document::new(&self.model, buffer.document.source.clone());
            buffer.freshness = Freshness::GivenUp;
        }
    }
}
