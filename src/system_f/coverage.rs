//! Which values the arms of a `match` miss, and which arms no value reaches, after Maranget's
//! *Warnings for pattern matching*.
//!
//! A *case* is a set of values, with the arms that might take one of them. Each arm is a row of
//! the patterns that are still to be tested. Splitting on the first column gives smaller cases:
//!
//! ```text
//! some true     some _ ──▶ true     some true  ──▶ the first arm is reached
//! none                              some false ──▶ no row is left, so this is missed
//!               none   ──▶ the second arm is reached
//! ```
//!
//! A case ends when it has no row, or when its first row cannot fail. The problem is NP-hard, so
//! the work has a limit.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::global::Constructors;
use super::{Labels, Leaf, Meaning, Pattern, PatternKind, Types};
use crate::base::{Limit, Stack};

/// How many missed values are spelled out.
const MOST_SHOWN: usize = 8;

#[derive(Default)]
pub struct Coverage {
    /// The first few patterns that no arm takes, and how many others were met.
    pub missed: Vec<Pattern>,
    pub more_missed: usize,
    /// The positions of the arms that no value reaches.
    pub dead: Vec<usize>,
}

/// What one column of a row asks of its value.
#[derive(Clone, Copy)]
enum Test<'a> {
    Any,
    Number(u64),
    Shape(&'a Pattern),
}

#[derive(Clone, Copy)]
struct Row {
    arm: usize,
    /// Its first test, in [`Splitter::tests`].
    first: usize,
    /// How many of its tests are not [`Test::Any`].
    demands: usize,
    /// Whether this case must find out if the arm is reached. If not, a wider case has the row too.
    is_asked: bool,
}

/// What a case knows of one part of its values. The parts come as they would be written.
#[derive(Clone)]
enum Known {
    Nothing,
    Number(u64),
    AboveZero,
    Constructor(Rc<Constructors>, usize),
    Record(Labels),
}

struct Case {
    rows: Vec<Row>,
    /// `None` if a wider case would show any value that this one misses.
    known: Option<Stack<Known>>,
}

struct Splitter<'a> {
    types: &'a Types,
    is_variable: &'a dyn Fn(&Pattern) -> bool,
    /// Each test, with the position of the next in its row. As linked lists, rows share their ends.
    tests: Vec<(Test<'a>, usize)>,
    cases: Vec<Case>,
    is_reached: Vec<bool>,
    fuel: usize,
    coverage: Coverage,
}

impl Coverage {
    pub fn is_exact(&self) -> bool {
        self.missed.is_empty() && self.dead.is_empty()
    }

    /// The `patterns` are elaborated, at one type. `is_variable` picks leaves to read as variables.
    pub fn of(types: &Types, patterns: &[Pattern], is_variable: &dyn Fn(&Pattern) -> bool) -> Self {
        let size: usize = patterns.iter().map(|it| it.walk().count()).sum();
        let mut splitter = Splitter {
            types,
            is_variable,
            tests: Vec::new(),
            cases: Vec::new(),
            is_reached: vec![false; patterns.len()],
            fuel: 3_000_000 + 16 * size,
            coverage: Self::default(),
        };
        let mut rows = Vec::new();
        for (arm, pattern) in patterns.iter().enumerate() {
            let empty = Row { arm, first: 0, demands: 0, is_asked: true };
            rows.push(splitter.push(empty, splitter.test(pattern)));
        }
        splitter.cases.push(Case { rows, known: Some(Stack::default()) });
        while let Some(case) = splitter.cases.pop()
            && splitter.spend(1 + case.rows.len())
        {
            splitter.settle(case);
        }
        if types.meter.stopped().is_some() {
            return Self::default();
        }
        let dead = (0..patterns.len()).filter(|&arm| !splitter.is_reached[arm]).collect();
        Self { dead, ..splitter.coverage }
    }
}

impl<'a> Splitter<'a> {
    fn spend(&mut self, steps: usize) -> bool {
        match self.fuel.checked_sub(steps) {
            Some(left) => self.fuel = left,
            None => self.types.meter.stop(Limit::Coverage),
        }
        self.types.meter.spend_many(steps)
    }

    fn test(&self, pattern: &'a Pattern) -> Test<'a> {
        let is_variable = |leaf: &Leaf| leaf.constructor().is_none() || (self.is_variable)(pattern);
        if pattern.is_rest() || pattern.as_leaf().is_some_and(is_variable) {
            return Test::Any;
        }
        pattern.number().map_or(Test::Shape(pattern), Test::Number)
    }

    fn push(&mut self, row: Row, test: Test<'a>) -> Row {
        self.tests.push((test, row.first));
        let demands = row.demands + usize::from(!matches!(test, Test::Any));
        Row { first: self.tests.len() - 1, demands, ..row }
    }

    fn first(&self, row: Row) -> Test<'a> {
        self.tests[row.first].0
    }

    /// The row for values of which `known` holds: its first test gives way to those of the parts.
    fn opened(&mut self, row: Row, known: &Known) -> Row {
        let (test, first) = self.tests[row.first];
        let demands = row.demands - usize::from(!matches!(test, Test::Any));
        let mut row = Row { first, demands, ..row };
        for part in (0..known.arity()).rev() {
            let test = match (test, known) {
                (Test::Any, _) => Test::Any,
                (Test::Number(number), _) => Test::Number(number.saturating_sub(1)),
                (Test::Shape(pattern), Known::Record(all)) => {
                    pattern.field(&all.names()[part]).map_or(Test::Any, |it| self.test(it))
                }
                (Test::Shape(pattern), _) => {
                    pattern.parts().get(part).map_or(Test::Any, |it| self.test(it))
                }
            };
            row = self.push(row, test);
        }
        row
    }

    /// Notes the arm that a case reaches or the value that it misses, or else splits it.
    fn settle(&mut self, Case { mut rows, known }: Case) {
        let is_settled = |row: &mut Row| !row.is_asked || self.is_reached[row.arm];
        while known.is_none() && rows.pop_if(is_settled).is_some() {}
        match (rows.first(), known) {
            (Some(first), _) if first.demands == 0 => self.is_reached[first.arm] = true,
            (Some(_), known) => self.split(&rows, known.as_ref()),
            (None, Some(known)) if self.coverage.missed.len() < MOST_SHOWN => {
                self.coverage.missed.push(pattern_for(&known));
            }
            (None, Some(_)) => self.coverage.more_missed += 1,
            (None, None) => {}
        }
    }

    /// Adds a case for each form that the first column names, and one for all other forms.
    fn split(&mut self, rows: &[Row], known: Option<&Stack<Known>>) {
        let shapes = rows.iter().filter_map(|&row| match self.first(row) {
            Test::Shape(pattern) => Some(pattern),
            Test::Any | Test::Number(_) => None,
        });
        let shapes: Vec<&Pattern> = shapes.collect();
        let data = shapes.first().and_then(|it| self.types.siblings(it.constructor()?));
        let record = (data.is_none() && !shapes.is_empty())
            .then(|| Labels::new(Pattern::labels_in(&shapes)));
        // Numerals are as good as constructors, unless a `suc` in the column takes them apart.
        let form = |key: u64| match (&data, &record) {
            (Some(data), _) => Known::Constructor(data.clone(), key as usize),
            (None, Some(labels)) => Known::Record(labels.clone()),
            (None, None) => Known::Number(key),
        };
        let (mut by_form, mut any) = (BTreeMap::<u64, Vec<Row>>::new(), Vec::new());
        for &row in rows {
            let key = match self.first(row) {
                Test::Any => {
                    any.push(row);
                    continue;
                }
                Test::Number(number) if data.is_some() => number.min(1),
                Test::Number(number) => number,
                Test::Shape(pattern) => pattern.position().unwrap_or(0) as u64,
            };
            by_form.entry(key).or_default().push(row);
        }
        let forms = match (&data, &record) {
            (Some(data), _) => data.globals.len() as u64,
            (None, Some(_)) => 1,
            (None, None) => u64::MAX,
        };
        let is_complete = by_form.len() as u64 == forms;
        for (&key, own) in by_form.iter().rev() {
            let rows = self.merged(own, &any, &form(key), is_complete);
            let known = if is_complete { known.map(|it| it.with(form(key))) } else { None };
            self.cases.push(Case { rows, known });
        }
        if is_complete {
            return;
        }
        // The forms that no row names are all taken alike, so one case stands for them.
        let mut others = (0..forms).filter(|it| !by_form.contains_key(it)).map(form);
        if let Some(known) = known
            && data.is_some()
            && any.is_empty()
        {
            // Each is missed, so each is named. Cases are taken from the end.
            let missed =
                others.rev().map(|it| Case { rows: Vec::new(), known: Some(known.with(it)) });
            return self.cases.extend(missed);
        }
        let example = match others.next() {
            _ if by_form.is_empty() => None,
            Some(Known::Number(1)) if by_form.len() == 1 => Some(Known::AboveZero),
            first => first,
        };
        let known = known.map(|known| match example {
            Some(form) => (0..form.arity()).fold(known.with(form), |it, _| it.with(Known::Nothing)),
            None => known.with(Known::Nothing),
        });
        let rows = any.iter().map(|&row| self.opened(row, &Known::Nothing)).collect();
        self.cases.push(Case { rows, known });
    }

    /// The rows for values of one `form`, in the order of their arms: its `own`, and those that take
    /// `any` value. They end at the first that cannot fail, since no later one is reached.
    fn merged(&mut self, own: &[Row], any: &[Row], form: &Known, asks_any: bool) -> Vec<Row> {
        let (mut own, mut any) = (own.iter().copied().peekable(), any.iter().copied().peekable());
        let mut rows: Vec<Row> = Vec::new();
        while rows.last().is_none_or(|last| last.demands > 0) && self.spend(1 + form.arity()) {
            let next_own = own.peek().map(|it| it.arm);
            let is_next = |it: &Row| next_own.map_or(asks_any, |arm| it.arm < arm);
            let taken =
                any.next_if(is_next).map(|it| Row { is_asked: it.is_asked && asks_any, ..it });
            let Some(row) = taken.or_else(|| own.next()) else { break };
            rows.push(self.opened(row, form));
        }
        rows
    }
}

impl Known {
    fn arity(&self) -> usize {
        match self {
            Self::Nothing | Self::Number(_) | Self::AboveZero => 0,
            Self::Constructor(data, position) => data.arities.get(*position).copied().unwrap_or(0),
            Self::Record(labels) => labels.names().len(),
        }
    }
}

/// The pattern for the values of a case. The parts that it has not come to are `_`.
fn pattern_for(known: &Stack<Known>) -> Pattern {
    let mut made: Vec<Pattern> = Vec::new();
    for (_, part) in known.iter() {
        let blank = || Pattern::made(PatternKind::Rest);
        let parts: Vec<Pattern> =
            (0..part.arity()).map(|_| made.pop().unwrap_or_else(blank)).collect();
        made.push(Pattern::made(match part {
            Known::Nothing => PatternKind::Rest,
            Known::Number(number) => PatternKind::Numeral(*number),
            Known::AboveZero => PatternKind::Named("suc".into(), vec![blank()]),
            Known::Record(labels) => PatternKind::Record(labels.clone(), parts),
            Known::Constructor(data, position) => {
                let global = &data.globals[*position];
                match (&global.meaning, parts.first().and_then(Pattern::number)) {
                    (Meaning::Successor, Some(before)) => PatternKind::Numeral(before + 1),
                    _ => PatternKind::Constructor(global.clone(), parts),
                }
            }
        }));
    }
    made.pop().unwrap_or_else(|| Pattern::made(PatternKind::Rest))
}
