//! `:tutorial`, which opens a lesson and makes its declarations.

use std::rc::Rc;

use super::lessons::Lesson;
use crate::base::{Limit, Text, code, plural, text};
use crate::reply::{Answer, Block, Reply};
use crate::session::commands::{Command, grammar_of, usage};
use crate::session::{Event, Host, Item, Origin, Policy, Session, Setting, Step, Stepper};
use crate::syntax::{Code, Diagnostic, Span, ast};
use crate::system_f::Calculus;
use crate::tutorial::Course;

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
    pub fn at(&self, span: Span) -> Item<'_> {
        Item { source: &self.course.source, span, origin: Origin::Script }
    }
}

fn titles(course: &Course) -> Block {
    Block::Code(course.lessons[1..].iter().map(|lesson| text![lesson.title]).collect())
}

pub struct Tutor<'a> {
    pub session: &'a mut Session,
}

impl Tutor<'_> {
    /// The log has the lessons' text and the number of the open one.
    pub fn current_lesson(&self) -> Option<OpenLesson> {
        let entry = self.session.log.lesson()?;
        let Event::Lesson(number @ 1..) = entry.event else { return None };
        Some(OpenLesson { course: Rc::new(Course::read(&entry.source).ok()?), number })
    }

    pub fn tutorial(
        &mut self,
        item: Item<'_>,
        words: Option<Span>,
        host: &mut dyn Host,
    ) -> Result<Reply, Box<Reply>> {
        let word = words.map_or("", |span| item.text(span));
        if let Some(span) = words
            && word.contains(['.', '/', '\\'])
        {
            return self.own_lessons(item, span, host);
        }
        if word == "builtin" && self.current_lesson().is_some() {
            self.session.log.append(item, Event::Lesson(0));
        }
        let (course, open) = match self.current_lesson() {
            Some(open) => (open.course.clone(), open.number),
            None => (Rc::new(Course::built_in().map_err(|it| item.error(*it))?), 0),
        };
        let (count, is_ours) = (course.lessons.len() - 1, course.source.identity.is_none());
        let number = match word {
            "" | "builtin" => {
                let subject =
                    if is_ours { "Spine-local type inference" } else { &course.source.name };
                let exercises = is_ours.then_some(" Each ends with an exercise.");
                return Ok(item.answer(Answer::Document(vec![
                    Block::Heading(text![subject, " in ", plural(count, "lesson")]),
                    titles(&course),
                    Block::Prose(text!["Open a lesson with `:tutorial 1`.", exercises]),
                ])));
            }
            _ if is_ours && !self.session.has_prelude => {
                return Err(item.refuse("the lessons use the prelude, which is not loaded").into());
            }
            "solution" if open > 0 => {
                let solutions = course.lessons[open].solutions();
                let lines = solutions.flat_map(|it| it.of(&course.source.text).lines());
                let lines = Vec::from_iter(lines.map(|line| text![line]));
                if lines.is_empty() {
                    return Err(item.refuse("this lesson gives no solution").into());
                }
                return Ok(item.answer(Answer::Document(vec![Block::Code(lines)])));
            }
            "next" if open == count => {
                return Ok(item.answer(Answer::Notice(text!["That was the last lesson."])));
            }
            "next" => open + 1,
            _ => word.parse().ok().filter(|it| (1..=count).contains(it)).ok_or_else(|| {
                let error = usage(Command::Tutorial, words.unwrap_or(item.span));
                let error = error.label(text!["the lessons are numbered 1 to ", count]);
                item.error(error.help("`:tutorial FILE.md` opens a lecturer's own"))
            })?,
        };
        self.open_lesson(item, OpenLesson { course, number }, Vec::new())
    }

    /// Every exercise and solution is tried first, so that a mistake shows before the class meets it.
    fn own_lessons(
        &mut self,
        item: Item<'_>,
        span: Span,
        host: &mut dyn Host,
    ) -> Result<Reply, Box<Reply>> {
        let (_, source) = self.session.read_named(item, span, &item.file_name(span), host)?;
        if source.is_too_large {
            return Err(item.limit(Limit::FileSize).into());
        }
        let course = Rc::new(
            Course::read(&source).map_err(|it| Item::start(&source, item.origin).error(*it))?,
        );
        let mut session = self.session.up_to(self.session.log.prelude().len());
        let mut trial = Tutor { session: &mut session };
        let try_each = || {
            (1..course.lessons.len()).try_for_each(|number| {
                let lesson = OpenLesson { course: course.clone(), number };
                trial.declare_for(&lesson).and_then(|()| trial.try_solutions(&lesson))
            })
        };
        self.session.log.types().scratch(try_each)?;
        let mut blocks = course.lessons[0].blocks.clone();
        if course.lessons.len() > 2 {
            blocks.push(titles(&course));
        }
        self.open_lesson(item, OpenLesson { course, number: 1 }, blocks)
    }

    fn open_lesson(
        &mut self,
        item: Item<'_>,
        open: OpenLesson,
        mut blocks: Vec<Block>,
    ) -> Result<Reply, Box<Reply>> {
        let known = self.session.log.current().len();
        let had_subtyping = self.session.explainer().has_subtyping();
        self.declare_for(&open)?;
        let (lesson, mut notes) = (open.lesson(), Vec::from_iter(self.hidden_by_lesson(known)));
        if !had_subtyping && self.session.explainer().has_subtyping() {
            notes.push(text!["subtyping is now on"]);
        } else if had_subtyping && !lesson.has_subtyping() && !lesson.challenges.is_empty() {
            notes.push(text!["this lesson is without subtyping, so first `:set subtyping off`"]);
        }
        blocks.push(Block::Heading(text!["Lesson ", lesson.title]));
        blocks.extend(lesson.blocks.iter().cloned());
        let parts = [
            lesson.challenges.first().map(|_| "Answer with `:solve TERM`."),
            lesson.solutions().next().map(|_| "`:tutorial solution` gives it away."),
            (lesson.challenges.is_empty() && !open.is_last())
                .then_some("`:tutorial next` goes on."),
        ];
        let closing = Text::join(parts.into_iter().flatten(), " ");
        if !closing.is_empty() {
            blocks.push(Block::Prose(closing));
        }
        self.session
            .log
            .append(Item::start(&open.course.source, item.origin), Event::Lesson(open.number));
        Ok(Reply { notes, ..item.answer(Answer::Document(blocks)) })
    }

    /// Says which of the user's names the entries after the first `known` have declared again.
    fn hidden_by_lesson(&self, known: usize) -> Option<Text> {
        const MOST_NAMED: usize = 8;
        let (before, added) = self.session.log.current().split_at_checked(known)?;
        let is_users = |name: &&str| {
            let latest = before.iter().rfind(|it| it.names().any(|it| it == *name));
            latest.is_some_and(|it| added.iter().all(|new| !it.is_in(&new.source)))
        };
        let names = added.iter().flat_map(|it| it.names()).filter(is_users).take(MOST_NAMED);
        let names = Some(Text::join(names.map(code), ", ")).filter(|it| !it.is_empty())?;
        Some(text!["this lesson declares ", names, " again; put `#1` after a name to mean yours"])
    }

    /// Makes those declarations of a lesson, and of the ones before it, that the session lacks.
    pub fn declare_for(&mut self, open: &OpenLesson) -> Result<(), Box<Reply>> {
        let source = &open.course.source;
        let latest = self
            .session
            .log
            .current()
            .iter()
            .rfind(|it| it.is_in(source) && it.declared().is_some());
        let done = latest.map_or(0, |it| it.span.end);
        let lessons = &open.course.lessons[..=open.number];
        let is_due = |it: &&Lesson| it.declarations.iter().any(|block| block.end > done);
        let needs_subtyping =
            lessons.iter().filter(is_due).chain([open.lesson()]).any(Lesson::has_subtyping);
        if needs_subtyping && !self.session.explainer().has_subtyping() {
            self.session.set(Setting::Subtyping(Calculus::FSub));
        }
        let blocks = lessons.iter().flat_map(|it| &it.declarations);
        for &block in blocks.filter(|it| it.end > done) {
            let mut stepper = Stepper::within(source, block, Origin::Script);
            while let Some(step) = stepper.next(self.session) {
                if step.item.span.end > done {
                    self.declare(&step)?;
                }
            }
        }
        Ok(())
    }

    /// A declaration that fails leaves nothing behind, since it is not the user's to mend.
    fn declare(&mut self, step: &Step<'_>) -> Result<(), Box<Reply>> {
        let item = step.item;
        let parsed = step.raw.parse(&item.source.text, grammar_of, self.session.log.names());
        if !matches!(parsed.map_err(|it| item.error(*it))?, ast::Item::Declaration(_)) {
            let message = "a lesson's `slti` block holds only declarations";
            let error = Diagnostic::new(Code::Syntax, item.span, message);
            return Err(item
                .error(error.help("show what to try in a `console` block, after `slti> `"))
                .into());
        }
        match self.session.under(Policy::BUILT_IN, |it| it.attempt(step, &mut Vec::new())) {
            (reply, Some(event)) if reply.ok => self.session.log.append(item, event),
            (refusal, _) => return Err(refusal.into()),
        }
        Ok(())
    }
}
