//! A type that is not below another, and bounds that leave no room for a type argument.

use super::misfit::with_misfit;
use super::{Words, first_that_fits};
use crate::base::{Text, code, text};
use crate::explain::Explainer;
use crate::explain::stretch_view::relating;
use crate::infer::subtyping::{Cited, Interval, Misfit, NarrowLambda, NotBelow, Origin, Side};
use crate::infer::{Checker, Expectation, Problem, Reason, TypeError};
use crate::print::Size;
use crate::syntax::{Code, Diagnostic, Field, Kind};
use crate::system_f::{Calculus, Query, TermKind, Ty, TyKind};

impl Explainer<'_> {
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
                return Some((mismatches.find(is_allowed)?, None));
            }
            let ty = code(self.top_level(Size::GLIMPSE).ty(outcome.ty));
            let ty = query.against.is_none().then(|| text![", with the type ", ty]);
            Some((mismatches.next()?, ty))
        };
        if let Some((diagnostic, ty)) = self.for_advice(FUEL, offer) {
            diagnostic.help.push(text!["`:set subtyping on` would allow this", ty]);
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
                if shown(expected) {
                    diagnostic = diagnostic.field(Field::ExpectedType, self.print.ty(expected));
                }
                with_misfit(self.with_bounds(diagnostic, conflict), self.print, &why.misfit)
            }
            None if !shown(expected) => diagnostic,
            None if lacked.is_some() => self.expecting(diagnostic, expectation, Some(expected)),
            None => {
                // What the whole argument must be below is better told by the bounds that made it so.
                let is_derived = expectation.pattern.is_none() && !types.meaning(expected).has_meta;
                let bounds = if is_derived { &expectation.bounds[..] } else { &[] };
                let diagnostic =
                    self.expecting(diagnostic, expectation, bounds.is_empty().then_some(expected));
                with_misfit(self.with_bounds(diagnostic, bounds), self.print, &why.misfit)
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
        let conflict = why.conflict.as_slice().as_flattened();
        with_misfit(self.with_bounds(diagnostic, conflict), self.print, &why.misfit)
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

    /// The message for two bounds that leave no room between them: the plainest that fits a line.
    fn no_room(
        &self,
        [lower, upper]: &[Cited; 2],
        misfit: &Misfit,
        expectation: &Expectation,
    ) -> Text {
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
        first_that_fits(sentences).unwrap_or_else(|| text!["two bounds on ", meta, " conflict"])
    }

    pub(super) fn with_bounds(&self, diagnostic: Diagnostic, bounds: &[Cited]) -> Diagnostic {
        bounds.iter().fold(diagnostic, |it, bound| self.with_bound(it, bound))
    }

    /// Adds a bound, and marks the place that it came from.
    fn with_bound(&self, mut diagnostic: Diagnostic, bound: &Cited) -> Diagnostic {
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
