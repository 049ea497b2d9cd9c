//! The same on Windows, where a file has no owner to lose and the console delivers whole characters.

use std::env;
use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::repl::editor_command::{with_ending, words};

pub const TERMINAL: &str = "CONOUT$";

/// Windows itself refuses to replace a file that our output holds open.
pub fn own_output(_: &Metadata) -> Option<Box<dyn Write>> {
    None
}

pub fn has_other_names(_: &Path) -> bool {
    false
}

pub fn is_same_file(left: &Path, right: &Path) -> bool {
    left == right
}

/// Whether a rename would leave no other name with the old text.
pub fn can_replace(_: &File, old: &File) -> bool {
    winapi_util::file::information(old).is_ok_and(|it| it.number_of_links() == 1)
}

/// A new file takes its access list from its folder.
pub fn guard_copy(_: &File, _: &File) -> io::Result<()> {
    Ok(())
}

/// Whether the file system lacks a call, as against failing in it.
pub fn is_unsupported(error: &io::Error) -> bool {
    const ERROR_INVALID_FUNCTION: i32 = 1;
    const ERROR_NOT_SUPPORTED: i32 = 50;
    matches!(error.raw_os_error(), Some(ERROR_INVALID_FUNCTION | ERROR_NOT_SUPPORTED))
}

/// A folder cannot be locked here, so all of a user's writes take turns at one file.
pub fn open_lock(_: &Path) -> io::Result<File> {
    File::options().create(true).truncate(false).write(true).open(env::temp_dir().join("slti.lock"))
}

pub fn survive_full_files() -> io::Result<()> {
    Ok(())
}

pub fn guard_keys(_: &Arc<AtomicBool>, _: bool) -> io::Result<()> {
    Ok(())
}

/// `line` as a program and its options. There is no shell, and a backslash is part of a path.
pub fn shell(line: &str) -> Command {
    let words = words(line);
    let program = words.first().map_or(line, String::as_str);
    let folders: Vec<PathBuf> =
        env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
    let endings = env::var("PATHEXT").unwrap_or_else(|_| ".COM;.EXE;.BAT;.CMD".into());
    let mut command =
        Command::new(with_ending(program, &folders, &endings).unwrap_or(program.into()));
    command.args(words.iter().skip(1));
    command
}

pub fn drain_input() -> io::Result<()> {
    Ok(())
}
