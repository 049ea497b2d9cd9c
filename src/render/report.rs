//! `:report` as a table with bars, and as JSON.

use serde_json::{Value, json};

use super::page::{Page, heading};
use crate::annotate::{Fewest, Study};
use crate::base::{Role, Text, plural, text};
use crate::infer::Strategy;
use crate::reply::Studied;

const MOST_ROWS: usize = 300;

/// The sums over all definitions, of the figures that are known.
struct Totals {
    written: usize,
    explicit: usize,
    /// How many definitions pass as written, by strategy.
    passing: [usize; 4],
    fewest: [Fewest; 4],
}

impl Totals {
    fn of(rows: &[Studied]) -> Self {
        let studies = || rows.iter().map(|it| &it.study);
        let fewest = |position: usize| {
            let known = || studies().filter_map(|it| it.fewest[position]);
            Fewest {
                count: known().map(|it| it.count).sum(),
                is_exact: known().all(|it| it.is_exact),
            }
        };
        Self {
            written: studies().map(|it| it.written).sum(),
            explicit: studies().filter_map(|it| it.explicit).sum(),
            passing: std::array::from_fn(|position| {
                studies().filter(|it| it.passes[position]).count()
            }),
            fewest: std::array::from_fn(fewest),
        }
    }
}

pub fn json(rows: &[Studied]) -> Value {
    let strategies = |entry: &dyn Fn(usize) -> Value| {
        Value::Object(
            Strategy::ALL
                .iter()
                .zip(0..)
                .map(|(it, position)| (it.to_string(), entry(position)))
                .collect(),
        )
    };
    let definition = |Studied { name, file, line, study }: &Studied| {
        let strategies = strategies(&|position| {
            let fewest = study.fewest[position];
            let (count, is_exact) =
                (fewest.map(|it| it.count), fewest.is_some_and(|it| it.is_exact));
            json!({ "ok": study.passes[position], "fewest": count, "exact": is_exact })
        });
        let Study { written, explicit, .. } = study;
        json!({
            "name": name,
            "file": file,
            "line": line,
            "written": written,
            "explicit": explicit,
            "strategies": strategies,
        })
    };
    let Totals { written, explicit, passing, fewest } = Totals::of(rows);
    let strategies = strategies(&|position| {
        let (passing, Fewest { count, is_exact }) = (passing[position], fewest[position]);
        let ok = passing == rows.len();
        json!({ "ok": ok, "passing": passing, "fewest": count, "exact": is_exact })
    });
    json!({
        "definitions": rows.iter().map(definition).collect::<Value>(),
        "totals": { "written": written, "explicit": explicit, "strategies": strategies },
    })
}

fn count(count: usize) -> Text {
    Text::styled(if count == 0 { Role::Faint } else { Role::Plain }, count.to_string())
}

fn bounded(fewest: Fewest) -> Text {
    text![(!fewest.is_exact).then_some("≤"), count(fewest.count)]
}

fn cells(name: Text, study: &Study) -> Vec<Text> {
    let unknown = || Text::styled(Role::Faint, "?");
    let under = |(passes, fewest): (bool, Option<Fewest>)| {
        text![
            (!passes).then(|| Text::styled(Role::Bad, "✗ ")),
            fewest.map_or_else(unknown, bounded)
        ]
    };
    let counts = [name, count(study.written), study.explicit.map_or_else(unknown, count)];
    counts.into_iter().chain(study.passes.into_iter().zip(study.fewest).map(under)).collect()
}

pub fn report(page: &mut Page, rows: &[Studied]) {
    if rows.is_empty() {
        return page.remark(text!["there is no definition to report on"]);
    }
    let totals = Totals::of(rows);
    table(page, rows, &totals);
    page.blank();
    bars(page, rows.len(), &totals);
    let any = |test: &dyn Fn(&Study) -> bool| rows.iter().any(|it| test(&it.study));
    let remarks = [
        (true, "under each strategy: the fewest annotations with which it passes"),
        (any(&|it| it.passes.contains(&false)), "✗ does not pass as written"),
        (
            totals.fewest.iter().any(|it| !it.is_exact),
            "≤ only an upper bound: from a repair, or a spine too long to search",
        ),
        (any(&|it| it.explicit.is_none()), "? no typing was found, so the totals leave it out"),
    ];
    remarks.iter().filter(|(applies, _)| *applies).for_each(|(_, words)| page.remark(text![words]));
}

fn table(page: &mut Page, rows: &[Studied], totals: &Totals) {
    const FIGURES_WIDTH: usize = 55;
    let longest = page.width.saturating_sub(FIGURES_WIDTH).max(10) - 1;
    let strategies = Strategy::ALL.map(|it| it.to_string());
    let titles = ["definition", "written", "explicit"]
        .into_iter()
        .chain(strategies.iter().map(String::as_str));
    let sums = Study {
        written: totals.written,
        explicit: Some(totals.explicit),
        passes: [true; 4],
        fewest: totals.fewest.map(Some),
    };
    let mut lines: Vec<Vec<Text>> = vec![titles.map(heading).collect()];
    let name = |it: &Studied| Text::styled(Role::Variable, &it.name).clipped(longest);
    lines.extend(rows.iter().take(MOST_ROWS).map(|it| cells(name(it), &it.study)));
    lines.push(cells(text!["total"], &sums).iter().map(|it| it.with_role(Role::Heading)).collect());
    let widest = |column: usize| page.widest(lines.iter().map(|it| &it[column]));
    let widths: Vec<usize> = (0..lines[0].len()).map(widest).collect();
    let has_several_files = rows.iter().any(|it| it.file != rows[0].file);
    for (position, line) in lines.iter().enumerate() {
        let row = position.checked_sub(1).filter(|_| position + 1 < lines.len());
        if let Some(row) =
            row.filter(|&it| has_several_files && (it == 0 || rows[it - 1].file != rows[it].file))
        {
            page.remark(text![rows[row].file]);
        } else if position + 1 == lines.len() && rows.len() > MOST_ROWS {
            page.remark(text![
                plural(rows.len() - MOST_ROWS, "more definition"),
                "; `--json` lists them"
            ]);
        }
        let figure = |(cell, width): (&Text, &usize)| page.flush_right(cell, 2 + width);
        let figures = Text::join(line.iter().zip(&widths).skip(1).map(figure), "");
        page.unwrapped(&text![page.padded(&line[0], widths[0]), figures]);
    }
}

/// Each shows the share of the explicit annotations that a strategy needs.
fn bars(page: &mut Page, definitions: usize, totals: &Totals) {
    let length = page.width.saturating_sub(50).clamp(10, 40);
    let needs =
        totals.fewest.map(|it| text![bounded(it), " of ", totals.explicit].with_role(Role::Plain));
    let widest = page.widest(&needs);
    for (position, strategy) in Strategy::ALL.into_iter().enumerate() {
        let filled =
            (totals.fewest[position].count * length).div_ceil(totals.explicit.max(1)).min(length);
        page.unwrapped(&text![
            heading(&format!("{strategy:<10}")),
            Text::styled(Role::Type, "█".repeat(filled)),
            Text::styled(Role::Faint, "░".repeat(length - filled)),
            page.flush_right(&needs[position], 2 + widest),
            Text::styled(
                Role::Faint,
                format!("  {} of {definitions} pass as written", totals.passing[position])
            ),
        ]);
    }
}
