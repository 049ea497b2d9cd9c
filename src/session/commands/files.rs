//! `:load`, `:reload`, `:edit` and `:reset`.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::{Command, usage};
use crate::base::{Limit, Text, plural, text};
use crate::reply::Reply;
use crate::session::paths::{self, FileName};
use crate::session::{CHURCH, Event, Host, Item, Loading, Origin, Session, Setting};
use crate::syntax::{Code, Diagnostic, Source, Span};
use crate::system_f::Symbol;

impl Session {
    pub fn load_command(
        &mut self,
        item: Item<'_>,
        words: Option<Span>,
        host: &mut dyn Host,
    ) -> Reply {
        let Some(span) = words else { return item.error(usage(Command::Load, item.span)) };
        if item.text(span) != CHURCH {
            return self.load_file(item, span, &item.file_name(span).or_source(), host);
        }
        if !self.has_prelude {
            return item.refuse("the Church encodings need the prelude, which is not loaded");
        }
        let first = self.log.entries().len();
        let failures = self.load_church(item.origin);
        self.loaded(item, Path::new(CHURCH), first, failures)
    }

    fn load_file(
        &mut self,
        item: Item<'_>,
        span: Span,
        name: &FileName,
        host: &mut dyn Host,
    ) -> Reply {
        let (path, source) = match self.loadable(item, span, name, host) {
            Ok(found) => found,
            Err(refusal) => return *refusal,
        };
        if !self.log.is_in_file() {
            self.loading = Loading::default();
        }
        let first = self.log.entries().len();
        let note = (item.origin == Origin::Prompt && self.builds_on(&source)).then(|| {
            text![
                "what you declared since it was last loaded still uses the older copy; \
                 `:reload`, in place of `:load`, makes no copy"
            ]
        });
        let failures = match self.log.has_run(&source) {
            true => 0,
            false => self.run_file(path.clone(), &source, item.origin, host),
        };
        let fix = (item.origin == Origin::Prompt && self.loading.has_repair)
            .then(|| text!["in a shell, `slti --fix` adds the annotations that a file lacks"]);
        Reply {
            notes: note.into_iter().chain(fix).collect(),
            ..self.loaded(item, &path, first, failures)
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
    fn loaded(&self, item: Item<'_>, path: &Path, first: usize, failures: usize) -> Reply {
        let declared = self.log.entries()[first..].iter().filter_map(|entry| entry.declared());
        let declared = plural(declared.filter(|it| !it.is_last_value()).count(), "declaration");
        summary(item, text!["Loaded ", path.display().to_string(), ": ", declared], failures)
    }

    pub fn reload(&mut self, item: Item<'_>, host: &mut dyn Host) -> Reply {
        if self.log.is_in_file() {
            return item.refuse("a file cannot reload the files that are running it");
        }
        if self.last_loaded().is_none() {
            return item.notice(text!["No file is loaded."]);
        }
        let replayed = match self.replay(host) {
            Ok(replayed) => replayed,
            Err(limit) => return item.limit(limit),
        };
        if let (0, Some((path, error))) = (replayed.files, replayed.unreadable.first()) {
            return item.file_error(item.span, "read", path, error);
        }
        let settings = self.was_just_set().then_some(", under the settings of that load");
        *self = replayed.session;
        self.log_reload(item);
        let done = text!["Reloaded ", plural(replayed.files, "file"), settings];
        Reply { notes: replayed.notes, ..summary(item, done, replayed.failures) }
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
                && matches!(
                    entry.event,
                    Event::Set(Setting::Inference(_) | Setting::Subtyping(_) | Setting::Budget(_))
                )
        })
    }

    pub fn edit(&mut self, item: Item<'_>, words: Option<Span>, host: &mut dyn Host) -> Reply {
        if self.log.is_in_file() {
            return item.refuse("a file cannot open the editor");
        }
        let error = self.loading.first_error.clone();
        let named = words.map(|span| {
            let look = |path: &Path| {
                if host.is_stream(path) { Ok(()) } else { paths::read(path, host).map(drop) }
            };
            item.file_name(span).or_source().find(look).0
        });
        let unnamed = || error.as_ref().map(|(path, _)| path.as_path()).or(self.last_loaded());
        let Some(path) = named.or_else(|| unnamed().map(Path::to_owned)) else {
            return item
                .error(usage(Command::Edit, item.span).label("no file is loaded, so name one"));
        };
        let line = error.filter(|(file, _)| *file == host.identify(&path)).map(|(_, line)| line);
        if let Err(error) = host.edit(&path, line.unwrap_or(1)) {
            return item.file_error(item.span, "edit", &path, &error);
        }
        let identity = host.identify(&path);
        let is_loaded = self.log.current().iter().any(|it| it.loads(&identity));
        let mut reply = match words {
            Some(span) if !is_loaded => self.load_file(item, span, &FileName::exactly(&path), host),
            _ => self.reload(item, host),
        };
        let name = path.file_name().unwrap_or_default().display().to_string();
        if let (Some(line), Origin::Prompt) = (line, item.origin) {
            reply
                .notes
                .insert(0, text!["the editor opened at ", name, ":", line, ", the first error"]);
        }
        reply
    }

    pub fn reset(&mut self, item: Item<'_>) -> Reply {
        if self.log.is_in_sheet() {
            return item.reset_in_sheet();
        } else if self.log.is_in_file() {
            self.log.append(item, Event::Reset);
        } else {
            let mut fresh = self.afresh();
            if self.is_interrupted() {
                return item.limit(Limit::Interrupted);
            }
            fresh.set_all(self.settings());
            if let Some(lesson) = self.log.lesson() {
                fresh.log.append_entry(lesson.clone());
            }
            *self = Self { policy: self.policy, ..fresh };
        }
        item.notice(text!["All declarations and loaded files are forgotten."])
    }
}

impl Item<'_> {
    pub fn reset_in_sheet(self) -> Reply {
        let message = "a sheet cannot `:reset`, which would forget the exercises above it";
        let help = "take it out, or put the rest in a sheet of its own";
        self.error(Diagnostic::new(Code::Usage, self.span, message).help(help))
    }
}

/// The items that failed have each had their own reply, so this one has no error of its own.
fn summary(item: Item<'_>, done: Text, failures: usize) -> Reply {
    let failed = (failures > 0).then(|| text!["; ", plural(failures, "item"), " failed"]);
    Reply { ok: failures == 0, ..item.notice(text![done, failed, "."]) }
}
