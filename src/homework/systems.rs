//! Which exercise's settings each definition of a submission is meant for.

use rustc_hash::FxHashMap;

use super::exercise::System;
use super::sheet::Sheet;
use crate::session::commands::grammar_of;
use crate::syntax::{Items, RawItem, TokenKind, intended_names};

/// For each name that `texts` define and some answer rests on, the system of that answer's exercise. This
/// goes by words alone, since with subtyping the system decides what a definition means.
pub fn systems_by_name<'a>(
    sheet: &Sheet,
    texts: impl DoubleEndedIterator<Item = &'a str>,
) -> FxHashMap<&'a str, System> {
    let mut systems: FxHashMap<&str, System> = FxHashMap::default();
    for text in texts.rev() {
        for raw in Vec::from_iter(Items::new(text, grammar_of)).into_iter().rev() {
            let Some(system) = system_of(sheet, &systems, &raw, text) else { continue };
            for name in raw.tokens.iter().filter(|it| it.kind == TokenKind::Name) {
                systems.entry(name.span.of(text)).or_insert(system);
            }
        }
    }
    systems
}

/// The system of the exercise that `item` answers, or else the one that `known` has for what it defines.
pub fn system_of(
    sheet: &Sheet,
    known: &FxHashMap<&str, System>,
    item: &RawItem,
    text: &str,
) -> Option<System> {
    let defined = intended_names(&item.tokens, text).unwrap_or_default().terms;
    match defined.iter().find_map(|it| sheet.by_name.get(it.of(text))) {
        Some(&asked) => Some(sheet.exercises[asked].system),
        None => defined.iter().find_map(|it| known.get(it.of(text)).copied()),
    }
}
