//! What `:types` reports, and recovery.

use super::{any_query, setup, verdict};
use crate::lab::{list, string};
use crate::model::generate::for_all;
use crate::model::{Context, Term, Type, parse, query};

/// The System F type of the part of `elaboration` that each sub-term of `term` became, in preorder.
fn kernel_types(context: &Context, term: &Term, elaboration: &Term, types: &mut Vec<Type>) {
    /// Drops the type arguments at the end of `elaboration` that `term` does not have.
    fn aligned<'a>(term: &Term, elaboration: &'a Term) -> &'a Term {
        fn trailing(term: &Term) -> usize {
            if let Term::TypeApp(function, _) = term { 1 + trailing(function) } else { 0 }
        }
        match elaboration {
            Term::TypeApp(function, _) if trailing(elaboration) > trailing(term) => {
                aligned(term, function)
            }
            _ => elaboration,
        }
    }
    let elaboration = aligned(term, elaboration);
    types.push(elaboration.type_in(context).unwrap());
    if let Term::Pack(.., Some(own)) = term {
        // The ascription has a row, and so has the package in it.
        types.push(own.clone());
    }
    let elaborated =
        elaboration.children().into_iter().zip(elaboration.child_contexts(context).unwrap());
    for (child, (elaboration, context)) in term.children().into_iter().zip(elaborated) {
        kernel_types(&context, child, elaboration, types);
    }
}

#[test]
fn each_complete_type_is_the_kernels() {
    let ((mut lab, context), mut complete) = (setup(), 0);
    for_all(400, |dice| {
        let (term, against) = any_query(dice, &context);
        let text = query(&term, against.as_ref());
        let Some(elaboration) =
            lab.json(&format!(":elab {text}"))["elab"].as_str().map(parse::term)
        else {
            return;
        };
        let mut expected = Vec::new();
        kernel_types(&context, &term, &elaboration, &mut expected);
        let reply = lab.json(&format!(":types {text}"));
        assert_eq!(list(&reply["subterms"]).len(), expected.len(), "{text}");
        for (row, expected) in list(&reply["subterms"]).iter().zip(expected) {
            let reported = parse::ty(string(&row["type"]));
            assert!(reported.matches(&expected, &mut Default::default()), "{text}: {row}");
            assert!(reported.metas().is_empty() || row["mode"] == "partial", "{text}: {row}");
            complete += usize::from(reported == expected);
        }
    });
    assert!(complete > 1_000);
}

/// `term` with its variable at `position` replaced. Counts `position` down as it goes.
fn misspelled(term: &Term, position: &mut isize) -> Term {
    match term {
        Term::Var(_) => {
            *position -= 1;
            if *position == -1 { Term::Var("oops".into()) } else { term.clone() }
        }
        _ => term.map_children(|child| misspelled(child, position)),
    }
}

#[test]
fn one_unbound_name_gives_exactly_one_error() {
    let ((mut lab, context), mut tried) = (setup(), 0);
    for_all(500, |dice| {
        let (term, against) = any_query(dice, &context);
        lab.declare(&format!(":set inference {}", dice.strategy()));
        if verdict(&lab.json(&format!(":elab {}", query(&term, against.as_ref())))).is_none() {
            return;
        }
        for broken in (0..)
            .map(|mut position| misspelled(&term, &mut position))
            .take_while(|broken| *broken != term)
        {
            let text = format!(":type {}", query(&broken, against.as_ref()));
            assert_eq!(lab.codes(&text), ["unbound-variable"], "{text}");
            tried += 1;
        }
    });
    assert!(tried > 500);
}
