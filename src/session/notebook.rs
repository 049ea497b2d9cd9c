//! What a session notes down for an editor as it runs: each name's meaning, and each query.

use std::cell::RefCell;
use std::rc::Rc;

use super::site::Site;
use super::{At, Interpreter, Origin};
use crate::infer::Strategy;
use crate::resolve::{Mention, Referent, Resolver};
use crate::syntax::{Source, Token, TokenKind, Vocabulary};
use crate::system_f::Sort;

/// How many failed items of a file are told of a similar name.
const MOST_WITH_SUGGESTIONS: usize = 100;

#[derive(Default)]
pub struct Notebook {
    pub passages: RefCell<Vec<Passage>>,
    pub mentions: RefCell<Vec<Mention>>,
}

/// A part of an item whose names were resolved in one go.
pub struct Passage {
    pub source: Rc<Source>,
    /// How many entries the log had then.
    pub entries: usize,
    /// Its mentions run from this one to the first of the next passage.
    pub first_mention: usize,
    pub strategy: Strategy,
    pub site: Option<Rc<Site>>,
}

impl Notebook {
    pub fn len(&self) -> usize {
        self.passages.borrow().len()
    }

    pub fn truncate(&self, count: usize) {
        if let Some(first) = self.passages.borrow_mut().drain(count..).next() {
            self.mentions.borrow_mut().truncate(first.first_mention);
        }
    }

    /// For when the types in the passages from `first` on have been dropped.
    pub fn forget_sites(&self, first: usize) {
        self.passages.borrow_mut()[first..].iter_mut().for_each(|it| it.site = None);
    }
}

impl Interpreter {
    /// A resolver for a new passage of the item.
    pub(super) fn resolver<'a>(&'a self, at: At<'a>) -> Resolver<'a> {
        if let Some(notebook) = &self.notebook {
            notebook.passages.borrow_mut().push(Passage {
                source: at.source.clone(),
                entries: self.log.entries().len(),
                first_mention: notebook.mentions.borrow().len(),
                strategy: self.strategy_for(at.source),
                site: None,
            });
        }
        let resolver = Resolver::new(self.log.types(), self.log.names(), &at.source.text)
            .noting(self.notebook.as_ref().map(|it| &it.mentions));
        // A suggestion reads every name in scope, which for a file full of errors would be quadratic.
        let is_swamped =
            at.origin == Origin::File && self.log.recent_failures >= MOST_WITH_SUGGESTIONS;
        if is_swamped { resolver.without_suggestions() } else { resolver }
    }

    /// `site` is that of the latest passage, or takes the place of one with the same term.
    pub(super) fn note_site(&self, site: &Rc<Site>) {
        let Some(notebook) = &self.notebook else { return };
        let is_own = |it: &&mut Passage| {
            it.site.as_ref().is_none_or(|it| it.query.term.is(&site.query.term))
        };
        if let Some(passage) = notebook.passages.borrow_mut().iter_mut().rfind(is_own) {
            passage.site = Some(site.clone());
        }
    }

    /// For names that no resolver gets to see.
    pub(super) fn note_names(
        &self,
        at: At<'_>,
        tokens: impl IntoIterator<Item = Token>,
        referent: fn() -> Referent,
    ) {
        if self.notebook.is_some() {
            let resolver = self.resolver(at);
            for token in tokens.into_iter().filter(|it| it.kind == TokenKind::Name) {
                let (names, name) = (self.log.names(), at.text(token.span));
                let is_type = names.arity(name).is_some();
                let sorts = [
                    is_type.then_some(Sort::Type),
                    (!is_type || names.has_term(name)).then_some(Sort::Term),
                ];
                sorts
                    .into_iter()
                    .flatten()
                    .for_each(|it| resolver.mention(token.span, it, referent));
            }
        }
    }
}
