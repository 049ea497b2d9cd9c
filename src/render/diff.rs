//! Unified diffs. They are made of bytes, so that `patch` applies them whatever the encoding.

use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices, group_diff_ops};

use super::page::Page;
use crate::base::{Layout, Role, Text};
use crate::reply::{Diff, Reply};
use crate::syntax::edited;

const CONTEXT_LINES: usize = 3;

pub fn unified(name: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    hunks(name, [old, new], 1, CONTEXT_LINES)
}

/// The change that a reply shows, if it has one that changes something.
pub fn of_reply(reply: &Reply) -> Option<Vec<u8>> {
    let (source, Diff { item, changes }) = (&reply.source, reply.diff.as_ref()?);
    let lines = source.line_around(item.start).to(source.line_around(item.end));
    let [old, new] = [&[][..], &changes.edits].map(|it| edited(&source.text, lines, it) + "\n");
    let first = source.position(item.start).line;
    (old != new).then(|| hunks(source.name.as_bytes(), [old.as_bytes(), new.as_bytes()], first, 1))
}

/// The two texts start at the line `first`.
fn hunks(name: &[u8], [old, new]: [&[u8]; 2], first: usize, context: usize) -> Vec<u8> {
    // An empty range goes by the line before it.
    let numbered = |lines: Range<usize>| {
        format!("{},{}", first + lines.start - usize::from(lines.is_empty()), lines.len())
    };
    // Only a line feed ends a line for `patch`.
    let [old, new] = [old, new].map(|it| Vec::from_iter(it.split_inclusive(|&byte| byte == b'\n')));
    let name = quoted(name);
    let mut diff = [b"--- ", &name[..], b"\n+++ ", &name, b"\n"].concat();
    for hunk in group_diff_ops(capture_diff_slices(Algorithm::Myers, &old, &new), context) {
        let (Some(first), Some(last)) = (hunk.first(), hunk.last()) else { continue };
        let before = numbered(first.old_range().start..last.old_range().end);
        let after = numbered(first.new_range().start..last.new_range().end);
        diff.extend(format!("@@ -{before} +{after} @@\n").bytes());
        for change in &hunk {
            let (removed, added) = (&old[change.old_range()], &new[change.new_range()]);
            if change.tag() == DiffTag::Equal {
                add_lines(&mut diff, b' ', removed);
            } else {
                add_lines(&mut diff, b'-', removed);
                add_lines(&mut diff, b'+', added);
            }
        }
    }
    diff
}

fn add_lines(diff: &mut Vec<u8>, sign: u8, lines: &[&[u8]]) {
    for line in lines {
        diff.push(sign);
        diff.extend(*line);
        if !line.ends_with(b"\n") {
            diff.extend(b"\n\\ No newline at end of file\n");
        }
    }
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

/// Its lines are the user's own, so `--ascii` leaves them as they are.
pub fn diff(page: &mut Page, patch: &[u8]) {
    let mut lines = Page::new(Layout { ascii: false, ..page.layout });
    for (position, line) in String::from_utf8_lossy(patch).lines().enumerate() {
        let role = match line.chars().next() {
            _ if position < 2 => Role::Heading,
            Some('-') => Role::Bad,
            Some('+') => Role::Good,
            Some('@') => Role::Faint,
            _ => Role::Plain,
        };
        lines.unwrapped(&Text::styled(role, line));
    }
    page.verbatim(&lines.finish());
}
