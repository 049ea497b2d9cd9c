//! `:annotations`, `:erase`, `:fix` and `:compare`.

use insta::assert_snapshot;
use serde_json::json;

use crate::errors::session;
use crate::lab::{Lab, list, string};

#[test]
fn answers() {
    assert_snapshot!(session(
        &mut Lab::new(),
        &[
            ":annotations pair [ℕ] [List ℕ] z (nil [ℕ])",
            ":erase",
            ":fix right z",
            ":fix z",
            ":fix suc true",
            ":compare rapp z (λy. y)"
        ],
    ));
}

#[test]
fn a_needed_annotation_names_its_condition() {
    let mut lab = Lab::new();
    for (query, conditions) in [
        ("λx:ℕ. x", json!([1])),
        ("id [ℕ → ℕ] (λx. x)", json!([1])),
        ("right [𝔹] z", json!([2])),
        ("bot [ℕ → ℕ] z", json!([3])),
        ("bot [∀X. X → X] [ℕ] z", json!([4, "redundant"])),
        ("nil [ℕ]", json!([null])),
    ] {
        let reply = lab.json(&format!(":annotations {query}"));
        let found = list(&reply["annotations"]).iter().map(|it| {
            if it["needed"] == true { it["condition"].clone() } else { "redundant".into() }
        });
        assert_eq!(found.collect::<serde_json::Value>(), conditions, "{query}");
    }
}

#[test]
fn erasure_is_not_greedy() {
    let mut lab = Lab::new();
    assert_eq!(
        lab.field(":erase id [ℕ → ℕ → ℕ] (λx:ℕ. λy:ℕ. x)", "term"),
        "id [ℕ → ℕ → ℕ] (λx. λy. x)"
    );
    assert_eq!(lab.field(":erase (const z : 𝔹 → ℕ) true", "term"), "const z true");
    assert_eq!(
        lab.field(":erase let f : ℕ → ℕ = λx:ℕ. x in id [ℕ] (f z)", "term"),
        "let f : ℕ → ℕ = λx. x in id (f z)"
    );
}

#[test]
fn a_long_spine_falls_back_to_a_local_minimum_and_says_so() {
    let mut lab = Lab::new();
    lab.declare("assume eat : ∀X. X → ∀Y. Y");
    let query = format!("eat z{} [ℕ]", " [∀X. X → ∀Y. Y] z".repeat(20));
    let reply = lab.json(&format!(":erase {query}"));
    assert_eq!(json!([reply["count"], reply["fewest"]]), json!([21, false]));
    assert!(lab.text(":erase").contains("locally minimal"));
}

#[test]
fn repairs_add_the_least() {
    let mut lab = Lab::new();
    lab.declare("assume p : (∀X. X → X) → ℕ; assume same : ∀X. X → X → X");
    for (query, repair) in [
        ("cons z nil", "cons z (nil [ℕ])"),
        ("(λx. x) z", "(λx:ℕ. x) z"),
        ("λx. x : ∀X. X → X", "ΛX. λx. x"),
        ("p (λx. x)", "p (ΛX. λx. x)"),
        ("same id suc", "same (id [ℕ]) suc"),
        ("same id (λx. x)", "same id (ΛX. λx. x)"),
        ("pair [ℕ] z nil : ℕ × List 𝔹", "pair [ℕ] z (nil [𝔹])"),
        ("right [_] [ℕ] z", "right [ℕ] [ℕ] z"),
        ("pair [_] [List ℕ] z nil", "pair [_] [List ℕ] z (nil [ℕ])"),
        ("ΛA. λa:A. λx. a : ∀A. A → ∀B. B → A", "ΛA. λa:A. ΛB. λx. a"),
        ("λx. x x", "λx:∀X. X → X. x x"),
        ("let f = λx. x in f true", "let f = λx:𝔹. x in f true"),
        ("λf. pair (p f) (f true)", "λf:∀X. X → X. pair (p f) (f true)"),
    ] {
        assert_eq!(lab.field(&format!(":fix {query}"), "term"), repair);
    }
    assert_eq!(lab.field(":fix same (λx. x) id", "type").matches('→').count(), 1);
    assert_eq!(lab.json(":fix right z")["stand_in"], "ℕ");
    assert_eq!(lab.error(":type cons z nil")["repair"], "cons z (nil [ℕ])");
}

#[test]
fn ill_typed_is_said_only_where_it_is_known() {
    let mut lab = Lab::new();
    let mut note = |query: &str| string(&lab.json(&format!(":fix {query}"))["notes"][0]).to_owned();
    for known in ["z z", "λx. z : ∀X. X → X", "{a = z}.b"] {
        assert!(note(known).contains("is ill typed"), "{known}");
    }
    // Here the annotations that are missing as well are offered.
    for mixed in [
        "map (λx. not x) (cons z nil)",
        "let f = λx. suc x in not (f z)",
        "λb. if b then z else true",
    ] {
        let notes = Lab::new().json(&format!(":fix {mixed}"))["notes"].to_string();
        assert!(notes.contains("a real type error"), "{mixed}: {notes}");
    }
    // The first has no type, which outlines cannot show. The second has one.
    for unknown in ["(λx. x x) (λx. x x)", "z [𝔹]"] {
        assert!(note(unknown).contains("gave up"), "{unknown}");
    }
    assert!(
        note("λl. suc (match l with cons x _ → x)")
            .ends_with(":15, on `match l with cons x _ → x`")
    );
}

#[test]
fn an_ml_term_is_repaired_at_any_size() {
    let deep = format!(":fix {}nil{} : List ℕ", "id (".repeat(20_000), ")".repeat(20_000));
    assert_eq!(Lab::new().json(&deep)["added"], 1);
    let mut lab = Lab::new();
    lab.text(&format!("def f = λx. {}x", "id ".repeat(100)));
    assert_eq!(
        json!([lab.json(":fix")["added"], lab.json(":fix")["type"]]),
        json!([2, "∀X. X → X"])
    );
    let lets: String =
        (0..500).map(|n| format!("let f{} = λx. f{n} (f{n} x) in ", n + 1)).collect();
    let reply = Lab::new().json(&format!(":fix let f0 = λx. x in {lets}(f500 z, f500 true)"));
    assert_eq!(json!([reply["added"], reply["type"]]), json!([1002, "ℕ × 𝔹"]));
}

#[test]
fn a_definition_gets_its_most_general_type() {
    let mut lab = Lab::new();
    lab.declare("type K A B = A");
    for (definition, repair) in [
        ("k = λx y. x", "ΛX Y. λx:X. λy:Y. x"),
        ("k = ΛA. λa:A. λb. a", "ΛA. ΛX. λa:A. λb:X. a"),
        ("k = right z", "ΛX. right [X] z"),
        ("k x = x", "def k [X] (x : X) = x"),
        ("k = λx. let i = id in const x i", "ΛX. λx:X. let i = id in const x i"),
        ("k = λn. ΛX. (n : K ℕ X)", "λn:ℕ. ΛX. (n : K ℕ X)"),
    ] {
        assert_eq!(lab.error(definition)["repair"], repair);
        assert_eq!(lab.field(":fix", "term"), repair);
    }
    let impredicative = ":fix λn f. ΛX. (f f, (n : K ℕ X))";
    assert!(lab.field(impredicative, "term").starts_with("λn:ℕ. λf:∀"));
}

#[test]
fn a_failed_definition_counts_by_its_stated_type() {
    let mut lab = Lab::new();
    lab.text("def p : ℕ → Option ℕ = λn. none; def l = cons (p 1) nil");
    assert_eq!(lab.field(":fix l", "term"), "cons (p 1) (nil [Option ℕ])");
    lab.text("def q = z z; def m = cons (q, λx. x) (length nil)");
    assert!(lab.text(":fix m").contains("until `q` is mended"));
}

#[test]
fn a_repair_does_not_hide_a_confused_type_variable() {
    let mut lab = Lab::new();
    let error = lab.error(":fix ΛX. ΛX. λ(a:X) b. a : ∀A B. A → B → A");
    let hides = list(&error["related"]).last().unwrap();
    assert_eq!(
        json!([hides["column"], hides["message"]]),
        json!([11, "this `X` hides the earlier one"])
    );
    assert_eq!(lab.error(":fix ΛX Y. λ(a:Y) b. a : ∀A B. A → B → A")["code"], "mismatch");
}

#[test]
fn a_missing_type_argument_is_offered_beside_a_real_error() {
    for command in [":check", ":fix"] {
        let reply = Lab::new().json(&format!("{command} cons 1 (cons true nil) : List ℕ"));
        assert_eq!(reply["errors"][1]["help"][0], "write `nil [ℕ]`, in parentheses");
    }
}
