//! Turns the bytes of a file into text, however it was saved.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Reads UTF-8 and UTF-16, with or without a byte-order mark. Bytes that are not UTF-8 are read
/// as Windows-1252, so that one pasted comment does not spoil the symbols around it.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Some(encoding) = utf16_encoding(bytes) {
        return encoding.decode(bytes).0;
    }
    if let Some(text) = UTF_8.decode_without_bom_handling_and_without_replacement(bytes) {
        return text;
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text.into()
}

/// The bytes of a file, for changing a part of them.
pub struct Encoded<'a> {
    bytes: &'a [u8],
    /// Windows-1252 only if nothing in the file is beyond ASCII and also UTF-8.
    encoding: &'static Encoding,
}

impl<'a> Encoded<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let is_legacy = || !bytes.is_ascii() && bytes.utf8_chunks().all(|it| it.valid().is_ascii());
        let encoding =
            utf16_encoding(bytes).unwrap_or_else(|| if is_legacy() { WINDOWS_1252 } else { UTF_8 });
        Self { bytes, encoding }
    }

    fn is_utf16(&self) -> bool {
        self.encoding == UTF_16LE || self.encoding == UTF_16BE
    }

    /// Each character, a byte-order mark included, with the offset at which it ends.
    pub fn characters(&self) -> Box<dyn Iterator<Item = (char, usize)> + 'a> {
        let mut end = 0;
        let mut ending = move |(character, length): (char, usize)| {
            end += length;
            (character, end)
        };
        if self.is_utf16() {
            let text = self.encoding.decode_without_bom_handling(self.bytes).0;
            let characters = Vec::from_iter(text.chars()).into_iter();
            return Box::new(characters.map(move |it| ending((it, 2 * it.len_utf16()))));
        }
        let of_chunk = |chunk: std::str::Utf8Chunk<'a>| {
            let legacy =
                Vec::from_iter(WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0.chars());
            chunk
                .valid()
                .chars()
                .map(|it| (it, it.len_utf8()))
                .chain(legacy.into_iter().map(|it| (it, 1)))
        };
        Box::new(self.bytes.utf8_chunks().flat_map(of_chunk).map(ending))
    }

    /// `text` as the rest of the file is encoded.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        if self.is_utf16() {
            let unit = if self.encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            return text.encode_utf16().flat_map(unit).collect();
        }
        let (bytes, _, has_unmappable) = self.encoding.encode(text);
        if has_unmappable { text.into() } else { bytes.into_owned() }
    }
}

/// Whether input that starts with these bytes is UTF-16.
pub fn is_utf16(bytes: &[u8]) -> bool {
    utf16_encoding(bytes).is_some()
}

fn utf16_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return (encoding != UTF_8).then_some(encoding);
    }
    // Without a mark, the ASCII in a program shows as a zero in every other byte.
    let sample = &bytes[..bytes.len().min(1024)];
    let mostly_zero = |parity: usize| {
        let zeros = sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
        zeros >= 2 && zeros * 4 > sample.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}
