//! From the errors that the checker found to the mistakes that were made.
//!
//! One mistake can break many rules, and far from where it stands:
//!
//! ```text
//! let runs = foldList xs nil push in    -- `push` does not fit, since `nil` kept its `∀`
//! map count runs                        -- `runs` does not fit either
//! ```
//!
//! So we change the term and check it again. A change that makes errors go away is their *cause*, and
//! is reported in their place: here one error at `nil`, which lacks `[Run A]`. The search goes on in
//! the changed term, until no error is left or no change helps.
//!
//! | File | Tries |
//! |---|---|
//! | `annotations` | what a repair adds, one place at a time |
//! | `result_type` | a definition's result type, if it saves several of those |
//! | `run_on` | parentheses around a `λ` or `match` that took in too much |
//! | `slips` | another order, parentheses, an argument or a name, on the terms that `suspects` picks |
//! | `leftovers` | nothing: it words the errors that no change explains |
//!
//! `case` holds the term as changed so far, and `words` makes an error of each cause.

mod annotations;
mod case;
mod leftovers;
mod result_type;
mod run_on;
mod slips;
mod suspects;
mod words;

use self::case::Case;
pub use self::case::{Inquiry, Reread};
use crate::annotate::{Changes, Effort, Repaired, is_ill_typed};
use crate::syntax::{Diagnostic, Kind, Span};
use crate::system_f::{Query, Term};

#[derive(Default)]
pub struct Findings {
    /// One for each mistake.
    pub diagnostics: Vec<Diagnostic>,
    /// All the annotations that they advise.
    pub additions: Changes,
}

impl Case<'_> {
    /// A slip can look like a missing annotation, and the reverse. So the annotations are tried both after
    /// the slips and on the `unmended` term, and the shorter list of mistakes wins.
    fn or_with_annotations(self, unmended: Self, fuel: u64) -> Self {
        let meter = &self.inquiry.explainer.types.meter;
        let annotated = |mut case: Self| {
            let known = case.causes.len();
            meter.attempt(fuel, || case.add_annotations_around_mistakes());
            let has_gained = case.causes.len() > known;
            if has_gained {
                meter.attempt(fuel, || case.mend_slips());
            }
            (case, has_gained)
        };
        let is_settled = self.mistakes() <= 1 || self.causes.len() == unmended.causes.len();
        let (slips_first, _) = annotated(self);
        match (!is_settled).then(|| annotated(unmended)) {
            Some((other, true)) if other.mistakes() <= slips_first.mistakes() => other,
            _ => slips_first,
        }
    }
}

impl Inquiry<'_> {
    /// `repair` mends all of `query`, if annotations can.
    pub fn findings(self, query: &Query, repair: Option<&Repaired>) -> Option<Findings> {
        let (meter, fuel) = (&self.explainer.types.meter, Effort::Quick.fuel(&query.term));
        let mut case = meter.attempt(fuel, || Case::open(self, query))?;
        if case.first.errors.is_empty() {
            return Some(Findings::default());
        }
        let mut repair = repair.filter(|it| !it.is_absurd(self.explainer.types));
        // A repair that guesses at a type is less likely than a slip.
        if repair.is_none_or(|it| it.guess.is_some()) {
            meter.attempt(fuel, || case.enclose_run_ons());
            let unmended = case.clone();
            meter.attempt(fuel, || case.mend_slips());
            repair = repair.filter(|_| case.causes.is_empty());
            if repair.is_none() {
                case = case.or_with_annotations(unmended, fuel);
            }
        }
        if let Some(repair) = repair
            && meter.attempt(fuel, || case.state_result_type(repair)).flatten().is_none()
        {
            meter.attempt(fuel, || case.add_repair(repair));
        }

        let mut findings = Findings::default();
        let mut mistakes = case.worded_causes(fuel, &mut findings.additions);
        mistakes.extend(case.leftovers(fuel));
        if repair.is_some() {
            mistakes.iter_mut().for_each(|(_, it)| it.kind = Some(Kind::Annotation));
        }
        meter.attempt(fuel, || self.prove_real(query, &mut mistakes));
        findings.diagnostics = mistakes.into_iter().map(|(_, it)| it).collect();
        findings.diagnostics.sort_by_key(|it| it.span.start);
        findings.diagnostics.first_mut()?.consequences =
            case.first.errors.iter().map(|it| it.problem.code()).collect();
        Some(findings)
    }

    /// Gives its kind to each mistake that is ill typed even with the others left out of account.
    fn prove_real(self, query: &Query, mistakes: &mut [(Term, Diagnostic)]) {
        const MOST_PROVED: usize = 50;
        let types = self.explainer.types;
        let is_real = |(_, it): &&(Term, Diagnostic)| it.kind != Some(Kind::Annotation);
        let mut all: Vec<Span> = mistakes.iter().filter(is_real).map(|(it, _)| it.span()).collect();
        all.sort_unstable();
        for (term, diagnostic) in
            mistakes.iter_mut().filter(|it| it.1.kind.is_none()).take(MOST_PROVED)
        {
            let others = Vec::from_iter(all.iter().copied().filter(|it| !it.covers(term.span())));
            if is_ill_typed(types, query, &others) {
                diagnostic.kind = Some(Kind::Type);
            }
        }
    }
}
