//! `:erase`, `:annotations` and `:fix` against brute force and the specification.

use super::{any_query, setup, verdict};
use crate::lab::{column, list};
use crate::model::generate::{Dice, Loss, for_all};
use crate::model::{Term, parse, query, specification};

#[test]
fn erasure_is_as_small_as_brute_force_finds() {
    compare_erasure_with_brute_force(Dice::strategy);
}

#[test]
fn erasure_under_relaxed_is_as_small_as_brute_force_finds() {
    compare_erasure_with_brute_force(|_| "relaxed");
}

fn compare_erasure_with_brute_force(strategy: fn(&mut Dice) -> &'static str) {
    let ((mut lab, context), mut tried) = (setup(), 0);
    for_all(250, |dice| {
        let (explicit, ty) = dice.typed_term(&context, 3);
        let against = dice.one_in(2).then_some(&ty);
        if !(2..=7).contains(&explicit.annotations()) {
            return;
        }
        let strategy = strategy(dice);
        lab.declare(&format!(":set inference {strategy}"));
        let erased =
            parse::term(&lab.field(&format!(":erase {}", query(&explicit, against)), "term"));
        let mut erasures = explicit.erasures(strategy);
        erasures.sort_by_key(Term::annotations);
        assert!(erasures.contains(&erased), "{erased} is no erasure of {explicit}");
        let mut restores = |term: &Term| {
            let reply = lab.json(&format!(":compare {}", query(term, against)));
            reply["strategies"][strategy]["elab"].as_str().map(parse::term).as_ref()
                == Some(&explicit)
        };
        assert!(restores(&erased), "{erased} does not give {explicit}");
        assert_eq!(
            erasures.iter().find(|it| restores(it)).map(Term::annotations),
            Some(erased.annotations()),
            "{explicit}"
        );
        tried += 1;
    });
    assert!(tried > 80);
}

#[test]
fn an_annotation_is_needed_exactly_when_the_whole_term_needs_it() {
    let ((mut lab, context), mut needed, mut redundant) = (setup(), 0, 0);
    let mut needless = 0;
    for_all(300, |dice| {
        let (term, against) = any_query(dice, &context);
        let own = *dice.pick(&["spine", "spine", "combined", "relaxed"]);
        lab.declare(&format!(":set inference {own}"));
        let text = format!(":annotations {}", query(&term, against.as_ref()));
        let (reply, original) =
            (lab.json(&text), lab.json(&text.replacen(":annotations", ":elab", 1)));
        for row in list(&reply["annotations"]) {
            let characters: Vec<char> = text.chars().collect();
            let (mut start, mut end) = (
                row["column"].as_u64().unwrap() as usize - 1,
                row["end_column"].as_u64().unwrap() as usize - 1,
            );
            if row["kind"] == "lambda" {
                start = characters[..start].iter().rposition(|&it| it == ':').unwrap();
                end += characters[end..].iter().position(|&it| it == '.').unwrap();
            }
            if row["kind"] == "package" {
                // The model brackets the type, and then the ascription.
                start = characters[..start].iter().rposition(|&it| it == ':').unwrap();
                end += 1;
            }
            let text_with = |gap: &str| -> String {
                let (before, after) =
                    (&characters[":annotations".len()..start], &characters[end..]);
                before.iter().copied().chain(gap.chars()).chain(after.iter().copied()).collect()
            };
            let mut compared = lab.json(&format!(":compare{}", text_with("")));
            if row["kind"] == "type-argument" {
                // `[_]` keeps its place in a spine, and is a hole anywhere else.
                let skipping = lab.json(&format!(":compare{}", text_with("[_]")));
                if !column(&skipping["strategies"]["relaxed"]["errors"], "code")
                    .contains(&"hole".into())
                {
                    compared = skipping;
                }
            }
            let changes_under =
                |it: &str| verdict(&compared["strategies"][it]) != verdict(&original);
            let changes = changes_under(own);
            assert_eq!(row["needed"], changes, "{own} {text}: {row}");
            for other in ["spine", "combined", "relaxed"].into_iter().filter(|_| changes) {
                let is_listed = list(&row["needless_under"]).contains(&other.into());
                assert_eq!(is_listed, !changes_under(other), "{own} {text}: {row}");
                needless += usize::from(is_listed);
            }
            *(if changes { &mut needed } else { &mut redundant }) += 1;
        }
    });
    assert!(needed > 50 && redundant > 50 && needless > 20, "{needed} {redundant} {needless}");
}

/// The share of rejected terms that are repaired. A wrong repair panics.
fn repair_rate(loss: Loss, has_additions: bool) -> f64 {
    let ((mut lab, context), mut rejected, mut repaired) = (setup(), 0, 0);
    for_all(250, |dice| {
        dice.has_additions = has_additions;
        let (explicit, ty) = dice.typed_term(&context, 3);
        let (term, against) = (dice.erased(&explicit, loss), dice.one_in(2).then_some(&ty));
        let reply = lab.json(&format!(":fix {}", query(&term, against)));
        rejected += u32::from(reply["added"] != 0);
        match reply["term"].as_str().map(parse::term) {
            Some(repair) if reply["added"] != 0 => {
                assert!(repair.only_adds_to(&term), "{repair} is not {term} with additions");
                assert!(
                    specification::infer(&context, &repair.canonical(), against).is_some(),
                    "{repair}"
                );
                repaired += 1;
            }
            Some(_) => {}
            None => println!("not repaired: {}", query(&term, against)),
        }
    });
    println!("{repaired} of {rejected} repaired");
    assert!(rejected > 80);
    f64::from(repaired) / f64::from(rejected)
}

#[test]
fn rejected_erasures_are_repaired() {
    assert!(repair_rate(Loss::Erasure, false) >= 0.98);
}

#[test]
fn terms_that_also_lost_type_lambdas_are_repaired() {
    assert!(repair_rate(Loss::Anything, false) >= 0.98);
}

#[test]
fn terms_with_records_packages_and_match_are_repaired() {
    assert!(repair_rate(Loss::Anything, true) >= 0.95);
}
