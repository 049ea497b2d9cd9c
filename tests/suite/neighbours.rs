//! The two systems on either side: `:ml`, and `+explicit`.

use insta::assert_snapshot;

use crate::errors::session;
use crate::lab::{Lab, rules};

#[test]
fn ml_says_why_there_is_no_type() {
    let mut lab = Lab::new();
    lab.declare("assume auto : (∀X. X → X) → ℕ; data Poly = poly (∀X. X → X)");
    assert_snapshot!(session(
        &mut lab,
        &[
            ":ml λf:∀X. X → X. f f",
            ":ml λf. (f z, f true)",
            ":ml z z",
            ":ml λr. r.x",
            ":ml {x = 1}.y",
            ":ml auto id",
            ":ml λp. match p with poly f → f 1",
            ":ml λp. let {X, x} = p in 0",
            ":ml λx:ℕ. x",
        ]
    ));
}

#[test]
fn an_error_of_one_system_does_not_stand_for_the_other() {
    let mut lab = Lab::new();
    assert!(lab.text("def f = λx. x x").contains("error[needs-annotation]"));
    assert!(lab.text(":ml f").contains("error[not-ml]"));
    assert!(lab.text(":why f").contains("the error at 1:9 is shown above"));

    assert!(lab.text(":ml λx. x x").contains("error[not-ml]"));
    assert!(lab.text(":why").contains("error[needs-annotation]"));
}

#[test]
fn ml_sets_every_written_type_aside() {
    let mut lab = Lab::new();
    lab.declare("def rec size (xs : List ℕ) : ℕ = match xs with nil → 0 | cons _ r → suc (size r)");
    for (query, ty) in [
        ("size", "∀X. List X → ℕ"),
        ("(size)", "List ℕ → ℕ"),
        ("λx. x : ℕ → ℕ", "∀X. X → X"),
        ("ΛA B. λx:B. (x : A)", "∀X. X → X"),
        ("id [𝔹] z", "ℕ"),
        ("let f : ℕ → ℕ = λx. x in (f 1, f true)", "ℕ × 𝔹"),
        ("λx. (x; {a = x}.a)", "Unit → Unit"),
        ("λx. match x with _ → x", "∀X. X → X"),
        ("(λ{a = x}. x) {a = 1, b = true}", "ℕ"),
        (
            "λr. match r with {a = x} → if true then r else {a = x, b = 2}",
            "∀X. {a : X, b : ℕ} → {a : X, b : ℕ}",
        ),
    ] {
        assert_eq!(lab.field(&format!(":ml {query}"), "type"), ty, "{query}");
    }
    for term in ["λr. r.a r", "λr. (r.a 1, r.a true)"] {
        assert!(lab.text(&format!(":ml {term}")).contains("has no ML type"), "{term}");
    }
    assert!(lab.text(":ml (true : ℕ)").contains("sets aside"));
    assert_eq!(lab.codes(":ml oops; :ml suc _"), ["unbound-variable", "not-ml"]);
    assert_eq!(lab.json(":m ℕ := ?")["decorated"], "ℕ");
}

#[test]
fn explicit_derivations() {
    let mut lab = Lab::new();
    lab.file("f", "def f (xs : List ℕ) : ℕ =\n  let n = length xs in\n  not n").text(":load f");
    assert_snapshot!(session(
        &mut lab,
        &[
            ":trace +explicit +tree ΛX. λx. id x : ∀X. X → X",
            ":trace +explicit +brief rapp (1, true) (λ(a, b). a) : ℕ",
            ":trace +explicit +blank +tree id z",
            ":step +explicit id z",
            ":trace +explicit +brief 2:12",
            ":trace +explicit λx. x",
            ":export +explicit a.txt λx. x",
            ":trace +spec +explicit z",
        ]
    ));
    assert_eq!(lab.host.files.len(), 1);
    let exported = lab.declare(":trace +explicit id z; :export a.json").read("a.json");
    let exported: serde_json::Value = serde_json::from_str(&exported).unwrap();
    assert_eq!(rules(&exported["derivation"]), ["T-App", "T-TApp", "T-Var", "T-Var"]);
}
