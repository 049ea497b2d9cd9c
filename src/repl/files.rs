//! Writing and editing files.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

/// `path` with a leading `~` read as the home folder.
pub fn expanded(path: &Path) -> PathBuf {
    match (path.strip_prefix("~"), dirs::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.to_owned(),
    }
}

/// Where `path` really leads, if it exists.
pub fn identity(path: &Path) -> PathBuf {
    let path = expanded(path);
    path.canonicalize().unwrap_or(path)
}

/// Writes a temporary file beside the target and renames it, so a failure leaves the old file whole.
pub fn replace(path: &Path, contents: &str) -> io::Result<()> {
    let path = identity(path);
    let old = path.metadata().ok();
    match &old {
        Some(old) if !old.is_file() => return Err(io::Error::other("it is not a regular file")),
        Some(old) if old.permissions().readonly() => {
            return Err(io::Error::other("it is read-only"));
        }
        _ => {}
    }
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |temporary: &Path| std::fs::File::create_new(temporary);
    let mut file =
        tempfile::Builder::new().prefix(".slti-").make_in(folder, create).map_err(|error| {
            match error.kind() {
                ErrorKind::NotFound => io::Error::other("its folder does not exist"),
                kind => kind.into(),
            }
        })?;
    file.as_file_mut().write_all(contents.as_bytes())?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}

/// Runs `$VISUAL` or `$EDITOR`, which may have arguments of its own, and waits for it.
pub fn edit(path: &Path, line: usize) -> io::Result<()> {
    let setting = |name: &str| std::env::var(name).ok().filter(|value| !value.trim().is_empty());
    let editor = setting("VISUAL").or_else(|| setting("EDITOR"));
    let editor = editor.ok_or_else(|| io::Error::other("set $VISUAL or $EDITOR to your editor"))?;
    let words = shlex::split(&editor).unwrap_or_default();
    let (program, options) = words
        .split_first()
        .ok_or_else(|| io::Error::other(format!("`{editor}` is not a command")))?;
    // An absolute path cannot be mistaken for an option.
    let file = std::path::absolute(expanded(path))?.display().to_string();
    let place = match Path::new(program).file_stem().and_then(|name| name.to_str()) {
        Some("code" | "codium") => vec!["--goto".to_owned(), format!("{file}:{line}")],
        Some("subl" | "zed" | "hx") => vec![format!("{file}:{line}")],
        Some("notepad") => vec![file],
        _ => vec![format!("+{line}"), file],
    };
    let status = Command::new(program).args(options).args(place).status();
    match status.map_err(|error| io::Error::other(format!("`{program}` did not start: {error}")))? {
        status if status.success() => Ok(()),
        status => Err(io::Error::other(format!("`{program}` ended with {status}"))),
    }
}
