//! The answers of a separate implementation.

use serde_json::Value;

use crate::lab::{Lab, STRATEGIES, list, string};
use crate::model::{Term, Type, parse, relaxed, specification};

fn lines(file: &str) -> Vec<Value> {
    file.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The type and elaboration in a reply or a case, if it has them.
fn typing(it: &Value) -> Option<(Type, Term)> {
    Some((parse::ty(it["type"].as_str()?), parse::term(it["elab"].as_str()?).canonical()))
}

#[test]
fn every_strategy_gives_the_recorded_verdict() {
    let mut lab = Lab::for_cases();
    for case in lines(include_str!("../cases/inference.jsonl")) {
        let compared = lab.json(&format!(":compare {}", string(&case["query"])));
        assert_eq!(lab.json(":elab")["elab"], compared["strategies"]["spine"]["elab"]);
        for strategy in ["local", "colored", "spine", "combined"] {
            let reply = &compared["strategies"][strategy];
            assert_eq!(
                reply["ok"],
                list(&case["accepted_by"]).contains(&strategy.into()),
                "{strategy}: {case}"
            );
            if reply["ok"] == true {
                let read = |it: &Value| {
                    (parse::ty(string(&it["type"])), parse::term(string(&it["elab"])).canonical())
                };
                assert_eq!(read(reply), read(&case), "{strategy}: {case}");
            }
        }
    }
}

#[test]
fn relaxed_gives_the_recorded_verdict_and_so_does_its_model() {
    let mut lab = Lab::for_cases();
    let context = parse::context(&mut lab);
    for case in lines(include_str!("../cases/relaxed.jsonl")) {
        let compared = lab.json(&format!(":compare {}", string(&case["query"])));
        for strategy in STRATEGIES {
            let (ours, theirs) =
                (&compared["strategies"][strategy], &case["accepted_by"][strategy]);
            assert_eq!(typing(ours), typing(theirs), "{strategy}: {case}");
        }
        let (term, against) = parse::query(string(&case["query"]));
        let modelled = relaxed::infer(&context, &term.canonical(), against.as_ref());
        assert_eq!(modelled, typing(&case["accepted_by"]["relaxed"]), "{case}");
    }
}

#[test]
fn every_strategy_gives_the_recorded_result_with_subtyping() {
    let mut lab = Lab::for_subtyping();
    for case in lines(include_str!("../cases/subtyping.jsonl")) {
        let compared = lab.json(&format!(":compare {}", string(&case["query"])));
        for strategy in STRATEGIES {
            let (ours, theirs) =
                (&compared["strategies"][strategy], &case["accepted_by"][strategy]);
            assert_eq!(typing(ours), typing(theirs), "{strategy}: {case}");
        }
    }
}

#[test]
fn erasure_keeps_the_recorded_fewest_annotations() {
    let mut lab = Lab::for_cases();
    let context = parse::context(&mut lab);
    for case in lines(include_str!("../cases/erase.jsonl")) {
        let (explicit, against) = parse::query(string(&case["query"]));
        let erased = parse::term(&lab.field(&format!(":erase {}", string(&case["query"])), "term"));
        assert_eq!(case["fewest"], erased.annotations(), "{case}");
        let (_, restored) =
            specification::infer(&context, &erased.canonical(), against.as_ref()).unwrap();
        assert_eq!(restored, explicit.canonical());
    }
}

#[test]
fn every_recorded_rejection_is_repaired() {
    let mut lab = Lab::for_cases();
    let context = parse::context(&mut lab);
    for case in lines(include_str!("../cases/fix.jsonl")) {
        let (term, against) = parse::query(string(&case["query"]));
        let repair = parse::term(&lab.field(&format!(":fix {}", string(&case["query"])), "term"));
        assert!(repair.only_adds_to(&term), "{case}: {repair}");
        assert!(
            specification::infer(&context, &repair.canonical(), against.as_ref()).is_some(),
            "{case}: {repair}"
        );
    }
}

#[test]
fn every_recorded_ml_program_is_mended() {
    let programs = include_str!("../cases/ml.txt");
    let definitions: String = programs.lines().map(|it| format!("def d = {it}\n")).collect();
    for file in [programs, &definitions] {
        let (ok, _, said) = Lab::new().revised(slti::Revision::Fix, file);
        assert!(ok, "{said}");
    }
}
