//! The views into a term: `:types`, `:why`, `:annotations` and `:trace`. That of a part is cut to fit a
//! screen, and a long one of a whole query says how to get a part.

use super::page::{Page, heading};
use super::{latex, outline, steps, tree};
use crate::annotate::{AnnotationRow, Necessity};
use crate::base::{Role, Text, code, plural, text};
use crate::explain::derivation::Derivation;
use crate::explain::{JoinRow, Listing, SubtermRow, WaitRow, Why, enumerated};
use crate::reply::{Answer, Breadth, Reply, View};
use crate::syntax::Span;

/// The lines that a view has on a screen of 24, between the command and the notes.
const SCREEN: usize = 20;
/// Past this many lines, a view has filled several screens.
const SEVERAL_SCREENS: usize = 3 * SCREEN;

/// How to narrow a view, if it is long. `count_lines` measures it, and is called only for a whole query.
pub fn narrowing(reply: &Reply, count_lines: impl FnOnce() -> usize) -> Option<Text> {
    let command = match &reply.answer {
        _ if matches!(reply.breadth, Breadth::Part | Breadth::FullPart) => return None,
        Answer::Subterms(_) => ":types",
        Answer::Why(_) => ":why",
        Answer::Annotations(_) => ":annotations",
        Answer::Derivation { view: View::Steps, .. } => ":step",
        Answer::Derivation { view: View::Outline | View::Tree, .. } => ":trace",
        _ => return None,
    };
    let lines = count_lines();
    if lines <= SEVERAL_SCREENS {
        return None;
    }
    let place = code(format!("{command} {}:LINE:COL", reply.source.name));
    let error =
        (!reply.diagnostics.is_empty()).then(|| text![", ", code(format!("{command} +error"))]);
    let is_full = match &reply.answer {
        Answer::Derivation { derivation, .. } => !derivation.manner.is_brief,
        _ => false,
    };
    let ways = text![place, error, is_full.then_some(", `+brief`")];
    Some(text!["to narrow these ", lines, " lines: ", ways])
}

/// Draws all of a view, or for a part of a query as much as fits a screen. `draw` takes a limit, such as
/// a depth or a number of rows, and `left_out` says what is lost to that.
fn fitted(page: &mut Page, breadth: Breadth, left_out: &str, draw: impl Fn(&mut Page, usize)) {
    if breadth != Breadth::Part || fits(page, SCREEN, |it| draw(it, usize::MAX)) {
        return draw(page, usize::MAX);
    }
    cut(page, text![left_out, "; `+full` shows all"], draw);
}

/// Draws the most that fits a screen with the `remark` under it.
fn cut(page: &mut Page, remark: Text, draw: impl Fn(&mut Page, usize)) {
    let most = (2..SCREEN).take_while(|&most| fits(page, SCREEN - 1, |it| draw(it, most))).last();
    draw(page, most.unwrap_or(1));
    page.remark(remark);
}

fn fits(page: &Page, lines: usize, draw: impl Fn(&mut Page)) -> bool {
    let mut trial = Page::new(page.layout);
    draw(&mut trial);
    trial.lines() <= lines
}

/// `LINE:COLUMN` for a row, unless the query is one line.
fn place(reply: &Reply, span: Span) -> Text {
    if reply.breadth == Breadth::Line {
        return Text::default();
    }
    Text::styled(Role::Faint, format!("{} ", reply.source.position(span.start)))
}

fn cut_short<T>(page: &mut Page, listing: &Listing<T>) {
    if listing.abridged {
        let rows = plural(listing.rows.len(), "row");
        page.remark(text!["abridged to the first ", rows, "; `--json` lists more"]);
    }
}

/// `brief` is its `+brief` form, for a part that does not fit a screen in full.
pub fn derivation(
    page: &mut Page,
    derivation: &Derivation,
    brief: Option<&Derivation>,
    view: View,
    breadth: Breadth,
) {
    let whole = |page: &mut Page| outline::outline(page, derivation, usize::MAX);
    match (view, brief) {
        (View::Outline, Some(brief)) if breadth == Breadth::Part && !fits(page, SCREEN, whole) => {
            let remark = text!["in brief, to fit a screen; `+full` shows every step"];
            return cut(page, remark, |page, most| outline::outline(page, brief, most));
        }
        (View::Outline, _) => fitted(page, breadth, "deeper steps are left out", |page, most| {
            outline::outline(page, derivation, most);
        }),
        (View::Tree, _) => tree::tree(page, derivation),
        (View::Latex, _) => page.verbatim(&latex::fragment(derivation)),
        (View::Steps, _) => {
            let frames = steps::frames(derivation, page.layout).into_iter();
            page.verbatim(&Vec::from_iter(frames.map(|frame| frame.text)).join("\n"));
        }
    }
    let advice = "abridged: `:export FILE` writes it all, as .txt, .html, .tex, .typ or .json";
    match view {
        _ if !derivation.is_abridged() => {}
        View::Latex => page.verbatim(&format!("% {advice}\n")),
        _ => page.remark(text![advice]),
    }
}

pub fn subterms(page: &mut Page, listing: &Listing<SubtermRow>, reply: &Reply) {
    let rows = Vec::from_iter(listing.rows.iter().zip(indents(&listing.rows)));
    fitted(page, reply.breadth, "deeper rows are left out", |page, most| {
        let kept = Vec::from_iter(rows.iter().copied().filter(|(it, _)| it.remoteness <= most));
        subterm_rows(page, &kept, reply);
    });
    cut_short(page, listing);
}

/// How far in each row stands. The body of a `let` stands beside it, so that a chain of them stays flat.
fn indents(rows: &[SubtermRow]) -> Vec<usize> {
    // For each enclosing row: its indent, and for a `let`, whether its first part is still to come.
    let mut around: Vec<(usize, Option<bool>)> = Vec::new();
    let mut indents = Vec::new();
    for row in rows {
        around.truncate(row.depth);
        let indent = match around.last_mut() {
            None => 0,
            Some((indent, Some(is_next_first))) => {
                *indent + usize::from(std::mem::take(is_next_first))
            }
            Some((indent, None)) => *indent + 1,
        };
        around.push((indent, row.binding.is_some().then_some(true)));
        indents.push(indent);
    }
    indents
}

fn subterm_rows(page: &mut Page, rows: &[(&SubtermRow, usize)], reply: &Reply) {
    const SHORTEST_TERM: usize = 16;
    let places = Vec::from_iter(rows.iter().map(|(row, _)| place(reply, row.span)));
    let (deepest, place_width) = (page.width / 6, page.widest(&places));
    let mut guides: Vec<&str> = Vec::new();
    for (position, &(row, indent)) in rows.iter().enumerate() {
        let mut later = rows[position + 1..].iter().take_while(|(_, it)| *it >= indent);
        let has_sibling = later.any(|(_, it)| *it == indent);
        guides.truncate(indent.saturating_sub(1));
        let mut branch = guides.iter().take(deepest - 1).copied().collect::<String>();
        if indent > 0 {
            guides.push(if has_sibling { "│ " } else { "  " });
            branch.push_str(if has_sibling { "├ " } else { "└ " });
        }
        let rest = guides.iter().take(deepest).copied().collect::<String>();
        let lead = |place: &Text, mode: &str, guides: &str| {
            let mode = Text::styled(Role::Faint, format!("{mode:<11}{guides}"));
            text![page.padded(place, place_width), mode]
        };
        let mode = if row.binding.is_some() { "" } else { row.mode.name() };
        let first = lead(&places[position], mode, &branch);
        let rest = lead(&Text::default(), "", &(rest + "│   "));
        let expected =
            row.expected.as_ref().filter(|it| row.failed && it.as_str() != row.ty.as_str());
        let failure = row.failed.then(|| {
            text![Text::styled(Role::Bad, "  ✗"), expected.map(|it| text![" expected ", it])]
        });
        let (term, ty) =
            row.binding.as_ref().map_or((&row.text, &row.ty), |(names, ty)| (names, ty));
        // In a query of several lines, a row has its place, so its start is enough.
        let room = match reply.breadth {
            Breadth::Line => 3 * page.width / 2,
            _ => page.width.saturating_sub(page.measure(&first) + page.measure(ty) + 4),
        };
        let term = term.clipped(room.max(SHORTEST_TERM));
        page.hanging(&first, &rest, &text![term, " : ", ty, failure]);
    }
}

pub fn why(page: &mut Page, Why { type_arguments, lambdas, waits, joins }: &Why, reply: &Reply) {
    if type_arguments.rows.is_empty() && lambdas.rows.is_empty() && joins.rows.is_empty() {
        page.remark(text!["there is no type argument and no bare `λ` here"]);
    }
    let (mut of_arguments, mut of_lambdas) = (Vec::new(), Vec::new());
    for row in &type_arguments.rows {
        let name = text![
            place(reply, row.span),
            Text::styled(Role::Meta, &row.name),
            " of ",
            row.applicand
        ];
        let (sentence, quoted) = match &row.found {
            None => (text![name, " is ", Text::styled(Role::Bad, "unsolved")], None),
            Some(found) => {
                let matched = found.matched.as_ref().map(|it| text![", by the match ", code(it)]);
                let source = heading(found.provenance.name());
                (text![name, " is ", found.ty, ": ", source, matched], Some(&found.quoted))
            }
        };
        let bounds = row.bounded.iter().flat_map(|it| it.lines(|span| place(reply, span)));
        of_arguments.push((sentence, quoted.cloned().into_iter().chain(bounds).collect()));
    }
    for row in &lambdas.rows {
        let name = text![place(reply, row.span), Text::styled(Role::Keyword, "λ"), &*row.name];
        of_lambdas.push(match &row.found {
            None => (text![name, " gets ", Text::styled(Role::Bad, "no annotation")], Vec::new()),
            Some((ty, reason, quoted)) => {
                (text![name, " gets ", ty, " from ", reason], vec![quoted.clone()])
            }
        });
    }
    let wait = |row: &WaitRow| (text![place(reply, row.span), row.sentence()], Vec::new());
    let join = |row: &JoinRow| (text![place(reply, row.span), row.sentence], Vec::new());
    let of_joins = Vec::from_iter(joins.rows.iter().map(join));
    let of_waits = Vec::from_iter(waits.rows.iter().map(wait));
    fitted(page, reply.breadth, "later rows are left out", |page, most| {
        entries(page, &of_waits, most);
        cut_short(page, waits);
        entries(page, &of_arguments, most);
        cut_short(page, type_arguments);
        entries(page, &of_lambdas, most);
        cut_short(page, lambdas);
        entries(page, &of_joins, most);
        cut_short(page, joins);
    });
}

/// The first sentences, each with the source that it points at, or other lines that go under it.
fn entries(page: &mut Page, entries: &[(Text, Vec<Text>)], most: usize) {
    for (sentence, lines) in entries.iter().take(most) {
        page.entry(sentence);
        for line in lines.iter().filter(|it| !it.is_empty()) {
            page.led(&text!["    "], line);
        }
    }
}

pub fn annotations(page: &mut Page, listing: &Listing<AnnotationRow>, reply: &Reply) {
    if listing.rows.is_empty() && !listing.abridged {
        page.remark(match reply.ok {
            true => text!["there is no `λ` annotation and no type argument here"],
            false => text!["no annotation here can be judged until the error is mended"],
        });
    }
    let entry = |row: &'_ AnnotationRow| {
        let verdict = match row.necessity {
            Necessity::Redundant => Text::styled(Role::Good, "redundant"),
            Necessity::Condition(number) => {
                text![heading("needed"), format!(" by condition {number}")]
            }
            Necessity::Package | Necessity::Choice | Necessity::NoRule => heading("needed"),
        };
        let others = Vec::from_iter(row.needless_under.iter().map(|it| code(it.to_string())));
        let others = (!others.is_empty()).then(|| text!["; needless under ", enumerated(others)]);
        text![place(reply, row.span), row.text, " is ", verdict, ": ", row.reason, others]
    };
    let all = Vec::from_iter(listing.rows.iter().map(|row| (entry(row), vec![row.quoted.clone()])));
    fitted(page, reply.breadth, "later rows are left out", |page, most| {
        entries(page, &all, most);
        if listing.rows.iter().filter(|row| row.necessity == Necessity::Redundant).count() > 1 {
            page.remark(text![
                "each is judged with the others in place; `:erase` drops all it can"
            ]);
        }
    });
    cut_short(page, listing);
}
