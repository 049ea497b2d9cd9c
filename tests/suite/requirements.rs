//! `:require`, on its own and in marking.

use insta::assert_snapshot;
use slti::Revision;

use crate::lab::{Lab, string};

/// What a submission is told of the sheet's last exercise: `None` if it passes.
fn loss(sheet: &str, submission: &str) -> Option<String> {
    let marks = Lab::new().file("sheet", sheet).file("hw", submission).graded("hw");
    assert_eq!(marks["ok"], true, "{marks}");
    let test = marks["tests"].as_array().unwrap().last().unwrap();
    let words = Vec::from_iter(string(&test["output"]).split_whitespace());
    (test["status"] == "failed").then(|| words.join(" "))
}

fn assert_marks(sheet: &str, right: &[&str], wrong: &[(&str, &str)]) {
    for submission in right {
        assert_eq!(loss(sheet, submission), None, "{submission}");
    }
    for (submission, reason) in wrong {
        let said = loss(sheet, submission).unwrap_or_else(|| panic!("{submission} earns marks"));
        assert!(said.contains(reason), "{submission}: {said}");
    }
}

const PAIR: &str = ":exercise 1 e : (ℕ → ℕ) × ℕ\n";
const NOT_IT: &str = "is not the given term";

#[test]
fn no_trick_annotates_a_term() {
    for checks in [
        ":require e annotates pair (λx. x) z\n:require e fewest",
        ":require e fewest 1\n:require e annotates pair (λx. x) z",
    ] {
        assert_marks(
            &[PAIR, checks].concat(),
            &[
                "def e = pair (λx:ℕ. x) z",
                "def e = pair [ℕ → ℕ] (λy. y) z",
                "def e : (ℕ → ℕ) × ℕ = (pair (λx:ℕ. x)) z",
                "type N = ℕ; def e = pair (λx:N. x) z",
            ],
            &[
                ("def e = pair [ℕ → ℕ] [ℕ] (λx:ℕ. x) z", "has 3 annotations"),
                ("def e = pair suc z", "it differs at hw:1:14"),
                (
                    "def e : (ℕ → ℕ) × ℕ = pair (λx. x) z",
                    "does not synthesize without its signature",
                ),
                ("def e = pair (λx. x : ℕ → ℕ) z", "an ascription at hw:1:14"),
                ("def e = (pair (λx. x) z) as (ℕ → ℕ) × ℕ", "an ascription"),
                (
                    "def pair = pair [ℕ → ℕ] [ℕ]; def e = pair (λx. x) z",
                    "its `pair` is another one",
                ),
                ("def h = pair (λx:ℕ. x) z; def e = h", NOT_IT),
                ("def e = let pair = pair [ℕ → ℕ] [ℕ] in pair (λx. x) z", NOT_IT),
            ],
        );
    }
}

#[test]
fn the_query_sets_the_mode_and_keeps_what_it_has() {
    assert_marks(
        &[PAIR, ":require e annotates pair (λx. x) z : (ℕ → ℕ) × ℕ\n:require e fewest"].concat(),
        &["def e : (ℕ → ℕ) × ℕ = pair (λx. x) z"],
        &[("def e = pair (λx:ℕ. x) z", "has 1 annotation, and fewer will do")],
    );
    assert_marks(
        ":exercise 1 e : ℕ\n:require e annotates let f = λx. x in (λy:ℕ. f y) (id [ℕ] 1)",
        &[
            "def e = let f = λx:ℕ. x in (λy:ℕ. f y) (id [ℕ] 1)",
            "def e = let f = ΛX. λx:X. x in (λy:ℕ. f y) (id [ℕ] 1)",
        ],
        &[
            ("def e = let f : ℕ → ℕ = λx. x in (λy:ℕ. f y) (id [ℕ] 1)", "a signature at hw:1:9"),
            ("def e = let f (x : ℕ) : ℕ = x in (λy:ℕ. f y) (id [ℕ] 1)", "a signature"),
            ("def e = let f = λx:ℕ. x in (λy:ℕ. f y) (id 1)", NOT_IT),
        ],
    );
    assert_marks(
        ":set inference relaxed\n:exercise 1 e : List ℕ\n:require e annotates nil",
        &["def e = nil [ℕ]"],
        &[("def e : List ℕ = nil", "synthesizes `∀X. List X` without its signature")],
    );
}

#[test]
fn the_given_term_may_use_the_sheet_and_other_answers() {
    let sheet = ":exercise 1 d : ℕ → ℕ\ndef four = d 2\n\
                 :exercise 1 e : List ℕ\n:require e annotates cons (d four) nil\n:require e fewest 1";
    let (d, e) = ("def d (n : ℕ) = add n n\n", "def e = cons (d four) (nil [ℕ])");
    assert_marks(
        sheet,
        &[&[d, e].concat(), &[d, "def four = d 2\n", e].concat()],
        &[(&[d, "def four = 4\n", e].concat(), "its `four` is another one")],
    );
}

#[test]
fn a_helper_holds_no_annotations_for_free() {
    let (own, empty) = (":exercise 1 e : List ℕ\n", "def none = nil [ℕ]\n");
    assert_marks(
        &[own, ":require e fewest 0"].concat(),
        &["def e = replicate 0 0", "def h = replicate 0 0; def e = h"],
        &[
            (&[empty, "def e = none"].concat(), "has 1 annotation, with"),
            (&[empty, "def h = none; def e = h"].concat(), "the limit is 0"),
            ("def h : ℕ → ℕ = λx. x; def e = map h (replicate 0 0)", "signatures of its helpers"),
            ("def e = map (λx. x : ℕ → ℕ) (replicate 0 0)", "an ascription"),
            ("def e = let h : ℕ → ℕ = λx. x in map h (replicate 0 0)", "a signature"),
        ],
    );
    assert_marks(
        &[own, ":require e fewest"].concat(),
        &["def e = nil [ℕ]"],
        &[("def h = replicate [ℕ] 0 0; def e = h", "uses `h`, which has 1 annotation")],
    );
}

#[test]
fn nor_does_the_answer_to_another_exercise_that_is_wrong() {
    assert_marks(
        ":exercise 1 a : ℕ\n:assert a = 1\n:exercise 1 e : ℕ\n:require e fewest 0",
        &["def a = id [ℕ] 1; def e = suc a", "def a = 5; def e = suc a"],
        &[("def a = id [ℕ] 2; def e = a", "its helpers")],
    );
}

#[test]
fn strategies() {
    let bare = "def e : (ℕ → ℕ) × ℕ = pair (λx. x) z";
    assert_marks(
        &[PAIR, ":require e passes local"].concat(),
        &["def e = pair (λx:ℕ. x) z"],
        &[
            (bare, "fails under `local`: at hw:1:29"),
            (
                &(bare.replace("def e", "def h") + "; def e = h"),
                "uses `h`, which fails under `local`",
            ),
        ],
    );
    for check in [":require e fails local", ":fail +assertion :require e passes local"] {
        assert_marks(&[PAIR, check].concat(), &[bare], &[("def e = pair suc z", "fails")]);
    }
}

#[test]
fn a_failure_does_not_give_the_answer_away() {
    let sheet = ":exercise 1 e : List 𝔹\n:require e annotates cons true nil\n:require e fewest";
    for submission in ["def e = cons true nil", "def e : List 𝔹 = cons true nil"] {
        assert!(!loss(sheet, submission).unwrap().contains("[𝔹]"));
    }
}

#[test]
fn on_its_own() {
    let mut lab = Lab::new();
    lab.text("def e : (ℕ → ℕ) × ℕ = pair (λx. x) z; def broken = cons 1 nil; assume a : ℕ");
    lab.declare(":require e fewest 0; :require broken fails spine; :require broken passes relaxed");
    let items = [
        ":require e passes spine",
        ":require e annotates pair (λx. x) z",
        ":require e passes local",
        ":require e fails spine",
        ":require a fewest",
        ":require e passes spin",
        ":require e least",
        ":require e annotates oops",
        ":require nobody fewest",
        ":require",
    ];
    assert_snapshot!(items.map(|it| lab.text(it)).join("\n"));
    assert_eq!(lab.codes(":require e fails spine; :require e annotates z"), ["assertion"; 2]);
}

#[test]
fn a_sheet_with_a_faulty_requirement_is_refused() {
    for check in ["e annotates oops", "e passes none", "other fewest", "e"] {
        let mut lab = Lab::new();
        lab.file("sheet", format!(":exercise 1 e : ℕ\n:require {check}")).file("hw", "def e = 1");
        assert_eq!(lab.graded("hw")["ok"], false, "{check}");
    }
}

#[test]
fn revising_a_file_does_not_spoil_a_requirement() {
    let file = "def e : (ℕ → ℕ) × ℕ = pair (λx:ℕ. x) z\n:require e annotates pair (λx. x) z\n";
    for revision in [Revision::Erase, Revision::Annotate] {
        assert_eq!(String::from_utf8(Lab::new().revised(revision, file).1).unwrap(), file);
    }
}
