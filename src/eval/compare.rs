//! Equality of normal forms, up to the names of bound variables and the order of fields and arms.
//!
//! With subtyping the types in them do not count, since one value can be written with many:
//! `nil [Bot]` is the `nil [ℕ]` that it passes for.

use std::mem::discriminant;

use crate::system_f::{Arm, Calculus, Term, TermKind, Ty, Types};

/// The first closed parts in which two closed normal forms differ, or `None` if they are the same.
pub fn difference<'a>(
    types: &Types,
    calculus: Calculus,
    left: &'a Term,
    right: &'a Term,
) -> Option<[&'a Term; 2]> {
    // Each pair comes with the outermost pair around it that binds a variable.
    let mut pending = vec![([left, right], None)];
    while let Some((pair, binder)) = pending.pop() {
        let Some(parts) = facing_parts(types, calculus, pair) else { return binder.or(Some(pair)) };
        let is_closed = matches!(pair[0].kind(), TermKind::Apply(..) | TermKind::Record(..));
        let binder = binder.or((!is_closed).then_some(pair));
        pending.extend(parts.into_iter().rev().map(|parts| (parts, binder)));
    }
    None
}

/// The children that must be the same, or `None` if the two nodes differ already.
fn facing_parts<'a>(
    types: &Types,
    calculus: Calculus,
    [ours, theirs]: [&'a Term; 2],
) -> Option<Vec<[&'a Term; 2]>> {
    let own_types = |term: &Term| -> Vec<Option<Ty>> {
        term.own_types().map(|it| it.map(|it| types.canonical(types.revealed(it)))).collect()
    };
    let agrees = match (ours.kind(), theirs.kind()) {
        (TermKind::Record(labels, fields), TermKind::Record(others, values)) => {
            if fields.len() != values.len() {
                return None;
            }
            let facing = labels.names().iter().zip(fields);
            return facing.map(|(label, it)| Some([it, others.pick(label, values)?])).collect();
        }
        (TermKind::Match(subject, arms), TermKind::Match(other, others)) => {
            if arms.len() != others.len() {
                return None;
            }
            // The order of arms matters only if they can overlap.
            let is_flat = arms.iter().all(|it| it.pattern.is_flat());
            let facing = |(position, arm): (usize, &'a Arm)| {
                let candidates = if is_flat { &others[..] } else { &others[position..=position] };
                let other = candidates.iter().find(|it| it.pattern.is_like(&arm.pattern))?;
                Some([&arm.body, &other.body])
            };
            return std::iter::once(Some([subject, other]))
                .chain(arms.iter().enumerate().map(facing))
                .collect();
        }
        (TermKind::Local(ours), TermKind::Local(theirs)) => ours == theirs,
        (TermKind::Global(ours), TermKind::Global(theirs)) => ours.symbol == theirs.symbol,
        (TermKind::Numeral(ours, _), TermKind::Numeral(theirs, _)) => ours == theirs,
        (TermKind::Project(_, ours), TermKind::Project(_, theirs)) => ours.name == theirs.name,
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
            other,
        ) => discriminant(ours.kind()) == discriminant(other),
    };
    let has_same_types = match calculus {
        Calculus::F => own_types(ours) == own_types(theirs),
        Calculus::FSub => ours.children().count() == theirs.children().count(),
    };
    (agrees && has_same_types)
        .then(|| ours.children().zip(theirs.children()).map(Into::into).collect())
}
