//! Looking things up: `:info`, `:browse` and `:type-at`.

use super::commands::{self, Command};
use super::declare::{term_signature, type_signature};
use super::frontend::Filtered;
use super::state::{Declaration, Form, Site};
use super::{Answer, At, Description, Frontend, Interpreter, Reply};
use crate::base::{Text, closest, code, text};
use crate::syntax::{Code, Diagnostic, Position, Span};
use crate::system_f::{Size, Symbol};

const NO_TERM_HELP: &str = "the place must be inside a definition or query that parses, as the \
    file was when it was last loaded";

impl Interpreter {
    pub(super) fn info(&self, at: At<'_>, words: Option<Span>) -> Reply {
        let Some(span) = words else { return at.error(commands::usage(Command::Info, at.span)) };
        let (explainer, context) = (self.explainer(), &self.state.context);
        let mut descriptions = Vec::new();
        for word in at.text(span).split_whitespace().take(100) {
            let word = word.trim_matches(['(', ')']);
            let (name, skipped) = word
                .split_once('#')
                .map_or((word, 0), |(name, it)| (name, it.parse().unwrap_or(usize::MAX)));
            let known = descriptions.len();
            if let Some(entry) = context.types_named(name).nth(skipped) {
                descriptions.extend(self.describe(
                    &entry.symbol,
                    type_signature(explainer, entry, Size::SCREENFUL),
                    None,
                ));
            }
            if let Some(global) = context.terms_named(name).nth(skipped) {
                let ty = explainer.top_level(Size::Whole).ty(global.ty);
                descriptions.extend(self.describe(
                    &global.symbol,
                    term_signature(explainer, global),
                    Some(ty),
                ));
            }
            if descriptions.len() == known {
                let help = closest(word, self.visible_names())
                    .map(|similar| text!["did you mean ", code(similar), "?"]);
                let failed = context.failed_term(word).map(|_| {
                    text![
                        "its declaration failed; ",
                        code(format!(":types {word}")),
                        " looks inside a failed definition"
                    ]
                });
                let message = text!["there is no term or type ", code(word), " in scope"];
                return at.error(
                    Diagnostic::new(Code::UnboundVariable, span, message).help(failed.or(help)),
                );
            }
        }
        at.answer(Answer::Described(descriptions))
    }

    pub(super) fn visible_names(&self) -> impl Iterator<Item = &str> {
        let terms = self.state.context.visible_terms().map(|global| &global.symbol);
        terms
            .chain(self.state.context.visible_types().map(|entry| &entry.symbol))
            .map(|symbol| &**symbol.name())
    }

    fn describe(&self, symbol: &Symbol, signature: Text, ty: Option<Text>) -> Option<Description> {
        const LINES: usize = 20;
        const COLUMNS: usize = 1_000;
        let Declaration { source, span, form, .. } = &**self.state.declaration_of(symbol)?;
        let cut = |line: &str| text![line].clipped(COLUMNS);
        let mut lines = span.of(&source.text).lines();
        let mut definition: Vec<Text> = lines.by_ref().take(LINES).map(cut).collect();
        definition.extend(lines.next().map(|_| Text::ellipsis()));
        let doc = match form {
            Form::LastValue(..) => "The last value, which came from:".to_owned(),
            _ => source.comment_above(*span).join(" "),
        };
        Some(Description {
            name: symbol.name().to_string(),
            signature,
            ty,
            doc,
            definition,
            origin: source.location(*span),
        })
    }

    pub(super) fn browse(&self, at: At<'_>, words: Option<Span>) -> Reply {
        let (explainer, context) = (self.explainer(), &self.state.context);
        let wanted = words.map_or("", |span| at.text(span)).to_lowercase();
        let shows = |symbol: &Symbol, latest: Option<&Symbol>| {
            latest == Some(symbol) && symbol.name().to_lowercase().contains(&wanted)
        };
        let mut groups: Vec<(String, Vec<Text>)> = Vec::new();
        for Declaration { source, declared, .. } in self.state.declarations.iter().map(|it| &**it) {
            let ty = declared.ty.iter().filter(|it| {
                shows(&it.symbol, context.types_named(it.symbol.name()).next().map(|it| &it.symbol))
            });
            let terms = declared.terms.iter().filter(|it| {
                shows(&it.symbol, context.terms_named(it.symbol.name()).next().map(|it| &it.symbol))
            });
            let ty = ty.map(|entry| type_signature(explainer, entry, Size::SCREENFUL));
            for signature in ty.chain(terms.map(|global| term_signature(explainer, global))) {
                match groups.last_mut() {
                    Some((name, signatures)) if *name == source.name => signatures.push(signature),
                    _ => groups.push((source.name.clone(), vec![signature])),
                }
            }
        }
        at.answer(Answer::Browsed(groups))
    }

    pub(super) fn type_at(
        &mut self,
        at: At<'_>,
        words: Option<Span>,
        frontend: &mut dyn Frontend,
    ) -> Reply {
        let Some((span, (file, position))) =
            words.and_then(|span| Some((span, place(at.text(span))?)))
        else {
            return at.error(
                commands::usage(Command::TypeAt, words.unwrap_or(at.span))
                    .label("expected FILE:LINE:COLUMN"),
            );
        };
        let path = at.path(file);
        let identity = frontend.identify(&path);
        let is_in_file =
            |site: &Site| site.source.name == file || site.source.path.as_ref() == Some(&identity);
        let look = |it: &Self| {
            let offset =
                |site: &Site| site.source.offset(position).filter(|&it| site.item.contains(it));
            let mut sites = it
                .state
                .sites
                .iter()
                .rev()
                .filter(|site| is_in_file(site) && site.is_on_line(position.line));
            match sites.find_map(|site| Some((site, offset(site)?))) {
                Some((site, offset)) => it.metered(at, |it, _| it.describe_place(site, offset)).0,
                None => at.error(
                    Diagnostic::new(Code::Usage, span, "there is no term at that place")
                        .help(NO_TERM_HELP),
                ),
            }
        };
        if file.starts_with('<') || self.state.sites.iter().any(|site| is_in_file(site)) {
            return look(self);
        }
        // A file that is not loaded is only looked into: what it declares is dropped again.
        self.hypothetically(|it| {
            it.is_only_looking = true;
            let loaded = it.load(&path, &mut Filtered { inner: frontend, filter: |_| None });
            it.is_only_looking = false;
            loaded.map_or_else(|error| at.file_error(span, "read", &path, &error), |_| look(it))
        })
    }

    fn describe_place(&self, site: &Site, offset: usize) -> Reply {
        let explainer = self.explainer();
        let place =
            || {
                Some(explainer.subterm_at(
                    &explainer.checker().recording().query(&site.query).record?,
                    offset,
                ))
            };
        let place = explainer.types.scratch(place, |_| false);
        Reply::new(
            &site.source,
            place.map_or(Answer::Nothing, |place| Answer::Place(Box::new(place))),
        )
    }
}

/// Reads `FILE:LINE:COLUMN`, with or without the arrow that errors put before it.
fn place(written: &str) -> Option<(&str, Position)> {
    let written = written.trim_start_matches("-->").trim_start().trim_end_matches(':');
    let (rest, column) = written.rsplit_once(':')?;
    let (file, line) = rest.rsplit_once(':')?;
    Some((file, Position { line: line.parse().ok()?, column: column.parse().ok()? }))
}
