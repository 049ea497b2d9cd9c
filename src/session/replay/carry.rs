//! Takes what a reload must keep from the old log to the new one, with its meaning.
//!
//! A declaration that came out of the reload just as it was is its own *twin*. What is carried
//! refers to twins where there are any, so only what really changed is retained as old.
//!
//! For example, a file declares `type T` and `assume t : T`, and the user types `def kept = t`. The file
//! then loses its second line, and is reloaded. `kept` no longer checks, so it is copied to the new
//! log's store of types. `T` has a twin, which the copy uses. `t` has none, so it is copied too, and
//! logged as retained: `kept` can use it, and no name reaches it.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::{Limit, limits};
use crate::resolve::Resolution;
use crate::session::log::with_dependencies;
use crate::session::{Declaration, Entry, Event, Form, Log, Posed};
use crate::system_f::{Name, Symbol, Transfer};

pub struct Carrier<'a> {
    old: &'a Log,
    transfer: Transfer<'a>,
}

impl<'a> Carrier<'a> {
    /// `new` holds only the prelude so far.
    pub fn new(old: &'a Log, new: &'a Log) -> Self {
        let carrier = Self { old, transfer: Transfer::new(old.types(), new.types()) };
        carrier.pair_all(old.prelude(), new.prelude());
        carrier
    }

    /// Finds the twins among what a file declared before and what it declares now.
    pub fn pair_all(&self, old: &[Rc<Entry>], new: &[Rc<Entry>]) {
        let mut by_name: FxHashMap<&str, VecDeque<&Entry>> = FxHashMap::default();
        for (entry, declaration) in old.iter().filter_map(|it| Some((it, it.declared()?))) {
            by_name.entry(declaration.name()).or_default().push_back(entry);
        }
        for (entry, new) in new.iter().filter_map(|it| Some((it, it.declared()?))) {
            if let Some(before) = by_name.get_mut(new.name()).and_then(VecDeque::pop_front)
                && let Some(old) = before.declared()
                && before.item().text(before.span) == entry.item().text(entry.span)
                && self.mean_the_same(old, new)
            {
                self.pair(old, new);
            }
        }
    }

    /// For two declarations made by items with the same text.
    pub fn mean_the_same(&self, old: &Declaration, new: &Declaration) -> bool {
        let [old_query, new_query] = [old, new].map(|it| it.posed().map(|(posed, _)| posed.text()));
        // A recursive data type uses itself.
        let own = |symbol: &Symbol| {
            let (old, new) = old.declared.ty.as_ref().zip(new.declared.ty.as_ref())?;
            (old.symbol == *symbol).then(|| new.symbol.clone())
        };
        let uses = old.uses().iter().map(|it| own(it).or_else(|| self.transfer.counterpart(it)));
        uses.eq(new.uses().iter().cloned().map(Some)) && old_query == new_query
    }

    pub fn pair(&self, old: &Declaration, new: &Declaration) {
        self.transfer.identify(&old.declared, &new.declared);
    }

    /// A declaration of the old log, ready to be appended to `new`.
    pub fn declaration(&self, old: &Declaration, new: &mut Log) -> Result<Declaration, Limit> {
        self.retain(old.uses(), new)?;
        new.types().metered(limits::ITEM_WORK, || copied(&self.transfer, old))
    }

    pub fn posed(&self, old: &Posed, new: &mut Log) -> Result<Rc<Posed>, Limit> {
        self.retain(&old.resolution.uses, new)?;
        new.types().metered(limits::ITEM_WORK, || copied_query(&self.transfer, old))
    }

    /// Gives `new` whatever `uses` depend on and it has no twin of.
    fn retain(&self, uses: &[Symbol], new: &mut Log) -> Result<(), Limit> {
        let is_missing = |symbol: &Symbol| self.transfer.counterpart(symbol).is_none();
        if !uses.iter().any(is_missing) {
            return Ok(());
        }
        for (entry, old) in with_dependencies(self.old.after_prelude(), uses, |_| false) {
            if old.declared.symbols().any(is_missing) {
                let retained =
                    new.types().metered(limits::ITEM_WORK, || copied(&self.transfer, old))?;
                new.append(entry.item(), Event::Retained(retained));
            }
        }
        Ok(())
    }
}

/// The same declaration at the other end of `transfer`.
fn copied(transfer: &Transfer<'_>, old: &Declaration) -> Declaration {
    let declared = transfer.declared(&old.declared, Name::clone);
    let form = match &old.form {
        Form::Signature(uses) => {
            Form::Signature(uses.iter().map(|it| transfer.symbol(it)).collect())
        }
        Form::Definition(posed, strategy) => {
            Form::Definition(copied_query(transfer, posed), *strategy)
        }
        Form::LastValue(posed, strategy) => {
            Form::LastValue(copied_query(transfer, posed), *strategy)
        }
    };
    Declaration { declared, form }
}

fn copied_query(transfer: &Transfer<'_>, old: &Posed) -> Rc<Posed> {
    let uses = old.resolution.uses.iter().map(|it| transfer.symbol(it)).collect();
    Rc::new(Posed {
        source: old.source.clone(),
        query: transfer.query(&old.query),
        warnings: old.warnings.clone(),
        shown_under: Default::default(),
        resolution: Resolution { uses, ..old.resolution.clone() },
        ..*old
    })
}
