//! Files, signals and terminals on Unix.

use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex};
use signal_hook::consts::{SIGINT, SIGQUIT, SIGXFSZ};
use signal_hook::flag;

pub const TERMINAL: &str = "/dev/tty";

/// Standard output or standard error, if that goes to this file.
pub fn own_output(file: &Metadata) -> Option<Box<dyn Write>> {
    let goes_there = |output: BorrowedFd<'_>| {
        let output = output.try_clone_to_owned().and_then(|it| File::from(it).metadata());
        output.is_ok_and(|it| (it.dev(), it.ino()) == (file.dev(), file.ino()))
    };
    if goes_there(io::stdout().as_fd()) {
        return Some(Box::new(io::stdout()));
    }
    goes_there(io::stderr().as_fd()).then(|| Box::new(io::stderr()) as _)
}

pub fn has_other_names(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.nlink() > 1)
}

pub fn is_same_file(left: &Path, right: &Path) -> bool {
    let inode = |path: &Path| path.metadata().ok().map(|file| (file.dev(), file.ino()));
    inode(left).is_some_and(|it| inode(right) == Some(it))
}

/// Gives `new` the owner of `old`, and says whether a rename would then lose nothing.
pub fn can_replace(new: &File, old: &Metadata) -> bool {
    old.nlink() == 1 && std::os::unix::fs::fchown(new, Some(old.uid()), Some(old.gid())).is_ok()
}

/// Makes a file that grows past its limit an error like any other.
pub fn survive_full_files() -> io::Result<()> {
    flag::register(SIGXFSZ, Arc::<AtomicBool>::default()).map(drop)
}

/// Makes Ctrl-\, and Ctrl-C unless that is caught already, end slti only while `is_fatal` is set.
pub fn guard_keys(is_fatal: &Arc<AtomicBool>, catches_interrupts: bool) -> io::Result<()> {
    if !catches_interrupts {
        flag::register_conditional_default(SIGINT, is_fatal.clone())?;
    }
    flag::register_conditional_default(SIGQUIT, is_fatal.clone()).map(drop)
}

/// `line` run by the shell with more arguments to come, as git runs an editor.
pub fn shell(line: &str) -> Command {
    let mut command = Command::new("/bin/sh");
    // The shell must outlive the keys that the editor survives.
    command.args(["-c", &format!("trap : INT QUIT; {line} \"$@\""), "slti"]);
    command
}

/// Reads and drops what arrives at the terminal, until there is a pause.
pub fn drain_input() -> io::Result<()> {
    const PAUSE_IN_TENTHS: u8 = 3;
    let usual = termios::tcgetattr(io::stdin())?;
    let mut draining = usual.clone();
    draining.local_modes -= LocalModes::ICANON | LocalModes::ECHO | LocalModes::ISIG;
    draining.special_codes[SpecialCodeIndex::VMIN] = 0;
    draining.special_codes[SpecialCodeIndex::VTIME] = PAUSE_IN_TENTHS;
    termios::tcsetattr(io::stdin(), OptionalActions::Now, &draining)?;
    let drained = io::copy(&mut io::stdin(), &mut io::sink());
    termios::tcsetattr(io::stdin(), OptionalActions::Now, &usual)?;
    drained.map(drop)
}
