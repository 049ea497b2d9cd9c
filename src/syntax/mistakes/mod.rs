//! Guesses at what the writer of a wrong item meant.

mod foreign;
mod habits;
mod intent;
mod missing;
mod slips;

pub use foreign::foreign_word;
pub use habits::explain;
pub use intent::{Signature, intended_names, is_meant_as_def};
pub use missing::Feature;
