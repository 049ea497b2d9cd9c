//! Derivations for Typst. `prologue.typ` draws the trees, so that no package is needed.

use std::fmt::Write;

use super::page::visible;
use super::proof::{Proof, Room, WORKSHEET, notes, problem};
use crate::base::{Role, Style, Text};
use crate::explain::derivation::Derivation;

/// What fits a landscape page.
const PAGE: Room = Room { columns: 130, rows: 30 };

/// Each turnstile with the mark that names it, and where that goes.
const TURNSTILES: [(&str, &str, &str); 8] = [
    ("⊢", "⇑", "b"),
    ("⊢", "⇓", "b"),
    ("⊢", "I", "t"),
    ("⊢", "P", "t"),
    ("⊢", "·", "t"),
    ("⊩", "?", "t"),
    ("⊩", "·", "t"),
    ("⊩", ":=", "t"),
];

pub fn document(derivation: &Derivation) -> String {
    include_str!("prologue.typ").to_owned() + &body(derivation, PAGE)
}

pub fn worksheet(derivations: &[Derivation]) -> String {
    let mut out = concat!(include_str!("prologue.typ"), include_str!("worksheet.typ")).to_owned();
    for (derivation, number) in derivations.iter().zip(1_usize..) {
        let title = line(&problem(derivation).clipped(WORKSHEET.columns));
        let _ = write!(out, "\n#problem({number}, {title})\n{}", body(derivation, WORKSHEET));
    }
    out
}

fn body(derivation: &Derivation, room: Room) -> String {
    let mut proof = Proof::new(derivation, room, |text, _| text.clone(), Text::clone);
    proof.clip(room.rows);
    let mut out = String::new();
    for position in proof.parts() {
        let name = proof.nodes[position].name.map_or("none".to_owned(), |it| it.to_string());
        let _ = writeln!(out, "\n#derivation({name},");
        inference(&proof, position, 1, &mut out);
        out += ")\n";
    }
    notes(derivation).for_each(|note| _ = writeln!(out, "\n#{}", line(&note)));
    out
}

fn inference(proof: &Proof<'_>, position: usize, depth: usize, out: &mut String) {
    let (node, indent) = (&proof.nodes[position], "  ".repeat(depth));
    let _ = writeln!(out, "{indent}rule({}, {},", line(&node.label), lines(&node.conclusion));
    for &premise in proof.premises(position) {
        match proof.nodes[premise].name {
            Some(name) => _ = writeln!(out, "{indent}  part({name}),"),
            None => inference(proof, premise, depth + 1, out),
        }
    }
    if !node.conditions.is_empty() {
        let _ = writeln!(out, "{indent}  {},", lines(&node.conditions));
    }
    let _ = writeln!(out, "{indent}),");
}

fn lines(lines: &[Text]) -> String {
    match lines {
        [only] => line(only),
        _ => format!("lines({})", lines.iter().map(line).collect::<Vec<String>>().join(", ")),
    }
}

fn line(text: &Text) -> String {
    format!("words({})", text.runs().map(run).collect::<Vec<String>>().join(", "))
}

fn run((style, run): (Style, &str)) -> String {
    let turnstile = |(symbol, mark, side): &(&str, &str, &str)| {
        let (before, after) = run.split_once(&format!("{symbol}{mark}"))?;
        let [before, after] = [before, after].map(string);
        Some(format!("{before}, turnstile(\"{symbol}\", {side}: \"{mark}\"), {after}"))
    };
    match style.role {
        Role::Blank => format!("blank({})", run.len()),
        Role::Type | Role::Meta => format!("emph({})", string(run)),
        _ => TURNSTILES.iter().find_map(turnstile).unwrap_or_else(|| string(run)),
    }
}

/// All text goes into strings, where nothing that a user wrote can be markup or code.
fn string(text: &str) -> String {
    let plain: String = text.chars().filter(|&it| it != '`').map(visible).collect();
    format!("\"{}\"", plain.replace('\\', "\\\\").replace('"', "\\\""))
}
