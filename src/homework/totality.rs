//! Whether an answer is total. One that is not could have any type, as `def rec x : T = x` does.

use rustc_hash::FxHashSet;

use crate::base::{Text, code, text};
use crate::session::{Entry, Log};
use crate::system_f::TermKind;

/// The entries that are known to be total, with all that they use, by number.
#[derive(Default)]
pub struct Totals(FxHashSet<usize>);

impl Totals {
    /// What the `answer` rests on that need not end. `answer_to` gives the entry that takes the
    /// place of an exercise's placeholder.
    pub fn why_not(
        &mut self,
        log: &Log,
        answer: usize,
        answer_to: impl Fn(usize) -> Option<usize>,
    ) -> Option<Text> {
        let (mut pending, mut seen) = (vec![answer], FxHashSet::default());
        while let Some(number) = pending.pop() {
            if self.0.contains(&number) || !seen.insert(number) {
                continue;
            }
            let entry = &log.entries()[number];
            if let Some(reason) = own_reason(log, entry, number == answer) {
                return Some(reason);
            }
            let uses = entry.declaration().map_or(&[][..], |it| it.uses());
            pending.extend(uses.iter().filter_map(|it| log.declarer(it)).chain(answer_to(number)));
        }
        self.0.extend(seen);
        None
    }
}

fn own_reason(log: &Log, entry: &Entry, is_answer: bool) -> Option<Text> {
    let (declaration, types) = (entry.declaration()?, log.types());
    let place = || text![", at ", entry.location()];
    if let Some((posed, _)) = declaration.posed() {
        if !posed.query.term.walk().any(|it| matches!(it.kind(), TermKind::LetRec(..))) {
            return None;
        }
        return Some(match entry.names().last().map(code) {
            _ if is_answer => text!["it uses `rec`"],
            name if entry.is_built_in() => text!["it uses ", name],
            name => text!["it uses ", name, ", which has a `rec`", place()],
        });
    }
    let mut constructors =
        declaration.declared.terms.iter().filter(|it| it.meaning.constructor().is_some());
    let stray = constructors.find(|it| types.has_stray_field(it))?;
    let data = code(&**declaration.declared.ty.as_ref()?.symbol.name());
    let stray = code(&**stray.symbol.name());
    Some(text!["it uses ", data, ", whose ", stray, " mentions it inside another type", place()])
}
