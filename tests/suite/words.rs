//! No new word is reserved.

use crate::lab::Lab;

const WORDS: [&str; 9] = ["as", "if", "then", "else", "match", "exists", "Some", "inert", "unit"];

#[test]
fn each_is_a_variable_a_type_and_the_name_of_a_definition() {
    for word in WORDS {
        let with = |text: &str| text.replace('@', word);
        let mut lab = Lab::new();
        for (query, ty) in [
            ("λ@:List ℕ. length @", "List ℕ → ℕ"),
            ("λ(f:ℕ → ℕ → ℕ) (@ N:ℕ). f @ N", "(ℕ → ℕ → ℕ) → ℕ → ℕ → ℕ"),
            ("let @ = suc in @ (@ 1)", "ℕ"),
            ("Λ@ X. λx:@ × X. λy:List @. x", "∀@ X. @ × X → List @ → @ × X"),
            ("{@ = 1}.@", "ℕ"),
            ("match 1 with z → 0 | suc @ → @", "ℕ"),
        ] {
            assert_eq!(lab.type_of(&with(query)), with(ty));
        }
        let file = "type @ A\ndata Box A B = box (@ A) B\nassume x : @ ℕ\nassume y : Box (@ ℕ) ℕ\n\
            def f = λv:@ ℕ. v\ndef @ = add 1\n@ 1\ntwice = λn:ℕ. @ (@ n)\n@ (twice 1)\n@ = 7\nsuc @\n@\n@ : ℕ";
        let values: Vec<_> =
            lab.file("f", with(file)).all(":load f").iter().map(|it| it["value"].clone()).collect();
        assert_eq!(values[..5], ["2", "4", "8", "7", "7"], "{word}");
        assert_eq!(lab.type_of("f x"), with("@ ℕ"));
        lab.declare(&with("type @\ntype Two A B\n:type λp:Two @ ℕ. λq:@. q\n:save s\n:load s"));
    }
}

#[test]
fn the_released_reading_wins_where_it_works() {
    let mut lab = Lab::new();
    assert_eq!(
        lab.elab("λb then else. if b then else : 𝔹 → ℕ → ℕ → ℕ"),
        "λb:𝔹. λthen:ℕ. λelse:ℕ. if [ℕ] b then else"
    );
    lab.declare("def then = add; def else = 2; def as = 3; def N = 4; type N");
    assert_eq!(lab.value("if true then mul 1 else"), "3");
    assert_eq!(lab.value("add as N"), "7");
    let replies = lab.file("f", "if true then mul\nelse\nsuc\nas").all(":load f");
    assert_eq!(
        (replies.len(), &replies[1]["value"], &replies[3]["value"]),
        (5, &"2".into(), &"3".into())
    );
}

#[test]
fn the_syntax_works_beside_a_name_where_only_it_can() {
    let mut lab = Lab::new();
    lab.declare("def match = not; def as = 1; def then = 2; def if = 3; def pair = 4; type exists; type Some");
    for (query, value) in [
        ("match match true with true → 0 | false → 1", "1"),
        ("let match = 5 in match match with z → 0 | suc n → n", "4"),
        ("suc as as ℕ", "2"),
        ("{*ℕ, as} as {Some X, X}", "({*ℕ, 1} : ∃X. X)"),
        ("{*ℕ, as} as exists X. X", "({*ℕ, 1} : ∃X. X)"),
        ("if false then then else if", "3"),
        ("(if, pair)", "pair#1 [ℕ] [ℕ] 3 4"),
        ("(λexists:ℕ → ℕ. λr:{a : ℕ}. exists r.a) suc {a = 1}", "2"),
    ] {
        assert_eq!(lab.value(query), value);
    }
    let mut lab = Lab::new();
    assert_eq!(lab.value("(λ(then else:ℕ). add then else) 1 (if true then 2 else 3)"), "3");
    assert_eq!(lab.declare("type Some X").type_of("bot [{Some ℕ, ℕ}]"), "{Some ℕ, ℕ}");
}

#[test]
fn they_are_coloured_only_as_syntax() {
    let is_coloured =
        |line: &str, word: &str| slti::highlight(line, None).contains(&format!("[35m{word}\u{1b}"));
    for word in ["if", "then", "else", "as", "match", "exists"] {
        assert!(
            is_coloured(":fail if b then x as exists X. X else match y with _ → y", word),
            "{word}"
        );
        assert!(!is_coloured("λas then else exists. if match as then else exists", word), "{word}");
    }
}

#[test]
fn sugar_beside_such_a_name_is_saved_with_its_meaning() {
    for (declarations, query) in [
        ("assume else : ∀X. X → X; def f = if true then (id else) else id", "f"),
        ("def f (else:ℕ) = if true then (suc else) else 3", "f 1"),
        ("def f (then:𝔹) = if (then) then 1 else 3", "f false"),
        ("def f (match then:ℕ) = if true then (match 0 with 0 → 1 | _ → 2) else 3", "f 0 0"),
        ("type else = ℕ; def f = if true then (nil [ℕ] as List else) else nil [ℕ]", "length f"),
        ("def f = if {if = true}.if then (λx:ℕ. x) else suc", "f 1"),
    ] {
        let mut lab = Lab::new();
        let saved = lab.declare(declarations).declare(":save s").read("s");
        assert_eq!(Lab::new().declare(&saved).value(query), lab.value(query), "{saved}");
    }
    let mut lab = Lab::new();
    lab.file("l", "type T = ℕ").declare(":load l\nv = if true then 1 as T else 2");
    lab.file("l", "type T = ℕ\nthen = 2\nelse = 3\nas = 1\nT = 2").declare(":reload\n:save s");
    assert_eq!(Lab::new().declare(&lab.read("s")).value("v"), "1");
}

#[test]
fn a_variable_called_if_can_be_any_part_of_a_conditional() {
    let mut lab = Lab::new();
    assert_eq!(lab.value("(λif:𝔹. if if then 1 else 0) false"), "0");
    assert_eq!(lab.value("(λif:𝔹. if not if then if else if if then if else true) false"), "false");
    assert_eq!(lab.value("(λif:ℕ. if true then suc if else if) 1"), "2");
}
