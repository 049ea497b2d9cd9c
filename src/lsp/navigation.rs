//! Definitions, references and symbols.

use std::rc::Rc;

use lsp_types::{
    BaseSymbolInformation, DocumentHighlight, DocumentHighlightKind, DocumentSymbol,
    DocumentSymbolParams, DocumentSymbolResponse, Location, Position, ReferenceParams,
    SymbolInformation, SymbolKind, TextDocumentPositionParams, WorkspaceSymbolParams,
};

use super::files::Overlay;
use super::responder::{DocumentResponder, Responder};
use crate::editor::{Analysis, Class, Document, Heading, Occurrence, Place};
use crate::syntax::Source;

impl<'a> DocumentResponder<'a> {
    /// The name at `position`, and where that is declared.
    pub(super) fn name_at(&self, position: Position) -> Option<(&'a Occurrence, &'a Occurrence)> {
        let names = self.analysis.names()?;
        let name = names.at(self.analysis.source().file(), self.positions.offset(position))?;
        Some((name, names.declaration(name)?))
    }

    pub fn definition(&self, params: TextDocumentPositionParams) -> Option<Location> {
        let loaded = || self.analysis.loaded_at(self.positions.offset(params.position));
        let declared = self.name_at(params.position).map(|(_, it)| it.place.clone());
        self.responder.location(&declared.or_else(loaded)?)
    }

    pub fn highlights(&self, params: TextDocumentPositionParams) -> Option<Vec<DocumentHighlight>> {
        let declared = &self.name_at(params.position)?.1.place;
        let uses = self.analysis.uses(declared).filter(|it| it.is_in(self.analysis.source()));
        let highlights = in_order(uses.collect()).into_iter().map(|place| {
            let kind = if place.key() == declared.key() {
                DocumentHighlightKind::Write
            } else {
                DocumentHighlightKind::Read
            };
            DocumentHighlight { range: self.positions.range(place.span), kind: Some(kind) }
        });
        Some(highlights.collect())
    }

    pub fn references(&self, params: ReferenceParams) -> Option<Vec<Location>> {
        let (_, declaration) = self.name_at(params.text_document_position_params.position)?;
        let mut places = Vec::new();
        self.for_each_user(declaration, &mut |it| places.extend(it.uses(&declaration.place)));
        places
            .retain(|it| params.context.include_declaration || it.key() != declaration.place.key());
        Some(in_order(places).iter().filter_map(|it| self.responder.location(it)).collect())
    }

    /// Visits each document or file in whose run `declaration` could be used.
    pub(super) fn for_each_user(
        &self,
        declaration: &Occurrence,
        visit: &mut dyn FnMut(Analysis<'_>),
    ) {
        if declaration.class.is_local() {
            return visit(self.analysis);
        }
        let workspace = self.responder.workspace;
        workspace.buffers.iter().filter_map(|it| it.document.analysis()).for_each(&mut *visit);
        let mut files = self.responder.files.borrow_mut();
        for source in files.loaders(&declaration.place.source, &workspace.folders) {
            if let Some(analysis) = self.checked(source, &mut files).analysis() {
                visit(analysis);
            }
        }
    }

    pub(super) fn checked(&self, source: Rc<Source>, files: &mut Overlay<'_>) -> Document {
        let mut document = Document::new(&self.responder.workspace.model, source);
        document.check(files);
        document
    }

    pub fn symbols(&self, _: DocumentSymbolParams) -> Option<DocumentSymbolResponse> {
        let all = self.analysis.names()?.declarations();
        let own = all.filter(|(it, _)| it.place.is_in(self.analysis.source()));
        let mut own: Vec<(&Occurrence, &Heading)> = own.collect();
        own.sort_by_key(|(it, _)| it.place.span);
        own.dedup_by_key(|(it, _)| it.place.span);
        if !self.responder.client.reads_nested_symbols {
            let flat = own.iter().filter_map(|(it, _)| self.responder.flat_symbol(it));
            return Some(Vec::from_iter(flat).into());
        }
        let symbol = |&(name, heading): &(&Occurrence, &Heading),
                      children: Option<Vec<DocumentSymbol>>| {
            let selected = self.positions.range(name.place.span);
            let range =
                if children.is_some() { self.positions.range(heading.item()) } else { selected };
            let (title, kind) = (name.place.text().to_owned(), symbol_kind(name.class));
            let detail = self.analysis.signature(heading).map(|it| self.responder.line(&it));
            let detail =
                detail.map(|it| it.strip_prefix(&format!("{title} : ")).unwrap_or(&it).to_owned());
            DocumentSymbol::new(title, detail, kind, None, None, range, selected, children)
        };
        // The first name of an item stands for it, and the others are its parts.
        let items = own.chunk_by(|(_, it), (_, next)| it.item() == next.item());
        let nested = items.map(|names| {
            symbol(&names[0], Some(names[1..].iter().map(|it| symbol(it, None)).collect()))
        });
        Some(Vec::from_iter(nested).into())
    }
}

impl Responder<'_> {
    /// Those of the open documents and the files that they load.
    pub fn all_symbols(&self, params: WorkspaceSymbolParams) -> Vec<SymbolInformation> {
        const MOST_SYMBOLS: usize = 1_000;
        let fits = |it: &&Occurrence| {
            let mut letters = it.place.text().chars().flat_map(char::to_lowercase);
            it.place.source.identity.is_some()
                && params.query.to_lowercase().chars().all(|wanted| letters.any(|it| it == wanted))
        };
        let all = self.workspace.buffers.iter().filter_map(|it| it.document.analysis()?.names());
        let mut found: Vec<&Occurrence> =
            all.flat_map(|it| it.declarations()).map(|(it, _)| it).filter(fits).collect();
        found.sort_by_key(|it| it.place.key());
        found.dedup_by_key(|it| it.place.key());
        found.iter().take(MOST_SYMBOLS).filter_map(|it| self.flat_symbol(it)).collect()
    }

    fn flat_symbol(&self, name: &Occurrence) -> Option<SymbolInformation> {
        let title = name.place.text().to_owned();
        let about = BaseSymbolInformation::new(title, symbol_kind(name.class), None, None);
        Some(SymbolInformation::new(None, self.location(&name.place)?, about))
    }
}

fn symbol_kind(class: Class) -> SymbolKind {
    match class {
        Class::Type => SymbolKind::Class,
        Class::Constructor => SymbolKind::Constructor,
        Class::Function => SymbolKind::Function,
        _ => SymbolKind::Constant,
    }
}

/// By file and place, and each once.
pub fn in_order(mut places: Vec<Place>) -> Vec<Place> {
    places.sort_by(|left, right| left.key().cmp(&right.key()));
    places.dedup_by(|left, right| left.key() == right.key());
    places
}
