//! Values, the prelude's functions, and the budget.

use insta::assert_snapshot;

use crate::errors::session;
use crate::lab::Lab;

#[test]
fn values_and_reductions() {
    let items = [
        "add 2 3",
        "mul it it",
        "left [ℕ] [𝔹] 1",
        "λn:ℕ. add 2 n",
        "λn:ℕ. add n 2",
        "not (bot [𝔹])",
        ":reduce fst (pair 1 true)",
        ":info it map ℕ",
    ];
    assert_snapshot!(session(&mut Lab::new(), &items));
}

#[test]
fn the_prelude_computes_what_its_comments_say() {
    let mut lab = Lab::new();
    lab.declare(":load church\ndef xs = cons 1 (cons 2 (cons 3 (nil [ℕ])))");
    for (term, value) in [
        ("flip sub 2 (compose (mul 2) pred 5)", "6 : ℕ"),
        ("pair (pow 2 10) (sub 2 5)", "pair 1024 0 : ℕ × ℕ"),
        ("pair (and (eq 3 3) (leq 2 3)) (or (eq 3 4) (even 3))", "pair true false : 𝔹 × 𝔹"),
        ("swap (curry (id [ℕ × 𝔹]) (uncurry add (pair 1 2)) (isZero z))", "pair true 3 : 𝔹 × ℕ"),
        ("case (right [𝔹] 4) (λb:𝔹. z) (app suc)", "5 : ℕ"),
        ("getOr 9 (mapOption suc (head (reverse xs)))", "4 : ℕ"),
        ("getOr 9 (head (nil [ℕ]))", "9 : ℕ"),
        ("filter even (append xs (map suc xs))", "cons 2 (cons 2 (cons 4 (nil [ℕ]))) : List ℕ"),
        ("pair (length xs) (sum (replicate 4 (rapp 4 suc)))", "pair 3 20 : ℕ × ℕ"),
        (
            "toNat (cpred (cpow (fromNat 2) (cmul (fromNat 2) (cadd (csuc czero) (fromNat 2)))))",
            "63 : ℕ",
        ),
        ("toBool (cor (cand ctrue cfalse) (cnot (cisZero (csuc czero))))", "true : 𝔹"),
        ("toList (cmap suc (ccons 1 (cnil [ℕ])))", "cons 2 (nil [ℕ]) : List ℕ"),
        (
            "pair (cleft [ℕ] [𝔹] 1 suc (const z)) (cright [ℕ] true isZero not)",
            "pair 2 false : ℕ × 𝔹",
        ),
    ] {
        assert_eq!(lab.text(term).trim_end(), value);
    }
}

#[test]
fn json_keeps_every_annotation() {
    assert_eq!(Lab::new().value("some (pair 1 true)"), "some [ℕ × 𝔹] (pair [ℕ] [𝔹] 1 true)");
}

#[test]
fn the_budget_can_be_changed() {
    let mut lab = Lab::new();
    lab.declare("1\n:set budget 50");
    assert_eq!(lab.codes("mul 20 20\n:reduce mul 20 20"), ["limit", "limit"]);
    assert_eq!(lab.value("it"), "1");
    assert_eq!(lab.declare(":set budget 5000").value("mul 20 20"), "400");
}
