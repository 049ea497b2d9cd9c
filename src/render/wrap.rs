//! Breaks marked-up text into lines, preferably outside brackets and after arrows and binders.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::base::{Style, Text};

pub fn width(text: &Text) -> usize {
    text.as_str().width()
}

/// At least one line. The first may be `first` columns wide, the others `rest`.
pub fn wrap(text: &Text, first: usize, rest: usize) -> Vec<Text> {
    if width(text) <= first {
        return vec![text.clone()];
    }
    let cells: Vec<(char, Style)> =
        text.runs().flat_map(|(style, run)| run.chars().map(move |it| (it, style))).collect();
    let (mut remaining, mut lines, mut quoted) = (&cells[..], Vec::new(), false);
    while !remaining.is_empty() {
        let room = if lines.is_empty() { first } else { rest };
        let (line, after) = remaining.split_at(break_point(remaining, room, quoted));
        quoted ^= line.iter().filter(|(character, _)| *character == '`').count() % 2 == 1;
        let mut text = Text::default();
        let end =
            line.iter().rposition(|(character, _)| *character != ' ').map_or(0, |last| last + 1);
        for (character, style) in &line[..end] {
            text.push(*style, character.encode_utf8(&mut [0; 4]));
        }
        lines.push(text);
        remaining = &after[after.iter().take_while(|(character, _)| *character == ' ').count()..];
    }
    lines
}

/// How many cells go on this line.
fn break_point(cells: &[(char, Style)], room: usize, mut quoted: bool) -> usize {
    let (mut used, mut depth, mut best) = (0, 0_isize, None);
    for (position, &(character, _)) in cells.iter().enumerate() {
        match character {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth -= 1,
            '`' => quoted = !quoted,
            ' ' if position > 0 => {
                let (before, after) =
                    (cells[position - 1].0, cells.get(position + 1).map(|cell| cell.0));
                let bonus = match (before, after) {
                    (_, Some('⇝' | '⇒')) => room as isize / 2,
                    (_, Some(':' | '⊢' | '⊩' | '·')) => room as isize / 4,
                    ('→' | '>' | '.' | ',' | ';', _) => 6,
                    _ => 0,
                };
                // A break inside a bracket is as bad as ending the line a quarter early.
                let penalty = (depth + 2 * isize::from(quoted)) * room as isize / 4;
                let score = used as isize - penalty + bonus;
                best = best.max(Some((used * 3 >= room, score, position)));
            }
            _ => {}
        }
        used += character.width().unwrap_or(0);
        if used > room {
            return best.map_or(position.max(1), |(.., position)| position);
        }
    }
    cells.len()
}
