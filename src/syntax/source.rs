//! Source text and places in it.

use std::cell::OnceCell;
use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use crate::base::limits;

/// A range of bytes in a [`Source`]. The empty default marks what nobody wrote.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Offsets fit in 32 bits because of [`limits::FILE_BYTES`].
    pub fn new(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    pub fn is_written(self) -> bool {
        self.start < self.end
    }

    pub fn contains(self, offset: usize) -> bool {
        self.range().contains(&offset)
    }

    /// Whether a cursor at `offset` is in it or at one of its ends.
    pub fn touches(self, offset: u32) -> bool {
        self.start <= offset && offset <= self.end
    }

    pub fn covers(self, inner: Self) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }

    pub fn meets(self, other: Self) -> bool {
        self.start <= other.end && other.start <= self.end
    }

    pub fn of(self, text: &str) -> &str {
        text.get(self.range()).unwrap_or_default()
    }
}

/// A line and a column, both counted from 1; columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    /// Reads `[FILE:]LINE:COLUMN`, with or without the arrow that errors put before it.
    pub fn read(written: &str) -> Option<(Option<&str>, Self)> {
        let written = written.trim_start_matches("-->").trim_start().trim_end_matches(':');
        let (rest, column) = written.rsplit_once(':')?;
        let (file, line) =
            rest.rsplit_once(':').map_or((None, rest), |(file, line)| (Some(file), line));
        Some((file, Self { line: line.parse().ok()?, column: column.parse().ok()? }))
    }
}

impl fmt::Display for Position {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}", self.line, self.column)
    }
}

pub struct Source {
    pub name: String,
    pub text: String,
    /// The file it was read from, if any, in the form that identifies it.
    pub identity: Option<PathBuf>,
    /// If so, `text` is empty.
    pub is_too_large: bool,
    /// The prompt and pipes arrive in pieces that number their lines on from the last.
    first_line: usize,
    line_starts: OnceCell<Vec<usize>>,
    /// The stretches of `text` that were composed, in order, each with what was written.
    pub composed: Vec<(Span, String)>,
    /// The lines, counted from 0, that started with a byte-order mark.
    pub marked_lines: Vec<usize>,
}

impl Source {
    /// Takes `text` with its line endings unified and its accents composed.
    pub fn new(name: &str, text: &str, first_line: usize) -> Self {
        let is_too_large = text.len() > limits::FILE_BYTES;
        let text = if is_too_large { "" } else { text };
        let (mut text, mut marked_lines) = (text.to_owned(), Vec::new());
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        if text.contains('\u{feff}') {
            // Files that were joined bring their byte-order marks along.
            let marked = text.lines().enumerate().filter(|(_, it)| it.starts_with('\u{feff}'));
            marked_lines.extend(marked.map(|(line, _)| line));
            text = text.strip_prefix('\u{feff}').unwrap_or(&text).replace("\n\u{feff}", "\n");
        }
        // The usual symbols are left out of the check, since none of them composes.
        let unusual = beyond_ascii(&text).filter(|it| !matches!(it, 'λ' | 'Λ' | '∀' | '→' | 'ℕ'));
        let (text, composed) = match is_nfc_quick(unusual) {
            IsNormalized::Yes => (text, Vec::new()),
            _ => compose(&text),
        };
        Self {
            name: name.to_owned(),
            text,
            identity: None,
            is_too_large,
            first_line,
            line_starts: OnceCell::new(),
            composed,
            marked_lines,
        }
    }

    /// What tells it from other sources: its file, or else its name.
    pub fn file(&self) -> &Path {
        self.identity.as_deref().unwrap_or(Path::new(&self.name))
    }

    /// Whether the two are texts of one file, if not the same text.
    pub fn is_same_file(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.file() == other.file()
    }

    /// The text at `span` with its accents as they were written.
    pub fn as_written(&self, span: Span) -> String {
        let (mut written, mut start) = (String::new(), span.start);
        let first = self.composed.partition_point(|(it, _)| it.start < span.start);
        for (part, original) in
            self.composed[first..].iter().take_while(|(it, _)| it.end <= span.end)
        {
            written.extend([Span { start, end: part.start }.of(&self.text), original]);
            start = part.end;
        }
        written + Span { start, ..span }.of(&self.text)
    }

    pub fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let after_breaks = self.text.match_indices('\n').map(|(offset, _)| offset + 1);
            std::iter::once(0).chain(after_breaks).collect()
        })
    }

    /// How many lines come before the one that `offset` is in.
    pub fn lines_before(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset) - 1
    }

    /// The line that `offset` is in, without its line break.
    pub fn line_around(&self, offset: u32) -> Span {
        self.line(self.first_line + self.lines_before(offset as usize)).unwrap_or_default()
    }

    pub fn position(&self, offset: u32) -> Position {
        let offset = offset as usize;
        let line = self.lines_before(offset);
        let before = self.text.get(self.line_starts()[line]..offset).unwrap_or_default();
        Position { line: self.first_line + line, column: before.chars().count() + 1 }
    }

    /// The given line, without its line break.
    pub fn line(&self, line: usize) -> Option<Span> {
        let index = line.checked_sub(self.first_line)?;
        let start = *self.line_starts().get(index)?;
        let end = self.line_starts().get(index + 1).map_or(self.text.len(), |next| next - 1);
        Some(Span::new(start..end))
    }

    pub fn offset(&self, position: Position) -> Option<usize> {
        let line = self.line(position.line)?;
        let (within, _) =
            line.of(&self.text).char_indices().nth(position.column.checked_sub(1)?)?;
        Some(line.range().start + within)
    }

    /// `NAME:LINE:COLUMN`, as errors print it and `:type-at` reads it.
    pub fn location(&self, span: Span) -> String {
        format!("{}:{}", self.name, self.position(span.start))
    }

    /// The `--` lines directly above `span`, without their dashes.
    pub fn comment_above(&self, span: Span) -> Vec<&str> {
        let earlier = (self.first_line..self.position(span.start).line).rev();
        let mut lines: Vec<&str> = earlier
            .map_while(|line| self.line(line)?.of(&self.text).trim().strip_prefix("--"))
            .map(str::trim)
            .collect();
        lines.reverse();
        lines
    }
}

fn beyond_ascii(mut text: &str) -> impl Iterator<Item = char> {
    std::iter::from_fn(move || {
        let words = text.as_bytes().as_chunks::<8>().0;
        text = &text[8 * words.iter().take_while(|it| it.is_ascii()).count()..];
        let mut rest = text.trim_start_matches(|it: char| it.is_ascii()).chars();
        let next = rest.next();
        text = rest.as_str();
        next
    })
}

/// `text` in normal form C, and the stretches that changed. It is cut before each character that
/// cannot join the one before, so that no stretch reaches from one token into the next.
fn compose(mut text: &str) -> (String, Vec<(Span, String)>) {
    let (mut composed, mut changes) = (String::with_capacity(text.len()), Vec::new());
    while !text.is_empty() {
        let stands_alone = |it: char| {
            it.is_ascii()
                || canonical_combining_class(it) == 0
                    && is_nfc_quick(std::iter::once(it)) == IsNormalized::Yes
        };
        let next = text.char_indices().skip(1).find(|&(_, it)| stands_alone(it));
        let (piece, rest) = text.split_at(next.map_or(text.len(), |(offset, _)| offset));
        let start = composed.len();
        composed.extend(piece.nfc());
        if composed[start..] != *piece {
            let first = piece.chars().next().filter(|&it| composed[start..].starts_with(it));
            let same = first.map_or(0, char::len_utf8);
            changes.push((Span::new(start + same..composed.len()), piece[same..].to_owned()));
        }
        text = rest;
    }
    (composed, changes)
}
