//! Whoever runs a file gives each item the verdict that `:load` does. A client's policy may leave
//! some items out, so it is compared with a load of the file in which those lines are blank.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use slti::Revision;

use super::sessions::item;
use crate::editor::{Editor, MAIN};
use crate::lab::{Lab, list, string};
use crate::model::generate::{Dice, for_all};
use crate::playground;

/// The line and the code of each error.
type Verdicts = BTreeSet<(u64, String)>;

const LIBRARY: &str = "def k = 1\ndef b = k";

fn line(dice: &mut Dice) -> String {
    match dice.below(24) {
        0 => ":quit".into(),
        1 => ":load lib".into(),
        2 => ":reset".into(),
        3 => format!(":assert {} = 1", dice.pick(&["a", "b", "1"])),
        _ => item(dice),
    }
}

fn in_json(replies: &[Value]) -> Verdicts {
    let failed = replies.iter().filter(|it| it["ok"] == false);
    let errors = failed.flat_map(|it| list(&it["errors"]));
    errors.map(|it| (it["line"].as_u64().unwrap(), string(&it["code"]).to_owned())).collect()
}

fn in_text(text: &str) -> Verdicts {
    let verdict = |error: &str| {
        let line = error.split_once("--> f:").unwrap().1.split(':').next().unwrap();
        (line.parse().unwrap(), error.split(']').next().unwrap().to_owned())
    };
    text.split("error[").skip(1).map(verdict).collect()
}

fn lab_with(lines: &[String]) -> Lab {
    let mut lab = Lab::new();
    lab.file("f", lines.join("\n")).file("lib", LIBRARY);
    lab
}

/// What a load makes of the lines that start with none of `left_out`.
fn loaded(lines: &[String], left_out: &[&str]) -> Verdicts {
    let kept = |line: &String| {
        if left_out.iter().any(|it| line.starts_with(it)) { String::new() } else { line.clone() }
    };
    in_json(&lab_with(&Vec::from_iter(lines.iter().map(kept))).all(":load f"))
}

fn in_editor(lines: &[String]) -> Verdicts {
    let mut editor = Editor::new();
    editor.file("lib", LIBRARY).open(&lines.join("\n"));
    let verdict = |it: &Value| {
        (it["range"]["start"]["line"].as_u64().unwrap() + 1, string(&it["code"]).to_owned())
    };
    list(editor.diagnostics_of(MAIN)).iter().map(verdict).collect()
}

fn in_page(lines: &[String]) -> Verdicts {
    let shown = playground::shown("f", json!({ "f": lines.join("\n"), "lib": LIBRARY }));
    let expects_errors = |line: u64| lines[line as usize - 1].starts_with(":fail");
    let mut verdicts = Verdicts::from_iter(shown.iter().flat_map(|(_, text)| in_text(text)));
    verdicts.retain(|(line, code)| !expects_errors(*line) || code == "unexpected-success");
    verdicts
}

fn check(dice: &mut Dice) -> usize {
    // The marker shows five errors at most.
    let lines: Vec<String> = (0..5).map(|_| line(dice)).collect();
    let expected = loaded(&lines, &[]);
    let story = lines.join("\n");

    let mut lab = lab_with(&[]);
    lab.declare(":load f").file("f", &*story);
    assert_eq!(in_json(&lab.all(":reload")), expected, "a reload of\n{story}");
    assert_eq!(in_page(&lines), expected, "the page on\n{story}");
    assert_eq!(in_editor(&lines), loaded(&lines, &[":quit"]), "the editor on\n{story}");

    let mut lab = lab_with(&lines);
    lab.session.revise(Revision::Annotate, &["f".into()], &mut lab.host).unwrap();
    let unjudged = [":assert", ":fail"];
    assert_eq!(in_json(&lab.all("")), loaded(&lines, &unjudged), "a revision of\n{story}");

    let mut lab = lab_with(&lines);
    lab.file("sheet", ":exercise 1 answer : ℕ");
    lab.session.grade("sheet".as_ref(), &["f".into()], &mut lab.host).unwrap();
    let marked = in_text(string(&lab.json("")["output"]));
    assert_eq!(marked, loaded(&lines, &[":"]), "the marker on\n{story}");

    // At the prompt a failure leaves a name its old meaning, so the two part ways after the first.
    let first = |verdicts: &Verdicts| verdicts.first().map(|it| it.0);
    let typed = in_json(&lab_with(&[]).all(&story));
    assert_eq!(first(&typed), first(&expected), "the prompt on\n{story}");

    // A lesson holds only declarations, and its first error keeps it from opening.
    let is_declaration = |it: &&String| {
        ["def", "type", "data", "assume", "{T"].iter().any(|word| it.starts_with(word))
    };
    let declarations = Vec::from_iter(lines.iter().filter(is_declaration).cloned());
    let exercise = "```exercise\nterm: λx. x\ncheck against: ℕ → ℕ\n```";
    let lesson = format!("## One\n```slti\n{}\n```\n{exercise}", declarations.join("\n"));
    let taught = in_json(&Lab::new().file("l.md", lesson).all(":tutorial l.md"));
    assert_eq!(
        first(&taught).map(|it| it - 2),
        first(&loaded(&declarations, &[])),
        "a lesson of\n{story}"
    );
    expected.len()
}

#[test]
fn every_client_gives_each_item_the_same_verdict() {
    let mut counts = Vec::new();
    for_all(120, |dice| counts.push(check(dice)));
    assert!(counts.contains(&0) && counts.iter().sum::<usize>() > 120, "{counts:?}");
}
