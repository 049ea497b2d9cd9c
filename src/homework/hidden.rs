//! Which of a sheet's declarations are hidden, and what rests on them.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::session::commands::grammar_of;
use crate::session::{IT, Session, Step};
use crate::syntax::{Source, Span, ast};
use crate::system_f::Symbol;

#[derive(Default)]
pub struct Hidden {
    /// Whether the sheet hides anything, checks included.
    pub has_items: bool,
    pub symbols: Vec<Symbol>,
    /// The hidden symbols, and whatever is declared by way of them. The value of any would give a
    /// hidden text away.
    revealing: FxHashSet<Symbol>,
    /// The first item that is not hidden and uses one that is.
    pub first_use: Option<(Rc<Source>, Span, Symbol)>,
}

impl Hidden {
    /// For an item of the sheet that `uses` some declarations and `declares` others. Says whether it
    /// rests on a hidden one.
    pub fn note(&mut self, step: &Step<'_>, uses: &[Symbol], declares: Vec<Symbol>) -> bool {
        let used = uses.iter().find(|it| self.revealing.contains(it));
        if let Some(symbol) = used
            && !step.is_hidden
            && self.first_use.is_none()
        {
            self.first_use = Some((step.item.source.clone(), step.item.span, symbol.clone()));
        }
        if step.is_hidden || used.is_some() {
            self.revealing.extend(declares.iter().cloned());
        }
        // Nobody means to publish a value by evaluating it.
        let is_hidden = |it: &Symbol| step.is_hidden || used.is_some() && &**it.name() == IT;
        self.symbols.extend(declares.into_iter().filter(is_hidden));
        used.is_some()
    }
}

/// The declarations that a check names, a `:fail`'s item included.
pub fn named_by(session: &Session, Step { item, raw, .. }: &Step<'_>) -> Vec<Symbol> {
    let (mut raw, mut resolver) = (raw.clone(), session.resolver(*item).without_suggestions());
    while let Ok(parsed) = raw.parse(&item.source.text, grammar_of, session.log.names()) {
        let mut queries = Vec::from_iter(parsed.query());
        if let ast::Item::Command(command) = &parsed {
            match &command.argument {
                ast::CommandArgument::Item(start) => {
                    raw = raw.from(*start);
                    continue;
                }
                ast::CommandArgument::Assertion(left, right) => {
                    queries.extend(std::iter::once(left).chain(right));
                }
                ast::CommandArgument::Requirement(it) => {
                    queries.push(&it.subject);
                    if let ast::Demand::Annotates(given) = &it.demand {
                        queries.push(given);
                    }
                }
                _ => {}
            }
        }
        for query in queries {
            resolver.query(query);
        }
        break;
    }
    resolver.finish().uses
}
