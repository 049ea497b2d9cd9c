//! A definition that failed may still have a type to go by. Its uses are repaired by that type.

use crate::base::deeper;
use crate::resolve::Resolution;
use crate::system_f::{Global, Meaning, Query, Symbol, Term, TermKind, Types};

/// `query` with each failed definition that it uses assumed. `None` if some name has no type.
pub fn trusting(types: &Types, query: &Query, resolution: &Resolution) -> Option<Query> {
    if resolution.is_clean() {
        return Some(query.clone());
    }
    let mut assumed = 0;
    let term = map_leaves(&query.term, &mut |leaf| {
        let TermKind::Unresolved(name, ty) = leaf.kind() else { return None };
        assumed += usize::from(types.is_exact(*ty));
        Some(TermKind::Global(Global::declared(Symbol::new(name), *ty, Meaning::Trusted)))
    });
    let all_have_types = resolution.errors.is_empty() && assumed == resolution.failed_uses.len();
    all_have_types.then_some(Query { term, ..*query })
}

fn map_leaves(term: &Term, change: &mut dyn FnMut(&Term) -> Option<TermKind>) -> Term {
    match change(term) {
        Some(leaf) => term.with(leaf),
        None => term.map(|child, _, _| deeper(|| map_leaves(child, change)), |ty| ty),
    }
}
