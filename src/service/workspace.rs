//! The open documents, and the files around them.

use std::cell::Cell;
use std::collections::VecDeque;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_types::{
    DidChangeTextDocumentParams, LspRequestMethod, TextDocumentContentChangeEvent,
    TextDocumentItem, Uri, WorkspaceFolder, WorkspaceFoldersChangeEvent,
};
use rustc_hash::FxHashSet;

use super::client::Client;
use super::positions::Encoding;
use super::rpc::{Call, Refusal};
use super::uri;
use crate::base::Layout;
use crate::session::document::Document;
use crate::session::{BUILT_IN, Host, Interpreter, Reply, read_file};
use crate::syntax::{Source, decode};

pub struct Workspace {
    pub model: Rc<Interpreter>,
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
    progress: Progress,
    /// What the client was last told of this version.
    pub published: Option<Vec<lsp_types::Diagnostic>>,
    /// Whether the client has hints from before all the results were in.
    pub has_early_hints: Cell<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    /// The document has not seen the latest text.
    Edited,
    Current,
    /// After a bug of ours, nothing is tried until the next edit.
    GivenUp,
}

/// The files as the user sees them: an open one is its buffer, saved or not.
pub struct Files<'a> {
    pub texts: Vec<(PathBuf, Rc<str>)>,
    host: &'a mut dyn Host,
}

impl Host for Files<'_> {
    fn reply(&mut self, _: Reply) {}

    fn open(&mut self, path: &Path) -> io::Result<Box<dyn Read>> {
        let identity = self.identify(path);
        if let Some((_, text)) = self.texts.iter().find(|(it, _)| *it == identity) {
            return Ok(Box::new(Cursor::new(Rc::<[u8]>::from(text.clone()))));
        }
        // An editor that opens the file will not count its byte-order mark as a column.
        let bytes = read_file(path, self.host)?;
        Ok(Box::new(Cursor::new(
            bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes).to_vec(),
        )))
    }

    fn identify(&mut self, path: &Path) -> PathBuf {
        self.host.identify(path)
    }

    fn list(&mut self, folder: &Path) -> Vec<PathBuf> {
        self.host.list(folder)
    }

    fn is_folder(&mut self, path: &Path) -> bool {
        self.host.is_folder(path)
    }

    fn built_in_file(&mut self, name: &str, text: &str) -> io::Result<PathBuf> {
        self.host.built_in_file(name, text)
    }

    fn layout(&self) -> Layout {
        self.host.layout()
    }
}

/// A copy of a part of the prelude is taken to be that part, so that navigation can go on from it.
pub fn source_of(name: &str, identity: &Path, text: &str) -> Rc<Source> {
    let mut source = Source::new(name, text, 1);
    match BUILT_IN.iter().find(|(_, built_in)| *built_in == source.text) {
        Some((name, _)) => source.name = (*name).to_owned(),
        None => source.identity = Some(identity.to_owned()),
    }
    Rc::new(source)
}

impl Workspace {
    pub fn new(model: Interpreter) -> Self {
        Self { model: Rc::new(model), folders: Vec::new(), buffers: Vec::new() }
    }

    pub fn files<'a>(&self, host: &'a mut dyn Host) -> Files<'a> {
        Files {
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
        let (text, progress, published, has_early_hints) =
            (text.into(), Progress::Current, None, false.into());
        self.buffers.insert(
            0,
            Buffer {
                uri,
                version,
                text,
                name,
                identity,
                document,
                progress,
                published,
                has_early_hints,
            },
        );
    }

    pub fn close(&mut self, uri: &Uri) {
        self.position(&uri.0).into_iter().for_each(|position| drop(self.buffers.remove(position)));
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
        (buffer.progress, buffer.published) = (Progress::Edited, None);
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
        self.buffers
            .iter_mut()
            .fold(false, |any, it| it.document.look_for_changes(&mut files) | any)
    }

    pub fn unchecked(&self) -> Option<usize> {
        self.buffers.iter().position(|it| match it.progress {
            Progress::Edited => true,
            Progress::Current => it.document.analysis().is_none(),
            Progress::GivenUp => false,
        })
    }

    pub fn check(&mut self, position: usize, host: &mut dyn Host) {
        let (mut files, buffer) = (self.files(host), &mut self.buffers[position]);
        if std::mem::replace(&mut buffer.progress, Progress::Current) == Progress::Edited {
            buffer.document.edit(source_of(&buffer.name, &buffer.identity, &buffer.text));
        }
        buffer.document.check(&mut files);
    }

    /// Of the documents with results to come, one that has had the fewest steps for them.
    pub fn most_awaited(&self) -> Option<usize> {
        let buffers = self.buffers.iter().enumerate();
        let evaluating = buffers
            .filter(|(_, it)| it.progress == Progress::Current && it.document.is_evaluating());
        let effort =
            |it: &Buffer| [false, true].map(|is_patient| it.document.has_tried_all(is_patient));
        Some(evaluating.min_by_key(|(_, it)| effort(it))?.0)
    }

    /// Says whether that found anything new.
    pub fn evaluate(&mut self, position: usize, host: &mut dyn Host) -> bool {
        let mut files = self.files(host);
        self.buffers[position].document.evaluate(&mut files)
    }

    /// A client that cannot be told to ask again for hints waits longer for the results in them.
    pub fn has_results_for(&self, call: &Call, client: &Client) -> bool {
        let uri = call.params["textDocument"]["uri"].as_str();
        let buffer = uri
            .filter(|_| call.method == LspRequestMethod::TextDocumentInlayHint.as_str())
            .and_then(|it| self.buffer(it));
        buffer.is_none_or(|it| {
            it.progress == Progress::GivenUp || it.document.has_tried_all(!client.refreshes_hints)
        })
    }

    pub fn give_up(&mut self) {
        for buffer in &mut self.buffers {
            buffer.document = Document::new(&self.model, buffer.document.source.clone());
            buffer.progress = Progress::GivenUp;
        }
    }

    /// The files that are not open and may load others, nearest to `source` first.
    pub fn loaders(&self, source: &Source, files: &mut Files<'_>) -> Vec<Rc<Source>> {
        const MOST_VISITED: usize = 20_000;
        let own = source.identity.as_deref().and_then(Path::parent).filter(|it| it.has_root());
        let is_inside = |folder: &Path| self.folders.iter().any(|it| folder.starts_with(it));
        let roots = own.map(|it| (it.to_owned(), is_inside(it))).into_iter();
        let mut pending: VecDeque<(PathBuf, bool)> =
            roots.chain(self.folders.iter().map(|it| (it.clone(), true))).collect();
        let mut seen: FxHashSet<PathBuf> =
            self.buffers.iter().map(|it| it.identity.clone()).collect();
        let (mut visited, mut loaders) = (0, Vec::new());
        while let Some((folder, goes_deeper)) =
            pending.pop_front().filter(|_| visited < MOST_VISITED)
        {
            for path in files.list(&folder) {
                visited += 1;
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                if name.starts_with('.') || matches!(&*name, "target" | "node_modules") {
                } else if files.is_folder(&path) {
                    pending.extend(
                        (goes_deeper && seen.insert(files.identify(&path))).then_some((path, true)),
                    );
                } else if name.ends_with(".slti")
                    && seen.insert(files.identify(&path))
                    && let Ok(bytes) = read_file(&path, files)
                    && let Some(text) = Some(decode(&bytes)).filter(|it| it.contains(":l"))
                {
                    loaders.push(source_of(
                        &path.display().to_string(),
                        &files.identify(&path),
                        &text,
                    ));
                }
            }
        }
        loaders
    }
}
