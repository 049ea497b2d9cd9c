//! Whether a term rests on recursion, itself or through the definitions that it names.

use super::{Global, Meaning, Recursion, Term, TermKind};

impl Recursion {
    /// Each definition remembers its answer. A chain of them can be too long to recurse on.
    pub fn of(term: &Term) -> Self {
        let mut unknown = Vec::new();
        let own = Self::known(term, &mut unknown);
        if unknown.is_empty() {
            return own;
        }
        while let Some(global) = unknown.pop() {
            if global.recursion.get().is_some() {
                continue;
            }
            let mut needed = Vec::new();
            let found = match &global.meaning {
                Meaning::Fix => Self::Fix,
                meaning => {
                    meaning.definition().map_or(Self::None, |it| Self::known(it, &mut needed))
                }
            };
            if needed.is_empty() {
                global.recursion.set(Some(found));
            } else {
                unknown.push(global);
                unknown.extend(needed);
            }
        }
        Self::known(term, &mut unknown)
    }

    /// Leaves out the names that have no answer yet, and adds those to `unknown`.
    fn known<'a>(term: &'a Term, unknown: &mut Vec<&'a Global>) -> Self {
        let mut found = Self::None;
        for part in term.walk() {
            if let TermKind::LetRec(..) = part.kind() {
                found = found.max(Self::Named);
            } else if let Some(global) = part.as_global() {
                match global.recursion.get() {
                    Some(known) => found = found.max(known),
                    None => unknown.push(global),
                }
            }
        }
        found
    }
}
