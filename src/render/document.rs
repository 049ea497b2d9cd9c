//! Help pages, lessons and tables.

use super::page::Page;
use crate::base::{Role, Text, text};
use crate::explain::rules::RuleHelp;
use crate::reply::Block;

pub fn document(page: &mut Page, blocks: &[Block]) {
    for (position, block) in blocks.iter().enumerate() {
        if position > 0 {
            page.blank();
        }
        match block {
            Block::Heading(heading) => page.line(&heading.with_role(Role::Heading)),
            Block::Prose(prose) => page.line(prose),
            Block::Code(lines) => {
                lines.iter().for_each(|line| page.hanging(&text!["  "], &text!["    "], line))
            }
            Block::Table(rows) => table(page, rows),
            Block::Columns(rows) => columns(page, rows),
            Block::Rule(help) => rule(page, help),
        }
    }
}

pub fn table(page: &mut Page, rows: &[(Text, Text)]) {
    let width = page.widest(rows.iter().map(|(term, _)| term)) + 2;
    for (term, description) in rows {
        page.led(&text!["  ", page.padded(term, width)], description);
    }
}

fn columns(page: &mut Page, rows: &[(Text, Text)]) {
    let (left, right) = rows.split_at(rows.len().div_ceil(2));
    let column = |rows: &[(Text, Text)]| -> Vec<Text> {
        let width = page.widest(rows.iter().map(|(term, _)| term)) + 1;
        rows.iter()
            .map(|(term, description)| text![page.padded(term, width), description])
            .collect()
    };
    let (left, right) = (column(left), column(right));
    let width = page.widest(&left) + 1;
    if width + page.widest(&right) > page.width {
        return table(page, rows);
    }
    for (position, first) in left.iter().enumerate() {
        page.unwrapped(&text![page.padded(first, width), right.get(position)]);
    }
}

fn rule(page: &mut Page, help: &RuleHelp) {
    let name = Text::styled(Role::Rule, help.rule.name());
    let mut above = vec![Text::join(help.premises, "    ")];
    if page.measure(&above[0]) + page.measure(&name) + 3 > page.width {
        above = help.premises.iter().map(|premise| text![premise]).collect();
    }
    above.retain(|line| !line.is_empty());
    let conclusion = text![help.conclusion];
    let width = page.widest(above.iter().chain([&conclusion]));
    let centred = |page: &mut Page, line: &Text| {
        page.unwrapped(&text![" ".repeat(2 + (width - page.measure(line)) / 2), line])
    };
    above.iter().for_each(|line| centred(page, line));
    page.unwrapped(&text!["  ", Text::styled(Role::Faint, "─".repeat(width)), " ", name]);
    centred(page, &conclusion);
}
