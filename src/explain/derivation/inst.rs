//! The step of `Inst`.

use super::step::{Solved, Status, Step, typing_step};
use super::subsumption::Comparison;
use crate::base::{Text, code, text};
use crate::explain::spine_view::LISTED;
use crate::infer::{Instance, Recording, Rule};
use crate::print::{Printer, Size};

pub fn inst_step(
    print: Printer<'_>,
    locals: &[Text],
    recording: &Recording,
    instance: &Instance,
) -> Step {
    let (types, metas, premise) = (print.types, &instance.metas, recording.uninstantiated());
    let status = Status::of(premise.holds(), recording.holds());
    let mut step = Step { rule: Rule::Inst, ..typing_step(print, locals, recording, status) };
    step.story = text!["Its type starts with a `∀`, and the contextual type does not. "];
    if status == Status::Unfinished {
        step.story.append("So it synthesizes first.");
        return step;
    }
    let pattern = metas.labelled(types, instance.pattern, |_| false);
    let unsolved = metas.unsolved().next().filter(|_| instance.has_matched);
    let sign = if instance.constraints.is_some() { " <: " } else { " := " };
    let matched = text![print.ty(pattern), sign, print.ty(instance.contextual)];
    step.condition(
        instance.has_matched
            && (instance.constraints.is_some() || status == Status::Holds || unsolved.is_some()),
        matched,
    );
    for meta in metas.all().take(LISTED) {
        if let Some(it) = metas[meta].solution {
            let (meta, ty) = (print.ty(metas.label(types, meta)), print.ty(it.ty));
            step.solves.push(Solved { meta, ty, provenance: it.provenance });
        }
    }
    let outcome = match unsolved.map(|it| print.ty(metas.label(types, it))) {
        Some(meta) => {
            step.condition(false, text![meta, " is solved"]);
            text!["But no fully known part of that tells ", code(meta), "."]
        }
        None if status == Status::Holds => text!["So that fixes ", step.solutions(), "."],
        None => {
            let polymorphic = code(print.sized(Size::GLIMPSE).ty(premise.ty));
            text!["But no instance of ", polymorphic, " is the contextual type."]
        }
    };
    step.story.append(outcome);
    if let Some(comparison) = Comparison::with_demand(print, recording) {
        comparison.add_to(&mut step, print);
    }
    step
}
