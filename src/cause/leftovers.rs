//! The errors that no change explains.

use rustc_hash::FxHashSet;

use super::case::{Case, Version};
use super::suspects::Judgments;
use crate::base::{Text, code, text};
use crate::infer::{ArmFault, Mode, Problem, Recording, TypeError};
use crate::print::Size;
use crate::syntax::{Diagnostic, Edit, Kind, Lexer, Span};
use crate::system_f::{Binder, Level, Name, Term, TermKind, Ty, TyKind};

/// Two uses of a bare `λ`'s variable that want different types.
pub struct Conflict {
    name: Name,
    uses: [(Span, Text); 2],
}

impl Case<'_> {
    /// The errors that are left, in words, each with the term that it is about.
    pub fn leftovers(&mut self, fuel: u64) -> Vec<(Term, Diagnostic)> {
        let (explainer, meter) = (self.inquiry.explainer, &self.types().meter);
        if self.current.errors.len() > 1 {
            meter.attempt(fuel, || self.distrust_failed_spines());
        }
        let Version { query, errors, .. } = &*self.current;
        let mut leftovers = Vec::new();
        let (mut mismatched, mut unbounded) = (FxHashSet::default(), FxHashSet::default());
        for (error, diagnostic) in errors.iter().zip(explainer.diagnose_each(query, errors)) {
            let Some(mut diagnostic) = diagnostic else { continue };
            diagnostic.edits.extend(self.respelt_constructor(error));
            // Arms that are all for another type show one mistake, in what is matched.
            if let Problem::WrongArms(ty, ArmFault::Foreign(_) | ArmFault::Misfit(_)) =
                error.problem
                && diagnostic.edits.is_empty()
                && !mismatched.insert((error.term.address(), ty))
            {
                continue;
            }
            // One missing bound spoils every use of its variable.
            if let Problem::WrongShape(ty, _) = error.problem
                && explainer.has_subtyping()
                && matches!(explainer.types.unfold(ty), TyKind::Variable(_))
                && !unbounded.insert(ty)
            {
                continue;
            }
            if error.problem.is_about_coverage() {
                diagnostic.kind = Some(Kind::Type);
            }
            leftovers.push((error, diagnostic));
        }
        meter.attempt(fuel, || {
            for (error, diagnostic) in &mut leftovers {
                if let Some(conflict) = self.conflict(error) {
                    *diagnostic = explainer.diagnose_as(error, |it| conflict.worded(it));
                }
            }
        });
        leftovers.into_iter().map(|(error, diagnostic)| (error.term.clone(), diagnostic)).collect()
    }

    /// The edit for the similar name that the error of a misspelt pattern suggests.
    fn respelt_constructor(&self, error: &TypeError) -> Option<Edit> {
        let Problem::WrongArms(ty, ArmFault::Foreign(name)) = &error.problem else { return None };
        let (types, text) = (self.types(), self.inquiry.text);
        let data = types.as_data(*ty)?;
        let meant =
            types.meter.closest(name, data.constructors.names.names().iter().map(|it| &**it))?;
        let token = Lexer::within(text, error.span).find(|it| it.span.of(text) == &**name)?;
        Some(Edit { span: token.span, replacement: meant.to_owned() })
    }

    /// Where an argument does not fit, it may be the earlier one that solved a type argument wrongly.
    /// So the result of that application is taken to be unknown, and what it would upset is left alone.
    fn distrust_failed_spines(&mut self) {
        let (explainer, types) = (self.inquiry.explainer, self.types());
        let version = self.current.clone();
        let outcome = explainer.checker().recording().query(&version.query);
        let Some(judgments) = outcome.recording.as_ref().map(Judgments::new) else { return };
        for error in &version.errors {
            if !self.goes_on() {
                return;
            }
            let Some(failing) = judgments.failing_spine(types, error) else { continue };
            let result = failing.spine.as_ref().and_then(|it| it.last_match());
            let with_subtyping =
                failing.stretches.as_ref().and_then(|it| Some(it.stretches.last()?.result));
            let result = result.map(|it| it.rest).or(with_subtyping);
            if failing.mode != Mode::Synthesize || result.is_none_or(|it| !types.facts(it).has_meta)
            {
                continue;
            }
            // `let _ = f x in ?` keeps the errors of `f x`, and has a type that fits anywhere.
            let span = failing.term.span();
            let unnamed = Binder { name: "_".into(), span: Span::default() };
            let unknown = Term::stand_in_at(Ty::INVALID, span);
            let ignored =
                Term::new(TermKind::Let(unnamed.into(), None, failing.term.clone(), unknown), span);
            let after = self.replacing(&failing.term, &ignored);
            if after.errors.len() < self.current.errors.len() && after.has(error) && self.goes_on()
            {
                self.current = after.into();
                return self.distrust_failed_spines();
            }
        }
    }

    /// For a bare `λ` that no annotation can help, since its variable is used at two types.
    pub fn conflict(&self, error: &TypeError) -> Option<Conflict> {
        let explainer = self.inquiry.explainer;
        let (Problem::NeedsAnnotation(_), TermKind::Lambda(..)) =
            (&error.problem, error.term.kind())
        else {
            return None;
        };
        // With subtyping, `Bot` would fit both uses.
        if explainer.has_subtyping() {
            return None;
        }
        let outcome =
            explainer.checker().recording().subterm(&error.term, &error.scope, Mode::LENIENT);
        let whole = outcome.recording?;
        let lambdas =
            std::iter::successors(Some(&whole), |it| it.term.binding().and(it.premises.first()));
        let mut lambdas = lambdas.take_while(|_| explainer.types.meter.keeps_going());
        lambdas.find_map(|it| self.conflict_in(it))
    }

    fn conflict_in(&self, lambda: &Recording) -> Option<Conflict> {
        let (explainer, types) = (self.inquiry.explainer, self.types());
        let TermKind::Lambda(x, None, _) = lambda.term.kind() else { return None };
        let level = Level(lambda.scope.terms.len());
        let mut first: Option<(&Recording, Ty)> = None;
        for used in lambda.walk().take_while(|_| types.meter.spend()) {
            let (TermKind::Local(its), Some(ty)) = (used.term.kind(), used.mode.expected()) else {
                continue;
            };
            if *its != level || !types.is_exact(ty) {
                continue;
            }
            let (earlier, earlier_ty) = *first.get_or_insert((used, ty));
            if !types.equal(earlier_ty, ty) {
                let described = |(it, ty): (&Recording, Ty)| {
                    (it.term.span(), code(explainer.printer(&it.scope, Size::GLIMPSE).ty(ty)))
                };
                let uses = [(earlier, earlier_ty), (used, ty)].map(described);
                return types.meter.keeps_going().then(|| Conflict { name: x.name.clone(), uses });
            }
        }
        None
    }
}

impl Conflict {
    fn worded(&self, diagnostic: Diagnostic) -> Diagnostic {
        let ([(first, one), (second, other)], name) = (&self.uses, code(&*self.name));
        let message = text![name, " is used as ", one, " and as ", other];
        Diagnostic { message, advice: None, help: Vec::new(), ..diagnostic }
            .related(*first, text!["as ", one])
            .related(*second, text!["as ", other])
            .help("a variable has one type, so one of these uses has to change")
    }
}
