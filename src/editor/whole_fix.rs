//! `--fix` on a document, as edits. It leaves guesses out, since editors run it on every save.

use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use super::run::start;
use super::{Action, Analysis, Remedy};
use crate::annotate::Revision;
use crate::base::text;
use crate::reply::Reply;
use crate::revise::{self, Guesses};
use crate::session::{Host, Policy};
use crate::syntax::{Edit, Source, Span};

impl Analysis<'_> {
    pub(super) fn whole_fix(self, host: &mut dyn Host) -> Option<Action> {
        if self.run.items.iter().all(|it| it.is_ok() || it.is_misread()) {
            return None;
        }
        let edits = self.derived(&self.document.derived.whole_fix, || {
            let mut host = Rehearsal { analysis: self, host, fixed: None };
            let session = start(&self.document.model, self.source(), Policy::DECLARING);
            let files = [self.source().name.clone().into()];
            // The host reads the document from memory, so this cannot fail.
            let _ = revise::revise(&session, Revision::Fix, Guesses::LeftOut, &files, &mut host);
            host.fixed.map(|fixed| differences(self.source(), &fixed)).unwrap_or_default()
        })?;
        if edits.is_empty() {
            return None;
        }
        Some(Action {
            remedy: Remedy::FixFile,
            title: text!["Add the missing annotations in the whole file"],
            span: Span::new(0..self.text().len()),
            edits: edits.clone(),
            is_preferred: false,
        })
    }
}

/// A host under which `--fix` reads the document and writes nowhere.
struct Rehearsal<'a> {
    analysis: Analysis<'a>,
    host: &'a mut dyn Host,
    fixed: Option<String>,
}

impl Host for Rehearsal<'_> {
    fn reply(&mut self, _: Reply) {}

    fn open(&mut self, path: &Path) -> io::Result<Box<dyn Read>> {
        let source = self.analysis.source();
        match self.identify(path) == source.file() {
            true => Ok(Box::new(Cursor::new(source.as_written(Span::new(0..source.text.len()))))),
            false => self.host.open(path),
        }
    }

    fn identify(&mut self, path: &Path) -> PathBuf {
        let source = self.analysis.source();
        if path == Path::new(&source.name) {
            source.file().to_owned()
        } else {
            self.host.identify(path)
        }
    }

    fn write(&mut self, _: &Path, contents: &str) -> io::Result<()> {
        self.fixed = Some(contents.to_owned());
        Ok(())
    }
}

/// An edit for each line that differs in `fixed`. A repair adds no line and removes none.
fn differences(source: &Source, fixed: &str) -> Vec<Edit> {
    let shared = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
        pairs.take_while(|(old, new)| old == new).map(|(it, _)| it.len_utf8()).sum()
    };
    let lines = (1..).map_while(|number| source.line(number)).zip(fixed.split('\n'));
    let edits = lines.filter(|&(line, new)| source.as_written(line) != new).map(|(line, new)| {
        let old = line.of(&source.text);
        let before = shared(&mut old.chars().zip(new.chars()));
        let after = shared(&mut old[before..].chars().rev().zip(new[before..].chars().rev()));
        // With an accent that was composed, the two do not count alike, so the whole line goes.
        let (before, after) = if source.as_written(line) == old { (before, after) } else { (0, 0) };
        let span = Span::new(line.range().start + before..line.range().end - after);
        Edit { span, replacement: new[before..new.len() - after].to_owned() }
    });
    let has_same_lines = fixed.split('\n').count() == source.line_starts().len();
    if has_same_lines { edits.collect() } else { Vec::new() }
}
