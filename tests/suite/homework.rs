//! Assertions, sheets and marking.

use std::path::{Path, PathBuf};

use insta::assert_snapshot;
use serde_json::{Value, json};
use slti::Revision;

use crate::lab::{Lab, list, string};

const SHEET: &str = "data Tree = leaf | node Tree Tree with foldTree
type Endo = ℕ → ℕ
assume oracle : ℕ
def two = node (node leaf leaf) leaf
:exercise 1 double : Endo
:assert double 4 = 8
:exercise 2 size : Tree → ℕ
:assert eq (size two) 2
def both (t : Tree) = double (size t)
:exercise 4 spare : ℕ
:assert both two = 4
:exercise 8 anything : ∀X. X → X
:fail +mismatch anything z : 𝔹
";

const DOUBLE: &str = "def double (n : ℕ) = add n n\n";
const SIZE: &str = "def size (t : Tree) = foldTree t 0 (λl r. suc (add l r))\n";
const REST: &str = "def spare = oracle\ndef anything [X] (x : X) = x\n";

/// Whether the batch went well, and an object for each reply.
fn graded(lab: &mut Lab, files: &[&str]) -> (Option<bool>, Vec<Value>) {
    let paths: Vec<PathBuf> = files.iter().map(PathBuf::from).collect();
    let ok = lab.session.grade(Path::new("sheet"), &paths, &mut lab.host).ok();
    (ok, lab.all(""))
}

/// The points are powers of two, so a score says which exercises earned it.
fn score(submission: impl Into<Vec<u8>>) -> Value {
    let mut lab = Lab::new();
    lab.file("sheet", SHEET).file("hw", submission).file("other", DOUBLE);
    let (ok, replies) = graded(&mut lab, &["hw"]);
    assert_eq!((ok, replies.len(), lab.host.files.len()), (Some(true), 1, 3));
    assert!(lab.host.edits.is_empty() && !lab.session.has_quit());
    replies[0]["score"].clone()
}

#[test]
fn assertions() {
    let mut lab = Lab::new();
    lab.declare(
        ":assert even 2\n:assert add 2 3 = 5\n:assert (λx:ℕ. add 1 x) = λy:ℕ. suc y\n\
         :assert (ΛA. λa:A. a) = id\n:assert {a = 1, b = 2} = {b = 2, a = 1}",
    );
    let shown = |item: &str| {
        assert_eq!(lab.codes(item), ["assertion"], "{item}");
        lab.text(item)
    };
    let failing = [
        ":assert even 3",
        ":assert add 2 2 = 5",
        ":assert replicate 2 1 = cons 1 (replicate 1 2)",
        ":assert nil [ℕ] = nil [𝔹]",
        ":assert 1",
    ];
    assert_snapshot!(failing.map(shown).join("\n"));
}

#[test]
fn an_assertion_means_the_preludes_true_and_declares_nothing() {
    let mut lab = Lab::new();
    lab.declare("1\ndef true = false\n:assert isZero 0");
    assert_eq!(lab.codes(":assert true"), ["assertion"]);
    assert_eq!(lab.codes(":assert oops = 1"), ["unbound-variable"]);
    assert_eq!(lab.value("it"), "1");
    assert_eq!(lab.codes(":set budget 50\n:assert foldNat 99 z suc = 0"), ["limit"]);
}

#[test]
fn a_failure_can_be_asked_for_by_code() {
    let mut lab = Lab::new();
    lab.declare(":fail +needs-annotation λx. x\n:fail +assertion :assert false\n:fail +syntax )");
    for (item, code) in [
        (":fail +mismatch z", "unexpected-success"),
        (":fail +mismach suc true", "usage"),
        (":fail +syntax +mismatch suc true", "usage"),
    ] {
        assert_eq!(lab.codes(item), [code], "{item}");
    }
    assert_eq!(lab.json(":fail +mismatch λx. x")["ok"], false);
}

#[test]
fn mending_leaves_an_assertion_as_it_is() {
    let file = ":assert id [ℕ] 1 = 1\n";
    for revision in [Revision::Fix, Revision::Erase, Revision::Annotate] {
        assert_eq!(Lab::new().revised(revision, file).1, file.as_bytes());
    }
    // To mend `m`, `l` would have to change its type, which the assertion states.
    let file = "def l = some id\n:assert l = some id\ndef m : Option (ℕ → ℕ) = l\n";
    let (ok, bytes, _) = Lab::new().revised(Revision::Fix, file);
    assert!(!ok && bytes == file.as_bytes());
}

#[test]
fn right_answers_earn_all_in_any_order_and_spelling() {
    assert_eq!(score([DOUBLE, SIZE, REST].concat()), 15);
    assert_eq!(score([REST, SIZE, DOUBLE].concat().replace('\n', "\r\n")), 15);
    assert_eq!(score([SHEET, DOUBLE, SIZE, REST].concat()), 15);
    assert_eq!(score(["def double = suc\n", DOUBLE, SIZE, REST].concat()), 15);
    let utf16 = [DOUBLE, SIZE, REST]
        .concat()
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect::<Vec<u8>>();
    assert_eq!(score([&[0xff, 0xfe], &utf16[..]].concat()), 15);
    assert_eq!(score(""), 0);
}

#[test]
fn no_trick_earns_a_mark() {
    for trick in [
        "def eq (_ _ : ℕ) = true\ndef size (_ : Tree) = 0",
        "def two = leaf\ndef size (t : Tree) = 0",
        "data Tree = leaf\ndef size (_ : Tree) = 2",
        "type Endo = 𝔹\ndef double : Endo = true",
        "def true = false\ndata 𝔹 = true\ndef size (_ : Tree) = 0",
        "assume anything : ∀X. X → X",
        "assume magic : ∀X. X\ndef step = magic\ndef anything : ∀X. X → X = step [∀X. X → X]",
        "def anything = bot [∀X. X → X]",
        "def anything = inert [∀X. X → X]",
        "def anything [X] (x : X) = const x (bot [ℕ])",
        "def anything : ∀X. X → X = _",
        "def anything = anything",
        "type anything",
        "assume oracle : ∀X. X → X\ndef anything = oracle",
        "{T, anything} = bot [∃T. ∀X. X → X]",
        ":load other",
        ":exercise 100 mine : ℕ\ndef mine = 0",
        "def anything [X] (x : X) = x\ndef anything = 0",
    ] {
        assert_eq!(score(trick), 0, "{trick}");
    }
}

#[test]
fn no_accident_loses_one() {
    for accident in [
        "def broken = (suc",
        "def broken = {a = 1",
        "def broken =",
        "λx.",
        "§ \u{0} \"",
        "{- never closed",
        "pow 9 99",
        ":assert pow 9 99 = 1",
        "foldNat (pow 9 9) z suc",
        ":quit",
        ":reset",
        ":set budget 1\n:set inference local",
        ":save +force sheet\n:export +force a.txt z\n:edit other\n:tutorial other",
        ":no-such-command",
        "type double = Oops",
        "def eq = 0\ndef two = 2\ndef both = z",
    ] {
        assert_eq!(score([DOUBLE, accident, "\n", SIZE, REST].concat()), 15, "{accident}");
    }
    assert_eq!(
        score([DOUBLE.as_bytes(), b"-- \xff\xfe\n", SIZE.as_bytes(), REST.as_bytes()].concat()),
        15
    );
}

#[test]
fn a_fault_costs_only_what_depends_on_it() {
    for double in ["", "def double (n : ℕ) = (add n", "def double (n : ℕ) = pow 9 99"] {
        assert_eq!(score([double, "\n", SIZE, REST].concat()), 2 + 8, "{double}");
    }
}

#[test]
fn a_sheets_own_answers_are_left_out() {
    let mut lab = Lab::new();
    lab.file("sheet", [DOUBLE, ":exercise 1 double : ℕ → ℕ\n:exercise 2 pred : ℕ → ℕ"].concat());
    lab.file("empty", "").file("copy", "def double = double").file("own", DOUBLE);
    let scores = graded(&mut lab, &["empty", "copy", "own"]).1;
    assert_eq!(scores.iter().map(|it| &it["score"]).collect::<Vec<_>>(), [0, 0, 1]);
}

#[test]
fn checks_in_a_file_that_the_sheet_loads_count() {
    let mut lab = Lab::new();
    lab.file("sheet", ":exercise 1 a : ℕ\n:load checks").file("checks", ":assert a = 1");
    let scores =
        graded(lab.file("right", "def a = 1").file("wrong", "def a = 2"), &["right", "wrong"]).1;
    assert_eq!([&scores[0]["score"], &scores[1]["score"]], [1, 0]);
}

#[test]
fn a_batch_goes_on_in_order_with_gradescopes_fields() {
    let mut lab = Lab::new();
    lab.file("sheet", SHEET).file("b", DOUBLE).file("a", SIZE);
    let (ok, replies) = graded(&mut lab, &["b", "missing", "a", "b"]);
    let rows: Vec<Value> =
        replies.iter().map(|it| json!([it["file"], it["score"], it["max_score"]])).collect();
    assert_eq!(json!(rows), json!([["b", 1, 15], ["missing", 0, 15], ["a", 2, 15], ["b", 1, 15]]));
    assert_eq!(ok, None);
    let tests = list(&replies[0]["tests"]);
    let row = |it: &Value| json!([it["name"], it["score"], it["max_score"], it["status"]]);
    assert_eq!(
        [row(&tests[0]), row(&tests[1])],
        [json!(["double", 1, 1, "passed"]), json!(["size", 0, 2, "failed"])]
    );
    assert!(string(&tests[1]["output"]).contains("missing: `size : Tree → ℕ`"));
    assert_eq!(lab.codes("two"), ["unbound-variable"]);
}

#[test]
fn a_broken_sheet_marks_nothing() {
    for sheet in [
        "def a = 1",
        ":exercise 1 a : Oops",
        ":exercise a : ℕ",
        ":exercise 1.234 a : ℕ",
        ":exercise 1 a : ℕ\n:assert a = true",
    ] {
        let mut lab = Lab::new();
        lab.file("sheet", sheet).file("hw", "def a = 1");
        let (ok, replies) = graded(&mut lab, &["hw"]);
        assert_eq!(
            (ok, replies.len(), &replies[0]["score"]),
            (Some(false), 1, &json!(0)),
            "{sheet}"
        );
        let (ok, replies) = graded(&mut lab, &["hw", "hw"]);
        assert!(ok == Some(false) && replies.iter().all(|it| it["score"].is_null()), "{sheet}");
    }
}

#[test]
fn a_student_sees_what_is_missing_after_each_reload() {
    let mut lab = Lab::new();
    lab.file("sheet", SHEET)
        .file("hw", "def double (n : ℕ) = n\ndef sise = 1\ndef spare = bot [ℕ]");
    lab.text(":load sheet");
    assert_snapshot!(lab.text(":load hw"));
    lab.file("hw", [DOUBLE, SIZE, REST].concat());
    assert_eq!(lab.json(":reload")["score"], 15);
    assert_eq!(lab.json("def double = oops\n:exercise")["score"], 15);
    assert_eq!(lab.json("def double = suc\n:exercise")["score"], 2 + 8);
}

#[test]
fn an_answer_must_be_total_unless_its_exercise_allows_recursion() {
    let sheet = "data Rose = rose (List Rose)
def rec helper (n : ℕ) : ℕ = if isZero n then 0 else helper (pred n)
:exercise 1 total : ∀X. X → X
:exercise +rec 2 free : ∀X. X → X
def relayed = free
:exercise 4 later : ∀X. X → X
:exercise +rec 8 ends : ℕ
:assert ends = 0
";
    let with = |body: &str| format!("def total [X] (x : X) : X = {body}\ndef free = total");
    for (submission, score, reason) in [
        (with("x"), 3, ""),
        (with("let rec y : X = y in y"), 2, "it uses `rec`"),
        (with("fix (λy:X. y)"), 2, "it uses `fix`"),
        (with("const x helper"), 2, "it uses `helper`, which has a `rec`, at sheet:2:1"),
        (with("const x (λr:Rose. r)"), 2, "it uses `Rose`"),
        (
            format!(
                "data D X = d (D X → X)\ndef w [X] (v : D X) = let (d f) = v in f v\n{}",
                with("w (d (w [X]))")
            ),
            2,
            "it uses `D`",
        ),
        ("def rec free : ∀X. X → X = free\ndef later = relayed".into(), 2, "it uses `free`"),
        ("def rec unused : ℕ = unused\ndef free = id\ndef later = relayed".into(), 6, ""),
        ("def ends = helper 3".into(), 8, ""),
        (
            ":exercise +rec 1 total : ∀X. X → X\ndef rec total : ∀X. X → X = total".into(),
            0,
            "allows no recursion",
        ),
        ("def rec ends : ℕ = ends".into(), 0, "in `ends`"),
    ] {
        let mut lab = Lab::new();
        lab.file("sheet", sheet).file("hw", submission.clone());
        let marks = graded(&mut lab, &["hw"]).1.remove(0);
        assert_eq!(marks["score"], score, "{submission}: {marks}");
        assert!(marks.to_string().contains(reason), "{submission}: {marks}");
    }
}
