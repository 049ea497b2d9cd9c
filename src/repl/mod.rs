//! The prompt, and the only code that touches terminals and files.

mod files;
mod helper;
mod stepper;
mod terminal;

use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::atomic::Ordering;

use anyhow::{Context, Result};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Editor};
use slti::{Host, Input, Session, Stream};

use self::helper::Helper;
pub use self::terminal::Terminal;

const PROMPT: &str = "slti> ";
const CONTINUATION: &str = "  ... ";

pub fn run_init_file(session: &mut Session, terminal: &mut Terminal) {
    let Some(path) = dirs::config_dir().map(|folder| folder.join("slti/init.slti")) else { return };
    match std::fs::read(&path) {
        Ok(bytes) => {
            let mut stream = Stream::default();
            let text = stream.push(&bytes) + &stream.finish();
            session.run(Input::Script(&path.display().to_string()), &text, terminal);
        }
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {}
        Err(error) => terminal.say(&format!("cannot read {}: {error}\n", path.display())),
    }
}

/// `None` where there is no folder to keep it in, which is no reason not to start.
fn history_file() -> Option<PathBuf> {
    let folder = dirs::state_dir().or_else(dirs::data_local_dir)?.join("slti");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

pub fn prompt(session: Session, terminal: &mut Terminal) -> Result<()> {
    let interrupt = session.interrupt_flag();
    let layout = terminal.layout();
    let config = Config::builder()
        .max_history_size(10_000)?
        .completion_type(CompletionType::List)
        // The helper decides on colour, and always has to make the line safe to echo.
        .color_mode(ColorMode::Forced)
        .build();
    let mut editor: Editor<Helper, FileHistory> =
        Editor::with_config(config).context("cannot open the terminal")?;
    let history = history_file();
    history.iter().for_each(|path| _ = editor.load_history(path));
    if !session.has_quit() {
        terminal.say(concat!(
            "slti ",
            env!("CARGO_PKG_VERSION"),
            ". Try :tutorial, or :help. Ctrl-D leaves.\n"
        ));
    }
    editor.set_helper(Some(Helper::new(session, layout)));

    while editor.helper().is_some_and(|helper| !helper.session.has_quit()) && !terminal.is_closed()
    {
        interrupt.store(false, Ordering::Relaxed);
        terminal.follows_error = false;
        let text = match read_items(&mut editor) {
            Ok(text) => text,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => break,
            Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => {
                terminal.say("That line is not UTF-8, so it was dropped.\n");
                continue;
            }
            Err(error) => return Err(error).context("cannot read from the terminal"),
        };
        // Appending each entry at once lets two prompts share the file.
        if !text.trim().is_empty() && editor.add_history_entry(&text).is_ok() {
            history.iter().for_each(|path| _ = editor.append_history(path));
        }
        if let Some(helper) = editor.helper_mut() {
            helper.session.run(Input::Prompt, &text, terminal);
        }
    }
    Ok(())
}

/// Reads lines until the last item is whole. An empty line gives up on it, to get its error.
fn read_items(editor: &mut Editor<Helper, FileHistory>) -> rustyline::Result<String> {
    let mut text = String::new();
    loop {
        let continues = !text.is_empty();
        editor.helper_mut().into_iter().for_each(|helper| helper.continues = continues);
        let line = match editor.readline(if continues { CONTINUATION } else { PROMPT }) {
            Err(ReadlineError::Eof) if continues => return Ok(text),
            line => without_prompts(&line?),
        };
        if line.trim().is_empty() {
            return Ok(text);
        }
        text.extend([if continues { "\n" } else { "" }, &line]);
        // Constructors set out one to a line may be followed by more.
        let lists_constructors =
            continues && line.trim_start().starts_with(['|', '=']) && !line.contains(" with ");
        if !slti::is_unfinished(&text) && !lists_constructors {
            return Ok(text);
        }
    }
}

/// Drops the prompts that get copied along with a transcript. With several of them, it also drops
/// the output between, which is whatever neither starts a declaration or command nor continues one.
fn without_prompts(pasted: &str) -> String {
    const STARTS: [&str; 6] = [":", "def ", "let ", "assume ", "data ", "type "];
    let after = |prompt: &str, line: &'_ str| {
        line.trim_start().strip_prefix(prompt.trim()).map(str::to_owned)
    };
    let is_transcript = pasted.lines().filter_map(|line| after(PROMPT, line)).count() > 1;
    let mut kept: Vec<String> = Vec::new();
    for line in pasted.split('\n') {
        let is_input = || {
            STARTS.iter().any(|it| line.starts_with(it))
                || kept.last().is_some_and(|it| slti::is_unfinished(it))
        };
        match (after(PROMPT, line), after(CONTINUATION, line)) {
            (Some(item), _) => kept.push(item.trim_start().to_owned()),
            (_, Some(continued)) => kept.push(format!(" {continued}")),
            _ if !is_transcript || is_input() => kept.push(line.to_owned()),
            _ => {}
        }
    }
    kept.join("\n")
}
