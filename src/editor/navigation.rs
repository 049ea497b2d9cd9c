//! Questions about a document's names.

use std::rc::Rc;

use super::Analysis;
use super::indexing::index;
use super::names::{Heading, NameIndex, Occurrence, Place};
use crate::base::Text;
use crate::session::Event;
use crate::syntax::{Code, Source, Span};

impl<'a> Analysis<'a> {
    pub fn names(self) -> Option<&'a NameIndex> {
        self.derived(&self.document.derived.names, || index(self))
    }

    /// Where the run meets what is declared at `declaration`, that place included.
    pub fn uses(self, declaration: &Place) -> impl Iterator<Item = Place> {
        self.names().into_iter().flat_map(|it| it.uses(declaration)).map(|it| it.place.clone())
    }

    /// The signature of a declaration, as it reads at the end of the document.
    pub fn signature(self, heading: &Heading) -> Option<Text> {
        heading.signature(&self.run.session)
    }

    /// The start of the file, if `offset` is in a `:load` that ran one.
    pub fn loaded_at(self, offset: u32) -> Option<Place> {
        let position = self.item_at(offset)?;
        let own = self.before(position).entries..self.before(position + 1).entries;
        let first = self.run.session.log.entries()[own].first()?;
        let is_load = matches!(first.event, Event::Loaded(_) | Event::LoadedChurch);
        is_load.then(|| Place { source: first.source.clone(), span: Span::default() })
    }

    /// Whether an exercise asks for a definition of `name`.
    pub fn asks_for(self, name: &str) -> bool {
        let mut asked = self.run.session.log.entries().iter().filter_map(|it| it.asked_name());
        asked.any(|it| **it == *name)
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
        self.occurrences.iter().any(|it| it.place.is_in(file))
    }

    /// The first name that means something else in `other`, if the two have their names in the same places.
    pub fn first_captured(&self, other: &Self) -> Option<&Place> {
        if self.occurrences.len() != other.occurrences.len() {
            return None;
        }
        let mut pairs = self.occurrences.iter().zip(&other.occurrences);
        Some(&pairs.find(|(ours, theirs)| ours.meaning != theirs.meaning)?.0.place)
    }

    pub fn is_like(&self, other: &Self) -> bool {
        let outline = |it: &Occurrence| (it.class, it.meaning);
        self.codes == other.codes
            && self.occurrences.iter().map(outline).eq(other.occurrences.iter().map(outline))
    }
}
