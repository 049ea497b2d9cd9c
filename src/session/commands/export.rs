//! `:export`.

use std::path::Path;
use std::rc::Rc;

use super::queries::manner;
use super::table::check_options;
use super::{Command, Question, grammar_of, usage};
use crate::base::{code, limits, text};
use crate::explain::Explainer;
use crate::explain::derivation::{Derivation, Extent, Manner};
use crate::infer::Strategy;
use crate::session::log::{Event, Product};
use crate::session::site::Site;
use crate::session::writing::{Target, Written, write};
use crate::session::{Answer, At, Format, Host, Interpreter, Reply};
use crate::syntax::{Code, Diagnostic, Items, Lexer, Span, ast};

/// `:export [OPTION…] FILE [OPTION…] [Q]`, taken apart.
struct Request<'a> {
    file: Span,
    format: Format,
    options: Vec<&'a str>,
    query: Option<(ast::Query, Span)>,
}

fn format_of(name: &str) -> Option<Format> {
    let ending = Path::new(name.trim_end_matches(['"', '\''])).extension()?.to_str()?;
    Some(match &*ending.to_lowercase() {
        "tex" => Format::Latex,
        "typ" => Format::Typst,
        "html" | "htm" => Format::Html,
        "json" => Format::Json,
        "txt" => Format::Text,
        _ => return None,
    })
}

impl Interpreter {
    pub(super) fn export(
        &self,
        at: At<'_>,
        written: &ast::Command,
        host: &mut dyn Host,
    ) -> Result<Reply, Box<Reply>> {
        let request = self.request(at, written).map_err(|error| at.error(*error))?;
        let Request { file, format, .. } = request;
        let extent = format.extent();
        let lay_out = || self.requested(at, &request, extent);
        let derivation =
            self.log.types().trial(limits::ITEM_WORK, lay_out).map_err(|it| at.limit(it))??;
        let document = (self.exporter)(&derivation, format, host.layout());
        let force = request.options.contains(&"force");
        let target = Target { name: at.file_name(file), span: file, force };
        let Written { path, note } = write(at, &target, &document, host)?;
        let (query, path) = (code(derivation.query.opening()), path.display());
        let mut reply = at.notice(text!["Wrote the derivation of ", query, format!(" to {path}.")]);
        let limit = text![
            "the derivation is abridged: such an export holds ",
            extent.steps,
            " steps or ",
            extent.bytes >> 20,
            " MiB of judgments, and cuts very long terms"
        ];
        reply.notes.extend(note.into_iter().chain(derivation.is_abridged().then_some(limit)));
        Ok(reply)
    }

    /// Finds what is wrong with the command itself, and writes nothing.
    pub(super) fn pose_export(&self, at: At<'_>, written: &ast::Command) -> Reply {
        let site = match self.request(at, written) {
            Ok(request) => request.query.map(|(query, span)| self.pose(at, &query, span, None)),
            Err(error) => return at.error(*error),
        };
        let unbound = site.filter(|it| !it.resolution.errors.is_empty());
        unbound.map_or(at.answer(Answer::Nothing), |site| site.refusal(Vec::new()))
    }

    /// A file's name may have spaces in it, so it runs to the last ending that we know.
    fn request<'a>(
        &self,
        at: At<'a>,
        written: &ast::Command,
    ) -> Result<Request<'a>, Box<Diagnostic>> {
        let words = written.words().filter(|&words| at.text(words) != "+force");
        let words = words.ok_or_else(|| usage(Command::Export, at.span))?;
        let (text, line) = (&at.source.text, at.text(words));
        let ends = line.match_indices(char::is_whitespace).map(|(end, _)| end).chain([line.len()]);
        let Some((end, format)) = ends.rev().find_map(|end| Some((end, format_of(&line[..end])?)))
        else {
            let message = "the file's name must end in `.tex`, `.typ`, `.html`, `.json` or `.txt`";
            return Err(Box::new(usage(Command::Export, words).with_message(message)));
        };
        let file = at.part(words, &line[..end]);
        let (mut options, mut rest) = (written.options.clone(), Span { start: file.end, ..words });
        while let Some([_, option]) = Lexer::within(text, rest).option(|_| true) {
            options.push(option.span);
            rest.start = option.span.end;
        }
        check_options(Command::Export, &options, text)?;
        let format = match options.iter().find(|&&it| at.text(it) == "slides") {
            Some(_) if format == Format::Latex => Format::Slides,
            Some(_) => {
                let error = Diagnostic::new(Code::Usage, file, "slides are written for beamer");
                return Err(Box::new(error.help("end the file's name in `.tex`")));
            }
            None => format,
        };
        let mut items = Items::within(text, rest, grammar_of);
        let query = match items.next_among(self.log.names()) {
            Some(item) => match (item.parse(text, grammar_of, self.log.names())?, items.next()) {
                (ast::Item::Query(query), None) => Some((query, item.span)),
                _ => return Err(Box::new(usage(Command::Export, rest))),
            },
            None => None,
        };
        Ok(Request {
            file,
            format,
            options: options.iter().map(|&it| at.text(it)).collect(),
            query,
        })
    }

    /// The derivation of the query given, or else the one last shown, or else the latest query's.
    fn requested(
        &self,
        at: At<'_>,
        Request { options, query, .. }: &Request<'_>,
        extent: Extent,
    ) -> Result<Derivation, Box<Reply>> {
        let nothing = || {
            let error =
                Diagnostic::new(Code::Usage, at.span, "there is no derivation to export yet");
            Box::new(at.error(error.help("name a query after the file, or run `:trace Q` first")))
        };
        let lay_out = |site: &Rc<Site>, shown: Manner, strategy: Strategy| {
            let explainer = Explainer { strategy, ..self.explainer() };
            let recording =
                explainer.checker().recording().query(&site.query).recording.ok_or_else(nothing)?;
            Ok(explainer.derivation(&recording, site.quotation(), manner(shown, options), extent))
        };
        let strategy = self.settings().strategy;
        if let Some((query, span)) = query {
            let site = self.named_or_posed(at, Question::Trace, query, *span);
            // A failing derivation is worth drawing, but one that fails by a slip of the pen is not.
            return match site.resolution.errors.is_empty() {
                true => lay_out(&site, Manner::default(), strategy),
                false => Err(Box::new(site.refusal(Vec::new()))),
            };
        }
        for entry in self.log.current().iter().rev() {
            match &entry.event {
                Event::Asked(site, Product::Derivation(shown), strategy) => {
                    return lay_out(site, *shown, *strategy);
                }
                Event::Matched(..)
                    if options.iter().any(|it| !matches!(*it, "force" | "slides")) =>
                {
                    let reason =
                        "the last derivation is a `:match`, which is drawn in only one way";
                    return Err(Box::new(at.refuse(reason)));
                }
                Event::Matched(ty, query, span) => {
                    return Ok(self.explainer().match_derivation(ty, query.clone(), *span, extent));
                }
                _ => {}
            }
        }
        lay_out(&self.implied_query(at).ok_or_else(nothing)?.0, Manner::default(), strategy)
    }
}
