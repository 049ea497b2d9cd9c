//! `:save`: the log's declarations as source text that means the same.

use std::ptr::from_ref;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::reprint::{loadable, written_out};
use super::{Command, usage};
use crate::base::{Limit, limits, plural, text};
use crate::reply::Reply;
use crate::session::log::with_dependencies;
use crate::session::writing::{SAVED_HEADER, Target, Written, is_saved, write};
use crate::session::{Declaration, Entry, Event, Host, IT, Item, Session, Writes};
use crate::syntax::{Source, ast};
use crate::system_f::{Builtins, Context, Name, Transfer};

/// Entries of the log, by their addresses.
type Entries = FxHashSet<*const Entry>;

impl Session {
    pub fn save(
        &mut self,
        item: Item<'_>,
        written: &ast::Command,
        host: &mut dyn Host,
    ) -> Result<Reply, Box<Reply>> {
        let target = target(item, written)?;
        let mut notes = Vec::new();
        let (contents, count) = match self.saved_text(true) {
            Err(Limit::PrintedSize) => {
                notes.push(text!["`it` is too large to write out, so it is left out"]);
                self.saved_text(false)
            }
            text => text,
        }
        .map_err(|limit| item.limit(limit))?;
        let Written { path, note } = write(item, &target, &contents, self.policy.writes, host)?;
        notes.extend(note);
        if self.log.current().iter().any(|it| it.asked_name().is_some()) {
            notes.push(text!["the sheet's declarations are saved too, so check this file with `slti --grade` before handing it in"]);
        }
        let name = path.display().to_string();
        let mut source = Source::new(&name, &contents, 1);
        source.identity = Some(host.identify(&path));
        self.log.append(Item::start(&Rc::new(source), item.origin), Event::Saved);

        let failed = self.failed_definitions();
        let left_out =
            (failed > 0).then(|| text![", leaving out ", plural(failed, "failed definition")]);
        let saved = plural(count, "declaration");
        let done = match self.policy.writes {
            Writes::Downloads => text!["The download has ", saved, left_out, "."],
            _ => text!["Saved ", saved, " to ", name, left_out, "."],
        };
        Ok(Reply { notes, ..item.notice(done) })
    }

    /// How many names were last declared by a definition that failed.
    fn failed_definitions(&self) -> usize {
        let mut failed: FxHashSet<&str> = FxHashSet::default();
        for entry in self.log.current() {
            match &entry.event {
                Event::Failed(it) => failed.extend(it.terms.first().map(|(name, _)| &**name)),
                Event::Declared(it) => {
                    it.declared.symbols().for_each(|it| _ = failed.remove(&**it.name()))
                }
                _ => {}
            }
        }
        failed.len() - usize::from(failed.contains(IT))
    }

    /// The file, and how many declarations it has besides `it`.
    fn saved_text(&self, with_it: bool) -> Result<(String, usize), Limit> {
        let mut saved = self.to_save(with_it, &Entries::default());
        let mut lines = self.written_all(&saved)?;
        let copies = self.copies(&saved, &lines);
        if !copies.is_empty() {
            saved = self.to_save(with_it, &copies);
            lines = self.written_all(&saved)?;
        }
        let mut contents = format!("{SAVED_HEADER}\n");
        if self.explainer().has_subtyping() {
            contents.push_str("\n:set subtyping on\n");
        }
        for ((entry, _), line) in saved.iter().zip(&lines) {
            contents.push('\n');
            for comment in entry.source.comment_above(entry.span) {
                contents.extend([format!("-- {comment}").trim_end(), "\n"]);
            }
            contents.extend([line, "\n"]);
        }
        let count = saved.iter().filter(|(_, it)| !it.is_last_value()).count();
        (contents.len() <= limits::FILE_BYTES)
            .then_some((contents, count))
            .ok_or(Limit::PrintedSize)
    }

    /// Every declaration in the context and all that they use, but for two sorts of hidden ones:
    /// old values of `it`, and those that came back when a saved file was loaded.
    fn to_save(&self, with_it: bool, copies: &Entries) -> Vec<(&Entry, &Declaration)> {
        let (context, mut remembered) = (self.log.context(), self.log.current().len());
        let (mut loaded_later, mut was_saved) = (Vec::<&Source>::new(), false);
        with_dependencies(self.log.after_prelude(), &[], |entry| {
            let Some(fewer) = remembered.checked_sub(1) else { return false };
            remembered = fewer;
            let is_loaded_later =
                || loaded_later.iter().any(|it| it.identity == entry.source.identity);
            let came_back = || was_saved || is_loaded_later() || copies.contains(&from_ref(entry));
            match &entry.event {
                Event::Declared(it) if context.shows(&it.declared) => {
                    return with_it || !it.is_last_value();
                }
                Event::Declared(it) => return !it.is_last_value() && !came_back(),
                Event::Saved => {
                    was_saved |= is_loaded_later()
                        || loaded_later.iter().any(|it| it.text == entry.source.text)
                }
                Event::Loaded(_) if is_saved(&entry.source) => loaded_later.push(&entry.source),
                _ => {}
            }
            false
        })
    }

    /// The hidden declarations that a saved file repeats word for word. An earlier session saved
    /// them from the same init file or library.
    fn copies(&self, saved: &[(&Entry, &Declaration)], lines: &[String]) -> Entries {
        let (mut loaded_later, mut copies) = (FxHashSet::default(), Entries::default());
        let mut from_same_file: Vec<&str> = Vec::new();
        let mut file: Option<&Rc<Source>> = None;
        for (&(entry, declaration), line) in saved.iter().zip(lines).rev() {
            if !file.replace(&entry.source).is_some_and(|it| Rc::ptr_eq(it, &entry.source)) {
                loaded_later.extend(from_same_file.drain(..));
            }
            if loaded_later.contains(line.as_str())
                && !self.log.context().shows(&declaration.declared)
            {
                copies.insert(from_ref(entry));
            }
            if is_saved(&entry.source) {
                from_same_file.push(entry.item().text(entry.span));
            }
        }
        copies
    }

    /// Each declaration as a line of source.
    fn written_all(&self, saved: &[(&Entry, &Declaration)]) -> Result<Vec<String>, Limit> {
        let types = self.log.types();
        let in_scope: Entries = self
            .log
            .current()
            .iter()
            .filter(|it| it.declared().is_some())
            .map(Rc::as_ptr)
            .collect();
        let is_forgotten = |entry: &Entry| !in_scope.contains(&from_ref(entry));
        let print = || {
            let renaming =
                saved.iter().any(|(it, _)| is_forgotten(it)).then(|| Transfer::new(types, types));
            // Names are printed for the context that loading will have built by then.
            let (mut context, mut room) = (self.log.prelude_context().clone(), limits::FILE_BYTES);
            let line = |&(entry, declaration): &(&Entry, &Declaration)| {
                let rename = |name: &Name| {
                    if is_forgotten(entry) {
                        self.unused_name(name, &context)
                    } else {
                        name.clone()
                    }
                };
                let mut declared = declaration.declared.clone();
                let mut query = loadable(self.explainer(), declaration, renaming.is_some());
                if let Some(renaming) = &renaming {
                    declared = renaming.declared(&declared, rename);
                    query = query.map(|it| renaming.query(&it));
                }
                let line = written_out(self.explainer(), &declared, query.as_ref(), &mut context);
                if line.is_abridged() {
                    return None;
                }
                room = room.checked_sub(line.as_str().len())?;
                Some(line.as_str().to_owned())
            };
            saved.iter().map(line).collect::<Option<Vec<String>>>()
        };
        types.trial(limits::ITEM_WORK, print)?.ok_or(Limit::PrintedSize)
    }

    /// A name for a declaration that is out of scope, under which it hides nothing.
    fn unused_name(&self, name: &str, written: &Context) -> Name {
        let stem = match name {
            Builtins::PRODUCT => "Product",
            Builtins::SUM => "Sum",
            _ => name,
        };
        let is_used = |name: &str| {
            let has = |it: &Context| {
                it.terms_named(name).next().is_some() || it.types_named(name).next().is_some()
            };
            has(self.log.context()) || has(written)
        };
        let mut fresh = format!("{stem}_old");
        while is_used(&fresh) {
            fresh.push('\'');
        }
        fresh.into()
    }
}

/// The file that `:save` is to write. `+force` may also follow its name.
fn target(item: Item<'_>, written: &ast::Command) -> Result<Target, Box<Reply>> {
    let words = written.words().filter(|&words| item.text(words) != "+force");
    let words = words.ok_or_else(|| item.error(usage(Command::Save, item.span)))?;
    let before_force = item.text(words).strip_suffix(" +force").map(str::trim_end);
    let span = before_force.map_or(words, |name| item.part(words, name));
    let force =
        before_force.is_some() || written.options.iter().any(|&it| item.text(it) == "force");
    Ok(Target { name: item.file_name(span).or_source(), span, force })
}
