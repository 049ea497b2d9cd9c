//! A persistent stack: constant-time push and clone, logarithmic lookup by position.

use super::Shared;

pub struct Stack<T: 'static>(Option<Shared<Link<T>>>);

struct Link<T: 'static> {
    item: T,
    len: usize,
    below: Stack<T>,
    /// A shortcut further down, spaced as in a skew-binary number.
    jump: Stack<T>,
}

impl<T> Stack<T> {
    pub(crate) fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.len)
    }

    #[must_use]
    pub fn with(&self, item: T) -> Self {
        let once = self.jump();
        let twice = once.jump();
        let evenly_spaced = self.len() - once.len() == once.len() - twice.len();
        let jump = if evenly_spaced { twice } else { self }.clone();
        Self(Some(Shared::new(Link { item, len: self.len() + 1, below: self.clone(), jump })))
    }

    fn jump(&self) -> &Self {
        self.0.as_ref().map_or(self, |link| &link.jump)
    }

    /// The item at `position`, counted from the bottom.
    pub fn get(&self, position: usize) -> Option<&T> {
        let mut link = self.0.as_ref()?;
        while link.len > position + 1 {
            let next = if link.jump.len() > position { &link.jump } else { &link.below };
            link = next.0.as_ref()?;
        }
        (link.len == position + 1).then_some(&link.item)
    }

    /// Positions and items, from the top down.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &T)> {
        std::iter::successors(self.0.as_deref(), |link| link.below.0.as_deref())
            .map(|link| (link.len - 1, &link.item))
    }
}

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Clone for Stack<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}
