//! Finding, decoding and writing files. A write goes where the shell's `>` would, but whole or not
//! at all.

use std::fs::{File, OpenOptions, TryLockError};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use slti::Stream;

use super::platform;

/// `path` with a leading `~` read as the home folder.
pub fn expanded(path: &Path) -> PathBuf {
    match (path.strip_prefix("~"), dirs::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.to_owned(),
    }
}

/// Where `path` really leads, whether or not a file is there yet.
pub fn identity(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let mut path = expanded(path);
    if path.exists() {
        return path.canonicalize().unwrap_or(path);
    }
    for _ in 0..MOST_LINKS {
        let Ok(target) = path.read_link() else { break };
        path = folder_of(&path).join(target);
    }
    let name = path
        .file_name()
        .filter(|name| path.as_os_str().as_encoded_bytes().ends_with(name.as_encoded_bytes()));
    let real = folder_of(&path).canonicalize().ok().zip(name).map(|(folder, it)| folder.join(it));
    real.unwrap_or(path)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A pipe, a device, or a file that our own output is going to.
pub fn is_stream(path: &Path) -> bool {
    let is_special = |it: std::fs::Metadata| {
        !it.is_file() && !it.is_dir() || platform::own_output(&it).is_some()
    };
    expanded(path).metadata().is_ok_and(is_special)
}

pub fn not_regular() -> io::Error {
    io::Error::other("it is not a regular file")
}

/// Waits for any other slti that is writing beside `path`. Where nothing can be locked, as on some
/// network file systems, this gives `None` and the write goes ahead.
pub fn lock(path: &Path) -> io::Result<Option<File>> {
    const PATIENCE: Duration = Duration::from_secs(10);
    let Ok(lock) = platform::open_lock(folder_of(&identity(path))) else { return Ok(None) };
    let began = Instant::now();
    while began.elapsed() < PATIENCE {
        match lock.try_lock() {
            Ok(()) => return Ok(Some(lock)),
            Err(TryLockError::Error(_)) => return Ok(None),
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(2)),
        }
    }
    Err(io::Error::other("another program keeps its folder locked"))
}

/// With a `backup`, the old file is first copied there, unless something has that name already.
pub fn replace(path: &Path, contents: &[u8], backup: Option<&Path>) -> io::Result<()> {
    let (given, path) = (expanded(path), identity(path));
    let old = match given.metadata() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            let file = temporary_beside(&path)?;
            return finish(file, contents)?.persist(&path).map(drop).map_err(|it| it.error);
        }
        old => old?,
    };
    if let Some(mut output) = platform::own_output(&old) {
        return output.write_all(contents).and_then(|()| output.flush());
    } else if !old.is_file() {
        return Err(not_regular());
    } else if old.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    // A rename would need no permission on the file itself.
    let mut file = OpenOptions::new().read(true).write(true).open(&path)?;
    let backup = backup.map(expanded);
    if let Some(backup) = &backup {
        copy(&mut file, backup).map_err(|error| {
            io::Error::new(error.kind(), format!("its backup cannot be made: {error}"))
        })?;
    }
    let new =
        temporary_beside(&path).ok().filter(|new| platform::can_replace(new.as_file(), &file));
    let Some(new) = new else { return overwrite(&mut file, contents) };
    drop(file);
    let renamed = finish(new, contents).and_then(|it| Ok(it.persist(&path)?));
    // The old file is untouched, so its backup would only puzzle.
    if let (Err(_), Some(backup)) = (&renamed, backup) {
        let _ = std::fs::remove_file(backup);
    }
    renamed.map(drop)
}

type Temporary = tempfile::NamedTempFile<File>;

fn temporary_beside(path: &Path) -> io::Result<Temporary> {
    let create = |temporary: &Path| File::create_new(temporary);
    let made = tempfile::Builder::new().prefix(".slti-").make_in(folder_of(path), create);
    made.map_err(|error| match error.kind() {
        ErrorKind::NotFound => io::Error::other("its folder does not exist"),
        kind => kind.into(),
    })
}

fn finish(mut file: Temporary, contents: &[u8]) -> io::Result<Temporary> {
    file.as_file_mut().write_all(contents)?;
    sync(file.as_file()).map(|()| file)
}

/// Some file systems, such as network shares on macOS, cannot promise that bytes are on the disk.
fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if platform::is_unsupported(&error) => Ok(()),
        synced => synced,
    }
}

/// The copy is no easier to read than the original.
fn copy(original: &mut File, path: &Path) -> io::Result<()> {
    let mut copy = temporary_beside(path)?;
    platform::guard_copy(copy.as_file(), original)?;
    io::copy(original, copy.as_file_mut())?;
    sync(copy.as_file())?;
    copy.persist_noclobber(path).map(drop).map_err(|it| it.error)
}

/// Writes in place, for a file whose other names, owner or attributes a new one would not have. The file grows
/// first, so that a full disk stops this before any old byte is gone.
pub fn overwrite(file: &mut File, contents: &[u8]) -> io::Result<()> {
    let mut old = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut old)?;
    let mut put = |bytes: &[u8], kept: usize| {
        let (start, end) = bytes.split_at(kept.min(bytes.len()));
        for (offset, part) in [(start.len(), end), (0, start)] {
            file.seek(SeekFrom::Start(offset as u64))?;
            file.write_all(part)?;
        }
        file.set_len(bytes.len() as u64)?;
        sync(file)
    };
    put(contents, old.len()).inspect_err(|_| _ = put(&old, old.len()))
}

/// What is in a folder, by name.
pub fn list(folder: &Path) -> Vec<PathBuf> {
    let entries = expanded(folder).read_dir().into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|it| it.path()).collect();
    paths.sort();
    paths
}

/// The text of a file, however it was saved.
pub fn decoded(bytes: &[u8]) -> String {
    let mut stream = Stream::default();
    stream.push(bytes) + &stream.finish()
}
