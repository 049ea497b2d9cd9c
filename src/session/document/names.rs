//! Every name that a run met, in whichever file, and where it was declared or bound.

use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Analysis;
use crate::base::Text;
use crate::session::Interpreter;
use crate::session::commands::grammar_of;
use crate::session::declare::{term_signature, type_signature};
use crate::session::log::{Entry, Event, Form, IT};
use crate::session::notebook::Passage;
use crate::syntax::{Code, Items, Source, Span, intended_names};
use crate::system_f::{
    Global, Mention, Name, Pattern, Referent, Size, Sort, Symbol, TermKind, Types,
};

/// A span in some file.
#[derive(Clone)]
pub struct Spot {
    pub source: Rc<Source>,
    pub span: Span,
}

impl Spot {
    pub fn key(&self) -> (&Path, Span) {
        (self.source.file(), self.span)
    }

    pub fn is_in(&self, source: &Rc<Source>) -> bool {
        Rc::ptr_eq(&self.source, source) || self.source.file() == source.file()
    }

    /// `FILE:LINE:COLUMN`, without the file's folder.
    pub fn short_location(&self) -> String {
        self.source
            .location(self.span)
            .rsplit(std::path::is_separator)
            .next()
            .unwrap_or_default()
            .to_owned()
    }

    pub fn text(&self) -> &str {
        self.span.of(&self.source.text)
    }
}

/// What sort of thing a word stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Type,
    TypeVariable,
    Constructor,
    Function,
    Constant,
    Variable,
    Label,
    Keyword,
    Symbol,
    File,
    Folder,
}

impl Class {
    pub(super) fn of(types: &Types, global: &Global) -> Self {
        let mut bodies = std::iter::successors(Some(global.ty), |&it| Some(types.as_forall(it)?.1));
        match global.meaning.constructor() {
            Some(_) => Self::Constructor,
            None if bodies.any(|it| types.as_arrow(it).is_some()) => Self::Function,
            None => Self::Constant,
        }
    }

    pub fn is_local(self) -> bool {
        matches!(self, Self::Variable | Self::TypeVariable)
    }
}

#[derive(Clone)]
pub struct Occurrence {
    /// For the `it` that an evaluation declares, this is empty.
    pub spot: Spot,
    pub class: Class,
    /// The position of the occurrence that declares or binds it.
    pub meaning: Option<usize>,
    /// Whether it is in an item that does not parse, so that its meaning is a guess.
    pub is_guess: bool,
}

/// What a declaration's name has besides its occurrence.
pub struct Heading {
    entry: Rc<Entry>,
    /// How many entries come before that.
    number: usize,
    symbol: Option<Symbol>,
}

/// Two runs whose texts differ only in the choice of names have their occurrences in the same order.
#[derive(Default)]
pub struct Names {
    pub occurrences: Vec<Occurrence>,
    /// One for each of the first occurrences, which are those of the declarations.
    pub headings: Vec<Heading>,
    by_symbol: FxHashMap<Symbol, usize>,
}

impl Heading {
    pub fn item(&self) -> Span {
        self.entry.span
    }

    pub fn has_failed(&self) -> bool {
        self.symbol.is_none()
    }

    pub fn comment(&self) -> String {
        self.entry.source.comment_above(self.entry.span).join(" ")
    }

    /// `x : T` or `type C X`, as far as that is known.
    pub(super) fn signature(&self, session: &Interpreter) -> Option<Text> {
        let (explainer, declared) = (session.explainer(), &self.entry.declaration()?.declared);
        let symbol = self.symbol.as_ref()?;
        let ty = declared.ty.iter().filter(|it| it.symbol == *symbol);
        let terms = declared.terms.iter().filter(|it| it.symbol == *symbol);
        let ty = ty.map(|it| type_signature(explainer, it, Size::SCREENFUL));
        ty.chain(terms.map(|it| term_signature(explainer, it))).next()
    }
}

impl Names {
    /// The name under a cursor in `file`.
    pub fn at(&self, file: &Path, offset: u32) -> Option<&Occurrence> {
        let is_there = |it: &&Occurrence| {
            it.spot.span.touches(offset)
                && it.spot.span.is_written()
                && it.spot.source.file() == file
        };
        self.occurrences.iter().filter(is_there).min_by_key(|it| it.spot.span.end == offset)
    }

    pub(super) fn heading_of(&self, symbol: &Symbol) -> Option<&Heading> {
        self.headings.get(*self.by_symbol.get(symbol)?)
    }

    pub fn declaration(&self, occurrence: &Occurrence) -> Option<&Occurrence> {
        self.occurrences.get(occurrence.meaning?)
    }

    /// The written names that mean what is declared at `declaration`, itself included.
    pub fn uses(&self, declaration: &Spot) -> impl Iterator<Item = &Occurrence> {
        let is_meant = |it: &Occurrence| {
            it.spot.span == declaration.span && it.spot.key() == declaration.key()
        };
        let meant: Vec<bool> = self.occurrences.iter().map(is_meant).collect();
        let written = self.occurrences.iter().filter(|it| it.spot.span.is_written());
        written.filter(move |it| it.meaning.is_some_and(|it| meant[it]))
    }

    /// The declarations whose names are written.
    pub fn declarations(&self) -> impl Iterator<Item = (&Occurrence, &Heading)> {
        self.occurrences.iter().zip(&self.headings).filter(|(it, _)| it.spot.span.is_written())
    }
}

struct Indexer<'a> {
    analysis: Analysis<'a>,
    names: Names,
    /// Oldest first.
    by_name: FxHashMap<(Sort, Name), Vec<usize>>,
}

impl<'a> Analysis<'a> {
    pub fn names(self) -> Option<&'a Names> {
        self.derived(&self.document.derived.names, || {
            let (names, by_name) = Default::default();
            let mut indexer = Indexer { analysis: self, names, by_name };
            let session = &self.run.session;
            session.log.entries().iter().enumerate().for_each(|(at, it)| indexer.declare(at, it));
            if let Some(notebook) = &session.notebook {
                let (passages, mentions) = (notebook.passages.borrow(), notebook.mentions.borrow());
                let ends =
                    passages.iter().skip(1).map(|it| it.first_mention).chain([mentions.len()]);
                for (passage, end) in passages.iter().zip(ends) {
                    indexer.resolve(passage, &mentions[passage.first_mention..end]);
                }
            }
            indexer.names
        })
    }

    /// As it reads at the end of the document.
    pub fn signature(self, heading: &Heading) -> Option<Text> {
        let session = &self.run.session;
        session.look(session.settings().strategy, |_| heading.signature(session))
    }

    /// Whether an exercise asks for a definition of `name`.
    pub fn asks_for(self, name: &str) -> bool {
        self.run
            .session
            .log
            .entries()
            .iter()
            .any(|it| it.exercise().is_some_and(|it| *it.name == *name))
    }

    pub fn structure(self) -> Option<Structure> {
        let replies =
            self.run.items.iter().flat_map(|it| it.failures.iter().chain(it.reply.as_deref()));
        let codes = replies.flat_map(|it| &it.diagnostics).map(|it| it.code).collect();
        Some(Structure { occurrences: self.names()?.occurrences.clone(), codes })
    }
}

/// All that the choice of names should have no bearing on: what each means, and each error.
pub struct Structure {
    occurrences: Vec<Occurrence>,
    codes: Vec<Code>,
}

impl Structure {
    /// The first name that means something else in `other`, if the two have their names in the same places.
    pub fn first_captured(&self, other: &Self) -> Option<&Spot> {
        (self.occurrences.len() == other.occurrences.len()).then_some(())?;
        let mut pairs = self.occurrences.iter().zip(&other.occurrences);
        Some(&pairs.find(|(ours, theirs)| ours.meaning != theirs.meaning)?.0.spot)
    }

    pub fn is_like(&self, other: &Self) -> bool {
        let outline = |it: &Occurrence| (it.class, it.meaning);
        self.codes == other.codes
            && self.occurrences.iter().map(outline).eq(other.occurrences.iter().map(outline))
    }
}

impl Indexer<'_> {
    /// An item that was kept through an edit has an older copy of the document's source.
    fn latest(&self, source: &Rc<Source>) -> Rc<Source> {
        let own = self.analysis.source();
        if Rc::ptr_eq(source, own) || source.file() == own.file() { own } else { source }.clone()
    }

    fn declare(&mut self, number: usize, entry: &Rc<Entry>) {
        let types = self.analysis.run.session.log.types();
        let mut declared: Vec<(Name, Class, Option<Symbol>)> = Vec::new();
        if let Event::Failed(failure) = &entry.event {
            declared
                .extend(failure.terms.iter().map(|(it, _)| (it.clone(), Class::Function, None)));
            declared.extend(failure.ty.iter().map(|it| (it.clone(), Class::Type, None)));
        } else if let Some(it) = entry.declaration() {
            let terms = it.declared.terms.iter().map(|it| (&it.symbol, Class::of(types, it)));
            let all = terms.chain(it.declared.ty.iter().map(|it| (&it.symbol, Class::Type)));
            declared.extend(all.map(|(it, class)| (it.name().clone(), class, Some(it.clone()))));
        }
        let text = &entry.source.text;
        let Some(item) = Items::within(text, entry.span, grammar_of).next() else { return };
        let intended = intended_names(&item, text);
        let is_evaluation =
            entry.declared().is_some_and(|it| matches!(it.form, Form::LastValue(..)))
                || intended.is_none() && entry.has_term(IT);
        let (intended, source) = (intended.unwrap_or_default(), self.latest(&entry.source));
        for (position, (name, class, symbol)) in declared.into_iter().enumerate() {
            let sort = if class == Class::Type { Sort::Type } else { Sort::Term };
            let likeliest = if sort == Sort::Type {
                intended.ty.as_ref()
            } else {
                intended.terms.get(position)
            };
            let words =
                item.tokens.iter().skip(if item.is_command() { 2 } else { 0 }).map(|it| &it.span);
            let span = likeliest
                .into_iter()
                .chain(words)
                .copied()
                .find(|it| sort.key(it.of(text)) == sort.key(&name));
            let span = span
                .filter(|_| !is_evaluation)
                .unwrap_or(Span { end: entry.span.start, ..entry.span });

            let own = self.names.occurrences.len();
            self.names.by_symbol.extend(symbol.clone().map(|it| (it, own)));
            self.by_name.entry((sort, sort.key(&name).into())).or_default().push(own);
            let spot = Spot { source: source.clone(), span };
            self.names.occurrences.push(Occurrence {
                spot,
                class,
                meaning: Some(own),
                is_guess: false,
            });
            self.names.headings.push(Heading { entry: entry.clone(), number, symbol });
        }
    }

    fn resolve(&mut self, passage: &Passage, mentions: &[Mention]) {
        let (source, mut binders) = (self.latest(&passage.source), FxHashMap::default());
        let has_patterns = mentions.iter().any(|it| matches!(it.referent, Referent::Pattern));
        let constructors =
            has_patterns.then(|| self.constructors(passage)).flatten().unwrap_or_default();
        for &Mention { span, sort, ref referent } in mentions {
            let by_name = || self.latest_declaration(passage, sort, span);
            let by_symbol = |symbol: Option<&Symbol>| {
                symbol.and_then(|it| self.names.by_symbol.get(it).copied())
            };
            let meaning = match referent {
                Referent::Local(binder) => {
                    Some(*binders.entry(*binder).or_insert(self.names.occurrences.len()))
                }
                Referent::Declared(symbol) => by_symbol(Some(symbol)).or_else(by_name),
                Referent::Pattern => by_symbol(constructors.get(&span.start)).or_else(by_name),
                Referent::Latest | Referent::Unread => by_name(),
                Referent::Label | Referent::Unbound => None,
            };
            let class = match (referent, sort) {
                (Referent::Label, _) => Class::Label,
                (Referent::Local(_), Sort::Term) => Class::Variable,
                (Referent::Local(_), Sort::Type) => Class::TypeVariable,
                (_, Sort::Term) => {
                    meaning.map_or(Class::Constant, |it| self.names.occurrences[it].class)
                }
                (_, Sort::Type) => Class::Type,
            };
            let (spot, is_guess) =
                (Spot { source: source.clone(), span }, matches!(referent, Referent::Unread));
            self.names.occurrences.push(Occurrence { spot, class, meaning, is_guess });
        }
    }

    /// The latest before the passage, or else one that its own item makes.
    fn latest_declaration(&self, passage: &Passage, sort: Sort, span: Span) -> Option<usize> {
        let all = self.by_name.get(&(sort, sort.key(span.of(&passage.source.text)).into()))?;
        let earlier = all.partition_point(|&it| self.names.headings[it].number < passage.entries);
        let is_own = |it: &&usize| self.names.headings[**it].number == passage.entries;
        let own = all.get(earlier).filter(is_own);
        let declares = own.filter(|&&it| self.names.occurrences[it].spot.span == span);
        declares.or(all[..earlier].last()).or(own).copied()
    }

    /// The constructor of each arm, by where the arm starts.
    fn constructors(&self, passage: &Passage) -> Option<FxHashMap<u32, Symbol>> {
        self.analysis.run.session.look(passage.strategy, |explainer| {
            let outcome = explainer.checker().recording().query(&passage.site.as_ref()?.query);
            let mut constructors = FxHashMap::default();
            for (_, record) in outcome.record?.walk() {
                let TermKind::Match(_, arms) = record.elaboration.kind() else { continue };
                constructors.extend(arms.iter().filter_map(|arm| {
                    let Pattern::Constructor(global) = &arm.pattern else { return None };
                    Some((arm.span.start, global.symbol.clone()))
                }));
            }
            Some(constructors)
        })
    }
}
