//! Typed declarations and queries, checked again in their places.

use std::rc::Rc;

use super::Replay;
use crate::base::{Limit, code, text};
use crate::session::{Declaration, Entry, Event, Form, Policy, Product, Step};

impl Replay<'_> {
    /// What a typed item does now.
    fn redo(&mut self, entry: &Entry) -> Option<Event> {
        let step = Step::again(entry.item());
        self.new.session.under(Policy::DECLARING, |it| it.attempt(&step, self.host)).1
    }

    pub fn declare(&mut self, number: usize, old: &Declaration) -> Result<(), Limit> {
        let entry = &self.entries[number];
        let declaration = match self.redo(entry) {
            Some(Event::Declared(new)) if !self.carrier.mean_the_same(old, &new) => new,
            Some(Event::Declared(new)) if !matches!(new.form, Form::LastValue(..)) => {
                self.carrier.pair(old, &new);
                new
            }
            // The old `it` has been evaluated, and the new one would come to the same.
            Some(Event::Declared(_)) => self.carrier.declaration(old, &mut self.new.session.log)?,
            _ => {
                if self.matters(number, old) {
                    let fate = " no longer checks against the files, so it keeps its old meaning";
                    self.new.notes.push(text![code(old.name()), fate]);
                }
                self.carrier.declaration(old, &mut self.new.session.log)?
            }
        };
        self.log().append(entry.item(), Event::Declared(declaration));
        Ok(())
    }

    /// Whether the user can still come across it. An old `it` is soon hidden and seldom used.
    fn matters(&self, number: usize, declaration: &Declaration) -> bool {
        let later = &self.entries[number + 1..];
        let is_used = |user: &Declaration| {
            !user.is_last_value()
                && declaration.declared.symbols().any(|it| user.uses().contains(it))
        };
        let is_forgotten = later.len() >= self.old.current().len();
        !is_forgotten
            && (!declaration.is_last_value()
                || self.old.context().shows(&declaration.declared)
                || later.iter().filter_map(|it| it.declared()).any(is_used))
    }

    /// A declaration that failed may have been waiting for the files to change.
    pub fn retry(&mut self, entry: &Entry) {
        let Some(event) = self.redo(entry) else { return };
        if let Event::Declared(new) = &event
            && !new.is_last_value()
        {
            self.note(text![code(new.name()), " had failed, and now checks against the files"]);
        }
        self.log().append(entry.item(), event);
    }

    fn files_changed_before(&self, entry: &Entry) -> bool {
        fn text(entry: &Rc<Entry>) -> Option<&str> {
            entry.loaded_path().map(|_| &*entry.source.text)
        }
        let old = self.entries.iter().take_while(|it| !std::ptr::eq(&***it, entry));
        old.filter_map(text).ne(self.new.session.log.entries().iter().filter_map(text))
    }

    /// Poses a query again, for the commands that take the latest or look into an earlier one.
    pub fn ask(&mut self, entry: &Entry) -> Result<(), Limit> {
        let strategy = self.new.session.settings().strategy;
        let event = match (self.redo(entry).and_then(|it| it.only_asked(strategy)), &entry.event) {
            // `:apply` must not write what the user has not seen.
            (Some(Event::Asked(new, Product::Proposal(_), _)), Event::Asked(old, product, _))
                if matches!(product, Product::StaleProposal)
                    || new.item != old.item
                    || self.files_changed_before(entry) =>
            {
                Event::Asked(new, Product::StaleProposal, strategy)
            }
            (Some(event), _) => event,
            (None, Event::Asked(posed, product, strategy)) => {
                let posed = self.carrier.posed(posed, &mut self.new.session.log)?;
                let product = match product {
                    Product::Proposal(_) => Product::StaleProposal,
                    other => *other,
                };
                Event::Asked(posed, product, *strategy)
            }
            (None, _) => return Ok(()),
        };
        self.log().append(entry.item(), event);
        Ok(())
    }
}
