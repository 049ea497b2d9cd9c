//! What a declaration that fails leaves behind.

use std::rc::Rc;

use super::{Failure, IT, Item, Origin, Posed, Step};
use crate::base::{Text, code, text};
use crate::syntax::intended_names;
use crate::system_f::{Context, Ty};

/// For an item that could not be parsed, or was stopped. `None` if it would declare nothing.
pub fn unfinished(step @ Step { item, raw, .. }: &Step<'_>) -> Option<Failure> {
    if !step.may_declare() || !item.span.is_written() {
        return None;
    }
    let failure = match intended_names(&raw.tokens, &item.source.text) {
        None => Failure::evaluation(*item, None),
        Some(names) => Failure {
            ty: names.ty.map(|it| item.text(it).into()),
            terms: names.terms.iter().map(|&it| (item.text(it).into(), Ty::INVALID)).collect(),
            ..Failure::default()
        },
    };
    if failure.ty.is_none() && failure.terms.is_empty() {
        return None;
    }
    Some(Failure { is_final: true, ..failure })
}

impl Failure {
    /// In a file, an evaluation is a declaration of `it` like any other.
    pub fn evaluation(item: Item<'_>, posed: Option<Rc<Posed>>) -> Self {
        let it = (item.origin == Origin::File).then(|| (IT.into(), Ty::INVALID));
        Self { terms: it.into_iter().collect(), posed, ..Self::default() }
    }

    /// The rest of a file was written for the new meaning, so there the old one is hidden. At the
    /// prompt the user has seen the error, and the old meaning stays.
    pub fn enter(&self, context: &mut Context, origin: Origin) {
        let hides = origin == Origin::File;
        if let Some(name) = &self.ty {
            context.fail_type(name, hides);
        }
        for (name, ty) in self.terms.iter() {
            context.fail_term(name, *ty, hides);
        }
    }

    /// Says which of its names still have the meaning they had before.
    pub fn note(&self, context: &Context) -> Option<Text> {
        const MOST_NAMED: usize = 8;
        let ty = self.ty.iter().filter(|name| context.visible_type(name).is_some());
        let terms = self.terms.iter().map(|(name, _)| name);
        let terms = terms.filter(|name| context.visible_term(name).is_some());
        let names: Vec<Text> = ty.chain(terms).take(MOST_NAMED).map(|it| code(&**it)).collect();
        let keep = match names.len() {
            0 => return None,
            1 => " keeps its old meaning",
            _ => " keep their old meanings",
        };
        Some(text!["this declaration failed, so ", Text::join(names, ", "), keep])
    }
}
