//! Resolves an item's names, and notes what they mean if the session has a notebook.

use std::rc::Rc;

use super::{Item, Passage, Posed, Session};
use crate::resolve::{Referent, Resolver};
use crate::syntax::{Span, Token, TokenKind, Vocabulary, ast};
use crate::system_f::Sort;

/// How many failed items of a file are told of a similar name.
const MOST_WITH_SUGGESTIONS: usize = 100;

impl Session {
    /// A resolver for a new passage of the item.
    pub fn resolver<'a>(&'a self, item: Item<'a>) -> Resolver<'a> {
        if let Some(notebook) = &self.notebook {
            notebook.passages.borrow_mut().push(Passage {
                source: item.source.clone(),
                entries: self.log.entries().len(),
                first_mention: notebook.mentions.borrow().len(),
                strategy: self.strategy_for(item.source),
                posed: None,
            });
        }
        let resolver = Resolver::new(self.log.types(), self.log.names(), &item.source.text)
            .noting(self.notebook.as_ref().map(|it| &it.mentions));
        // A suggestion reads every name in scope, which for a file full of errors would be quadratic.
        let is_swamped = self.log.names().recent_failures >= MOST_WITH_SUGGESTIONS;
        if is_swamped { resolver.without_suggestions() } else { resolver }
    }

    /// Resolves a query's names. `span` is its text as views quote it, which for a definition
    /// starts with the name.
    pub fn pose(
        &self,
        item: Item<'_>,
        query: &ast::Query,
        span: Span,
        name: Option<Span>,
    ) -> Rc<Posed> {
        let mut resolver = self.resolver(item).defining(name);
        let query = resolver.query(query);
        let posed = Rc::new(Posed {
            source: item.source.clone(),
            item: item.span,
            span,
            name,
            query,
            resolution: resolver.finish(),
            warnings: Default::default(),
            shown_under: Default::default(),
        });
        self.note_query(&posed);
        posed
    }

    /// Gives `posed` to the latest passage that has no query yet, or has one with the same term.
    pub fn note_query(&self, posed: &Rc<Posed>) {
        let Some(notebook) = &self.notebook else { return };
        let is_own = |it: &&mut Passage| {
            it.posed.as_ref().is_none_or(|it| it.query.term.is(&posed.query.term))
        };
        if let Some(passage) = notebook.passages.borrow_mut().iter_mut().rfind(is_own) {
            passage.posed = Some(posed.clone());
        }
    }

    /// For names that no resolver gets to see.
    pub fn note_names(
        &self,
        item: Item<'_>,
        tokens: impl IntoIterator<Item = Token>,
        referent: fn() -> Referent,
    ) {
        if self.notebook.is_none() {
            return;
        }
        let (resolver, names) = (self.resolver(item), self.log.names());
        for token in tokens.into_iter().filter(|it| it.kind == TokenKind::Name) {
            let name = item.text(token.span);
            let is_type = names.arity(name).is_some();
            if is_type {
                resolver.mention(token.span, Sort::Type, referent);
            }
            if !is_type || names.has_term(name) {
                resolver.mention(token.span, Sort::Term, referent);
            }
        }
    }
}
