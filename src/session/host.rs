//! The world outside a session.

use std::any::Any;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use crate::base::Layout;
use crate::reply::Reply;
use crate::syntax::decode;

/// Takes a session's replies, and does for it whatever touches the outside. A host that leaves a
/// method out makes the commands that need it fail with a clear error.
pub trait Host {
    /// Takes the reply to one item.
    fn reply(&mut self, reply: Reply);

    /// Opens a file, to load it or to see what writing it would replace.
    fn open(&mut self, _path: &Path) -> io::Result<Box<dyn Read>> {
        Err(ErrorKind::Unsupported.into())
    }

    /// A path that is the same for every way of naming one file.
    fn identify(&mut self, path: &Path) -> PathBuf {
        path.to_owned()
    }

    /// Whether `path` is something like a pipe, which holds no text to read twice or to replace.
    fn is_stream(&mut self, _path: &Path) -> bool {
        false
    }

    /// Keeps other sessions from writing `path` until the result is dropped. It is held from the
    /// look at the old text to the writing of the new.
    fn lock(&mut self, _path: &Path) -> io::Result<Box<dyn Any>> {
        Ok(Box::new(()))
    }

    /// Replaces a file whole or not at all, for `:save` and `:export`.
    fn write(&mut self, _path: &Path, _contents: &str) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }

    /// As [`Self::write`], once the old file is safe in the new file `backup`. Unless a host does
    /// better, the backup holds the old text in UTF-8.
    fn write_with_backup(&mut self, path: &Path, contents: &str, backup: &Path) -> io::Result<()> {
        let mut old = Vec::new();
        self.open(path)?.read_to_end(&mut old)?;
        self.write(backup, &decode(&old))?;
        self.write(path, contents)
    }

    /// Replaces a file whose bytes are `old`, whole or not at all, for `:apply` and
    /// [`Session::revise`](crate::Session::revise). Unless a host does better, it must be UTF-8.
    fn rewrite(&mut self, path: &Path, _old: &[u8], new: &[u8]) -> io::Result<()> {
        self.write(path, std::str::from_utf8(new).map_err(|_| ErrorKind::Unsupported)?)
    }

    /// Hears how much of the total a run has done: bytes of a file that is revised or studied, which
    /// may take several runs, or files of a batch that is marked.
    fn progress(&mut self, _path: &Path, _done: usize, _total: usize) {}

    /// Lets the user edit a file from the given line, and returns when they are done.
    fn edit(&mut self, _path: &Path, _line: usize) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }

    /// What is in a folder, by name: the files of a submission, or for the language server, those that
    /// may load another.
    fn list(&mut self, _folder: &Path) -> Vec<PathBuf> {
        Vec::new()
    }

    /// Whether `path` is one that [`Self::list`] can look into.
    fn is_folder(&mut self, _path: &Path) -> bool {
        false
    }

    /// Where an editor can open a part of the prelude, which is `text` and may be called `name`.
    fn built_in_file(&mut self, _name: &str, _text: &str) -> io::Result<PathBuf> {
        Err(ErrorKind::Unsupported.into())
    }

    /// How exported text and JSON are spelled.
    fn layout(&self) -> Layout {
        Layout::default()
    }
}

impl Host for Vec<Reply> {
    fn reply(&mut self, reply: Reply) {
        self.push(reply);
    }
}
