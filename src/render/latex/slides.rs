//! A beamer deck that builds a derivation step by step, with a frame for each part of the tree.

use std::fmt::Write;

use super::math::{lines_in_math, math, typesettable};
use super::timeline::Timeline;
use super::{inference, part_name};
use crate::base::{Role, Style, Text};
use crate::explain::derivation::Derivation;
use crate::render::proof::{Proof, Room, caveats, context, problem};
use crate::render::wrap::wrap;

/// What a frame of `beamer.tex` holds, in characters of ordinary width and in lines.
const COLUMNS: usize = 88;
const ROWS: usize = 17;
const CAPTION_ROWS: usize = 3;

pub fn slides(derivations: &[Derivation]) -> String {
    let mut out = include_str!("beamer.tex").to_owned();
    for (position, derivation) in derivations.iter().enumerate() {
        let series = if position == 0 { String::new() } else { format!("P{position}") };
        out += &frames(derivation, &series);
    }
    out + "\n\\end{document}\n"
}

/// Each label starts with `series`, which no other derivation in the deck has.
fn frames(derivation: &Derivation, series: &str) -> String {
    let columns = columns_for(derivation);
    let as_late =
        |text: &Text, role: Role| text.restyled(|it| Style { marked: role == Role::Output, ..it });
    let mut proof = Proof::new(derivation, Room { columns, rows: ROWS }, as_late, typesettable);
    proof.clip(ROWS);
    let Timeline { slides, timings, .. } = Timeline::new(&proof);
    let query = problem(derivation);
    let title = format!("${}$", math(&typesettable(&query).clipped(columns * 2 / 3), ""));
    let lines = |text: Text| wrap(&typesettable(&text), columns, columns);

    let mut out = String::new();
    let given = context(derivation).chain(caveats(derivation));
    let given: Vec<Text> = given.flat_map(|it| lines(as_prose(&it))).collect();
    for lines in given.chunks(ROWS * 2 / 3) {
        let lines = lines_in_math(lines, "");
        let _ = writeln!(
            out,
            "\n\\begin{{frame}}{{\\heading{{{title}}}}}\n\\board{{{lines}}}\n\\end{{frame}}"
        );
    }
    for run in slides.chunk_by(|left, right| left.part == right.part) {
        let part = run[0].part;
        let range = format!("<{}-{}>", run[0].number, run[run.len() - 1].number);
        let name = proof.nodes[part].name;
        let label = format!("{series}D{}", name.unwrap_or(0));
        if run[0].number > 1 {
            let _ = writeln!(out, "\n\\againframe{range}{{{label}}}");
            continue;
        }
        let name = name.map(|it| format!("${}$\\quad in\\quad", part_name(it))).unwrap_or_default();
        let _ = writeln!(
            out,
            "\n\\begin{{frame}}{range}[label={label}]{{\\heading{{{name}{title}}}}}\n\\board{{%"
        );
        inference(&proof, part, &timings, &mut out);
        out += "\\DisplayProof}\n\\story{%\n";
        for slide in slides.iter().filter(|it| it.part == part) {
            let caption = as_prose(&slide.caption).clipped(columns * CAPTION_ROWS * 5 / 6);
            let caption = lines_in_math(&lines(caption), "");
            let _ = writeln!(out, "\\only<{}>{{{caption}}}%", slide.number);
        }
        out += "}\n\\end{frame}\n";
    }
    out
}

/// Fewer, if some text is mostly capitals, which would otherwise have to shrink to fit.
fn columns_for(derivation: &Derivation) -> usize {
    const SHORTEST_MEASURED: usize = 30;
    let tenths = |it: char| match it {
        'M' | 'W' | 'm' | 'w' => 18,
        _ if it.is_ascii_uppercase() => 14,
        _ => 10,
    };
    let fitting = |text: &Text| {
        let (count, width) = (text.as_str().chars().count(), text.as_str().chars().map(tenths));
        (count >= SHORTEST_MEASURED).then(|| COLUMNS * 11 * count / width.sum::<usize>())
    };
    let texts = derivation.steps.iter().flat_map(|it| &it.judgment).map(|it| &it.text);
    texts.filter_map(fitting).fold(COLUMNS, usize::min)
}

/// Sets a sentence in the deck's own face.
fn as_prose(text: &Text) -> Text {
    text.restyled(
        |it| if it.role == Role::Plain { Style { role: Role::Variable, ..it } } else { it },
    )
}
