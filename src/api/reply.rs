//! What a program can do with a reply.

use crate::base::Layout;
use crate::render::{self, Frame};
use crate::reply::{Answer, Reply, View};

impl Reply {
    /// Whether the item succeeded.
    pub fn is_ok(&self) -> bool {
        self.ok
    }

    /// The lines for standard output. A failed item can have some, such as a partial derivation.
    pub fn output(&self, layout: Layout) -> String {
        render::output(self, layout)
    }

    /// The lines for standard error.
    pub fn errors(&self, layout: Layout) -> String {
        render::errors(self, layout)
    }

    /// One JSON object without a line break, or `None` for a declaration that succeeded.
    pub fn json(&self, layout: Layout) -> Option<String> {
        render::json(self, layout)
    }

    /// For `:step`, the screens to show one at a time in place of [`Self::output`].
    pub fn frames(&self, layout: Layout) -> Option<Vec<Frame>> {
        match &self.answer {
            Answer::Derivation { derivation, view: View::Steps, .. } => {
                Some(render::frames(derivation, layout))
            }
            _ => None,
        }
    }
}
