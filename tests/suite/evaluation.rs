//! Values, the prelude's functions, and what evaluation may cost.

use insta::assert_snapshot;

use crate::errors::session;
use crate::lab::{Lab, list};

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
    assert_eq!(lab.codes("foldNat 400 z suc\n:reduce foldNat 400 z suc"), ["limit", "limit"]);
    assert_eq!(lab.value("it"), "1");
    assert_eq!(lab.declare(":set budget 5000").value("foldNat 400 z suc"), "400");
}

#[test]
fn arithmetic_on_numerals_takes_a_few_steps() {
    let mut lab = Lab::new();
    lab.file("f", "def big = pow 10 18").declare(":load f\n:set budget 12");
    for _ in ["as loaded", "and reloaded"] {
        for (term, value) in [
            ("eq 123456789 123456789", "true"),
            ("pow 2 50", "1125899906842624"),
            ("sub 5 1000000000", "0"),
            ("leq big (pred big)", "false"),
            ("add (mul 999999999 1000000000) 1000000000", "1000000000000000000"),
            ("and (even big) (iszero big)", "false"),
            ("add (pow 1 big) (add (pow 0 big) (pow 0 0))", "2"),
            ("flip sub 1 big", "999999999999999999"),
            ("λb:𝔹. if b (sub big big) z", "λb:𝔹. if [ℕ] b 0 0"),
        ] {
            assert_eq!(lab.value(term), value);
        }
        lab.declare(":reload");
    }
}

#[test]
fn the_definitions_remain_the_meaning_of_arithmetic() {
    let mut lab = Lab::new();
    assert_eq!(lab.value("add 2"), "λn:ℕ. suc (suc n)");
    assert_eq!(lab.value("mul 2 (bot [ℕ])"), lab.value("add (bot [ℕ]) (add (bot [ℕ]) 0)"));
    assert_eq!(list(&lab.json(":reduce add 2 3")["steps"]).len(), 8);

    lab.declare("def plus = add\ndef add (m n : ℕ) = m\ndata Answer = false | true");
    assert_eq!(lab.value("(add 2 3, plus 2 3)"), "pair [ℕ] [ℕ] 2 5");
    assert_eq!(lab.value("if (eq 1 1) 1 0"), "1");
    let mut bare = Lab::with_context("data ℕ = z | suc ℕ\ndef pred (n : ℕ) = suc n");
    assert_eq!(bare.value("pred z"), "suc z");
}

/// Each budget is the least with which release 0.1 evaluates the term.
#[test]
fn what_fitted_a_budget_in_the_first_release_still_does() {
    let mut lab = Lab::new();
    lab.declare(":load church\ndata T = leaf | one T | two T ℕ T with foldT");
    for (term, budget) in [
        ("z", 1),
        ("not true", 2),
        ("suc (suc z)", 2),
        ("cons [ℕ]", 1),
        ("foldNat 100 z suc", 104),
        ("let f = foldNat [ℕ] in f 3 (f 0 z suc) suc", 11),
        ("length (reverse (replicate 50 z))", 477),
        ("sum (map (mul 2) (filter even (replicate 9 4)))", 594),
        ("if true z (foldNat 100000 z suc)", 1),
        ("foldList (nil [ℕ]) z (foldNat 100000 add (id [ℕ → ℕ → ℕ]))", 2),
        ("λb:𝔹. let n = if b (foldNat 50 z suc) z in pair n (pair n n)", 72),
        ("foldT (one (two (one leaf) 1 leaf)) z suc (λa n b. a)", 15),
        ("λt:T. foldT (one (one t)) z suc (λa n b. a)", 18),
        ("λn:ℕ. eq n 3", 309),
        ("λn:ℕ. pow 2 (suc n)", 86),
        ("toNat (cpred (cpow (fromNat 2) (fromNat 6)))", 2039),
        ("cmul (fromNat 3) (fromNat 4)", 86),
        ("map", 19),
        ("bot [ℕ → ℕ → ℕ] 1 2", 3),
        ("case (left [ℕ] [ℕ] 1) suc (foldNat 100000 suc (id [ℕ → ℕ]))", 5),
    ] {
        assert_eq!(lab.declare(&format!(":set budget {budget}")).codes(term), [""; 0], "{term}");
    }
}

#[test]
fn taking_a_value_apart_is_one_step() {
    let mut lab = Lab::new();
    lab.declare(":set budget 1");
    assert_eq!(lab.value("match 3 with z → 0 | suc n → n"), "2");
    assert_eq!(lab.value("let {X, x} = {*ℕ, 1} as ∃X. X in 3"), "3");
}

/// `source.rs` checks that the evaluator does not grow the native stack to get by.
#[test]
fn deep_evaluation_needs_no_native_stack() {
    let evaluate = || {
        let mut lab = Lab::new();
        let chain: String = (0..3_000).map(|_| "def n = suc n\n").collect();
        lab.declare(&format!("def n = 0\n{chain}assume f : ℕ → ℕ"));
        assert_eq!(lab.value("length (reverse (replicate 200000 z))"), "200000");
        assert_eq!(lab.value("foldNat 500000 suc (compose suc) z"), "500001");
        assert_eq!(lab.value("n"), "3000");
        assert_eq!(lab.value("foldNat 20000 z f").matches('f').count(), 20_000);
        assert_eq!(lab.value("const 1 it"), "1");
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(evaluate).unwrap().join().unwrap();
}

#[test]
fn nested_functions_that_use_every_variable_around_them() {
    let depth = 3_000;
    let binders: String = (0..depth).map(|it| format!("rapp {it} (λx{it}:ℕ. ")).collect();
    let digits: String = (0..depth).map(|it| format!("sub (add x{it} (")).collect();
    let term = format!("{binders}{digits}z{}{}", ")) 1".repeat(depth), ")".repeat(depth));
    assert_eq!(Lab::new().value(&term), (depth * (depth - 1) / 2 - depth).to_string());
}

#[test]
fn a_spent_budget_says_what_to_write() {
    let mut lab = Lab::new();
    let error = lab.declare(":set budget 9").error("foldNat 99 z suc");
    assert_eq!(error["help"][0], "`:set budget 20000000` allows more");
    assert_eq!(lab.text(":help budget"), lab.text(":help set"));
}
