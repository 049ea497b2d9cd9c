//! `:apply`.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Command, grammar_of, of_item};
use crate::annotate::Spelling;
use crate::base::{Text, code, limits, text};
use crate::explain::Explainer;
use crate::infer::Strategy;
use crate::session::loading::source_of;
use crate::session::log::{Entry, Event, Product};
use crate::session::revise::{Revised, Reviser, read_back};
use crate::session::site::Site;
use crate::session::writing::{is_saved, rewrite};
use crate::session::{At, Host, Interpreter, Reply, Revision, paths};
use crate::syntax::{Code, Diagnostic, Items, Source, edited, edited_bytes};

impl Interpreter {
    pub(super) fn apply(&mut self, at: At<'_>, host: &mut dyn Host) -> Result<Reply, Box<Reply>> {
        let refuse = |message: Text, help: &str| {
            Box::new(at.error(Diagnostic::new(Code::Usage, at.span, message).help(help)))
        };
        if self.loading.is_in_file() {
            return Err(refuse(
                text!["a file cannot apply a change"],
                "`slti --fix FILE` mends a whole file",
            ));
        }
        let Some((site, product, strategy)) =
            self.log.current().iter().rev().find_map(|it| proposal(it))
        else {
            return Err(refuse(
                text!["there is no `:fix` or `:erase` to apply"],
                "`:load` a file, and then `:fix NAME`",
            ));
        };
        let changed = || {
            let message = "a loaded file has changed since the latest `:fix` or `:erase`";
            let error = Diagnostic::new(Code::File, at.span, message);
            Box::new(at.error(error.help("nothing is written: `:reload`, and ask again")))
        };
        let Product::Proposal(revision) = product else { return Err(changed()) };
        let Some((number, path)) = self.item_in_file(&site) else {
            let message = text!["the latest `:fix` or `:erase` was not about a loaded file"];
            return Err(refuse(
                message,
                "what was typed, or stands under `:fail` or `:assert`, is not written; `:edit` opens the file",
            ));
        };
        if self.has_outdated_file(number, host) {
            return Err(changed());
        }
        let revised = self.revised(at, number, &site, revision, strategy)?;
        let [old, new] = revised_bytes(&path, &site.source, &revised, host)
            .map_err(|error| at.file_error(at.span, "read", &path, &error))?
            .ok_or_else(changed)?;
        if revised.changes.edits.is_empty() {
            return Ok(at.notice(text![
                "There is nothing to change in ",
                site.source.location(site.item),
                "."
            ]));
        }
        rewrite(at, &path, [&old, &new], host)?;
        let item = text![edited(&site.source.text, site.item, &revised.changes.edits)];
        let done =
            text!["Changed ", site.source.location(site.item), " to ", code(item.clipped(200))];
        host.reply(at.notice(done));
        Ok(self.reload(at, host))
    }

    /// The number of the entry whose item `site` is, and the path that its file was loaded by.
    pub(super) fn item_in_file(&self, site: &Rc<Site>) -> Option<(usize, PathBuf)> {
        let entries = self.log.entries();
        let number =
            entries.iter().position(|it| it.event.site().is_some_and(|it| Rc::ptr_eq(it, site)))?;
        let load = entries[..number]
            .iter()
            .rev()
            .find(|it| it.is_in(&site.source) && it.loaded_path().is_some());
        let item = Items::within(&site.source.text, site.item, grammar_of).next()?;
        let is_assertion = of_item(&item, &site.source.text) == Some(Command::Assert);
        (entries[number].span == site.item && !is_assertion)
            .then_some((number, load?.loaded_path()?.clone()))
    }

    /// Whether a file loaded before the entry `number` is not as the session last knew it.
    fn has_outdated_file(&self, number: usize, host: &mut dyn Host) -> bool {
        let entries = self.log.entries();
        entries[..number].iter().filter_map(|it| Some((it.loaded_path()?, &it.source))).any(
            |(path, loaded)| {
                let is_same = |it: &&Rc<Entry>| {
                    matches!(it.event, Event::Loaded(_) | Event::Saved)
                        && it.source.identity == loaded.identity
                };
                let known = entries.iter().rfind(is_same).map_or(loaded, |it| &it.source);
                !host.is_stream(path)
                    && self.loading.read(path, host).is_ok_and(|now| now.text != known.text)
            },
        )
    }

    /// Later declarations may hide the names that the item's text must use, so this goes back.
    fn revised(
        &self,
        at: At<'_>,
        number: usize,
        site: &Site,
        revision: Revision,
        strategy: Strategy,
    ) -> Result<Revised, Box<Reply>> {
        let mut log = self.log.up_to(number);
        if is_saved(&site.source) {
            log.enter_saved_file();
        }
        let explainer = Explainer { types: log.types(), context: log.names(), strategy };
        let reviser = Reviser { explainer, site, spelling: &Spelling::of(&site.source.text) };
        let revised = log.types().trial(limits::ITEM_WORK, || reviser.revised(revision));
        let revised =
            revised.map_err(|limit| at.limit(limit))?.map_err(|why| at.refuse(why.0.as_str()))?;
        let own = log.settings().strategy;
        let item = edited(&site.source.text, site.item, &revised.changes.edits);
        let passes = || read_back(Explainer { strategy: own, ..explainer }, &item).is_some();
        match own == strategy || log.types().metered(limits::ITEM_WORK, passes) == Ok(true) {
            true => Ok(revised),
            false => {
                let reason = format!("that would fail under `{own}`, the file's strategy");
                Err(at.refuse(&reason).into())
            }
        }
    }
}

fn proposal(entry: &Entry) -> Option<(Rc<Site>, Product, Strategy)> {
    let Event::Asked(site, product, strategy) = &entry.event else { return None };
    let is_proposal =
        matches!(product, Product::Proposal(_) | Product::StaleProposal) && entry.origin.is_typed();
    is_proposal.then(|| (site.clone(), *product, *strategy))
}

/// The bytes of `path` before and after a site's revision, if the file still has the site's text.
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
    let new = (now.text == source.text).then(|| edited_bytes(&old, &now, &revised.changes.edits));
    Ok(new.flatten().map(|new| [old, new]))
}
