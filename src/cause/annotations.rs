//! Missing annotations as causes. A repair's additions are made one place at a time, to see which
//! errors each accounts for.
//!
//! `(λx. x, cons z nil)` lacks two annotations that have nothing to do with each other, and so gets two
//! errors. In `λx y. t`, the type of `x` only lets the checker get as far as `y`, so those two are one.

use rustc_hash::FxHashSet;

use super::case::{Case, Change, Version};
use crate::annotate::{Changes, Guess, Repaired, graft, places_that_gain};
use crate::base::{Text, code, text};
use crate::infer::{Problem, TypeError};
use crate::print::Size;
use crate::syntax::Span;
use crate::system_f::{Argument, Query, Term, TermKind, Ty, TyKind, Types};

/// Places whose additions are reported as one, and the term with all additions up to theirs.
struct Group {
    places: Vec<Term>,
    after: Version,
}

impl Case<'_> {
    pub fn add_repair(&mut self, repair: &Repaired) {
        if !hides_a_mistake(&self.current, repair) {
            self.add_annotations(repair, true);
        }
    }

    /// The warning about a type that `repair` had to guess, if the `changes` write that type.
    fn caution(&self, repair: &Repaired, changes: &Changes) -> Option<Text> {
        let spelled = |printed: &str| self.inquiry.spelling.respelled(printed);
        let (sign, caution) = match (repair.guess, repair.stand_in) {
            (Some(Guess::Quantifier), _) => {
                (spelled("∀"), text!["if it is meant to be polymorphic"])
            }
            (Some(Guess::Record), _) => (spelled("{"), text!["if the record has no other fields"]),
            (None, ty) => {
                let ty = spelled(self.inquiry.explainer.top_level(Size::BRIEF).ty(ty?).as_str());
                let caution = text!["with ", code(&ty), " standing in for any type"];
                (ty, caution)
            }
        };
        changes.edits.iter().any(|it| it.replacement.contains(&sign)).then_some(caution)
    }

    fn may_lack_annotations(&self) -> bool {
        let types = self.types();
        let errors = &self.current.errors;
        errors.iter().any(|it| may_be_a_lack(types, it))
            && errors.iter().all(|it| self.conflict(it).is_none())
    }

    pub fn add_annotations_around_mistakes(&mut self) {
        if !self.may_lack_annotations() {
            return;
        }
        let errors = self.current.errors.iter().filter(|it| it.problem.is_about_coverage());
        let known: Vec<Span> = errors.map(|it| it.term.span()).collect();
        let (explainer, aim) = (self.inquiry.explainer, self.inquiry.aim);
        if let Some(repaired) = explainer.repair_in_part(&self.current.query, aim, &known) {
            self.add_annotations(&repaired, false);
        }
        for error in &self.current.clone().errors {
            if let Some(repaired) = self.instantiated(error)
                && self.goes_on()
            {
                self.add_annotations(&repaired, false);
            }
        }
    }

    /// The term with the type arguments that `error` alone shows to be missing.
    fn instantiated(&self, error: &TypeError) -> Option<Repaired> {
        let lacked = self.inquiry.explainer.lacked_type_arguments(error)?;
        let arguments: Vec<Argument> =
            lacked.into_iter().map(|ty| ty.map(Argument::inferred)).collect::<Option<_>>()?;
        let added = arguments.len();
        let query = &self.current.query;
        let term = query.term.replacing(&error.term, &Term::apply(error.term.clone(), arguments));
        Some(Repaired { query: Query { term, ..*query }, added, stand_in: None, guess: None })
    }

    /// Adopts the additions of `repair`, a group of places at a time. A repair that is not whole has
    /// stand-ins for the real mistakes, so only those of its additions are taken that mend an error.
    fn add_annotations(&mut self, repair: &Repaired, is_whole: bool) {
        let repaired = &repair.query.term;
        let (types, base) = (self.types(), self.current.clone());
        let mut taken = FxHashSet::default();
        let mut open: Option<Group> = None;
        for place in places_that_gain(&base.query.term, repaired) {
            taken.insert(place.address());
            let is_taken = &mut |it: &Term| taken.contains(&it.address());
            let after = self.with(graft(&base.query.term, repaired, is_taken));
            let latest = open.as_ref().map_or(&*self.current, |it| &it.after);
            if !self.goes_on() || latest.errors.is_empty() {
                break;
            }
            // An annotation that leads to a new error may itself be what is wrong.
            let misleads = after.beyond(latest).any(|it| !may_be_a_lack(types, it));
            let mends = latest.beyond(&after).any(|it| may_be_a_lack(types, it));
            if !is_whole && (misleads || !mends) {
                taken.remove(&place.address());
                continue;
            }
            if let Some(group) = &mut open
                && self.is_part_of(group, &place, &after)
            {
                group.places.push(place);
                group.after = after;
            } else if let Some(finished) = open.replace(Group { places: vec![place], after }) {
                self.adopt_group(&base, repair, finished);
            }
        }
        if let Some(group) = open {
            self.adopt_group(&base, repair, group);
        }
    }

    /// Whether `place` goes with a `group` that mends nothing without it, or that only brought its
    /// lack to light, as the `x` of `λx y. t` does for the `y`.
    fn is_part_of(&self, group: &Group, place: &Term, after: &Version) -> bool {
        let is_near = |it: &Term| {
            self.inquiry.is_on_one_line(it.span().start, place.span().start)
                || it.binding().is_some_and(|(_, body)| body.is(place))
        };
        self.current.beyond(&group.after).next().is_none()
            || group.places.iter().any(is_near)
                && group.after.beyond(after).all(|it| !self.current.has(it))
    }

    fn adopt_group(&mut self, base: &Version, repair: &Repaired, group: Group) {
        let (inquiry, old, repaired) = (self.inquiry, &base.query.term, &repair.query.term);
        let new = graft(old, repaired, &mut |it| group.places.iter().any(|place| place.is(it)));
        inquiry.charge_for_reading();
        let changes =
            inquiry.explainer.changes(inquiry.text, inquiry.item, inquiry.spelling, [old, &new]);
        let mended = || self.current.beyond(&group.after);
        let (Some(term), Some(_)) = (group.places.first(), mended().next()) else { return };
        let head = term.innermost_head();
        let is_instance =
            head.children().next().is_none() && new.type_lambda_count() == old.type_lambda_count();
        let (place, message) = match term.kind() {
            TermKind::Lambda(x, None, _)
                if inquiry.explainer.has_subtyping()
                    && !mended().any(|it| it.problem.is_lack()) =>
            {
                (term.span(), Some(text![code(&*x.name), " gets too narrow a type here"]))
            }
            TermKind::Lambda(x, None, _) => {
                (term.span(), Some(text!["nothing here tells the type of ", code(&*x.name)]))
            }
            _ if is_instance => {
                let name = code(head.span().of(inquiry.text));
                (head.span(), Some(text![name, " needs a type argument here"]))
            }
            _ => (term.span(), None),
        };
        let changes = changes.unwrap_or_default();
        // A type that an error dictates is no guess, even if it is the one that stands in elsewhere.
        let is_dictated =
            repair.guess.is_none() && mended().all(|it| self.instantiated(it).is_some());
        let caution = if is_dictated { None } else { self.caution(repair, &changes) };
        let change = Change::Annotations { changes, message, caution };
        self.adopt(group.after, term.clone(), place, change);
    }
}

/// Whether an annotation could be all that `error` wants. A `∀` in the wrong place is a sign of that.
fn may_be_a_lack(types: &Types, error: &TypeError) -> bool {
    let is_polymorphic = |ty: Ty| {
        let mut found = false;
        types.search(ty, |_| true, |kind| found |= matches!(kind, TyKind::Forall(_)));
        found
    };
    match &error.problem {
        Problem::Mismatch(it, expectation) => {
            is_polymorphic(it.synthesized) || expectation.ty.is_some_and(is_polymorphic)
        }
        Problem::WrongShape(ty, _) | Problem::WrongArms(ty, _) => is_polymorphic(*ty),
        Problem::NotAFunction { applicand: ty, .. } => {
            !types.is_exact(*ty) || types.meaning(*ty).has_meta
        }
        problem => problem.is_lack(),
    }
}

/// Whether the repair only works around a `Λ` that the user wrote. Who wrote `ΛX. λx. x` meant that
/// `X` and no other, and a `Λ` too many should go and not get a type argument.
fn hides_a_mistake(version: &Version, repair: &Repaired) -> bool {
    let Query { term, against } = &version.query;
    let is_type_lambda = |it: &Term| matches!(it.kind(), TermKind::TypeLambda(..));
    let is_added = |it: &Term| is_type_lambda(it) && !it.span().is_written();
    version.errors.first().is_some_and(|it| is_type_lambda(&it.term))
        || is_type_lambda(term) && against.is_none() && repair.query.term.bodies().any(is_added)
}
