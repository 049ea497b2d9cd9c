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
            let as_type = context.types_named(name).nth(skipped);
            let as_term = context.terms_named(name).nth(skipped);
            if let Some(entry) = as_type.and_then(Binding::declared) {
                let signature = type_signature(explainer, entry, Size::SCREENFUL);
                descriptions.extend(self.describe(&entry.symbol, signature, None));
            }
            if let Some(global) = as_term.and_then(Binding::declared) {
                let ty = explainer.top_level(Size::Whole).ty(global.ty);
                let signature = term_signature(explainer, global);
                descriptions.extend(self.describe(&global.symbol, signature, Some(ty)));
            }
            if descriptions.len() == known {
                let is_failed = as_term.is_some() || as_type.is_some();
                if is_failed && item.origin == Origin::File {
                    let failed_uses = vec![item.part(span, word)];
                    return item.unresolved(&Resolution { failed_uses, ..Resolution::default() });
                }
                let help = if as_term.is_some() {
                    let command = code(format!(":types {word}"));
                    text!["its declaration failed; ", command, " looks inside a failed definition"]
                } else {
                    let similar = closest(word, self.visible_names());
                    text![similar.map(|it| text!["did you mean ", code(it), "?"])]
                };
                let message = text!["there is no term or type ", code(word), " in scope"];
                return item
                    .error(Diagnostic::new(Code::UnboundVariable, span, message).help(help));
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
        let cut = |line: &str| text![line].clipped(COLUMNS);
        let mut lines = entry.item().text(entry.span).lines();
        let mut definition: Vec<Text> = lines.by_ref().take(LINES).map(cut).collect();
        definition.extend(lines.next().map(|_| Text::ellipsis()));
        let doc = match entry.declared()?.form {
            Form::LastValue(..) => "The last value, which came from:".to_owned(),
            _ => entry.source.comment_above(entry.span).join(" "),
        };
        let name = symbol.name().to_string();
        Some(Description { name, signature, ty, doc, definition, origin: entry.location() })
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
