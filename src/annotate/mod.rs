//! Annotations: which ones a term needs, taking out the rest, and adding those that are missing.
//! `edits` turns any of those changes into replacements in the user's own text.
//!
//! Every proposal goes back through the checker before it is shown.

mod edits;
mod erase;
mod filled;
mod graft;
mod necessity;
mod needs;
mod repair;
mod skeleton;
mod study;
mod trust;

pub use edits::{Changes, Spelling, is_open_ended};
pub use erase::{Keep, Minimality};
pub use filled::filled;
pub use graft::{graft, places_that_gain};
pub use necessity::{AnnotationKind, AnnotationRow, Necessity};
pub use needs::Need;
pub use repair::{Aim, Effort, Guess, NoRepair, Repaired};
pub use skeleton::{first_change, same_elaboration, same_skeleton};
pub use study::{Fewest, Study};
pub use trust::trusting;

/// What to do to the annotations of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Revision {
    /// Add those that are missing.
    Fix,
    /// Leave the fewest that give the same elaborations.
    Erase,
    /// Write in all that inference supplies.
    Annotate,
}
