//! A session: the [`log`] of what its items did, and the [`Interpreter`] that runs more.
//!
//! An item gives a [`Reply`] and at most one event, which is logged afterwards. `replay` does the
//! log again for `:reload`, `revise` changes whole files, `sheet` marks homework, `document`
//! follows a file in an editor, `live` one in the playground, and `commands/` has a file for each
//! family of commands.

mod advise;
mod at;
mod carry;
pub mod commands;
mod complete;
mod declare;
pub mod document;
mod failure;
mod host;
mod implied;
mod interpreter;
mod lessons;
mod live;
mod loading;
mod log;
mod notebook;
mod open;
mod paths;
mod replay;
mod reply;
mod revise;
mod settings;
mod sheet;
mod site;
mod writing;

use at::At;
pub use at::Origin;
pub use complete::Completion;
pub use host::Host;
pub use interpreter::Interpreter;
pub use lessons::Course;
pub use live::Watcher;
pub use loading::BUILT_IN;
pub use paths::read as read_file;
pub use reply::{
    Answer, Block, Comparison, Description, Format, NormalForm, Repair, Reply, Shown, Studied,
    Tally, View,
};
pub use revise::Revision;
pub use settings::Setting;
pub use sheet::{Mark, Marks, Points, Row};
