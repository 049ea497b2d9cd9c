//! One run through a file. Items are checked and declared, but none is evaluated or answered, and
//! the only commands carried out are those that change what later items mean.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::Revision;
use super::site::{Revised, Reviser, Unrevised};
use super::uses::{Numbers, Uses};
use crate::annotate::{Aim, Changes, Spelling};
use crate::base::{Text, code, contained, limits, text};
use crate::explain::Explainer;
use crate::session::commands::{Command, Question, grammar_of, of_item};
use crate::session::interpreter::Audience;
use crate::session::loading::Loading;
use crate::session::log::IT;
use crate::session::site::Site;
use crate::session::writing::{SAVED_HEADER, is_saved};
use crate::session::{At, Host, Interpreter, Origin, Reply, Studied};
use crate::syntax::{Code, Items, RawItem, Source, Span, ast, edited};

#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    Check,
    /// The definitions with these numbers get ML's types, even if they pass as they are.
    Revise(Revision, &'a Numbers),
    /// Studies each definition as written, among the earlier ones as they would be fixed.
    Study,
}

#[derive(Default)]
pub struct Pass {
    pub changes: Changes,
    /// How many items there are, and how many were changed.
    pub items: usize,
    pub changed: usize,
    pub failures: Vec<(usize, Reply)>,
    /// With the item's place.
    pub unrevised: BTreeMap<usize, (Span, Unrevised)>,
    pub notes: Vec<Text>,
    pub studied: Vec<Studied>,
    /// The files that it loaded, by their identities.
    loaded: Vec<PathBuf>,
    pub uses: Uses,
    /// The `:fail` items whose terms pass, and the `:assert`s that are ill typed.
    unexpected: Numbers,
}

impl Pass {
    pub fn failed(&self) -> Numbers {
        self.failures.iter().map(|(number, _)| *number).collect()
    }

    pub fn has_loaded(&self, file: &Source) -> bool {
        file.identity.as_ref().is_some_and(|it| self.loaded.contains(it))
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
fn passes_under_fail(session: &Interpreter, at: At<'_>, item: &RawItem) -> bool {
    let passes = || {
        let ast::Item::Command(ast::Command {
            argument: ast::CommandArgument::Item(start), ..
        }) = item.parse(&at.source.text, grammar_of, session.log.names()).ok()?
        else {
            return None;
        };
        let inner = item.from(start);
        let parsed = inner.parse(&at.source.text, grammar_of, session.log.names()).ok()?;
        let site = session.pose(at, parsed.query()?, inner.span, None);
        Some(session.explainer().checker().query(&site.query).accepted)
    };
    session.log.types().metered(limits::ITEM_WORK, passes) == Ok(Some(true))
}

struct Runner<'a> {
    source: &'a Rc<Source>,
    purpose: Purpose<'a>,
    /// Finding it reads the whole file, and a check has no use for it.
    spelling: OnceCell<Spelling>,
    host: &'a mut dyn Host,
    pass: Pass,
}

impl Interpreter {
    /// Leaves the session as it is. A `:load` takes the `pinned` files in place of those on disk.
    pub(in crate::session) fn pass(
        &self,
        (path, source): (&Path, &Rc<Source>),
        pinned: &[Rc<Source>],
        purpose: Purpose<'_>,
        host: &mut dyn Host,
    ) -> Pass {
        let spelling = OnceCell::new();
        let mut runner = Runner { source, purpose, spelling, host, pass: Pass::default() };
        let run = || {
            let loading = Loading { pinned: pinned.to_vec(), ..Loading::default() };
            let mut session = Self { audience: Audience::Replay, loading, ..self.clone() };
            session.within_file(path.to_owned(), source, Origin::Script, |session| {
                let mut items = Items::new(&source.text, grammar_of);
                while let Some(item) =
                    items.next_among(session.log.names()).filter(|_| !session.is_interrupted())
                {
                    runner.host.progress(path, item.span.range().start, source.text.len());
                    runner.item(session, &item);
                }
            });
            runner.host.progress(path, source.text.len(), source.text.len());
            runner.pass.loaded = session.loading.done;
        };
        self.log.types().scratch(run);
        runner.pass
    }
}

impl Runner<'_> {
    fn item(&mut self, session: &mut Interpreter, item: &RawItem) {
        let (source, number) = (self.source, self.pass.items);
        self.pass.items += 1;
        let at = At { source, span: item.span, origin: Origin::File };
        let question = match of_item(item, &source.text) {
            None | Some(Command::Load | Command::Set | Command::Reset | Command::Exercise) => None,
            Some(Command::Ask(question)) if question.needs_acceptance() => Some(question),
            Some(Command::Fail) => {
                return self
                    .pass
                    .unexpected
                    .extend(passes_under_fail(session, at, item).then_some(number));
            }
            Some(Command::Assert) => {
                let is_spoiled = !session.attempt(at, item, self.host).0.ok;
                return self.pass.unexpected.extend(is_spoiled.then_some(number));
            }
            Some(_) => return,
        };
        let revised = self.revised(session, at, item, question);
        let first = session.log.entries().len();
        let mut reply = match self.note(at, revised) {
            Some(text) => {
                let header = if is_saved(source) { SAVED_HEADER } else { "" };
                let source = Rc::new(Source::new(&source.name, &format!("{header}\n{text}"), 1));
                let item = Items::new(&source.text, grammar_of).next_among(session.log.names());
                let Some(item) = item else { return };
                self.perform(
                    session,
                    At { source: &source, span: item.span, ..at },
                    &item,
                    question,
                )
            }
            None => self.perform(session, at, item, question),
        };
        if let Some(entry) = session.log.entries().get(first) {
            self.pass.uses.note(session.log.types(), number, entry);
        }
        if !reply.ok {
            if reply.diagnostics.is_empty() && reply.notes.is_empty() {
                reply
                    .notes
                    .push(text![source.location(item.span), " loads a file that has errors"]);
            }
            self.pass.failures.push((number, reply));
        }
    }

    /// A question is only posed, so its verdict is sought here.
    fn perform(
        &mut self,
        session: &mut Interpreter,
        at: At<'_>,
        item: &RawItem,
        question: Option<Question>,
    ) -> Reply {
        let reply = session.perform(at, item, self.host);
        let posed = session.log.entries().last().and_then(|it| it.event.site());
        let is_own = |it: &&Rc<Site>| Rc::ptr_eq(&it.source, at.source) && it.item == at.span;
        let Some(site) = posed.filter(is_own).filter(|_| reply.ok && question.is_some()) else {
            return reply;
        };
        let explainer = session.explainer();
        let judge = || site.judge(explainer, &explainer.checker().query(&site.query)).err();
        match explainer.types.metered(limits::ITEM_WORK, judge) {
            Ok(refusal) => refusal.map_or(reply, |it| *it),
            Err(limit) => at.limit(limit),
        }
    }

    fn revised(
        &mut self,
        session: &Interpreter,
        at: At<'_>,
        item: &RawItem,
        question: Option<Question>,
    ) -> Result<Revised, Unrevised> {
        let (revision, as_ml) = match self.purpose {
            Purpose::Check => return Ok(Revised::default()),
            Purpose::Revise(revision, numbers) => {
                (revision, numbers.contains(&(self.pass.items - 1)))
            }
            Purpose::Study => (Revision::Fix, false),
        };
        let (types, context) = (session.log.types(), session.log.names());
        let explainer = Explainer { types, context, strategy: session.strategy_for(at.source) };
        let spelling = self.spelling.get_or_init(|| Spelling::of(&at.source.text));
        let mut revise = || {
            let parsed = item.parse(&at.source.text, grammar_of, context).ok()?;
            // What such a question shows is how the annotations work, so they are left as they are.
            let is_exhibit =
                question.is_some_and(Question::opens_definitions) && revision != Revision::Fix;
            let query = parsed.query().filter(|_| !is_exhibit)?;
            let (name, is_definition) = match &parsed {
                ast::Item::Declaration(ast::Declaration::Define(it)) => (Some(it.name), true),
                ast::Item::Declaration(ast::Declaration::Open(it)) => (Some(it.name), false),
                _ => (None, false),
            };
            let site = session.pose(at, query, at.span, name.filter(|_| is_definition));
            if let (Purpose::Study, Some(name)) = (self.purpose, name) {
                self.pass.studied.push(Studied::of(explainer, &site, at.text(name)));
            }
            let reviser = Reviser { explainer, site: &site, spelling };
            let as_ml = (as_ml && site.resolution.is_clean())
                .then(|| reviser.repaired(&site.query, Aim::MlScheme).ok());
            let Some(revised) = as_ml.flatten() else { return Some(reviser.revised(revision)) };
            if revised.changes.added > 0 && explainer.checker().query(&site.query).accepted {
                self.pass.notes.push(text![
                    at.source.location(at.span),
                    ": ",
                    code(name.map_or(IT, |it| at.text(it))),
                    " passed, but later items need it to have the type that ML would give it"
                ]);
            }
            Some(Ok(revised))
        };
        let revised = contained(|| types.trial(limits::ITEM_WORK, &mut revise));
        match revised {
            Ok(Ok(revised)) => revised.unwrap_or_else(|| Ok(Revised::default())),
            _ => Err(Unrevised::unwritable()),
        }
    }

    /// Keeps what came of revising an item, and gives its new text if it has one.
    fn note(&mut self, at: At<'_>, revised: Result<Revised, Unrevised>) -> Option<String> {
        let pass = &mut self.pass;
        let revised =
            revised.map_err(|why| _ = pass.unrevised.insert(pass.items - 1, (at.span, why)));
        let Revised { changes, cautions } =
            revised.ok().filter(|it| !it.changes.edits.is_empty())?;
        pass.notes.extend(cautions.iter().map(|it| text![at.source.location(at.span), ": ", it]));
        let text = edited(&at.source.text, at.span, &changes.edits);
        pass.changed += 1;
        pass.changes.added += changes.added;
        pass.changes.removed += changes.removed;
        pass.changes.edits.extend(changes.edits);
        Some(text)
    }
}
