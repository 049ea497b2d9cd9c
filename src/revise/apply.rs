//! `:apply`.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::annotate::{Revision, Spelling};
use crate::base::{code, limits, text};
use crate::explain::Explainer;
use crate::infer::Strategy;
use crate::reply::{Diff, Reply};
use crate::session::loading::source_of;
use crate::session::posed::read_back;
use crate::session::revising::{Revised, Reviser};
use crate::session::writing::rewrite;
use crate::session::{Entry, Event, Host, Item, Log, Performed, Posed, Product, Session, paths};
use crate::syntax::{Code, Diagnostic, Source, ast, edited, edited_bytes};

/// The size in bytes of the longest item that is shown whole, and not as a diff.
const LONGEST_ECHOED: usize = 200;

pub fn apply(
    session: &mut Session,
    item: Item<'_>,
    _: &ast::Command,
    host: &mut dyn Host,
) -> Performed {
    (write_proposal(session, item, host).unwrap_or_else(|refusal| *refusal), None)
}

fn write_proposal(
    session: &mut Session,
    item: Item<'_>,
    host: &mut dyn Host,
) -> Result<Reply, Box<Reply>> {
    let refuse = |message: &str, help: &str| {
        Box::new(item.error(Diagnostic::new(Code::Usage, item.span, message).help(help)))
    };
    if session.log.is_in_file() {
        let help = "`slti --fix FILE` mends a whole file";
        return Err(refuse("a file cannot apply a change", help));
    }
    let latest = session.log.current().iter().rev().find_map(|it| proposal(it));
    let Some((posed, product, strategy)) = latest else {
        let help = "`:load` a file, and then `:fix NAME`";
        return Err(refuse("there is no `:fix` or `:erase` to apply", help));
    };
    let changed = || {
        let message = "a loaded file has changed since the latest `:fix` or `:erase`";
        let error = Diagnostic::new(Code::File, item.span, message);
        Box::new(item.error(error.help("nothing is written: `:reload`, and ask again")))
    };
    let Product::Proposal(revision) = product else { return Err(changed()) };
    let Some((number, path)) = session.log.item_in_file(&posed) else {
        return Err(refuse(
            "the latest `:fix` or `:erase` was not about a loaded file",
            "what was typed, or stands under `:fail` or `:assert`, is not written; `:edit` opens the file",
        ));
    };
    if has_outdated_file(session, number, host) {
        return Err(changed());
    }
    let revised = revised(&session.log.up_to(number), item, &posed, revision, strategy)?;
    let [old, new] = revised_bytes(path, &posed.source, &revised, host)
        .map_err(|error| item.file_error(item.span, "read", path, &error))?
        .ok_or_else(changed)?;
    if revised.changes.edits.is_empty() {
        return Ok(item.notice(text!["There is nothing to change in ", posed.location(), "."]));
    }
    rewrite(item, path, [&old, &new], host)?;
    let done = text!["Changed ", posed.location()];
    let new = edited(&posed.source.text, posed.item, &revised.changes.edits);
    host.reply(if posed.has_lines() || new.len() > LONGEST_ECHOED {
        let diff = Some(Diff { item: posed.item, changes: revised.changes });
        Reply { diff, source: posed.source.clone(), ..item.notice(text![done, "."]) }
    } else {
        item.notice(text![done, " to ", code(new)])
    });
    Ok(session.reload(item, host))
}

/// Whether a file loaded before the entry `number` is not as the session last knew it.
fn has_outdated_file(session: &Session, number: usize, host: &mut dyn Host) -> bool {
    let entries = session.log.entries();
    entries[..number].iter().any(|load| {
        let Some(path) = load.loaded_path() else { return false };
        let has_its_text = |it: &&Rc<Entry>| {
            matches!(it.event, Event::Loaded(_) | Event::Saved)
                && it.source.identity == load.source.identity
        };
        let known = &entries.iter().rfind(has_its_text).unwrap_or(load).source;
        !host.is_stream(path) && session.read(path, host).is_ok_and(|now| now.text != known.text)
    })
}

/// `log` ends just before the query's item, since later declarations may hide the names that its
/// text must use.
fn revised(
    log: &Log,
    item: Item<'_>,
    posed: &Posed,
    revision: Revision,
    strategy: Strategy,
) -> Result<Revised, Box<Reply>> {
    let explainer = Explainer { types: log.types(), context: log.names(), strategy };
    let reviser = Reviser { explainer, posed, spelling: &Spelling::of(&posed.source.text) };
    let revised =
        log.types().trial(limits::ITEM_WORK, || reviser.revised_as_far_as_possible(revision));
    let revised =
        revised.map_err(|limit| item.limit(limit))?.map_err(|why| item.refuse(why.0.as_str()))?;
    let own = log.settings().strategy;
    let new = edited(&posed.source.text, posed.item, &revised.changes.edits);
    let passes = || read_back(Explainer { strategy: own, ..explainer }, &new).is_some();
    if own != strategy
        && !revised.is_partial
        && log.types().metered(limits::ITEM_WORK, passes) != Ok(true)
    {
        let reason = format!("that would fail under `{own}`, the file's strategy");
        return Err(item.refuse(&reason).into());
    }
    Ok(revised)
}

fn proposal(entry: &Entry) -> Option<(Rc<Posed>, Product, Strategy)> {
    let Event::Asked(posed, product, strategy) = &entry.event else { return None };
    let is_proposal =
        matches!(product, Product::Proposal(_) | Product::StaleProposal) && entry.origin.is_typed();
    is_proposal.then(|| (posed.clone(), *product, *strategy))
}

/// The bytes of `path` before and after a query's revision, if the file still has the text it was posed in.
fn revised_bytes(
    path: &Path,
    source: &Source,
    revised: &Revised,
    host: &mut dyn Host,
) -> io::Result<Option<[Vec<u8>; 2]>> {
    if host.is_stream(path) {
        return Ok(None);
    }
    let old = paths::read(path, host)?;
    let now = source_of(path, PathBuf::new(), &old);
    if now.text != source.text {
        return Ok(None);
    }
    Ok(edited_bytes(&old, &now, &revised.changes.edits).map(|new| [old, new]))
}
