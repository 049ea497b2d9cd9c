//! Hidden items, and the students' version of a sheet.

use slti::Revision;

use crate::lab::{Lab, string};

const SHEET: &str = ":hidden def model (n : ℕ) = mul 2 n
:hidden data Secret = secret
:hidden assume oracle : ℕ → ℕ
:exercise 1 double : ℕ → ℕ
:hidden :assert double 37 = model 37
:assert double 2 = 4
";

fn output(lab: &mut Lab, submission: &str) -> String {
    string(&lab.file("hw", submission).graded("hw")["tests"][0]["output"]).to_owned()
}

#[test]
fn a_submission_cannot_name_what_is_hidden() {
    let mut lab = Lab::new();
    lab.file("sheet", SHEET);
    for submission in [
        "def double = model",
        "def model = suc; def double = model#1",
        "def double (n : ℕ) = const (add n n) secret",
        "def double (n : ℕ) = (λf:Secret → Secret. add n n) (λs. s)",
        "assume oracle : ℕ → ℕ; def double (n : ℕ) = const (add n n) oracle",
        &[SHEET, "def double = model"].concat(),
    ] {
        assert_eq!(lab.file("hw", submission).graded("hw")["score"], 0, "{submission}");
    }
    assert_eq!(output(&mut lab, "def model (n : ℕ) = add n n; def double = model"), "passed\n");
    assert!(!output(&mut lab, "def double = modl").contains("model"));
}

#[test]
fn the_model_answer_to_a_recursive_exercise_is_left_out() {
    let mut lab = Lab::new();
    lab.file("sheet", ":exercise +rec 1 f : ℕ → ℕ\ndef rec f (n : ℕ) : ℕ = n\n:assert f 2 = 2");
    assert_eq!(lab.file("hw", "def f = f").graded("hw")["score"], 0);
    assert_eq!(lab.all(":load sheet").last().unwrap()["score"], 1);
}

#[test]
fn nor_can_it_use_a_loaded_model_answer_or_a_hidden_value() {
    let mut lab = Lab::new();
    lab.file("model", "def e = 42")
        .file("sheet", ":hidden def h = 42\nh\n:exercise 1 e : ℕ\n:load model\n:info e");
    for (submission, score) in [("def e = e", 0), ("def e = it", 0), ("def e = 42", 1)] {
        assert_eq!(lab.file("hw", submission).graded("hw")["score"], score, "{submission}");
    }
}

#[test]
fn a_hidden_check_counts_and_only_the_lecturer_sees_why() {
    let mut lab = Lab::new();
    lab.file("sheet", SHEET);
    let square = "def double (n : ℕ) = mul n n";
    assert_eq!(output(&mut lab, square), "the hidden check at sheet:5:9 fails\n");
    assert!(output(&mut lab, "def double = suc").contains("`double 2` is `3`, not `4`"));
    let own = lab.file("hw", square).text(":load sheet\n:load hw");
    assert!(own.contains("--show-hidden") && !own.contains("37"), "{own}");

    let mut lab = Lab::new();
    lab.file("sheet", SHEET).session.show_hidden_checks();
    assert!(output(&mut lab, square).contains("`double 37` is `1369`, not `74`"));
}

#[test]
fn outside_marking_a_hidden_item_just_runs() {
    let mut lab = Lab::new();
    assert_eq!(lab.declare(":hidden def n = 2; :hidden :assert n = 2").value("n"), "2");
    assert_eq!(lab.codes(":hidden :assert n = 3"), ["assertion"]);
    for item in ["", "n", ":type n", ":exercise 1 e : ℕ", ":hidden def m = 1", "+x def m = 1"] {
        assert_eq!(lab.codes(&format!(":hidden {item}")), ["usage"], "{item}");
    }
    assert!(lab.text(":h").contains(":hidden"));
    let (ok, fixed, _) = lab.revised(Revision::Fix, ":hidden def xs = cons 1 nil\n");
    assert_eq!((ok, &fixed[..]), (true, ":hidden def xs = cons 1 (nil [Nat])\n".as_bytes()));
}

/// In each sheet, `«` and `»` stand around what its handout lacks.
const CUTS: [&str; 14] = [
    "def k = 1; «{- gone -} :hidden def a = 1\n\n  -- gone»\n",
    ":exercise 1 e : 𝔹 → ℕ\n«def e (b : 𝔹) : ℕ = if b then 1 else bot [ℕ]\n»def e (b : 𝔹) = bot [ℕ]",
    "-- kept\n\n«-- gone\n{- gone\n too -}\n:hidden def a = 1 -- gone\n  -- gone\n»-- kept\n",
    "def k = 1 -- kept\n«:hidden def a =\n  -- gone\n  1;\n»\n",
    "def k = 1; «:hidden def a = 1 {- gone -}»\ndef l = 1\n",
    "«:hidden def a = 1; »def k = 1 -- kept\n",
    "«:hidden def a = 1; :hidden def b = 1\n»def k = 1\n",
    "«{- gone\n-} :hidden def a = 1\n»",
    "-- kept\n«def e = 1 -- gone\n»:exercise 1 e : ℕ\n«:hidden :fail :type e e»",
    "«-- gone\n:hidden def e = 1\n»:exercise 1 e : ℕ\n«e = 2\n»",
    ":exercise 1 e : ℕ\ndef e : ℕ = _\nassume e : ℕ\ndef e = bot [ℕ]\n«let e = (λ_:ℕ. id [_] 1) 1\n»",
    ":exercise 1 e : ℕ\n:quit\n«def e = 1\n:hidden :assert e = 1\n»",
    "  def café = 1\n«  :hidden def e\u{301} = 1\n»  def e\u{301}té = 1",
    ":exercise +rec 1 f : ℕ → ℕ\n«def rec f (n : ℕ) : ℕ = match n with\n  | z → z\n  | suc m → f m\n»:assert f 1 = 0\n",
];

#[test]
fn a_handout_keeps_every_other_byte() {
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |it| it.into(),
        |it| format!("\u{feff}{}", it.replace('\n', "\r\n")).into(),
        |it| format!("\u{feff}{it}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for marked in CUTS {
        let kept: String = marked.split(['«', '»']).step_by(2).collect();
        for encode in encodings {
            let handout =
                Lab::new().file("sheet", encode(&marked.replace(['«', '»'], ""))).handout();
            let shown = handout.as_ref().map(|it| String::from_utf8_lossy(it));
            assert!(handout == Ok(encode(&kept)), "{marked} gives {shown:?}");
        }
    }
}

#[test]
fn a_handout_that_would_not_run_is_refused() {
    for (sheet, cause) in [
        (":hidden def a = 1\ndef b = a", "this uses `a`"),
        (":hidden def add = mul\n:exercise 1 e : ℕ\n:assert e = add 2 3", "this uses `add`"),
        (":hidden type T = ℕ\n:exercise 1 e : T", "this uses `T`"),
        (":hidden def a = 1\n:type a", "no variable `a`"),
        ("def e = 1\ndef f = suc e\n:exercise 1 e : ℕ", "no variable `e`"),
        (":exercise 1 e : ℕ\n:hidden\n:assert e = 1", "takes a declaration or a check"),
        (":exercise 1 e : ℕ\n:hiden :assert e = 1", "did you mean `:hidden`"),
        ("def f = suc\n:hidden def a = 1;\n  1", ""),
    ] {
        let said = Lab::new().file("sheet", sheet).handout().unwrap_err();
        assert!(said.contains(cause) && said.contains("handout"), "{sheet}: {said}");
    }
}

#[test]
fn what_a_handout_cannot_take_out_gets_a_warning() {
    let mut lab = Lab::new();
    lab.file("more", ":hidden :assert e = 1");
    lab.file("sheet", ":exercise 1 e : ℕ\n:load more\n-- :hidden :assert e = 1").handout().unwrap();
    let said = lab.text("");
    assert!(said.contains("it loads `more`") && said.contains("keeps a comment"), "{said}");
}
