//! A line on the terminal that says how far a long run has got.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use super::terminal::is_dumb;

/// A run shorter than this shows nothing, and a longer one redraws no more often.
const PAUSE: Duration = Duration::from_millis(150);

pub struct ProgressLine {
    is_wanted: bool,
    /// When the line was last drawn, or else when the run began.
    since: Option<Instant>,
    is_shown: bool,
}

impl ProgressLine {
    pub fn new() -> Self {
        Self { is_wanted: io::stderr().is_terminal() && !is_dumb(), since: None, is_shown: false }
    }

    pub fn show(&mut self, path: &Path, done: usize, total: usize) {
        const LENGTH: usize = 20;
        if !self.is_wanted || self.since.get_or_insert_with(Instant::now).elapsed() < PAUSE {
            return;
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let name: String = name.chars().filter(|it| !it.is_control()).take(24).collect();
        let share = |whole: usize| done * whole / total.max(1);
        let _ = write!(
            io::stderr(),
            "\r\x1b[K[{:<LENGTH$}] {:>3}% {name}",
            "#".repeat(share(LENGTH)),
            share(100)
        );
        (self.since, self.is_shown) = (Some(Instant::now()), true);
    }

    /// To be called before anything else is shown.
    pub fn clear(&mut self) {
        self.since = None;
        if std::mem::take(&mut self.is_shown) {
            let _ = write!(io::stderr(), "\r\x1b[K");
        }
    }
}
