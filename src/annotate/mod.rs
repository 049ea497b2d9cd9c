//! Annotations: which ones a term needs, taking out the rest, and adding those that are missing.
//!
//! Every proposal goes back through the checker before it is shown.

mod erase;
mod necessity;
mod repair;

pub use erase::{Keep, Minimality};
pub use necessity::{AnnotationRow, Necessity};
pub use repair::{Effort, NoRepair, Repair};
