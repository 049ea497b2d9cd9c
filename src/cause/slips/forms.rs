//! The forms that may have been meant by an application, and those among them that keep all its words.

use std::ops::RangeInclusive;

use crate::syntax::Span;
use crate::system_f::{Argument, Name, Operand, Sugar, Term, TermKind, Ty};

/// The longest application that is tried in other forms, counting its head and type arguments.
const MOST_WORDS: usize = 12;

#[derive(Clone)]
pub struct Form {
    pub slip: Slip,
    pub term: Term,
}

/// Positions count the words of an application, of which the head is the first.
#[derive(Clone)]
pub enum Slip {
    /// `f g x` for `f (g x)`.
    Parentheses(RangeInclusive<usize>),
    /// `f x.l` for `(f x).l`.
    Projection(usize),
    /// `f(x, y)` for `f x y`.
    Tuple(Vec<Term>),
    /// The word at the first position belongs at the second, and that one at the first.
    Swap(usize, usize),
    /// The word at the first position belongs at the second, and those between make room.
    Move(usize, usize),
    /// An argument of this type is lacking at the position.
    Gap(usize, Ty),
    /// The record at the span should be followed by this label.
    Field(Span, Name),
    /// The variable or label at the span should be this one.
    Name(Span, Name),
    /// The same for the label of the record's field whose term is at the span.
    Label(Span, Name),
}

impl Form {
    /// The likelier slips come first. `is_source` is for a term whose type causes an error elsewhere.
    pub fn rank(&self, is_source: bool) -> u8 {
        match self.slip {
            Slip::Parentheses(_) | Slip::Projection(_) | Slip::Tuple(_) => 0,
            Slip::Swap(..) => 1,
            Slip::Move(..) => 2,
            // In `let f = λx. add x in suc (f 1)` it is `add` that lacks an argument, sooner than `f`.
            Slip::Gap(..) if is_source && self.term.arguments().len() > 1 => 3,
            Slip::Gap(..) if self.term.arguments().len() > 1 => 4,
            Slip::Gap(..) if is_source => 5,
            Slip::Gap(..) => 6,
            Slip::Field(..) => 7,
            Slip::Name(..) | Slip::Label(..) => 8,
        }
    }
}

/// The head and the arguments of `term`. `None` if there are too many, or if one would fit anywhere,
/// since it is or applies a name with no type.
pub fn words(term: &Term) -> Option<Vec<Operand>> {
    if term.arguments().len() >= MOST_WORDS {
        return None;
    }
    let (head, arguments) = term.unapply();
    let head = std::iter::once(Operand::Term(head.clone()));
    let words: Vec<Operand> = head.chain(arguments.into_iter().map(|it| it.operand)).collect();
    let is_unknown = |word: &Operand| match word {
        Operand::Term(it) => {
            matches!(it.innermost_head().kind(), TermKind::Unresolved(_, Ty::INVALID))
        }
        _ => false,
    };
    (words.len() <= MOST_WORDS && !words.iter().any(is_unknown)).then_some(words)
}

/// The positions of the term arguments among `words`.
pub fn term_positions(words: &[Operand]) -> Vec<usize> {
    (1..words.len()).filter(|&it| matches!(words[it], Operand::Term(_))).collect()
}

/// The application of `words`, standing at `span`.
pub fn applied(words: &[Operand], span: Span) -> Option<Term> {
    let [Operand::Term(head), rest @ ..] = words else { return None };
    let argument = |it: &Operand| Argument { operand: it.clone(), applied: span };
    let (head, inner) = head.unapply();
    Some(Term::apply(head.clone(), inner.into_iter().chain(rest.iter().map(argument)).collect()))
}

/// For each position, the position of the word that comes to stand there.
pub fn permutation(words: &[Operand], slip: &Slip) -> Vec<usize> {
    let mut order: Vec<usize> = (0..words.len()).collect();
    match *slip {
        Slip::Swap(from, to) => order.swap(from, to),
        Slip::Move(from, to) => {
            let moved = order.remove(from);
            order.insert(to, moved);
        }
        _ => {}
    }
    order
}

pub fn rearranged(term: &Term) -> Vec<Form> {
    let Some(words) = words(term) else { return Vec::new() };
    let mut forms = Vec::new();
    for slip in slips(term, &words) {
        let meant = meant(&words, &slip).and_then(|it| applied(&it, term.span()));
        forms.extend(meant.map(|term| Form { slip, term }));
    }
    forms
}

fn slips(term: &Term, words: &[Operand]) -> Vec<Slip> {
    if let Some(head) = term.sugared_head() {
        let is_pair = head.sugar() == Some(Sugar::Pair) && components(term).len() == 2;
        return if is_pair { vec![Slip::Swap(1, 2)] } else { Vec::new() };
    }
    let (positions, mut slips) = (term_positions(words), Vec::new());
    for (count, &first) in positions.iter().enumerate() {
        slips.extend((first + 1..words.len()).map(|last| Slip::Parentheses(first..=last)));
        slips.push(Slip::Projection(first));
        for &last in &positions[count + 1..] {
            slips.push(Slip::Swap(first, last));
            if last > first + 1 {
                slips.extend([Slip::Move(first, last), Slip::Move(last, first)]);
            }
        }
    }
    match words {
        [_, Operand::Term(tuple)] if components(tuple).len() > 1 => {
            slips.push(Slip::Tuple(components(tuple)));
        }
        // The left side of an infix use, as in `m add n`.
        [_, Operand::Term(_), _] => slips.push(Slip::Swap(0, 1)),
        _ => {}
    }
    slips
}

/// The words as they would stand without the `slip`.
fn meant(words: &[Operand], slip: &Slip) -> Option<Vec<Operand>> {
    let span = |position: usize| Argument::inserted(words[position].clone()).span();
    Some(match slip {
        Slip::Parentheses(range) => {
            let (first, last) = (*range.start(), *range.end());
            let group = applied(&words[range.clone()], span(first).to(span(last)))?;
            [&words[..first], &[Operand::Term(group)], &words[last + 1..]].concat()
        }
        &Slip::Projection(position) => {
            let Operand::Term(field) = &words[position] else { return None };
            let TermKind::Project(last, label) = field.kind() else { return None };
            let inner = [&words[..position], &[Operand::Term(last.clone())]].concat();
            let record = applied(&inner, span(0).to(last.span()))?;
            let head =
                Term::new(TermKind::Project(record, label.clone()), span(0).to(field.span()));
            [&[Operand::Term(head)], &words[position + 1..]].concat()
        }
        Slip::Tuple(parts) => {
            words[..1].iter().cloned().chain(parts.iter().cloned().map(Operand::Term)).collect()
        }
        _ => permutation(words, slip).into_iter().map(|it| words[it].clone()).collect(),
    })
}

/// The `a`, `b` and `c` of `(a, b, c)`. Any other term is its own one component.
fn components(mut term: &Term) -> Vec<Term> {
    let mut parts = Vec::new();
    let mut sugar = Sugar::Pair;
    while term.sugared_head().and_then(Term::sugar) == Some(sugar)
        && parts.len() < MOST_WORDS
        && let [first, rest] = term.arguments()
        && let (Some(first), Some(rest)) = (first.term(), rest.term())
    {
        parts.push(first.clone());
        (term, sugar) = (rest, Sugar::PairTail);
    }
    parts.push(term.clone());
    parts
}
