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

/// Stable Rust cannot count a file's hard links here, so every file is written in place.
pub fn can_replace(_: &File, _: &Metadata) -> bool {
    false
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
