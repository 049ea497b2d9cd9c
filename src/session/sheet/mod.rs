//! Homework: sheets of exercises, and the marks that answers earn.
//!
//! Loading a sheet logs its exercises and puts off their checks. Until the sheet ends, a placeholder
//! stands for each answer, so that its later declarations can use the name. `marking` then goes
//! through those entries again with the answers in place. It starts from the log as the sheet had
//! it, so nothing that was declared afterwards can change what a check means.

mod answers;
mod grading;
mod marking;
mod submission;

use std::fmt;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Reply;
use super::commands::{Command, grammar_of, of_item};
use super::log::Declaration;
use crate::base::Text;
use crate::syntax::{Items, RawItem, Source, TokenKind, intended_names};
use crate::system_f::{Name, Ty};

pub struct Exercise {
    pub name: Name,
    pub points: Points,
    pub ty: Ty,
    /// An assumption of the name, unless it was answered already.
    pub placeholder: Option<Declaration>,
}

/// In hundredths, so that sums are exact.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Points(u64);

impl Points {
    pub fn read(written: &str) -> Option<Self> {
        const MOST: u64 = 100_000_000;
        let (whole, fraction) = written.split_once('.').unwrap_or((written, ""));
        let hundredths = format!("{whole}{fraction:0<2}").parse().ok()?;
        (fraction.len() <= 2 && hundredths <= MOST).then_some(Self(hundredths))
    }
}

impl std::iter::Sum for Points {
    fn sum<I: Iterator<Item = Self>>(points: I) -> Self {
        Self(points.map(|it| it.0).sum())
    }
}

impl fmt::Display for Points {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimal = format!("{}.{:02}", self.0 / 100, self.0 % 100);
        formatter.pad(decimal.trim_end_matches('0').trim_end_matches('.'))
    }
}

/// What came of one exercise.
pub struct Mark {
    pub name: Name,
    pub points: Points,
    pub loss: Option<Loss>,
}

impl Mark {
    pub fn score(&self) -> Points {
        if self.loss.is_some() { Points::default() } else { self.points }
    }
}

/// Why an exercise earned nothing.
pub struct Loss {
    pub reason: Text,
    /// The error behind that, which several exercises may share.
    pub error: Option<Rc<Reply>>,
}

impl From<Text> for Loss {
    fn from(reason: Text) -> Self {
        Self { reason, error: None }
    }
}

/// What came of one submission, or of a session.
pub struct Marks {
    pub file: String,
    pub marks: Vec<Mark>,
    /// The first few errors that no loss has, and what was not carried out.
    pub errors: Vec<Rc<Reply>>,
    pub remarks: Vec<Text>,
    /// Its place in a table, if it is one of several.
    pub row: Option<Row>,
}

impl Marks {
    fn new(file: String, marks: Vec<Mark>) -> Self {
        Self { file, marks, errors: Vec::new(), remarks: Vec::new(), row: None }
    }
}

#[derive(Clone, Copy)]
pub struct Row {
    pub is_first: bool,
    pub is_last: bool,
    /// Of the longest name of a file in the table.
    pub width: usize,
}

/// The names that a sheet asks for. Its own definitions of them are stubs or model answers, which a
/// marker must neither test nor let a submission use.
pub struct Asks<'a> {
    names: FxHashSet<&'a str>,
    text: &'a str,
}

impl<'a> Asks<'a> {
    pub fn of(Source { text, .. }: &'a Source) -> Self {
        let name = |item: RawItem| {
            of_item(&item, text).filter(|&it| it == Command::Exercise)?;
            Some(item.tokens[2..].iter().find(|it| it.kind == TokenKind::Name)?.span.of(text))
        };
        Self { names: Items::new(text, grammar_of).filter_map(name).collect(), text }
    }

    pub fn is_answered_by(&self, item: &RawItem) -> bool {
        let terms = intended_names(&item.tokens, self.text).map(|it| it.terms).unwrap_or_default();
        item.tokens[0].kind != TokenKind::Data
            && terms.iter().any(|it| self.names.contains(it.of(self.text)))
    }
}
