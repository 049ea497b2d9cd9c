//! What evaluation has found so far in a document.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::run::Run;
use crate::reply::Reply;
use crate::syntax::Source;

#[derive(Default)]
pub struct Results {
    pub run: Option<Run>,
    pub round: usize,
    /// By the start of the item. They stay while a later round goes over them again.
    pub found: BTreeMap<u32, Evaluation>,
    pub is_complete: bool,
}

#[derive(Clone)]
pub enum Evaluation {
    Finished(Rc<Reply>),
    Pending,
    /// After this many steps.
    Abandoned(u64),
}

impl Results {
    pub fn edit(&mut self, source: &Rc<Source>) {
        self.run = self.run.take().and_then(|run| run.edited(source));
        let kept = self.run.as_ref().and_then(|run| run.items.last()).map_or(0, |it| it.span.end);
        self.found.split_off(&kept);
        (self.round, self.is_complete) = (0, false);
    }

    pub fn of(&self, start: u32) -> Evaluation {
        self.found.get(&start).cloned().unwrap_or(Evaluation::Pending)
    }
}
