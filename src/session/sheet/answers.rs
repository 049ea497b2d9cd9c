//! Finds the answer to an exercise, and sees whether it is one: of the right type, and resting on
//! no assumption but the sheet's.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Exercise, Loss};
use crate::base::{Text, closest, code, text};
use crate::explain::Explainer;
use crate::print::Size;
use crate::session::log::{Entry, Event, Log};
use crate::session::{Interpreter, Origin, Reply};
use crate::system_f::{Builtin, Context, Global, Meaning, Symbol, Transfer};

/// Where in a log the answers are.
pub struct Answers<'a> {
    pub explainer: Explainer<'a>,
    pub log: &'a Log,
    /// The numbers of the entries that are the sheet's, and of the first that can be an answer.
    pub sheet: Range<usize>,
    pub first: usize,
    /// The replies to the items that failed, with the numbers of their entries, if they were kept.
    pub failures: &'a [(usize, Rc<Reply>)],
}

impl Interpreter {
    /// Whether the exercise's name, as it is in scope, has its type and rests on no `bot`.
    pub(in crate::session) fn answer_in_session(&self, exercise: &Exercise) -> Result<(), Text> {
        let (log, sheet) = (&self.log, 0..self.log.entries().len());
        let answers = Answers { explainer: self.explainer(), log, sheet, first: 0, failures: &[] };
        let transfer = Transfer::new(log.types(), log.types());
        answers.to(exercise, &transfer, log.names()).map(drop).map_err(|it| it.reason)
    }
}

impl Answers<'_> {
    /// The answer, with what `transfer` puts for the placeholders. `sheet` is the exercise's scope.
    pub fn to(
        &self,
        exercise: &Exercise,
        transfer: &Transfer<'_>,
        sheet: &Context,
    ) -> Result<Global, Loss> {
        let name = &*exercise.name;
        let attempts = || self.candidates().filter(|(_, it)| it.has_term(name));
        // A failure at the prompt leaves the name its old meaning.
        let stands = |it: &Entry| it.declared().is_some() || it.origin == Origin::File;
        let latest = attempts().rfind(|(_, it)| stands(it)).or_else(|| attempts().next_back());
        let Some((number, entry)) = latest else {
            let wanted = Explainer { context: sheet, ..self.explainer }
                .top_level(Size::BRIEF)
                .ty(exercise.ty);
            let declared = self.candidates().filter(|(number, _)| !self.sheet.contains(number));
            let similar = closest(name, declared.flat_map(|(_, it)| it.names()));
            let similar = similar.map(|it| text!["; there is a ", code(it)]);
            return Err(text!["missing: ", code(text![name, " : ", wanted]), similar].into());
        };
        let terms = entry.declared().map_or(&[][..], |it| &it.declared.terms);
        let Some(answer) = terms.iter().find(|it| &**it.symbol.name() == name) else {
            return Err(self.failure(number, name));
        };
        if !self.explainer.types.equal(answer.ty, exercise.ty) {
            let print = self.explainer.top_level(Size::BRIEF);
            let (found, wanted) = (print.ty(answer.ty), print.ty(exercise.ty));
            let hides = wanted.as_str().contains('#').then_some(
                ": a type of the sheet's is declared again, so take that declaration away",
            );
            return Err(text!["it has type ", code(found), ", not ", code(wanted), hides].into());
        }
        let answer = transfer.global(answer);
        match self.assumption_under(&answer) {
            Some(assumed) => Err(self.rests_on(&answer, &assumed).into()),
            None => Ok(answer),
        }
    }

    /// The prelude and the Church encodings answer nothing.
    fn candidates(&self) -> impl DoubleEndedIterator<Item = (usize, &Rc<Entry>)> {
        let is_built_in = |it: &Entry| it.origin == Origin::File && it.source.identity.is_none();
        self.log.numbered().filter(move |(number, it)| *number >= self.first && !is_built_in(it))
    }

    /// For the entry `number`, which did not define `name`. The error may lie in what it uses.
    fn failure(&self, number: usize, name: &str) -> Loss {
        let (mut number, mut culprit) = (number, name);
        let reply = |number: usize| {
            let after = self.failures.partition_point(|(it, _)| *it <= number);
            self.failures[..after].last().filter(|(it, _)| *it == number).map(|(_, it)| it)
        };
        while let Some(used) = reply(number)
            .filter(|it| it.diagnostics.is_empty())
            .and_then(|it| it.depends_on.first())
        {
            let fails = |it: &Rc<Entry>| {
                matches!(it.event, Event::Failed(_)) && it.names().any(|it| it == used)
            };
            let Some(earlier) = self.log.entries()[..number].iter().rposition(fails) else { break };
            (number, culprit) = (earlier, used);
        }
        let entry = &self.log.entries()[number];
        let what = match &entry.event {
            Event::Failed(_) if culprit != name => {
                text!["it uses ", code(culprit), ", which fails"]
            }
            Event::Failed(it) if it.is_waiting => text!["it uses something that failed"],
            _ => text!["its definition fails"],
        };
        let reason = text![what, " at ", entry.source.location(entry.span)];
        Loss { reason, error: reply(number).cloned() }
    }

    /// The first assumption that `answer` rests on, other than those that the sheet makes.
    fn assumption_under(&self, answer: &Global) -> Option<Symbol> {
        let is_given = |symbol: &Symbol| {
            let mut given =
                self.log.entries()[self.sheet.clone()].iter().filter_map(|it| it.declared());
            &**symbol.name() != Builtin::Bot.name() && given.any(|it| it.declares(symbol))
        };
        let Some(body) = answer.meaning.definition() else {
            return matches!(answer.meaning, Meaning::Assumed).then(|| answer.symbol.clone());
        };
        let (mut pending, mut seen) = (vec![body], FxHashSet::default());
        while let Some(term) = pending.pop() {
            pending.extend(term.children());
            let Some(global) = term.as_global().filter(|it| seen.insert(it.address())) else {
                continue;
            };
            if matches!(global.meaning, Meaning::Assumed) && !is_given(&global.symbol) {
                return Some(global.symbol.clone());
            }
            pending.extend(global.meaning.definition());
        }
        None
    }

    fn rests_on(&self, answer: &Global, assumed: &Symbol) -> Text {
        let declares = |it: &&Rc<Entry>| it.declaration().is_some_and(|it| it.declares(assumed));
        let (name, entry) = (code(&**assumed.name()), self.log.current().iter().find(declares));
        match entry {
            _ if answer.symbol == *assumed => text!["it is assumed, not defined"],
            None => text!["it rests on ", name, ", which is only assumed"],
            Some(it) if it.exercise().is_none() => {
                text![
                    "it rests on ",
                    name,
                    ", which is only assumed, at ",
                    it.source.location(it.span)
                ]
            }
            Some(_) if assumed.name() == answer.symbol.name() => {
                text!["it rests on itself, and there is no recursion"]
            }
            Some(_) => text!["it rests on ", name, ", which has no answer by then"],
        }
    }
}
