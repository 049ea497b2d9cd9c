//! An error says what is wrong and then what to write, and that works.

use crate::lab::{Lab, column, list, string};

/// The message and the advice of the one error that a file has.
fn opening(file: &str) -> [String; 2] {
    let replies = Lab::new().file("f", format!(":load church\n{file}")).all(":load f");
    let errors: Vec<_> = replies.iter().flat_map(|it| list(&it["errors"])).collect();
    assert_eq!(errors.len(), 1, "{file}: {errors:?}");
    [&errors[0]["message"], &errors[0]["help"][0]].map(|it| string(it).to_owned())
}

fn assert_openings(rows: &[(&str, &str, &str)]) {
    for (file, cause, advice) in rows {
        let [message, help] = opening(file);
        assert!(message.contains(cause) && help.contains(advice), "{file}: {message} / {help}");
    }
}

#[test]
fn mistakes_with_types() {
    assert_openings(&[
        ("λn. if (isZero n) none (some n) : ℕ → Option ℕ", "`none` needs a type", "`none [ℕ]`"),
        ("ccons 1 cnil", "`cnil` needs a type argument", "`cnil [ℕ]`"),
        ("map (λx. suc x) (replicate 3 1)", "type of `x`", "`λx:ℕ. suc x`"),
        ("left 1", "`?Y`, a type argument of `left`", "`left [ℕ] [ℕ] 1`"),
        ("def t : CBool = λt f. t", "a `Λ` is missing", "`ΛX. λt f. t`"),
        ("def n : CNat = ΛX. λs z w. s z", "takes `w`", "take `w` away"),
        ("def n : ℕ → ℕ = ΛX. λx. x", "no `∀` is expected", "take the `Λ` away"),
        ("def n (m : CNat) : CNat = ΛX. λs z. s (m s)", "lacks an argument", "of type `X`"),
        ("toNat 3", "`3` has type `ℕ`, but `CNat`", "`fromNat 3`"),
        ("suc czero", "`CNat`, but `ℕ`", "`toNat czero`"),
        ("def n (m : CNat) : CNat = cadd m", "`cadd` lacks an argument", "of type `CNat`"),
        ("def t = ΛX. λt. t", "type of `t`", "`λt:T. …`"),
        ("λp:CPair ℕ ℕ. fst p", "`CPair ℕ ℕ`", "apply it to its cases"),
        ("foldList (nil [ℕ]) 0 (λr. r)", "`ℕ → ℕ` is expected", "lacks 1 variable"),
        (":assert csuc czero = 1", "different types", "`toNat (csuc czero)`"),
        ("suc 1 2", "`suc` takes 1 argument", "parentheses"),
        ("ΛX. (λx. x) : X → X", "outside the `Λ`", "`∀X. X → X`"),
        ("def i : X → X = ΛX. λx. x", "outside the `Λ`", "`∀X. X → X`"),
    ]);
}

#[test]
fn mistakes_with_names() {
    assert_openings(&[
        ("c0 : CNat\nc0 = ΛX. λs z. z", "apart", "join them: `def c0 : CNat = …`"),
        ("c0 :: CNat\nc0 = ΛX. λs z. z", "apart", "join them: `def c0 : CNat = …`"),
        ("pred : ℕ → ℕ\npred n = n", "apart", "join them: `def pred : ℕ → ℕ = …`"),
        ("data Tree = leaf\nfoldTree", "`foldTree`", "add `with foldTree`"),
        ("foldOption", "`foldOption`", "is called `option`"),
        ("later 1\ndef later = suc", "`later`", "move its declaration above"),
        ("def f (n : ℕ) : ℕ = add (f n) (f n)", "uses itself", "def rec f"),
        ("def f (x : A) : A = x", "no type `A`", "`def f [A] …`"),
        ("data T = node X X", "no type `X`", "`data T X = …`"),
        ("assume l : List", "takes 1 type argument", "`(List X)`"),
        ("assert toNat czero = 0", "starts with a colon", "`:assert`"),
        ("def c0 : CNat\ndef c0 = ΛX. λs z. z", "apart", "join them"),
    ]);
    let mut lab = Lab::new();
    lab.text("def twice f = f");
    assert_eq!(lab.error(":fix twise")["help"][0], "did you mean `twice`?");
}

#[test]
fn habits_from_other_languages() {
    assert_openings(&[
        ("λt:𝔹. case t of true → 1 | false → 0", "`case … of`", "`match t with"),
        ("data C = r | g deriving Show", "`deriving`", "take it away"),
        ("data C = r | g deriving (Show, Eq)", "`deriving`", "take it away"),
        ("data C = r of ℕ", "no `of`", "`data Shape = dot | box ℕ ℕ`"),
        ("[1,2,3]", "no lists in brackets", "`cons 1 (cons 2 (nil [ℕ]))`"),
        ("length [1; 2]", "no lists in brackets", "`cons 1"),
        ("length []", "no lists in brackets", "`nil [ℕ]`"),
        ("assume l : [ℕ]", "list type", "`List A`"),
        ("a == b", "`==`", "`eq a b`"),
        ("(λl r. l + r)", "`+`", "`add l r`"),
        ("λx:ℕ. if x = 0 then 1 else 2", "`=`", "`eq x 0`"),
        ("suc 1 * suc 2", "`*`", "`mul m n`"),
        ("1 :: nil", "`::`", "`cons 1 nil`"),
        (":assert 1 == 1", "`==`", "`:assert t = u`"),
        ("ΛX <: Top. z", "needs subtyping", ":set subtyping on"),
        ("assume i : ΠX. X → X", "not `Π`", "`∀X. T`"),
        ("let rec f : ℕ = g and g : ℕ = f in f", "no mutual recursion", "let rec"),
        ("match 1 with n when even n → 1 | _ → 0", "no guard", "if c then"),
        ("match 1 with suc n if (even n) → 1 | _ → 0", "no guard", "if c then"),
        ("match 1 with 0 | 1 → 1 | _ → 0", "one pattern", "an arm of its own"),
        ("match some 1 with some (suc _ as n) → n | _ → 0", "both name", "a variable"),
        ("match some 1 with o@(some _) → 1 | _ → 0", "both name", "a variable"),
        ("match {a = 1} with {a} → a", "no field `1`", "its fields are"),
        ("let a, b = (1, 2) in a", "has parentheses", "let (a, b)"),
        ("def f 0 = 1", "one equation", "match n with"),
        ("λ(a, b) → a", "end with a dot", "λ(a, b). t"),
        ("rec f (n : ℕ) : ℕ = f n", "not a keyword", "def rec f"),
        ("match 1, 2 with (a, b) → a", "one term", "tuple"),
        ("tyfun X -> z", "starts with `Λ`", "`ΛX. t`"),
        ("def w = y where y = 1", "`where`", "`let x = t in u`"),
        ("def is-zero = 1", "cannot hold a `-`", "`is_zero`"),
        ("def f (m : ℕ, n : ℕ) = m", "own parentheses", "`(m : A) (n : B)`"),
        ("def f ((suc n) : ℕ) = n", "can fail", "`match`"),
        ("def f (n) = n", "has a type", "`(x : T)`"),
        ("def f (n : ℕ) -> ℕ = n", "follows a colon", ": B = t`"),
        ("λa:ℕ b:ℕ. a", "binds one variable", "`λx:A. λy:B. t`"),
        ("match 1 with z → 0\n  suc n → n", "starts with a bar", "`| c x → t`"),
        ("def t = forall X. z", "starts a type", "`ΛX. t`"),
        ("type T = ΛX. X", "starts a term", "`∀X. T`"),
        ("def t = 1\n  :assert t = 1", "an indented line", "first column"),
        ("{x = 1; y = 2}", "commas", "`{x = 1, y = 2}`"),
    ]);
    // They are names like any other once they are declared.
    Lab::new()
        .declare("def of = 1; def where = of; type deriving; data D = d deriving; λtyfun:D. tyfun");
}

#[test]
fn a_use_of_a_failed_definition_is_no_ground_for_a_rearrangement() {
    let replies = Lab::new().all("def j (x : ℕ) = (suc true, x)\ndef m = cons (j 1) nil");
    let message = string(&replies[1]["errors"][0]["message"]);
    assert!(message.starts_with("`nil`"), "{message}");
}

#[test]
fn only_a_type_that_stands_in_is_said_to() {
    let reply = Lab::new().json(":type (λx. x, cons z nil)");
    let stands_in = |it: &serde_json::Value| string(&it["help"][0]).contains("standing in");
    assert_eq!(Vec::from_iter(list(&reply["errors"]).iter().map(stands_in)), [true, false]);
}

#[test]
fn a_rearrangement_that_passes_is_offered() {
    let mut lab = Lab::new();
    lab.declare(":load church");
    for (query, cause, meant) in [
        ("toNat csuc czero", "needs parentheses", "toNat (csuc czero)"),
        ("add suc 1 2", "needs parentheses", "add (suc 1) 2"),
        ("cadd(czero, czero)", "not as a pair", "cadd czero czero"),
        ("map (replicate 2 1) suc", "out of order", "map suc (replicate 2 1)"),
        ("foldList 0 add (nil [ℕ])", "out of order", "foldList (nil [ℕ]) 0 add"),
        ("1 add 2", "out of order", "add 1 2"),
    ] {
        let reply = lab.json(query);
        assert!(string(&reply["errors"][0]["message"]).contains(cause), "{reply}");
        assert!(cause == "out of order" || list(&reply["errors"]).len() == 1, "{reply}");
        for error in list(&reply["errors"]) {
            assert!(string(&error["help"][0]).starts_with(&format!("write `{meant}`")), "{reply}");
        }
        lab.declare(meant);
    }
}

#[test]
fn the_reason_names_what_kept_the_type_away() {
    let mut lab = Lab::new();
    let late = lab.text("map (λx. suc x) (replicate 3 1)");
    assert!(late.contains("arguments are read left to right, so `replicate 3 1`"), "{late}");
    assert!(!lab.text("pair (λx. x) z").contains("left to right"));
    lab.declare(":load church\n:set inference local");
    let error = lab.error("λp. p (λa b. a) : CPair ℕ ℕ → ℕ");
    assert!(string(&error["message"]).ends_with("the strategy `local` does not pass it down"));
}

#[test]
fn advice_comes_second_and_a_meta_variable_is_introduced_once() {
    let mut lab = Lab::new();
    lab.declare("assume poly : ∀A. (∀X. X → A) → A").layout.width = Some(200);
    for query in [
        "λn. if (isZero n) none (some n) : ℕ → Option ℕ",
        "pair (λx. x) z",
        "pair z z : ℕ",
        "pair z : ℕ",
        "cons true (replicate 1 1)",
        "id [𝔹] z : ℕ",
        "bot z z",
        "id (left z)",
        "length (suc z)",
        "compose suc",
        "poly id",
        "foldList (replicate 2 1) nil (λx r. cons x r)",
        "map _f (nil [ℕ])",
    ] {
        let shown = lab.text(query);
        for error in shown.split("\n\n") {
            let lines: Vec<&str> = error.lines().collect();
            let has_help = error.contains("help: ") && !error.starts_with("hole");
            assert_eq!(lines[1].starts_with("  help: "), has_help, "{error}");
            for (offset, _) in error.match_indices('?') {
                let meta = error.get(offset..offset + 2).unwrap();
                let introduces = |it: &&&str| {
                    it.contains(&format!("`{meta}`"))
                        && it.contains("type argument")
                        && it.contains(" of ")
                };
                assert_eq!(lines.iter().filter(introduces).count(), 1, "{error}");
            }
        }
    }
}

#[test]
fn a_church_value_is_repaired_with_no_needless_abstraction() {
    assert_eq!(
        Lab::new().declare(":load church").field(":fix ccons 1 cnil", "term"),
        "ccons 1 (cnil [ℕ])"
    );
}

#[test]
fn commands_take_what_was_meant() {
    let mut lab = Lab::new();
    lab.file("a", "def first = λx. x\ndef fine = suc 1\ndef last = λy. y").file("b", "z");
    lab.text(":type id z\n:load a");
    assert_eq!(lab.text(":type-at 2:16"), lab.text(":type-at a:2:16"));
    for command in [":fix", ":annotations", ":trace"] {
        assert!(lab.text(":reload").contains("2 items failed"));
        assert!(lab.text(command).contains("about `first` at a:1:1"), "{command}");
    }
    assert_eq!(lab.codes(":load b\n:type-at 2:16"), ["usage"]);
    assert!(lab.declare(":export c.txt id z").read("c.txt").contains("id [ℕ] z"));
}

#[test]
fn a_long_definition_is_quoted_by_the_line() {
    let mut lab = Lab::new();
    lab.declare(
        "def long =\n  let opening = 1 in\n  let middle = id true in\n  let closing = 2 in z",
    );
    let why = lab.text(":why long");
    assert!(
        why.contains("middle") && !why.contains("opening") && !why.contains("closing"),
        "{why}"
    );
}

#[test]
fn the_help_on_each_form_has_examples_that_run() {
    for topic in ["def", "data", "fold", "assume", "if", "as", "records", "packages"] {
        let mut lab = Lab::new();
        lab.layout.width = None;
        let help = lab.field(&format!(":help {topic}"), "text");
        let examples = help.split_once("  example").unwrap().1.lines().map(str::trim);
        let replies = lab.all(&examples.collect::<Vec<_>>().join("\n"));
        assert!(replies.iter().all(|it| column(&it["errors"], "code").is_empty()), "{help}");
    }
}

#[test]
fn advice_fits_the_mistake_and_comes_once() {
    let mut lab = Lab::new();
    lab.declare(
        "type T = ℕ; def a : T = z; type T = 𝔹; assume k : ∀X. (∃Y. X) → X; assume p : ∃Y. Y",
    );
    assert!(lab.text(":check a : T").contains("rename the later one"));
    assert!(!lab.text(":check a : Unit").contains("rename the later one"));
    assert!(lab.text(":type k p").contains("the quantifier that binds `Y`"));
    assert_eq!(lab.text(":check id : ℕ → ℕ").matches("`id [ℕ]`").count(), 1);
    for item in ["eq#1", "bot [T#2]"] {
        assert!(lab.text(item).contains("`#n` goes back"), "{item}");
    }
    let row = &lab.json(":annotations id [∃X. X] {*ℕ, 1}")["annotations"][0];
    assert!(row["needed"] == true && row["condition"].is_null(), "{row}");
}
