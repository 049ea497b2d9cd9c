//! A derivation in HTML: as one self-contained page, or in parts for the playground. Both draw it
//! with `tree.css` and step through it with `walk.js`.

use std::fmt::Write;

use super::page::{is_unsafe, visible};
use super::proof::{Proof, Room, WORKSHEET, caveats, problem};
use crate::base::{Role, Style, Text};
use crate::explain::derivation::{Derivation, Rules, Status};
use crate::explain::rules::RULES;

/// What fits a projector, in characters and lines.
const COLUMNS: usize = 112;
const ROWS: usize = 30;

/// The root, each named sub-derivation, and the context.
pub fn tree(derivation: &Derivation, columns: usize) -> String {
    let proof = Proof::new(derivation, Room { columns, rows: ROWS }, Text::with_role, Text::clone);
    let mut parts = String::new();
    for position in proof.parts() {
        let name =
            proof.nodes[position].name.map(|name| format!("<h2 id=\"D{name}\">D{name} =</h2>"));
        let _ = write!(parts, "<section>{}", name.unwrap_or_default());
        node(derivation, &proof, position, &mut parts);
        parts.push_str("</section>\n");
    }
    let context: Vec<String> =
        derivation.context.iter().map(|entry| format!("<li>{}</li>", markup(entry))).collect();
    if !context.is_empty() {
        let title = if derivation.manner.is_brief { "Given" } else { "Γ =" };
        let _ = writeln!(parts, "<section><h2>{title}</h2><ul>{}</ul></section>", context.concat());
    }
    parts
}

pub fn page(derivation: &Derivation) -> String {
    // A blank for each byte keeps the steps' offsets valid.
    let harmless = |it: char| {
        if is_unsafe(it) && it != '\n' { " ".repeat(it.len_utf8()) } else { it.to_string() }
    };
    let term: String = derivation.query.text().chars().map(harmless).collect();
    format!(
        include_str!("page.html"),
        title = escaped(derivation.query.opening().as_str().trim()),
        rules = match derivation.manner.rules {
            Rules::Algorithm => "the algorithm",
            Rules::Specification => "the specification",
            Rules::Explicit => "explicit System F",
        },
        strategy =
            derivation.strategy_note().map(|it| format!(" {}", prose(&it))).unwrap_or_default(),
        style = concat!(include_str!("tree.css"), include_str!("page.css")),
        term = term.split('\n').map(escaped).collect::<Vec<String>>().join("\n"),
        parts = tree(derivation, COLUMNS),
        cards = cards(derivation),
        script = script(),
    )
}

/// A page to print, so it has no script.
pub fn worksheet(derivations: &[Derivation]) -> String {
    let mut problems = String::new();
    for (derivation, number) in derivations.iter().zip(1_usize..) {
        // Text is escaped, so these are found only in the tree's own attributes.
        let tree = tree(derivation, WORKSHEET.columns)
            .replace(" id=\"", &format!(" id=\"p{number}"))
            .replace(" href=\"#", &format!(" href=\"#p{number}"));
        let notes: String =
            caveats(derivation).map(|it| format!("<p>{}</p>", prose(&it))).collect();
        let title = markup(&problem(derivation));
        let _ = writeln!(
            problems,
            "<article><h1>{number}. <span>{title}</span></h1>\n{tree}{notes}</article>"
        );
    }
    let style = concat!(include_str!("tree.css"), include_str!("worksheet.css"));
    format!(include_str!("worksheet.html"), style = style, problems = problems)
}

/// The page is one file, so the module that `page.js` imports takes the place of that line.
fn script() -> String {
    include_str!("page.js")
        .replace("import { switchTheme, walk } from \"./walk.js\";", include_str!("walk.js"))
}

fn node(derivation: &Derivation, proof: &Proof<'_>, position: usize, out: &mut String) {
    let (step, own) = (&proof.steps[position], &proof.nodes[position]);
    let (before, marked, _) = derivation.query.split(step.span);
    let status = if step.status == Status::Fails { " fails" } else { "" };
    let _ = write!(
        out,
        "<div class=\"step{status}\" id=\"s{position}\" data-depth=\"{}\" data-rule=\"{}\" \
         data-from=\"{}\" data-to=\"{}\" \
         style=\"--width:{};--indent:{};--bar-start:{};--bar:{}\"><div class=\"premises\">",
        step.depth,
        step.name().as_str(),
        before.len(),
        before.len() + marked.len(),
        own.width,
        own.offsets.first().unwrap_or(&0),
        own.bar.start,
        own.bar.len(),
    );
    for &premise in proof.premises(position) {
        match proof.nodes[premise].name {
            Some(name) => {
                _ = write!(out, "<a href=\"#D{name}\" data-step=\"{premise}\">D{name}</a>")
            }
            None => node(derivation, proof, premise, out),
        }
    }
    if !own.conditions.is_empty() {
        let _ = write!(out, "<div class=\"conditions\">{}</div>", lines(&own.conditions));
    }
    let metas = (!step.metas.is_empty())
        .then(|| format!("<p class=\"metas\">{}</p>", markup(&Text::join(&step.metas, ", "))));
    let _ = writeln!(
        out,
        "</div><button class=\"rule\" aria-expanded=\"true\" title=\"Hide or show the \
         premises\">{}</button>\
         <div class=\"judgment\">{}</div><template><p>{}</p>{}</template></div>",
        markup(&own.label),
        lines(&own.conclusion),
        prose(&step.story),
        metas.unwrap_or_default(),
    );
}

/// Each rule that the derivation uses, drawn.
pub fn cards(derivation: &Derivation) -> String {
    let mut out = String::new();
    let named = || derivation.steps.iter().filter(|step| step.status != Status::Blank);
    for rule in RULES.iter().filter(|it| named().any(|step| step.rule == it.rule)) {
        let premises: Vec<String> = rule
            .premises
            .iter()
            .map(|it| format!("<span>{}</span>", typeset(&escaped(it))))
            .collect();
        let _ = writeln!(
            out,
            "<figure hidden data-rule=\"{name}\"><div><div class=\"above\">{}</div><div \
             class=\"below\">{}</div></div><figcaption>{name}</figcaption></figure>",
            premises.concat(),
            typeset(&escaped(rule.conclusion)),
            name = rule.rule.name(),
        );
    }
    out
}

fn lines(lines: &[Text]) -> String {
    lines.iter().map(markup).collect::<Vec<String>>().join("<br>")
}

fn markup(text: &Text) -> String {
    let run = |(style, run): (Style, &str)| match style.role {
        Role::Input => format!("<span class=\"in\">{}</span>", escaped(run)),
        Role::Output => format!("<span class=\"out\">{}</span>", escaped(run)),
        Role::Bad => format!("<span class=\"bad\">{}</span>", escaped(run)),
        _ => escaped(run),
    };
    typeset(&text.runs().map(run).collect::<String>())
}

/// Raises the letters that name turnstiles, and enlarges the arrows that are hard to tell apart.
fn typeset(html: &str) -> String {
    let raised = ["⊢I", "⊢P", "⊩?"].iter().fold(html.to_owned(), |html, turnstile| {
        let (symbol, letter) = turnstile.split_at(turnstile.len() - 1);
        html.replace(turnstile, &format!("{symbol}<sup>{letter}</sup>"))
    });
    ['⇝', '⇑', '⇓']
        .iter()
        .fold(raised, |html, arrow| html.replace(*arrow, &format!("<b>{arrow}</b>")))
}

/// A sentence, with what it quotes set as code.
fn prose(text: &Text) -> String {
    let piece = |(position, piece): (usize, &str)| {
        if position % 2 == 0 { escaped(piece) } else { format!("<code>{}</code>", escaped(piece)) }
    };
    text.as_str().split('`').enumerate().map(piece).collect()
}

fn escaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            _ => out.push(visible(character)),
        }
    }
    out
}
