//! A sheet as the marker runs it: without its own answers, and with its checks put off.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::copies::Originals;
use super::exercise::{Exercise, System};
use super::hidden::{Hidden, named_by};
use super::secrets::{Secrets, defined_names, is_stub};
use crate::base::limits;
use crate::infer::Strategy;
use crate::reply::Reply;
use crate::session::commands::{self, Command, grammar_of, of_item};
use crate::session::loading::Found;
use crate::session::{
    Answers, CHURCH, Event, Host, Item, Origin, Policy, Session, Setting, Step, Stepper,
};
use crate::syntax::{Items, Source, Span, TokenKind, ast};
use crate::system_f::{Calculus, Name};

const POLICY: Policy = Policy { quits: true, ..Policy::DECLARING };

pub struct Sheet {
    /// As the sheet leaves it.
    pub session: Session,
    pub source: Rc<Source>,
    /// The number of the sheet's first entry.
    pub start: usize,
    pub exercises: Vec<Exercise>,
    /// For each exercise, the number of its entry.
    pub exercise_entries: Vec<usize>,
    /// The exercise that each placeholder stands for, by the number of the placeholder's entry.
    pub placeholders: FxHashMap<usize, usize>,
    /// The last exercise that asks for each name.
    pub by_name: FxHashMap<Name, usize>,
    pub checks: Vec<Check>,
    pub originals: Originals,
    pub hidden: Hidden,
    /// Each after those that it loads, so the sheet itself is last.
    pub files: Vec<Secrets>,
    pub errors: Vec<Reply>,
}

/// An `:assert`, `:fail` or `:require` under an exercise.
pub struct Check {
    pub source: Rc<Source>,
    pub span: Span,
    pub entries_before: usize,
    pub exercise: usize,
    pub secrecy: Secrecy,
    pub is_requirement: bool,
    /// Whether the check itself is faulty, so that no answer could pass it.
    pub has_error: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Secrecy {
    Open,
    /// Students have its text, but its values would show a hidden declaration.
    UsesHidden,
    Hidden,
}

/// One file of a sheet, while it is being run.
struct File<'a> {
    /// Where each name that it asks for is first asked. Its own definitions of these are stubs or
    /// model answers, which the marker must neither test nor let a submission use.
    asks: FxHashMap<&'a str, Span>,
    /// The entry of each name's first placeholder.
    awaited: FxHashMap<Name, usize>,
    /// The exercises that other files have asked so far. Its definitions of these are answers too.
    elsewhere: FxHashMap<Name, usize>,
    /// The exercise that a check here belongs to.
    current: Option<usize>,
}

impl Sheet {
    pub fn read(start: &Session, (path, source): Found, host: &mut dyn Host) -> Self {
        let mut sheet = Self {
            session: Session { policy: POLICY, ..start.clone() },
            source: source.clone(),
            start: start.log.entries().len(),
            exercises: Vec::new(),
            exercise_entries: Vec::new(),
            placeholders: FxHashMap::default(),
            by_name: FxHashMap::default(),
            checks: Vec::new(),
            originals: Originals::default(),
            hidden: Hidden::default(),
            files: Vec::new(),
            errors: Vec::new(),
        };
        sheet.run_file((path, source), None, host);
        sheet.session.is_quitting = false;
        let is_asked = |name: &str| sheet.by_name.contains_key(name);
        let ends = sheet.session.log.entries()[sheet.start..].iter();
        let ends = ends.filter(|it| matches!(it.event, Event::Left));
        sheet.files = ends.map(|it| Secrets::find(&it.source, &sheet.session, is_asked)).collect();
        sheet
    }

    /// The number of the first entry that is not the sheet's.
    pub fn end(&self) -> usize {
        self.session.log.entries().len()
    }

    /// The exercises that earn marks. One gives way to a later file's of the same name.
    pub fn counted(&self) -> impl Iterator<Item = usize> {
        let entries = self.session.log.entries();
        let file = |exercise: usize| &entries[self.exercise_entries[exercise]].source;
        (0..self.exercises.len())
            .filter(move |&it| Rc::ptr_eq(file(it), file(self.by_name[&self.exercises[it].name])))
    }

    /// The settings that its exercises are asked under, each once.
    pub fn systems(&self) -> Vec<System> {
        let all = [Calculus::F, Calculus::FSub]
            .into_iter()
            .flat_map(|calculus| Strategy::ALL.map(|strategy| System { strategy, calculus }));
        all.filter(|system| self.exercises.iter().any(|it| it.system == *system)).collect()
    }

    pub fn largest_budget(&self) -> u64 {
        let entries = self.session.log.entries().iter();
        let budgets = entries.filter_map(|entry| match entry.event {
            Event::Set(Setting::Budget(budget)) => Some(budget),
            _ => None,
        });
        budgets.max().unwrap_or(0)
    }

    fn run_file(&mut self, (path, source): Found, current: Option<usize>, host: &mut dyn Host) {
        let (awaited, elsewhere) = (FxHashMap::default(), self.by_name.clone());
        let mut file = File { asks: asks(&source.text), awaited, elsewhere, current };
        let asker = if self.session.log.is_in_file() { Origin::File } else { Origin::Script };
        let mut stepper = Stepper::enter(&mut self.session, path, &source, asker);
        while let Some(step) = stepper.next(&mut self.session) {
            let answered = file.names_answered_by(&step);
            self.hidden.has_items |= step.is_meant_hidden();
            for &name in &answered {
                self.await_early(&mut file, name, step.item);
            }
            if answered.is_empty() {
                let first = self.end();
                let reply = self.perform(&mut file, &step, host);
                self.note_hidden(&step, first);
                if !reply.ok {
                    self.errors.push(reply);
                } else if !step.is_hidden {
                    self.originals.note(&step, &self.session.log, first);
                }
            } else if is_stub(&self.session, &step) {
                self.originals.note_stub(&step);
            }
        }
    }

    /// For an item whose entries start at the number `first`. Those of a `:load` are other items'.
    fn note_hidden(&mut self, step: &Step<'_>, first: usize) {
        if let [entry] = &self.session.log.entries()[first..]
            && let Some(declaration) = entry.declaration()
        {
            // An answer takes the place of a placeholder, and tells nothing.
            let declares = entry.declared().into_iter().flat_map(|it| it.declared.symbols());
            self.hidden.note(step, declaration.uses(), declares.cloned().collect());
        }
    }

    /// Finds the faults of a check itself, and keeps it for the marking.
    fn put_off(&mut self, file: &File<'_>, step: &Step<'_>, host: &mut dyn Host) -> Reply {
        // Nobody could pass an assertion that is ill typed, so that is an error in the sheet.
        let answers =
            if step.command == Some(Command::Fail) { Answers::Nothing } else { Answers::Verdicts };
        let (reply, event) =
            self.session.under(Policy { answers, ..POLICY }, |it| it.attempt(step, host));
        if let Some(event @ Event::Annotates(..)) = event {
            self.session.log.append(step.item, event);
        }
        let uses_hidden = !self.hidden.symbols.is_empty() && {
            let named = || named_by(&self.session, step);
            let uses = self.session.log.types().trial(limits::ITEM_WORK, named).unwrap_or_default();
            self.hidden.note(step, &uses, Vec::new())
        };
        let Some(exercise) = file.current else { return reply };
        let check = Check {
            source: step.item.source.clone(),
            span: step.item.span,
            entries_before: self.end(),
            exercise,
            secrecy: match (step.is_hidden, uses_hidden) {
                (true, _) => Secrecy::Hidden,
                (false, true) => Secrecy::UsesHidden,
                (false, false) => Secrecy::Open,
            },
            is_requirement: step.command == Some(Command::Require),
            has_error: !reply.diagnostics.is_empty() && !reply.ok,
        };
        // An `annotates` sets the mode for the other requirements, so it goes before its neighbours.
        let word = step.raw.tokens.get(3).map(|it| step.item.text(it.span));
        let place = if check.is_requirement && word == Some("annotates") {
            self.checks.partition_point(|it| it.entries_before < check.entries_before)
        } else {
            self.checks.len()
        };
        self.checks.insert(place, check);
        reply
    }

    fn perform(&mut self, file: &mut File<'_>, step: &Step<'_>, host: &mut dyn Host) -> Reply {
        let item = step.item;
        match (step.command, &step.raw.tokens[..]) {
            (Some(Command::Exercise), _) if let Some(written) = self.written_exercise(step) => {
                self.ask(file, item, &written)
            }
            (Some(command), _) if command.is_check() => self.put_off(file, step, host),
            (Some(Command::Load), [_, _, name])
                if name.kind == TokenKind::Words && item.text(name.span) != CHURCH =>
            {
                let file_name = item.file_name(name.span).or_source();
                match self.session.loadable(item, name.span, &file_name, host) {
                    Err(refusal) => return *refusal,
                    Ok((_, source)) if self.session.log.has_run(&source) => {}
                    Ok(found) => {
                        let first = self.exercises.len();
                        self.run_file(found, file.current, host);
                        let names = self.exercises[first..].iter().map(|it| it.name.clone());
                        file.elsewhere.extend(names.zip(first..));
                    }
                }
                item.unannounced()
            }
            // `:info` would fail on a placeholder, and the marker shows no answer anyway.
            (Some(Command::Info), _) => item.unannounced(),
            (Some(Command::Reset), _) if !self.exercises.is_empty() => item.reset_in_sheet(),
            _ => self.session.perform(step, host),
        }
    }

    fn written_exercise(&self, Step { item, raw, .. }: &Step<'_>) -> Option<ast::Exercise> {
        let text = &item.source.text;
        let ast::Item::Command(written) =
            raw.parse(text, grammar_of, self.session.log.names()).ok()?
        else {
            return None;
        };
        commands::understand(&written, text).ok()?;
        let ast::CommandArgument::Exercise(exercise) = written.argument else { return None };
        Some(exercise)
    }

    fn read_exercise(&self, item: Item<'_>, written: &ast::Exercise) -> (Reply, Option<Exercise>) {
        let read = || Exercise::read(&self.session, item, written);
        let read = self.session.log.types().metered(limits::ITEM_WORK, read);
        read.unwrap_or_else(|it| (item.limit(it), None))
    }

    fn ask(&mut self, file: &mut File<'_>, item: Item<'_>, written: &ast::Exercise) -> Reply {
        let (reply, exercise) = self.read_exercise(item, written);
        let Some(exercise) = exercise else { return reply };
        let (position, number) = (self.exercises.len(), self.end());
        let first = *file.awaited.entry(exercise.name.clone()).or_insert(number);
        self.session.log.append(item, exercise.placeholder());
        let log = &self.session.log;
        for number in [first, number] {
            let placeholder = log.entries()[number].declaration();
            if placeholder.is_some_and(|it| log.types().equal(it.declared.terms[0].ty, exercise.ty))
            {
                self.placeholders.entry(number).or_insert(position);
            }
        }
        if let Some(earlier) = self.by_name.insert(exercise.name.clone(), position) {
            self.exercises[earlier].is_asked_again = true;
        }
        self.exercise_entries.push(number);
        self.exercises.push(exercise);
        file.current = Some(position);
        reply
    }

    /// In place of an answer that stands above its exercise, so that what follows can use the name.
    fn await_early(&mut self, file: &mut File<'_>, name: &str, answer: Item<'_>) {
        if file.awaited.contains_key(name) {
            return;
        }
        let Some(&span) = file.asks.get(name) else {
            return self.await_again(file.elsewhere[name], answer);
        };
        let step = Step::again(Item { span, ..answer });
        if let Some(written) = self.written_exercise(&step)
            && let (Reply { ok: true, .. }, Some(exercise)) =
                self.read_exercise(step.item, &written)
        {
            file.awaited.insert(exercise.name.clone(), self.end());
            self.session.log.append(step.item, exercise.placeholder());
        }
    }

    /// In place of an answer to another file's exercise, whose placeholder may have gone when that
    /// file ended.
    fn await_again(&mut self, position: usize, answer: Item<'_>) {
        self.placeholders.insert(self.end(), position);
        self.session.log.append(answer, self.exercises[position].placeholder());
    }
}

impl File<'_> {
    fn names_answered_by<'a>(&self, step: &Step<'a>) -> Vec<&'a str> {
        let mut names = defined_names(step);
        names.retain(|name| self.asks.contains_key(name) || self.elsewhere.contains_key(*name));
        names
    }
}

fn asks(text: &str) -> FxHashMap<&str, Span> {
    let mut asks = FxHashMap::default();
    for raw in Items::new(text, grammar_of) {
        match of_item(&raw, text) {
            Some(Command::Quit) => break,
            // The name follows the points, since an option is a name too.
            Some(Command::Exercise) => {
                let mut rest = raw.tokens.iter().skip_while(|it| it.kind != TokenKind::Numeral);
                if let Some(name) = rest.find(|it| it.kind == TokenKind::Name) {
                    asks.entry(name.span.of(text)).or_insert(raw.span);
                }
            }
            _ => {}
        }
    }
    asks
}
