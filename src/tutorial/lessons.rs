//! Lessons, read from Markdown. `docs/teaching.md` gives the format.

use std::ops::Range;
use std::rc::Rc;

use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, Options, Parser, Tag, TagEnd};

use crate::base::{Piece, Role, Text, closest, code, text};
use crate::infer::Strategy;
use crate::reply::Block;
use crate::syntax::{Code, Diagnostic, Source, Span};
use crate::system_f::Calculus;

const KEYS: [&str; 6] =
    ["term", "synthesize", "check against", "annotations at most", "strategy", "subtyping"];

pub struct Course {
    pub source: Rc<Source>,
    /// What comes before the first lesson, and then the lessons. So a lesson's place is its number.
    pub lessons: Vec<Lesson>,
}

#[derive(Default)]
pub struct Lesson {
    pub title: String,
    pub blocks: Vec<Block>,
    /// The contents of its `slti` blocks.
    pub declarations: Vec<Span>,
    pub challenges: Vec<Challenge>,
}

impl Lesson {
    pub fn has_subtyping(&self) -> bool {
        self.challenges.iter().any(|it| it.calculus == Calculus::FSub)
    }

    pub fn solutions(&self) -> impl Iterator<Item = Span> {
        self.challenges.iter().filter_map(|it| it.solution)
    }
}

/// An `exercise` block.
pub struct Challenge {
    pub term: Span,
    /// The type with the colon and the word before it, which together read as a query.
    pub goal: Span,
    pub is_checked: bool,
    pub most_annotations: Option<usize>,
    pub strategy: Strategy,
    pub calculus: Calculus,
    /// From the `:solve` on.
    pub solution: Option<Span>,
}

type Read<T = ()> = Result<T, Box<Diagnostic>>;

fn malformed<T>(span: Span, message: impl Piece, help: impl Piece) -> Read<T> {
    Err(Box::new(Diagnostic::new(Code::Syntax, span, message).help(help)))
}

impl Course {
    pub fn built_in() -> Read<Self> {
        Self::read(&Rc::new(Source::new("<tutorial>", include_str!("../../docs/tutorial.md"), 1)))
    }

    pub fn read(source: &Rc<Source>) -> Read<Self> {
        let mut reader = LessonReader { text: &source.text, ..LessonReader::default() };
        let start = front_matter_end(&source.text);
        let parser = Parser::new_ext(&source.text[start..], Options::ENABLE_TABLES);
        for (event, range) in parser.into_offset_iter() {
            let range = start + range.start..start + range.end;
            if range.start >= reader.hidden_until {
                reader.event(event, range)?;
            }
        }
        let mut lessons = reader.earlier;
        lessons.push(reader.lesson);
        let first_line = source.line(1).unwrap_or_default();
        if lessons.len() == 1 {
            let help = text!["each starts with a heading such as `## 1. Synthesis`"];
            return malformed(first_line, text!["this file has no lesson"], help);
        } else if lessons.iter().all(|it| it.challenges.is_empty()) {
            let help = text!["put one in a fenced block that is marked `exercise`"];
            return malformed(first_line, text!["no lesson in this file has an exercise"], help);
        }
        Ok(Self { source: source.clone(), lessons })
    }
}

/// The parser would take any two rules for front matter, so it is asked only about the file's start.
fn front_matter_end(text: &str) -> usize {
    let start = text.len() - text.trim_start_matches('\u{feff}').len();
    let parser = Parser::new_ext(&text[start..], Options::ENABLE_YAML_STYLE_METADATA_BLOCKS);
    match parser.into_offset_iter().next() {
        Some((Event::Start(Tag::MetadataBlock(_)), range))
            if !text[start..][range.clone()].contains("```") =>
        {
            start + range.end
        }
        _ => 0,
    }
}

/// Markdown reads the `<A>` of `List<A>` as HTML. Real markup has attributes, or is closed `after`.
fn is_markup(tag: &str, after: &str) -> bool {
    let name = tag.trim_matches(['<', '>']);
    let mut paragraph = after.lines().take_while(|it| !it.trim().is_empty()).take(20);
    let closing = format!("</{name}>");
    name == "br" || name.contains(['/', '=', '!']) || paragraph.any(|it| it.contains(&closing))
}

#[derive(Default)]
struct LessonReader<'a> {
    text: &'a str,
    earlier: Vec<Lesson>,
    lesson: Lesson,
    /// The paragraph so far, and the rows of the list or table that it is in.
    words: String,
    rows: Vec<(Text, Text)>,
    /// For each open list, the number of its next item if it is numbered.
    lists: Vec<Option<u64>>,
    /// For each open link, where its words start and its address.
    links: Vec<(usize, String)>,
    /// The end of the latest `<details>` or code block. Each is read whole, so its events are skipped.
    hidden_until: usize,
}

impl LessonReader<'_> {
    fn event(&mut self, event: Event<'_>, range: Range<usize>) -> Read {
        match event {
            Event::Text(words) => self.words.push_str(&words),
            Event::Code(words) => self.words.extend(["`", &words, "`"]),
            Event::SoftBreak | Event::HardBreak => self.words.push(' '),
            Event::Html(tag) | Event::InlineHtml(tag) if tag.contains("<details") => {
                self.solution(range)?
            }
            Event::InlineHtml(tag) if !is_markup(&tag, &self.text[range.start..]) => {
                self.words.push_str(&tag)
            }
            Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                self.links.push((self.words.len(), dest_url.into_string()))
            }
            Event::End(TagEnd::Link | TagEnd::Image) => self.end_link(),
            Event::End(TagEnd::Heading(HeadingLevel::H2)) => {
                let (title, number) = (std::mem::take(&mut self.words), self.earlier.len() + 1);
                let is_numbered = title.starts_with(|it: char| it.is_ascii_digit());
                let title = if is_numbered { title } else { format!("{number}. {title}") };
                let next = Lesson { title, ..Lesson::default() };
                self.earlier.push(std::mem::replace(&mut self.lesson, next));
            }
            Event::End(TagEnd::Heading(_)) => {
                self.lesson.blocks.push(Block::Heading(text![std::mem::take(&mut self.words)]))
            }
            Event::Start(Tag::List(first)) => {
                self.end_paragraph();
                self.lists.push(first);
            }
            Event::Start(Tag::Item) => {
                let indent = "  ".repeat(self.lists.len().saturating_sub(1).min(8));
                let mut marker = "-".to_owned();
                if let Some(Some(next)) = self.lists.last_mut() {
                    marker = format!("{next}.");
                    *next += 1;
                }
                self.rows.push((text![indent, marker], Text::default()));
            }
            Event::End(TagEnd::TableCell) => {
                let cell = std::mem::take(&mut self.words);
                match self.rows.last_mut() {
                    Some((first, _)) if first.is_empty() => *first = text![cell, " "],
                    Some((_, rest)) => {
                        rest.append(text![(!rest.is_empty()).then_some(" | "), cell])
                    }
                    None => {}
                }
            }
            Event::Start(Tag::TableHead | Tag::TableRow) => self.rows.push(Default::default()),
            Event::End(TagEnd::Paragraph | TagEnd::Item) => self.end_paragraph(),
            Event::End(end @ (TagEnd::List(_) | TagEnd::Table)) => {
                if end != TagEnd::Table {
                    self.lists.pop();
                }
                if self.lists.is_empty() {
                    self.end_rows();
                }
            }
            Event::Start(Tag::CodeBlock(kind)) => {
                self.end_paragraph();
                self.end_rows();
                self.hidden_until = range.end;
                self.code(&kind, range)?;
            }
            _ => {}
        }
        Ok(())
    }

    /// A terminal cannot follow a link, so its address is shown, unless that is within the lessons.
    fn end_link(&mut self) {
        let Some((start, address)) = self.links.pop() else { return };
        if self.words.get(start..) != Some(&address)
            && !address.is_empty()
            && !address.starts_with('#')
        {
            self.words.extend([" (", &address, ")"]);
        }
    }

    fn end_paragraph(&mut self) {
        let words = std::mem::take(&mut self.words);
        match self.rows.last_mut() {
            _ if words.trim().is_empty() => {}
            Some((_, item)) => item.append(text![(!item.is_empty()).then_some(" "), words]),
            None => self.lesson.blocks.push(Block::Prose(text![words.trim()])),
        }
    }

    fn end_rows(&mut self) {
        if !self.rows.is_empty() {
            self.lesson.blocks.push(Block::Table(std::mem::take(&mut self.rows)));
        }
    }

    /// Each line in `range` without the blanks around it.
    fn lines(&self, range: Range<usize>) -> Vec<Span> {
        let mut start = range.start;
        let trimmed = |line: &str| {
            let end = start + line.trim_end().len();
            start += line.len();
            Span::new(end - line.trim().len()..end)
        };
        self.text[range].split_inclusive('\n').map(trimmed).collect()
    }

    /// A transcript shows only its inputs, to be tried. Nothing in it is run.
    fn code(&mut self, kind: &CodeBlockKind<'_>, range: Range<usize>) -> Read {
        let (text, lines) = (self.text, self.lines(range));
        let (info, fence, lines) = match (kind, &lines[..]) {
            (CodeBlockKind::Indented, all) => ("", Span::default(), all),
            (CodeBlockKind::Fenced(info), [fence, inside @ .., last])
                if last.of(text).ends_with(['`', '~']) =>
            {
                (info.trim(), *fence, inside)
            }
            _ => {
                let fence = lines.first().copied().unwrap_or_default();
                let help = "end it with a line of three backticks";
                return malformed(fence, "this block is never closed", help);
            }
        };
        let ends = lines.first().zip(lines.last());
        let contents = ends.map(|(first, last)| first.to(*last)).unwrap_or_default();
        let block = match info {
            "exercise" => return self.challenge(fence, lines),
            "console" => {
                let inputs = lines.iter().filter_map(|line| line.of(text).strip_prefix("slti> "));
                inputs.map(|input| text![Text::styled(Role::Faint, "slti> "), input]).collect()
            }
            _ if closest(info, ["exercise"].into_iter()).is_some() => {
                let message = text!["there is no block called ", code(info)];
                return malformed(fence, message, "did you mean `exercise`?");
            }
            _ => Vec::from_iter(contents.of(text).lines().map(|line| text![line])),
        };
        if info == "slti" {
            self.lesson.declarations.push(contents);
        }
        if !block.is_empty() {
            self.lesson.blocks.push(Block::Code(block));
        }
        Ok(())
    }

    fn challenge(&mut self, fence: Span, lines: &[Span]) -> Read {
        let keys = || text!["its keys are ", Text::join(KEYS.map(code), ", ")];
        if self.earlier.is_empty() {
            let help = text!["start one above it, with a `## ` heading"];
            return malformed(fence, text!["this exercise is in no lesson"], help);
        }
        // For each key, its line and its value.
        let (mut found, mut rows) = ([None; KEYS.len()], Vec::new());
        for &line in lines.iter().filter(|it| it.is_written()) {
            let Some((key, value)) = line.of(self.text).split_once(':') else {
                return malformed(line, text!["each line of an exercise is `key: value`"], keys());
            };
            let (key, value) = (key.trim(), value.trim());
            let Some(position) = KEYS.iter().position(|it| *it == key) else {
                return malformed(line, text!["an exercise has no key ", code(key)], keys());
            };
            let value_span = Span { start: line.end - value.len() as u32, ..line };
            if found[position].replace((line, value_span)).is_some() || value.is_empty() {
                return malformed(line, text![code(key), " needs exactly one value"], "");
            }
            rows.push((Text::styled(Role::Heading, key), text![value]));
        }
        let ([Some((_, term)), Some((goal, _)), None, most, strategy, subtyping]
        | [Some((_, term)), None, Some((goal, _)), most, strategy, subtyping]) = found
        else {
            let help =
                text!["give it a `term:` line, and either `synthesize:` or `check against:`"];
            return malformed(fence, text!["this exercise lacks a term, or one type"], help);
        };
        let count = |(_, value): (Span, Span)| {
            value
                .of(self.text)
                .parse()
                .or_else(|_| malformed(value, "this is not a number of annotations", ""))
        };
        let named = |(_, value): (Span, Span)| {
            let name = value.of(self.text).parse::<Strategy>();
            name.or_else(|it| malformed(value, "there is no such strategy", it.to_string()))
        };
        let calculus = match subtyping.map(|(_, value)| (value, value.of(self.text))) {
            None | Some((_, "off")) => Calculus::F,
            Some((_, "on")) => Calculus::FSub,
            Some((value, _)) => {
                return malformed(value, "`subtyping` is `on` or `off`", "");
            }
        };
        let is_checked = found[2].is_some();
        let goal =
            Span { start: goal.start + if is_checked { "check ".len() as u32 } else { 0 }, ..goal };
        self.lesson.challenges.push(Challenge {
            term,
            goal,
            is_checked,
            most_annotations: most.map(count).transpose()?,
            strategy: strategy.map(named).transpose()?.unwrap_or_default(),
            calculus,
            solution: None,
        });
        self.lesson.blocks.push(Block::Table(rows));
        Ok(())
    }

    /// This goes by the text, since Markdown sees no block in HTML that has no blank line after it.
    fn solution(&mut self, tag: Range<usize>) -> Read {
        let opened = Span::new(tag.start..tag.start + self.text[tag.clone()].trim_end().len());
        let rest = &self.text[tag.start..];
        let Some(length) = rest.find("</details>").filter(|&it| !rest[..it].contains("\n## "))
        else {
            let help = "end it with `</details>`";
            return malformed(opened, "this `<details>` is never closed", help);
        };
        self.hidden_until = tag.start + length;
        let lines = self.lines(tag.start..self.hidden_until);
        let mut inside = lines.iter().skip_while(|it| !it.of(self.text).starts_with(":solve"));
        let (Some(first), Some(challenge)) = (inside.next(), self.lesson.challenges.last_mut())
        else {
            let help =
                text!["put it after the `exercise` block, with a line that starts with `:solve`"];
            return malformed(opened, text!["this is no solution to an exercise"], help);
        };
        let more = inside
            .take_while(|it| it.is_written() && !it.of(self.text).starts_with(['`', '~', ':']));
        challenge.solution = Some(first.to(*more.last().unwrap_or(first)));
        Ok(())
    }
}
