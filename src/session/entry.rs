//! What the log holds: each item that did something, and what that was.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Item, Origin, Posed, Setting};
use crate::annotate::Revision;
use crate::explain::Quotation;
use crate::explain::derivation::{Manner, Relation};
use crate::infer::Strategy;
use crate::reply::Reply;
use crate::syntax::{Source, Span};
use crate::system_f::{Declared, Name, Symbol, Ty};

/// What came of an item: its reply, and what to log.
pub type Performed = (Reply, Option<Event>);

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
    /// It is not in scope, but something in scope may use it: what the files no longer declare after
    /// a reload, or what a submission declares while it is marked.
    Retained(Declaration),
    Failed(Failure),
    /// A question that declared nothing, with the strategy that answered it.
    Asked(Rc<Posed>, Product, Strategy),
    /// A `:match` or `:subtype`, whose derivation can be exported.
    Related(Relation, Quotation, Span),
    Set(Setting),
    /// A `:require x annotates Q` that held, with the definition of `x` and then `Q`.
    Annotates(Rc<Posed>, Rc<Posed>),
    /// A sheet asks for this name. Unless that is defined already, the declaration assumes it until
    /// the sheet ends.
    Exercise(Name, Option<Declaration>),
    /// These leave the scope, as if they had not been declared.
    Withdrawn(Vec<Symbol>),
    /// The lesson with this number is open, of those in the entry's source. None has the number 0.
    Lesson(usize),
    /// The entry's source is the file as it was read from this path.
    Loaded(PathBuf),
    /// The entry's source, which is the innermost file being loaded, has ended.
    Left,
    LoadedChurch,
    /// The entry's source is the file as it was written.
    Saved,
    /// A file forgot all before this. It may not do so when next reloaded, so the entries stay.
    Reset,
    /// With the files' last query, which became the latest again.
    Reloaded(Option<Rc<Posed>>),
}

/// What came of a question that a later command can take up.
#[derive(Clone, Copy)]
pub enum Product {
    Answer,
    /// What a bare `:export` writes: a derivation that was shown, or that of a part that was asked about.
    Derivation(Manner, Option<Focus>),
    /// A `:fix` or `:erase`, which `:apply` can write.
    Proposal(Revision),
    /// A proposal whose file has since been reloaded with another text.
    StaleProposal,
}

/// Which part of a query a question is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Focus {
    /// The part at this offset in the query's source.
    Place(u32),
    FirstError,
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
    Definition(Rc<Posed>, Strategy),
    /// `it`, with the query that was evaluated.
    LastValue(Rc<Posed>, Strategy),
}

impl Declaration {
    pub fn posed(&self) -> Option<(&Rc<Posed>, Strategy)> {
        match &self.form {
            Form::Signature(_) => None,
            Form::Definition(posed, strategy) | Form::LastValue(posed, strategy) => {
                Some((posed, *strategy))
            }
        }
    }

    pub fn uses(&self) -> &[Symbol] {
        match &self.form {
            Form::Signature(uses) => uses,
            Form::Definition(posed, _) | Form::LastValue(posed, _) => &posed.resolution.uses,
        }
    }

    pub fn declares(&self, symbol: &Symbol) -> bool {
        self.declared.symbols().any(|it| it == symbol)
    }

    /// The first name it declares.
    pub fn name(&self) -> &str {
        self.declared.symbols().next().map_or("", |symbol| symbol.name())
    }

    /// Whether it is `{X, x} = t`.
    pub fn is_opening(&self) -> bool {
        self.declared.ty.is_some() && self.posed().is_some()
    }

    /// The type of the first term that it declares. `None` for `{X, x} = t`, where that is not the
    /// type of the query.
    pub fn own_type(&self) -> Option<Ty> {
        if self.is_opening() { None } else { Some(self.declared.terms.first()?.ty) }
    }

    /// Whether it defines `it`, by an evaluation or as a saved file does.
    pub fn is_last_value(&self) -> bool {
        self.posed().is_some() && self.name() == IT
    }
}

impl Entry {
    pub fn item(&self) -> Item<'_> {
        Item { source: &self.source, span: self.span, origin: self.origin }
    }

    pub fn location(&self) -> String {
        self.item().location()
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
            Event::Exercise(_, placeholder) => placeholder.as_ref(),
            _ => self.declared(),
        }
    }

    /// The name that it asks for, if it is an exercise.
    pub fn asked_name(&self) -> Option<&Name> {
        if let Event::Exercise(name, _) = &self.event { Some(name) } else { None }
    }

    /// Whether it comes from the prelude, or from the Church encodings.
    pub fn is_built_in(&self) -> bool {
        !self.origin.is_typed() && self.source.identity.is_none()
    }

    /// The terms that it declared, or failed to.
    pub fn term_names(&self) -> impl Iterator<Item = &Name> {
        let failed = self.failure().into_iter().flat_map(|it| &it.terms).map(|(name, _)| name);
        let declared = self.declared().into_iter().flat_map(|it| &it.declared.terms);
        declared.map(|it| it.symbol.name()).chain(failed)
    }

    pub fn has_term(&self, name: &str) -> bool {
        self.term_names().any(|it| &**it == name)
    }

    /// The type and then the terms that it declared, or failed to.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let declared = self.declared().and_then(|it| Some(it.declared.ty.as_ref()?.symbol.name()));
        let ty = declared.or(self.failure().and_then(|it| it.ty.as_ref()));
        ty.into_iter().chain(self.term_names()).map(|name| &**name)
    }

    fn failure(&self) -> Option<&Failure> {
        if let Event::Failed(failure) = &self.event { Some(failure) } else { None }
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
    pub fn query(&self) -> Option<&Rc<Posed>> {
        match &self.event {
            Event::Declared(Declaration { form: Form::Definition(..), .. }) => None,
            Event::Failed(failure) if failure.is_waiting => None,
            Event::Reloaded(posed) => posed.as_ref(),
            event => event.posed(),
        }
    }
}

impl Event {
    /// The query that the item posed.
    pub fn posed(&self) -> Option<&Rc<Posed>> {
        match self {
            Self::Declared(declaration) => declaration.posed().map(|(posed, _)| posed),
            Self::Failed(failure) => failure.posed.as_ref(),
            Self::Asked(posed, ..) => Some(posed),
            _ => None,
        }
    }

    /// What is left of it when the item may declare and set nothing.
    pub fn only_asked(self, strategy: Strategy) -> Option<Self> {
        match self {
            Self::Asked(..) | Self::Related(..) => Some(self),
            _ => Some(Self::Asked(self.posed()?.clone(), Product::Answer, strategy)),
        }
    }
}

/// A declaration that failed. Its names are remembered, so that one mistake gives one error.
#[derive(Default)]
pub struct Failure {
    pub ty: Option<Name>,
    /// Each with the type to check its uses by, or [`Ty::INVALID`].
    pub terms: Vec<(Name, Ty)>,
    pub posed: Option<Rc<Posed>>,
    /// Whether it has no error of its own, only a use of another that failed.
    pub is_waiting: bool,
    /// Whether it never had a verdict, so that no change to a file is a reason to try it again.
    pub is_final: bool,
}
