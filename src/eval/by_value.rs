//! The steps of closed computation, for `:reduce` on a term that rests on recursion.
//!
//! A recursive name never unfolds under a binder. In normal order, `(λx y. x) (fact 3)` would move
//! `fact 3` under one, and end at `λy. fact 3` where evaluation gives `λy. 6`. So outside every
//! binder and arm, an argument is reduced before it is put in place, unless it is not used at all.

use std::ops::Range;

use super::reduce::{Contraction, Reducer, Reduction, Step, constructed};
use crate::base::{Limit, deeper, limits};
use crate::system_f::{
    Argument, Arithmetic, Computed, Depth, Global, Level, Meaning, Operand, Term, TermKind, Types,
};

/// What a recursive function or value unfolds to, and how many arguments it waits for.
fn recursive(head: &Term) -> Option<(&Term, usize)> {
    let definition = head.as_global().map_or(Some(head), |it| it.meaning.definition())?;
    let bound = definition.as_recursive(Depth::default())?;
    Some((bound, bound.bodies().count() - 1))
}

impl Reducer<'_> {
    /// A recursive function that is the whole term unfolds once, to show what it is.
    pub fn closed_step(self, term: &Term) -> Option<Reduction> {
        self.by_value(term).or_else(|| {
            let (head, arguments) = term.unapply();
            Some(Reduction::at_head(term, arguments, self.unfolded(head)?))
        })
    }

    fn unfolded(self, head: &Term) -> Option<Step> {
        let (bound, _) = recursive(head)?;
        Some((Contraction::Unfold, 0, self.substitute(bound, Depth::default(), &[head])))
    }

    fn by_value(self, term: &Term) -> Option<Reduction> {
        let (head, mut arguments) = term.unapply();
        if !self.types.meter.spend_many(1 + arguments.len()) {
            return None;
        }
        if let Some((head, reduction)) = self.in_head(head) {
            return Some(Reduction { result: Term::apply(head, arguments), ..reduction });
        }
        let (needed, cases_end) = self.demands(head, &arguments);
        let mut found = self.in_arguments(&mut arguments, needed.clone());
        if found.is_none()
            && let Some(step) = self.closed_contraction(head, &arguments)
        {
            return Some(Reduction::at_head(term, arguments, step));
        }
        let rest = needed.end.max(cases_end)..arguments.len();
        found = found.or_else(|| self.in_arguments(&mut arguments, rest));
        found.map(|it| Reduction { result: Term::apply(head.clone(), arguments), ..it })
    }

    /// A step in a part of `head` that is under no binder, and the head after it.
    fn in_head(self, head: &Term) -> Option<(Term, Reduction)> {
        let closed = match head.kind() {
            TermKind::Record(_, fields) => fields.len(),
            TermKind::Let(.., body) => usize::from(self.uses_variable(body)),
            TermKind::Project(..)
            | TermKind::Pack(..)
            | TermKind::Unpack(..)
            | TermKind::Match(..) => 1,
            TermKind::Local(_)
            | TermKind::Global(_)
            | TermKind::Numeral(..)
            | TermKind::Lambda(..)
            | TermKind::TypeLambda(..)
            | TermKind::Apply(..)
            | TermKind::LetRec(..)
            | TermKind::Ascribe(..)
            | TermKind::Hole(_)
            | TermKind::Unresolved(..) => 0,
        };
        let mut parts = head.children().take(closed).enumerate();
        let (position, found) =
            parts.find_map(|(position, it)| Some((position, deeper(|| self.by_value(it))?)))?;
        let mut positions = 0..;
        let child = |old: &Term, _, _| {
            if positions.next() == Some(position) { &found.result } else { old }.clone()
        };
        Some((head.map(child, |ty| ty), found))
    }

    fn in_arguments(self, arguments: &mut [Argument], range: Range<usize>) -> Option<Reduction> {
        arguments.iter_mut().take(range.end).skip(range.start).find_map(|argument| {
            let reduction = deeper(|| self.by_value(argument.term()?))?;
            argument.operand = Operand::Term(reduction.result.clone());
            Some(reduction)
        })
    }

    fn uses_variable(self, body: &Term) -> bool {
        let mut parts = body.walk().take_while(|_| self.types.meter.spend());
        parts.any(|it| matches!(it.kind(), TermKind::Local(Level(0))))
    }

    /// The arguments to reduce before a step at the head. For a fold, also the position after its cases,
    /// since a case that is not among those arguments is never reduced in place.
    fn demands(self, head: &Term, arguments: &[Argument]) -> (Range<usize>, usize) {
        if let TermKind::Lambda(.., body) = head.kind() {
            return (0..usize::from(self.uses_variable(body)), 0);
        } else if let Some((_, arity)) = recursive(head) {
            return (0..arity, 0);
        }
        match head.as_global().map(|it| &it.meaning) {
            Some(Meaning::Arithmetic(..) | Meaning::Successor | Meaning::Fix) => (0..2, 0),
            Some(Meaning::Fold(fold)) if arguments.len() >= fold.arity() => {
                let subject = fold.value_position();
                let constructor = arguments[subject].term().and_then(constructed);
                let is_plain = |(position, _): (usize, Vec<Term>)| {
                    !fold.recursive_fields[position].contains(&true)
                };
                let is_lazy = !fold.is_recursive() || constructor.is_some_and(is_plain);
                (0..if is_lazy { subject + 1 } else { fold.arity() }, fold.arity())
            }
            _ => (0..0, 0),
        }
    }

    fn closed_contraction(self, head: &Term, arguments: &[Argument]) -> Option<Step> {
        if let Some((_, arity)) = recursive(head) {
            return if arguments.len() >= arity { self.unfolded(head) } else { None };
        }
        let special = head.as_global().and_then(|global| match &global.meaning {
            Meaning::Arithmetic(body, shortcut) => {
                computed(self.types, global, *shortcut, arguments.get(..body.bodies().count() - 1)?)
            }
            Meaning::Fix => self.fixed(head, arguments.get(..2)?),
            _ => None,
        });
        special.or_else(|| self.contract(head, arguments, Depth::default()))
    }

    /// `fix (λx. t)` becomes `t`, with all of that for `x`.
    fn fixed(self, fix: &Term, arguments: &[Argument]) -> Option<Step> {
        let whole = Term::apply(fix.clone(), arguments.to_vec());
        let function = arguments[1].term()?;
        if let TermKind::Lambda(.., body) = function.kind() {
            let unfolded = self.substitute(body, Depth::default(), &[&whole]);
            return Some((Contraction::Unfold, 2, unfolded));
        }
        let (head, given) = function.unapply();
        let is_function = recursive(head).is_some()
            || match &head.as_global()?.meaning {
                Meaning::Fold(fold) => given.len() < fold.arity(),
                Meaning::Fix => given.len() < 2,
                meaning => meaning.constructor().is_some(),
            };
        let applied =
            || Term::apply(function.clone(), vec![Argument::inserted(Operand::Term(whole))]);
        is_function.then(|| (Contraction::Unfold, 2, applied()))
    }
}

/// The prelude's arithmetic on numerals, in one step. In unary it would bury the recursion.
fn computed(
    types: &Types,
    global: &Global,
    shortcut: Arithmetic,
    arguments: &[Argument],
) -> Option<Step> {
    let number = |argument: &Argument| {
        let &TermKind::Numeral(number, naturals) = argument.term()?.kind() else { return None };
        Some((number, naturals))
    };
    let ((m, naturals), (n, _)) = (number(arguments.first()?)?, number(arguments.last()?)?);
    let result = match shortcut.compute(m, n) {
        Computed::Number(number) if number > limits::NUMERAL => {
            types.meter.stop(Limit::Computed);
            return None;
        }
        Computed::Number(number) => TermKind::Numeral(number, naturals),
        // `𝔹` has `true` first.
        Computed::Truth(truth) => {
            TermKind::Global(types.siblings(global)?.globals.get(usize::from(!truth))?.clone())
        }
    };
    Some((Contraction::Arithmetic, arguments.len(), Term::made(result)))
}
