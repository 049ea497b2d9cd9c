//! The names and fields that fit a hole.

use super::unify::{Unifier, stand_in_type, variables_in};
use super::{Explainer, Listing};
use crate::base::Text;
use crate::infer::{Instance, Problem, Reason, TypeError};
use crate::print::Size;
use crate::syntax::Span;
use crate::system_f::{
    Argument, Binder, Level, Name, Quantifier, Query, Term, TermKind, Ty, TyKind,
};

const MOST_FITS: usize = 10;

/// What could go in a hole, and its type there.
pub struct Fit {
    pub term: Text,
    pub ty: Text,
}

impl Explainer<'_> {
    /// Local variables first. A name fits if, put in the hole with some type arguments, it gives
    /// the whole query no more errors than the `errors` it has now.
    pub fn fits(self, query: &Query, hole: &TypeError, errors: &[TypeError]) -> Listing<Fit> {
        const FUEL: u64 = 300_000;
        let mut fits = Listing { rows: Vec::new(), abridged: false };
        let Problem::Hole(expectation) = &hole.problem else { return fits };
        let expected = expectation.ty.unwrap_or(Ty::UNKNOWN);
        let mistakes = |errors: &[TypeError]| {
            errors.iter().filter(|it| !matches!(it.problem, Problem::Hole(_))).count()
        };
        let print = self.printer(&hole.scope, Size::BRIEF);
        self.types.meter.attempt(FUEL, || {
            for (name, ty) in self.candidates(hole, expected) {
                let Some((filling, ty)) = self.instantiated(hole, name, ty, expected) else {
                    continue;
                };
                let filled = Query { term: query.term.replacing(&hole.term, &filling), ..*query };
                let outcome = self.checker().query(&filled);
                if self.types.meter.stopped().is_some() {
                    return;
                }
                if mistakes(&outcome.errors) <= mistakes(errors) {
                    fits.abridged = fits.rows.len() == MOST_FITS;
                    if fits.abridged {
                        return;
                    }
                    fits.rows.push(Fit { term: print.term(&filling), ty: print.ty(ty) });
                }
            }
        });
        fits
    }

    /// Locals from the innermost, then declarations, the least polymorphic first.
    fn candidates(self, hole: &TypeError, expected: Ty) -> Vec<(Term, Ty)> {
        let mut seen: Vec<&Name> = Vec::new();
        let mut candidates = Vec::new();
        for (level, local) in hole.scope.terms.iter().take(200) {
            if &*local.name != "_" && !seen.contains(&&local.name) && self.types.is_exact(local.ty)
            {
                candidates.push((Term::made(TermKind::Local(Level(level))), local.ty));
            }
            seen.push(&local.name);
        }
        // Where anything fits, a list of every declaration says nothing.
        let is_informative = !matches!(self.types.unfold(expected), TyKind::Unknown | TyKind::Top);
        let mut globals: Vec<_> = self
            .context
            .visible_terms()
            .filter(|it| is_informative && !seen.contains(&it.symbol.name()))
            .collect();
        const STEPS_TO_SORT: u64 = 100;
        self.types.meter.charge(STEPS_TO_SORT * globals.len() as u64);
        globals.sort_by_cached_key(|global| {
            let generality = match self.types.as_forall(global.ty) {
                Some(Quantifier { body, .. }) if body == self.types.bound(0) => 2,
                Some(_) => 1,
                None => 0,
            };
            (generality, self.types.facts(global.ty).printed, global.symbol.name().clone())
        });
        candidates.extend(
            globals
                .into_iter()
                .map(|global| (Term::made(TermKind::Global(global.clone())), global.ty)),
        );
        candidates.into_iter().flat_map(|(name, ty)| self.with_fields(hole, name, ty)).collect()
    }

    /// A name, and then the first of its fields if it is a record.
    fn with_fields(self, hole: &TypeError, name: Term, ty: Ty) -> Vec<(Term, Ty)> {
        const MOST_FIELDS: usize = 50;
        let mut all = vec![(name.clone(), ty)];
        if let Some((labels, fields)) =
            self.types.as_record(hole.scope.bounds(self.types).exposed(ty))
        {
            for (label, &ty) in labels.names().iter().zip(&*fields).take(MOST_FIELDS) {
                let label = Binder { name: label.clone(), span: Span::default() };
                all.push((Term::made(TermKind::Project(name.clone(), label)), ty));
            }
        }
        all
    }

    /// `name` with the fewest type arguments that let its type unify with `expected`, or be below it.
    fn instantiated(
        self,
        hole: &TypeError,
        name: Term,
        ty: Ty,
        expected: Ty,
    ) -> Option<(Term, Ty)> {
        let types = self.types;
        if self.has_subtyping() && types.is_exact(expected) && !types.meaning(expected).has_meta {
            if hole.scope.bounds(types).is_below(ty, expected) {
                return Some((name, ty));
            }
            let (instance, arguments) =
                Instance::below(types, &hole.scope, ty, expected, Reason::Query)?.solved(types);
            return Some((Term::apply(name, arguments), instance));
        }
        let variables = variables_in(types, &hole.scope);
        for count in (0..).take_while(|_| types.meter.spend()) {
            let mut unifier = Unifier::new(types);
            let (mut instance, mut arguments) = (ty, Vec::new());
            for _ in 0..count {
                let TyKind::Forall(Quantifier { body, .. }) = types.unfold(instance) else {
                    return None;
                };
                arguments.push(unifier.fresh(&variables));
                instance = types.instantiate(body, &arguments[arguments.len() - 1..]);
            }
            let open = unifier.opened(expected, &variables);
            if unifier.unify(instance, open) {
                let closed =
                    |ty: Ty| unifier.apply(ty, &|| Some(stand_in_type(types, self.context)));
                let arguments =
                    arguments.into_iter().map(|it| Argument::inferred(closed(it))).collect();
                return Some((Term::apply(name, arguments), closed(instance)));
            }
        }
        None
    }
}
