//! The world outside a session.

use std::io;
use std::path::{Path, PathBuf};

use super::Reply;
use crate::explain::derivation::Derivation;

/// What a session needs from the world outside it.
pub trait Frontend {
    fn reply(&mut self, reply: Reply);
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>>;
    /// A path that is the same for every way of naming the file.
    fn identify(&mut self, path: &Path) -> PathBuf;
    fn write(&mut self, path: &Path, contents: &str) -> io::Result<()>;
    fn edit(&mut self, path: &Path, line: usize) -> io::Result<()>;
    fn document(&mut self, derivation: &Derivation, format: Format) -> String;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Latex,
    Html,
    Json,
    Text,
}

/// Passes everything on to another frontend, after `filter` has seen each reply.
pub struct Filtered<'a> {
    pub inner: &'a mut dyn Frontend,
    pub filter: fn(Reply) -> Option<Reply>,
}

impl Frontend for Filtered<'_> {
    fn reply(&mut self, reply: Reply) {
        (self.filter)(reply).into_iter().for_each(|reply| self.inner.reply(reply));
    }

    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self.inner.read(path)
    }

    fn identify(&mut self, path: &Path) -> PathBuf {
        self.inner.identify(path)
    }

    fn write(&mut self, path: &Path, contents: &str) -> io::Result<()> {
        self.inner.write(path, contents)
    }

    fn edit(&mut self, path: &Path, line: usize) -> io::Result<()> {
        self.inner.edit(path, line)
    }

    fn document(&mut self, derivation: &Derivation, format: Format) -> String {
        self.inner.document(derivation, format)
    }
}
