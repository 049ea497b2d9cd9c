//! Files, signals and terminals on Unix.

use std::fs::{File, Metadata, Permissions};
use std::io::{self, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustix::io::Errno;
use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex};
use signal_hook::consts::{SIGINT, SIGQUIT, SIGXFSZ};
use signal_hook::flag;
use xattr::FileExt;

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

/// Makes `new` like `old` in all but its text, and says whether a rename would then lose nothing.
pub fn can_replace(new: &File, old: &File) -> bool {
    let is_like_old = |it: Metadata| {
        it.nlink() == 1
            && fchown(new, Some(it.uid()), Some(it.gid())).is_ok()
            && copy_attributes(new, old).is_ok()
            && new.set_permissions(it.permissions()).is_ok()
    };
    old.metadata().is_ok_and(is_like_old)
}

/// Makes `copy` no easier to read than `original`.
pub fn guard_copy(copy: &File, original: &File) -> io::Result<()> {
    let old = original.metadata()?;
    let mut mode = old.mode();
    if fchown(copy, None, Some(old.gid())).is_err() || copy_attributes(copy, original).is_err() {
        // With another group or access list, the group may do only what anyone may.
        mode &= !0o070 | (mode & 0o007) << 3;
    }
    copy.set_permissions(Permissions::from_mode(mode))
}

/// On Linux these include the access list. Any that `new` got from its folder are taken away.
fn copy_attributes(new: &File, old: &File) -> io::Result<()> {
    let names = |file: &File| match file.list_xattr() {
        Err(error) if is_unsupported(&error) => Ok(Vec::new()),
        listed => listed.map(Vec::from_iter),
    };
    for name in names(new)?.into_iter().chain(names(old)?) {
        match old.get_xattr(&name)? {
            value if value == new.get_xattr(&name)? => {}
            Some(value) => new.set_xattr(&name, &value)?,
            None => new.remove_xattr(&name)?,
        }
    }
    Ok(())
}

/// Whether the file system lacks a call, as against failing in it.
pub fn is_unsupported(error: &io::Error) -> bool {
    let lacks = [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOSYS, Errno::INVAL, Errno::NOTTY];
    Errno::from_io_error(error).is_some_and(|it| lacks.contains(&it))
        || error.kind() == io::ErrorKind::Unsupported
}

/// What to lock for a write in `folder`. A lock on the folder itself leaves nothing behind.
pub fn open_lock(folder: &Path) -> io::Result<File> {
    File::open(folder.join("."))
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
