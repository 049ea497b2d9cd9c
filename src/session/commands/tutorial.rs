//! `:tutorial`. Our own lessons are `docs/tutorial.md`, read as it is compiled in.

use std::rc::Rc;

use super::{Command, grammar_of, usage};
use crate::base::{Limit, Text, code, plural, text};
use crate::infer::Strategy;
use crate::session::lessons::{Course, Lesson};
use crate::session::{Answer, At, Block, Host, Interpreter, Origin, Reply};
use crate::syntax::{Code, Diagnostic, Items, Span, ast};

/// The lesson that `:solve` answers.
#[derive(Clone)]
pub struct OpenLesson {
    pub course: Rc<Course>,
    pub number: usize,
}

impl OpenLesson {
    pub fn lesson(&self) -> &Lesson {
        &self.course.lessons[self.number]
    }

    pub fn is_last(&self) -> bool {
        self.number + 1 == self.course.lessons.len()
    }

    /// For an item or error in the lesson's own text.
    pub fn at(&self, span: Span) -> At<'_> {
        At { source: &self.course.source, span, origin: Origin::Script }
    }
}

fn titles(course: &Course) -> Block {
    Block::Code(course.lessons[1..].iter().map(|lesson| text![lesson.title]).collect())
}

impl Interpreter {
    pub(super) fn tutorial(
        &mut self,
        at: At<'_>,
        words: Option<Span>,
        host: &mut dyn Host,
    ) -> Result<Reply, Box<Reply>> {
        let word = words.map_or("", |span| at.text(span));
        if let Some(span) = words.filter(|_| word.contains(['.', '/', '\\'])) {
            return self.own_lessons(at, span, host);
        }
        self.lesson.take_if(|_| word == "builtin");
        let (course, open) = match &self.lesson {
            Some(open) => (open.course.clone(), open.number),
            None => (Rc::new(Course::built_in().map_err(|it| at.error(*it))?), 0),
        };
        let (count, is_ours) = (course.lessons.len() - 1, course.source.identity.is_none());
        let number = match word {
            "" | "builtin" => {
                let subject =
                    if is_ours { "Spine-local type inference" } else { &course.source.name };
                let exercises = is_ours.then_some(" Each ends with an exercise.");
                return Ok(at.answer(Answer::Document(vec![
                    Block::Heading(text![subject, " in ", plural(count, "lesson")]),
                    titles(&course),
                    Block::Prose(text!["Open a lesson with `:tutorial 1`.", exercises]),
                ])));
            }
            _ if is_ours && !self.has_prelude => {
                return Err(at.refuse("the lessons use the prelude, which is not loaded").into());
            }
            "solution" if open > 0 => {
                let solution = course.lessons[open]
                    .solution
                    .ok_or_else(|| at.refuse("this lesson gives no solution"))?;
                let lines = solution.of(&course.source.text).lines().map(|line| text![line]);
                return Ok(at.answer(Answer::Document(vec![Block::Code(lines.collect())])));
            }
            "next" if open == count => {
                return Ok(at.answer(Answer::Notice(text!["That was the last lesson."])));
            }
            "next" => open + 1,
            _ => word.parse().ok().filter(|it| (1..=count).contains(it)).ok_or_else(|| {
                let error = usage(Command::Tutorial, words.unwrap_or(at.span));
                let error = error.label(text!["the lessons are numbered 1 to ", count]);
                at.error(error.help("`:tutorial FILE.md` opens a lecturer's own"))
            })?,
        };
        self.open_lesson(at, OpenLesson { course, number }, Vec::new())
    }

    /// Every exercise and solution is tried first, so that a mistake shows before the class meets it.
    fn own_lessons(
        &mut self,
        at: At<'_>,
        span: Span,
        host: &mut dyn Host,
    ) -> Result<Reply, Box<Reply>> {
        let (path, source) = at.file_name(span).find(|path| self.loading.read(path, host));
        let source = source.map_err(|error| at.file_error(span, "read", &path, &error))?;
        if source.is_too_large {
            return Err(at.limit(Limit::FileSize).into());
        }
        let course =
            Rc::new(Course::read(&source).map_err(|it| At::start(&source, at.origin).error(*it))?);
        let mut trial = Self { log: self.log.up_to(self.log.prelude().len()), ..self.clone() };
        let try_each = || {
            (1..course.lessons.len()).try_for_each(|number| {
                let lesson = OpenLesson { course: course.clone(), number };
                trial.declare_for(&lesson).and_then(|()| trial.try_solution(&lesson))
            })
        };
        self.log.types().scratch(try_each)?;
        let mut blocks = course.lessons[0].blocks.clone();
        blocks.extend((course.lessons.len() > 2).then(|| titles(&course)));
        self.open_lesson(at, OpenLesson { course, number: 1 }, blocks)
    }

    fn open_lesson(
        &mut self,
        at: At<'_>,
        open: OpenLesson,
        mut blocks: Vec<Block>,
    ) -> Result<Reply, Box<Reply>> {
        let known = self.log.current().len();
        self.declare_for(&open)?;
        let notes = self.hidden_by_lesson(known).into_iter().collect();
        let lesson = open.lesson();
        blocks.push(Block::Heading(text!["Lesson ", lesson.title]));
        blocks.extend(lesson.blocks.iter().cloned());
        let parts = [
            lesson.challenge.as_ref().map(|_| "Answer with `:solve TERM`."),
            lesson.solution.map(|_| "`:tutorial solution` gives it away."),
            (lesson.challenge.is_none() && !open.is_last()).then_some("`:tutorial next` goes on."),
        ];
        let closing = Text::join(parts.into_iter().flatten(), " ");
        blocks.extend((!closing.is_empty()).then_some(Block::Prose(closing)));
        self.lesson = Some(open);
        Ok(Reply { notes, ..at.answer(Answer::Document(blocks)) })
    }

    /// Says which of the user's names the entries after the first `known` have declared again.
    fn hidden_by_lesson(&self, known: usize) -> Option<Text> {
        const MOST_NAMED: usize = 8;
        let (before, added) = self.log.current().split_at_checked(known)?;
        let is_users = |name: &&str| {
            let latest = before.iter().rfind(|it| it.names().any(|it| it == *name));
            latest.is_some_and(|it| added.iter().all(|new| !it.is_in(&new.source)))
        };
        let names = added.iter().flat_map(|it| it.names()).filter(is_users).take(MOST_NAMED);
        let names = Some(Text::join(names.map(code), ", ")).filter(|it| !it.is_empty())?;
        Some(text!["this lesson declares ", names, " again; put `#1` after a name to mean yours"])
    }

    /// Makes those declarations of a lesson, and of the ones before it, that the session lacks.
    pub(super) fn declare_for(&mut self, open: &OpenLesson) -> Result<(), Box<Reply>> {
        let source = &open.course.source;
        let latest = self.log.current().iter().rfind(|it| it.is_in(source));
        let done = latest.map_or(0, |it| it.span.end);
        let blocks = open.course.lessons[..=open.number].iter().flat_map(|it| &it.declarations);
        for &block in blocks.filter(|it| it.end > done) {
            let mut items = Items::within(&source.text, block, grammar_of);
            while let Some(item) = items.next_among(self.log.names()) {
                let at = open.at(item.span);
                if at.span.end <= done {
                    continue;
                }
                let parsed = item.parse(&source.text, grammar_of, self.log.names());
                let ast::Item::Declaration(declaration) = parsed.map_err(|it| at.error(*it))?
                else {
                    let error = Diagnostic::new(
                        Code::Syntax,
                        at.span,
                        "a lesson's `slti` block holds only declarations",
                    );
                    return Err(at
                        .error(error.help("show what to try in a `console` block, after `slti> `"))
                        .into());
                };
                match self.declare_under(Strategy::Spine, at, declaration) {
                    (reply, Some(event)) if reply.ok => self.log.append(at, event),
                    (refusal, _) => return Err(refusal.into()),
                }
            }
        }
        Ok(())
    }
}
