//! The two systems on either side: `:ml` against algorithm W, and `+explicit` against the model.

use std::collections::BTreeSet;

use serde_json::Value;

use super::{any_query, setup, verdict};
use crate::lab::{Lab, list, steps, string};
use crate::model::generate::for_all;
use crate::model::ml::{Definition, Ml};
use crate::model::{Context, Term, parse, query};

#[test]
fn ml_gives_the_principal_type_whatever_the_annotations() {
    let mut lab = Lab::new();
    lab.declare("assume bot : ∀X. X");
    for_all(300, |dice| {
        let Definition { body, principal_type, .. } = Ml::new(dice).definition(5);
        let ty = lab.field(&format!(":ml {body}"), "type");
        lab.declare(&format!("assume d : {ty}; :check d : {principal_type}"));
        let annotated = lab.field(&format!(":fix ({body})"), "term");
        assert_eq!(lab.field(&format!(":ml {annotated}"), "type"), ty, "{annotated}");
    });
}

/// Each step must be about the part of `term` that its place says, at the model's type for that.
fn check(step: &Value, term: &Term, context: &Context) {
    let (premises, children) = (list(&step["premises"]), term.children());
    let rule = match term {
        Term::Var(_) => "T-Var",
        Term::Lambda(..) => "T-Abs",
        Term::TypeLambda(..) | Term::BoundedLambda(..) => "T-TAbs",
        Term::App(..) => "T-App",
        Term::TypeApp(..) => "T-TApp",
        Term::Record(_) => "T-Rcd",
        Term::Project(..) => "T-Proj",
        Term::Pack(..) => "T-Pack",
        Term::Unpack(..) => "T-Unpack",
        Term::Match(..) => "T-Match",
        Term::LetRec(..) => "T-LetRec",
    };
    assert_eq!((string(&step["rule"]), premises.len()), (rule, children.len()), "{term}");
    let shown = string(&step["outputs"]["type"]);
    assert!(shown.contains('…') || Some(parse::ty(shown)) == term.type_in(context), "{step}");
    for ((premise, child), context) in
        premises.iter().zip(children).zip(term.child_contexts(context).unwrap())
    {
        check(premise, child, &context);
    }
}

#[test]
fn an_explicit_derivation_is_that_of_the_elaboration() {
    let ((mut lab, context), mut seen) = (setup(), BTreeSet::new());
    for_all(300, |dice| {
        let (term, against) = any_query(dice, &context);
        lab.declare(&format!(":set inference {}", dice.strategy()));
        let reply = lab.json(&format!(":trace +explicit {}", query(&term, against.as_ref())));
        assert_eq!(verdict(&reply), verdict(&lab.json(":elab")));
        if reply["ok"] == false {
            return assert!(reply["derivation"].is_null() && !list(&reply["errors"]).is_empty());
        }
        assert!(!reply["derivation"].to_string().contains('?'), "{term}");
        check(&reply["derivation"], &parse::term(string(&reply["elab"])), &context);
        seen.extend(steps(&reply["derivation"]).iter().map(|it| it["rule"].to_string()));
    });
    assert_eq!(seen.len(), 11, "{seen:?}");
}
