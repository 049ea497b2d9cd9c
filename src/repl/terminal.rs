//! The host that the command line gives its session.

use std::any::Any;
use std::io::{self, ErrorKind, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};
use clap::ColorChoice;
use slti::{Host, Layout, Reply, Session};

use super::progress::ProgressLine;
use super::{console, editor, files, platform, stepper};

pub struct Terminal {
    json: bool,
    /// For standard output and standard error, either of which may be a pipe.
    output: Layout,
    errors: Layout,
    /// For the line being typed, which is always on the terminal.
    prompt: Layout,
    /// Whether keys can be read and the screen redrawn.
    is_interactive: bool,
    /// Whether the last thing shown was an error, which the next should stand apart from.
    pub follows_error: bool,
    interrupt: Arc<AtomicBool>,
    catches_interrupts: bool,
    /// Cleared while an editor has the keys. Until one is opened, signals stay as we found them.
    has_keyboard: Option<Arc<AtomicBool>>,
    /// For each file with several hard links, the name by which it was first met.
    linked: Vec<PathBuf>,
    /// Why standard output takes no more.
    closed: Option<io::Error>,
    progress: ProgressLine,
    /// How many diffs were printed, if they take the place of changes to files.
    pub diffs: Option<usize>,
    /// Whether standard output is for marks as CSV.
    pub csv: bool,
}

impl Terminal {
    pub fn new(json: bool, ascii: bool, color: ColorChoice, interrupt: Arc<AtomicBool>) -> Self {
        let is_capable = std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        let setting = |name: &str| std::env::var_os(name).filter(|value| !value.is_empty());
        let is_forced = setting("CLICOLOR_FORCE").is_some_and(|value| value != "0");
        let is_usual = is_capable && setting("CLICOLOR").is_none_or(|value| value != "0");
        let allows_color = setting("NO_COLOR").is_none();
        let layout = |is_terminal: bool| {
            let mut layout = Layout::default();
            layout.ascii = ascii;
            layout.color = color == ColorChoice::Always
                || color == ColorChoice::Auto
                    && allows_color
                    && (is_forced || is_terminal && is_usual);
            layout
        };
        let (output, errors) =
            (layout(io::stdout().is_terminal()), layout(io::stderr().is_terminal()));
        let is_interactive = is_capable && io::stdin().is_terminal() && io::stdout().is_terminal();
        let mut terminal = Self {
            json,
            output,
            errors,
            prompt: layout(true),
            catches_interrupts: false,
            has_keyboard: None,
            is_interactive,
            follows_error: false,
            interrupt,
            linked: Vec::new(),
            closed: None,
            progress: ProgressLine::new(),
            diffs: None,
            csv: false,
        };
        terminal.measure();
        terminal
    }

    fn measure(&mut self) {
        let declared = || std::env::var("COLUMNS").ok()?.parse().ok();
        let width = |size: Option<(terminal_size::Width, terminal_size::Height)>| {
            size.map(|(width, _)| width.0.into()).or_else(declared)
        };
        self.output.width = width(terminal_size::terminal_size_of(io::stdout()));
        self.errors.width = width(terminal_size::terminal_size_of(io::stderr()));
    }

    /// If it `catches_interrupts`, Ctrl-C stops the item and not the program.
    pub fn catch_signals(&mut self, catches_interrupts: bool) -> io::Result<()> {
        if catches_interrupts {
            signal_hook::flag::register(signal_hook::consts::SIGINT, self.interrupt.clone())?;
        }
        self.catches_interrupts = catches_interrupts;
        platform::survive_full_files()
    }

    pub fn prompt_layout(&self) -> Layout {
        self.prompt
    }

    /// Whether there is any point in running more items.
    pub fn is_wanted(&self, session: &Session) -> bool {
        self.closed.is_none() && !session.has_quit()
    }

    /// A word to the person at the prompt, which is no part of any reply.
    pub fn say(&self, text: &str) {
        if !self.json {
            self.show(text);
        }
    }

    /// Writes to the terminal itself, wherever the replies are going.
    pub fn show(&self, text: &str) {
        let mut terminal: Box<dyn Write> = match io::stdout().is_terminal() {
            true => Box::new(console::output()),
            false => match std::fs::OpenOptions::new().write(true).open(platform::TERMINAL) {
                Ok(terminal) => Box::new(terminal),
                Err(_) => Box::new(console::errors()),
            },
        };
        let _ = terminal.write_all(text.as_bytes()).and_then(|()| terminal.flush());
    }

    fn print(&mut self, text: impl AsRef<[u8]>) {
        let text = text.as_ref();
        if text.is_empty() {
            return;
        }
        self.follows_error = false;
        let mut stdout = console::output();
        if let Err(error) = stdout.write_all(text).and_then(|()| stdout.flush()) {
            self.closed = Some(error);
            self.interrupt.store(true, Ordering::Relaxed);
        }
    }

    /// For the bytes of a file, which nothing may change on their way to another.
    pub fn print_exactly(&mut self, bytes: &[u8]) {
        let mut stdout = io::stdout();
        self.closed = stdout.write_all(bytes).and_then(|()| stdout.flush()).err();
    }

    /// A reader that has seen enough is no error, but a full disk is.
    pub fn finish(&mut self) -> Result<()> {
        let failure = self.closed.take().filter(|error| error.kind() != ErrorKind::BrokenPipe);
        failure.map_or(Ok(()), Err).context("cannot write the output")
    }
}

impl Host for Terminal {
    fn reply(&mut self, reply: Reply) {
        self.progress.clear();
        if self.json {
            match reply.json(self.output) {
                Some(line) => self.print(line + "\n"),
                // A declaration that succeeds has no object to hold its warnings.
                None => _ = console::errors().write_all(reply.errors(self.errors).as_bytes()),
            }
            return;
        }
        if self.is_interactive {
            self.measure();
        }
        let is_shown = self.is_interactive
            && reply.frames(self.output).is_some_and(|it| stepper::walk(&it, self.output).is_ok());
        // With `--diff` or `--csv`, standard output is for that alone.
        if !is_shown && self.diffs.is_none() && !self.csv {
            self.print(reply.output(self.output));
        }
        let mut errors = reply.errors(self.errors);
        if self.csv {
            self.print(reply.csv().unwrap_or_default());
            errors.extend(reply.summary(self.errors));
        }
        if !errors.is_empty() {
            let gap = if std::mem::replace(&mut self.follows_error, true) { "\n" } else { "" };
            let _ = console::errors().write_all([gap, &errors].concat().as_bytes());
        }
    }

    fn open(&mut self, path: &Path) -> io::Result<Box<dyn Read>> {
        Ok(Box::new(std::fs::File::open(files::expanded(path))?))
    }

    fn identify(&mut self, path: &Path) -> PathBuf {
        let path = files::identity(path);
        if !platform::has_other_names(&path) {
            return path;
        }
        let known = self.linked.iter().find(|known| platform::is_same_file(known, &path)).cloned();
        known.unwrap_or_else(|| self.linked.push_mut(path).clone())
    }

    fn is_stream(&mut self, path: &Path) -> bool {
        files::is_stream(path)
    }

    fn list(&mut self, folder: &Path) -> Vec<PathBuf> {
        files::list(folder)
    }

    fn is_folder(&mut self, path: &Path) -> bool {
        files::expanded(path).is_dir()
    }

    fn lock(&mut self, path: &Path) -> io::Result<Box<dyn Any>> {
        if self.diffs.is_some() || files::is_stream(path) {
            return Ok(Box::new(()));
        }
        Ok(Box::new(files::lock(path)?))
    }

    fn write(&mut self, path: &Path, contents: &str) -> io::Result<()> {
        files::replace(path, contents.as_bytes(), None)
    }

    fn write_with_backup(&mut self, path: &Path, contents: &str, backup: &Path) -> io::Result<()> {
        files::replace(path, contents.as_bytes(), Some(backup))
    }

    fn rewrite(&mut self, path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
        let Some(diffs) = &mut self.diffs else {
            return match files::is_stream(path) {
                true => Err(files::not_regular()),
                false => files::replace(path, new, None),
            };
        };
        *diffs += 1;
        self.progress.clear();
        let diff = Reply::diff(path, old, new);
        match diff.patch() {
            _ if self.json => self.reply(diff),
            Some(bytes) if !io::stdout().is_terminal() => self.print(bytes),
            _ => self.print(diff.output(self.output)),
        }
        Ok(())
    }

    fn progress(&mut self, path: &Path, done: usize, total: usize) {
        self.progress.show(path, done, total);
    }

    fn edit(&mut self, path: &Path, line: usize) -> io::Result<()> {
        let is_first = self.has_keyboard.is_none();
        let has_keyboard = self.has_keyboard.get_or_insert_with(|| Arc::new(AtomicBool::new(true)));
        if is_first {
            platform::guard_keys(has_keyboard, self.catches_interrupts)?;
        }
        has_keyboard.store(false, Ordering::SeqCst);
        let edited = editor::edit(path, line);
        has_keyboard.store(true, Ordering::SeqCst);
        // A Ctrl-C typed in the editor was meant for the editor.
        self.interrupt.store(false, Ordering::Relaxed);
        edited
    }

    fn layout(&self) -> Layout {
        self.output
    }
}
