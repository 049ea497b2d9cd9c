//! Takes the additions of a repair one place at a time.

use super::edits::has_added_type_lambda;
use crate::base::deeper;
use crate::system_f::{Argument, Operand, Term, TermKind};

/// The parts of `old` to which its repair `new` adds something, from the outside in.
pub fn places_that_gain(old: &Term, new: &Term) -> Vec<Term> {
    let mut places = Vec::new();
    graft(old, new, &mut |place| {
        places.push(place.clone());
        false
    });
    places
}

/// `old` with some of the additions that its repair `new` has. `takes` is asked about each part of
/// `old` that gains something, from the outside in. An added `Λ` counts as one with all that is under
/// it, which may mention its variable.
pub fn graft(old: &Term, new: &Term, takes: &mut dyn FnMut(&Term) -> bool) -> Term {
    if has_added_type_lambda(new) {
        let is_whole = !new.walk().any(Term::is_stand_in);
        return if is_whole && takes(old) { new.clone() } else { old.clone() };
    }
    let ((old_head, before), (new_head, after)) = (old.unapply(), new.unapply());
    if new_head.is_stand_in() {
        return old.clone();
    } else if after.is_empty() {
        return deeper(|| node(old, new, takes));
    }
    let written = |arguments: &[Argument]| arguments.iter().filter_map(Argument::ty).count();
    let is_taken = written(&after) > written(&before) && takes(old);
    let head = deeper(|| match before.is_empty() {
        true => node(old, new_head, takes),
        false => graft(old_head, new_head, takes),
    });
    let mut pairs =
        before.iter().filter_map(Argument::term).zip(after.iter().filter_map(Argument::term));
    let mut arguments = if is_taken { after.clone() } else { before.clone() };
    for argument in arguments.iter_mut().filter(|it| it.term().is_some()) {
        if let Some((old, new)) = pairs.next() {
            argument.operand = Operand::Term(deeper(|| graft(old, new, takes)));
        }
    }
    let grafted = Term::apply(head, arguments);
    // An error in it must still have a place.
    match grafted.kind() {
        TermKind::Apply(head, arguments) => {
            Term::new(TermKind::Apply(head.clone(), arguments.clone()), old.span())
        }
        _ => grafted,
    }
}

/// For a term that is no application.
fn node(old: &Term, new: &Term, takes: &mut dyn FnMut(&Term) -> bool) -> Term {
    let written = |term: &Term| term.own_types().flatten().count();
    // The repair of `({*S, t} : T)` is a package that has its type with it.
    let is_alike = std::mem::discriminant(old.kind()) == std::mem::discriminant(new.kind());
    if !is_alike {
        let is_whole = !new.walk().any(Term::is_stand_in);
        let gains = new.annotation_count() > old.annotation_count();
        return if is_whole && gains && takes(old) { new.clone() } else { old.clone() };
    }
    // A polymorphic type is no use without the `Λ` that goes with it.
    let is_refused = |it: &Term| has_added_type_lambda(it) && it.walk().any(Term::is_stand_in);
    if matches!(new.kind(), TermKind::LetRec(..))
        && new.children().flat_map(Term::bodies).any(is_refused)
    {
        return old.clone();
    }
    let own = if written(new) > written(old) && takes(old) { new } else { old };
    let mut pairs = old.children().zip(new.children());
    let child = |same: &Term, _, _| match pairs.next() {
        Some((old, new)) => graft(old, new, takes),
        None => same.clone(),
    };
    own.map(child, |ty| ty)
}
