//! One mistake gives one error, and no false answer.

use crate::lab::{Lab, column, list};

/// The file's first item must have the only error, and none after it a verdict.
fn assert_one_error(file: &str, code: &str) {
    let replies = Lab::new().file("f", file).all(":load f");
    let (load, items) = replies.split_last().unwrap();
    assert_eq!(
        (column(&items[0]["errors"], "code"), &load["ok"]),
        (vec![code.to_owned()], &false.into()),
        "{file}"
    );
    assert!(items.len() > 1, "{file}");
    for reply in &items[1..] {
        assert!(reply["ok"] == false && list(&reply["errors"]).is_empty(), "{file}: {reply}");
    }
}

#[test]
fn a_failed_declaration_hides_the_older_meaning_in_a_file() {
    assert_one_error("pred = λn:ℕ. oops\npred 5\n:type pred\n:info pred", "unbound-variable");
    assert_one_error("type List X = Oops\nassume l : List ℕ\nl", "unbound-type");
    assert_one_error("data Option X = none | some Oops\nsome 1", "unbound-type");
    assert_one_error("suc true\nsuc it", "mismatch");
    let mut lab = Lab::new();
    lab.file("f", "def a = 0\ndef a = 1\ndef a = oops").text(":load f");
    assert_eq!((lab.codes("a"), lab.value("a#1")), (vec!["failed-definition".into()], "1".into()));
}

#[test]
fn at_the_prompt_the_older_meaning_stays_with_a_note() {
    let mut lab = Lab::new();
    for item in ["pred = λn:ℕ. oops", "pred n = n"] {
        assert_eq!(
            lab.json(item)["notes"][0],
            "this declaration failed, so `pred` keeps its old meaning"
        );
    }
    assert_eq!((lab.value("pred 5"), lab.json("def new = oops").get("notes")), ("4".into(), None));
}

#[test]
fn so_does_one_that_fails_by_syntax() {
    for file in [
        "data T X = leaf with foldT oops\ndef size : ∀X. T X → ℕ = ΛX. λt. z\nsize (leaf [ℕ])",
        "data T X = leaf with foldT oops\n(ΛX. λt:T X. z) (leaf [ℕ])",
        "csucc (n : ℕ) = suc n)\ncsucc 1",
        "pred (n ℕ) : ℕ = n\npred 1",
        "{X, x} = {*ℕ, 1} as ∃X X, X\nλy:X. x",
        "let rec add (m n) = m\nadd 1 2",
        "def pred := z\npred 1",
        "def (pred) = z\npred 1",
        "val one = 1\none",
        "deff pred : ℕ → ℕ = λn. n\npred 3",
        "T = ℕ → ℕ)\nλf:T. f",
        "type Colour = red | blue\nblue",
        "data A × B = both A B ,\nλp:ℕ × ℕ. p",
        "assume a b : ℕ\nb",
    ] {
        assert_one_error(file, "syntax");
    }
    assert_one_error("T = Oops\nλx:T. x", "unbound-variable");
    assert_one_error("T;\nλx:T. x", "unbound-variable");
    assert_one_error("csucc n = suc n\ncsucc 1", "needs-annotation");
    assert_one_error("{X, x} = 1\nλy:X. x", "not-a-package");
    assert_one_error("x : ℕ\nsuc x", "unbound-variable");
}

#[test]
fn a_broken_query_hides_no_name_in_it() {
    for query in ["add 1 2 == 3", "add 1 2 <= 3", "add {x = 1}}", "add (let x = 1 in x) ,"] {
        assert_eq!(
            Lab::new().file("f", format!("{query}\nadd 1 1")).all(":load f")[1]["value"],
            "2",
            "{query}"
        );
    }
}

#[test]
fn a_broken_item_keeps_the_lines_that_finish_it() {
    for file in
        ["let f = fun x -> x in\nf 0", "def f (x ℕ) =\nsuc x", "add (1 ⊗\n2)", "λx -> λy.\ny"]
    {
        assert_eq!(Lab::new().file("f", file).codes(":load f"), ["syntax"], "{file}");
    }
    assert_eq!(Lab::new().file("f", "\\x -> x\n1").all(":load f")[1]["value"], "1");
}

#[test]
fn a_stray_indent_before_a_declaration_is_no_mistake() {
    let mut lab = Lab::new();
    lab.file("f", "def a = 1\n def b = 2\n:fail\n  def c = oops").declare(":load f");
    assert_eq!(lab.value("add a b"), "3");
}

#[test]
fn a_signature_that_may_be_the_mistake_is_not_held_against_its_uses() {
    assert_one_error("def f : ℕ → 𝔹 = λn. suc n\nadd (f 1) 2", "mismatch");
    assert_eq!(
        Lab::new().file("f", "def f : ℕ → ℕ = oops\nf true").codes(":load f"),
        ["unbound-variable", "mismatch"]
    );
}

#[test]
fn a_wrong_contextual_type_is_one_error_however_many_arguments_contradict_it() {
    let mut lab = Lab::new();
    for query in [
        "if true true false : ℕ",
        "pair true true : ℕ × ℕ",
        "pair [𝔹] [𝔹] true true : ℕ × ℕ",
        "cons true (cons true (nil [𝔹])) : List ℕ",
        "foldNat 2 true (λb. and b b) : ℕ",
        "λx:𝔹. suc (if x x x)",
    ] {
        let error = lab.error(&format!(":type {query}"));
        assert!(error["related"].to_string().contains("also a mismatch"), "{error}");
    }
    for two_mistakes in ["add true false", "pair true (suc true) : ℕ × ℕ", "cons true nil : List ℕ"]
    {
        assert_eq!(lab.codes(two_mistakes), ["mismatch"; 2], "{two_mistakes}");
    }
}

#[test]
fn a_search_for_a_repair_that_runs_out_leaves_the_type_error() {
    let query = ":elab compose [N] (λy. z) (later (λx. bot [Sum (∀X. N → N) (N → B)]) (λg. z)) z";
    assert_eq!(Lab::for_cases().codes(query), ["needs-annotation"; 2]);
}
