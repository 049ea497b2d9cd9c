//! A file that is open in an editor, and what there is to know about each place in it.
//!
//! It is run twice. The first run only checks, so that no error waits for an evaluation, and keeps
//! a notebook. The second gives the `results`, when there is time. After an edit, each goes back
//! only as far as it must. All spans here are in the latest source, and nothing here knows the protocol.

use std::cell::OnceCell;
use std::rc::Rc;

use super::names::NameIndex;
use super::results::Results;
use super::run::{Bookmark, CHECKING, Run};
use crate::annotate::Spelling;
use crate::infer::Strategy;
use crate::session::{Host, Posed, Session};
use crate::syntax::{Edit, Source, Span};

pub struct Document {
    /// The session that each run starts like.
    pub(super) model: Rc<Session>,
    pub source: Rc<Source>,
    pub(super) checked: Option<Run>,
    pub(super) results: Results,
    pub(super) derived: Derived,
}

/// What is worked out at the first request after a change.
#[derive(Default)]
pub(super) struct Derived {
    pub(super) names: OnceCell<NameIndex>,
    pub(super) spelling: OnceCell<Spelling>,
    pub(super) whole_fix: OnceCell<Vec<Edit>>,
}

/// A document that has been checked to its end. After an interrupt, its answers mean nothing.
#[derive(Clone, Copy)]
pub struct Analysis<'a> {
    pub(super) document: &'a Document,
    pub(super) run: &'a Run,
}

impl Document {
    pub fn new(model: &Rc<Session>, source: Rc<Source>) -> Self {
        let (results, derived) = (Results::default(), Derived::default());
        Self { model: model.clone(), source, checked: None, results, derived }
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
        if self.checked.is_none() {
            self.checked = Run::new(&self.model, &self.source, CHECKING);
        }
        if let Some(run) = &mut self.checked {
            run.advance(host, |_| false);
        }
    }

    pub fn analysis(&self) -> Option<Analysis<'_>> {
        Some(Analysis { document: self, run: self.checked.as_ref().filter(|it| it.is_finished)? })
    }
}

impl<'a> Analysis<'a> {
    pub fn source(self) -> &'a Rc<Source> {
        &self.document.source
    }

    pub(super) fn text(self) -> &'a str {
        &self.source().text
    }

    /// The positions of the items that meet `span`.
    pub(super) fn items_at(self, span: Span) -> std::ops::Range<usize> {
        let items = &self.run.items;
        items.partition_point(|it| it.span.end < span.start)
            ..items.partition_point(|it| it.span.start <= span.end)
    }

    pub(super) fn item_at(self, offset: u32) -> Option<usize> {
        self.items_at(Span { start: offset, end: offset }).last()
    }

    /// How far the session had got before an item, or at the end if there is none at `position`.
    pub(super) fn before(self, position: usize) -> Bookmark {
        self.run.items.get(position).map_or_else(|| self.run.bookmark(), |it| it.before)
    }

    /// The session as it was before the item at `position`.
    pub(super) fn session_before(self, position: usize) -> Session {
        self.run.session.up_to(self.before(position).entries)
    }

    /// The queries that are written in an item.
    pub(super) fn queries(self, position: usize) -> Vec<(Rc<Posed>, Strategy)> {
        let Some(notebook) = &self.run.session.notebook else { return Vec::new() };
        let own = self.before(position).passages..self.before(position + 1).passages;
        let passages = notebook.passages.borrow();
        let written = passages[own].iter().filter(|it| it.source.is_same_file(self.source()));
        written.filter_map(|it| Some((it.posed.clone()?, it.strategy))).collect()
    }

    /// A cached value, unless an interrupt spoiled the making of it.
    pub(super) fn derived<T>(
        self,
        cell: &'a OnceCell<T>,
        make: impl FnOnce() -> T,
    ) -> Option<&'a T> {
        if cell.get().is_none() {
            let made = make();
            if !self.run.session.is_interrupted() {
                cell.get_or_init(|| made);
            }
        }
        cell.get()
    }
}
