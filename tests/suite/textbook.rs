//! Files in the style of Pierce's checkers.

use insta::assert_snapshot;

use crate::errors::session;
use crate::lab::{Lab, column, string};

/// Each item's value, or else its elaboration, or the codes of its errors.
fn results(file: &str) -> Vec<String> {
    let mut replies = Lab::new().file("f", file).all(":load f");
    assert_eq!(replies.pop().unwrap()["ok"], true, "{replies:?}");
    let result = |reply: &serde_json::Value| match reply.get("value").or(reply.get("elab")) {
        Some(result) => string(result).to_owned(),
        None => column(&reply["errors"], "code").join(" "),
    };
    replies.iter().map(result).collect()
}

#[test]
fn the_sample_has_the_results_in_its_comments() {
    assert_eq!(
        results(include_str!("../cases/textbook.slti")),
        [
            "5",
            "true",
            "7",
            "4",
            "7",
            "true",
            "escape",
            "mismatch",
            "2",
            "useTwice [ℕ] {seed = 1, step = λn:ℕ. suc n}",
            "needs-annotation",
            "pair [ℕ] [𝔹] 3 true",
            "pair [Step] [ℕ] (λx:ℕ. x) z",
            "0",
        ]
    );
}

#[test]
fn the_rest_of_fullpoly() {
    let file = "
        Stamp = {Some S, {first:S, next:S->S, age:S->Nat}};
        stamps = {*Nat, {first=0, next=lambda n:Nat. succ(n), age=lambda n:Nat. n}}
        as Stamp;
        {S,s} = stamps;
        s.age (s.next (s.next s.first));
        s.next s.first;
        s.age it;
        :fail succ s.first;
        (unit; (lambda _:Unit. unit) unit;
           3);
        if iszero 1
        then 4
        else
        5;
        add 1 as Nat 2;
        (lambda X. lambda x:X. x) [All X. X->X] as (All X. X->X)
        -> All X. X->X;
        Empty = {}; ({} as Empty) as {};
        {a=1,
        true,
        c=2}.2;
        inert[Nat];
        (lambda r:{data:Nat, type:Bool}. r.data) {type=true,
        data=6};
        (lambda X. lambda x:X. x)
        [Nat] 7;
        let _ = 1 in {*All Y.Y, lambda y:(All Y.Y). y} as {Some X,X->X};";
    assert_eq!(
        results(file),
        [
            "2",
            "1",
            "1",
            "mismatch",
            "3",
            "5",
            "3",
            "λx:∀X. X → X. x",
            "{}",
            "true",
            "bot [ℕ]",
            "6",
            "7",
            "({*∀Y. Y, λy:∀Y. Y. y} : ∃X. X → X)",
        ]
    );
}

#[test]
fn near_misses_name_their_cause() {
    let mut lab = Lab::new();
    for (item, cause) in [
        ("/* a /* b */ c */ z", "ends at its first `*/`"),
        ("T = all X. X -> X;", "`All X. T`"),
        ("λs:ℕ + ℕ. match s with inl x → x | _ → z", "`left` and `right`"),
        ("match 1 with z → z | n → z", "takes any value is `_`"),
    ] {
        assert!(lab.text(item).contains(cause), "{}", lab.text(item));
    }
    assert_eq!(lab.codes("def a = 1\n[1, 2]\na"), ["syntax"]);
}

#[test]
fn a_semicolon_still_ends_an_item_that_lacks_a_parenthesis() {
    let mut lab = Lab::new();
    assert_eq!(lab.codes("(add 1;\nadd 1 1;\n(add 1; def a = 1; :type (a; :type a"), ["syntax"; 3]);
    assert_eq!(lab.value("add it a"), "3");
}

#[test]
fn an_equation_is_an_alias_only_if_it_cannot_be_a_term() {
    let mut lab = Lab::new();
    lab.declare("type Both; assume Both : ℕ");
    for (item, declared) in [
        ("A = ℕ", "type A = ℕ"),
        ("a = List A", "type a = List A"),
        ("A = {x : ℕ}", "type A = {x : ℕ}"),
        ("A = {ℕ, 𝔹}", "type A = {ℕ, 𝔹}"),
        ("A = lambda X. X", "type A X = X"),
        ("A = ΛX Y. X + Y", "type A X Y = X + Y"),
        ("A X = lambda Y. exists Z. X", "type A X Y = ∃Z. X"),
        ("B = Both", "B : ℕ"),
        ("B = {z, true}", "B : {ℕ, 𝔹}"),
        ("b = {}", "b : {}"),
        ("B = lambda X. z", "B : ∀X. ℕ"),
    ] {
        assert_eq!(lab.text(item).trim_end(), declared);
    }
    for forgets_brackets in ["c = nil ℕ", "c = ΛX. λf. f X"] {
        assert!(lab.text(forgets_brackets).contains("goes in brackets"), "{forgets_brackets}");
    }
}

#[test]
fn a_missing_feature_is_named() {
    let items = [
        "\"hello\";",
        "lambda s:String. s;",
        "timesfloat 2.0 3.5;",
        "lambda x:A. x;",
        "A;",
        "Stream = Rec S. Unit -> S;",
        "lambda X<:Nat. lambda x:X. x;",
        "lambda x:Top. x;",
        "lambda F::*=>*. lambda x:F Nat. x;",
        "lambda F. lambda x:F Nat. x;",
        "lambda x:(lambda X. X) Nat. x;",
        "lambda v:<a:Nat, b:Bool>. v;",
    ];
    assert_snapshot!(session(&mut Lab::new(), &items));
}
