//! What holds with subtyping on.

use super::{any_query, verdict};
use crate::lab::{Lab, STRATEGIES, list, steps, string};
use crate::model::generate::{Dice, Loss, for_all};
use crate::model::order::{bot, is_below, is_equivalent, least_type, nearest, top};
use crate::model::subtypes::declared_bounds;
use crate::model::{Context, DATA, Term, Type, parse, query};

fn setup() -> (Lab, Context) {
    let mut lab = Lab::for_subtyping();
    lab.declare(DATA);
    let context = [declared_bounds(), parse::context(&mut lab)].concat();
    (lab, context)
}

/// An erasure or a near miss, to be synthesized or checked.
fn any_subtyped_query(dice: &mut Dice, context: &Context) -> (Term, Option<Type>) {
    let (explicit, ty) = dice.subtyped_term(context, 3);
    let loss = *dice.pick(&[Loss::TypeArguments, Loss::Erasure, Loss::Erasure, Loss::NearMiss]);
    (dice.erased(&explicit, loss), dice.one_in(2).then_some(ty))
}

/// An explicit spine of one stretch, its type, and the same without its own type arguments.
fn any_stretch(dice: &mut Dice, context: &Context) -> Option<(Term, Type, Term)> {
    fn bare(term: &Term) -> Term {
        match term {
            Term::TypeApp(function, _) => bare(function),
            Term::App(function, argument) => bare(function).applied(argument),
            _ => term.clone(),
        }
    }
    let heads = Vec::from_iter(context.iter().filter(|(_, ty)| matches!(ty, Type::Forall(_))));
    let (name, head) = dice.pick(&heads);
    let (explicit, ty) = dice.spine_of(context, (name, head), None, 1)?;
    Some((bare(&explicit), ty, explicit))
}

#[test]
fn every_elaboration_has_a_type_below_the_one_reported() {
    let ((mut lab, context), mut accepted) = (setup(), 0);
    for_all(400, |dice| {
        let (term, against) = any_subtyped_query(dice, &context);
        let compared = lab.json(&format!(":compare {}", query(&term, against.as_ref())));
        for strategy in STRATEGIES {
            let reply = &compared["strategies"][strategy];
            assert!(!reply.to_string().contains("internal"), "{term}: {reply}");
            let Some((ty, elaboration)) = verdict(reply) else {
                assert!(
                    !list(&reply["errors"]).is_empty() || compared["ok"] == false,
                    "{term}: {compared}"
                );
                continue;
            };
            let least = least_type(&context, &elaboration);
            assert!(
                least.is_some_and(|it| is_below(&context, &it, &ty)),
                "{strategy}: {term}: {reply}"
            );
            assert!(elaboration.only_adds_to(&term.canonical()), "{strategy}: {term}: {reply}");
            accepted += 1;
        }
    });
    assert!(accepted > 500);
}

#[test]
fn turning_it_on_changes_no_query_that_the_informing_strategies_accept() {
    let ((mut without, context), (mut with, _)) = (super::setup(), super::setup());
    with.declare(":set subtyping on");
    for_all(500, |dice| {
        let (term, against) = any_query(dice, &context);
        let item = format!(":compare {}", query(&term, against.as_ref()));
        let (before, after) = (without.json(&item), with.json(&item));
        for strategy in ["spine", "combined", "relaxed"] {
            if let Some(typed) = verdict(&before["strategies"][strategy]) {
                assert_eq!(
                    Some(typed),
                    verdict(&after["strategies"][strategy]),
                    "{strategy}: {item}\n{after}"
                );
            }
        }
    });
}

#[test]
fn an_explicit_term_gets_its_least_type_and_is_left_as_it_is() {
    let (mut lab, context) = setup();
    for_all(400, |dice| {
        let (term, ty) = dice.subtyped_term(&context, 3);
        let (least, own) = (least_type(&context, &term).unwrap(), term.canonical());
        let [synthesized, checked] =
            [None, Some(&ty)].map(|it| lab.json(&format!(":compare {}", query(&term, it))));
        for strategy in STRATEGIES {
            let found = verdict(&synthesized["strategies"][strategy]);
            let (found, elaboration) =
                found.unwrap_or_else(|| panic!("{strategy}: {term}: {synthesized}"));
            assert_eq!(checked["strategies"][strategy]["ok"], true, "{strategy}: {term} : {ty}");
            // `relaxed` may instantiate an arm to the type of those before it.
            if strategy != "relaxed" || elaboration == own {
                assert!(
                    is_equivalent(&context, &found, &least),
                    "{strategy}: {term} has {found}, not {least}"
                );
                assert_eq!(elaboration, own, "{strategy}");
            }
        }
    });
}

#[test]
fn a_stretch_checks_against_its_type_without_its_type_arguments() {
    let (mut lab, context) = setup();
    for_all(600, |dice| {
        let Some((bare, ty, explicit)) = any_stretch(dice, &context) else { return };
        let compared = lab.json(&format!(":compare {bare} : {ty}"));
        for strategy in STRATEGIES {
            assert_eq!(
                compared["strategies"][strategy]["ok"], true,
                "{strategy}: {explicit}\n{compared}"
            );
        }
    });
}

#[test]
fn what_local_synthesizes_for_a_stretch_is_below_every_type_that_it_can_have() {
    let ((mut lab, context), mut synthesized) = (setup(), 0);
    lab.declare(":set inference local");
    for_all(600, |dice| {
        let Some((bare, ty, explicit)) = any_stretch(dice, &context) else { return };
        let reply = lab.json(&format!(":elab {bare}"));
        match verdict(&reply) {
            Some((found, _)) => {
                assert!(is_below(&context, &found, &ty), "{explicit} : {ty}, and not {found}")
            }
            None => assert_eq!(reply["errors"][0]["code"], "unsolved-meta", "{explicit}"),
        }
        synthesized += usize::from(reply["ok"] == true);
    });
    assert!(synthesized > 300);
}

#[test]
fn joins_and_meets_are_the_nearest_bounds_and_obey_the_laws_of_a_lattice() {
    let (mut lab, context) = setup();
    for_all(400, |dice| {
        let origin = dice.any_type(&context, 3);
        let [a, b, c] = [(); 3].map(|()| {
            let is_up = dice.one_in(2);
            let away = dice.moved(&context, is_up, &origin);
            dice.moved(&context, !is_up, &away)
        });
        let mut ask = |one: &Type, other: &Type| {
            let reply = lab.json(&format!(":subtype {one} <: {other}"));
            assert_eq!(reply["ok"], is_below(&context, one, other), "{one} <: {other}");
            assert_eq!(reply["ok"], reply["derivation"]["ok"], "{one} <: {other}");
            assert_eq!(
                reply["ok"] == false,
                steps(&reply["derivation"]).iter().any(|it| it["fails"] == true)
            );
            ["meet", "join"].map(|it| parse::ty(string(&reply[it])))
        };
        for is_up in [false, true] {
            let (way, other_way) = (usize::from(is_up), usize::from(!is_up));
            let reaches = |from: &Type, to: &Type| {
                if is_up { is_below(&context, from, to) } else { is_below(&context, to, from) }
            };
            let same = |one: &Type, other: &Type| {
                assert!(is_equivalent(&context, one, other), "{a}, {b}, {c}: {one} is not {other}")
            };
            let (ab, bc) = (ask(&a, &b)[way].clone(), ask(&b, &c)[way].clone());
            same(&ab, &nearest(&context, is_up, &a, &b));
            assert!(reaches(&a, &ab) && reaches(&b, &ab), "{a}, {b}: {ab}");
            for common in [&origin, &c, &dice.moved(&context, is_up, &a)] {
                assert!(
                    !reaches(&a, common) || !reaches(&b, common) || reaches(&ab, common),
                    "{a}, {b}: {ab}, {common}"
                );
            }
            same(&ab, &ask(&b, &a)[way]);
            same(&ask(&ab, &c)[way], &ask(&a, &bc)[way]);
            same(&ask(&a, &ab)[other_way], &a);
            same(&ask(&a, &if is_up { bot() } else { top() })[way], &a);
        }
    });
}

#[test]
fn a_value_has_a_type_below_that_of_its_term() {
    let (mut lab, context) = setup();
    for_all(400, |dice| {
        let (term, _) = dice.subtyped_term(&context, 3);
        let (evaluated, reduced) =
            (lab.json(&format!(":eval {term}")), lab.json(&format!(":reduce {term}")));
        assert_eq!(evaluated["ok"], true, "{term}: {evaluated}");
        let [value, other] =
            [&evaluated, &reduced].map(|it| parse::term(string(&it["value"])).canonical());
        assert_eq!(value, other, "{term}");
        if reduced["abridged"] == true {
            return assert!(is_below(
                &context,
                &least_type(&context, &value).unwrap(),
                &least_type(&context, &term).unwrap()
            ));
        }
        let mut before = least_type(&context, &term).unwrap();
        for step in list(&reduced["steps"])
            .iter()
            .map(|it| parse::term(string(&it["term"])).canonical())
            .chain([value])
        {
            let after = least_type(&context, &step)
                .unwrap_or_else(|| panic!("{term} comes to the ill-typed {step}"));
            assert!(
                is_below(&context, &after, &before),
                "{term}: {step} has {after}, which is not below {before}"
            );
            before = after;
        }
    });
}

#[test]
fn an_erasure_elaborates_the_same_and_none_is_smaller_than_one_that_is_called_fewest() {
    let (mut lab, context) = setup();
    for_all(250, |dice| {
        let ((explicit, ty), strategy) = (dice.subtyped_term(&context, 2), dice.strategy());
        let against = dice.one_in(2).then_some(ty);
        lab.declare(&format!(":set inference {strategy}"));
        let erased = lab.json(&format!(":erase {}", query(&explicit, against.as_ref())));
        let mut elaborated = |term: &Term| {
            verdict(&lab.json(&format!(":elab {}", query(term, against.as_ref()))))
                .map(|(_, it)| it)
        };
        let (meant, term) = (elaborated(&explicit), parse::term(string(&erased["term"])));
        assert_eq!(elaborated(&term), meant, "{strategy}: {explicit} as {term}");
        if erased["fewest"] == true && explicit.annotations() <= 7 {
            for fewer in explicit
                .erasures(strategy)
                .iter()
                .filter(|it| it.annotations() < term.annotations())
            {
                assert_ne!(elaborated(fewer), meant, "{strategy}: {fewer} is smaller than {term}");
            }
        }
    });
}

#[test]
fn a_term_that_annotations_mend_is_never_called_ill_typed_and_is_mostly_repaired() {
    let ((mut lab, context), mut rejected, mut repaired) = (setup(), 0, 0);
    for_all(300, |dice| {
        let ((explicit, ty), strategy) = (dice.subtyped_term(&context, 2), dice.strategy());
        let (term, against) =
            (dice.erased(&explicit, Loss::Anything), dice.one_in(2).then_some(ty));
        let asked = query(&term, against.as_ref());
        if lab.json(&format!(":set inference {strategy}\n:elab {asked}"))["ok"] == true {
            return;
        }
        let fixed = lab.json(&format!(":fix {asked}"));
        assert!(
            !fixed.to_string().contains("ill typed")
                && list(&fixed["errors"]).iter().all(|it| it["kind"] != "type"),
            "{asked}: {fixed}"
        );
        rejected += 1;
        if fixed["ok"] == true {
            let repair = parse::term(string(&fixed["term"]));
            assert!(repair.only_adds_to(&term), "{asked}: {repair}");
            assert_eq!(
                lab.json(&format!(":elab {}", query(&repair, against.as_ref())))["ok"],
                true,
                "{repair}"
            );
            repaired += 1;
        }
    });
    // Many of the rest lack the type of a package, which no search invents.
    assert!(rejected > 50 && 4 * repaired >= 3 * rejected, "{repaired} of {rejected}");
}

#[test]
fn what_can_be_repaired_without_it_can_be_with_it() {
    let ((mut without, context), (mut with, _)) = (super::setup(), super::setup());
    with.declare(":set subtyping on");
    for_all(200, |dice| {
        let (explicit, ty) = dice.typed_term(&context, 2);
        let asked = query(&dice.erased(&explicit, Loss::Anything), dice.one_in(2).then_some(&ty));
        let items = format!(":set inference {}\n:fix {asked}", dice.strategy());
        assert!(without.json(&items)["ok"] == false || with.json(&items)["ok"] == true, "{items}");
    });
}

#[test]
fn every_view_answers_and_a_derivation_fails_in_one_place_exactly_if_its_term_does() {
    let (mut lab, context) = setup();
    for_all(300, |dice| {
        let ((term, against), strategy) = (any_subtyped_query(dice, &context), dice.strategy());
        let asked = query(&term, against.as_ref());
        let verdict = lab.json(&format!(":set inference {strategy}\n:elab {asked}"));
        for view in
            [":trace", ":trace +brief", ":trace +explicit", ":why", ":types", ":annotations"]
        {
            let reply = lab.json(&format!("{view} {asked}"));
            assert!(
                reply["ok"] == verdict["ok"] && !reply.to_string().contains("internal"),
                "{strategy} {view} {asked}: {reply}"
            );
            if reply["derivation"].is_object() && reply["abridged"] != true {
                let failing =
                    steps(&reply["derivation"]).into_iter().filter(|it| it["fails"] == true);
                assert_eq!(
                    failing.count(),
                    usize::from(verdict["ok"] == false),
                    "{strategy} {view} {asked}"
                );
                assert_eq!(reply["derivation"]["ok"], verdict["ok"], "{strategy} {view} {asked}");
            }
        }
    });
}

#[test]
fn a_saved_definition_loads_with_its_meaning_under_every_strategy() {
    let (start, context) = setup();
    for_all(120, |dice| {
        let fork =
            || Lab { session: slti::internals::fork(&start.session), ..Lab::with_context("") };
        let ((term, against), mut lab) = (any_subtyped_query(dice, &context), fork());
        let signature = against.map(|it| format!(": {it}")).unwrap_or_default();
        if lab.all(&format!(":set inference {}\ndef d {signature} = {term}", dice.strategy())).len()
            > 1
        {
            return;
        }
        let meant = lab.declare(":save saved.slti").json(":eval d");
        for strategy in STRATEGIES {
            let mut other = Lab::with_context(&format!(":set inference {strategy}"));
            let loaded = other
                .file("saved.slti", lab.read("saved.slti"))
                .declare(":load saved")
                .json(":eval d");
            let read = |it: &serde_json::Value| {
                (parse::ty(string(&it["type"])), parse::term(string(&it["value"])).canonical())
            };
            assert_eq!(read(&loaded), read(&meant), "{strategy}: {term}");
        }
    });
}
