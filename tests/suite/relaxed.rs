//! The strategy `relaxed`, and the causes of the annotations that each strategy needs.

use std::path::Path;

use insta::assert_snapshot;
use serde_json::{Value, json};
use slti::Revision;

use crate::errors::session;
use crate::lab::{Lab, STRATEGIES, column, string};

fn relaxed() -> Lab {
    let mut lab = Lab::new();
    lab.declare(":set inference relaxed\nassume later : ∀X. X → ∀Y. Y → X");
    lab.declare("assume lib : {empty : ∀X. List X, inner : {same : ∀X. X → X}}");
    lab
}

#[test]
fn it_instantiates_and_waits() {
    let mut lab = relaxed();
    for (query, elaboration) in [
        ("cons z nil", "cons [ℕ] z (nil [ℕ])"),
        ("map (λx. suc x) (replicate 2 z)", "map [ℕ] [ℕ] (λx:ℕ. suc x) (replicate [ℕ] 2 z)"),
        ("map id (replicate 2 z)", "map [ℕ] [ℕ] (id [ℕ]) (replicate [ℕ] 2 z)"),
        ("compose (λy. y) (λx. x) z", "compose [ℕ] [ℕ] [ℕ] (λy:ℕ. y) (λx:ℕ. x) z"),
        ("if true id id", "if [∀X. X → X] true id id"),
        ("if true (λx. x) suc z", "if [ℕ → ℕ] true (λx:ℕ. x) suc z"),
        ("app lib.inner.same z", "app [ℕ] [ℕ] (lib.inner.same [ℕ]) z"),
        ("const [ℕ] : ℕ → 𝔹 → ℕ", "const [ℕ] [𝔹]"),
        ("later z : 𝔹 → ℕ", "later [ℕ] z [𝔹]"),
        ("id later z : 𝔹 → ℕ", "id [∀X. X → ∀Y. Y → X] later [ℕ] z [𝔹]"),
        ("id [∀X. X → X] id : ℕ → ℕ", "id [∀X. X → X] id [ℕ]"),
        ("id id : ℕ → ℕ", "id [ℕ → ℕ] (id [ℕ])"),
        ("let x = z in nil : List ℕ", "let x = z in nil [ℕ]"),
        (
            "rapp (z, z) (λ(a, b) c. c) : ℕ → ℕ",
            "rapp [ℕ × ℕ] [ℕ → ℕ] (pair [ℕ] [ℕ] z z) (λ(a, b):ℕ × ℕ. λc:ℕ. c)",
        ),
    ] {
        assert_eq!(lab.elab(query), elaboration);
    }
    for (query, code) in [
        ("if true nil (replicate 2 z)", "mismatch"),
        ("λx. x : ∀X. X → X", "mismatch"),
        ("ΛX. λx:X. x : ℕ → ℕ", "mismatch"),
        ("const : ∀Y. ℕ → Y → ℕ", "mismatch"),
        ("right z", "unsolved-meta"),
        ("length nil", "unsolved-meta"),
        ("later (λx. x) : 𝔹 → ℕ → ℕ", "needs-annotation"),
        ("id (λx. x) z", "needs-annotation"),
    ] {
        assert_eq!(lab.codes(&format!(":elab {query}")), [code], "{query}");
    }
}

#[test]
fn checking_can_end_a_wait_too_soon() {
    let mut lab = relaxed();
    lab.declare("assume f : ∀X Y. (X → List Y) → X × Y → X");
    assert_eq!(lab.type_of("f (λx. nil) (1, true)"), "ℕ");
    assert_eq!(lab.codes(":check f (λx. nil) (1, true) : ℕ"), ["unsolved-meta"]);
    assert_eq!(lab.json(":erase f [ℕ] [𝔹] (λx:ℕ. nil [𝔹]) (1, true) : ℕ")["count"], 1);
}

#[test]
fn its_views_and_errors() {
    assert_snapshot!(session(
        &mut relaxed(),
        &[
            ":trace +brief append nil (cons z nil)",
            ":trace +spec +tree app id z",
            ":trace +brief later z : 𝔹 → 𝔹",
            ":trace +brief map (λx. x)",
            ":step +brief app id z",
            ":why compose (λy. cons y nil) id z",
            ":why if true then λx. x else suc",
            ":types map (λx. suc x) (cons z nil)",
            ":annotations map (λx:ℕ. cons x (nil [ℕ])) (cons z (nil [ℕ]))",
            ":annotations if [List ℕ] true nil nil",
            ":type append nil nil",
            ":type if true then λx. true else suc",
            ":type map (λx. not x) (cons z nil)",
            ":fix (λf. cons f nil) (λx. cons x nil)",
            "replicate 2 z",
        ]
    ));
}

#[test]
fn a_long_spine_may_become_ready_in_any_order() {
    let (mut lab, count) = (relaxed(), 10_000);
    let names = Vec::from_iter((0..=count).map(|it| format!("X{it}")));
    let domains = Vec::from_iter(names.windows(2).map(|it| format!("({} → {})", it[1], it[0])));
    lab.declare(&format!(
        "assume f : ∀{}. {} → X{count} → X0",
        names.join(" "),
        domains.join(" → ")
    ));
    for function in [" (λx. x)", " id"] {
        assert_eq!(lab.type_of(&format!("f{} true", function.repeat(count))), "𝔹");
    }
}

#[test]
fn files_are_erased_and_annotated_as_text() {
    let explicit = "def a = cons [ℕ] z (nil [ℕ])\ndef b : List ℕ = lib.empty [ℕ]\n\
        def c = map [ℕ] [ℕ] (id [ℕ]) a -- kept\ndef d : 𝔹 → ℕ = later [ℕ] z [𝔹]\n";
    let bare = "def a = cons z nil\ndef b : List ℕ = lib.empty\n\
        def c = map id a -- kept\ndef d : 𝔹 → ℕ = later z\n";
    let mut lab = relaxed();
    assert_eq!(lab.revised(Revision::Erase, explicit).1, bare.as_bytes());
    assert_eq!(lab.revised(Revision::Annotate, bare).1, explicit.as_bytes());
    assert_eq!(lab.revised(Revision::Fix, bare).1, bare.as_bytes());
    let commented = lab.revised(Revision::Erase, "cons z ({- end -} nil [ℕ])");
    assert_eq!(commented.1, b"cons z ({- end -} nil)");
}

#[test]
fn erasure_knows_that_a_patterns_nil_is_a_variable() {
    let file = "def f [X] (xs : List X) : List X × List ℕ = match xs with\n\
        \x20 | nil → (nil [X], nil [ℕ]) | cons x nil → (nil [X], nil [ℕ]) | cons x y → (y, nil [ℕ])\n";
    let (_, erased, said) = relaxed().revised(Revision::Erase, file);
    let expected = file.replace(" [ℕ]", "").replacen("nil [X]", "nil", 1);
    let expected = expected.replace("cons x nil", "cons x (nil)");
    assert_eq!(String::from_utf8(erased).unwrap(), expected, "{said}");

    let mut lab = relaxed();
    lab.declare("def h (l : List ℕ) : List ℕ = match l with cons x nil → nil [ℕ] | _ → l");
    assert!(lab.text(":annotations h").contains("a pattern has this name too"));
}

#[test]
fn erasure_adds_the_parentheses_that_keep_a_reading() {
    for (file, expected) in [
        (
            "def f (l : List ℕ) : List 𝔹 = match l with cons x nil → nil [𝔹] | _ → nil [𝔹]",
            "def f (l : List ℕ) : List 𝔹 = match l with cons x (nil) → nil | _ → nil",
        ),
        (
            "assume mk : ∀X. X → ∀Y. List Y; def g = mk 1 [ℕ] as List ℕ",
            "assume mk : ∀X. X → ∀Y. List Y; def g = (mk 1) as List ℕ",
        ),
    ] {
        let (_, erased, said) = relaxed().revised(Revision::Erase, file);
        assert_eq!(String::from_utf8(erased).unwrap(), expected, "{said}");
    }
}

#[test]
fn a_spine_that_stops_after_a_wait_shows_that_argument_once() {
    for options in ["", "+spec", "+brief"] {
        let reply = relaxed().json(&format!(":trace {options} fst bot z : ℕ"));
        let rules = crate::lab::rules(&reply["derivation"]);
        assert_eq!(rules.iter().filter(|it| it.ends_with("Resume")).count(), 1, "{rules:?}");
    }
}

#[test]
fn many_spines_that_could_wait_still_get_a_report() {
    let (ty, spine) = ("∀X. (X → X) → ".repeat(6), format!("f {}", "(λx:ℕ. x) ".repeat(6)));
    let body = format!("let a = {spine} in ").repeat(60);
    let mut lab = Lab::new();
    lab.declare(&format!("assume f : {ty}ℕ; def d = {body}1"));
    let totals = &lab.json(":report")["totals"]["strategies"];
    for strategy in STRATEGIES {
        assert_eq!(totals[strategy]["fewest"], 360, "{strategy}");
    }
    assert_eq!(totals["spine"]["exact"], true);
}

#[test]
fn advice_about_two_fields_is_one_whole_edit() {
    let mut lab = relaxed();
    lab.declare("assume foldl : ∀S X. (S → X → S) → S → List X → S");
    let said =
        lab.text(":type foldl (λs n. {a = cons n s.a, b = s.b}) {a = nil, b = nil} (cons 1 nil)");
    assert!(said.contains("write `foldl [{a : List ℕ, b : List ℕ}]`"), "{said}");
}

#[test]
fn what_it_accepts_is_saved_for_any_strategy() {
    let mut lab = relaxed();
    lab.declare("def xs = map (λx. suc x) (cons 1 nil); cons 5 nil; :save out");
    for strategy in STRATEGIES {
        let mut other = Lab::new();
        other
            .file("out", lab.read("out"))
            .declare(&format!(":set inference {strategy}\n:load out"));
        assert_eq!(other.value("sum (append xs it)"), "7");
    }
}

#[test]
fn a_sheet_can_ask_for_it() {
    let mut lab = Lab::new();
    lab.file("sheet", ":exercise 1 a : List ℕ\n:set inference relaxed\n:exercise 2 b : List ℕ\n:assert b = cons 1 nil");
    lab.file("hw", "def a = cons 1 nil\ndef b = cons 1 nil");
    lab.session.grade(Path::new("sheet"), &["hw".into()], &mut lab.host).unwrap();
    assert_eq!(lab.json("")["score"], 2);
}

#[test]
fn each_needed_annotation_has_its_cause() {
    let cause_of = |term: &str, strategy: &str| {
        let mut lab = Lab::new();
        let report = lab.json(&format!(":set inference {strategy}\ndef d = {term}; :report"));
        let causes = report["totals"]["causes"].as_object().unwrap().clone();
        assert_eq!(causes.len(), 5);
        Value::Object(causes.into_iter().filter(|(_, count)| count != 0).collect())
    };
    for (term, strategy, causes) in [
        ("rapp z (λy:ℕ. y)", "spine", json!({ "lambda": 1 })),
        ("id [ℕ → ℕ → ℕ] (λx y. x)", "spine", json!({ "lambda": 1 })),
        ("right [𝔹] z", "spine", json!({ "unsolved": 1 })),
        ("right [𝔹] [ℕ] z", "local", json!({ "unsolved": 2 })),
        ("left [ℕ] [𝔹] z", "spine", json!({ "unsolved": 2 })),
        ("left [_] [𝔹] z", "spine", json!({ "unsolved": 1 })),
        ("bot [ℕ → ℕ] z", "spine", json!({ "applicand": 1 })),
        ("cons z (nil [ℕ])", "spine", json!({ "final": 1 })),
        ("cons z (nil [ℕ])", "relaxed", json!({})),
        ("if [List ℕ] true nil nil", "relaxed", json!({ "final": 1 })),
        ("{*ℕ, 1} as ∃X. X", "spine", json!({ "package": 1 })),
        ("if [∃X. X] true {*ℕ, 1} {*𝔹, true}", "spine", json!({ "package": 1 })),
    ] {
        assert_eq!(cause_of(term, strategy), causes, "{term} under {strategy}");
    }
}

#[test]
fn the_documented_table_of_causes_is_what_the_report_says() {
    let mut table = String::new();
    for (name, text) in [
        ("prelude", include_str!("../../prelude/base.slti")),
        ("interpreter", include_str!("../../web/examples/interpreter.slti")),
        ("parser", include_str!("../../web/examples/parser.slti")),
        ("tree", include_str!("../../web/examples/tree.slti")),
    ] {
        let report = Lab::new().file(name, text).json(&format!(":report {name}"));
        let totals = &report["totals"];
        let mut title = format!("`{name}`, {} lines", text.lines().count());
        for cause in ["lambda", "unsolved", "applicand", "final", "package"] {
            let counts = STRATEGIES.map(|it| totals["strategies"][it]["causes"][cause].to_string());
            if counts != ["0"; 5] {
                table += &format!("| {title} | `{cause}` | {} |\n", counts.join(" | "));
                title.clear();
            }
        }
        assert!(STRATEGIES.iter().all(|it| totals["strategies"][it]["exact"] == true));
    }
    assert!(include_str!("../../docs/annotations.md").contains(&table), "\n{table}");
}

#[test]
fn a_lesson_can_have_several_exercises_each_with_its_strategy() {
    let mut lab = Lab::new();
    let solutions = lab.declare(":tutorial 11").field(":tutorial solution", "text");
    let messages = column(&lab.all(&solutions).into(), "message");
    assert_eq!(messages[1], "Correct. That solves exercise 2 of 3.");
    assert_eq!(messages.len(), 3);
    assert_eq!(lab.codes(":solve cons (λb. not b) (nil [𝔹 → 𝔹])"), ["needs-annotation"]);
    let wordy = lab.error(":solve map (λx:𝔹. not x) (append nil (nil [𝔹]))");
    assert!(string(&wordy["message"]).contains("where 1 will do"), "{wordy}");
    let lesson = "## One\n```exercise\nterm: z\nsynthesize: ℕ\nstrategy: lax\n```\n";
    assert_eq!(lab.file("a.md", lesson).error(":tutorial a.md")["line"], 5);
}
