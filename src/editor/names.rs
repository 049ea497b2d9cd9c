//! Every name that a run met, in whichever file, and where it was declared or bound.

use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::Text;
use crate::print::Size;
use crate::session::declare::{term_signature, type_signature};
use crate::session::{Entry, Session};
use crate::syntax::{Source, Span};
use crate::system_f::{Global, Symbol, Types};

/// A span in some file.
#[derive(Clone)]
pub struct Place {
    pub source: Rc<Source>,
    pub span: Span,
}

impl Place {
    pub fn key(&self) -> (&Path, Span) {
        (self.source.file(), self.span)
    }

    pub fn is_in(&self, source: &Source) -> bool {
        self.source.is_same_file(source)
    }

    /// `FILE:LINE:COLUMN`, without the file's folder.
    pub fn short_location(&self) -> String {
        let location = self.source.location(self.span);
        location.rsplit(std::path::is_separator).next().unwrap_or_default().to_owned()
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
    pub fn of(types: &Types, global: &Global) -> Self {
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
    pub place: Place,
    pub class: Class,
    /// The position of the occurrence that declares or binds it.
    pub meaning: Option<usize>,
    /// Whether an error in its item leaves its meaning in doubt.
    pub is_guess: bool,
}

/// What a declaration's name has besides its occurrence.
pub struct Heading {
    pub entry: Rc<Entry>,
    /// How many entries come before that.
    pub number: usize,
    pub symbol: Option<Symbol>,
}

/// Two runs whose texts differ only in the choice of names have their occurrences in the same order.
#[derive(Default)]
pub struct NameIndex {
    pub occurrences: Vec<Occurrence>,
    /// One for each of the first occurrences, which are those of the declarations.
    pub headings: Vec<Heading>,
    pub by_symbol: FxHashMap<Symbol, usize>,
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
    pub fn signature(&self, session: &Session) -> Option<Text> {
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
            it.place.span.touches(offset)
                && it.place.span.is_written()
                && it.place.source.file() == file
        };
        self.occurrences.iter().filter(is_there).min_by_key(|it| it.place.span.end == offset)
    }

    pub fn heading_of(&self, symbol: &Symbol) -> Option<&Heading> {
        self.headings.get(*self.by_symbol.get(symbol)?)
    }

    pub fn declaration(&self, occurrence: &Occurrence) -> Option<&Occurrence> {
        self.occurrences.get(occurrence.meaning?)
    }

    /// Whether it is at the very place that declares or binds it.
    pub fn is_declaration(&self, occurrence: &Occurrence) -> bool {
        self.declaration(occurrence).is_some_and(|it| it.place.key() == occurrence.place.key())
    }

    /// The written names that mean what is declared at `declaration`, itself included.
    pub fn uses(&self, declaration: &Place) -> impl Iterator<Item = &Occurrence> {
        let is_meant = |it: &Occurrence| {
            it.place.span == declaration.span && it.place.key() == declaration.key()
        };
        let meant: Vec<bool> = self.occurrences.iter().map(is_meant).collect();
        let written = self.occurrences.iter().filter(|it| it.place.span.is_written());
        written.filter(move |it| it.meaning.is_some_and(|it| meant[it]))
    }

    /// The declarations whose names are written.
    pub fn declarations(&self) -> impl Iterator<Item = (&Occurrence, &Heading)> {
        self.occurrences.iter().zip(&self.headings).filter(|(it, _)| it.place.span.is_written())
    }
}
