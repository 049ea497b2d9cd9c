//! Looking things up: `:info`, `:browse` and `:type-at`.

use std::path::Path;

use super::{Command, usage};
use crate::base::{Limit, Text, closest, code, text};
use crate::print::Size;
use crate::reply::{Answer, Description, Reply};
use crate::resolve::{Referent, Resolution};
use crate::session::declare::{term_signature, type_signature};
use crate::session::{Entry, Form, Host, Item, Origin, Policy, Posed, Session};
use crate::syntax::{Code, Diagnostic, Lexer, Position, Span};
use crate::system_f::{Binding, Symbol};

const NO_TERM_HELP: &str = "the place must be inside a definition or query that parses, as the \
    file was when it was last loaded";

impl Session {
    pub fn info(&self, item: Item<'_>, words: Option<Span>) -> Reply {
        let Some(span) = words else { return item.error(usage(Command::Info, item.span)) };
        self.note_names(item, Lexer::within(&item.source.text, span), || Referent::Latest);
        let (explainer, context) = (self.explainer(), self.log.context());
        let mut descriptions = Vec::new();
        for word in item.text(span).split_whitespace().take(100) {
            let word = word.trim_matches(['(', ')']);
            let (name, skipped) = word
                .split_once('#')
                .map_or((word, 0), |(name, it)| (name, it.parse().unwrap_or(usize::MAX)));
            let known = descriptions.len();
            if let Some(entry) = context.types_named(name).nth(skipped).and_then(Binding::declared)
            {
                descriptions.extend(self.describe(
                    &entry.symbol,
                    type_signature(explainer, entry, Size::SCREENFUL),
                    None,
                ));
            }
            if let Some(global) = context.terms_named(name).nth(skipped).and_then(Binding::declared)
            {
                let ty = explainer.top_level(Size::Whole).ty(global.ty);
                descriptions.extend(self.describe(
                    &global.symbol,
                    term_signature(explainer, global),
                    Some(ty),
                ));
            }
            if descriptions.len() == known {
                let is_failed = context.terms_named(name).nth(skipped).is_some()
                    || context.types_named(name).nth(skipped).is_some();
                if is_failed && item.origin == Origin::File {
                    let failed_uses = vec![item.part(span, word)];
                    let resolution = Resolution { failed_uses, ..Resolution::default() };
                    return Reply::refusal(item.source, item.span, &resolution, Vec::new());
                }
                let help = closest(word, self.visible_names())
                    .map(|similar| text!["did you mean ", code(similar), "?"]);
                let failed = context.terms_named(name).nth(skipped).map(|_| {
                    text![
                        "its declaration failed; ",
                        code(format!(":types {word}")),
                        " looks inside a failed definition"
                    ]
                });
                let message = text!["there is no term or type ", code(word), " in scope"];
                return item.error(
                    Diagnostic::new(Code::UnboundVariable, span, message).help(failed.or(help)),
                );
            }
        }
        item.answer(Answer::Described(descriptions))
    }

    pub fn visible_names(&self) -> impl Iterator<Item = &str> {
        let terms = self.log.context().visible_terms().map(|global| &global.symbol);
        terms
            .chain(self.log.context().visible_types().map(|entry| &entry.symbol))
            .map(|symbol| &**symbol.name())
    }

    fn describe(&self, symbol: &Symbol, signature: Text, ty: Option<Text>) -> Option<Description> {
        const LINES: usize = 20;
        const COLUMNS: usize = 1_000;
        let declares = |entry: &Entry| entry.declared().is_some_and(|it| it.declares(symbol));
        let entry = self.log.in_force().rev().find(|entry| declares(entry))?;
        let (source, span, form) = (&entry.source, &entry.span, &entry.declared()?.form);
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

    pub fn browse(&self, item: Item<'_>, words: Option<Span>) -> Reply {
        let (explainer, context) = (self.explainer(), self.log.context());
        let wanted = words.map_or("", |span| item.text(span)).to_lowercase();
        let shows = |symbol: &Symbol| {
            context.is_visible(symbol) && symbol.name().to_lowercase().contains(&wanted)
        };
        let mut groups: Vec<(String, Vec<Text>)> = Vec::new();
        for (source, declared) in
            self.log.in_force().filter_map(|it| Some((&it.source, &it.declared()?.declared)))
        {
            let ty = declared.ty.iter().filter(|it| shows(&it.symbol));
            let terms = declared.terms.iter().filter(|it| shows(&it.symbol));
            let ty = ty.map(|entry| type_signature(explainer, entry, Size::SCREENFUL));
            for signature in ty.chain(terms.map(|global| term_signature(explainer, global))) {
                match groups.last_mut() {
                    Some((name, signatures)) if *name == source.name => signatures.push(signature),
                    _ => groups.push((source.name.clone(), vec![signature])),
                }
            }
        }
        item.answer(Answer::Browsed(groups))
    }

    pub fn type_at(&mut self, item: Item<'_>, words: Option<Span>, host: &mut dyn Host) -> Reply {
        let Some((span, (file, position))) =
            words.and_then(|span| Some((span, place(item.text(span))?)))
        else {
            return item.error(
                usage(Command::TypeAt, words.unwrap_or(item.span))
                    .label("expected FILE:LINE:COLUMN"),
            );
        };
        let is_in =
            |posed: &Posed, identity: &Path| posed.source.identity.as_deref() == Some(identity);
        let look = |it: &Self, is_in_file: &dyn Fn(&Posed) -> bool| {
            let offset =
                |posed: &Posed| posed.source.offset(position).filter(|&it| posed.item.contains(it));
            let mut queries = it
                .queries()
                .rev()
                .filter(|posed| is_in_file(posed) && posed.is_on_line(position.line));
            match queries.find_map(|posed| Some((posed, offset(posed)?))) {
                Some((posed, offset)) => {
                    it.metered(item, |it| (it.describe_place(posed, offset), None)).0
                }
                None => item.error(
                    Diagnostic::new(Code::Usage, span, "there is no term at that place")
                        .help(NO_TERM_HELP),
                ),
            }
        };
        let Some(file) = file else {
            let loaded = self.log.in_force().filter(|it| it.origin == Origin::File);
            let mut names: Vec<&str> = loaded.map(|it| &*it.source.name).collect();
            names.retain(|it| !it.starts_with('<'));
            names.dedup();
            return match names[..] {
                [only] => look(self, &|posed| posed.source.name == only),
                _ => item.error(
                    usage(Command::TypeAt, span).label("name the file, unless just one is loaded"),
                ),
            };
        };
        if file.starts_with('<') {
            return look(self, &|posed| posed.source.name == file);
        }
        let name = item.file_name(item.part(span, file)).or_source();
        let (path, source) = name.find(|path| {
            let identity = host.identify(path);
            let is_loaded = self.queries().any(|it| it.source.name == file || is_in(it, &identity));
            if is_loaded { Ok(None) } else { self.read(path, host).map(Some) }
        });
        let identity = host.identify(&path);
        let is_in_file = |posed: &Posed| posed.source.name == file || is_in(posed, &identity);
        match source {
            Err(error) => item.file_error(span, "read", &path, &error),
            Ok(None) => look(self, &is_in_file),
            // A file that is not loaded is only looked into: what it declares is dropped again.
            Ok(Some(source)) => self.hypothetically(|it| {
                it.policy = Policy::SILENT;
                it.loading.unseen_limit = None;
                it.run_file(path, &source, item.origin, host);
                match (look(it, &is_in_file), &it.loading.unseen_limit) {
                    _ if it.is_interrupted() => item.limit(Limit::Interrupted),
                    (reply, Some(limit)) if !reply.ok => {
                        item.error(Diagnostic::new(Code::Limit, span, &limit.message))
                    }
                    (reply, _) => reply,
                }
            }),
        }
    }

    fn queries(&self) -> impl DoubleEndedIterator<Item = &Posed> {
        self.log.in_force().filter_map(|entry| Some(&**entry.event.posed()?))
    }

    fn describe_place(&self, posed: &Posed, offset: usize) -> Reply {
        let explainer = self.explainer();
        let place = || {
            Some(explainer.subterm_at(
                &explainer.checker().recording().query(&posed.query).recording?,
                offset,
            ))
        };
        let place = explainer.types.scratch(place);
        Reply::new(
            &posed.source,
            place.map_or(Answer::Nothing, |place| Answer::Subterm(Box::new(place))),
        )
    }
}

/// Reads `[FILE:]LINE:COLUMN`, with or without the arrow that errors put before it.
fn place(written: &str) -> Option<(Option<&str>, Position)> {
    let written = written.trim_start_matches("-->").trim_start().trim_end_matches(':');
    let (rest, column) = written.rsplit_once(':')?;
    let (file, line) =
        rest.rsplit_once(':').map_or((None, rest), |(file, line)| (Some(file), line));
    Some((file, Position { line: line.parse().ok()?, column: column.parse().ok()? }))
}
