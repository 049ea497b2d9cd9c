//! With subtyping: the bounds of a type argument and where each came from, and joins that gave `Top`.

use super::stretch_view::{BoundsView, has_top, joined_top, relating};
use super::{Explainer, Listing, named};
use crate::base::{Role, Text, code, text};
use crate::infer::subtyping::{Bound, Origin, Side, Source};
use crate::infer::{Mismatch, Problem, Reason, Recording, TypeError};
use crate::print::Size;
use crate::syntax::Span;
use crate::system_f::{Meta, Query, Sugar, Term, TermKind};

/// What an inferred type argument was chosen between, and why.
pub struct Bounded {
    pub bounds: Listing<BoundRow>,
    /// The join of the lower ones, and the meet of the upper.
    pub lower: Option<Text>,
    pub upper: Option<Text>,
    pub reason: Option<Text>,
    pub joined_top: Option<Text>,
}

pub struct BoundRow {
    pub side: Side,
    pub ty: Text,
    /// `ℕ <: X`.
    pub relation: Text,
    pub origin: Origin,
    /// The same in words.
    pub source: Text,
    pub span: Span,
}

/// An `if` or `match` whose type has a `Top` that none of its branches has.
pub struct JoinRow {
    pub span: Span,
    pub sentence: Text,
}

impl Bounded {
    /// A line for each bound, and then the reason. `place` gives what stands before a bound.
    pub fn lines(&self, place: impl Fn(Span) -> Text) -> Vec<Text> {
        let bound = |it: &BoundRow| {
            text![
                it.span.is_written().then(|| place(it.span)),
                code(&it.relation),
                " from ",
                it.source
            ]
        };
        let mut lines = Vec::from_iter(self.bounds.rows.iter().map(bound));
        lines.extend(self.bounds.abridged.then(Text::ellipsis));
        lines.extend(self.reason.iter().map(|it| text!["chosen as ", it]));
        lines.extend(self.joined_top.clone());
        lines
    }

    /// The same as prose, to follow a sentence.
    pub fn sentences(&self) -> Text {
        let bounds =
            self.bounds.rows.iter().map(|it| text![code(&it.relation), " from ", it.source]);
        let bounds = Text::join(bounds.chain(self.bounds.abridged.then(Text::ellipsis)), "; ");
        text![
            (!bounds.is_empty()).then(|| text![" Its bounds: ", bounds, "."]),
            self.reason.as_ref().map(|it| text![" It is chosen as ", it, "."]),
            self.joined_top.as_ref().map(|it| text![" ", it, "."])
        ]
    }

    /// `term` is the application or the instantiated term, and `reason` says where its hint is from.
    pub(super) fn new(view: BoundsView<'_>, meta: Meta, term: &Term, reason: Reason) -> Self {
        const MOST: usize = 12;
        let BoundsView { print, constraints } = view;
        let row = |bound: &Bound| {
            let cited = constraints.cited(print.types, *bound, term, reason);
            let source = match (bound.source, reason) {
                (Source::Argument(position), _) => match term.arguments()[position].term() {
                    Some(argument) => text!["the argument ", named(print, argument, "there")],
                    None => text!["a written type argument"],
                },
                (Source::Declared(own), _) if own == meta => text!["its declaration"],
                (Source::Declared(other), _) => {
                    text!["the declared bound of ", &*constraints.metas[other].name]
                }
                (_, Reason::Argument(_)) => text!["the domain that this is an argument for"],
                (_, Reason::FirstBranch(_)) => text!["the earlier branches"],
                _ => text!["the contextual type"],
            };
            let (name, ty) =
                (Text::styled(Role::Meta, &constraints.metas[meta].name), print.ty(cited.ty));
            let relation = relating(bound.side, name, ty.clone());
            BoundRow {
                side: bound.side,
                ty,
                relation,
                origin: cited.origin,
                source,
                span: cited.span,
            }
        };
        let between = constraints[meta].choice.map(|it| it.between).unwrap_or_default();
        Self {
            bounds: Listing::first(MOST, constraints.of(meta).map(row)),
            lower: between.lower.map(|it| view.ty(it)),
            upper: between.upper.map(|it| view.ty(it)),
            reason: view.reason(meta),
            joined_top: view.joined_top(meta),
        }
    }
}

impl Explainer<'_> {
    /// If `recording` is of an `if` or a `match`.
    pub(super) fn join_row(self, recording: &Recording) -> Option<JoinRow> {
        let is_conditional =
            recording.term.sugared_head().is_some_and(|it| it.sugar() == Some(Sugar::Conditional));
        let (what, branches) = match recording.term.kind() {
            _ if !self.has_subtyping() || !has_top(self.types, recording.ty) => return None,
            TermKind::Match(..) => ("this `match`", recording.premises.get(1..)?),
            _ if is_conditional => ("this `if`", recording.premises.get(2..4)?),
            _ => return None,
        };
        let joined = joined_top(
            self.printer(&recording.scope, Size::GLIMPSE),
            branches.iter().map(|it| it.ty),
        )?;
        Some(JoinRow { span: recording.term.span(), sentence: text![joined, ", in ", what] })
    }

    /// For an error about a type with `Top` in it, the join that the `Top` may have come from: one inside
    /// the term at fault, or else the latest before it if that term uses a local variable.
    pub(super) fn source_of_top(self, query: &Query, error: &TypeError) -> Option<(Span, Text)> {
        const FUEL: u64 = 200_000;
        let (Problem::Mismatch(Mismatch { synthesized: ty, .. }, _)
        | Problem::NotAFunction { applicand: ty, .. }
        | Problem::NotPolymorphic { applicand: ty, .. }
        | Problem::WrongShape(ty, _)) = error.problem
        else {
            return None;
        };
        if !has_top(self.types, ty) {
            return None;
        }
        let join_in = |recording: &Recording| {
            let of_branches = self.join_row(recording).map(|it| it.sentence);
            let of_arguments = || {
                let constraints = &recording.stretches.as_ref()?.constraints;
                let view = BoundsView {
                    print: self.printer(&recording.scope, Size::GLIMPSE),
                    constraints,
                };
                constraints.metas.all().find_map(|it| view.joined_top(it))
            };
            Some((recording.term.span(), of_branches.or_else(of_arguments)?))
        };
        let uses_local = error.term.walk().any(|it| matches!(it.kind(), TermKind::Local(_)));
        let find = || {
            let whole = self.checker().recording().query(query).recording?;
            let is_candidate = |it: &&Recording| {
                let span = it.term.span();
                has_top(self.types, it.ty)
                    && (error.term.span().covers(span)
                        || uses_local && span.end <= error.span.start)
            };
            whole.walk().filter(is_candidate).filter_map(join_in).last()
        };
        self.types.scratch(|| self.types.meter.attempt(FUEL, find)).flatten()
    }
}
