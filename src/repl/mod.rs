//! The prompt, and the code that touches terminals and writes files.

mod console;
mod editor;
mod editor_command;
pub mod files;
mod helper;
mod history;
mod platform;
mod progress;
mod reader;
mod stepper;
mod terminal;

use std::io::{self, ErrorKind, IsTerminal};
use std::sync::atomic::Ordering;

use anyhow::{Context, Result};
use rustyline::error::ReadlineError;
use rustyline::{Behavior, ColorMode, CompletionType, Config};
use slti::{Input, Session};

use self::helper::Helper;
use self::history::HistoryFile;
use self::reader::{Entered, LineEditor, Reader};
pub use self::terminal::Terminal;

pub fn run_init_file(session: &mut Session, terminal: &mut Terminal) {
    let Some(path) = dirs::config_dir().map(|folder| folder.join("slti/init.slti")) else { return };
    match std::fs::read(&path) {
        Ok(bytes) => {
            let name = path.display().to_string();
            session.run(Input::Script(&name), &files::decoded(&bytes), terminal);
        }
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {}
        Err(error) => terminal.say(&format!("cannot read {}: {error}\n", path.display())),
    }
}

pub fn prompt(session: Session, terminal: &mut Terminal) -> Result<()> {
    let interrupt = session.interrupt_flag();
    let config = Config::builder()
        .max_history_size(10_000)?
        .completion_type(CompletionType::List)
        // The helper decides on colour, and always has to make the line safe to echo.
        .color_mode(ColorMode::Forced)
        .behavior(if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm })
        .build();
    let mut editor = LineEditor::with_config(config).context("cannot open the terminal")?;
    let mut history = HistoryFile::open(editor.history_mut());
    let reader = Reader::attach(&mut editor);
    if !session.has_quit() {
        terminal.say(concat!(
            "slti ",
            env!("CARGO_PKG_VERSION"),
            ". Try :tutorial, or :help. Ctrl-D leaves.\n"
        ));
    }
    editor.set_helper(Some(Helper::new(session, terminal.prompt_layout())));

    while editor.helper().is_some_and(|helper| terminal.is_wanted(&helper.session)) {
        interrupt.store(false, Ordering::Relaxed);
        terminal.follows_error = false;
        let entered = match reader.read(&mut editor, terminal, &interrupt) {
            Ok(entered) => entered,
            Err(ReadlineError::Eof) => break,
            Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => {
                // The line editor has dropped the start of the paste, so the rest must not run.
                platform::drain_input().context("cannot read from the terminal")?;
                terminal.show("That input is not UTF-8, so it was dropped. `:load` reads such text from a file.\n");
                continue;
            }
            Err(error) => return Err(error).context("cannot read from the terminal"),
        };
        let (Entered::Items(text) | Entered::Cancelled(text)) = &entered;
        if let Err(error) = history.add(editor.history_mut(), text) {
            terminal.show(&format!("The history cannot be saved: {error}\n"));
        }
        if let (Entered::Items(text), Some(helper)) = (&entered, editor.helper_mut()) {
            helper.session.run(Input::Prompt, text, terminal);
        }
    }
    Ok(())
}
