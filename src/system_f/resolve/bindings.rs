//! The local names in scope while a tree is being resolved.

use rustc_hash::{FxBuildHasher, FxHashMap};

pub struct Bindings<'a, T> {
    /// Each binding, innermost last, with the position of the one it hides.
    stack: Vec<(&'a str, T, Option<usize>)>,
    innermost: FxHashMap<&'a str, Option<usize>>,
}

impl<'a, T: Copy> Bindings<'a, T> {
    pub fn new() -> Self {
        Self {
            stack: Vec::with_capacity(7),
            innermost: FxHashMap::with_capacity_and_hasher(7, FxBuildHasher),
        }
    }

    pub fn len(&self) -> usize {
        self.stack.len()
    }

    pub fn push(&mut self, name: &'a str, binding: T) {
        let hidden = self.innermost.insert(name, Some(self.stack.len())).flatten();
        self.stack.push((name, binding, hidden));
    }

    pub fn pop(&mut self) {
        if let Some((name, _, hidden)) = self.stack.pop() {
            self.innermost.insert(name, hidden);
        }
    }

    /// The binding that `skipped` others hide, or else how many are still to be skipped.
    pub fn lookup(&self, name: &str, mut skipped: usize) -> Result<T, usize> {
        let mut position = self.innermost.get(name).copied().flatten();
        while let Some((_, binding, hidden)) = position.map(|position| self.stack[position]) {
            if skipped == 0 {
                return Ok(binding);
            }
            (position, skipped) = (hidden, skipped - 1);
        }
        Err(skipped)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.stack.iter().map(|(name, ..)| *name)
    }
}
