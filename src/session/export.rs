//! `:export`.

use std::ffi::OsStr;

use super::commands::{self, Command};
use super::state::Traced;
use super::{Answer, At, Format, Frontend, Interpreter, Reply};
use crate::base::{code, text};
use crate::explain::Explainer;
use crate::explain::derivation::{Derivation, Extent, Rules};
use crate::syntax::{Code, Diagnostic, Span};

impl Interpreter {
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
        let latest = || {
            Some(Traced::Query(
                self.state.latest.clone()?,
                Rules::Algorithm,
                self.settings.strategy,
            ))
        };
        let Some(traced) = self.state.traced.clone().or_else(latest) else {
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
