//! Semantic tokens: the prompt's colours, corrected by what each name turned out to mean.

use lsp_types::{
    SemanticToken, SemanticTokenTypes as Kind, SemanticTokens, SemanticTokensLegend,
    SemanticTokensParams, SemanticTokensRangeParams,
};
use rustc_hash::FxHashMap;

use super::responder::DocumentResponder;
use crate::base::Role;
use crate::editor::Class;
use crate::render::roles;
use crate::session::commands::grammar_of;
use crate::syntax::{Items, Lexer, Span};

const KINDS: [Kind; 11] = [
    Kind::Keyword,
    Kind::Comment,
    Kind::Number,
    Kind::Macro,
    Kind::Type,
    Kind::TypeParameter,
    Kind::EnumMember,
    Kind::Function,
    Kind::Variable,
    Kind::Parameter,
    Kind::Property,
];

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: KINDS.map(String::from).into(),
        token_modifiers: vec!["declaration".into()],
    }
}

fn of_class(class: Class) -> Kind {
    match class {
        Class::Type => Kind::Type,
        Class::TypeVariable => Kind::TypeParameter,
        Class::Constructor => Kind::EnumMember,
        Class::Function => Kind::Function,
        Class::Variable => Kind::Parameter,
        Class::Label => Kind::Property,
        _ => Kind::Variable,
    }
}

fn of_role(role: Role) -> Option<Kind> {
    Some(match role {
        Role::Keyword => Kind::Keyword,
        Role::Type => Kind::Type,
        Role::Number => Kind::Number,
        Role::Meta => Kind::Macro,
        Role::Faint => Kind::Comment,
        _ => return None,
    })
}

impl DocumentResponder<'_> {
    pub fn all_tokens(&self, _: SemanticTokensParams) -> Option<SemanticTokens> {
        self.tokens(Span::new(0..self.analysis.source().text.len()))
    }

    pub fn tokens_in_range(&self, params: SemanticTokensRangeParams) -> Option<SemanticTokens> {
        self.tokens(self.positions.span(params.range))
    }

    fn tokens(&self, wanted: Span) -> Option<SemanticTokens> {
        let text = &self.analysis.source().text;
        let (mut data, mut last) = (Vec::new(), lsp_types::Position::default());
        for (span, kind, declares) in
            self.words()?.into_iter().filter(|(span, ..)| span.meets(wanted))
        {
            let token_type = KINDS.iter().position(|it| *it == kind)? as u32;
            // Not every client can take a token of several lines.
            let mut start = span.range().start;
            for line in span.of(text).split('\n') {
                let range = self.positions.range(Span::new(start..start + line.len()));
                start += line.len() + 1;
                if !line.is_empty() {
                    let delta_line = range.start.line - last.line;
                    let delta_start =
                        range.start.character - if delta_line == 0 { last.character } else { 0 };
                    let length = range.end.character - range.start.character;
                    data.push(SemanticToken {
                        delta_line,
                        delta_start,
                        length,
                        token_type,
                        token_modifiers_bitset: declares.into(),
                    });
                    last = range.start;
                }
            }
        }
        Some(SemanticTokens { result_id: None, data })
    }

    /// In order, each with whether it declares a name.
    fn words(&self) -> Option<Vec<(Span, Kind, bool)>> {
        let (source, names) = (self.analysis.source(), self.analysis.names()?);
        let mut meanings = FxHashMap::default();
        for it in names.occurrences.iter().filter(|it| it.place.is_in(source)) {
            meanings.entry(it.place.span).or_insert((it.class, names.is_declaration(it)));
        }
        let (text, mut words, mut end) = (&source.text, Vec::new(), 0);
        let tokens = Items::new(text, grammar_of).flat_map(|item| roles(&item, text));
        for (span, role) in tokens.chain([(Span::new(text.len()..text.len()), Role::Plain)]) {
            // Between two tokens there are only blanks, comments, and the `;` after an item.
            let is_blank = |it: char| it.is_whitespace() || it == ';';
            let gap =
                text.get(end..span.range().start).unwrap_or_default().trim_start_matches(is_blank);
            let start = span.range().start - gap.len();
            if !gap.is_empty() {
                words.push((Span::new(start..start + gap.trim_end().len()), Kind::Comment, false));
            }
            words.extend(match meanings.get(&span) {
                Some(&(class, declares)) => Some((span, of_class(class), declares)),
                // A word that can be syntax, and that nothing took for a name, is syntax.
                None if Lexer::within(text, span)
                    .any(|it| it.may_be.is_some() && it.span == span) =>
                {
                    Some((span, Kind::Keyword, false))
                }
                None => of_role(role).map(|kind| (span, kind, false)),
            });
            end = span.range().end;
        }
        Some(words)
    }
}
