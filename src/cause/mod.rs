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
//! | `variables` | another order for the variables of a `λ` |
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
mod variables;
mod words;

use self::case::{Case, Change};
pub use self::case::{Inquiry, Reread};
use crate::annotate::{Changes, Effort, Repaired};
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
    /// One mistake can look like another. So the changes are tried in several orders, and the shortest
    /// list of mistakes wins. This case has had its slips mended, and `unmended` has not.
    fn best_account(self, unmended: &Self, fuel: u64) -> Self {
        if self.current.errors.is_empty() && self.causes.len() <= 1 {
            return self;
        }
        let annotate = Self::add_annotations_around_mistakes;
        let has_slips = self.causes.len() > unmended.causes.len();
        let annotated_first = if has_slips { unmended.continued(annotate, fuel) } else { None };
        // Annotations count even if they bring another lack to light.
        let slips_first = self.continued(annotate, fuel).unwrap_or(self);
        let mut annotated = unmended.clone();
        if slips_first.causes.iter().any(|it| matches!(it.change, Change::Annotations { .. })) {
            unmended.types().meter.attempt(fuel, || annotate(&mut annotated));
        }
        let reordered = annotated.continued(Self::reorder_variables, fuel);

        let length = |it: &Self| (it.mistakes(), it.current.errors.len());
        let best =
            annotated_first.filter(|it| length(it) <= length(&slips_first)).unwrap_or(slips_first);
        reordered.filter(|it| length(it) < length(&best)).unwrap_or(best)
    }

    /// This case with the causes that `search` finds, and then any slips that those had hidden. `None` if
    /// it finds none.
    fn continued(&self, search: fn(&mut Self), fuel: u64) -> Option<Self> {
        let mut case = self.clone();
        self.types().meter.attempt(fuel, || search(&mut case));
        if case.causes.len() <= self.causes.len() {
            return None;
        }
        self.types().meter.attempt(fuel, || case.mend_slips());
        Some(case)
    }
}

impl Inquiry<'_> {
    /// `repair` mends all of `query`, if annotations can.
    pub fn findings(self, query: &Query, repair: Option<&Repaired>) -> Option<Findings> {
        let meter = &self.explainer.types.meter;
        let fuel = Effort::Quick.fuel(&query.term);
        let mut case = meter.attempt(fuel, || Case::open(self, query))?;
        if case.current.errors.is_empty() {
            return Some(Findings::default());
        }
        let mut repair = repair.filter(|it| !it.is_absurd(self.explainer.types));
        // A repair that guesses at a type is less likely than a slip.
        if repair.is_none_or(|it| it.guess.is_some()) {
            meter.attempt(fuel, || case.enclose_run_ons());
            let unmended = case.clone();
            meter.attempt(fuel, || case.mend_slips());
            if repair.is_none() || !case.causes.is_empty() {
                repair = None;
                case = case.best_account(&unmended, fuel);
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
        Some(findings).filter(|it| !it.diagnostics.is_empty())
    }

    /// Marks as `Kind::Type` each mistake that no annotation can mend, whatever becomes of the others.
    fn prove_real(self, query: &Query, mistakes: &mut [(Term, Diagnostic)]) {
        const MOST_PROVED: usize = 50;
        let is_real = |(_, it): &&(Term, Diagnostic)| it.kind != Some(Kind::Annotation);
        let mut all: Vec<Span> = mistakes.iter().filter(is_real).map(|(it, _)| it.span()).collect();
        all.sort_unstable();
        for (term, diagnostic) in
            mistakes.iter_mut().filter(|it| it.1.kind.is_none()).take(MOST_PROVED)
        {
            let others = Vec::from_iter(all.iter().copied().filter(|it| !it.covers(term.span())));
            if self.explainer.is_ill_typed(query, &others) {
                diagnostic.kind = Some(Kind::Type);
            }
        }
    }
}
