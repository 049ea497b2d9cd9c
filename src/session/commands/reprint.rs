//! A declaration as source text that declares the same.

use crate::annotate::{filled, same_elaboration};
use crate::base::{Text, text};
use crate::explain::Explainer;
use crate::infer::{Checker, Outcome, Strategy};
use crate::print::{Highlight, Size};
use crate::session::Declaration;
use crate::session::declare::{parameter_scope, type_head, type_signature};
use crate::session::posed::keywords;
use crate::system_f::{
    Annotation, Calculus, Context, Declared, Global, Query, Telescope, TypeEntry,
};

/// Its names are printed for `context`, to which it is then added. A definition has a `query`.
pub fn written_out(
    explainer: Explainer<'_>,
    declared: &Declared,
    query: Option<&Query>,
    context: &mut Context,
) -> Text {
    // Only a data type's own name is in scope in its declaration.
    let is_data = declared.ty.is_some() && !declared.terms.is_empty() && query.is_none();
    if is_data {
        context.declare(declared);
    }
    let explainer = Explainer { context, ..explainer };
    let print = explainer.top_level(Size::Whole);
    let written = match (&declared.ty, &declared.terms[..], query) {
        (Some(entry), [], _) => type_signature(explainer, entry, Size::Whole),
        (Some(entry), terms, None) => data(explainer, entry, terms),
        (Some(entry), [global, ..], Some(query)) => {
            let names = text!["{", &**entry.symbol.name(), ", ", &**global.symbol.name(), "}"];
            text!["let ", names, " = ", print.term(&query.term)]
        }
        (None, [global], Some(query)) => {
            let against = query.against.map(|it| text![": ", print.ty(it.ty), " "]);
            let signature = (!query.term.is_heading()).then(|| text![against, "= "]);
            let body = print.as_posed(query, Highlight::Nothing);
            text![keywords(&query.term), &**global.symbol.name(), " ", signature, body]
        }
        (None, terms, _) => Text::join(
            terms.iter().map(|it| text!["assume ", &**it.symbol.name(), " : ", print.ty(it.ty)]),
            "\n",
        ),
    };
    if !is_data {
        context.declare(declared);
    }
    written
}

/// The query to write for a definition: as it was posed, or else elaborated. That is needed where
/// only a stronger strategy than the default accepts it, and where constructors are to be renamed,
/// since only an elaborated pattern knows whose name it has.
pub fn loadable(
    explainer: Explainer<'_>,
    declaration: &Declaration,
    renames: bool,
) -> Option<Query> {
    let (posed, strategy) = declaration.posed()?;
    let outcome =
        |strategy: Strategy| Explainer { strategy, ..explainer }.checker().query(&posed.query);
    if explainer.has_subtyping() {
        return Some(unambiguous(explainer, declaration, &posed.query, renames));
    }
    let needs_more = strategy.passes_partial_types() && !outcome(Strategy::Spine).accepted;
    if needs_more || renames && posed.query.term.has_match() {
        return Some(Query { term: outcome(strategy).elaboration, ..posed.query });
    }
    Some(posed.query.clone())
}

/// With subtyping, the strategies that may load a definition can each give it another meaning. Unless
/// they all give it the one that it has, it is written in full.
fn unambiguous(
    explainer: Explainer<'_>,
    declaration: &Declaration,
    query: &Query,
    renames: bool,
) -> Query {
    let types = explainer.types;
    let strategy = declaration.posed().map_or(explainer.strategy, |(_, it)| it);
    let ty = declaration.own_type();
    let own = |calculus: Calculus| Checker::new(types, strategy, calculus).recording().query(query);
    let is_as_declared = |it: &Outcome| it.accepted && ty.is_none_or(|ty| types.equal(ty, it.ty));
    // It may be from before subtyping was turned on.
    let mut meant = own(Calculus::FSub);
    if !is_as_declared(&meant) {
        meant = own(Calculus::F);
    }
    let agrees = |strategy: Strategy| {
        let outcome =
            Explainer { strategy: strategy.informing(), ..explainer }.checker().query(query);
        is_as_declared(&outcome)
            && same_elaboration(types, &outcome.elaboration, &meant.elaboration)
    };
    if let Some(recording) = &meant.recording
        && (renames && query.term.has_match() || !Strategy::ALL.into_iter().all(agrees))
    {
        let against = query.against.or(ty.map(Annotation::inferred));
        return Query { term: filled(recording), against };
    }
    query.clone()
}

/// `data T X = c A | d with f`, recovered from the types of its constructors.
fn data(explainer: Explainer<'_>, entry: &TypeEntry, terms: &[Global]) -> Text {
    let (scope, parameters) = parameter_scope(explainer, entry);
    let print = explainer.printer(&scope, Size::Whole);
    let (constructors, folds): (Vec<&Global>, Vec<&Global>) =
        terms.iter().partition(|it| it.meaning.constructor().is_some());
    let constructor = |global: &Global| {
        let mut ty = Telescope::new(explainer.types, global.ty);
        for &parameter in parameters.iter() {
            ty.forall(|_| parameter);
        }
        let fields = std::iter::from_fn(|| ty.arrow()).map(|field| print.type_atom(field));
        Text::join(std::iter::once(text![&**global.symbol.name()]).chain(fields), " ")
    };
    let fold = folds.first().map(|fold| text![" with ", &**fold.symbol.name()]);
    let constructors = Text::join(constructors.into_iter().map(constructor), " | ");
    text!["data ", type_head(entry), " = ", constructors, fold]
}
