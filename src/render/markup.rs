//! Blocks for an editor to show: as Markdown in which no text can act as markup, or as plain text.

use super::page::Page;
use crate::base::{Layout, Text};
use crate::reply::Block;

pub fn plain_line(text: &Text, layout: Layout) -> String {
    Page::new(layout).inline(text)
}

pub fn plain_text(blocks: &[Block], layout: Layout) -> String {
    paragraphs(blocks, layout, |prose| prose, |code| code)
}

pub fn markdown(blocks: &[Block], layout: Layout) -> String {
    paragraphs(blocks, layout, |prose| escaped(&prose), |code| fenced(&code))
}

fn paragraphs(
    blocks: &[Block],
    layout: Layout,
    prose: fn(String) -> String,
    code: fn(String) -> String,
) -> String {
    let paragraphs = blocks.iter().filter_map(|block| match block {
        Block::Heading(text) | Block::Prose(text) => Some(prose(plain_line(text, layout))),
        Block::Code(lines) => {
            let mut page = Page::new(layout);
            lines.iter().for_each(|line| page.unwrapped(line));
            Some(code(page.finish().trim_end().to_owned()))
        }
        Block::Table(_) | Block::Columns(_) | Block::Rule(_) => None,
    });
    Vec::from_iter(paragraphs).join("\n\n")
}

fn fenced(code: &str) -> String {
    let longest = code.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}slti\n{code}\n{fence}")
}

/// What stands between a pair of backticks is shown as code, where nothing is markup either.
fn escaped(prose: &str) -> String {
    let (mut out, mut rest) = (String::new(), prose.trim());
    while let Some(next) = rest.chars().next() {
        let quoted = rest.strip_prefix('`').and_then(|it| it.split_once('`'));
        if let Some((code, after)) =
            quoted.filter(|(code, _)| !code.is_empty() && !out.ends_with('`'))
        {
            out.extend(["`", code, "`"]);
            rest = after;
            continue;
        }
        rest = &rest[next.len_utf8()..];
        // Some editors show the backslash, so plain punctuation has one only where it could start
        // a list or a link.
        let is_plain = match next {
            ',' | ';' | '?' | '\'' | '"' | '/' | '=' | '(' => true,
            '-' | '+' => !out.is_empty(),
            ':' => !rest.starts_with('/'),
            '.' | ')' => !out.ends_with("www") && !out.bytes().all(|it| it.is_ascii_digit()),
            _ => !next.is_ascii_punctuation(),
        };
        out.extend((!is_plain).then_some('\\').into_iter().chain([next]));
    }
    out
}
