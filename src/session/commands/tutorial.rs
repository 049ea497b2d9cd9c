//! `:tutorial` and `:solve`. The lessons are `docs/tutorial.md`, read as it is compiled in.

use std::rc::Rc;

use super::{Command, grammar_of, usage};
use crate::annotate::same_skeleton;
use crate::base::{Role, Text, code, plural, text};
use crate::explain::Explainer;
use crate::infer::Strategy;
use crate::session::interpreter::Done;
use crate::session::log::{Event, Product};
use crate::session::site::Site;
use crate::session::{Answer, At, Block, Interpreter, Reply};
use crate::syntax::{Code, Diagnostic, Items, Source, Span, ast};
use crate::system_f::{Annotation, Query, Resolver, Size};

struct Lesson {
    title: &'static str,
    body: &'static str,
    solution: &'static str,
}

fn lessons() -> Vec<Lesson> {
    let lesson = |section: &'static str| {
        let (title, rest) = section.split_once('\n')?;
        let (body, hidden) = rest.split_once("<details>")?;
        let solution = hidden.lines().find(|line| line.starts_with(":solve"))?;
        Some(Lesson { title, body, solution })
    };
    include_str!("../../../docs/tutorial.md").split("\n## ").filter_map(lesson).collect()
}

impl Lesson {
    /// The value of a `key: value` line of the exercise.
    fn exercise(&self, key: &str) -> Option<&'static str> {
        let (_, exercise) = self.body.split_once("```exercise")?;
        exercise.lines().find_map(|line| Some(line.strip_prefix(key)?.strip_prefix(':')?.trim()))
    }

    /// Transcripts show only their inputs, to be tried.
    fn blocks(&self) -> Vec<Block> {
        let mut blocks = vec![Block::Heading(text!["Lesson ", self.title])];
        for (position, part) in self.body.split("```").enumerate() {
            if position % 2 == 0 {
                let paragraphs = part
                    .split("\n\n")
                    .map(|it| it.split_whitespace().collect::<Vec<&str>>().join(" "));
                blocks.extend(
                    paragraphs
                        .filter(|it| !it.is_empty())
                        .map(|it| Block::Prose(text![it.replace("**", "")])),
                );
            } else if let Some(transcript) = part.strip_prefix("console") {
                let inputs = transcript.lines().filter_map(|line| line.strip_prefix("slti> "));
                blocks.push(Block::Code(
                    inputs.map(|input| text![Text::styled(Role::Faint, "slti> "), input]).collect(),
                ));
            } else {
                let rows = part.lines().filter_map(|line| line.split_once(':'));
                blocks.push(Block::Table(
                    rows.map(|(key, value)| {
                        (Text::styled(Role::Heading, key), text![value.trim()])
                    })
                    .collect(),
                ));
            }
        }
        blocks.push(Block::Prose(text![
            "Answer with `:solve TERM`. `:tutorial solution` gives it away."
        ]));
        blocks
    }
}

impl Interpreter {
    pub(super) fn tutorial(&mut self, at: At<'_>, words: Option<Span>) -> Reply {
        let lessons = lessons();
        let Some(span) = words else {
            let titles = Block::Code(lessons.iter().map(|lesson| text![lesson.title]).collect());
            let start = Block::Prose(text![
                "Open a lesson with `:tutorial 1`. Each ends with an exercise."
            ]);
            return at.answer(Answer::Document(vec![
                Block::Heading(text![
                    "Spine-local type inference in ",
                    plural(lessons.len(), "lesson")
                ]),
                titles,
                start,
            ]));
        };
        if !self.has_prelude {
            return at.refuse("the lessons use the prelude, which is not loaded");
        }
        let wanted = match (at.text(span), self.lesson) {
            ("solution", Some(open)) => {
                return at.answer(Answer::Document(vec![Block::Code(vec![text![
                    lessons[open].solution
                ]])]));
            }
            ("next", Some(open)) if open + 1 == lessons.len() => {
                return at.answer(Answer::Notice(text!["That was the last lesson."]));
            }
            ("next", open) => Some(open.map_or(0, |open| open + 1)),
            (number, _) => number.parse::<usize>().ok().and_then(|number| number.checked_sub(1)),
        };
        let Some((position, lesson)) =
            wanted.and_then(|position| Some((position, lessons.get(position)?)))
        else {
            return at.error(
                usage(Command::Tutorial, span)
                    .label(text!["the lessons are numbered 1 to ", lessons.len()]),
            );
        };
        self.lesson = Some(position);
        at.answer(Answer::Document(lesson.blocks()))
    }

    pub(super) fn solve(&self, at: At<'_>, written: &ast::Command) -> Done {
        let mut posed = None;
        let reply = self.judge_answer(at, written, &mut posed);
        (reply, posed.map(|site| Event::Asked(site, Product::Answer, Strategy::Spine)))
    }

    /// Judges with the prelude's names and the paper's strategy, whatever the session has.
    fn judge_answer(
        &self,
        at: At<'_>,
        written: &ast::Command,
        posed: &mut Option<Rc<Site>>,
    ) -> Reply {
        let lessons = lessons();
        let Some(open) = self.lesson else {
            return at.error(
                Diagnostic::new(Code::Usage, at.span, "no lesson is open")
                    .help("`:tutorial 1` opens the first"),
            );
        };
        let ast::CommandArgument::Query(answer) = &written.argument else {
            return at.refuse("`:solve` needs a term");
        };
        let (lesson, span) = (&lessons[open], answer.term.span);
        let explainer = Explainer {
            context: self.log.prelude_context(),
            strategy: Strategy::Spine,
            ..self.explainer()
        };
        let wrong = |message: Text| at.error(Diagnostic::new(Code::WrongAnswer, span, message));
        let checks = lesson.exercise("check against");
        let ty = checks.or(lesson.exercise("synthesize")).unwrap_or_default();
        let Some(Query { term: given, against: Some(goal) }) =
            read(explainer, lesson.exercise("term").unwrap_or_default(), ty)
        else {
            return at.error(Diagnostic::new(
                Code::Internal,
                at.span,
                "this lesson's exercise does not parse",
            ));
        };
        if let Some(written) = &answer.against {
            return at.error(Diagnostic::new(
                Code::WrongAnswer,
                written.span,
                "give only the term: the exercise sets the mode and the type",
            ));
        }

        let mut resolver = Resolver::new(explainer.types, explainer.context, &at.source.text);
        let goal = Annotation::inferred(goal.ty);
        let query = Query { term: resolver.query(answer).term, against: checks.map(|_| goal) };
        let site = Site {
            source: at.source.clone(),
            item: at.span,
            span,
            name: None,
            query,
            resolution: resolver.finish(),
        };
        let site = posed.insert(Rc::new(site));
        let found = match site.confirmed(explainer, &explainer.checker().query(&site.query)) {
            Ok((ty, _)) => ty,
            Err(errors) => return site.refusal(errors),
        };
        let print = explainer.top_level(Size::BRIEF);
        let (used, allowed) = (
            site.query.term.annotation_count(),
            lesson.exercise("annotations at most").and_then(|it| it.parse().ok()),
        );
        if !same_skeleton(&site.query.term, &given) {
            wrong(text![
                "that types, but it is not ",
                code(print.term(&given)),
                " with only its `λ` annotations, type arguments and `Λ`s changed; an ascription \
                 counts only around a package"
            ])
        } else if !explainer.types.equal(found, goal.ty) {
            wrong(text![
                "that synthesizes ",
                code(print.ty(found)),
                ", not ",
                code(print.ty(goal.ty))
            ])
        } else if let Some(allowed) = allowed.filter(|&allowed: &usize| used > allowed) {
            wrong(text![
                "that types, but with ",
                plural(used, "annotation"),
                " where ",
                allowed,
                " will do"
            ])
        } else {
            let next = if open + 1 < lessons.len() {
                "`:tutorial next` goes on."
            } else {
                "That was the last lesson."
            };
            at.answer(Answer::Notice(text![Text::styled(Role::Good, "Correct. "), next]))
        }
    }
}

fn read(explainer: Explainer<'_>, term: &str, ty: &str) -> Option<Query> {
    let source = Source::new("", &format!("{term} : {ty}"), 1);
    let ast::Item::Query(query) = Items::new(&source.text, grammar_of)
        .next()?
        .parse(&source.text, grammar_of, explainer.context)
        .ok()?
    else {
        return None;
    };
    Some(Resolver::new(explainer.types, explainer.context, &source.text).query(&query))
}
