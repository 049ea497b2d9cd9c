//! Files as people save them.

use crate::lab::Lab;

const CLEAN: &str =
    "-- café\ndef café : ℕ → ℕ =\n  λx. suc\n    x\n:type café\ncafé 1\ndef bad = café true\n";

fn outcome(bytes: impl Into<Vec<u8>>) -> Vec<serde_json::Value> {
    Lab::new().file("a.slti", bytes).all(":load a.slti")
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_form_gives_the_clean_files_result() {
    let marked = format!("\u{feff}{CLEAN}");
    let legacy_comment =
        [b"-- caf\xe9 \x93", CLEAN.strip_prefix("-- café").unwrap().as_bytes()].concat();
    let clean = outcome(CLEAN);
    assert_eq!(
        (clean[1]["value"].as_str(), clean[2]["errors"][0]["column"].as_u64()),
        (Some("2"), Some(16))
    );
    for (form, bytes) in [
        ("byte-order mark", marked.clone().into_bytes()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("unmarked UTF-16LE", utf16(CLEAN, u16::to_le_bytes)),
        ("unmarked UTF-16BE", utf16(CLEAN, u16::to_be_bytes)),
        ("Windows-1252 comment", legacy_comment),
        ("CRLF", CLEAN.replace('\n', "\r\n").into()),
        ("CR", CLEAN.replace('\n', "\r").into()),
        ("tabs", CLEAN.replace("  ", "\t").into()),
        ("no-break spaces", CLEAN.replace(' ', "\u{a0}").into()),
        ("no final newline", CLEAN.trim_end().into()),
        ("decomposed accents", CLEAN.replacen('é', "e\u{301}", 3).into()),
    ] {
        assert_eq!(outcome(bytes.clone()), clean, "{form}");
        let mut stream = slti::Stream::default();
        let piped: String = bytes.chunks(7).map(|chunk| stream.push(chunk)).collect();
        assert_eq!(outcome(piped + &stream.finish()), clean, "{form} through a pipe");
    }
}

#[test]
fn a_wholly_indented_file_has_the_same_items() {
    let indented: String = CLEAN.lines().map(|line| ["    ", line, "\n"].concat()).collect();
    let (clean, indented) = (outcome(CLEAN), outcome(indented));
    assert_eq!(
        (&indented[..2], indented[2]["errors"][0]["column"].as_u64()),
        (&clean[..2], Some(20))
    );
}

#[test]
fn control_characters_are_named_and_never_echoed() {
    let mut lab = Lab::new();
    let shown = lab.text(
        "z \u{1b}[2J -- \u{7}\u{9b}\u{7f}\n:load \u{1b}]0;x\u{7}\n-- \u{1b}c\ndef a = z\n:info a",
    );
    assert!(shown.contains("the control character U+001B"));
    assert!(!shown.contains(|it: char| it.is_control() && it != '\n'), "{shown:?}");
}

#[test]
fn files_with_byte_order_marks_can_be_joined() {
    let joined = "\u{feff}def a = 1\r\n\u{feff}def b = suc a\r\n\u{feff}b\n";
    assert_eq!(outcome(joined)[0]["value"], "2");
    assert_eq!(outcome(utf16(joined, u16::to_le_bytes))[0]["value"], "2");
}

#[test]
fn every_byte_of_windows_1252_is_read_as_a_browser_reads_it() {
    let comment = Vec::from_iter((0x80..=0xff).flat_map(|byte| [byte, b' ']));
    let mut stream = slti::Stream::default();
    let read = stream.push(&comment) + &stream.finish();
    assert_eq!(read, encoding_rs::WINDOWS_1252.decode_without_bom_handling(&comment).0);
}
