//! Tells one wrong contextual type from many mistakes.
//!
//! A mismatch is blamed on a contextual type if it goes away when the checker is run without that
//! type. However many arguments contradict it, there is then one thing to mend. For example,
//! `pair z z : 𝔹 × 𝔹` has two mismatches, and `pair z z` has none.

use super::Explainer;
use super::near_miss::{lacking_variables, shadowing};
use crate::base::text;
use crate::infer::{Mode, Problem, Recording, Rule, TypeError};
use crate::syntax::{Diagnostic, Span};
use crate::system_f::{Query, Scope, Term, Ty};

const FUEL: u64 = 2_000_000;

impl Explainer<'_> {
    /// `errors` in words. Those that only repeat an earlier one become its related places.
    pub fn diagnose_all(self, query: &Query, errors: &[TypeError]) -> Vec<Diagnostic> {
        self.diagnose_each(query, errors).into_iter().flatten().collect()
    }

    /// The same, with `None` in the place of each repeat.
    pub fn diagnose_each(self, query: &Query, errors: &[TypeError]) -> Vec<Option<Diagnostic>> {
        const MOST_RELATED: usize = 3;
        let diagnosed = |error: &TypeError| {
            let mut diagnostic = self.diagnose(error);
            diagnostic.related.extend(shadowing(self.types, &query.term, error));
            self.blame_join(query, error, &mut diagnostic);
            if diagnostic.advice.is_none() {
                diagnostic.advice = lacking_variables(self.types, &query.term, error);
            }
            Some(diagnostic)
        };
        let mut diagnostics: Vec<Option<Diagnostic>> = errors.iter().map(diagnosed).collect();
        for group in self.repeats(query, errors) {
            let repeats: Vec<Span> =
                group[1..].iter().filter_map(|&it| Some(diagnostics[it].take()?.span)).collect();
            if let Some(first) = &mut diagnostics[group[0]] {
                let label = text!["also a mismatch"];
                first
                    .related
                    .extend(repeats.iter().take(MOST_RELATED).map(|&it| (it, label.clone())));
                first.help.push(text![
                    group.len(),
                    " places contradict one contextual type, so that may be the mistake"
                ]);
            }
        }
        diagnostics
    }

    /// The type by which to check the uses of a definition that has these errors: the one it
    /// states, unless that may be the mistake.
    pub fn trusted_type(self, query: &Query, errors: &[TypeError]) -> Ty {
        let Some(stated) = query.against.filter(|it| self.types.is_exact(it.ty)) else {
            return Ty::INVALID;
        };
        let suspects = self.contradictions(errors);
        let blame = || self.blamed(&query.term, &self.context.top_level, errors, suspects.clone());
        let is_sound = suspects.is_empty()
            || self.types.meter.attempt(FUEL, blame).is_some_and(|it| it.is_empty());
        if is_sound { stated.ty } else { Ty::INVALID }
    }

    /// The positions of the errors that one contextual type causes, for each that causes several.
    fn repeats(self, query: &Query, errors: &[TypeError]) -> Vec<Vec<usize>> {
        let (mut suspects, mut groups) = (self.contradictions(errors), Vec::new());
        if suspects.len() < 2 {
            return groups;
        }
        self.types.meter.attempt(FUEL, || {
            let recording = self.checker().recording().query(query).recording;
            let is_suspect = |it: &&Recording| it.faults > 1 && shares_context(it);
            for recording in recording.iter().flat_map(Recording::walk).filter(is_suspect) {
                let is_inside =
                    |it: &usize| recording.term.span().contains(errors[*it].span.range().start);
                let inside: Vec<usize> = suspects.iter().copied().filter(is_inside).collect();
                if inside.len() > 1 && self.types.meter.spend_many(suspects.len()) {
                    let group = self.blamed(&recording.term, &recording.scope, errors, inside);
                    suspects.retain(|it| !group.contains(it));
                    if group.len() > 1 {
                        groups.push(group);
                    }
                }
            }
        });
        groups
    }

    /// The positions of the mismatches, but for those where a type argument or `Λ` is missing.
    fn contradictions(self, errors: &[TypeError]) -> Vec<usize> {
        let is_polymorphic = |ty: Ty| self.types.as_forall(ty).is_some();
        let contradicts = |error: &TypeError| match &error.problem {
            Problem::Mismatch(it, expectation) => {
                expectation.ty.is_none_or(|ty| is_polymorphic(ty) == is_polymorphic(it.synthesized))
            }
            problem => matches!(problem, Problem::WrongTypeArgument { .. }),
        };
        (0..errors.len()).filter(|&it| contradicts(&errors[it])).collect()
    }

    /// Those of `suspects` that `term` does not have without its contextual type.
    fn blamed(
        self,
        term: &Term,
        scope: &Scope,
        errors: &[TypeError],
        mut suspects: Vec<usize>,
    ) -> Vec<usize> {
        let remaining = self.checker().subterm(term, scope, Mode::LENIENT).errors;
        let has_finished = self.types.meter.stopped().is_none();
        suspects.retain(|&it| {
            has_finished && remaining.iter().all(|other| other.span != errors[it].span)
        });
        suspects
    }
}

/// Whether it passes parts of its contextual type to several terms.
fn shares_context(recording: &Recording) -> bool {
    let Some(spine) = &recording.spine else {
        return matches!(recording.rule, Rule::Rcd | Rule::Match | Rule::AppSub)
            && recording.mode != Mode::Synthesize;
    };
    let metas = &spine.decorated.metas;
    metas.all().any(|meta| metas[meta].decoration.is_some())
}
