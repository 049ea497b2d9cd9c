//! A line on the terminal that says how far a long run has got.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use super::console;
use super::platform::is_dumb;

/// A run shorter than this shows nothing, and a longer one redraws no more often.
const PAUSE: Duration = Duration::from_millis(150);

pub struct ProgressLine {
    is_wanted: bool,
    began: Option<Instant>,
    /// When the line was last drawn, if it is on the screen.
    drawn: Option<Instant>,
    is_finished: bool,
}

impl ProgressLine {
    pub fn new() -> Self {
        let is_wanted = io::stderr().is_terminal() && !is_dumb();
        Self { is_wanted, began: None, drawn: None, is_finished: false }
    }

    pub fn show(&mut self, path: &Path, done: usize, total: usize) {
        const LENGTH: usize = 20;
        self.is_finished = done == total;
        let is_recent = |moment: Instant| moment.elapsed() < PAUSE;
        if !self.is_wanted
            || is_recent(*self.began.get_or_insert_with(Instant::now))
            || self.drawn.is_some_and(is_recent)
        {
            return;
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let name: String = name.chars().filter(|it| !it.is_control()).take(24).collect();
        let share = |whole: usize| done * whole / total.max(1);
        let _ = write!(
            console::errors(),
            "\r\x1b[K[{:<LENGTH$}] {:>3}% {name}",
            "#".repeat(share(LENGTH)),
            share(100)
        );
        self.drawn = Some(Instant::now());
    }

    /// To be called before anything else is shown. A run that goes on draws the line again at once.
    pub fn clear(&mut self) {
        if self.is_finished {
            self.began = None;
        }
        if self.drawn.take().is_some() {
            let _ = write!(console::errors(), "\r\x1b[K");
        }
    }
}
