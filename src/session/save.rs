//! The commands that write files: `:save` and `:export`.

use std::ffi::OsStr;
use std::rc::Rc;

use super::commands::{self, Command};
use super::declare::{parameter_scope, type_head, type_signature};
use super::state::{Declaration, Form, Traced, with_dependencies};
use super::{Answer, At, Format, Frontend, Interpreter, Reply};
use crate::base::{Limit, Text, code, plural, text};
use crate::explain::Explainer;
use crate::explain::derivation::{Derivation, Extent};
use crate::infer::Strategy;
use crate::syntax::{Code, Diagnostic, Span};
use crate::system_f::{Context, Global, Meaning, Scope, Size, Telescope, TypeEntry};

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
            return at.error(Diagnostic::new(Code::File, span, message).help("saving would drop its commands, layout and unfinished definitions, so choose another name"));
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
        let (declared, scope) = (&declaration.declared, Scope::default());
        // Only a data type's own name is in scope in its declaration.
        let is_data = declared.ty.is_some() && !declared.terms.is_empty();
        if is_data {
            context.declare(declared);
        }
        let explainer = Explainer { context, ..self.explainer() };
        let print = explainer.printer(&scope, Size::Whole);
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

    pub(super) fn export(
        &self,
        at: At<'_>,
        words: Option<Span>,
        frontend: &mut dyn Frontend,
    ) -> Reply {
        let Some(span) = words else { return at.error(commands::usage(Command::Export, at.span)) };
        let path = at.path(at.text(span));
        let format =
            match path.extension().and_then(OsStr::to_str).map(str::to_lowercase).as_deref() {
                Some("tex") => Format::Latex,
                Some("html" | "htm") => Format::Html,
                Some("json") => Format::Json,
                Some("txt") => Format::Text,
                _ => {
                    return at.error(Diagnostic::new(
                        Code::Usage,
                        span,
                        "the file's name must end in `.tex`, `.html`, `.json` or `.txt`",
                    ));
                }
            };
        let Some(traced) = self.last_derivation() else {
            return at.error(
                Diagnostic::new(Code::Usage, at.span, "there is no derivation to export yet")
                    .help("run `:trace Q` first"),
            );
        };
        let mut derivation = None;
        let (reply, _) = self.metered(at, |it, _| {
            derivation = it.state.types.scratch(|| it.lay_out(&traced), |_| false);
            at.answer(Answer::Nothing)
        });
        let Some(derivation) = derivation.filter(|_| reply.ok) else { return reply };
        let document = frontend.document(&derivation, format);
        if let Err(error) = frontend.write(&path, &document) {
            return at.file_error(span, "write", &path, &error);
        }
        let query = code(derivation.query.marking(Span::default()));
        let mut reply = at.notice(text![
            "Wrote the derivation of ",
            query,
            " to ",
            path.display().to_string(),
            "."
        ]);
        let limit = text![
            "the derivation is abridged: an export holds ",
            Extent::EXPORT.steps,
            " steps or ",
            Extent::EXPORT.bytes >> 20,
            " MiB of judgments, and cuts very long terms"
        ];
        reply.notes.extend(derivation.is_abridged().then_some(limit));
        reply
    }

    fn lay_out(&self, traced: &Traced) -> Option<Derivation> {
        match traced {
            Traced::Query(site, rules, strategy) => {
                let explainer = Explainer { strategy: *strategy, ..self.explainer() };
                let record = explainer.checker().recording().query(&site.query).record?;
                Some(explainer.derivation(&record, site.quotation(), *rules, Extent::EXPORT))
            }
            Traced::Match(ty, query, span) => {
                Some(self.explainer().match_derivation(ty, query.clone(), *span, Extent::EXPORT))
            }
        }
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
