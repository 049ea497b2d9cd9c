//! Goes through a sheet's entries again, with the answers in place of their placeholders.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::answers::Answers;
use super::{Exercise, Loss, Mark, Marks};
use crate::base::{Limit, code, contained, limits, text};
use crate::session::failure::Failure;
use crate::session::interpreter::Audience;
use crate::session::log::{Declaration, Entry, Event, Form};
use crate::session::{Answer, At, Host, Interpreter, Origin, Reply};
use crate::syntax::{Code, Source, TokenKind};
use crate::system_f::{Declared, Name, Symbol, Transfer, Ty};

struct Marking<'a> {
    answers: Answers<'a>,
    /// The session as the sheet had it, as far as the marking has got.
    sheet: Interpreter,
    /// Each mark so far, with the sheet that asked for it.
    marks: Vec<(&'a Rc<Source>, Mark)>,
    /// What the sheet declared, and what now takes its place.
    replaced: Vec<(&'a Declared, Declared)>,
    stale: FxHashSet<&'a Symbol>,
    host: &'a mut dyn Host,
}

impl Interpreter {
    /// If the session holds a sheet, shows its marks. Says whether they are full.
    pub fn mark(&mut self, host: &mut dyn Host) -> bool {
        let nowhere = Rc::new(Source::new("<marks>", "", 1));
        let at = At::start(&nowhere, Origin::Script);
        let marks = contained(|| (!self.should_stop()).then(|| self.marked(at, host)).flatten());
        let reply = marks.unwrap_or_else(|cause| Some(at.panic(&cause)));
        reply.is_none_or(|reply| self.deliver(at, reply, host))
    }

    /// The marks that the session's own definitions earn, if it holds a sheet.
    pub(in crate::session) fn marked(&self, at: At<'_>, host: &mut dyn Host) -> Option<Reply> {
        let exercises = self.exercises();
        let (&first, entries) = (exercises.first()?, self.log.entries());
        let start = entries[..first].iter().rposition(|it| it.origin.is_typed()).unwrap_or(first);
        let end = entries.iter().rposition(|it| matches!(it.event, Event::SheetEnded))?;
        let (explainer, log) = (self.explainer(), &self.log);
        let answers = Answers { explainer, log, sheet: start..end, first: 0, failures: &[] };
        let marks = log.types().scratch(|| self.marks(answers, host));
        if self.is_interrupted() {
            return Some(at.limit(Limit::Interrupted));
        }
        let (ok, file) =
            (marks.iter().all(|it| it.loss.is_none()), entries[first].source.name.clone());
        Some(Reply { ok, ..at.answer(Answer::Marked(Marks::new(file, marks))) })
    }

    /// The numbers of the exercises in force. One gives way to a later sheet's of the same name.
    pub(super) fn exercises(&self) -> Vec<usize> {
        let mut latest: FxHashMap<&Name, &Rc<Source>> = FxHashMap::default();
        let mut numbers = Vec::new();
        for (number, entry) in self.log.numbered().rev() {
            let Some(exercise) = entry.exercise() else { continue };
            numbers.extend(
                entry
                    .is_in(latest.entry(&exercise.name).or_insert(&entry.source))
                    .then_some(number),
            );
        }
        numbers.reverse();
        numbers
    }

    pub(super) fn marks(&self, answers: Answers<'_>, host: &mut dyn Host) -> Vec<Mark> {
        let exercises = self.exercises();
        let Some(&first) = exercises.first() else { return Vec::new() };
        let entries = answers.log.entries()[..answers.sheet.end].iter().enumerate().skip(first);
        let sheet = Self { log: self.log.up_to(first), audience: Audience::Nobody, ..self.clone() };
        let (marks, replaced, stale) = Default::default();
        let mut marking = Marking { answers, sheet, marks, replaced, stale, host };
        for (number, entry) in entries.take_while(|_| !self.is_interrupted()) {
            match &entry.event {
                Event::Exercise(it) if exercises.binary_search(&number).is_ok() => {
                    marking.exercise(entry, it)
                }
                Event::Exercise(_) | Event::SheetEnded => {}
                Event::Check => marking.check(entry),
                _ => marking.other(entry),
            }
        }
        marking.marks.into_iter().map(|(_, mark)| mark).collect()
    }
}

impl<'a> Marking<'a> {
    /// Gives the exercise's name to its answer, or has the name fail.
    fn exercise(&mut self, entry: &'a Entry, exercise: &'a Exercise) {
        let types = self.answers.log.types();
        let answer = types.metered(limits::ITEM_WORK, || {
            let transfer = Transfer::new(types, types);
            self.replaced.iter().for_each(|(old, new)| transfer.identify(old, new));
            self.answers.to(exercise, &transfer, self.sheet.log.names())
        });
        let (event, loss) = match answer
            .unwrap_or_else(|limit| Err(text![limit.to_string()].into()))
        {
            Ok(answer) => {
                let declared = Declared { ty: None, terms: vec![answer] };
                let placeholder = exercise.placeholder.as_ref();
                self.replaced.extend(placeholder.map(|it| (&it.declared, declared.clone())));
                (Event::Declared(Declaration { declared, form: Form::Signature(Vec::new()) }), None)
            }
            Err(loss) => {
                let terms = vec![(exercise.name.clone(), Ty::INVALID)];
                (Event::Failed(Failure { terms, ..Failure::default() }), Some(loss))
            }
        };
        self.sheet.log.append(entry.at(), event);
        let mark = Mark { name: exercise.name.clone(), points: exercise.points, loss };
        self.marks.push((&entry.source, mark));
    }

    /// An exercise's first check to fail is its last to run.
    fn check(&mut self, entry: &Entry) {
        let own = self.marks.iter().rposition(|(source, _)| entry.is_in(source));
        // A file of checks that the sheet loads has no exercise of its own.
        let own = own.or(self.marks.len().checked_sub(1));
        let Some(own) = own.filter(|&it| self.marks[it].1.loss.is_none()) else { return };
        let Some((reply, has_option)) = self.redo(entry) else { return };
        let place = entry.source.location(entry.span);
        // A bare `:fail` is not met by an answer that is missing or never ends.
        let stops = |code: Code| matches!(code, Code::Limit | Code::Internal);
        let is_stopped =
            reply.diagnostics.iter().any(|it| stops(it.code)) && !(reply.ok && has_option);
        self.marks[own].1.loss = match reply.depends_on.first() {
            Some(name) => Some(text!["the check at ", place, " needs ", code(name)].into()),
            None if reply.ok && !is_stopped => None,
            None => {
                let how = if is_stopped { " does not finish" } else { " fails" };
                Some(Loss {
                    reason: text!["the check at ", place, how],
                    error: Some(Rc::new(reply)),
                })
            }
        };
    }

    /// What rests on an answer is declared again, and the rest stays as it was.
    fn other(&mut self, entry: &'a Rc<Entry>) {
        let is_asked = |name: &str| self.marks.iter().any(|(_, it)| &*it.name == name);
        let old = entry.declared();
        if entry.names().last().is_some_and(is_asked)
            && old.is_none_or(|it| it.declared.ty.is_none())
        {
            // It is an answer written into the sheet, and the latest such is in scope already.
            return;
        }
        let is_stale = match &entry.event {
            Event::Declared(old) => old.uses().iter().any(|used| {
                self.stale.contains(used) || old.site().is_some() && is_asked(used.name())
            }),
            Event::Failed(old) => old.is_waiting,
            _ => false,
        };
        if !is_stale {
            return self.sheet.log.append_entry(entry.clone());
        }
        let audience = std::mem::replace(&mut self.sheet.audience, Audience::Replay);
        let is_declared = self.redo(entry).is_some_and(|(reply, _)| reply.ok);
        self.sheet.audience = audience;
        let new =
            self.sheet.log.entries().last().and_then(|it| it.declared()).filter(|_| is_declared);
        self.stale.extend(old.iter().flat_map(|it| it.declared.symbols()));
        self.replaced.extend(old.zip(new).map(|(old, new)| (&old.declared, new.declared.clone())));
    }

    /// Runs the entry's item, and says whether that has an option, as `:fail +limit` does.
    fn redo(&mut self, entry: &Entry) -> Option<(Reply, bool)> {
        let item = entry.item(self.sheet.log.names())?;
        let has_option = item.tokens.get(2).is_some_and(|it| it.kind == TokenKind::Plus);
        Some((self.sheet.perform(entry.at(), &item, self.host), has_option))
    }
}
