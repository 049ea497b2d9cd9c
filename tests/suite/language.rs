//! Spellings, layout, declarations and shadowing.

use crate::lab::Lab;

#[test]
fn every_spelling_reads_the_same() {
    let mut lab = Lab::new();
    for spelling in [
        "ΛX. λf:ℕ × X → 𝔹. f",
        "/\\X. \\f:Nat * X -> Bool. f",
        "lambda X. lambda f:⟨ℕ × X⟩ → 𝔹. f",
        "ΛX. λ(f:(ℕ × X) → 𝔹). {- a {- nested -} comment -} f /* another */ -- and one more",
        "𝛬X. 𝜆f∶ℕ ∗ X ⟶ 𝔹. f",
        "ΛX.\u{a0}λf:ℕ × X −> 𝔹. f",
    ] {
        assert_eq!(lab.elab(spelling), "ΛX. λf:ℕ × X → 𝔹. f");
    }
    assert_eq!(lab.type_of("id : forall X. X -> X"), lab.type_of("id : All X. X → X"));
    lab.layout.ascii = true;
    assert_eq!(lab.elab("ΛX. λf:∀Y. ℕ × Y → 𝔹. f"), "/\\X. \\f:forall Y. Nat * Y -> Bool. f");
}

#[test]
fn types_print_with_the_fewest_parentheses() {
    let mut lab = Lab::new();
    for (written, printed) in [
        ("(ℕ × (ℕ × ℕ)) + ((List ℕ) + ℕ) → (ℕ → ℕ)", "ℕ × ℕ × ℕ + List ℕ + ℕ → ℕ → ℕ"),
        ("((ℕ × ℕ) × (ℕ + ℕ)) → ℕ", "(ℕ × ℕ) × (ℕ + ℕ) → ℕ"),
        ("(ℕ × ∀X. X) → (∀X. ∀Y. X)", "ℕ × (∀X. X) → ∀X Y. X"),
        ("List (List (∀X. X))", "List (List (∀X. X))"),
    ] {
        assert_eq!(lab.type_of(&format!("bot [{written}]")), printed);
    }
}

#[test]
fn binders_and_names() {
    let mut lab = Lab::new();
    assert_eq!(lab.elab("λ(x:ℕ) (y z:𝔹) w. x : ℕ → 𝔹 → 𝔹 → ℕ → ℕ"), "λx:ℕ. λy:𝔹. λz:𝔹. λw:ℕ. x");
    assert_eq!(lab.type_of("λx:∀X. X. x"), "(∀X. X) → ∀X. X");
    assert_eq!(lab.type_of("λ_:𝔹. 42"), "𝔹 → ℕ");
    assert_eq!(lab.type_of("Λα. λ名前₁':α. λα:ℕ. 名前₁'"), "∀α. α → ℕ → α");
    assert_eq!(lab.elab("λx:ℕ. λx:𝔹. x#1"), "λx:ℕ. λx':𝔹. x");
    assert_eq!(lab.elab("rapp zλy:ℕ. y"), "rapp [ℕ] [ℕ] z (λy:ℕ. y)");
}

#[test]
fn hidden_locals_are_found_at_any_depth() {
    let lets: Vec<String> = (0..20).map(|number| format!("let x = {number} in ")).collect();
    for skipped in 0..20 {
        assert_eq!(
            Lab::new().value(&format!("{}x#{skipped}", lets.concat())),
            (19 - skipped).to_string()
        );
    }
}

#[test]
fn let_and_ascription() {
    let mut lab = Lab::new();
    assert_eq!(
        lab.elab("let f : ℕ → ℕ = λx. x in λy. f y : ℕ → ℕ"),
        "let f : ℕ → ℕ = λx:ℕ. x in λy:ℕ. f y"
    );
    assert_eq!(lab.elab("(λx. x : ℕ → ℕ) z"), "(λx:ℕ. x) z");
    assert_eq!(lab.codes(":type let f = λx. x in f"), ["needs-annotation"]);
    assert_eq!(lab.codes(":type (pair z : 𝔹 → ℕ × 𝔹) z"), ["mismatch"]);
    assert_eq!(lab.codes(":type nil [_]"), ["hole"]);
}

#[test]
fn an_item_takes_indented_lines_and_what_it_lacks() {
    let mut lab = Lab::new();
    lab.declare("def a =\n  add\n    1\n\n  -- note\n  2\nb = pair (\na) true; let c = 4\nd : ℕ =\nlet e = 5 in\nlet f = e in\nf");
    lab.declare("data Three\n= one\n| two\n| three\nwith pick");
    assert_eq!(lab.value("pair b (pick two c d z)"), "pair [ℕ × 𝔹] [ℕ] (pair [ℕ] [𝔹] 3 true) 5");
    let replies = lab.all("def broken = (add 1\n:type z\ndef also =\ndef fine = z\n:type fine");
    assert_eq!(
        replies.iter().map(|reply| reply["ok"] == true).collect::<Vec<_>>(),
        [false, true, false, true]
    );
}

#[test]
fn only_what_could_go_on_is_unfinished() {
    for text in [
        "pair (z",
        "λx:ℕ.",
        "λx",
        "def a",
        "def a : ℕ",
        "let x = z in",
        ":check z :",
        "{- open",
        "data T = a |",
        ":fail :type (",
        ":match ℕ :=",
    ] {
        assert!(slti::is_unfinished(text), "{text}");
    }
    for text in ["", "z", "\\x -> x", "z)", "let x = z", ":load (a", ":trace", "type T", "(z;"] {
        assert!(!slti::is_unfinished(text), "{text}");
    }
}

#[test]
fn data_declares_constructors_and_a_fold() {
    let mut lab = Lab::new();
    assert_eq!(lab.type_of("foldList"), "∀X R. List X → R → (X → R → R) → R");
    assert_eq!(lab.type_of("case"), "∀X Y R. X + Y → (X → R) → (Y → R) → R");
    lab.declare("data Tree R = leaf | node (Tree R) R (Tree R) with fold");
    assert_eq!(lab.type_of("fold"), "∀R R'. Tree R → R' → (R' → R → R' → R') → R'");
    for bad in [
        "data D = d (D → D) with f",
        "data D X = d (D ℕ) with f",
        "data D = d (List D) with f",
        "data D = d | d",
        "data D X X = d",
        "data D = d with d",
    ] {
        assert_eq!(lab.codes(bad), ["bad-declaration"], "{bad}");
    }
    assert_eq!(
        lab.codes("assume a : List\nassume b : ∀F. F ℕ\ntype Loop = Loop"),
        ["type-arity", "type-arity", "unbound-type"]
    );
}

#[test]
fn earlier_declarations_keep_their_meaning() {
    let mut lab = Lab::new();
    lab.declare("def a = 1; def b = a; def a = true; def old = left [ℕ] [ℕ] z; data X + Y = left X | right Y with case");
    assert_eq!(
        (lab.value("b"), lab.value("a"), lab.value("a#1")),
        ("1".into(), "true".into(), "1".into())
    );
    assert_eq!(lab.type_of("old"), "ℕ +#1 ℕ");
    assert_eq!(lab.value("old : ℕ +#1 ℕ"), "left#1 [ℕ] [ℕ] 0");
    assert_eq!(lab.declare("type Nat").type_of("λx:ℕ. 3"), "Nat → ℕ#1");
    assert_eq!(lab.codes("def loop : ℕ#1 = loop"), ["unbound-variable"]);
}

#[test]
fn the_prelude_and_its_second_part_load_whole() {
    for (mut lab, text) in [
        (Lab::with_context(""), include_str!("../../prelude/base.slti")),
        (Lab::new(), include_str!("../../prelude/church.slti")),
    ] {
        lab.declare(text);
    }
    let mut lab = Lab::new();
    for (name, ty) in [
        ("pair", "∀X Y. X → Y → X × Y"),
        ("right", "∀X Y. Y → X + Y"),
        ("rapp", "∀X Y. X → (X → Y) → Y"),
        ("id", "∀X. X → X"),
        ("bot", "∀X. X"),
    ] {
        assert_eq!(lab.type_of(name), ty);
    }
}
