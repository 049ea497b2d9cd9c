//! Every name that a run met, in whichever file, and where it was declared or bound.

use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Analysis;
use super::indexing::index;
use crate::base::Text;
use crate::print::Size;
use crate::session::Interpreter;
use crate::session::declare::{term_signature, type_signature};
use crate::session::log::{Entry, Event};
use crate::syntax::{Code, Source, Span};
use crate::system_f::{Global, Symbol, Types};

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

    pub fn is_in(&self, source: &Source) -> bool {
        self.source.is_same_file(source)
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
        let mut bodies =
            std::iter::successors(Some(global.ty), |&it| Some(types.as_forall(it)?.body));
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
    /// Whether an error in its item leaves its meaning in doubt.
    pub is_guess: bool,
}

/// What a declaration's name has besides its occurrence.
pub struct Heading {
    pub(super) entry: Rc<Entry>,
    /// How many entries come before that.
    pub(super) number: usize,
    pub(super) symbol: Option<Symbol>,
}

/// Two runs whose texts differ only in the choice of names have their occurrences in the same order.
#[derive(Default)]
pub struct NameIndex {
    pub occurrences: Vec<Occurrence>,
    /// One for each of the first occurrences, which are those of the declarations.
    pub headings: Vec<Heading>,
    pub(super) by_symbol: FxHashMap<Symbol, usize>,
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
        let (declared, symbol) = (&self.entry.declaration()?.declared, self.symbol.as_ref()?);
        let ty = declared.ty.iter().filter(|it| it.symbol == *symbol);
        let terms = declared.terms.iter().filter(|it| it.symbol == *symbol);
        session.look(session.settings().strategy, |explainer| {
            let ty = ty.map(|it| type_signature(explainer, it, Size::SCREENFUL));
            ty.chain(terms.map(|it| term_signature(explainer, it))).next()
        })
    }
}

impl NameIndex {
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

    /// Whether it is at the very place that declares or binds it.
    pub fn is_declaration(&self, occurrence: &Occurrence) -> bool {
        self.declaration(occurrence).is_some_and(|it| it.spot.key() == occurrence.spot.key())
    }

    /// The written names that mean what is declared at `declaration`, itself included.
    fn uses(&self, declaration: &Spot) -> impl Iterator<Item = &Occurrence> {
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

impl<'a> Analysis<'a> {
    pub fn names(self) -> Option<&'a NameIndex> {
        self.derived(&self.document.derived.names, || index(self))
    }

    /// Where the run meets what is declared at `declaration`, that place included.
    pub fn uses(self, declaration: &Spot) -> impl Iterator<Item = Spot> {
        self.names().into_iter().flat_map(|it| it.uses(declaration)).map(|it| it.spot.clone())
    }

    /// As it reads at the end of the document.
    pub fn signature(self, heading: &Heading) -> Option<Text> {
        heading.signature(&self.run.session)
    }

    /// The start of the file, if `offset` is in a `:load` that ran one.
    pub fn loaded_at(self, offset: u32) -> Option<Spot> {
        let position = self.item_at(offset)?;
        let own = self.before(position).entries..self.before(position + 1).entries;
        let first = self.run.session.log.entries()[own].first()?;
        let is_load = matches!(first.event, Event::Loaded(_) | Event::LoadedChurch);
        is_load.then(|| Spot { source: first.source.clone(), span: Span::default() })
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
        Some(Structure {
            source: self.source().clone(),
            occurrences: self.names()?.occurrences.clone(),
            codes,
        })
    }
}

/// All that the choice of names should have no bearing on: what each means, and each error.
pub struct Structure {
    pub source: Rc<Source>,
    occurrences: Vec<Occurrence>,
    codes: Vec<Code>,
}

impl Structure {
    /// Whether the run met any name in `file`.
    pub fn includes(&self, file: &Source) -> bool {
        self.occurrences.iter().any(|it| it.spot.is_in(file))
    }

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
