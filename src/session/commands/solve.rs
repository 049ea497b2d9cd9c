//! `:solve`.

use std::rc::Rc;

use super::{OpenLesson, grammar_of};
use crate::annotate::same_skeleton;
use crate::base::{Role, Text, code, plural, text};
use crate::explain::Explainer;
use crate::infer::Strategy;
use crate::print::Size;
use crate::resolve::Resolver;
use crate::session::interpreter::Done;
use crate::session::lessons::Challenge;
use crate::session::log::{Event, Product};
use crate::session::site::Site;
use crate::session::{Answer, At, Interpreter, Reply};
use crate::syntax::{Code, Diagnostic, Items, Span, ast};
use crate::system_f::{Annotation, Context, Query, Term, Ty};

impl Interpreter {
    pub(super) fn solve(&mut self, at: At<'_>, written: &ast::Command) -> Done {
        let Some(open) = self.lesson.clone() else {
            let error = Diagnostic::new(Code::Usage, at.span, "no lesson is open");
            return (at.error(error.help("`:tutorial 1` opens the first")), None);
        };
        // A `:reset` may have forgotten them.
        if let Err(refusal) = self.declare_for(&open) {
            return (*refusal, None);
        }
        self.metered(at, |it| {
            let mut posed = None;
            let reply = it.judge_answer(&open, at, written, &mut posed).unwrap_or_else(|it| *it);
            (reply, posed.map(|site| Event::Asked(site, Product::Answer, Strategy::Spine)))
        })
    }

    /// Fails if a lesson's exercise cannot be read, or its solution is not one.
    pub(super) fn try_solution(&self, open: &OpenLesson) -> Result<(), Box<Reply>> {
        let Some(challenge) = &open.lesson().challenge else { return Ok(()) };
        let at = open.at(open.lesson().solution.unwrap_or(challenge.term));
        let try_it = || {
            let context = self.context_of(open);
            let explainer = Explainer { context: &context, ..self.explainer() };
            posed_by(explainer, open, challenge)?;
            match open.lesson().solution.map(|span| parsed(explainer, open.at(span))).transpose()? {
                Some(ast::Item::Command(written)) => {
                    self.judge_answer(open, at, &written, &mut None)
                }
                _ => Ok(at.answer(Answer::Nothing)),
            }
        };
        let (reply, _) = self.metered(at, |_| (try_it().unwrap_or_else(|it| *it), None));
        if reply.ok { Ok(()) } else { Err(reply.into()) }
    }

    /// The prelude's names and the lessons', whatever else the session has.
    fn context_of(&self, open: &OpenLesson) -> Context {
        let mut context = self.log.prelude_context().clone();
        let own = self.log.current().iter().filter(|it| it.is_in(&open.course.source));
        own.filter_map(|it| it.declared()).for_each(|it| context.declare(&it.declared));
        context
    }

    /// Judges under the paper's strategy.
    fn judge_answer(
        &self,
        open: &OpenLesson,
        at: At<'_>,
        written: &ast::Command,
        posed: &mut Option<Rc<Site>>,
    ) -> Result<Reply, Box<Reply>> {
        let challenge = open
            .lesson()
            .challenge
            .as_ref()
            .ok_or_else(|| at.refuse("this lesson has no exercise"))?;
        let ast::CommandArgument::Query(answer) = &written.argument else {
            return Err(at.refuse("`:solve` needs a term").into());
        };
        let (context, span) = (self.context_of(open), answer.term.span);
        let explainer =
            Explainer { context: &context, strategy: Strategy::Spine, ..self.explainer() };
        let wrong = |message: Text| at.error(Diagnostic::new(Code::WrongAnswer, span, message));
        let (given, goal) = posed_by(explainer, open, challenge)?;
        if let Some(written) = &answer.against {
            let message = "give only the term: the exercise sets the mode and the type";
            return Err(at.error(Diagnostic::new(Code::WrongAnswer, written.span, message)).into());
        }

        let mut resolver = Resolver::new(explainer.types, explainer.context, &at.source.text);
        let against = challenge.is_checked.then(|| Annotation::inferred(goal));
        let query = Query { term: resolver.query(answer).term, against };
        let (source, resolution) = (at.source.clone(), resolver.finish());
        let site = posed.insert(Rc::new(Site {
            source,
            item: at.span,
            span,
            name: None,
            query,
            resolution,
        }));
        let outcome = explainer.checker().query(&site.query);
        let (found, _) = site.confirmed(explainer, &outcome).map_err(|it| site.refusal(it))?;
        let print = explainer.top_level(Size::BRIEF);
        let (used, allowed) = (site.query.term.annotation_count(), challenge.most_annotations);
        Ok(if !same_skeleton(&site.query.term, &given) {
            wrong(text![
                "that types, but it is not ",
                code(print.term(&given)),
                " with only its `λ` annotations, type arguments and `Λ`s changed; an ascription \
                 counts only around a package"
            ])
        } else if !explainer.types.equal(found, goal) {
            wrong(text!["that synthesizes ", code(print.ty(found)), ", not ", code(print.ty(goal))])
        } else if let Some(allowed) = allowed.filter(|&allowed: &usize| used > allowed) {
            wrong(text![
                "that types, but with ",
                plural(used, "annotation"),
                " where ",
                allowed,
                " will do"
            ])
        } else {
            let next = if !open.is_last() {
                "`:tutorial next` goes on."
            } else {
                "That was the last lesson."
            };
            at.answer(Answer::Notice(text![Text::styled(Role::Good, "Correct. "), next]))
        })
    }
}

/// The one item at `at`.
fn parsed(explainer: Explainer<'_>, at: At<'_>) -> Result<ast::Item, Box<Reply>> {
    let mut items = Items::within(&at.source.text, at.span, grammar_of);
    let item = items.next_among(explainer.context).filter(|_| items.next().is_none());
    let item = item
        .ok_or_else(|| at.error(Diagnostic::new(Code::Syntax, at.span, "this must be one item")))?;
    Ok(item.parse(&at.source.text, grammar_of, explainer.context).map_err(|it| at.error(*it))?)
}

/// An exercise's term and type.
fn posed_by(
    explainer: Explainer<'_>,
    open: &OpenLesson,
    challenge: &Challenge,
) -> Result<(Term, Ty), Box<Reply>> {
    let unfit = |span: Span, message: &str| {
        open.at(span).error(Diagnostic::new(Code::Syntax, span, message))
    };
    let ast::Item::Query(term @ ast::Query { against: None, .. }) =
        parsed(explainer, open.at(challenge.term))?
    else {
        return Err(unfit(challenge.term, "this must be a term, with no type after it").into());
    };
    let ast::Item::Query(ast::Query { against: Some(ty), .. }) =
        parsed(explainer, open.at(challenge.goal))?
    else {
        return Err(unfit(challenge.goal, "a type must follow the colon").into());
    };
    let source = &open.course.source;
    let mut resolver = Resolver::new(explainer.types, explainer.context, &source.text);
    let (term, ty, resolution) = (resolver.query(&term).term, resolver.ty(&ty), resolver.finish());
    match resolution.is_clean() {
        true => Ok((term, ty)),
        false => Err(Reply::refusal(source, challenge.term, &resolution, Vec::new()).into()),
    }
}
