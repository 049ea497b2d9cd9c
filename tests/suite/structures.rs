//! Records, packages and `match`.

use insta::assert_snapshot;

use crate::errors::session;
use crate::lab::{Lab, column, string};

#[test]
fn types_read_and_print() {
    let mut lab = Lab::new();
    for (written, printed) in [
        ("{b:ℕ, a:∀X. X,}", "{b : ℕ, a : ∀X. X}"),
        ("{1 : ℕ, 02 : 𝔹}", "{ℕ, 𝔹}"),
        ("{2 : ℕ, 1 : 𝔹}", "{2 : ℕ, 1 : 𝔹}"),
        ("{∃X. X, ℕ}", "{∃X. X, ℕ}"),
        ("{∃X, {Some Y, ∀Z. exists W. X}} → List {∃X, X}", "(∃X Y. ∀Z. ∃W. X) → List (∃X. X)"),
    ] {
        assert_eq!(lab.type_of(&format!("bot [{written}]")), printed);
    }
    lab.layout.ascii = true;
    assert_eq!(lab.elab("{*ℕ, 1} : ∃X. X"), "({*Nat, 1} : exists X. X)");
}

#[test]
fn which_strategies_accept() {
    let mut lab = Lab::new();
    lab.declare(
        "assume run : ∀X. {step : ℕ → X, seed : X} → X; assume hide : ∀X. (∃Y. Y → X) → X
        assume p : ∃X. X; assume g : ∀X. (ℕ → X) → X; type K A B = A",
    );
    for (query, accepted_by) in [
        ("run {seed = 1, step = λn:ℕ. n}", "local colored spine combined"),
        ("run {seed = 1, step = λn. n}", "colored combined"),
        ("run {seed = 1, step = λn. n} : ℕ", "colored spine combined"),
        ("hide {*ℕ, λn. n}", ""),
        ("hide {*ℕ, λn. n} : ℕ", "spine combined"),
        ("hide ({*ℕ, λn. n} as ∃Z. Z → ℕ)", "local colored spine combined"),
        ("g (let {X, x} = p in λn. n)", "colored combined"),
        ("g (match true with true → λn. n | false → λn. n)", "colored combined"),
        ("match true with true → λn:ℕ. n | false → λn. n", "local colored spine combined"),
        ("match true with true → λn. n | false → λn:ℕ. n", ""),
        ("{f = id}.f z", "local colored spine combined"),
        ("{f = λn. n}.f : ℕ → ℕ", ""),
        ("let {X, x} = p in (z : K ℕ X)", "local colored spine combined"),
        // A spine never looks through an `∃`, and a solution never mentions its variable.
        ("bot [∃X. ℕ → ℕ] z", ""),
        ("hide (bot [∃Y. Y → Y])", ""),
    ] {
        let reply = lab.json(&format!(":compare {query}"));
        let strategies = ["local", "colored", "spine", "combined"].into_iter();
        let accepted: Vec<&str> =
            strategies.filter(|it| reply["strategies"][it]["ok"] == true).collect();
        assert_eq!(accepted.join(" "), accepted_by, "{query}");
    }
}

#[test]
fn evaluation_and_reduction_agree() {
    let mut lab = Lab::new();
    lab.declare("assume p : ∃X. {X, X → ℕ}; {T, t} = p");
    for (term, value) in [
        ("match 1000000000000 with 0 → 0 | suc n → n", "999999999999"),
        ("match z with suc _ → 1 | _ → 2", "2"),
        ("λn:ℕ. match add 1 n with z → 0 | suc m → m", "λn:ℕ. n"),
        ("λz:ℕ. match z with z → pred 1 | suc z → z", "λz:ℕ. match z with z → 0 | suc z → z"),
        ("match (1, true) with pair n b → {b, n}", "{true, 1}"),
        ("λr:{f : ℕ → ℕ}. r.f (id 1)", "λr:{f : ℕ → ℕ}. r.f 1"),
        ("let {X, r} = p in r.2 (id r.1)", "let {X, r} = p in r.2 r.1"),
        (
            "ΛY. λy:Y. let {X, x} = {*Y, y} as ∃X. X in {*X, id x} as ∃Z. Z",
            "ΛY. λy:Y. ({*Y, y} : ∃Z. Z)",
        ),
        ("t.2 t.1", "t.2 t.1"),
    ] {
        assert_eq!(lab.value(term), value);
        assert_eq!(lab.field(&format!(":reduce {term}"), "value"), value);
    }
    let steps = lab.json(":reduce let {X, r} = {*ℕ, {true}} as ∃X. {𝔹} in match r.1 with _ → 0");
    assert_eq!(column(&steps["steps"], "rule"), ["unpack", "project", "match"]);
}

#[test]
fn errors() {
    let items = [
        "{alpha = 1, b = true}.alpah",
        "(1, 2).1",
        "{a = 1, a = 2}",
        "r = {a = 1, b = {c = true}}",
        "r : {b : {c : ℕ}, a : ℕ}",
        "r : {a : ℕ}",
        "{a = 1, b = true} : {a : ℕ, b : ℕ}",
        "{*ℕ, 1}",
        "{*ℕ, 1} : ℕ",
        "let {X, x} = 1 in x",
        "λp:∃X. X. let {Hidden, x} = p in some x",
        "match nil [ℕ] with nil → 1",
        "match nil [ℕ] with nil → 1 | nil → 2",
        "match nil [ℕ] with nil → 1 | some x → 2",
        "match nil [ℕ] with nil → 1 | cons x → 2",
        "match nil [ℕ] with nil → 1 | cons _ _ → true",
        "match nil with nil → 1 | _ → 2",
        "match 1 with _ → 1 | z → 2",
        "match 1 with suc (suc n) → 1",
        "match 1 with z → match true with _ → 1",
    ];
    assert_snapshot!(session(&mut Lab::new(), &items));
}

#[test]
fn views() {
    let items = [
        "assume p : ∃X. {X, X → ℕ}",
        ":types let {X, r} = p in match r.2 r.1 with z → {a = 1} | suc n → {a = n}",
        ":why {f = λx. x, g = match true with true → λb. b | false → not} : {f : ℕ → ℕ, g : 𝔹 → 𝔹}",
        ":annotations λx:ℕ. id [∃X. X] ({*ℕ, x} as ∃X. X)",
        ":erase {{*ℕ, 1} as ∃X. X} : {∃X. X}",
        ":fix λr l. match l with nil → r.a | cons x _ → add x r.b",
        "let {X, r} = p in r.2 _",
        ":trace +tree let {X, r} = p in r.1",
        ":trace +tree {1, 2, 3, 4, 5}",
    ];
    assert_snapshot!(session(&mut Lab::new(), &items));
}

#[test]
fn a_mismatch_of_large_records_names_the_field() {
    let record = |separator: &str, usual: &str, odd: &str| {
        let field =
            |it: usize| format!("f{it} {separator} {}", if it == 1234 { odd } else { usual });
        format!("{{{}}}", (0..2_000).map(field).collect::<Vec<String>>().join(", "))
    };
    let (mut lab, term, ty) = (Lab::new(), record("=", "1", "true"), record(":", "ℕ", "ℕ"));
    lab.declare(&format!("def r = {term}; assume f : ∀X. X → {} → X", record(":", "ℕ", "List X")));
    for query in [
        format!("r : {ty}"),
        format!("{term} : {ty}"),
        format!("bot [∃X. {{X, {ty}}}] : ∃X. {{X, {}}}", record(":", "ℕ", "X")),
        "f 1 r".into(),
    ] {
        assert!(string(&lab.error(&query)["fields"]["difference"]).contains("f1234"));
    }
}

#[test]
fn a_pattern_goes_by_the_type_of_what_is_matched() {
    let mut lab = Lab::new();
    lab.file("f", "data T = a | b ℕ\ndef old = b 1").declare(":load f\ndata U = b | a\ndef a = 5");
    lab.declare("def n = match old with a → 0 | b n → add a n");
    assert_eq!(lab.value("n"), "6");
    lab.file("f", "").text(":reload");
    let saved = lab.declare(":save s").read("s");
    assert_eq!(Lab::new().file("s", saved).declare(":load s").value("n"), "6");
}

#[test]
fn an_opened_package_survives_a_reload() {
    let mut lab = Lab::new();
    lab.file("f", "def p = {*ℕ, {1, suc}} as ∃X. {X, X → ℕ}").declare(":load f\n{T, t} = p\nt.1");
    lab.file("f", "def p = {*𝔹, {true, λb. 7}} as ∃X. {X, X → ℕ}").text(":reload");
    assert_eq!(lab.value("t.2 t.1"), "7");
    lab.file("f", "").text(":reload");
    assert_eq!((lab.value("t.1"), lab.value("t.2 it")), ("true".into(), "7".into()));
}

#[test]
fn labels_are_completed_from_the_type() {
    let mut lab = Lab::new();
    lab.declare("def r = {up = 1, under = {1, 2}, across = 3}; assume p : ∃X. {get : X}");
    for (line, candidates) in [
        ("r.", &["across", "under", "up"][..]),
        (":type suc (r.u", &["under", "up"]),
        ("r.under.", &["1", "2"]),
        ("def f (s : {left : ℕ}) = if true then {s.", &["left"]),
        ("let {X, x} = p in let y = x.", &["get"]),
        (":fail λs:{len : ℕ}. match s.", &["len"]),
        ("λn:ℕ.leng", &["length"]),
    ] {
        assert_eq!(lab.session.complete(line).candidates, candidates, "{line}");
    }
}
