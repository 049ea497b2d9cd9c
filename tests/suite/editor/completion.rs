use serde_json::json;

use super::{Editor, applied};
use crate::lab::{list, string};

/// The first few at the `‸`, each with its detail.
fn offered(marked: &str) -> String {
    let mut editor = Editor::new();
    editor.file("lib.slti", "").file("notes.txt", "").file("more/deep.slti", "");
    let completions = editor.open(&marked.replace('‸', "")).at("completion", marked);
    let items = list(&completions["items"]).iter().take(3);
    let shown = items
        .map(|it| [string(&it["label"]), it["detail"].as_str().unwrap_or_default()].join(" | "));
    Vec::from_iter(shown).join("; ")
}

#[test]
fn names_are_those_in_scope_there_with_their_types() {
    for (marked, expected) in [
        ("def qa = 1\nq‸\ndef qb = 2", "qa | ℕ"),
        ("def qa = 1\ndef qb = suc\n  (q‸", "qa | ℕ"),
        ("def qa = 1\ndef f (qc : 𝔹) = (λqd:ℕ. qd) (q‸", "qc | 𝔹; qa | ℕ"),
        ("(λqa. q‸) : List ℕ → ℕ", "qa | List ℕ"),
        ("def qa = 1\nλqa:𝔹. q‸", "qa | 𝔹"),
        ("def f [Qa] (x : Q‸", "Qa | "),
        ("assume a : Opt‸", "Option | type Option X"),
        ("def a = 1\nass‸", "assume | "),
        ("id 1 -- su‸", ""),
        ("{- su‸ -}", ""),
    ] {
        assert_eq!(offered(marked), expected, "{marked}");
    }
}

#[test]
fn so_are_fields_commands_and_files() {
    for (marked, expected) in [
        ("def r = {up = 1, on = true}\nsuc (r.‸", "up | ℕ; on | 𝔹"),
        ("def r = {up = 1, on = true}\n:assert r.o‸ = true", "on | 𝔹"),
        ("(λr. r.‸) : {a : ℕ} → ℕ", "a | ℕ"),
        ("def a = 1\n:tra‸", ":trace | the derivation"),
        (":trace +sp‸", "+spec | "),
        (":set inference co‸", "colored | ; combined | "),
        (":load ‸", "church | ; lib.slti | ; more/ | "),
        (":load more/‸", "more/deep.slti | "),
    ] {
        assert_eq!(offered(marked), expected, "{marked}");
    }
}

#[test]
fn a_symbol_takes_the_place_of_its_name() {
    let mut editor = Editor::on("def f : 𝔹 → 𝔹 = \\la");
    let edit = editor.at("completion", "\\la‸")["items"][0]["textEdit"].clone();
    assert_eq!(applied(&editor.text, &json!([edit])), "def f : 𝔹 → 𝔹 = λ");
    assert_eq!(offered("/\\‸"), "");
}

#[test]
fn the_punctuation_of_a_lambda_brings_up_no_list() {
    let mut editor = Editor::on("λx:ℕ.");
    for (marked, typed) in [("λx:‸", ":"), ("ℕ.‸", ".")] {
        let mut params = editor.about_mark(marked);
        params["context"] = json!({ "triggerKind": 2, "triggerCharacter": typed });
        assert_eq!(editor.ask("completion", params)["items"], json!([]));
    }
}
