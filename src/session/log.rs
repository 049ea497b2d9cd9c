//! The one history of a session: a numbered list of what was loaded, declared, asked and set.
//!
//! - Entries are only appended, and every type in them belongs to the log's own store.
//! - The context and the settings are what the entries give, kept up to date by [`Log::append`].
//!   Whatever else a command needs to know of the past, it reads from the entries.
//! - A declaration comes after all that it uses.
//! - A file's entries directly follow the [`Event::Loaded`] for it.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashSet;

use super::commands::grammar_of;
use super::failure::Failure;
use super::settings::{Setting, Settings};
use super::sheet::Exercise;
use super::site::Site;
use super::{At, Origin, Revision};
use crate::explain::Quotation;
use crate::explain::derivation::Manner;
use crate::infer::{Decorated, Strategy};
use crate::syntax::{Items, RawItem, Source, Span};
use crate::system_f::{Context, Declared, Symbol, Types};

/// The name of the last value.
pub const IT: &str = "it";

/// An item, and what it did.
pub struct Entry {
    pub source: Rc<Source>,
    pub span: Span,
    pub origin: Origin,
    pub event: Event,
}

pub enum Event {
    Declared(Declaration),
    /// What the files no longer declare, but a declaration kept by a reload uses. It is not in scope.
    Retained(Declaration),
    Failed(Failure),
    Asked(Rc<Site>, Product, Strategy),
    /// A `:match`, whose derivation can be exported.
    Matched(Box<Decorated>, Quotation, Span),
    Set(Setting),
    Exercise(Exercise),
    /// An `:assert` or `:fail` under an exercise. It runs when an answer is marked.
    Check,
    /// The entry's source has no more exercises, so their placeholders leave the scope.
    SheetEnded,
    /// The entry's source is the file as it was read from this path.
    Loaded(PathBuf),
    LoadedChurch,
    /// The entry's source is the file as it was written.
    Saved,
    /// A file forgot all before this. It may not do so when next reloaded, so the entries stay.
    Reset,
    /// With the files' last query, which became the latest again.
    Reloaded(Option<Rc<Site>>),
}

/// What came of a question that a later command can take up.
#[derive(Clone, Copy)]
pub enum Product {
    Answer,
    Derivation(Manner),
    Proposal(Revision),
    /// One about a file that has been reloaded with another text since.
    StaleProposal,
}

#[derive(Clone)]
pub struct Declaration {
    pub declared: Declared,
    pub form: Form,
}

#[derive(Clone)]
pub enum Form {
    /// A type, a data type or an assumption, with the declarations it refers to.
    Signature(Vec<Symbol>),
    Definition(Rc<Site>, Strategy),
    /// `it`, with the query that was evaluated.
    LastValue(Rc<Site>, Strategy),
}

impl Declaration {
    pub fn site(&self) -> Option<(&Rc<Site>, Strategy)> {
        match &self.form {
            Form::Signature(_) => None,
            Form::Definition(site, strategy) | Form::LastValue(site, strategy) => {
                Some((site, *strategy))
            }
        }
    }

    pub fn uses(&self) -> &[Symbol] {
        match &self.form {
            Form::Signature(uses) => uses,
            Form::Definition(site, _) | Form::LastValue(site, _) => &site.resolution.uses,
        }
    }

    pub fn declares(&self, symbol: &Symbol) -> bool {
        self.declared.symbols().any(|it| it == symbol)
    }

    /// The first name it declares.
    pub fn name(&self) -> &str {
        self.declared.symbols().next().map_or("", |symbol| symbol.name())
    }

    /// Whether it defines `it`, by an evaluation or as a saved file does.
    pub fn is_last_value(&self) -> bool {
        self.site().is_some() && self.name() == IT
    }
}

impl Entry {
    pub fn at(&self) -> At<'_> {
        At { source: &self.source, span: self.span, origin: self.origin }
    }

    /// Its item, cut from the source again among these names.
    pub fn item(&self, names: &Context) -> Option<RawItem> {
        Items::within(&self.source.text, self.span, grammar_of).next_among(names)
    }

    /// Whether it came from this very reading of a file.
    pub fn is_in(&self, source: &Rc<Source>) -> bool {
        Rc::ptr_eq(&self.source, source)
    }

    /// The declaration that it brought into scope.
    pub fn declared(&self) -> Option<&Declaration> {
        if let Event::Declared(declaration) = &self.event { Some(declaration) } else { None }
    }

    /// The declaration that it holds, in scope or not.
    pub fn declaration(&self) -> Option<&Declaration> {
        match &self.event {
            Event::Retained(it) => Some(it),
            Event::Exercise(it) => it.placeholder.as_ref(),
            _ => self.declared(),
        }
    }

    pub fn exercise(&self) -> Option<&Exercise> {
        if let Event::Exercise(exercise) = &self.event { Some(exercise) } else { None }
    }

    /// Whether it declared a term of that name, or failed to.
    pub fn has_term(&self, name: &str) -> bool {
        match (&self.event, self.declared()) {
            (Event::Failed(failure), _) => failure.terms.iter().any(|(it, _)| &**it == name),
            (_, made) => made
                .is_some_and(|it| it.declared.terms.iter().any(|it| &**it.symbol.name() == name)),
        }
    }

    /// The names that it declared, or failed to.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let failure = if let Event::Failed(failure) = &self.event { Some(failure) } else { None };
        let failed = failure
            .into_iter()
            .flat_map(|it| it.ty.iter().chain(it.terms.iter().map(|(name, _)| name)));
        let declared = self.declared().into_iter().flat_map(|it| it.declared.symbols());
        declared.map(Symbol::name).chain(failed).map(|name| &**name)
    }

    pub fn loaded_path(&self) -> Option<&PathBuf> {
        if let Event::Loaded(path) = &self.event { Some(path) } else { None }
    }

    /// Whether it is a load of the file with this identity.
    pub fn loads(&self, file: &Path) -> bool {
        self.loaded_path().is_some() && self.source.identity.as_deref() == Some(file)
    }

    pub fn is_load_or_reload(&self) -> bool {
        matches!(self.event, Event::Loaded(_) | Event::Reloaded(_))
    }

    /// The query, if a command that is given none could mean this one.
    pub fn query(&self) -> Option<&Rc<Site>> {
        match &self.event {
            Event::Declared(Declaration { form: Form::Definition(..), .. }) => None,
            Event::Failed(failure) if failure.is_waiting => None,
            Event::Reloaded(site) => site.as_ref(),
            event => event.site(),
        }
    }
}

impl Event {
    /// The query that the item posed.
    pub fn site(&self) -> Option<&Rc<Site>> {
        match self {
            Self::Declared(declaration) => declaration.site().map(|(site, _)| site),
            Self::Failed(failure) => failure.site.as_ref(),
            Self::Asked(site, ..) => Some(site),
            _ => None,
        }
    }

    /// What is left of it when the item may declare and set nothing.
    pub fn only_asked(self, strategy: Strategy) -> Option<Self> {
        match self {
            Self::Asked(..) | Self::Matched(..) => Some(self),
            _ => Some(Self::Asked(self.site()?.clone(), Product::Answer, strategy)),
        }
    }
}

#[derive(Clone)]
pub struct Log {
    entries: Vec<Rc<Entry>>,
    types: Rc<Types>,
    context: Context,
    /// The context as each saved file that is being loaded sees it.
    saved_files: Vec<Context>,
    /// The exercises of the sheets that are being loaded.
    posed: Vec<Rc<Entry>>,
    settings: Settings,
    /// How many items have failed since a file last began.
    pub recent_failures: usize,
    /// How many entries the prelude has, and the context that they give.
    prelude: Rc<(usize, Context)>,
    /// The number of the first entry after the prelude that no reset has forgotten.
    since: usize,
}

impl Log {
    /// An empty log, with a store of types of its own.
    pub fn new(interrupt: &Arc<AtomicBool>) -> Self {
        let mut types = Types::default();
        types.meter.interrupt = interrupt.clone();
        let (entries, context, saved_files, posed, settings, prelude) = Default::default();
        Self {
            entries,
            types: Rc::new(types),
            context,
            saved_files,
            posed,
            settings,
            recent_failures: 0,
            prelude,
            since: 0,
        }
    }

    /// The log as it was before the entry with this number, which is past the prelude.
    pub fn up_to(&self, number: usize) -> Self {
        let mut log = Self {
            entries: self.prelude().to_vec(),
            types: self.types.clone(),
            context: self.prelude.1.clone(),
            saved_files: Vec::new(),
            posed: Vec::new(),
            settings: Settings::default(),
            recent_failures: 0,
            prelude: self.prelude.clone(),
            since: self.prelude.0,
        };
        self.entries[log.since..number].iter().for_each(|it| log.append_entry(it.clone()));
        log
    }

    pub fn append(&mut self, at: At<'_>, event: Event) {
        let At { source, span, origin } = at;
        self.append_entry(Rc::new(Entry { source: source.clone(), span, origin, event }));
    }

    /// The entry must hold no type of another log's.
    pub fn append_entry(&mut self, entry: Rc<Entry>) {
        for context in std::iter::once(&mut self.context).chain(&mut self.saved_files) {
            match &entry.event {
                Event::Declared(declaration) => context.declare(&declaration.declared),
                Event::Failed(failure) => failure.enter(context, entry.origin),
                Event::Exercise(it) => {
                    it.placeholder.iter().for_each(|it| context.declare(&it.declared))
                }
                Event::SheetEnded => {
                    let own = self.posed.iter().filter(|it| it.is_in(&entry.source));
                    let placeholders = own.filter_map(|it| it.declaration());
                    placeholders
                        .flat_map(|it| it.declared.symbols())
                        .for_each(|it| context.withdraw(it));
                }
                Event::Reset => context.clone_from(&self.prelude.1),
                _ => {}
            }
        }
        match entry.event {
            Event::Set(setting) => self.settings.apply(setting),
            Event::Failed(_) => self.recent_failures += 1,
            Event::Loaded(_) => self.recent_failures = 0,
            Event::Exercise(_) => self.posed.push(entry.clone()),
            Event::SheetEnded => self.posed.retain(|it| !it.is_in(&entry.source)),
            Event::Reset => (self.since, self.posed) = (self.entries.len() + 1, Vec::new()),
            _ => {}
        }
        self.entries.push(entry);
    }

    /// Whether `source` is being loaded and has had an exercise.
    pub fn is_under_exercise(&self, source: &Rc<Source>) -> bool {
        self.posed.last().is_some_and(|it| it.is_in(source))
    }

    /// Whether that holds of this file or of one that loads it.
    pub fn is_in_sheet(&self) -> bool {
        !self.posed.is_empty()
    }

    /// A saved file was written for the prelude. Until [`Self::leave_saved_file`], items mean the
    /// prelude's names by them, whatever the session had declared before.
    pub fn enter_saved_file(&mut self) {
        let mut context = self.names().clone();
        context.uncover(&self.prelude.1);
        self.saved_files.push(context);
    }

    pub fn leave_saved_file(&mut self) {
        self.saved_files.pop();
    }

    /// The context in which to read the names of the next item.
    pub fn names(&self) -> &Context {
        self.saved_files.last().unwrap_or(&self.context)
    }

    /// Makes everything so far the prelude, which a reset does not forget.
    pub fn end_prelude(&mut self) {
        self.since = self.entries.len();
        self.prelude = Rc::new((self.since, self.context.clone()));
    }

    pub fn types(&self) -> &Types {
        &self.types
    }

    pub fn context(&self) -> &Context {
        &self.context
    }

    pub fn prelude_context(&self) -> &Context {
        &self.prelude.1
    }

    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// Every entry, by its number.
    pub fn entries(&self) -> &[Rc<Entry>] {
        &self.entries
    }

    pub fn prelude(&self) -> &[Rc<Entry>] {
        &self.entries[..self.prelude.0]
    }

    pub fn after_prelude(&self) -> &[Rc<Entry>] {
        &self.entries[self.prelude.0..]
    }

    /// The entries after the prelude that are not forgotten.
    pub fn current(&self) -> &[Rc<Entry>] {
        &self.entries[self.since..]
    }

    /// Those, with their numbers.
    pub fn numbered(&self) -> impl DoubleEndedIterator<Item = (usize, &Rc<Entry>)> + Clone {
        self.entries.iter().enumerate().skip(self.since)
    }

    /// The entries that the context comes from.
    pub fn in_force(&self) -> impl DoubleEndedIterator<Item = &Rc<Entry>> {
        self.prelude().iter().chain(self.current())
    }

    /// What a command means when it is given no query.
    pub fn latest_query(&self) -> Option<&Rc<Site>> {
        self.current().iter().rev().find_map(|entry| entry.query())
    }

    pub fn latest_query_in_files(&self) -> Option<&Rc<Site>> {
        let in_files = self.current().iter().filter(|entry| entry.origin == Origin::File);
        in_files.rev().find_map(|entry| entry.query())
    }

    /// The body of the latest definition of `name`, even if that one failed.
    pub fn definition_named(&self, name: &str) -> Option<&Rc<Site>> {
        let is_about_name = |entry: &&Rc<Entry>| match &entry.event {
            // At the prompt, one with no body to show leaves the old definition in force.
            Event::Failed(it) if it.site.is_none() && entry.origin != Origin::File => false,
            _ => entry.has_term(name),
        };
        match &self.in_force().rev().find(is_about_name)?.event {
            Event::Declared(Declaration { form: Form::LastValue(..), .. }) => None,
            event => event.site(),
        }
    }
}

/// The declarations among `entries` that `wanted` picks, and all that they and `uses` depend on,
/// in order. `wanted` sees every entry, latest first.
pub fn with_dependencies<'a>(
    entries: &'a [Rc<Entry>],
    uses: &'a [Symbol],
    mut wanted: impl FnMut(&'a Entry) -> bool,
) -> Vec<(&'a Entry, &'a Declaration)> {
    let (mut needed, mut picked) = (FxHashSet::from_iter(uses), Vec::new());
    for entry in entries.iter().rev() {
        let is_wanted = wanted(entry);
        if let Some(declaration) = entry.declaration()
            && (is_wanted || declaration.declared.symbols().any(|it| needed.contains(it)))
        {
            needed.extend(declaration.uses());
            picked.push((&**entry, declaration));
        }
    }
    picked.reverse();
    picked
}
