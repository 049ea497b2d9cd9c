//! What every answer to a request has to hand.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_types::{Location, MarkupContent, MarkupKind, Uri};
use rustc_hash::FxHashMap;

use super::client::Client;
use super::files::Overlay;
use super::positions::Positions;
use super::uri;
use super::workspace::{Buffer, Workspace};
use crate::base::{Layout, Text};
use crate::editor::{Analysis, Place};
use crate::render;
use crate::reply::Block;
use crate::session::{BUILT_IN, Host};
use crate::syntax::Source;

/// Puts what is known of the workspace in the client's terms.
pub struct Responder<'a> {
    pub client: &'a Client,
    pub workspace: &'a Workspace,
    pub files: RefCell<Overlay<'a>>,
    pub layout: Layout,
    located: RefCell<FxHashMap<PathBuf, Option<Located>>>,
}

type Located = (Uri, Rc<Positions>);

/// A responder for requests about one document, which has been checked.
pub struct DocumentResponder<'a> {
    pub responder: Responder<'a>,
    pub buffer: &'a Buffer,
    pub analysis: Analysis<'a>,
    pub positions: Positions,
}

impl<'a> Responder<'a> {
    pub fn new(client: &'a Client, workspace: &'a Workspace, host: &'a mut dyn Host) -> Self {
        let layout = Layout { ascii: host.layout().ascii, ..Layout::default() };
        let files = workspace.files(host).into();
        Self { client, workspace, files, layout, located: RefCell::default() }
    }

    pub fn line(&self, text: &Text) -> String {
        render::plain_line(text, self.layout)
    }

    pub fn markup(&self, blocks: &[Block]) -> MarkupContent {
        let (kind, value) = if self.client.reads_markdown {
            (MarkupKind::Markdown, render::markdown(blocks, self.layout))
        } else {
            (MarkupKind::PlainText, render::plain_text(blocks, self.layout))
        };
        MarkupContent { kind, value }
    }

    /// A file's identity has every link resolved, and an editor would take that for another file,
    /// outside its workspace. So this goes through a folder that the client has named, if it can.
    fn path_for_client(&self, source: &Source, identity: &Path) -> PathBuf {
        let open = self.workspace.buffers.iter().filter_map(|it| uri::to_path(&it.uri.0));
        let beside = open.filter_map(|it| Some(it.parent()?.to_owned()));
        for folder in self.workspace.folders.iter().cloned().chain(beside) {
            if let Ok(rest) = identity.strip_prefix(self.files.borrow_mut().identify(&folder)) {
                return folder.join(rest);
            }
        }
        let loaded_by = Path::new(&source.name);
        let is_direct = loaded_by.has_root() && !loaded_by.iter().any(|it| it == "..");
        if is_direct { loaded_by } else { identity }.to_owned()
    }

    /// `None` in the prelude, if the host has no file to show for that.
    pub fn location(&self, Place { source, span }: &Place) -> Option<Location> {
        let locate = || {
            let open =
                self.workspace.buffers.iter().find(|it| it.document.source.is_same_file(source));
            let uri = match (open, &source.identity) {
                (Some(buffer), _) => buffer.uri.clone(),
                (None, Some(identity)) => uri::of_path(&self.path_for_client(source, identity)),
                (None, None) => {
                    let (name, text) = BUILT_IN.iter().find(|(name, _)| *name == source.name)?;
                    let name = format!("{}.slti", name.trim_matches(['<', '>']));
                    uri::of_path(&self.files.borrow_mut().host.built_in_file(&name, text).ok()?)
                }
            };
            let source = open.map_or(source, |it| &it.document.source);
            Some((uri, Rc::new(Positions::new(source, self.client.encoding))))
        };
        let file = source.file().to_owned();
        let (uri, positions) =
            self.located.borrow_mut().entry(file).or_insert_with(locate).clone()?;
        Some(Location { uri, range: positions.range(*span) })
    }
}
