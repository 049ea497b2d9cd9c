use serde_json::json;

use super::{Editor, MAIN};
use crate::lab::{list, string};

const NONE: [&str; 0] = [];

#[test]
fn they_follow_the_text_and_carry_its_version() {
    let mut editor = Editor::on("def a = 1\ndef b : 𝔹 = a\ndef c = not b\ndef d : ℕ = _x");
    assert_eq!(editor.errors(), ["mismatch: a", "hole: _x"]);
    let [error, hole] = list(editor.diagnostics_of(MAIN)) else { panic!() };
    assert_eq!((&error["severity"], &hole["severity"]), (&json!(1), &json!(2)));
    assert!(string(&error["message"]).starts_with("`a` has type `ℕ`, but `𝔹` is expected\n"));
    assert_eq!(editor.quoted(&error["relatedInformation"][0]["location"]["range"]), "𝔹");

    assert_eq!(editor.replace("1", "true").replace("_x", "0").errors(), NONE);
    assert_eq!(editor.heard.last().unwrap()["params"]["version"], 2);
    editor.replace("true", "(");
    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": MAIN } }));
    assert_eq!(editor.errors(), NONE);
}

#[test]
fn commands_are_judged_as_a_run_of_the_file_judges_them() {
    let text = ":type λx. x\n:fail :type λy. y\n:fail :type 1\n:assert add 2 2 = 5\n:fail :assert 1 = 2\n\
        :fix cons z nil\n:compare λw. w\n:set inference local\npair (λv. v) z : (ℕ → ℕ) × ℕ\n:bogus\npow 10 19";
    let expected = [
        "needs-annotation: λx. x",
        "unexpected-success: :type 1",
        "assertion: add 2 2 = 5",
        "needs-annotation: λv. v",
        "unknown-command: bogus",
        "limit: pow 10 19",
    ];
    assert_eq!(Editor::on(text).errors(), expected);
}

#[test]
fn a_question_about_a_broken_definition_does_not_repeat_its_error() {
    assert_eq!(Editor::on("def f = suc true\n:types f").errors(), ["mismatch: true"]);
    let stricter = "def f : ℕ = rapp z (λy. y)\n:set inference local\n:types f";
    assert_eq!(Editor::on(stricter).errors(), ["needs-annotation: :types f"]);
}

#[test]
fn the_checks_of_a_sheet_are_typed_but_not_run() {
    let sheet = ":exercise 1 double : ℕ → ℕ\n:assert double 2 = 4\n:assert double true = 4";
    assert_eq!(Editor::on(sheet).errors(), ["mismatch: true"]);
}

#[test]
fn a_loaded_file_is_followed_on_disk_and_in_its_buffer() {
    let (mut editor, library) = (Editor::new(), "file:///w/lib.slti");
    assert_eq!(editor.open(":load lib\nsuc a").errors(), ["file: lib", "unbound-variable: a"]);
    editor.file("lib.slti", "def a = 1\n:fail :type λx. x\n:assert false");
    editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    assert_eq!(editor.errors(), NONE);

    editor.open_other(library, "def a = true");
    assert_eq!(editor.errors(), ["mismatch: a"]);
    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": library } }));
    assert_eq!(editor.errors(), NONE);

    // With no word from the client, the next request finds it.
    editor.file("lib.slti", "def a = 1\n\ndef b = suc true").at("hover", "‸suc");
    assert_eq!(editor.errors(), ["mismatch: :load lib"]);
    let error = &editor.diagnostics_of(MAIN)[0];
    assert!(string(&error["message"]).starts_with("at lib.slti:3:13, `true` has type"));
    assert_eq!(error["relatedInformation"][0]["location"]["uri"], library);
}

#[test]
fn a_cycle_of_loads_is_an_error() {
    let mut editor = Editor::new();
    assert_eq!(editor.file("b.slti", ":load main").open(":load b").errors(), ["limit: :load b"]);
}

#[test]
fn an_untitled_buffer_loads_from_the_workspace() {
    let mut editor = Editor::new();
    editor.file("lib.slti", "def a = 1").open_other("untitled:Untitled-1", ":load lib\nnot a");
    assert_eq!(editor.diagnostics_of("untitled:Untitled-1")[0]["code"], "mismatch");
}

#[test]
fn opening_a_file_only_reads() {
    let commands = ":save +force out\n:export +force out.txt id z\n:edit other\n:fix cons z nil\n:apply\n\
        :fail :save out\n:tutorial 1\n:solve z\n:quit\n";
    let mut editor = Editor::new();
    editor.file("lib.slti", commands).open(&format!("{commands}:load lib\nsuc true\ncons z nil"));
    assert_eq!(editor.errors(), ["mismatch: true", "mismatch: nil"]);
    assert!(editor.hinted().starts_with(":save +force out ‹⇒ not run in an editor›\n"));
    assert_eq!(list(&editor.at("codeAction", "true\ncons z ‸nil")).len(), 2);
    assert_eq!((editor.host.files.len(), editor.host.edits.len()), (1, 0));
}

/// Counts pieces of work, and not time. One that ran to the budget would never end.
#[test]
fn an_endless_evaluation_keeps_nothing_waiting() {
    let endless = "foldNat 1000000000000 0 suc";
    let text = format!(
        ":set budget 1000000000000000\n{endless}\n{{X, x}} = ({{*ℕ, {endless}}} : ∃X. X)\nnot x\n:assert 1 = 2\n"
    );
    let mut editor = Editor::new();
    editor.text.clone_from(&text);
    editor.post(Editor::opening(MAIN, &text));
    let published = |editor: &mut Editor, most_steps: usize| {
        let sent = (0..most_steps).find_map(|_| editor.step().filter(|it| !it.is_empty()));
        editor.heard.extend(sent.unwrap());
        editor.errors()
    };
    assert_eq!(published(&mut editor, 3), ["mismatch: x"]);
    assert_eq!(published(&mut editor, 5), ["mismatch: x", "assertion: 1 = 2"]);
    editor.post_edit(text.len()..text.len(), "oops");
    assert_eq!(published(&mut editor, 3), ["mismatch: x", "unbound-variable: oops"]);
}

#[test]
fn the_prelude_opens_without_errors() {
    for text in
        [include_str!("../../../prelude/base.slti"), include_str!("../../../prelude/church.slti")]
    {
        assert_eq!(Editor::on(text).errors(), NONE);
    }
}

#[test]
fn a_warning_is_no_error() {
    let editor = Editor::on("def f (o : Option ℕ) = match o with some z → z | _ → 0\nf (some 1)");
    let [warning] = list(editor.diagnostics_of(MAIN)) else { panic!("{:?}", editor.errors()) };
    assert_eq!((&warning["severity"], editor.quoted(&warning["range"])), (&2.into(), "z"));
}
