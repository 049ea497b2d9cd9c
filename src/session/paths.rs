//! The one way from a name that the user wrote to a file.

use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::{Host, Item, Origin};
use crate::base::{Piece, Text, code, limits, text};
use crate::reply::Reply;
use crate::syntax::{Code, Diagnostic, Span};

/// The files that a name could mean, likeliest first.
pub struct FileName {
    candidates: Vec<PathBuf>,
    /// What to call the file if there is none yet.
    new: PathBuf,
}

impl FileName {
    pub fn exactly(path: &Path) -> Self {
        Self { candidates: vec![path.to_owned()], new: path.to_owned() }
    }

    /// The same name, or else that with `.slti` after it.
    pub fn or_source(mut self) -> Self {
        let lacks_ending = |path: &&PathBuf| path.extension().is_none_or(|it| it != "slti");
        let longer = self.candidates.iter().filter(lacks_ending);
        let longer: Vec<PathBuf> = longer.map(|path| path.with_added_extension("slti")).collect();
        self.candidates.extend(longer);
        self
    }

    /// Whether it could be `path`, in this folder or another.
    pub fn may_end_like(&self, path: &Path) -> bool {
        self.candidates.iter().any(|it| it.file_name() == path.file_name())
    }

    /// The first file that is there, with what `look` made of it. Each is looked at only once,
    /// since it may be a pipe.
    pub fn find<T>(
        &self,
        mut look: impl FnMut(&Path) -> io::Result<T>,
    ) -> (PathBuf, io::Result<T>) {
        let mut absence = ErrorKind::NotFound.into();
        for path in &self.candidates {
            match look(path) {
                Err(error)
                    if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::IsADirectory) =>
                {
                    if *path == self.new {
                        absence = error;
                    }
                }
                found => return (path.clone(), found),
            }
        }
        (self.new.clone(), Err(absence))
    }
}

impl Item<'_> {
    /// The name at `span`, without any quotes. In a file, it is relative to that file's folder.
    pub fn file_name(self, span: Span) -> FileName {
        let path = |written: &str| {
            let unquoted = ['"', '\'']
                .iter()
                .find_map(|&quote| written.strip_prefix(quote)?.strip_suffix(quote));
            let path = Path::new(unquoted.unwrap_or(written));
            match Path::new(&self.source.name).parent() {
                Some(folder) if self.origin == Origin::File && !path.starts_with("~") => {
                    folder.join(path)
                }
                _ => path.to_owned(),
            }
        };
        // Source is read with its accents composed, but most file systems tell the two forms apart.
        let composed = self.text(span);
        let spellings = [self.source.as_written(span), composed.into(), composed.nfd().collect()];
        let mut candidates: Vec<PathBuf> = spellings.iter().map(|it| path(it)).collect();
        candidates.dedup();
        FileName { candidates, new: path(composed) }
    }

    pub fn file_error(self, span: Span, verb: &str, path: &Path, error: &io::Error) -> Reply {
        self.error(Diagnostic::new(Code::File, span, cannot(verb, path, cause(error))))
    }
}

pub fn cannot(verb: &str, path: &Path, cause: impl Piece) -> Text {
    text!["cannot ", verb, " ", quoted(path), ": ", cause]
}

pub fn cannot_read(path: &Path, error: &io::Error) -> Text {
    cannot("read", path, cause(error))
}

/// `error` with the file's name in it, for a caller that gets no reply.
pub fn unreadable(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), cannot_read(path, error).as_str())
}

pub fn quoted(path: &Path) -> Text {
    code(path.display().to_string())
}

pub fn cause(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_owned()
}

/// One byte past the limit is enough to know that a file is too large, so no more is read.
pub fn read(path: &Path, host: &mut dyn Host) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    host.open(path)?.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
