//! Replacements in a source's text, and in the bytes that it was read from.

use super::decode::Encoded;
use super::{Source, Span, decode};

/// Lists of these are in order, and do not overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub replacement: String,
}

/// The part of `text` at `span`, with the `edits` that lie in it.
pub fn edited(text: &str, span: Span, edits: &[Edit]) -> String {
    let (mut out, mut start) = (String::new(), span.start);
    for edit in edits {
        out.extend([Span { start, end: edit.span.start }.of(text), &edit.replacement]);
        start = edit.span.end;
    }
    out + Span { start, ..span }.of(text)
}

/// `bytes`, which `source` was read from, with every byte outside the edits as it was. `None` if
/// the result would not read as the edited text.
pub fn edited_bytes(bytes: &[u8], source: &Source, edits: &[Edit]) -> Option<Vec<u8>> {
    let file = Encoded::new(bytes);
    let mut characters = file.characters().peekable();
    let (mut read, mut offset) = (0, 0);
    // Where the source's text up to `end` ends in the bytes. Reading drops marks and some CRs.
    let mut offset_of = |end: u32| {
        for wanted in source.as_written(Span { start: read, end }).chars() {
            while characters.next_if(|&(it, _)| it == '\u{feff}' && it != wanted).is_some() {}
            let (found, after) = characters.next()?;
            let line_feed = characters.next_if(|&(it, _)| found == '\r' && it == '\n');
            offset = line_feed.map_or(after, |(_, after)| after);
        }
        // A mark stays in front of what is added to its line.
        if end == 0 || source.text.get(..end as usize)?.ends_with('\n') {
            offset = characters.next_if(|&(it, _)| it == '\u{feff}').map_or(offset, |it| it.1);
        }
        read = end;
        Some(offset)
    };
    let (mut out, mut kept) = (Vec::with_capacity(bytes.len()), 0);
    for edit in edits {
        out.extend(bytes.get(kept..offset_of(edit.span.start)?)?);
        out.extend(file.encode(&edit.replacement));
        kept = offset_of(edit.span.end)?;
    }
    out.extend(bytes.get(kept..)?);
    let expected = edited(&source.text, Span::new(0..source.text.len()), edits);
    (Source::new("", &decode(&out), 1).text == expected).then_some(out)
}
