//! `{X, x} = t` as an item, which opens a package for the rest of the session.

use super::failure::Failure;
use super::interpreter::Audience;
use super::log::{Declaration, Form};
use super::{At, Interpreter, Reply};
use crate::explain::Explainer;
use crate::infer::Strategy;
use crate::syntax::{Diagnostic, ast};
use crate::system_f::{
    Declared, Global, GlobalEntry, Meaning, Quantifier, Symbol, Term, TermKind, Ty, TyKind,
    TypeEntry,
};

impl Interpreter {
    /// `X` is an opaque type. The package is evaluated at once, to learn what `x` computes as.
    pub(super) fn open(
        &self,
        strategy: Strategy,
        at: At<'_>,
        opening: &ast::Opening,
    ) -> Result<Declaration, Box<(Reply, Failure)>> {
        let site = self.pose(at, &opening.package, opening.package.term.span, None);
        let (types, explainer) = (self.log.types(), Explainer { strategy, ..self.explainer() });
        let refused = |refusal: Reply| {
            let failure = Failure {
                ty: Some(at.text(opening.ty).into()),
                terms: vec![(at.text(opening.name).into(), Ty::INVALID)],
                is_waiting: refusal.diagnostics.is_empty(),
                is_final: false,
                site: Some(site.clone()),
            };
            Box::new((refusal, failure))
        };
        let error = |error: Diagnostic| refused(site.refusal(vec![error]));
        let outcome = explainer.checker().query(&site.query);
        let (ty, package) = site.judge(explainer, &outcome).map_err(|it| refused(*it))?;
        let Quantifier { body: inner, .. } = types
            .as_exists(ty)
            .ok_or_else(|| error(explainer.not_a_package(&site.query.term, ty)))?;
        // No type depends on the contents, so an editor's errors need not wait for them.
        let value = match self.audience {
            Audience::Editor => Term::stand_in(ty),
            _ => self.normal_form(&package, ty, None, site.span).map_err(|it| error(*it))?,
        };

        let symbol = Symbol::new(at.text(opening.ty));
        // A package that rests on an assumption has no contents to compute with.
        let mut meaning = Meaning::Assumed;
        if let TermKind::Pack(witness, contents, _) = value.kind() {
            types.note_witness(&symbol, types.revealed(witness.ty));
            meaning = Meaning::Defined(contents.clone());
        }
        let hidden = types.intern(TyKind::Constructor(symbol.clone(), [].into()));
        let ty = types.instantiate(inner, &[hidden]);
        let contents = GlobalEntry { symbol: Symbol::new(at.text(opening.name)), ty, meaning };
        let declared = Declared {
            ty: Some(TypeEntry { symbol, parameters: Vec::new(), body: None }),
            terms: vec![Global::new(contents)],
        };
        Ok(Declaration { declared, form: Form::Definition(site.clone(), strategy) })
    }
}
