//! One mistake is one error, at its cause, and an error says whether annotations would mend it.

use serde_json::{Value, json};

use crate::lab::{Lab, column, list, string};

const STATISTICS: &str = include_str!("../cases/statistics.slti");
const NO_TYPE_ARGUMENT: (&str, &str) = ("(nil [Run A])", "nil");
const MIXED: [(&str, &str); 4] = [
    ("same x r.item", "same x r.count"),
    NO_TYPE_ARGUMENT,
    ("leq b.count", "leq b"),
    ("\\r:Run A.", "\\r."),
];

/// A lab with the file `s.slti`, which is the statistics with some mistakes.
pub fn with_mistakes(mistakes: &[(&str, &str)]) -> Lab {
    let mut text = STATISTICS.to_owned();
    for (right, wrong) in mistakes {
        assert!(text.contains(right), "{right}");
        text = text.replacen(right, wrong, 1);
    }
    let mut lab = Lab::new();
    lab.file("s.slti", text);
    lab
}

fn errors(lab: &mut Lab, items: &str) -> Vec<Value> {
    lab.all(items).iter().flat_map(|it| list(&it["errors"]).to_vec()).collect()
}

#[test]
fn an_error_stands_at_its_cause() {
    for (mistake, place, advice) in [
        (NO_TYPE_ARGUMENT, [15, 17], "write `nil [Run A]`, in parentheses"),
        (
            ("(none [Run A]) better", "better (none [Run A])"),
            [26, 27],
            "write `foldList runs (none [Run A]) better`",
        ),
        (("item = x, count = 1", "item = x, cont = 1"), [8, 30], "did you mean `count`?"),
        (
            ("(\\r:Run A. r.count) runs", "\\r:Run A. r.count runs"),
            [29, 9],
            "write `(\\r:Run A. r.count)`",
        ),
        (("(nil [Run A]) push", "(nil [Run A])"), [15, 5], "at the end, such as `push`"),
    ] {
        let errors = errors(&mut with_mistakes(&[mistake]), ":load s.slti");
        let [error] = &errors[..] else { panic!("{errors:?}") };
        assert_eq!(json!([error["line"], error["column"]]), json!(place), "{error}");
        assert!(string(&error["help"][0]).ends_with(advice), "{error}");
    }
}

#[test]
fn a_long_definition_gets_the_advice_of_a_short_one() {
    let padding: String =
        (0..400).map(|n| format!("  let n{n} = add {n} (length xs) in\n")).collect();
    let item =
        format!("def f (xs : List ℕ) : ℕ =\n{padding}  let r = foldList xs add 0 in\n  suc r");
    assert_eq!(Lab::new().error(&item)["help"][0], "write `foldList xs 0 add`");
}

#[test]
fn nonsense_is_no_advice() {
    let mut lab = Lab::new();
    let error = lab.error("def f (xs : List ℕ) = foldList xs add 0");
    assert_eq!(error["help"][0], "write `foldList xs 0 add`");
    let error = lab.error("def f = λx. (suc x, not x)");
    assert_eq!(error["message"], "`x` is used as `ℕ` and as `𝔹`");
    for item in ["def f = λx. (suc x, not x)", "def rec f = f", "def o = oops\ncons o nil"] {
        assert!(!lab.text(item).contains("∀X. X"), "{item}");
    }
    // `g` has no type yet, so it would take any arguments.
    assert_eq!(lab.codes("def rec g n = add (g n) true"), ["needs-annotation", "mismatch"]);
    assert!(!lab.text("(λf:ℕ → ℕ. f) 1").contains("lacks an argument"));
}

#[test]
fn common_slips_are_named() {
    for (item, advice) in [
        (
            "λps:List (ℕ × ℕ). foldList ps 0 (λtotal (a, b). add a total)",
            "swap `total` and `(a, b)`",
        ),
        (
            "λps:List (ℕ × ℕ). sum (foldList ps (nil [ℕ]) (λr. λ(a, _). cons a r))",
            "swap `r` and `(a, _)`",
        ),
        ("λ(s : {n : ℕ, xs : List ℕ}) (ys : List ℕ). sum s", "did you mean `s.xs`?"),
        (
            "λ(o : Option ℕ) (n : ℕ). match n with z → match o with none → 0 | some u → u | suc k → add k",
            "write `(match o with none → 0 | some u → u)`",
        ),
    ] {
        assert_eq!(Lab::new().error(item)["help"][0], advice, "{item}");
    }
}

#[test]
fn a_slip_is_found_beside_a_missing_annotation() {
    let reply = Lab::new().json("λps:List (ℕ × ℕ). sum (foldList ps nil (λr (a, _). cons a r))");
    let advice = Vec::from_iter(list(&reply["errors"]).iter().map(|it| string(&it["help"][0])));
    assert_eq!(advice, ["write `nil [ℕ]`, in parentheses", "swap `r` and `(a, _)`"]);
}

#[test]
fn a_type_argument_is_advised_beside_a_name_that_has_no_type() {
    let help = Lab::new().json("oops (cons 1 nil)")["errors"][1]["help"][0].clone();
    assert_eq!(help, "write `nil [ℕ]`, in parentheses");
}

#[test]
fn an_innocent_line_is_not_blamed() {
    for (item, line) in [
        (
            "λns:List ℕ.\n  let qs = map (λn:ℕ. (n, some n)) ns in\n  foldList qs 0 (λ(_, b) r. add b r)",
            3,
        ),
        ("λb:∃L. {new : L}.\n  let {L, ops} = b in\n  let x = 1 in\n  (x, ops.new)", 4),
    ] {
        assert_eq!(Lab::new().error(item)["line"], line, "{item}");
    }
}

#[test]
fn arms_for_another_type_are_one_error() {
    assert_eq!(Lab::new().codes("match 1 with nil → 0 | cons _ _ → 1"), ["bad-match"]);
}

#[test]
fn a_result_type_is_advised_where_it_saves_annotations() {
    let error = Lab::new().error("def ops (n : ℕ) =\n  {plus = λa b. add a (add b n)}");
    assert_eq!(error["help"][0], "write `: {plus : ℕ → ℕ → ℕ}` before its `=`");
    assert_eq!((&error["line"], &error["kind"]), (&json!(1), &json!("annotation")));
    for heading in ["def ops", "let ops", "ops", "ops (n : ℕ)"] {
        let error = Lab::new().error(&format!("{heading} = {{plus = λa b. add a b}}"));
        assert_eq!(error["message"], "`ops` needs its result type", "{heading}");
    }
}

#[test]
fn items_that_wait_share_one_note() {
    let mut text = "def k (n : ℕ) (b : 𝔹) = n\ndef u0 (p : ℕ × 𝔹) = k (snd p) (fst p)\n".to_owned();
    text.extend((1..=12).map(|n| format!("def u{n} = u{}\n", n / 2)));
    let mut lab = Lab::new();
    let shown = lab.file("k.slti", text).text(":load k.slti");
    assert_eq!(shown.matches("error[").count(), 1, "{shown}");
    assert_eq!(shown.matches("no verdict").count(), 1, "{shown}");
    let replies = lab.all(":reload");
    assert_eq!(replies.iter().filter(|it| it["depends_on"].is_array()).count(), 12);
}

#[test]
fn a_failed_definition_is_named_as_written() {
    let mut lab = Lab::new();
    lab.text("def xs : List ℕ = cons 1 nil");
    for (item, said) in [
        ("not xs", "`xs` has type `List ℕ`"),
        ("xs 1", "`xs` is applied to an argument"),
        ("map (λx. suc x) xs", "so `xs`, which would tell"),
        (":fix map (λx. suc x) xs", "map (λx:ℕ. suc x) xs"),
    ] {
        let shown = lab.text(item);
        assert!(shown.contains(said) && !shown.contains("#old"), "{shown}");
    }
}

#[test]
fn an_error_has_its_kind() {
    let errors = errors(&mut with_mistakes(&MIXED), ":load s.slti");
    let kinds = Vec::from_iter(errors.iter().map(|it| json!([it["line"], it["kind"]])));
    assert_eq!(
        json!(kinds),
        json!([[10, "type"], [15, "annotation"], [21, "type"], [29, "annotation"]])
    );
    for unknown in ["z [𝔹]", "(λx. x x) (λx. x x) z", "("] {
        assert_eq!(
            Lab::new().json(unknown)["errors"][0].get("kind"),
            Some(&Value::Null),
            "{unknown}"
        );
    }
}

#[test]
fn fix_sorts_the_errors_and_offers_the_annotations() {
    let mut lab = with_mistakes(&MIXED);
    lab.text(":load s.slti");
    assert_eq!(column(&lab.json(":fix")["errors"], "kind").len(), 4);
    let shown = lab.text(":fix") + &lab.text(":fix map (λx. not x) (cons z nil)");
    insta::assert_snapshot!(shown);
    lab.text(":fix stats\n:apply");
    assert_eq!(lab.read("s.slti"), with_mistakes(&[MIXED[0], MIXED[2]]).read("s.slti"));
}

#[test]
fn a_change_to_several_lines_is_shown_as_a_diff() {
    let mut lab = with_mistakes(&[NO_TYPE_ARGUMENT, ("sum counts", "sum (id [List Nat] counts)")]);
    lab.text(":load s.slti");
    let shown = [":fix", ":apply", ":erase stats", ":apply"].map(|it| lab.text(it));
    insta::assert_snapshot!(shown.join("\n"));
}

#[test]
fn an_expected_failure_goes_by_the_checkers_own_errors() {
    let mut lab = Lab::new();
    lab.declare(":fail +not-a-function suc suc z\n:fail +mismatch suc suc z");
    let other = lab.json(":fail +mismatch let g = λx. x in suc (g true)");
    assert_eq!(other["ok"], false);
}

#[test]
fn an_annotation_that_leads_to_a_new_error_is_not_offered() {
    for item in ["def f : 𝔹 = let tw = λf x. f (f x) in tw suc 1", "def f : ℕ = app (λy. y) true"]
    {
        let mut lab = Lab::new();
        assert_eq!(lab.error(item)["edits"], Value::Null, "{item}");
        assert_eq!(lab.json(":fix")["diff"], Value::Null, "{item}");
    }
}

#[test]
fn a_mistake_in_the_argument_of_a_failed_type_is_reported() {
    let mut lab = Lab::new();
    let codes = lab.file("a", "type P X = Foo\ndef f (p : P Nta) = p").codes(":load a");
    assert_eq!(codes, ["unbound-type"; 2]);
}

#[test]
fn an_item_that_cannot_be_read_gets_its_one_cause() {
    for (item, cause) in [
        ("def f [M] (x : M ℕ → M ℕ → M ℕ → M ℕ) = x", "takes 0 type arguments"),
        ("(λx:Top → Top. x) 1", "`Top` needs subtyping"),
        ("1 : List Top", "`Top` needs subtyping"),
        ("r := 7", "no references"),
        ("!r", "no references"),
        ("def eq#1 = 2", "cannot be part of a new one"),
    ] {
        let error = Lab::new().error(item);
        assert!(string(&error["message"]).contains(cause), "{error}");
    }
}
