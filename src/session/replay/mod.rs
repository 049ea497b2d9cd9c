//! Does a log again from a fresh start, with the files as they are now.
//!
//! Files are run anew, and typed items are checked anew in their places. Nothing is evaluated a
//! second time for a typed item, and its answer is not shown again. The old session is left as it
//! is until the new one is whole.

mod files;
mod typed;

use std::io;
use std::path::PathBuf;
use std::rc::Rc;

use super::carry::Carrier;
use super::log::{Entry, Event, Log};
use super::{At, Host, Interpreter};
use crate::base::{Limit, Text};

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
        replay.new.session.lesson.clone_from(&self.lesson);
        Ok(replay.new)
    }

    /// Logs that the files have just run, which makes their last query the latest.
    pub(super) fn log_reload(&mut self, at: At<'_>) {
        if !self.log.entries().last().is_some_and(|it| matches!(it.event, Event::Reloaded(_))) {
            self.log.append(at, Event::Reloaded(self.log.latest_query_in_files().cloned()));
        }
    }
}

impl Replay<'_> {
    fn entry(&mut self, number: usize) -> Result<(), Limit> {
        let entry = &self.entries[number];
        match &entry.event {
            Event::Loaded(path) => self.load(number, path),
            Event::LoadedChurch => self.load_church(number),
            Event::Declared(old) => self.declare(number, old)?,
            Event::Failed(old) if !old.is_final => self.retry(entry),
            Event::Asked(..) | Event::Matched(..) => self.ask(entry)?,
            Event::Failed(_) | Event::Set(_) | Event::Saved => {
                self.log().append_entry(entry.clone())
            }
            Event::Reloaded(_) => self.new.session.log_reload(entry.at()),
            // These follow from other entries.
            Event::Retained(_)
            | Event::Exercise(_)
            | Event::Check
            | Event::SheetEnded
            | Event::Reset => {}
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
}
