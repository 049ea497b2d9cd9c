//! The answer to one item.

use crate::render::{self, Frame, Layout};
use crate::session::{self, Answer, View};

/// The answer to one item. It needs nothing from its session, so it can be kept and shown later.
pub struct Reply(pub(super) session::Reply);

impl Reply {
    /// Whether the item succeeded.
    pub fn is_ok(&self) -> bool {
        self.0.ok
    }

    /// The lines for standard output. A failed item can have some, such as a partial derivation.
    pub fn output(&self, layout: Layout) -> String {
        render::output(&self.0, layout)
    }

    /// The lines for standard error.
    pub fn errors(&self, layout: Layout) -> String {
        render::errors(&self.0, layout)
    }

    /// One JSON object without a line break, or `None` for a declaration that succeeded.
    pub fn json(&self, layout: Layout) -> Option<String> {
        render::json(&self.0, layout)
    }

    /// For `:step`, the screens to show one at a time in place of [`Self::output`].
    pub fn frames(&self, layout: Layout) -> Option<Vec<Frame>> {
        match &self.0.answer {
            Answer::Derivation { derivation, view: View::Steps, .. } => {
                Some(render::frames(derivation, layout))
            }
            _ => None,
        }
    }
}
