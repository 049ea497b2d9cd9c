//! Completion.

use lsp_types::{CompletionItem, CompletionItemKind, CompletionList, CompletionParams, TextEdit};

use super::responder::DocumentResponder;
use crate::base::text;
use crate::editor::{Class, Offer};

pub const TRIGGERS: [&str; 3] = [".", ":", "\\"];

impl DocumentResponder<'_> {
    pub fn completions(&self, params: CompletionParams) -> Option<CompletionList> {
        let offset = self.positions.offset(params.text_document_position_params.position);
        let (span, mut offers) =
            self.analysis.offers(offset, &mut *self.responder.files.borrow_mut())?;
        // The dot of a `λ` and the colon of an annotation should bring up no list.
        if params.context.is_some_and(|it| it.trigger_character.is_some()) && !span.is_written() {
            offers.retain(|it| it.class == Class::Label);
        }
        let range = self.positions.range(span);
        let items = offers.into_iter().zip(0_u32..).map(|(offer, rank)| CompletionItem {
            kind: Some(self.completion_kind(&offer)),
            detail: offer.detail.map(|it| self.responder.line(&it)),
            documentation: Some(offer.comment)
                .filter(|it| !it.is_empty())
                .map(|it| self.responder.line(&text![it]).into()),
            sort_text: Some(format!("{rank:04}")),
            text_edit: Some(
                TextEdit { range, new_text: offer.symbol.unwrap_or(&offer.word).to_owned() }.into(),
            ),
            label: offer.word,
            ..Default::default()
        });
        // The list is of what starts with the word so far, so it is asked for again as that changes.
        Some(CompletionList { is_incomplete: true, items: items.collect(), ..Default::default() })
    }

    fn completion_kind(&self, offer: &Offer) -> CompletionItemKind {
        use CompletionItemKind as Kind;
        let later = |kind: Kind, otherwise: Kind| {
            if self.responder.client.reads_later_completion_kinds { kind } else { otherwise }
        };
        match offer.class {
            Class::Type => Kind::Class,
            Class::TypeVariable => later(Kind::TypeParameter, Kind::Class),
            Class::Constructor => Kind::Constructor,
            Class::Function => Kind::Function,
            Class::Constant => later(Kind::Constant, Kind::Value),
            Class::Variable => Kind::Variable,
            Class::Label => Kind::Field,
            Class::Keyword => Kind::Keyword,
            Class::Symbol => later(Kind::Operator, Kind::Text),
            Class::File => Kind::File,
            Class::Folder => later(Kind::Folder, Kind::File),
        }
    }
}
