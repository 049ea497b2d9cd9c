//! Marks as a list, as rows of a table or a spreadsheet, and in the form of Gradescope's `results.json`.

use std::rc::Rc;

use csv::{QuoteStyle, WriterBuilder};
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::diagnostic;
use super::page::{Page, heading, plain_page};
use crate::base::{Role, Text, text};
use crate::reply::{Mark, Marks, Points, Reply, Results, Row};

fn scored(score: String, is_full: bool) -> Text {
    Text::styled(if is_full { Role::Good } else { Role::Bad }, score)
}

pub fn marks(page: &mut Page, marks: &Marks) {
    match marks.row {
        Some(place) => row(page, marks, place),
        None => list(page, marks),
    }
    if !marks.results.is_empty() {
        page.blank();
    }
    summary(page, marks);
}

/// After a batch: how many passed each exercise, and its commonest reason for failing.
pub fn summary(page: &mut Page, marks: &Marks) {
    let line = |(mark, result): (&Mark, &Results)| {
        let failed: usize = result.losses.iter().map(|(_, count)| count).sum();
        let commonest = result.losses.iter().rev().max_by_key(|(_, count)| count);
        [
            Text::styled(Role::Variable, &mark.name),
            text![result.passed, "/", result.passed + failed],
            text![commonest.map(|(gist, count)| text![gist, " (", *count, ")"])],
        ]
    };
    let mut lines = Vec::from_iter(marks.marks.iter().zip(&marks.results).map(line));
    if !lines.is_empty() {
        lines.insert(0, ["exercise", "passed", "commonest reason for failing"].map(heading));
    }
    let [names, counts] = [0, 1].map(|column| page.widest(lines.iter().map(|it| &it[column])));
    for [name, passed, reason] in &lines {
        let lead = text![page.padded(name, names + 2), page.flush_right(passed, counts), "  "];
        page.led(&lead, reason);
    }
}

/// A row for a spreadsheet, under a header if it is the first.
pub fn csv(marks: &Marks) -> Option<String> {
    // A spreadsheet takes a cell that starts with one of these for a formula.
    let starts_formula = |it: char| "=+-@＝＋－＠".contains(it) || it.is_whitespace();
    let guard = if marks.file.starts_with(starts_formula) { "'" } else { "" };
    // Some also split cells at a `;` or tab, unless it is in quotes.
    let style = match marks.file.contains([';', '\t']) {
        true => QuoteStyle::NonNumeric,
        false => QuoteStyle::Necessary,
    };
    let mut table = WriterBuilder::new().quote_style(style).from_writer(Vec::new());
    if marks.row.is_none_or(|it| it.is_first) {
        let names = marks.marks.iter().map(|it| &*it.name);
        table.write_record(["file"].into_iter().chain(names).chain(["total"])).ok()?;
    }
    let (file, [total, _]) = (format!("{guard}{}", marks.file), marks.totals());
    let scores = marks.marks.iter().map(earned);
    table.write_record([file].into_iter().chain(scores).chain([total.to_string()])).ok()?;
    String::from_utf8(table.into_inner().ok()?).ok()
}

/// Each exercise on a line, and then the errors behind what was lost.
fn list(page: &mut Page, marks: &Marks) {
    let [score, most] = marks.totals();
    let names = marks.marks.iter().map(|it| page.measure(&text![&*it.name])).max().unwrap_or(0);
    let fraction = |mark: &Mark| match mark.points == Points::default() {
        true => earned(mark),
        false => format!("{}/{}", earned(mark), mark.points),
    };
    let fractions = marks.marks.iter().map(|it| fraction(it).len()).max().unwrap_or(0);
    page.result(&text![
        heading(&marks.file),
        ": ",
        scored(format!("{score}/{most}"), marks.marks.iter().all(|it| it.loss.is_none()))
    ]);
    for mark in &marks.marks {
        let name = page.padded(&Text::styled(Role::Variable, &mark.name), names);
        let score = scored(format!("{:>fractions$}", fraction(mark)), mark.loss.is_none());
        let reason = mark.loss.as_ref().map(|it| &it.reason);
        page.led(&text!["  ", name, "  ", score, "  "], &text![reason]);
    }
    let mut shown: FxHashSet<*const Reply> = marks.unshown.iter().map(Rc::as_ptr).collect();
    let costly = marks.marks.iter().filter_map(|it| it.loss.as_ref()?.error.as_ref());
    others(page, costly.chain(&marks.errors).filter(|it| shown.insert(Rc::as_ptr(it))), marks);
}

fn others<'a>(page: &mut Page, errors: impl Iterator<Item = &'a Rc<Reply>>, marks: &Marks) {
    errors.for_each(|error| diagnostic::all(page, error));
    marks.remarks.iter().for_each(|it| page.note(it));
}

/// What an exercise earned. One that carries no points gets a word, since its score is 0 either way.
fn earned(mark: &Mark) -> String {
    match (mark.points == Points::default(), &mark.loss) {
        (true, None) => "pass".to_owned(),
        (true, Some(_)) => "fail".to_owned(),
        (false, _) => mark.score().to_string(),
    }
}

/// Columns go by the exercises' names, or by their numbers if the names would not fit.
fn row(page: &mut Page, marks: &Marks, Row { is_first, is_last, width }: Row) {
    let [score, most] = marks.totals();
    let files = width.max("file".len());
    let total = |score: Points| format!("{score}/{most}");
    let names: Vec<Text> =
        marks.marks.iter().map(|it| Text::styled(Role::Variable, &it.name)).collect();
    let length: usize = names.iter().map(|it| page.measure(it) + 2).sum();
    let is_narrow = page.layout.width.is_some_and(|it| files + length + total(most).len() + 4 > it);
    let titles = match is_narrow {
        true => (1..=names.len()).map(|number| text![number]).collect(),
        false => names.clone(),
    };
    let widths = titles.iter().zip(&marks.marks).map(|(title, it)| {
        page.measure(title).max(it.points.to_string().len()).max(earned(it).len())
    });
    let widths: Vec<usize> = widths.chain([total(most).len().max("total".len()) + 1]).collect();
    let line = |page: &Page, first: Text, cells: Vec<Text>| {
        let cells = cells.iter().zip(&widths).map(|(cell, &width)| page.flush_right(cell, width));
        Text::join(
            std::iter::once(page.padded(&first, files)).chain(cells),
            if is_narrow { " " } else { "  " },
        )
    };
    if is_first {
        let titles = titles.iter().map(|it| it.with_role(Role::Heading)).chain([heading("total")]);
        page.unwrapped(&line(page, heading("file"), titles.collect()));
    }
    let cells = marks.marks.iter().map(|it| scored(earned(it), it.loss.is_none()));
    page.unwrapped(&line(page, text![marks.file], cells.chain([text![total(score)]]).collect()));
    if is_last && is_narrow {
        page.remark(Text::join(
            names.iter().zip(1..).map(|(name, number): (&Text, usize)| text![number, ":", name]),
            " ",
        ));
    }
}

pub fn json(marks: &Marks, ascii: bool) -> Value {
    let number = |points: Points| points.to_string().parse().map_or(Value::Null, Value::Number);
    let test = |mark: &Mark| {
        let output = plain_page(ascii, |page| {
            let Some(loss) = &mark.loss else { return page.line(&text!["passed"]) };
            page.unwrapped(&loss.reason);
            loss.error.iter().for_each(|error| diagnostic::all(page, error));
        });
        json!({
            "name": &*mark.name,
            "score": number(mark.score()),
            "max_score": number(mark.points),
            "status": if mark.loss.is_none() { "passed" } else { "failed" },
            "output": output,
            "output_format": "text",
        })
    };
    let [score, most] = marks.totals().map(number);
    json!({
        "file": marks.file,
        "score": score,
        "max_score": most,
        "output": plain_page(ascii, |page| others(page, marks.errors.iter(), marks)),
        "output_format": "text",
        "test_output_format": "text",
        "test_name_format": "text",
        // The errors of a broken sheet go there.
        "stdout_visibility": "hidden",
        "tests": marks.marks.iter().map(test).collect::<Value>(),
    })
}
