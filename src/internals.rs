//! What the tests reach that no program may rely on.

pub use crate::base::{Limit, Stack};
pub use crate::syntax::Span;
pub use crate::system_f::*;
use crate::{Session, playground};

/// A session that goes on from where this one is, apart from it.
pub fn fork(session: &Session) -> Session {
    Session { inner: session.inner.clone(), ..*session }
}

/// How many entries its log has, and how many types its store.
pub fn sizes(session: &Session) -> (usize, usize) {
    (session.inner.log.entries().len(), session.inner.log.types().len())
}

/// A worker of the playground, with orders and news in JSON.
#[derive(Default)]
pub struct Worker(playground::Engine);

impl Worker {
    pub fn obey(&mut self, order: serde_json::Value) -> serde_json::Result<Vec<serde_json::Value>> {
        let mut news = Vec::new();
        self.0.obey(serde_json::from_value(order)?, &mut |it| news.push(serde_json::json!(it)));
        Ok(news)
    }
}
