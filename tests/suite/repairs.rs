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
fn no_repair_says_why() {
    let mut lab = Lab::new();
    let mut note = |query: &str| string(&lab.json(&format!(":fix {query}"))["notes"][0]).to_owned();
    assert!(note("map (λx. not x) (cons z nil)").contains("ill typed"));
    assert!(
        note(&format!("{}nil{} : List ℕ", "id (".repeat(20_000), ")".repeat(20_000)))
            .contains("gave up")
    );
}

/// The figures in the docs are these.
#[test]
fn share_of_the_preludes_annotations_that_each_strategy_can_omit() {
    let names = include_str!("../../prelude/base.slti")
        .lines()
        .filter_map(|line| line.strip_prefix("def ")?.split(' ').next());
    let mut lab = Lab::new();
    let explicit: Vec<String> = names
        .map(|name| {
            let reply = lab.json(&format!(":compare {name}"));
            format!(
                "{} : {}",
                string(&reply["strategies"]["spine"]["elab"]),
                string(&reply["strategies"]["spine"]["type"])
            )
        })
        .collect();
    let total: usize = explicit
        .iter()
        .map(|query| list(&lab.json(&format!(":annotations {query}"))["annotations"]).len())
        .sum();
    let mut table = String::new();
    for strategy in ["local", "colored", "spine", "combined"] {
        lab.declare(&format!(":set inference {strategy}"));
        let kept: u64 = explicit
            .iter()
            .map(|query| lab.json(&format!(":erase {query}"))["count"].as_u64().unwrap())
            .sum();
        let row = format!(
            "| `{strategy}` | {kept} of {total} | {:.0}% |",
            100.0 - 100.0 * kept as f64 / total as f64
        );
        table += &(row + "\n");
    }
    assert!(
        include_str!("../../docs/annotations.md").contains(&table),
        "the docs should say\n{table}"
    );
}
