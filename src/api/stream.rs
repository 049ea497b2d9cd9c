//! Bytes that arrive a piece at a time, cut into text that is ready to run.

use crate::base::limits;
use crate::session::commands::grammar_of;
use crate::syntax::{ItemEnd, Items, decode, is_utf16};

/// Decodes a pipe or file, holding back whatever a later line could still change.
#[derive(Debug, Default)]
pub struct Stream {
    /// The last, unfinished line, or all the input if it is UTF-16.
    bytes: Vec<u8>,
    lines: String,
    has_begun: bool,
    /// How long `lines` was when it last held no whole item.
    searched: usize,
}

impl Stream {
    /// Takes more bytes, and gives the text of any items that they complete.
    pub fn push(&mut self, bytes: &[u8]) -> String {
        self.bytes.extend_from_slice(bytes);
        if self.bytes.len() + self.lines.len() > limits::FILE_BYTES {
            // The session refuses this much, which is better than holding on to ever more.
            return std::mem::take(self).finish();
        }
        if !self.has_begun && is_utf16(&self.bytes) {
            return String::new();
        }
        let Some(after_break) = bytes.iter().rev().position(|&byte| byte == b'\n') else {
            return String::new();
        };
        self.has_begun = true;
        let partial = self.bytes.split_off(self.bytes.len() - after_break);
        self.lines += &decode(&std::mem::replace(&mut self.bytes, partial));
        // Searching one huge item again for every piece of it would take quadratic time.
        const ALWAYS_SEARCHED: usize = 256 << 10;
        if self.lines.len() > ALWAYS_SEARCHED
            && self.lines.len() < 2 * self.searched
            && !self.lines.trim_end().ends_with(';')
        {
            return String::new();
        }
        let held = self.lines.split_off(ready_length(&self.lines));
        self.searched = held.len();
        std::mem::replace(&mut self.lines, held)
    }

    /// Gives what was held back, at the end of the input.
    pub fn finish(self) -> String {
        self.lines + &decode(&self.bytes)
    }
}

/// The length of the whole lines that hold only closed items.
fn ready_length(text: &str) -> usize {
    let line_end = |end: usize| {
        let rest = text[end..].trim_start_matches([' ', '\t', '\r', ';']);
        if !rest.starts_with('\n') && !rest.starts_with("--") {
            return None;
        }
        Some(text.len() - rest.len() + rest.find('\n')? + 1)
    };
    let closed = Items::new(text, grammar_of).take_while(|item| item.end == ItemEnd::Closed);
    closed.filter_map(|item| line_end(item.span.range().end)).last().unwrap_or(0)
}
