//! Makes one error of a cause. It keeps the code and the fields of an error that the cause explains.

use super::case::{Case, Cause, Change, LONGEST_QUOTED, joined, moved};
use crate::annotate::Changes;
use crate::base::{Text, code, text};
use crate::explain::{KEEPS_QUANTIFIER, NO_INSERTION, on_one_line};
use crate::infer::TypeError;
use crate::syntax::{Code, Diagnostic, Draft, Edit, Field, Kind, Span, TokenKind, edited};
use crate::system_f::{Name, Term, TermKind};

impl Case<'_> {
    /// An error for each cause, with the term that the cause changed. The annotations that they advise
    /// go into `additions`.
    pub fn worded_causes(&self, fuel: u64, additions: &mut Changes) -> Vec<(Term, Diagnostic)> {
        let draft = Draft::new(self.inquiry.text, self.inquiry.item);
        // Only edits that read back are offered. Those that the fuel does not reach count as unconfirmed.
        let (mut are_confirmed, mut earlier) = (Vec::new(), Vec::new());
        self.types().meter.attempt(fuel, || {
            are_confirmed.extend(self.causes.iter().map(|it| self.reads_back(it, &mut earlier)));
        });
        are_confirmed.resize(self.causes.len(), false);
        let mut worded = Vec::new();
        for (cause, is_confirmed) in self.causes.iter().zip(are_confirmed) {
            let Some(error) = self.representative(cause) else { continue };
            let reword =
                |diagnostic: Diagnostic| self.reworded(cause, diagnostic, &draft, is_confirmed);
            let mut diagnostic = self.inquiry.explainer.diagnose_as(error, reword);
            // Another name may fit by chance, and the one that is written be right.
            if matches!(cause.change, Change::Names(_)) {
                self.inquiry.explainer.blame_join(&cause.before.query, error, &mut diagnostic);
            }
            worded.push((cause.term.clone(), diagnostic));
            if is_confirmed && let Change::Annotations { changes, .. } = &cause.change {
                additions.edits.extend(changes.edits.iter().cloned());
                additions.added += changes.added;
            }
        }
        additions.edits.sort_by_key(|it| it.span);
        worded
    }

    /// Whether the edits, made to the text, do what the change did to the term. They are made after
    /// those of the `earlier` causes, which they then join.
    fn reads_back(&self, cause: &Cause, earlier: &mut Vec<Edit>) -> bool {
        let own = cause.edits();
        let edits = joined(earlier, &own);
        self.inquiry.charge_for_reading();
        let Some(errors) = (self.inquiry.reread)(&edits) else { return false };
        let (span, after) = (cause.term.span(), moved(cause.term.span(), &edits));
        let left = cause.after.errors.iter().filter(|it| span.contains(it.span.range().start));
        // A slip that is mended may bring a missing annotation to light.
        let is_masked = matches!(cause.change, Change::Slip { .. });
        let found = errors
            .iter()
            .filter(|it| after.contains(it.start as usize) && !(is_masked && it.is_lack));
        let agrees = !own.is_empty()
            && (found.count() <= left.count() || matches!(cause.change, Change::Misread { .. }))
            && self.types().meter.keeps_going();
        if agrees {
            *earlier = edits;
        }
        agrees
    }

    /// The error to speak for a cause: one at its place if there is one, and one of its own sort.
    fn representative<'c>(&self, cause: &'c Cause) -> Option<&'c TypeError> {
        let wants_lack = matches!(cause.change, Change::Annotations { .. });
        cause.before.beyond(&cause.after).min_by_key(|it| {
            (
                !self.is_at_place(cause, it.span),
                !wants_lack && it.problem.is_lack(),
                wants_lack && it.span.start != cause.place.start,
            )
        })
    }

    fn is_at_place(&self, cause: &Cause, error: Span) -> bool {
        cause.term.span().covers(error)
            && self.inquiry.is_on_one_line(error.start, cause.place.start)
    }

    fn reworded(
        &self,
        cause: &Cause,
        mut error: Diagnostic,
        draft: &Draft<'_>,
        is_confirmed: bool,
    ) -> Diagnostic {
        if let Change::Names(meant) = &cause.change {
            return self.with_names(cause, error, meant, is_confirmed);
        }
        let has_bounds = error.fields.iter().any(|(field, _)| *field == Field::UpperBound);
        let is_at_place = match cause.change {
            Change::ResultType { .. } => false,
            Change::Annotations { message: None, .. } => true,
            // The error on a `λ` with several variables says which of them is too narrow.
            Change::Annotations { .. }
                if has_bounds
                    && cause.term.binding().is_some()
                    && error.span.covers(cause.place) =>
            {
                true
            }
            _ => self.is_at_place(cause, error.span),
        };
        let edits = cause.edits();
        if !has_bounds || !is_at_place || !matches!(cause.change, Change::Annotations { .. }) {
            error.related.clear();
        }
        if !is_at_place {
            let consequence = std::mem::replace(&mut error.span, cause.place);
            let lacks = error.code == Code::NeedsAnnotation || error.code == Code::UnsolvedMeta;
            let label = if lacks { "so this has no type to go by" } else { "so this does not fit" };
            error = Diagnostic { label: Text::default(), ..error }.related(consequence, label);
            error.help.clear();
        }
        match &cause.change {
            Change::Annotations { message, caution, .. } => {
                error.kind = Some(Kind::Annotation);
                if !is_at_place && let Some(message) = message {
                    let is_name = cause.term.children().next().is_none();
                    error = error.with_message(message).help(is_name.then_some(KEEPS_QUANTIFIER));
                    error.advice = None;
                }
                if is_confirmed {
                    // The lesson on `Λ`s stays only if the edits add one. Every spelling of it has a dot.
                    if !edits.iter().any(|it| it.replacement.contains('.')) {
                        error.help.retain(|it| it.as_str() != NO_INSERTION);
                    }
                    let caution = caution.as_ref().map(|it| text![", ", it]);
                    let advice = self.annotated(holder(cause, &edits, draft), &edits, draft);
                    error.advice = Some(match advice {
                        Some(advice) => text![advice, caution],
                        None => text!["add the annotations that `:fix` shows"],
                    });
                }
            }
            Change::ResultType { message, advice, .. } => {
                error = error.with_message(message).advice(advice);
            }
            Change::Misread { message, advice, .. } => {
                error = error.with_message(message).advice(advice);
                error.span = cause.place;
                error.help.clear();
            }
            Change::Slip { message, advice, .. } | Change::Gap { message, advice, .. } => {
                error = error.with_message(message).advice(advice);
                error.help.clear();
                if is_confirmed
                    && matches!(cause.change, Change::Slip { .. })
                    && let Some(mended) = self.quoted(cause.term.span(), &edits)
                {
                    error = error.advice(text!["write ", code(mended)]);
                }
            }
            Change::Names(_) => {}
        }
        // The source has lost its carriage returns, so a line break could be of the wrong kind.
        let has_break = edits.iter().any(|it| it.replacement.contains('\n'));
        if is_confirmed && !has_break && !matches!(cause.change, Change::Gap { .. }) {
            error.edits = edits;
        }
        error
    }

    /// Suggests the names that would do. That is a guess, so the checker's message stays, unless it points
    /// away from the name.
    fn with_names(
        &self,
        cause: &Cause,
        mut error: Diagnostic,
        meant: &[Name],
        is_confirmed: bool,
    ) -> Diagnostic {
        const MOST_NAMED: usize = 3;
        let written = code(cause.place.of(self.inquiry.text));
        let is_shared = cause.before.beyond(&cause.after).count() > 1;
        let is_variable =
            |it: &Term| it.span() == cause.place && matches!(it.kind(), TermKind::Local(_));
        let is_misspelt = !cause.term.walk().any(is_variable);
        let is_far = !self.inquiry.is_on_one_line(error.span.start, cause.place.start);
        if is_misspelt && !error.span.covers(cause.place) || (is_shared || is_misspelt) && is_far {
            let consequence = std::mem::replace(&mut error.span, cause.place);
            error.related = vec![(consequence, text!["so this does not fit"])];
            error.message = text![written, " seems to be the wrong name here"];
        }
        let names = Text::join(meant.iter().take(MOST_NAMED).map(|it| code(&**it)), " or ");
        let instead = (error.span != cause.place).then(|| text![" in place of ", written]);
        let own = error.advice.replace(text!["did you mean ", names, instead, "?"]);
        error.help = match own {
            Some(own) if !is_misspelt && error.code == Code::Mismatch => {
                vec![text!["or else ", own]]
            }
            _ => Vec::new(),
        };
        if is_confirmed && meant.len() == 1 {
            error.edits = cause.edits();
        }
        error
    }

    /// The text at `span` with `edits`, which may reach beyond it, if that fits one line of advice.
    fn quoted(&self, span: Span, edits: &[Edit]) -> Option<String> {
        let (text, span) = (self.inquiry.text, around(span, edits));
        if span.range().len() > 4 * LONGEST_QUOTED || span.of(text).contains('\n') {
            return None;
        }
        Some(edited(text, span, edits)).filter(|it| it.chars().count() <= LONGEST_QUOTED)
    }

    /// The advice to write `term` with `edits`: all of it if that is short, and else as far as it changes.
    /// `None` if even that takes several lines.
    fn annotated(&self, term: &Term, edits: &[Edit], draft: &Draft<'_>) -> Option<Text> {
        let mut span = around(term.span(), edits);
        let is_in_heading = term.is_heading() || matches!(term.kind(), TermKind::LetRec(..));
        if let [open, close] = edits
            && is_in_heading
            && (open.replacement == "(" && close.replacement.ends_with(')'))
        {
            let parameter = edited(self.inquiry.text, open.span.to(close.span), edits);
            return Some(text!["write ", code(on_one_line(&parameter))]);
        } else if is_in_heading {
            // The quotation starts at the `def` or `let`. A `let rec` has that in its own first three bytes.
            let before = draft.up_to(span.start + u32::from(!term.is_heading()) * 3).iter().rev();
            let mut keywords =
                before.filter(|it| matches!(it.kind, TokenKind::Def | TokenKind::Let));
            span.start =
                keywords.next().map_or(self.inquiry.item.start, |it| it.span.start).min(span.start);
        }
        let start = Span { end: end_of_change(draft, span, edits, term), ..span };
        let shorter = || on_one_line(&edited(self.inquiry.text, start, edits));
        let whole = self.quoted(span, edits).unwrap_or_else(shorter);
        if whole.chars().count() > LONGEST_QUOTED && start.of(self.inquiry.text).contains('\n') {
            return None;
        }
        // Whether the edits make all of it one `(t [T])`.
        let closes = |it: &Edit| it.replacement.ends_with("])");
        let is_enclosed = matches!(edits, [first, inner @ .., last]
            if first.replacement == "(" && first.span.start == span.start
                && closes(last) && !inner.iter().any(closes));
        Some(match whole.strip_prefix('(').and_then(|it| it.strip_suffix(')')) {
            Some(inside) if is_enclosed => text!["write ", code(inside), ", in parentheses"],
            _ => text!["write ", code(whole)],
        })
    }
}

/// The term to quote for a cause: its own, unless the edits reach so far that this would be a fragment.
fn holder<'c>(cause: &'c Cause, edits: &[Edit], draft: &Draft<'_>) -> &'c Term {
    // A later variable of `λx y. t` has no `λ` of its own.
    if edits.first().is_some_and(|it| it.replacement.starts_with('.')) {
        let mut terms = cause.before.query.term.walk();
        let whole =
            terms.find(|it| it.binding().is_some() && it.bodies().any(|body| body.is(&cause.term)));
        return whole.unwrap_or(&cause.term);
    }
    let (span, mut depth, mut is_fragment) = (around(cause.term.span(), edits), 0, false);
    for token in draft.from(span.start).iter().take_while(|it| it.span.end <= span.end) {
        depth += token.kind.bracket_change();
        is_fragment |= depth < 0 || depth == 0 && token.kind == TokenKind::Comma;
    }
    if span == cause.term.span() || !is_fragment && depth == 0 {
        return &cause.term;
    }
    let holders = cause.before.query.term.walk().filter(|it| it.span().covers(span));
    holders.min_by_key(|it| it.span().range().len()).unwrap_or(&cause.term)
}

/// `span`, widened to take in the `edits`.
fn around(span: Span, edits: &[Edit]) -> Span {
    let start = edits.first().map_or(span.start, |it| it.span.start.min(span.start));
    Span { start, end: edits.last().map_or(span.end, |it| it.span.end.max(span.end)) }
}

/// Where a quotation that starts with `span` can end: after the last edit and outside all brackets.
/// For a binder, that is at its `.` or `=`.
fn end_of_change(draft: &Draft<'_>, span: Span, edits: &[Edit], term: &Term) -> u32 {
    let last = edits.last().map_or(span.start, |it| it.span.end);
    let is_binder = term.binding().is_some() || matches!(term.kind(), TermKind::LetRec(..));
    let mut depth = 0;
    for token in draft.from(span.start).iter().take_while(|it| it.span.end <= span.end) {
        depth += token.kind.bracket_change();
        let may_end = !is_binder || matches!(token.kind, TokenKind::Dot | TokenKind::Equals);
        if token.span.end >= last && depth <= 0 && may_end {
            return token.span.end;
        }
    }
    span.end
}
