//! What each written name turned out to mean, for an editor to navigate by.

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
    /// The `def rec` that it stands in.
    Own,
    /// The constructor of an arm, which only the checker can tell.
    Pattern,
    Label,
    Unbound,
    /// A name in an item that cannot be read.
    Unread,
}
