//! Text as LaTeX mathematics, in pure ASCII.

use std::fmt::Write;

use unicode_normalization::char::decompose_canonical;

use crate::base::{Role, Text};

/// `late` is the command to put around what is marked, and around a failure's cross.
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
            match glyph(character) {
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
            let _ = write!(
                out,
                "\\underline{{\\rule{{0pt}}{{3ex}}\\hspace{{{}ex}}}}",
                std::mem::take(&mut rest).len()
            );
        }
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
        out.extend(is_late.then_some('}'));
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
        '-' => "\\mbox{-}".to_owned(),
        ':' | '=' | '+' | ',' | ';' | '*' => format!("{{{character}}}"),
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
