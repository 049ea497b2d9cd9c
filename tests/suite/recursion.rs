//! `rec`, `fix` and general `data`: their values, what stops them, and their repair.

use insta::assert_snapshot;
use slti::Revision;

use crate::errors::session;
use crate::lab::{Lab, list, string};

const FACT: &str = "def rec fact (n : ℕ) : ℕ = match n with 0 → 1 | suc m → mul n (fact m)";

#[test]
fn every_spelling_computes() {
    let mut lab = Lab::new();
    lab.declare(FACT).declare(
        "
        def rec len : ∀X. List X → ℕ = ΛX. λxs. if isnil xs then 0 else suc (len (tail xs))
        let rec half (n : ℕ) : ℕ = match n with suc (suc m) → suc (half m) | _ → 0
        data Nest X = flat X | nest (Nest (X × X))
        def rec depth [X] (t : Nest X) : ℕ = match t with flat _ → 0 | nest u → suc (depth u)
        def rec parity : {even : ℕ → 𝔹, odd : ℕ → 𝔹} =
          {even = λn. if isZero n then true else parity.odd (pred n), odd = λn. not (parity.even n)}
        ff = lambda r:{even:Nat->Bool, odd:Nat->Bool}.
          {even = lambda x:Nat. if iszero x then true else r.odd (pred x),
           odd = lambda x:Nat. if iszero x then false else r.even (pred x)};",
    );
    for (term, value) in [
        ("fact 10", "3628800"),
        ("len (replicate 7 unit)", "7"),
        ("half 9", "4"),
        ("depth (nest (nest (flat ((1, 2), (3, 4)))))", "2"),
        ("parity.odd 7", "true"),
        ("(fix ff).even 7", "false"),
        ("fix (λ_:ℕ. 1)", "1"),
        ("fix (const [ℕ] [ℕ] 1)", "1"),
        ("(λk:ℕ. let rec go (n : ℕ) : ℕ = if isZero n then k else go (pred n) in go 5) 3", "3"),
        (
            "letrec e : Nat -> Bool = lambda x:Nat. if iszero x then true else not (e (pred x)) in e 7",
            "false",
        ),
        ("suc (letrec x : Nat = 1 in x)", "2"),
        ("let rec x : ℕ = x in 1", "1"),
    ] {
        assert_eq!(lab.value(term), value, "{term}");
        assert_eq!(lab.field(&format!(":reduce {term}"), "value"), value, "{term}");
    }
}

#[test]
fn the_new_words_are_still_names() {
    for (program, value) in [
        ("def rec (n : ℕ) = suc n; rec 1", "2"),
        ("let rec = 3 in rec", "3"),
        ("def rec : ℕ = 4; rec", "4"),
        ("def rec [X] (x : X) = x; rec 5", "5"),
        ("def fix = suc; fix 1", "2"),
        ("type fix = ℕ; type tail X = X; U = fix; V = tail U; (1 : V)", "1"),
        ("def letrec = add; letrec 1 2", "3"),
        ("def letrec = suc; def x = 1; let a = letrec x in a", "2"),
        ("def letrec = suc; def x = 1; (letrec x : ℕ)", "2"),
        ("def letrec = suc; def x = 1; :assert letrec x = let y = 2 in y\nx", "1"),
        ("def letrec = suc; letrec x : ℕ = letrec 1 in x", "2"),
        ("f (letrec x : ℕ) = add letrec x; f 1 2", "3"),
        ("def x = letrec y : ℕ = 1 in y\nlet w = letrec y : ℕ = x in y\nw", "1"),
        ("def rec rec (n : ℕ) : ℕ = if isZero n then 7 else rec 0; rec 1", "7"),
        ("def pred (n : ℕ) = pred (pred n); pred 5", "3"),
        ("def rec pred (n : ℕ) : ℕ = pred#1 n; pred 5", "4"),
        ("match (1, 2) with pair when x → when", "1"),
    ] {
        let mut lab = Lab::new();
        let replies = lab.all(program);
        assert!(replies.iter().all(|it| it["ok"] == true), "{program}: {replies:?}");
        assert_eq!(replies.last().unwrap()["value"], value, "{program}");
    }
}

#[test]
fn a_recursive_name_unfolds_only_in_closed_computation() {
    let mut lab = Lab::new();
    lab.declare(FACT).declare(
        "assume k : ℕ; assume b : 𝔹; assume g : ℕ → ℕ; def six = fact 3; def rec never : ℕ = never
        def rec down (m n : ℕ) : ℕ = match n with 0 → m | suc p → down m p",
    );
    for (term, value) in [
        ("λn:ℕ. fact 3", "λn:ℕ. fact 3"),
        ("ΛX. never", "ΛX. never"),
        ("(λ(x y : ℕ). x) (fact 3)", "λy:ℕ. 6"),
        ("{six, λn:ℕ. six}", "{6, λn:ℕ. fact 3}"),
        ("compose fact fact", "λx:ℕ. fact (fact x)"),
        ("{fact, down 1}", "{fact, down 1}"),
        ("down 1", "λn:ℕ. match n with z → 1 | suc p → down 1 p"),
        ("down six k", "match k with z → 6 | suc p → down 6 p"),
        ("if b then never else g six", "if [ℕ] b never (g (fact 3))"),
        ("g six", "g 6"),
        ("fix g", "fix [ℕ] g"),
        ("fix", "fix"),
        ("fix [ℕ → ℕ] (λf n. f n)", "λn:ℕ. fix [ℕ → ℕ] (λf:ℕ → ℕ. λn:ℕ. f n) n"),
        ("(ΛX. λx:X. let rec f (n : ℕ) : X = const x (f n) in f) 1", "λn:ℕ. 1"),
        (
            "(ΛX. λx:X. let rec f (y : X) : X = f x in f) true",
            "λy:𝔹. (let rec f (y : 𝔹) : 𝔹 = f true in f) true",
        ),
    ] {
        assert_eq!(lab.value(term), value, "{term}");
        assert_eq!(lab.field(&format!(":reduce {term}"), "value"), value, "{term}");
        lab.declare(&format!(":assert ({term}) = ({value})"));
    }
}

#[test]
fn what_does_not_end_is_stopped_by_name() {
    let mut lab = Lab::new();
    lab.declare(FACT).declare(
        ":set budget 50000
        def rec spin (n : ℕ) : ℕ = spin n
        def rec grow (n : ℕ) : ℕ = suc (grow n)
        def rec relay (n : ℕ) : ℕ = app relay n
        def rec outer (n : ℕ) : ℕ = suc (spin n)
        def rec ones : List ℕ = cons 1 ones
        def tied = fix [ℕ → ℕ] (λf n. f n)
        data D = d (D → D)
        def self (x : D) : D = let (d f) = x in f x",
    );
    for (term, place) in [
        ("spin 0", "in `spin`"),
        ("grow 0", "in `grow`"),
        ("relay 0", "in `relay`"),
        ("outer 0", "in `spin`, called from `outer`"),
        ("isnil ones", "in `ones`"),
        ("tied 0", "in `tied`"),
        ("let rec inner : ℕ = inner in inner", "in `inner`"),
        ("fix suc", "in `fix`"),
        ("fix (λn:ℕ. suc n)", "in `fix`"),
        ("self (d self)", "in `self`"),
        ("foldNat 1000000 (fact 3) suc", "50000 steps"),
    ] {
        for command in [":eval", ":reduce"] {
            let error = lab.error(&format!("{command} {term}"));
            assert_eq!(error["code"], "limit", "{term}");
            assert!(string(&error["message"]).ends_with(place), "{term}: {error}");
        }
    }
    assert_eq!(lab.field(":reduce const 1 (spin 0)", "value"), "1");
}

#[test]
fn an_interrupt_names_the_function_too() {
    let mut lab = Lab::new();
    lab.declare(":set budget 1000000000000\ndef rec spin (n : ℕ) : ℕ = spin n");
    let (flag, (finished, waiting)) =
        (lab.session.interrupt_flag(), std::sync::mpsc::channel::<()>());
    // An interrupt that comes before evaluation has begun has no function to name.
    let presser = std::thread::spawn(move || {
        let pause = std::time::Duration::from_millis(100);
        while waiting.recv_timeout(pause) == Err(std::sync::mpsc::RecvTimeoutError::Timeout) {
            flag.store(true, std::sync::atomic::Ordering::Relaxed);
        }
    });
    let mut messages = (0..20).map(|_| lab.json("spin 0")["errors"][0]["message"].clone());
    assert!(messages.any(|it| it == "interrupted, in `spin`"));
    drop(finished);
    presser.join().unwrap();
}

#[test]
fn recursion_a_million_deep() {
    let mut lab = Lab::new();
    lab.declare(
        "def rec upTo (n : ℕ) : List ℕ = match n with 0 → nil [ℕ] | suc m → cons n (upTo m)
        def rec total (xs : List ℕ) : ℕ = add 0 (match xs with nil → 0 | cons x rest → add x (total rest))",
    );
    assert_eq!(lab.value("total (upTo 1000000)"), "500000500000");
}

/// Where a loop's quick way stops, the general one takes over, so these cross every such edge.
#[test]
fn a_step_costs_the_same_however_it_is_taken() {
    let mut lab = Lab::new();
    lab.declare(
        "def rec up (n : ℕ) : ℕ = if isZero n then 0 else suc (up (pred n))
        def rec past (n : ℕ) : ℕ = if eq n 3 then n else past (add n 999999999999999999)",
    );
    // A call passes one argument and unfolds, and `isZero`, `if`, `pred` and `suc` take a step each.
    for depth in [0, 1, 170, 171, 5000] {
        let steps = 6 * depth + 4;
        assert_eq!(
            lab.declare(&format!(":set budget {steps}")).value(&format!("up {depth}")),
            depth.to_string()
        );
        assert_eq!(
            lab.declare(&format!(":set budget {}", steps - 1)).codes(&format!("up {depth}")),
            ["limit"]
        );
    }
    assert!(string(&lab.error("past 0")["message"]).contains("the largest numeral"));
}

#[test]
fn a_repair_gives_a_rec_its_signature() {
    let mut lab = Lab::new();
    for (written, fixed) in [
        (
            "def rec len xs = match xs with nil → 0 | cons _ r → suc (len r)",
            "def rec len [X] (xs : List X) : ℕ = match xs with nil → 0 | cons _ r → suc (len r)",
        ),
        ("def rec f (n : ℕ) = suc (f n) -- ℕ", "def rec f (n : ℕ) : ℕ = suc (f n) -- ℕ"),
        ("def rec f (m : ℕ) n : ℕ = f n m", "def rec f (m : ℕ) (n : ℕ) : ℕ = f n m"),
        ("def rec f = λx. f x", "def rec f : ∀X Y. X → Y = ΛX Y. λx. f x"),
        (
            "def rec f [A] (a : A) n = if isZero n then a else f [A] a 0 -- →\nλb:ℕ. b",
            "def rec f [A] (a : A) (n : ℕ) : A = if isZero n then a else f [A] a 0 -- →\nλb:ℕ. b",
        ),
        (
            "def rec turn (a, b) = if a then b else turn (b, a)\nλb:𝔹. b",
            "def rec turn ((a, b) : 𝔹 × 𝔹) : 𝔹 = if a then b else turn (b, a)\nλb:𝔹. b",
        ),
        (
            "def n = λk:ℕ. let rec go i = if isZero i then k else go (pred i) in go k",
            "def n = λk:ℕ. let rec go (i : ℕ) : ℕ = if isZero i then k else go (pred i) in go k",
        ),
        (
            "letrec w = lambda x. succ (w x) in w;",
            "letrec w : Nat -> Nat = lambda x. succ (w x) in w;",
        ),
    ] {
        let (ok, text, said) = lab.revised(Revision::Fix, written);
        assert_eq!((ok, String::from_utf8(text).unwrap()), (true, fixed.to_owned()), "{said}");
    }
}

#[test]
fn saving_keeps_the_meaning() {
    let mut lab = Lab::new();
    lab.declare(FACT).declare(
        "
        def rec fact (n : ℕ) : ℕ = if isZero n then fact#1 5 else fact 0
        data Rose = rose (List Rose)
        def rec size ((rose kids) : Rose) : ℕ = suc (sum (map size kids))
        def last = λ(xs : List ℕ). match xs with cons x nil → x | _ → letrec y : ℕ = 0 in y
        :save all.slti",
    );
    let mut other = Lab::new();
    other.file("all.slti", lab.read("all.slti")).declare(":load all");
    let probe = "{fact 1, size (rose (replicate 2 (rose (nil [Rose])))), last (replicate 2 1)}";
    assert_eq!(
        (lab.value(probe), other.value(probe)),
        ("{120, 3, 0}".into(), "{120, 3, 0}".into())
    );
}

#[test]
fn errors_and_views() {
    let items = [
        "def rec double (n : ℕ) : ℕ = match n with 0 → 0 | suc m → add 2 (double m)",
        ":reduce double 1",
        ":trace +brief let rec f : ℕ → ℕ = λn. f n in f",
        ":types double",
        ":why let rec f : ℕ → List ℕ = λn. cons n (f n) in f",
        ":erase let rec f : ℕ → ℕ = λn:ℕ. id [ℕ] (f n) in f",
        "def rec f (n : ℕ) : ℕ = _",
        "def rec g n = add (g n) true",
        "def h (n : ℕ) : ℕ = h (h n)",
        "def h (n : ℕ) : ℕ = h (h n)",
        "let k (n : ℕ) : ℕ = k n in k",
        "def rec yes (n : ℕ) : 𝔹 = no n\nand no (n : ℕ) : 𝔹 = yes n",
        "def rec odd (n : ℕ) : 𝔹 = even2 n\ndef rec even2 (n : ℕ) : 𝔹 = odd n",
    ];
    assert_snapshot!(session(&mut Lab::new(), &items));
}

#[test]
fn the_example_programs_run_with_no_warning() {
    for program in [
        include_str!("../../web/examples/interpreter.slti"),
        include_str!("../../web/examples/parser.slti"),
        include_str!("../../web/examples/tree.slti"),
    ] {
        let mut lab = Lab::new();
        let shown = lab.text(program);
        assert!(!shown.contains("error") && !shown.contains("warning"), "{shown}");
        assert_eq!(
            shown.matches("the assertion holds").count(),
            program.matches(":assert").count()
        );
        for line in program.lines().filter_map(|it| it.strip_prefix("def rec ")) {
            let name = line.split(' ').next().unwrap();
            let value = lab.value(name);
            lab.declare(&format!(":assert {name} = {value}"));
        }
        for revision in [Revision::Annotate, Revision::Erase] {
            let (ok, text, said) = Lab::new().revised(revision, program);
            assert!(ok && !said.contains("cannot take"), "{said}");
            let replies = Lab::new().all(&String::from_utf8(text).unwrap());
            assert!(replies.iter().all(|it| it["ok"] == true && list(&it["notes"]).is_empty()));
        }
    }
}
