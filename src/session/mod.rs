//! A session: the [`log`] of what its items did, and the one way to run more.
//!
//! A [`Stepper`] cuts the next item from a text. [`Session::perform`] runs it, as far as the session's
//! [`Policy`] allows, logs at most one [`Event`] and gives a reply. The prompt, `:load`, `:reload` and
//! every product above this folder run items in that way, and differ only in their policy and in what
//! they do with the replies.

mod advise;
mod calculus;
pub mod commands;
pub mod declare;
mod entry;
pub mod failure;
mod focus;
mod host;
mod item;
pub mod loading;
pub mod log;
mod notebook;
mod open;
pub mod paths;
mod perform;
mod policy;
pub mod posed;
mod recap;
mod replay;
mod resolving;
pub mod revising;
mod settings;
mod state;
mod stepper;
pub mod task;
pub mod writing;

pub use entry::{Declaration, Entry, Event, Failure, Focus, Form, IT, Performed, Product};
pub use host::Host;
pub use item::{Item, Origin, textless};
pub use loading::{BUILT_IN, CHURCH};
pub use log::Log;
pub use notebook::Passage;
pub use policy::{Answers, Evaluates, Policy, Shows, Writes};
pub use posed::Posed;
pub use settings::{Setting, Settings};
pub use state::{Extensions, Loading, Session};
pub use stepper::{Step, Stepper};
