//! `--fix`, `--erase`, `--annotate`, `:apply` and `:report`, on files in memory.

use insta::assert_snapshot;
use serde_json::json;
use slti::Revision::{self, Annotate, Erase, Fix};

use crate::errors::session;
use crate::lab::{Lab, column, list};

fn becomes(revision: Revision, cases: &[(&str, &str)]) {
    for (old, new) in cases {
        let (ok, bytes, said) = Lab::new().revised(revision, old);
        assert_eq!((ok, &*String::from_utf8(bytes).unwrap()), (true, *new), "{said}");
    }
}

#[test]
fn additions_bring_only_the_parentheses_they_need() {
    becomes(
        Fix,
        &[
            ("def k = λx y. x", "def k = ΛX Y. λx:X. λy:Y. x"),
            ("def k x y = x -- λ", "def k [X Y] (x : X) (y : Y) = x -- λ"),
            ("def k [A] (a : A) b = a", "def k [A] [X] (a : A) (b : X) = a"),
            ("def k = λ(x:ℕ) y. x", "def k = ΛX. λ(x:ℕ) (y:X). x"),
            ("def k : ℕ → ∀A. A → ℕ = λn a. n", "def k : ℕ → ∀A. A → ℕ = λn. ΛA. λa. n"),
            ("cons z nil", "cons z (nil [Nat])"),
            ("cons z ((nil))", "cons z ((nil [Nat]))"),
            ("nil : List ℕ", "nil [ℕ] : List ℕ"),
            ("nil as List ℕ", "nil [ℕ] as List ℕ"),
            ("length nil as List ℕ", "length (nil [ℕ]) as List ℕ"),
            ("(right) z : ℕ + ℕ; (right)\n  z", "(right) z : ℕ + ℕ; (right) [ℕ]\n  z"),
            (
                "{a = nil, b = (nil, z)} : {a : List ℕ, b : List 𝔹 × ℕ}",
                "{a = nil [ℕ], b = (nil [𝔹], z)} : {a : List ℕ, b : List 𝔹 × ℕ}",
            ),
            ("(λp:∀X. X → X. z) λx. x", "(λp:∀X. X → X. z) ΛX. λx. x"),
            (
                "(λp:∀X. List X. z) (cons bot nil)",
                "(λp:∀X. List X. z) (ΛX. cons (bot [X]) (nil [X]))",
            ),
            ("right [_] z : ℕ + ℕ; right [ _ ] z", "right [_] z : ℕ + ℕ; right [ ℕ ] z"),
            (
                "data S = none | dot; f = λo. match o with none → 0 | some n → n",
                "data S = none | dot; f = λo:Option ℕ. match o with none → 0 | some n → n",
            ),
            ("def g r = r.x r.y", "def g [X Y] (r : {x : X -> Y, y : X}) = r.x r.y"),
        ],
    );
}

#[test]
fn additions_follow_the_files_spelling_and_names() {
    becomes(
        Fix,
        &[
            ("f = \\g x. suc (g x)", "f = /\\X. \\g:X -> Nat. \\x:X. suc (g x)"),
            ("f = lambda x y. (x, y);", "f = lambda X. lambda Y. lambda x:X. lambda y:Y. (x, y);"),
            ("f = λp. not (fst p) as Bool", "f = ΛX. λp:Bool × X. not (fst p) as Bool"),
            (
                "type Q A = {f : List A, b : List A}; n = λq. length q.b",
                "type Q A = {f : List A, b : List A}; n = ΛX. λq:Q X. length q.b",
            ),
            ("e = λu. {f = nil, b = u}", "e = ΛX Y. λu:X. {f = nil [Y], b = u}"),
            ("type X; type Z; f = λa b. a", "type X; type Z; f = ΛY A. λa:Y. λb:A. a"),
            (
                "type C = ∀X. X → X; assume s : C → C; f = λn. s (s n)",
                "type C = ∀X. X → X; assume s : C → C; f = λn:C. s (s n)",
            ),
            (
                "type Two A = A × A; assume s : ∀A. Two A → A; f = λn. suc (s n)",
                "type Two A = A × A; assume s : ∀A. Two A → A; f = λn:Two ℕ. suc (s n)",
            ),
            (
                "type T; assume t : T → ℕ; type T; f = λx. t x",
                "type T; assume t : T → ℕ; type T; f = λx:T#1. t x",
            ),
        ],
    );
}

#[test]
fn a_definition_that_passes_changes_only_if_a_later_item_needs_that() {
    let passing = "l = some id\nm = some id\n";
    becomes(Fix, &[(passing, passing)]);
    let (ok, fixed, said) = Lab::new().revised(Fix, format!("{passing}getOr suc l"));
    assert_eq!(
        (ok, &*fixed),
        (true, &b"l = /\\X. some (id [X])\nm = some id\ngetOr suc (l [Nat])"[..])
    );
    assert!(said.contains("`l` passed, but"), "{said}");
    becomes(Fix, &[("λx. x\nit true\nλx. x", "ΛX. λx:X. x\nit true\nλx:ℕ. x")]);
    let expects_an_error = "l = some id\n:fail l [ℕ]\ngetOr suc l";
    assert_eq!(Lab::new().revised(Fix, expects_an_error).1, expects_an_error.as_bytes());
}

#[test]
fn what_a_repair_chose_is_pointed_out() {
    let (ok, _, said) =
        Lab::new().revised(Fix, "f = λx. x x\nlength nil\nlet i = λx. x in z\ng r = suc r.x");
    let notes: Vec<&str> = said.lines().filter_map(|it| it.strip_prefix("note: ")).collect();
    assert!(ok && notes[0].starts_with("f:1:1: ML would reject this"), "{said}");
    assert_eq!(
        notes[1..],
        [
            "f:2:1: `ℕ` stands in where any type would do",
            "f:4:1: a record is taken to have just the fields that are used here"
        ]
    );
}

#[test]
fn erasing_keeps_comments_signatures_and_sugar() {
    becomes(
        Erase,
        &[
            ("f : ℕ → ℕ = λx : {- n -} (ℕ). id [ℕ]x", "f : ℕ → ℕ = λx {- n -}. id x"),
            ("f : ℕ → ℕ → ℕ = lambda(a b:ℕ). a", "f : ℕ → ℕ → ℕ = lambda a b. a"),
            ("f : ℕ → ℕ = lambda N:ℕ. N", "f : ℕ → ℕ = \\N. N"),
            ("v = id\n[ℕ] 1", "v = id\n  1"),
            ("pair -- why\n  [ℕ]\n  [ℕ] z\n  z", "pair -- why\n  z\n  z"),
            ("id -- why\n  [ℕ]\n  z", "id -- why\n  z"),
            ("def f [X] (x : X) : X = id [X] x as X", "def f [X] (x : X) : X = id x as X"),
            ("(λx:ℕ. x : ℕ → ℕ) z", "(λx. x : ℕ → ℕ) z"),
            ("p : ∃X. X = {*ℕ, z} as ∃X. X", "p : ∃X. X = {*ℕ, z}"),
            ("id (λx:ℕ. λy:ℕ. x)", "id [ℕ → ℕ → ℕ] (λx. λy. x)"),
            ("(id [ℕ → ℕ] (λx. x), id [ℕ] z)", "(id [ℕ → ℕ] (λx. x), id z)"),
            ("const [_] [ℕ] z; :annotations id [ℕ] z", "const [_] [ℕ] z; :annotations id [ℕ] z"),
            (
                ":set inference colored\nassume g : ∀X. (ℕ → X → X) → X\ng (λ(a b:ℕ). b)",
                ":set inference colored\nassume g : ∀X. (ℕ → X → X) → X\ng (λa (b:ℕ). b)",
            ),
        ],
    );
}

#[test]
fn annotating_writes_in_all_that_has_a_place() {
    becomes(
        Annotate,
        &[
            (
                "f : ℕ → 𝔹 → ℕ = λx y. const [_] x y",
                "f : ℕ → 𝔹 → ℕ = λx:ℕ. λy:𝔹. const [ℕ] [𝔹] x y",
            ),
            ("def f (x : ℕ) : ℕ × ℕ = (id x, x)", "def f (x : ℕ) : ℕ × ℕ = (id [ℕ] x, x)"),
            ("(if true then id else id) z", "(if true then id else id) [Nat] z"),
            (
                "p : ∃X. X = {*ℕ, z}; q = {*ℕ, z} as ∃X. X",
                "p : ∃X. X = ({*ℕ, z} : ∃X. X); q = {*ℕ, z} as ∃X. X",
            ),
        ],
    );
}

#[test]
fn the_prelude_and_the_textbook_survive_all_three() {
    for file in [include_str!("../../prelude/church.slti"), include_str!("../cases/textbook.slti")]
    {
        let answers = |text: &[u8]| {
            let mut lab = Lab::new();
            let replies = lab.file("f", text).all(":load f\n:browse");
            Vec::from_iter(
                replies.iter().map(|it| json!([it["ok"], it["value"], it["signatures"]])),
            )
        };
        let mut text = Vec::from(file);
        for revision in [Fix, Annotate, Erase, Annotate] {
            let (ok, new, said) = Lab::new().revised(revision, &text);
            assert!(ok && (revision == Fix) == (new == text), "{said}");
            assert_eq!(answers(&new), answers(file.as_bytes()));
            text = new;
        }
    }
}

#[test]
fn errors_stay_and_commands_do_nothing() {
    let mut lab = Lab::new();
    let items = "bad : ℕ = suc true\n:fail cons z nil\n:fix cons z nil\n:save out\n:export out.txt\n:edit f\n\
                 def broken = (\ndef n = pow 9 99\nn\n:type cons bad ";
    let (ok, fixed, said) = lab.revised(Fix, format!("{items}nil"));
    assert_eq!((ok, String::from_utf8(fixed).unwrap()), (false, format!("{items}(nil [ℕ])")));
    assert_eq!((lab.host.files.len(), lab.host.edits.len()), (1, 0));
    assert_eq!(lab.codes("n"), ["unbound-variable"]);
    assert_snapshot!(said);
}

#[test]
fn errors_after_quit_fail_neither_a_run_nor_a_revision() {
    for (file, ok) in
        [(":quit\nsuc true\ncons z nil", true), ("suc true\n:quit\ncons z nil", false)]
    {
        let mut lab = Lab::new();
        let (is_ok, fixed, _) = lab.revised(Fix, file);
        assert!(fixed.ends_with(b"cons z (nil [Nat])") && !lab.session.has_quit());
        assert_eq!([is_ok, lab.session.load("f".as_ref(), &mut lab.host).unwrap()], [ok; 2]);
    }
}

#[test]
fn a_file_sees_the_others_as_they_are_mended() {
    let (library, mended) = ("k = λx. x", "k = ΛX. λx:X. x");
    for (paths, user) in [(["lib", "use"], ""), (["use", "lib"], ":load lib\n")] {
        let mut lab = Lab::new();
        lab.file("lib", library).file("use", format!("{user}cons (k 1) nil"));
        assert!(lab.session.revise(Fix, &paths.map(Into::into), &mut lab.host).unwrap());
        assert_eq!(
            [lab.read("lib"), lab.read("use")],
            [mended, &format!("{user}cons (k 1) (nil [Nat])")]
        );
    }
    let mut lab = Lab::new();
    lab.file("a", "nil = z").file("b", "cons z nil").file("lib", library);
    assert!(lab.session.revise(Fix, &["a", "b", "b"].map(Into::into), &mut lab.host).unwrap());
    assert_eq!(lab.read("b"), "cons z (nil [Nat])", "a file that stands alone is taken alone");
    for (revision, first, second, ok) in [
        (Fix, "def id (f : ℕ → ℕ) = f", "b = id (λx. x)", true),
        (Annotate, "pred = true", "b = id pred", false),
    ] {
        lab.file("a", first).file("b", second);
        assert_eq!(
            lab.session.revise(revision, &["a", "b"].map(Into::into), &mut lab.host).unwrap(),
            ok
        );
        assert_eq!(lab.read("b"), second);
    }
    assert!(!lab.revised(Fix, ":load lib").0 && lab.read("lib") == library);
    assert!(lab.session.revise(Fix, &["lib", "gone"].map(Into::into), &mut lab.host).is_err());
    assert_eq!(lab.read("lib"), library);
}

#[test]
fn apply_writes_the_latest_proposal_and_reloads() {
    let mut lab = Lab::new();
    lab.file("f", "-- K\r\nk = λx y. x\r\none = id [ℕ] (k 1 2)\r\ntype X\r\n").text(":load f");
    let items = [
        ":apply",
        ":fix",
        ":apply",
        "one",
        ":apply",
        ":erase one",
        ":ap",
        ":fix cons z nil",
        ":apply",
    ];
    assert_snapshot!(session(&mut lab, &items));
    assert_eq!(lab.read("f"), "-- K\r\nk = ΛX Y. λx:X. λy:Y. x\r\none = id (k 1 2)\r\ntype X\r\n");
}

#[test]
fn apply_writes_nothing_that_was_not_shown_or_would_not_pass() {
    let (old, edited) = ("k = λx. x", "k = λx y. x");
    for (between, now, code) in [
        ("", edited, "file"),
        (":reload", edited, "file"),
        (":reload\n:reload", edited, "file"),
        (":fail :apply", old, "usage"),
        (":fix id", old, "usage"),
    ] {
        let mut lab = Lab::new();
        lab.file("f", old).text(":load f\n:fix");
        lab.file("f", now).text(between);
        let last = if between.starts_with(":fail") { between } else { ":apply" };
        assert_eq!((&lab.error(last)["code"], &*lab.read("f")), (&code.into(), now), "{between}");
    }
    for (file, items) in [
        (":fail λx. x", ":fix"),
        ("k = λx. x\n:fix\n:apply", ""),
        ("k = suc true", ":fix"),
        ("k = rapp z (λy:ℕ. y)", ":set inference combined\n:erase k"),
    ] {
        let mut lab = Lab::new();
        lab.file("f", file).text(&format!(":load f\n{items}"));
        assert_eq!((&lab.error(":apply")["code"], &*lab.read("f")), (&"usage".into(), file));
    }
    for between in ["", ":reload"] {
        let (mut lab, file) = (Lab::new(), ":load b\nf = id [ℕ] k");
        lab.file("b", "k = 1").file("f", file).declare(":load f\n:erase f");
        lab.file("b", "k = true").text(between);
        assert_eq!((&lab.error(":apply")["code"], &*lab.read("f")), (&"file".into(), file));
    }
    let mut lab = Lab::new();
    lab.file("f", old).text(":load f\n:fix\n:reload\n:apply");
    assert_eq!(lab.type_of("k"), "∀X. X → X");
}

#[test]
fn a_report_marks_what_fails_and_what_is_only_a_bound() {
    let mut lab = Lab::new();
    lab.file(
        "f",
        "one = id [ℕ] 1\nk = λx y. x\ntwo = rapp (k 2 one) (λy. y)\nbad = suc true\nr = right z\n:save g",
    );
    let mut shown = session(&mut lab, &[":report f"]);
    lab.layout.ascii = true;
    shown += &session(
        &mut lab,
        &["def mine = right [𝔹] z", "def oops = z z", "def oops = z", ":report"],
    );
    assert_snapshot!(shown);
    let rows = lab.json(":report f")["definitions"].take();
    let figures =
        |row: usize| ["ok", "fewest", "exact"].map(|it| &rows[row]["strategies"]["spine"][it]);
    assert_eq!(json!([figures(1), figures(4)]), json!([[false, 2, true], [false, 1, false]]));
    assert_eq!((&rows[3]["explicit"], lab.host.files.len()), (&json!(null), 1));
    lab.file("f", "one = one\ntwo = 2").declare("one = 1; :load f");
    assert_eq!(
        column(&lab.json(":report")["definitions"], "name"),
        ["mine", "oops", "one", "one", "two"]
    );
    assert_eq!(lab.json(":report prelude"), Lab::new().json(":report"));
    assert!(list(&lab.json(":report church")["definitions"]).len() > 20);
}

#[test]
fn an_expected_failure_in_a_loaded_file_is_no_error() {
    let mut lab = Lab::new();
    lab.file("lib", ":fail :type λx. x\n:fail :assert 1 = 2\n:tutorial 1\n:solve z");
    let (ok, _, said) = lab.revised(Revision::Fix, ":load lib\ndef f x = x");
    assert!(ok, "{said}");
}

#[test]
fn one_erasure_takes_all_the_ascriptions_that_a_package_can_do_without() {
    for (file, erased) in [
        ("def b : ∃X. X = (({*ℕ, 1} : ∃X. X) : ∃X. X)", "def b : ∃X. X = {*ℕ, 1}"),
        ("def b : ∃X. X = ({*ℕ, 1} as ∃X. X) as ∃X. X", "def b : ∃X. X = ({*ℕ, 1})"),
        ("def b = ((({*ℕ, 1} : ∃X. X) : ∃Y. Y) : ∃Z. Z)", "def b = ({*ℕ, 1} : ∃Z. Z)"),
    ] {
        let mut lab = Lab::new();
        assert_eq!(lab.revised(Annotate, file).1, file.as_bytes());
        assert_eq!(String::from_utf8(lab.revised(Erase, file).1).unwrap(), erased);
        assert!(lab.revised(Erase, erased).2.contains("nothing to erase"), "{erased}");
    }
}

#[test]
fn a_diff_is_exact_for_patch_and_harmless_on_a_screen() {
    let old = "-- \u{1b}[2J \u{9b} \u{202e}\nnil\n";
    let reply = slti::Reply::diff("./f".as_ref(), old.as_bytes(), b"");
    let patch = format!("--- f\n+++ f\n@@ -1,2 +0,0 @@\n-{}", old.replace("\nn", "\n-n"));
    assert_eq!(reply.patch(), Some(patch.as_bytes()));
    let layout = slti::Layout::default();
    for shown in [reply.output(layout), reply.json(layout).unwrap()] {
        assert!(
            shown.contains("-nil") && !shown.contains(['\u{1b}', '\u{9b}', '\u{202e}']),
            "{shown:?}"
        );
    }
}
