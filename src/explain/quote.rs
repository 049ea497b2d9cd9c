//! A stretch of source on one line, with a part of it marked.

use crate::base::{Role, Style, Text, text};
use crate::syntax::Span;

/// The source of a query, from which parts are pointed out.
#[derive(Clone)]
pub struct Quotation {
    text: String,
    start: usize,
    /// The number and start of each of its lines, if it is shown with those.
    lines: Vec<(usize, usize)>,
}

impl Quotation {
    pub fn new(source: &str, whole: Span) -> Self {
        Self { text: whole.of(source).to_owned(), start: whole.range().start, lines: Vec::new() }
    }

    /// The same, with line numbers from `first` on.
    pub fn numbered(self, first: usize) -> Self {
        let breaks = self.text.match_indices('\n').map(|(offset, _)| self.start + offset + 1);
        Self { lines: (first..).zip(std::iter::once(self.start).chain(breaks)).collect(), ..self }
    }

    /// The number of the line on which `part` starts, if lines are numbered.
    pub fn line_of(&self, part: Span) -> Option<usize> {
        let count = self.lines.partition_point(|&(_, start)| start <= part.range().start);
        Some(self.lines[..count].last()?.0)
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text before, in and after `part`.
    pub fn split(&self, part: Span) -> (&str, &str, &str) {
        let within =
            |offset: usize| self.text.floor_char_boundary(offset.saturating_sub(self.start));
        let (head, after) = self.text.split_at(within(part.range().end));
        let (before, marked) = head.split_at(within(part.range().start).min(head.len()));
        (before, marked, after)
    }

    /// Its start, on one line.
    pub fn opening(&self) -> Text {
        const LONGEST: usize = 60;
        text![on_one_line(&self.text[..self.text.floor_char_boundary(16 * LONGEST)])]
            .clipped(LONGEST)
    }

    /// `part` marked, with some of the line that it stands on.
    pub fn marking(&self, part: Span) -> Text {
        const AROUND: usize = 44;
        let (before, marked, after) = self.split(part);
        let mut text = Text::default();
        let line = before.rfind('\n').map_or(0, |it| it + 1);
        let start = before.floor_char_boundary(before.len().saturating_sub(AROUND));
        // A cut falls between words where there is such a place.
        let start = if start > line {
            before[start..].find(' ').map_or(start, |it| start + it)
        } else {
            line
        };
        if let Some(number) = self.line_of(part) {
            text.append(Text::styled(Role::Faint, format!("{number} | ")));
        }
        if start > line {
            text.append(text![Text::ellipsis(), on_one_line(&before[start..])]);
        } else {
            text.append(on_one_line(before[start..].trim_start()));
        }
        // Only the first line of `part` is shown, and nothing of a later one.
        let (marked, after) = match marked.split_once('\n') {
            Some((first, _)) => (first.trim_end(), ""),
            None => (marked, after.split('\n').next().unwrap_or_default().trim_end()),
        };
        for (piece, most, marked) in [(marked, 4 * AROUND, true), (after, AROUND, false)] {
            let kept = &piece[..piece.floor_char_boundary(most)];
            let is_in_word = piece[kept.len()..].starts_with(|it: char| !it.is_whitespace());
            let end = kept.rfind(' ').filter(|_| is_in_word).map_or(kept.len(), |it| it + 1);
            text.push(Style { marked, ..Style::default() }, &on_one_line(&piece[..end]));
            if end < piece.len() {
                text.append(Text::ellipsis());
                break;
            }
        }
        text
    }
}

pub fn on_one_line(source: &str) -> String {
    let mut line = String::new();
    for character in source.chars() {
        if !character.is_whitespace() {
            line.push(character);
        } else if !line.ends_with(' ') {
            line.push(' ');
        }
    }
    line
}
