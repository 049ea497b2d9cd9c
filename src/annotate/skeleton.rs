//! Compares terms, with their annotations, type arguments and `Λ`s or without.

use std::mem::discriminant;

use crate::base::deeper;
use crate::system_f::{Term, TermKind, Ty, Types};

/// The head under any `Λ`s, and its term arguments.
fn skeleton(term: &Term) -> (Term, Vec<Term>) {
    let (head, arguments) = term.unapply();
    let is_annotation = matches!(head.kind(), TermKind::TypeLambda(..))
        || matches!(head.kind(), TermKind::Ascribe(..)) && head.package_type().is_some();
    let (head, mut terms) = match head.children().next().filter(|_| is_annotation) {
        Some(inner) => deeper(|| skeleton(inner)),
        None => (head.clone(), Vec::new()),
    };
    terms.extend(arguments.iter().filter_map(|argument| argument.term().cloned()));
    (head, terms)
}

pub fn same_skeleton(left: &Term, right: &Term) -> bool {
    let ((left, these), (right, those)) = (skeleton(left), skeleton(right));
    let same_heads = match (left.kind(), right.kind()) {
        (TermKind::Local(ours), TermKind::Local(theirs)) => ours == theirs,
        (TermKind::Global(ours), TermKind::Global(theirs)) => ours.is(theirs),
        (TermKind::Numeral(ours, _), TermKind::Numeral(theirs, _)) => ours == theirs,
        (TermKind::Record(ours, _), TermKind::Record(theirs, _)) => ours == theirs,
        (TermKind::Project(_, ours), TermKind::Project(_, theirs)) => ours.name == theirs.name,
        (TermKind::Match(_, ours), TermKind::Match(_, theirs)) => {
            ours.len() == theirs.len()
                && ours.iter().zip(theirs).all(|(a, b)| a.pattern.is_like(&b.pattern))
        }
        (TermKind::Lambda(..), TermKind::Lambda(..))
        | (TermKind::Let(..), TermKind::Let(..))
        | (TermKind::LetRec(..), TermKind::LetRec(..))
        | (TermKind::Pack(..), TermKind::Pack(..))
        | (TermKind::Unpack(..), TermKind::Unpack(..)) => true,
        (
            TermKind::Local(_)
            | TermKind::Global(_)
            | TermKind::Numeral(..)
            | TermKind::Lambda(..)
            | TermKind::TypeLambda(..)
            | TermKind::Apply(..)
            | TermKind::Let(..)
            | TermKind::LetRec(..)
            | TermKind::Ascribe(..)
            | TermKind::Record(..)
            | TermKind::Project(..)
            | TermKind::Pack(..)
            | TermKind::Unpack(..)
            | TermKind::Match(..)
            | TermKind::Hole(_)
            | TermKind::Unresolved(..),
            _,
        ) => false,
    };
    let mut parts = left.children().chain(&these).zip(right.children().chain(&those));
    same_heads
        && these.len() == those.len()
        && parts.all(|(ours, theirs)| deeper(|| same_skeleton(ours, theirs)))
}

/// Whether two elaborations are the same but for the spelling of their types.
pub fn same_elaboration(types: &Types, left: &Term, right: &Term) -> bool {
    let own_types = |term: &Term| -> Vec<Option<Ty>> {
        term.own_types().map(|it| it.map(|it| types.canonical(it))).collect()
    };
    let mut pending = vec![(left, right)];
    while let Some((ours, theirs)) = pending.pop() {
        if discriminant(ours.kind()) != discriminant(theirs.kind())
            || own_types(ours) != own_types(theirs)
        {
            return false;
        }
        pending.extend(ours.children().zip(theirs.children()));
    }
    same_skeleton(left, right)
}
