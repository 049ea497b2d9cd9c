//! Compares terms, with their annotations, type arguments and `Λ`s or without.

use std::mem::discriminant;

use crate::base::deeper;
use crate::syntax::Span;
use crate::system_f::{Argument, Level, Term, TermKind, Ty, Types};

/// One node of a term, with what only annotates it set aside.
struct Skeleton {
    /// The head under any `Λ`s.
    head: Term,
    /// Its term arguments.
    arguments: Vec<Term>,
    /// From the inside out, with `None` for a `Λ`.
    annotations: Vec<Option<Ty>>,
}

impl Skeleton {
    fn of(term: &Term) -> Self {
        let (head, arguments) = term.unapply();
        let is_type_lambda = matches!(head.kind(), TermKind::TypeLambda(..));
        let is_annotation = is_type_lambda
            || matches!(head.kind(), TermKind::Ascribe(..)) && head.package_type().is_some();
        let mut own = match head.children().next().filter(|_| is_annotation) {
            Some(inner) => deeper(|| Self::of(inner)),
            None => Self { head: head.clone(), arguments: Vec::new(), annotations: Vec::new() },
        };
        own.annotations.extend(is_type_lambda.then_some(None));
        let written =
            head.annotation().into_iter().chain(arguments.iter().filter_map(Argument::ty));
        own.annotations.extend(written.map(|it| Some(it.ty)));
        own.arguments.extend(arguments.iter().filter_map(|argument| argument.term().cloned()));
        own
    }

    fn parts(&self) -> impl Iterator<Item = &Term> {
        self.head.children().chain(&self.arguments)
    }
}

/// The first part of `answer` that is not `given` with only annotations and `Λ`s added: it is another
/// term, lacks something that `given` has written, or is a `let` with a signature of its own.
pub fn first_change(types: &Types, given: &Term, answer: &Term) -> Option<Span> {
    let (span, given, answer) = (answer.span(), Skeleton::of(given), Skeleton::of(answer));
    // An added `Λ` moves the levels of the variables inside it.
    let shape = |written: &Option<Ty>| {
        written.map(|it| types.canonical(types.map_variables(it, Level(0), |_| Ty::UNKNOWN)))
    };
    let mut written = answer.annotations.iter().map(shape);
    let has_signature = |it: &Term| matches!(it.kind(), TermKind::Let(_, Some(_), ..));
    let only_adds = same_node(&given, &answer)
        && given.annotations.iter().map(shape).all(|wanted| written.any(|it| it == wanted))
        && has_signature(&given.head) == has_signature(&answer.head);
    let mut parts = given.parts().zip(answer.parts());
    if only_adds {
        parts.find_map(|(a, b)| deeper(|| first_change(types, a, b)))
    } else {
        Some(span)
    }
}

pub fn same_skeleton(left: &Term, right: &Term) -> bool {
    let (left, right) = (Skeleton::of(left), Skeleton::of(right));
    same_node(&left, &right)
        && left.parts().zip(right.parts()).all(|(a, b)| deeper(|| same_skeleton(a, b)))
}

fn same_node(left: &Skeleton, right: &Skeleton) -> bool {
    let same_heads = match (left.head.kind(), right.head.kind()) {
        (TermKind::Local(ours), TermKind::Local(theirs)) => ours == theirs,
        (TermKind::Global(ours), TermKind::Global(theirs)) => ours.symbol == theirs.symbol,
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
    same_heads && left.arguments.len() == right.arguments.len()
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
