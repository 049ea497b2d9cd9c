//! `--grade`: marks a batch of files and folders against one sheet.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use unicode_width::UnicodeWidthStr;

use super::allowance::MOST_TEXT;
use super::folder::{self, Contents};
use super::sheet::Sheet;
use super::submission::Part;
use crate::base::{Limit, contained, text};
use crate::reply::{Answer, Loss, Marks, Reply, Results, Row};
use crate::session::loading::Found;
use crate::session::paths::{FileName, cannot_read, quoted, unreadable};
use crate::session::{Host, Item, Origin, Session, textless};
use crate::syntax::{Code, Diagnostic, Source, Span};

pub const HAS_ERRORS: &str = "this sheet has errors, so nothing is marked";

/// Says whether the sheet was sound and every file got its turn. Leaves the session as it is.
pub fn grade(
    session: &Session,
    path: &Path,
    files: &[PathBuf],
    host: &mut dyn Host,
) -> io::Result<bool> {
    let nowhere = named(path);
    let item = Item::start(&nowhere, Origin::Script);
    let found = match session.find(path, host) {
        Ok(found) => found,
        Err(error) => {
            if let [file] = files {
                let marks = Marks::new(file.display().to_string(), Vec::new());
                let refusal = Reply { ok: false, ..item.answer(Answer::Nothing) };
                let problem = "the sheet cannot be read, so nothing is marked";
                host.reply(scored(refusal, marks, problem));
            }
            return Err(unreadable(path, &error));
        }
    };
    session.log.types().scratch(|| {
        let mut sheet = Sheet::read(session, found, host);
        let problem = if !sheet.errors.is_empty() {
            HAS_ERRORS
        } else if sheet.exercises.is_empty() {
            "this sheet has no `:exercise`, so nothing is marked"
        } else {
            return batch(&sheet, files, host);
        };
        let errors = std::mem::take(&mut sheet.errors);
        let [file] = files else {
            errors.into_iter().chain([item.refuse(problem)]).for_each(|it| host.reply(it));
            return Ok(false);
        };
        // An autograder reads just one JSON object, and may show it to the student. So the sheet's
        // errors go into it only if they can give nothing hidden away.
        let (mut refusal, mut own) = (item.refuse(problem), Vec::new());
        for error in errors {
            if !sheet.hidden.has_items && Rc::ptr_eq(&error.source, &sheet.source) {
                own.extend(error.diagnostics);
            } else {
                host.reply(Reply { is_aside: true, ..error });
            }
        }
        if !own.is_empty() {
            refusal.diagnostics.splice(0..0, own);
            refusal.source = sheet.source.clone();
        }
        let marks = sheet.no_marks(file.display().to_string(), &text!["not marked"].into());
        host.reply(scored(refusal, marks, problem));
        Ok(false)
    })
}

/// A refusal to mark one submission still has a score in its JSON, since an autograder must give one.
fn scored(refusal: Reply, marks: Marks, problem: &str) -> Reply {
    let remarks = vec![text![problem, ". That is no fault of the submission: tell the lecturer."]];
    Reply { answer: Answer::Marked(Marks { remarks, ..marks }), quiet: true, ..refusal }
}

fn batch(sheet: &Sheet, files: &[PathBuf], host: &mut dyn Host) -> io::Result<bool> {
    let width = files.iter().map(|it| it.display().to_string().width()).max().unwrap_or(0);
    let mut results = Vec::from_iter(sheet.counted().map(|_| Results::default()));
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
                Err(error) => {
                    let loss = Loss::new("the submission cannot be read", error.message.clone());
                    (sheet.no_marks(nowhere.name.clone(), &loss), vec![*error])
                }
            };
        unread += diagnostics.len();
        let row = Row { is_first: position == 0, is_last: position + 1 == files.len(), width };
        results.iter_mut().zip(&marks.marks).for_each(|(result, mark)| result.add(mark));
        let results =
            if row.is_last && !row.is_first { std::mem::take(&mut results) } else { Vec::new() };
        let answer =
            Answer::Marked(Marks { row: (files.len() > 1).then_some(row), results, ..marks });
        host.progress(path, position + 1, files.len());
        host.reply(Reply { ok: diagnostics.is_empty(), diagnostics, ..item.answer(answer) });
    }
    if unread > 0 {
        return Err(io::Error::other(format!("{unread} of the files could not be read")));
    }
    Ok(true)
}

fn graded(sheet: &Sheet, path: &Path, host: &mut dyn Host) -> Result<Marks, Box<Diagnostic>> {
    const MOST_REMARKS: usize = 3;
    let name = path.display().to_string();
    if !host.is_folder(path) {
        return Ok(sheet.marks(name, &[Part::File(read(sheet, path, host)?)], host));
    }
    let Contents { files: paths, unread } = folder::contents(path, host);
    let is_unread = |it: &PathBuf| text![quoted(it), " is not read"];
    let mut remarks = Vec::from_iter(unread.iter().take(MOST_REMARKS).map(is_unread));
    let (mut files, mut bytes, mut errors) = (Vec::new(), 0, Vec::new());
    for path in &paths {
        match read(sheet, path, host) {
            Ok((path, source)) => {
                bytes += source.text.len();
                files.push((path, source));
            }
            Err(error) => errors.push(error),
        }
        // Marking would not get to the rest.
        if bytes > MOST_TEXT {
            break;
        }
    }
    if files.is_empty() {
        let cause = match unread.is_empty() {
            true => "the folder has no `.slti` file",
            false => "the folder has no `.slti` file of its own, nor just one folder that has some",
        };
        let message = cannot_read(path, &io::Error::other(cause));
        let empty = Diagnostic::new(Code::File, Span::default(), message);
        return Err(errors.pop().unwrap_or(empty.into()));
    }
    remarks.extend(errors.into_iter().take(MOST_REMARKS).map(|it| it.message));
    folder::drop_copies(sheet, &mut files);
    let parts = Vec::from_iter(folder::in_order(&files).into_iter().map(Part::File));
    let mut marks = sheet.marks(name, &parts, host);
    marks.remarks.extend(remarks);
    Ok(marks)
}

fn read(sheet: &Sheet, path: &Path, host: &mut dyn Host) -> Result<Found, Box<Diagnostic>> {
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
    Ok((found, source))
}

/// For a reply about a whole file.
pub fn named(path: &Path) -> Rc<Source> {
    textless(&path.display().to_string())
}
