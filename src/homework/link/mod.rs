//! Puts the answers in place of their placeholders, and finds what each declaration rests on.
//!
//! Terms hold the declarations that they use, so one that uses a placeholder is made again with the
//! answer in it, and so is whatever uses that. Each keeps its symbol and type. For example, after
//!
//! ```text
//! :exercise 1 m : ∃C. {new : C}
//! {C, c} = m
//! :exercise 1 n : C
//! ```
//!
//! the answer `def n = c.new` needs `c`, which needs `m`. So the student's `m` is judged first, then
//! the package is opened again, and then `n` is remade. If `m` is missing or rests on `bot`, so does `n`.

mod settings;

use std::collections::hash_map::Entry as Slot;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::allowance::Allowance;
use super::answers::Answers;
use super::exercise::{Exercise, System};
use super::sheet::Sheet;
use super::totality::Totals;
use crate::base::{Text, code, deeper, limits, text};
use crate::explain::Explainer;
use crate::infer::Strategy;
use crate::reply::{Loss, Reply};
use crate::session::{Declaration, Entry, Form, Posed, Session};
use crate::syntax::Diagnostic;
use crate::system_f::{Builtin, Global, Meaning, Name, Symbol, Term, TermKind};

/// What keeps a declaration from being part of an answer.
#[derive(Clone)]
enum Flaw {
    /// An assumption that is not the sheet's. The sheet's own checks may still use the declaration.
    Assumes(Symbol),
    /// An exercise with no answer that counts.
    Awaits(Name),
    Circular,
    /// The entry with this number could not be made again.
    Fails(usize, Rc<Reply>),
}

#[derive(Clone)]
enum State {
    Begun,
    Linked(Option<Flaw>),
}

pub struct Linker<'a> {
    /// The session that has the answers.
    session: &'a Session,
    answers: &'a Answers,
    /// Without these, the session is judged as it is, and all its assumptions but `bot` are given.
    marking: Option<(&'a Sheet, &'a Allowance<'a>)>,
    /// By the number of the entry.
    states: FxHashMap<usize, State>,
    /// Why each placeholder that has no answer has none.
    losses: FxHashMap<usize, Loss>,
    /// What takes the place of each placeholder, and of each term that is made again.
    replacements: FxHashMap<Symbol, Global>,
    /// The entries that pass under some settings, with all that they use.
    passed: FxHashSet<(usize, System)>,
    totals: Totals,
}

impl<'a> Linker<'a> {
    pub fn new(
        session: &'a Session,
        answers: &'a Answers,
        marking: Option<(&'a Sheet, &'a Allowance<'a>)>,
    ) -> Self {
        Self {
            session,
            answers,
            marking,
            states: FxHashMap::default(),
            losses: FxHashMap::default(),
            replacements: FxHashMap::default(),
            passed: FxHashSet::default(),
            totals: Totals::default(),
        }
    }

    /// The terms of the sheet's entry `number` as its checks are to see them, or `None` if they rest on
    /// an exercise that has no answer. `scope` is the sheet's session at that place.
    pub fn terms(&mut self, number: usize, scope: &Session) -> Option<Vec<Global>> {
        self.link(number, scope);
        let (None | Some(Flaw::Assumes(_))) = self.flaw(number) else { return None };
        Some(self.declaration(number)?.declared.terms.iter().map(|it| self.replaced(it)).collect())
    }

    /// For a placeholder that [`Self::terms`] has refused.
    pub fn take_loss(&mut self, number: usize) -> Option<Loss> {
        self.losses.remove(&number)
    }

    /// The answer, if there is one that has the exercise's type, passes under its strategy, and rests
    /// on no assumption but the sheet's. It must also be total, unless the exercise has `+rec`.
    pub fn judge(&mut self, exercise: &Exercise, scope: &Session) -> Result<Global, Loss> {
        let Some((number, answer)) = self.answers.find(&self.session.log, exercise) else {
            self.session.log.types().meter.refill(limits::ITEM_WORK);
            return Err(self.answers.why_none(self.session, exercise, scope));
        };
        self.link(number, scope);
        let is_assumption = matches!(answer.meaning, Meaning::Assumed)
            && self.declaration(number).is_some_and(|it| !it.is_opening());
        if is_assumption {
            return Err(text!["it is assumed, not defined"].into());
        }
        if let Some(flaw) = self.flaw(number) {
            return Err(self.loss(&flaw));
        }
        if !exercise.allows_recursion
            && let Some(reason) = self.why_not_total(number)
        {
            let reason = text![reason, ", and this exercise allows no recursion"];
            return Err(Loss::new("it is not total", reason));
        }
        self.require_system(number, exercise.system)?;
        let answer = self.replaced(answer);
        if self.session.log.types().equal(answer.ty, exercise.ty) {
            return Ok(answer);
        }
        // The checks were written for the type that was asked, and not for a smaller one.
        Ok(Global::declared(answer.symbol.clone(), exercise.ty, answer.meaning.clone()))
    }

    fn why_not_total(&mut self, answer: usize) -> Option<Text> {
        let (log, mut totals) = (&self.session.log, std::mem::take(&mut self.totals));
        let answer_to = |number: usize| Some(self.answers.find(log, self.exercise_of(number)?)?.0);
        let reason = totals.why_not(log, answer, answer_to);
        self.totals = totals;
        reason
    }

    fn entry(&self, number: usize) -> &'a Entry {
        &self.session.log.entries()[number]
    }

    fn declaration(&self, number: usize) -> Option<&'a Declaration> {
        self.entry(number).declaration()
    }

    fn is_submitted(&self, number: usize) -> bool {
        self.marking.is_some_and(|(sheet, _)| number >= sheet.end())
    }

    fn exercise_of(&self, placeholder: usize) -> Option<&'a Exercise> {
        let (sheet, _) = self.marking?;
        Some(&sheet.exercises[*sheet.placeholders.get(&placeholder)?])
    }

    fn replaced(&self, global: &Global) -> Global {
        self.replacements.get(&global.symbol).unwrap_or(global).clone()
    }

    fn flaw(&self, number: usize) -> Option<Flaw> {
        match self.states.get(&number) {
            Some(State::Linked(flaw)) => flaw.clone(),
            _ => Some(Flaw::Circular),
        }
    }

    /// The entries whose terms this one uses. A type alone rests on nothing.
    fn needs(&self, number: usize) -> Vec<usize> {
        let log = &self.session.log;
        if let Some(exercise) = self.exercise_of(number) {
            return Vec::from_iter(self.answers.find(log, exercise).map(|(number, _)| number));
        }
        let mut needs = Vec::new();
        for symbol in self.declaration(number).map_or(&[][..], Declaration::uses) {
            let Some(declarer) = log.declarer(symbol) else { continue };
            let ty = self.declaration(declarer).and_then(|it| it.declared.ty.as_ref());
            if ty.is_none_or(|it| it.symbol != *symbol) {
                needs.push(declarer);
            }
        }
        needs
    }

    /// Links what the entry needs, and then the entry. A chain of definitions can be too long to recurse on.
    fn link(&mut self, root: usize, scope: &Session) {
        let mut pending = vec![(root, false)];
        while let Some((number, is_ready)) = pending.pop() {
            if is_ready {
                let flaw = match self.entry(number).asked_name() {
                    Some(name) => self.link_placeholder(number, name, scope),
                    None => self.link_declaration(number, scope),
                };
                self.states.insert(number, State::Linked(flaw));
            } else if let Slot::Vacant(slot) = self.states.entry(number) {
                slot.insert(State::Begun);
                pending.push((number, true));
                pending.extend(self.needs(number).into_iter().rev().map(|it| (it, false)));
            }
        }
    }

    fn link_placeholder(&mut self, number: usize, name: &Name, scope: &Session) -> Option<Flaw> {
        match self.exercise_of(number).map(|exercise| self.judge(exercise, scope)) {
            Some(Ok(answer)) => {
                let placeholder = self.declaration(number)?.declared.terms.first()?;
                self.replacements.insert(placeholder.symbol.clone(), answer);
                return None;
            }
            Some(Err(loss)) => _ = self.losses.insert(number, loss),
            None => {}
        }
        Some(Flaw::Awaits(name.clone()))
    }

    fn link_declaration(&mut self, number: usize, scope: &Session) -> Option<Flaw> {
        let declaration = self.declaration(number)?;
        let term = declaration.declared.terms.first()?;
        if let (Form::Signature(_), Meaning::Assumed) = (&declaration.form, &term.meaning) {
            let is_given =
                self.marking.is_none_or(|(sheet, _)| (sheet.start..sheet.end()).contains(&number));
            let is_bot = &**term.symbol.name() == Builtin::Bot.name();
            return (is_bot || !is_given).then(|| Flaw::Assumes(term.symbol.clone()));
        }
        let mut assumption = None;
        for flaw in self.needs(number).into_iter().filter_map(|it| self.flaw(it)) {
            let Flaw::Assumes(_) = flaw else { return Some(flaw) };
            assumption.get_or_insert(flaw);
        }
        let is_stale = declaration.uses().iter().any(|it| self.replacements.contains_key(it));
        let meaning = if let Some(hidden) = &declaration.declared.ty
            && let Some((package, strategy)) = declaration.posed()
            && (is_stale || self.is_submitted(number))
        {
            match self.open(package, strategy, &hidden.symbol, scope) {
                Ok(contents) => contents,
                Err(error) => {
                    return Some(Flaw::Fails(number, package.refusal(vec![*error]).into()));
                }
            }
        } else if is_stale
            && declaration.declared.ty.is_none()
            && let Some(body) = term.meaning.definition()
        {
            Meaning::Defined(self.remade(body))
        } else {
            return assumption;
        };
        let remade = Global::declared(term.symbol.clone(), term.ty, meaning);
        self.replacements.insert(term.symbol.clone(), remade);
        assumption
    }

    fn remade(&self, term: &Term) -> Term {
        match term.as_global() {
            Some(global) => term.with(TermKind::Global(self.replaced(global))),
            None => term.map(|child, _, _| deeper(|| self.remade(child)), |ty| ty),
        }
    }

    /// What the `x` of `{X, x} = t` computes as, with the answers in `t`.
    fn open(
        &self,
        package: &Posed,
        strategy: Strategy,
        hidden: &Symbol,
        scope: &Session,
    ) -> Result<Meaning, Box<Diagnostic>> {
        let limit = |limit| Box::new(Diagnostic::limit(limit, package.span));
        let allowance = self.marking.map(|(_, allowance)| allowance);
        if let Some(allowance) = allowance {
            allowance.check().map_err(limit)?;
        }
        let open = || {
            let outcome =
                Explainer { strategy, ..scope.explainer() }.checker().query(&package.query);
            scope.contents(&self.remade(&outcome.elaboration), outcome.ty, hidden, package.span)
        };
        let contents = scope.log.types().metered(limits::ITEM_WORK, open).map_err(limit)??;
        if let (Some(allowance), Some(value)) = (allowance, contents.definition()) {
            allowance.keep_values(size(value));
        }
        Ok(contents)
    }

    fn loss(&self, flaw: &Flaw) -> Loss {
        match flaw {
            Flaw::Assumes(symbol) => {
                let declarer =
                    self.session.log.declarer(symbol).filter(|&it| !self.entry(it).is_built_in());
                let place = declarer.map(|it| text![", at ", self.entry(it).location()]);
                let reason =
                    text!["it rests on ", code(&**symbol.name()), ", which is only assumed", place];
                Loss::new("it rests on an assumption", reason)
            }
            Flaw::Awaits(name) => {
                text!["it rests on ", code(&**name), ", which has no answer that counts"].into()
            }
            Flaw::Circular => text!["it rests on itself, through the sheet"].into(),
            Flaw::Fails(number, error) => {
                let place = self.entry(*number).location();
                let reason = text!["it rests on the package at ", place, ", which does not open"];
                Loss { error: Some(error.clone()), ..Loss::new("a package does not open", reason) }
            }
        }
    }
}

fn size(term: &Term) -> usize {
    1 + term.children().map(|it| deeper(|| size(it))).sum::<usize>()
}
