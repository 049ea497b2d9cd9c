//! An application with one more argument, of the type that the others leave for it.

use super::forms::{Form, Slip, applied, term_positions, words};
use crate::explain::Explainer;
use crate::explain::unify::{Unifier, variables_in};
use crate::infer::{Mode, Recording};
use crate::syntax::Span;
use crate::system_f::{Operand, Term, TermKind, Ty};

/// A word of an application, as far as types go.
#[derive(Clone, Copy)]
enum Word {
    Term(Ty),
    Type(Option<Ty>),
    Gap,
}

/// One form for each position at which an argument could be lacking, the last first.
pub fn filled(explainer: Explainer<'_>, suspect: &Recording) -> Vec<Form> {
    // A `λ` that is applied where it is written has its variables in view, so none is forgotten.
    let head = suspect.term.innermost_head();
    if head.sugar().is_some() || head.binding().is_some() {
        return Vec::new();
    }
    let Some(words) = words(&suspect.term) else { return Vec::new() };
    let own_type = |word: &Operand| match word {
        Operand::Term(term) => {
            Word::Term(explainer.checker().subterm(term, &suspect.scope, Mode::LENIENT).ty)
        }
        Operand::Type(written) => Word::Type(Some(written.ty)),
        Operand::Skipped(_) => Word::Type(None),
    };
    let typed: Vec<Word> = words.iter().map(own_type).collect();
    let (span, mut forms) = (suspect.term.span(), Vec::new());
    for position in term_positions(&words).into_iter().chain([words.len()]).rev() {
        let with_gap = [&typed[..position], &[Word::Gap], &typed[position..]].concat();
        let Some(ty) = type_of_gap(explainer, suspect, &with_gap) else { continue };
        // A variable that holds a Church pair is a function too, but is seldom meant to be applied.
        let is_case = explainer.types.as_arrow(ty).is_some() && !explainer.types.is_exact(ty);
        if is_case && matches!(suspect.term.kind(), TermKind::Local(_)) {
            continue;
        }
        let argument = Operand::Term(Term::stand_in_at(ty, Span { start: span.end, ..span }));
        let term = applied(&[&words[..position], &[argument], &words[position..]].concat(), span);
        forms.extend(term.map(|term| Form { slip: Slip::Gap(position, ty), term }));
    }
    forms
}

/// By unification, since the arguments after a gap have their say too. A part that none of them decides
/// is `Ty::INVALID`, which agrees with everything.
fn type_of_gap(explainer: Explainer<'_>, suspect: &Recording, words: &[Word]) -> Option<Ty> {
    let [Word::Term(head), arguments @ ..] = words else { return None };
    let (types, variables) = (explainer.types, variables_in(explainer.types, &suspect.scope));
    let mut unifier = Unifier::new(types);
    let mut ty = unifier.opened(*head, &variables);
    let (mut gap, mut are_equal) = (None, true);
    for &argument in arguments {
        if let Word::Type(written) = argument {
            let written = written.unwrap_or_else(|| unifier.fresh(&variables));
            ty = types.instantiate(types.as_forall(unifier.resolve(ty))?.body, &[written]);
            continue;
        }
        while let Some(quantifier) = types.as_forall(unifier.resolve(ty))
            && types.meter.spend()
        {
            ty = types.instantiate(quantifier.body, &[unifier.fresh(&variables)]);
        }
        let (domain, codomain) = types.as_arrow(unifier.resolve(ty))?;
        ty = codomain;
        let Word::Term(own) = argument else {
            gap = Some(domain);
            continue;
        };
        let own = unifier.opened(own, &variables);
        are_equal &= unifier.unify(domain, own);
        if !are_equal && !explainer.has_subtyping() {
            return None;
        }
    }
    let expected = unifier.opened(suspect.mode.expected().unwrap_or(Ty::UNKNOWN), &variables);
    are_equal &= unifier.unify(ty, expected);
    let gap = unifier.apply(gap?, &|| Some(Ty::INVALID));
    // With subtyping, types that differ may still fit. The checker can tell, if the gap has a type.
    (are_equal || explainer.has_subtyping() && types.is_exact(gap)).then_some(gap)
}
