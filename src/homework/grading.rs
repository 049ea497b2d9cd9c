//! `--grade`: marks a batch of files against one sheet.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use unicode_width::UnicodeWidthStr;

use super::sheet::Sheet;
use super::submission::Part;
use crate::base::{Limit, contained};
use crate::reply::{Answer, Marks, Reply, Row};
use crate::session::paths::{FileName, cannot_read, unreadable};
use crate::session::{Host, Item, Origin, Session};
use crate::syntax::{Code, Diagnostic, Source, Span};

pub const HAS_ERRORS: &str = "this sheet has errors, so nothing is marked";

/// Says whether the sheet was sound and every file got its turn. Leaves the session as it is.
pub fn grade(
    session: &Session,
    path: &Path,
    files: &[PathBuf],
    host: &mut dyn Host,
) -> io::Result<bool> {
    let found = session.find(path, host).map_err(|it| unreadable(path, &it))?;
    session.log.types().scratch(|| {
        let sheet = Sheet::read(session, found, host);
        let problem = match sheet.errors.is_empty() {
            true if sheet.exercises.is_empty() => {
                "this sheet has no `:exercise`, so nothing is marked"
            }
            true => return batch(&sheet, files, host),
            false => HAS_ERRORS,
        };
        for error in sheet.errors {
            host.reply(error);
        }
        host.reply(Item::start(&named(path), Origin::Script).refuse(problem));
        Ok(false)
    })
}

fn batch(sheet: &Sheet, files: &[PathBuf], host: &mut dyn Host) -> io::Result<bool> {
    let width = files.iter().map(|it| it.display().to_string().width()).max().unwrap_or(0);
    let mut unread = 0;
    for (position, path) in files.iter().enumerate() {
        host.progress(path, position, files.len());
        let nowhere = named(path);
        let item = Item::start(&nowhere, Origin::Script);
        let graded = sheet.session.log.types().scratch(|| contained(|| graded(sheet, path, host)));
        if sheet.session.is_interrupted() {
            host.reply(item.limit(Limit::Interrupted));
            return Ok(false);
        }
        let (marks, diagnostics) =
            match graded.unwrap_or_else(|cause| Err(Diagnostic::panic(&cause, item.span).into())) {
                Ok(marks) => (marks, Vec::new()),
                Err(error) => (sheet.no_marks(nowhere.name.clone(), &error.message), vec![*error]),
            };
        unread += diagnostics.len();
        let row = Row { is_first: position == 0, is_last: position + 1 == files.len(), width };
        let answer = Answer::Marked(Marks { row: (files.len() > 1).then_some(row), ..marks });
        host.progress(path, position + 1, files.len());
        host.reply(Reply { ok: diagnostics.is_empty(), diagnostics, ..item.answer(answer) });
    }
    match unread {
        0 => Ok(true),
        _ => Err(io::Error::other(format!("{unread} of the files could not be read"))),
    }
}

fn graded(sheet: &Sheet, path: &Path, host: &mut dyn Host) -> Result<Marks, Box<Diagnostic>> {
    let (found, source) =
        FileName::exactly(path).or_source().find(|path| match host.is_stream(path) {
            // Nobody may ever write to it, and the batch would wait for that.
            true => Err(io::Error::other("it is not a regular file")),
            false => sheet.session.read(path, host),
        });
    let source = source
        .map_err(|it| Diagnostic::new(Code::File, Span::default(), cannot_read(path, &it)))?;
    if source.is_too_large {
        return Err(Box::new(Diagnostic::limit(Limit::FileSize, Span::default())));
    }
    Ok(sheet.marks(path.display().to_string(), &[Part::File((found, source))], host))
}

/// For a reply about a whole file.
pub fn named(path: &Path) -> Rc<Source> {
    Rc::new(Source::new(&path.display().to_string(), "", 1))
}
