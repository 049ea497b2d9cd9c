//! Which function answers which request, and what they all have to hand.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

use lsp_types::{
    DocumentChange, Location, LspRequestMethod, MarkupContent, MarkupKind,
    OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, TextDocumentIdentifier, TextEdit,
    Uri, WorkspaceEdit,
};
use rustc_hash::FxHashMap;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::client::Client;
use super::files::Overlay;
use super::positions::Positions;
use super::rpc::{Call, Refusal, json, read};
use super::workspace::{Buffer, Workspace};
use super::{Service, uri};
use crate::base::{Layout, Text};
use crate::render;
use crate::session::document::{Analysis, Spot};
use crate::session::{BUILT_IN, Block, Host};

/// Puts what is known of the workspace in the client's terms.
pub struct Desk<'a> {
    pub client: &'a Client,
    pub workspace: &'a Workspace,
    pub files: RefCell<Overlay<'a>>,
    pub layout: Layout,
    located: RefCell<FxHashMap<PathBuf, Option<Located>>>,
}

type Located = (Uri, Rc<Positions>);

/// The same, for one document that is checked.
pub struct Focus<'a> {
    pub desk: Desk<'a>,
    pub buffer: &'a Buffer,
    pub analysis: Analysis<'a>,
    pub positions: Positions,
}

impl Service {
    fn desk<'a>(&'a self, host: &'a mut dyn Host) -> Desk<'a> {
        let (client, workspace) = (&self.client, &self.workspace);
        let layout = Layout { ascii: host.layout().ascii, ..Layout::default() };
        Desk {
            client,
            workspace,
            files: workspace.files(host).into(),
            layout,
            located: RefCell::default(),
        }
    }

    pub(super) fn focus<'a>(
        &'a self,
        buffer: &'a Buffer,
        host: &'a mut dyn Host,
    ) -> Option<Focus<'a>> {
        let analysis = buffer.document.analysis()?;
        let positions = Positions::new(analysis.source(), self.client.encoding);
        Some(Focus { desk: self.desk(host), buffer, analysis, positions })
    }

    pub(super) fn respond(&self, call: &Call, host: &mut dyn Host) -> Result<Value, Refusal> {
        use LspRequestMethod::*;
        match LspRequestMethod::from(&*call.method) {
            TextDocumentHover => self.about(call, host, |focus, it| Ok(focus.hover(it))),
            TextDocumentInlayHint => self.about(call, host, |focus, it| Ok(focus.inlay_hints(it))),
            TextDocumentCodeAction => {
                self.about(call, host, |focus, it| Ok(focus.code_actions(it)))
            }
            TextDocumentCompletion => self.about(call, host, |focus, it| Ok(focus.completions(it))),
            TextDocumentDefinition => self.about(call, host, |focus, it| Ok(focus.definition(it))),
            TextDocumentReferences => self.about(call, host, |focus, it| Ok(focus.references(it))),
            TextDocumentDocumentHighlight => {
                self.about(call, host, |focus, it| Ok(focus.highlights(it)))
            }
            TextDocumentDocumentSymbol => self.about(call, host, |focus, it| Ok(focus.symbols(it))),
            TextDocumentPrepareRename => {
                self.about(call, host, |focus, it| focus.prepare_rename(it))
            }
            TextDocumentRename => self.about(call, host, |focus, it| focus.rename(it)),
            TextDocumentSemanticTokensFull => {
                self.about(call, host, |focus, it| Ok(focus.all_tokens(it)))
            }
            TextDocumentSemanticTokensRange => {
                self.about(call, host, |focus, it| Ok(focus.tokens_in_range(it)))
            }
            WorkspaceSymbol => Ok(json(&self.desk(host).all_symbols(read(&call.params)?))),
            _ => Err(Refusal::NoSuchMethod(call.method.clone())),
        }
    }

    /// There is nothing to say about a document that is not open.
    fn about<P: DeserializeOwned, R: Serialize>(
        &self,
        call: &Call,
        host: &mut dyn Host,
        answer: impl FnOnce(&Focus<'_>, P) -> Result<R, Refusal>,
    ) -> Result<Value, Refusal> {
        let buffer = call.uri().and_then(|uri| self.workspace.buffer(uri));
        let (params, focus) = (read(&call.params)?, buffer.and_then(|it| self.focus(it, host)));
        Ok(json(&focus.map(|it| answer(&it, params)).transpose()?))
    }
}

impl Desk<'_> {
    pub fn line(&self, text: &Text) -> String {
        render::plain_line(text, self.layout)
    }

    pub fn markup(&self, blocks: &[Block]) -> MarkupContent {
        match self.client.reads_markdown {
            true => MarkupContent {
                kind: MarkupKind::Markdown,
                value: render::markdown(blocks, self.layout),
            },
            false => MarkupContent {
                kind: MarkupKind::PlainText,
                value: render::plain_text(blocks, self.layout),
            },
        }
    }

    /// `None` in the prelude, if the host has no file to show for that.
    pub fn location(&self, Spot { source, span }: &Spot) -> Option<Location> {
        let locate = || {
            let open =
                self.workspace.buffers.iter().find(|it| it.document.source.is_same_file(source));
            let uri = match (open, &source.identity) {
                (Some(buffer), _) => buffer.uri.clone(),
                (None, Some(path)) => uri::of_path(path),
                (None, None) => {
                    let (name, text) = BUILT_IN.iter().find(|(name, _)| *name == source.name)?;
                    let name = format!("{}.slti", name.trim_matches(['<', '>']));
                    uri::of_path(&self.files.borrow_mut().host.built_in_file(&name, text).ok()?)
                }
            };
            let source = open.map_or(source, |it| &it.document.source);
            Some((uri, Rc::new(Positions::new(source, self.client.encoding))))
        };
        let (uri, positions) = self
            .located
            .borrow_mut()
            .entry(source.file().to_owned())
            .or_insert_with(locate)
            .clone()?;
        Some(Location { uri, range: positions.range(*span) })
    }
}

impl Workspace {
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
}
