//! Starting the user's editor.

use std::io;
use std::path::Path;
use std::process::Command;

use super::editor_command::{place, words};
use super::{files, platform};

/// Runs `$VISUAL` or `$EDITOR`, which may have arguments of its own, and waits for it.
pub fn edit(path: &Path, line: usize) -> io::Result<()> {
    let setting = |name: &str| std::env::var(name).ok().filter(|value| !value.trim().is_empty());
    let editor = setting("VISUAL").or_else(|| setting("EDITOR"));
    let editor = editor.ok_or_else(|| io::Error::other("set $VISUAL or $EDITOR to your editor"))?;
    let (mut command, program) = match Path::new(&editor) {
        whole if whole.is_absolute() && whole.is_file() => (Command::new(whole), editor.clone()),
        _ => (platform::shell(&editor), words(&editor).into_iter().next().unwrap_or_default()),
    };
    // An absolute path cannot be mistaken for an option.
    let file = std::path::absolute(files::expanded(path))?;
    let status = command.args(place(&program, &file, line)).status();
    match status.map_err(|error| io::Error::other(format!("`{program}` did not start: {error}")))? {
        status if status.success() => Ok(()),
        status => Err(io::Error::other(format!("`{program}` ended with {status}"))),
    }
}
