//! Every step that `:trace +spec` shows is an instance of its rule in Figure 1 or 2, or of ours.

use std::collections::BTreeSet;

use serde_json::Value;

use super::{any_query, setup};
use crate::lab::{list, rules, steps, string};
use crate::model::generate::for_all;
use crate::model::specification::{Partial, metas};
use crate::model::{Context, Substitution, Term, Type, extended, parse, query};

fn subject(step: &Value) -> Term {
    parse::term(string(&step["inputs"]["term"]))
}

/// Whether it is checked, its type and its elaboration.
fn typing(step: &Value) -> (bool, Type, Term) {
    let contextual = step["inputs"]["type"].as_str();
    let ty = parse::ty(contextual.unwrap_or_else(|| string(&step["outputs"]["type"])));
    (contextual.is_some(), ty, parse::term(string(&step["outputs"]["elaboration"])))
}

fn partial(parts: &Value, term_label: &str) -> Partial {
    let (ty, elaboration) =
        (parse::ty(string(&parts["type"])), parse::term(string(&parts[term_label])));
    Partial { ty, elaboration, guesses: parse::substitution(string(&parts["σ"])) }
}

fn output(step: &Value) -> Partial {
    partial(&step["outputs"], "elaboration")
}

fn check_typing(context: &Context, step: &Value) {
    let (checks, ty, elaboration) = typing(step);
    let rule = string(&step["rule"]);
    match (rule, subject(step), list(&step["premises"]), &ty) {
        ("Var", term @ Term::Var(_), [], _) => {
            assert_eq!((term.type_in(context), term), (Some(ty), elaboration))
        }
        (
            "Abs" | "AAbs",
            Term::Lambda(x, written, body),
            [premise],
            Type::Arrow(domain, codomain),
        ) => {
            assert!(if rule == "Abs" {
                checks && written.is_none()
            } else {
                written.as_ref() == Some(domain)
            });
            let (premise_checks, premise_type, inner) = typing(premise);
            assert_eq!(
                (subject(premise), premise_checks, &premise_type),
                (*body, checks, &**codomain)
            );
            assert_eq!(
                elaboration,
                Term::Lambda(x.clone(), Some((**domain).clone()), inner.into())
            );
            check_typing(&extended(context, &x, domain), premise);
        }
        ("TAbs", Term::TypeLambda(x, body), [premise], _) => {
            let (premise_checks, premise_type, inner) = typing(premise);
            assert_eq!(
                (subject(premise), premise_checks, Type::forall(&x, &premise_type)),
                (*body, checks, ty)
            );
            assert_eq!(elaboration, Term::TypeLambda(x, inner.into()));
            check_typing(context, premise);
        }
        ("TApp", Term::TypeApp(function, argument), [premise], _) => {
            let (false, Type::Forall(body), inner) = typing(premise) else { panic!("{step}") };
            assert_eq!(
                (subject(premise), body.open(&argument), inner.at(&argument)),
                (*function, ty, elaboration)
            );
            check_typing(context, premise);
        }
        ("AppSyn" | "AppChk", term @ Term::App(..), [shim], _) => {
            let (found, spine) = (output(shim), &shim["premises"][0]);
            let guessed: BTreeSet<String> = found.guesses.keys().cloned().collect();
            assert_eq!((rule == "AppChk", &shim["rule"]), (checks, &Value::from("Shim")));
            assert!(checks || guessed.is_empty());
            assert_eq!((found.ty.metas(), metas(&found.elaboration)), (guessed.clone(), guessed));
            assert_eq!(
                (found.ty.substitute(&found.guesses), found.elaboration.substitute(&found.guesses)),
                (ty, elaboration)
            );
            assert_eq!((subject(spine), output(spine)), (term, found));
            check_spine(context, spine);
        }
        ("Ann", term @ Term::Pack(.., Some(_)), [premise], _) => {
            assert_eq!(
                (Some(subject(premise)), typing(premise)),
                (term.bare(), (true, ty.clone(), elaboration))
            );
            assert!(matches!(term, Term::Pack(.., own) if own == Some(ty)));
            check_typing(context, premise);
        }
        (_, term, premises, _) => check_addition(context, step, &term, premises),
    }
}

/// `Rcd`, `Proj`, `Pack`, `Unpack`, `Match` and `LetRec`, which differ only in the modes of their premises.
fn check_addition(context: &Context, step: &Value, term: &Term, premises: &[Value]) {
    let (checks, ty, elaboration) = typing(step);
    let modes = match (string(&step["rule"]), term) {
        ("Rcd", Term::Record(_)) => [checks; 3],
        ("LetRec", Term::LetRec(..)) => [true, checks, true],
        ("Pack", Term::Pack(.., None)) if checks => [true; 3],
        ("Proj", Term::Project(..)) | ("Unpack", Term::Unpack(..)) | ("Match", Term::Match(..)) => {
            [false, checks, true]
        }
        _ => panic!("not a rule of Figure 1, nor one of ours: {step}"),
    };
    assert!(premises.iter().map(subject).eq(term.children().into_iter().cloned()), "{step}");
    let (mut types, mut elaborations) = (Vec::new(), Vec::new());
    for (position, (premise, context)) in
        premises.iter().zip(elaboration.child_contexts(context).unwrap()).enumerate()
    {
        let (checks, ty, elaboration) = typing(premise);
        assert_eq!(checks, modes[position.min(2)], "{step}");
        types.push(ty);
        elaborations.push(elaboration);
        check_typing(&context, premise);
    }
    assert_eq!(elaboration.conclusion(context, &types), Some(ty));
    assert_eq!(elaboration.bare().unwrap_or(elaboration), term.with_children(elaborations));
}

fn check_spine(context: &Context, step: &Value) {
    match (string(&step["rule"]), subject(step), list(&step["premises"])) {
        ("PTApp", Term::TypeApp(function, argument), [premise]) => {
            let Partial { ty: Type::Forall(body), elaboration, guesses } = output(premise) else {
                panic!("{step}")
            };
            assert_eq!(subject(premise), *function);
            assert_eq!(
                output(step),
                Partial {
                    ty: body.open(&argument),
                    elaboration: elaboration.at(&argument),
                    guesses
                }
            );
            check_spine(context, premise);
        }
        ("PApp", Term::App(function, argument), [applicand, application]) => {
            assert_eq!((subject(applicand), output(application)), (*function, output(step)));
            assert_eq!(partial(&application["inputs"], "applicand"), output(applicand));
            check_spine(context, applicand);
            check_application(context, application, &argument);
        }
        ("PHead", head, [premise]) if !matches!(head, Term::App(..) | Term::TypeApp(..)) => {
            let (false, ty, elaboration) = typing(premise) else { panic!("{step}") };
            assert_eq!(
                (subject(premise), output(step)),
                (head, Partial { ty, elaboration, guesses: Substitution::new() })
            );
            check_typing(context, premise);
        }
        _ => panic!("not a rule of Figure 2b: {step}"),
    }
}

fn check_application(context: &Context, step: &Value, argument: &Term) {
    assert_eq!(&parse::term(string(&step["inputs"]["argument"])), argument);
    let Partial { ty, elaboration, mut guesses } = partial(&step["inputs"], "applicand");
    match (string(&step["rule"]), ty, list(&step["premises"])) {
        ("PForall", Type::Forall(body), [premise]) => {
            let next = partial(&premise["inputs"], "applicand");
            let Term::TypeApp(_, meta) = &next.elaboration else { panic!("{step}") };
            assert!(
                meta.to_string().starts_with('?')
                    && !metas(&elaboration).contains(&meta.to_string())
            );
            if let Some((name, guess)) = string(&step["conditions"][0]["text"])
                .strip_prefix("guess ")
                .and_then(|it| it.split_once(" := "))
            {
                assert!(name == meta.to_string() && parse::ty(guess).metas().is_empty());
                guesses.insert(name.to_owned(), parse::ty(guess));
            }
            assert_eq!(
                next,
                Partial { ty: body.open(meta), elaboration: elaboration.at(meta), guesses }
            );
            assert_eq!(output(step), output(premise));
            check_application(context, premise, argument);
        }
        (rule @ ("PChk" | "PSyn"), Type::Arrow(domain, codomain), [premise]) => {
            let (domain, (checks, found, inner), mut solved) =
                (domain.substitute(&guesses), typing(premise), Substitution::new());
            assert_eq!(
                (rule == "PChk", domain.metas().is_empty(), &subject(premise)),
                (checks, checks, argument)
            );
            assert!(domain.matches(&found, &mut solved));
            let elaboration = elaboration.substitute(&solved).applied(&inner);
            assert_eq!(
                output(step),
                Partial { ty: codomain.substitute(&solved), elaboration, guesses }
            );
            check_typing(context, premise);
        }
        _ => panic!("not a rule of Figure 2c: {step}"),
    }
}

#[test]
fn each_step_is_an_instance_of_its_rule() {
    let ((mut lab, context), mut checked) = (setup(), 0);
    for_all(300, |dice| {
        let (term, against) = any_query(dice, &context);
        let reply = lab.json(&format!(":trace +spec {}", query(&term, against.as_ref())));
        if reply["ok"] == true && reply["abridged"] != true {
            check_typing(&context, &reply["derivation"]);
            checked += rules(&reply["derivation"]).len();
        }
    });
    assert!(checked > 1_000, "{checked}");
}

#[test]
fn a_failing_derivation_stops_at_exactly_one_failing_step() {
    let ((mut lab, context), mut failing) = (setup(), 0);
    for_all(300, |dice| {
        let (term, against) = any_query(dice, &context);
        lab.declare(&format!(":set inference {}", dice.strategy()));
        let text =
            format!(":trace {} {}", dice.pick(&["", "+spec"]), query(&term, against.as_ref()));
        let reply = lab.json(&text);
        let failures =
            steps(&reply["derivation"]).into_iter().filter(|step| step["fails"] == true).count();
        assert_eq!(failures, usize::from(reply["ok"] == false), "{text}");
        assert_eq!(reply["derivation"]["ok"], reply["ok"], "{text}");
        failing += failures;
    });
    assert!(failing > 80);
}
