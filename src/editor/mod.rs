//! What there is to say about text that is being written, in a file or at the prompt.
//!
//! A [`Document`] keeps its `run` up to date, and each other file asks one kind of question of it.
//! Nothing here knows the Language Server Protocol.

mod actions;
mod completion;
mod document;
mod evaluation;
mod findings;
mod hints;
mod hover;
mod indexing;
mod inspection;
mod names;
mod navigation;
mod offers;
mod results;
mod run;
mod whole_fix;

pub use actions::{Action, Remedy};
pub use completion::{Completer, Completion};
pub use document::{Analysis, Document};
pub use findings::Finding;
pub use hints::{Hint, LineResult};
pub use inspection::Inspection;
pub use names::{Class, Heading, Occurrence, Place};
pub use navigation::Structure;
pub use offers::Offer;
