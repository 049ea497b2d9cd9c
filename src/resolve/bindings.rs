//! The local names in scope while a tree is being resolved.

use rustc_hash::FxHashMap;

/// The outermost bindings are searched one by one, which is quicker while there are few.
const UNINDEXED: usize = 8;

pub struct Bindings<'a, T> {
    /// Innermost last.
    stack: Vec<(&'a str, T)>,
    /// For each name, its positions in the stack past the unindexed ones.
    positions: FxHashMap<&'a str, Vec<usize>>,
}

impl<'a, T: Copy> Bindings<'a, T> {
    pub fn new() -> Self {
        Self { stack: Vec::with_capacity(UNINDEXED), positions: FxHashMap::default() }
    }

    pub fn len(&self) -> usize {
        self.stack.len()
    }

    pub fn push(&mut self, name: &'a str, binding: T) {
        if self.len() >= UNINDEXED {
            self.positions.entry(name).or_default().push(self.stack.len());
        }
        self.stack.push((name, binding));
    }

    pub fn pop(&mut self) {
        if let Some((name, _)) = self.stack.pop()
            && self.len() >= UNINDEXED
        {
            self.positions.entry(name).or_default().pop();
        }
    }

    /// The binding that `skipped` others hide, or else how many are still to be skipped.
    #[inline]
    pub fn lookup(&self, name: &str, mut skipped: usize) -> Result<T, usize> {
        if self.len() > UNINDEXED
            && let Some(indexed) = self.positions.get(name)
        {
            if let Some(&position) = indexed.iter().rev().nth(skipped) {
                return Ok(self.stack[position].1);
            }
            skipped -= indexed.len();
        }
        let first = name.as_bytes().first();
        for (other, binding) in self.stack[..self.len().min(UNINDEXED)].iter().rev() {
            // Most names differ at once, which saves the call that compares them whole.
            if other.as_bytes().first() == first && other.bytes().eq(name.bytes()) {
                let Some(fewer) = skipped.checked_sub(1) else { return Ok(*binding) };
                skipped = fewer;
            }
        }
        Err(skipped)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.stack.iter().map(|(name, _)| *name)
    }
}
