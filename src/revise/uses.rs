//! What the items of a file declare and use, for finding those that ML would type otherwise.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::session::{Entry, Form};
use crate::system_f::{Name, Quantifier, Symbol, Ty, TyKind, Types};

/// Items, by their numbers in the file.
pub type Numbers = BTreeSet<usize>;

#[derive(Default)]
pub struct Uses {
    declared_by: FxHashMap<Symbol, usize>,
    /// Each user with what it uses, in order.
    edges: Vec<(usize, usize)>,
    definitions: Numbers,
    /// The items that ML might give another type: evaluations, which it would generalize, and
    /// definitions that inferred a `∀` inside their type.
    unlike_ml: Numbers,
    /// The names that it takes from outside the file.
    pub imported: FxHashSet<Name>,
}

fn has_inner_forall(types: &Types, mut ty: Ty) -> bool {
    while let Some(Quantifier { body, .. }) = types.as_forall(ty) {
        ty = body;
    }
    let mut found = false;
    types.search(ty, |_| true, |kind| found |= matches!(kind, TyKind::Forall(..)));
    found
}

impl Uses {
    pub fn note(&mut self, types: &Types, number: usize, entry: &Entry) {
        let (posed, declaration) = (entry.event.posed(), entry.declared());
        let used = posed.map(|it| &it.resolution.uses[..]).or(declaration.map(|it| it.uses()));
        for symbol in used.unwrap_or_default() {
            match self.declared_by.get(symbol) {
                Some(&declarer) => self.edges.push((number, declarer)),
                None => _ = self.imported.insert(symbol.name().clone()),
            }
        }
        if posed.is_some_and(|it| it.name.is_some()) {
            self.definitions.insert(number);
        }
        let Some(declaration) = declaration else { return };
        self.declared_by.extend(declaration.declared.symbols().map(|it| (it.clone(), number)));
        let is_unlike_ml = posed.is_some_and(|it| it.query.against.is_none())
            && (matches!(declaration.form, Form::LastValue(..))
                || declaration.declared.terms.iter().any(|it| has_inner_forall(types, it.ty)));
        if is_unlike_ml {
            self.unlike_ml.insert(number);
        }
    }

    pub fn declared_names(&self) -> impl Iterator<Item = Name> {
        self.declared_by.keys().map(|it| it.name().clone())
    }

    /// Ever larger sets of items to give ML's types, for the sake of those that `failed`.
    /// `def l = some id` passes, but a later item may need it to be an `Option (ℕ → ℕ)`.
    pub fn to_retype(&self, failed: &Numbers) -> Vec<Numbers> {
        let mut behind = Numbers::new();
        for (user, used) in self.edges.iter().rev() {
            if failed.contains(user) || behind.contains(user) {
                behind.insert(*used);
            }
        }
        let suspects = &behind & &self.unlike_ml;
        if suspects.is_empty() {
            return Vec::new();
        }
        let with_failed = &behind | &(failed & &self.definitions);
        let all =
            self.edges.iter().map(|(_, used)| *used).chain(self.definitions.clone()).collect();
        vec![suspects, with_failed, all]
    }
}
