//! One character as LaTeX mathematics, with no package but `amssymb`.

use unicode_normalization::UnicodeNormalization;

/// Each entry is a character followed by the name of its command.
const COMMANDS: &str = "\
    →to ×times ∀forall ∃exists ∉notin ⇝rightsquigarrow ⇒Rightarrow ⊢vdash ⊩Vdash ⇑Uparrow ⇓Downarrow \
    ·cdot ∅varnothing ∈in ¬neg …ldots ✗boxtimes <langle >rangle \\backslash αalpha βbeta \
    γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho \
    ςvarsigma σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda \
    ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ϕphi ϵepsilon ϑvartheta ϖvarpi ϱvarrho \
    ϰvarkappa ϝdigamma ℓell ℏhbar ℵaleph ðeth";

/// `font` is the command for letters, such as `mathsf`.
pub fn glyph(character: char, font: &str) -> Option<String> {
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
        _ => match command(COMMANDS, character) {
            Some(command) => format!("{{\\{command}}}"),
            None => letter(character, font)?,
        },
    })
}

/// Letters that only text has, in the same form.
const TEXT_COMMANDS: &str = "ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi";

/// Greek letters that LaTeX leaves to their Latin twins.
const TWINS: [&str; 2] = ["ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo"];

fn command(table: &str, character: char) -> Option<&str> {
    table.split_whitespace().find_map(|entry| entry.strip_prefix(character))
}

/// A letter outside ASCII, perhaps with accents.
fn letter(character: char, font: &str) -> Option<String> {
    let in_text = |latex: &str| format!("\\mbox{{\\{}{{{latex}}}}}", font.replace("math", "text"));
    if let Some(name) = command(TEXT_COMMANDS, character) {
        return Some(in_text(&format!("\\{name}")));
    } else if let Some(position) = TWINS[0].chars().position(|it| it == character) {
        return Some(format!("\\{font}{{{}}}", TWINS[1].get(position..=position)?));
    }
    let parts: Vec<char> = std::iter::once(character).nfkd().collect();
    let (&base, accents) = parts.split_first()?;
    let mut latex = match accents {
        _ if base == character => return None,
        [] => return styled(character, base, font),
        ['\u{327}'] if base.is_ascii() => return Some(in_text(&format!("\\c{{{base}}}"))),
        ['\u{30b}'] if base.is_ascii() => return Some(in_text(&format!("\\H{{{base}}}"))),
        ['\u{323}'] if base.is_ascii() => return Some(in_text(&format!("\\d{{{base}}}"))),
        // The default fonts have no ogonek, and a lowered quote has its shape.
        ['\u{328}'] if base.is_ascii() => {
            return Some(in_text(&format!("{base}\\llap{{\\raisebox{{-1.5ex}}{{\\lq}}}}")));
        }
        _ => glyph(base, font)?,
    };
    for &accent in accents {
        latex = format!("\\{}{{{latex}}}", command(ACCENTS, accent)?);
    }
    Some(format!("\\{font}{{{latex}}}"))
}

const ACCENTS: &str = "\u{300}grave \u{301}acute \u{302}hat \u{303}tilde \u{304}bar \u{306}breve \
    \u{307}dot \u{308}ddot \u{30a}mathring \u{30c}check";

/// A form of the letter `base`, such as `𝔹` or `ᵢ`.
fn styled(character: char, base: char, font: &str) -> Option<String> {
    let plain = glyph(base, font)?;
    Some(match character {
        'ℂ' | 'ℍ' | 'ℕ' | 'ℙ' | 'ℚ' | 'ℝ' | 'ℤ' | '𝔸'..='𝕐' => {
            format!("{{\\mathbb{{{base}}}}}")
        }
        'ℬ' | 'ℰ' | 'ℱ' | 'ℋ' | 'ℐ' | 'ℒ' | 'ℳ' | 'ℛ' | '𝒜'..='𝒵' => {
            format!("{{\\mathcal{{{base}}}}}")
        }
        'ℭ' | 'ℌ' | 'ℑ' | 'ℜ' | 'ℨ' | '𝔄'..='𝔷' => {
            format!("{{\\mathfrak{{{base}}}}}")
        }
        'ᵢ'..='ᵪ' | 'ₐ'..='ₜ' | 'ⱼ' => format!("{{}}_{{{plain}}}"),
        'ʰ'..='ʸ' | 'ᴬ'..='ᵡ' | 'ⁱ' | 'ⁿ' => format!("{{}}^{{{plain}}}"),
        // The signs for micro and ohm.
        '\u{b5}' | '\u{2126}' => plain,
        _ => return None,
    })
}
