//! A file that is run afresh at each edit, and a prompt that goes on from it.
//!
//! Whoever runs these may be ended in mid-item, so the session is not the record of what was typed.
//! The [`Watcher`] is given the items that matter, and [`Interpreter::resume`] does those again.

use std::rc::Rc;

use super::commands::{self, Command, grammar_of};
use super::declare::signatures;
use super::failure::Failure;
use super::interpreter::Audience;
use super::log::{Event, IT, Product};
use super::{Answer, At, Host, Interpreter, Origin, Reply};
use crate::base::{Text, code, limits, text};
use crate::explain::Quotation;
use crate::syntax::{Diagnostic, Items, RawItem, Source};

/// A host that follows a run item by item.
pub trait Watcher: Host {
    /// Hears that an item of the file is next, and may give an error for it to fail with instead.
    fn begin(&mut self, file: &Source, item: &RawItem) -> Option<Diagnostic>;

    /// Hears of a typed item that later ones can depend on.
    fn keep(&mut self, item: &str);
}

impl Interpreter {
    /// Runs `file` as `slti FILE` does, but with a word on each declaration too.
    pub fn run_watched(&mut self, file: &Rc<Source>, watcher: &mut impl Watcher) {
        if file.is_too_large {
            self.run(file, Origin::File, watcher);
            return;
        }
        self.within_file(file.name.as_str().into(), file, Origin::Script, |session| {
            let mut items = Items::new(&file.text, grammar_of);
            while let Some(item) = items.next_among(session.log.names()) {
                let at = At { source: file, span: item.span, origin: Origin::File };
                let reply = match watcher.begin(file, &item) {
                    Some(error) => session.refuse_item(at, &item, error),
                    None => session.perform(at, &item, watcher),
                };
                session.deliver(at, session.spoken(reply), watcher);
                if session.should_stop() {
                    break;
                }
            }
        });
    }

    fn refuse_item(&mut self, at: At<'_>, item: &RawItem, error: Diagnostic) -> Reply {
        Failure::unfinished(at, item)
            .into_iter()
            .for_each(|it| self.log.append(at, Event::Failed(it)));
        at.error(error)
    }

    /// The reply to the latest item, as the prompt would have given it.
    fn spoken(&self, mut reply: Reply) -> Reply {
        if let (Answer::Declared(lines), Audience::User) = (&mut reply.answer, self.audience)
            && let Some(made) = self.log.entries().last().and_then(|it| it.declared())
        {
            let print = || signatures(self.explainer(), &made.declared);
            *lines = self.log.types().metered(limits::ITEM_WORK, print).unwrap_or_default();
        }
        Reply { quiet: false, ..reply }
    }

    /// Does `file` and then the `kept` items only for what they declare and set. Gives a note on
    /// each that matters and that the files have since broken.
    pub fn resume(
        &mut self,
        file: &Rc<Source>,
        kept: &[String],
        watcher: &mut impl Watcher,
    ) -> Vec<Text> {
        self.rehearse(|session| session.run_watched(file, watcher));
        let redo = |text: &String| {
            let note = self.redo_kept(&Rc::new(Source::new("<prompt>", text, 1)), watcher);
            self.hold_on_to(file, watcher);
            note
        };
        kept.iter().filter_map(redo).collect()
    }

    fn redo_kept(&mut self, typed: &Rc<Source>, host: &mut dyn Host) -> Option<Text> {
        let item = Items::new(&typed.text, grammar_of).next_among(self.log.names())?;
        let at = At { source: typed, span: item.span, origin: Origin::Prompt };
        let command = commands::of_item(&item, &typed.text);
        let (reply, event) = match command {
            // A replay would leave it out, and with it the lesson's declarations.
            Some(Command::Tutorial) => self.attempt(at, &item, host),
            _ => self.rehearse(|session| session.attempt(at, &item, host)),
        };
        match event {
            // `:apply` must not write what the user has not seen.
            Some(Event::Asked(site, Product::Proposal(_), strategy)) => {
                self.log.append(at, Event::Asked(site, Product::StaleProposal, strategy));
            }
            _ => event.into_iter().for_each(|event| self.log.append(at, event)),
        }
        let opening = code(Quotation::new(&typed.text, item.span).opening());
        if reply.ok {
            return None;
        } else if matches!(command, Some(Command::Load | Command::Tutorial)) {
            return Some(text![
                opening,
                " fails now, so what you typed after it may mean something else"
            ]);
        }
        // Later items were written for its meaning, so as in a file, no older one stands in for that.
        let at = At { origin: Origin::File, ..at };
        let failure = Failure::unfinished(at, &item)?;
        let is_value = failure.ty.is_none() && failure.terms.iter().all(|(name, _)| &**name == IT);
        self.log.append(at, Event::Failed(failure));
        (!is_value).then(|| {
            text![opening, " no longer checks against the file, and is set aside until it does"]
        })
    }

    /// Runs what is typed at the prompt.
    pub fn enter(&mut self, typed: &Rc<Source>, file: &Rc<Source>, watcher: &mut impl Watcher) {
        let mut items = Items::new(&typed.text, grammar_of);
        while let Some(item) = items.next_among(self.log.names()) {
            let at = At { source: typed, span: item.span, origin: Origin::Prompt };
            let (command, before) =
                (commands::of_item(&item, &typed.text), self.log.entries().len());
            let ok = self.run_item(at, &item, watcher);
            let (text, logged) = (at.text(item.span), self.log.entries().get(before));
            match command {
                Some(Command::Tutorial | Command::Reset) if ok => watcher.keep(text),
                Some(Command::Load) if logged.is_some() => watcher.keep(text),
                Some(it) if it.changes_session() || it.reaches_outside() => {}
                _ if ok && logged.is_some() => watcher.keep(text),
                // It is still what a bare `:fix` means, but no edit may make it declare anything.
                _ if logged.is_some_and(|it| it.query().is_some()) => {
                    watcher.keep(&format!(":fail {text}"))
                }
                _ => {}
            }
            self.has_quit = false;
            self.hold_on_to(file, watcher);
        }
    }

    /// The file is still in view after a `:reset`, so it stays in force.
    fn hold_on_to(&mut self, file: &Rc<Source>, watcher: &mut impl Watcher) {
        if !self.log.entries().iter().any(|it| it.loaded_path().is_some()) {
            self.rehearse(|session| session.run_watched(file, watcher));
        }
    }

    /// Only an opened package is evaluated here, and no budget lets that take more than seconds.
    fn rehearse<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let usual = std::mem::replace(&mut self.allowance, limits::UNASKED_EVALUATION_STEPS);
        let result = self.for_audience(Audience::Replay, work);
        self.allowance = usual;
        result
    }
}
