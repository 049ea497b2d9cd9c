//! What the steps for records, packages and `match` say.

use super::step::{Status, Step};
use super::subsumption::taken_apart;
use crate::base::{Text, code, text};
use crate::infer::{Recording, Rule};
use crate::print::Printer;
use crate::system_f::{Calculus, TermKind, Ty};

fn has_parts(print: Printer<'_>, ty: Ty) -> bool {
    print.types.as_data(ty).is_some() || print.types.as_record(ty).is_some()
}

/// The pattern of a `let` or `λ`, if the `match` stands for one.
fn written_pattern(print: Printer<'_>, recording: &Recording) -> Option<Text> {
    let TermKind::Match(_, arms) = recording.term.kind() else { return None };
    recording.term.sugar().and(arms.first()).map(|arm| print.pattern(&arm.pattern))
}

fn covers(print: Printer<'_>, recording: &Recording) -> Text {
    let subject = match written_pattern(print, recording) {
        Some(pattern) => text![pattern, " covers "],
        None => text!["the arms cover "],
    };
    text![subject, print.ty(taken_apart(print, recording))]
}

/// The side condition of `Unpack`, of `Match`, or of a `λ` with a pattern, if the rule got as far as that.
pub fn add_condition(step: &mut Step, print: Printer<'_>, recording: &Recording) {
    let (holds, first) = (step.status == Status::Holds, taken_apart(print, recording));
    if step.status == Status::Unfinished {
        return;
    }
    if let (TermKind::Unpack(names, ..), [_, body]) =
        (recording.term.kind(), &recording.premises[..])
        && print.types.as_exists(first).is_some()
        && print.context.calculus == Calculus::F
    {
        step.condition(
            holds,
            text![&*names.ty.name, " ∉ FV(", print.at(&body.scope).ty(body.ty), ")"],
        );
    }
    if recording.rule == Rule::Match && has_parts(print, first) {
        step.condition(holds, covers(print, recording));
    } else if let [inside] = &recording.premises[..]
        && inside.term.lambda_pattern().is_some()
        && !inside.is_at_fault()
    {
        step.condition(true, covers(print, inside));
    }
}

/// `mode` says what becomes of a part that inherits the term's mode.
pub fn story(print: Printer<'_>, recording: &Recording, mode: &str) -> Text {
    let ty = |ty: Ty| code(print.ty(ty));
    if let TermKind::Project(_, label) = recording.term.kind() {
        return text![
            "The record synthesizes its type, which gives that of ",
            code(&*label.name),
            "."
        ];
    }
    if let TermKind::Pack(witness, ..) = recording.term.kind() {
        return text![
            "The contextual type is an `∃`, so the contents are checked against its body, with ",
            ty(witness.ty),
            " for the variable."
        ];
    }
    if let TermKind::Unpack(names, ..) = recording.term.kind() {
        let hidden = code(&*names.ty.name);
        return text![
            "The package synthesizes its type. What it hides is named ",
            hidden,
            ", and the body ",
            mode,
            "."
        ];
    }
    match (recording.rule, recording.contextual_type()) {
        _ if let Some(pattern) = written_pattern(print, recording) => text![
            "What is taken apart synthesizes its type, which gives those of the variables in ",
            code(pattern),
            ". The body ",
            mode,
            "."
        ],
        (Rule::Match, _) => text![
            "What is matched synthesizes its type, which gives those of the fields. The first arm ",
            mode,
            ", and the others are checked against the same type."
        ],
        (_, Some(_)) => text!["Each field is checked against its own part of the contextual type."],
        (_, None) => text!["Each field synthesizes its type."],
    }
}

/// Why the rule does not apply, unless it only gave a type that is not the contextual one.
pub fn failure(print: Printer<'_>, recording: &Recording) -> Option<Text> {
    let (types, first, ty) =
        (print.types, taken_apart(print, recording), |ty: Ty| code(print.ty(ty)));
    if let TermKind::Project(_, label) = recording.term.kind() {
        let lacks = types.field(first, &label.name).is_none();
        return lacks
            .then(|| text!["The type ", ty(first), " has no field ", code(&*label.name), "."]);
    }
    Some(match (recording.rule, recording.contextual_type()) {
        (Rule::Rcd, Some(expected)) if types.as_record(expected).is_some() => {
            text!["The contextual type ", ty(expected), " has other labels."]
        }
        (Rule::Rcd, Some(expected)) => {
            text!["The contextual type ", ty(expected), " is not a record type."]
        }
        (Rule::Pack, Some(expected)) if types.as_exists(expected).is_none() => {
            text!["The contextual type ", ty(expected), " is not an `∃`."]
        }
        (Rule::Pack, _) => {
            text!["A package needs a contextual type that is fully known, and has none."]
        }
        (Rule::Unpack, _) if types.as_exists(first).is_none() => {
            text!["The type ", ty(first), " is not an `∃`."]
        }
        (Rule::Unpack, _) => {
            text!["The type of the body mentions the hidden type, which would escape."]
        }
        _ if let Some(pattern) = written_pattern(print, recording) => {
            text!["The pattern ", code(pattern), " does not take every value of ", ty(first), "."]
        }
        (Rule::Match, _) if !has_parts(print, first) => {
            text!["The type ", ty(first), " is not declared by `data`."]
        }
        (Rule::Match, _) => {
            text!["The arms must fit ", ty(first), ", cover it, and each be reached, but do not."]
        }
        _ => return None,
    })
}
