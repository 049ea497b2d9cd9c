//! Does a log again from a fresh start, with the files as they are now.
//!
//! Files are run anew, and typed items are checked anew in their places. Nothing is evaluated a
//! second time for a typed item, and its answer is not shown again. The old session is left as it
//! is until the new one is whole.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::carry::Carrier;
use super::commands::grammar_of;
use super::interpreter::Audience;
use super::log::{Declaration, Entry, Event, Form, Log};
use super::paths::{cannot, cause, quoted};
use super::{At, Host, Interpreter, Origin};
use crate::base::{Limit, Text, code, text};
use crate::syntax::{Items, Source};

/// A session made anew, and what there is to tell of that.
pub struct Replayed {
    pub session: Interpreter,
    /// How many different files were read, and how many of their items failed.
    pub files: usize,
    pub failures: usize,
    pub unreadable: Vec<(PathBuf, io::Error)>,
    pub notes: Vec<Text>,
}

struct Replay<'a> {
    old: &'a Log,
    /// The entries after the prelude, whose positions are the numbers used here.
    entries: &'a [Rc<Entry>],
    carrier: Carrier<'a>,
    host: &'a mut dyn Host,
    /// The numbers of the saves whose files are as they were written.
    untouched_saves: Vec<usize>,
    new: Replayed,
}

impl Interpreter {
    pub(super) fn replay(&self, host: &mut dyn Host) -> Result<Replayed, Limit> {
        let (start, old) = (self.afresh(), &self.log);
        let session = Self { audience: self.audience, ..start.clone() };
        let (unreadable, notes) = Default::default();
        let new = Replayed { session, files: 0, failures: 0, unreadable, notes };
        let (entries, carrier) = (old.after_prelude(), Carrier::new(old, &start.log));
        let mut replay = Replay { old, entries, carrier, host, untouched_saves: Vec::new(), new };
        for (number, entry) in entries.iter().enumerate().skip(replay.start()?) {
            if entry.origin.is_typed() && !replay.new.session.should_stop() {
                replay.entry(number)?;
            }
        }
        if self.is_interrupted() {
            return Err(Limit::Interrupted);
        }
        replay.new.session.loading.pinned.clear();
        replay.new.session.lesson = self.lesson;
        Ok(replay.new)
    }

    /// Logs that the files have just run, which makes their last query the latest.
    pub(super) fn log_reload(&mut self, at: At<'_>) {
        if !self.log.entries().last().is_some_and(|it| matches!(it.event, Event::Reloaded(_))) {
            self.log.append(at, Event::Reloaded(self.log.latest_query_in_files().cloned()));
        }
    }
}

fn same_file(left: &Entry, right: &Entry) -> bool {
    left.source.identity == right.source.identity
}

impl<'a> Replay<'a> {
    /// Deals with saves to files that had been loaded, and gives the number to go on from.
    ///
    /// While such a file is as it was saved, it adds nothing to the entries before the save, so
    /// they stand, with the file's older text. Once it is edited, it takes their place.
    fn start(&mut self) -> Result<usize, Limit> {
        let entries = self.entries;
        let is_save = |it: &Entry| matches!(it.event, Event::Saved) && it.origin.is_typed();
        for (number, save) in entries.iter().enumerate().rev().filter(|(_, it)| is_save(it)) {
            let mut loads = entries[..number].iter().filter(|it| same_file(it, save));
            let is_overwritten =
                self.untouched_saves.iter().any(|&it| same_file(&entries[it], save));
            let Some(path) = loads.find_map(|it| it.loaded_path()).filter(|_| !is_overwritten)
            else {
                continue;
            };
            let read = (!self.host.is_stream(path))
                .then(|| self.new.session.loading.read(path, self.host));
            match read {
                Some(Ok(now)) if now.text != save.source.text => {
                    return self.hand_over(number, path, &now).map(|()| number + 1);
                }
                Some(Err(error)) => self.note_unreadable(path, &error),
                _ => {}
            }
            self.untouched_saves.push(number);
        }
        Ok(0)
    }

    /// Loads the file that the entry `number` saved, in place of everything up to there.
    fn hand_over(&mut self, number: usize, path: &Path, now: &Rc<Source>) -> Result<(), Limit> {
        let (before, save) = (&self.entries[..number], &self.entries[number]);
        for entry in before {
            if let Event::Set(setting) = entry.event {
                self.new.session.set(setting);
            } else if let Some(other) = entry.loaded_path().filter(|_| !same_file(entry, save)) {
                self.note(text![
                    quoted(other),
                    " is no longer loaded, since the edited ",
                    quoted(path),
                    " has a copy of it as it was when saved; `:load` it for its present text"
                ]);
            }
        }
        let (is_latest, first) = (self.is_latest(number), self.log().entries().len());
        self.run_file(path, now, before, is_latest);
        self.new.files += usize::from(is_latest);

        // An editor may have written back an older text, and what was typed is nowhere else.
        let brought = self.log().entries()[first..].to_vec();
        let in_file: FxHashSet<&str> = brought.iter().flat_map(|entry| entry.names()).collect();
        let since = before.iter().rposition(|it| matches!(it.event, Event::Reset)).unwrap_or(0);
        for (number, entry) in before.iter().enumerate().skip(since) {
            if let Some(old) =
                entry.declared().filter(|it| entry.origin.is_typed() && !it.is_last_value())
                && !entry.names().any(|name| in_file.contains(name))
            {
                self.note(text![
                    code(old.name()),
                    " is no longer in ",
                    quoted(path),
                    ", but stays as you typed it"
                ]);
                self.declare(number, old)?;
            }
        }
        Ok(())
    }

    fn note_unreadable(&mut self, path: &Path, error: &io::Error) {
        self.note(text![cannot("read", path, cause(error)), "; it stays as it was last read"]);
    }

    fn entry(&mut self, number: usize) -> Result<(), Limit> {
        let entry = &self.entries[number];
        match &entry.event {
            Event::Loaded(path) => self.load(number, path),
            Event::LoadedChurch => {
                let first = self.log().entries().len();
                self.new.session.load_church(entry.origin);
                self.carrier
                    .pair_all(self.brought_by(number), &self.new.session.log.entries()[first..]);
            }
            Event::Declared(old) => self.declare(number, old)?,
            Event::Failed(old) if !old.is_final => self.retry(entry),
            Event::Asked(..) | Event::Matched(..) => self.ask(entry)?,
            Event::Failed(_) | Event::Set(_) | Event::Saved => {
                self.log().append_entry(entry.clone())
            }
            Event::Reloaded(_) => self.new.session.log_reload(entry.at()),
            // These follow from other entries.
            Event::Retained(_) | Event::Reset => {}
        }
        Ok(())
    }

    fn log(&mut self) -> &mut Log {
        &mut self.new.session.log
    }

    fn note(&mut self, note: Text) {
        if !self.new.notes.contains(&note) {
            self.new.notes.push(note);
        }
    }

    /// The entries that came of the load with the given number.
    fn brought_by(&self, number: usize) -> &'a [Rc<Entry>] {
        let later = &self.entries[number + 1..];
        let is_from_file = |it: &&Rc<Entry>| !it.origin.is_typed();
        &later[..later.iter().take_while(is_from_file).count()]
    }

    /// Whether no later load repeats this one or has forgotten it.
    fn is_latest(&self, number: usize) -> bool {
        let later = &self.entries[number + 1 + self.brought_by(number).len()..];
        let repeats = |it: &Rc<Entry>| {
            it.origin.is_typed()
                && it.loaded_path().is_some()
                && same_file(it, &self.entries[number])
        };
        later.len() <= self.old.current().len() && !later.iter().any(repeats)
    }

    fn load(&mut self, number: usize, path: &Path) {
        let (entry, brought) = (&self.entries[number], self.brought_by(number));
        let mut pinned = Vec::new();
        for load in std::iter::once(entry).chain(brought) {
            let is_saved_later =
                |&save: &usize| save > number && same_file(&self.entries[save], load);
            if let Some(path) = load.loaded_path()
                && (self.host.is_stream(path) || self.untouched_saves.iter().any(is_saved_later))
            {
                pinned.push(load.source.clone());
            }
        }
        let is_pinned = pinned.first().is_some_and(|it| Rc::ptr_eq(it, &entry.source));
        self.new.session.loading.pinned = pinned;
        let is_latest = self.is_latest(number);
        match self.new.session.loading.read(path, self.host) {
            // The user has seen what an older text gives, and could no longer mend it.
            Ok(source) => self.run_file(path, &source, brought, is_latest && !is_pinned),
            Err(error) => {
                self.run_file(path, &entry.source, brought, false);
                if is_latest {
                    self.note_unreadable(path, &error);
                    self.new.unreadable.push((path.to_owned(), error));
                }
                return;
            }
        }
        self.new.files += usize::from(is_latest);
    }

    /// Runs a file in place of the entries `old`.
    fn run_file(&mut self, path: &Path, source: &Rc<Source>, old: &[Rc<Entry>], is_shown: bool) {
        let session = &mut self.new.session;
        let (first, audience) = (session.log.entries().len(), session.audience);
        session.loading.done.clear();
        session.audience = if is_shown { audience } else { Audience::Nobody };
        let failures = session.run_file(path.to_owned(), source, Origin::Script, self.host);
        session.audience = audience;
        self.carrier.pair_all(old, &session.log.entries()[first..]);
        self.new.failures += if is_shown { failures } else { 0 };
    }

    /// What a typed item does now.
    fn redo(&mut self, entry: &Entry) -> Option<Event> {
        let session = &mut self.new.session;
        let item = Items::within(&entry.source.text, entry.span, grammar_of).next()?;
        let audience = std::mem::replace(&mut session.audience, Audience::Replay);
        let (_, event) = session.item(entry.at(), &item, self.host);
        session.audience = audience;
        event
    }

    fn declare(&mut self, number: usize, old: &Declaration) -> Result<(), Limit> {
        let entry = &self.entries[number];
        let declaration = match self.redo(entry) {
            Some(Event::Declared(new)) if !self.carrier.mean_the_same(old, &new) => new,
            Some(Event::Declared(new)) if !matches!(new.form, Form::LastValue(..)) => {
                self.carrier.pair(old, &new);
                new
            }
            // The old `it` has been evaluated, and the new one would come to the same.
            Some(Event::Declared(_)) => self.carrier.declaration(old, &mut self.new.session.log)?,
            _ => {
                if self.matters(number, old) {
                    self.new.notes.push(text![
                        code(old.name()),
                        " no longer checks against the files, so it keeps its old meaning"
                    ]);
                }
                self.carrier.declaration(old, &mut self.new.session.log)?
            }
        };
        self.log().append(entry.at(), Event::Declared(declaration));
        Ok(())
    }

    /// Whether the user can still come across it. An old `it` is soon hidden and seldom used.
    fn matters(&self, number: usize, declaration: &Declaration) -> bool {
        let later = &self.entries[number + 1..];
        let is_used = |user: &Declaration| {
            !user.is_last_value()
                && declaration.declared.symbols().any(|it| user.uses().contains(it))
        };
        later.len() < self.old.current().len()
            && (!declaration.is_last_value()
                || self.old.context().shows(&declaration.declared)
                || later.iter().filter_map(|it| it.declared()).any(is_used))
    }

    /// A declaration that failed may have been waiting for the files to change.
    fn retry(&mut self, entry: &Entry) {
        let Some(event) = self.redo(entry) else { return };
        if let Event::Declared(new) = &event
            && !new.is_last_value()
        {
            self.note(text![code(new.name()), " had failed, and now checks against the files"]);
        }
        self.log().append(entry.at(), event);
    }

    /// Poses a query again, for the commands that take the latest or look into an earlier one.
    fn ask(&mut self, entry: &Entry) -> Result<(), Limit> {
        let strategy = self.new.session.settings().strategy;
        let event = match (self.redo(entry).and_then(|it| it.only_asked(strategy)), &entry.event) {
            (Some(event), _) => event,
            (None, Event::Asked(site, rules, strategy)) => {
                Event::Asked(self.carrier.site(site, &mut self.new.session.log)?, *rules, *strategy)
            }
            (None, _) => return Ok(()),
        };
        self.log().append(entry.at(), event);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::Reply;

    struct Edited(usize);

    impl Host for Edited {
        fn reply(&mut self, _: Reply) {}

        fn open(&mut self, _: &Path) -> io::Result<Box<dyn io::Read>> {
            self.0 += 1;
            let file = format!("type T{0}\nassume t : T{0} → T{0}\ndef n{0} = t\nt", self.0);
            Ok(Box::new(io::Cursor::new(file)))
        }
    }

    #[test]
    fn a_reload_keeps_nothing_of_the_one_before() {
        let (mut session, mut host) = (Interpreter::new(false, |_, _, _| String::new()), Edited(0));
        let mut size_after = |text: &str| {
            session.run(&Rc::new(Source::new("", text, 1)), Origin::Prompt, &mut host);
            (session.log.entries().len(), session.log.types().len())
        };
        let early =
            size_after(":load f\ndef kept = n1\ndef checked = t\n:type t\n:reload\n:reload");
        assert_eq!(size_after(&":reload\n".repeat(100)), early);
    }
}
