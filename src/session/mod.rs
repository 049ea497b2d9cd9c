//! Runs items against the session's state, giving a [`Reply`] for each.

mod asked;
pub mod commands;
mod complete;
mod declare;
mod evaluate;
mod export;
mod files;
mod frontend;
mod help;
mod inspect;
mod queries;
mod reload;
mod reply;
mod save;
mod settings;
mod state;
mod tutorial;
mod verdict;

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub use complete::Completion;
pub use frontend::{Format, Frontend};
pub use help::Block;
pub use reply::{Answer, Comparison, Description, NormalForm, Reply, Shown, View};
pub use settings::Settings;

use self::commands::{Command, grammar_of};
use self::frontend::Filtered;
use self::state::{Effects, State};
use crate::base::{Limit, Text, code, limits, text};
use crate::explain::Explainer;
use crate::syntax::{Code, Diagnostic, Items, RawItem, Source, Span, ast};

/// Where an item comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Prompt,
    /// Standard input or `-e`: silent like a file, but kept by `:reload` like the prompt.
    Script,
    File,
    Prelude,
}

/// An item and where it stands.
#[derive(Clone, Copy)]
struct At<'a> {
    source: &'a Rc<Source>,
    span: Span,
    origin: Origin,
}

impl At<'_> {
    fn text(&self, span: Span) -> &str {
        span.of(&self.source.text)
    }

    fn answer(self, answer: Answer) -> Reply {
        Reply::new(self.source, answer)
    }

    /// A word on something done, which only the prompt prints.
    fn notice(self, notice: Text) -> Reply {
        Reply { quiet: self.origin != Origin::Prompt, ..self.answer(Answer::Notice(notice)) }
    }

    /// For a command that cannot be carried out here or now.
    fn refuse(self, reason: &str) -> Reply {
        self.error(Diagnostic::new(Code::Usage, self.span, reason))
    }

    fn error(self, diagnostic: Diagnostic) -> Reply {
        Reply { ok: false, diagnostics: vec![diagnostic], ..self.answer(Answer::Nothing) }
    }
}

pub struct Interpreter {
    state: State,
    /// The state once the prelude was loaded, which `:reload` starts from.
    start: State,
    has_prelude: bool,
    pub settings: Settings,
    pub interrupt: Arc<AtomicBool>,
    pub has_quit: bool,
    loading: files::Loading,
    /// Set while `:type-at` reads a file that was not loaded, so that it writes and opens nothing.
    is_only_looking: bool,
    /// The lesson that `:solve` answers.
    lesson: Option<usize>,
}

impl Interpreter {
    pub fn new(has_prelude: bool) -> Self {
        let interrupt = Arc::default();
        let state = State::new(&interrupt);
        let (settings, loading) = Default::default();
        let start = state.clone();
        let mut interpreter = Self {
            state,
            start,
            has_prelude,
            settings,
            interrupt,
            has_quit: false,
            loading,
            is_only_looking: false,
            lesson: None,
        };
        interpreter.load_prelude();
        interpreter
    }

    fn load_prelude(&mut self) {
        if self.has_prelude {
            let source =
                Rc::new(Source::new("<prelude>", include_str!("../../prelude/base.slti"), 1));
            self.declare_built_in(&source, Origin::Prelude);
        }
        self.start = self.state.clone();
    }

    fn explainer(&self) -> Explainer<'_> {
        Explainer {
            types: &self.state.types,
            context: &self.state.context,
            strategy: self.settings.strategy,
        }
    }

    fn should_stop(&self) -> bool {
        self.has_quit || self.interrupt.load(Ordering::Relaxed)
    }

    /// Runs every item of `source`, and says how many failed.
    pub fn run(
        &mut self,
        source: &Rc<Source>,
        origin: Origin,
        frontend: &mut dyn Frontend,
    ) -> usize {
        if source.is_too_large {
            let at = At { source, span: Span::default(), origin };
            frontend.reply(at.error(Diagnostic::limit(Limit::FileSize, at.span)));
            return 1;
        }
        let mut failures = 0;
        for item in Items::new(&source.text, grammar_of) {
            let (reply, effects) =
                self.item(At { source, span: item.span, origin }, &item, frontend);
            self.state.commit(effects, origin);
            failures += usize::from(!reply.ok);
            self.loading.note(&reply);
            frontend.reply(reply);
            if self.should_stop() {
                break;
            }
        }
        failures
    }

    fn item(
        &mut self,
        at: At<'_>,
        item: &RawItem,
        frontend: &mut dyn Frontend,
    ) -> (Reply, Effects) {
        match item.parse(&at.source.text, grammar_of) {
            Err(error) => (at.error(*error), Effects::unparsed(item, at.source)),
            Ok(ast::Item::Declaration(declaration)) => {
                self.declare(at, declaration, self.settings.strategy)
            }
            Ok(ast::Item::Query(query)) => {
                self.metered(at, |it, effects| it.bare_query(at, &query, effects))
            }
            Ok(ast::Item::Command(written)) => {
                match commands::understand(&written, &at.source.text) {
                    Ok(command) => self.command(at, command, &written, item, frontend),
                    Err(error) => (at.error(*error), Effects::default()),
                }
            }
        }
    }

    /// Runs `work` within the limits. If it hits one, that is the reply, and it leaves no trace.
    fn metered(
        &self,
        at: At<'_>,
        work: impl FnOnce(&Self, &mut Effects) -> Reply,
    ) -> (Reply, Effects) {
        let (types, mut effects) = (&self.state.types, Effects::default());
        types.begin_item(limits::ITEM_WORK);
        let reply = types.scratch(|| work(self, &mut effects), |_| types.meter.stopped().is_none());
        match types.meter.stopped() {
            None => (reply, effects),
            Some(limit) => (at.error(Diagnostic::limit(limit, at.span)), Effects::default()),
        }
    }

    fn command(
        &mut self,
        at: At<'_>,
        command: Command,
        written: &ast::Command,
        item: &RawItem,
        frontend: &mut dyn Frontend,
    ) -> (Reply, Effects) {
        let words = match written.argument {
            ast::CommandArgument::Words(span) => Some(span),
            _ => None,
        };
        let reply = match command {
            _ if self.is_only_looking && command.reaches_outside() => at.answer(Answer::Nothing),
            Command::Ask(question) => {
                return self.metered(at, |it, effects| it.ask(at, question, written, effects));
            }
            Command::Match => {
                return self.metered(at, |it, effects| it.match_command(at, written, effects));
            }
            Command::Fail => return self.fail(at, written, item, frontend),
            Command::Solve => {
                return self.metered(at, |it, effects| it.solve(at, written, effects));
            }
            Command::Info => self.metered(at, |it, _| it.info(at, words)).0,
            Command::Browse => self.metered(at, |it, _| it.browse(at, words)).0,
            Command::Export => self.export(at, words, frontend),
            Command::Save => self.save(at, words, frontend),
            Command::TypeAt => self.type_at(at, words, frontend),
            Command::Load => self.load_command(at, words, frontend),
            Command::Reload => self.reload(at, frontend),
            Command::Edit => self.edit(at, words, frontend),
            Command::Set => self.settings.set(at, words),
            Command::Tutorial => self.tutorial(at, words),
            Command::Help => help::help(at, words),
            Command::Reset => {
                self.reset();
                at.notice(text!["All declarations and loaded files are forgotten."])
            }
            Command::Quit => {
                self.has_quit = true;
                at.answer(Answer::Nothing)
            }
        };
        (reply, Effects::default())
    }

    /// Runs `work`, and then puts the declarations and settings back as they were.
    fn hypothetically<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let saved = (self.state.clone(), self.start.clone(), self.settings);
        let result = work(self);
        (self.state, self.start, self.settings) = saved;
        result
    }

    fn reset(&mut self) {
        if self.loading.is_in_file() {
            // A reload may be under way, and what it keeps refers to these types.
            self.state = self.start.clone();
        } else {
            self.state = State::new(&self.interrupt);
            self.load_prelude();
        }
    }

    /// `:fail ITEM` changes no declaration or setting, whatever becomes of the item.
    fn fail(
        &mut self,
        at: At<'_>,
        written: &ast::Command,
        item: &RawItem,
        frontend: &mut dyn Frontend,
    ) -> (Reply, Effects) {
        let usage = |reason: &str| (at.refuse(reason), Effects::default());
        let ast::CommandArgument::Item(start) = written.argument else {
            return usage("`:fail` needs an item to run");
        };
        let inner = item.from(start);
        let command = commands::of_item(&inner, &at.source.text);
        if matches!(command, Some(Command::Fail | Command::Quit)) {
            return usage("`:fail` cannot run `:fail` or `:quit`");
        }
        let mut expecting =
            Filtered { inner: frontend, filter: |reply| Some(Reply { ok: true, ..reply }) };
        let mut run =
            |it: &mut Self| it.item(At { span: inner.span, ..at }, &inner, &mut expecting);
        let (reply, effects) = match command.is_some_and(Command::changes_session) {
            true => self.hypothetically(run),
            false => run(self),
        };
        let effects = Effects { site: effects.site, traced: effects.traced, ..Effects::default() };
        if reply.ok {
            let message = text![code(":fail"), " expected this to fail, but it succeeded"];
            return (
                at.error(Diagnostic::new(Code::UnexpectedSuccess, inner.span, message)),
                effects,
            );
        }
        (Reply { ok: !self.should_stop(), ..reply }, effects)
    }
}
