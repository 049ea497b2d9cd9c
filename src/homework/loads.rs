//! Tells the sheets in a session's log from the files that answer them.
//!
//! | The user loads | The marks are those of |
//! |---|---|
//! | `sheet`, `mine` | `--grade sheet mine`, even if `mine` is a copy of the sheet or loads it |
//! | `mine`, which has `:load sheet` | the same |
//! | `sheet` alone | `--grade sheet sheet`, so that answers written into it count |
//!
//! What was typed comes after the files in each case.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::submission::Part;
use crate::session::loading::Found;
use crate::session::{Entry, Event, IT, Log, Setting};

/// One load of a file.
pub struct Load<'a> {
    pub found: Found,
    /// The number of its first entry.
    number: usize,
    /// The names that its own items ask for, and those that they define.
    asks: FxHashSet<&'a str>,
    defines: FxHashSet<&'a str>,
    /// The files that it loaded.
    inner: Vec<Load<'a>>,
}

impl<'a> Load<'a> {
    /// This load and all within it, each after those that it made.
    fn all(&self) -> Vec<&Self> {
        self.inner.iter().flat_map(Self::all).chain([self]).collect()
    }

    fn has_exercises(&self) -> bool {
        self.all().iter().any(|it| !it.asks.is_empty())
    }

    fn asks_for_any(&self, names: &FxHashSet<&str>) -> bool {
        self.all().iter().any(|it| !it.asks.is_disjoint(names))
    }

    fn asks_for(&self, name: &str) -> bool {
        self.all().iter().any(|it| it.asks.contains(name))
    }

    fn includes(&self, other: &Self) -> bool {
        self.all().iter().any(|it| it.is_same_file(other))
    }

    fn is_same_file(&self, other: &Self) -> bool {
        self.found.1.is_same_file(&other.found.1)
    }

    pub fn defines(&self, name: &str) -> bool {
        self.defines.contains(name)
    }
}

/// The files that the user loaded, in the order that they first did, each as it was last read.
pub fn loads(log: &Log) -> Vec<Load<'_>> {
    let (mut open, mut loads) = (Vec::<Load<'_>>::new(), Vec::<Load<'_>>::new());
    for (number, entry) in log.entries().iter().enumerate() {
        if let Some(path) = entry.loaded_path() {
            open.push(Load {
                found: (path.clone(), entry.source.clone()),
                number,
                asks: FxHashSet::default(),
                defines: FxHashSet::default(),
                inner: Vec::new(),
            });
        } else if let Event::Left = entry.event
            && let Some(load) = open.pop()
        {
            match (open.last_mut(), loads.iter_mut().find(|it| it.is_same_file(&load))) {
                (Some(outer), _) => outer.inner.push(load),
                (None, Some(earlier)) => *earlier = load,
                (None, None) => loads.push(load),
            }
        } else if let Some(load) = open.last_mut().filter(|it| entry.is_in(&it.found.1)) {
            load.asks.extend(entry.asked_name().map(|it| &**it));
            load.defines.extend(entry.term_names().map(|it| &**it));
        }
    }
    loads
}

/// A sheet, and what to mark against it.
pub struct Assignment<'a> {
    pub sheet: &'a Load<'a>,
    /// Whether the sheet is itself part of the submission.
    pub is_filled_in: bool,
    pub parts: Vec<Part>,
}

/// `runs_alone` says whether a file is a sound sheet with no other around it.
pub fn assignments<'a>(
    log: &Log,
    loads: &'a [Load<'a>],
    mut runs_alone: impl FnMut(&Load<'_>) -> bool,
) -> Vec<Assignment<'a>> {
    // Each with its position among the loads.
    let (mut sheets, mut others) = (Vec::<(usize, &Load<'_>)>::new(), Vec::new());
    for (position, load) in loads.iter().enumerate() {
        let is_known = |file: &Load<'_>| sheets.iter().any(|(_, sheet)| sheet.includes(file));
        let inner =
            Vec::from_iter(load.inner.iter().filter(|it| it.has_exercises() && !is_known(it)));
        let answers_earlier = sheets
            .iter()
            .any(|(_, it)| it.asks_for_any(&load.defines) || it.asks_for_any(&load.asks));
        let is_sheet = if answers_earlier {
            false
        } else if load.asks.is_empty() {
            gathers_sheets(load, &inner, position + 1 == loads.len(), &mut runs_alone)
        } else {
            // A student's file may repeat the exercises of the sheet that it loads.
            load.asks.iter().any(|name| !inner.iter().any(|it| it.asks_for(name)))
        };
        if is_sheet {
            sheets.push((position, load));
        } else {
            sheets.extend(inner.into_iter().map(|it| (position, it)));
            others.push((position, load));
        }
    }
    let assignment = |(position, sheet): (usize, &'a Load<'a>)| {
        let is_filled_in =
            others.iter().all(|(other, it)| *other < position && !sheet.asks_for_any(&it.defines));
        let mut files: Vec<&Load<'_>> = others.iter().map(|(_, it)| *it).collect();
        files.sort_by_key(|it| it.number);
        if is_filled_in {
            files.extend(sheet.all().into_iter().filter(|it| it.has_exercises()));
        }
        let parts = files.iter().map(|it| Part::File(it.found.clone())).chain(typed(log, &files));
        Assignment { sheet, is_filled_in, parts: parts.collect() }
    };
    sheets.into_iter().map(assignment).collect()
}

/// Whether `load`, which has no exercise of its own, is a lecturer's file that makes one sheet of the
/// `inner` ones. Otherwise it is a student's, which loads them to answer them.
fn gathers_sheets(
    load: &Load<'_>,
    inner: &[&Load<'_>],
    is_last: bool,
    mut runs_alone: impl FnMut(&Load<'_>) -> bool,
) -> bool {
    let Some(first) = inner.first() else { return false };
    if load.asks_for_any(&load.defines) {
        return false;
    }
    let has_preamble = first.number > load.number + 1;
    let loads_answers =
        load.inner.iter().any(|it| !it.has_exercises() && load.asks_for_any(&it.defines));
    !is_last
        || (has_preamble || inner.len() > 1) && !loads_answers
        || !inner.iter().all(|it| runs_alone(it))
}

/// What was typed, but for a declaration that one of `files` has made again since.
fn typed(log: &Log, files: &[&Load<'_>]) -> Vec<Part> {
    let mut loaded_at: FxHashMap<&str, usize> = FxHashMap::default();
    for file in files {
        loaded_at
            .extend(file.defines.iter().filter(|it| **it != IT).map(|&name| (name, file.number)));
    }
    let counts = |(number, entry): &(usize, &Rc<Entry>)| match entry.event {
        _ if !entry.origin.is_typed() => false,
        Event::LoadedChurch => true,
        Event::Set(Setting::Inference(_) | Setting::Subtyping(_)) => entry.span.is_written(),
        _ => {
            entry.names().next().is_some()
                && entry.names().all(|name| loaded_at.get(name) < Some(number))
        }
    };
    log.entries().iter().enumerate().filter(counts).map(|(_, it)| Part::Typed(it.clone())).collect()
}
