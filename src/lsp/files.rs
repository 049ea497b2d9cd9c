//! The files that documents load, and those that load them.

use std::collections::VecDeque;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::reply::Reply;
use crate::session::{BUILT_IN, Host, paths};
use crate::syntax::{Source, decode};

/// The files as the user sees them: an open one is its buffer, saved or not.
pub struct Overlay<'a> {
    pub texts: Vec<(PathBuf, Rc<str>)>,
    pub host: &'a mut dyn Host,
}

impl Host for Overlay<'_> {
    fn reply(&mut self, _: Reply) {}

    fn open(&mut self, path: &Path) -> io::Result<Box<dyn Read>> {
        let identity = self.identify(path);
        if let Some((_, text)) = self.texts.iter().find(|(it, _)| *it == identity) {
            return Ok(Box::new(Cursor::new(Rc::<[u8]>::from(text.clone()))));
        }
        // An editor that opens the file will not count its byte-order mark as a column.
        let bytes = paths::read(path, self.host)?;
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

impl Overlay<'_> {
    /// The files that are not open and may load others, nearest to `source` first.
    pub fn loaders(&mut self, source: &Source, folders: &[PathBuf]) -> Vec<Rc<Source>> {
        const MOST_VISITED: usize = 20_000;
        let own = source.identity.as_deref().and_then(Path::parent).filter(|it| it.has_root());
        let mut pending: VecDeque<(PathBuf, bool)> = VecDeque::new();
        if let Some(own) = own {
            let is_inside = folders.iter().any(|it| own.starts_with(self.identify(it)));
            pending.push_back((own.to_owned(), is_inside));
        }
        pending.extend(folders.iter().map(|it| (it.clone(), true)));
        let mut seen: FxHashSet<PathBuf> = self.texts.iter().map(|(it, _)| it.clone()).collect();
        let (mut visited, mut loaders) = (0, Vec::new());
        while visited < MOST_VISITED
            && let Some((folder, goes_deeper)) = pending.pop_front()
        {
            for path in self.list(&folder) {
                visited += 1;
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                if name.starts_with('.') || matches!(&*name, "target" | "node_modules") {
                    continue;
                }
                if self.is_folder(&path) {
                    if goes_deeper && seen.insert(self.identify(&path)) {
                        pending.push_back((path, true));
                    }
                } else if name.ends_with(".slti")
                    && let identity = self.identify(&path)
                    && seen.insert(identity.clone())
                    && let Ok(bytes) = paths::read(&path, self)
                    && let text = decode(&bytes)
                    && text.contains(":l")
                {
                    loaders.push(source_of(&path.display().to_string(), &identity, &text));
                }
            }
        }
        loaders
    }
}
