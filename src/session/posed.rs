//! A query where it was posed, and its verdict: the kernel's word on it, or every error.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use super::commands::grammar_of;
use super::{Item, Origin};
use crate::annotate::{Spelling, trusting};
use crate::base::{Text, code, limits, text};
use crate::explain::{Explainer, Quotation, warning};
use crate::infer::{Outcome, Strategy};
use crate::print::Size;
use crate::reply::{Answer, Comparison, Reply};
use crate::resolve::{Resolution, Resolver};
use crate::syntax::{Code, Diagnostic, Draft, Items, Source, Span, ast};
use crate::system_f::{Annotation, Query, Sugar, Term, Ty, kernel};

/// A query in a command or as the body of a definition. Its names keep the meaning they had there,
/// so it can be explained at any later time.
pub struct Posed {
    pub source: Rc<Source>,
    pub item: Span,
    /// The query's own text within the item.
    pub span: Span,
    /// The name that it defines.
    pub name: Option<Span>,
    pub query: Query,
    pub resolution: Resolution,
    /// From the first time that it was checked.
    pub warnings: OnceCell<Vec<Diagnostic>>,
    /// The strategy under which the user has last seen its errors.
    pub shown_under: Cell<Option<Strategy>>,
}

impl Posed {
    pub fn is_on_line(&self, line: usize) -> bool {
        self.source
            .line(line)
            .is_some_and(|it| it.start < self.item.end && self.item.start <= it.end)
    }

    pub fn text(&self) -> &str {
        self.span.of(&self.source.text)
    }

    /// Where its item stands.
    pub fn location(&self) -> String {
        self.source.location(self.item)
    }

    /// Makes a whole definition of what follows its name, if the query is one with parameters or `rec`.
    pub fn in_full(&self, posed: Text) -> Text {
        match self.name {
            Some(name) if self.query.term.is_heading() => {
                text![keywords(&self.query.term), name.of(&self.source.text), " ", posed]
            }
            _ => posed,
        }
    }

    pub fn quotation(&self) -> Quotation {
        self.quotation_of(self.span)
    }

    /// With line numbers, if the query has several lines.
    pub fn quotation_of(&self, part: Span) -> Quotation {
        let quotation = Quotation::new(&self.source.text, part);
        if self.has_lines() {
            quotation.numbered(self.source.position(part.start).line)
        } else {
            quotation
        }
    }

    /// Its item, without any command around it.
    pub fn own_span(&self) -> Span {
        match self.name {
            Some(_) => self.item,
            None => self.draft().with_parentheses(self.span),
        }
    }

    pub fn has_lines(&self) -> bool {
        self.text().contains('\n')
    }

    pub fn draft(&self) -> Draft<'_> {
        Draft::new(&self.source.text, self.item)
    }

    /// Runs the checker, and then [`Self::judge`].
    pub fn check(&self, explainer: Explainer<'_>) -> Result<(Ty, Term), Box<Reply>> {
        self.judge(explainer, &explainer.checker().query(&self.query))
    }

    /// The type and elaboration once the kernel has confirmed them, or the reply that refuses.
    pub fn judge(
        &self,
        explainer: Explainer<'_>,
        outcome: &Outcome,
    ) -> Result<(Ty, Term), Box<Reply>> {
        let errors = || {
            let spelling = Spelling::for_advice(self.item.of(&self.source.text));
            self.findings(explainer, outcome, &spelling).diagnostics
        };
        self.verdict(explainer, outcome, errors).map_err(|errors| Box::new(self.refusal(errors)))
    }

    /// As [`Self::judge`], but giving only the checker's errors, with no search for their causes.
    pub fn confirmed(
        &self,
        explainer: Explainer<'_>,
        outcome: &Outcome,
    ) -> Result<(Ty, Term), Vec<Diagnostic>> {
        self.verdict(explainer, outcome, || explainer.diagnose_all(&self.query, &outcome.errors))
    }

    fn verdict(
        &self,
        explainer: Explainer<'_>,
        outcome: &Outcome,
        errors: impl FnOnce() -> Vec<Diagnostic>,
    ) -> Result<(Ty, Term), Vec<Diagnostic>> {
        self.warnings.get_or_init(|| {
            let oddities = outcome.oddities.iter().take(limits::ERRORS);
            let mut warnings = Vec::from_iter(oddities.map(|(span, it)| warning(*span, it)));
            if self.name.is_some() && outcome.accepted {
                warnings.extend(explainer.unasked_top(&self.query, outcome.ty));
            }
            warnings
        });
        if !outcome.accepted || !self.resolution.is_clean() {
            return Err(if outcome.errors.is_empty() { Vec::new() } else { errors() });
        }
        certify(explainer.confirm(outcome), self.span).map_err(|error| vec![*error])?;
        Ok((outcome.ty, outcome.elaboration.clone()))
    }

    /// Its warnings, if it stands in `item`. A command about an earlier item does not repeat them.
    pub fn warnings_in(&self, item: Item<'_>) -> &[Diagnostic] {
        let is_own = Rc::ptr_eq(&self.source, item.source) && self.item.start >= item.span.start;
        match self.warnings.get() {
            Some(warnings) if is_own => warnings,
            _ => &[],
        }
    }

    /// The verdict of the explainer's strategy, to set beside others.
    pub fn compare(&self, explainer: Explainer<'_>, size: Size) -> Comparison {
        let (print, outcome) = (explainer.top_level(size), explainer.checker().query(&self.query));
        let verdict =
            self.confirmed(explainer, &outcome).map(|(ty, it)| (print.ty(ty), print.term(&it)));
        Comparison {
            strategy: explainer.strategy,
            verdict: verdict.map_err(|errors| self.refusal(errors).diagnostics),
        }
    }

    pub fn refusal(&self, errors: Vec<Diagnostic>) -> Reply {
        Reply::refusal(&self.source, self.item, &self.resolution, errors)
    }

    /// Gives an error to a refusal that has none, because the query only uses a failed declaration.
    /// A file needs none, since that declaration's own error stands above.
    pub fn answered(&self, item: Item<'_>, reply: Reply) -> Reply {
        if reply.ok || !reply.diagnostics.is_empty() || item.origin == Origin::File {
            return reply;
        }
        let Some(&used) = self.resolution.failed_uses.first() else { return reply };
        let name = used.of(&self.source.text);
        let message = text![code(name), " is not in scope, because its declaration failed"];
        let help = text![code(format!(":types {name}")), " looks inside a definition that failed"];
        let error = Diagnostic::new(Code::FailedDefinition, used, message).help(help);
        Reply { diagnostics: vec![error], notes: Vec::new(), ..reply }
    }

    /// The same term, checked against `ty`.
    pub fn against(&self, ty: Ty) -> Rc<Self> {
        self.in_mode(Some(Annotation::inferred(ty)))
    }

    /// The same term, with another signature or none.
    pub fn in_mode(&self, against: Option<Annotation>) -> Rc<Self> {
        let query = Query { term: self.query.term.clone(), against };
        let (source, resolution) = (self.source.clone(), self.resolution.clone());
        let (warnings, shown_under) = Default::default();
        Rc::new(Self { source, query, resolution, warnings, shown_under, ..*self })
    }
}

/// What stands before the name that is defined as `term`.
pub fn keywords(term: &Term) -> &'static str {
    if term.sugar() == Some(Sugar::Definition) { "def rec " } else { "def " }
}

/// The query of the one item in `text`.
pub fn parsed(explainer: Explainer<'_>, text: &str) -> Option<(Query, Resolution)> {
    let Explainer { types, context, .. } = explainer;
    let mut items = Items::new(text, grammar_of);
    let item = items.next_among(context)?.parse(text, grammar_of, context).ok()?;
    if items.next().is_some() {
        return None;
    }
    let mut resolver = Resolver::new(types, context, text).without_suggestions();
    Some((resolver.query(ast::Item::query(&item)?), resolver.finish()))
}

/// The type and elaboration of the query in `item`, if it passes, kernel and all.
pub fn read_back(explainer: Explainer<'_>, item: &str) -> Option<(Ty, Term)> {
    let (types, (query, resolution)) = (explainer.types, parsed(explainer, item)?);
    let outcome = explainer.checker().query(&trusting(types, &query, &resolution)?);
    let is_confirmed = outcome.accepted && explainer.confirm(&outcome).is_ok();
    (is_confirmed && types.meter.keeps_going()).then_some((outcome.ty, outcome.elaboration))
}

/// Nothing is shown or stored that the kernel has not accepted.
pub fn certify(verdict: Result<(), kernel::Fault>, span: Span) -> Result<(), Box<Diagnostic>> {
    let Err(fault) = verdict else { return Ok(()) };
    if fault == kernel::Fault::NeedsSubtyping {
        return Err(Diagnostic::needs_subtyping(Code::Mismatch, span, "a type in this term").into());
    }
    let message = format!("the kernel refused the result, because {fault}");
    let error = Diagnostic::new(Code::Internal, span, message);
    Err(error.help("this is a bug in slti, not in your term").into())
}

impl Reply {
    /// Errors in source order, then holes. A use of a failed declaration is no new error.
    pub fn refusal(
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
        let verb = if depends_on.len() == 1 { " is" } else { " are" };
        let note = text![source.location(item), " has no verdict until ", names, verb, " mended"];
        let notes = if diagnostics.is_empty() { vec![note] } else { Vec::new() };
        Self { ok: false, diagnostics, depends_on, notes, ..Self::new(source, Answer::Nothing) }
    }
}
