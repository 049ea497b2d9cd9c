//! What to tell of a rejected query: an error for each mistake, a repair, and what fits each hole.

use super::Posed;
use super::posed::{parsed, read_back};
use crate::annotate::{Aim, Effort, NoRepair, Repaired, Spelling, trusting};
use crate::base::{Text, code, text};
use crate::cause::{Findings, Inquiry, Reread};
use crate::explain::Explainer;
use crate::infer::{Outcome, Problem};
use crate::print::{Highlight, Size};
use crate::reply::Repair;
use crate::syntax::{Code, Diagnostic, Edit, Field, Span, edited};
use crate::system_f::Query;

impl Posed {
    /// `outcome` is what the checker made of it. Additions are spelled as `spelling` says.
    pub fn findings(
        &self,
        explainer: Explainer<'_>,
        outcome: &Outcome,
        spelling: &Spelling,
    ) -> Findings {
        let types = explainer.types;
        let search = || types.scratch(|| self.search(explainer, outcome, spelling));
        let mut findings = types.meter.advising(search).flatten().unwrap_or_else(|| Findings {
            diagnostics: explainer.diagnose_all(&self.query, &outcome.errors),
            ..Findings::default()
        });
        if explainer.context.may_be_searched() {
            self.add_fits(explainer, outcome, &mut findings.diagnostics);
        }
        if !explainer.has_subtyping() {
            explainer.offer_subtyping(&self.query, &outcome.errors, &mut findings.diagnostics);
        }
        findings
    }

    fn search(
        &self,
        explainer: Explainer<'_>,
        outcome: &Outcome,
        spelling: &Spelling,
    ) -> Option<Findings> {
        if outcome.errors.iter().all(|it| it.problem.is_hole()) {
            return None;
        }
        let repairable = self.repairable(explainer, outcome);
        let repair = repairable.as_ref().and_then(|query| {
            let confirm = |it: &Repaired| Some((it.clone(), self.printed(explainer, it)?));
            explainer.repair_keeping_types(query, self.aim(), Effort::Quick, &confirm).ok()
        });
        let inquiry = Inquiry {
            explainer,
            text: &self.source.text,
            item: self.item,
            name: self.name,
            spelling,
            aim: self.aim(),
            has_unknown_type: (self.resolution.errors.iter())
                .any(|it| matches!(it.code, Code::UnboundType | Code::TypeArity)),
            reread: &|edits| self.reread(explainer, edits),
        };
        let (repaired, printed) = repair.unzip();
        let query = repairable.as_ref().unwrap_or(&self.query);
        let mut findings = inquiry.findings(query, repaired.as_ref())?;
        // The first error carries all the checker's codes, so that `:fail +CODE` still finds each.
        let mut codes = Vec::from_iter(outcome.errors.iter().map(|it| it.problem.code()));
        for diagnostic in &mut findings.diagnostics {
            diagnostic.checkers_codes = Some(std::mem::take(&mut codes));
        }
        if let Some(first) = findings.diagnostics.first_mut() {
            first.repair = printed.map(|it| it.term);
        }
        Some(findings)
    }

    /// The errors of its text after `edits`, holes aside.
    fn reread(&self, explainer: Explainer<'_>, edits: &[Edit]) -> Option<Vec<Reread>> {
        let text = &self.source.text;
        let span = self.own_span();
        let (mut query, resolution) = parsed(explainer, &edited(text, span, edits))?;
        if resolution.errors.len() > self.resolution.errors.len() {
            return None;
        }
        // One side of an assertion may have its type from the other.
        query.against = query.against.or(self.query.against.filter(|it| !it.span.is_written()));
        let query = trusting(explainer.types, &query, &resolution).unwrap_or(query);
        let errors = explainer.checker().query(&query).errors;
        let errors = errors.iter().filter(|it| !it.problem.is_hole());
        Some(
            errors
                .map(|it| Reread {
                    start: span.start + it.span.start,
                    is_lack: it.problem.is_lack(),
                    is_about_arms: matches!(it.problem, Problem::WrongArms(..)),
                })
                .collect(),
        )
    }

    fn add_fits(
        &self,
        explainer: Explainer<'_>,
        outcome: &Outcome,
        diagnostics: &mut [Diagnostic],
    ) {
        const HOLES_WITH_FITS: usize = 20;
        let shown = diagnostics.iter_mut().filter(|it| it.code == Code::Hole);
        for diagnostic in shown.take(HOLES_WITH_FITS) {
            let mut holes = outcome.errors.iter().filter(|it| it.problem.is_hole());
            let Some(hole) = holes.find(|it| it.span == diagnostic.span) else { continue };
            let fits =
                explainer.types.scratch(|| explainer.fits(&self.query, hole, &outcome.errors));
            let rows = fits.rows.iter().map(|fit| text![fit.term, " : ", fit.ty]);
            let rows = rows.chain(fits.abridged.then(Text::ellipsis));
            diagnostic.fields.extend(rows.map(|row| (Field::Fits, row)));
        }
    }

    /// The query to repair, if it has errors of its own and annotations could be all that it lacks.
    /// A failed definition that it uses is taken to have its stated type.
    pub fn repairable(&self, explainer: Explainer<'_>, outcome: &Outcome) -> Option<Query> {
        let has_holes = outcome.errors.iter().any(|error| error.problem.is_hole());
        if has_holes || outcome.errors.is_empty() {
            return None;
        }
        trusting(explainer.types, &self.query, &self.resolution)
    }

    pub fn aim(&self) -> Aim {
        if self.name.is_some() { Aim::MostGeneral } else { Aim::AnyType }
    }

    /// A repair of the [`Self::repairable`] query as text, if that reads back.
    pub fn printed(&self, explainer: Explainer<'_>, repair: &Repaired) -> Option<Repair> {
        let print = explainer.top_level(Size::Whole);
        let query = &repair.query;
        let term = self.in_full(print.as_posed(query, Highlight::Additions));
        let against = if query.term.is_heading() { None } else { query.against };
        let item = text![term, against.map(|it| text![" : ", print.ty(it.ty)])];
        Some(Repair {
            term,
            ty: print.ty(read_back(explainer, item.as_str())?.0),
            added: repair.added,
            stand_in: repair.stand_in.map(|it| print.ty(it)),
            guess: repair.guess,
        })
    }

    /// The note that goes with no repair.
    pub fn why_not(&self, no_repair: NoRepair) -> Text {
        let NoRepair::GaveUp(stuck) = no_repair else {
            return text!["no repair: the term is ill typed, whatever annotations are added"];
        };
        let quoted = |span: Span| {
            let words: Vec<&str> = span.of(&self.source.text).split_whitespace().take(20).collect();
            let words = code(text![words.join(" ")].clipped(40));
            text!["; ML inference fails at ", self.source.location(span), ", on ", words]
        };
        text!["no repair: the search gave up, so there may still be one", stuck.map(quoted)]
    }
}
