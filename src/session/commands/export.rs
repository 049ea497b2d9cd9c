//! `:export`.

use std::path::Path;
use std::rc::Rc;

use super::asked::NO_ELABORATION;
use super::queries::manner;
use super::table::check_options;
use super::{Command, Question, grammar_of, usage};
use crate::base::{code, limits, text};
use crate::explain::Explainer;
use crate::explain::derivation::{Derivation, Extent, Manner};
use crate::infer::Strategy;
use crate::reply::{Answer, Format, Reply};
use crate::session::writing::{Target, Written, write};
use crate::session::{Event, Focus, Host, Item, Posed, Product, Session, Writes};
use crate::syntax::{Code, Diagnostic, Items, Lexer, Span, ast};

/// `:export [OPTION…] FILE [OPTION…] [Q; …]`, taken apart.
struct Request<'a> {
    file: Span,
    format: Format,
    options: Vec<&'a str>,
    queries: Vec<(ast::Query, Span)>,
}

const MOST_QUERIES: usize = 100;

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

impl Session {
    pub fn export(
        &self,
        item: Item<'_>,
        written: &ast::Command,
        host: &mut dyn Host,
    ) -> Result<Reply, Box<Reply>> {
        let request = self.request(item, written).map_err(|error| item.error(*error))?;
        let Request { file, format, .. } = request;
        let extent = format.extent();
        let lay_out = |query: Option<&(ast::Query, Span)>| -> Result<Derivation, Box<Reply>> {
            let derive = || self.requested(item, &request.options, query, extent);
            self.log.types().trial(limits::ITEM_WORK, derive).map_err(|it| item.limit(it))?
        };
        let derivations = match &request.queries[..] {
            [] => vec![lay_out(None)?],
            queries => queries.iter().map(|it| lay_out(Some(it))).collect::<Result<_, _>>()?,
        };
        let document = (self.extensions.export)(&derivations, format, host.layout());
        let force = request.options.contains(&"force");
        let target = Target { name: item.file_name(file), span: file, force };
        let Written { path, note } = write(item, &target, &document, self.policy.writes, host)?;
        let what = match &derivations[..] {
            [only] => text!["the derivation of ", code(only.query.opening())],
            several => text![several.len(), " derivations"],
        };
        let mut reply = item.notice(match self.policy.writes {
            Writes::Downloads => text!["The download has ", what, "."],
            _ => text!["Wrote ", what, format!(" to {}.", path.display())],
        });
        let limit = text![
            "the derivation is abridged: such an export holds ",
            extent.steps,
            " steps or ",
            extent.bytes >> 20,
            " MiB of judgments, and cuts very long terms"
        ];
        reply.notes.extend(note);
        // A blank tree does not show that it fails, and a slip would reach the class.
        if derivations.len() > 1 && request.options.contains(&"blank") {
            for ((query, span), number) in request.queries.iter().zip(1_usize..) {
                let passes = self.look(self.settings().strategy, |it| {
                    let posed = self.named_or_posed(item, Question::Trace, query, *span);
                    Some(it.checker().query(&posed.query).accepted)
                });
                if passes == Some(false) {
                    reply.notes.push(text!["the term of problem ", number, " does not pass"]);
                }
            }
        }
        if derivations.iter().any(Derivation::is_abridged) {
            reply.notes.push(limit);
        }
        Ok(reply)
    }

    /// Finds what is wrong with the command itself, and writes nothing.
    pub fn pose_export(&self, item: Item<'_>, written: &ast::Command) -> Reply {
        let queries = match self.request(item, written) {
            Ok(request) => request.queries,
            Err(error) => return item.error(*error),
        };
        let posed =
            Vec::from_iter(queries.iter().map(|(it, span)| self.pose(item, it, *span, None)));
        let unbound = posed.iter().find(|it| !it.resolution.errors.is_empty());
        unbound.map_or(item.answer(Answer::Nothing), |posed| posed.refusal(Vec::new()))
    }

    /// A file's name may have spaces in it, so it runs to the last ending that we know.
    fn request<'a>(
        &self,
        item: Item<'a>,
        written: &ast::Command,
    ) -> Result<Request<'a>, Box<Diagnostic>> {
        let words = written.words().filter(|&words| item.text(words) != "+force");
        let words = words.ok_or_else(|| usage(Command::Export, item.span))?;
        let (text, line) = (&item.source.text, item.text(words).lines().next().unwrap_or_default());
        let ends = line.match_indices(char::is_whitespace).map(|(end, _)| end).chain([line.len()]);
        let Some((end, format)) = ends.rev().find_map(|end| Some((end, format_of(&line[..end])?)))
        else {
            let message = "the file's name must end in `.tex`, `.typ`, `.html`, `.json` or `.txt`";
            return Err(Box::new(usage(Command::Export, words).with_message(message)));
        };
        let file = item.part(words, &line[..end]);
        let (mut options, mut rest) = (written.options.clone(), Span { start: file.end, ..words });
        while let Some([_, option]) = Lexer::within(text, rest).option(|_| true) {
            options.push(option.span);
            rest.start = option.span.end;
        }
        check_options(Command::Export, &options, text)?;
        let format = match options.iter().find(|&&it| item.text(it) == "slides") {
            Some(_) if format == Format::Latex => Format::Slides,
            Some(_) => {
                let error = Diagnostic::new(Code::Usage, file, "slides are written for beamer");
                return Err(Box::new(error.help("end the file's name in `.tex`")));
            }
            None => format,
        };
        let (mut items, mut queries) = (Items::within(text, rest, grammar_of), Vec::new());
        while let Some(raw) = items.next_among(self.log.names()) {
            let ast::Item::Query(query) = raw.parse(text, grammar_of, self.log.names())? else {
                return Err(Box::new(usage(Command::Export, raw.span)));
            };
            if queries.len() == MOST_QUERIES {
                let message = text!["one export holds at most ", MOST_QUERIES, " derivations"];
                return Err(Box::new(Diagnostic::new(Code::Usage, raw.span, message)));
            }
            queries.push((query, raw.span));
        }
        let options = options.iter().map(|&it| item.text(it)).collect();
        Ok(Request { file, format, options, queries })
    }

    /// The derivation of the query given, or else the one last shown, or else the latest query's.
    fn requested(
        &self,
        item: Item<'_>,
        options: &[&str],
        query: Option<&(ast::Query, Span)>,
        extent: Extent,
    ) -> Result<Derivation, Box<Reply>> {
        let nothing = || {
            let error =
                Diagnostic::new(Code::Usage, item.span, "there is no derivation to export yet");
            Box::new(item.error(error.help("name a query after the file, or run `:trace Q` first")))
        };
        let lay_out =
            |posed: &Rc<Posed>, shown: Manner, focus: Option<Focus>, strategy: Strategy| {
                let explainer = Explainer { strategy, ..self.explainer() };
                let outcome = explainer.checker().recording().query(&posed.query);
                let whole = outcome.recording.as_ref().ok_or_else(nothing)?;
                let refusal = focus.and_then(|_| posed.judge(explainer, &outcome).err());
                let part =
                    posed.part(whole, focus, refusal.as_ref().map_or(&[], |it| &it.diagnostics));
                let derivation = posed.derivation(explainer, part, manner(shown, options), extent);
                derivation.ok_or_else(|| Box::new(item.refuse(NO_ELABORATION)))
            };
        let strategy = self.settings().strategy;
        if let Some((query, span)) = query {
            let posed = self.named_or_posed(item, Question::Trace, query, *span);
            // A failing derivation is worth drawing, but one that fails by a slip of the pen is not.
            return match posed.resolution.errors.is_empty() {
                true => lay_out(&posed, Manner::default(), None, strategy),
                false => Err(Box::new(posed.refusal(Vec::new()))),
            };
        }
        for entry in self.log.current().iter().rev() {
            match &entry.event {
                Event::Asked(posed, Product::Derivation(shown, focus), strategy) => {
                    return lay_out(posed, *shown, *focus, *strategy);
                }
                Event::Related(..)
                    if options.iter().any(|it| !matches!(*it, "force" | "slides")) =>
                {
                    let reason = "the last derivation is of a `:match` or `:subtype`, which is drawn in only one way";
                    return Err(Box::new(item.refuse(reason)));
                }
                Event::Related(relation, query, span) => {
                    return Ok(self.explainer().relation_derivation(
                        relation,
                        query.clone(),
                        *span,
                        extent,
                    ));
                }
                _ => {}
            }
        }
        lay_out(&self.implied_query(item).ok_or_else(nothing)?.0, Manner::default(), None, strategy)
    }
}
