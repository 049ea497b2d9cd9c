//! With subtyping: the bounds of a type argument and where each came from.

use super::stretch_view::{BoundsView, relating};
use super::{Listing, named};
use crate::base::{Role, Text, code, text};
use crate::infer::Reason;
use crate::infer::subtyping::{Bound, Origin, Side, Source};
use crate::syntax::Span;
use crate::system_f::{Meta, Term};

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
            let name = Text::styled(Role::Meta, &constraints.metas[meta].name);
            let ty = print.ty(cited.ty);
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
        let mut own: Vec<&Bound> = Vec::new();
        for bound in constraints.of(meta) {
            let is_repeat = own
                .iter()
                .any(|it| (it.side, it.ty, it.source) == (bound.side, bound.ty, bound.source));
            // One more than is listed, so that the listing knows that it is cut.
            if !is_repeat && own.len() <= MOST {
                own.push(bound);
            }
        }
        let between = constraints[meta].choice.map(|it| it.between).unwrap_or_default();
        Self {
            bounds: Listing::first(MOST, own.into_iter().map(row)),
            lower: between.lower.map(|it| view.ty(it)),
            upper: between.upper.map(|it| view.ty(it)),
            reason: view.reason(meta),
            joined_top: view.joined_top(meta),
        }
    }
}
