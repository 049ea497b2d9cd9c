//! Where inside two types the one fails to be below the other, in words.

use crate::base::{Text, code, text};
use crate::explain::Explainer;
use crate::infer::subtyping::{Misfit, Place, misfit};
use crate::print::{Printer, Size};
use crate::syntax::{Code, Diagnostic, Field, Span};
use crate::system_f::{Scope, Ty, TyKind, Variance};

impl Explainer<'_> {
    /// The error of `:subtype`, if it has one.
    pub fn not_a_subtype(self, lower: Ty, upper: Ty, span: Span) -> Option<Diagnostic> {
        let print = self.top_level(Size::GLIMPSE);
        let misfit = misfit(&self.context.top_level.bounds(self.types), lower, upper)?;
        let message = text![code(print.ty(lower)), " is not below ", code(print.ty(upper))];
        Some(with_misfit(Diagnostic::new(Code::Mismatch, span, message), print, &misfit))
    }

    /// How one of two different types stands to the other, and where they first differ.
    pub fn contrast(self, ours: Ty, theirs: Ty) -> Text {
        let bounds = self.context.top_level.bounds(self.types);
        let (relation, misfit) =
            match (misfit(&bounds, ours, theirs), misfit(&bounds, theirs, ours)) {
                (None, None) => ("equivalent to ", None),
                (None, misfit) => ("below ", misfit),
                (misfit, None) => ("above ", misfit),
                (misfit, _) => ("unrelated to ", misfit),
            };
        let place = misfit.as_ref().and_then(whereabouts).map(|it| text!["; they differ in ", it]);
        text![relation, code(self.top_level(Size::GLIMPSE).ty(theirs)), place]
    }
}

/// Adds where in two types the comparison fails, unless that is at their roots.
pub fn with_misfit(diagnostic: Diagnostic, outer: Printer<'_>, misfit: &Misfit) -> Diagnostic {
    let types = outer.types;
    let scope = Scope { types: misfit.variables.clone(), ..outer.scope.clone() };
    let print = outer.at(&scope).sized(Size::BRIEF);
    let (lower, upper) = (print.ty(misfit.lower), print.ty(misfit.upper));
    let is_alias = |ty: Ty| matches!(types.kind(ty), TyKind::Alias(..));
    let what = match &misfit.lacked {
        Some(label)
            if misfit.path.is_empty()
                && diagnostic.fields.iter().any(|(it, _)| *it == Field::LowerBound) =>
        {
            text!["the lower bound lacks the field ", &**label]
        }
        Some(label) if misfit.path.is_empty() => text!["the field ", &**label, " is missing"],
        Some(label) => text![lower, " lacks the field ", &**label],
        None if !misfit.path.is_empty() => text![lower, " is not below ", upper],
        None if is_alias(misfit.lower) || is_alias(misfit.upper) => {
            let [lower, upper] =
                [misfit.lower, misfit.upper].map(|it| print.ty(types.intern(types.unfold(it))));
            text![lower, " is not below ", upper]
        }
        None => return diagnostic,
    };
    let place = whereabouts(misfit).map(|it| text!["in ", it, ", "]);
    diagnostic
        .field(Field::Difference, text![place, what])
        .help(misfit.path.iter().find_map(lesson))
}

/// "The domain of the field f".
fn whereabouts(misfit: &Misfit) -> Option<Text> {
    const MOST: usize = 4;
    let more = (misfit.path.len() > MOST).then(Text::ellipsis);
    Some(Text::join(misfit.path.iter().take(MOST).map(place).chain(more), " of "))
        .filter(|it| !it.is_empty())
}

fn place(place: &Place) -> Text {
    match place {
        Place::Domain => text!["the domain"],
        Place::Codomain => text!["the codomain"],
        Place::Field(label) => text!["the field ", &**label],
        Place::Argument(symbol, None, _) => text!["the argument of ", &**symbol.name()],
        Place::Argument(symbol, Some(number), _) => {
            text!["argument ", *number, " of ", &**symbol.name()]
        }
        Place::Bound => text!["the bound"],
        Place::Body => text!["the body"],
    }
}

/// Why the comparison at a place is not the one that a reader might expect.
fn lesson(place: &Place) -> Option<Text> {
    Some(match place {
        Place::Domain => text![
            "domains are compared the other way round: a function must take all that it may be given"
        ],
        Place::Argument(symbol, _, Variance::Invariant) => {
            text![
                code(&**symbol.name()),
                " is invariant there, so each of the two must be below the other"
            ]
        }
        Place::Argument(symbol, _, Variance::Contravariant) => {
            text![
                code(&**symbol.name()),
                " is contravariant there, so the two are compared the other way round"
            ]
        }
        Place::Bound => text!["two quantifiers must have the same bound"],
        _ => return None,
    })
}
