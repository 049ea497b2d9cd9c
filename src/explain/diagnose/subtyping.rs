//! A type that is not below another, and bounds that leave no room for a type argument.

use super::Words;
use crate::base::{Text, code, text};
use crate::explain::Explainer;
use crate::explain::stretch_view::relating;
use crate::infer::subtyping::{
    Cited, Interval, Misfit, NarrowLambda, NotBelow, Origin, Place, Side, misfit,
};
use crate::infer::{Checker, Expectation, Problem, Reason, TypeError};
use crate::print::{Printer, Size};
use crate::syntax::{Code, Diagnostic, Field, Kind, Span};
use crate::system_f::{Calculus, Query, Scope, TermKind, Ty, TyKind, Variance};

impl Explainer<'_> {
    /// The error of `:subtype`, if it has one.
    pub fn not_a_subtype(self, lower: Ty, upper: Ty, span: Span) -> Option<Diagnostic> {
        let (print, bounds) =
            (self.top_level(Size::GLIMPSE), self.context.top_level.bounds(self.types));
        let misfit = misfit(&bounds, lower, upper)?;
        let message = text![code(print.ty(lower)), " is not below ", code(print.ty(upper))];
        Some(with_misfit(Diagnostic::new(Code::Mismatch, span, message), print, &misfit))
    }

    /// How one of two different types stands to the other, and where they first differ.
    pub fn contrast(self, ours: Ty, theirs: Ty) -> Text {
        let (print, bounds) =
            (self.top_level(Size::GLIMPSE), self.context.top_level.bounds(self.types));
        let (relation, misfit) =
            match (misfit(&bounds, ours, theirs), misfit(&bounds, theirs, ours)) {
                (None, None) => ("equivalent to ", None),
                (None, misfit) => ("below ", misfit),
                (misfit, None) => ("above ", misfit),
                (misfit, _) => ("unrelated to ", misfit),
            };
        let place = misfit.as_ref().and_then(whereabouts).map(|it| text!["; they differ in ", it]);
        text![relation, code(print.ty(theirs)), place]
    }

    /// While subtyping is off, names the setting in the first mismatch that it would accept.
    pub fn offer_subtyping(
        self,
        query: &Query,
        errors: &[TypeError],
        diagnostics: &mut [Diagnostic],
    ) {
        const FUEL: u64 = 2_000_000;
        let is_real =
            |it: &&mut Diagnostic| it.code == Code::Mismatch && it.kind != Some(Kind::Annotation);
        let mut mismatches = diagnostics.iter_mut().filter(is_real).peekable();
        let is_accepted = |error: &TypeError| {
            let Problem::Mismatch(it, Expectation { ty: Some(expected), .. }) = &error.problem
            else {
                return false;
            };
            let is_known = self.types.is_exact(it.synthesized) && self.types.is_exact(*expected);
            is_known && error.scope.bounds(self.types).is_below(it.synthesized, *expected)
        };
        let offer = || {
            mismatches.peek()?;
            let outcome = Checker::new(self.types, self.strategy, Calculus::FSub).query(query);
            if !outcome.accepted {
                let is_allowed = |it: &&mut Diagnostic| {
                    errors.iter().any(|error| error.span == it.span && is_accepted(error))
                };
                return Some((
                    mismatches.find(is_allowed)?,
                    text!["`:set subtyping on` would allow this"],
                ));
            }
            let ty = code(self.top_level(Size::GLIMPSE).ty(outcome.ty));
            let ty = query.against.is_none().then(|| text![", with the type ", ty]);
            Some((mismatches.next()?, text!["`:set subtyping on` would allow this", ty]))
        };
        let offered = self
            .types
            .meter
            .advising(|| self.types.scratch(|| self.types.meter.attempt(FUEL, offer)));
        if let Some((diagnostic, help)) = offered.flatten().flatten() {
            diagnostic.help.push(help);
        }
    }
}

impl Words<'_> {
    pub(super) fn not_below(
        &self,
        found: Ty,
        why: &NotBelow,
        expectation: &Expectation,
    ) -> Diagnostic {
        let (types, expected) = (self.print.types, expectation.ty.unwrap_or(Ty::INVALID));
        let lacked = self.lacked_count();
        let mut diagnostic = match (lacked, &why.conflict) {
            (Some(count), _) => self.uninstantiated(count),
            (None, Some(conflict)) => self.error(self.no_room(conflict, &why.misfit, expectation)),
            (None, None) => self.likely_cause(found, expected, expectation),
        };
        if !types.meaning(found).has_invalid
            && !matches!(self.error.term.kind(), TermKind::Pack(..))
        {
            diagnostic = diagnostic.field(Field::SynthesizedType, self.print.ty(found));
        }
        if let Some(narrow) = &why.narrow {
            diagnostic = self.widening(diagnostic, narrow);
        } else if let Misfit { lower, upper, .. } = why.misfit
            && self.is_known(upper)
            && let Some(advice) =
                self.bounding(lower, Some(upper), || self.print.sized(Size::BRIEF).ty(upper))
        {
            diagnostic = diagnostic.advice(advice);
        }
        let shown = |ty: Ty| !types.meaning(ty).has_invalid;
        match &why.conflict {
            Some(conflict) => {
                let diagnostic = if shown(expected) {
                    diagnostic.field(Field::ExpectedType, self.print.ty(expected))
                } else {
                    diagnostic
                };
                self.with_conflict(diagnostic, conflict, &why.misfit)
            }
            None if !shown(expected) => diagnostic,
            None if lacked.is_some() => self.expecting(diagnostic, expectation, Some(expected)),
            None => {
                // What the whole argument must be below is better told by the bounds that made it so.
                let is_derived = expectation.pattern.is_none() && !types.meaning(expected).has_meta;
                let bounds = if is_derived { &expectation.bounds[..] } else { &[] };
                let diagnostic =
                    self.expecting(diagnostic, expectation, bounds.is_empty().then_some(expected));
                with_misfit(
                    bounds.iter().fold(diagnostic, |it, bound| self.with_bound(it, bound)),
                    self.print,
                    &why.misfit,
                )
            }
        }
    }

    pub(super) fn out_of_bounds(&self, written: Ty, bound: Ty, why: &NotBelow) -> Diagnostic {
        let is_hidden = matches!(self.error.term.kind(), TermKind::Pack(..));
        let what = if is_hidden { "the hidden type " } else { "the type argument " };
        let diagnostic = self.error(text![
            what,
            self.quoted(written),
            " is not below its bound, ",
            self.quoted(bound)
        ]);
        match &why.conflict {
            Some(conflict) => self.with_conflict(diagnostic, conflict, &why.misfit),
            None => with_misfit(diagnostic, self.print, &why.misfit),
        }
    }

    pub(super) fn no_best_type(&self, meta: Ty, result: Ty, between: Interval) -> Diagnostic {
        let (lower, upper) = (between.lower.unwrap_or(Ty::BOT), between.upper.unwrap_or(Ty::TOP));
        let head = self.error.term.innermost_head();
        let example = between
            .lower
            .or(between.upper)
            .map_or(text!["T"], |it| self.print.sized(Size::GLIMPSE).ty(it));
        self.error(text![
            "there is no best type for ",
            self.quoted(meta),
            ", a type argument of ",
            self.named(head, "this function")
        ])
        .advice(text![
            "write the type arguments, with ",
            code(example),
            " for this one, or give the whole a type"
        ])
        .field(Field::SynthesizedType, self.print.ty(result))
        .field(Field::LowerBound, text![self.print.ty(lower), " <: ", self.print.ty(meta)])
        .field(Field::UpperBound, text![self.print.ty(meta), " <: ", self.print.ty(upper)])
        .help(text![
            code(self.explainer.strategy.to_string()),
            " takes the least result type or none, and ",
            self.quoted(meta),
            " is invariant in this one"
        ])
    }

    /// The first sentence that fits a line.
    fn no_room(
        &self,
        [lower, upper]: &[Cited; 2],
        misfit: &Misfit,
        expectation: &Expectation,
    ) -> Text {
        const ROOM: usize = 62;
        let is_own = lower.span == self.error.span
            && expectation.ty.is_some_and(|it| it == lower.meta || it == upper.ty);
        let [meta, lower, upper] = [lower.meta, lower.ty, upper.ty].map(|it| self.quoted(it));
        let name = self.named(&self.error.term, "this");
        let head = expectation.head.as_ref().and_then(|it| self.short(it));
        let meta = text![meta, head.map(|it| text![" of ", code(it)])];
        let lacked = misfit.lacked.as_ref().filter(|_| is_own && misfit.path.is_empty());
        let sentences = [
            lacked.map(|label| text![name, " lacks the field ", code(&**label)]),
            is_own.then(|| text![name, " has type ", lower, ", but must be below ", upper]),
            Some(text![meta, " cannot be both above ", lower, " and below ", upper]),
        ];
        let fitting = sentences.into_iter().flatten().find(|it| !it.clipped(ROOM).is_abridged());
        fitting.unwrap_or_else(|| text!["two bounds on ", meta, " conflict"])
    }

    fn with_conflict(
        &self,
        diagnostic: Diagnostic,
        conflict: &[Cited; 2],
        misfit: &Misfit,
    ) -> Diagnostic {
        with_misfit(
            conflict.iter().fold(diagnostic, |it, bound| self.with_bound(it, bound)),
            self.print,
            misfit,
        )
    }

    /// Adds a bound, and marks the place that it came from.
    pub(super) fn with_bound(&self, mut diagnostic: Diagnostic, bound: &Cited) -> Diagnostic {
        let (field, which) = match bound.side {
            Side::Lower => (Field::LowerBound, "lower"),
            Side::Upper => (Field::UpperBound, "upper"),
        };
        let source = match bound.origin {
            Origin::Argument => "this argument gives",
            Origin::Declared => "this function's type declares",
            Origin::Context(Reason::Argument(_)) => "this function's domain gives",
            Origin::Context(Reason::Condition(_)) => "being the condition of this gives",
            Origin::Context(_) => "this type gives",
        };
        let label = text![source, " the ", which, " bound ", self.quoted(bound.ty)];
        if bound.span == diagnostic.span {
            let both = text!["this argument gives both bounds"];
            diagnostic.label = if diagnostic.label.is_empty() { label } else { both };
        } else if bound.span.is_written() {
            diagnostic = diagnostic.related(bound.span, label);
        }
        diagnostic
            .field(field, relating(bound.side, self.print.ty(bound.meta), self.print.ty(bound.ty)))
    }

    /// With subtyping, the advice for a type variable that is used as if it were below `bound`. `needed` is
    /// that bound if all of it is known.
    pub(super) fn bounding(
        &self,
        variable: Ty,
        needed: Option<Ty>,
        bound: impl FnOnce() -> Text,
    ) -> Option<Text> {
        let (types, TyKind::Variable(level)) = (self.print.types, self.shape(variable)) else {
            return None;
        };
        let is_writable =
            |ty: Ty| types.facts(ty).free as usize <= level.0 && !types.equal(ty, Ty::BOT);
        if !self.explainer.has_subtyping()
            || level.0 >= self.error.scope.types.len()
            || !needed.is_none_or(is_writable)
        {
            return None;
        }
        Some(match self.error.scope.bounds(types).bound_of(variable) {
            None => text![
                "give ",
                self.quoted(variable),
                " a bound: ",
                code(text![self.print.ty(variable), " <: ", bound()])
            ],
            Some(own) => text![
                self.quoted(variable),
                " is only known to be below ",
                self.quoted(own),
                ": narrow that bound"
            ],
        })
    }

    /// For what cannot be taken apart in some `form`, if it is a `Top`, a `Bot` or a variable that lacks a bound.
    pub(super) fn opaque(&self, ty: Ty, form: Text) -> Option<Text> {
        match self.shape(ty) {
            TyKind::Top => {
                Some(text!["its type is `Top`, so nothing is known of what is inside it"])
            }
            TyKind::Bot => {
                Some(text!["`Bot` has no constructors, so say which type is meant: `(t : T)`"])
            }
            _ => self.bounding(ty, None, || form),
        }
    }

    fn widening(
        &self,
        diagnostic: Diagnostic,
        NarrowLambda { term, got, needs }: &NarrowLambda,
    ) -> Diagnostic {
        let x = term.binding().map_or("x", |(x, _)| &x.name);
        let written = text!["λ(", x, " : ", self.print.sized(Size::BRIEF).ty(*needs), "). …"];
        diagnostic.advice(text!["write ", code(written)]).help(text![
            code(x),
            " got the type ",
            self.quoted(*got),
            " from the bounds so far, which is too narrow, and later ones cannot widen it"
        ])
    }
}

/// Adds where in two types the comparison fails, unless that is at their roots.
fn with_misfit(diagnostic: Diagnostic, outer: Printer<'_>, misfit: &Misfit) -> Diagnostic {
    let (types, scope) =
        (outer.types, Scope { types: misfit.variables.clone(), ..outer.scope.clone() });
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
