//! `--fix`, `--erase` and `--annotate` on some files.
//!
//! A [`Pass`] gives the edits. They are made in the file's own bytes, and a second pass over those
//! must find what the first did before anything is written.

use std::cmp::Ordering;
use std::io;
use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::pass::{Guesses, Pass, Purpose};
use super::uses::Numbers;
use crate::annotate::Revision;
use crate::base::{Limit, text};
use crate::reply::{Answer, Reply, Tally};
use crate::session::loading::source_of;
use crate::session::paths::{self, FileName};
use crate::session::writing::rewrite;
use crate::session::{Host, Item, Origin, Policy, Session};
use crate::syntax::{Code, Diagnostic, Source, Span, edited_bytes};
use crate::system_f::Name;

#[derive(Clone)]
struct Version {
    bytes: Rc<[u8]>,
    source: Rc<Source>,
}

/// The files of one call.
struct Batch<'a> {
    session: &'a Session,
    revision: Revision,
    guesses: Guesses,
    host: &'a mut dyn Host,
    paths: Vec<PathBuf>,
    /// Each file, until its turn comes.
    waiting: Vec<Option<Version>>,
    /// The files that have had their turn, as they are now, whether or not the host wrote them.
    revised: Vec<Rc<Source>>,
    /// The names that those declare.
    declared: FxHashSet<Name>,
    /// The session once the given number of files has run in it. It is made only when needed.
    after: Option<(usize, Session)>,
    is_ok: bool,
}

/// Says whether every item passes afterwards. Nothing is changed unless all can be read.
pub fn revise(
    session: &Session,
    revision: Revision,
    guesses: Guesses,
    paths: &[PathBuf],
    host: &mut dyn Host,
) -> io::Result<bool> {
    let (mut found, mut waiting) = (Vec::new(), Vec::<Option<Version>>::new());
    for path in paths {
        let (path, bytes) = FileName::exactly(path).or_source().find(|it| paths::read(it, host));
        let bytes = bytes.map_err(|it| paths::unreadable(&path, &it))?;
        let source = source_of(&path, host.identify(&path), &bytes);
        if waiting.iter().flatten().all(|it| it.source.identity != source.identity) {
            waiting.push(Some(Version { bytes: bytes.into(), source }));
            found.push(path);
        }
    }
    let mut batch = Batch {
        session,
        revision,
        guesses,
        host,
        paths: found,
        waiting,
        revised: Vec::new(),
        declared: FxHashSet::default(),
        after: None,
        is_ok: true,
    };
    for position in 0..batch.paths.len() {
        batch.file(position);
    }
    Ok(batch.is_ok)
}

impl Batch<'_> {
    fn reply(&mut self, reply: Reply) {
        self.is_ok &= reply.ok;
        self.host.reply(reply);
    }

    fn pass(
        &mut self,
        session: &Session,
        position: usize,
        file: &Version,
        purpose: Purpose<'_>,
    ) -> Pass {
        Pass::run(session, (&self.paths[position], &file.source), &self.revised, purpose, self.host)
    }

    fn file(&mut self, position: usize) {
        let Some(old) = self.waiting[position].take() else { return };
        if self.session.is_interrupted() {
            self.is_ok = false;
        } else if let Err(refusal) = self.revise(position, &old) {
            let item = Item::start(&old.source, Origin::File);
            self.reply(if self.session.is_interrupted() {
                item.limit(Limit::Interrupted)
            } else {
                *refusal
            });
        }
    }

    fn revise(&mut self, position: usize, old: &Version) -> Result<(), Box<Reply>> {
        let item = Item::start(&old.source, Origin::File);
        let misread = || {
            let message = "the changed file would not read as intended, so it is left as it is";
            Box::new(item.error(Diagnostic::new(Code::Internal, Span::default(), message)))
        };
        if old.source.is_too_large {
            return Err(item.limit(Limit::FileSize).into());
        }
        let (session, first) = self.first_pass(position, old).ok_or_else(|| {
            let message = "this file means one thing alone, and another after those before it";
            let error = Diagnostic::new(Code::Usage, Span::default(), message);
            item.error(error.help("name it alone, with a `:load` in it for any file that it needs"))
        })?;
        let (new, mut pass) = self.settled(&session, position, old, first).ok_or_else(misread)?;
        let check = self.pass(&session, position, &new, Purpose::Check);
        if self.session.is_interrupted()
            || (check.items, check.failed()) != (pass.items, pass.failed())
        {
            return Err(misread());
        }
        rewrite(item, &self.paths[position], [&old.bytes, &new.bytes], self.host)?;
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
            if let Some((_, why)) = pass.unrevised.remove(&number) {
                reply.note(why.0);
            }
            self.reply(reply);
        }
        let ok = tally.failures == 0 && pass.unrevised.is_empty();
        let unrevised = pass
            .unrevised
            .into_values()
            .map(|(item, why)| text![old.source.location(item), ": ", why.0]);
        let notes = pass.notes.into_iter().chain(unrevised).collect();
        self.reply(Reply { ok, notes, ..item.answer(Answer::Revised(tally)) });
        Ok(())
    }

    /// A file may stand alone, or be meant to run after those before it. Where that matters, it is
    /// taken in the way that suits it better, and if neither does there is no telling.
    fn first_pass(&mut self, position: usize, file: &Version) -> Option<(Session, Pass)> {
        let purpose = Purpose::Revise(self.revision, self.guesses, &Numbers::new());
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

    fn session_before(&mut self, position: usize) -> Session {
        let start = || (0, Session { policy: Policy::DECLARING, ..self.session.clone() });
        let (done, mut session) =
            self.after.take().filter(|(done, _)| *done <= position).unwrap_or_else(start);
        session.loading.pinned.clone_from(&self.revised);
        for path in &self.paths[done..position] {
            if let Ok(source) = session.read(path, self.host) {
                session.run_file(path.clone(), &source, Origin::Script, self.host);
            }
        }
        self.after = Some((position, session.clone()));
        session
    }

    /// The file once another revision would not change it, and the passes that got it there as one.
    fn settled(
        &mut self,
        session: &Session,
        position: usize,
        file: &Version,
        mut pass: Pass,
    ) -> Option<(Version, Pass)> {
        let (mut file, mut earlier) = (file.clone(), Pass::default());
        let is_fix = self.revision == Revision::Fix;
        loop {
            let attempts = if is_fix { pass.uses.to_retype(&pass.failed()) } else { Vec::new() };
            for numbers in &attempts {
                if pass.failures.is_empty() {
                    break;
                }
                let purpose = Purpose::Revise(Revision::Fix, self.guesses, numbers);
                let retyped = self.pass(session, position, &file, purpose);
                if retyped.improves_on(&pass) {
                    pass = retyped;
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
            let purpose = Purpose::Revise(Revision::Fix, self.guesses, &Numbers::new());
            pass = self.pass(session, position, &file, purpose);
        }
    }
}
