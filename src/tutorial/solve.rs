//! `:solve`.

use std::rc::Rc;

use super::lessons::Challenge;
use super::tutor::{OpenLesson, Tutor};
use crate::base::{Role, Text, code, plural, text};
use crate::explain::Explainer;
use crate::print::Size;
use crate::reply::{Answer, Reply};
use crate::resolve::Resolver;
use crate::session::commands::grammar_of;
use crate::session::task::{Shortfall, Task};
use crate::session::{Event, Item, Performed, Posed, Product};
use crate::syntax::{Code, Diagnostic, Items, Span, ast};
use crate::system_f::{Annotation, Context, Query, Term, Ty};

/// What became known of an answer while it was judged.
#[derive(Default)]
struct Attempt {
    posed: Option<Rc<Posed>>,
    /// Whether it is the exercise's term, annotations aside.
    has_its_term: bool,
}

impl Tutor<'_> {
    pub fn solve(&mut self, item: Item<'_>, written: &ast::Command) -> Performed {
        let Some(open) = self.current_lesson() else {
            let error = Diagnostic::new(Code::Usage, item.span, "no lesson is open");
            return (item.error(error.help("`:tutorial 1` opens the first")), None);
        };
        // A `:reset` may have forgotten them.
        if let Err(refusal) = self.declare_for(&open) {
            return (*refusal, None);
        }
        self.session.metered(item, |_| self.judge_as_any(&open, item, written))
    }

    /// An answer is to the first exercise that it solves, or else to the first with its term.
    fn judge_as_any(&self, open: &OpenLesson, item: Item<'_>, written: &ast::Command) -> Performed {
        let (challenges, mut refusals) = (&open.lesson().challenges, Vec::new());
        for (challenge, number) in challenges.iter().zip(1_usize..) {
            let mut attempt = Attempt::default();
            let verdict = self.judge_answer(open, challenge, item, written, &mut attempt);
            let event =
                attempt.posed.map(|it| Event::Asked(it, Product::Answer, challenge.strategy));
            if let Err(mut refusal) = verdict {
                if challenge.strategy != self.session.settings().strategy {
                    let setting = code(format!(":set inference {}", challenge.strategy));
                    refusal.notes.push(text!["to see it as this exercise does, first ", setting]);
                }
                if challenge.calculus != self.session.settings().calculus {
                    refusal
                        .notes
                        .push(text!["to see it as this exercise does, first `:set subtyping off`"]);
                }
                refusals.push((!attempt.has_its_term, (*refusal, event)));
                continue;
            }
            let count = challenges.len();
            let which =
                (count > 1).then(|| text!["That solves exercise ", number, " of ", count, "."]);
            let next = if number < count {
                None
            } else if open.is_last() {
                Some("That was the last lesson.")
            } else {
                Some("`:tutorial next` goes on.")
            };
            let notice = text![
                Text::styled(Role::Good, "Correct. "),
                Text::join(which.into_iter().chain(next.map(|it| text![it])), " ")
            ];
            return (item.answer(Answer::Notice(notice)), event);
        }
        let nearest = refusals.into_iter().min_by_key(|(has_other_term, _)| *has_other_term);
        nearest.map_or_else(|| (item.refuse("this lesson has no exercise"), None), |(_, it)| it)
    }

    /// Fails if one of a lesson's exercises cannot be read, or its solution is not one.
    pub fn try_solutions(&self, open: &OpenLesson) -> Result<(), Box<Reply>> {
        open.lesson().challenges.iter().try_for_each(|it| self.try_solution(open, it))
    }

    fn try_solution(&self, open: &OpenLesson, challenge: &Challenge) -> Result<(), Box<Reply>> {
        let item = open.at(challenge.solution.unwrap_or(challenge.term));
        let try_it = || {
            let context = self.context_of(open, challenge);
            let explainer = Explainer { context: &context, ..self.session.explainer() };
            posed_by(explainer, open, challenge)?;
            match challenge.solution.map(|span| parsed(explainer, open.at(span))).transpose()? {
                Some(ast::Item::Command(written)) => {
                    self.judge_answer(open, challenge, item, &written, &mut Attempt::default())
                }
                _ => Ok(()),
            }
        };
        let reply = || try_it().map_or_else(|it| *it, |()| item.answer(Answer::Nothing));
        let (reply, _) = self.session.metered(item, |_| (reply(), None));
        if reply.ok { Ok(()) } else { Err(reply.into()) }
    }

    /// The prelude's names and the lessons', whatever else the session has.
    fn context_of(&self, open: &OpenLesson, challenge: &Challenge) -> Context {
        let mut context = self.session.log.prelude_context().clone();
        context.calculus = challenge.calculus;
        let own = self.session.log.current().iter().filter(|it| it.is_in(&open.course.source));
        for declaration in own.filter_map(|it| it.declared()) {
            context.declare(&declaration.declared);
        }
        context
    }

    /// Judges under the exercise's settings, whatever the session's are.
    fn judge_answer(
        &self,
        open: &OpenLesson,
        challenge: &Challenge,
        item: Item<'_>,
        written: &ast::Command,
        attempt: &mut Attempt,
    ) -> Result<(), Box<Reply>> {
        let ast::CommandArgument::Query(answer) = &written.argument else {
            return Err(item.refuse("`:solve` needs a term").into());
        };
        let (context, span) = (self.context_of(open, challenge), answer.term.span);
        let explainer = Explainer {
            context: &context,
            strategy: challenge.strategy,
            ..self.session.explainer()
        };
        let wrong = |message: Text| item.error(Diagnostic::new(Code::WrongAnswer, span, message));
        let (given, goal) = posed_by(explainer, open, challenge)?;
        if let Some(written) = &answer.against {
            let message = "give only the term: the exercise sets the mode and the type";
            let error = Diagnostic::new(Code::WrongAnswer, written.span, message);
            return Err(item.error(error).into());
        }

        let mut resolver = Resolver::new(explainer.types, explainer.context, &item.source.text);
        let against = challenge.is_checked.then(|| Annotation::inferred(goal));
        let query = Query { term: resolver.query(answer).term, against };
        let (source, resolution) = (item.source.clone(), resolver.finish());
        let posed = attempt.posed.insert(Rc::new(Posed {
            warnings: Default::default(),
            shown_under: Default::default(),
            source,
            item: item.span,
            span,
            name: None,
            query,
            resolution,
        }));
        let most_annotations = challenge.most_annotations;
        let task =
            Task { term: Some(&given), ty: Some(goal), allows_subtype: false, most_annotations };
        attempt.has_its_term = task.has_its_term(posed);
        let print = explainer.top_level(Size::BRIEF);
        let refusal = |shortfall: Shortfall| match shortfall {
            Shortfall::Rejected(errors) => posed.refusal(errors),
            Shortfall::OtherTerm => wrong(text![
                "that types, but it is not ",
                code(print.term(&given)),
                " with only its `λ` annotations, type arguments and `Λ`s changed; an ascription \
                 counts only around a package"
            ]),
            Shortfall::OtherType { found, wanted } => {
                let [found, wanted] = [found, wanted].map(|it| code(print.ty(it)));
                wrong(text!["that synthesizes ", found, ", not ", wanted])
            }
            Shortfall::TooMany { used, allowed } => {
                let used = plural(used, "annotation");
                wrong(text!["that types, but with ", used, " where ", allowed, " will do"])
            }
        };
        task.judge(explainer, posed).map_err(|it| refusal(it).into())
    }
}

/// Fails unless the text of `item` is exactly one item.
fn parsed(explainer: Explainer<'_>, item: Item<'_>) -> Result<ast::Item, Box<Reply>> {
    let mut items = Items::within(&item.source.text, item.span, grammar_of);
    let (Some(raw), None) = (items.next_among(explainer.context), items.next()) else {
        let error = Diagnostic::new(Code::Syntax, item.span, "this must be one item");
        return Err(item.error(error).into());
    };
    Ok(raw.parse(&item.source.text, grammar_of, explainer.context).map_err(|it| item.error(*it))?)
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
    if !resolution.is_clean() {
        return Err(open.at(challenge.term).unresolved(&resolution).into());
    }
    Ok((term, ty))
}
