//! `:step` on a terminal: one step for each key press, redrawn in place.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use rustyline::error::ReadlineError;
use rustyline::{
    Cmd, ConditionalEventHandler, Config, DefaultEditor, Event, EventContext, EventHandler,
    KeyCode, KeyEvent, Modifiers, RepeatCount,
};
use slti::{Frame, Layout};

use super::console;

/// Ends the line at the first key, and remembers which it was.
#[derive(Clone, Default)]
struct LastKey(Arc<Mutex<Option<KeyEvent>>>);

impl ConditionalEventHandler for LastKey {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, _: &EventContext<'_>) -> Option<Cmd> {
        *self.0.lock().ok()? = event.get(0).copied();
        Some(Cmd::AcceptLine)
    }
}

pub fn walk(frames: &[Frame], layout: Layout) -> Result<(), ReadlineError> {
    // Without a timeout, Esc waits for the rest of a sequence that never comes.
    let config = Config::builder().keyseq_timeout(Some(100)).build();
    let (key, mut editor) = (LastKey::default(), DefaultEditor::with_config(config)?);
    editor.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(key.clone())));
    let keys = match layout.ascii {
        true => "[n]ext [b]ack [o]ver [u]p [q]uit ",
        false => "[n →] next  [b ←] back  [o ↓] over  [u ↑] out  [q] quit ",
    };
    let mut position = 0;
    while let Some(frame) = frames.get(position) {
        write!(console::output(), "{}", frame.text)?;
        editor.readline(keys)?;
        let pressed = key.0.lock().ok().and_then(|mut key| key.take());
        let next = pressed
            .and_then(|key| destination(frames, position, key))
            .filter(|&next| next < frames.len());
        // The line of keys is always erased, and the step too unless it is the last one seen.
        let key_lines = keys.chars().count() / layout.width.unwrap_or(80).max(1) + 1;
        let lines = key_lines + next.map_or(0, |_| frame.text.lines().count());
        write!(console::output(), "\x1b[{lines}A\r\x1b[J")?;
        position = next.unwrap_or(frames.len());
    }
    Ok(io::stdout().flush()?)
}

/// `None` to leave.
fn destination(
    frames: &[Frame],
    position: usize,
    KeyEvent(key, modifiers): KeyEvent,
) -> Option<usize> {
    let depth = frames[position].depth;
    Some(match key {
        KeyCode::Char('C' | 'D') if modifiers == Modifiers::CTRL => return None,
        KeyCode::Char('q') | KeyCode::Esc => return None,
        KeyCode::Char(' ') | KeyCode::Enter => position + 1,
        // A held key stops at the last step, rather than spilling into the prompt.
        KeyCode::Char('n' | 'i') | KeyCode::Right | KeyCode::PageDown => {
            (position + 1).min(frames.len() - 1)
        }
        KeyCode::Char('b' | 'p') | KeyCode::Left | KeyCode::Backspace | KeyCode::PageUp => {
            position.saturating_sub(1)
        }
        KeyCode::Char('o') | KeyCode::Down => {
            (position + 1..frames.len()).find(|&it| frames[it].depth <= depth).unwrap_or(position)
        }
        KeyCode::Char('u') | KeyCode::Up => {
            frames[..position].iter().rposition(|it| it.depth < depth).unwrap_or(position)
        }
        KeyCode::Home => 0,
        KeyCode::End => frames.len() - 1,
        _ => position,
    })
}
