//! `:assert`.

use std::rc::Rc;

use super::{Command, usage};
use crate::base::{Role, Text, code, text};
use crate::eval::difference;
use crate::print::Size;
use crate::session::interpreter::{Audience, Done};
use crate::session::log::{Event, Product};
use crate::session::site::Site;
use crate::session::{At, Interpreter, Reply};
use crate::syntax::{Code, Diagnostic, Field, ast};
use crate::system_f::{Builtin, Term, TermKind, Ty};

/// How many characters of a value a failed assertion shows.
const LONGEST_SHOWN: usize = 400;

/// One side of an assertion, once it has passed the checker.
struct Side {
    site: Rc<Site>,
    ty: Ty,
    elaboration: Term,
}

/// With the side that a command given no query is then about.
type Refuted = Box<(Reply, Rc<Site>)>;

impl Interpreter {
    pub(super) fn assert(&self, at: At<'_>, written: &ast::Command) -> Done {
        let ast::CommandArgument::Assertion(left, right) = &written.argument else {
            return (at.error(usage(Command::Assert, at.span)), None);
        };
        let pose = |query: &ast::Query| self.pose(at, query, query.term.span, None);
        let (left, right) = (pose(left), right.as_ref().map(pose));
        let verdict = self.sides(at, &left, right).and_then(|(left, right)| {
            let compare = || self.compare(at, &left, right.as_ref());
            let truth = || Some(self.log.context().builtins.get(Builtin::True)?.ty);
            let ty = right.as_ref().map(|it| it.ty).or_else(truth);
            let has_one_type = ty.is_some_and(|it| self.log.types().equal(it, left.ty));
            let is_compared =
                self.audience.wants_answers() || !has_one_type && self.audience != Audience::Editor;
            match is_compared.then(|| self.log.types().scratch(compare)) {
                Some(Err(error)) => Err(Box::new((at.error(*error), left.site))),
                _ => Ok(left.site),
            }
        });
        let holds = || at.notice(text![Text::styled(Role::Good, "ok"), ": the assertion holds"]);
        let (reply, site) = verdict.map_or_else(|refuted| *refuted, |site| (holds(), site));
        (reply, Some(Event::Asked(site, Product::Answer, self.settings().strategy)))
    }

    /// A side that cannot synthesize is checked against the other's type.
    fn sides(
        &self,
        at: At<'_>,
        left: &Rc<Site>,
        right: Option<Rc<Site>>,
    ) -> Result<(Side, Option<Side>), Refuted> {
        let Some(right) = right else { return Ok((self.side(at, left, None)?, None)) };
        let explainer = self.explainer();
        let own_type = |site: &Site| {
            let synthesized = || {
                let outcome = explainer.checker().query(&site.query);
                outcome.accepted.then_some(outcome.ty)
            };
            let ty = site.query.against.map(|it| it.ty).or_else(synthesized);
            ty.filter(|&it| explainer.types.is_exact(it))
        };
        let (ours, theirs) = (own_type(left), own_type(&right));
        let left = self.side(at, left, theirs.filter(|_| ours.is_none()))?;
        let right = self.side(at, &right, theirs.is_none().then_some(left.ty))?;
        Ok((left, Some(right)))
    }

    fn side(&self, at: At<'_>, site: &Rc<Site>, against: Option<Ty>) -> Result<Side, Refuted> {
        let against = against.filter(|_| site.query.against.is_none());
        let site = against.map_or_else(|| site.clone(), |ty| site.against(ty));
        self.note_site(&site);
        let explainer = self.explainer();
        match site.judge(explainer, &explainer.checker().query(&site.query)) {
            Ok((ty, elaboration)) => Ok(Side { site, ty, elaboration }),
            Err(refusal) => Err(Box::new((site.answered(at, *refusal), site))),
        }
    }

    fn compare(
        &self,
        at: At<'_>,
        left: &Side,
        right: Option<&Side>,
    ) -> Result<(), Box<Diagnostic>> {
        let (types, print) = (self.log.types(), self.explainer().top_level(Size::GLIMPSE));
        let normal = |it: &Side| self.normal_form(&it.elaboration, it.ty, None, it.site.span);
        let shown = |value: &Term, ty: Ty| {
            let value = self.value(value, ty);
            text![value.short.clipped(LONGEST_SHOWN), " : ", value.ty.clipped(LONGEST_SHOWN)]
        };
        let span = left.site.span.to(right.unwrap_or(left).site.span);
        let error = |message: Text| Diagnostic::new(Code::Assertion, span, message);
        let ours = normal(left)?;
        let (theirs, ty) = match right {
            Some(right) => (normal(right)?, right.ty),
            None => {
                let truth = self.log.context().builtins.get(Builtin::True).ok_or_else(|| {
                    let message = "there is no `true` to compare this with";
                    Diagnostic::new(Code::Usage, at.span, message).help("write `:assert t = u`")
                })?;
                let term = Term::made(TermKind::Global(truth.clone()));
                (self.normal_form(&term, truth.ty, None, span)?, truth.ty)
            }
        };
        let quoted = |term: &Term| code(print.term(term));
        let error = if !types.equal(left.ty, ty) {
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
        } else if let Some([this, that]) = difference(types, &ours, &theirs) {
            let written = code(left.site.quotation().opening().clipped(40));
            let is_function = types.as_arrow(ty).is_some();
            let error = error(match this.is(&ours) && this.children().next().is_none() {
                true => text![written, " is ", quoted(this), ", not ", quoted(that)],
                false => text!["the two sides have different values"],
            })
            .help(is_function.then_some(
                "functions are equal only if their normal forms are: apply both to an argument",
            ));
            let inner =
                (!this.is(&ours)).then(|| text![print.term(this), " is not ", print.term(that)]);
            inner.into_iter().fold(error, |it, inner| it.field(Field::Difference, inner))
        } else {
            return Ok(());
        };
        let sides =
            [(Field::LeftSide, shown(&ours, left.ty)), (Field::RightSide, shown(&theirs, ty))];
        Err(Box::new(Diagnostic { fields: [&sides[..], &error.fields].concat(), ..error }))
    }

    fn converted(&self, side: &Side, ty: Ty) -> Option<Text> {
        let name = self.explainer().converter(side.ty, ty)?;
        Some(text!["write `", &*name, " (", side.site.quotation().opening(), ")`"])
    }

    /// What to write, if `side` lacks only a type argument to have the type `ty`.
    fn instance(&self, side: &Side, ty: Ty) -> Option<Text> {
        let errors = self.explainer().checker().query(&side.site.against(ty).query).errors;
        Some(text!["write ", code(self.explainer().instance(errors.first()?)?.term)])
    }
}
