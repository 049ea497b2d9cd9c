//! The world outside a session.

use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::Reply;
use crate::base::limits;
use crate::explain::derivation::Derivation;
use crate::render::{self, Layout};
use crate::session::{self, Format, Frontend};

/// Takes a session's replies, and does for it whatever touches the outside. A host that leaves a
/// method out makes the commands that need it fail with a clear error.
pub trait Host {
    /// Takes the reply to one item.
    fn reply(&mut self, reply: Reply);

    /// Opens a file, for `:load`.
    fn open(&mut self, _path: &Path) -> io::Result<Box<dyn Read>> {
        Err(ErrorKind::Unsupported.into())
    }

    /// A path that is the same for every way of naming one file.
    fn identify(&mut self, path: &Path) -> PathBuf {
        path.to_owned()
    }

    /// Replaces a file whole or not at all, for `:save` and `:export`.
    fn write(&mut self, _path: &Path, _contents: &str) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }

    /// Lets the user edit a file from the given line, and returns when they are done.
    fn edit(&mut self, _path: &Path, _line: usize) -> io::Result<()> {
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

/// A host as the session sees it.
pub struct Hosted<'a>(pub &'a mut dyn Host);

impl Frontend for Hosted<'_> {
    fn reply(&mut self, reply: session::Reply) {
        self.0.reply(Reply(reply));
    }

    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        // One byte too many is enough to know that the file is too large.
        self.0.open(path)?.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn identify(&mut self, path: &Path) -> PathBuf {
        self.0.identify(path)
    }

    fn write(&mut self, path: &Path, contents: &str) -> io::Result<()> {
        self.0.write(path, contents)
    }

    fn edit(&mut self, path: &Path, line: usize) -> io::Result<()> {
        self.0.edit(path, line)
    }

    fn document(&mut self, derivation: &Derivation, format: Format) -> String {
        render::export(derivation, format, self.0.layout())
    }
}
