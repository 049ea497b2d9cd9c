//! `:report` as a summary and a table, and as JSON.

use serde_json::{Map, Value, json};

use super::page::{Page, heading};
use crate::annotate::{Fewest, Need, Study};
use crate::base::{Role, Text, code, plural, text};
use crate::infer::Strategy;
use crate::reply::{Report, Studied};

const MOST_ROWS: usize = 300;

/// The sums for one strategy over all definitions, of the figures that are known.
struct Total {
    /// How many definitions pass as written.
    passing: usize,
    causes: [usize; Need::ALL.len()],
    is_exact: bool,
}

impl Total {
    fn of(rows: &[Studied], strategy: Strategy) -> Self {
        let known = || rows.iter().filter_map(|it| it.study.fewest[strategy as usize].as_ref());
        Self {
            passing: rows.iter().filter(|it| it.study.passes[strategy as usize]).count(),
            causes: Need::ALL.map(|need| known().map(|it| it.needs[need as usize].count).sum()),
            is_exact: known().all(|it| it.is_exact),
        }
    }

    fn fewest(&self) -> usize {
        self.causes.iter().sum()
    }
}

/// How many annotations are written, and how many the elaborations have.
fn written_and_explicit(rows: &[Studied]) -> (usize, usize) {
    let studies = || rows.iter().map(|it| &it.study);
    (studies().map(|it| it.written).sum(), studies().filter_map(|it| it.explicit).sum())
}

fn by_cause(count: impl Fn(Need) -> usize) -> Value {
    // Only subtyping has that cause, so a report without it never names it.
    let listed = Need::ALL.into_iter().filter(|&it| it != Need::Choice || count(it) > 0);
    Value::Object(listed.map(|it| (it.name().to_owned(), count(it).into())).collect())
}

fn by_strategy(entry: impl Fn(Strategy) -> Value) -> Value {
    Value::Object(Map::from_iter(Strategy::ALL.map(|it| (it.to_string(), entry(it)))))
}

pub fn json(Report { rows, strategy }: &Report) -> Value {
    let definition = |Studied { name, source, item, study }: &Studied| {
        let strategies = by_strategy(|strategy| {
            let fewest = study.fewest[strategy as usize].as_ref();
            json!({
                "ok": study.passes[strategy as usize],
                "fewest": fewest.map(Fewest::count),
                "exact": fewest.is_some_and(|it| it.is_exact),
                "causes": fewest.map(|it| by_cause(|need| it.needs[need as usize].count)),
            })
        });
        json!({
            "name": name,
            "file": source.name,
            "line": source.position(item.start).line,
            "written": study.written,
            "explicit": study.explicit,
            "strategies": strategies,
        })
    };
    let strategies = by_strategy(|strategy| {
        let total = Total::of(rows, strategy);
        json!({
            "ok": total.passing == rows.len(),
            "passing": total.passing,
            "fewest": total.fewest(),
            "exact": total.is_exact,
            "causes": by_cause(|need| total.causes[need as usize]),
        })
    });
    let (written, explicit) = written_and_explicit(rows);
    let causes = strategies[strategy.to_string()]["causes"].clone();
    json!({
        "definitions": rows.iter().map(definition).collect::<Value>(),
        "totals": { "written": written, "explicit": explicit, "strategies": strategies, "causes": causes },
    })
}

pub fn report(page: &mut Page, report: &Report) {
    let rows = &report.rows;
    if rows.is_empty() {
        return page.remark(text!["there is no definition to report on"]);
    }
    let (written, explicit) = written_and_explicit(rows);
    let (subject, written) = (plural(rows.len(), "definition"), plural(written, "annotation"));
    page.line(&text![subject, ": ", written, " written, ", explicit, " when explicit"]);
    page.blank();
    summary(page, report);
    examples(page, report);
    definitions(page, rows);
}

fn count(count: usize) -> Text {
    Text::styled(if count == 0 { Role::Faint } else { Role::Plain }, count.to_string())
}

/// What each strategy needs by cause, and how that differs from what the current one does.
fn summary(page: &mut Page, Report { rows, strategy }: &Report) {
    let totals = Strategy::ALL.map(|it| Total::of(rows, it));
    let line = |name: Text, figure: &dyn Fn(&Total) -> usize, marks_bounds: bool| {
        let own = figure(&totals[*strategy as usize]);
        let cell = |total: &Total| {
            let theirs = figure(total);
            let difference = match theirs.cmp(&own) {
                std::cmp::Ordering::Less => {
                    Text::styled(Role::Good, format!("(-{}) ", own - theirs))
                }
                std::cmp::Ordering::Equal => Text::default(),
                std::cmp::Ordering::Greater => {
                    Text::styled(Role::Faint, format!("(+{}) ", theirs - own))
                }
            };
            text![difference, (marks_bounds && !total.is_exact).then_some("≤"), count(theirs)]
        };
        Vec::from_iter(std::iter::once(name).chain(totals.iter().map(cell)))
    };
    let mut lines = vec![titles(&["fewest needed"])];
    for need in Need::ALL {
        let figure = |total: &Total| total.causes[need as usize];
        if totals.iter().any(|it| figure(it) > 0) {
            lines.push(line(text![need.name()], &figure, false));
        }
    }
    lines.push(line(heading("total"), &Total::fewest, true));
    let passing = totals.iter().map(|it| text![it.passing]);
    lines.push(std::iter::once(text!["pass as written"]).chain(passing).collect());
    aligned(page, &lines).iter().for_each(|it| page.unwrapped(it));

    if totals.iter().any(|it| it.causes != totals[*strategy as usize].causes) {
        let own = code(strategy.to_string());
        page.remark(text!["in brackets: how many it saves (-) or adds (+), against ", own]);
    }
    if totals.iter().any(|it| !it.is_exact) {
        let cause = match rows.iter().any(|it| it.study.has_subtyping) {
            true => "with subtyping, another typing may need fewer",
            false => "from a repair, or a spine too long to search",
        };
        page.remark(text!["≤ only an upper bound: ", cause]);
    }
    if rows.iter().any(|it| it.study.explicit.is_none()) {
        page.remark(text!["? no typing was found, so the totals leave that definition out"]);
    }
}

/// The first annotation of each cause under the current strategy, or else under the nearest weaker one.
fn examples(page: &mut Page, Report { rows, strategy }: &Report) {
    let (weaker, stronger) = Strategy::ALL.split_at(*strategy as usize + 1);
    let first = |need: Need, under: Strategy| {
        rows.iter().find_map(|row| {
            let fewest = row.study.fewest[under as usize].as_ref()?;
            Some((row, under, fewest.needs[need as usize].example.as_ref()?))
        })
    };
    let example = |need: Need| {
        Some((need, weaker.iter().rev().chain(stronger).find_map(|&it| first(need, it))?))
    };
    for (number, (need, (row, under, (term, span)))) in
        Need::ALL.into_iter().filter_map(example).enumerate()
    {
        if number == 0 {
            page.blank();
        }
        let place = row.source.location(if span.is_written() { *span } else { row.item });
        let under = (under != *strategy).then(|| format!(", under {under}"));
        let lead = Text::styled(Role::Faint, format!("    {place}{}  ", under.unwrap_or_default()));
        let room = page.width.saturating_sub(page.measure(&lead) + 1).max(20);
        page.entry(&text![heading(need.name()), ": ", need.meaning()]);
        page.unwrapped(&text![lead, term.clipped(room)]);
    }
}

/// A row for each definition that needs something.
fn definitions(page: &mut Page, all: &[Studied]) {
    const FIGURES_WIDTH: usize = 62;
    let needs_nothing = |study: &Study| {
        study.passes.contains(&true)
            && study.fewest.iter().all(|it| it.as_ref().is_some_and(|it| it.count() == 0))
    };
    let needy = Vec::from_iter(all.iter().filter(|it| !needs_nothing(&it.study)));
    let rows = &needy[..needy.len().min(MOST_ROWS)];
    if rows.is_empty() {
        return;
    }
    let longest = page.width.saturating_sub(FIGURES_WIDTH).max(11) - 1;
    let mut lines = vec![titles(&["definition", "written", "explicit"])];
    lines.extend(
        rows.iter()
            .map(|it| cells(Text::styled(Role::Variable, &it.name).clipped(longest), &it.study)),
    );
    let has_several_files = all.iter().any(|it| it.source.name != all[0].source.name);
    let mut file: Option<&str> = None;
    page.blank();
    for (position, line) in aligned(page, &lines).iter().enumerate() {
        if let Some(row) = position.checked_sub(1).map(|it| rows[it])
            && has_several_files
            && file.replace(&row.source.name) != Some(&row.source.name)
        {
            page.remark(text![row.source.name]);
        }
        page.unwrapped(line);
    }
    if rows.iter().any(|it| it.study.passes.contains(&false)) {
        page.remark(text!["✗ does not pass as written"]);
    }
    if needy.len() > rows.len() {
        page.remark(text![
            plural(needy.len() - rows.len(), "more definition"),
            "; `--json` lists them"
        ]);
    }
    if all.len() > needy.len() {
        page.remark(text![
            "no strategy needs any in ",
            plural(all.len() - needy.len(), "other definition")
        ]);
    }
}

fn titles(first: &[&str]) -> Vec<Text> {
    let strategies = Strategy::ALL.map(|it| heading(&it.to_string()));
    first.iter().copied().map(heading).chain(strategies).collect()
}

fn cells(name: Text, study: &Study) -> Vec<Text> {
    let unknown = || Text::styled(Role::Faint, "?");
    let under = |(passes, fewest): (&bool, &Option<Fewest>)| {
        let figure = |it: &Fewest| text![(!it.is_exact).then_some("≤"), count(it.count())];
        let mark = (!passes).then(|| Text::styled(Role::Bad, "✗ "));
        text![mark, fewest.as_ref().map_or_else(unknown, figure)]
    };
    let counts = [name, count(study.written), study.explicit.map_or_else(unknown, count)];
    counts.into_iter().chain(study.passes.iter().zip(&study.fewest).map(under)).collect()
}

/// The lines of a table whose first column has names, and whose others have figures.
fn aligned(page: &Page, lines: &[Vec<Text>]) -> Vec<Text> {
    let widest = |column: usize| page.widest(lines.iter().map(|it| &it[column]));
    let widths: Vec<usize> = (0..lines[0].len()).map(widest).collect();
    let figure = |(cell, width): (&Text, &usize)| page.flush_right(cell, 2 + width);
    let line = |cells: &Vec<Text>| {
        let figures = Text::join(cells.iter().zip(&widths).skip(1).map(figure), "");
        text![page.padded(&cells[0], widths[0]), figures]
    };
    lines.iter().map(line).collect()
}
