//! Runs one item: parses it, keeps it within the limits, logs what it did and shows its reply.

use super::commands::{self, grammar_of};
use super::failure::unfinished;
use super::{Event, Host, Item, Origin, Performed, Session, Shows, Step, Stepper};
use crate::base::{contained, limits};
use crate::explain::Explainer;
use crate::infer::Strategy;
use crate::reply::Reply;
use crate::resolve::Referent;
use crate::syntax::{Code, Diagnostic, Lexer, RawItem, Span, ast};

impl Session {
    /// Runs and shows every item that is left, and says how many failed.
    pub fn run(&mut self, mut stepper: Stepper<'_>, host: &mut dyn Host) -> usize {
        let mut failures = 0;
        while let Some(step) = stepper.next(self) {
            let reply = self.perform(&step, host);
            if !self.deliver(step.item, reply, host) {
                failures += 1;
            }
        }
        failures
    }

    /// Runs an item and logs it.
    pub fn perform(&mut self, step: &Step<'_>, host: &mut dyn Host) -> Reply {
        let (reply, event) = self.attempt(step, host);
        if let Some(event) = event {
            self.log.append(step.item, event);
        }
        reply
    }

    /// Runs an item, and leaves its event for the caller to log.
    pub fn attempt(&mut self, step: &Step<'_>, host: &mut dyn Host) -> Performed {
        let (item, text) = (step.item, &step.item.source.text);
        let (mut reply, mut event) = match &step.refusal {
            Some(error) => (item.error((**error).clone()), None),
            None => self.surviving_panics(item, |it| it.dispatch(item, &step.raw, host)),
        };
        if !reply.ok {
            if let Some(error) = commands::without_colon(&step.raw, text, self.log.names()) {
                reply = item.error(error);
            }
            event = event.or_else(|| unfinished(step).map(Event::Failed));
        }
        if let Some(posed) = event.as_ref().and_then(Event::posed) {
            reply.warnings.splice(0..0, posed.warnings_in(item).iter().cloned());
        }
        if let Some(Event::Failed(failure)) = &event
            && item.origin.is_typed()
        {
            reply.notes.extend(failure.note(self.log.context()));
        }
        if let Some(event) = &event {
            self.recap_errors(step, &mut reply, event);
        }
        (reply, event)
    }

    /// A panic is a bug of ours, which must not cost the user their work.
    fn surviving_panics(
        &mut self,
        item: Item<'_>,
        work: impl FnOnce(&mut Self) -> Performed,
    ) -> Performed {
        let (depth, policy) = (self.log.open_files().len(), self.policy);
        contained(|| work(self)).unwrap_or_else(|cause| {
            self.policy = policy;
            while self.log.open_files().len() > depth
                && let Some(file) = self.log.open_files().last().cloned()
            {
                self.log.append(Item::start(&file, Origin::File), Event::Left);
            }
            (item.panic(&cause), None)
        })
    }

    pub(super) fn dispatch(
        &mut self,
        item: Item<'_>,
        raw: &RawItem,
        host: &mut dyn Host,
    ) -> Performed {
        let text = &item.source.text;
        match raw.parse(text, grammar_of, self.log.names()) {
            Err(error) => {
                let tokens = raw.keywords(text, grammar_of, self.log.names());
                let words = tokens.iter().skip(if raw.is_command() { 2 } else { 0 });
                self.note_names(item, words.copied(), || Referent::Unread);
                (item.error(*error), None)
            }
            Ok(ast::Item::Declaration(declaration)) => self.declare(item, declaration),
            Ok(ast::Item::Query(query)) => self.metered(item, |it| it.bare_query(item, &query)),
            Ok(ast::Item::Command(written)) => match commands::understand(&written, text) {
                Ok(command) => self.command(item, command, &written, raw, host),
                Err(error) => {
                    let rest = Span { start: written.name.end, ..item.span };
                    self.note_names(item, Lexer::within(text, rest), || Referent::Unread);
                    (item.error(*error), None)
                }
            },
        }
    }

    /// Runs `work` within the limits. If it hits one, that is the reply, and it leaves no trace.
    pub fn metered(&self, item: Item<'_>, work: impl FnOnce(&Self) -> Performed) -> Performed {
        let noted = self.notebook.as_ref().map(|it| (it, it.len()));
        let types = self.log.types();
        // An evaluation words the limit better, since it knows which function it was stopped in.
        let mut own_message = None;
        let performed = types.metered(limits::ITEM_WORK, || {
            let performed = work(self);
            let tells_of_stop =
                |it: &&Diagnostic| it.limit.is_some() && it.limit == types.meter.stopped();
            own_message =
                performed.0.diagnostics.iter().find(tells_of_stop).map(|it| it.message.clone());
            performed
        });
        performed.unwrap_or_else(|limit| {
            if let Some((notebook, first)) = noted {
                notebook.forget_queries(first);
            }
            let error = Diagnostic::limit(limit, item.span);
            let message = own_message.unwrap_or(error.message);
            (item.error(Diagnostic { message, ..error }), None)
        })
    }

    /// Runs `work` within the limits, and forgets the types that it made.
    pub fn look<T>(
        &self,
        strategy: Strategy,
        work: impl FnOnce(Explainer<'_>) -> Option<T>,
    ) -> Option<T> {
        let explainer = Explainer { strategy, ..self.explainer() };
        explainer.types.trial(limits::ITEM_WORK, || work(explainer)).ok()?
    }

    /// Shows a reply, and says whether that went well and it is no failure.
    pub fn deliver(&mut self, item: Item<'_>, mut reply: Reply, host: &mut dyn Host) -> bool {
        self.share_note(item, &mut reply);
        let ok = reply.ok;
        match contained(|| self.show(reply, host)) {
            Ok(()) => ok,
            Err(cause) => {
                self.show(item.panic(&cause), host);
                false
            }
        }
    }

    fn show(&mut self, reply: Reply, host: &mut dyn Host) {
        let loading = &mut self.loading;
        let errors = if reply.ok { &[][..] } else { &reply.diagnostics };
        for &code in errors.iter().flat_map(Diagnostic::codes) {
            if !loading.codes.contains(&code) {
                loading.codes.push(code);
            }
        }
        match self.policy.shows {
            Shows::All => {
                loading.has_repair |=
                    errors.iter().any(|it| it.repair.is_some() && it.kind.is_some());
                if loading.first_error.is_none()
                    && let Some(path) = &reply.source.identity
                    && let Some(error) = errors.first()
                {
                    let line = reply.source.position(error.span.start).line;
                    loading.first_error = Some((path.clone(), line));
                }
                host.reply(reply);
            }
            Shows::AllAsExpected => host.reply(Reply { ok: true, ..reply }),
            Shows::Errors if !reply.ok => host.reply(reply),
            Shows::Errors | Shows::Nothing => {
                let limit = reply.diagnostics.into_iter().find(|it| it.code == Code::Limit);
                loading.unseen_limit = loading.unseen_limit.take().or(limit);
            }
        }
    }
}
