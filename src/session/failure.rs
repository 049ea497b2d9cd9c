//! Declarations that fail. Their names are remembered, so that one mistake gives one error.

use std::rc::Rc;

use super::commands::{self, Command, Question};
use super::log::IT;
use super::site::Site;
use super::{At, Origin};
use crate::base::{Text, code, text};
use crate::syntax::{RawItem, intended_names};
use crate::system_f::{Context, Name, Ty};

#[derive(Default)]
pub struct Failure {
    pub ty: Option<Name>,
    /// Each with the type to check its uses by, or [`Ty::INVALID`].
    pub terms: Vec<(Name, Ty)>,
    pub site: Option<Rc<Site>>,
    /// Whether it has no error of its own, only a use of another that failed.
    pub is_waiting: bool,
    /// Whether it never had a verdict, so that no change to a file is a reason to try it again.
    pub is_final: bool,
}

impl Failure {
    /// For an item that could not be parsed, or was stopped. `None` if it would declare nothing.
    pub fn unfinished(at: At<'_>, item: &RawItem) -> Option<Self> {
        let failure = match commands::of_item(item, &at.source.text) {
            Some(Command::Ask(Question::Eval | Question::Reduce)) => Self::evaluation(at, None),
            _ if item.is_command() => return None,
            _ => match intended_names(&item.tokens, &at.source.text) {
                None => Self::evaluation(at, None),
                Some(names) => Self {
                    ty: names.ty.map(|it| at.text(it).into()),
                    terms: names
                        .terms
                        .iter()
                        .map(|&it| (at.text(it).into(), Ty::INVALID))
                        .collect(),
                    ..Self::default()
                },
            },
        };
        let has_names = failure.ty.is_some() || !failure.terms.is_empty();
        has_names.then_some(Self { is_final: true, ..failure })
    }

    /// In a file, an evaluation is a declaration of `it` like any other.
    pub fn evaluation(at: At<'_>, site: Option<Rc<Site>>) -> Self {
        let it = (at.origin == Origin::File).then(|| (IT.into(), Ty::INVALID));
        Self { terms: it.into_iter().collect(), site, ..Self::default() }
    }

    /// The rest of a file was written for the new meaning, so there the old one is hidden. At the
    /// prompt the user has seen the error, and the old meaning stays.
    pub fn enter(&self, context: &mut Context, origin: Origin) {
        let hides = origin == Origin::File;
        self.ty.iter().for_each(|name| context.fail_type(name, hides));
        self.terms.iter().for_each(|(name, ty)| context.fail_term(name, *ty, hides));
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
