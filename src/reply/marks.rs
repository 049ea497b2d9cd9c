//! The marks that a submission earned, and why it lost the others.

use std::fmt;
use std::rc::Rc;

use super::Reply;
use crate::base::{Text, text};
use crate::system_f::Name;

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
#[derive(Clone)]
pub struct Loss {
    pub reason: Text,
    /// The reason without its particulars, so that a batch can count how often it came up.
    pub gist: Text,
    /// The error behind that, which several exercises may share.
    pub error: Option<Rc<Reply>>,
}

impl Loss {
    pub fn new(gist: &str, reason: Text) -> Self {
        Self { reason, gist: text![gist], error: None }
    }
}

impl From<Text> for Loss {
    fn from(reason: Text) -> Self {
        Self { gist: reason.clone(), reason, error: None }
    }
}

/// How one exercise went over a batch.
#[derive(Default)]
pub struct Results {
    pub passed: usize,
    /// The gist of each loss with its count, in the order met.
    pub losses: Vec<(Text, usize)>,
}

impl Results {
    pub fn add(&mut self, mark: &Mark) {
        let Some(Loss { gist, .. }) = &mark.loss else {
            self.passed += 1;
            return;
        };
        match self.losses.iter_mut().find(|(it, _)| it.as_str() == gist.as_str()) {
            Some((_, count)) => *count += 1,
            None => self.losses.push((gist.clone(), 1)),
        }
    }
}

/// What came of one submission, or of a session.
#[derive(Default)]
pub struct Marks {
    pub file: String,
    pub marks: Vec<Mark>,
    /// The first few errors that no loss has, and what was not carried out.
    pub errors: Vec<Rc<Reply>>,
    pub remarks: Vec<Text>,
    /// The errors that an ignored line may have caused.
    pub by_ignored_lines: Vec<Rc<Reply>>,
    /// The errors that a screen leaves out, since the user has just run the file itself.
    pub unshown: Vec<Rc<Reply>>,
    /// Whether some loss would say more to a lecturer.
    pub conceals: bool,
    /// Its place in a table, if it is one of several.
    pub row: Option<Row>,
    /// For the last submission of a batch, how each exercise went over all of them.
    pub results: Vec<Results>,
}

impl Marks {
    pub fn new(file: String, marks: Vec<Mark>) -> Self {
        Self { file, marks, ..Self::default() }
    }

    /// The points earned, and those there were to earn.
    pub fn totals(&self) -> [Points; 2] {
        [self.marks.iter().map(Mark::score).sum(), self.marks.iter().map(|it| it.points).sum()]
    }
}

#[derive(Clone, Copy)]
pub struct Row {
    pub is_first: bool,
    pub is_last: bool,
    /// The width of the longest file name in the table.
    pub width: usize,
}
