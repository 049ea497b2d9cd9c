//! Each kind of answer as terminal text.

use super::document::{document, table};
use super::page::{Page, heading};
use super::{diff, marks, report, views};
use crate::annotate::{Minimality, Revision};
use crate::base::{Role, Text, code, plural, text};
use crate::explain::Subterm;
use crate::reply::{
    Answer, Breadth, Comparison, Description, Diff, NormalForm, Repair, Reply, Shown, Tally, View,
};
use crate::syntax::{Source, edited};

pub fn answer(page: &mut Page, reply: &Reply) {
    match &reply.answer {
        Answer::Nothing => partial_repair(page, reply),
        Answer::Notice(notice) => {
            page.line(notice);
            show_diff(page, reply);
        }
        Answer::Declared(signatures) => {
            signatures.iter().for_each(|signature| page.result(signature))
        }
        Answer::Typed { shown: Shown::Type, ty, .. } | Answer::Principal(ty) => result(page, ty),
        Answer::Typed { shown: Shown::Elaboration, elaboration, .. } => result(page, elaboration),
        Answer::Typed { term, ty, .. } => {
            page.result(&text![Text::styled(Role::Good, "ok"), ": ", term, " : ", ty])
        }
        Answer::Derivation { derivation, brief, view, .. } => {
            views::derivation(page, derivation, brief.as_deref(), *view, reply.breadth);
        }
        Answer::Match { derivation: it, view, result } => {
            views::derivation(page, it, None, *view, reply.breadth);
            if let Some((solution, decorated)) = result.as_ref().filter(|_| *view != View::Latex) {
                page.blank();
                page.led(&heading("      solution: "), solution);
                page.led(&heading("decorated type: "), decorated);
            }
        }
        Answer::Subtype { derivation, view, join, meet } => {
            views::derivation(page, derivation, None, *view, reply.breadth);
            if *view != View::Latex {
                page.blank();
                page.led(&heading("join: "), join);
                page.led(&heading("meet: "), meet);
            }
        }
        Answer::Subterms(listing) => views::subterms(page, listing, reply),
        Answer::Subterm(it) => place(page, it, &reply.source),
        Answer::Why(it) => views::why(page, it, reply),
        Answer::Annotations(listing) => views::annotations(page, listing, reply),
        Answer::Erased { minimality, .. } if let Some(Diff { changes, .. }) = &reply.diff => {
            show_diff(page, reply);
            let is_fewest = *minimality == Minimality::Fewest;
            let bound = (!is_fewest).then_some("; fewer may do, since not every way was tried");
            page.remark(text![changed(Revision::Erase, changes.added, changes.removed), bound]);
        }
        Answer::Erased { term, annotations, of, minimality } => {
            result(page, term);
            let claim = match minimality {
                Minimality::Fewest => "the fewest possible without `[_]`",
                Minimality::Local => "locally minimal: a spine is too long to search in full",
                Minimality::Bounded => {
                    "only an upper bound: with subtyping, `relaxed` is not searched in full"
                }
                Minimality::Unknown => {
                    "perhaps not even locally minimal: a spine is too long to search"
                }
            };
            page.remark(text![*annotations, " of ", plural(*of, "annotation"), " kept, ", claim]);
        }
        Answer::Repaired(it) => repair(page, it, reply),
        Answer::Revised(it) => page.result(&tally(it)),
        Answer::Diff(patch) => diff::diff(page, patch),
        Answer::Report(it) => report::report(page, it),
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

fn place(page: &mut Page, Subterm { row, spine, .. }: &Subterm, source: &Source) {
    page.result(&text![row.text, " : ", row.ty]);
    let mut rows = vec![
        (heading("at"), text![source.location(row.span)]),
        (heading("mode"), text![row.mode.name()]),
    ];
    let mut list = |label: &str, values: &[Text]| {
        for (position, value) in values.iter().enumerate() {
            rows.push((heading(if position == 0 { label } else { "" }), value.clone()));
        }
    };
    list("expected type", row.expected.as_slice());
    list("local variables", &row.locals);
    if let Some((spine, metas)) = spine {
        list("in the spine", std::slice::from_ref(spine));
        list("type arguments", metas);
    }
    table(page, &rows);
}

fn show_diff(page: &mut Page, reply: &Reply) {
    if let Some(patch) = diff::of_reply(reply) {
        diff::diff(page, &patch);
    }
}

/// The annotations that a query lacks, when it has other errors too.
fn partial_repair(page: &mut Page, reply: &Reply) {
    let Some(Diff { item, changes }) = &reply.diff else { return };
    match reply.breadth {
        Breadth::Line => page.unwrapped(&text![edited(&reply.source.text, *item, &changes.edits)]),
        _ => show_diff(page, reply),
    }
    page.remark(text![plural(changes.added, "addition"), "; the other errors stay"]);
}

fn repair(page: &mut Page, repair: &Repair, reply: &Reply) {
    match reply.diff {
        Some(_) => show_diff(page, reply),
        None => result(page, &repair.term),
    }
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
    if let Some(guess) = repair.guess {
        page.remark(text![guess.caution()]);
    }
}

fn changed(revision: Revision, added: usize, removed: usize) -> Text {
    match (revision, added, removed) {
        (Revision::Fix, 0, _) => text!["nothing to fix"],
        (Revision::Erase, _, 0) => text!["nothing to erase"],
        (Revision::Annotate, 0, _) => text!["nothing to write in"],
        (Revision::Erase, 0, _) => text![plural(removed, "annotation"), " erased"],
        (Revision::Erase, ..) => {
            text![plural(removed, "annotation"), " erased and ", added, " added"]
        }
        _ => text![plural(added, "addition")],
    }
}

pub fn tally(Tally { file, revision, items, added, removed, failures }: &Tally) -> Text {
    let done = match (revision, added) {
        (Revision::Fix, 0) if *failures > 0 => text!["nothing fixed"],
        _ => changed(*revision, *added, *removed),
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
