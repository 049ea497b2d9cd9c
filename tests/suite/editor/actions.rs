use serde_json::json;
use slti::Revision;

use super::{Editor, MAIN, applied};
use crate::lab::{Lab, column, list, string};

/// The text after each action of the given kind at the `‸`.
fn outcomes(marked: &str, kind: &str) -> Vec<String> {
    let mut editor = Editor::on(&marked.replace('‸', ""));
    let mut params = editor.about_mark(marked);
    params["context"]["only"] = json!([kind]);
    let actions = editor.ask("codeAction", params);
    list(&actions).iter().map(|it| applied(&editor.text, &it["edit"]["changes"][MAIN])).collect()
}

#[test]
fn the_repair_is_the_preferred_quick_fix() {
    let mut editor = Editor::on("def l = cons z nil");
    let action = editor.at("codeAction", "‸nil")[0].clone();
    assert_eq!(action["title"], "Add 1 missing annotation: `def l = cons z (nil [Nat])`");
    assert_eq!((&action["kind"], &action["isPreferred"]), (&json!("quickfix"), &json!(true)));
    assert_eq!(&action["diagnostics"], editor.diagnostics_of(MAIN));
}

#[test]
fn a_repair_is_in_the_style_and_scope_of_its_place() {
    assert_eq!(
        outcomes("k = \\x y. ‸x -- first\r\ntype X", "quickfix"),
        ["k = /\\X Y. \\x:X. \\y:Y. x -- first\r\ntype X"]
    );
    assert_eq!(
        outcomes("type T\nassume t : T\ncons t ‸nil\ntype T", "quickfix"),
        ["type T\nassume t : T\ncons t (nil [T])\ntype T"]
    );
}

#[test]
fn either_side_of_an_assertion_is_repaired() {
    for (marked, mended) in [
        (":assert length (cons 1 ‸nil) = 1", ":assert length (cons 1 (nil [Nat])) = 1"),
        (
            "def a = 1\n:assert replicate 1 z = (cons 0\n  ‸nil)",
            "def a = 1\n:assert replicate 1 z = (cons 0\n  (nil [Nat]))",
        ),
        (
            ":assert (cons true ‸nil) = replicate 1 true",
            ":assert (cons true (nil [Bool])) = replicate 1 true",
        ),
    ] {
        assert_eq!(outcomes(marked, ""), [mended]);
    }
}

#[test]
fn nothing_is_offered_for_an_error_that_is_meant_or_past_repair() {
    for text in [":fail cons z ‸nil", "suc ‸true", "def a = ‸("] {
        assert_eq!(outcomes(text, ""), [] as [&str; 0]);
    }
}

#[test]
fn annotations_are_erased_and_written_in() {
    assert_eq!(
        outcomes("def p = ‸pair [ℕ] [𝔹] z (id true)", "refactor"),
        ["def p = pair z (id true)", "def p = pair [ℕ] [𝔹] z (id [𝔹] true)"]
    );
}

#[test]
fn a_hole_is_filled_with_parentheses_only_where_it_needs_them() {
    assert_eq!(outcomes("λn:ℕ. cons n ‸_more", "quickfix")[0], "λn:ℕ. cons n (nil [ℕ])");
    assert_eq!(outcomes("def l : List Nat = ‸_", "quickfix")[0], "def l : List Nat = nil [Nat]");
    assert_eq!(outcomes("λn:ℕ. add _ _‸", "quickfix")[0], "λn:ℕ. add _ n");
    let named = outcomes("λelse:ℕ. if true then suc ‸_ else 2", "quickfix");
    assert_eq!(named[0], "λelse:ℕ. if true then suc (else) else 2");
    assert!(Editor::on(&named[0]).errors().is_empty());
}

#[test]
fn fixing_the_whole_file_does_what_the_flag_does() {
    let text = "\u{feff}def cafe\u{301} f x = f (f x) -- 𝔹\r\ndef l = cons cafe\u{301} nil\r\nsuc true\r\ncafe\u{301} (λn. n) 1";
    let (_, fixed, _) = Lab::new().revised(Revision::Fix, text);
    assert_ne!(fixed, text.as_bytes());
    assert_eq!(outcomes(&format!("‸{text}"), "source.fixAll"), [String::from_utf8(fixed).unwrap()]);
}

#[test]
fn a_client_without_actions_gets_commands_that_are_refused_once_stale() {
    let mut editor = Editor::with(json!({ "workspace": { "applyEdit": true } }));
    let command = editor.open("cons z nil").at("codeAction", "‸nil")[0].clone();
    assert!(string(&command["title"]).starts_with("Add 1") && command["command"].is_string());
    assert!(editor.request("workspace/executeCommand", command.clone())["error"].is_null());
    let asked = editor.heard.last().unwrap();
    assert_eq!(asked["method"], "workspace/applyEdit");
    assert_eq!(
        applied(&editor.text, &asked["params"]["edit"]["changes"][MAIN]),
        "cons z (nil [Nat])"
    );
    assert_eq!(
        editor.replace("z", "true").request("workspace/executeCommand", command)["error"]["code"],
        -32801
    );
}

#[test]
fn a_client_that_can_take_no_edit_is_offered_none() {
    let mut editor = Editor::with(json!({}));
    assert_eq!(editor.open("cons z nil").at("codeAction", "‸nil"), json!([]));
    let command = json!({ "command": "slti.edit", "arguments": [MAIN, 0, []] });
    assert!(editor.request("workspace/executeCommand", command)["error"].is_object());
    assert!(editor.heard.iter().all(|it| it["method"] != "workspace/applyEdit"));
}

#[test]
fn a_guess_is_never_made_unasked() {
    for guess in ["def f = λx. (suc x, not x)", "def g = λr. r.nmae"] {
        let fixed = outcomes(&format!("‸{guess}\ndef l = cons z nil"), "source.fixAll");
        assert_eq!(fixed, [format!("{guess}\ndef l = cons z (nil [ℕ])")]);
        let actions = Editor::on(guess).at("codeAction", "‸def");
        assert_eq!(column(&actions, "kind"), ["quickfix"]);
        assert!(actions[0]["isPreferred"].is_null());
    }
}

#[test]
fn a_definition_that_uses_itself_is_offered_rec() {
    for (marked, mended) in [
        ("def f (n : ℕ) : ℕ = ‸f (f n)", "def rec f (n : ℕ) : ℕ = f (f n)"),
        ("f (n : ℕ) : ℕ = ‸f n", "def rec f (n : ℕ) : ℕ = f n"),
        ("def n = let go : ℕ = ‸go in go", "def n = let rec go : ℕ = go in go"),
    ] {
        assert_eq!(outcomes(marked, "quickfix"), [mended]);
    }
}

#[test]
fn what_an_error_says_to_write_is_a_quick_fix() {
    for (marked, mended) in [
        ("‸lenght (nil [ℕ])", "length (nil [ℕ])"),
        ("λx:‸Lisst ℕ. x", "λx:List ℕ. x"),
        ("{count = 1}.‸cont", "{count = 1}.count"),
        ("match 1 with z → 1 | (‸sux n) → n", "match 1 with z → 1 | (suc n) → n"),
        ("replicate ‸true 3", "replicate 3 true"),
        ("λg:𝔹 → ℕ → ℕ → ℕ. g ‸1(true)2", "λg:𝔹 → ℕ → ℕ → ℕ. g (true)1 2"),
        ("map ‸(nil [ℕ]) λx:ℕ. -- c\r\n  x", "map (λx:ℕ. -- c\r\n  x) (nil [ℕ])"),
        ("not ‸isZero 3", "not (isZero 3)"),
    ] {
        assert_eq!(outcomes(marked, "quickfix"), [mended]);
    }
}
