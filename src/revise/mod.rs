//! Changes and counts the annotations of whole files.
//!
//! `pass` runs a file with each item revised as it comes, and `batch` writes the result.
//! `apply` and `report` are the two commands built on those.

mod apply;
mod batch;
mod pass;
mod report;
mod study;
mod uses;

pub use apply::apply;
pub use batch::revise;
pub use pass::Guesses;
pub use report::{PRELUDE, report};
