use serde_json::{Value, json};

use super::{Editor, MAIN, applied, range_in};
use crate::lab::{column, list, string};

/// The text with the declaration of the name at the `‸` in brackets.
fn declared(marked: &str) -> String {
    let mut editor = Editor::on(&marked.replace('‸', ""));
    let range = range_in(&editor.text.clone(), &editor.at("definition", marked)["range"]);
    editor.text.insert(range.end, '⟧');
    editor.text.insert(range.start, '⟦');
    editor.text
}

#[test]
fn a_name_leads_to_the_declaration_that_it_means() {
    for sample in [
        "def a = 1; def ⟦a⟧ = 2; def a = ‸a",
        "def ⟦a⟧ = 1; def a = 2; ‸a#1",
        "def a = 1; λ⟦a⟧:ℕ. let a = ‸a in a",
        "def f [⟦X⟧] (x : X) : ‸X = x",
        "Λ⟦X⟧. λf:∀X. X. λx:‸X. x",
        "λp:∃X. X. let {⟦Y⟧, y} = p in const 1 (y : ‸Y)",
        "data ⟦T⟧ = T | U ‸T",
        "data T = ⟦T⟧ | U T; ‸T",
        "data A = ⟦on⟧ | off; data B = on; λa:A. match a with ‸on → 1 | off → 0",
        "data A = on with ⟦foldA⟧; ‸foldA",
        "def ⟦a⟧ = suc true; ‸a",
        "def ⟦a⟧ = (; def b = 1\n‸a",
        "def ⟦a⟧ = 1; def b = (‸a",
        "def ⟦a⟧ = 1; :fail :assert 2 = ‸a",
        "def ⟦a⟧ = 1; :types ‸a",
        ":exercise 1 ⟦a⟧ : ℕ\n:assert ‸a = 1",
        "⟦Pair⟧ = ℕ × ℕ; assume p : ‸Pair",
        "⟦⟧add 1 2; ‸it",
    ] {
        assert_eq!(declared(&sample.replace(['⟦', '⟧'], "")), sample.replace('‸', ""));
    }
}

#[test]
fn the_prelude_opens_as_a_file_and_leads_on() {
    let mut editor = Editor::on("def n : Nat = length (nil [𝔹])");
    let location = editor.at("definition", "‸length");
    let prelude =
        String::from_utf8(editor.host.files[std::path::Path::new("/cache/prelude.slti")].clone())
            .unwrap();
    assert_eq!(location["uri"], "file:///cache/prelude.slti");
    assert_eq!(&prelude[range_in(&prelude, &location["range"])], "length");
    assert_eq!(&prelude[range_in(&prelude, &editor.at("definition", "‸Nat")["range"])], "ℕ");

    editor.open_other("file:///cache/prelude.slti", &prelude);
    let context = json!({ "includeDeclaration": false });
    let params = json!({ "textDocument": { "uri": location["uri"] }, "position": location["range"]["start"], "context": context });
    assert_eq!(column(&editor.ask("references", params), "uri"), [MAIN]);
}

fn project() -> Editor {
    let mut editor = Editor::new();
    editor.file("lib 1%é.slti", "\u{feff}def one = 1\ndef two = suc one");
    editor
        .file("sub/closed.slti", ":load /w/lib 1%é\nadd one one")
        .file("unrelated.slti", ":load church\ndef one = 2\none");
    editor.open(":load lib 1%é\n:info one\n:export a.txt id one\nλone:ℕ. one#1");
    editor
}

const LIBRARY: &str = "file:///w/lib%201%25%C3%A9.slti";

#[test]
fn references_cross_loads_in_both_directions() {
    let mut editor = project();
    let place = |it: &Value| {
        format!(
            "{} {} {}",
            string(&it["uri"]),
            it["range"]["start"]["line"],
            it["range"]["start"]["character"]
        )
    };
    let closed = "file:///w/sub/closed.slti";
    let expected = [
        (LIBRARY, "0 4"),
        (LIBRARY, "1 14"),
        (MAIN, "1 6"),
        (MAIN, "2 17"),
        (MAIN, "3 8"),
        (closed, "1 4"),
        (closed, "1 8"),
    ];
    let found = Vec::from_iter(list(&editor.at("references", "‸one#1")).iter().map(place));
    assert_eq!(found, expected.map(|(uri, place)| format!("{uri} {place}")));
    assert_eq!(list(&editor.at("documentHighlight", "‸one#1")).len(), 3);

    assert_eq!(place(&editor.at("definition", ":load ‸lib")), format!("{LIBRARY} 0 0"));

    // An open file is named as its client names it.
    editor.open_other("file:///w/lib%201%25%c3%a9.slti", "\n\ndef one = 1");
    assert_eq!(place(&editor.at("definition", "‸one#1")), "file:///w/lib%201%25%c3%a9.slti 2 4");
}

#[test]
fn a_rename_reaches_every_file_and_may_capture_in_none() {
    let mut editor = project();
    editor.replace("λone:ℕ. one#1", "one");
    let changes = editor.rename("id ‸one", "uno")["result"]["changes"].clone();
    assert_eq!(changes.as_object().unwrap().len(), 3);
    assert_eq!(
        applied(&editor.text, &changes[MAIN]),
        ":load lib 1%é\n:info uno\n:export a.txt id uno\nuno"
    );
    assert_eq!(
        applied("def one = 1\ndef two = suc one", &changes[LIBRARY]),
        "def uno = 1\ndef two = suc uno"
    );
    let refusal = editor.rename("id ‸one", "add")["error"].clone();
    assert_eq!(refusal["message"], "`add` would change what the `add` at closed.slti:2:1 means");
    assert_eq!(refusal["code"], -32803);
}

#[test]
fn a_rename_is_tried_in_every_run_of_a_file_that_it_changes() {
    let mut editor = Editor::new();
    editor.file("m.slti", "foo (pred 5)").file("b.slti", "def bar = pred\ndef foo = suc\n:load m");
    editor.open("def foo = suc\ndef pred = suc\n:load m");
    let message = &editor.rename("‸foo", "bar")["error"]["message"];
    assert_eq!(message, "`bar` would change what the `foo` at m.slti:1:1 means");
    let message = &editor.file("b.slti", "").rename("‸pred", "id2")["error"]["message"];
    assert_eq!(message, "`id2` would change what the `pred` at m.slti:1:6 means");
    assert!(editor.rename("‸foo", "bar")["result"].is_object());
}

fn renamed(marked: &str, new: &str) -> String {
    let mut editor = Editor::on(&marked.replace('‸', ""));
    let response = editor.rename(marked, new);
    match response["error"]["message"].as_str() {
        Some(refusal) => refusal.to_owned(),
        None => applied(&editor.text, &response["result"]["changes"][MAIN]),
    }
}

#[test]
fn renames() {
    let doubtful = |column: usize| {
        format!(
            "until the item at main.slti:1:{column} is mended, there is no telling what its `a` means"
        )
    };
    let captured = |new: &str, old: &str, column: usize| {
        format!("`{new}` would change what the `{old}` at main.slti:1:{column} means")
    };
    for (marked, new, expected) in [
        ("def f [‸X] (x y : X) : X = x", "Y", "def f [Y] (x y : Y) : Y = x"),
        ("λ‸x:ℕ. {x = x}.x", "map", "λmap:ℕ. {x = map}.x"),
        (
            "data T = ‸a | b; λt:T. match t with a → b | b → a",
            "c",
            "data T = c | b; λt:T. match t with c → b | b → c",
        ),
        ("def rec f (n : ℕ) : ℕ = ‸f n; f", "g", "def rec g (n : ℕ) : ℕ = g n; g"),
        ("let rec ‸f : ℕ = f in f", "g", "let rec g : ℕ = g in g"),
        ("λ(‸a, {a = b}):ℕ × {a : ℕ}. a", "c", "λ(c, {a = b}):ℕ × {a : ℕ}. c"),
        (
            "data T = ‸a | b T; λt:T. match t with b (b a) → t | b (a) → a | _ → a",
            "c",
            "data T = c | b T; λt:T. match t with b (b c) → t | b (c) → c | _ → c",
        ),
        ("λo:Option ℕ. match o with some ‸n → 1 | _ → 0", "z", &captured("z", "n", 32)),
        ("def ‸a = suc true; a", "b", "def b = suc true; b"),
        ("λ‸x:ℕ. λy:ℕ. x", "y", &captured("y", "x", 13)),
        ("λx:ℕ. λ‸y:ℕ. x", "x", &captured("x", "x", 13)),
        ("def a = 1; def ‸a = 2; a#1", "b", &captured("b", "a", 23)),
        ("def ‸a = 1; b", "b", &captured("b", "b", 12)),
        ("Λ‸X. λn:ℕ. n", "Nat", &captured("Nat", "ℕ", 8)),
        ("lambda ‸x. 1", "X", "with `X` for a name, the text would read differently"),
        ("data T = ‸a | b", "b", "with `b` for a name, the text would read differently"),
        ("def ‸a = 1; :tpye a", "b", &doubtful(18)),
        ("data C = ‸a | b; data D = a; λx. match x with a → 1 | b → 2", "c", &doubtful(46)),
        (":exercise 1 f : ℕ; def f = 2; def ‸k = 3", "f", "an exercise asks for `f` by that name"),
        ("def ‸a = 1", "let", "`let` cannot be a name"),
        ("def ‸a = 1", "b c", "`b c` cannot be a name"),
        ("‸suc 1", "s", "`suc` belongs to the prelude"),
        ("1; ‸it", "s", "`it` always names the last value"),
        ("{‸a = 1}", "b", "only a declared or bound name can be renamed, not a label or keyword"),
        ("def ‸a = 1\n:exercise 1 a : ℕ", "b", "an exercise asks for `a` by that name"),
        ("def ‸a = 1; (a", "b", &doubtful(13)),
    ] {
        assert_eq!(renamed(marked, new), expected, "{marked}");
    }
}

#[test]
fn symbols() {
    let mut editor = project();
    editor.open(":load lib 1%é\ndata T = a | b T\ndef f x = oops\nassume t : T\nb t");
    let symbols = editor.all("documentSymbol");
    assert_eq!(column(&symbols, "name"), ["T", "f", "t"]);
    assert_eq!(column(&symbols[0]["children"], "detail"), ["T", "T → T"]);
    assert_eq!(editor.quoted(&symbols[0]["range"]), "data T = a | b T");
    assert_eq!(
        column(&editor.request("workspace/symbol", json!({ "query": "T" }))["result"], "name"),
        ["two", "T", "t"]
    );
}
