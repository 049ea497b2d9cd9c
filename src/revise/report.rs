//! `:report`.

use std::rc::Rc;

use super::pass::{Pass, Purpose};
use crate::base::{Limit, limits};
use crate::reply::{Answer, Reply, Report, Studied};
use crate::session::{CHURCH, Entry, Event, Form, Host, Item, Origin, Performed, Session};
use crate::syntax::{Span, ast};

/// The name under which `:report` finds the first part of the prelude.
pub const PRELUDE: &str = "prelude";

pub fn report(
    session: &mut Session,
    item: Item<'_>,
    written: &ast::Command,
    host: &mut dyn Host,
) -> Performed {
    let reply = match studied(session, item, written.words(), host) {
        Err(refusal) => *refusal,
        Ok(_) if session.is_interrupted() => item.limit(Limit::Interrupted),
        Ok(rows) => {
            item.answer(Answer::Report(Report { rows, strategy: session.settings().strategy }))
        }
    };
    (reply, None)
}

fn studied(
    session: &Session,
    item: Item<'_>,
    words: Option<Span>,
    host: &mut dyn Host,
) -> Result<Vec<Studied>, Box<Reply>> {
    let log = &session.log;
    let Some(span) = words else {
        let own = definitions(session, log.current());
        return Ok(if own.is_empty() { definitions(session, log.prelude()) } else { own });
    };
    if item.text(span) == PRELUDE {
        return Ok(definitions(session, log.prelude()));
    } else if item.text(span) == CHURCH && session.has_prelude {
        let mut fresh = session.afresh();
        fresh.load_church(Origin::Script);
        return Ok(definitions(&fresh, fresh.log.current()));
    }
    let (path, source) = session.read_named(item, span, &item.file_name(span).or_source(), host)?;
    if source.is_too_large {
        return Err(item.limit(Limit::FileSize).into());
    }
    // A file that is loaded is studied among the names that it was loaded among.
    let load = log.numbered().find(|(_, it)| it.loads(source.file()));
    let before = session.up_to(load.map_or(log.entries().len(), |(number, _)| number));
    Ok(Pass::run(&before, (&path, &source), &[], Purpose::Study, host).studied)
}

/// A definition that failed at the prompt counts only until its name is defined.
fn definitions(session: &Session, entries: &[Rc<Entry>]) -> Vec<Studied> {
    let mut rows = Vec::new();
    for entry in entries {
        let (Some(posed), Some(name)) = (entry.event.posed(), entry.names().last()) else {
            continue;
        };
        let is_latest =
            || session.log.definition_named(name).is_some_and(|it| Rc::ptr_eq(it, posed));
        let is_listed = match &entry.event {
            Event::Declared(it) => matches!(it.form, Form::Definition(..)),
            _ => posed.name.is_some() && (!entry.origin.is_typed() || is_latest()),
        };
        if is_listed && !session.is_interrupted() {
            let study = || Studied::of(session.explainer(), posed, name);
            rows.extend(session.log.types().metered(limits::ITEM_WORK, study));
        }
    }
    rows
}
