//! What a session can note down as it runs: each name's meaning, and each query.

use std::cell::RefCell;
use std::rc::Rc;

use super::Posed;
use crate::infer::Strategy;
use crate::resolve::Mention;
use crate::syntax::Source;

#[derive(Default)]
pub struct Notebook {
    pub passages: RefCell<Vec<Passage>>,
    pub mentions: RefCell<Vec<Mention>>,
}

/// A part of an item whose names were resolved in one go.
pub struct Passage {
    pub source: Rc<Source>,
    /// How many entries the log had then.
    pub entries: usize,
    /// Its mentions run from this one to the first of the next passage.
    pub first_mention: usize,
    pub strategy: Strategy,
    pub posed: Option<Rc<Posed>>,
}

impl Notebook {
    pub fn len(&self) -> usize {
        self.passages.borrow().len()
    }

    pub fn truncate(&self, count: usize) {
        if let Some(first) = self.passages.borrow_mut().drain(count..).next() {
            self.mentions.borrow_mut().truncate(first.first_mention);
        }
    }

    /// For when the types in the passages from `first` on have been dropped.
    pub fn forget_queries(&self, first: usize) {
        self.passages.borrow_mut()[first..].iter_mut().for_each(|it| it.posed = None);
    }
}
