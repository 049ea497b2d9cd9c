//! What a program can do with a reply.

use std::path::{Component, Path, PathBuf};

use crate::base::Layout;
use crate::render::{self, Frame};
use crate::reply::{Answer, Marks, Reply, View};
use crate::session::textless;

impl Reply {
    /// A change to a file as a unified diff, for a host that shows it in place of making it.
    pub fn diff(path: &Path, old: &[u8], new: &[u8]) -> Self {
        // `git apply` takes no `./`.
        let name: PathBuf = path.components().filter(|it| *it != Component::CurDir).collect();
        let patch = render::unified(name.as_os_str().as_encoded_bytes(), old, new);
        Self::new(&textless(&path.to_string_lossy()), Answer::Diff(patch))
    }

    /// For a diff, the exact bytes that `patch` needs. [`Self::output`] is the form for a screen.
    pub fn patch(&self) -> Option<&[u8]> {
        if let Answer::Diff(patch) = &self.answer { Some(patch) } else { None }
    }

    /// Whether the item succeeded.
    pub fn is_ok(&self) -> bool {
        self.ok
    }

    /// The lines for standard output. A failed item can have some, such as a partial derivation.
    pub fn output(&self, layout: Layout) -> String {
        render::output(self, layout)
    }

    /// The lines for standard error. An item that succeeded can have some: its warnings.
    pub fn errors(&self, layout: Layout) -> String {
        render::errors(self, layout)
    }

    /// One JSON object without a line break, or `None` for a declaration that succeeded. The errors of
    /// a sheet have none either while one submission is marked, so that the marks are the only object.
    pub fn json(&self, layout: Layout) -> Option<String> {
        render::json(self, layout)
    }

    /// For the marks of a submission, a line of CSV. The first of a batch has a header above it.
    pub fn csv(&self) -> Option<String> {
        render::csv(self.marks()?)
    }

    /// For the last marks of a batch, how each exercise went. [`Self::output`] ends with this.
    pub fn summary(&self, layout: Layout) -> Option<String> {
        Some(render::summary(self.marks()?, layout)).filter(|it| !it.is_empty())
    }

    fn marks(&self) -> Option<&Marks> {
        match &self.answer {
            Answer::Marked(marks) if !self.quiet => Some(marks),
            _ => None,
        }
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
