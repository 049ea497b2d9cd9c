//! What keeps subtyping from being turned off. Nothing that is declared may be left without a meaning.

use super::log::with_dependencies;
use super::{Declaration, Event, IT, Item, Session};
use crate::annotate::same_elaboration;
use crate::base::{Text, code, text};
use crate::explain::Explainer;
use crate::infer::{Checker, Strategy};
use crate::system_f::{Calculus, Meaning, Symbol, kernel};

impl Session {
    /// Drops the values of `it` that need subtyping, and gives the note on that. If some other
    /// declaration needs it, nothing changes, and the error says which.
    pub fn leave_subtyping(&mut self, item: Item<'_>) -> Result<Option<Text>, Text> {
        let log = &self.log;
        // The entries come latest first, so once this many are past, a `:reset` has forgotten the rest.
        let mut remembered = log.current().len();
        let kept = with_dependencies(log.after_prelude(), &[], |entry| {
            if remembered == 0 {
                return false;
            }
            remembered -= 1;
            entry.declared().is_some_and(|it| !it.is_last_value())
        });
        if let Some((_, needy)) = kept.iter().find(|(_, it)| self.needs_subtyping(it)) {
            return Err(text![code(needy.name()), " needs it"]);
        }

        // One value may have been computed from another.
        let (mut dropped, mut is_latest_dropped) = (Vec::<Symbol>::new(), false);
        let values =
            log.current().iter().filter_map(|it| it.declared()).filter(|it| it.is_last_value());
        for value in values.clone() {
            is_latest_dropped =
                value.uses().iter().any(|it| dropped.contains(it)) || self.needs_subtyping(value);
            if is_latest_dropped {
                dropped.extend(value.declared.symbols().cloned());
            }
        }
        if is_latest_dropped {
            // An older value must not come back under the name.
            dropped = values.flat_map(|it| it.declared.symbols().cloned()).collect();
        }
        if !dropped.is_empty() {
            self.log.append(item, Event::Withdrawn(dropped));
        }
        Ok(is_latest_dropped.then(|| text![code(IT), " needed subtyping, and is forgotten"]))
    }

    fn needs_subtyping(&self, declaration: &Declaration) -> bool {
        let strategy = declaration.posed().map_or(Strategy::Spine, |(_, it)| it);
        self.look(strategy, |it| Some(is_in_system_f(it, declaration))) != Some(true)
    }
}

/// Whether its item would declare the same without subtyping.
fn is_in_system_f(explainer: Explainer<'_>, declaration: &Declaration) -> bool {
    let (types, declared) = (explainer.types, &declaration.declared);
    let has_bound =
        declared.ty.as_ref().is_some_and(|it| types.declared_bound(&it.symbol).is_some());
    let alias_body = declared.ty.iter().flat_map(|it| it.body);
    let mut stated = alias_body.chain(declared.terms.iter().map(|it| it.ty));
    if has_bound || stated.any(|it| types.facts(it).has_subtyping) {
        return false;
    }
    let Some((posed, strategy)) = declaration.posed() else { return true };
    let outcome = Checker::new(types, strategy, Calculus::F).query(&posed.query);
    let is_same = match declared.terms.first().map(|it| (&it.meaning, it.ty)) {
        Some((Meaning::Defined(term), ty)) if !declaration.is_opening() => {
            types.equal(ty, outcome.ty)
                && (declaration.is_last_value()
                    || same_elaboration(types, term, &outcome.elaboration))
        }
        _ => true,
    };
    outcome.accepted
        && is_same
        && kernel::confirm(types, Calculus::F, &outcome.elaboration, outcome.ty).is_ok()
}
