//! The part of a term that a place is in.

use crate::infer::Recording;
use crate::syntax::{Draft, Span};
use crate::system_f::{Sugar, TermKind};

/// The judgments of the terms that `offset` is in, from the whole inwards. A term's parentheses count
/// as its own.
pub fn path_to<'a>(whole: &'a Recording, draft: &Draft<'_>, offset: usize) -> Vec<&'a Recording> {
    let holds_place = |it: &&Recording| {
        let is_in_pattern = it
            .term
            .lambda_pattern()
            .is_some_and(|arm| !draft.with_parentheses(arm.body.span()).contains(offset));
        let span = it.term.span();
        let is_written = span.is_written() && it.term.sugared_arguments().is_none();
        is_written && draft.with_parentheses(span).contains(offset) && !is_in_pattern
    };
    let inner = |outer: &&'a Recording| match outer.term.lambda_pattern() {
        Some(_) => outer.premises.get(1),
        None if outer.term.is_heading() => outer.premises.first(),
        None => outer.premises.iter().find(holds_place),
    };
    std::iter::successors(Some(whole), inner).collect()
}

/// The parts that a view can be narrowed to at `offset`, from the nearest to the whole: maximal
/// applications, what a `let` binds, and the bodies of `let`s and arms.
pub fn parts_at<'a>(whole: &'a Recording, draft: &Draft<'_>, offset: usize) -> Vec<&'a Recording> {
    let mut path = path_to(whole, draft, offset);
    let body = path.iter().find(|it| !it.term.is_heading() && it.term.lambda_pattern().is_none());
    if body.is_none_or(|it| !draft.with_parentheses(it.term.span()).contains(offset)) {
        return vec![whole];
    }
    let binding = path.last().filter(|it| is_let(it)).and_then(|it| it.premises.first());
    path.extend(binding);
    let parts = path.windows(2).filter(|pair| is_part(pair[0], pair[1])).map(|pair| pair[1]);
    parts.rev().chain([whole]).collect()
}

/// The part with the error at `span`. An argument that does not fit is shown in its application.
pub fn part_with_error<'a>(whole: &'a Recording, draft: &Draft<'_>, span: Span) -> &'a Recording {
    let parts = parts_at(whole, draft, span.range().start);
    match parts[..] {
        [nearest, around, ..]
            if span.covers(nearest.term.span())
                && around.is_spine()
                && around.premises.iter().any(|it| it.term.is(&nearest.term)) =>
        {
            around
        }
        _ => parts.first().unwrap_or(&whole),
    }
}

pub fn is_let(recording: &Recording) -> bool {
    let term = &recording.term;
    let is_plain =
        matches!(term.kind(), TermKind::Let(..) | TermKind::LetRec(..) | TermKind::Unpack(..));
    is_plain && term.sugar().is_none() || term.sugar() == Some(Sugar::LetPattern)
}

fn is_part(outer: &Recording, inner: &Recording) -> bool {
    let is_first = outer.premises.first().is_some_and(|it| it.term.is(&inner.term));
    let is_pair =
        inner.term.sugared_head().is_some_and(|it| it.sugar() != Some(Sugar::Conditional));
    match outer.term.kind() {
        TermKind::Apply(..) if is_first => false,
        _ if matches!(inner.term.kind(), TermKind::Apply(..)) && !is_pair => true,
        // The rest of a chain of `let`s is no part of its own.
        _ if is_let(outer) => is_first || !is_let(inner),
        TermKind::Match(..) => !is_first && outer.term.sugar().is_none(),
        _ => false,
    }
}
