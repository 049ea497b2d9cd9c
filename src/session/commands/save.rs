//! `:save`: the log's declarations as source text that means the same.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Command;
use crate::base::{Limit, Text, limits, plural, text};
use crate::explain::Explainer;
use crate::infer::Strategy;
use crate::session::carry::copied;
use crate::session::declare::{parameter_scope, type_head, type_signature};
use crate::session::log::{Declaration, Entry, Event, IT, with_dependencies};
use crate::session::writing::{SAVED_HEADER, Target, Written, is_saved, write};
use crate::session::{At, Host, Interpreter, Reply};
use crate::syntax::{Source, ast};
use crate::system_f::{Context, Global, Name, Size, Telescope, Transfer, TypeEntry};

impl Interpreter {
    pub(super) fn save(
        &mut self,
        at: At<'_>,
        written: &ast::Command,
        host: &mut dyn Host,
    ) -> Result<Reply, Box<Reply>> {
        let target = super::target(at, Command::Save, written)?;
        let target = Target { name: target.name.or_source(), ..target };
        let mut notes = Vec::new();
        let (contents, count) = match self.saved_text(true) {
            Err(Limit::PrintedSize) => {
                notes.push(text!["`it` is too large to write out, so it is left out"]);
                self.saved_text(false)
            }
            text => text,
        }
        .map_err(|limit| at.limit(limit))?;
        let Written { path, note } = write(at, &target, &contents, host)?;
        notes.extend(note);
        let name = path.display().to_string();
        let mut source = Source::new(&name, &contents, 1);
        source.identity = Some(host.identify(&path));
        self.log.append(At::start(&Rc::new(source), at.origin), Event::Saved);

        let failed = self.failed_definitions();
        let left_out =
            (failed > 0).then(|| text![", leaving out ", plural(failed, "failed definition")]);
        let done = text!["Saved ", plural(count, "declaration"), " to ", name, left_out, "."];
        Ok(Reply { notes, ..at.notice(done) })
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

    /// Every declaration in the context and all that they use, but for two sorts of hidden ones:
    /// old values of `it`, and those that came back when a saved file was loaded.
    fn to_save(&self, with_it: bool) -> Vec<(&Entry, &Declaration)> {
        let (context, mut remembered) = (self.log.context(), self.log.current().len());
        let (mut loaded_later, mut came_back) = (Vec::<&Source>::new(), false);
        with_dependencies(self.log.after_prelude(), &[], |entry| {
            let Some(fewer) = remembered.checked_sub(1) else { return false };
            remembered = fewer;
            let is_loaded_later =
                || loaded_later.iter().any(|it| it.identity == entry.source.identity);
            match &entry.event {
                Event::Declared(it) if it.is_last_value() => {
                    return with_it && context.shows(&it.declared);
                }
                Event::Declared(it) => {
                    return context.shows(&it.declared) || !came_back && !is_loaded_later();
                }
                Event::Saved => {
                    came_back |= is_loaded_later()
                        || loaded_later.iter().any(|it| it.text == entry.source.text)
                }
                Event::Loaded(_) if is_saved(&entry.source) => loaded_later.push(&entry.source),
                _ => {}
            }
            false
        })
    }

    /// The file, and how many declarations it has besides `it`.
    fn saved_text(&self, with_it: bool) -> Result<(String, usize), Limit> {
        let (types, saved) = (self.log.types(), self.to_save(with_it));
        let in_scope: FxHashSet<*const Entry> = self
            .log
            .current()
            .iter()
            .filter(|it| it.declared().is_some())
            .map(Rc::as_ptr)
            .collect();
        let is_forgotten = |entry: &Entry| !in_scope.contains(&std::ptr::from_ref(entry));
        let print = || {
            let renaming =
                saved.iter().any(|(it, _)| is_forgotten(it)).then(|| Transfer::new(types, types));
            // Names are printed for the context that loading will have built by then.
            let mut context = self.log.prelude_context().clone();
            let mut contents = format!("{SAVED_HEADER}\n");
            for &(entry, declaration) in &saved {
                let rename = |name: &Name| {
                    if is_forgotten(entry) {
                        self.unused_name(name, &context)
                    } else {
                        name.clone()
                    }
                };
                let copy = renaming.as_ref().map(|it| copied(it, declaration, rename));
                let written = self.written_out(copy.as_ref().unwrap_or(declaration), &mut context);
                contents.push('\n');
                for line in entry.source.comment_above(entry.span) {
                    contents.extend([format!("-- {line}").trim_end(), "\n"]);
                }
                contents.extend([written.as_str(), "\n"]);
                if written.is_abridged() || contents.len() > limits::FILE_BYTES {
                    return Err(Limit::PrintedSize);
                }
            }
            Ok(contents)
        };
        let contents = types.metered(limits::ITEM_WORK, || types.scratch(print, |_| false))??;
        Ok((contents, saved.iter().filter(|(_, it)| !it.is_last_value()).count()))
    }

    /// A name for a declaration that is out of scope, under which it hides nothing.
    fn unused_name(&self, name: &str, written: &Context) -> Name {
        let stem = match name {
            "×" => "Product",
            "+" => "Sum",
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

    /// A declaration as source text, which is then added to `context`.
    fn written_out(&self, declaration: &Declaration, context: &mut Context) -> Text {
        let declared = &declaration.declared;
        // Only a data type's own name is in scope in its declaration.
        let is_data = declared.ty.is_some() && !declared.terms.is_empty();
        if is_data {
            context.declare(declared);
        }
        let explainer = Explainer { context, ..self.explainer() };
        let print = explainer.top_level(Size::Whole);
        let written = match (&declared.ty, &declared.terms[..], declaration.site()) {
            (Some(entry), [], _) => type_signature(explainer, entry, Size::Whole),
            (Some(entry), terms, _) => data(explainer, entry, terms),
            (None, [global], Some((site, strategy))) => {
                // What only a stronger strategy accepts must still load under the default one.
                let paper = Explainer { strategy: Strategy::Spine, ..explainer };
                let needs_more = || {
                    strategy.passes_partial_types() && !paper.checker().query(&site.query).accepted
                };
                let term = match needs_more() {
                    true => {
                        Explainer { strategy, ..explainer }.checker().query(&site.query).elaboration
                    }
                    false => site.query.term.clone(),
                };
                let against = site.query.against.map(|it| text![" : ", print.ty(it.ty)]);
                text!["def ", &**global.symbol.name(), against, " = ", print.term(&term)]
            }
            (None, terms, _) => Text::join(
                terms
                    .iter()
                    .map(|it| text!["assume ", &**it.symbol.name(), " : ", print.ty(it.ty)]),
                "\n",
            ),
        };
        if !is_data {
            context.declare(declared);
        }
        written
    }
}

/// `data T X = c A | d with f`, recovered from the types of its constructors.
fn data(explainer: Explainer<'_>, entry: &TypeEntry, terms: &[Global]) -> Text {
    let (scope, parameters) = parameter_scope(explainer, entry);
    let print = explainer.printer(&scope, Size::Whole);
    let (constructors, folds): (Vec<&Global>, Vec<&Global>) =
        terms.iter().partition(|it| it.meaning.constructor().is_some());
    let constructor = |global: &Global| {
        let mut ty = Telescope::new(explainer.types, global.ty);
        parameters.iter().for_each(|&parameter| _ = ty.forall(|_| parameter));
        let fields = std::iter::from_fn(|| ty.arrow()).map(|field| print.type_atom(field));
        Text::join(std::iter::once(text![&**global.symbol.name()]).chain(fields), " ")
    };
    let fold = folds.first().map(|fold| text![" with ", &**fold.symbol.name()]);
    text![
        "data ",
        type_head(entry),
        " = ",
        Text::join(constructors.into_iter().map(constructor), " | "),
        fold
    ]
}
