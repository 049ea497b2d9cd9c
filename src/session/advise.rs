//! Adds to a query's errors what a search can find to write: fits, a repair, or a rearrangement.

use super::Posed;
use crate::annotate::Effort;
use crate::base::{Text, code, text};
use crate::explain::Explainer;
use crate::infer::{Outcome, TypeError};
use crate::syntax::{Code, Diagnostic, Field};
use crate::system_f::TermKind;

/// The size in bytes of the longest term that is searched.
const LONGEST_SEARCHED: usize = 600;
/// How much of a repair the first line of help quotes.
const LONGEST_ADVISED: usize = 62;

impl Posed {
    pub fn advise(
        &self,
        explainer: Explainer<'_>,
        outcome: &Outcome,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        if explainer.context.may_be_searched() {
            self.add_fits(explainer, outcome, diagnostics);
        }
        if self.query.term.span().range().len() <= LONGEST_SEARCHED
            && self.add_repair(explainer, outcome, diagnostics).is_none()
        {
            self.add_rearrangements(explainer, diagnostics);
        }
    }

    fn add_fits(
        &self,
        explainer: Explainer<'_>,
        outcome: &Outcome,
        diagnostics: &mut [Diagnostic],
    ) {
        const HOLES_WITH_FITS: usize = 20;
        let holes = outcome.errors.iter().filter(|error| error.problem.is_hole());
        let shown = diagnostics.iter_mut().filter(|it| it.code == Code::Hole);
        for (hole, diagnostic) in holes.zip(shown).take(HOLES_WITH_FITS) {
            let fits =
                explainer.types.scratch(|| explainer.fits(&self.query, hole, &outcome.errors));
            let rows = fits.rows.iter().map(|fit| text![fit.term, " : ", fit.ty]);
            let rows = rows.chain(fits.abridged.then(Text::ellipsis));
            diagnostic.fields.extend(rows.map(|row| (Field::Fits, row)));
        }
    }

    fn add_repair(
        &self,
        explainer: Explainer<'_>,
        outcome: &Outcome,
        diagnostics: &mut [Diagnostic],
    ) -> Option<()> {
        let first = diagnostics.iter_mut().min_by_key(|it| it.span.start)?;
        let query = self.repairable(explainer, outcome)?;
        let repair = self.repair(explainer, &query, Effort::Quick).ok()?;
        let has_better_advice = |error: &TypeError| {
            matches!(error.term.kind(), TermKind::TypeLambda(..))
                || explainer.instance(error).is_some_and(|it| !it.is_sketch)
        };
        // Who wrote `ΛX. λx. x` meant that `X`, and no other.
        let adds_variables = matches!(query.term.kind(), TermKind::TypeLambda(..))
            && query.against.is_none()
            && repair.term.runs().any(|(style, run)| style.marked && run.contains('Λ'));
        let is_advised = !repair.is_guess
            && !adds_variables
            && !outcome
                .errors
                .iter()
                .find(|it| it.span == first.span)
                .is_some_and(has_better_advice);
        let stand_in =
            repair.stand_in.map(|ty| text![", with ", code(ty), " standing in for any type"]);
        let excerpt = repair.term.around_first_mark(LONGEST_ADVISED);
        if is_advised {
            first.advice = Some(text!["write ", code(&excerpt), stand_in]);
        }
        let quoted = code(&repair.term);
        let is_said = first.advice.as_ref().is_some_and(|it| it.as_str().contains(quoted.as_str()));
        if !is_said {
            first.help.push(text!["this passes", stand_in, ": ", quoted]);
        }
        first.repair = Some(repair.term);
        Some(())
    }

    fn add_rearrangements(&self, explainer: Explainer<'_>, diagnostics: &mut Vec<Diagnostic>) {
        if diagnostics.iter().all(|it| it.code == Code::Hole) {
            return;
        }
        diagnostics.sort_by_key(|it| it.span.start);
        for found in explainer.rearrangements(&self.query) {
            let is_inside = |it: &Diagnostic| found.span.contains(it.span.range().start);
            let Some(position) = diagnostics.iter().position(is_inside) else { continue };
            let advice = text!["write ", code(&found.term)];
            if found.is_certain {
                diagnostics.extract_if(position + 1.., |it| is_inside(it)).for_each(drop);
                diagnostics[position].help.clear();
            }
            for later in diagnostics[position + 1..].iter_mut().filter(|it| is_inside(it)) {
                later.advice = Some(text![advice, ", as above"]);
            }
            let first = &mut diagnostics[position];
            first.advice = Some(advice);
            // A message that introduces a meta-variable has to stay.
            if first.code != Code::UnsolvedMeta {
                first.message = found.cause;
            }
        }
    }
}
