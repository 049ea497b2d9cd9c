//! `:assert`.

use std::rc::Rc;

use super::{Command, usage};
use crate::base::{Role, Text, code, text};
use crate::eval::difference;
use crate::print::Size;
use crate::reply::Reply;
use crate::session::{Evaluates, Event, Item, Performed, Posed, Product, Session};
use crate::syntax::{Code, Diagnostic, Field, Kind, ast};
use crate::system_f::{Builtin, Term, TermKind, Ty};

/// How many characters of a value a failed assertion shows.
const LONGEST_SHOWN: usize = 400;

/// One side of an assertion, once it has passed the checker.
struct Side {
    posed: Rc<Posed>,
    ty: Ty,
    elaboration: Term,
}

/// The refusal of a side, and that side, which a bare `:fix` or `:trace` is then about.
type Refuted = Box<(Reply, Rc<Posed>)>;

impl Session {
    pub fn assert(&self, item: Item<'_>, written: &ast::Command) -> Performed {
        let ast::CommandArgument::Assertion(left, right) = &written.argument else {
            return (item.error(usage(Command::Assert, item.span)), None);
        };
        let pose = |query: &ast::Query| self.pose(item, query, query.term.span, None);
        let (left, right) = (pose(left), right.as_ref().map(pose));
        // The event has the left side, and its warnings with it.
        let mut warnings = Vec::new();
        let (reply, posed) = match self.sides(item, &left, right) {
            Ok((left, right)) => {
                warnings.extend(right.iter().flat_map(|it| it.posed.warnings_in(item)).cloned());
                (self.assertion_reply(item, &left, right.as_ref()), left.posed)
            }
            Err(refuted) => *refuted,
        };
        let event = Event::Asked(posed, Product::Answer, self.settings().strategy);
        (Reply { warnings, ..reply }, Some(event))
    }

    /// Compares the values of the sides, if the policy lets it evaluate them.
    fn assertion_reply(&self, item: Item<'_>, left: &Side, right: Option<&Side>) -> Reply {
        let truth = || Some(self.log.context().builtins.get(Builtin::True)?.ty);
        let ty = right.map(|it| it.ty).or_else(truth);
        let has_one_type = ty.is_some_and(|it| self.are_comparable(it, left.ty));
        // Sides of different types never agree, and the error shows their values.
        let is_compared = match self.policy.evaluates {
            Evaluates::Nothing => false,
            Evaluates::Packages => !has_one_type,
            Evaluates::Everything => true,
        };
        let compare = || self.compare(item, left, right);
        if is_compared && let Err(error) = self.log.types().scratch(compare) {
            return item.error(*error);
        }
        item.notice(text![Text::styled(Role::Good, "ok"), ": the assertion holds"])
    }

    /// Whether two types are the same, or with subtyping whether one is below the other.
    fn are_comparable(&self, one: Ty, other: Ty) -> bool {
        let (explainer, types) = (self.explainer(), self.log.types());
        let bounds = explainer.context.top_level.bounds(types);
        types.equal(one, other)
            || explainer.has_subtyping()
                && (bounds.is_below(one, other) || bounds.is_below(other, one))
    }

    /// A side that cannot synthesize is checked against the other's type.
    fn sides(
        &self,
        item: Item<'_>,
        left: &Rc<Posed>,
        right: Option<Rc<Posed>>,
    ) -> Result<(Side, Option<Side>), Refuted> {
        let Some(right) = right else { return Ok((self.side(item, left, None)?, None)) };
        let explainer = self.explainer();
        let own_type = |posed: &Posed| {
            let synthesized = || {
                let outcome = explainer.checker().query(&posed.query);
                outcome.accepted.then_some(outcome.ty)
            };
            let ty = posed.query.against.map(|it| it.ty).or_else(synthesized);
            ty.filter(|&it| explainer.types.is_exact(it))
        };
        let (mut ours, mut theirs) = (own_type(left), own_type(&right));
        // With subtyping a side may synthesize a type that is too small, where it would have failed without.
        if explainer.has_subtyping()
            && let (Some(one), Some(other)) = (ours, theirs)
            && !self.are_comparable(one, other)
        {
            let checks = |posed: &Posed, ty: Ty| {
                posed.query.against.is_none()
                    && explainer.checker().query(&posed.against(ty).query).accepted
            };
            if checks(&right, one) {
                theirs = None;
            } else if checks(left, other) {
                ours = None;
            }
        }
        let left = self.side(item, left, if ours.is_none() { theirs } else { None })?;
        let right = self.side(item, &right, theirs.is_none().then_some(left.ty))?;
        Ok((left, Some(right)))
    }

    fn side(
        &self,
        item: Item<'_>,
        posed: &Rc<Posed>,
        against: Option<Ty>,
    ) -> Result<Side, Refuted> {
        let posed = match (posed.query.against, against) {
            (None, Some(ty)) => posed.against(ty),
            _ => posed.clone(),
        };
        self.note_query(&posed);
        match posed.check(self.explainer()) {
            Ok((ty, elaboration)) => Ok(Side { posed, ty, elaboration }),
            Err(refusal) => Err(Box::new((posed.answered(item, *refusal), posed))),
        }
    }

    fn compare(
        &self,
        item: Item<'_>,
        left: &Side,
        right: Option<&Side>,
    ) -> Result<(), Box<Diagnostic>> {
        let (types, print) = (self.log.types(), self.explainer().top_level(Size::GLIMPSE));
        let normal = |it: &Side| self.normal_form(&it.elaboration, it.ty, None, it.posed.span);
        let shown = |value: &Term, ty: Ty| {
            let value = self.value(value, ty);
            text![value.short.clipped(LONGEST_SHOWN), " : ", value.ty.clipped(LONGEST_SHOWN)]
        };
        let span = left.posed.span.to(right.unwrap_or(left).posed.span);
        let error = |message: Text| Diagnostic::new(Code::Assertion, span, message);
        let ours = normal(left)?;
        let (theirs, ty) = match right {
            Some(right) => (normal(right)?, right.ty),
            None => {
                let truth = self.log.context().builtins.get(Builtin::True).ok_or_else(|| {
                    let message = "there is no `true` to compare this with";
                    Diagnostic::new(Code::Usage, item.span, message).help("write `:assert t = u`")
                })?;
                let term = Term::made(TermKind::Global(truth.clone()));
                (self.normal_form(&term, truth.ty, None, span)?, truth.ty)
            }
        };
        let quoted = |term: &Term| code(print.term(term));
        let error = if !self.are_comparable(left.ty, ty) {
            let [ours, theirs] = [left.ty, ty].map(|it| code(print.ty(it)));
            let advice = match right {
                None => self
                    .converted(left, ty)
                    .unwrap_or_else(|| text!["assert a boolean, or write `:assert t = u`"]),
                Some(right) => (self.instance(right, left.ty).or_else(|| self.instance(left, ty)))
                    .or_else(|| self.converted(left, ty).or_else(|| self.converted(right, left.ty)))
                    .unwrap_or_else(|| text!["convert one side to the type of the other"]),
            };
            error(text!["this assertion has sides of different types, ", ours, " and ", theirs])
                .help(advice)
        } else if let Some([this, that]) =
            difference(types, self.settings().calculus, &ours, &theirs)
        {
            let written = code(left.posed.quotation().opening().clipped(40));
            let is_whole = this.is(&ours);
            let mut error = error(if is_whole && this.children().next().is_none() {
                text![written, " is ", quoted(this), ", not ", quoted(that)]
            } else {
                text!["the two sides have different values"]
            });
            if types.as_arrow(ty).is_some() {
                error = error.help(
                    "functions are equal only if their normal forms are: apply both to an argument",
                );
            }
            if !is_whole {
                let difference = text![print.term(this), " is not ", print.term(that)];
                error = error.field(Field::Difference, difference);
            }
            error
        } else {
            return Ok(());
        };
        let sides =
            [(Field::LeftSide, shown(&ours, left.ty)), (Field::RightSide, shown(&theirs, ty))];
        Err(Box::new(Diagnostic { fields: [&sides[..], &error.fields].concat(), ..error }))
    }

    /// What to write, if a function named `to…` or `from…` takes the type of `side` to `ty`.
    fn converted(&self, side: &Side, ty: Ty) -> Option<Text> {
        let name = self.explainer().converter(side.ty, ty)?;
        let whole = side.posed.quotation().opening();
        Some(match whole.is_abridged() {
            true => text!["convert one side with ", code(&*name)],
            false => text!["write ", code(text![&*name, " (", whole, ")"])],
        })
    }

    /// What to write, if `side` lacks only a type argument to have the type `ty`.
    fn instance(&self, side: &Side, ty: Ty) -> Option<Text> {
        let refusal = side.posed.against(ty).check(self.explainer()).err()?;
        refusal.diagnostics.into_iter().find(|it| it.kind == Some(Kind::Annotation))?.advice
    }
}
