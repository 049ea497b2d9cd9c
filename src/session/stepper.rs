//! The one way through a text's items. It enters and leaves a file, refuses one that is too large, and
//! stops at `:quit` or an interrupt.
//!
//! ```text
//! let mut stepper = Stepper::enter(session, path, source, origin);
//! while let Some(step) = stepper.next(session) {
//!     let reply = session.perform(&step, host);
//! }
//! ```
//!
//! A step is cut only once the one before has run, since where an item ends can depend on what is declared.

use std::path::PathBuf;
use std::rc::Rc;

use super::commands::{Command, Question, grammar_of, of_item};
use super::{Event, Item, Origin, Session};
use crate::base::Limit;
use crate::syntax::{Diagnostic, Items, RawItem, Source, Span, intended_names};

/// An item that is ready to run.
pub struct Step<'a> {
    pub item: Item<'a>,
    pub raw: RawItem,
    pub command: Option<Command>,
    /// Whether `:hidden` stands before it. Only a marker cares, so the rest is as without.
    pub is_hidden: bool,
    /// If there is one, the item is not run, and fails with this.
    pub refusal: Option<Box<Diagnostic>>,
}

impl<'a> Step<'a> {
    pub fn new(source: &'a Rc<Source>, origin: Origin, raw: RawItem) -> Self {
        let (item, command) =
            (Item { source, span: raw.span, origin }, of_item(&raw, &source.text));
        if command == Some(Command::Hidden) && raw.tokens.len() > 2 {
            let inner = raw.from(2);
            let may_hide = match of_item(&inner, &source.text) {
                Some(command) => command.is_check(),
                None => intended_names(&inner.tokens, &source.text).is_some(),
            };
            if may_hide {
                return Self { is_hidden: true, ..Self::new(source, origin, inner) };
            }
        }
        Self { item, raw, command, is_hidden: false, refusal: None }
    }

    /// An item that has run before, read as it was then.
    pub fn again(item: Item<'a>) -> Self {
        Self::new(item.source, item.origin, RawItem::at(&item.source.text, item.span, grammar_of))
    }

    /// Whether it starts with `:hidden`, even before an item that cannot be hidden.
    pub fn is_meant_hidden(&self) -> bool {
        self.is_hidden || self.command == Some(Command::Hidden)
    }

    /// Whether it can give a name a meaning. A bare term, `:eval` and `:reduce` do so for `it`.
    pub fn may_declare(&self) -> bool {
        !self.raw.is_command()
            || matches!(self.command, Some(Command::Ask(Question::Eval | Question::Reduce)))
    }
}

pub struct Stepper<'a> {
    source: &'a Rc<Source>,
    origin: Origin,
    items: Items<'a>,
    has_begun: bool,
    /// Whether it has entered a file and not yet left it.
    is_inside: bool,
}

impl<'a> Stepper<'a> {
    /// For text that is no file, such as what was typed.
    pub fn over(source: &'a Rc<Source>, origin: Origin) -> Self {
        Self::within(source, Span::new(0..source.text.len()), origin)
    }

    pub fn within(source: &'a Rc<Source>, span: Span, origin: Origin) -> Self {
        let items = Items::within(&source.text, span, grammar_of);
        Self { source, origin, items, has_begun: false, is_inside: false }
    }

    /// Logs the load of a file. `asker` is the origin of the item that asked for it.
    pub fn enter(
        session: &mut Session,
        path: PathBuf,
        source: &'a Rc<Source>,
        asker: Origin,
    ) -> Self {
        session.log.append(Item::start(source, asker), Event::Loaded(path));
        Self { is_inside: true, ..Self::over(source, Origin::File) }
    }

    /// Goes on after an item that ended at `offset`, when [`Self::indentation`] was as given.
    pub fn skip_to(&mut self, offset: u32, indentation: Option<usize>) {
        self.items = Items::resumed(&self.source.text, offset, indentation, grammar_of);
    }

    /// That of the latest line on which an item began.
    pub fn indentation(&self) -> Option<usize> {
        self.items.indentation
    }

    /// At the end, this leaves the file.
    pub fn next(&mut self, session: &mut Session) -> Option<Step<'a>> {
        // The first item runs even after an interrupt, so that some reply tells of that.
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        if is_first && self.source.is_too_large {
            let refusal = Some(Box::new(Diagnostic::limit(Limit::FileSize, Span::default())));
            return Some(Step { refusal, ..Step::new(self.source, self.origin, RawItem::empty()) });
        }
        if (is_first || !session.should_stop())
            && let Some(raw) = self.items.next_among(session.log.names())
        {
            return Some(Step::new(self.source, self.origin, raw));
        }
        self.leave(session);
        None
    }

    pub fn leave(&mut self, session: &mut Session) {
        if std::mem::take(&mut self.is_inside) {
            // The answers to a sheet come after it, so its `:quit` ends only the sheet.
            session.is_quitting &= !session.log.is_under_exercise(self.source);
            session.log.append(Item::start(self.source, Origin::File), Event::Left);
        }
    }
}
