//! The principal type of a term as ML would have it: with no type written anywhere, and no `∀` but at
//! the front of a name's type.

use super::super::proposal::variable_name;
use super::unknowns::Obstacle;
use super::{Milner, MlScope, Policy, Stuck};
use crate::base::{Piece, Text, code, deeper, text};
use crate::explain::{Explainer, named};
use crate::print::Size;
use crate::syntax::{Code, Diagnostic, Field, Span};
use crate::system_f::{Operand, Sugar, Term, TermKind, Ty, TyKind, Types};

fn refusal(span: Span, message: impl Piece) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(Code::NotMl, span, message))
}

/// Whether it has a `∀` or `∃` anywhere.
pub fn has_quantifier(types: &Types, ty: Ty) -> bool {
    let mut found = false;
    types.search(
        ty,
        |_| true,
        |kind| found |= matches!(kind, TyKind::Forall(_) | TyKind::Exists(_)),
    );
    found
}

/// A term without its written types and `Λ`s.
fn unannotated(term: &Term) -> Term {
    let term = term.map(|child, _, _| deeper(|| unannotated(child)), |ty| ty);
    term.with(match term.kind() {
        TermKind::TypeLambda(.., inner) | TermKind::Ascribe(inner, _) => return inner.clone(),
        TermKind::Apply(head, arguments) => {
            let terms = arguments.iter().filter(|it| matches!(it.operand, Operand::Term(_)));
            return Term::apply(head.clone(), terms.cloned().collect());
        }
        TermKind::Lambda(x, _, body) => TermKind::Lambda(x.clone(), None, body.clone()),
        // The `Unit` of `(t; u)` was not written.
        TermKind::Let(x, _, bound, body) if term.sugar() != Some(Sugar::Sequence) => {
            TermKind::Let(x.clone(), None, bound.clone(), body.clone())
        }
        TermKind::LetRec(f, _, bound, body) => {
            TermKind::LetRec(f.clone(), None, bound.clone(), body.clone())
        }
        _ => return term.clone(),
    })
}

impl Explainer<'_> {
    /// For a closed term.
    pub fn principal_type(self, term: &Term) -> Result<Ty, Box<Diagnostic>> {
        let term = unannotated(term);
        let foreign = term.walk().filter_map(|it| self.foreign(it));
        if let Some(error) = foreign.min_by_key(|it| it.span.start) {
            return Err(error);
        }
        let policy =
            Policy { generalizes: true, is_eager: true, is_strict: true, ..Policy::default() };
        let mut ml = Milner::new(self, &policy);
        let ty = ml.synthesize(&term, &MlScope::default(), true);
        let is_record = |ty: Ty| matches!(self.types.unfold(ty), TyKind::Record(..));
        let more_fields_might_do = match &ml.unknowns.obstacle {
            _ if ty.is_some() => true,
            Some(Obstacle::Differ(one, other)) => is_record(*one) && is_record(*other),
            Some(Obstacle::Occurs(..)) => false,
            _ => true,
        };
        match (ty, ml.guessed_record.filter(|_| more_fields_might_do)) {
            (Some(ty), None) => Ok(ty),
            (_, Some(span)) => Err(Box::new(
                refusal(
                    span,
                    "this has no principal type: nothing tells all the fields of its record",
                )
                .help(
                    "many record types have the fields that are used, and none is the most general",
                ),
            )),
            (None, None) => Err(self.failure(&ml, &term)),
        }
    }

    /// The error for a node that ML could not even state.
    fn foreign(self, term: &Term) -> Option<Box<Diagnostic>> {
        let (types, print) = (self.types, self.top_level(Size::SCREENFUL));
        match term.kind() {
            TermKind::Pack(..) | TermKind::Unpack(..) => {
                Some(refusal(term.span(), "ML has no packages, since it has no `∃`"))
            }
            TermKind::Hole(_) => Some(refusal(term.span(), "ML gives no type to a hole")),
            TermKind::Global(global) => {
                let bodies =
                    std::iter::successors(Some(global.ty), |&it| Some(types.as_forall(it)?.body));
                let help = if types.facts(global.ty).has_subtyping {
                    "ML has no subtyping"
                } else if has_quantifier(types, bodies.last()?) {
                    "an ML type has quantifiers only at its front, and only `∀`"
                } else {
                    return None;
                };
                let message = text![named(print, term, "this"), " has a type that ML cannot write"];
                let error = refusal(term.span(), message);
                Some(Box::new(error.field(Field::SynthesizedType, print.ty(global.ty)).help(help)))
            }
            _ => None,
        }
    }

    fn failure(self, ml: &Milner<'_>, whole: &Term) -> Box<Diagnostic> {
        let (types, print) = (self.types, self.top_level(Size::SCREENFUL));
        let Stuck { term, variable } =
            ml.stuck.clone().unwrap_or(Stuck { term: whole.clone(), variable: None });
        // Unknowns are lettered in the order that the message has them.
        let shown = |one: Ty, other: Ty| -> [Text; 2] {
            let [one, other] = [one, other].map(|it| ml.unknowns.applied(it));
            let order = types.metas_as_written(types.arrow(one, other));
            let label = |meta| {
                let position = order.iter().take(100).position(|&it| it == meta)?;
                Some(types.verbatim(&format!("?{}", variable_name(position))))
            };
            [one, other]
                .map(|it| code(print.ty(types.map_metas(it, |it| label(it).or(Some(Ty::UNKNOWN))))))
        };
        let reason = match &ml.unknowns.obstacle {
            Some(Obstacle::Differ(one, other)) => {
                let [one, other] = shown(*one, *other);
                text![one, " and ", other, " would have to be equal"]
            }
            Some(Obstacle::Occurs(unknown, ty)) => {
                let [unknown, ty] = shown(*unknown, *ty);
                text![unknown, " would have to equal ", ty, ", which contains it"]
            }
            Some(Obstacle::NoField(record, label)) => {
                let [record, _] = shown(*record, *record);
                text![record, " has no field ", code(&**label)]
            }
            Some(Obstacle::PolymorphicField) => {
                text!["a pattern takes out a field that has a `∀` or `∃`"]
            }
            None => text!["its patterns must fit one type, cover it, and each be reached"],
        };
        let error = refusal(term.span(), text!["this has no ML type: ", reason]);
        Box::new(match variable.filter(|&it| it != term.span()) {
            Some(span) => error.related(span, "in ML this has one type, in all its uses"),
            None => *error,
        })
    }
}
