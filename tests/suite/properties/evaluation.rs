//! Evaluation preserves types, agrees with `:reduce`, and its shortcuts with their definitions.

use crate::lab::{Lab, list, string};
use crate::model::generate::{Dice, for_all};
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
    let mut lab = Lab::with_context(&format!("{DEFINITIONS}{DATA}\n:set budget 2000"));
    let (context, mut steps, mut finished) = (parse::context(&mut lab), 0, 0);
    for_all(250, |dice| {
        let (term, ty) = dice.typed_term(&context, 4);
        let evaluated = lab.json(&term.to_string());
        if evaluated["errors"][0]["code"] == "limit" && term.to_string().contains("let rec") {
            return;
        }
        let value = parse::term(string(&evaluated["value"])).canonical();
        assert_eq!(value.type_in(&context).as_ref(), Some(&ty), "{term}");
        let reduced = lab.json(&format!(":reduce {term}"));
        // Past its last step, `:reduce` gives the evaluator's value.
        finished += usize::from(reduced["abridged"] != true);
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
    assert!(steps > 500 && finished > 150, "{steps}, {finished}");
}

/// With how many arguments each takes.
const ON_NUMBERS: [(&str, usize); 6] =
    [("suc", 1), ("pred", 1), ("add", 2), ("sub", 2), ("mul", 2), ("pow", 2)];
const TESTS: [(&str, usize); 4] = [("isZero", 1), ("even", 1), ("leq", 2), ("eq", 2)];

/// A term of type `ℕ` whose variables are `n0` up to `n{bound - 1}`.
fn number(dice: &mut Dice, bound: usize, size: usize) -> String {
    if size == 0 {
        return match dice.below(bound.min(2) + 1) {
            0 => dice.below(3).to_string(),
            _ => format!("n{}", dice.below(bound)),
        };
    }
    let form = dice.below(if dice.has_additions { 24 } else { 14 });
    let mut under = |binders: usize| {
        let size = size - 1 - dice.below(size.min(2));
        format!("({})", number(dice, bound + binders, size))
    };
    let (t, u, x, y) = (under(0), under(0), format!("n{bound}"), format!("n{}", bound + 1));
    match form {
        0 => format!("suc {t}"),
        1 => format!("add {t} {u}"),
        2 => format!("busy {t}"),
        3 => format!("let {x} = {t} in add (busy {u}) {}", under(1)),
        4 => format!("if isZero {t} then {u} else {}", under(0)),
        5 => format!("match {t} with z → {u} | suc {x} → {}", under(1)),
        6 => format!("foldNat {t} {u} (λ{x}. {})", under(1)),
        7 => format!("foldList (cons {t} (busy (cons {u} (nil [ℕ])))) z (λ{x} {y}. {})", under(2)),
        8 => format!("busy (λ{x}:ℕ. λ{y}:ℕ. {}) {t} {u}", under(2)),
        9 => format!("busy ((λ{x}:ℕ. λ{y}:ℕ. {}) {t}) {u}", under(2)),
        10 => format!("(busy {{a = {t}, b = busy {u}}}).a"),
        11 => format!(
            "let {{X, p}} = busy ({{*ℕ, {{{t}, λ{x}. {}}}}} as ∃X. {{X, X → ℕ}}) in p.2 p.1",
            under(1)
        ),
        12 => format!("rapp ({t}, {u}) (λp:ℕ × ℕ. split p (λ({x} {y}:ℕ). {}))", under(2)),
        13 => format!("foldT (node (tip {t}) (tip {u})) (λ{x}:ℕ. {}) add", under(1)),
        14 => format!(
            "let rec f ({x} : ℕ) : ℕ = match {x} with 0 → {t} | suc m → add (f m) {} in f {u}",
            under(1)
        ),
        15 => {
            format!("fix [ℕ → ℕ] (λf {x}. if isZero {x} then {t} else suc (busy f (pred {x}))) {u}")
        }
        16 => format!(
            "let rec r : {{a : ℕ, b : ℕ → ℕ}} = {{a = {t}, b = λ{x}. add r.a {}}} in r.b {u}",
            under(1)
        ),
        17 => format!(
            "(fix (λr:{{a : ℕ, b : ℕ → ℕ}}. {{a = {t}, b = λ{x}:ℕ. add r.a {}}})).b {u}",
            under(1)
        ),
        18 => format!(
            "match ({t}, busy {u}) with (0, _) → 1 | (suc {x}, 1) → {} | (2, {x}) → {} | _ → 3",
            under(1),
            under(1)
        ),
        19 => format!(
            "match node (tip {t}) (tip {u}) with node (tip (suc {x})) (tip {y}) → {} | node _ (tip z) → 1 | _ → 2",
            under(2)
        ),
        20 => format!("let {{b = ({x}, {y})}} = busy {{a = 1, b = ({t}, {u})}} in {}", under(2)),
        21 => format!("busy (count {t}) {u}"),
        22 => format!("if isZero k then {t} else count two {u}"),
        _ => format!("match k with 0 → {t} | suc {x} → add two {}", under(1)),
    }
}

/// `busy` is the identity. In the evaluated term it makes enough garbage for a collection.
#[test]
fn programs_on_numbers_evaluate_as_they_reduce() {
    let tree = "data T = tip ℕ | node T T with foldT
        def rec count (n total : ℕ) : ℕ = match n with 0 → total | suc m → count m (suc total)
        def two = count 1 1
        assume k : ℕ";
    let garbage = format!("foldNat 40 x (λy. {{{}}}.1)", "y, ".repeat(1_000));
    let [mut evaluator, mut stepper] = [garbage.as_str(), "x"].map(|body| {
        let mut lab = Lab::new();
        lab.session.allow_long_replies();
        lab.declare(&format!("{tree}\ndef busy [X] (x : X) : X = {body}"));
        lab
    });
    let (mut cases, mut finished) = (0, 0);
    for_all(300, |dice| {
        let bound = dice.below(3);
        let binders: String = (0..bound).map(|it| format!("λn{it}:ℕ. ")).collect();
        let term = binders + &number(dice, bound, 3);
        let reduced = stepper.json(&format!(":reduce {term}"));
        cases += 1;
        finished += usize::from(reduced["abridged"] != true);
        assert_eq!(evaluator.value(&term), string(&reduced["value"]), "{term}");
    });
    assert!(finished * 10 > cases * 9);
}

#[test]
fn each_shortcut_agrees_with_its_definition() {
    let prelude = include_str!("../../../prelude/base.slti");
    let definitions =
        &prelude[prelude.find("def isZero").unwrap()..prelude.find("── Lists").unwrap()];
    let (mut quick, mut slow) = (Lab::new(), Lab::new());
    // A user's copies have no shortcuts, as the first assertion confirms.
    slow.declare(definitions);
    assert_eq!(slow.declare(":set budget 100000").codes("eq 1500 1500"), ["limit"]);
    for (name, arity) in ON_NUMBERS.into_iter().chain(TESTS) {
        for_all(40, |dice| {
            let most = if name == "pow" { 5 } else { *dice.pick(&[3, 5, 40]) };
            let argument = |_| match dice.below(most) {
                small @ ..3 if dice.one_in(4) => ["n", "(suc n)", "(add 2 n)"][small].to_owned(),
                numeral => numeral.to_string(),
            };
            let term =
                format!("λn:ℕ. {name} {}", (0..arity).map(argument).collect::<Vec<_>>().join(" "));
            assert_eq!(quick.all(&term), slow.all(&term), "{term}");
        });
    }
}

/// Too large for the definitions to run, so this compares with wider integers.
#[test]
fn large_results_are_exact_or_refused() {
    const LIMIT: u128 = 10_u128.pow(18);
    let mut lab = Lab::new();
    for_all(400, |dice| {
        let mut operand = || {
            let power = (*dice.pick(&[2_u128, 10])).pow(dice.below(33) as u32);
            (power + dice.below(3) as u128 - 1).min(LIMIT)
        };
        let (m, n) = (operand(), operand());
        let power =
            if m <= 1 { Some(m.max(u128::from(n == 0))) } else { m.checked_pow(n.min(200) as u32) };
        let exact = [
            ("add", Some(m + n)),
            ("sub", Some(m - n.min(m))),
            ("mul", Some(m * n)),
            ("pow", power),
        ];
        for (name, result) in exact {
            let term = format!("{name} {m} {n}");
            match result.filter(|&it| it <= LIMIT) {
                Some(result) => assert_eq!(lab.value(&term), result.to_string()),
                None => assert_eq!(lab.codes(&term), ["limit"], "{term}"),
            }
        }
        let truths = format!("{{{}, {}, {}}}", m <= n, m == n, m % 2 == 0);
        assert_eq!(lab.value(&format!("{{leq {m} {n}, eq {m} {n}, even {m}}}")), truths);
    });
}
