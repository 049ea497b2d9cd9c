//! Makes the [`NameIndex`] of a run from its log and its notebook.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Analysis;
use super::names::{Class, Heading, NameIndex, Occurrence, Place};
use crate::resolve::{Mention, Referent};
use crate::session::commands::grammar_of;
use crate::session::{Entry, Event, Form, IT, Passage};
use crate::syntax::{Lexer, RawItem, Source, Span, TokenKind, intended_names};
use crate::system_f::{Name, Sort, Symbol, TermKind};

struct Indexer<'a> {
    analysis: Analysis<'a>,
    names: NameIndex,
    /// The positions of each name's declarations among the occurrences, oldest first.
    by_name: FxHashMap<(Sort, Name), Vec<usize>>,
}

pub fn index(analysis: Analysis<'_>) -> NameIndex {
    let mut indexer =
        Indexer { analysis, names: NameIndex::default(), by_name: FxHashMap::default() };
    let session = &analysis.run.session;
    for (number, entry) in session.log.entries().iter().enumerate() {
        indexer.declare(number, entry);
    }
    if let Some(notebook) = &session.notebook {
        let (passages, mentions) = (notebook.passages.borrow(), notebook.mentions.borrow());
        let ends = passages.iter().skip(1).map(|it| it.first_mention).chain([mentions.len()]);
        for (passage, end) in passages.iter().zip(ends) {
            indexer.resolve(passage, &mentions[passage.first_mention..end]);
        }
    }
    indexer.names
}

impl Indexer<'_> {
    /// An item that was kept through an edit has an older copy of the document's source.
    fn latest(&self, source: &Rc<Source>) -> Rc<Source> {
        let own = self.analysis.source();
        if source.is_same_file(own) { own } else { source }.clone()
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
        if declared.is_empty() {
            return;
        }
        let raw = RawItem::at(text, entry.span, grammar_of);
        let intended = intended_names(&raw.tokens, text);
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
                raw.tokens.iter().skip(if raw.is_command() { 2 } else { 0 }).map(|it| &it.span);
            let spells_name = |it: &Span| sort.key(it.of(text)) == sort.key(&name);
            let span = likeliest.into_iter().chain(words).copied().find(spells_name);
            let span = match span {
                Some(span) if !is_evaluation => span,
                _ => Span { end: entry.span.start, ..entry.span },
            };

            let own = self.names.occurrences.len();
            self.names.by_symbol.extend(symbol.clone().map(|it| (it, own)));
            self.by_name.entry((sort, sort.key(&name).into())).or_default().push(own);
            let (place, meaning) = (Place { source: source.clone(), span }, Some(own));
            self.names.occurrences.push(Occurrence { place, class, meaning, is_guess: false });
            self.names.headings.push(Heading { entry: entry.clone(), number, symbol });
        }
    }

    fn resolve(&mut self, passage: &Passage, mentions: &[Mention]) {
        let (source, mut binders) = (self.latest(&passage.source), FxHashMap::default());
        let constructors = self.constructors(passage).unwrap_or_default();
        for &Mention { span, sort, ref referent } in mentions {
            let by_name = || self.latest_declaration(passage, sort, span);
            let by_symbol = |symbol: Option<&Symbol>| {
                symbol.and_then(|it| self.names.by_symbol.get(it).copied())
            };
            // A bare name that a pattern reads as a constructor is that in its arm too.
            let constructor = match referent {
                Referent::Local(binder) => constructors.get(&binder.start),
                _ => None,
            };
            let meaning = match referent {
                Referent::Local(_) if constructor.is_some() => {
                    by_symbol(constructor).or_else(by_name)
                }
                Referent::Own => passage
                    .posed
                    .as_ref()
                    .and_then(|it| self.latest_declaration(passage, sort, it.name?)),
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
                (Referent::Local(_), Sort::Term) if constructor.is_none() => Class::Variable,
                (Referent::Local(_), Sort::Type) => Class::TypeVariable,
                (_, Sort::Term) => {
                    meaning.map_or(Class::Constant, |it| self.names.occurrences[it].class)
                }
                (_, Sort::Type) => Class::Type,
            };
            let has_namesakes = || {
                let key = (sort, span.of(&source.text).into());
                self.by_name.get(&key).is_some_and(|it| it.len() > 1)
            };
            let is_guess = match referent {
                Referent::Pattern => !constructors.contains_key(&span.start) && has_namesakes(),
                referent => matches!(referent, Referent::Unread),
            };
            let place = Place { source: source.clone(), span };
            self.names.occurrences.push(Occurrence { place, class, meaning, is_guess });
        }
    }

    /// The latest declaration of the name at `span` before the passage, or else one by its own item.
    fn latest_declaration(&self, passage: &Passage, sort: Sort, span: Span) -> Option<usize> {
        let all = self.by_name.get(&(sort, sort.key(span.of(&passage.source.text)).into()))?;
        let earlier = all.partition_point(|&it| self.names.headings[it].number < passage.entries);
        let is_own = |it: &&usize| self.names.headings[**it].number == passage.entries;
        let own = all.get(earlier).filter(is_own);
        let declares = own.filter(|&&it| self.names.occurrences[it].place.span == span);
        declares.or(all[..earlier].last()).or(own).copied()
    }

    /// The constructors in the patterns, by where their names start.
    fn constructors(&self, passage: &Passage) -> Option<FxHashMap<u32, Symbol>> {
        let posed = passage.posed.as_ref().filter(|it| it.query.term.has_match())?;
        self.analysis.run.session.look(passage.strategy, |explainer| {
            let outcome = explainer.checker().recording().query(&posed.query);
            let mut constructors = FxHashMap::default();
            for recording in outcome.recording?.walk() {
                let TermKind::Match(_, arms) = recording.elaboration.kind() else { continue };
                for part in
                    arms.iter().flat_map(|it| it.pattern.walk()).filter(|it| it.sugar().is_none())
                {
                    let mut tokens = Lexer::within(&passage.source.text, part.span());
                    let name = tokens.find(|it| it.kind != TokenKind::OpenRound);
                    if let (Some(name), Some(constructor)) = (name, part.constructor()) {
                        constructors.insert(name.span.start, constructor.symbol.clone());
                    }
                }
            }
            Some(constructors)
        })
    }
}
