//! All integration tests, in one binary so that they link once.

mod cases;
mod command_line;
mod debugging;
mod derivations;
mod errors;
mod evaluation;
mod exports;
mod files;
mod lab;
mod language;
mod limits;
mod model;
mod on_disk;
mod one_error;
mod paper;
mod prompt;
mod properties;
mod reloading;
mod repairs;
mod sessions;
mod source;
mod transcripts;
mod writing;
