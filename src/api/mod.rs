//! The public face of the library. Everything here is a promise to other programs.

mod reply;
mod server;
mod stream;
pub(crate) mod wiring;

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use self::server::LanguageServer;
pub use self::stream::Stream;
use crate::annotate::Revision;
use crate::base::{Layout, contained};
use crate::editor::{Completer, Completion};
use crate::explain::derivation::Extent;
use crate::homework;
use crate::infer::Strategy;
use crate::render;
use crate::revise;
use crate::session::commands::grammar_of;
use crate::session::{self, Host, Origin, Setting, Stepper};
use crate::syntax::{ItemEnd, Items, Source};
use crate::system_f::Calculus;

/// Where some text comes from. That decides how errors name it and whether declarations are echoed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input<'a> {
    /// The next lines typed at the prompt.
    Prompt,
    /// The next lines of standard input.
    Pipe,
    /// A whole script with the given name.
    Script(&'a str),
}

/// The declarations and settings of one user, and the means to run more items.
pub struct Session {
    pub(crate) inner: session::Session,
    /// How many lines the prompt and the pipe have had, since each numbers its lines on from there.
    pub(crate) prompt_lines: usize,
    pub(crate) pipe_lines: usize,
    pub(crate) has_quit: bool,
}

impl Default for Session {
    fn default() -> Self {
        Self::new()
    }
}

impl Session {
    /// A session with the prelude.
    pub fn new() -> Self {
        Self::around(wiring::session(true))
    }

    /// A session with nothing declared.
    pub fn without_prelude() -> Self {
        Self::around(wiring::session(false))
    }

    fn around(inner: session::Session) -> Self {
        Self { inner, prompt_lines: 0, pipe_lines: 0, has_quit: false }
    }

    /// Does what `:set inference` does. Unlike that, it also holds for [`Self::mark`].
    pub fn set_strategy(&mut self, strategy: Strategy) {
        self.inner.presets.strategy = strategy;
        self.inner.set(Setting::Inference(strategy));
    }

    /// Does what `:set subtyping on` does. Unlike that, it also holds for [`Self::mark`].
    pub fn enable_subtyping(&mut self) {
        self.inner.presets.calculus = Calculus::FSub;
        self.inner.set(Setting::Subtyping(Calculus::FSub));
    }

    /// Lets derivations and tables run to thousands of rows, for when a program reads them.
    pub fn allow_long_replies(&mut self) {
        self.inner.extent = Extent::JSON;
    }

    /// Setting this flag stops the item that is running and skips the rest, losing no declaration.
    /// It stays set until the caller clears it.
    pub fn interrupt_flag(&self) -> Arc<AtomicBool> {
        self.inner.interrupt.clone()
    }

    /// Runs each item of `text`, and says whether all of them succeeded.
    pub fn run(&mut self, input: Input<'_>, text: &str, host: &mut dyn Host) -> bool {
        let mut script_lines = 0;
        let (name, origin, lines) = match input {
            Input::Prompt => ("<prompt>", Origin::Prompt, &mut self.prompt_lines),
            Input::Pipe => ("<stdin>", Origin::Script, &mut self.pipe_lines),
            Input::Script(name) => (name, Origin::Script, &mut script_lines),
        };
        let source = Rc::new(Source::new(name, text, *lines + 1));
        *lines += source.text.lines().count();
        let (mut stepper, mut ok) = (Stepper::over(&source, origin), true);
        while let Some(step) = stepper.next(&mut self.inner) {
            ok &= wiring::run_typed(&mut self.inner, &step, host);
        }
        self.has_quit |= std::mem::take(&mut self.inner.is_quitting);
        ok
    }

    /// Runs a file as `:load` does, and says whether all its items succeeded. If it is a sheet of
    /// exercises, they wait for [`Self::mark`].
    ///
    /// # Errors
    ///
    /// If the host cannot read the file.
    pub fn load(&mut self, path: &Path, host: &mut dyn Host) -> io::Result<bool> {
        let failures = self.inner.load(path, host)?;
        self.has_quit |= std::mem::take(&mut self.inner.is_quitting);
        Ok(failures == 0)
    }

    /// Changes the annotations of files through [`Host::rewrite`], and says whether all their items
    /// then pass. Their commands write nothing, and the session is left as it was.
    ///
    /// # Errors
    ///
    /// If the host cannot read one of the files, in which case none is changed.
    pub fn revise(
        &self,
        revision: Revision,
        paths: &[PathBuf],
        host: &mut dyn Host,
    ) -> io::Result<bool> {
        revise::revise(&self.inner, revision, revise::Guesses::Noted, paths, host)
    }

    /// If a sheet of exercises is loaded, replies with the marks that [`Self::grade`] would give to the
    /// other files and to what was typed. Says whether none was lost.
    pub fn mark(&mut self, host: &mut dyn Host) -> bool {
        homework::mark(&mut self.inner, host)
    }

    /// Replies with the marks of each file or folder against `sheet`, whose commands write nothing. The session
    /// is left as it was. Gives `false` if the sheet has errors, or after an interrupt.
    ///
    /// # Errors
    ///
    /// If the host cannot read the sheet, or, once the others are marked, one of the files.
    pub fn grade(&self, sheet: &Path, files: &[PathBuf], host: &mut dyn Host) -> io::Result<bool> {
        homework::grade(&self.inner, sheet, files, host)
    }

    /// Lets marks say why a hidden check failed. They are then not for a student.
    pub fn show_hidden_checks(&mut self) {
        self.inner.shows_hidden = true;
    }

    /// The bytes of `sheet` without its hidden items and model answers. If that would not run, it
    /// replies with the reason and gives `None`. The session is left as it was.
    ///
    /// # Errors
    ///
    /// If the host cannot read the sheet.
    pub fn handout(&self, sheet: &Path, host: &mut dyn Host) -> io::Result<Option<Vec<u8>>> {
        homework::handout(&self.inner, sheet, host)
    }

    /// Whether `:quit` has run.
    pub fn has_quit(&self) -> bool {
        self.has_quit
    }

    /// The ways to go on from `before_cursor`.
    pub fn complete(&self, before_cursor: &str) -> Completion {
        contained(|| Completer { session: &self.inner }.complete(before_cursor)).unwrap_or_default()
    }

    /// What to show after `line` as it is typed: its type, if that is quickly found.
    pub fn hint(&self, line: &str, layout: Layout) -> Option<String> {
        contained(|| {
            Completer { session: &self.inner }.hint(line).map(|ty| render::hint(&ty, layout))
        })
        .ok()?
    }
}

/// Whether the last item of `text` stops short, so that a prompt should ask for another line.
pub fn is_unfinished(text: &str) -> bool {
    contained(|| Items::new(text, grammar_of).any(|item| item.end == ItemEnd::Unfinished))
        == Ok(true)
}

/// `line` in ANSI colours, with the brackets that match at the byte offset `cursor` underlined.
pub fn highlight(line: &str, cursor: Option<usize>) -> String {
    contained(|| render::highlight(line, cursor)).unwrap_or_else(|_| line.to_owned())
}
