//! Mismatches that have a simple cause: a missing type argument, variable or conversion, or a hidden variable.

use super::Explainer;
use super::unify::{Unifier, variables_in};
use crate::base::{Text, code, plural, text};
use crate::infer::{Clash, Problem, TypeError};
use crate::syntax::Span;
use crate::system_f::{Name, Telescope, Term, TermKind, Ty, TyKind, Types};

impl Explainer<'_> {
    /// The type arguments that would mend `error`, if it is that a name such as `nil` kept its `∀`. One that
    /// the expected type does not tell is `None`.
    pub fn lacked_type_arguments(self, error: &TypeError) -> Option<Vec<Option<Ty>>> {
        const FUEL: u64 = 10_000;
        let Problem::Mismatch(mismatch, expectation) = &error.problem else { return None };
        let (types, term) = (self.types, &error.term);
        let expected = expectation.ty.filter(|&it| types.is_exact(it))?;
        if types.as_forall(mismatch.synthesized).is_none() || term.children().next().is_some() {
            return None;
        }
        let find = || {
            let count = quantifiers(types, mismatch.synthesized)
                .checked_sub(quantifiers(types, expected))?;
            let mut unifier = Unifier::new(types);
            let variables = variables_in(types, &error.scope);
            let mut ty = Telescope::new(types, mismatch.synthesized);
            let arguments = Vec::from_iter((0..count).map(|_| unifier.fresh(&variables)));
            for &argument in &arguments {
                ty.forall(|_| argument);
            }
            let expected = unifier.opened(expected, &variables);
            let fits = count > 0 && unifier.unify(ty.rest(), expected);
            let solved = |it: Ty| {
                Some(unifier.apply(it, &|| Some(Ty::INVALID))).filter(|&it| types.is_exact(it))
            };
            fits.then(|| arguments.into_iter().map(solved).collect())
        };
        types.meter.attempt(FUEL, find).flatten()
    }

    /// A declared `to…` or `from…` between a Church encoding and what it encodes.
    pub fn converter(self, from: Ty, to: Ty) -> Option<Name> {
        let types = self.types;
        if types.as_forall(from).is_some() == types.as_forall(to).is_some()
            || !self.context.may_be_searched()
        {
            return None;
        }
        let converts =
            |(domain, result): (Ty, Ty)| types.equal(domain, from) && types.equal(result, to);
        let is_named = |name: &str| name.starts_with("to") || name.starts_with("from");
        let named = self.context.visible_terms().filter(|it| is_named(it.symbol.name()));
        let fitting = named.filter(|it| types.as_arrow(it.ty).is_some_and(converts));
        fitting.map(|it| it.symbol.name()).min().cloned()
    }
}

/// How many `∀`s a type starts with.
fn quantifiers(types: &Types, ty: Ty) -> usize {
    let bodies = std::iter::successors(Some(ty), |&it| Some(types.as_forall(it)?.body));
    bodies.skip(1).take_while(|_| types.meter.spend()).count()
}

/// The advice for the body of a `λ` that would fit if the `λ` had more variables.
pub fn lacking_variables(types: &Types, whole: &Term, error: &TypeError) -> Option<Text> {
    let Problem::Mismatch(mismatch, expectation) = &error.problem else { return None };
    let missing = arrows_between(types, expectation.ty?, mismatch.synthesized)?;
    let around = |it: &&Term| it.span().covers(error.span) && types.meter.spend();
    let mut path = std::iter::successors(Some(whole), |it| it.children().find(around));
    let has_body = |it: &Term| match it.kind() {
        TermKind::Lambda(.., body) => body.past_pattern().is(&error.term),
        _ => false,
    };
    let lambda = path.find(|it| has_body(it))?;
    let (owner, noun) = match lambda.is_parameter() {
        true => ("the definition", "parameter"),
        false => ("the `λ` around it", "variable"),
    };
    Some(text![owner, " lacks ", plural(missing, noun), "; `_` will do for one"])
}

/// How many arguments a `function` takes to give `result`, if some do.
pub fn arrows_between(types: &Types, function: Ty, result: Ty) -> Option<usize> {
    const MOST: usize = 8;
    let results = std::iter::successors(Some(function), |&it| Some(types.as_arrow(it)?.1));
    Some(1 + results.skip(1).take(MOST).position(|it| types.equal(it, result))?)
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
    let name = &error.scope.types.get(ours.0)?.name;
    if *name != error.scope.types.get(theirs.0)?.name {
        return None;
    }
    let mut binders = Vec::new();
    while binders.len() <= ours.max(theirs).0 && types.meter.spend() {
        let (position, inner) = term
            .children()
            .enumerate()
            .find(|(_, it)| it.span().contains(error.span.range().start))?;
        if let TermKind::TypeLambda(x, ..) = term.kind() {
            binders.push(x.span);
        } else if let (TermKind::Unpack(names, ..), 1) = (term.kind(), position) {
            binders.push(names.ty.span);
        }
        term = inner;
    }
    Some((*binders.last()?, text!["this ", code(&**name), " hides the earlier one"]))
}
