//! `:exercise` in an ordinary run, where no marker reads it.

use super::answers::Answers;
use super::exercise::Exercise;
use super::link::Linker;
use super::self_check::marks_of;
use crate::base::{Role, Text, code, text};
use crate::reply::Reply;
use crate::session::commands::{Command, usage};
use crate::session::{Event, Host, Item, Performed, Session};
use crate::syntax::{Code, Diagnostic, Span, ast};

pub fn exercise(
    session: &mut Session,
    item: Item<'_>,
    written: &ast::Command,
    host: &mut dyn Host,
) -> Performed {
    if let ast::CommandArgument::Exercise(written) = &written.argument {
        return session.metered(item, |session| pose(session, item, written));
    }
    let mut replies =
        if item.origin.is_typed() { marks_of(session, item, host) } else { Vec::new() };
    let Some(mut last) = replies.pop() else {
        let help = "on its own, at the prompt, it marks your answers to a loaded sheet";
        return (item.error(usage(Command::Exercise, item.span).help(help)), None);
    };
    for reply in replies {
        last.ok &= session.deliver(item, reply, host);
    }
    (last, None)
}

fn pose(session: &Session, item: Item<'_>, written: &ast::Exercise) -> Performed {
    let (reply, exercise) = Exercise::read(session, item, written);
    let Some(exercise) = exercise else { return (reply, None) };
    if item.origin.is_typed() {
        // What is typed next is no check of this one, so there is nothing to wait for.
        (if reply.ok { verdict(session, item, written.name, &exercise) } else { reply }, None)
    } else if is_defined(session, &exercise) {
        (item.unannounced(), Some(Event::Exercise(exercise.name, None)))
    } else {
        (reply, Some(exercise.placeholder()))
    }
}

/// Whether the user's own definition can serve the rest of the sheet.
fn is_defined(session: &Session, exercise: &Exercise) -> bool {
    let log = &session.log;
    let Some(global) = log.names().visible_term(&exercise.name) else { return false };
    log.types().equal(global.ty, exercise.ty)
        && global.meaning.definition().is_some()
        && log.declarer(&global.symbol).is_some_and(|number| !log.entries()[number].is_built_in())
}

fn verdict(session: &Session, item: Item<'_>, span: Span, exercise: &Exercise) -> Reply {
    let (name, answers) =
        (code(&*exercise.name), Answers::in_session(&session.log, &exercise.name));
    match Linker::new(session, &answers, None).judge(exercise, session) {
        Ok(_) => item.notice(text![Text::styled(Role::Good, "ok"), ": ", name, " has that type"]),
        Err(loss) => {
            let message = text![name, " earns nothing: ", loss.reason];
            item.error(Diagnostic::new(Code::WrongAnswer, span, message))
        }
    }
}
