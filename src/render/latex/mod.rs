//! Derivations for LaTeX, with the `bussproofs` package.

mod glyphs;
mod math;
mod slides;
mod timeline;

use std::fmt::Write;

use self::math::{lines_in_math, math, typesettable};
pub use self::slides::slides;
use self::timeline::Timing;
use super::proof::{Proof, Room, WORKSHEET, notes, problem};
use super::wrap::wrap;
use crate::base::{Role, Text};
use crate::explain::derivation::Derivation;

/// What fits a portrait page in `\footnotesize`, and a landscape one.
const FRAGMENT: Room = Room { columns: 70, rows: 30 };
const PAGE: Room = Room { columns: 130, rows: 24 };

pub fn fragment(derivation: &Derivation) -> String {
    let body = body(derivation, FRAGMENT, |part| {
        format!("\\begin{{center}}\\footnotesize\n{part}\\end{{center}}\n")
    });
    format!("% Needs \\usepackage{{amssymb}} and \\usepackage{{bussproofs}}.\n{body}")
}

pub fn document(derivation: &Derivation) -> String {
    format!("{}{}\\end{{document}}\n", include_str!("article.tex"), body(derivation, PAGE, fitted))
}

pub fn worksheet(derivations: &[Derivation]) -> String {
    let mut out = include_str!("article.tex").replace("landscape,", "");
    out += include_str!("worksheet.tex");
    for derivation in derivations {
        let title = math(&typesettable(&problem(derivation)).clipped(WORKSHEET.columns), "");
        let _ = write!(out, "\n\\problem{{${title}$}}\n{}", body(derivation, WORKSHEET, fitted));
    }
    out + "\\end{document}\n"
}

fn fitted(part: &str) -> String {
    format!("\\begin{{fitted}}\n{part}\\end{{fitted}}\n")
}

fn body(derivation: &Derivation, room: Room, display: impl Fn(&str) -> String) -> String {
    let proof = Proof::new(derivation, room, |text, _| text.clone(), typesettable);
    let mut out = String::new();
    for position in proof.parts() {
        let mut part = proof.nodes[position]
            .name
            .map(|name| format!("${} = {{}}$\n", part_name(name)))
            .unwrap_or_default();
        inference(&proof, position, &[], &mut part);
        out += &display(&(part + "\\DisplayProof\n"));
    }
    let notes: Vec<Text> = notes(derivation)
        .flat_map(|it| wrap(&typesettable(&it), room.columns, room.columns))
        .collect();
    let displayed = |lines: &[Text]| display(&format!("{}\n", lines_in_math(lines, "")));
    out.extend(notes.chunks(room.rows).map(displayed));
    out
}

fn part_name(number: usize) -> String {
    format!("\\mathcal{{D}}_{{{number}}}")
}

/// With `timings`, each piece of a step appears on its own slide.
fn inference(proof: &Proof<'_>, position: usize, timings: &[Timing], out: &mut String) {
    let (node, premises) = (&proof.nodes[position], proof.premises(position));
    let timing = timings.get(position);
    let late = timing.map(|it| format!("\\from{{{}}}", it.done)).unwrap_or_default();
    let from = |slide: fn(&Timing) -> usize, latex: String| match timing {
        Some(it) => format!("\\from{{{}}}{{{latex}}}", slide(it)),
        None => latex,
    };
    let lit = |latex: String| match timing {
        Some(it) => format!("\\step{{{}}}{{{}}}{{{latex}}}", it.begun, it.done),
        None => latex,
    };
    for &premise in premises {
        let Some(name) = proof.nodes[premise].name else {
            inference(proof, premise, timings, out);
            continue;
        };
        let _ =
            writeln!(out, "\\AxiomC{{{}}}", from(|it| it.begun, format!("${}$", part_name(name))));
    }
    let has_axiom = !node.conditions.is_empty() || premises.is_empty();
    if has_axiom {
        let conditions = from(|it| it.done, lines_in_math(&node.conditions, ""));
        let _ = writeln!(out, "\\AxiomC{{{conditions}}}");
    }
    let arity = match premises.len() + usize::from(has_axiom) {
        1 => "Unary",
        2 => "Binary",
        3 => "Trinary",
        4 => "Quaternary",
        _ => "Quinary",
    };
    out.extend(timing.map(|it| format!("\\barfrom{{{}}}", it.begun)));
    // A blank must have room for a name in handwriting.
    let is_blank = node.label.runs().all(|(style, _)| style.role == Role::Blank);
    let size = if is_blank { "Large" } else { "scriptsize" };
    let label = lit(format!("\\{size} ${}$", math(&node.label, &late)));
    let _ = writeln!(out, "\\RightLabel{{{label}}}");
    let _ = writeln!(out, "\\{arity}InfC{{{}}}", lit(lines_in_math(&node.conclusion, &late)));
}
