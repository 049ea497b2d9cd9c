//! Mismatches that have a simple cause: a missing type argument, or a hidden type variable.

use super::Explainer;
use super::unify::{Choices, Unifier};
use crate::base::{Text, code, text};
use crate::infer::{Clash, Problem, TypeError};
use crate::syntax::Span;
use crate::system_f::{Argument, Level, Size, Telescope, Term, TermKind, Ty, TyKind, Types};

impl Explainer<'_> {
    /// If `error` is that a variable kept its `∀`, the variable at the type arguments that fit.
    pub fn instance(self, error: &TypeError) -> Option<Text> {
        const ALLOWANCE: u64 = 10_000;
        let Problem::Mismatch(mismatch, expectation) = &error.problem else { return None };
        let (types, term) = (self.types, &error.term);
        let is_known = |&ty: &Ty| types.is_exact(ty) && !types.meaning(ty).has_meta;
        let expected =
            expectation.ty.filter(|it| is_known(it) && types.as_forall(*it).is_none())?;
        types.as_forall(mismatch.synthesized).filter(|_| term.children().next().is_none())?;
        let find = || {
            let (mut unifier, mut arguments) =
                (Unifier::new(types, Choices::default()), Vec::new());
            let variables =
                Vec::from_iter((0..error.scope.types.len()).map(|it| types.variable(Level(it))));
            let mut ty = Telescope::new(types, mismatch.synthesized);
            while ty.forall(|_| *arguments.push_mut(unifier.fresh(&variables)))
                && types.meter.spend()
            {}
            unifier.unify(ty.rest(), expected).then_some(())?;
            let solved = |&it: &Ty| {
                Some(unifier.apply(it, &|| Some(Ty::INVALID)))
                    .filter(is_known)
                    .map(Argument::inferred)
            };
            let instance =
                Term::apply(term.clone(), arguments.iter().map(solved).collect::<Option<_>>()?);
            Some(self.printer(&error.scope, Size::BRIEF).term(&instance))
        };
        types.scratch(|| types.meter.attempt(ALLOWANCE, find), |_| false).flatten()
    }
}

/// If two type variables of one name were confused in `term`, the place where the later is bound.
pub fn shadowing(types: &Types, mut term: &Term, error: &TypeError) -> Option<(Span, Text)> {
    let Problem::Mismatch(mismatch, _) = &error.problem else { return None };
    let Clash::Differ { pattern, target, .. } = mismatch.clash else { return None };
    let (TyKind::Variable(ours), TyKind::Variable(theirs)) =
        (types.unfold(pattern), types.unfold(target))
    else {
        return None;
    };
    let name =
        error.scope.types.get(ours.0).filter(|&it| Some(it) == error.scope.types.get(theirs.0))?;
    let mut binders = Vec::new();
    while binders.len() <= ours.max(theirs).0 && types.meter.spend() {
        let (position, inner) = term
            .children()
            .enumerate()
            .find(|(_, it)| it.span().contains(error.span.range().start))?;
        if let TermKind::TypeLambda(x, _) = term.kind() {
            binders.push(x.span);
        } else if let (TermKind::Unpack(names, ..), 1) = (term.kind(), position) {
            binders.push(names.ty.span);
        }
        term = inner;
    }
    Some((*binders.last()?, text!["this ", code(&**name), " hides the earlier one"]))
}
