//! The labels of a record, or the names of a data type's constructors.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use super::Name;

/// Distinct names in the order they were written, any of which is found in logarithmic time.
#[derive(Clone, Debug)]
pub struct Labels(Rc<(Vec<Name>, Vec<usize>)>);

/// Shorter first, so that the labels of a tuple are in order as they stand.
fn order(left: &str, right: &str) -> Ordering {
    (left.len(), left).cmp(&(right.len(), right))
}

impl Labels {
    pub fn new(names: Vec<Name>) -> Self {
        let mut sorted: Vec<usize> = (0..names.len()).collect();
        sorted.sort_by(|&left, &right| order(&names[left], &names[right]));
        Self(Rc::new((names, sorted)))
    }

    pub fn names(&self) -> &[Name] {
        &self.0.0
    }

    /// The positions of the names, in an order that does not depend on how they were written.
    pub fn sorted(&self) -> &[usize] {
        &self.0.1
    }

    pub fn position(&self, label: &str) -> Option<usize> {
        let rank = self.sorted().binary_search_by(|&it| order(&self.names()[it], label)).ok()?;
        Some(self.sorted()[rank])
    }

    /// The one of `fields`, which go with these labels, that has `label`.
    pub fn pick<'a, T>(&self, label: &str, fields: &'a [T]) -> Option<&'a T> {
        fields.get(self.position(label)?)
    }

    /// The first of these that `other` does not have.
    pub fn first_not_in(&self, other: &Self) -> Option<&Name> {
        self.names().iter().find(|label| other.position(label).is_none())
    }

    /// Whether the label at `position` is the one that a field written there gets by default.
    pub fn is_positional(&self, position: usize) -> bool {
        self.names()[position].parse() == Ok(position + 1)
    }
}

impl PartialEq for Labels {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0) || self.names() == other.names()
    }
}

impl Eq for Labels {}

impl Hash for Labels {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.names().hash(state);
    }
}
