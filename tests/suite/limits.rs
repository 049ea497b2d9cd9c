//! Very large inputs: each is either answered or refused, and the session survives.
//! These run on a test thread's small stack.

use crate::lab::{Lab, column, list, string};

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), middle, &close.repeat(depth)].concat()
}

fn assert_limit(lab: &mut Lab, item: &str) {
    assert_eq!(lab.codes(&format!("{item}\n:type z")), ["limit"]);
    assert_eq!(lab.type_of("id z"), "ℕ");
}

/// Each command must give the query's own errors and no other, in text and in JSON.
fn assert_every_command(lab: &mut Lab, query: &str, errors: &[&str], commands: &[&str]) {
    assert_eq!(lab.codes(&format!(":type {query}")), errors);
    for command in commands {
        let reply = lab.replies(command).pop().unwrap();
        let json = reply.json(lab.layout).unwrap();
        // A derivation is too deep for the JSON reader, and comes last.
        let fields = json.split_once(",\"derivation\":").map(|(fields, _)| fields.to_owned() + "}");
        let fields: serde_json::Value = serde_json::from_str(&fields.unwrap_or(json)).unwrap();
        // It describes one place, whatever is wrong elsewhere.
        let errors = if command.starts_with(":type-at") { &[] } else { errors };
        assert_eq!(column(&fields["errors"], "code"), errors, "{command}");
        assert_eq!(reply.is_ok(), errors.is_empty(), "{command}");
        let said = reply.errors(lab.layout);
        let shown = said.matches("error[").count() + said.matches("is shown above").count();
        assert_eq!(shown, errors.len(), "{command}");
        assert!(!reply.output(lab.layout).is_empty(), "{command}");
    }
}

const VIEWS: &[&str] = &[":trace", ":trace +spec +tree", ":types", ":why", ":type-at <prompt>:1:9"];
const OTHERS: &[&str] = &[":eval", ":reduce", ":annotations", ":erase", ":fix", ":compare"];

#[test]
fn applications_nested_25_000_deep() {
    assert_every_command(
        &mut Lab::new(),
        &nested("cons z (", "nil [ℕ]", ")", 25_000),
        &[],
        &[VIEWS, OTHERS].concat(),
    );
}

#[test]
fn binders_nested_25_000_deep() {
    let query = nested("ΛX. λx:X. let y = x in ", "y", "", 8_400);
    assert_every_command(&mut Lab::new(), &query, &[], &[VIEWS, OTHERS].concat());
}

fn listed(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<String>>().join(separator)
}

#[test]
fn a_record_of_10_000_fields_and_a_match_of_1_000_arms() {
    let mut lab = Lab::new();
    let record = listed(10_000, ", ", |it| format!("f{it} = {it}"));
    let backwards = listed(10_000, ", ", |it| format!("f{} : ℕ", 9_999 - it));
    let commands = [VIEWS, OTHERS].concat();
    assert_every_command(
        &mut lab,
        &format!("({{{record}}} : {{{backwards}}}).f777"),
        &[],
        &commands,
    );
    lab.declare(&format!("data T = {}", listed(1_000, " | ", |it| format!("c{it} ℕ"))));
    let arms = listed(1_000, " | ", |it| format!("c{it} n → add n {it}"));
    assert_every_command(&mut lab, &format!("match c777 1 with {arms}"), &[], &commands);
    assert_eq!(lab.value("it"), "778");
}

#[test]
fn records_and_projections_nested_25_000_deep() {
    let mut lab = Lab::new();
    let query = nested("{a = ", "z", "}", 25_000) + &".a".repeat(25_000);
    assert_every_command(&mut lab, &query, &[], &[":trace", ":types", ":eval", ":erase"]);
    assert_limit(&mut lab, &format!("z{}", ".a".repeat(200_000)));
}

#[test]
fn a_run_of_type_lambdas_that_are_all_used() {
    let run = |length: usize| {
        let names: Vec<String> = (0..length).map(|number| format!("X{number}")).collect();
        format!("Λ{}. λx:{}. z", names.join(" "), names.join(" → "))
    };
    let mut lab = Lab::new();
    assert_eq!(lab.type_of(&run(500)).matches('→').count(), 500);
    assert_limit(&mut lab, &run(25_000));
}

#[test]
fn an_error_25_000_deep() {
    assert_every_command(
        &mut Lab::new(),
        &nested("suc (", "true", ")", 25_000),
        &["mismatch"],
        VIEWS,
    );
}

#[test]
fn a_spine_of_200_000_arguments() {
    let mut lab = Lab::new();
    assert_every_command(&mut lab, &nested("id ", "z", "", 200_000), &[], &[":trace", ":eval"]);
    assert_limit(&mut lab, &nested("id ", "z", "", 250_001));
}

#[test]
fn nesting_past_the_limit() {
    let mut lab = Lab::new();
    assert_limit(&mut lab, &nested("(", "z", ")", 1_000_000));
    assert_limit(&mut lab, &nested("λx:ℕ. ", "x", "", 200_000));
    assert_limit(&mut lab, &format!("λ{}. z", "x ".repeat(200_000)));
    assert_limit(&mut lab, &format!("assume a : {}", nested("ℕ → ", "ℕ", "", 200_000)));
}

#[test]
fn deep_types_built_over_many_definitions() {
    let mut lab = Lab::new();
    lab.declare("type T = ℕ");
    let step = format!("type T = {}", nested("ℕ → ", "T", "", 50_000));
    for _ in 0..2 {
        lab.declare(&step);
    }
    assert_eq!(lab.type_of("λf:T. id f z").matches('→').count(), 50_000);
    assert_limit(&mut lab, &step);
}

#[test]
fn a_type_of_2_to_the_200_nodes_is_abridged() {
    let mut lab = Lab::new();
    let huge = nested("let x = pair x x in ", "x", "", 200);
    lab.declare(&format!("def x = z\ndef huge = {huge}\ndef other = let x = true in {huge}"));
    for command in [
        ":type huge",
        ":elab id huge",
        ":trace id huge",
        ":types id huge",
        ":why id huge",
        ":info huge",
        "if true huge other",
    ] {
        assert_eq!(lab.json(command)["abridged"], true, "{command}");
        assert!(lab.text(command).len() < 200_000);
    }
    assert_eq!(lab.error(":type if true huge other")["fields"]["difference"], "𝔹 is not ℕ");
    assert_limit(&mut lab, "huge");
}

#[test]
fn errors_nested_60_deep() {
    let mut lab = Lab::new();
    assert_eq!(lab.codes(&nested("not (suc (", "z", "))", 30)).len(), 59);
    assert_eq!(lab.codes(&format!(":fix {}", nested("pair oops (λx. ", "x", ")", 60))).len(), 61);
    assert_eq!(list(&lab.json(&format!("z{}", " _".repeat(5_000)))["errors"]).len(), 1_000);
}

#[test]
fn aliases_that_double_60_times() {
    let mut lab = Lab::new();
    lab.declare(&format!("type A = ℕ\n{}assume a : A", "type A = A × A\n".repeat(60)));
    assert_eq!(lab.type_of("fst a"), "A#1");
    let codes = lab.codes(&format!("type F X = X × X\n{}", "type F X = F (F X)\n".repeat(18)));
    assert_eq!(
        (codes.first().map(String::as_str), lab.type_of("z").as_str()),
        (Some("limit"), "ℕ")
    );
}

#[test]
fn numerals() {
    let mut lab = Lab::new();
    assert_eq!(lab.value("suc 999999999999999999"), "1000000000000000000");
    assert_limit(&mut lab, "suc it");
    for too_large in ["add it 1", "mul 4294967296 4294967296", "pow 2 60", "pow 2 4294967296"] {
        assert_limit(&mut lab, too_large);
    }
    assert_limit(&mut lab, ":reduce suc 1000000000000000000");
    assert_limit(&mut lab, &"9".repeat(40));
}

#[test]
fn evaluation_that_is_too_long_or_large() {
    let mut lab = Lab::new();
    lab.declare(":load church\n:set budget 3000000\ndef two = fromNat 2");
    assert_limit(&mut lab, "toNat (cpow two (cpow two (fromNat 10)))");
    assert_limit(&mut lab, "replicate 300000 z");
}

#[test]
#[ignore = "takes 3 GiB of memory"]
fn evaluation_that_keeps_too_much_alive() {
    let mut lab = Lab::new();
    let row = format!("{{{}}}", "n, ".repeat(1_000));
    lab.declare(&format!(":set budget 1000000000000\ndef row (n : ℕ) = {row}"));
    let error = lab.error("length (map row (replicate 400000 z))");
    assert!(string(&error["message"]).contains("1024 MiB"), "{error}");
    assert_eq!(lab.value("(row 2).7"), "2");
}

#[test]
fn files_that_load_each_other() {
    let mut lab = Lab::new();
    lab.file("a.slti", ":load b.slti\ndef a = b").file("b.slti", ":load a.slti\ndef b = 1");
    assert_limit(&mut lab, ":load a.slti");
    assert_eq!(lab.value("a"), "1");
    for number in 0..100 {
        lab.file(&format!("{number}.slti"), format!(":load {}.slti", number + 1));
    }
    assert_limit(&mut lab, ":load 0.slti");
}

#[test]
fn a_file_or_item_that_is_too_large() {
    let mut lab = Lab::new();
    lab.file("big.slti", vec![b' '; (32 << 20) + 1]);
    assert_limit(&mut lab, ":load big.slti");
    assert!(string(&lab.error(&"[]".repeat(2_000_001))["message"]).contains("tokens"));
}

#[test]
fn a_file_full_of_errors_gets_suggestions_for_its_first_hundred() {
    let mut lab = Lab::new();
    let said = lab.file("f", "def a = lenght\n".repeat(150)).text(":load f\nlenght");
    assert_eq!(said.matches("did you mean `length`?").count(), 100 + 1);
}

#[test]
fn a_long_file_of_holes_stops_listing_what_fits_but_the_prompt_does_not() {
    let lines = |line: fn(usize) -> String| (0..1_500).map(line).collect::<String>();
    let file = lines(|n| format!("def d{n} = z\n")) + &lines(|n| format!("def h{n} : 𝔹 = _\n"));
    let mut lab = Lab::new();
    let has_fits = |reply: &serde_json::Value| reply.to_string().contains("fits");
    let replies = lab.file("f", file).all(":load f");
    assert!(has_fits(&replies[100]) && !has_fits(&replies[1_400]));
    assert!(has_fits(&lab.json("_ : 𝔹")));
}
