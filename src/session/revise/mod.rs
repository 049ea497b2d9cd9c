//! Changes the annotations of whole files: `--fix`, `--erase` and `--annotate`.
//!
//! A [`pass`] gives the edits. They are made in the file's own bytes, and a second pass over those
//! must find what the first did before anything is written.

mod pass;
mod site;

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub use self::pass::Purpose;
use self::pass::{Numbers, Pass};
pub use self::site::{Revised, Reviser, read_back};
use super::interpreter::Audience;
use super::loading::source_of;
use super::paths::{self, FileName};
use super::writing::rewrite;
use super::{Answer, At, Host, Interpreter, Origin, Reply, Tally};
use crate::base::{Limit, Text, text};
use crate::syntax::{Code, Diagnostic, Source, Span, edited_bytes};

/// What to do to the annotations of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Revision {
    /// Add those that are missing.
    Fix,
    /// Leave the fewest that give the same elaborations.
    Erase,
    /// Write in all that inference supplies.
    Annotate,
}

#[derive(Clone)]
struct Version {
    bytes: Rc<[u8]>,
    source: Rc<Source>,
}

/// The files of one call.
struct Batch<'a> {
    session: &'a Interpreter,
    revision: Revision,
    host: &'a mut dyn Host,
    paths: Vec<PathBuf>,
    /// Each file, until its turn comes.
    waiting: Vec<Option<Version>>,
    /// The files that have had their turn, as they are now, whether or not the host wrote them.
    revised: Vec<Rc<Source>>,
    is_ok: bool,
}

impl Interpreter {
    /// Says whether every item passes afterwards. Nothing is changed unless all can be read.
    pub fn revise(
        &self,
        revision: Revision,
        paths: &[PathBuf],
        host: &mut dyn Host,
    ) -> io::Result<bool> {
        let (mut found, mut waiting) = (Vec::new(), Vec::<Option<Version>>::new());
        for path in paths {
            let (path, bytes) =
                FileName::exactly(path).or_source().find(|it| paths::read(it, host));
            let named = |it: io::Error| {
                io::Error::new(it.kind(), paths::cannot("read", &path, paths::cause(&it)).as_str())
            };
            let bytes = bytes.map_err(named)?;
            let source = source_of(&path, host.identify(&path), &bytes);
            if waiting.iter().flatten().all(|it| it.source.identity != source.identity) {
                waiting.push(Some(Version { bytes: bytes.into(), source }));
                found.push(path);
            }
        }
        let mut batch = Batch {
            session: self,
            revision,
            host,
            paths: found,
            waiting,
            revised: Vec::new(),
            is_ok: true,
        };
        (0..batch.paths.len()).for_each(|position| batch.file(position));
        Ok(batch.is_ok)
    }
}

impl Batch<'_> {
    fn reply(&mut self, reply: Reply) {
        self.is_ok &= reply.ok;
        self.host.reply(reply);
    }

    fn pass(
        &mut self,
        session: &Interpreter,
        position: usize,
        file: &Version,
        purpose: Purpose<'_>,
    ) -> Pass {
        session.pass((&self.paths[position], &file.source), &self.revised, purpose, self.host)
    }

    fn file(&mut self, position: usize) {
        let Some(old) = self.waiting[position].take() else { return };
        let at = At::start(&old.source, Origin::File);
        if self.session.is_interrupted() {
            self.is_ok = false;
            return;
        } else if old.source.is_too_large {
            return self.reply(at.limit(Limit::FileSize));
        }
        let (session, first) = self.first_pass(position, &old);
        let mut tally = Tally {
            file: old.source.name.clone(),
            revision: self.revision,
            items: 0,
            added: 0,
            removed: 0,
            failures: 0,
        };
        let mut notes = Vec::new();
        let revised = self.settled(&session, position, &old, first, (&mut tally, &mut notes));
        let checked = revised
            .map(|(new, pass)| (self.pass(&session, position, &new, Purpose::Check), new, pass));
        let (check, new, pass) = match checked {
            _ if self.session.is_interrupted() => return self.reply(at.limit(Limit::Interrupted)),
            Some((check, new, pass))
                if (check.items, check.failed()) == (pass.items, pass.failed()) =>
            {
                (check, new, pass)
            }
            _ => {
                let message =
                    "the file would not read as intended once changed, so it is left as it is";
                return self.reply(at.error(Diagnostic::new(
                    Code::Internal,
                    Span::default(),
                    message,
                )));
            }
        };
        if let Err(refusal) =
            rewrite(at, &self.paths[position], [&old.bytes, &new.bytes], self.host)
        {
            return self.reply(*refusal);
        }
        self.revised.push(new.source.clone());
        let (mut unrevised, failures) = (pass.unrevised, check.failures.len());
        for (number, mut reply) in check.failures {
            reply.notes.extend(unrevised.remove(&number).map(|it| it.0));
            self.reply(reply);
        }
        if !unrevised.is_empty() {
            self.is_ok = false;
            notes.push(text![unrevised.len(), " of its items could not be changed safely"]);
        }
        self.reply(Reply { notes, ..at.answer(Answer::Revised(Tally { failures, ..tally })) });
    }

    /// A file is taken on its own, unless it lacks names that the files before it declare. Any of
    /// the others that it loads go first.
    fn first_pass(&mut self, position: usize, file: &Version) -> (Interpreter, Pass) {
        let (mut session, purpose) =
            (self.session.clone(), Purpose::Revise(self.revision, &Numbers::new()));
        let mut pass = self.pass(&session, position, file, purpose);
        while let Some(library) = self.waiting.iter().position(|it| {
            it.as_ref()
                .and_then(|it| it.source.identity.as_ref())
                .is_some_and(|it| pass.loaded.contains(it))
        }) {
            self.file(library);
            pass = self.pass(&session, position, file, purpose);
        }
        if pass.unbound_names() > 0 && position > 0 {
            let mut later = Interpreter { audience: Audience::Replay, ..session.clone() };
            later.loading.pinned.clone_from(&self.revised);
            for path in &self.paths[..position] {
                if let Ok(source) = later.loading.read(path, self.host) {
                    later.run_file(path.clone(), &source, Origin::Script, self.host);
                }
            }
            let after = self.pass(&later, position, file, purpose);
            if after.unbound_names() < pass.unbound_names() {
                (session, pass) = (later, after);
            }
        }
        (session, pass)
    }

    /// The file once another revision would not change it, and the pass that got it there.
    fn settled(
        &mut self,
        session: &Interpreter,
        position: usize,
        file: &Version,
        mut pass: Pass,
        (tally, notes): (&mut Tally, &mut Vec<Text>),
    ) -> Option<(Version, Pass)> {
        let mut file = file.clone();
        loop {
            let is_doubtful = self.revision == Revision::Fix
                && !pass.failures.is_empty()
                && !pass.impredicative.is_empty();
            if is_doubtful {
                pass = self.closest_to_ml(session, position, &file, pass);
            }
            tally.items += pass.changed;
            tally.added += pass.changes.added;
            tally.removed += pass.changes.removed;
            notes.append(&mut pass.notes);
            let bytes = edited_bytes(&file.bytes, &file.source, &pass.changes.edits)?;
            let source = source_of(&self.paths[position], file.source.identity.clone()?, &bytes);
            file = Version { bytes: bytes.into(), source };
            if !is_doubtful
                || pass.changed == 0
                || pass.failures.is_empty()
                || session.is_interrupted()
            {
                return Some((file, pass));
            }
            pass = self.pass(
                session,
                position,
                &file,
                Purpose::Revise(Revision::Fix, &Numbers::new()),
            );
        }
    }

    /// `def l = some id` passes, but not with ML's type, which a later item may need. So this tries
    /// such definitions with ML's types: first those behind the failures, and then all.
    fn closest_to_ml(
        &mut self,
        session: &Interpreter,
        position: usize,
        file: &Version,
        mut best: Pass,
    ) -> Pass {
        let behind = best.behind_failures();
        if behind.is_disjoint(&best.impredicative) {
            return best;
        }
        for numbers in [&behind & &best.impredicative, behind, (0..best.items).collect()] {
            let pass = self.pass(session, position, file, Purpose::Revise(Revision::Fix, &numbers));
            if pass.failures.len() < best.failures.len() && pass.failed().is_subset(&best.failed())
            {
                best = pass;
            }
            if best.failures.is_empty() {
                break;
            }
        }
        best
    }
}

/// The bytes of `path` before and after a site's revision, if the file still has the site's text.
pub fn revised_bytes(
    path: &Path,
    source: &Source,
    revised: &Revised,
    host: &mut dyn Host,
) -> io::Result<Option<[Vec<u8>; 2]>> {
    let old = paths::read(path, host)?;
    let now = source_of(path, PathBuf::new(), &old);
    let new = (now.text == source.text).then(|| edited_bytes(&old, &now, &revised.changes.edits));
    Ok(new.flatten().map(|new| [old, new]))
}
