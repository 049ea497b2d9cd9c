//! A declaration as source text that declares the same.

use crate::base::{Text, text};
use crate::explain::Explainer;
use crate::infer::Strategy;
use crate::session::declare::{parameter_scope, type_head, type_signature};
use crate::session::log::Declaration;
use crate::system_f::{Context, Global, Size, Telescope, TypeEntry};

/// Its names are printed for `context`, to which it is then added.
pub fn written_out(
    explainer: Explainer<'_>,
    declaration: &Declaration,
    context: &mut Context,
) -> Text {
    let declared = &declaration.declared;
    // Only a data type's own name is in scope in its declaration.
    let is_data = declared.ty.is_some() && !declared.terms.is_empty();
    if is_data {
        context.declare(declared);
    }
    let explainer = Explainer { context, ..explainer };
    let print = explainer.top_level(Size::Whole);
    let written = match (&declared.ty, &declared.terms[..], declaration.site()) {
        (Some(entry), [], _) => type_signature(explainer, entry, Size::Whole),
        (Some(entry), terms, _) => data(explainer, entry, terms),
        (None, [global], Some((site, strategy))) => {
            // What only a stronger strategy accepts must still load under the default one.
            let paper = Explainer { strategy: Strategy::Spine, ..explainer };
            let needs_more =
                || strategy.passes_partial_types() && !paper.checker().query(&site.query).accepted;
            let term = match needs_more() {
                true => {
                    Explainer { strategy, ..explainer }.checker().query(&site.query).elaboration
                }
                false => site.query.term.clone(),
            };
            let against = site.query.against.map(|it| text![" : ", print.ty(it.ty)]);
            text!["def ", &**global.symbol.name(), against, " = ", print.term(&term)]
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

/// `data T X = c A | d with f`, recovered from the types of its constructors.
fn data(explainer: Explainer<'_>, entry: &TypeEntry, terms: &[Global]) -> Text {
    let (scope, parameters) = parameter_scope(explainer, entry);
    let print = explainer.printer(&scope, Size::Whole);
    let (constructors, folds): (Vec<&Global>, Vec<&Global>) =
        terms.iter().partition(|it| it.meaning.constructor().is_some());
    let constructor = |global: &Global| {
        let mut ty = Telescope::new(explainer.types, global.ty);
        parameters.iter().for_each(|&parameter| _ = ty.forall(|_| parameter));
        let fields = std::iter::from_fn(|| ty.arrow()).map(|field| print.type_atom(field));
        Text::join(std::iter::once(text![&**global.symbol.name()]).chain(fields), " ")
    };
    let fold = folds.first().map(|fold| text![" with ", &**fold.symbol.name()]);
    text![
        "data ",
        type_head(entry),
        " = ",
        Text::join(constructors.into_iter().map(constructor), " | "),
        fold
    ]
}
