//! Spine-local type inference for System F, after Jenkins and Stump (IFL 2018).
//!
//! A [`Session`] runs items (declarations, commands and terms) and gives a [`Reply`] for each to a
//! [`Host`]. The library does no I/O of its own: whatever an item needs from outside,
//! it asks of the host. A `Vec<Reply>` is a host that just collects.
//!
//! ```
//! use slti::{Input, Layout, Reply, Session};
//!
//! let mut session = Session::new();
//! let mut replies: Vec<Reply> = Vec::new();
//! session.run(Input::Prompt, ":elab pair (λx. x) z : (ℕ → ℕ) × ℕ", &mut replies);
//! session.run(Input::Prompt, ":type pair (λx. x) z", &mut replies);
//!
//! let layout = Layout::default();
//! assert_eq!(replies[0].output(layout), "pair [ℕ → ℕ] [ℕ] (λx:ℕ. x) z\n");
//! assert!(!replies[1].is_ok());
//! assert!(replies[1].errors(layout).contains("expected type: ?X"));
//! ```

#![cfg_attr(not(feature = "internals"), warn(missing_docs))]

mod annotate;
mod api;
mod base;
mod cause;
mod editor;
mod eval;
mod explain;
mod homework;
mod infer;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod lsp;
// Always compiled, so that a change below it cannot break it unseen.
#[cfg_attr(not(feature = "playground"), allow(dead_code))]
mod playground;
mod print;
mod render;
mod reply;
mod resolve;
mod revise;
mod session;
mod syntax;
mod system_f;
mod tutorial;

pub use annotate::Revision;
pub use api::{Input, LanguageServer, Session, Stream, highlight, is_unfinished};
pub use base::Layout;
pub use editor::Completion;
pub use infer::{Strategy, UnknownStrategy};
pub use render::Frame;
pub use reply::Reply;
pub use session::Host;
