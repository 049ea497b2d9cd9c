//! Reads whole items at the prompt, however they are typed or pasted.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{
    Cmd, ConditionalEventHandler, Editor, Event, EventContext, EventHandler, KeyCode, KeyEvent,
    Modifiers, RepeatCount,
};

use super::helper::Helper;
use super::platform::is_dumb;
use super::terminal::Terminal;

const PROMPT: &str = "slti> ";
const CONTINUATION: &str = "  ... ";

pub type LineEditor = Editor<Helper, FileHistory>;

pub enum Entered {
    Items(String),
    /// The lines of an unfinished item that Ctrl-C gave up on.
    Cancelled(String),
}

/// What the keys so far mean for the next.
#[derive(Default)]
struct Keys {
    /// The key just pressed, if it ended a line and may be the first half of a line break.
    line_end: Option<KeyEvent>,
    /// Whether line breaks are coming as CR LF.
    is_crlf: bool,
    /// The line as it stood at the last Ctrl-C.
    cancelled: String,
}

#[derive(Clone, Default)]
pub struct Reader(Arc<Mutex<Keys>>);

impl ConditionalEventHandler for Reader {
    fn handle(
        &self,
        event: &Event,
        _: RepeatCount,
        _: bool,
        context: &EventContext<'_>,
    ) -> Option<Cmd> {
        const CR: KeyEvent = KeyEvent(KeyCode::Enter, Modifiers::NONE);
        const LF: KeyEvent = KeyEvent(KeyCode::Char('J'), Modifiers::CTRL);
        let (mut keys, key) = (self.0.lock().ok()?, *event.get(0)?);
        match (keys.line_end.take(), key) {
            // While an item runs, the terminal turns the CR of a pair into LF.
            (Some(first), LF) if first == CR || keys.is_crlf => {
                keys.is_crlf = true;
                return Some(Cmd::Noop);
            }
            (Some(CR), _) => keys.is_crlf = false,
            _ => {}
        }
        keys.line_end = matches!(key, CR | LF).then_some(key);
        if key == KeyEvent::ctrl('C') {
            context.line().clone_into(&mut keys.cancelled);
        }
        None
    }
}

impl Reader {
    pub fn attach(editor: &mut LineEditor) -> Self {
        let reader = Self::default();
        editor.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(reader.clone())));
        reader
    }

    /// Reads lines until the last item is whole. An empty line gives up on it, to get its error.
    pub fn read(
        &self,
        editor: &mut LineEditor,
        terminal: &Terminal,
        interrupt: &AtomicBool,
    ) -> rustyline::Result<Entered> {
        let mut text = String::new();
        loop {
            let continues = !text.is_empty();
            if let Some(helper) = editor.helper_mut() {
                helper.continues = continues;
            }
            let mut prompt = if continues { CONTINUATION } else { PROMPT };
            if is_dumb() {
                // There the line editor would write the prompt to standard output.
                terminal.show(std::mem::take(&mut prompt));
            }
            let line = match editor.readline(prompt) {
                Err(ReadlineError::Eof) if continues => return Ok(Entered::Items(text)),
                Err(ReadlineError::Interrupted) => {
                    let line = self.0.lock().map(|mut keys| std::mem::take(&mut keys.cancelled));
                    let lines = format!("{text}\n{}", line.unwrap_or_default());
                    let lines = if continues { lines.trim_end() } else { "" };
                    return Ok(Entered::Cancelled(lines.to_owned()));
                }
                line => without_prompts(&line?),
            };
            // On a dumb terminal Ctrl-C is a signal, and this line is what was typed after it.
            if interrupt.swap(false, Ordering::Relaxed) {
                text.clear();
            }
            if line.trim().is_empty() {
                return Ok(Entered::Items(text));
            }
            let continues = !text.is_empty();
            text.extend([if continues { "\n" } else { "" }, &line]);
            // Constructors or arms set out one to a line may be followed by more.
            let names_fold = line.contains(" with ") && !line.contains("match ");
            let is_in_list = continues && line.trim_start().starts_with(['|', '=']) && !names_fold;
            if !slti::is_unfinished(&text) && !is_in_list {
                return Ok(Entered::Items(text));
            }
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
