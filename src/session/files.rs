//! Loading, reloading and editing files.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::commands::{self, Command, grammar_of};
use super::state::{Declaration, Event, Form, with_dependencies};
use super::{At, Format, Frontend, Interpreter, Origin, Reply};
use crate::base::{Limit, Text, code, limits, plural, text};
use crate::explain::derivation::Derivation;
use crate::syntax::{Code, Diagnostic, Items, Source, Span, ast, decode};

/// The name under which `:load` finds the second part of the prelude.
pub const CHURCH: &str = "church";

#[derive(Default)]
pub struct Loading {
    /// The files being run, outermost first.
    open: Vec<PathBuf>,
    /// The files run for the outermost one, each of which it loads only once.
    done: Vec<PathBuf>,
    /// The file and line for `:edit`.
    first_error: Option<(PathBuf, usize)>,
}

impl Loading {
    pub fn note(&mut self, reply: &Reply) {
        if let (None, false, Some(path), Some(error)) =
            (&self.first_error, reply.ok, &reply.source.path, reply.diagnostics.first())
        {
            self.first_error = Some((path.clone(), reply.source.position(error.span.start).line));
        }
    }
}

/// Passes everything on to another frontend, after `filter` has seen each reply.
pub struct Filtered<'a> {
    pub inner: &'a mut dyn Frontend,
    pub filter: fn(Reply) -> Option<Reply>,
}

impl Frontend for Filtered<'_> {
    fn reply(&mut self, reply: Reply) {
        (self.filter)(reply).into_iter().for_each(|reply| self.inner.reply(reply));
    }

    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self.inner.read(path)
    }

    fn identify(&mut self, path: &Path) -> PathBuf {
        self.inner.identify(path)
    }

    fn write(&mut self, path: &Path, contents: &str) -> io::Result<()> {
        self.inner.write(path, contents)
    }

    fn edit(&mut self, path: &Path, line: usize) -> io::Result<()> {
        self.inner.edit(path, line)
    }

    fn document(&mut self, derivation: &Derivation, format: Format) -> String {
        self.inner.document(derivation, format)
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
        if self.loading.open.is_empty() {
            self.loading = Loading::default();
        }
        let failures = self.run_file(&source, frontend);
        self.remember(Event::Loaded(path.to_owned()));
        Ok(failures)
    }

    fn remember(&mut self, event: Event) {
        if self.loading.open.is_empty() {
            self.state.journal.push(event);
        }
    }

    fn run_file(&mut self, source: &Rc<Source>, frontend: &mut dyn Frontend) -> usize {
        let identity = source.path.clone().unwrap_or_default();
        self.loading.open.push(identity.clone());
        let failures = self.run(source, Origin::File, frontend);
        self.loading.open.pop();
        self.loading.done.push(identity);
        failures
    }

    fn load_church(&mut self) -> usize {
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
        let (path, failures) = if at.text(span) == CHURCH {
            if !self.has_prelude {
                return at.error(Diagnostic::new(
                    Code::Usage,
                    span,
                    "the Church encodings build on the prelude, which is not loaded",
                ));
            }
            self.remember(Event::LoadedChurch);
            (PathBuf::from(CHURCH), self.load_church())
        } else {
            let mut path = at.path(at.text(span));
            if path.extension().is_none()
                && frontend.read(&path).is_err()
                && frontend.read(&path.with_extension("slti")).is_ok()
            {
                path.set_extension("slti");
            }
            match self.load_guarded(at, span, &path, frontend) {
                Ok(failures) => (path, failures),
                Err(refusal) => return *refusal,
            }
        };
        let declared = plural(self.state.declarations.len().saturating_sub(before), "declaration");
        summary(at, text!["Loaded ", path.display().to_string(), ": ", declared], failures)
    }

    fn load_guarded(
        &mut self,
        at: At<'_>,
        span: Span,
        path: &Path,
        frontend: &mut dyn Frontend,
    ) -> Result<usize, Box<Reply>> {
        let (identity, Loading { open, done, .. }) = (frontend.identify(path), &self.loading);
        if open.contains(&identity) {
            let message = text![code(path.display().to_string()), " is already being loaded"];
            return Err(Box::new(
                at.error(
                    Diagnostic::new(Code::Limit, span, message)
                        .help("files cannot load each other in a cycle"),
                ),
            ));
        }
        if open.len() >= limits::LOAD_DEPTH {
            return Err(Box::new(at.error(Diagnostic::limit(Limit::LoadDepth, span))));
        }
        if !open.is_empty() && done.contains(&identity) {
            return Ok(0);
        }
        self.load(path, frontend)
            .map_err(|error| Box::new(at.file_error(span, "read", path, &error)))
    }

    /// Does again everything that was loaded or declared, in order, starting from the prelude.
    pub(super) fn reload(&mut self, at: At<'_>, frontend: &mut dyn Frontend) -> Reply {
        if !self.loading.open.is_empty() {
            return at.error(Diagnostic::new(
                Code::Usage,
                at.span,
                "a file cannot reload the files that are running it",
            ));
        }
        // Every file is read first, so that a missing one costs nothing.
        let mut sources = Vec::new();
        for path in self.loaded_files() {
            match read_source(path, frontend) {
                Ok(source) => sources.push(source),
                Err(error) => return at.file_error(at.span, "read", path, &error),
            }
        }
        if sources.is_empty() {
            return at.notice(text!["No file is loaded."]);
        }
        let old = std::mem::replace(&mut self.state, self.start.clone());
        let (mut failures, mut notes, mut files) = (0, Vec::new(), sources.iter());
        self.loading = Loading::default();
        for event in &old.journal {
            match event {
                Event::Declared(declaration) => notes.extend(self.redeclare(declaration)),
                Event::LoadedChurch => _ = self.load_church(),
                Event::Loaded(_) => {
                    let Some(source) = files.next() else { continue };
                    self.loading.done.clear();
                    if files.clone().any(|later| later.path == source.path) {
                        self.run_file(source, &mut Filtered { inner: frontend, filter: |_| None });
                    } else {
                        failures += self.run_file(source, frontend);
                    }
                }
            }
            if !matches!(event, Event::Declared(_)) {
                self.state.journal.push(event.clone());
            }
            if self.should_stop() && !self.has_quit {
                self.state = old;
                return at.error(Diagnostic::limit(Limit::Interrupted, at.span));
            }
        }
        let kept: FxHashSet<*const Declaration> =
            self.state.declarations.iter().map(Rc::as_ptr).collect();
        self.state.forgotten =
            with_dependencies(old.forgotten.iter().chain(&old.declarations), |it| {
                kept.contains(&Rc::as_ptr(it))
            });
        self.state.forgotten.retain(|it| !kept.contains(&Rc::as_ptr(it)));
        // A query typed at the prompt is still the latest; one from a file's old text is not.
        self.state.latest =
            self.state.latest.take().or(old.latest.filter(|site| site.source.path.is_none()));
        let mut reply = summary(at, text!["Reloaded ", plural(sources.len(), "file")], failures);
        reply.notes.extend(notes);
        reply
    }

    fn loaded_files(&self) -> impl DoubleEndedIterator<Item = &PathBuf> {
        self.state
            .journal
            .iter()
            .filter_map(|event| if let Event::Loaded(path) = event { Some(path) } else { None })
    }

    /// Checks a declaration from the prompt against the files as they are now. If that fails it
    /// is kept with the meaning it had, and the result is a note saying so.
    fn redeclare(&mut self, old: &Rc<Declaration>) -> Option<Text> {
        let at = At { source: &old.source, span: old.span, origin: Origin::Script };
        let item = Items::within(&old.source.text, old.span, grammar_of).next();
        if let Some(Ok(ast::Item::Declaration(written))) =
            item.map(|item| item.parse(&old.source.text, grammar_of))
        {
            let strategy = old.site().map_or(self.settings.strategy, |(_, strategy)| strategy);
            let (reply, effects) = self.declare(at, written, strategy);
            if reply.ok {
                self.state.commit(effects, at.origin);
                return None;
            }
        }
        self.state.add(old.clone());
        self.state.journal.push(Event::Declared(old.clone()));
        let name = old.symbols().next().filter(|_| !matches!(old.form, Form::LastValue(..)))?;
        Some(text![
            code(&**name.name()),
            " no longer checks against the files, so it keeps its old meaning"
        ])
    }

    pub(super) fn edit(
        &mut self,
        at: At<'_>,
        words: Option<Span>,
        frontend: &mut dyn Frontend,
    ) -> Reply {
        if !self.loading.open.is_empty() {
            return at.error(Diagnostic::new(
                Code::Usage,
                at.span,
                "a file cannot open the editor",
            ));
        }
        let error = self.loading.first_error.clone();
        let named = words.map(|span| at.path(at.text(span)));
        let Some(path) = named
            .clone()
            .or(error.clone().map(|(path, _)| path))
            .or(self.loaded_files().next_back().cloned())
        else {
            return at.error(
                commands::usage(Command::Edit, at.span).label("no file is loaded, so name one"),
            );
        };
        let line =
            error.filter(|(file, _)| *file == frontend.identify(&path)).map_or(1, |(_, line)| line);
        if let Err(error) = frontend.edit(&path, line) {
            return at.file_error(at.span, "edit", &path, &error);
        }
        let identity = frontend.identify(&path);
        if named.is_some()
            && !self.loaded_files().any(|loaded| frontend.identify(loaded) == identity)
        {
            return self.load_command(at, words, frontend);
        }
        self.reload(at, frontend)
    }
}

/// The items that failed have each had their own reply, so this one has no error of its own.
fn summary(at: At<'_>, done: Text, failures: usize) -> Reply {
    let failed = (failures > 0).then(|| text!["; ", plural(failures, "item"), " failed"]);
    Reply { ok: failures == 0, ..at.notice(text![done, failed, "."]) }
}
