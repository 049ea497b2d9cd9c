//! A file that is open in an editor, and what there is to know about each place in it.
//!
//! It is run twice. The first run only checks, so that no error waits for an evaluation, and keeps
//! a notebook. The second gives the `results`, when there is time. After an edit, each goes back
//! only as far as it must. All spans here are in the latest source, and nothing here knows the protocol.

mod actions;
mod derive;
mod findings;
mod hints;
mod hover;
mod indexing;
mod names;
mod offers;
mod results;
mod run;

use std::cell::OnceCell;
use std::rc::Rc;

pub use self::actions::{Action, Remedy};
pub use self::derive::Inspection;
pub use self::findings::Finding;
pub use self::hints::{Hint, Upshot};
use self::names::NameIndex;
pub use self::names::{Class, Heading, Occurrence, Spot, Structure};
pub use self::offers::Offer;
use self::results::Results;
use self::run::{Bookmark, Ran, Run};
use super::interpreter::Audience;
use super::loading::Loading;
use super::site::Site;
use super::{Host, Interpreter};
use crate::annotate::Spelling;
use crate::base::limits;
use crate::explain::Explainer;
use crate::infer::Strategy;
use crate::syntax::{Edit, Source, Span};

pub struct Document {
    /// The session that each run starts like.
    model: Rc<Interpreter>,
    pub source: Rc<Source>,
    checked: Option<Run>,
    results: Results,
    derived: Derived,
}

/// What is worked out at the first request after a change.
#[derive(Default)]
struct Derived {
    names: OnceCell<NameIndex>,
    spelling: OnceCell<Spelling>,
    whole_fix: OnceCell<Vec<Edit>>,
}

/// A document that has been checked to its end. After an interrupt, its answers mean nothing.
#[derive(Clone, Copy)]
pub struct Analysis<'a> {
    document: &'a Document,
    run: &'a Run,
}

impl Document {
    pub fn new(model: &Rc<Interpreter>, source: Rc<Source>) -> Self {
        let (checked, results, derived) = Default::default();
        Self { model: model.clone(), source, checked, results, derived }
    }

    pub fn edit(&mut self, source: Rc<Source>) {
        self.checked = self.checked.take().and_then(|run| run.edited(&source));
        self.results.edit(&source);
        (self.source, self.derived) = (source, Derived::default());
    }

    /// Starts over if a file that it loads has changed, and says whether one has.
    pub fn look_for_changes(&mut self, host: &mut dyn Host) -> bool {
        let is_outdated = self.checked.as_ref().is_some_and(|run| run.is_outdated(host));
        if is_outdated {
            *self = Self::new(&self.model, self.source.clone());
        }
        is_outdated
    }

    /// Goes on checking, to the end or to an interrupt.
    pub fn check(&mut self, host: &mut dyn Host) {
        let start = || Run::new(&self.model, &self.source, Audience::Editor);
        self.checked = self.checked.take().or_else(start);
        self.checked.iter_mut().for_each(|run| run.advance(host, |_| false));
    }

    pub fn analysis(&self) -> Option<Analysis<'_>> {
        Some(Analysis { document: self, run: self.checked.as_ref().filter(|it| it.is_finished)? })
    }
}

impl<'a> Analysis<'a> {
    pub fn source(self) -> &'a Rc<Source> {
        &self.document.source
    }

    fn text(self) -> &'a str {
        &self.source().text
    }

    /// The positions of the items that meet `span`.
    fn items_at(self, span: Span) -> std::ops::Range<usize> {
        let items = &self.run.items;
        items.partition_point(|it| it.span.end < span.start)
            ..items.partition_point(|it| it.span.start <= span.end)
    }

    fn item_at(self, offset: u32) -> Option<usize> {
        self.items_at(Span { start: offset, end: offset }).last()
    }

    /// How far the session had got before an item, or at the end if there is none at `position`.
    fn before(self, position: usize) -> Bookmark {
        self.run.items.get(position).map_or_else(|| self.run.bookmark(), |it| it.before.clone())
    }

    /// The session as it was there.
    fn session_before(self, position: usize) -> Interpreter {
        let log = self.run.session.log.up_to(self.before(position).entries);
        Interpreter { log, loading: Loading::default(), ..self.run.session.unstarted() }
    }

    /// The queries that are written in an item.
    fn sites(self, position: usize) -> Vec<(Rc<Site>, Strategy)> {
        let Some(notebook) = &self.run.session.notebook else { return Vec::new() };
        let own = self.before(position).passages..self.before(position + 1).passages;
        let passages = notebook.passages.borrow();
        let written = passages[own].iter().filter(|it| it.source.is_same_file(self.source()));
        written.filter_map(|it| Some((it.site.clone()?, it.strategy))).collect()
    }

    /// A cached value, unless an interrupt spoiled the making of it.
    fn derived<T>(self, cell: &'a OnceCell<T>, make: impl FnOnce() -> T) -> Option<&'a T> {
        cell.get().or_else(|| {
            let made = Some(make()).filter(|_| !self.run.session.is_interrupted())?;
            Some(cell.get_or_init(|| made))
        })
    }
}

impl Interpreter {
    /// Runs `work` within the limits, and forgets the types that it made.
    fn look<T>(
        &self,
        strategy: Strategy,
        work: impl FnOnce(Explainer<'_>) -> Option<T>,
    ) -> Option<T> {
        let (types, explainer) = (self.log.types(), Explainer { strategy, ..self.explainer() });
        types.trial(limits::ITEM_WORK, || work(explainer)).ok()?
    }
}

impl Ran {
    fn is_ok(&self) -> bool {
        self.reply.as_ref().is_none_or(|it| it.ok)
    }
}
