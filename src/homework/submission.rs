//! Reads a submission for what it declares. Nothing is evaluated, and no command is carried out.

use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::allowance::Allowance;
use super::answers::Answers;
use super::copies::Copies;
use super::exercise::System;
use super::folder::is_load_of;
use super::ignored::Ignored;
use super::secrets::defined_names;
use super::sheet::Sheet;
use super::systems::{system_of, systems_by_name};
use crate::base::{Limit, Text, code, text};
use crate::reply::Reply;
use crate::session::loading::Found;
use crate::session::{
    Entry, Evaluates, Event, Item, Origin, Performed, Policy, Session, Setting, Step, Stepper,
};
use crate::syntax::{Kind, TokenKind};

/// A package is evaluated only if an answer needs it, which `link` finds out.
const POLICY: Policy = Policy { evaluates: Evaluates::Nothing, ..Policy::DECLARING };
/// How many unclosed comments are forgiven. Each costs a search to the end of the file.
const MOST_UNCLOSED_COMMENTS: usize = 100;
const MOST_IGNORED: usize = 20;

/// A submission is some of these, in order.
#[derive(Clone)]
pub enum Part {
    File(Found),
    /// An item that was typed.
    Typed(Rc<Entry>),
}

impl Part {
    fn text(&self) -> &str {
        match self {
            Self::File((_, source)) => &source.text,
            Self::Typed(entry) => entry.item().text(entry.span),
        }
    }
}

pub struct Submission {
    /// The sheet's, with the submission's entries after.
    pub session: Session,
    pub answers: Answers,
    /// The replies to the items that failed, in order.
    pub errors: Vec<Rc<Reply>>,
    pub remarks: Vec<Text>,
}

struct Reader<'a> {
    sheet: &'a Sheet,
    systems: Vec<System>,
    /// If there are several systems, the one that each helper is tried under first.
    meant_for: FxHashMap<&'a str, System>,
    allowance: &'a Allowance<'a>,
    /// The paths of its files.
    paths: Vec<&'a Path>,
    copies: Copies<'a>,
    /// How much text the parts before this one had.
    bytes: usize,
    unclosed_comments: usize,
    read: Submission,
}

impl Submission {
    pub fn read(sheet: &Sheet, parts: &[Part], allowance: &Allowance<'_>) -> Self {
        let files =
            || parts.iter().filter_map(|it| if let Part::File(it) = it { Some(it) } else { None });
        let paths = files().map(|(path, _)| &**path).collect();
        let copies =
            Copies::new(&sheet.originals, &sheet.session.log, files().map(|(_, it)| &**it));
        let mut session = Session { policy: POLICY, ..sheet.session.clone() };
        let withdrawn = [&sheet.hidden.symbols[..], &copies.premature()].concat();
        session.log.append(Item::start(&sheet.source, Origin::File), Event::Withdrawn(withdrawn));
        let read =
            Self { session, answers: Answers::default(), errors: Vec::new(), remarks: Vec::new() };
        let systems = sheet.systems();
        let meant_for = if systems.len() > 1 {
            systems_by_name(sheet, parts.iter().map(Part::text))
        } else {
            FxHashMap::default()
        };
        let mut reader = Reader {
            sheet,
            systems,
            meant_for,
            allowance,
            paths,
            copies,
            bytes: 0,
            unclosed_comments: 0,
            read,
        };
        for part in parts {
            if reader.read.answers.cut_at.is_some() || sheet.session.is_interrupted() {
                break;
            }
            match part {
                Part::File(found) => reader.file(found),
                Part::Typed(entry) => reader.typed(entry),
            }
        }
        reader.read
    }
}

impl Reader<'_> {
    fn file(&mut self, (path, source): &Found) {
        let mut stepper =
            Stepper::enter(&mut self.read.session, path.clone(), source, Origin::Script);
        while let Some(mut step) = stepper.next(&mut self.read.session) {
            if self.unclosed_comments < MOST_UNCLOSED_COMMENTS
                && let Some(comment) =
                    step.raw.tokens.pop_if(|it| it.kind == TokenKind::UnclosedComment)
            {
                // It would take every later answer with it.
                stepper.skip_to(source.line_around(comment.span.start).end, None);
                self.unclosed_comments += 1;
                let remark = ": this comment is never closed, so it ends with its line";
                self.read.remarks.push(text![source.location(comment.span), remark]);
                let Some(last) = step.raw.tokens.last() else { continue };
                step.raw.span = step.raw.span.to(last.span);
                step = Step::new(source, Origin::File, step.raw);
            }
            if !self.may_read(step.item, step.item.span.range().end) {
                return stepper.leave(&mut self.read.session);
            }
            self.step(&step);
        }
        self.bytes += source.text.len();
    }

    fn typed(&mut self, entry: &Entry) {
        if let Event::LoadedChurch = entry.event {
            self.read.answers.ignored.push(Ignored::typed_church());
        } else if self.may_read(entry.item(), entry.span.range().len()) {
            self.step(&Step::again(entry.item()));
            self.bytes += entry.span.range().len();
        }
    }

    fn may_read(&mut self, item: Item<'_>, more_bytes: usize) -> bool {
        if self.allowance.allows_reading(self.bytes + more_bytes) {
            return true;
        }
        let place = item.location();
        let remark = text![place, ": ", Limit::Allowance.to_string(), ", so the rest is not read"];
        self.read.remarks.insert(0, remark);
        self.read.answers.cut_at = Some(place);
        false
    }

    fn step(&mut self, step: &Step<'_>) {
        if self.is_the_lecturers(step) {
            return;
        }
        if step.refusal.is_none()
            && let Some(original) = self.copies.original_of(step)
        {
            self.declare_again(original);
        } else if step.may_declare() {
            self.declare(step);
        } else if self.read.answers.ignored.len() < MOST_IGNORED
            // The sheet and the submission's own files are in force, so a load of one loses nothing.
            && !is_load_of(step, self.sheet.source.name.as_ref())
            && !self.paths.iter().any(|it| is_load_of(step, it))
            && let Some(line) = Ignored::line(step)
        {
            self.read.answers.ignored.push(line);
        }
    }

    /// Whether it is a hidden item other than an answer, or a stub that would hide another file's answer.
    fn is_the_lecturers(&self, step: &Step<'_>) -> bool {
        let is_answer =
            || defined_names(step).iter().any(|it| self.sheet.by_name.contains_key(*it));
        step.is_hidden && !is_answer()
            || self.paths.len() > 1 && self.sheet.originals.has_stub(step)
    }

    fn declare_again(&mut self, original: &[Rc<Entry>]) {
        for entry in original.iter().filter(|it| it.declared().is_some()) {
            self.read.session.log.append_entry(entry.clone());
        }
    }

    fn declare(&mut self, step: &Step<'_>) {
        let (mut reply, event) = self.attempt(step);
        // A `:require` asks where annotations go, so advice on that would give the answer away.
        if !reply.ok && self.sheet.checks.iter().any(|it| it.is_requirement) {
            for error in reply.diagnostics.iter_mut().filter(|it| it.kind == Some(Kind::Annotation))
            {
                (error.advice, error.edits, error.help, error.repair) = Default::default();
            }
        }
        if let Some(Event::Declared(new)) = &event
            && let Some(original) = self.copies.original_like(new)
        {
            return self.declare_again(original);
        }
        let error = (!reply.ok).then(|| Rc::new(reply));
        if let Some(error) = &error {
            self.allowance.keep_errors(error.diagnostics.len().max(1));
            self.read.errors.push(error.clone());
        }
        let Some(event) = event else { return };
        if self.paths.len() > 1 && step.item.origin == Origin::File {
            self.remark_on_rival(step);
        }
        let Submission { session: Session { log, .. }, answers, .. } = &mut self.read;
        let number = log.entries().len();
        log.append(step.item, event);
        answers.note(log, number, error);
        for name in log.entries()[number].names().filter(|it| !self.sheet.by_name.contains_key(*it))
        {
            self.copies.note_own(name);
        }
    }

    /// Says so if `step` hides an answer in another file, which may be an old copy.
    fn remark_on_rival(&mut self, step: &Step<'_>) {
        let Submission { session, answers, remarks, .. } = &mut self.read;
        for name in defined_names(step) {
            if self.sheet.by_name.contains_key(name)
                && let Some(rival) = answers.latest(name).map(|it| &session.log.entries()[it])
                && !rival.is_in(step.item.source)
            {
                let (own, other) = (&step.item.source.name, &rival.source.name);
                remarks.push(text!["the ", code(name), " in ", own, " hides the one in ", other]);
            }
        }
    }

    /// A helper may serve exercises with different settings, so any of them will do here. `link`
    /// checks it again under those of each answer that uses it.
    fn attempt(&mut self, step: &Step<'_>) -> Performed {
        let mut attempt = |System { strategy, calculus }: System| {
            if self.read.session.settings().calculus != calculus {
                self.read.session.set(Setting::Subtyping(calculus));
            }
            let policy = Policy { strategy: Some(strategy), ..POLICY };
            self.read.session.under(policy, |it| it.attempt(step, &mut Vec::new()))
        };
        if let [only] = self.systems[..] {
            return attempt(only);
        }
        let own = system_of(self.sheet, &self.meant_for, &step.raw, &step.item.source.text);
        let own = own.or(self.sheet.exercises.last().map(|it| it.system)).unwrap_or_default();
        let first = attempt(own);
        if first.0.ok {
            return first;
        }
        let others = self.systems.iter().filter(|&&it| it != own);
        others.map(|&it| attempt(it)).find(|(reply, _)| reply.ok).unwrap_or(first)
    }
}
