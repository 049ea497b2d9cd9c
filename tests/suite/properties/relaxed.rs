//! The strategy `relaxed` against the model, and its derivations.

use std::collections::BTreeSet;

use super::{setup, verdict};
use crate::lab::{rules, steps, string};
use crate::model::generate::{Dice, Loss, for_all};
use crate::model::{Context, Term, Type, query, relaxed};

fn any_query(dice: &mut Dice, context: &Context) -> (Term, Option<Type>) {
    let (explicit, ty) = dice.typed_term(context, 3);
    let loss = *dice.pick(&[Loss::Erasure, Loss::Anything, Loss::Anything, Loss::NearMiss]);
    (dice.erased(&explicit, loss), (!dice.one_in(3)).then_some(ty))
}

#[test]
fn it_agrees_with_the_model_and_extends_combined() {
    let ((mut lab, context), mut gained, mut rejected) = (setup(), 0, 0);
    for_all(2_000, |dice| {
        let (term, against) = any_query(dice, &context);
        let text = query(&term, against.as_ref());
        let reply = lab.json(&format!(":compare {text}"));
        let [combined, ours] = ["combined", "relaxed"].map(|it| verdict(&reply["strategies"][it]));
        let theirs = relaxed::infer(&context, &term, against.as_ref());
        assert_eq!(ours, theirs.map(|(ty, elaboration)| (ty, elaboration.canonical())), "{text}");
        assert!(combined.is_none() || combined == ours, "{text}");
        match ours {
            Some((ty, elaboration)) => {
                assert_eq!(elaboration.type_in(&context), Some(ty), "{text}");
                gained += usize::from(combined.is_none());
            }
            None => rejected += 1,
        }
    });
    assert!(gained > 100 && rejected > 300, "{gained} gained, {rejected} rejected");
}

#[test]
fn a_derivation_resumes_each_wait_or_fails_at_one_step() {
    let ((mut lab, context), mut seen) = (setup(), BTreeSet::new());
    lab.declare(":set inference relaxed");
    for_all(500, |dice| {
        let (term, against) = any_query(dice, &context);
        let options = *dice.pick(&["", "+spec", "+brief"]);
        let text = format!(":trace {options} {}", query(&term, against.as_ref()));
        let reply = lab.json(&text);
        let (all, names) = (steps(&reply["derivation"]), rules(&reply["derivation"]));
        let failing = all.iter().filter(|it| it["fails"] == true).count();
        assert_eq!(failing, usize::from(reply["ok"] == false), "{text}");
        assert_eq!(all[0]["ok"], reply["ok"], "{text}");
        if reply["ok"] == true {
            let count = |ending: &str| names.iter().filter(|it| it.ends_with(ending)).count();
            assert_eq!(count("Wait"), count("Resume"), "{text}");
            assert_eq!(
                count("Wait"),
                lab.json(":why")["waits"].as_array().unwrap().len(),
                "{text}"
            );
            assert!(all.iter().all(|it| it["ok"] == true), "{text}");
            seen.extend(all.iter().map(|it| string(&it["rule"]).to_owned()));
        }
    });
    assert!(["Inst", "?Wait", "?Resume", "PWait", "PResume"].iter().all(|it| seen.contains(*it)));
}

#[test]
fn writing_in_and_erasing_keep_the_elaboration() {
    let ((mut lab, context), mut changed) = (setup(), 0);
    lab.declare(":set inference relaxed");
    for_all(300, |dice| {
        let (term, against) = any_query(dice, &context);
        let file = format!(":elab {}", query(&term, against.as_ref()));
        let Some(original) = verdict(&lab.json(&file)) else { return };
        let (_, explicit, said) = lab.revised(slti::Revision::Annotate, &file);
        let (_, erased, said_too) = lab.revised(slti::Revision::Erase, &explicit);
        assert!(!(said + &said_too).contains("note"), "{file}");
        let [explicit, erased] = [explicit, erased].map(|it| String::from_utf8(it).unwrap());
        assert_eq!(verdict(&lab.json(&erased)), Some(original.clone()), "{file}");
        let by_local = lab.json(&explicit.replacen(":elab", ":compare", 1));
        assert_eq!(verdict(&by_local["strategies"]["local"]), Some(original), "{file}");
        changed += usize::from(erased != explicit);
    });
    assert!(changed > 50);
}
