//! The prompt beside the editor, which goes on from the open file.
//!
//! Its worker may be ended in mid-item, so the session is not the record of what was typed. The page
//! is told of the items that matter, and [`Prompt::resume`] does those again.

use std::rc::Rc;

use super::browser::Browser;
use super::live::{self, rehearse};
use super::protocol::{News, Past, Tell, plain};
use crate::api::wiring;
use crate::base::{Text, code, text};
use crate::editor::Completer;
use crate::explain::Quotation;
use crate::session::commands::{Command, Effect};
use crate::session::failure::unfinished;
use crate::session::{Event, Host, IT, Item, Origin, Product, Session, Stepper};
use crate::syntax::Source;

pub struct Prompt {
    pub past: Past,
    session: Session,
}

impl Prompt {
    /// Tells of each kept item that matters and that the files have since broken.
    pub fn resume(past: Past, tell: Tell<'_>) -> Self {
        let mut session = wiring::session(true);
        let mut browser = Browser::new(past.files.clone(), &past.crashes, None, tell);
        let mut notes = Vec::new();
        keep_file_in_force(&mut session, &mut browser);
        for text in &past.kept {
            notes.extend(redo(
                &mut session,
                &Rc::new(Source::new("<prompt>", text, 1)),
                &mut browser,
            ));
            keep_file_in_force(&mut session, &mut browser);
        }
        for note in notes {
            tell(News::Note { text: plain(&note) });
        }
        Self { past, session }
    }

    pub fn enter(&mut self, text: &str, columns: usize, tell: Tell<'_>) {
        let (Past { files, kept, crashes }, session) = (&mut self.past, &mut self.session);
        let mut browser = Browser::new(files.clone(), crashes, Some(columns), tell);
        let typed = Rc::new(Source::new("<prompt>", text, 1));
        let mut stepper = Stepper::over(&typed, Origin::Prompt);
        while let Some(step) = stepper.next(session) {
            let before = session.log.entries().len();
            let ok = wiring::run_typed(session, &step, &mut browser);
            let (text, logged) =
                (step.item.text(step.item.span), session.log.entries().get(before));
            let only_logs = |it: Command| matches!(it.effect(), Effect::Answers | Effect::Logs);
            match step.command {
                Some(Command::Tutorial | Command::Reset) if ok => browser.keep(text),
                Some(Command::Load) if logged.is_some() => browser.keep(text),
                Some(command) if !only_logs(command) => {}
                _ if ok && logged.is_some() => browser.keep(text),
                // It is still what a bare `:fix` means, but no edit may make it declare anything.
                _ if logged.is_some_and(|it| it.query().is_some()) => {
                    browser.keep(&format!(":fail {text}"))
                }
                _ => {}
            }
            session.is_quitting = false;
            keep_file_in_force(session, &mut browser);
        }
        kept.append(&mut browser.kept);
        browser.finish();
    }

    pub fn complete(&self, before: &str, tell: Tell<'_>) {
        let completion = Completer { session: &self.session }.complete(before);
        let word = before.get(completion.start..).unwrap_or_default();
        tell(News::Completions { word, candidates: &completion.candidates });
    }
}

/// The file is still in view after a `:reset`, so it is run again.
fn keep_file_in_force(session: &mut Session, browser: &mut Browser<'_>) {
    if !session.log.entries().iter().any(|it| it.loaded_path().is_some()) {
        rehearse(session, |session| live::run(session, browser));
    }
}

/// Does a kept item again, and gives a note if it now fails.
fn redo(session: &mut Session, typed: &Rc<Source>, host: &mut dyn Host) -> Option<Text> {
    let mut step = Stepper::over(typed, Origin::Prompt).next(session)?;
    let (reply, event) = match step.command {
        // A rehearsal would leave it out, and with it the lesson's declarations.
        Some(Command::Tutorial) => session.attempt(&step, host),
        _ => rehearse(session, |session| session.attempt(&step, host)),
    };
    match event {
        // `:apply` must not write what the user has not seen.
        Some(Event::Asked(posed, Product::Proposal(_), strategy)) => {
            session.log.append(step.item, Event::Asked(posed, Product::StaleProposal, strategy));
        }
        Some(event) => session.log.append(step.item, event),
        None => {}
    }
    let opening = code(Quotation::new(&typed.text, step.item.span).opening());
    if reply.ok {
        return None;
    } else if matches!(step.command, Some(Command::Load | Command::Tutorial)) {
        return Some(text![
            opening,
            " fails now, so what you typed after it may mean something else"
        ]);
    }
    // Later items were written for its meaning, so as in a file, no older one stands in for that.
    step.item = Item { origin: Origin::File, ..step.item };
    let failure = unfinished(&step)?;
    let is_value = failure.ty.is_none() && failure.terms.iter().all(|(name, _)| &**name == IT);
    session.log.append(step.item, Event::Failed(failure));
    (!is_value).then(|| {
        text![opening, " no longer checks against the file, and is set aside until it does"]
    })
}
