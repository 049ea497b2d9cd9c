//! Each kind of answer as terminal text.

use super::document::{document, table};
use super::page::{Page, heading};
use super::{diff, latex, marks, outline, report, steps, tree};
use crate::annotate::{AnnotationRow, Minimality, Necessity, Revision};
use crate::base::{Role, Text, code, plural, text};
use crate::explain::derivation::Derivation;
use crate::explain::{Listing, Subterm, SubtermRow, Why};
use crate::reply::{
    Answer, Comparison, Description, NormalForm, Repair, Reply, Shown, Tally, View,
};
use crate::syntax::Source;

pub fn answer(page: &mut Page, reply: &Reply) {
    match &reply.answer {
        Answer::Nothing => {}
        Answer::Notice(notice) => page.line(notice),
        Answer::Declared(signatures) => {
            signatures.iter().for_each(|signature| page.result(signature))
        }
        Answer::Typed { shown: Shown::Type, ty, .. } => result(page, ty),
        Answer::Typed { shown: Shown::Elaboration, elaboration, .. } => result(page, elaboration),
        Answer::Typed { term, ty, .. } => {
            page.result(&text![Text::styled(Role::Good, "ok"), ": ", term, " : ", ty])
        }
        Answer::Derivation { derivation: it, view, .. } => derivation(page, it, *view),
        Answer::Match { derivation: it, view, result } => {
            derivation(page, it, *view);
            if let Some((solution, decorated)) = result.as_ref().filter(|_| *view != View::Latex) {
                page.blank();
                page.led(&heading("      solution: "), solution);
                page.led(&heading("decorated type: "), decorated);
            }
        }
        Answer::Subterms(listing) => subterms(page, listing),
        Answer::Subterm(it) => place(page, it, &reply.source),
        Answer::Why(it) => why(page, it),
        Answer::Annotations(listing) => annotations(page, listing),
        Answer::Erased { term, annotations, of, minimality } => {
            result(page, term);
            let claim = match minimality {
                Minimality::Fewest => "the fewest possible without `[_]`",
                Minimality::Local => "locally minimal: a spine is too long to search in full",
                Minimality::Unknown => {
                    "perhaps not even locally minimal: a spine is too long to search"
                }
            };
            page.remark(text![*annotations, " of ", plural(*of, "annotation"), " kept, ", claim]);
        }
        Answer::Repaired(it) => repair(page, it),
        Answer::Revised(it) => page.result(&tally(it)),
        Answer::Diff(patch) => diff::diff(page, patch),
        Answer::Report(rows) => report::report(page, rows),
        Answer::Marked(it) => marks::marks(page, it),
        Answer::Compared(rows) => comparison(page, rows),
        Answer::Value(it) => value(page, it),
        Answer::Reduced(steps, it) => {
            for (term, contraction) in &steps.rows {
                page.led(&Text::styled(Role::Rule, format!("{:<10}", contraction.name())), term);
            }
            if steps.abridged {
                page.remark(text![
                    "only the first ",
                    plural(steps.rows.len(), "step"),
                    " shown; the normal form follows"
                ]);
            }
            value(page, it);
        }
        Answer::Described(descriptions) => descriptions.iter().for_each(|it| description(page, it)),
        Answer::Browsed(groups) if groups.is_empty() => {
            page.remark(text!["no such name is in scope"])
        }
        Answer::Browsed(groups) => {
            for (origin, signatures) in groups {
                page.remark(text![origin]);
                signatures.iter().for_each(|signature| page.result(signature));
            }
        }
        Answer::Settings(settings) => {
            let row = |(name, value, meaning): &(&str, String, &str)| {
                (text![heading(name), " ", value], Text::styled(Role::Faint, meaning))
            };
            table(page, &settings.iter().map(row).collect::<Vec<(Text, Text)>>());
        }
        Answer::Document(blocks) => document(page, blocks),
    }
}

fn result(page: &mut Page, result: &Text) {
    page.result(result);
    if result.is_abridged() {
        page.remark(text!["abridged: this is too large to print"]);
    }
}

fn value(page: &mut Page, value: &NormalForm) {
    result(page, &with_type(value));
}

pub fn with_type(value: &NormalForm) -> Text {
    text![value.short, " : ", value.ty]
}

fn cut_short<T>(page: &mut Page, listing: &Listing<T>) {
    if listing.abridged {
        page.remark(text![
            "abridged to the first ",
            plural(listing.rows.len(), "row"),
            "; `--json` lists more"
        ]);
    }
}

fn derivation(page: &mut Page, derivation: &Derivation, view: View) {
    match view {
        View::Outline => outline::outline(page, derivation),
        View::Tree => tree::tree(page, derivation),
        View::Latex => page.verbatim(&latex::fragment(derivation)),
        View::Steps => {
            let frames = steps::frames(derivation, page.layout);
            page.verbatim(
                &frames.into_iter().map(|frame| frame.text).collect::<Vec<String>>().join("\n"),
            );
        }
    }
    let advice = "abridged: `:export FILE` writes it all, as .txt, .html, .tex, .typ or .json";
    match view {
        _ if !derivation.is_abridged() => {}
        View::Latex => page.verbatim(&format!("% {advice}\n")),
        _ => page.remark(text![advice]),
    }
}

fn subterms(page: &mut Page, listing: &Listing<SubtermRow>) {
    let (rows, deepest) = (&listing.rows, page.width / 6);
    let mut guides: Vec<&str> = Vec::new();
    for (position, row) in rows.iter().enumerate() {
        let mut later = rows[position + 1..].iter().take_while(|it| it.depth >= row.depth);
        let has_sibling = later.any(|it| it.depth == row.depth);
        guides.truncate(row.depth.saturating_sub(1));
        let mut branch = guides.iter().take(deepest - 1).copied().collect::<String>();
        if row.depth > 0 {
            guides.push(if has_sibling { "│ " } else { "  " });
            branch.push_str(if has_sibling { "├ " } else { "└ " });
        }
        let rest = guides.iter().take(deepest).copied().collect::<String>();
        let lead =
            |mode: &str, guides: &str| Text::styled(Role::Faint, format!("{mode:<11}{guides}"));
        let expected =
            row.expected.as_ref().filter(|it| row.failed && it.as_str() != row.ty.as_str());
        let failure = row.failed.then(|| {
            text![Text::styled(Role::Bad, "  ✗"), expected.map(|it| text![" expected ", it])]
        });
        let line = text![row.text.clipped(3 * page.width / 2), " : ", row.ty, failure];
        page.hanging(&lead(row.mode.name(), &branch), &lead("", &(rest + "│   ")), &line);
    }
    cut_short(page, listing);
}

fn place(page: &mut Page, Subterm { row, spine, .. }: &Subterm, source: &Source) {
    page.result(&text![row.text, " : ", row.ty]);
    let mut rows = vec![
        (heading("at"), text![source.location(row.span)]),
        (heading("mode"), text![row.mode.name()]),
    ];
    let mut list =
        |label: &str, values: &[Text]| {
            rows.extend(values.iter().enumerate().map(|(position, it)| {
                (heading(if position == 0 { label } else { "" }), it.clone())
            }));
        };
    list("expected type", row.expected.as_slice());
    list("local variables", &row.locals);
    if let Some((spine, metas)) = spine {
        list("in the spine", std::slice::from_ref(spine));
        list("type arguments", metas);
    }
    table(page, &rows);
}

fn why(page: &mut Page, Why { type_arguments, lambdas }: &Why) {
    let indent = text!["    "];
    if type_arguments.rows.is_empty() && lambdas.rows.is_empty() {
        page.remark(text!["there is no type argument and no bare `λ` here"]);
    }
    for row in &type_arguments.rows {
        let name = text![Text::styled(Role::Meta, &row.name), " of ", row.applicand];
        let Some(found) = &row.found else {
            page.entry(&text![name, " is ", Text::styled(Role::Bad, "unsolved")]);
            continue;
        };
        let matched = found.matched.as_ref().map(|matched| text![", by the match ", code(matched)]);
        page.entry(&text![name, " is ", found.ty, ": ", heading(found.provenance.name()), matched]);
        page.led(&indent, &found.quoted);
    }
    cut_short(page, type_arguments);
    for row in &lambdas.rows {
        let name = text![Text::styled(Role::Keyword, "λ"), &*row.name];
        let Some((ty, reason, quoted)) = &row.found else {
            page.line(&text![name, " gets ", Text::styled(Role::Bad, "no annotation")]);
            continue;
        };
        page.entry(&text![name, " gets ", ty, " from ", reason]);
        page.led(&indent, quoted);
    }
    cut_short(page, lambdas);
}

fn annotations(page: &mut Page, listing: &Listing<AnnotationRow>) {
    if listing.rows.is_empty() && !listing.abridged {
        page.remark(text!["there is no `λ` annotation and no type argument here"]);
    }
    for row in &listing.rows {
        let verdict = match row.necessity {
            Necessity::Redundant => Text::styled(Role::Good, "redundant"),
            Necessity::Condition(number) => {
                text![heading("needed"), format!(" by condition {number}")]
            }
            Necessity::NoRule => heading("needed"),
        };
        page.entry(&text![row.text, " is ", verdict, ": ", row.reason]);
        page.led(&text!["    "], &row.quoted);
    }
    if listing.rows.iter().filter(|row| row.necessity == Necessity::Redundant).count() > 1 {
        page.remark(text!["each is judged with the others in place; `:erase` drops all it can"]);
    }
    cut_short(page, listing);
}

fn repair(page: &mut Page, repair: &Repair) {
    result(page, &repair.term);
    let stand_in = repair
        .stand_in
        .as_ref()
        .map(|ty| text!["; ", code(ty), " stands in where any type would do"]);
    page.remark(match repair.added {
        0 => text!["nothing to fix: it already has type ", code(&repair.ty)],
        added => {
            text![plural(added, "addition"), ", giving the type ", code(&repair.ty), stand_in]
        }
    });
}

pub fn tally(Tally { file, revision, items, added, removed, failures }: &Tally) -> Text {
    let done = match (revision, added, removed) {
        (Revision::Fix, 0, _) if *failures > 0 => text!["nothing fixed"],
        (Revision::Fix, 0, _) => text!["nothing to fix"],
        (Revision::Erase, _, 0) => text!["nothing to erase"],
        (Revision::Annotate, 0, _) => text!["nothing to write in"],
        (Revision::Erase, 0, _) => text![plural(*removed, "annotation"), " erased"],
        (Revision::Erase, ..) => {
            text![plural(*removed, "annotation"), " erased and ", *added, " added"]
        }
        _ => text![plural(*added, "addition")],
    };
    let changed = (*items > 0).then(|| text![" in ", plural(*items, "item")]);
    let failed = (*failures > 0).then(|| text!["; ", plural(*failures, "item"), " failed"]);
    text![file, ": ", done, changed, failed]
}

fn comparison(page: &mut Page, rows: &[Comparison]) {
    for Comparison { strategy, verdict } in rows {
        let name = heading(&format!("{strategy:<10}"));
        match verdict {
            Ok((ty, _)) => page.led(&text![name, Text::styled(Role::Good, "yes  ")], ty),
            Err(errors) => {
                let reason = errors
                    .first()
                    .map(|it| text![it.message, it.help.first().map(|help| text![": ", help])]);
                page.led(&text![name, Text::styled(Role::Bad, "no   ")], &text![reason]);
            }
        }
    }
}

fn description(page: &mut Page, description: &Description) {
    if !page.is_empty() {
        page.blank();
    }
    page.result(&description.signature);
    let indent = text!["  "];
    if !description.doc.is_empty() {
        page.led(&indent, &text![description.doc]);
    }
    description.definition.iter().for_each(|line| page.hanging(&indent, &text!["      "], line));
    page.led(&indent, &Text::styled(Role::Faint, format!("-- declared at {}", description.origin)));
}
