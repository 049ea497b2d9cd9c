//! The protocol's lines and columns, which count the text as it was sent, and a source's offsets, which
//! count it as it was read. Reading keeps the lines, so only columns differ.

use std::cell::OnceCell;
use std::rc::Rc;

use lsp_types::{Position, PositionEncodingKind, Range, TextEdit};

use crate::syntax::{Edit, Source, Span};

/// What a column counts.
#[derive(Clone, Copy, Default)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|it| it.kind().as_str() == name)
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn units(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
            Self::Utf32 => 1,
        }
    }

    fn measure(self, text: &str) -> isize {
        text.chars().map(|it| self.units(it).cast_signed()).sum()
    }

    /// The offset of `position` in text as it was sent. Past the end of a line is at its end.
    pub fn offset_in(self, text: &str, position: Position) -> usize {
        let is_break = |byte: u8| byte == b'\n' || byte == b'\r';
        let end_of_line = |start: usize| {
            start + text[start..].bytes().position(is_break).unwrap_or(text.len() - start)
        };
        let mut start = 0;
        for _ in 0..position.line {
            let end = end_of_line(start);
            if end == text.len() {
                return end;
            }
            start = end + if text[end..].starts_with("\r\n") { 2 } else { 1 };
        }
        let mut column = 0;
        let passed = text[start..end_of_line(start)].chars().take_while(|&it| {
            column += self.units(it);
            column <= position.character as usize
        });
        start + passed.map(char::len_utf8).sum::<usize>()
    }
}

pub struct Positions {
    source: Rc<Source>,
    encoding: Encoding,
    /// From each of these offsets on, there are so many more units before an offset than bytes.
    shifts: OnceCell<Vec<(u32, isize)>>,
}

impl Positions {
    pub fn new(source: &Rc<Source>, encoding: Encoding) -> Self {
        Self { source: source.clone(), encoding, shifts: OnceCell::new() }
    }

    fn shifts(&self) -> &[(u32, isize)] {
        self.shifts.get_or_init(|| {
            let (text, encoding) = (&self.source.text, self.encoding);
            let wide = text.char_indices().filter(|(_, it)| !it.is_ascii()).map(|(start, it)| {
                let shift = encoding.units(it).cast_signed() - it.len_utf8().cast_signed();
                ((start + it.len_utf8()) as u32, shift)
            });
            let composed = self.source.composed.iter().map(|(span, written)| {
                (span.end, encoding.measure(written) - encoding.measure(span.of(text)))
            });
            let mut shifts: Vec<(u32, isize)> = wide.chain(composed).collect();
            shifts.sort_by_key(|&(offset, _)| offset);
            let mut total = 0;
            for (_, shift) in &mut shifts {
                total += *shift;
                *shift = total;
            }
            shifts
        })
    }

    fn column(&self, line: usize, offset: usize) -> u32 {
        let units = |offset: usize| {
            let before =
                &self.shifts()[..self.shifts().partition_point(|&(it, _)| it as usize <= offset)];
            offset.cast_signed() + before.last().map_or(0, |&(_, shift)| shift)
        };
        let has_mark = self.source.marked_lines.binary_search(&line).is_ok();
        let mark = if has_mark { self.encoding.measure("\u{feff}") } else { 0 };
        (mark + units(offset) - units(self.source.line_starts()[line])) as u32
    }

    pub fn position(&self, offset: u32) -> Position {
        let offset = self.source.text.floor_char_boundary(offset as usize);
        let line = self.source.lines_before(offset);
        Position { line: line as u32, character: self.column(line, offset) }
    }

    pub fn range(&self, span: Span) -> Range {
        Range { start: self.position(span.start), end: self.position(span.end) }
    }

    pub fn offset(&self, Position { line, character }: Position) -> u32 {
        let Some(span) = self.source.line((line as usize).saturating_add(1)) else {
            return self.source.text.len() as u32;
        };
        let characters = span.of(&self.source.text).char_indices();
        let ends = characters.map(|(at, it)| span.range().start + at + it.len_utf8());
        ends.take_while(|&end| self.column(line as usize, end) <= character)
            .last()
            .map_or(span.start, |it| it as u32)
    }

    pub fn span(&self, range: Range) -> Span {
        let ends = [range.start, range.end].map(|it| self.offset(it));
        Span { start: ends[0].min(ends[1]), end: ends[0].max(ends[1]) }
    }

    pub fn edits(&self, edits: &[Edit]) -> Vec<TextEdit> {
        edits
            .iter()
            .map(|it| TextEdit { range: self.range(it.span), new_text: it.replacement.clone() })
            .collect()
    }
}
