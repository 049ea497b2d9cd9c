//! Does a log again from a fresh start, with the files as they are now.
//!
//! Files are run anew, and typed items are checked anew in their places. Nothing is evaluated a
//! second time for a typed item, and its answer is not shown again. The old session is left as it
//! is until the new one is whole.

mod carry;
mod files;
mod typed;

use std::io;
use std::path::PathBuf;
use std::rc::Rc;

use self::carry::Carrier;
use crate::base::{Limit, Text, text};
use crate::session::{Entry, Event, Host, Item, Log, Origin, Session, Setting, textless};
use crate::system_f::Calculus;

/// A session made anew, and what there is to tell of that.
pub struct Replayed {
    pub session: Session,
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
    /// Whether a file has said `:quit`. The rest is then done in silence, so that nothing typed is lost.
    has_quit: bool,
    new: Replayed,
}

impl Session {
    pub fn replay(&self, host: &mut dyn Host) -> Result<Replayed, Limit> {
        let (start, old) = (self.afresh(), &self.log);
        let session = Self { policy: self.policy, ..start.clone() };
        let new =
            Replayed { session, files: 0, failures: 0, unreadable: Vec::new(), notes: Vec::new() };
        let (entries, carrier) = (old.after_prelude(), Carrier::new(old, &start.log));
        let mut replay = Replay {
            old,
            entries,
            carrier,
            host,
            untouched_saves: Vec::new(),
            has_quit: false,
            new,
        };
        for (number, entry) in entries.iter().enumerate().skip(replay.start()?) {
            if entry.origin.is_typed() && !self.is_interrupted() {
                replay.entry(number)?;
            }
        }
        if self.is_interrupted() {
            return Err(Limit::Interrupted);
        }
        let turns_subtyping_on =
            |it: &Rc<Entry>| matches!(it.event, Event::Set(Setting::Subtyping(Calculus::FSub)));
        if old.entries().iter().any(turns_subtyping_on) {
            replay.keep_subtyping_if_needed();
        }
        replay.new.session.loading.pinned.clear();
        replay.new.session.is_quitting = replay.has_quit;
        if let Some(lesson) = old.lesson() {
            replay.log().append_entry(lesson.clone());
        }
        Ok(replay.new)
    }

    /// Logs that the files have just run, which makes their last query the latest.
    pub fn log_reload(&mut self, item: Item<'_>) {
        if !self.log.entries().last().is_some_and(|it| matches!(it.event, Event::Reloaded(_))) {
            self.log.append(item, Event::Reloaded(self.log.latest_query_in_files().cloned()));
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
            Event::Asked(..) | Event::Related(..) => self.ask(entry)?,
            Event::Failed(_) | Event::Set(_) | Event::Saved => {
                self.log().append_entry(entry.clone())
            }
            Event::Reloaded(_) => self.new.session.log_reload(entry.item()),
            // These follow from other entries, or are carried over at the end.
            Event::Retained(_)
            | Event::Annotates(..)
            | Event::Exercise(..)
            | Event::Withdrawn(_)
            | Event::Lesson(_)
            | Event::Left
            | Event::Reset => {}
        }
        Ok(())
    }

    /// Subtyping stays on while a declaration needs it. The files may no longer turn it on, or may
    /// have come to need it before a typed `:set subtyping off`.
    fn keep_subtyping_if_needed(&mut self) {
        let session = &mut self.new.session;
        if session.settings().calculus == Calculus::F
            && let Err(needy) = session.leave_subtyping(Item::start(&textless(""), Origin::Script))
        {
            session.set(Setting::Subtyping(Calculus::FSub));
            self.note(text!["subtyping is on: ", needy]);
        }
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
