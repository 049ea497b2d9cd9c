//! A run through a document's items, which can stop after any and go back to any.

use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::base::{Limit, limits};
use crate::reply::Reply;
use crate::session::commands::{Command, Effect};
use crate::session::{
    Answers, BUILT_IN, Evaluates, Form, Host, Origin, Policy, Session, Shows, Step, Stepper, paths,
};
use crate::syntax::{Code, Source, Span};

/// For the run that finds the errors. None of them waits for an evaluation, not even a package's.
pub const CHECKING: Policy = Policy {
    evaluates: Evaluates::Nothing,
    answers: Answers::Verdicts,
    shows: Shows::Errors,
    ..Policy::SILENT
};

/// Each edit can leave an old text and old types behind, so after this many a run starts over.
const MOST_EDITS: usize = 16;

pub struct Run {
    pub session: Session,
    pub source: Rc<Source>,
    pub items: Vec<RanItem>,
    pub is_finished: bool,
    edits: usize,
}

/// An item, and what came of it.
pub struct RanItem {
    pub span: Span,
    pub command: Option<Command>,
    starts_line: bool,
    indentation: Option<usize>,
    pub before: Bookmark,
    /// Unless it had nothing to say.
    pub reply: Option<Rc<Reply>>,
    /// Whether it has a result that checking does not give.
    pub has_result: bool,
    /// If it used up the session's `most_steps`, how many those were.
    pub cut_short_at: Option<u64>,
    /// The items that failed in the files it loaded.
    pub failures: Vec<Reply>,
    readings: Vec<Reading>,
}

/// How far a session has got.
#[derive(Clone, Copy)]
pub struct Bookmark {
    pub entries: usize,
    pub passages: usize,
}

/// A file's bytes, or why it could not be read.
struct Reading(PathBuf, Result<Rc<[u8]>, io::ErrorKind>);

/// The host of a document's items. It can do nothing but read, and remembers what it read.
struct ReadOnlyHost<'a> {
    host: &'a mut dyn Host,
    failures: Vec<Reply>,
    readings: Vec<Reading>,
}

impl Host for ReadOnlyHost<'_> {
    fn reply(&mut self, reply: Reply) {
        self.failures.push(reply);
    }

    fn open(&mut self, path: &Path) -> io::Result<Box<dyn Read>> {
        let bytes = paths::read(path, self.host).map(Rc::<[u8]>::from);
        self.readings.push(Reading(path.into(), bytes.as_ref().cloned().map_err(io::Error::kind)));
        Ok(Box::new(Cursor::new(bytes?)))
    }

    fn identify(&mut self, path: &Path) -> PathBuf {
        self.host.identify(path)
    }
}

fn is_prelude(source: &Source) -> bool {
    source.file() == Path::new(BUILT_IN[0].0)
}

/// A session for `source` that starts as `model` did, with its settings.
pub fn start(model: &Session, source: &Source, policy: Policy) -> Session {
    let notebook = (policy.answers == Answers::Verdicts).then(Rc::default);
    let has_prelude = model.has_prelude && !is_prelude(source);
    let mut session = Session { policy, notebook, has_prelude, ..model.unstarted() }.started();
    session.set_all(model.settings());
    session
}

impl Run {
    /// `None` after an interrupt, which spoils the prelude.
    pub fn new(model: &Session, source: &Rc<Source>, policy: Policy) -> Option<Self> {
        let mut session = start(model, source, policy);
        // The file is never left, since more may be typed at its end.
        Stepper::enter(&mut session, source.name.clone().into(), source, Origin::Script);
        if model.is_interrupted() {
            return None;
        }
        Some(Self {
            session,
            source: source.clone(),
            items: Vec::new(),
            is_finished: false,
            edits: 0,
        })
    }

    /// Keeps the items that `source` cannot have changed. `None` if it is time to start over.
    pub fn edited(mut self, source: &Rc<Source>) -> Option<Self> {
        let [old, new] = [&self.source, source].map(|it| it.text.as_bytes());
        let same = old.iter().zip(new).take_while(|(old, new)| old == new).count();
        let reached = self.items.partition_point(|it| it.span.range().start < same);
        // The advice for a misread item, and what it leaves declared, can come from further down.
        let first_misread = self.items[..reached].iter().position(RanItem::is_misread);
        // Where an item ends depends on the whole of the line after it.
        let line_before = |end: usize| self.items[..end].iter().rposition(|it| it.starts_line);
        let trusted = first_misread.map_or(reached, |it| it + 1);
        let kept = line_before(line_before(reached)?.min(trusted))?;
        self.edits += 1;
        let is_worn = self.edits > MOST_EDITS
            || self.session.log.types().len() > limits::SESSION_TYPES / MOST_EDITS
            || !self.source.is_same_file(source);
        if is_worn {
            return None;
        }
        self.rewind(kept);
        Some(Self { source: source.clone(), ..self })
    }

    /// Whether a file that it read is no longer as it was.
    pub fn is_outdated(&self, host: &mut dyn Host) -> bool {
        self.items.iter().flat_map(|it| &it.readings).any(|Reading(path, then)| {
            paths::read(path, host).as_deref().map_err(|it| it.kind())
                != then.as_deref().map_err(|it| *it)
        })
    }

    /// Forgets the item at `position` and all after it.
    pub fn rewind(&mut self, position: usize) {
        let Some(RanItem { before, .. }) = self.items.drain(position..).next() else { return };
        self.session.log = self.session.log.up_to(before.entries);
        if let Some(notebook) = &self.session.notebook {
            notebook.truncate(before.passages);
        }
        self.is_finished = false;
    }

    /// Runs items to the end, to an interrupt, or until one `is_enough`.
    pub fn advance(&mut self, host: &mut dyn Host, mut is_enough: impl FnMut(&RanItem) -> bool) {
        let source = self.source.clone();
        let origin = if is_prelude(&source) { Origin::Prelude } else { Origin::File };
        let mut stepper = Stepper::over(&source, origin);
        if let Some(last) = self.items.last() {
            stepper.skip_to(last.span.end, last.indentation);
        }
        while let Some(step) = stepper.next(&mut self.session) {
            let ran = RanItem { indentation: stepper.indentation(), ..self.run(&step, host) };
            let ran = self.items.push_mut(ran);
            if self.session.is_interrupted() {
                return self.rewind(self.items.len() - 1);
            } else if is_enough(ran) {
                return;
            }
        }
        self.is_finished = !self.session.is_interrupted();
    }

    pub fn bookmark(&self) -> Bookmark {
        let passages = self.session.notebook.as_ref().map_or(0, |it| it.len());
        Bookmark { entries: self.session.log.entries().len(), passages }
    }

    fn run(&mut self, step: &Step<'_>, host: &mut dyn Host) -> RanItem {
        let (before, command) = (self.bookmark(), step.command);
        let session = &mut self.session;
        // Another file's results are shown in that file.
        let is_other_file =
            command == Some(Command::Load) && session.policy.answers == Answers::InFull;
        let policy = if is_other_file { Policy::DECLARING } else { session.policy };
        let mut reader = ReadOnlyHost { host, failures: Vec::new(), readings: Vec::new() };
        let reply = session.under(policy, |it| it.perform(step, &mut reader));

        let declared = session.log.entries()[before.entries..].last().and_then(|it| it.declared());
        let has_result = match command {
            None => declared.is_some_and(|it| match it.form {
                Form::LastValue(..) => true,
                Form::Definition(..) => it.declared.ty.is_some(),
                Form::Signature(_) => false,
            }),
            Some(command) => command.effect() == Effect::Answers,
        };
        let unseen = session.loading.unseen_limit.take();
        let mut errors = reply.diagnostics.iter().chain(&unseen);
        let is_cut_short = session.most_steps < session.settings().budget
            && errors.any(|it| it.limit == Some(Limit::Evaluation(session.most_steps)));
        RanItem {
            span: step.item.span,
            command,
            starts_line: step.raw.tokens[0].starts_line,
            indentation: None,
            before,
            has_result: has_result && reply.ok,
            cut_short_at: is_cut_short.then_some(session.most_steps),
            reply: (!reply.ok || has_result || !reply.warnings.is_empty()).then(|| reply.into()),
            failures: reader.failures,
            readings: reader.readings,
        }
    }
}

impl RanItem {
    pub fn is_ok(&self) -> bool {
        self.reply.as_ref().is_none_or(|it| it.ok)
    }

    /// Whether it has an error in its syntax or its names.
    pub fn is_misread(&self) -> bool {
        let mut errors = self.reply.iter().flat_map(|it| &it.diagnostics);
        errors.any(|it| matches!(it.code, Code::Syntax | Code::UnboundVariable | Code::UnboundType))
    }
}
