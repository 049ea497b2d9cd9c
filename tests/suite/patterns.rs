//! Nested patterns, the patterns of `let` and `λ`, and how a bare name is read.

use insta::assert_snapshot;
use slti::Revision;

use crate::errors::session;
use crate::lab::{Lab, list, string};

/// The value, and how many warnings came with it.
fn warned(lab: &mut Lab, term: &str) -> (String, usize) {
    let reply = lab.json(term);
    assert_eq!(reply["ok"], true, "{term}: {reply}");
    (string(&reply["value"]).to_owned(), list(&reply["notes"]).len())
}

#[test]
fn how_a_bare_name_is_read() {
    let mut lab = Lab::new();
    lab.declare("data Triple = triple ℕ ℕ ℕ; data Box = box (∀X. List X); def two = replicate 2 5");
    for (term, value, warnings) in [
        ("match some false with some true → 1 | _ → 0", "0", 0),
        ("match two with cons x nil → x | _ → 0", "0", 0),
        (
            "length (match two with nil → two | cons x nil → cons x nil | cons x rest → tail two)",
            "1",
            0,
        ),
        ("match two with cons x nil → isnil (nil [𝔹]) | _ → false", "false", 0),
        ("match (true, false) with (true, true) → true | _ → false", "false", 0),
        ("match some 3 with some (z) → z | _ → 9", "9", 0),
        ("match (two, 1) with (nil, z) → 0 | (cons _ _, z) → 1", "1", 2),
        ("match some 3 with some z → z | _ → 0", "3", 1),
        ("match triple 1 2 3 with triple x y z → x", "1", 1),
        ("match some false with some true → 1 | none → 0", "1", 1),
        ("match some true with some z → z | _ → false", "true", 0),
        ("match box nil with box nil → length (nil [ℕ])", "0", 0),
        // A `match` of one level may bind a name twice, and may end in a needless `_`.
        ("match (1, 2) with pair x x → x", "2", 1),
        ("match some 3 with some n → n | none → 0 | _ → 1", "3", 1),
        (
            "length (match two with nil → two | cons x nil → cons x nil | _ → tail (tail two))",
            "0",
            0,
        ),
        ("match some false with some True → 1 | _ → 0", "1", 1),
    ] {
        assert_eq!(warned(&mut lab, term), (value.to_owned(), warnings), "{term}");
    }
    // A `let` gets the whole constructor only from a `Λ`.
    lab.declare(
        ":fail def both = λp. match p with cons _ (nil) → (let y = nil in (y, y)) | _ → (nil, nil)",
    );
    assert_eq!(lab.field(":fix", "type"), "∀X Y Z. List X → List Y × List Z");
    let inner = "match p with (a, cons _ (nil)) → (let rec h v = (nil, 1) in a h) | _ → 0";
    assert!(lab.field(&format!(":fix λp. {inner}"), "term").contains("(nil [ℕ], 1)"));
    // Where another type is expected, the name is the declared constructor again.
    let other = "λxs:List ℕ. match xs with cons _ (nil) → nil | _ → nil [𝔹] : List ℕ → List 𝔹";
    assert!(lab.field(&format!(":fix {other}"), "term").contains("(nil) → nil [𝔹]"));
}

#[test]
fn let_and_lambda_take_patterns() {
    let mut lab = Lab::new();
    lab.declare(
        "data Wrap X = wrap X
        def turn [A B] ((a, b) : A × B) : B × A = (b, a)
        def norm ({x = a, y = b} : {x : ℕ, y : ℕ, tag : 𝔹}) ((wrap c) : Wrap ℕ) = add a (add b c)",
    );
    for (term, value) in [
        ("fst (turn (1, 2))", "2"),
        ("norm {y = 1, tag = true, x = 2} (wrap 3)", "6"),
        ("let (a, b, c) = (1, 2, 3) in sub c a", "2"),
        ("let (f, _) : (ℕ → ℕ) × ℕ = (λn. n, 0) in f 4", "4"),
        ("let {1 = a, 2 = (b, unit)} = {1, (2, unit)} in add a b", "3"),
        ("let {a, b, c} = {1, 2, 3} in c", "3"),
        ("(λ(a, b):ℕ × ℕ. b) (1, 2)", "2"),
        ("sum (map [ℕ × ℕ] (λ(a, b). mul a b) (replicate 2 (3, 4)))", "24"),
        ("(λ(a, b) c {x = d}. add b (add c d) : ℕ × ℕ → ℕ → {x : ℕ} → ℕ) (0, 1) 2 {x = 3}", "6"),
        ("let pair (a b : ℕ) = a in pair 1 2", "1"),
    ] {
        assert_eq!(warned(&mut lab, term), (value.to_owned(), 0), "{term}");
        let elaboration = lab.elab(term);
        assert_eq!(lab.elab(&elaboration), elaboration);
    }
}

#[test]
fn a_value_reads_back_with_the_same_patterns() {
    let mut lab = Lab::new();
    lab.declare("def orOne [X] (o : Option X) = match o with some z → 0 | _ → 1");
    for (term, value) in [
        ("λ(a, b):ℕ × 𝔹. a", "λ(a, b):ℕ × 𝔹. a"),
        ("λp:ℕ × ℕ. (λ(a, b):ℕ × ℕ. a) p", "λp:ℕ × ℕ. let (a, b) = p in a"),
        ("λn:ℕ. match (suc n, 1) with (0, _) → 1 | (_, 1) → 2 | _ → 3", "λn:ℕ. 2"),
        ("λn:ℕ. match (n, 1) with (0, 2) → 1 | (_, 1) → 2 | _ → 3", "λn:ℕ. 2"),
        ("λn:ℕ. match suc n with 2 → 1 | _ → 0", "λn:ℕ. match suc n with 2 → 1 | _ → 0"),
        // Evaluation brings a name into an arm, takes one out, and gives one another type.
        (
            "λo:Option 𝔹. match o with some true → not false | _ → false",
            "λo:Option 𝔹. match o with some (true) → true | _ → false",
        ),
        (
            "λo:Option ℕ. match o with some z → const 1 z | _ → 0",
            "λo:Option ℕ. match o with some _ → 1 | _ → 0",
        ),
        ("orOne [ℕ]", "λo:Option ℕ. match o with some _ → 0 | _ → 1"),
        (
            "λ(z : ℕ). (λ(n : ℕ) (o : Option ℕ). match o with some z → n | _ → 0) z",
            "λz':ℕ. λo:Option ℕ. match o with some z → z' | _ → 0",
        ),
    ] {
        assert_eq!(lab.value(term), value, "{term}");
        assert_eq!(lab.field(&format!(":reduce {term}"), "value"), value, "{term}");
        lab.declare(&format!(":assert ({term}) = ({value})"));
    }
    let [first, second] = ["(0, _) → 1 | (_, 0) → 2", "(_, 0) → 2 | (0, _) → 1"]
        .map(|arms| format!("(λp:ℕ × ℕ. match p with {arms} | _ → 3)"));
    assert_eq!(lab.codes(&format!(":assert {first} = {second}")), ["assertion"]);
}

#[test]
fn a_constructor_in_a_pattern_hides_no_name_unseen() {
    let mut lab = Lab::new();
    let arms = "| some (suc n) → n | none → z";
    let fold = |used: &str| format!("λ(z : ℕ) (o : Option ℕ). match o with some z → {used} {arms}");
    assert_eq!(lab.codes(&fold("z")), ["bad-match"]);
    assert_eq!(lab.value(&format!("({}) 5 (some 0)", fold("z#1"))), "5");
    lab.declare(&format!("def fold = {}", fold("z#1"))).declare(
        "
        def g (o : Option ℕ) = match o with some z → z#1 | _ → 1
        def h (o : Option ℕ) = match o with some (z) → (λz:ℕ. z#2) 8 | _ → 1
        def twice (l : List ℕ) = match l with
          | cons _ (nil) → (match l with cons x (nil) → cons x nil | _ → nil)
          | _ → l
        def z = 7
        def seven = z
        def k (o : Option ℕ) = match o with some z → z#1 | _ → 1
        data A = a | b; data B = b | c; def other = b
        :save all.slti",
    );
    assert_eq!(lab.codes("match some 0 with some (z) → z | _ → 1"), ["bad-match"]);
    let mut loaded = Lab::new();
    loaded.file("all.slti", lab.read("all.slti")).declare(":load all");
    let probe = "{fold 5 (some 0), g (some 3), h (some 0), h (some 3), k (some 0), k (some 3)}";
    for lab in [&mut lab, &mut loaded] {
        assert_eq!(lab.value(probe), "{5, 1, 0, 1, 7, 1}");
    }
    lab.declare("assume z : ℕ; def stuck = z");
    for term in [
        "(k : Option ℕ → ℕ)",
        "(twice : List ℕ → List ℕ)",
        "λo:Option ℕ. match o with some z → z#1 | _ → 1",
        "λo:Option ℕ. match o with some z → stuck | _ → 1",
        "λo:Option A. match o with some b → other | _ → c",
    ] {
        for printed in
            [lab.value(term), lab.elab(term), lab.field(&format!(":erase {term}"), "term")]
        {
            lab.declare(&format!(":assert ({term}) = ({printed})"));
        }
    }
}

#[test]
fn a_large_pattern_is_paid_for_in_steps() {
    let mut lab = Lab::new();
    let arms: String = (1..=400).map(|it| format!("{it} → 0 | ")).collect();
    lab.declare(&format!("def pick (n : ℕ) = match n with {arms}_ → 1; :set budget 50"));
    assert_eq!(lab.value("pick 1"), "0");
    assert_eq!(lab.codes("pick 0"), ["limit"]);
}

#[test]
fn annotations_come_and_go_around_a_pattern() {
    let mut lab = Lab::new();
    for (revision, before, after) in [
        (Revision::Fix, "def s = λ(a, b). (b, a)", "def s = ΛX Y. λ(a, b):X × Y. (b, a)"),
        (Revision::Fix, "def s = λn (a, b). add n b", "def s = ΛX. λn:ℕ. λ(a, b):X × ℕ. add n b"),
        (
            Revision::Fix,
            "def s = λ(n:ℕ) {x = a} m. add m a",
            "def s = λ(n:ℕ) ({x = a}:{x : ℕ}) (m:ℕ). add m a",
        ),
        (
            Revision::Fix,
            "def both p = match p with (true, true) → 1 | _ → 0\nλn:ℕ. n",
            "def both (p : 𝔹 × 𝔹) = match p with (true, true) → 1 | _ → 0\nλn:ℕ. n",
        ),
        (
            Revision::Fix,
            "def get d o = match o with some z → z | none → d",
            "def get [X] (d : X) (o : Option X) = match o with some z → z | none → d",
        ),
        (Revision::Erase, "λ(a, b):ℕ × ℕ. a : ℕ × ℕ → ℕ", "λ(a, b). a : ℕ × ℕ → ℕ"),
        (
            Revision::Erase,
            "λ((a, b) : ℕ × ℕ) (c : ℕ). a : ℕ × ℕ → ℕ → ℕ",
            "λ(a, b) c. a : ℕ × ℕ → ℕ → ℕ",
        ),
        (
            Revision::Annotate,
            "λ(a, b) c. a : ℕ × ℕ → ℕ → ℕ",
            "λ(a, b):ℕ × ℕ. λc:ℕ. a : ℕ × ℕ → ℕ → ℕ",
        ),
    ] {
        let (ok, text, said) = lab.revised(revision, before);
        assert_eq!((ok, String::from_utf8(text).unwrap()), (true, after.to_owned()), "{said}");
    }
}

#[test]
fn coverage_takes_work_in_proportion_or_stops() {
    let mut lab = Lab::new();
    let function = |ty: &str, arms: Vec<String>| {
        format!(":type λv:{ty}. match v with {} | _ → false", arms.join(" | "))
    };
    // Quadratic work on this many arms would be past the limit.
    for (ty, arm) in [
        ("List (ℕ × Option 𝔹)", "cons (N, some true) nil → false"),
        ("ℕ × 𝔹", "(N, true) → true | (N, false) → false"),
        ("ℕ × ℕ", "(N, _) → true"),
    ] {
        let arms = (0..10_000).map(|number| arm.replace('N', &number.to_string())).collect();
        assert_eq!(lab.json(&function(ty, arms))["ok"], true, "{arm}");
    }
    // Each arm is one way for nine pigeons not to fit into eight holes, and those cover every value.
    let row = |fixed: Vec<(usize, &str)>| {
        let fields = fixed.iter().map(|(place, value)| format!("p{place} = ({value})"));
        format!("{{{}}} → true", fields.collect::<Vec<_>>().join(", "))
    };
    let mut arms = Vec::from_iter(
        (0..9).map(|pigeon| row((0..8).map(|hole| (8 * pigeon + hole, "false")).collect())),
    );
    for (first, second) in
        (0..72).flat_map(|first| (first + 8..72).step_by(8).map(move |second| (first, second)))
    {
        arms.push(row(vec![(first, "true"), (second, "true")]));
    }
    let fields: Vec<String> = (0..72).map(|place| format!("p{place} : 𝔹")).collect();
    let error = lab.error(&function(&format!("{{{}}}", fields.join(", ")), arms));
    assert!(
        error["code"] == "limit" && string(&error["message"]).contains("too many cases"),
        "{error}"
    );
}

#[test]
fn errors_warnings_and_views() {
    let items = [
        "match (some 1, true) with (none, _) → 0 | (some 0, (true)) → 1",
        "match replicate 2 1 with nil → 0 | cons _ (cons _ _) → 1",
        "match (1, 2) with (_, 0) → 1 | (0, 0) → 2 | _ → 3",
        "match (1, 2) with (a, b) → 1 | _ → 2",
        "match (1, 2) with (a, a) → a",
        "match some 1 with some (sux n) → n | _ → 0",
        "match some 1 with some (a, b) → a | _ → 0",
        "match true with 1 → 1 | _ → 0",
        "match {x = 1} with {y = a} → a",
        "match replicate 2 1 with cons x cons y r → x | _ → 0",
        "match 3 with n → n",
        "let (some n) = some 1 in n",
        "λz:ℕ. match some z with some (z) → z | _ → 1",
        ":fix match some true with some (true) → 1 | none → 0",
        "λ(a, b). a",
        "let {a, b} = {1, 2} in a",
        "let some n = some 1 in n",
        "match some true with some true → 1 | some false → 0 | none → 2 | _ → 3",
        "λxs:List ℕ. match xs with cons _ nil → nil | _ → nil [𝔹] : List ℕ → List 𝔹",
        "let (a, b) = (1, 2)",
        "def first (o : Option ℕ) = match o with some z → z | _ → 0",
        "match true with true → 1 | false → 0 | _ → 2",
        ":types λ(a, {x = b}). add a b : ℕ × {x : ℕ} → ℕ",
        ":trace +brief λ(a, _). let {x = b} = a in b : {x : ℕ} × 𝔹 → ℕ",
        ":why rapp (1, 2) (λ(a, b). a) : ℕ",
        "match (1, some true) with (n, some true) → _ | _ → 0",
    ];
    assert_snapshot!(session(&mut Lab::new(), &items));
}
