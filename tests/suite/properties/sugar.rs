//! Sugar is typed as what it stands for, and never shows it.

use serde_json::Value;

use super::{any_query, setup};
use crate::lab::column;
use crate::model::generate::{Dice, for_all};
use crate::model::{Context, Term};

/// A term with a pair or conditional at the top, with and without sugar.
fn spellings(dice: &mut Dice, context: &Context) -> [String; 2] {
    let mut part = || loop {
        let (term, ty) = any_query(dice, context);
        if !term.to_string().contains("pair") {
            break (term, ty);
        }
    };
    let [(t, a), (u, b)] = [part(), part()];
    let against = |ty: Option<String>| ty.map(|ty| format!(" : {ty}")).unwrap_or_default();
    if dice.one_in(2) {
        let ty = against(a.zip(b).map(|(a, b)| format!("Pair {a} {b}")));
        return [format!("({t}, {u}){ty}"), format!("pair {t} {u}{ty}")];
    }
    let (ty, u) = (against(a.map(|it| it.to_string())), dice.pick(&[&t, &t, &u]) as &Term);
    [format!("if yes then {t} else {u}{ty}"), format!("if yes {t} {u}{ty}")]
}

#[test]
fn pairs_and_conditionals_are_their_applications_in_all_but_words() {
    let ((mut lab, context), mut accepted, mut repaired) = (setup(), 0, 0);
    lab.declare("assume if : ∀R. B → R → R → R");
    for_all(100, |dice| {
        let [sugared, plain] = spellings(dice, &context);
        lab.declare(&format!(":set inference {}", dice.strategy()));
        let [ours, theirs] = [&sugared, &plain].map(|it| lab.json(&format!(":elab {it}")));
        let result = |reply: &Value| ["ok", "type", "elab"].map(|it| reply[it].clone());
        assert_eq!(result(&ours), result(&theirs), "{sugared}");
        assert!(!ours["errors"].to_string().contains("?R"), "{ours}");
        accepted += usize::from(ours["ok"] == true);

        let rows = column(&lab.json(&format!(":types {sugared}"))["subterms"], "text");
        assert!(rows.iter().all(|it| !it.starts_with("pair") && it != "if"), "{rows:?}");
        let shown = match ours["ok"] == true {
            true => lab.json(&format!(":erase {sugared}"))["term"].clone(),
            false => ours["errors"][0]["repair"].clone(),
        };
        if let Some(term) = shown.as_str() {
            assert!(!term.contains("pair") && !term.contains("if ["), "{sugared} gave {term}");
            repaired += usize::from(ours["ok"] == false);
        }
    });
    assert!(accepted > 10 && repaired > 10, "{accepted} accepted, {repaired} repaired");
}
