//! What an editor shows between the user's own words: the elaboration, and each query's result.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Analysis;
use super::results::Evaluation;
use super::run::{CHECKING, RanItem};
use crate::base::{Text, code, text};
use crate::explain::{Bounded, Explainer, LambdaRow, Place, Quotation, TypeArgumentRow};
use crate::infer::Provenance;
use crate::reply::{Block, Reply};
use crate::session::Posed;
use crate::syntax::{Draft, Span, TokenKind};
use crate::system_f::Term;

/// How many type arguments, and how many `λ`s, of one item get a hint.
pub const MOST_IN_ITEM: usize = 2_000;
const LONGEST_TYPE: usize = 40;

/// A piece of the elaboration, or a result.
pub struct Hint {
    pub offset: u32,
    pub label: Text,
    /// Whether it is a word of its own.
    pub stands_apart: bool,
    /// Where it came from, or the rest of it.
    pub tooltip: Vec<Block>,
}

/// What to show at the end of an item's line.
pub enum LineResult {
    Reply(Rc<Reply>),
    /// An evaluation that was given up after this many steps, although its budget has more.
    Abandoned(u64),
    /// A command that an editor does not carry out.
    Skipped,
}

impl Analysis<'_> {
    /// The hints for the elaborations of the items that meet `span`.
    pub fn hints(self, span: Span) -> Vec<Hint> {
        let positions = self.items_at(span);
        let (mut session, mut hints) = (self.session_before(positions.start), Vec::new());
        for position in positions {
            if session.is_interrupted() {
                break;
            }
            let entries = &self.run.session.log.entries()[..self.before(position).entries];
            let missed = &entries[session.log.entries().len()..];
            for entry in missed {
                session.log.append_entry(entry.clone());
            }
            for (posed, strategy) in self.queries(position) {
                hints.extend(
                    session.look(strategy, |it| elaboration(it, &posed)).into_iter().flatten(),
                );
            }
        }
        hints.sort_by_key(|it| it.offset);
        hints
    }

    /// The results on the lines that meet `span`, each with the offset of its line's end.
    pub fn line_results(self, span: Span) -> Vec<(u32, LineResult)> {
        let source = self.source();
        let with_line = Span { start: source.line_around(span.start).start, ..span };
        let items = self.run.items[self.items_at(with_line)].iter();
        items
            .filter_map(|it| Some((source.line_around(it.span.end).end, self.line_result(it)?)))
            .collect()
    }

    pub fn line_result(self, item: &RanItem) -> Option<LineResult> {
        match self.evaluation(item) {
            _ if !item.is_ok() => item.reply.clone().map(LineResult::Reply),
            _ if item.command.is_some_and(|it| !CHECKING.allows(it.effect())) => {
                Some(LineResult::Skipped)
            }
            Evaluation::Finished(reply) if item.has_result => Some(LineResult::Reply(reply)),
            Evaluation::Abandoned(steps) => Some(LineResult::Abandoned(steps)),
            _ => None,
        }
    }
}

fn elaboration(explainer: Explainer<'_>, posed: &Posed) -> Option<Vec<Hint>> {
    let recording = explainer.checker().recording().query(&posed.query).recording?;
    let why = explainer.why(&posed.query, [&recording; 2], &posed.quotation(), MOST_IN_ITEM);
    let draft = Draft::new(&posed.source.text, posed.span);
    let (mut hints, mut bare) = (Vec::new(), None);
    let is_same_instance = |one: &TypeArgumentRow, next: &TypeArgumentRow| {
        one.span == next.span && one.place == next.place
    };
    for rows in why.type_arguments.rows.chunk_by(is_same_instance) {
        let own = rows.iter().filter_map(|it| type_argument(it, &draft));
        let TypeArgumentRow { span, place: Place::After, .. } = rows[0] else {
            hints.extend(own);
            continue;
        };
        // `f nil [ℕ]` would seem to give the type argument to `f nil`.
        let is_bare = bare.get_or_insert_with(|| bare_arguments(&posed.query.term)).contains(&span);
        let needs_parentheses = is_bare && draft.with_parentheses(span) == span;
        if needs_parentheses {
            hints.push(parenthesis(span.start, "("));
        }
        hints.extend(own);
        if needs_parentheses {
            hints.push(parenthesis(span.end, ")"));
        }
    }
    hints.extend(why.lambdas.rows.iter().flat_map(|it| annotation(it, &draft)));
    Some(hints)
}

/// The terms that are arguments of a written application.
fn bare_arguments(term: &Term) -> FxHashSet<Span> {
    let mut spans = FxHashSet::default();
    for spine in term.walk() {
        let sugared = spine.sugared_head().and_then(Term::sugared_arguments).unwrap_or(0);
        spans.extend(spine.arguments().iter().skip(sugared).map(|it| it.span()));
    }
    spans
}

fn parenthesis(offset: u32, label: &str) -> Hint {
    Hint { offset, label: text![label], stands_apart: false, tooltip: Vec::new() }
}

/// An unsolved type argument is shown too, as `[?X]`, or the next would seem to take its place.
fn type_argument(row: &TypeArgumentRow, draft: &Draft<'_>) -> Option<Hint> {
    let found = row.found.as_ref();
    let ty = found.map_or_else(|| text!["?", &*row.name], |it| it.ty.clipped(LONGEST_TYPE));
    let (offset, label) = match draft.from(row.span.start) {
        _ if found.is_some_and(|it| it.provenance == Provenance::Explicit) => return None,
        _ if row.place == Place::After => (row.span.end, text!["[", ty, "]"]),
        [open, skip, ..] if open.kind == TokenKind::OpenSquare => {
            (found.and(Some(skip.span.end))?, text!["= ", ty])
        }
        _ => (draft.end_before(draft.with_parentheses(row.span)), text!["[", ty, "]"]),
    };
    let mut tooltip = vec![Block::Prose(type_argument_sentence(row, draft.text))];
    tooltip.extend(
        found.filter(|it| !it.quoted.is_empty()).map(|it| Block::Code(vec![it.quoted.clone()])),
    );
    Some(Hint { offset, label, stands_apart: true, tooltip })
}

/// One of several variables needs parentheses, or its type would seem to take in the next.
fn annotation(row: &LambdaRow, draft: &Draft<'_>) -> Vec<Hint> {
    use TokenKind::*;
    let (Some((ty, _, quoted)), Some(sentence)) = (&row.found, lambda_sentence(row)) else {
        return Vec::new();
    };
    let before = draft.up_to(row.span.start).last().map(|it| it.kind);
    let after = draft.from(row.span.end).first().map(|it| it.kind);
    let is_only_variable = matches!((before, after), (Some(Lambda | LambdaWord), Some(Dot)));
    let hint = |offset: u32, label: Text| {
        let tooltip = vec![Block::Prose(sentence.clone()), Block::Code(vec![quoted.clone()])];
        Hint { offset, label, stands_apart: false, tooltip }
    };
    let label = text![":", ty.clipped(LONGEST_TYPE)];
    if is_only_variable {
        return vec![hint(row.span.end, label)];
    }
    vec![hint(row.span.start, text!["("]), hint(row.span.end, text![label, ")"])]
}

/// `text` is that of the source.
pub fn type_argument_sentence(row: &TypeArgumentRow, text: &str) -> Text {
    let name = text![code(&*row.name), " of ", code(&row.applicand), " is "];
    let bounds = row.bounded.as_ref().map(Bounded::sentences);
    let Some(found) = &row.found else { return text![name, "unsolved.", bounds] };
    let matched = found.matched.as_ref().map(|matched| {
        let source = Quotation::new(text, found.span).opening();
        // A written type is in the match already.
        let is_news =
            !source.is_empty() && !matched.as_str().ends_with(&format!(":= {}", source.as_str()));
        let source = is_news.then(|| text![", from ", code(source)]);
        text![source, ", by the match ", code(matched)]
    });
    text![name, code(&found.ty), ": ", found.provenance.name(), matched, ".", bounds]
}

pub fn lambda_sentence(row: &LambdaRow) -> Option<Text> {
    let (ty, reason, _) = row.found.as_ref()?;
    Some(text![code(&*row.name), " gets ", code(ty), " from ", reason, "."])
}
