//! Loading files.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::commands::{self, Command};
use super::state::Event;
use super::{At, Frontend, Interpreter, Origin, Reply};
use crate::base::{Limit, Text, code, limits, plural, text};
use crate::syntax::{Code, Diagnostic, Source, Span, decode};

/// The name under which `:load` finds the second part of the prelude.
pub const CHURCH: &str = "church";

#[derive(Default)]
pub struct Loading {
    /// The files being run, outermost first.
    open: Vec<PathBuf>,
    /// The files run for the outermost one, each of which it loads only once.
    pub done: Vec<PathBuf>,
    /// The file and line for `:edit`.
    pub first_error: Option<(PathBuf, usize)>,
}

impl Loading {
    pub fn is_in_file(&self) -> bool {
        !self.open.is_empty()
    }

    pub fn note(&mut self, reply: &Reply) {
        if let (None, false, Some(path), Some(error)) =
            (&self.first_error, reply.ok, &reply.source.path, reply.diagnostics.first())
        {
            self.first_error = Some((path.clone(), reply.source.position(error.span.start).line));
        }
    }
}

impl At<'_> {
    /// A written path, without any quotes. In a file, it is relative to that file's folder.
    pub(super) fn path(self, written: &str) -> PathBuf {
        let unquoted =
            ['"', '\''].iter().find_map(|&quote| written.strip_prefix(quote)?.strip_suffix(quote));
        let path = Path::new(unquoted.unwrap_or(written));
        let folder = Path::new(&self.source.name)
            .parent()
            .filter(|_| self.origin == Origin::File && !path.starts_with("~"));
        folder.map_or_else(|| path.to_owned(), |folder| folder.join(path))
    }

    pub(super) fn file_error(
        self,
        span: Span,
        verb: &str,
        path: &Path,
        error: &io::Error,
    ) -> Reply {
        let cause = error.to_string();
        let cause = cause.split(" (os error").next().unwrap_or_default();
        self.error(Diagnostic::new(
            Code::File,
            span,
            text!["cannot ", verb, " ", code(path.display().to_string()), ": ", cause],
        ))
    }
}

pub fn read_source(path: &Path, frontend: &mut dyn Frontend) -> io::Result<Rc<Source>> {
    let bytes = frontend.read(path)?;
    let mut source = Source::new(&path.display().to_string(), &decode(&bytes), 1);
    source.path = Some(frontend.identify(path));
    source.is_too_large |= bytes.len() > limits::FILE_BYTES;
    Ok(Rc::new(source))
}

impl Interpreter {
    /// Runs a file, and says how many of its items failed.
    pub fn load(&mut self, path: &Path, frontend: &mut dyn Frontend) -> io::Result<usize> {
        let source = read_source(path, frontend)?;
        if !self.loading.is_in_file() {
            self.loading = Loading::default();
        }
        let failures = self.run_file(&source, frontend);
        self.remember(Event::Loaded(path.to_owned()));
        Ok(failures)
    }

    fn remember(&mut self, event: Event) {
        if !self.loading.is_in_file() {
            self.state.journal.push(event);
        }
    }

    pub(super) fn run_file(&mut self, source: &Rc<Source>, frontend: &mut dyn Frontend) -> usize {
        let identity = source.path.clone().unwrap_or_default();
        self.loading.open.push(identity.clone());
        let failures = self.run(source, Origin::File, frontend);
        self.loading.open.pop();
        self.loading.done.push(identity);
        failures
    }

    pub(super) fn load_church(&mut self) -> usize {
        let source = Source::new("<church>", include_str!("../../prelude/church.slti"), 1);
        self.declare_built_in(&Rc::new(source), Origin::File)
    }

    pub(super) fn load_command(
        &mut self,
        at: At<'_>,
        words: Option<Span>,
        frontend: &mut dyn Frontend,
    ) -> Reply {
        let Some(span) = words else { return at.error(commands::usage(Command::Load, at.span)) };
        let before = self.state.declarations.len();
        let mut path = at.path(at.text(span));
        let failures = if at.text(span) == CHURCH {
            if !self.has_prelude {
                return at.refuse("the Church encodings need the prelude, which is not loaded");
            }
            self.remember(Event::LoadedChurch);
            self.load_church()
        } else {
            let mut loaded = self.load_guarded(&path, frontend);
            let is_missing =
                matches!(&loaded, Err(Refusal::Unreadable(it)) if it.kind() == ErrorKind::NotFound);
            if is_missing && path.extension().is_none() {
                path.set_extension("slti");
                loaded = self.load_guarded(&path, frontend);
            }
            match loaded {
                Ok(failures) => failures,
                Err(Refusal::Unreadable(error)) => {
                    return at.file_error(span, "read", &path, &error);
                }
                Err(Refusal::Limit(limit)) => return at.error(Diagnostic::limit(limit, span)),
            }
        };
        let declared = plural(self.state.declarations.len().saturating_sub(before), "declaration");
        summary(at, text!["Loaded ", path.display().to_string(), ": ", declared], failures)
    }

    fn load_guarded(&mut self, path: &Path, frontend: &mut dyn Frontend) -> Result<usize, Refusal> {
        let (identity, Loading { open, done, .. }) = (frontend.identify(path), &self.loading);
        if open.contains(&identity) {
            Err(Refusal::Limit(Limit::LoadCycle))
        } else if open.len() >= limits::LOAD_DEPTH {
            Err(Refusal::Limit(Limit::LoadDepth))
        } else if !open.is_empty() && done.contains(&identity) {
            Ok(0)
        } else {
            self.load(path, frontend).map_err(Refusal::Unreadable)
        }
    }
}

enum Refusal {
    Unreadable(io::Error),
    Limit(Limit),
}

/// The items that failed have each had their own reply, so this one has no error of its own.
pub fn summary(at: At<'_>, done: Text, failures: usize) -> Reply {
    let failed = (failures > 0).then(|| text!["; ", plural(failures, "item"), " failed"]);
    Reply { ok: failures == 0, ..at.notice(text![done, failed, "."]) }
}
