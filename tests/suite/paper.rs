//! The paper's examples, the consequences of its rules, and faults that other checkers have had.

use serde_json::json;

use crate::lab::{Lab, column, rules};

fn lab() -> Lab {
    let mut lab = Lab::new();
    lab.declare(
        "assume x : ℕ; assume f : ∀X. ℕ → ℕ; assume h : ∀X Y. Y → X; assume g : ∀X. (ℕ → X) → X",
    );
    lab.declare("assume two : ∀A B. A → ∀C D. C → B × D");
    lab
}

#[test]
fn accepted_examples_elaborate_as_the_paper_says() {
    let mut lab = lab();
    for (query, elaboration) in [
        ("id z", "id [ℕ] z"),
        ("pair (λx. x) z : ⟨(ℕ → ℕ) × ℕ⟩", "pair [ℕ → ℕ] [ℕ] (λx:ℕ. x) z"),
        ("rapp x λy. y : ℕ", "rapp [ℕ] [ℕ] x (λy:ℕ. y)"),
        ("right [𝔹] z", "right [𝔹] [ℕ] z"),
        ("right [_] [ℕ] z : 𝔹 + ℕ", "right [𝔹] [ℕ] z"),
        ("bot [ℕ → ℕ] z", "bot [ℕ → ℕ] z"),
        ("bot [∀Y. Y → Y] z", "bot [∀Y. Y → Y] [ℕ] z"),
        ("h z : 𝔹", "h [𝔹] [ℕ] z"),
        ("id suc x : ℕ", "id [ℕ → ℕ] suc x"),
        ("id right z : 𝔹 + ℕ", "id [∀X Y. Y → X + Y] right [𝔹] [ℕ] z"),
        ("two z [𝔹] true : ℕ × 𝔹", "two [ℕ] [ℕ] z [𝔹] [𝔹] true"),
        ("cons z (nil [ℕ])", "cons [ℕ] z (nil [ℕ])"),
        ("ΛX. λx. x : ∀X. X → X", "ΛX. λx:X. x"),
        ("(λx:ℕ. x) z", "(λx:ℕ. x) z"),
        ("pair [ℕ] [𝔹] z", "pair [ℕ] [𝔹] z"),
        ("pair z : 𝔹 → ℕ × 𝔹", "pair [ℕ] [𝔹] z"),
        ("(pair z) z", "pair [ℕ] [ℕ] z z"),
        ("f [ℕ] z", "f [ℕ] z"),
        ("(ΛX. λx:X. x) z", "(ΛX. λx:X. x) [ℕ] z"),
        ("const id z [ℕ]", "const [∀X. X → X] [ℕ] id z [ℕ]"),
    ] {
        assert_eq!(lab.elab(query), elaboration);
    }
}

#[test]
fn rejected_examples_have_the_papers_fields() {
    let mut lab = lab();
    let mismatch = json!({
        "synthesized type": "𝔹 → 𝔹",
        "expected type": "?X := ℕ → ℕ",
        "contextual match": "?X × ?Y := (ℕ → ℕ) × ℕ",
        "difference": "𝔹 is not ℕ",
    });
    for (query, code, fields) in [
        ("pair (λx. x) z", "needs-annotation", json!({ "expected type": "?X" })),
        ("right z", "unsolved-meta", json!({ "synthesized type": "?X + ℕ" })),
        ("h z", "unsolved-meta", json!({ "synthesized type": "?X" })),
        ("bot z", "not-a-function", json!({ "applicand type": "?X" })),
        ("bot z : ℕ", "not-a-function", json!({ "applicand type": "?X" })),
        ("pair (λx:𝔹. x) z : (ℕ → ℕ) × ℕ", "mismatch", mismatch),
        (
            "cons z nil",
            "mismatch",
            json!({ "synthesized type": "∀X. List X", "expected type": "List ?X := List ℕ", "synthetic match": "?X := ℕ" }),
        ),
        ("λx. x : ∀X. X → X", "mismatch", json!({ "expected type": "∀X. X → X" })),
        ("(λx. x) z", "needs-annotation", json!({})),
        ("pair z", "unsolved-meta", json!({ "synthesized type": "?Y → ℕ × ?Y" })),
        (
            "rapp z (λy. y)",
            "needs-annotation",
            json!({ "expected type": "ℕ → ?Y", "synthetic match": "?X := ℕ" }),
        ),
        ("f z : ℕ", "unsolved-meta", json!({ "synthesized type": "ℕ" })),
        ("z z", "not-a-function", json!({ "applicand type": "ℕ" })),
        ("id z z", "not-a-function", json!({ "applicand type": "ℕ" })),
        ("bot [_] [ℕ] z", "not-polymorphic", json!({ "applicand type": "?X" })),
        (
            "two z [𝔹] : ∀D. 𝔹 → ℕ × D",
            "unsolved-meta",
            json!({ "synthesized type": "∀C D. C → ?B × D" }),
        ),
        ("id [T] z", "unbound-type", json!({})),
    ] {
        let error = lab.error(&format!(":type {query}"));
        assert_eq!((&error["code"], &error["fields"]), (&json!(code), &fields), "{query}");
    }
}

#[test]
fn matching_examples() {
    let mut lab = lab();
    for (problem, decorated) in [
        ("∀X. X → X := ? → ? → ℕ", "∀X=X. X → (X, ? → ℕ)"),
        ("∀X Y. X → Y → X := ? → ? → ℕ", "∀X=ℕ. ∀Y=Y. X → Y → X"),
        ("ℕ → ℕ := ? → ℕ", "ℕ → ℕ"),
        ("∀X. X → X := ?", "∀X. X → X"),
    ] {
        assert_eq!(lab.field(&format!(":match {problem}"), "decorated"), decorated);
    }
    assert_eq!(lab.field(":match ?X × ?Y := ℕ × 𝔹", "solution"), "[ℕ/?X, 𝔹/?Y]");
    assert_eq!(
        lab.codes(":match ℕ := ? → ℕ\n:match ?X × ?X := ℕ × 𝔹"),
        ["not-a-function", "mismatch"]
    );
    assert_eq!(
        lab.declare("type X").field(":match ∀X. X → X := ? → X", "decorated"),
        "∀X'=X. X' → X'"
    );
}

#[test]
fn the_worked_derivation_has_the_algorithms_rules() {
    let reply = lab().json(":trace pair (λx. x) z : (ℕ → ℕ) × ℕ");
    let expected = "AppChk ?App ?App ?Head Var MForall MForall MArr MArr MType ?Forall ?Forall ?Chk Abs Var ?Chk Var";
    assert_eq!(rules(&reply["derivation"]).join(" "), expected);
}

#[test]
fn the_strategies_differ_where_they_should() {
    let mut lab = lab();
    for (query, verdicts) in [
        ("pair (λx. x) z : (ℕ → ℕ) × ℕ", [false, false, true, true]),
        ("rapp z (λy. y) : ℕ", [false, false, true, true]),
        ("right [𝔹] z", [false, false, true, true]),
        ("g (λx. x)", [false, true, false, true]),
        ("rapp z (λy. y)", [false, false, false, true]),
    ] {
        let reply = lab.json(&format!(":compare {query}"));
        assert_eq!(
            ["local", "colored", "spine", "combined"]
                .map(|name| reply["strategies"][name]["ok"] == true),
            verdicts,
            "{query}"
        );
    }
}

#[test]
fn substitution_and_printing_do_not_capture() {
    let mut lab = Lab::new();
    assert_eq!(lab.type_of("ΛB. (ΛA. ΛB. λx:A. x) [B]"), "∀B B'. B → B");
    assert_eq!(lab.type_of("ΛY. λx:Y. x : ∀X. X → X"), "∀X. X → X");
    assert_eq!(lab.type_of("λf:(∀X. X → X). λg:ℕ → ℕ. g"), "(∀X. X → X) → (ℕ → ℕ) → ℕ → ℕ");
    assert_eq!(lab.elab("ΛA. λx:A. ΛA. id x"), "ΛA. λx:A. ΛA'. id [A] x");
    assert_eq!(lab.elab("Λℕ. id z"), "Λℕ'. id [ℕ] z");
    assert_eq!(lab.value("λy:ℕ. (λx:ℕ. λy:𝔹. x) y"), "λy:ℕ. λy':𝔹. y");
}

#[test]
fn shadowed_types_are_distinct_and_print_so() {
    let mut lab = Lab::new();
    let error = lab.error(":check ΛA. λx:A. ΛA. x : ∀A. A → ∀A. A");
    assert_eq!(error["fields"], json!({ "synthesized type": "A#1", "expected type": "A" }));
    let error = lab.declare("type T = ℕ; def a : T = z; type T = 𝔹").error(":check a : T");
    assert_eq!(
        error["fields"],
        json!({ "synthesized type": "T#1", "expected type": "T", "difference": "ℕ is not 𝔹" })
    );
    assert_eq!(lab.type_of("a : T#1"), "T#1");
    let error = lab.error(":type ΛA. λf:List (∀B. B → A). (f : List (∀A. A → A))");
    assert_eq!(error["fields"]["difference"], "∀B. B → A is not ∀A. A → A");
}

#[test]
fn errors_point_at_the_right_place() {
    let mut lab = Lab::new();
    for (item, code, columns) in [
        (":type λf:(∀A. (∀B. B → A) → A). f (ΛB. λx:B. x)", "mismatch", [36, 47]),
        (":type λb:(∀X. X). b z", "not-a-function", [19, 20]),
        (":type pair (λx. x) z", "needs-annotation", [13, 18]),
        (":type λx:ℕ. ё", "unbound-variable", [13, 14]),
    ] {
        let error = lab.error(item);
        assert_eq!(
            json!([error["code"], error["column"], error["end_column"]]),
            json!([code, columns[0], columns[1]])
        );
    }
    assert_eq!(
        lab.error(":type λf:(∀A. (∀B. B → A) → A). f (ΛB. λx:B. x)")["message"],
        "`B` would escape its scope"
    );
    let holes = lab.json(":type pair _a _b");
    assert_eq!(column(&holes["errors"], "code"), ["hole", "hole"]);
    assert_eq!(
        [0, 1].map(|it| holes["errors"][it]["fields"]["expected type"].clone()),
        ["?X", "?Y"]
    );
}

#[test]
fn aliases_are_transparent_and_kept() {
    let mut lab = Lab::new();
    lab.declare(
        "type WithNat A = A × ℕ; type Endo A = A → A; type Id = ∀X. Endo X; type Const A = ℕ",
    );
    lab.declare(
        "assume poly : Id; assume ghost : ∀X. Const X → ℕ; assume run : ∀X. (Const X → ℕ) → X → X",
    );
    assert_eq!(lab.type_of("λp:WithNat 𝔹. fst p"), "WithNat 𝔹 → 𝔹");
    assert_eq!(lab.elab("poly z"), "poly [ℕ] z");
    assert_eq!(lab.type_of("poly [𝔹]"), "Endo 𝔹");
    assert_eq!(lab.codes(":type ghost (z : Const 𝔹)"), ["unsolved-meta"]);
    assert_eq!(lab.elab("run (λn. n) true"), "run [𝔹] (λn:ℕ. n) true");
    lab.declare("assume both : ∀X. (Const X → Id → ℕ) → X → X");
    assert_eq!(lab.elab("both (λn f. n) z"), "both [ℕ] (λn:ℕ. λf:Id. n) z");
}
