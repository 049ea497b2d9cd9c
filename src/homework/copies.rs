//! Tells which items of a submission are copies of the sheet's. Many students start from a copy.
//!
//! A copy is not run: the original is declared again in its place. Otherwise a copied `data T` would
//! be another type than the one that the exercises ask for, and a copied `assume` the student's own.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::allowance::MOST_TEXT;
use crate::base::limits;
use crate::session::commands::{Command, grammar_of};
use crate::session::{Declaration, Entry, Form, Log, Step};
use crate::syntax::{Items, RawItem, Source, TokenKind};
use crate::system_f::{Name, Symbol, Transfer, TypeEntry, Types, type_key};

/// The sheet's items that declare, load or set something.
#[derive(Default)]
pub struct Originals {
    /// By [`spelling`], and then in order.
    by_spelling: FxHashMap<String, Vec<Original>>,
    /// The entries of its types and assumptions, by the first name of each.
    signatures: FxHashMap<Name, Vec<usize>>,
    has_hiders: bool,
    /// The spellings of its stubs.
    stubs: FxHashSet<String>,
}

struct Original {
    entries: Range<usize>,
    /// Those of its names that hide an earlier meaning.
    hiders: Vec<Symbol>,
}

/// An item's tokens, with comments, layout and the choice of symbols left out.
fn spelling(raw: &RawItem, text: &str) -> String {
    let has_keyword = matches!(raw.tokens[0].kind, TokenKind::Def | TokenKind::Let);
    let mut spelling = String::new();
    for token in &raw.tokens[usize::from(has_keyword)..] {
        spelling.extend(['\n', char::from(token.kind as u8)]);
        if let TokenKind::Name | TokenKind::Numeral | TokenKind::Hidden | TokenKind::Words =
            token.kind
        {
            spelling.push_str(type_key(token.span.of(text)));
        }
    }
    spelling
}

impl Originals {
    pub fn note_stub(&mut self, step: &Step<'_>) {
        self.stubs.insert(spelling(&step.raw, &step.item.source.text));
    }

    pub fn has_stub(&self, step: &Step<'_>) -> bool {
        !self.stubs.is_empty() && self.stubs.contains(&spelling(&step.raw, &step.item.source.text))
    }

    /// For an item of the sheet whose entries start at the number `first`.
    pub fn note(&mut self, step: &Step<'_>, log: &Log, first: usize) {
        let (entries, context) = (&log.entries()[first..], log.context());
        let made = || entries.iter().filter_map(|it| it.declared());
        if made().next().is_none() && !matches!(step.command, Some(Command::Load | Command::Set)) {
            return;
        }
        let mut hiders = Vec::new();
        for Declaration { declared, .. } in made() {
            let types = declared.ty.iter().map(|it| &it.symbol);
            let terms = declared.terms.iter().map(|it| &it.symbol);
            let types = types.filter(|it| context.types_named(it.name()).nth(1).is_some());
            let terms = terms.filter(|it| context.terms_named(it.name()).nth(1).is_some());
            hiders.extend(types.chain(terms).cloned());
        }
        if let [entry] = entries
            && let Some(signature @ Declaration { form: Form::Signature(_), .. }) = entry.declared()
        {
            self.signatures.entry(signature.name().into()).or_default().push(first);
        }
        self.has_hiders |= !hiders.is_empty();
        let same = self.by_spelling.entry(spelling(&step.raw, &step.item.source.text)).or_default();
        same.push(Original { entries: first..log.entries().len(), hiders });
    }
}

/// One submission's copies.
pub struct Copies<'a> {
    originals: &'a Originals,
    sheet: &'a Log,
    /// For each spelling, how many copies are still to come. If the sheet has one item several times,
    /// the last copy is of the last.
    to_come: FxHashMap<&'a str, usize>,
    /// The names that the student has given a meaning of their own. A copy that uses one is no copy.
    own_names: FxHashSet<Name>,
}

impl<'a> Copies<'a> {
    pub fn new<'f>(
        originals: &'a Originals,
        sheet: &'a Log,
        files: impl Iterator<Item = &'f Source>,
    ) -> Self {
        let mut to_come: FxHashMap<&str, usize> = FxHashMap::default();
        if originals.has_hiders {
            for Source { text, .. } in files {
                for raw in
                    Items::new(text, grammar_of).take_while(|it| it.span.range().end <= MOST_TEXT)
                {
                    if let Some((spelling, _)) =
                        originals.by_spelling.get_key_value(&spelling(&raw, text))
                    {
                        *to_come.entry(spelling).or_default() += 1;
                    }
                }
            }
        }
        Self { originals, sheet, to_come, own_names: FxHashSet::default() }
    }

    /// What must leave the scope until its copy comes. Above a second `def a` in a copy of the sheet,
    /// `a` means the first.
    pub fn premature(&self) -> Vec<Symbol> {
        let copied = self.to_come.iter().flat_map(|(spelling, &count)| {
            self.originals.by_spelling[*spelling].iter().rev().take(count)
        });
        copied.flat_map(|it| it.hiders.iter().cloned()).collect()
    }

    pub fn note_own(&mut self, name: &str) {
        self.own_names.insert(name.into());
    }

    /// The sheet's entries for the item that `step` repeats word for word, if it means the same.
    pub fn original_of(&mut self, step: &Step<'_>) -> Option<&'a [Rc<Entry>]> {
        let spelling = spelling(&step.raw, &step.item.source.text);
        let same = self.originals.by_spelling.get(&spelling)?;
        let mut later = 0;
        if let Some(count) = self.to_come.get_mut(&*spelling) {
            *count = count.saturating_sub(1);
            later = *count;
        }
        let original = &same[same.len().saturating_sub(later + 1)];
        let entries = &self.sheet.entries()[original.entries.clone()];
        let is_students = |it: &Symbol| self.own_names.contains(it.name());
        if let [entry] = entries
            && let Some(original) = entry.declared()
            && original.uses().iter().any(|it| is_students(it) && !original.declares(it))
        {
            return None;
        }
        Some(self.taken(entries))
    }

    /// The sheet's entry for the type or assumption that `new` spells in another way.
    pub fn original_like(&mut self, new: &Declaration) -> Option<&'a [Rc<Entry>]> {
        let Form::Signature(_) = new.form else { return None };
        let (entries, types) = (self.sheet.entries(), self.sheet.types());
        let is_same = |old: &Declaration| {
            types.trial(limits::ITEM_WORK, || same_signature(types, old, new)) == Ok(true)
        };
        let numbers = self.originals.signatures.get(new.name())?;
        let &number = numbers.iter().rfind(|&&it| entries[it].declared().is_some_and(is_same))?;
        Some(self.taken(&entries[number..=number]))
    }

    /// Notes that the names of `entries` have the sheet's meaning again.
    fn taken(&mut self, entries: &'a [Rc<Entry>]) -> &'a [Rc<Entry>] {
        for name in entries.iter().flat_map(|it| it.names()) {
            self.own_names.remove(name);
        }
        entries
    }
}

fn same_signature(
    types: &Types,
    Declaration { declared: old, .. }: &Declaration,
    Declaration { declared: new, .. }: &Declaration,
) -> bool {
    let parameters = |entry: &TypeEntry| entry.parameters.len();
    if !old.symbols().map(Symbol::name).eq(new.symbols().map(Symbol::name))
        || old.ty.as_ref().map(parameters) != new.ty.as_ref().map(parameters)
    {
        return false;
    }
    // A data type's constructors mention the type itself.
    let transfer = Transfer::new(types, types);
    transfer.identify(new, old);
    let [ours, theirs] = [old, new].map(|it| {
        let all = it.ty.iter().filter_map(|it| it.body).chain(it.terms.iter().map(|it| it.ty));
        all.map(|ty| types.canonical(transfer.ty(ty)))
    });
    ours.eq(theirs)
}
