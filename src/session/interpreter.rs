//! Runs items one by one: parses each, keeps it within the limits, and logs what it did.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::commands::{self, Command, OpenLesson, grammar_of};
use super::failure::Failure;
use super::loading::Loading;
use super::log::{Event, Log};
use super::notebook::Notebook;
use super::settings::{Setting, Settings};
use super::sheet::Asks;
use super::{At, Format, Host, Origin, Reply};
use crate::base::{Layout, Limit, contained, limits};
use crate::explain::Explainer;
use crate::explain::derivation::{Derivation, Extent};
use crate::resolve::Referent;
use crate::syntax::{Code, Items, Lexer, RawItem, Source, Span, ast};

/// Turns a derivation into a file. Rendering lies above the session, so it is handed in.
pub type Exporter = fn(&Derivation, Format, Layout) -> String;

/// What came of an item: its reply, and what to log.
pub type Done = (Reply, Option<Event>);

/// Who the replies are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    User,
    /// The user, who expects errors.
    ExpectingErrors,
    /// Items run only for what they declare, so they show nothing and reach nothing outside.
    Nobody,
    /// As for nobody, and a question is only posed, not answered.
    Replay,
    /// As for a replay, but a sheet's errors are shown, and its own answers are left out.
    Marker,
    /// Nothing is evaluated or answered, and nothing reaches outside, but every error is shown.
    Editor,
}

impl Audience {
    pub fn is_there(self) -> bool {
        matches!(self, Self::User | Self::ExpectingErrors)
    }

    /// Whether terms are evaluated and questions answered.
    pub fn wants_answers(self) -> bool {
        !matches!(self, Self::Replay | Self::Marker | Self::Editor)
    }
}

#[derive(Clone)]
pub struct Interpreter {
    pub log: Log,
    pub(super) has_prelude: bool,
    pub(super) loading: Loading,
    pub(super) audience: Audience,
    /// The lesson that `:solve` answers.
    pub(super) lesson: Option<OpenLesson>,
    pub(super) exporter: Exporter,
    pub(super) notebook: Option<Rc<Notebook>>,
    /// How many steps an evaluation may take, whatever its budget.
    pub(super) allowance: u64,
    /// How long a derivation or table may be in a reply.
    pub extent: Extent,
    pub interrupt: Arc<AtomicBool>,
    pub has_quit: bool,
}

impl Interpreter {
    pub fn new(has_prelude: bool, exporter: Exporter) -> Self {
        Self::empty(has_prelude, exporter, Extent::SCREEN, Arc::default()).started()
    }

    /// One like this, as it was before its first item.
    pub(super) fn afresh(&self) -> Self {
        self.unstarted().started()
    }

    /// One like this, as it was before its prelude.
    pub(super) fn unstarted(&self) -> Self {
        Self::empty(self.has_prelude, self.exporter, self.extent, self.interrupt.clone())
    }

    pub(super) fn started(mut self) -> Self {
        if self.has_prelude {
            self.load_prelude();
        }
        self
    }

    fn empty(
        has_prelude: bool,
        exporter: Exporter,
        extent: Extent,
        interrupt: Arc<AtomicBool>,
    ) -> Self {
        Self {
            log: Log::new(&interrupt),
            has_prelude,
            loading: Loading::default(),
            audience: Audience::User,
            lesson: None,
            exporter,
            notebook: None,
            allowance: u64::MAX,
            extent,
            interrupt,
            has_quit: false,
        }
    }

    pub(super) fn settings(&self) -> Settings {
        self.log.settings()
    }

    /// Changes a setting as `:set` at the prompt does.
    pub fn set(&mut self, setting: Setting) {
        let nowhere = Rc::new(Source::new("", "", 1));
        self.log.append(At::start(&nowhere, Origin::Script), Event::Set(setting));
    }

    pub(super) fn explainer(&self) -> Explainer<'_> {
        let strategy = self.settings().strategy;
        Explainer { types: self.log.types(), context: self.log.context(), strategy }
    }

    pub(super) fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    pub(super) fn should_stop(&self) -> bool {
        self.has_quit || self.is_interrupted()
    }

    /// Runs every item of `source`, and says how many failed.
    pub fn run(&mut self, source: &Rc<Source>, origin: Origin, host: &mut dyn Host) -> usize {
        if source.is_too_large {
            self.show(At::start(source, origin).limit(Limit::FileSize), host);
            return 1;
        }
        let mut failures = 0;
        let mut items = Items::new(&source.text, grammar_of);
        let asked = (self.audience == Audience::Marker).then(|| Asks::of(source));
        while let Some(item) = items.next_among(self.log.names()) {
            if asked.as_ref().is_some_and(|it| it.is_answered_by(&item)) {
                continue;
            }
            failures +=
                usize::from(!self.run_item(At { source, span: item.span, origin }, &item, host));
            if self.should_stop() {
                break;
            }
        }
        failures
    }

    /// Says whether it succeeded.
    pub(super) fn run_item(&mut self, at: At<'_>, item: &RawItem, host: &mut dyn Host) -> bool {
        let reply = self.perform(at, item, host);
        let command = commands::of_item(item, &at.source.text).filter(|_| at.origin.is_typed());
        let has_run_files = reply.diagnostics.is_empty()
            && command.is_some_and(|it| it.changes_session() || it == Command::Apply);
        let ok = self.deliver(at, reply, host);
        (!has_run_files || self.mark(host)) && ok
    }

    /// Shows a reply, and says whether that went well and it is no failure.
    pub(super) fn deliver(&mut self, at: At<'_>, reply: Reply, host: &mut dyn Host) -> bool {
        let ok = reply.ok;
        let shown = contained(|| self.show(reply, host));
        shown.map_err(|cause| self.show(at.panic(&cause), host)).is_ok() && ok
    }

    /// Runs an item and logs it.
    pub(super) fn perform(&mut self, at: At<'_>, item: &RawItem, host: &mut dyn Host) -> Reply {
        let (reply, event) = self.attempt(at, item, host);
        event.into_iter().for_each(|event| self.log.append(at, event));
        reply
    }

    /// Runs an item. A panic is a bug of ours, which must not cost the user their work.
    pub(super) fn attempt(&mut self, at: At<'_>, item: &RawItem, host: &mut dyn Host) -> Done {
        let (depth, audience) = (self.loading.open.len(), self.audience);
        let (mut reply, event) = contained(|| self.item(at, item, host))
            .unwrap_or_else(|cause| (at.panic(&cause), None));
        self.loading.open.truncate(depth);
        self.audience = audience;

        if !reply.ok
            && let Some(error) = commands::without_colon(item, &at.source.text, self.log.names())
        {
            reply = at.error(error);
        }
        let unfinished = || Failure::unfinished(at, item).map(Event::Failed);
        let event = event.or_else(|| (!reply.ok).then(unfinished).flatten());
        if let Some(Event::Failed(failure)) = event.as_ref().filter(|_| at.origin.is_typed()) {
            reply.notes.extend(failure.note(self.log.context()));
        }
        (reply, event)
    }

    fn show(&mut self, reply: Reply, host: &mut dyn Host) {
        self.loading.note_codes(&reply);
        match self.audience {
            Audience::User => {
                self.loading.note(&reply);
                host.reply(reply);
            }
            Audience::ExpectingErrors => host.reply(Reply { ok: true, ..reply }),
            Audience::Marker | Audience::Editor if !reply.ok => host.reply(reply),
            Audience::Nobody | Audience::Replay | Audience::Marker | Audience::Editor => {
                let limit = reply.diagnostics.into_iter().find(|it| it.code == Code::Limit);
                self.loading.unseen_limit = self.loading.unseen_limit.take().or(limit);
            }
        }
    }

    pub(super) fn item(&mut self, at: At<'_>, item: &RawItem, host: &mut dyn Host) -> Done {
        match item.parse(&at.source.text, grammar_of, self.log.names()) {
            Err(error) => {
                let tokens = item.keywords(&at.source.text, grammar_of, self.log.names());
                let words = tokens.iter().skip(if item.is_command() { 2 } else { 0 });
                self.note_names(at, words.copied(), || Referent::Unread);
                (at.error(*error), None)
            }
            Ok(ast::Item::Declaration(declaration)) => self.declare(at, declaration),
            Ok(ast::Item::Query(query)) => self.metered(at, |it| it.bare_query(at, &query)),
            Ok(ast::Item::Command(written)) => {
                match commands::understand(&written, &at.source.text) {
                    Ok(command) => self.command(at, command, &written, item, host),
                    Err(error) => {
                        let rest = Span { start: written.name.end, ..at.span };
                        self.note_names(at, Lexer::within(&at.source.text, rest), || {
                            Referent::Unread
                        });
                        (at.error(*error), None)
                    }
                }
            }
        }
    }

    /// Runs `work` within the limits. If it hits one, that is the reply, and it leaves no trace.
    pub(super) fn metered(&self, at: At<'_>, work: impl FnOnce(&Self) -> Done) -> Done {
        let noted = self.notebook.as_ref().map(|it| (it, it.len()));
        self.log.types().metered(limits::ITEM_WORK, || work(self)).unwrap_or_else(|limit| {
            noted.into_iter().for_each(|(notebook, first)| notebook.forget_sites(first));
            (at.limit(limit), None)
        })
    }

    pub(super) fn for_audience<T>(
        &mut self,
        audience: Audience,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let usual = std::mem::replace(&mut self.audience, audience);
        let result = work(self);
        self.audience = usual;
        result
    }

    /// Runs `work` on a copy of the session, of which only a wish to quit is kept.
    pub(super) fn hypothetically<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut copy = self.clone();
        let result = work(&mut copy);
        self.has_quit = copy.has_quit;
        result
    }
}
