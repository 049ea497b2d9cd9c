//! Joins a session to the products above it.

use crate::session::commands::Command;
use crate::session::{Extensions, Host, Session, Step};
use crate::{homework, render, revise, tutorial};

static EXTENSIONS: Extensions = Extensions {
    apply: revise::apply,
    report: revise::report,
    exercise: homework::exercise,
    tutorial: tutorial::tutorial,
    solve: tutorial::solve,
    export: render::export,
};

pub fn session(has_prelude: bool) -> Session {
    Session::new(has_prelude, &EXTENSIONS)
}

/// Runs and shows an item that the user typed, and says whether it succeeded. If it ran files, any
/// marks follow.
pub fn run_typed(session: &mut Session, step: &Step<'_>, host: &mut dyn Host) -> bool {
    let reply = session.perform(step, host);
    let has_run_files =
        reply.diagnostics.is_empty() && step.command.is_some_and(Command::changes_session);
    let ok = session.deliver(step.item, reply, host);
    (!has_run_files || homework::mark(session, host)) && ok
}
