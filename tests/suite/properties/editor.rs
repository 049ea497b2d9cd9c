//! The language server agrees with a run of the file, and with itself started afresh.

use serde_json::{Value, json};

use super::no_panic::mangled;
use crate::editor::{Editor, MAIN, applied};
use crate::lab::{Lab, column, list, string};
use crate::model::generate::{Dice, for_all};

const ITEMS: [&str; 24] = [
    "def a = 1",
    "def a = true; def b = id a",
    "def b : ℕ → ℕ =\n  λx. add x a",
    "def f x y = pair y x",
    "c : ℕ\nc = 2",
    "data T X = a | b (T X) X with fold",
    "type T = {a : ℕ}",
    "λt:T ℕ. match t with\n| a → 0\n| b r x → x",
    "let x = a in\n  (λy. pair x y) : 𝔹 → ℕ × 𝔹",
    "if true\nthen a\nelse it",
    "{X, x} = ({*ℕ, 1} : ∃X. X)",
    "def as = map (λx. suc x) (cons 1 _)",
    "suc it",
    "  rapp a (λx. x) : ℕ",
    "foldNat 3 a (λb. add a b)",
    ":assert a = 1",
    ":fail :type b true",
    ":types b",
    ":load lib",
    ":load church",
    ":reset",
    ":set inference local",
    "-- a comment",
    "{- a\nlonger one -}",
];
const LIBRARY: &str = "def c = 3\ndef a = c";

fn document(dice: &mut Dice) -> String {
    (0..3 + dice.below(8)).map(|_| format!("{}\n", dice.pick(&ITEMS))).collect()
}

fn opened(text: &str) -> Editor {
    let mut editor = Editor::new();
    editor.file("lib.slti", LIBRARY).open(text);
    editor
}

fn any_offset(dice: &mut Dice, text: &str) -> usize {
    text.floor_char_boundary(dice.below(text.len() + 1))
}

fn all_that_is_shown(editor: &mut Editor) -> [Value; 4] {
    let [hints, tokens, symbols] =
        ["inlayHint", "semanticTokens/full", "documentSymbol"].map(|it| editor.all(it));
    [editor.diagnostics_of(MAIN).clone(), hints, tokens, symbols]
}

#[test]
fn edits_give_what_opening_their_result_gives() {
    for_all(25, |dice| {
        let mut editor = opened(&document(dice));
        for _ in 0..5 {
            let start = any_offset(dice, &editor.text).max(any_offset(dice, &editor.text));
            let end = editor.text.floor_char_boundary(start + dice.below(3) * dice.below(9));
            let new = if dice.one_in(2) {
                *dice.pick(&ITEMS)
            } else {
                *dice.pick(&["", " ", "\n", "\n  ", ";", "(", "--", "{-"])
            };
            editor.post_edit(start..end, new);
            (0..dice.below(6)).for_each(|_| {
                let sent = editor.step();
                editor.heard.extend(sent.into_iter().flatten());
            });
        }
        let text = editor.text.clone();
        assert_eq!(all_that_is_shown(&mut editor), all_that_is_shown(&mut opened(&text)), "{text}");
    });
}

/// The replies of a run of the file.
fn run(text: &str) -> Vec<Value> {
    let mut replies =
        Lab::new().file("lib.slti", LIBRARY).file("main.slti", text).all(":load main");
    replies.pop();
    replies
}

#[test]
fn errors_and_values_are_those_of_a_run() {
    for_all(40, |dice| {
        let text = document(dice);
        let (mut editor, replies) = (opened(&text), run(&text));
        let failed =
            replies.iter().filter(|it| it["ok"] == false).flat_map(|it| list(&it["errors"]));
        let expected = Vec::from_iter(failed.map(|it| format!("{} {}", it["code"], it["line"])));
        let shown = list(editor.diagnostics_of(MAIN)).iter();
        let shown = Vec::from_iter(shown.map(|it| {
            format!("{} {}", it["code"], it["range"]["start"]["line"].as_u64().unwrap() + 1)
        }));
        // That command repeats the errors of a definition, and the editor marks them once.
        if !text.contains(":types") {
            assert_eq!(shown, expected, "{text}");
        }
        let labels = column(&editor.all("inlayHint"), "label");
        for value in replies.iter().filter(|it| it["value"].is_string() && it["type"] == "ℕ") {
            assert!(labels.contains(&format!("⇒ {} : ℕ", string(&value["value"]))), "{text}");
        }
    });
}

#[test]
fn with_its_hints_written_in_a_term_has_the_same_elaboration_and_no_more_hints() {
    let (mut lab, context) = super::setup();
    let declarations =
        [include_str!("../../cases/context.slti"), crate::model::DATA, "\n"].join("\n");
    let mut editor = Editor::new();
    editor.server = slti::LanguageServer::new(slti::Session::without_prelude());
    editor.request("initialize", json!({}));
    editor.open(&declarations);
    let mut hinted = 0;
    for_all(150, |dice| {
        let (term, against) = super::any_query(dice, &context);
        let item = format!(":elab {}", crate::model::query(&term, against.as_ref()));
        let mut written_in = |item: &str| {
            editor.post_edit(declarations.len()..editor.text.len(), item);
            let text = editor
                .with_hints(|it| if it.starts_with('⇒') { String::new() } else { it.to_owned() });
            text[declarations.len()..].trim_end().to_owned()
        };
        let (reply, explicit) = (lab.json(&item), written_in(&item));
        if reply["ok"] == true && !explicit.contains(['…', '_']) {
            hinted += usize::from(explicit != item);
            assert_eq!(
                super::verdict(&lab.json(&explicit)),
                super::verdict(&reply),
                "{item}\n{explicit}"
            );
            assert_eq!(written_in(&explicit), explicit);
        }
    });
    assert!(hinted > 20, "{hinted}");
}

#[test]
fn a_rename_that_is_allowed_changes_no_verdict_and_no_number() {
    let outline = |text: &str| {
        let gist = |it: Value| {
            (
                column(&it["errors"], "code"),
                it["value"].as_str().and_then(|it| it.parse::<u64>().ok()),
            )
        };
        Vec::from_iter(run(text).into_iter().map(gist))
    };
    let (mut allowed, mut refused) = (0, 0);
    for_all(50, |dice| {
        let text = document(dice).replace(":load lib", "");
        let starts = Vec::from_iter(
            [" a", " b", " x", " T"]
                .iter()
                .flat_map(|it| text.match_indices(it))
                .map(|it| it.0 + 1),
        );
        let mut editor = opened(&text);
        let mut params = editor.about(starts.get(dice.below(starts.len())).copied().unwrap_or(0));
        params["newName"] =
            json!(dice.pick(&["a", "b", "x", "y", "T", "as", "then", "add", "it", "Nat"]));
        match editor.request("textDocument/rename", params).get("result") {
            Some(edit) => {
                let new = applied(&text, &edit["changes"][MAIN]);
                assert_eq!(outline(&new), outline(&text), "{text}\n{new}");
                allowed += 1;
            }
            None => refused += 1,
        }
    });
    assert!(allowed > 8 && refused > 8, "{allowed} and {refused}");
}

#[test]
fn no_request_fails_on_any_text() {
    for_all(40, |dice| {
        let text = document(dice);
        let mut editor = opened(&mangled(dice, &text).replace('\r', ""));
        all_that_is_shown(&mut editor);
        for _ in 0..4 {
            let params = editor.about(any_offset(dice, &editor.text));
            for method in ["hover", "completion", "codeAction", "definition", "references"] {
                editor.ask(method, params.clone());
            }
        }
        let is_bug = |it: &Value| {
            it["method"] == "window/logMessage" || it.to_string().contains("\"internal\"")
        };
        assert!(!editor.heard.iter().any(is_bug), "{:?}", editor.text);
    });
}
