//! An answer and its helpers must pass under the settings of its exercise.
//!
//! A submission is read once, and a definition is kept if the settings of any exercise accept it. So
//! a helper may have passed under `relaxed`, and then be used by an answer that is asked under `spine`.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::Linker;
use crate::base::{code, limits, text};
use crate::explain::Explainer;
use crate::homework::exercise::{Exercise, System};
use crate::print::Size;
use crate::reply::{Loss, Reply};
use crate::session::{Declaration, Posed};
use crate::syntax::{Code, Diagnostic};
use crate::system_f::{Calculus, Ty};

impl Linker<'_> {
    /// Checks the entry `answer` and all that it uses under `system`. Another exercise's answer need
    /// only pass under that exercise's own.
    pub(super) fn require_system(&mut self, answer: usize, system: System) -> Result<(), Loss> {
        let Some((sheet, _)) = self.marking else { return Ok(()) };
        let (mut pending, mut seen) = (vec![(answer, system)], FxHashSet::default());
        let mixes_calculi = sheet.exercises.iter().any(|it| it.system.calculus != system.calculus);
        while let Some((number, system)) = pending.pop() {
            if !self.is_submitted(number)
                || self.passed.contains(&(number, system))
                || !seen.insert((number, system))
            {
                continue;
            }
            if let Some(declaration) = self.declaration(number)
                && let Some((posed, accepted_by)) = declaration.posed()
                && (accepted_by != system.strategy || mixes_calculi)
                && let Some(error) = self.error_under(system, declaration, posed)
            {
                let entry = self.entry(number);
                let what = if number == answer {
                    text!["its definition fails"]
                } else {
                    text!["it uses ", entry.names().last().map(code), ", which fails"]
                };
                let strategy = code(system.strategy.to_string());
                let without = (mixes_calculi && system.calculus == Calculus::F)
                    .then_some(" without subtyping");
                let reason = text![what, " under ", strategy, without, " at ", entry.location()];
                let loss = Loss::new("its definition fails", reason);
                return Err(Loss { error: Some(error.into()), ..loss });
            }
            for used in self.needs(number) {
                let asked = self.entry(used).term_names().find_map(|it| sheet.by_name.get(it));
                let exercise = asked.map(|&it| &sheet.exercises[it]);
                let is_answered = |it: &&Exercise| {
                    self.answers.find(&self.session.log, it).is_some_and(|(it, _)| it == used)
                };
                pending.push((used, exercise.filter(is_answered).map_or(system, |it| it.system)));
            }
        }
        self.passed.extend(seen);
        Ok(())
    }

    fn error_under(
        &self,
        System { strategy, calculus }: System,
        declaration: &Declaration,
        posed: &Posed,
    ) -> Option<Reply> {
        let mut context = Cow::Borrowed(self.session.log.context());
        if context.calculus != calculus {
            context.to_mut().calculus = calculus;
        }
        let explainer = Explainer { strategy, context: &context, ..self.session.explainer() };
        let declared = declaration.own_type().unwrap_or(Ty::TOP);
        let judge = || {
            let ty = match posed.check(explainer) {
                Ok((ty, _)) => ty,
                Err(refusal) => return Some(*refusal),
            };
            // With subtyping, two systems may both accept it, and differ on its type.
            if context.top_level.bounds(explainer.types).is_below(ty, declared) {
                return None;
            }
            let [here, there] =
                [ty, declared].map(|it| code(explainer.top_level(Size::BRIEF).ty(it)));
            let elsewhere = " under another exercise's settings";
            let message = text!["this has the type ", here, " here, but ", there, elsewhere];
            let error = Diagnostic::new(Code::Mismatch, posed.span, message);
            Some(posed.refusal(vec![error.help("give it a signature")]))
        };
        let limit = |limit| Some(posed.refusal(vec![Diagnostic::limit(limit, posed.span)]));
        explainer.types.trial(limits::ITEM_WORK, judge).unwrap_or_else(limit)
    }
}
