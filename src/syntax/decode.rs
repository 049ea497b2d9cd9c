//! Turns the bytes of a file into text, however it was saved.

use std::borrow::Cow;

/// Decoded here, since a library's tables for East Asian encodings would add a tenth to the playground.
#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Utf8,
    Utf16 { is_big_endian: bool },
    Windows1252,
}

/// What the bytes from 0x80 to 0x9F are in Windows-1252. Any other byte is its own code point.
const PUNCTUATION: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

fn windows_1252(byte: u8) -> char {
    let position = usize::from(byte).checked_sub(0x80);
    position.and_then(|it| PUNCTUATION.chars().nth(it)).unwrap_or(char::from(byte))
}

fn utf16(bytes: &[u8], is_big_endian: bool) -> impl Iterator<Item = char> {
    let unit = if is_big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    let (pairs, rest) = bytes.as_chunks();
    let characters = char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok);
    characters.chain(rest.iter().map(|_| None)).map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER))
}

/// Reads UTF-8 and UTF-16, with or without a byte-order mark. Bytes that are not UTF-8 are read
/// as Windows-1252, so that one pasted comment does not spoil the symbols around it.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Some(Encoding::Utf16 { is_big_endian }) = utf16_encoding(bytes) {
        let mut characters = utf16(bytes, is_big_endian).peekable();
        characters.next_if_eq(&'\u{feff}');
        return characters.collect();
    }
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(windows_1252));
    }
    text.into()
}

/// The bytes of a file, for changing a part of them.
pub struct Encoded<'a> {
    bytes: &'a [u8],
    /// Windows-1252 only if nothing in the file is beyond ASCII and also UTF-8.
    encoding: Encoding,
}

impl<'a> Encoded<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let is_legacy = || !bytes.is_ascii() && bytes.utf8_chunks().all(|it| it.valid().is_ascii());
        let other = || if is_legacy() { Encoding::Windows1252 } else { Encoding::Utf8 };
        Self { bytes, encoding: utf16_encoding(bytes).unwrap_or_else(other) }
    }

    /// Each character, a byte-order mark included, with the offset at which it ends.
    pub fn characters(&self) -> Box<dyn Iterator<Item = (char, usize)> + 'a> {
        let mut end = 0;
        let mut ending = move |(character, length): (char, usize)| {
            end += length;
            (character, end)
        };
        if let Encoding::Utf16 { is_big_endian } = self.encoding {
            let characters = utf16(self.bytes, is_big_endian);
            return Box::new(characters.map(move |it| ending((it, 2 * it.len_utf16()))));
        }
        let of_chunk = |chunk: std::str::Utf8Chunk<'a>| {
            let legacy = chunk.invalid().iter().map(|&it| (windows_1252(it), 1));
            chunk.valid().chars().map(|it| (it, it.len_utf8())).chain(legacy)
        };
        Box::new(self.bytes.utf8_chunks().flat_map(of_chunk).map(ending))
    }

    /// `text` as the rest of the file is encoded, or as UTF-8 if that lacks one of its characters.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        match self.encoding {
            Encoding::Utf8 => text.into(),
            Encoding::Utf16 { is_big_endian } => {
                let unit = if is_big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                text.encode_utf16().flat_map(unit).collect()
            }
            Encoding::Windows1252 => {
                let byte =
                    |character: char| (0..=u8::MAX).find(|&it| windows_1252(it) == character);
                text.chars().map(byte).collect::<Option<Vec<u8>>>().unwrap_or_else(|| text.into())
            }
        }
    }
}

/// Whether input that starts with these bytes is UTF-16.
pub fn is_utf16(bytes: &[u8]) -> bool {
    utf16_encoding(bytes).is_some()
}

fn utf16_encoding(bytes: &[u8]) -> Option<Encoding> {
    let utf16 = |is_big_endian: bool| Some(Encoding::Utf16 { is_big_endian });
    match bytes {
        [0xfe, 0xff, ..] => return utf16(true),
        [0xff, 0xfe, ..] => return utf16(false),
        [0xef, 0xbb, 0xbf, ..] => return None,
        _ => {}
    }
    // Without a mark, the ASCII in a program shows as a zero in every other byte.
    let sample = &bytes[..bytes.len().min(1024)];
    let mostly_zero = |parity: usize| {
        let zeros = sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
        zeros >= 2 && zeros * 4 > sample.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => utf16(true),
        (false, true) => utf16(false),
        _ => None,
    }
}
