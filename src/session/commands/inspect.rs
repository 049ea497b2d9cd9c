//! Looking things up: `:info` and `:browse`.

use super::{Command, usage};
use crate::base::{Text, closest, code, text};
use crate::print::Size;
use crate::reply::{Answer, Description, Reply};
use crate::resolve::{Referent, Resolution};
use crate::session::declare::{term_signature, type_signature};
use crate::session::{Entry, Form, Item, Origin, Session};
use crate::syntax::{Code, Diagnostic, Lexer, Span};
use crate::system_f::{Binding, Symbol};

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
                    return item.unresolved(&Resolution { failed_uses, ..Resolution::default() });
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
}
