//! `:export`.

use std::ffi::OsStr;

use super::Command;
use crate::base::{code, limits, text};
use crate::explain::Explainer;
use crate::explain::derivation::{Derivation, Extent, Rules};
use crate::infer::Strategy;
use crate::session::log::{Event, Product};
use crate::session::site::Site;
use crate::session::writing::{Written, write};
use crate::session::{At, Format, Host, Interpreter, Reply};
use crate::syntax::{Code, Diagnostic, Span, ast};

impl Interpreter {
    pub(super) fn export(
        &self,
        at: At<'_>,
        written: &ast::Command,
        host: &mut dyn Host,
    ) -> Result<Reply, Box<Reply>> {
        let target = super::target(at, Command::Export, written)?;
        let ending = target.name.plain().extension().and_then(OsStr::to_str).map(str::to_lowercase);
        let format = match ending.as_deref() {
            Some("tex") => Format::Latex,
            Some("html" | "htm") => Format::Html,
            Some("json") => Format::Json,
            Some("txt") => Format::Text,
            _ => {
                let message = "the file's name must end in `.tex`, `.html`, `.json` or `.txt`";
                return Err(at.error(Diagnostic::new(Code::Usage, target.span, message)).into());
            }
        };
        let types = self.log.types();
        let derivation = types
            .metered(limits::ITEM_WORK, || types.scratch(|| self.last_derivation(), |_| false));
        let derivation = derivation.map_err(|limit| at.limit(limit))?.ok_or_else(|| {
            let error =
                Diagnostic::new(Code::Usage, at.span, "there is no derivation to export yet");
            at.error(error.help("run `:trace Q` first"))
        })?;
        let document = (self.exporter)(&derivation, format, host.layout());
        let Written { path, note } = write(at, &target, &document, host)?;
        let (query, path) = (code(derivation.query.marking(Span::default())), path.display());
        let mut reply = at.notice(text!["Wrote the derivation of ", query, format!(" to {path}.")]);
        let limit = text![
            "the derivation is abridged: an export holds ",
            Extent::EXPORT.steps,
            " steps or ",
            Extent::EXPORT.bytes >> 20,
            " MiB of judgments, and cuts very long terms"
        ];
        reply.notes.extend(note.into_iter().chain(derivation.is_abridged().then_some(limit)));
        Ok(reply)
    }

    /// The derivation last shown, laid out in full, or else that of the latest query.
    fn last_derivation(&self) -> Option<Derivation> {
        for entry in self.log.current().iter().rev() {
            match &entry.event {
                Event::Asked(site, Product::Derivation(rules), strategy) => {
                    return self.lay_out(site, *rules, *strategy);
                }
                Event::Matched(ty, query, span) => {
                    return Some(self.explainer().match_derivation(
                        ty,
                        query.clone(),
                        *span,
                        Extent::EXPORT,
                    ));
                }
                _ => {}
            }
        }
        self.lay_out(self.log.latest_query()?, Rules::Algorithm, self.settings().strategy)
    }

    fn lay_out(&self, site: &Site, rules: Rules, strategy: Strategy) -> Option<Derivation> {
        let explainer = Explainer { strategy, ..self.explainer() };
        let record = explainer.checker().recording().query(&site.query).record?;
        Some(explainer.derivation(&record, site.quotation(), rules, Extent::EXPORT))
    }
}
