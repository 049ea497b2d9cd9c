//! `{X, x} = t` as an item, which opens a package for the rest of the session.

use super::declare::Refused;
use super::{Declaration, Evaluates, Failure, Form, Item, Session};
use crate::explain::Explainer;
use crate::infer::Strategy;
use crate::reply::Reply;
use crate::syntax::{Diagnostic, Span, ast};
use crate::system_f::{
    Declared, Global, Meaning, Quantifier, Symbol, Term, TermKind, Ty, TyKind, TypeEntry,
};

impl Session {
    /// `X` is an opaque type. The package is evaluated at once, to learn what `x` computes as.
    pub fn open(
        &self,
        strategy: Strategy,
        item: Item<'_>,
        opening: &ast::Opening,
    ) -> Result<Declaration, Refused> {
        let posed = self.pose(item, &opening.package, opening.package.term.span, None);
        let (types, explainer) = (self.log.types(), Explainer { strategy, ..self.explainer() });
        let refused = |refusal: Reply| {
            let failure = Failure {
                ty: Some(item.text(opening.ty).into()),
                terms: vec![(item.text(opening.name).into(), Ty::INVALID)],
                is_waiting: refusal.diagnostics.is_empty(),
                is_final: false,
                posed: Some(posed.clone()),
            };
            Box::new((refusal, failure))
        };
        let error = |error: Diagnostic| refused(posed.refusal(vec![error]));
        let outcome = explainer.checker().query(&posed.query);
        let (ty, package) = posed.judge(explainer, &outcome).map_err(|it| refused(*it))?;
        let ty = explainer.context.top_level.bounds(types).exposed(ty);
        let ty = if types.equal(ty, Ty::BOT) { types.least_package(&"X".into()) } else { ty };
        let Quantifier { bound, body: inner, .. } = types
            .as_exists(ty)
            .ok_or_else(|| error(explainer.not_a_package(&posed.query.term, ty)))?;
        let symbol = Symbol::new(item.text(opening.ty));
        if bound != Ty::TOP {
            types.note_bound(&symbol, bound);
        }
        let meaning = match self.policy.evaluates {
            Evaluates::Nothing => Meaning::Assumed,
            _ => self.contents(&package, ty, &symbol, posed.span).map_err(|it| error(*it))?,
        };
        let hidden = types.intern(TyKind::Constructor(symbol.clone(), [].into()));
        let ty = types.instantiate(inner, &[hidden]);
        let contents = Global::declared(Symbol::new(item.text(opening.name)), ty, meaning);
        let declared = Declared {
            ty: Some(TypeEntry { symbol, parameters: Vec::new(), body: None }),
            terms: vec![contents],
        };
        Ok(Declaration { declared, form: Form::Definition(posed.clone(), strategy) })
    }

    /// Evaluates a package of type `ty`, notes that `hidden` is the type in it, and gives the term in it.
    pub fn contents(
        &self,
        package: &Term,
        ty: Ty,
        hidden: &Symbol,
        span: Span,
    ) -> Result<Meaning, Box<Diagnostic>> {
        let (types, value) = (self.log.types(), self.normal_form(package, ty, None, span)?);
        let TermKind::Pack(witness, contents, _) = value.kind() else {
            // It rests on an assumption, so there is nothing to compute with.
            return Ok(Meaning::Assumed);
        };
        types.note_witness(hidden, types.revealed(witness.ty));
        Ok(Meaning::Defined(contents.clone()))
    }
}
