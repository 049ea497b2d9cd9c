//! A proof tree in the terminal.

use super::page::Page;
use super::proof::{Proof, Room, context_lead};
use super::wrap::width;
use crate::base::{Role, Text, text};
use crate::explain::derivation::{Derivation, Status};

pub fn tree(page: &mut Page, derivation: &Derivation) {
    let room = Room { columns: page.width, rows: 40 };
    let proof = Proof::new(derivation, room, Text::with_role, |text| page.spelled(text));
    for part in proof.parts() {
        if let Some(name) = proof.nodes[part].name {
            page.blank();
            page.line(&Text::styled(Role::Heading, format!("D{name} =")));
        }
        let mut rows = vec![Text::default(); proof.nodes[part].height];
        draw(&proof, part, 0, &mut rows);
        rows.iter().for_each(|row| page.unwrapped(row));
    }
    if !derivation.context.is_empty() {
        page.blank();
        let lead = text![context_lead(derivation)];
        let indent = text![" ".repeat(page.measure(&lead))];
        for (position, entry) in derivation.context.iter().enumerate() {
            page.led(if position == 0 { &lead } else { &indent }, entry);
        }
    }
    for step in derivation.steps.iter().filter(|step| step.status == Status::Fails) {
        page.blank();
        page.led(&Text::styled(Role::Bad, "✗ "), &step.story);
    }
}

/// Draws a step at the bottom of `rows`. Everything to its left has been drawn already.
fn draw(proof: &Proof<'_>, position: usize, left: usize, rows: &mut [Text]) {
    let node = &proof.nodes[position];
    let (above, below) = rows.split_at_mut(rows.len() - node.conclusion.len() - 1);
    for (&premise, offset) in proof.premises(position).iter().zip(&node.offsets) {
        match proof.nodes[premise].name {
            Some(name) => stack(
                above,
                left + offset + usize::from(name < 100),
                &[Text::styled(Role::Heading, format!("D{name}"))],
            ),
            None => draw(proof, premise, left + offset, above),
        }
    }
    stack(above, left + node.offsets.last().unwrap_or(&0), &node.conditions);
    let bar = text![Text::styled(Role::Faint, "─".repeat(node.bar.len())), " ", node.label];
    stack(&mut below[..1], left + node.bar.start, &[bar]);
    stack(below, left + node.foot.start, &node.conclusion);
}

/// Puts `lines` on the last of `rows`, starting at `column`.
fn stack(rows: &mut [Text], column: usize, lines: &[Text]) {
    for (row, line) in rows.iter_mut().rev().zip(lines.iter().rev()) {
        row.append(text![" ".repeat(column.saturating_sub(width(row))), line]);
    }
}
