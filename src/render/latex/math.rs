//! Text as LaTeX mathematics, in pure ASCII.

use std::fmt::Write;

use super::glyphs::glyph;
use crate::base::{Role, Text};

/// On slides, `late` is the command that holds back what is marked, and a failure's cross, until the step is
/// done. Elsewhere it is empty.
pub fn lines_in_math(lines: &[Text], late: &str) -> String {
    match lines {
        [] => String::new(),
        [line] => format!("${}$", math(line, late)),
        _ => {
            // The empty group keeps a line that starts with `[` or `*` from being read as an option.
            let rows: Vec<String> = lines.iter().map(|it| math(it, late)).collect();
            format!("$\\begin{{array}}[b]{{@{{}}l@{{}}}}{}\\end{{array}}$", rows.join("\\\\{}\n"))
        }
    }
}

/// Writes each character that plain pdflatex has no glyph for as its code point.
pub fn typesettable(text: &Text) -> Text {
    let mut out = Text::default();
    for (style, run) in text.runs() {
        for character in run.chars() {
            match glyph(character, "mathrm") {
                Some(_) => out.push(style, character.encode_utf8(&mut [0; 4])),
                None => out.push(style, &format!("<U+{:04X}>", u32::from(character))),
            }
        }
    }
    out
}

/// Every symbol is in braces and every space explicit, so widths follow the character count.
pub fn math(text: &Text, late: &str) -> String {
    let mut out = String::new();
    for (style, run) in text.runs() {
        let font = match style.role {
            Role::Variable | Role::Rule => "mathsf",
            Role::Type | Role::Meta => "mathit",
            _ => "mathrm",
        };
        let is_late = !late.is_empty() && (style.marked || style.role == Role::Bad);
        out.extend(is_late.then(|| format!("{late}{{")));
        let mut rest = run;
        if style.role == Role::Blank {
            let _ = write!(out, "\\underline{{\\rule{{0pt}}{{3ex}}\\hspace{{{}ex}}}}", run.len());
            rest = "";
        }
        while let Some(character) = rest.chars().next() {
            let word = &rest[..rest.bytes().take_while(u8::is_ascii_alphanumeric).count()];
            let (latex, length) =
                match COMPOUNDS.iter().find(|(symbol, _)| rest.starts_with(symbol)) {
                    Some((symbol, command)) => (format!("{{{command}}}"), symbol.len()),
                    None if word.is_empty() => {
                        (glyph(character, font).unwrap_or_default(), character.len_utf8())
                    }
                    None => (format!("\\{font}{{{word}}}"), word.len()),
                };
            out += &latex;
            rest = &rest[length..];
        }
        out.extend(is_late.then_some('}'));
    }
    out
}

const COMPOUNDS: [(&str, &str); 10] = [
    ("<:", "{<}{:}"),
    ("⊢⇑", "\\vdash_{\\Uparrow}"),
    ("⊢⇓", "\\vdash_{\\Downarrow}"),
    ("⊢I", "\\vdash^{I}"),
    ("⊢P", "\\vdash^{P}"),
    ("⊢·", "\\vdash^{\\cdot}"),
    ("⊩?", "\\Vdash^{?}"),
    ("⊩·", "\\Vdash^{\\cdot}"),
    ("⊩:=", "\\Vdash^{:=}"),
    ("σid", "\\sigma_{id}"),
];
