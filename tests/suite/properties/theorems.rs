//! The paper's theorems, and what printing and aliases must preserve.

use std::collections::BTreeSet;

use super::{any_query, setup, verdict};
use crate::lab::{Lab, STRATEGIES, rules, string};
use crate::model::generate::{Loss, for_all};
use crate::model::specification::{self, Specification};
use crate::model::{CONSTRUCTORS, Context, DATA, Term, Type, extended, query};

#[test]
fn algorithm_and_specification_agree_and_are_sound() {
    let ((mut lab, context), mut accepted, mut rejected) = (setup(), 0, 0);
    for_all(700, |dice| {
        let (term, against) = any_query(dice, &context);
        let text = query(&term, against.as_ref());
        let ours = verdict(&lab.json(&format!(":elab {text}")));
        let theirs = specification::infer(&context, &term, against.as_ref());
        assert_eq!(ours, theirs.map(|(ty, elaboration)| (ty, elaboration.canonical())), "{text}");
        match ours {
            Some((ty, elaboration)) => {
                assert_eq!(elaboration.type_in(&context), Some(ty), "{text}");
                accepted += 1;
            }
            None => rejected += 1,
        }
    });
    assert!(accepted > 150 && rejected > 150, "{accepted} accepted, {rejected} rejected");
}

#[test]
fn the_generator_reaches_every_rule() {
    let ((mut lab, context), mut seen) = (setup(), BTreeSet::new());
    for_all(150, |dice| {
        let (term, against) = any_query(dice, &context);
        for options in ["", "+spec"] {
            let reply = lab.json(&format!(":trace {options} {}", query(&term, against.as_ref())));
            seen.extend(
                rules(&reply["derivation"])
                    .into_iter()
                    .filter(|_| reply["ok"] == true)
                    .map(str::to_owned),
            );
        }
    });
    let all = "Var Abs AAbs TAbs TApp AppSyn AppChk Shim PHead PTApp PApp PForall PChk PSyn \
               ?Head ?TApp ?App ?Forall ?Chk ?Syn MArr MType M? MForall MCurr \
               Ann Rcd Proj Pack Unpack Match LetRec";
    assert_eq!(seen, all.split_whitespace().map(str::to_owned).collect());
}

#[test]
fn an_explicit_term_elaborates_to_itself_in_both_modes() {
    let (mut lab, context) = setup();
    for_all(300, |dice| {
        let (term, ty) = dice.typed_term(&context, 4);
        for against in [None, Some(&ty)] {
            assert_eq!(
                verdict(&lab.json(&format!(":elab {}", query(&term, against)))),
                Some((ty.clone(), term.canonical()))
            );
        }
    });
}

#[test]
fn checking_extends_synthesis() {
    let ((mut lab, context), mut synthesized) = (setup(), 0);
    for_all(400, |dice| {
        let (term, _) = any_query(dice, &context);
        if let Some(found) = verdict(&lab.json(&format!(":elab {term}"))) {
            assert_eq!(verdict(&lab.json(&format!(":elab {term} : {}", found.0))), Some(found));
            synthesized += 1;
        }
    });
    assert!(synthesized > 80);
}

/// Conditions 2 to 4 of the weak completeness theorem. `λ`s keep their annotations, which is 1.
fn meets_conditions(
    specification: &Specification,
    context: &Context,
    term: &Term,
    is_applicand: bool,
) -> bool {
    let partial = |term: &Term| specification.partial(context, term, &BTreeSet::new());
    let inner = |term: &Term, is_applicand: bool| {
        meets_conditions(specification, context, term, is_applicand)
    };
    fn reveals_arrow(ty: &Type) -> bool {
        matches!(ty, Type::Arrow(..)) || matches!(ty, Type::Forall(body) if reveals_arrow(body))
    }
    match term {
        Term::Var(_) => true,
        Term::Lambda(x, domain, body) => meets_conditions(
            specification,
            &extended(context, x, domain.as_ref().unwrap()),
            body,
            false,
        ),
        Term::TypeLambda(_, body) | Term::BoundedLambda(.., body) => inner(body, false),
        Term::App(function, argument) => {
            (is_applicand
                || partial(term).iter().all(|it| specification::metas(&it.elaboration).is_empty()))
                && partial(function).iter().all(|it| reveals_arrow(&it.ty))
                && inner(function, true)
                && inner(argument, false)
        }
        Term::TypeApp(function, _) => {
            partial(function).iter().all(|it| matches!(it.ty, Type::Forall(_)))
                && inner(function, is_applicand)
        }
        // What is taken apart comes first, and gives the contexts of the rest.
        Term::Unpack(.., subject, _) | Term::Match(subject, _) => {
            let branches = |ty: &Type| {
                term.branch_contexts(context, ty)
                    .unwrap()
                    .into_iter()
                    .zip(term.children().split_off(1))
            };
            inner(subject, false)
                && partial(subject).iter().flat_map(|it| branches(&it.ty)).all(
                    |(context, branch)| meets_conditions(specification, &context, branch, false),
                )
        }
        Term::LetRec(f, ty, ..) => {
            let context = extended(context, f, ty);
            term.children().iter().all(|it| meets_conditions(specification, &context, it, false))
        }
        Term::Record(_) | Term::Project(..) | Term::Pack(..) => {
            term.children().iter().all(|it| inner(it, false))
        }
    }
}

#[test]
fn weak_completeness() {
    let ((mut lab, context), mut met) = (setup(), 0);
    for_all(400, |dice| {
        let (explicit, ty) = dice.typed_term(&context, 3);
        let term = dice.erased(&explicit, Loss::TypeArguments);
        if meets_conditions(&Specification::new(&context), &context, &term, false) {
            assert_eq!(
                verdict(&lab.json(&format!(":elab {term}"))),
                Some((ty, explicit.canonical())),
                "{term}"
            );
            met += usize::from(term != explicit);
        }
    });
    assert!(met > 80);
}

#[test]
fn each_strategy_accepts_what_the_weaker_ones_do() {
    let ((mut lab, context), mut patterns) = (setup(), BTreeSet::new());
    for_all(1500, |dice| {
        let (term, against) = any_query(dice, &context);
        let reply = lab.json(&format!(":compare {}", query(&term, against.as_ref())));
        let [local, colored, spine, combined, relaxed] =
            STRATEGIES.map(|name| verdict(&reply["strategies"][name]));
        for (weaker, stronger) in [
            (&local, &colored),
            (&local, &spine),
            (&colored, &combined),
            (&spine, &combined),
            (&combined, &relaxed),
        ] {
            assert!(weaker.is_none() || weaker == stronger, "{term}: {reply}");
        }
        patterns.insert([local, colored, spine, combined, relaxed].map(|it| it.is_some()));
    });
    assert_eq!(patterns.len(), 7, "every region of the inclusion diagram is reached");
}

#[test]
fn printing_then_parsing_changes_nothing() {
    let (mut lab, context) = setup();
    for_all(300, |dice| {
        let (term, ty) = dice.typed_term(&context, 4);
        // Evaluation moves terms under binders of the same name, which makes the printer rename.
        let text = term.to_string();
        lab.layout.ascii = dice.one_in(2);
        for (command, field) in [(":elab", "elab"), (":eval", "value")] {
            let first = lab.json(&format!("{command} {text} : {ty}"));
            if text.contains("let rec") && first["errors"][0]["code"] == "limit" {
                continue;
            }
            let second =
                lab.json(&format!(":elab {} : {}", string(&first[field]), string(&first["type"])));
            assert_eq!(
                (&first[field], &first["type"]),
                (&second["elab"], &second["type"]),
                "{text}"
            );
        }
    });
}

/// The same type written through aliases, one of which has an unused parameter.
fn aliased(ty: &Type) -> Type {
    let named = |name: &str, arguments: Vec<Type>| Type::Named(name.into(), arguments);
    match ty {
        Type::Arrow(domain, codomain) => named("From", vec![aliased(codomain), aliased(domain)]),
        Type::Forall(body) if **body == Type::Bound(0).to(&Type::Bound(0)) => Type::named("Poly"),
        Type::Forall(body) => {
            Type::Forall(named("First", vec![aliased(body), Type::Bound(0)]).into())
        }
        Type::Exists(body) => {
            Type::Exists(named("First", vec![aliased(body), Type::Bound(0)]).into())
        }
        Type::Named(name, arguments) => named(name, arguments.iter().map(aliased).collect()),
        Type::Bound(_) => named("First", vec![ty.clone(), Type::Bound(0)]),
    }
}

#[test]
fn expanding_aliases_changes_no_verdict() {
    let (mut plain, context) = setup();
    let types = "type N; type B; type List A; type Pair A C; type Sum A C
type From C A = A → C; type First A C = A; type Poly = ∀X. X → X\n";
    let assumptions: Vec<String> = context
        .iter()
        .filter(|(name, _)| !CONSTRUCTORS.contains(&name.as_str()))
        .map(|(name, ty)| format!("assume {name} : {}", aliased(ty)))
        .collect();
    let mut with_aliases = Lab::with_context(&format!("{types}{DATA}\n{}", assumptions.join("\n")));
    for_all(400, |dice| {
        let (term, against) = any_query(dice, &context);
        let expected = plain.json(&format!(":compare {}", query(&term, against.as_ref())));
        let text = query(&term.map_types(&aliased), against.as_ref().map(aliased).as_ref());
        let found = with_aliases.json(&format!(":compare {text}"));
        for strategy in STRATEGIES {
            let (expected, found) =
                (&expected["strategies"][strategy], &found["strategies"][strategy]);
            assert_eq!(found["ok"], expected["ok"], "{strategy}: {text}\n{found}");
            if found["ok"] == true {
                with_aliases.declare(&format!(
                    ":check {} : {}",
                    string(&found["elab"]),
                    string(&expected["type"])
                ));
            }
        }
    });
}
