//! Marks a batch of files against one sheet.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::answers::Answers;
use super::submission::Submission;
use super::{Mark, Marks, Row};
use crate::base::{Limit, Text, contained, text};
use crate::session::interpreter::Audience;
use crate::session::log::Entry;
use crate::session::paths::{FileName, cannot_read, unreadable};
use crate::session::{Answer, At, Host, Interpreter, Origin, Reply};
use crate::syntax::{Code, Diagnostic, Source};

/// How many errors that cost nothing, and how many remarks, a student is shown.
const MOST_SHOWN: usize = 5;

impl Interpreter {
    /// Says whether the sheet was sound and every file got its turn. Leaves the session as it is.
    pub fn grade(&self, sheet: &Path, files: &[PathBuf], host: &mut dyn Host) -> io::Result<bool> {
        let grade = || {
            let mut marker = Self { audience: Audience::Marker, ..self.clone() };
            let problem = match marker.load(sheet, host).map_err(|it| unreadable(sheet, &it))? {
                0 if marker.exercises().is_empty() => {
                    "this sheet has no `:exercise`, so nothing is marked"
                }
                0 => return marker.batch(self.log.entries().len(), files, host),
                _ => "this sheet has errors, so nothing is marked",
            };
            host.reply(At::start(&named(sheet), Origin::Script).refuse(problem));
            Ok(false)
        };
        self.log.types().scratch(grade)
    }

    /// The sheet's entries are those from the number `start` on.
    fn batch(&self, start: usize, files: &[PathBuf], host: &mut dyn Host) -> io::Result<bool> {
        let sheet = self.log.entries()[start..].iter();
        let given = sheet.filter_map(|it| Some((it.declared()?.name(), &**it))).collect();
        let width = files.iter().map(|it| it.display().to_string().width()).max().unwrap_or(0);
        let mut unread = 0;
        for (position, path) in files.iter().enumerate() {
            host.progress(path, position, files.len());
            let nowhere = named(path);
            let at = At::start(&nowhere, Origin::Script);
            let grade = || contained(|| self.graded(at, path, start, &given, host));
            let graded = self.log.types().scratch(grade);
            if self.is_interrupted() {
                host.reply(at.limit(Limit::Interrupted));
                return Ok(false);
            }
            let (marks, diagnostics) = match graded {
                Ok(Ok(marks)) => (marks, Vec::new()),
                Ok(Err(error)) => (self.unmarked(path, &error.message), vec![*error]),
                Err(cause) => {
                    let error = Diagnostic::panic(&cause, at.span);
                    (self.unmarked(path, &error.message), vec![error])
                }
            };
            unread += diagnostics.len();
            let row = Row { is_first: position == 0, is_last: position + 1 == files.len(), width };
            let answer = Answer::Marked(Marks { row: (files.len() > 1).then_some(row), ..marks });
            host.progress(path, position + 1, files.len());
            host.reply(Reply { ok: diagnostics.is_empty(), diagnostics, ..at.answer(answer) });
        }
        match unread {
            0 => Ok(true),
            _ => Err(io::Error::other(format!("{unread} of the files could not be read"))),
        }
    }

    fn graded(
        &self,
        at: At<'_>,
        path: &Path,
        start: usize,
        given: &FxHashMap<&str, &Entry>,
        host: &mut dyn Host,
    ) -> Result<Marks, Box<Diagnostic>> {
        let (found, source) =
            FileName::exactly(path).or_source().find(|path| match host.is_stream(path) {
                // Nobody may ever write to it, and the batch would wait for that.
                true => Err(io::Error::other("it is not a regular file")),
                false => self.loading.read(path, host),
            });
        let source =
            source.map_err(|it| Diagnostic::new(Code::File, at.span, cannot_read(path, &it)))?;
        if source.is_too_large {
            return Err(Box::new(Diagnostic::limit(Limit::FileSize, at.span)));
        }
        let (mut session, first) = (self.clone(), self.log.entries().len());
        let Submission { failures, mut remarks } =
            session.within_file(found, &source, Origin::Script, |it| {
                it.submission(&source, given, host)
            });
        let (explainer, log) = (session.explainer(), &session.log);
        let answers = Answers { explainer, log, sheet: start..first, first, failures: &failures };
        let marks = self.marks(answers, host);

        let losses = || marks.iter().filter_map(|it| it.loss.as_ref()?.error.as_ref());
        let is_new = |it: &Rc<Reply>| {
            !it.diagnostics.is_empty() && !losses().any(|other| Rc::ptr_eq(it, other))
        };
        let errors =
            failures.into_iter().map(|(_, it)| it).filter(is_new).take(MOST_SHOWN).collect();
        remarks.truncate(MOST_SHOWN);
        Ok(Marks { file: path.display().to_string(), marks, errors, remarks, row: None })
    }

    fn unmarked(&self, path: &Path, reason: &Text) -> Marks {
        let exercises =
            self.exercises().into_iter().filter_map(|it| self.log.entries()[it].exercise());
        let marks = exercises.map(|it| Mark {
            name: it.name.clone(),
            points: it.points,
            loss: Some(text![reason].into()),
        });
        Marks::new(path.display().to_string(), marks.collect())
    }
}

/// For a reply about a whole file.
fn named(path: &Path) -> Rc<Source> {
    Rc::new(Source::new(&path.display().to_string(), "", 1))
}
