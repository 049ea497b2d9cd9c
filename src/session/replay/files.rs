//! Loads and saves, done again.

use std::io;
use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Replay;
use crate::base::{Limit, code, text};
use crate::session::paths::{cannot_read, quoted};
use crate::session::{Entry, Event, Origin, Policy};
use crate::syntax::Source;

fn same_file(left: &Entry, right: &Entry) -> bool {
    left.source.identity == right.source.identity
}

impl<'a> Replay<'a> {
    /// Deals with saves to files that had been loaded, and gives the number to go on from.
    ///
    /// While such a file is as it was saved, it adds nothing to the entries before the save, so
    /// they stand, with the file's older text. Once it is edited, it takes their place.
    pub fn start(&mut self) -> Result<usize, Limit> {
        let entries = self.entries;
        let is_save = |it: &Entry| matches!(it.event, Event::Saved) && it.origin.is_typed();
        for (number, save) in entries.iter().enumerate().rev().filter(|(_, it)| is_save(it)) {
            let mut loads = entries[..number].iter().filter(|it| same_file(it, save));
            let is_overwritten =
                self.untouched_saves.iter().any(|&it| same_file(&entries[it], save));
            let Some(path) = loads.find_map(|it| it.loaded_path()) else { continue };
            if is_overwritten {
                continue;
            }
            if !self.host.is_stream(path) {
                match self.new.session.read(path, self.host) {
                    Ok(now) if now.text != save.source.text => {
                        self.hand_over(number, path, &now)?;
                        return Ok(number + 1);
                    }
                    Ok(_) => {}
                    Err(error) => self.note_unreadable(path, &error),
                }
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
            } else if let Some(other) = entry.loaded_path()
                && !same_file(entry, save)
            {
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
            if let Some(old) = entry.declared()
                && entry.origin.is_typed()
                && !old.is_last_value()
                && !entry.names().any(|name| in_file.contains(name))
            {
                let (name, file) = (code(old.name()), quoted(path));
                self.note(text![name, " is no longer in ", file, ", but stays as you typed it"]);
                self.declare(number, old)?;
            }
        }
        Ok(())
    }

    fn note_unreadable(&mut self, path: &Path, error: &io::Error) {
        self.note(text![cannot_read(path, error), "; it stays as it was last read"]);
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

    pub fn load(&mut self, number: usize, path: &Path) {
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
        match self.new.session.read(path, self.host) {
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
        let first = session.log.entries().len();
        let is_shown = is_shown && !self.has_quit;
        let policy = if is_shown { session.policy } else { Policy::SILENT };
        let failures = session
            .under(policy, |it| it.run_file(path.to_owned(), source, Origin::Script, self.host));
        self.has_quit |= std::mem::take(&mut session.is_quitting);
        self.carrier.pair_all(old, &session.log.entries()[first..]);
        if is_shown {
            self.new.failures += failures;
        }
    }

    pub fn load_church(&mut self, number: usize) {
        let first = self.log().entries().len();
        self.new.session.load_church(self.entries[number].origin);
        self.carrier.pair_all(self.brought_by(number), &self.new.session.log.entries()[first..]);
    }
}
