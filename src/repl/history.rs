//! The lines typed at the prompt, kept between sessions.

use std::fs::OpenOptions;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use rustyline::error::ReadlineError;
use rustyline::history::{FileHistory, History};

use super::files;

pub struct HistoryFile(Option<PathBuf>);

impl HistoryFile {
    /// Having no folder to keep it in is no reason not to start.
    pub fn open(history: &mut FileHistory) -> Self {
        let folder = dirs::state_dir().or_else(dirs::data_local_dir).map(|it| it.join("slti"));
        let folder = folder.filter(|folder| std::fs::create_dir_all(folder).is_ok());
        let path = folder.map(|folder| folder.join("history"));
        if let Some(path) = &path {
            let _ = mend(path);
            let _ = history.load(path);
        }
        Self(path)
    }

    /// Appending each entry at once lets two prompts share the file. Only the first failure is
    /// an error, and after it the history lives in memory.
    pub fn add(&mut self, history: &mut FileHistory, text: &str) -> rustyline::Result<()> {
        if text.trim().is_empty() || !history.add(text)? {
            return Ok(());
        }
        let Some(path) = &self.0 else { return Ok(()) };
        let appended = match history.append(path) {
            Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => {
                mend(path).map_err(ReadlineError::Io).and_then(|()| history.append(path))
            }
            appended => appended,
        };
        appended.inspect_err(|_| self.0 = None)
    }
}

/// Rewrites the file in UTF-8 if it is not, since the line editor can then neither read nor extend it.
fn mend(path: &Path) -> io::Result<()> {
    let (mut file, mut bytes) = (OpenOptions::new().read(true).write(true).open(path)?, Vec::new());
    file.lock()?;
    file.read_to_end(&mut bytes)?;
    if std::str::from_utf8(&bytes).is_ok() {
        return Ok(());
    }
    files::overwrite(&mut file, files::decoded(&bytes).as_bytes())
}
