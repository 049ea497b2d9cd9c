//! Sugar means what it stands for, and is shown as it was written.

use insta::assert_snapshot;

use crate::errors::session;
use crate::lab::Lab;

#[test]
fn each_form_is_what_it_stands_for() {
    let mut lab = Lab::new();
    for (sugared, plain) in [
        ("(1, true, z)", "pair 1 (pair true z)"),
        ("(λx. x : ℕ → ℕ, z)", "pair (λx. x : ℕ → ℕ) z"),
        ("(λx. x, z) : (ℕ → ℕ) × ℕ", "pair (λx. x) z : (ℕ → ℕ) × ℕ"),
        ("if even 1 then 2 else suc 3", "if (even 1) 2 (suc 3)"),
        ("if if true then false else true then 1 else 2", "if (if true false true) 1 2"),
        ("if true then if true 1 2 else 3", "if true (if true 1 2) 3"),
        ("suc if true then 1 else 2", "suc (if true 1 2)"),
        (
            "(if true then right [𝔹] [ℕ] else left [𝔹] [ℕ]) z",
            "if true (right [𝔹] [ℕ]) (left [𝔹] [ℕ]) z",
        ),
        ("(if true then id else id) z", "if true id id z"),
        ("rapp z (λx. x) as ℕ → ℕ", "rapp z (λx. x : ℕ → ℕ)"),
        ("id [ℕ] as ℕ → ℕ", "(id [ℕ] : ℕ → ℕ)"),
        ("suc {a = 1}.a as ℕ", "suc ({a = 1}.a : ℕ)"),
    ] {
        let [ours, theirs] =
            [sugared, plain].map(|it| lab.json(&format!(":compare {it}"))["strategies"].clone());
        for strategy in crate::lab::STRATEGIES {
            let result = |it: &serde_json::Value| {
                ["ok", "type", "elab"].map(|key| it[strategy][key].clone())
            };
            assert_eq!(result(&ours), result(&theirs), "{sugared}");
        }
    }
    for (sugared, plain) in [
        ("def f [X] (g : X → X) (x : X) : X = g x", "def f : ∀X. (X → X) → X → X = ΛX. λg x. g x"),
        ("f [X Y] (x _ : X) [Z] = x", "f = ΛX Y. λ(x _:X). ΛZ. x"),
        ("let f (n : ℕ) : 𝔹 → 𝔹 = λb. b", "let f : ℕ → 𝔹 → 𝔹 = λn b. b"),
    ] {
        let [ours, theirs] = [sugared, plain].map(|it| lab.declare(it).json(":eval f"));
        assert_eq!(ours, theirs);
    }
    assert_eq!(lab.value("let f [X] (x : X) : X = x in f 1"), "1");
    assert_eq!(Lab::with_context("type T; assume t : T").codes("(t, t)"), ["unbound-variable"]);
}

#[test]
fn errors_views_and_repairs_speak_of_what_was_written() {
    let items = [
        "if 1 then 2 else 3",
        "if true then 2 else false",
        "(1, 2) : ℕ",
        "(_a, if _b then 1 else _c)",
        ":types (1, true, if true then id z else z)",
        ":why if true then λx:ℕ. x else λy. y",
        ":fix (nil, λx. x as ℕ, 3) : List ℕ × (ℕ → ℕ) × ℕ",
        ":erase (λx:ℕ. λy:ℕ. id [ℕ] x, z)",
        "def one [X] (x : X) : List X = cons x nil",
        ":types one",
        ":type-at <prompt>:9:14",
        "def sum2 m (n : ℕ) : ℕ = add m n",
        "def two [X] (x : X) = cons [X] x (cons [X] x (nil [X]))",
        ":erase two",
        ":set inference local",
        "(λx. x, z) : (ℕ → ℕ) × ℕ",
    ];
    assert_snapshot!(session(&mut Lab::new(), &items));
}

#[test]
fn a_saved_file_keeps_it() {
    let definitions = [
        "def pair = 1",
        "def f [X] (x : X) (b : 𝔹) : X × ℕ × ℕ = (x, if b then pair else 2, (unit; 3))",
        "def g (n : ℕ) = let h (b : 𝔹) : 𝔹 = b in if (if true true false) then h else (not as 𝔹 → 𝔹)",
        "def m = match 1 with 0 → (λn:ℕ. match n with _ → 1) | suc _ → λn. match n with _ → 2",
        "let {T, t} = {*ℕ, {1, suc}} as ∃X. {X, X → ℕ}",
    ];
    let mut lab = Lab::new();
    let saved = lab.declare(&definitions.join("\n")).declare(":save s").read("s");
    let lines: Vec<&str> = saved.lines().skip(1).filter(|line| !line.is_empty()).collect();
    assert_eq!(lines, definitions.map(|it| it.replace("(not as 𝔹 → 𝔹)", "not as 𝔹 → 𝔹")));
    assert_eq!(Lab::new().file("s", saved).declare(":load s").value("t.2 t.1"), "2");
}

#[test]
fn only_what_could_go_on_is_unfinished() {
    for text in [
        "if b then",
        "if b then x",
        "if b then x else",
        "{a = 1,",
        "{*ℕ, 1} as",
        "match n with",
        "match n with z →",
        "x as ∃X.",
        "T = ℕ →",
        "def f (x : ℕ)",
        "(1,",
    ] {
        assert!(slti::is_unfinished(text), "{text}");
    }
    for text in [
        "if b x y",
        "length as",
        "r.a",
        "λr.r.a",
        "def a = 1.",
        "match",
        "λthen else. if b then else",
    ] {
        assert!(!slti::is_unfinished(text), "{text}");
    }
}
