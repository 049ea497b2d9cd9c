//! Sub-expressions, provenance, holes and recovery.

use insta::assert_snapshot;
use serde_json::json;

use crate::errors::session;
use crate::lab::{Lab, column, list, string};

const BROKEN: &str = "def fine = 1
def wrong : ℕ → 𝔹 =
  λn. and (isZero n) (suc n)
def later = wrong fine
def last = pair later (not fine)
type Bad = Missing
assume worse : Bad
def worst = worse
";

#[test]
fn tables() {
    let items = [
        ":types λb:𝔹. pair z (not b)",
        ":types pair (λx. x) (suc true)",
        ":why rapp [ℕ] z (λy. pair y y) : ℕ × ℕ",
        ":why right z",
        ":type-at <prompt>:1:26",
    ];
    assert_snapshot!(session(&mut Lab::new(), &items));
}

#[test]
fn applicands_show_partial_types() {
    let reply = Lab::new().json(":types pair z true");
    assert_eq!(column(&reply["subterms"], "text"), ["pair z true", "pair z", "pair", "z", "true"]);
    assert_eq!(
        column(&reply["subterms"], "mode"),
        ["synthesize", "partial", "synthesize", "synthesize", "synthesize"]
    );
    assert_eq!(reply["subterms"][1]["type"], "?Y → ℕ × ?Y");
}

#[test]
fn type_arguments_come_in_source_order() {
    let reply = Lab::new().json(":why const (cons z (nil [ℕ])) (id true) : List ℕ");
    let rows = &reply["type_arguments"];
    assert_eq!(column(rows, "applicand"), ["const", "const", "cons", "nil", "id"]);
    assert_eq!(
        column(rows, "source"),
        ["contextual", "synthetic", "contextual", "explicit", "synthetic"]
    );
    assert_eq!(column(rows, "type"), ["List ℕ", "𝔹", "ℕ", "ℕ", "𝔹"]);
}

#[test]
fn independent_mistakes_are_all_reported() {
    let mut lab = Lab::new();
    assert_eq!(
        lab.codes(":type pair (suc true) (oops (not z) (λx. x))"),
        ["mismatch", "unbound-variable", "mismatch"]
    );
    assert_eq!(lab.codes(":type λx y. pair x (z z)"), ["needs-annotation", "not-a-function"]);
    assert_eq!(lab.codes(":type const oops (λx. x)"), ["unbound-variable", "needs-annotation"]);
    for one_mistake in [
        "pair (λx. x) z : ℕ",
        "pair (λx. x) z z : (ℕ → ℕ) × ℕ",
        "λx:Nta. suc x",
        "id [𝔹] z : ℕ",
        "id [𝔹] true : ℕ",
        "cons [𝔹] true (nil [𝔹]) : List ℕ",
        "fst (pair z)",
        "pair z [_]",
        "let x = z z in not (x x)",
        "cons z (nil ℕ)",
    ] {
        assert_eq!(lab.codes(&format!(":type {one_mistake}")).len(), 1, "{one_mistake}");
    }
}

#[test]
fn a_partly_written_run_is_one_mistake() {
    let mut lab = Lab::new();
    assert_eq!(
        lab.declare(":set inference local").codes(":type compose [ℕ] [_] [ℕ] suc suc"),
        ["partial-type-arguments"]
    );
}

#[test]
fn a_failed_definition_gives_one_error_and_enters_nothing() {
    let mut lab = Lab::new();
    let replies = lab.file("a.slti", BROKEN).all(":load a.slti");
    let lines: Vec<_> = replies
        .iter()
        .flat_map(|reply| list(&reply["errors"]))
        .map(|error| error["line"].clone())
        .collect();
    assert_eq!(lines, [3, 5, 6]);
    assert_eq!(
        replies[1],
        json!({ "ok": false, "errors": [], "depends_on": ["wrong"], "notes": ["a.slti:4:1 has no verdict until `wrong` is mended"] })
    );
    assert_eq!(
        lab.codes(":type wrong\n:type later\n:type worst\n:type fine"),
        ["failed-definition"; 3]
    );
    assert_eq!(lab.codes("def fine = z z\n:check fine : ℕ"), ["not-a-function"]);
    assert_eq!(lab.codes("def typo = (z\ndef user = typo"), ["syntax"]);
}

#[test]
fn places_reach_into_files_that_failed_to_load() {
    let mut lab = Lab::new();
    lab.file("a.slti", BROKEN);
    let unloaded = lab.json(":type-at a.slti:3:27");
    assert_eq!(lab.codes(":type fine"), ["unbound-variable"]);
    let error = lab.all(":load a.slti")[0]["errors"][0].clone();
    assert_eq!(lab.json(":type-at a.slti:3:27"), unloaded);
    let row = &unloaded["subterms"][0];
    assert_eq!(
        json!([row["text"], row["mode"], row["expected"], row["locals"], row["spine"]]),
        json!(["n", "check", "ℕ", ["n : ℕ"], "suc n"])
    );
    let pasted =
        format!(":type-at --> {}:{}:{}", string(&error["file"]), error["line"], error["column"]);
    assert_eq!(lab.json(&pasted)["subterms"][0]["text"], "suc");
    assert_eq!(
        lab.codes(":type-at a.slti:90:1\n:type-at a.slti\n:type-at b.slti:1:1"),
        ["usage", "usage", "file"]
    );
}

#[test]
fn bare_commands_take_the_latest_query_and_names_open_definitions() {
    let mut lab = Lab::new();
    lab.text("def bad = cons z nil\ndef good = id z\ndef waiting = bad");
    assert_eq!(lab.field(":fix", "term"), "cons z (nil [ℕ])");
    assert_eq!(lab.json(":types good")["subterms"][0]["text"], "id z");
    assert_eq!(lab.json(":why")["type_arguments"][0]["type"], "ℕ");
    assert_eq!(lab.json(":types bad")["subterms"][0]["text"], "cons z nil");
    assert_eq!(lab.json(":trace (good)")["derivation"]["rule"], "Var");
}

#[test]
fn fits_really_fit() {
    let mut lab = Lab::with_context(
        "type N; type B; type List A; assume z : N; assume yes : B; assume nil : ∀X. List X",
    );
    lab.declare("assume choose : ∀X. X → X → X; assume length : ∀X. List X → N");
    let mut fits =
        |query: &str| string(&lab.error(&format!(":type {query}"))["fields"]["fits"]).to_owned();
    assert_eq!(fits("λb:B. λn:N. choose _ z"), "n : N, z : N");
    assert_eq!(fits("ΛA. λxs:List A. choose xs _"), "xs : List A, nil [A] : List A");
    assert_eq!(fits("length _"), "nil [B] : List B");
    assert_eq!(fits("λyes:N. (_ : N)"), "yes : N, z : N");
}
