//! `:save`: the declarations as source text that means the same.

use std::rc::Rc;

use super::commands::{self, Command};
use super::declare::{parameter_scope, type_head, type_signature};
use super::state::{Declaration, Form, with_dependencies};
use super::{Answer, At, Frontend, Interpreter, Reply};
use crate::base::{Limit, Text, code, plural, text};
use crate::explain::Explainer;
use crate::infer::Strategy;
use crate::syntax::{Code, Diagnostic, Span};
use crate::system_f::{Context, Global, Meaning, Size, Telescope, TypeEntry};

const HEADER: &str = "-- Declarations saved by slti. `:load` this file to restore them.\n";

impl Interpreter {
    pub(super) fn save(
        &self,
        at: At<'_>,
        words: Option<Span>,
        frontend: &mut dyn Frontend,
    ) -> Reply {
        let Some(span) = words else { return at.error(commands::usage(Command::Save, at.span)) };
        let (forgotten, declarations) = (&self.state.forgotten, &self.state.declarations);
        let is_wanted = |it: &Rc<Declaration>| !matches!(it.form, Form::LastValue(..));
        let saved = with_dependencies(forgotten.iter().chain(declarations), is_wanted);
        let path = at.path(at.text(span));
        let identity = frontend.identify(&path);
        let mut sources = declarations
            .iter()
            .map(|it| &it.source)
            .chain(self.state.sites.iter().map(|it| &it.source));
        if sources.any(|it| it.path.as_ref() == Some(&identity) && !it.text.starts_with(HEADER)) {
            let message =
                text![code(at.text(span)), " is a loaded file that `:save` did not write"];
            return at.error(Diagnostic::new(Code::File, span, message).help(
                "saving would drop \
                its commands, layout and unfinished definitions, so choose another name",
            ));
        }
        let mut contents = String::from(HEADER);
        let (reply, _) = self.metered(at, |it, _| {
            // Names are printed for the context that loading will have built by then.
            let mut context = it.start.context.clone();
            for declaration in &saved {
                let written = it.written_out(declaration, &mut context);
                if written.is_abridged() {
                    return at.error(Diagnostic::limit(Limit::PrintedSize, at.span));
                }
                contents.push('\n');
                for line in declaration.source.comment_above(declaration.span) {
                    contents.extend([format!("-- {line}").trim_end(), "\n"]);
                }
                contents.extend([written.as_str(), "\n"]);
            }
            at.answer(Answer::Nothing)
        });
        let failed = self.state.failed_definitions.len();
        let left_out =
            (failed > 0).then(|| text![", leaving out ", plural(failed, "failed definition")]);
        match reply.ok.then(|| frontend.write(&path, &contents)) {
            None => reply,
            Some(Ok(())) => at.notice(text![
                "Saved ",
                plural(saved.len(), "declaration"),
                " to ",
                path.display().to_string(),
                left_out,
                "."
            ]),
            Some(Err(error)) => at.file_error(span, "write", &path, &error),
        }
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
                // What another strategy accepted must still load under the default one.
                let term = match &global.meaning {
                    Meaning::Defined(elaboration) if strategy != Strategy::Spine => elaboration,
                    _ => &site.query.term,
                };
                let against = site.query.against.map(|it| text![" : ", print.ty(it.ty)]);
                text!["def ", &**global.symbol.name(), against, " = ", print.term(term)]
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
