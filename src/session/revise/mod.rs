//! Changes the annotations of whole files: `--fix`, `--erase` and `--annotate`.
//!
//! A [`pass`] gives the edits. They are made in the file's own bytes, and a second pass over those
//! must find what the first did before anything is written.

mod pass;
mod site;
mod uses;

use std::cmp::Ordering;
use std::io;
use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use self::pass::Pass;
pub use self::pass::Purpose;
pub use self::site::{Revised, Reviser, read_back};
use self::uses::Numbers;
use super::interpreter::Audience;
use super::loading::source_of;
use super::paths::{self, FileName};
use super::writing::rewrite;
use super::{Answer, At, Host, Interpreter, Origin, Reply, Tally};
use crate::base::{Limit, text};
use crate::syntax::{Code, Diagnostic, Source, Span, edited_bytes};
use crate::system_f::Name;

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
    /// The names that those declare.
    declared: FxHashSet<Name>,
    /// The session once the given number of files has run in it. It is made only when needed.
    after: Option<(usize, Interpreter)>,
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
            let bytes = bytes.map_err(|it| paths::unreadable(&path, &it))?;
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
            declared: FxHashSet::default(),
            after: None,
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
        if self.session.is_interrupted() {
            self.is_ok = false;
        } else if let Err(refusal) = self.revise(position, &old) {
            let at = At::start(&old.source, Origin::File);
            self.reply(if self.session.is_interrupted() {
                at.limit(Limit::Interrupted)
            } else {
                *refusal
            });
        }
    }

    fn revise(&mut self, position: usize, old: &Version) -> Result<(), Box<Reply>> {
        let at = At::start(&old.source, Origin::File);
        let misread = || {
            let message = "the changed file would not read as intended, so it is left as it is";
            Box::new(at.error(Diagnostic::new(Code::Internal, Span::default(), message)))
        };
        if old.source.is_too_large {
            return Err(at.limit(Limit::FileSize).into());
        }
        let (session, first) = self.first_pass(position, old).ok_or_else(|| {
            let message = "this file means one thing alone, and another after those before it";
            let error = Diagnostic::new(Code::Usage, Span::default(), message);
            at.error(error.help("name it alone, with a `:load` in it for any file that it needs"))
        })?;
        let (new, mut pass) = self.settled(&session, position, old, first).ok_or_else(misread)?;
        let check = self.pass(&session, position, &new, Purpose::Check);
        if self.session.is_interrupted()
            || (check.items, check.failed()) != (pass.items, pass.failed())
        {
            return Err(misread());
        }
        rewrite(at, &self.paths[position], [&old.bytes, &new.bytes], self.host)?;
        self.revised.push(new.source.clone());
        self.declared.extend(check.uses.declared_names());

        let tally = Tally {
            file: old.source.name.clone(),
            revision: self.revision,
            items: pass.changed,
            added: pass.changes.added,
            removed: pass.changes.removed,
            failures: check.failures.len(),
        };
        for (number, mut reply) in check.failures {
            reply.notes.extend(pass.unrevised.remove(&number).map(|(_, why)| why.0));
            self.reply(reply);
        }
        let ok = tally.failures == 0 && pass.unrevised.is_empty();
        let unrevised = pass
            .unrevised
            .into_values()
            .map(|(item, why)| text![old.source.location(item), ": ", why.0]);
        let notes = pass.notes.into_iter().chain(unrevised).collect();
        self.reply(Reply { ok, notes, ..at.answer(Answer::Revised(tally)) });
        Ok(())
    }

    /// A file may stand alone, or be meant to run after those before it. Where that matters, it is
    /// taken in the way that suits it better, and if neither does there is no telling.
    fn first_pass(&mut self, position: usize, file: &Version) -> Option<(Interpreter, Pass)> {
        let purpose = Purpose::Revise(self.revision, &Numbers::new());
        let mut alone = self.pass(self.session, position, file, purpose);
        // Any of the others that it loads go first.
        while let Some(library) = self
            .waiting
            .iter()
            .position(|it| it.as_ref().is_some_and(|it| alone.has_loaded(&it.source)))
        {
            self.file(library);
            alone = self.pass(self.session, position, file, purpose);
        }
        if position == 0
            || alone.unbound_names() == 0 && alone.uses.imported.is_disjoint(&self.declared)
        {
            return Some((self.session.clone(), alone));
        }
        let session = self.session_before(position);
        let after = self.pass(&session, position, file, purpose);
        let is_fix = self.revision == Revision::Fix;
        let faults = |it: &Pass| {
            (it.unbound_names(), it.failures.len(), if is_fix { it.changed } else { 0 })
        };
        match faults(&after).cmp(&faults(&alone)) {
            Ordering::Less => Some((session, after)),
            Ordering::Equal if after.changes.edits != alone.changes.edits => None,
            _ => Some((self.session.clone(), alone)),
        }
    }

    fn session_before(&mut self, position: usize) -> Interpreter {
        let start = || (0, Interpreter { audience: Audience::Replay, ..self.session.clone() });
        let (done, mut session) =
            self.after.take().filter(|(done, _)| *done <= position).unwrap_or_else(start);
        session.loading.pinned.clone_from(&self.revised);
        for path in &self.paths[done..position] {
            if let Ok(source) = session.loading.read(path, self.host) {
                session.run_file(path.clone(), &source, Origin::Script, self.host);
            }
        }
        self.after = Some((position, session.clone()));
        session
    }

    /// The file once another revision would not change it, and the passes that got it there as one.
    fn settled(
        &mut self,
        session: &Interpreter,
        position: usize,
        file: &Version,
        mut pass: Pass,
    ) -> Option<(Version, Pass)> {
        let (mut file, mut earlier) = (file.clone(), Pass::default());
        loop {
            let is_fix = self.revision == Revision::Fix;
            let attempts = if is_fix { pass.uses.to_retype(&pass.failed()) } else { Vec::new() };
            for numbers in &attempts {
                if !pass.failures.is_empty() {
                    let retyped = self.pass(
                        session,
                        position,
                        &file,
                        Purpose::Revise(Revision::Fix, numbers),
                    );
                    pass = if retyped.improves_on(&pass) { retyped } else { pass };
                }
            }
            let bytes = edited_bytes(&file.bytes, &file.source, &pass.changes.edits)?;
            let source = source_of(&self.paths[position], file.source.identity.clone()?, &bytes);
            file = Version { bytes: bytes.into(), source };
            let is_settled = attempts.is_empty() || pass.changed == 0 || pass.failures.is_empty();
            earlier = pass.after(earlier);
            if is_settled || session.is_interrupted() {
                return Some((file, earlier));
            }
            pass = self.pass(
                session,
                position,
                &file,
                Purpose::Revise(Revision::Fix, &Numbers::new()),
            );
        }
    }
}
