//! `:load`, `:reload`, `:edit` and `:reset`.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::{Command, usage};
use crate::base::{Limit, Text, limits, plural, text};
use crate::session::loading::{CHURCH, Loading};
use crate::session::log::Event;
use crate::session::paths::{self, FileName};
use crate::session::{At, Host, Interpreter, Origin, Reply, Setting};
use crate::syntax::{Diagnostic, Source, Span};
use crate::system_f::Symbol;

impl Interpreter {
    pub(super) fn load_command(
        &mut self,
        at: At<'_>,
        words: Option<Span>,
        host: &mut dyn Host,
    ) -> Reply {
        let Some(span) = words else { return at.error(usage(Command::Load, at.span)) };
        if at.text(span) != CHURCH {
            return self.load_file(at, span, &at.file_name(span).or_source(), host);
        }
        if !self.has_prelude {
            return at.refuse("the Church encodings need the prelude, which is not loaded");
        }
        let first = self.log.entries().len();
        let failures = self.load_church(at.origin);
        self.loaded(at, Path::new(CHURCH), first, failures)
    }

    fn load_file(&mut self, at: At<'_>, span: Span, name: &FileName, host: &mut dyn Host) -> Reply {
        let (path, source) = name.find(|path| self.loading.read(path, host));
        let source = match source {
            Ok(source) => source,
            Err(error) => return at.file_error(span, "read", &path, &error),
        };
        if !self.loading.is_in_file() {
            self.loading = Loading::default();
        }
        let (Loading { open, done, .. }, first) = (&self.loading, self.log.entries().len());
        let note = (at.origin == Origin::Prompt && self.builds_on(&source)).then(|| {
            text![
                "what you declared since it was last loaded still uses the older copy; \
                 `:reload`, in place of `:load`, makes no copy"
            ]
        });
        let failures = match source.identity.as_ref() {
            Some(file) if open.contains(file) => {
                return at.error(Diagnostic::limit(Limit::LoadCycle, span));
            }
            _ if open.len() >= limits::LOAD_DEPTH => {
                return at.error(Diagnostic::limit(Limit::LoadDepth, span));
            }
            Some(file) if done.contains(file) => 0,
            _ => self.run_file(path.clone(), &source, at.origin, host),
        };
        let fix = (at.origin == Origin::Prompt && self.loading.has_repair)
            .then(|| text!["in a shell, `slti --fix` adds the annotations that a file lacks"]);
        Reply {
            notes: note.into_iter().chain(fix).collect(),
            ..self.loaded(at, &path, first, failures)
        }
    }

    /// Whether a typed declaration uses one that this file made when it was loaded before.
    fn builds_on(&self, file: &Source) -> bool {
        let declarations = || self.log.current().iter().filter_map(|it| Some((it, it.declared()?)));
        let made = declarations().filter(|(entry, _)| entry.source.identity == file.identity);
        let made: FxHashSet<&Symbol> = made.flat_map(|(_, it)| it.declared.symbols()).collect();
        declarations().any(|(entry, it)| {
            entry.origin.is_typed()
                && !it.is_last_value()
                && it.uses().iter().any(|it| made.contains(it))
        })
    }

    /// The reply to a load whose entries start at the number `first`.
    fn loaded(&self, at: At<'_>, path: &Path, first: usize, failures: usize) -> Reply {
        let declared = self.log.entries()[first..].iter().filter_map(|entry| entry.declared());
        let declared = plural(declared.filter(|it| !it.is_last_value()).count(), "declaration");
        summary(at, text!["Loaded ", path.display().to_string(), ": ", declared], failures)
    }

    pub(super) fn reload(&mut self, at: At<'_>, host: &mut dyn Host) -> Reply {
        if self.loading.is_in_file() {
            return at.refuse("a file cannot reload the files that are running it");
        }
        if self.last_loaded().is_none() {
            return at.notice(text!["No file is loaded."]);
        }
        let replayed = match self.replay(host) {
            Ok(replayed) => replayed,
            Err(limit) => return at.limit(limit),
        };
        if let (0, Some((path, error))) = (replayed.files, replayed.unreadable.first()) {
            return at.file_error(at.span, "read", path, error);
        }
        let settings = self.was_just_set().then_some(", under the settings of that load");
        *self = replayed.session;
        self.log_reload(at);
        let done = text!["Reloaded ", plural(replayed.files, "file"), settings];
        Reply { notes: replayed.notes, ..summary(at, done, replayed.failures) }
    }

    /// The latest file that the user asked for by name.
    fn last_loaded(&self) -> Option<&Path> {
        let typed = self.log.entries().iter().filter(|entry| entry.origin.is_typed());
        Some(typed.rev().find_map(|entry| entry.loaded_path())?)
    }

    /// Whether the user has changed how files run since they last ran, and may expect that to count.
    fn was_just_set(&self) -> bool {
        let mut since = self.log.entries().iter().rev().take_while(|it| !it.is_load_or_reload());
        since.any(|entry| {
            entry.origin.is_typed()
                && matches!(entry.event, Event::Set(Setting::Inference(_) | Setting::Budget(_)))
        })
    }

    pub(super) fn edit(&mut self, at: At<'_>, words: Option<Span>, host: &mut dyn Host) -> Reply {
        if self.loading.is_in_file() {
            return at.refuse("a file cannot open the editor");
        }
        let error = self.loading.first_error.clone();
        let named = words.map(|span| {
            let look = |path: &Path| {
                if host.is_stream(path) { Ok(()) } else { paths::read(path, host).map(drop) }
            };
            at.file_name(span).or_source().find(look).0
        });
        let unnamed = || error.as_ref().map(|(path, _)| path.as_path()).or(self.last_loaded());
        let Some(path) = named.or_else(|| unnamed().map(Path::to_owned)) else {
            return at.error(usage(Command::Edit, at.span).label("no file is loaded, so name one"));
        };
        let line = error.filter(|(file, _)| *file == host.identify(&path)).map(|(_, line)| line);
        if let Err(error) = host.edit(&path, line.unwrap_or(1)) {
            return at.file_error(at.span, "edit", &path, &error);
        }
        let identity = host.identify(&path);
        let is_loaded = self.log.current().iter().any(|it| it.loads(&identity));
        let mut reply = match words.filter(|_| !is_loaded) {
            Some(span) => self.load_file(at, span, &FileName::exactly(&path), host),
            None => self.reload(at, host),
        };
        let name = path.file_name().unwrap_or_default().display().to_string();
        let place =
            |line: usize| text!["the editor opened at ", name, ":", line, ", the first error"];
        reply.notes.splice(0..0, line.filter(|_| at.origin == Origin::Prompt).map(place));
        reply
    }

    pub(super) fn reset(&mut self, at: At<'_>) -> Reply {
        if self.loading.is_in_file() {
            self.log.append(at, Event::Reset);
            self.loading.done.clear();
        } else {
            let mut fresh = self.afresh();
            if self.is_interrupted() {
                return at.limit(Limit::Interrupted);
            }
            self.settings().each().into_iter().for_each(|setting| fresh.set(setting));
            *self = Self { lesson: self.lesson.take(), audience: self.audience, ..fresh };
        }
        at.notice(text!["All declarations and loaded files are forgotten."])
    }
}

/// The items that failed have each had their own reply, so this one has no error of its own.
fn summary(at: At<'_>, done: Text, failures: usize) -> Reply {
    let failed = (failures > 0).then(|| text!["; ", plural(failures, "item"), " failed"]);
    Reply { ok: failures == 0, ..at.notice(text![done, failed, "."]) }
}
