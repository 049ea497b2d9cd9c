//! ML inference for `rec`, which is where a signature is added.
//!
//! With no type written, a function has one type throughout its own body, and is generalized after
//! that. Each use inside then passes on the function's own type variables:
//!
//! ```text
//! def rec len xs = … len rest …     def rec len [X] (xs : List X) : ℕ = … len [X] rest …
//! ```

use super::{BoundBy, Milner, MlScope};
use crate::system_f::{Annotation, Level, Name, Term, TermKind, Ty};

impl Milner<'_> {
    /// The type of the name that `term`, a `let rec`, binds.
    pub(super) fn recursive(
        &mut self,
        term: &Term,
        declared: Option<Annotation>,
        bound: &Term,
        scope: &MlScope,
    ) -> Option<Ty> {
        if let Some(declared) = declared.map(|it| self.written(scope, it)) {
            return self
                .check(bound, &scope.with(declared, BoundBy::Let), declared)
                .map(|()| declared);
        }
        let (types, outer) = (self.types, self.unknowns.depth());
        self.unknowns.enter();
        let (mut body, mut inside, mut variables) = (bound, scope.clone(), Vec::new());
        while let TermKind::TypeLambda(x, _, inner) = body.kind() {
            let variable = self.unknowns.variable();
            variables.push((x.name.clone(), variable));
            (body, inside) = (inner, inside.with_type(types.variable(variable)));
        }
        // The quantifiers bind nothing. They only let a use have the type arguments that it writes.
        let ty = self.unknowns.fresh();
        let own = variables.iter().fold(ty, |ty, (name, _)| types.forall(name.clone(), ty));
        self.check(body, &inside.with(own, BoundBy::Let), ty)?;
        self.settle_projections(outer + 1)?;
        if !self.policy.spared.contains(&term.address()) {
            let added = self.generalize(body, ty)?;
            if !added.is_empty() {
                self.doubts.push(term.address());
            }
            variables.extend(added);
        }
        self.pass_on(bound, Level(scope.locals.len()), &variables);
        let signature = self.quantified(&variables, ty);
        self.unknowns.leave();
        self.unknowns.lower(signature, outer);
        self.additions.annotations.insert(term.address(), signature);
        self.additions.signatures += 1;
        Some(signature)
    }

    /// Gives each use of the variable at `level` those of the `variables` that it does not write.
    fn pass_on(&mut self, bound: &Term, level: Level, variables: &[(Name, Level)]) {
        let mut pending = vec![bound.clone()];
        while let Some(term) = pending.pop()
            && self.types.meter.spend()
        {
            let (head, arguments) = term.unapply();
            pending.extend(
                head.children().chain(arguments.iter().filter_map(|it| it.term())).cloned(),
            );
            if matches!(head.kind(), TermKind::Local(it) if *it == level) {
                let written = arguments.iter().take_while(|it| it.term().is_none()).count();
                let types = variables.iter().map(|&(_, it)| self.types.variable(it));
                let skipped = (0..written).map(|position| (term.address(), position));
                self.additions.skipped.extend(skipped.zip(types.clone()));
                self.additions
                    .type_arguments
                    .insert((term.address(), written), types.skip(written).collect());
            }
        }
    }
}
