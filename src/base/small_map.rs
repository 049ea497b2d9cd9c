//! A map that allocates nothing for its first few entries.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

const FEW: usize = 4;

pub struct SmallMap<K, V> {
    first: SmallVec<[(K, V); FEW]>,
    rest: Option<Box<FxHashMap<K, V>>>,
}

impl<K: Copy + Eq + Hash, V: Copy> SmallMap<K, V> {
    /// The value for `key`, which is `value` unless it had one.
    pub fn get_or_insert(&mut self, key: K, value: V) -> V {
        match self.first.iter().find(|(it, _)| *it == key) {
            Some(&(_, known)) => return known,
            None if self.first.len() < FEW => self.first.push((key, value)),
            None => return *self.rest.get_or_insert_default().entry(key).or_insert(value),
        }
        value
    }

    pub fn for_each(&self, mut visit: impl FnMut(K, V)) {
        self.first.iter().for_each(|&(key, value)| visit(key, value));
        if let Some(rest) = &self.rest {
            rest.iter().for_each(|(&key, &value)| visit(key, value));
        }
    }
}

impl<K, V> Default for SmallMap<K, V> {
    fn default() -> Self {
        Self { first: SmallVec::new(), rest: None }
    }
}
