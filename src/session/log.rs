//! The one history of a session: a numbered list of what was loaded, declared, asked and set.
//!
//! - Entries are only appended, and every type in them belongs to the log's own store.
//! - The context, the settings and the open files are what the entries give, kept up to date by
//!   [`Log::append`].
//!   Whatever else a command needs to know of the past, it reads from the entries.
//! - A declaration comes after all that it uses.
//! - A file's entries stand between the [`Event::Loaded`] and the [`Event::Left`] for it.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::{FxHashMap, FxHashSet};

use super::commands::{Command, grammar_of, of_item};
use super::writing::is_saved;
use super::{Declaration, Entry, Event, Form, Item, Origin, Posed, Setting, Settings};
use crate::syntax::{RawItem, Source};
use crate::system_f::{Context, Symbol, Types};

#[derive(Clone)]
pub struct Log {
    entries: Vec<Rc<Entry>>,
    types: Rc<Types>,
    context: Context,
    /// The files being loaded, outermost first.
    open_files: Vec<Rc<Source>>,
    /// The files that the latest outermost one has loaded, and itself once it has ended.
    pub finished_files: Vec<Rc<Source>>,
    /// The context as each saved file that is being loaded sees it. Such a file was written for the
    /// prelude, so it means the prelude's names by them, whatever the session had declared before.
    saved_files: Vec<Context>,
    /// The exercises of the sheets that are being loaded.
    exercises: Vec<Rc<Entry>>,
    settings: Settings,
    prelude: Rc<Prelude>,
    /// The number of the first entry after the prelude that no reset has forgotten.
    first_current: usize,
    /// The entry that first declared each symbol, and how many entries that covers. Few sessions ask
    /// for it, so it is brought up to date only then.
    declarers: RefCell<(FxHashMap<Symbol, usize>, usize)>,
}

/// How many entries the prelude has, and the context that they give.
#[derive(Default)]
struct Prelude {
    length: usize,
    context: Context,
}

impl Log {
    /// An empty log, with a store of types of its own.
    pub fn new(interrupt: &Arc<AtomicBool>) -> Self {
        let mut types = Types::default();
        types.meter.interrupt = interrupt.clone();
        Self::of_prelude(Rc::new(types), &[], Rc::default())
    }

    fn of_prelude(types: Rc<Types>, entries: &[Rc<Entry>], prelude: Rc<Prelude>) -> Self {
        Self {
            entries: entries.to_vec(),
            types,
            context: prelude.context.clone(),
            open_files: Vec::new(),
            finished_files: Vec::new(),
            saved_files: Vec::new(),
            exercises: Vec::new(),
            settings: Settings::default(),
            first_current: prelude.length,
            prelude,
            declarers: RefCell::default(),
        }
    }

    /// The log as it was before the entry with this number, which is past the prelude.
    pub fn up_to(&self, number: usize) -> Self {
        let mut log = Self::of_prelude(self.types.clone(), self.prelude(), self.prelude.clone());
        for entry in &self.entries[log.first_current..number] {
            log.append_entry(entry.clone());
        }
        log
    }

    pub fn append(&mut self, Item { source, span, origin }: Item<'_>, event: Event) {
        self.append_entry(Rc::new(Entry { source: source.clone(), span, origin, event }));
    }

    /// The entry must hold no type of another log's.
    pub fn append_entry(&mut self, entry: Rc<Entry>) {
        for context in std::iter::once(&mut self.context).chain(&mut self.saved_files) {
            match &entry.event {
                Event::Declared(it) | Event::Exercise(_, Some(it)) => context.declare(&it.declared),
                Event::Failed(failure) => {
                    failure.enter(context, entry.origin);
                    context.recent_failures += usize::from(!self.open_files.is_empty());
                }
                Event::Loaded(_) => context.recent_failures = 0,
                Event::Withdrawn(symbols) => {
                    for symbol in symbols {
                        context.withdraw(symbol);
                    }
                }
                Event::Left => {
                    let own = self.exercises.iter().rev().take_while(|it| it.is_in(&entry.source));
                    for placeholder in own.filter_map(|it| it.declaration()) {
                        placeholder.declared.symbols().for_each(|it| context.withdraw(it));
                    }
                }
                Event::Set(Setting::Subtyping(calculus)) => context.calculus = *calculus,
                Event::Reset => {
                    context.clone_from(&self.prelude.context);
                    context.calculus = self.settings.calculus;
                }
                _ => {}
            }
        }
        match entry.event {
            Event::Set(setting) => self.settings.apply(setting),
            Event::Exercise(..) => self.exercises.push(entry.clone()),
            Event::Loaded(_) => self.enter(&entry.source),
            Event::Left => self.leave(&entry.source),
            Event::Reset => {
                self.first_current = self.entries.len() + 1;
                self.finished_files.clear();
            }
            _ => {}
        }
        self.entries.push(entry);
    }

    fn enter(&mut self, file: &Rc<Source>) {
        if self.open_files.is_empty() {
            self.finished_files.clear();
        }
        self.open_files.push(file.clone());
        if is_saved(file) {
            let mut context = self.names().clone();
            context.uncover(&self.prelude.context);
            self.saved_files.push(context);
        }
    }

    fn leave(&mut self, file: &Rc<Source>) {
        self.finished_files.extend(self.open_files.pop());
        if self.open_files.is_empty() {
            self.context.recent_failures = 0;
        }
        while self.exercises.pop_if(|it| it.is_in(file)).is_some() {}
        if is_saved(file) {
            self.saved_files.pop();
        }
    }

    pub fn open_files(&self) -> &[Rc<Source>] {
        &self.open_files
    }

    pub fn is_in_file(&self) -> bool {
        !self.open_files.is_empty()
    }

    /// Whether the files that are being loaded have loaded this one. They do so only once.
    pub fn has_run(&self, file: &Source) -> bool {
        self.is_in_file() && self.finished_files.iter().any(|it| it.is_same_file(file))
    }

    /// Whether `source` is being loaded and has had an exercise.
    pub fn is_under_exercise(&self, source: &Rc<Source>) -> bool {
        self.exercises.last().is_some_and(|it| it.is_in(source))
    }

    /// Whether any file that is being loaded has had an exercise.
    pub fn is_in_sheet(&self) -> bool {
        !self.exercises.is_empty()
    }

    /// The context in which to read the names of the next item.
    pub fn names(&self) -> &Context {
        self.saved_files.last().unwrap_or(&self.context)
    }

    /// Makes everything so far the prelude, which a reset does not forget.
    pub fn end_prelude(&mut self) {
        self.first_current = self.entries.len();
        self.prelude =
            Rc::new(Prelude { length: self.entries.len(), context: self.context.clone() });
    }

    pub fn types(&self) -> &Types {
        &self.types
    }

    pub fn context(&self) -> &Context {
        &self.context
    }

    pub fn prelude_context(&self) -> &Context {
        &self.prelude.context
    }

    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// Every entry, by its number.
    pub fn entries(&self) -> &[Rc<Entry>] {
        &self.entries
    }

    /// The entry that `item` has just added, if any: a check that waits for the marker adds none.
    pub fn just_logged(&self, item: Item<'_>) -> Option<&Rc<Entry>> {
        self.entries.last().filter(|it| it.span == item.span && it.is_in(item.source))
    }

    pub fn prelude(&self) -> &[Rc<Entry>] {
        &self.entries[..self.prelude.length]
    }

    pub fn after_prelude(&self) -> &[Rc<Entry>] {
        &self.entries[self.prelude.length..]
    }

    /// The entries after the prelude that are not forgotten.
    pub fn current(&self) -> &[Rc<Entry>] {
        &self.entries[self.first_current..]
    }

    /// The [`Self::current`] entries, with their numbers.
    pub fn numbered(&self) -> impl DoubleEndedIterator<Item = (usize, &Rc<Entry>)> + Clone {
        self.entries.iter().enumerate().skip(self.first_current)
    }

    /// The entries that the context comes from.
    pub fn in_force(&self) -> impl DoubleEndedIterator<Item = &Rc<Entry>> {
        self.prelude().iter().chain(self.current())
    }

    /// The number of the entry that first declared `symbol`.
    pub fn declarer(&self, symbol: &Symbol) -> Option<usize> {
        let (numbers, covered) = &mut *self.declarers.borrow_mut();
        for (entry, number) in self.entries[*covered..].iter().zip(*covered..) {
            for symbol in entry.declaration().iter().flat_map(|it| it.declared.symbols()) {
                numbers.entry(symbol.clone()).or_insert(number);
            }
        }
        *covered = self.entries.len();
        numbers.get(symbol).copied()
    }

    /// The entry that opened the latest lesson. Neither a reset nor a reload closes that.
    pub fn lesson(&self) -> Option<&Rc<Entry>> {
        self.entries.iter().rfind(|it| matches!(it.event, Event::Lesson(_)))
    }

    /// The number of the first entry that has `posed`, if that is past the prelude.
    pub fn number_of(&self, posed: &Rc<Posed>) -> Option<usize> {
        let poses_it = |it: &Rc<Entry>| it.event.posed().is_some_and(|it| Rc::ptr_eq(it, posed));
        self.entries.iter().position(poses_it).filter(|&it| it >= self.prelude.length)
    }

    /// The number of the entry whose item `posed` is, and the path that its file was loaded by. `None`
    /// if it was typed, or stands inside another item.
    pub fn item_in_file(&self, posed: &Rc<Posed>) -> Option<(usize, &PathBuf)> {
        let number = self.number_of(posed)?;
        let raw = RawItem::at(&posed.source.text, posed.item, grammar_of);
        if self.entries[number].span != posed.item
            || of_item(&raw, &posed.source.text) == Some(Command::Assert)
        {
            return None;
        }
        let own = self.entries[..number].iter().filter(|it| it.is_in(&posed.source));
        Some((number, own.rev().find_map(|it| it.loaded_path())?))
    }

    /// What a command means when it is given no query.
    pub fn latest_query(&self) -> Option<&Rc<Posed>> {
        self.current().iter().rev().find_map(|entry| entry.query())
    }

    pub fn latest_query_in_files(&self) -> Option<&Rc<Posed>> {
        let in_files = self.current().iter().filter(|entry| entry.origin == Origin::File);
        in_files.rev().find_map(|entry| entry.query())
    }

    /// The body of the latest definition of `name`, even if that one failed.
    pub fn definition_named(&self, name: &str) -> Option<&Rc<Posed>> {
        let is_about_name = |entry: &&Rc<Entry>| match &entry.event {
            // At the prompt, one with no body to show leaves the old definition in force.
            Event::Failed(it) if it.posed.is_none() && entry.origin != Origin::File => false,
            _ => entry.has_term(name),
        };
        match &self.in_force().rev().find(is_about_name)?.event {
            Event::Declared(Declaration { form: Form::LastValue(..), .. }) => None,
            event => event.posed(),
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
