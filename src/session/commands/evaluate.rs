//! `:eval` and `:reduce`.

use std::rc::Rc;

use crate::annotate::Keep;
use crate::base::{Limit, Text, code, limits, text};
use crate::eval::{Contraction, Stopped, normalize, reduce};
use crate::explain::Listing;
use crate::print::{Highlight, Size};
use crate::reply::{Answer, NormalForm, Reply};
use crate::session::declare::definition;
use crate::session::posed::certify;
use crate::session::{
    Declaration, Evaluates, Event, Failure, Form, IT, Item, Origin, Posed, Product, Session,
};
use crate::syntax::{Diagnostic, Span};
use crate::system_f::{Annotation, Meaning, Query, Recursion, Term, Ty, Types, kernel};

/// Evaluation can make a term deeper than any that was written, and later passes recurse on it.
fn fits_stack(types: &Types, term: &Term) -> bool {
    fn is_within(types: &Types, term: &Term, levels: u32) -> bool {
        levels > 0
            && types.meter.spend()
            && term.children().all(|it| is_within(types, it, levels - 1))
    }
    !limits::IN_BROWSER || is_within(types, term, limits::NESTING + 1)
}

/// The error for a run that was stopped, with the functions that it was in.
fn unfinished(Stopped { limit, running }: &Stopped, span: Span) -> Diagnostic {
    let error = Diagnostic::limit(*limit, span);
    if running.is_empty() || *limit == Limit::ValueSize {
        return error;
    }
    let names = Text::join(running.iter().map(|it| code(&**it)), ", called from ");
    let message = text![error.message, ", in ", names];
    error.with_message(message)
}

impl Session {
    pub fn evaluate(&self, item: Item<'_>, posed: &Rc<Posed>, in_steps: bool) -> (Reply, Event) {
        let explainer = self.explainer();
        let failed = || Event::Failed(Failure::evaluation(item, Some(posed.clone())));
        let named = |ty: Ty, term: Term| {
            let declared = definition(IT, ty, Meaning::Defined(term));
            let form = Form::LastValue(posed.clone(), explainer.strategy);
            Event::Declared(Declaration { declared, form })
        };
        let (ty, term) = match posed.check(explainer) {
            Ok(typed) => typed,
            Err(refusal) => return (*refusal, failed()),
        };
        if self.policy.evaluates != Evaluates::Everything {
            // The term has the same value, and costs nothing until someone asks for `it`.
            return (item.answer(Answer::Nothing), named(ty, term));
        }
        let (steps, reduced) = if in_steps { self.reductions(&term) } else { (Vec::new(), None) };
        let steps = Listing { rows: steps, abridged: reduced.is_none() };
        match self.normal_form(&term, ty, reduced, posed.span) {
            Ok(normal) => {
                let value = self.value(&normal, ty);
                let answer =
                    if in_steps { Answer::Reduced(steps, value) } else { Answer::Value(value) };
                (Reply::new(&posed.source, answer), named(ty, normal))
            }
            Err(error) if item.origin == Origin::File => (posed.refusal(vec![*error]), failed()),
            // A replay does not evaluate, so it must not take this for a term that failed to check.
            Err(error) => (
                posed.refusal(vec![*error]),
                Event::Asked(posed.clone(), Product::Answer, explainer.strategy),
            ),
        }
    }

    /// The normal form of an elaboration, confirmed by the kernel. `:reduce` may have `reduced` it.
    pub fn normal_form(
        &self,
        term: &Term,
        ty: Ty,
        reduced: Option<Term>,
        span: Span,
    ) -> Result<Term, Box<Diagnostic>> {
        let (types, budget) = (self.log.types(), self.settings().budget);
        if types.meter.keeps_going() {
            // Substituting types is metered too, so a larger budget has to buy more of it.
            types.meter.refill(limits::ITEM_WORK.max(budget));
        }
        let normal = match reduced {
            Some(normal) => normal,
            None => normalize(types, term, budget.min(self.most_steps))
                .map_err(|stopped| unfinished(&stopped, span))?,
        };
        if !fits_stack(types, &normal) {
            return Err(Box::new(Diagnostic::limit(Limit::ValueDepth, span)));
        }
        certify(kernel::confirm_value(types, self.settings().calculus, &normal, ty), span)?;
        Ok(normal)
    }

    /// The first steps, and the normal form if they reach it.
    fn reductions(&self, term: &Term) -> (Vec<(Text, Contraction)>, Option<Term>) {
        const FUEL: u64 = 2_000_000;
        let types = self.log.types();
        let print = self.explainer().top_level(Size::SCREENFUL);
        let most =
            self.extent.steps.min(usize::try_from(self.settings().budget).unwrap_or(usize::MAX));
        let (mut steps, mut term) = (Vec::new(), term.clone());
        let recursion = Recursion::of(&term);
        let finished = types.meter.attempt(FUEL, || {
            while let Some(step) = reduce(types, &term, recursion) {
                if steps.len() == most || !fits_stack(types, &step.result) {
                    return false;
                }
                let redex = Highlight::Part(&step.redex.0, step.redex.1);
                steps.push((print.highlighted(&term, redex), step.contraction));
                term = step.result;
            }
            true
        });
        (steps, (finished == Some(true)).then_some(term))
    }

    /// A value is shown beside its type, so it leaves out what checking against that would restore.
    pub fn value(&self, normal: &Term, ty: Ty) -> NormalForm {
        const FUEL: u64 = 1_000_000;
        let explainer = self.explainer();
        let print = explainer.top_level(Size::Whole);
        let query = Query { term: normal.clone(), against: Some(Annotation::inferred(ty)) };
        let erase = || explainer.erase(&query, Keep::AllButTypeArguments);
        let erased = explainer.types.meter.attempt(FUEL, erase).flatten();
        let explicit = print.term(normal);
        NormalForm {
            short: erased.map_or_else(|| explicit.clone(), |it| print.term(&it.term)),
            explicit,
            ty: print.ty(ty),
        }
    }
}
