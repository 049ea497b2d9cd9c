//! What each written name turned out to mean, for an editor to navigate by.

use std::cell::RefCell;

use super::Resolver;
use crate::syntax::Span;
use crate::system_f::{Sort, Symbol};

pub struct Mention {
    pub span: Span,
    pub sort: Sort,
    pub referent: Referent,
}

pub enum Referent {
    /// With the place of its binder, which is a mention of itself.
    Local(Span),
    Declared(Symbol),
    /// The latest declaration of the name, even if that failed.
    Latest,
    /// The constructor of an arm, which only the checker can tell.
    Pattern,
    Label,
    Unbound,
    /// A name in an item that cannot be read.
    Unread,
}

impl<'a> Resolver<'a> {
    pub fn noting(self, mentions: Option<&'a RefCell<Vec<Mention>>>) -> Self {
        Self { mentions, ..self }
    }

    #[inline]
    pub fn mention(&self, span: Span, sort: Sort, referent: impl FnOnce() -> Referent) {
        if let Some(mentions) = self.mentions.filter(|_| span.is_written()) {
            mentions.borrow_mut().push(Mention { span, sort, referent: referent() });
        }
    }
}
