//! All integration tests, in one binary so that they link once.

mod advice;
mod cases;
mod classroom;
mod command_line;
mod debugging;
mod derivations;
mod editor;
mod editor_command;
mod errors;
mod evaluation;
mod exports;
mod files;
mod homework;
mod items;
mod kernel;
mod lab;
mod language;
mod layers;
mod lessons;
mod limits;
mod marks;
mod model;
mod on_disk;
mod one_error;
mod paper;
mod patterns;
mod playground;
mod prompt;
mod properties;
mod recursion;
mod reloading;
mod repairs;
mod revisions;
mod sessions;
mod source;
mod stack;
// Only a build with debug assertions can stop its meter at a chosen step.
#[cfg(debug_assertions)]
mod stopping;
mod structures;
mod sugar;
mod textbook;
mod transcripts;
mod words;
mod writing;
