//! Makes every copy of a program that has one mistake of a kind. It works on the text, and asks slti
//! only where the terms of the correct program are.

use std::ops::Range;

use proptest::prelude::RngExt;
use proptest::test_runner::TestRng;
use serde_json::Value;

use crate::lab::{Lab, list, string};

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Mistake {
    Annotation,
    Swap,
    LeftOut,
    Variable,
    Field,
    Parentheses,
    /// Two of the others, on different lines of one definition.
    Pair,
}

impl Mistake {
    pub const ALL: [(Self, &str); 7] = [
        (Self::Annotation, "a missing annotation"),
        (Self::Swap, "two arguments swapped"),
        (Self::LeftOut, "an argument left out"),
        (Self::Variable, "a wrong variable"),
        (Self::Field, "a misspelt field"),
        (Self::Parentheses, "parentheses dropped"),
        (Self::Pair, "two of these in one definition, with an error each"),
    ];
}

/// The text in `range` becomes `text`.
pub struct Change {
    pub mistake: Mistake,
    pub range: Range<usize>,
    pub text: String,
}

/// The bytes that an object's lines and columns stand for.
pub fn range_of(object: &Value, text: &str) -> Range<usize> {
    let offset = |line: &str, column: &str| {
        let [line, column] = [line, column].map(|it| object[it].as_u64().unwrap() as usize - 1);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        start + text[start..].chars().take(column).map(char::len_utf8).sum::<usize>()
    };
    offset("line", "column")..offset("end_line", "end_column")
}

pub fn changes(program: &str, random: &mut TestRng) -> Vec<Change> {
    let mut maker = Maker { program, random, changes: Vec::new() };
    let mut lab = Lab::new();
    lab.session.allow_long_replies();
    lab.file("p.slti", program).declare(":load p.slti");
    for line in program.lines().filter_map(|it| it.strip_prefix("def ")) {
        let name = line.trim_start_matches("rec ").split(' ').next().unwrap();
        let rows = lab.json(&format!(":types {name}"));
        list(&rows["subterms"]).iter().for_each(|row| maker.in_term(row));
        let rows = lab.json(&format!(":annotations {name}"));
        list(&rows["annotations"]).iter().for_each(|row| maker.in_annotation(row));
    }
    maker.in_headings();
    let mut changes = maker.changes;
    changes.sort_by_key(|it| (it.range.start, it.range.end, it.text.clone()));
    changes.dedup_by_key(|it| (it.range.clone(), it.text.clone()));
    changes
}

/// Some pairs of the `changes` that are on different lines of one definition.
pub fn pairs<'a>(
    program: &str,
    changes: &'a [Change],
    random: &mut TestRng,
) -> impl Iterator<Item = [&'a Change; 2]> {
    let mut pairs = Vec::new();
    for (position, first) in changes.iter().enumerate().step_by(3) {
        let later = changes[position + 1..].iter().filter(|second| {
            let between = program.get(first.range.end..second.range.start).unwrap_or_default();
            between.contains('\n') && !between.contains("\ndef ")
        });
        let later = Vec::from_iter(later);
        if !later.is_empty() {
            pairs.push([first, later[random.random_range(0..later.len())]]);
        }
    }
    pairs.into_iter()
}

struct Maker<'a> {
    program: &'a str,
    random: &'a mut TestRng,
    changes: Vec<Change>,
}

impl Maker<'_> {
    fn add(&mut self, mistake: Mistake, range: Range<usize>, text: &str) {
        self.changes.push(Change { mistake, range, text: text.to_owned() });
    }

    /// `f [T]` becomes `f`, and `λx:T.` becomes `λx.`
    fn in_annotation(&mut self, row: &Value) {
        let range = range_of(row, self.program);
        let before = self.program[..range.start].trim_end();
        if row["kind"] == "type-argument" {
            self.add(Mistake::Annotation, before.len()..range.end, "");
        } else if self.program[range.end..].starts_with('.') {
            self.add(Mistake::Annotation, before.len() - 1..range.end, "");
        }
    }

    /// `(x : T)` becomes `x`, and `let f … : T =` becomes `let f … =`. So does a `def`.
    fn in_headings(&mut self) {
        let program = self.program;
        for (colon, _) in program.match_indices(" : ") {
            let line = program[..colon].rsplit('\n').next().unwrap();
            if ["type ", "data ", "assume ", ":"].iter().any(|it| line.starts_with(it))
                || line.contains("--")
            {
                continue;
            }
            let unmatched = unmatched_bracket(program[..colon].char_indices().rev().take(80));
            match unmatched.filter(|it| program[*it..].starts_with('(')) {
                Some(open) if is_name(&program[open + 1..colon]) => {
                    let close = unmatched_bracket(program[colon..].char_indices()).unwrap();
                    self.add(
                        Mistake::Annotation,
                        open..colon + close + 1,
                        &program[open + 1..colon],
                    );
                }
                None if unmatched.is_none() && (line.contains("def ") || line.contains("let ")) => {
                    let end = colon + program[colon..].find(" =").unwrap();
                    self.add(Mistake::Annotation, colon..end, "");
                }
                _ => {}
            }
        }
    }

    fn in_term(&mut self, row: &Value) {
        let range = range_of(row, self.program);
        let (text, words) = (string(&row["text"]), words(self.program, range.clone()));
        let is_form = ["λ", "Λ", "let ", "match ", "if ", "pack ", "unpack "];
        if row["mode"] == "partial" || is_form.iter().any(|it| text.starts_with(it)) {
        } else if words.iter().any(|it| self.program[it.clone()].ends_with(',')) {
            // The later parts of a tuple.
        } else if words.len() > 1 {
            self.in_application(&words);
        } else if is_name(text) && text == &self.program[range.clone()] {
            self.in_variable(row, range);
        } else if text.starts_with('{') && text.ends_with('}') {
            for word in self::words(self.program, range.start + 1..range.end - 1) {
                if self.program[word.end..].starts_with(" = ") {
                    self.misspell(word);
                }
            }
        } else if let Some((_, label)) = text.rsplit_once('.').filter(|it| is_name(it.1)) {
            self.misspell(range.end - label.len()..range.end);
        }
    }

    fn in_application(&mut self, words: &[Range<usize>]) {
        let program = self.program;
        let is_term = |word: &Range<usize>| !program[word.clone()].starts_with('[');
        for (position, word) in words.iter().enumerate().skip(1).filter(|it| is_term(it.1)) {
            let own = &program[word.clone()];
            self.add(Mistake::LeftOut, words[position - 1].end..word.end, "");
            if let Some(next) = words.get(position + 1).filter(|it| is_term(it)) {
                let swapped = [&program[next.clone()], &program[word.end..next.start], own];
                self.add(Mistake::Swap, word.start..next.end, &swapped.concat());
            }
            let Some(inside) = own.strip_prefix('(').and_then(|it| it.strip_suffix(')')) else {
                continue;
            };
            if self::words(inside, 0..inside.len())
                .iter()
                .all(|it| !inside[..it.end].ends_with(','))
            {
                self.add(Mistake::Parentheses, word.clone(), inside);
            }
        }
    }

    /// Another variable in scope takes the place of a local one.
    fn in_variable(&mut self, row: &Value, range: Range<usize>) {
        let own = string(&row["text"]);
        let locals = list(&row["locals"]).iter().filter_map(|it| string(it).split_once(" : "));
        let names = Vec::from_iter(locals.map(|(name, _)| name).filter(|it| is_name(it)));
        let others = Vec::from_iter(names.iter().filter(|it| **it != own));
        if names.contains(&own) && !others.is_empty() {
            let other = others[self.random.random_range(0..others.len())];
            self.add(Mistake::Variable, range, other);
        }
    }

    /// A letter is dropped, or two change places.
    fn misspell(&mut self, label: Range<usize>) {
        let mut letters = Vec::from_iter(self.program[label.clone()].chars());
        if letters.len() > 2 {
            let position = self.random.random_range(1..letters.len() - 1);
            match self.random.random() {
                true => letters.swap(position, position + 1),
                false => drop(letters.remove(position)),
            }
            self.add(Mistake::Field, label, &String::from_iter(letters));
        }
    }
}

fn is_name(text: &str) -> bool {
    text.starts_with(char::is_lowercase) && text.chars().all(|it| it.is_ascii_alphanumeric())
}

/// The first bracket whose partner has not come before it, going either way.
fn unmatched_bracket(characters: impl Iterator<Item = (usize, char)>) -> Option<usize> {
    let mut characters = characters.take_while(|it| it.1 != '\n').peekable();
    let is_forward = characters.peek()?.0 == 0;
    let mut depth = 0;
    characters.find_map(|(at, character)| {
        depth += if is_forward { bracket_change(character) } else { -bracket_change(character) };
        (depth < 0).then_some(at)
    })
}

fn bracket_change(character: char) -> i32 {
    i32::from("([{".contains(character)) - i32::from(")]}".contains(character))
}

/// The parts of `range` between spaces outside brackets. A `λ` takes all that follows it.
fn words(text: &str, range: Range<usize>) -> Vec<Range<usize>> {
    let (mut words, mut start, mut depth) = (Vec::new(), None, 0);
    for (at, character) in text[range.clone()].char_indices() {
        depth += bracket_change(character);
        if depth == 0 && character.is_whitespace() {
            words.extend(start.take().map(|start| start..range.start + at));
        } else if start.is_none() {
            start = Some(range.start + at);
            if "λ\\".contains(character) {
                break;
            }
        }
    }
    words.extend(start.map(|start| start..range.end));
    words
}
