//! The prompt beside the editor, which goes on from the open file, or from a lesson.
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
use crate::session::{Event, Host, IT, Item, Origin, Product, Session, Step, Stepper};
use crate::syntax::Source;
use crate::tutorial::Tutor;

pub struct Prompt {
    pub past: Past,
    session: Session,
}

impl Prompt {
    /// Tells of each kept item that matters and that the files have since broken.
    pub fn resume(past: Past, tell: Tell<'_>) -> Self {
        let mut session = live::session();
        let mut browser = Browser::new(past.files.clone(), &past.crashes, None, tell);
        let mut notes = Vec::new();
        keep_file_in_force(&past, &mut session, &mut browser);
        for text in &past.kept {
            notes.extend(redo(
                &mut session,
                &Rc::new(Source::new("<prompt>", text, 1)),
                &mut browser,
            ));
            keep_file_in_force(&past, &mut session, &mut browser);
        }
        for note in notes {
            tell(News::Note { text: plain(&note) });
        }
        Self { past, session }
    }

    pub fn enter(&mut self, text: &str, columns: usize, tell: Tell<'_>) {
        let (past, session) = (&self.past, &mut self.session);
        let mut browser = Browser::new(past.files.clone(), &past.crashes, Some(columns), tell);
        let typed = Rc::new(Source::new("<prompt>", text, 1));
        let mut stepper = Stepper::over(&typed, Origin::Prompt);
        while let Some(step) = stepper.next(session) {
            match step.command {
                // What release 0.2 kept with a file can have a lesson, which then goes on there.
                Some(Command::Tutorial) if !past.is_in_lesson && session.log.lesson().is_none() => {
                    let text = &typed.text[step.item.span.range().start..];
                    browser.tell(News::ForLesson { text });
                    break;
                }
                Some(Command::Reset) if !past.is_in_lesson => reset(session, &step, &mut browser),
                _ => run_and_keep(session, &step, &mut browser),
            }
            if std::mem::take(&mut session.is_quitting) {
                browser.tell(News::Quit);
            }
            keep_file_in_force(past, session, &mut browser);
        }
        let kept = std::mem::take(&mut browser.kept);
        browser.finish();
        self.past.kept.extend(kept);
    }

    pub fn complete(&self, before: &str, tell: Tell<'_>) {
        let completion = Completer { session: &self.session }.complete(before);
        let word = before.get(completion.start..).unwrap_or_default();
        tell(News::Completions { word, candidates: &completion.candidates });
    }
}

/// Runs a typed item, and tells the page if later ones can depend on it.
fn run_and_keep(session: &mut Session, step: &Step<'_>, browser: &mut Browser<'_>) {
    let before = session.log.entries().len();
    let ok = wiring::run_typed(session, step, browser);
    let (text, logged) = (step.item.text(step.item.span), session.log.entries().get(before));
    match step.command {
        Some(Command::Reset) if ok => browser.keep(text),
        Some(Command::Load) if logged.is_some() => browser.keep(text),
        Some(Command::Tutorial) if ok && logged.is_some() => {
            browser.keep(text);
            if let Some(open) = (Tutor { session }).current_lesson() {
                let (number, title) = (open.number, &open.lesson().title);
                let is_built_in = open.course.source.identity.is_none();
                browser.tell(News::LessonOpened { number, title, is_built_in });
            }
        }
        Some(command) if !matches!(command.effect(), Effect::Answers | Effect::Logs) => {}
        _ if ok && logged.is_some() => browser.keep(text),
        // A bare `:fix` still means this query, but no edit to the file may make it declare anything.
        _ if logged.is_some_and(|it| it.query().is_some()) => {
            browser.keep(&format!(":fail {text}"))
        }
        _ => {}
    }
}

/// `:reset` beside a file, whose declarations it cannot forget.
fn reset(session: &mut Session, step: &Step<'_>, browser: &mut Browser<'_>) {
    let mut reply = session.perform(step, browser);
    if reply.ok {
        let done = text!["What you declared or loaded here is forgotten. The file stays in force."];
        reply = step.item.notice(done);
        browser.keep(step.item.text(step.item.span));
    }
    session.deliver(step.item, reply, browser);
}

/// The file is still in view after a `:reset`, so it is run again.
fn keep_file_in_force(past: &Past, session: &mut Session, browser: &mut Browser<'_>) {
    if !past.is_in_lesson && !session.log.entries().iter().any(|it| it.loaded_path().is_some()) {
        rehearse(session, |session| live::run(session, browser));
    }
}

/// Does a kept item again, and gives a note if it now fails.
fn redo(session: &mut Session, typed: &Rc<Source>, host: &mut dyn Host) -> Option<Text> {
    let mut step = Stepper::over(typed, Origin::Prompt).next(session)?;
    if step.command == Some(Command::Fail) && fails_again(session, &step, host) {
        return None;
    }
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

/// Logs a kept declaration that still fails, so that a use of its name is told of that.
fn fails_again(session: &mut Session, kept: &Step<'_>, host: &mut dyn Host) -> bool {
    const TOKENS_OF_FAIL: usize = 2;
    if kept.raw.tokens.len() <= TOKENS_OF_FAIL {
        return false;
    }
    let inner = Step::new(kept.item.source, Origin::Prompt, kept.raw.from(TOKENS_OF_FAIL));
    if inner.raw.is_command() {
        return false;
    }
    let (_, event) = rehearse(session, |session| session.attempt(&inner, host));
    let Some(failure @ Event::Failed(_)) = event else { return false };
    session.log.append(inner.item, failure);
    true
}
