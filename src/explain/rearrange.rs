//! Applications that are right but for the order of their arguments, or their parentheses.

use super::Explainer;
use crate::base::{Text, code, text};
use crate::infer::Recording;
use crate::print::Size;
use crate::syntax::Span;
use crate::system_f::{Argument, Operand, Query, Term};

/// A spine that fails, and a form of it that the checker accepts in its place.
pub struct Rearrangement {
    pub span: Span,
    pub cause: Text,
    pub term: Text,
    /// Whether it is the one mistake. Arguments that fit in another order may each be wrong.
    pub is_certain: bool,
}

#[derive(Clone, Copy)]
enum Slip {
    /// `f g x` for `f (g x)`.
    Parentheses,
    /// `f(x, y)` for `f x y`.
    Tuple,
    Order,
}

impl Explainer<'_> {
    pub fn rearrangements(self, query: &Query) -> Vec<Rearrangement> {
        const FUEL: u64 = 100_000;
        let mut found: Vec<Rearrangement> = Vec::new();
        let search = || {
            let recording = self.checker().recording().query(query).recording;
            let mut failing: Vec<&Recording> = recording.iter().flat_map(Recording::walk).collect();
            failing.retain(|it| it.spine.is_some() && !it.holds());
            // Inner spines first, since mending one may mend those around it.
            for recording in failing.into_iter().rev() {
                if found.iter().all(|it| !recording.term.span().contains(it.span.range().start)) {
                    found.extend(self.rearranged(recording));
                }
            }
        };
        self.types.scratch(|| self.types.meter.attempt(FUEL, search));
        found
    }

    fn rearranged(self, recording: &Recording) -> Option<Rearrangement> {
        const MOST_WORDS: usize = 6;
        let (head, arguments) = recording.term.unapply();
        (arguments.len() < MOST_WORDS && head.sugar().is_none()).then_some(())?;
        let words: Vec<Operand> = std::iter::once(Operand::Term(head.clone()))
            .chain(arguments.into_iter().map(|it| it.operand))
            .collect();
        let passes =
            |term: &Term| self.checker().subterm(term, &recording.scope, recording.mode).accepted;
        let forms =
            variants(&words).into_iter().filter_map(|(slip, it)| Some((slip, applied(&it)?)));
        let (slip, term) =
            forms.take_while(|_| self.types.meter.spend()).find(|(_, it)| passes(it))?;
        let print = self.printer(&recording.scope, Size::BRIEF);
        let head = code(print.term(term.innermost_head()).clipped(24));
        let cause = match slip {
            Slip::Parentheses => text!["an argument of ", head, " needs parentheses around it"],
            Slip::Tuple => text![head, " takes its arguments one by one, not as a pair"],
            Slip::Order => text!["the arguments of ", head, " seem to be out of order"],
        };
        let (term, is_certain) = (print.term(&term), !matches!(slip, Slip::Order));
        Some(Rearrangement { span: recording.term.span(), cause, term, is_certain })
    }
}

fn applied(words: &[Operand]) -> Option<Term> {
    let [Operand::Term(head), rest @ ..] = words else { return None };
    Some(Term::apply(head.clone(), rest.iter().cloned().map(Argument::inserted).collect()))
}

/// What may have been meant by a head and its arguments, the likeliest first.
fn variants(words: &[Operand]) -> Vec<(Slip, Vec<Operand>)> {
    let pairs =
        || (1..words.len()).flat_map(|last| (0..last).rev().map(move |first| (first, last)));
    let mut all = Vec::new();
    for (first, last) in pairs().filter(|&(first, _)| first > 0) {
        let group = applied(&words[first..=last]).map(Operand::Term);
        all.extend(
            group.map(|it| {
                (Slip::Parentheses, [&words[..first], &[it], &words[last + 1..]].concat())
            }),
        );
    }
    if let [head, Operand::Term(tuple)] = words {
        let is_tuple = |it: &&Term| it.sugared_head().and_then(Term::sugared_arguments) == Some(2);
        let (mut spread, mut rest) = (vec![head.clone()], tuple);
        while is_tuple(&rest)
            && let [first, second] = rest.arguments()
            && let Some(second) = second.term()
        {
            spread.push(first.operand.clone());
            rest = second;
        }
        spread.push(Operand::Term(rest.clone()));
        all.extend((spread.len() > 2).then_some((Slip::Tuple, spread)));
    }
    let moves: [fn(&mut [Operand]); 3] =
        [|it| it.swap(0, it.len() - 1), |it| it.rotate_left(1), |it| it.rotate_right(1)];
    // The head moves only if it is the left side of an infix use, as in `m add n`.
    for (first, last) in pairs().filter(|&(first, last)| first > 0 || last == 1 && words.len() == 3)
    {
        for change in &moves[..if last - first > 1 { 3 } else { 1 }] {
            let mut moved = words.to_vec();
            change(&mut moved[first..=last]);
            all.push((Slip::Order, moved));
        }
    }
    all
}
