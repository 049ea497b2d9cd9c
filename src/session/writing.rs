//! The two functions that write a file for a command. Neither loses a person's text.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::paths::{self, FileName, cannot, cause, quoted};
use super::{Host, Item, Writes};
use crate::base::{Text, code, limits, text};
use crate::explain::rules::RULES;
use crate::reply::Reply;
use crate::syntax::{Code, Diagnostic, Source, Span, decode};

/// The first line of a saved file, in every release.
pub const SAVED_HEADER: &str = "-- Declarations saved by slti. `:load` this file to restore them.";

pub fn is_saved(source: &Source) -> bool {
    source.text.starts_with(SAVED_HEADER)
}

/// The file that a command was told to write.
pub struct Target {
    pub name: FileName,
    /// Where the name was written.
    pub span: Span,
    /// Whether to replace a file that slti did not write.
    pub force: bool,
}

pub struct Written {
    pub path: PathBuf,
    /// Says where the old text is, if it was different.
    pub note: Option<Text>,
}

pub fn write(
    item: Item<'_>,
    target: &Target,
    contents: &str,
    writes: Writes,
    host: &mut dyn Host,
) -> Result<Written, Box<Reply>> {
    let old_bytes = |path: &Path, host: &mut dyn Host| {
        let holds_no_text = writes == Writes::Downloads || host.is_stream(path);
        if holds_no_text { Ok(Vec::new()) } else { paths::read(path, host) }
    };
    let (path, _) = target.name.find(|path| old_bytes(path, host));
    let refuse =
        |reason: Text| Diagnostic::new(Code::File, target.span, cannot("write", &path, reason));
    let failed = |error: io::Error| Box::new(item.file_error(target.span, "write", &path, &error));
    let _lock = host.lock(&path).map_err(failed)?;
    let old = match old_bytes(&path, host) {
        Ok(old) => old,
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {
            let reason = text!["it cannot be read, so its text could not be kept"];
            return Err(Box::new(item.error(refuse(reason))));
        }
        // A host that cannot open files has nothing to show us, and answers for them itself.
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::Unsupported) => {
            Vec::new()
        }
        Err(error) => return Err(failed(error)),
    };
    if old.is_empty() || old == contents.as_bytes() {
        host.write(&path, contents).map_err(failed)?;
        return Ok(Written { path, note: None });
    }
    if !target.force && !may_be_ours(&decode(&old)) {
        let command = item.text(Span { end: target.span.start, ..item.span }).trim_end();
        let forced = code(format!("{command} +force {}", item.text(target.span.to(item.span))));
        let error = refuse(text!["it holds text that slti did not write"]);
        let help = text![forced, " replaces it, and keeps that text in a backup"];
        let is_source = path.extension().is_none_or(|it| it == "slti");
        let load = is_source
            .then(|| text!["to read it, use ", code(format!(":load {}", item.text(target.span)))]);
        return Err(Box::new(item.error(error.help(help).help(load))));
    }
    let backup = replace(&path, &old, contents, host).map_err(failed)?;
    Ok(Written {
        note: Some(text!["the old text of ", quoted(&path), " is in ", quoted(&backup)]),
        path,
    })
}

/// Puts the `new` bytes in place of the `old`, unless someone else has changed those meanwhile.
pub fn rewrite(
    item: Item<'_>,
    path: &Path,
    [old, new]: [&[u8]; 2],
    host: &mut dyn Host,
) -> Result<(), Box<Reply>> {
    if old == new {
        return Ok(());
    }
    let written = host.lock(path).and_then(|_lock| {
        if host.is_stream(path) || paths::read(path, host).is_ok_and(|now| now == old) {
            return host.rewrite(path, old, new);
        }
        Err(io::Error::other("it has changed since it was read"))
    });
    written.map_err(|error| Box::new(item.file_error(item.span, "write", path, &error)))
}

/// Replaces a file, and gives the numbered backup that holds `old`: one that did so already, or
/// else the first free one.
fn replace(path: &Path, old: &[u8], contents: &str, host: &mut dyn Host) -> io::Result<PathBuf> {
    const MOST_BACKUPS: usize = 10_000;
    for number in 1..=MOST_BACKUPS {
        let backup = path.with_added_extension(format!("~{number}~"));
        if host.is_stream(&backup) {
            continue;
        }
        match paths::read(&backup, host) {
            Ok(kept) if kept == old && old.len() <= limits::FILE_BYTES => {
                return host.write(path, contents).map(|()| backup);
            }
            Err(error) if error.kind() == ErrorKind::NotFound => {
                match host.write_with_backup(path, contents, &backup) {
                    Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                    written => return written.map(|()| backup),
                }
            }
            Err(error) if error.kind() == ErrorKind::InvalidFilename => {
                return Err(io::Error::other(format!("its backup has no name: {}", cause(&error))));
            }
            _ => {}
        }
    }
    Err(io::Error::other(format!("it has {MOST_BACKUPS} backups already")))
}

/// Whether `text` bears the marks of what `:save` or `:export` writes, in this release or an
/// earlier one. Someone may have edited it since, which is what the backup is for.
fn may_be_ours(text: &str) -> bool {
    let has = |marks: &[&str]| marks.iter().all(|mark| text.contains(mark));
    let starts_outline = |line: &str| {
        let title = line.trim_start().strip_prefix("1 ").unwrap_or_default();
        let rule = title.split("  ").next().unwrap_or_default();
        matches!(rule, "no rule" | "_______") || RULES.iter().any(|it| it.rule.name() == rule)
    };
    text.trim().is_empty()
        || has(&[SAVED_HEADER])
        || has(&["% A derivation exported by slti."])
        || has(&["// A derivation exported by slti."])
        || has(&["A worksheet exported by slti."])
        || has(&["<pre id=\"term\">", "<p>A derivation in the rules of "])
        || has(&["\"query\"", "\"derivation\"", "\"judgment\"", "\"premises\""])
        || [" in  ", " ⊢", " |-"].iter().any(|it| text.contains(it))
            && text.lines().next().is_some_and(starts_outline)
}
