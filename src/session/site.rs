//! A query where it was posed, and its verdict: the kernel's word on it, or every error.

use std::rc::Rc;

use super::{Answer, Reply};
use crate::annotate::Effort;
use crate::base::{Text, code, text};
use crate::explain::{Explainer, Quotation};
use crate::infer::Outcome;
use crate::syntax::{Code, Diagnostic, Field, Lexer, Source, Span};
use crate::system_f::{Query, Resolution, Term, Ty, kernel};

/// A query in a command or as the body of a definition. Its names keep the meaning they had there,
/// so it can be explained at any later time.
pub struct Site {
    pub source: Rc<Source>,
    pub item: Span,
    /// The query's own text within the item.
    pub span: Span,
    pub query: Query,
    pub resolution: Resolution,
}

impl Site {
    pub fn is_on_line(&self, line: usize) -> bool {
        self.source
            .line(line)
            .is_some_and(|it| it.start < self.item.end && self.item.start <= it.end)
    }

    pub fn text(&self) -> &str {
        self.span.of(&self.source.text)
    }

    /// Makes a whole definition of what follows its name, if the query is one with parameters.
    pub fn in_full(&self, posed: Text) -> Text {
        let name = Lexer::new(self.text()).next().filter(|_| self.query.term.is_parameter());
        text![name.map(|it| text!["def ", it.span.of(self.text()), " "]), posed]
    }

    pub fn quotation(&self) -> Quotation {
        Quotation::new(&self.source.text, self.span)
    }

    /// The type and elaboration once the kernel has confirmed them, or the reply that refuses.
    pub fn judge(
        &self,
        explainer: Explainer<'_>,
        outcome: &Outcome,
    ) -> Result<(Ty, Term), Box<Reply>> {
        self.confirmed(explainer, outcome).map_err(|mut errors| {
            self.add_fits(explainer, outcome, &mut errors);
            self.add_repair(explainer, outcome, &mut errors);
            Box::new(self.refusal(errors))
        })
    }

    /// As [`Self::judge`], but giving only the checker's errors, with no search for help.
    pub fn confirmed(
        &self,
        explainer: Explainer<'_>,
        outcome: &Outcome,
    ) -> Result<(Ty, Term), Vec<Diagnostic>> {
        if !outcome.accepted || !self.resolution.is_clean() {
            return Err(explainer.diagnose_all(&self.query, &outcome.errors));
        }
        certify(kernel::confirm(explainer.types, &outcome.elaboration, outcome.ty), self.span)
            .map_err(|error| vec![*error])?;
        Ok((outcome.ty, outcome.elaboration.clone()))
    }

    pub fn refusal(&self, errors: Vec<Diagnostic>) -> Reply {
        Reply::refusal(&self.source, self.item, &self.resolution, errors)
    }

    /// Whether annotations could be all that is missing.
    pub fn is_repairable(&self, outcome: &Outcome) -> bool {
        self.resolution.is_clean() && !outcome.errors.iter().any(|error| error.problem.is_hole())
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
            let fits = explainer
                .types
                .scratch(|| explainer.fits(&self.query, hole, &outcome.errors), |_| false);
            diagnostic.fields.extend(fits.into_iter().map(|fit| (Field::Fits, fit)));
        }
    }

    fn add_repair(
        &self,
        explainer: Explainer<'_>,
        outcome: &Outcome,
        diagnostics: &mut [Diagnostic],
    ) {
        const LONGEST_QUOTED: usize = 600;
        if let Some(first) = diagnostics.iter_mut().min_by_key(|it| it.span.start)
            && self.is_repairable(outcome)
            && self.query.term.span().range().len() <= LONGEST_QUOTED
            && let Ok(repair) = explainer.repair(&self.query, Effort::Quick)
        {
            let stand_in =
                repair.stand_in.map(|ty| text![", with ", code(ty), " standing in for any type"]);
            let term = self.in_full(repair.term);
            first.help.push(text!["this passes", stand_in, ": ", code(&term)]);
            first.repair = Some(term);
        }
    }
}

/// Nothing is shown or stored that the kernel has not accepted.
pub fn certify(verdict: Result<(), kernel::Fault>, span: Span) -> Result<(), Box<Diagnostic>> {
    verdict.map_err(|fault| {
        let error = Diagnostic::new(
            Code::Internal,
            span,
            format!("the kernel refused the result, because {fault}"),
        );
        Box::new(error.help("this is a bug in slti, not in your term"))
    })
}

impl Reply {
    /// Errors in source order, then holes. A use of a failed declaration is no new error.
    pub(super) fn refusal(
        source: &Rc<Source>,
        item: Span,
        resolution: &Resolution,
        mut diagnostics: Vec<Diagnostic>,
    ) -> Self {
        const MOST_NAMED: usize = 8;
        diagnostics.splice(0..0, resolution.errors.iter().cloned());
        diagnostics.sort_by_key(|it| (it.code == Code::Hole, it.span.start));
        let mut depends_on: Vec<String> =
            resolution.failed_uses.iter().map(|it| it.of(&source.text).to_owned()).collect();
        depends_on.sort();
        depends_on.dedup();
        let names = Text::join(depends_on.iter().take(MOST_NAMED).map(code), ", ");
        let note = text![
            source.location(item),
            " has no verdict until ",
            names,
            if depends_on.len() == 1 { " is" } else { " are" },
            " mended"
        ];
        let notes = if diagnostics.is_empty() { vec![note] } else { Vec::new() };
        Self { ok: false, diagnostics, depends_on, notes, ..Self::new(source, Answer::Nothing) }
    }
}
