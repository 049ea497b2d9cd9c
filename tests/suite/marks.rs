//! Sheets and submissions on which a marker is apt to go wrong, each in every view.

use serde_json::{Value, json};

use crate::lab::{Lab, column, string};
use crate::properties::sheets::{marks_in_every_view, passes};

const TWO: &str = ":exercise 1 d : ℕ\n:assert d = 2";

fn passed(sheet: &str, submission: &str) -> Vec<bool> {
    passes(&marks_in_every_view(sheet, submission))
}

/// Why the last exercise earned nothing.
fn reason(sheet: &str, submission: &str) -> String {
    column(&marks_in_every_view(sheet, submission), "output").pop().unwrap()
}

/// The replies of `--grade` alone.
fn graded(sheet: &str, submissions: &[&str]) -> Vec<Value> {
    let mut lab = Lab::new();
    let mut paths = Vec::new();
    for (number, submission) in submissions.iter().enumerate() {
        lab.file(&format!("hw{number}"), *submission);
        paths.push(format!("hw{number}").into());
    }
    lab.file("sheet", sheet);
    lab.session.grade("sheet".as_ref(), &paths, &mut lab.host).unwrap();
    lab.all("")
}

#[test]
fn an_ignored_line_is_named_beside_the_marks_that_it_cost() {
    for (line, answer) in [
        (":load church", "def d = toNat (csuc (csuc czero))"),
        (":load helpers", "def d = two"),
        (":load helpers", ""),
        (":set inference combined", "def d = rapp 1 (λn. suc n)"),
    ] {
        let reason = reason(TWO, &format!("{line}\n{answer}"));
        assert!(reason.contains(&format!("`{line}` at hw:2:1 is not carried out")), "{reason}");
    }
    assert!(!reason(TWO, ":load church\ndef d = 3").contains("church"));
}

#[test]
fn errors_that_only_an_ignored_line_caused_do_not_bury_the_marks() {
    for (line, answer) in [
        (":load church", "def spare = czero\ndef d = toNat (csuc (csuc czero))"),
        (":load helpers", "def d = two"),
        (":set inference combined", "def d = rapp 1 (λn. suc n)"),
    ] {
        let (mut lab, submission) = (Lab::new(), format!("{line}\n{answer}"));
        lab.file("sheet", TWO).file("helpers", "def two = 2").file("hw", &*submission);
        let shown = lab.text(":load sheet\n:load hw");
        assert!(shown.contains(line) && !shown.contains("error["), "{shown}");
        assert!(reason(TWO, &submission).contains("error["));
    }
    let mut lab = Lab::new();
    lab.file("sheet", TWO).file("helpers", "def two = 2").file("hw", ":load helpers\ndef d = tow");
    assert_eq!(lab.text(":load sheet\n:load hw").matches("error[").count(), 1);
}

#[test]
fn what_the_marker_forgives_every_view_does() {
    let sheet = "data T = leaf\n:exercise 1 x : T";
    assert_eq!(passed(sheet, "data T = leaf\ndef x = leaf"), [true]);
    assert_eq!(passed(sheet, "{- never closed\ndef x = leaf"), [true]);
    assert_eq!(passed(TWO, "def d = 5\n:quit"), [false]);
    assert_eq!(passed(TWO, "def d : ℕ =\nlet one = 1\nin add one one"), [true]);
}

#[test]
fn an_opened_name_rests_on_what_its_package_does() {
    let sheet = ":exercise 1 m : ∃C. {new : C}\n{C, c} = m\n:exercise 1 n : C";
    let module = "def m : ∃C. {new : C} = {*ℕ, {new = 0}}";
    let copy = sheet.replace("{C, c}", &format!("{module}\n{{C, c}}")) + "\ndef n = c.new";
    assert_eq!(passed(sheet, &copy), [true, true]);
    assert_eq!(passed(sheet, &format!("{module}\ndef n = c.new")), [true, true]);

    let sheet = ":exercise 1 m : ∃C. ∀X. X\n{C, c} = m\n:exercise 1 n : ∀X. X";
    assert!(reason(sheet, "def n = c").contains("it rests on `m`"));
    assert_eq!(passed(sheet, "def m : ∃C. ∀X. X = {*ℕ, bot}\ndef n = c"), [false, false]);
}

#[test]
fn an_answer_and_its_helpers_are_judged_under_its_exercises_settings() {
    let sheet = ":set inference local\n:exercise 1 x : (ℕ → ℕ) × ℕ\n:set inference spine\n\
                 :exercise 1 y : (ℕ → ℕ) × ℕ";
    let bare = ": (ℕ → ℕ) × ℕ = pair (λx. x) z";
    assert_eq!(passed(sheet, &format!("def x {bare}\ndef y {bare}")), [false, true]);
    assert_eq!(passed(sheet, &format!("def h {bare}\ndef x = h\ndef y = h")), [false, true]);
}

#[test]
fn a_sheet_may_use_one_name_twice_and_hold_model_answers() {
    let sheet = "data T = leaf\ndef T = leaf\n:exercise 1 x : T";
    assert_eq!(passed(sheet, &format!("{sheet}\ndef x = leaf")), [true]);
    let sheet = "def d = 2\ndef four = add d d\n:exercise 1 d : ℕ\n:assert four = 4";
    for (submission, passes) in [("def d = 2", true), ("def d = 3", false), ("def d = four", false)]
    {
        assert_eq!(passed(sheet, submission), [passes], "{submission}");
    }
}

#[test]
fn a_reset_below_an_exercise_is_an_error_in_the_sheet() {
    let sheet = format!("{TWO}\n:reset\n:exercise 1 e : ℕ");
    let replies = graded(&sheet, &["def d = 2"]);
    assert_eq!((&replies[0]["errors"][0]["line"], replies.len()), (&json!(3), 1));
    assert_eq!(Lab::new().file("sheet", sheet).codes(":load sheet"), ["usage"]);
}

#[test]
fn typed_answers_count_by_the_same_rules() {
    let mut lab = Lab::new();
    lab.file("sheet", TWO).text(":load sheet");
    let typed = lab.json(":set inference combined\ndef d = rapp 1 (λn. suc n)\n:exercise");
    assert!(string(&typed["tests"][0]["output"]).contains("`:set inference combined`"), "{typed}");
    assert_eq!(lab.json("def d = 2\n:exercise")["score"], 1);
}

#[test]
fn an_exercise_with_no_points_shows_whether_it_passed() {
    let mut lab = Lab::new();
    lab.file("sheet", ":exercise 0 d : ℕ").file("a", "def d = 1").file("b", "");
    lab.session.grade("sheet".as_ref(), &["a".into(), "b".into()], &mut lab.host).unwrap();
    let table = lab.text("");
    let column: Vec<&str> =
        table.lines().take(3).filter_map(|it| it.split_whitespace().nth(1)).collect();
    assert_eq!(column, ["d", "pass", "fail"]);
}

#[test]
fn packages_that_no_answer_needs_cost_nothing() {
    let packages = "{X, x} = {*List ℕ, replicate 190000 0} as ∃X. X\n".repeat(100);
    assert_eq!(graded(TWO, &[&format!("{packages}def d = 2")])[0]["score"], 1);
}

#[test]
fn a_submission_that_uses_up_its_allowance_says_so_and_the_batch_goes_on() {
    let package = "{X, x} = {*List ℕ, replicate 90000 0} as ∃X. X\ndef d = const d x\n";
    let greedy = [
        format!("def d = 2\n{}", package.repeat(100)),
        format!("{}def d = 2", "def e = )\n".repeat(3_000)),
        format!("{}def d = 2", format!("-- {}\n", "x".repeat(999)).repeat(3_000)),
    ];
    for submission in greedy {
        let replies = graded(TWO, &[&submission, "def d = 2"]);
        assert_eq!([&replies[0]["score"], &replies[1]["score"]], [0, 1]);
        assert!(string(&replies[0]["tests"][0]["output"]).contains("allowance"), "{}", replies[0]);
    }
}

#[test]
fn a_reason_names_the_definition_that_is_at_fault() {
    assert!(
        reason(TWO, "def d = 2\ndef d : ℕ = _")
            .starts_with("its definition fails at hw:3:1; it hides the one at hw:2:1")
    );
    assert!(
        reason(":exercise 1 f : ℕ → ℕ", "f : ℕ → ℕ\nf = λn. n")
            .starts_with("its definition fails at hw:2:1")
    );
    let mut lab = Lab::new();
    lab.file("sheet", format!("{TWO}\ndef d : ℕ = _")).text(":load sheet");
    let typed = lab.json("def d = oops\n:exercise");
    assert!(string(&typed["tests"][0]["output"]).starts_with("its definition fails at <prompt>"));
}

#[test]
fn an_error_that_a_stub_hid_from_the_session_is_shown_with_the_marks() {
    let mut lab = Lab::new();
    lab.file("sheet", ":exercise 1 d : ℕ\ndef d : ℕ = _\n:exercise 1 e : ℕ");
    let shown = lab.file("hw", "def e = d\ndef d = 2").text(":load sheet\n:load hw");
    assert!(shown.contains("move its declaration above"), "{shown}");
}

#[test]
fn a_name_that_is_asked_at_two_types_takes_two_answers() {
    let sheet = ":exercise 1 f : ℕ\n:assert f = 1\n:exercise 1 f : 𝔹\n:assert f";
    assert_eq!(passed(sheet, "def f = 1\ndef f = true"), [true, true]);
    assert_eq!(passed(sheet, "def f = true\ndef f = 1"), [true, false]);
}

#[test]
fn a_sheet_may_only_gather_exercises_from_other_files() {
    let answers = "def h : (ℕ → ℕ) × ℕ = pair (λx. x) z\ndef d = 2\n:exercise";
    for (sheet, passed) in
        [(":set inference local\n:load one", &[false][..]), (":load one\n:load two", &[true, true])]
    {
        let mut lab = Lab::new();
        lab.file("sheet", sheet).file("one", ":exercise 1 h : (ℕ → ℕ) × ℕ").file("two", TWO);
        assert_eq!(passes(&lab.json(&format!(":load sheet\n{answers}"))["tests"]), passed);
    }
}

#[test]
fn answers_to_a_loaded_files_exercises_are_no_part_of_the_sheet() {
    let sheet = ":load two\ndef d = 2\ndef next = suc d\n:exercise 1 e : ℕ\n:assert e = next";
    let mut lab = Lab::new();
    lab.file("two", TWO)
        .file("sheet", sheet)
        .file("own", "def d = 2\ndef e = 3")
        .file("lazy", "def d = d");
    lab.session.grade("sheet".as_ref(), &["own".into(), "lazy".into()], &mut lab.host).unwrap();
    assert_eq!(Vec::from_iter(lab.all("").iter().map(|it| it["score"].clone())), [2, 0]);
    assert_eq!(passes(&lab.json(":load sheet")["tests"]), [true, false]);
}

#[test]
fn the_prompt_warns_where_the_marker_may_differ() {
    let mut lab = Lab::new();
    lab.file("sheet", ":exercise 1 d : ℕ\n:assert d = true");
    assert!(lab.text(":load sheet").contains("the check at sheet:2:1 has an error"));
    assert!(lab.text("def d = 1\n:save mine").contains("`slti --grade`"));
}
