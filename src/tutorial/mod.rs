//! Lessons: `lessons` reads them from Markdown, `tutor` opens one, and `solve` judges an answer to
//! its exercise. Our own are `docs/tutorial.md`, which is compiled in.

mod lessons;
mod solve;
mod tutor;

pub use self::lessons::Course;
pub use self::tutor::Tutor;
use crate::session::{Host, Item, Performed, Session};
use crate::syntax::ast;

/// `:tutorial`.
pub fn tutorial(
    session: &mut Session,
    item: Item<'_>,
    written: &ast::Command,
    host: &mut dyn Host,
) -> Performed {
    let reply = Tutor { session }.tutorial(item, written.words(), host);
    (reply.unwrap_or_else(|refusal| *refusal), None)
}

/// `:solve`.
pub fn solve(
    session: &mut Session,
    item: Item<'_>,
    written: &ast::Command,
    _: &mut dyn Host,
) -> Performed {
    Tutor { session }.solve(item, written)
}
