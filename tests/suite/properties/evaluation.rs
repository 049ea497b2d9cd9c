//! Evaluation preserves types, and its two implementations agree.

use crate::lab::{Lab, list, string};
use crate::model::generate::for_all;
use crate::model::{DATA, parse};

const DEFINITIONS: &str = "
data N = z | suc N with foldN
data B = yes | no with cond
data List X = nil | cons X (List X) with foldList
data Pair X Y = pair X Y with split
data Sum X Y = left X | right Y with either
assume bot : ∀X. X
assume opaque : N
def id : ∀X. X → X = ΛX. λx. x
def const : ∀X Y. X → Y → X = ΛX Y. λx y. x
def later : ∀X. X → ∀Y. Y → X = ΛX. λx. ΛY. λy. x
def compose : ∀X Y Z. (Y → Z) → (X → Y) → X → Z = ΛX Y Z. λf g x. f (g x)
def twice : ∀X. (X → X) → X → X = ΛX. λf x. f (f x)
def auto : (∀X. X → X) → ∀X. X → X = λx. x x
def two = suc (suc z)
def some = cons z (cons two (nil [N]))
def map : ∀X Y. (X → Y) → List X → List Y = ΛX Y. λf x. foldList x (nil [Y]) (λy. cons (f y))
";

#[test]
fn evaluation_preserves_types_and_reduction_agrees_with_it() {
    let mut lab = Lab::with_context(&format!("{DEFINITIONS}{DATA}"));
    let (context, mut steps) = (parse::context(&mut lab), 0);
    for_all(250, |dice| {
        let (term, ty) = dice.typed_term(&context, 4);
        let value = parse::term(&lab.value(&term.to_string())).canonical();
        assert_eq!(value.type_in(&context).as_ref(), Some(&ty), "{term}");
        let reduced = lab.json(&format!(":reduce {term}"));
        assert_eq!(parse::term(string(&reduced["value"])).canonical(), value, "{term}");
        for step in list(&reduced["steps"])
            .iter()
            .map(|step| string(&step["term"]))
            .filter(|term| !term.contains('…'))
        {
            assert_eq!(
                parse::term(step).canonical().type_in(&context).as_ref(),
                Some(&ty),
                "{term}"
            );
            steps += 1;
        }
    });
    assert!(steps > 500);
}
