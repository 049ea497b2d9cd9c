//! Derivations for LaTeX, with the `bussproofs` package. The output is pure ASCII.

use std::fmt::Write;

use unicode_normalization::char::decompose_canonical;

use super::proof::{Proof, judgment};
use super::wrap::wrap;
use crate::base::{Role, Text, text};
use crate::explain::derivation::{Derivation, Status};

/// The characters and lines that fit a portrait page in `\footnotesize`, and a landscape one.
const FRAGMENT: (usize, usize) = (70, 30);
const PAGE: (usize, usize) = (130, 24);

pub fn fragment(derivation: &Derivation) -> String {
    let body = body(derivation, FRAGMENT, |part| {
        format!("\\begin{{center}}\\footnotesize\n{part}\\end{{center}}\n")
    });
    format!("% Needs \\usepackage{{amssymb}} and \\usepackage{{bussproofs}}.\n{body}")
}

pub fn document(derivation: &Derivation) -> String {
    let body = body(derivation, PAGE, |part| format!("\\begin{{fitted}}\n{part}\\end{{fitted}}\n"));
    format!("{}{body}\\end{{document}}\n", include_str!("preamble.tex"))
}

fn body(derivation: &Derivation, size: (usize, usize), display: impl Fn(&str) -> String) -> String {
    let proof =
        Proof::new(derivation, size, |step| judgment(step, |text, _| text.clone()), typesettable);
    let mut out = String::new();
    for position in proof.parts() {
        let mut part = proof.nodes[position]
            .name
            .map(|name| format!("$\\mathcal{{D}}_{{{name}}} = {{}}$\n"))
            .unwrap_or_default();
        inference(&proof, position, &mut part);
        out += &display(&(part + "\\DisplayProof\n"));
    }
    let context =
        derivation.context.iter().enumerate().map(|(position, entry)| {
            text![if position == 0 { "where Γ = " } else { "and " }, entry]
        });
    let failure = derivation
        .steps
        .iter()
        .filter(|step| step.status == Status::Fails)
        .map(|step| text!["✗ ", step.story]);
    let abridged = derivation.is_abridged().then(|| text!["… stands for what is left out."]);
    let notes: Vec<Text> = context
        .chain(failure)
        .chain(abridged)
        .flat_map(|it| wrap(&typesettable(&it), size.0, size.0))
        .collect();
    out.extend(notes.chunks(size.1).map(|lines| display(&format!("{}\n", lines_in_math(lines)))));
    out
}

fn inference(proof: &Proof<'_>, position: usize, out: &mut String) {
    let (node, premises) = (&proof.nodes[position], proof.premises(position));
    for &premise in premises {
        match proof.nodes[premise].name {
            Some(name) => _ = writeln!(out, "\\AxiomC{{$\\mathcal{{D}}_{{{name}}}$}}"),
            None => inference(proof, premise, out),
        }
    }
    let has_axiom = !node.conditions.is_empty() || premises.is_empty();
    if has_axiom {
        let _ = writeln!(out, "\\AxiomC{{{}}}", lines_in_math(&node.conditions));
    }
    let arity = match premises.len() + usize::from(has_axiom) {
        1 => "Unary",
        2 => "Binary",
        3 => "Trinary",
        4 => "Quaternary",
        _ => "Quinary",
    };
    let _ = writeln!(out, "\\RightLabel{{\\scriptsize ${}$}}", math(&node.label));
    let _ = writeln!(out, "\\{arity}InfC{{{}}}", lines_in_math(&node.conclusion));
}

fn lines_in_math(lines: &[Text]) -> String {
    match lines {
        [] => String::new(),
        [line] => format!("${}$", math(line)),
        _ => {
            // The empty group keeps a line that starts with `[` or `*` from being read as an option.
            let rows: Vec<String> = lines.iter().map(math).collect();
            format!("$\\begin{{array}}[b]{{@{{}}l@{{}}}}{}\\end{{array}}$", rows.join("\\\\{}\n"))
        }
    }
}

/// Writes each character that plain pdflatex has no glyph for as its code point.
fn typesettable(text: &Text) -> Text {
    let mut out = Text::default();
    for (style, run) in text.runs() {
        for character in run.chars() {
            match glyph(character) {
                Some(_) => out.push(style, character.encode_utf8(&mut [0; 4])),
                None => out.push(style, &format!("<U+{:04X}>", u32::from(character))),
            }
        }
    }
    out
}

/// Every symbol is in braces and every space explicit, so widths follow the character count.
fn math(text: &Text) -> String {
    let mut out = String::new();
    for (style, run) in text.runs() {
        let font = match style.role {
            Role::Variable | Role::Rule => "mathsf",
            Role::Type | Role::Meta => "mathit",
            _ => "mathrm",
        };
        let mut rest = run;
        while let Some(character) = rest.chars().next() {
            let word = &rest[..rest.len()
                - rest.trim_start_matches(|it: char| it.is_ascii_alphanumeric()).len()];
            let (latex, length) =
                match TURNSTILES.iter().find(|(symbol, _)| rest.starts_with(symbol)) {
                    Some((symbol, command)) => (format!("{{{command}}}"), symbol.len()),
                    None if word.is_empty() => {
                        (glyph(character).unwrap_or_default(), character.len_utf8())
                    }
                    None => (format!("\\{font}{{{word}}}"), word.len()),
                };
            out += &latex;
            rest = &rest[length..];
        }
    }
    out
}

const TURNSTILES: [(&str, &str); 9] = [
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

/// Each entry is a character followed by the name of its command.
const COMMANDS: &str = "\
    →to ×times ∀forall ∃exists ∉notin ⇝rightsquigarrow ⇒Rightarrow ⊢vdash ⊩Vdash ⇑Uparrow ⇓Downarrow \
    ·cdot ∅varnothing ∈in ¬neg …ldots ✗boxtimes <langle >rangle \\backslash αalpha βbeta \
    γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho \
    ςvarsigma σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda \
    ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ℕmathbb{N} 𝔹mathbb{B} ℤmathbb{Z} ℚmathbb{Q} \
    ℝmathbb{R} ℂmathbb{C} ℓell";

fn glyph(character: char) -> Option<String> {
    Some(match character {
        ' ' => "\\ ".to_owned(),
        '_' | '#' | '{' | '}' => format!("\\{character}"),
        '\'' => "{}'{}".to_owned(),
        '`' => String::new(),
        '₀'..='₉' => format!("{{}}_{{{}}}", u32::from(character) - u32::from('₀')),
        ':' | '=' | '+' | '-' | ',' | ';' | '*' => format!("{{{character}}}"),
        _ if character.is_ascii_alphanumeric() || "()[]./?|!".contains(character) => {
            character.to_string()
        }
        _ => match COMMANDS.split_whitespace().find_map(|entry| entry.strip_prefix(character)) {
            Some(command) => format!("{{\\{command}}}"),
            None => accented(character)?,
        },
    })
}

fn accented(character: char) -> Option<String> {
    let mut parts = Vec::new();
    decompose_canonical(character, |part| parts.push(part));
    let [letter @ ('a'..='z' | 'A'..='Z'), accent] = parts[..] else { return None };
    let accent = match accent {
        '\u{300}' => "grave",
        '\u{301}' => "acute",
        '\u{302}' => "hat",
        '\u{303}' => "tilde",
        '\u{304}' => "bar",
        '\u{308}' => "ddot",
        '\u{30c}' => "check",
        _ => return None,
    };
    Some(format!("{{\\{accent}{{{letter}}}}}"))
}
