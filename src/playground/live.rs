//! The file in the page's editor, which is run afresh at each edit.

use std::path::Path;

use super::browser::Browser;
use super::protocol::News;
use crate::api::wiring;
use crate::base::limits;
use crate::reply::{Answer, Reply};
use crate::session::declare::signatures;
use crate::session::{Item, Origin, Policy, Session, Shows, Stepper, Writes};

pub fn session() -> Session {
    let mut session = wiring::session(true);
    session.policy.writes = Writes::Downloads;
    session
}

/// Runs the open file as `slti FILE` does, but with a word on each declaration too.
pub fn run(session: &mut Session, browser: &mut Browser<'_>) {
    let file = browser.files.source();
    let mut stepper = Stepper::enter(session, file.name.as_str().into(), &file, Origin::Script);
    while let Some(mut step) = stepper.next(session) {
        step.refusal = browser.begin(&step).or(step.refusal);
        let reply = session.perform(&step, browser);
        session.deliver(step.item, spoken(session, step.item, reply), browser);
    }
    browser.end();
    session.is_quitting = false;
}

/// Runs the open file only to tell what it reads.
pub fn find_reads(mut browser: Browser<'_>) {
    let mut session = session();
    session.policy.shows = Shows::Nothing;
    // No value decides which files are read.
    session.most_steps = 0;
    run(&mut session, &mut browser);
    tell_reads(&session, &mut browser);
}

/// Tells of the other files that the open one has read, by `:load` or any other command.
pub fn tell_reads(session: &Session, browser: &mut Browser<'_>) {
    let loaded = || session.log.entries().iter().filter_map(|it| it.loaded_path());
    // `:load lib` goes on to `lib.slti`, and then to a built-in library.
    let has_stand_in = |name: &str| {
        browser.sought.contains(&format!("{name}.slti"))
            || loaded().any(|it| it.file_stem() == Path::new(name).file_stem())
    };
    let (mut names, mut missing) = (Vec::new(), Vec::new());
    for name in browser.sought.iter().filter(|it| **it != browser.files.name) {
        if browser.files.texts.contains_key(name) {
            names.push(name.clone());
        } else if !has_stand_in(name) {
            missing.push(name.clone());
        }
    }
    browser.tell(News::Reads { names, missing });
}

/// The reply to the latest item, as the prompt would have given it.
fn spoken(session: &Session, item: Item<'_>, mut reply: Reply) -> Reply {
    if let (Answer::Declared(lines), Shows::All) = (&mut reply.answer, session.policy.shows)
        && let Some(made) = session.log.just_logged(item).and_then(|it| it.declared())
    {
        let print = || signatures(session.explainer(), &made.declared);
        *lines = session.log.types().metered(limits::ITEM_WORK, print).unwrap_or_default();
    }
    Reply { quiet: false, ..reply }
}

/// Runs `work` only for what it declares and sets. An opened package is still evaluated, but no
/// budget lets that take more than seconds.
pub fn rehearse<T>(session: &mut Session, work: impl FnOnce(&mut Session) -> T) -> T {
    let usual = std::mem::replace(&mut session.most_steps, limits::UNASKED_EVALUATION_STEPS);
    let result = session.under(Policy { quits: true, ..Policy::DECLARING }, work);
    (session.most_steps, session.is_quitting) = (usual, false);
    result
}
