//! Unified diffs. They are made of bytes, so that `patch` applies them whatever the encoding.

use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices, group_diff_ops};

const CONTEXT_LINES: usize = 3;

pub fn unified(name: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    // Only a line feed ends a line for `patch`.
    let [old, new] = [old, new].map(|it| Vec::from_iter(it.split_inclusive(|&byte| byte == b'\n')));
    let name = quoted(name);
    let mut diff = [b"--- ", &name[..], b"\n+++ ", &name, b"\n"].concat();
    for hunk in group_diff_ops(capture_diff_slices(Algorithm::Myers, &old, &new), CONTEXT_LINES) {
        let (Some(first), Some(last)) = (hunk.first(), hunk.last()) else { continue };
        let before = numbered(first.old_range().start..last.old_range().end);
        let after = numbered(first.new_range().start..last.new_range().end);
        diff.extend(format!("@@ -{before} +{after} @@\n").bytes());
        for change in &hunk {
            let (removed, added) = (&old[change.old_range()], &new[change.new_range()]);
            let parts = match change.tag() {
                DiffTag::Equal => [(b' ', removed), (b' ', &[][..])],
                _ => [(b'-', removed), (b'+', added)],
            };
            for (sign, line) in
                parts.iter().flat_map(|(sign, lines)| lines.iter().map(move |it| (sign, it)))
            {
                diff.push(*sign);
                diff.extend(*line);
                diff.extend(
                    if line.ends_with(b"\n") { "" } else { "\n\\ No newline at end of file\n" }
                        .bytes(),
                );
            }
        }
    }
    diff
}

/// An empty range goes by the line before it.
fn numbered(lines: Range<usize>) -> String {
    format!("{},{}", lines.start + usize::from(!lines.is_empty()), lines.len())
}

/// In quotes if it has a space or worse, as `diff` writes it.
fn quoted(name: &[u8]) -> Vec<u8> {
    let is_special = |byte: &u8| byte.is_ascii_control() || b"\"\\".contains(byte);
    if !name.iter().any(|it| *it == b' ' || is_special(it)) {
        return name.to_vec();
    }
    let escaped = name
        .iter()
        .flat_map(|it| if is_special(it) { format!("\\{it:03o}").into_bytes() } else { vec![*it] });
    [b'"'].into_iter().chain(escaped).chain([b'"']).collect()
}

/// A diff as a terminal should show it: in UTF-8, and with nothing that could move the cursor.
pub fn for_screen(diff: &[u8], has_color: bool) -> String {
    use owo_colors::{OwoColorize, Style};
    let shown = |line: &str| {
        let style = match line.get(..3).filter(|it| matches!(*it, "---" | "+++")).or(line.get(..1))
        {
            _ if !has_color => Style::new(),
            Some("---" | "+++") => Style::new().bold(),
            Some("-") => Style::new().red(),
            Some("+") => Style::new().green(),
            Some("@") => Style::new().cyan(),
            _ => Style::new(),
        };
        format!("{}\n", line.replace(|it: char| it.is_control() && it != '\t', "").style(style))
    };
    String::from_utf8_lossy(diff).lines().map(shown).collect()
}
