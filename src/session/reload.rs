//! `:reload` and `:edit`.

use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::commands::{self, Command, grammar_of};
use super::files::{Loading, read_source, summary};
use super::frontend::Filtered;
use super::state::{Declaration, Event, Form, with_dependencies};
use super::{At, Frontend, Interpreter, Origin, Reply};
use crate::base::{Limit, Text, code, plural, text};
use crate::syntax::{Diagnostic, Items, Span, ast};

impl Interpreter {
    /// Does again everything that was loaded or declared, in order, starting from the prelude.
    pub(super) fn reload(&mut self, at: At<'_>, frontend: &mut dyn Frontend) -> Reply {
        if self.loading.is_in_file() {
            return at.refuse("a file cannot reload the files that are running it");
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
        if self.loading.is_in_file() {
            return at.refuse("a file cannot open the editor");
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
