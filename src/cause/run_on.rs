//! A `λ` or `match` that took in what was meant to follow it, as in `map λx:ℕ. suc x xs`.
//!
//! Parentheses there change what is in scope, so they are tried on the text.

use super::case::{Case, Change};
use crate::annotate::is_open_ended;
use crate::base::{code, text};
use crate::infer::{Problem, TypeError};
use crate::syntax::{Draft, Edit, Span};
use crate::system_f::{Term, TermKind};

const MOST_TRIED: usize = 24;

impl Case<'_> {
    pub fn enclose_run_ons(&mut self) {
        let (version, draft) = (self.current.clone(), self.inquiry.draft());
        let meter = &self.types().meter;
        let mut tried = 0;
        for outer in version.query.term.walk().take_while(|_| meter.spend()) {
            let Some(inner) = run_on(outer, &draft) else { continue };
            let errors = &self.current.errors;
            meter.spend_many(errors.len());
            if !errors.iter().any(|it| outer.span().covers(it.span) && !it.problem.is_lack()) {
                continue;
            }
            for end in earlier_ends(outer, inner, &draft) {
                tried += 1;
                if tried > MOST_TRIED || self.enclose(outer, inner, end) {
                    break;
                }
            }
        }
    }

    /// Tries parentheses from the start of `inner` to `end`, and says whether they mend `outer`.
    fn enclose(&mut self, outer: &Term, inner: &Term, end: u32) -> bool {
        let (inquiry, start) = (self.inquiry, inner.span().start);
        let insertion = |at: u32, sign: &str| Edit {
            span: Span { start: at, end: at },
            replacement: sign.into(),
        };
        let edits = vec![insertion(start, "("), insertion(end, ")")];
        let Some(errors) = self.errors_after(outer, &edits) else { return false };
        // If all arms then fit, what is left is another mistake.
        let is_about_arms =
            |it: &TypeError| it.term.is(inner) && matches!(it.problem, Problem::WrongArms(..));
        let mends_arms = self.current.errors.iter().any(is_about_arms)
            && !errors.iter().any(|it| it.is_about_arms);
        if !errors.is_empty() && !mends_arms {
            return false;
        }
        let form = match inner.kind() {
            TermKind::Match(..) => "match",
            TermKind::Lambda(..) => "λ",
            TermKind::TypeLambda(..) => "Λ",
            TermKind::Apply(..) => "if",
            _ => "let",
        };
        let taken = match outer.kind() {
            TermKind::Match(..) => "the arms of the one around it",
            _ => "the arguments after it",
        };
        let message = text!["this ", code(form), " also takes in ", taken];
        let enclosed = Span { start, end }.of(inquiry.text);
        let advice = match enclosed.matches('\n').count() {
            0 => text!["write ", code(format!("({enclosed})"))],
            breaks => text!["put its first ", breaks + 1, " lines in parentheses"],
        };
        self.adopt_misread(outer, Span { start, end }, Change::Misread { message, advice, edits });
        true
    }
}

/// The last argument of an application, or a `match` at the end of the last arm of another, if it has
/// no parentheses.
fn run_on<'a>(outer: &'a Term, draft: &Draft<'_>) -> Option<&'a Term> {
    match outer.kind() {
        TermKind::Apply(head, arguments) if head.sugar().is_none() => {
            arguments.last()?.term().filter(|it| is_open_ended(it) && is_bare(it, draft))
        }
        TermKind::Match(_, arms) if outer.sugar().is_none() => {
            let is_match =
                |it: &&Term| matches!(it.kind(), TermKind::Match(..)) && it.sugar().is_none();
            tail(&arms.last()?.body, draft).find(is_match)
        }
        _ => None,
    }
}

fn is_bare(term: &Term, draft: &Draft<'_>) -> bool {
    draft.with_parentheses(term.span()) == term.span()
}

/// `term`, and each part of it that ends where it does.
fn tail<'a>(term: &'a Term, draft: &Draft<'_>) -> impl Iterator<Item = &'a Term> {
    let last =
        |outer: &&'a Term| outer.children().last().filter(|it| it.span().end == term.span().end);
    std::iter::successors(Some(term), last).take_while(|it| is_bare(it, draft)).take(MOST_TRIED)
}

/// The places where `inner` may have been meant to end, the latest first.
fn earlier_ends(outer: &Term, inner: &Term, draft: &Draft<'_>) -> Vec<u32> {
    let end = |term: &Term| draft.with_parentheses(term.span()).end;
    let mut ends: Vec<u32> = Vec::new();
    if let (TermKind::Match(..), TermKind::Match(_, arms)) = (outer.kind(), inner.kind()) {
        ends.extend(arms.iter().map(|it| end(&it.body)));
        ends.pop();
    } else {
        for part in tail(inner, draft) {
            let TermKind::Apply(head, arguments) = part.kind() else { continue };
            // The first arguments of a pair or an `if` are its own parts.
            let arguments = arguments.iter().skip(head.sugared_arguments().unwrap_or(0));
            ends.extend(arguments.map(|it| draft.end_before(draft.with_parentheses(it.span()))));
        }
    }
    ends.reverse();
    ends
}
