//! Annotations: which ones a term needs, taking out the rest, and adding those that are missing.
//!
//! Every proposal goes back through the checker before it is shown.

mod erase;
mod necessity;
mod repair;
mod skeleton;

pub use erase::{Keep, Minimality};
pub use necessity::{AnnotationKind, AnnotationRow, Necessity};
pub use repair::{Effort, NoRepair, Repair};
pub use skeleton::same_skeleton;
