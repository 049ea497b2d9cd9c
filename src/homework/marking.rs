//! Goes through a sheet's entries again, with the answers in place, and runs its checks.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::allowance::Allowance;
use super::exercise::Exercise;
use super::link::Linker;
use super::sheet::{Check, Secrecy, Sheet};
use super::submission::{Part, Submission};
use crate::base::{Limit, code, text};
use crate::reply::{Loss, Mark, Marks, Reply};
use crate::session::commands::Command;
use crate::session::{
    Declaration, Entry, Event, Failure, Form, Host, Item, Origin, Policy, Session, Step,
};
use crate::syntax::{Code, TokenKind};
use crate::system_f::{Declared, Name, Symbol, Ty};

/// How many errors that cost nothing, and how many remarks, a student is shown.
const MOST_SHOWN: usize = 5;

struct Marking<'a> {
    sheet: &'a Sheet,
    /// The session as the sheet had it, as far as the marking has got.
    session: Session,
    linker: Linker<'a>,
    /// For each exercise.
    losses: Vec<Option<Loss>>,
    /// The exercises whose loss is a hidden check's.
    unexplained: FxHashSet<usize>,
    asked: FxHashSet<&'a Name>,
}

impl Sheet {
    /// The marks of one submission, which is called `file`. After an interrupt they mean nothing.
    pub fn marks(&self, file: String, parts: &[Part], host: &mut dyn Host) -> Marks {
        let is_too_large = |it: &Part| matches!(it, Part::File((_, source)) if source.is_too_large);
        if parts.iter().any(is_too_large) {
            return self.no_marks(file, &text![Limit::FileSize.to_string()].into());
        }
        let types = self.session.log.types();
        types.scratch(|| {
            let allowance = Allowance::begin(types, self.largest_budget());
            let submission = Submission::read(self, parts, &allowance);
            let Marking { losses, unexplained, .. } = self.marking(&submission, &allowance, host);
            let conceals = !unexplained.is_empty() && !self.session.shows_hidden;
            with_remarks(Marks { conceals, ..self.marks_for(file, losses) }, submission)
        })
    }

    pub fn no_marks(&self, file: String, loss: &Loss) -> Marks {
        self.marks_for(file, vec![Some(loss.clone()); self.exercises.len()])
    }

    fn marks_for(&self, file: String, mut losses: Vec<Option<Loss>>) -> Marks {
        let mark = |position: usize| {
            let Exercise { name, points, .. } = &self.exercises[position];
            Mark { name: name.clone(), points: *points, loss: losses[position].take() }
        };
        Marks::new(file, self.counted().map(mark).collect())
    }

    fn marking<'a>(
        &'a self,
        submission: &'a Submission,
        allowance: &'a Allowance<'a>,
        host: &mut dyn Host,
    ) -> Marking<'a> {
        let entries = self.session.log.entries();
        let first = (self.start..self.end())
            .find(|&it| entries[it].asked_name().is_some())
            .unwrap_or(self.end());
        let mut marking = Marking {
            sheet: self,
            session: Session { policy: Policy::SILENT, ..self.session.up_to(first) },
            linker: Linker::new(&submission.session, &submission.answers, Some((self, allowance))),
            losses: vec![None; self.exercises.len()],
            unexplained: FxHashSet::default(),
            asked: FxHashSet::default(),
        };
        marking.retain(&submission.session);
        let mut checks = self.checks.iter().peekable();
        for (number, entry) in entries.iter().enumerate().skip(first) {
            while let Some(check) = checks.next_if(|it| it.entries_before <= number) {
                allowance.top_up();
                marking.check(check, host);
            }
            if self.session.is_interrupted() {
                break;
            }
            allowance.top_up();
            marking.enter(number, entry);
        }
        marking
    }
}

/// Adds what went wrong at no cost, and the lines that were ignored at none.
fn with_remarks(
    mut marks: Marks,
    Submission { session, answers, errors, mut remarks }: Submission,
) -> Marks {
    let behind_losses = marks.marks.iter().filter_map(|it| it.loss.as_ref()?.error.as_ref());
    let costly: FxHashSet<*const Reply> = behind_losses.map(Rc::as_ptr).collect();
    let is_new = |it: &Rc<Reply>| !it.diagnostics.is_empty() && !costly.contains(&Rc::as_ptr(it));
    marks.errors = errors.into_iter().filter(is_new).take(MOST_SHOWN).collect();
    for (&number, error) in &answers.errors {
        let is_shown = costly.contains(&Rc::as_ptr(error))
            || marks.errors.iter().any(|it| Rc::ptr_eq(it, error));
        let posed = session.log.entries()[number].event.posed().map(|it| &**it);
        if is_shown && answers.ignored.iter().any(|line| line.explains(&session, error, posed)) {
            marks.by_ignored_lines.push(error.clone());
        }
    }
    let blamed = answers.blamed.into_inner();
    let harmless =
        answers.ignored.into_iter().enumerate().filter(|(position, _)| !blamed.contains(position));
    remarks.extend(harmless.map(|(_, line)| line.remark));
    remarks.truncate(MOST_SHOWN);
    Marks { remarks, ..marks }
}

impl<'a> Marking<'a> {
    /// Lets a `:require` find how the student's declarations are written. They do not come into scope.
    fn retain(&mut self, Session { log, .. }: &Session) {
        for (number, entry) in log.entries().iter().enumerate().skip(self.sheet.end()) {
            if let Some(own) = entry.declared()
                && own.declared.symbols().all(|it| log.declarer(it) == Some(number))
            {
                self.session.log.append(entry.item(), Event::Retained(own.clone()));
            }
        }
    }

    /// Logs an entry of the sheet's again, with what it declares linked to the answers.
    fn enter(&mut self, number: usize, entry: &'a Rc<Entry>) {
        let Some(Declaration { declared, .. }) = entry.declaration() else {
            return self.session.log.append_entry(entry.clone());
        };
        if let Some(name) = entry.asked_name() {
            self.asked.insert(name);
        } else if declared.ty.is_none() && entry.term_names().any(|it| self.asked.contains(it)) {
            // A file that the sheet loads has a model answer, which must not hide the student's.
            return;
        }
        let terms = self.linker.terms(number, &self.session);
        if let Ok(exercise) = self.sheet.exercise_entries.binary_search(&number) {
            self.losses[exercise] = self.linker.take_loss(number);
        }
        let log = &mut self.session.log;
        let is_same = |terms: &[_]| declared.terms.iter().zip(terms).all(|(old, new)| old.is(new));
        if terms.as_deref().is_some_and(is_same) {
            return log.append_entry(entry.clone());
        }
        if terms.is_none() {
            let terms =
                declared.terms.iter().map(|it| (it.symbol.name().clone(), Ty::INVALID)).collect();
            log.append(entry.item(), Event::Failed(Failure { terms, ..Failure::default() }));
        }
        let declared = Declared { ty: declared.ty.clone(), terms: terms.unwrap_or_default() };
        let linked = Declaration { declared, form: Form::Signature(Vec::new()) };
        log.append(entry.item(), Event::Declared(linked));
    }

    /// An exercise's first check to fail is its last to run. After a hidden one, the others still run,
    /// since they can tell the student more.
    fn check(&mut self, check: &Check, host: &mut dyn Host) {
        let is_lost = self.losses[check.exercise].is_some();
        if is_lost
            && (check.secrecy != Secrecy::Open || !self.unexplained.contains(&check.exercise))
        {
            return;
        }
        let step =
            Step::again(Item { source: &check.source, span: check.span, origin: Origin::File });
        let reply = self.run(&step, check.secrecy, host);
        // A bare `:fail` is not met by an answer that is missing or never ends, and no `:fail` is met
        // by one that has used up the allowance.
        let has_option = step.raw.tokens.get(2).is_some_and(|it| it.kind == TokenKind::Plus);
        let is_stopped = reply.diagnostics.iter().any(|error| {
            error.limit == Some(Limit::Allowance)
                || matches!(error.code, Code::Limit | Code::Internal) && !(reply.ok && has_option)
        });
        let is_shown = check.secrecy == Secrecy::Open || self.session.shows_hidden;
        let how = match reply.depends_on.first() {
            Some(name) if is_shown => text![" needs ", code(name)],
            Some(_) => text![" needs the answer to another exercise"],
            None if is_stopped => text![" does not finish"],
            None if reply.ok => return,
            None => text![" fails"],
        };
        let which = if check.secrecy == Secrecy::Hidden { "the hidden check" } else { "the check" };
        let reason = text![which, " at ", check.source.location(check.span), how];
        let error =
            (is_shown && reply.depends_on.is_empty()).then(|| Rc::new(self.censored(reply)));
        self.losses[check.exercise] = Some(Loss { error, ..reason.into() });
        match check.secrecy {
            Secrecy::Open => self.unexplained.remove(&check.exercise),
            _ => self.unexplained.insert(check.exercise),
        };
    }

    fn run(&mut self, step: &Step<'_>, secrecy: Secrecy, host: &mut dyn Host) -> Reply {
        let mut withdrawn = self.unearned(step);
        if secrecy == Secrecy::Open {
            // Advice suggests names that are in scope.
            withdrawn.extend(self.sheet.hidden.symbols.iter().cloned());
        }
        let (reply, event) = if withdrawn.is_empty() {
            self.session.attempt(step, host)
        } else {
            self.session.hypothetically(|it| {
                it.log.append(step.item, Event::Withdrawn(withdrawn));
                it.attempt(step, host)
            })
        };
        // A later check with no query of its own must not take up a hidden one's.
        let is_kept = |it: &Event| secrecy == Secrecy::Open || matches!(it, Event::Annotates(..));
        if let Some(event) = event.filter(is_kept) {
            self.session.log.append(step.item, event);
        }
        reply
    }

    /// What a `:require` must not see in scope: the answers that have lost their marks, unless it names
    /// them. It then counts them as helpers, so that annotations cannot be parked there.
    fn unearned(&self, step: &Step<'_>) -> Vec<Symbol> {
        if step.command != Some(Command::Require) {
            return Vec::new();
        }
        let is_named =
            |name: &str| step.raw.tokens.iter().any(|it| step.item.text(it.span) == name);
        let lost = self.sheet.exercises.iter().zip(&self.losses).filter(|(_, loss)| loss.is_some());
        let names = lost.map(|(it, _)| &it.name).filter(|it| !is_named(it));
        names
            .filter_map(|it| Some(self.session.log.context().visible_term(it)?.symbol.clone()))
            .collect()
    }

    /// An excerpt shows whole lines, and a hidden item may share one.
    fn censored(&self, reply: Reply) -> Reply {
        match self.sheet.files.iter().find(|it| Rc::ptr_eq(&it.source, &reply.source)) {
            Some(file) if !self.session.shows_hidden => {
                Reply { source: file.blanked.clone(), ..reply }
            }
            _ => reply,
        }
    }
}
