//! A term with all that inference supplies, for writing back to a file.

use super::Keep;
use super::erase::Erasure;
use crate::base::deeper;
use crate::explain::Explainer;
use crate::infer::Recording;
use crate::system_f::{Argument, Query, Term, TermKind, Types};

impl Explainer<'_> {
    /// The elaboration of an accepted query, with its ascriptions. Like a signature, they say what
    /// the user means, so a file keeps them.
    pub fn filled(self, query: &Query) -> Option<Query> {
        let outcome = self.checker().recording().query(query);
        if !outcome.accepted {
            return None;
        }
        Some(Query { term: filled(&outcome.recording?), ..*query })
    }

    /// The fewest annotations that give the elaboration of `filled`.
    pub fn fewest(self, filled: &Query) -> Option<Erasure> {
        let term = ascribed_once(self.types, &filled.term);
        self.erase(&Query { term, ..*filled }, Keep::WrittenOnTies)
    }
}

/// The elaboration of a judgment that holds, with its ascriptions.
pub fn filled(recording: &Recording) -> Term {
    if let Some((premise, instance)) = &recording.instance {
        let solutions = instance.metas.all().filter_map(|it| instance.metas[it].solution);
        return Term::apply(
            filled(premise),
            solutions.map(|it| Argument::inferred(it.ty)).collect(),
        );
    }
    let mut premises = recording.premises.iter().map(|it| deeper(|| filled(it)));
    let is_ascription = matches!(recording.term.kind(), TermKind::Ascribe(..));
    let node = if is_ascription { &recording.term } else { &recording.elaboration };
    let term = node.map(|old, _, _| premises.next().unwrap_or_else(|| old.clone()), |ty| ty);
    // The ascription around a package is its annotation.
    if let TermKind::Ascribe(package, written) = term.kind()
        && let TermKind::Pack(witness, contents, _) = package.kind()
        && matches!(recording.premises[0].term.kind(), TermKind::Pack(..))
    {
        return package.with(TermKind::Pack(*witness, contents.clone(), Some(*written)));
    }
    term
}

/// Gives each package only the outermost of the ascriptions right around it. If just the innermost
/// were erased, the next would take its place, for a second erasure to find.
fn ascribed_once(types: &Types, term: &Term) -> Term {
    let term = term.map(|child, _, _| deeper(|| ascribed_once(types, child)), |ty| ty);
    if let TermKind::Ascribe(package, written) = term.kind()
        && let TermKind::Pack(witness, contents, Some(own)) = package.kind()
        && types.equal(own.ty, written.ty)
    {
        return package.with(TermKind::Pack(*witness, contents.clone(), Some(*written)));
    }
    term
}
