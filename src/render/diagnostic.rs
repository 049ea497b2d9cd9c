//! Errors and holes: what is wrong, what to write, the source excerpt, labelled fields, and help.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::page::{Page, is_unsafe};
use super::shorten::{Shortened, columns};
use super::wrap::width;
use crate::base::{Role, Text, plural, text};
use crate::reply::Reply;
use crate::syntax::{Code, Diagnostic, Field, Source, Span};

const MOST_SHOWN: usize = 50;
/// The room for a footnote's number after the carets.
const MARK_COLUMNS: usize = 4;

pub fn all(page: &mut Page, reply: &Reply) {
    if let Some(recap) = &reply.recap {
        return recap.iter().for_each(|note| page.note(note));
    }
    for (position, diagnostic) in reply.diagnostics.iter().take(MOST_SHOWN).enumerate() {
        if position > 0 || !page.is_empty() {
            page.blank();
        }
        let heading = match diagnostic.code {
            Code::Hole => Text::styled(Role::Meta, "hole"),
            code => Text::styled(Role::Bad, format!("error[{}]", code.name())),
        };
        one(page, &heading, diagnostic, &reply.source);
    }
    let more = reply.diagnostics.len().saturating_sub(MOST_SHOWN);
    if more > 0 {
        page.note(&text![plural(more, "more problem"), " not shown; `--json` lists them"]);
    }
    reply.notes.iter().for_each(|note| page.note(note));
}

pub fn warnings(page: &mut Page, reply: &Reply) {
    const MOST_SHOWN: usize = 5;
    for warning in reply.warnings.iter().take(MOST_SHOWN) {
        if !page.is_empty() {
            page.blank();
        }
        one(page, &Text::styled(Role::Meta, "warning"), warning, &reply.source);
    }
    if reply.warnings.len() > MOST_SHOWN {
        page.note(&text![plural(reply.warnings.len() - MOST_SHOWN, "more warning"), " not shown"]);
    }
}

fn one(page: &mut Page, heading: &Text, diagnostic: &Diagnostic, source: &Source) {
    page.hanging(&text![heading, ": "], &text!["  "], &diagnostic.message.with_role(Role::Heading));
    let (advice, help) = diagnostic.advice_and_help();
    if let Some(advice) = advice {
        page.led(&text!["  ", Text::styled(Role::Heading, "help"), ": "], advice);
    }
    let (excerpt, footnotes) = excerpt(page, diagnostic, source);
    let margin = " ".repeat(source.position(window(diagnostic, source).end).line.to_string().len());
    let gutter = |symbol: &str| text![margin, Text::styled(Role::Input, symbol)];
    page.unwrapped(&text![gutter("--> "), source.location(diagnostic.span)]);
    page.verbatim(&excerpt);
    footnotes.iter().for_each(|footnote| page.led(&gutter(" = "), footnote));

    let fields = diagnostic.distinct_fields();
    let labels = fields.iter().map(|(field, _)| field.name().len()).max().unwrap_or(0);
    let mut previous = None;
    for (field, value) in fields {
        let lead = match previous.replace(field) == Some(field) {
            true => text![margin, " ".repeat(labels + 5)],
            false => text![
                gutter(" = "),
                Text::styled(Role::Heading, format!("{:>labels$}", field.name())),
                ": "
            ],
        };
        // Marking a whole type says no more than the message does.
        let is_all_marked =
            value.runs().skip_while(|(style, _)| !style.marked).all(|(style, _)| style.marked)
                && !diagnostic.fields.iter().any(|(field, _)| *field == Field::Difference);
        page.led(&lead, &if is_all_marked { value.unmarked() } else { value.clone() });
    }
    let notes = diagnostic.legend.iter().map(|it| ("note", it));
    for (word, line) in notes.chain(help.iter().map(|it| ("help", it))) {
        page.led(&text![gutter(" = "), Text::styled(Role::Heading, word), ": "], line);
    }
}

/// A term of many lines is pointed at by its first.
fn first_line(span: Span, source: &Source) -> Span {
    Span { end: span.end.min(source.line_around(span.start).end).max(span.start), ..span }
}

/// The stretch of source to quote: whole lines around every label, unless that is far too much.
fn window(diagnostic: &Diagnostic, source: &Source) -> Span {
    const MOST_BYTES: usize = 4_000;
    let line_of = |offset: u32| source.line(source.position(offset).line).unwrap_or_default();
    let lines = |start: u32, end: u32| line_of(start).to(line_of(end));
    let spans = || {
        let related = diagnostic.related.iter().map(|(span, _)| *span);
        related.chain([diagnostic.span]).map(|it| first_line(it, source))
    };
    let all = lines(
        spans().map(|it| it.start).min().unwrap_or(0),
        spans().map(|it| it.end).max().unwrap_or(0),
    );
    if all.range().len() <= MOST_BYTES {
        return all;
    }
    let (start, line) = (diagnostic.span.range().start, line_of(diagnostic.span.start).range());
    let boundary =
        |offset: usize| source.text.floor_char_boundary(offset.clamp(line.start, line.end));
    Span::new(boundary(start.saturating_sub(200))..boundary(start + 200))
}

/// The quoted source, and the labels that did not fit beside it.
fn excerpt(page: &Page, diagnostic: &Diagnostic, source: &Source) -> (String, Vec<Text>) {
    let window = window(diagnostic, source);
    if !window.is_written() {
        return (String::new(), Vec::new());
    }
    // Each replacement has the length of what it replaces, so that spans still fit.
    let harmless = |it: char| match it.len_utf8() {
        2 if is_unsafe(it) => '¿',
        3 if is_unsafe(it) => '\u{fffd}',
        _ => it,
    };
    let whole: String = window.of(&source.text).chars().map(harmless).collect();
    let related =
        diagnostic.related.iter().map(|(span, label)| (AnnotationKind::Context, *span, label));
    let labels =
        [(AnnotationKind::Primary, diagnostic.span, &diagnostic.label)].into_iter().chain(related);
    let within = |span: Span| {
        let span = first_line(span, source);
        let start = span.start.checked_sub(window.start).filter(|_| span.start <= window.end)?;
        Some(start as usize..(span.end.min(window.end) - window.start) as usize)
    };
    let ranges: Vec<Range<usize>> =
        labels.clone().filter_map(|(_, span, _)| within(span)).collect();
    let marks: Vec<usize> = ranges.iter().flat_map(|range| [range.start, range.end]).collect();
    let gutter = source.position(window.end).line.to_string().len() + 3;
    let mut quoted = Shortened::new(&whole, &marks, page.width.saturating_sub(gutter));
    let end_column = |quoted: &Shortened, offset: usize| {
        gutter
            + columns(quoted.text[..quoted.offset(offset)].rsplit('\n').next().unwrap_or_default())
    };
    if ranges.iter().any(|range| end_column(&quoted, range.end) + MARK_COLUMNS > page.width) {
        quoted = Shortened::new(&whole, &marks, page.width.saturating_sub(gutter + MARK_COLUMNS));
    }

    let mut snippet = Snippet::source(&quoted.text).line_start(source.position(window.start).line);
    let mut footnotes = Vec::new();
    for (kind, span, label) in labels {
        let Some(range) = within(span) else {
            footnotes.push(text![source.location(span), ": ", label]);
            continue;
        };
        let column = end_column(&quoted, range.end);
        let range = quoted.offset(range.start)..quoted.offset(range.end);
        let mut label = page.spelled(label);
        if !label.is_empty() && column + width(&label) + MARK_COLUMNS > page.width {
            let mark = format!("({})", footnotes.len() + 1);
            footnotes.push(text![mark, " ", label]);
            label = text![mark];
        }
        snippet = snippet.annotation(
            kind.span(range).label(Some(label.as_str().to_owned()).filter(|it| !it.is_empty())),
        );
    }
    let level = if diagnostic.code == Code::Hole { Level::WARNING } else { Level::ERROR };
    let renderer = if page.layout.color { Renderer::styled() } else { Renderer::plain() };
    // The lines fit already, and the renderer must not cut them again.
    let mut rendered = renderer
        .term_width(usize::from(u16::MAX))
        .render(&[Group::with_level(level).element(snippet)]);
    rendered.push('\n');
    (rendered, footnotes)
}
