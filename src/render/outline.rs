//! A derivation as a numbered outline, each step's inputs apart from its outputs.

use super::page::Page;
use super::proof::{judgment, problem};
use crate::base::{Role, Text, text};
use crate::explain::derivation::{Derivation, Flow, Status, Step};

/// A step is left out if more than `most` of the steps between it and the root hold. So a small `most`
/// keeps the way to a failure, and little else.
pub fn outline(page: &mut Page, derivation: &Derivation, most: usize) {
    let digits = derivation.steps.len().to_string().len();
    // Past this depth a step names its conclusion instead of moving further right.
    let deepest = page.width / 6;
    let mut parents = vec![0; derivation.steps.len()];
    // For each ancestor's level, whether a later premise is still to come.
    let mut continues: Vec<bool> = Vec::new();
    let mut remoteness = vec![0; derivation.steps.len()];
    for (position, step) in derivation.steps.iter().enumerate() {
        let inner = remoteness[position]
            + usize::from(matches!(step.status, Status::Holds | Status::Blank));
        for &premise in &step.premises {
            (parents[premise], remoteness[premise]) = (position, inner);
        }
        if remoteness[position] > most {
            continue;
        }
        continues.truncate(step.depth.saturating_sub(1));
        let guides = |continues: &[bool]| {
            continues
                .iter()
                .take(deepest)
                .map(|&it| if it { "│ " } else { "  " })
                .collect::<String>()
        };
        let mut branch = guides(&continues);
        let is_deep = step.depth > deepest;
        if step.depth > 0 {
            let is_last = derivation.steps[parents[position]].premises.last() == Some(&position);
            continues.push(!is_last);
            if !is_deep {
                branch.push_str(if is_last { "└ " } else { "├ " });
            }
        }
        let stem =
            if (step.premises.is_empty() || inner > most) && !step.elided { "  " } else { "│ " };
        let lead =
            Text::styled(Role::Faint, format!("{:digits$} {}{stem}", "", guides(&continues)));
        let line_of = |position: usize| derivation.query.line_of(derivation.steps[position].span);
        let line =
            line_of(position).filter(|&it| position == 0 || Some(it) != line_of(parents[position]));
        let line = line.map(|it| format!("  (line {it})"));
        let parent = is_deep.then(|| format!("  (premise of {})", parents[position] + 1));
        let of = text![line, parent].with_role(Role::Faint);
        let number = Text::styled(Role::Faint, format!("{:>digits$} {branch}", position + 1));
        if derivation.manner.is_brief {
            let judgment = judgment(step, Text::with_role);
            page.hanging(&number, &text![lead, "  "], &text![verdict(step), "  ", judgment, of]);
            let word = if step.follows_applicand { "with " } else { "if " };
            conditions(step).for_each(|it| {
                page.hanging(&text![lead, Text::styled(Role::Faint, word)], &lead, &it)
            });
        } else {
            page.hanging(&number, &lead, &text![title(step), of]);
            flows(page, &lead, step);
        }
        if step.status == Status::Fails {
            labelled(page, &lead, Text::styled(Role::Bad, "✗   "), [step.story.clone()]);
        }
        if step.elided {
            page.unwrapped(&text![lead, Text::ellipsis()]);
        }
    }
}

/// The rule's name, and what it solves.
pub fn title(step: &Step) -> Text {
    let solved = step.solves.iter().map(|it| text![it.meta, " := ", it.ty]);
    let solves = step.solves.first().map(|first| {
        text![
            "  ",
            Text::join(solved, ", "),
            Text::styled(Role::Faint, format!(" ({})", first.provenance.name()))
        ]
    });
    text![verdict(step), solves]
}

fn verdict(step: &Step) -> Text {
    text![step.name(), (step.status == Status::Fails).then(|| Text::styled(Role::Bad, "  fails"))]
}

fn conditions(step: &Step) -> impl Iterator<Item = Text> {
    step.conditions
        .iter()
        .map(|it| text![it.text, (!it.holds).then(|| Text::styled(Role::Bad, " ✗"))])
}

/// A step's inputs, side conditions and outputs, each kind on lines of its own.
pub fn flows(page: &mut Page, lead: &Text, step: &Step) {
    let parts = |wanted: fn(Flow) -> Option<&'static str>| {
        step.judgment.iter().filter_map(move |it| {
            Some(text![Text::styled(Role::Faint, format!("{}: ", wanted(it.flow)?)), it.text])
        })
    };
    let inputs = parts(|flow| if let Flow::Input(label) = flow { Some(label) } else { None });
    let outputs = parts(|flow| if let Flow::Output(label) = flow { Some(label) } else { None });
    labelled(page, lead, Text::styled(Role::Input, "in  "), inputs);
    labelled(page, lead, Text::styled(Role::Faint, "if  "), conditions(step));
    labelled(page, lead, Text::styled(Role::Output, "out "), outputs);
}

/// Packs `parts` onto as few lines as they fit, after `label`.
fn labelled(page: &mut Page, lead: &Text, label: Text, parts: impl IntoIterator<Item = Text>) {
    let room = page.width.saturating_sub(page.measure(lead) + 4);
    let mut lines: Vec<Text> = Vec::new();
    for part in parts {
        match lines.last_mut() {
            Some(line) if page.measure(line) + 3 + page.measure(&part) <= room => {
                line.append(text!["   ", part])
            }
            _ => lines.push(part),
        }
    }
    let (first, later) = (text![lead, label], text![lead, "    "]);
    for (position, line) in lines.iter().enumerate() {
        page.hanging(if position == 0 { &first } else { &later }, &text![later, "  "], line);
    }
}

pub fn export(page: &mut Page, derivations: &[Derivation]) {
    let is_worksheet = derivations.len() > 1;
    if is_worksheet {
        page.remark(text!["A worksheet exported by slti."]);
    }
    for (derivation, number) in derivations.iter().zip(1_usize..) {
        if is_worksheet {
            page.blank();
            page.unwrapped(&text!["Problem ", number, ". ", problem(derivation)]);
        }
        outline(page, derivation, usize::MAX);
        if let Some(note) = derivation.strategy_note() {
            page.remark(note);
        }
    }
}
