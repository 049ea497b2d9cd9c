//! The prompt's completions, for a place in a document, and with more to say about each.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::completion::{SYMBOLS, Sought, keywords_after};
use super::{Analysis, Class, Completer};
use crate::base::{Text, text};
use crate::infer::Problem;
use crate::print::Size;
use crate::session::commands::{COMMANDS, grammar_of};
use crate::session::declare::type_signature;
use crate::session::{Host, Session};
use crate::syntax::{Items, Lexer, Span, is_name_continue};
use crate::system_f::Symbol;

const MOST_OFFERS: usize = 300;

pub struct Offer {
    /// What the user would type.
    pub word: String,
    /// What to write in its place, if that is something else.
    pub symbol: Option<&'static str>,
    pub class: Class,
    /// Its type, or a few words on it.
    pub detail: Option<Text>,
    pub comment: String,
}

impl Offer {
    fn new(word: impl Into<String>, class: Class, detail: Option<Text>) -> Self {
        Self { word: word.into(), symbol: None, class, detail, comment: String::new() }
    }
}

impl Analysis<'_> {
    /// The word before the cursor, and what could replace it, nearest first.
    pub fn offers(self, offset: u32, host: &mut dyn Host) -> Option<(Span, Vec<Offer>)> {
        let (position, item) = self.item_being_typed(offset);
        let line = Span { end: offset, ..item }.of(self.text());
        let rest =
            Span { start: offset, ..item }.of(self.text()).trim_start_matches(is_name_continue);
        let session = self.session_before(position);
        let completer = Completer { session: &session };
        let (start, sought) = completer.sought(line, rest);
        let (before, typed) = line.split_at(start);
        let words =
            |words: Vec<String>| words.into_iter().map(|it| Offer::new(it, Class::Keyword, None));
        let mut offers: Vec<Offer> = match sought {
            Sought::Symbol if before.ends_with('/') => return None,
            Sought::Symbol => Vec::from_iter(SYMBOLS.map(|(name, symbol)| Offer {
                symbol: Some(symbol),
                ..Offer::new(format!("\\{name}"), Class::Symbol, Some(text![symbol]))
            })),
            _ if self.is_in_comment(position, offset) => return None,
            Sought::Command => Vec::from_iter(COMMANDS.iter().map(|it| Offer {
                comment: it.details.to_owned(),
                ..Offer::new(format!(":{}", it.name), Class::Keyword, Some(text![it.summary]))
            })),
            Sought::Word(all) => words(all).collect(),
            Sought::Path(all) => words(all).chain(self.paths(typed, host)).collect(),
            Sought::Field(fields) => fields
                .into_iter()
                .map(|(label, ty)| Offer::new(&*label, Class::Label, ty))
                .collect(),
            Sought::Name(earlier) => {
                let keywords = keywords_after(before).iter().map(|&it| it.to_owned());
                let (locals, declared) =
                    (locals(&session, before, rest), self.declared(&session, typed)?);
                // In a type, or an item that is past finishing, any earlier name may be a variable.
                let guesses = if locals.is_none() { earlier } else { Vec::new() };
                let guesses = guesses.into_iter().map(|it| Offer::new(it, Class::Variable, None));
                let types = completer.undeclared_types().into_iter();
                locals
                    .into_iter()
                    .flatten()
                    .chain(words(keywords.collect()))
                    .chain(declared)
                    .chain(types.map(|it| Offer::new(it, Class::Type, None)))
                    .chain(guesses)
                    .collect()
            }
        };
        let mut seen = FxHashSet::default();
        offers.retain(|it| it.word.starts_with(typed) && seen.insert(it.word.clone()));
        offers.truncate(MOST_OFFERS);
        Some((Span { start: offset - typed.len() as u32, end: offset }, offers))
    }

    /// Its position and span. If a name at the cursor would start an item, it is that one.
    fn item_being_typed(self, offset: u32) -> (usize, Span) {
        let begun = self.run.items.partition_point(|it| it.span.start < offset);
        let goes_on = |start: u32| {
            let line = self.source().line_around(start);
            let text = format!("{}x", Span { end: offset, ..line }.of(self.text()));
            Items::resumed(&text, start - line.start, None, grammar_of).nth(1).is_none()
        };
        match self.run.items[..begun].last() {
            Some(it) if offset <= it.span.end || goes_on(it.span.start) => {
                (begun - 1, Span { end: it.span.end.max(offset), ..it.span })
            }
            _ => (begun, Span { start: offset, end: offset }),
        }
    }

    fn is_in_comment(self, position: usize, offset: u32) -> bool {
        let start = self.run.items[..position].last().map_or(0, |it| it.span.end);
        let text = format!("{} x", Span { start, end: offset }.of(self.text()));
        Lexer::new(&text).last().is_none_or(|it| it.span.range() != (text.len() - 1..text.len()))
    }

    fn declared(self, session: &Session, typed: &str) -> Option<Vec<Offer>> {
        let (context, names) = (session.log.context(), self.names()?);
        let fits =
            |it: &Symbol| it.name().starts_with(typed) && it.name().starts_with(is_name_continue);
        let terms = context.visible_terms().map(|it| (&it.symbol, Ok(it)));
        let types = context.visible_types().map(|it| (&it.symbol, Err(it)));
        let mut visible: Vec<_> = terms.chain(types).filter(|(symbol, _)| fits(symbol)).collect();
        visible.sort_by_key(|(symbol, _)| symbol.name());
        session.look(session.settings().strategy, |explainer| {
            let offers = visible.iter().take(MOST_OFFERS).map(|&(symbol, entry)| {
                let (class, detail) = match entry {
                    Ok(global) => (
                        Class::of(explainer.types, global),
                        explainer.top_level(Size::BRIEF).ty(global.ty),
                    ),
                    Err(entry) => (Class::Type, type_signature(explainer, entry, Size::BRIEF)),
                };
                let comment = names.heading_of(symbol).map(|it| it.comment()).unwrap_or_default();
                Offer { comment, ..Offer::new(&**symbol.name(), class, Some(detail)) }
            });
            Some(offers.collect())
        })
    }

    /// The source files and folders in the folder that `typed` has reached.
    fn paths(self, typed: &str, host: &mut dyn Host) -> Vec<Offer> {
        let reached = &typed[..typed.rfind('/').map_or(0, |it| it + 1)];
        let own = Path::new(&self.source().name).parent().unwrap_or(Path::new(""));
        let others =
            host.list(&own.join(reached)).into_iter().filter(|it| *it != self.source().name);
        let paths = others.filter_map(|path| {
            let name = path.file_name()?.to_str().filter(|it| !it.starts_with('.'))?;
            match host.is_folder(&path) {
                true => Some(Offer::new(format!("{reached}{name}/"), Class::Folder, None)),
                false => name
                    .ends_with(".slti")
                    .then(|| Offer::new(format!("{reached}{name}"), Class::File, None)),
            }
        });
        paths.collect()
    }
}

/// The variables that a hole between `before` and `rest` would see, innermost first.
fn locals(session: &Session, before: &str, rest: &str) -> Option<Vec<Offer>> {
    const MOST_LOCALS: usize = 100;
    Completer { session }.probed([before, "_", rest], |error| {
        let Problem::Hole(_) = error.problem else { return None };
        let print = session.explainer().printer(&error.scope, Size::GLIMPSE);
        let terms = error.scope.terms.iter().filter(|(_, it)| &*it.name != "_").take(MOST_LOCALS);
        let terms =
            terms.map(|(_, it)| Offer::new(&*it.name, Class::Variable, Some(print.ty(it.ty))));
        let types = error.scope.types.iter().take(MOST_LOCALS);
        Some(
            terms
                .chain(types.map(|(_, it)| Offer::new(&*it.name, Class::TypeVariable, None)))
                .collect(),
        )
    })
}
