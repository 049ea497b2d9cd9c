//! One run through a file. Items are checked and declared, but none is evaluated or answered, and
//! the only commands carried out are those that change what later items mean.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::uses::{Numbers, Uses};
use crate::annotate::{Aim, Changes, Revision, Spelling};
use crate::base::{Text, code, contained, limits, text};
use crate::explain::Explainer;
use crate::reply::{Reply, Studied};
use crate::session::commands::{Command, Question, grammar_of};
use crate::session::revising::{Revised, Reviser, Unrevised};
use crate::session::writing::{SAVED_HEADER, is_saved};
use crate::session::{Answers, Host, IT, Item, Loading, Origin, Policy, Session, Step, Stepper};
use crate::syntax::{Code, Items, RawItem, Source, Span, ast, edited};

const POLICY: Policy = Policy { answers: Answers::Verdicts, quits: true, ..Policy::DECLARING };

#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    Check,
    /// The definitions with these numbers get ML's types, even if they pass as they are.
    Revise(Revision, Guesses, &'a Numbers),
    /// Studies each definition as written, among the earlier ones as they would be fixed.
    Study,
}

/// What becomes of a repair that guesses at a type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guesses {
    /// It is made, and a note says so.
    Noted,
    /// For a caller that shows no notes.
    LeftOut,
}

#[derive(Default)]
pub struct Pass {
    pub changes: Changes,
    /// How many items there are, and how many were changed.
    pub items: usize,
    pub changed: usize,
    pub failures: Vec<(usize, Reply)>,
    /// The items that could not be revised, by number: where each stands, and why not.
    pub unrevised: BTreeMap<usize, (Span, Unrevised)>,
    pub notes: Vec<Text>,
    pub studied: Vec<Studied>,
    loaded: Vec<Rc<Source>>,
    pub uses: Uses,
    /// The `:fail` items whose terms pass, the `:assert`s that are ill typed, and the `:require`s that fail.
    unexpected: Numbers,
}

impl Pass {
    pub fn failed(&self) -> Numbers {
        self.failures.iter().map(|(number, _)| *number).collect()
    }

    pub fn has_loaded(&self, file: &Source) -> bool {
        self.loaded.iter().any(|it| it.is_same_file(file))
    }

    /// Whether it mends more than `other`, and spoils nothing.
    pub fn improves_on(&self, other: &Self) -> bool {
        self.failures.len() < other.failures.len()
            && self.failed().is_subset(&other.failed())
            && self.unexpected.is_subset(&other.unexpected)
    }

    /// With the counts and notes of a pass that came before.
    pub fn after(mut self, earlier: Self) -> Self {
        self.changed += earlier.changed;
        self.changes.added += earlier.changes.added;
        self.changes.removed += earlier.changes.removed;
        self.notes.splice(0..0, earlier.notes);
        self
    }

    pub fn unbound_names(&self) -> usize {
        let errors = self.failures.iter().flat_map(|(_, reply)| &reply.diagnostics);
        errors.filter(|it| matches!(it.code, Code::UnboundVariable | Code::UnboundType)).count()
    }
}

/// Whether the item after `:fail` has a term that is accepted.
fn passes_under_fail(session: &Session, item: Item<'_>, raw: &RawItem) -> bool {
    let passes = || {
        let ast::Item::Command(ast::Command {
            argument: ast::CommandArgument::Item(start), ..
        }) = raw.parse(&item.source.text, grammar_of, session.log.names()).ok()?
        else {
            return None;
        };
        let inner = raw.from(start);
        let parsed = inner.parse(&item.source.text, grammar_of, session.log.names()).ok()?;
        let posed = session.pose(item, parsed.query()?, inner.span, None);
        Some(session.explainer().checker().query(&posed.query).accepted)
    };
    session.log.types().metered(limits::ITEM_WORK, passes) == Ok(Some(true))
}

/// The names that the file's `:require`s are about.
fn required_names(source: &Rc<Source>) -> FxHashSet<&str> {
    // Most files have none, and are spared the cutting into items.
    if !source.text.contains(":req") {
        return FxHashSet::default();
    }
    let steps =
        Items::new(&source.text, grammar_of).map(|raw| Step::new(source, Origin::File, raw));
    let requirements = steps.filter(|it| it.command == Some(Command::Require));
    requirements.filter_map(|it| Some(it.item.text(it.raw.tokens.get(2)?.span))).collect()
}

struct Runner<'a> {
    purpose: Purpose<'a>,
    /// Finding it reads the whole file, and a check has no use for it.
    spelling: OnceCell<Spelling>,
    /// The definitions to leave as they are, since a `:require` judges their very annotations.
    required: FxHashSet<&'a str>,
    host: &'a mut dyn Host,
    /// No run gets past a `:quit`, so what follows one is revised but cannot fail.
    has_quit: bool,
    pass: Pass,
}

impl Pass {
    /// Leaves the session as it is. A `:load` takes the `pinned` files in place of those on disk.
    pub fn run(
        session: &Session,
        (path, source): (&Path, &Rc<Source>),
        pinned: &[Rc<Source>],
        purpose: Purpose<'_>,
        host: &mut dyn Host,
    ) -> Self {
        let required = match purpose {
            Purpose::Revise(revision, ..) if revision != Revision::Fix => required_names(source),
            _ => FxHashSet::default(),
        };
        let mut runner = Runner {
            purpose,
            spelling: OnceCell::new(),
            required,
            host,
            has_quit: false,
            pass: Self::default(),
        };
        session.log.types().scratch(|| {
            let loading = Loading { pinned: pinned.to_vec(), ..Loading::default() };
            let mut session = Session { policy: POLICY, loading, ..session.clone() };
            let mut stepper = Stepper::enter(&mut session, path.to_owned(), source, Origin::Script);
            while let Some(step) = stepper.next(&mut session) {
                runner.host.progress(path, step.item.span.range().start, source.text.len());
                runner.step(&mut session, &step);
                runner.has_quit |= std::mem::take(&mut session.is_quitting);
            }
            runner.host.progress(path, source.text.len(), source.text.len());
            runner.pass.loaded = session.log.finished_files;
        });
        runner.pass
    }
}

impl Runner<'_> {
    fn step(&mut self, session: &mut Session, step: &Step<'_>) {
        let (item, number) = (step.item, self.pass.items);
        self.pass.items += 1;
        let question = match step.command {
            None
            | Some(
                Command::Load | Command::Set | Command::Reset | Command::Exercise | Command::Quit,
            ) => None,
            Some(Command::Ask(question)) if question.needs_acceptance() => Some(question),
            Some(Command::Fail) if passes_under_fail(session, item, &step.raw) => {
                self.pass.unexpected.insert(number);
                return;
            }
            Some(Command::Assert | Command::Require) if !session.attempt(step, self.host).0.ok => {
                self.pass.unexpected.insert(number);
                return;
            }
            Some(_) => return,
        };
        let revised = self.revised(session, item, &step.raw, question);
        let first = session.log.entries().len();
        let mut reply = match self.note(item, revised) {
            Some(text) => {
                // The header keeps the strategy that a saved file is checked under.
                let header = if is_saved(item.source) { SAVED_HEADER } else { "" };
                let source =
                    Rc::new(Source::new(&item.source.name, &format!("{header}\n{text}"), 1));
                let Some(step) = Stepper::over(&source, item.origin).next(session) else { return };
                session.perform(&step, self.host)
            }
            None => session.perform(step, self.host),
        };
        if let Some(entry) = session.log.entries().get(first) {
            self.pass.uses.note(session.log.types(), number, entry);
        }
        if !reply.ok && !self.has_quit {
            if reply.diagnostics.is_empty() && reply.notes.is_empty() {
                reply.notes.push(text![item.location(), " loads a file that has errors"]);
            }
            session.share_note(item, &mut reply);
            self.pass.failures.push((number, reply));
        }
    }

    fn revised(
        &mut self,
        session: &Session,
        item: Item<'_>,
        raw: &RawItem,
        question: Option<Question>,
    ) -> Result<Revised, Unrevised> {
        let (revision, wants_ml_type) = match self.purpose {
            Purpose::Check => return Ok(Revised::default()),
            Purpose::Revise(revision, _, numbers) => {
                (revision, numbers.contains(&(self.pass.items - 1)))
            }
            Purpose::Study => (Revision::Fix, false),
        };
        let (types, context) = (session.log.types(), session.log.names());
        let explainer = Explainer { types, context, strategy: session.strategy_for(item.source) };
        let spelling = self.spelling.get_or_init(|| Spelling::of(&item.source.text));
        let mut revise = || {
            let parsed = raw.parse(&item.source.text, grammar_of, context).ok()?;
            // What such a question shows is how the annotations work, so they are left as they are.
            let is_exhibit =
                question.is_some_and(Question::opens_definitions) && revision != Revision::Fix;
            if is_exhibit {
                return None;
            }
            let (defined, name) = match &parsed {
                ast::Item::Declaration(ast::Declaration::Define(it)) => {
                    (Some(it.name), Some(it.name))
                }
                ast::Item::Declaration(ast::Declaration::Open(it)) => (None, Some(it.name)),
                _ => (None, None),
            };
            if defined.is_some_and(|it| self.required.contains(item.text(it))) {
                return None;
            }
            let posed = session.pose(item, parsed.query()?, item.span, defined);
            if let (Purpose::Study, Some(name)) = (self.purpose, name) {
                self.pass.studied.push(Studied::of(explainer, &posed, item.text(name)));
            }
            let reviser = Reviser { explainer, posed: &posed, spelling };
            if !wants_ml_type || !posed.resolution.is_clean() {
                return Some(reviser.revised(revision));
            }
            let Ok(revised) = reviser.repaired(&posed.query, Aim::MlScheme) else {
                return Some(reviser.revised(revision));
            };
            if revised.changes.added > 0 && explainer.checker().query(&posed.query).accepted {
                self.pass.notes.push(text![
                    item.location(),
                    ": ",
                    code(name.map_or(IT, |it| item.text(it))),
                    " passed, but later items need it to have the type that ML would give it"
                ]);
            }
            Some(Ok(revised))
        };
        match contained(|| types.trial(limits::ITEM_WORK, &mut revise)) {
            Ok(Ok(revised)) => revised.unwrap_or_else(|| Ok(Revised::default())),
            _ => Err(Unrevised::unwritable()),
        }
    }

    /// Keeps what came of revising an item, and gives its new text if it has one.
    fn note(&mut self, item: Item<'_>, revised: Result<Revised, Unrevised>) -> Option<String> {
        let pass = &mut self.pass;
        let leaves_out_guesses = matches!(self.purpose, Purpose::Revise(_, Guesses::LeftOut, _));
        let Revised { changes, cautions, .. } = match revised {
            Ok(revised) if revised.is_guess && leaves_out_guesses => return None,
            Ok(revised) if !revised.changes.edits.is_empty() => revised,
            Err(why) if !self.has_quit => {
                pass.unrevised.insert(pass.items - 1, (item.span, why));
                return None;
            }
            _ => return None,
        };
        pass.notes.extend(cautions.iter().map(|it| text![item.location(), ": ", it]));
        let text = edited(&item.source.text, item.span, &changes.edits);
        pass.changed += 1;
        pass.changes.added += changes.added;
        pass.changes.removed += changes.removed;
        pass.changes.edits.extend(changes.edits);
        Some(text)
    }
}
