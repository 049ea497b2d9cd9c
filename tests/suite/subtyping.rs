//! Subtyping: the setting, what it accepts, and what each command says of it.

use insta::assert_snapshot;
use serde_json::json;
use slti::Revision;

use crate::lab::{Lab, STRATEGIES, column, list, rules, string};

const NUMBERS: &str = "\
:set subtyping on
type Z
type N <: Z
type Box A
assume n : N
assume int : Z
assume neg : Z → Z
assume half : N → N
assume choose : ∀X. X → X → X
assume twice : ∀X. X → (X → X) → X
assume box : ∀X. X → Box X
assume same : ∀X. X → X → 𝔹
assume larger : ∀X<:Z. X → X → X
";

fn numbers() -> Lab {
    let mut lab = Lab::new();
    lab.declare(NUMBERS);
    lab
}

fn transcript(lab: &mut Lab, items: &[&str]) -> String {
    items.iter().map(|it| format!("slti> {it}\n{}\n", lab.text(it))).collect()
}

#[test]
fn while_it_is_off_each_use_gets_one_error_that_names_the_setting() {
    for item in [
        "λx:Top → Top. x",
        "assume nothing : ⊥",
        "ΛX<:ℕ. λx:X. suc x",
        "def f [X <: {a : ℕ}] (x : X) : ℕ = x.a",
        "assume p : ∃X<:ℕ. X",
        "type Even <: ℕ",
        "Even <: Nat;",
        ":subtype ℕ <: ℕ",
        "(λr:{x : ℕ}. r.x) {x = 1, y = 2}",
        "if true then {x = 1, y = 2} else {x = 1}",
        "let r = {x = 1, y = 2} in (r : {x : ℕ})",
    ] {
        let error = Lab::new().error(item);
        assert!(error["help"].to_string().contains(":set subtyping on"), "{item}: {error}");
    }
    assert!(!Lab::new().error("suc true").to_string().contains("subtyping"));
}

#[test]
fn top_and_bot_are_names_like_any_other() {
    let mut lab = Lab::new();
    lab.declare(
        "type Top = ℕ\ndata Bot = only\ndef one : Top = 1\n:set subtyping on\ndef two : Top = 2",
    );
    assert_eq!(lab.value("add one two"), "3");
    assert_eq!(lab.type_of("if true then one else only"), "Top#1");
    lab.declare("only : Top#1\n:set subtyping off");
    assert_eq!(Lab::with_context(":set subtyping on").type_of("λx:⊥. (x : ⊤)"), "Bot → Top");
}

#[test]
fn it_stays_on_while_a_declaration_needs_it() {
    for needy in [
        "type Even <: ℕ",
        "type Any = Top",
        "data Wrap = wrap Top",
        "assume f : ∀X<:ℕ. X",
        "def x : ℕ = (λr:{a : ℕ}. r.a) {a = 1, b = 2}",
        "def x : ℕ = length (cons 1 (nil [Bot]))",
        "def x : ℕ = (λr:{a : ℕ}. r.a) {a = 1, b = 2}\ndef x = 1",
        "(λr:{a : ℕ}. r.a) {a = 1, b = 2}\ndef x = it",
        "{X, x} = {*ℕ, 1} as ∃X<:ℕ. X",
    ] {
        let mut lab = Lab::new();
        assert_eq!(
            lab.declare(":set subtyping on").declare(needy).codes(":set subtyping off"),
            ["usage"],
            "{needy}"
        );
        assert_eq!(lab.declare(":reset").json(":set")["settings"]["subtyping"], "on");
        assert_eq!(lab.declare(":set subtyping off").json(":set")["settings"]["subtyping"], "off");
    }
    let mut lab = Lab::new();
    lab.declare(":set subtyping on\ndef kept = map suc (replicate 2 1)\n7\nright 1");
    assert!(lab.text(":set subtyping off").contains("`it` needed subtyping"));
    assert_eq!(
        (lab.codes("it"), lab.value("length kept")),
        (vec!["unbound-variable".into()], "2".into())
    );
}

#[test]
fn a_saved_file_and_a_reload_keep_what_needs_it() {
    let mut lab = numbers();
    lab.declare(":set inference local\ndef test = same n\n{S, s} = {*ℕ, 1} as ∃S<:ℕ. S\ntype Cell X <: List X\n:save saved.slti");
    for strategy in STRATEGIES {
        let mut other = Lab::new();
        other
            .file("saved.slti", lab.read("saved.slti"))
            .declare(&format!(":set inference {strategy}\n:load saved.slti"));
        other.declare(":subtype Cell N <: List Z\n:save again.slti");
        assert_eq!([other.type_of("test"), other.value("suc s")], ["Top → 𝔹", "2"]);
        assert_eq!(other.read("again.slti"), lab.read("saved.slti"), "{strategy}");
    }

    let mut lab = Lab::new();
    lab.file("a", ":set subtyping on").declare(":load a\ndef any : Top = 1");
    assert!(lab.file("a", "").text(":reload").contains("subtyping is on: `any` needs it"));
    assert_eq!(lab.type_of("any"), "Top");
}

#[test]
fn the_forms_of_pierces_checkers() {
    let mut lab = Lab::new();
    lab.declare(":set subtyping on\nFn <: Top->Top;");
    for (item, ty) in [
        ("(lambda p:{a:Top}. p) {a=0, b=true};", "{a : Top}"),
        ("lambda F<:Nat->Top. lambda f:F. f 0;", "∀F<:(ℕ → Top). F → Top"),
        ("lambda f:Fn. f f;", "Fn → Top"),
        ("lambda b:Bot. (b b).l [Nat];", "Bot → Bot"),
        ("if false then {p=0, q=true, r=0} else {q=false, p=unit};", "{p : Top, q : 𝔹}"),
        ("let {C,c} = {*Nat, 3} as {Some C<:Nat, C} in c;", "ℕ"),
        ("(lambda f:All X<:Nat. X->Nat. f 1) (lambda X<:Nat. lambda x:X. x);", "ℕ"),
    ] {
        assert_eq!(lab.field(item, "type"), ty);
    }
}

#[test]
fn checking_does_not_extend_synthesis() {
    let (mut lab, term) = (numbers(), "twice (right n) (λs:Bot + N. s)");
    assert_eq!(lab.type_of(term), "Bot + N");
    assert_eq!(lab.codes(&format!(":check {term} : 𝔹 + N")), ["mismatch"]);
    assert_eq!(lab.type_of("neg (twice n (λx. half x))"), "Z");
}

#[test]
fn relaxed_instantiates_an_arm_where_the_least_type_is_top() {
    let (mut lab, term) = (Lab::new(), "match true with true → suc | false → id");
    assert_eq!(lab.declare(":set subtyping on").type_of(term), "Top");
    assert_eq!(lab.declare(":set inference relaxed").type_of(term), "ℕ → ℕ");
}

#[test]
fn variance_follows_the_fields() {
    let mut lab = numbers();
    lab.declare("data Sink A = sink (A → 𝔹)\ndata Cell A = cell A (A → 𝔹)\ndata Ghost A = ghost");
    lab.declare("data Flip A B = flip A (Flip B A → 𝔹)\ndata Back A = back (Sink (Sink A))");
    for (lower, upper) in [
        ("List N", "List Z"),
        ("Sink Z", "Sink N"),
        ("Back N", "Back Z"),
        ("N × N + N", "Z × Z + Z"),
        ("Flip N Z", "Flip Z N"),
    ] {
        lab.declare(&format!(
            ":subtype {lower} <: {upper}\n:fail +mismatch :subtype {upper} <: {lower}"
        ));
    }
    for invariant in ["Cell", "Ghost", "Box"] {
        let reply = lab.json(&format!(":subtype {invariant} N <: {invariant} Z"));
        assert_eq!(
            json!([reply["ok"], reply["join"], reply["meet"]]),
            json!([false, "Top", "Bot"])
        );
    }
}

#[test]
fn an_error_lies_on_the_smallest_part_that_does_not_fit() {
    let mut lab = numbers();
    for (query, part) in [
        ("(λr:{a : {b : N}}. r) {a = {b = int}}", "int"),
        ("half (choose n (id int))", "int"),
        ("half (if true then n else int)", "int"),
        ("(λx. match 1 with 0 → x | _ → int) : N → N", "int"),
        ("cons n (cons int (nil [Bot])) : List N", "int"),
        ("larger n true", "true"),
        ("larger [𝔹] true true", "[𝔹]"),
        ("{*𝔹, true} : ∃X<:Z. X", "𝔹"),
        ("(ΛX<:N. λx:X. x) : ∀X<:Z. X → X", "ΛX<:N. λx:X. x"),
    ] {
        let error = lab.error(query);
        let [start, end] =
            ["column", "end_column"].map(|it| error[it].as_u64().unwrap() as usize - 1);
        assert_eq!(query.chars().take(end).skip(start).collect::<String>(), part, "{error}");
    }
}

#[test]
fn errors() {
    assert_snapshot!(transcript(
        &mut numbers(),
        &[
            "twice int half",
            "larger n true",
            "half (choose n int)",
            "twice n (λx. neg x) : Z",
            "let r = {a = {b = half}} in (r : {a : {b : Z → Z}})",
            "let r = {a = n} in (r : {a : Z, b : Z})",
            "λb:Box N. (b : Box Z)",
            "let b = box n in (b : Box Z)",
            "let x = if true then 1 else true in suc x",
            "larger [𝔹] true true",
            "half _",
            ":set inference local",
            "box n",
        ]
    ));
}

#[test]
fn views() {
    assert_snapshot!(transcript(
        &mut numbers(),
        &[
            ":why pair (λx. x) (right n) : (N → N) × Top",
            ":why larger n (choose n n)",
            ":why match 1 with 0 → {a = n} | _ → {a = choose n true}",
            ":why if true then n else true",
            ":types twice n neg",
            ":trace twice n neg : Z",
            ":trace +brief twice int half",
            ":trace +explicit +brief +tree neg n",
            ":subtype ∀X<:N. X → X <: ∀X<:N. X → Z",
            ":annotations choose [Z] n (id [N] n)",
            ":compare same n",
            ":set inference relaxed",
            ":why map (λx. neg x) (cons n nil)",
            ":erase pair [Z] [N] n n",
        ]
    ));
}

#[test]
fn json() {
    let mut lab = numbers();
    let row = &lab.json(":why twice n neg")["type_arguments"][0];
    assert_eq!(json!([row["type"], row["lower"], row["upper"]]), json!(["Z", "Z", "Z"]));
    assert_eq!(column(&row["bounds"], "side"), ["lower", "upper", "lower"]);
    assert_eq!(
        list(&row["bounds"]).iter().map(|it| it["column"].clone()).collect::<Vec<_>>(),
        [12, 14, 14]
    );
    let reply = lab.json(":subtype {a : Z → N} <: {a : N → Top}");
    assert_eq!(rules(&reply["derivation"]), ["S-Rcd", "S-Arrow", "S-Var", "S-Refl", "S-Top"]);
    assert_eq!(
        json!([reply["ok"], reply["join"], reply["meet"]]),
        json!([true, "{a : N → Top}", "{a : Z → N}"])
    );
    lab.declare(":export order.tex");
    assert!(lab.read("order.tex").contains("{<}{:}"));
}

#[test]
fn values_and_assertions() {
    let mut lab = Lab::new();
    lab.declare(":set subtyping on\ndef wide : {a : ℕ} = {a = 1, b = true}");
    assert_eq!(lab.text("wide"), "{a = 1, b = true} : {a : ℕ}\n");
    lab.declare(":assert wide = {a = 1, b = true}\n:assert (1 : Top) = 1\n:assert cons 1 (nil [Bot]) = cons 1 (nil [ℕ])");
    lab.declare("data Cell X = cell X (X → ℕ)\ndef c : Cell (𝔹 + ℕ) = cell (right 1) (λy. 0)");
    lab.declare("def make [X] (x : X) = cell x (λy. 0)\n:assert c = make (right 1)\n:assert make (right 1) = c");
    for wrong in
        ["wide = {a = 1}", "(1 : Top) = (true : Top)", "1 = true", "({a = 1} : Top) = {b = 1}"]
    {
        assert_eq!(lab.codes(&format!(":assert {wrong}")), ["assertion"], "{wrong}");
    }
}

#[test]
fn repairs() {
    let mut lab = numbers();
    for (query, repair) in [
        ("twice n (λx. neg x) : Z", "twice n (λx:Z. neg x)"),
        ("λx. (neg x, half x)", "λx:N. (neg x, half x)"),
        ("λr. (half r.a, neg r.a, neg r.b)", "λr:{a : N, b : Z}. (half r.a, neg r.a, neg r.b)"),
        ("cons n nil", "cons n (nil [N])"),
        ("let b = box n in (b : Box Z)", "let b = box [Z] n in (b : Box Z)"),
    ] {
        assert_eq!(lab.field(&format!(":fix {query}"), "term"), repair);
    }
    assert!(lab.text(":fix half int").contains("ill typed"));
    // No proof goes through a type argument.
    assert!(lab.text(":fix half (id int)").contains("gave up"));
}

#[test]
fn a_real_program_is_erased_annotated_and_mended() {
    let (program, mut lab) = (include_str!("../../web/examples/shapes.slti"), Lab::new());
    let types = |text: &[u8]| {
        Lab::new().file("a", text).declare(":load a").json(":browse")["signatures"].clone()
    };
    let (ok, annotated, said) = lab.revised(Revision::Annotate, program);
    assert!(ok && annotated.len() > program.len(), "{said}");
    let (ok, erased, said) = lab.revised(Revision::Erase, &annotated);
    assert!(ok && erased.len() < annotated.len(), "{said}");
    let (ok, mended, said) =
        lab.revised(Revision::Fix, program.replace("cons sign empty", "cons sign nil"));
    assert!(ok, "{said}");
    for text in [annotated, erased, mended] {
        assert_eq!(types(&text), types(program.as_bytes()));
    }
}

#[test]
fn a_report_marks_its_figures_as_bounds() {
    let mut lab = numbers();
    let report = lab.declare("def wide = choose [Z] n n\ndef f = λx:Z. x").json(":report");
    let own = |row: usize| &report["definitions"][row]["strategies"]["spine"];
    assert_eq!(
        json!([own(0)["fewest"], own(0)["exact"], own(0)["causes"]["choice"]]),
        json!([1, false, 1])
    );
    assert_eq!(json!([own(1)["fewest"], own(1)["exact"]]), json!([1, true]));
}

#[test]
fn each_exercise_is_judged_under_its_own_setting() {
    let sheet = "\
:exercise 1 plain : ℕ
:assert plain = 1
:set subtyping on
:exercise 2 point : {x : ℕ}
:assert point.x = 1
:fail +no-such-field point.y
";
    let score = |submission: &str| {
        Lab::new().file("sheet", sheet).file("mine", submission).graded("mine")["score"].clone()
    };
    let get = "def get (r : {x : ℕ}) = r.x\n";
    assert_eq!(score("def plain = 1\ndef point = {x = 1, y = 2}"), 3);
    assert_eq!(score("def plain = 1\ndef point = {y = 1}"), 1);
    assert_eq!(
        score(&format!(
            ":set subtyping on\n{get}def plain = get {{x = 1, y = 2}}\ndef point = {{x = get {{x = 1, y = 2}}}}"
        )),
        2
    );
    let mut lab = Lab::new();
    let marks = lab
        .file("sheet", ":exercise 1 p : {x : ℕ}")
        .file("mine", ":set subtyping on\ndef p : {x : ℕ} = {x = 1, y = 2}")
        .graded("mine");
    assert!(
        marks["score"] == 0 && string(&marks["tests"][0]["output"]).contains("fails"),
        "{marks}"
    );
}

#[test]
fn deep_terms_and_long_chains_of_bounds_stay_within_the_work_limit() {
    let (mut lab, size) = (Lab::new(), 10_000);
    let chain =
        |binder: char| String::from_iter((0..size).map(|n| format!("{binder}X{}<:X{n}. ", n + 1)));
    lab.declare(":set subtyping on");
    for (ty, term) in [
        (format!("∀X0. {}X{size} → X0", chain('∀')), format!("ΛX0. {}λx. x", chain('Λ'))),
        (format!("{}Top", "ℕ → ".repeat(size)), format!("{}z", "λx. ".repeat(size))),
        (
            format!("{}Top{}", "{a : ".repeat(size), "}".repeat(size)),
            format!("{}z{}", "{a = ".repeat(size), "}".repeat(size)),
        ),
    ] {
        lab.declare(&format!("def t : {ty} = {term}"));
    }
}

#[test]
fn past_the_work_limit_comes_a_limit_error() {
    // Each of these joins goes up the whole of a long chain.
    let (mut lab, length) = (Lab::new(), 4_000);
    let chain =
        |x: char| String::from_iter((0..length).map(|n| format!("type {x}{} <: {x}{n}\n", n + 1)));
    lab.declare(&format!(":set subtyping on\ntype A0\ntype B0\n{}{}", chain('A'), chain('B')));
    let joins = vec!["if true then a else b"; length].join(", ");
    assert_eq!(
        lab.codes(&format!("def t (a : A{length}) (b : B{length}) = {{{joins}}}")),
        ["limit"]
    );
    assert_eq!(
        lab.type_of(&format!("λa:A{length}. λb:B{length}. if true then a else b")),
        format!("A{length} → B{length} → Top")
    );
}

#[test]
fn a_failed_argument_does_not_leave_its_type_argument_at_its_bound() {
    let file = "\
:set subtyping on
def p = {id = 1, hp = suc true}
def keep [E <: {id : ℕ}] (e : E) (f : E → ℕ) : E = e
(keep p (λe. e.hp)).hp";
    assert_eq!(Lab::new().file("a", file).codes(":load a"), ["mismatch"]);
}

#[test]
fn a_missing_bound_is_one_mistake() {
    numbers().error("def f [S] (a b : S) = leq a.area b.area");
}

#[test]
fn a_field_that_a_join_lost_is_pointed_out_beside_a_name_that_would_fit() {
    let text = numbers()
        .text("def f (b : 𝔹) = let r = if b then {age = 1, wage = 2} else {age = 2} in suc r.wage");
    assert!(text.contains("did you mean `age`?"), "{text}");
    assert!(text.contains("this has no `wage`, so a join lost it"), "{text}");
}

#[test]
fn the_example_in_the_usage_of_subtype_runs() {
    let text = numbers().text(":subtype");
    let (_, rest) = text.split_once("for example, `").unwrap();
    let reply = numbers().json(rest.split_once('`').unwrap().0);
    assert_eq!(reply["join"], "{x : Top}");
}

#[test]
fn advice() {
    assert_snapshot!(transcript(
        &mut numbers(),
        &[
            "def f (b : 𝔹) = if b then some 1 else none",
            "(f true).x",
            "def f [E] (e : E) = e.id",
            "def f [E <: {id : ℕ}] (e : E) = e.hp",
            "def f [E] (k : {id : ℕ} → ℕ) (who : {id : ℕ}) (e : E) = add (k who) (k e)",
            "def f (b : 𝔹) = let r = if b then {x = 1, y = 2} else {x = 2} in r.y",
            "def f (xs : List {a : ℕ}) = foldList xs {a = 0, b = 0} (λx acc. x)",
            "cons (some 1) (cons none nil)",
            "λx. suc x : ∀X<:ℕ. X → ℕ",
            "λb:Bot. match b with some n → n | none → 0",
            ":match ∀X<:ℕ. X → X := ? → 𝔹",
            "def k [P <: {a : ℕ}] (p : P) x = (p.a, x)",
            "assume near : ∀X<:{id : ℕ}. ℕ → List X → List X",
            "λw:List {id : ℕ, b : ℕ}. map (λe:{id : ℕ}. e.id) (near w)",
            "assume bind : ∀E A B. E + A → (A → E + B) → E + B",
            ":fix λr:𝔹 + ℕ. bind r (λd. right d)",
        ]
    ));
}

#[test]
fn a_helper_means_what_it_does_under_the_exercise_that_uses_it() {
    let score = |sheet: &str, mine: &str| {
        Lab::new().file("sheet", sheet).file("mine", mine).graded("mine")["score"].clone()
    };
    let pick = "def pick (b : 𝔹) = match b with true → suc | false → id\n";
    let sheet = ":set inference relaxed\n:exercise 1 g : ℕ\n:set inference spine\n:set subtyping on\n:exercise 2 one : ℕ";
    assert_eq!(score(sheet, &format!("{pick}def g = pick true 1\ndef one = 1")), 3);

    // Only under `local` does `h` take a `𝔹`.
    let sheet =
        ":set subtyping on\n:exercise 1 g : 𝔹 → 𝔹\n:set inference local\n:exercise 2 k : 𝔹 → 𝔹";
    let helper = "def same [X] (x y : X) = true\ndef h = same 1\n";
    assert_eq!(score(sheet, &format!("{helper}def g = h")), 0);
    assert_eq!(score(sheet, &format!("{helper}def g = h\ndef k = h")), 2);

    let sheet = |verdict: &str| {
        format!(
            ":set subtyping on\n:set inference relaxed\n:exercise 1 pick : 𝔹 → ℕ → ℕ\n:require pick {verdict} spine"
        )
    };
    assert_eq!([score(&sheet("passes"), pick), score(&sheet("fails"), pick)], [0, 1]);
}

#[test]
fn what_has_no_place_for_a_type_argument_keeps_its_ascription() {
    let erased = numbers().json(":erase ((1 : Top), id [ℕ] 1)");
    assert_eq!(json!([erased["term"], erased["count"]]), json!(["((1 : Top), id 1)", 0]));
    let (ok, _, said) = numbers()
        .revised(Revision::Erase, ":set subtyping on\ndef p = (({*ℕ, 0} : ∃X<:ℕ. X) : ∃X<:ℕ. ℕ)");
    assert!(ok && !said.contains("cannot take"), "{said}");
}
