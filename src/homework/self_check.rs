//! The marks of a session. The marker is given its files and typed items as text, and starts afresh,
//! so these are the marks that `--grade` gives.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::grading::{HAS_ERRORS, named};
use super::loads::{Assignment, Load, assignments, loads};
use super::sheet::Sheet;
use crate::base::{Limit, code, contained, text};
use crate::reply::{Answer, Marks, Reply};
use crate::session::{Event, Host, Item, Log, Origin, Session, textless};
use crate::syntax::Source;

/// How many checks with errors of their own are named.
const MOST_FAULTY: usize = 5;

/// If the session holds a sheet, shows its marks. Says whether they are full.
pub fn mark(session: &mut Session, host: &mut dyn Host) -> bool {
    if session.is_interrupted() {
        return true;
    }
    let nowhere = textless("<marks>");
    let item = Item::start(&nowhere, Origin::Script);
    let replies = contained(|| marks_of(session, item, host))
        .unwrap_or_else(|cause| vec![item.panic(&cause)]);
    let mut are_full = true;
    for reply in replies {
        are_full &= session.deliver(item, reply, host);
    }
    are_full
}

/// For each sheet that the session has loaded, its marks or its errors.
pub fn marks_of(session: &Session, item: Item<'_>, host: &mut dyn Host) -> Vec<Reply> {
    let entries = session.log.after_prelude();
    if !entries.iter().any(|it| it.asked_name().is_some()) {
        return Vec::new();
    }
    let mut start = session.afresh();
    start.set_all(session.presets);
    // The files are taken as the session read them, since one may be a pipe.
    let files = entries.iter().rev().filter(|it| it.loaded_path().is_some());
    start.loading.pinned = files.map(|it| it.source.clone()).collect();

    let (loads, seen) = (loads(&session.log), Seen::in_log(&session.log));
    let runs_alone =
        |load: &Load<'_>| Sheet::read(&start, load.found.clone(), host).errors.is_empty();
    let mut replies = Vec::new();
    for assignment in assignments(&session.log, &loads, runs_alone) {
        let sheet = Sheet::read(&start, assignment.sheet.found.clone(), host);
        // In a sheet that is filled in, an error may be the student's, and costs only what depends on it.
        if sheet.errors.is_empty() || assignment.is_filled_in {
            replies.push(marked(&sheet, &assignment, &seen, item, host));
        } else {
            replies.extend(sheet.errors.into_iter().filter(|it| !seen.has(it)));
            replies.push(
                Item::start(&named(&assignment.sheet.found.0), Origin::Script).refuse(HAS_ERRORS),
            );
        }
    }
    if session.is_interrupted() { vec![item.limit(Limit::Interrupted)] } else { replies }
}

fn marked(
    sheet: &Sheet,
    assignment: &Assignment<'_>,
    seen: &Seen,
    item: Item<'_>,
    host: &mut dyn Host,
) -> Reply {
    let marks = sheet.marks(sheet.source.name.clone(), &assignment.parts, host);
    let lost = || marks.marks.iter().filter_map(|it| Some((&*it.name, it.loss.as_ref()?)));
    let errors = lost().filter_map(|(_, loss)| loss.error.as_ref()).chain(&marks.errors);
    // The user's own run carried out the ignored lines, and has shown whatever errors remain with them.
    let unshown =
        errors.filter(|it| seen.has(it)).chain(&marks.by_ignored_lines).cloned().collect();
    let mut notes = Vec::new();
    if !assignment.is_filled_in
        && let Some((name, _)) = lost().find(|(name, _)| assignment.sheet.defines(name))
    {
        let name = code(name);
        notes.push(text!["another file is marked, so the sheet's own ", name, " is left out"]);
    }
    for check in sheet.checks.iter().filter(|it| it.has_error).take(MOST_FAULTY) {
        let fault = " has an error of its own, so `--grade` refuses this sheet";
        notes.push(text!["the check at ", check.source.location(check.span), fault]);
    }
    if marks.conceals {
        notes.push(text!["`--show-hidden` says why a hidden check fails"]);
    }
    let ok = lost().next().is_none();
    Reply { ok, notes, ..item.answer(Answer::Marked(Marks { unshown, ..marks })) }
}

/// The lines on which items failed in the session itself, so that the user has had their errors.
struct Seen(FxHashSet<(*const Source, usize)>);

impl Seen {
    fn in_log(log: &Log) -> Self {
        let mut lines = FxHashSet::default();
        for entry in log.entries() {
            if !matches!(&entry.event, Event::Failed(it) if !it.is_waiting) {
                continue;
            }
            let [first, last] =
                [entry.span.start, entry.span.end].map(|it| entry.source.lines_before(it as usize));
            lines.extend((first..=last).map(|line| (Rc::as_ptr(&entry.source), line)));
        }
        Self(lines)
    }

    fn has(&self, Reply { source, diagnostics, .. }: &Reply) -> bool {
        diagnostics.iter().all(|it| {
            self.0.contains(&(Rc::as_ptr(source), source.lines_before(it.span.range().start)))
        })
    }
}
