//! Finds the aliases for records with a given label, without reading every declaration.

use std::cell::RefCell;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Name, Ty, Types};

/// Few sessions ask, so an alias is indexed only once one does.
#[derive(Clone, Default)]
pub struct RecordAliases {
    unindexed: RefCell<Vec<(Name, Ty)>>,
    /// The number of fields and the name of each alias that ever had the label.
    by_label: RefCell<FxHashMap<Name, BTreeSet<(usize, Name)>>>,
}

impl RecordAliases {
    pub fn note(&mut self, name: &Name, body: Ty) {
        self.unindexed.get_mut().push((name.clone(), body));
    }

    /// Of the aliases with all these labels, the first by name of those with fewest fields. `body_of`
    /// says what a name stands for now.
    pub fn smallest(
        &self,
        types: &Types,
        labels: &[Name],
        body_of: impl Fn(&str) -> Option<Ty>,
    ) -> Option<Name> {
        let mut by_label = self.by_label.borrow_mut();
        for (name, body) in self.unindexed.take() {
            let Some((own, _)) = types.as_record(body) else { continue };
            for label in own.names() {
                by_label
                    .entry(label.clone())
                    .or_default()
                    .insert((own.names().len(), name.clone()));
            }
        }
        let candidates = labels.iter().map(|label| by_label.get(label));
        let rarest = candidates.min_by_key(|it| it.map_or(0, BTreeSet::len))??;
        rarest.iter().find_map(|(size, name)| {
            let (own, _) = types.as_record(body_of(name)?)?;
            // A position says too little about which tuple is meant.
            let has = |label: &Name| own.position(label).is_some_and(|it| !own.is_positional(it));
            (own.names().len() == *size && labels.iter().all(has)).then(|| name.clone())
        })
    }
}
