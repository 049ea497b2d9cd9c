//! What a join has lost. Any two types have one, so a mistake that is an error without subtyping may only
//! show later, as a `Top` or a missing field.

use super::Explainer;
use super::stretch_view::joined_top;
use crate::base::{Text, code, text};
use crate::infer::subtyping::{Side, Source};
use crate::infer::{Mismatch, Problem, Recording, TypeError};
use crate::print::Size;
use crate::syntax::{Code, Diagnostic, Span};
use crate::system_f::{Meta, Name, Query, Sugar, TermKind, Ty};

const FUEL: u64 = 200_000;

/// An `if` or `match` whose type has a `Top` that none of its branches has.
pub struct JoinRow {
    pub span: Span,
    pub sentence: Text,
}

/// The types that are joined in one judgment, each with the place that it comes from.
struct Join<'a> {
    recording: &'a Recording,
    /// `None` for the lower bounds of a type argument.
    keyword: Option<&'static str>,
    parts: Vec<(Span, Ty)>,
}

fn joins_in(recording: &Recording) -> Vec<Join<'_>> {
    let is_conditional =
        recording.term.sugared_head().is_some_and(|it| it.sugar() == Some(Sugar::Conditional));
    let branches = match recording.term.kind() {
        TermKind::Match(..) => recording.premises.get(1..).map(|it| ("match", it)),
        _ if is_conditional => recording.premises.get(2..4).map(|it| ("if", it)),
        _ => None,
    };
    if let Some((keyword, branches)) = branches {
        let parts = branches.iter().map(|it| (it.term.span(), it.ty)).collect();
        return vec![Join { recording, keyword: Some(keyword), parts }];
    }
    let Some(constraints) = recording.stretches.as_ref().map(|it| &it.constraints) else {
        return Vec::new();
    };
    let mut joins = Vec::from_iter(constraints.metas.all().map(|_| Join {
        recording,
        keyword: None,
        parts: Vec::new(),
    }));
    let is_joined =
        |meta: Meta| constraints[meta].choice.is_some_and(|it| it.taken == Some(Side::Lower));
    for bound in constraints.bounds.iter().filter(|it| it.side == Side::Lower && is_joined(it.meta))
    {
        if let Source::Argument(position) = bound.source {
            joins[bound.meta.0].parts.push((recording.term.arguments()[position].span(), bound.ty));
        }
    }
    joins
}

impl Explainer<'_> {
    /// The row for an `if` or `match` whose branches join to a type with a `Top`.
    pub(super) fn join_row(self, recording: &Recording) -> Option<JoinRow> {
        if !self.types.has_top(recording.ty) {
            return None;
        }
        let joins = joins_in(recording);
        let (span, sentence) = self.top_in(joins.first().filter(|it| it.keyword.is_some())?)?;
        Some(JoinRow { span, sentence })
    }

    fn top_in(self, join: &Join<'_>) -> Option<(Span, Text)> {
        let print = self.printer(&join.recording.scope, Size::GLIMPSE);
        let joined = joined_top(print, join.parts.iter().map(|(_, ty)| *ty))?;
        let place = join.keyword.map(|it| text![", in this ", code(it)]);
        Some((join.recording.term.span(), text![joined, place]))
    }

    fn field_lost_in(self, join: &Join<'_>, label: &Name) -> Option<(Span, Text)> {
        let bounds = join.recording.scope.bounds(self.types);
        let has_field = |ty: Ty| self.types.field(bounds.exposed(ty), label).is_some();
        if !join.parts.iter().any(|(_, ty)| has_field(*ty)) {
            return None;
        }
        let (span, _) = join.parts.iter().find(|(_, ty)| {
            !has_field(*ty) && self.types.as_record(bounds.exposed(*ty)).is_some()
        })?;
        Some((*span, text!["this has no ", code(&**label), ", so a join lost it"]))
    }

    /// The last of the joins in `query` that `describe` has something to say of.
    fn last_join<T>(self, query: &Query, describe: impl Fn(&Join<'_>) -> Option<T>) -> Option<T> {
        self.for_advice(FUEL, || {
            let whole = self.checker().recording().query(query).recording?;
            whole.walk().flat_map(joins_in).filter_map(|it| describe(&it)).last()
        })
    }

    /// Points out, in the `diagnostic` of `error`, the join that may have caused it.
    pub fn blame_join(self, query: &Query, error: &TypeError, diagnostic: &mut Diagnostic) {
        match self.join_behind(query, error) {
            Some((span, joined)) if span == diagnostic.span => diagnostic.help.push(joined),
            joined => diagnostic.related.extend(joined),
        }
    }

    /// For an error about a `Top` or a missing field, the join that may have caused it: one inside the term
    /// at fault, or else the latest before it if that term uses a local variable.
    fn join_behind(self, query: &Query, error: &TypeError) -> Option<(Span, Text)> {
        let (ty, label) = match &error.problem {
            _ if !self.has_subtyping() => return None,
            Problem::Mismatch(Mismatch { synthesized, why, .. }, _) => {
                (*synthesized, why.as_ref().and_then(|it| it.misfit.lacked.as_ref()))
            }
            Problem::NoSuchField(ty, label) => (*ty, Some(label)),
            Problem::NotAFunction { applicand: ty, .. }
            | Problem::NotPolymorphic { applicand: ty, .. }
            | Problem::WrongShape(ty, _) => (*ty, None),
            _ => return None,
        };
        if label.is_none() && !self.types.has_top(ty) {
            return None;
        }
        let uses_local = error.term.walk().any(|it| matches!(it.kind(), TermKind::Local(_)));
        self.last_join(query, |join| {
            let span = join.recording.term.span();
            let is_near =
                error.term.span().covers(span) || uses_local && span.end <= error.span.start;
            match label {
                Some(label) if is_near => self.field_lost_in(join, label),
                None if is_near && self.types.has_top(join.recording.ty) => self.top_in(join),
                _ => None,
            }
        })
    }

    /// For a definition that has no signature, and whose type `ty` has a `Top` from a join.
    pub fn unasked_top(self, query: &Query, ty: Ty) -> Option<Diagnostic> {
        if !self.has_subtyping() || query.against.is_some() || !self.types.has_top(ty) {
            return None;
        }
        self.last_join(query, |join| {
            let (span, sentence) = self.top_in(join)?;
            if !self.types.has_top(join.recording.ty) {
                return None;
            }
            let help = if join.parts.iter().any(|(_, ty)| self.types.as_forall(*ty).is_some()) {
                "a name such as `none` keeps its `∀`: write `none [Bot]` for the least instance"
            } else {
                "if that is meant, give the definition its type"
            };
            Some(Diagnostic::new(Code::Mismatch, span, sentence).help(help))
        })
    }
}
