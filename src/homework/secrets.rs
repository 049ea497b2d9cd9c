//! The parts of a sheet's text that are for the lecturer alone: hidden items and model answers.

use std::rc::Rc;

use crate::resolve::Resolver;
use crate::session::commands::grammar_of;
use crate::session::{Origin, Session, Step};
use crate::syntax::{Edit, Items, Source, Span, TokenKind, ast, comments, edited, intended_names};
use crate::system_f::{Builtin, Term, TermKind};

/// One file of a sheet.
pub struct Secrets {
    pub source: Rc<Source>,
    /// What a handout leaves out, in order.
    pub cuts: Vec<Span>,
    /// The items that it keeps.
    pub kept: Vec<Span>,
    /// The text with blanks for the cuts, so that every span is where it was.
    pub blanked: Rc<Source>,
}

impl Secrets {
    /// Reads all of `source`, past a `:quit` too. `session` has run it.
    pub fn find(source: &Rc<Source>, session: &Session, is_asked: impl Fn(&str) -> bool) -> Self {
        let (text, mut items) = (&source.text, Items::new(&source.text, grammar_of));
        let mut items = std::iter::from_fn(|| items.next_among(session.log.names())).peekable();
        let (mut cuts, mut kept, mut previous) = (Vec::<Span>::new(), Vec::new(), 0);
        while let Some(raw) = items.next() {
            let (span, step) = (raw.span, Step::new(source, Origin::File, raw));
            let is_hidden = step.is_meant_hidden();
            let is_answer = defined_names(&step).into_iter().any(&is_asked);
            if is_hidden || is_answer && !is_stub(session, &step) {
                let next = items.peek().map_or(text.len() as u32, |it| it.span.start);
                let room = Span { start: previous, end: next };
                let above = comments_above(source, span, room).filter(|_| is_hidden);
                // Two on one line go as one, so that the line can go too.
                let is_beside = |it: &mut Span| it.end == span.start && previous < it.end;
                let span = cuts.pop_if(is_beside).map_or(span, |it| it.to(span));
                let cut = with_its_line(source, span, room);
                let is_new = |it: &Span| cuts.last().is_none_or(|last| last.end <= it.start);
                cuts.extend(above.filter(is_new).into_iter().chain([cut]));
                previous = match cut.of(text).ends_with('\n') {
                    true => cut.end,
                    false => above.map_or(previous, |it| it.end),
                };
            } else {
                kept.push(span);
                previous = span.end;
            }
        }
        let blanked = if cuts.is_empty() { source.clone() } else { blanked(source, &cuts) };
        Self { source: source.clone(), cuts, kept, blanked }
    }
}

/// The terms that an item defines or assumes.
pub fn defined_names<'a>(Step { item, raw, .. }: &Step<'a>) -> Vec<&'a str> {
    if raw.tokens[0].kind == TokenKind::Data {
        return Vec::new();
    }
    let terms = intended_names(&raw.tokens, &item.source.text).unwrap_or_default().terms;
    terms.into_iter().map(|it| item.text(it)).collect()
}

/// Whether a declaration only holds an answer's place: it has a hole, is just `bot`, or is an `assume`.
pub fn is_stub(session: &Session, Step { item, raw, .. }: &Step<'_>) -> bool {
    let (text, names) = (&item.source.text, session.log.names());
    let is_gap = |term: &Term| {
        let body = std::iter::successors(Some(term), |it| Some(it.binding()?.1)).last();
        let head = body.and_then(|it| it.innermost_head().as_global());
        head.is_some_and(|it| &**it.symbol.name() == Builtin::Bot.name())
            || term.walk().any(|it| matches!(it.kind(), TermKind::Hole(_)))
    };
    let has_gap = |query: &ast::Query| {
        let found = session.look(session.settings().strategy, |it| {
            let mut resolver = Resolver::new(it.types, names, text).without_suggestions();
            Some(is_gap(&resolver.query(query).term))
        });
        found == Some(true)
    };
    raw.tokens[0].kind == TokenKind::Assume
        || raw.parse(text, grammar_of, names).is_ok_and(|it| it.query().is_some_and(has_gap))
}

/// The whole lines of comments that stand right above `item`. Its `room` reaches to the items on either side.
fn comments_above(source: &Source, item: Span, room: Span) -> Option<Span> {
    let end = first_line(source, item, room)?;
    let (mut start, mut below) = (end, end);
    for comment in comments(&source.text, Span { end, ..room }).into_iter().rev() {
        let between = Span { start: comment.end, end: below }.of(&source.text);
        let line = source.line_around(comment.start).start;
        if between.matches('\n').count() > 1 || line < room.start {
            break;
        }
        below = comment.start;
        if (Span { start: line, end: below }).of(&source.text).trim().is_empty() {
            start = line;
        }
    }
    Some(Span { start, end }).filter(|it| it.is_written())
}

/// Where the first line of `item` starts, unless another item is on it. A comment that runs into that
/// line counts as part of it.
fn first_line(source: &Source, item: Span, room: Span) -> Option<u32> {
    let mut start = source.line_around(item.start).start;
    for comment in comments(&source.text, Span { end: item.start, ..room }).into_iter().rev() {
        if comment.end > start {
            start = source.line_around(comment.start).start;
        }
    }
    (room.start <= start).then_some(start)
}

/// `item` with its `;` and the comments that follow on its line or are indented under it. If no other
/// item shares its lines, they go whole.
fn with_its_line(source: &Source, item: Span, room: Span) -> Span {
    let (text, mut end) = (&source.text, item.end);
    let column = |offset: u32| offset - source.line_around(offset).start;
    let line = source.line_around(item.start);
    let indentation = (line.of(text).len() - line.of(text).trim_start().len()) as u32;
    for comment in comments(text, Span { start: item.end, ..room }) {
        let breaks = Span { start: end, end: comment.start }.of(text).matches('\n').count();
        if breaks > 0 && column(comment.start) <= indentation {
            break;
        }
        end = comment.end;
    }
    let line_break = Span { start: end, ..room }.of(text).find('\n').map(|it| end + it as u32);
    let ends_line = line_break.is_some() || room.range().end == text.len();
    match first_line(source, item, room) {
        Some(start) if ends_line => Span { start, end: line_break.map_or(room.end, |it| it + 1) },
        _ => {
            let before = comments(text, Span { end: item.start, ..room });
            let first = before.into_iter().find(|it| it.start >= line.start).unwrap_or(item);
            Span { start: first.start, end: line_break.unwrap_or(room.end) }
        }
    }
}

fn blanked(source: &Source, cuts: &[Span]) -> Rc<Source> {
    let blank = |&span: &Span| {
        let blanks = span.of(&source.text).bytes().map(|it| if it == b'\n' { '\n' } else { ' ' });
        Edit { span, replacement: blanks.collect() }
    };
    let (whole, edits) = (Span::new(0..source.text.len()), Vec::from_iter(cuts.iter().map(blank)));
    Rc::new(Source::new(&source.name, &edited(&source.text, whole, &edits), 1))
}
