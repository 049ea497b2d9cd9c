//! The help on the language itself: every form at a glance, and a few words on some.

use crate::base::{Role, Text, text};
use crate::reply::Block;

struct Topic {
    /// The first is the one that is offered.
    names: &'static [&'static str],
    meaning: &'static str,
    examples: &'static [&'static str],
}

const TOPICS: [Topic; 11] = [
    Topic {
        names: &["def", "let"],
        meaning: "`def` names a term. With a type after the name, the term is checked against it, \
            so its `λ`s need no annotations. Parameters may stand before the `=`. To use \
            itself it needs `rec`: see `:help rec`. Inside a term, write `let x = t in u`.",
        examples: &[
            "def twice : ∀X. (X → X) → X → X = ΛX. λf x. f (f x)",
            "def twice [X] (f : X → X) (x : X) : X = f (f x)",
        ],
    },
    Topic {
        names: &["rec", "recursion", "letrec"],
        meaning: "After `def rec` or `let rec`, a name is in scope in its own definition. Its whole \
            type must be written, and `:fix` can find that. What does not end is stopped by the \
            budget or by Ctrl-C. The prelude also has `fix`.",
        examples: &[
            "def rec fact (n : ℕ) : ℕ = if isZero n then 1 else mul n (fact (pred n))",
            "let rec odd : ℕ → 𝔹 = λn. match n with 0 → false | suc m → not (odd m) in odd 7",
        ],
    },
    Topic {
        names: &["patterns", "pattern"],
        meaning: "A pattern is `_`, a variable, a constructor with a pattern for each field, a \
            numeral, a tuple or a record. Arms are tried in order: they must cover every value, \
            and each must be reached. `let` and `λ` take a pattern that cannot fail. A bare name \
            that could be a constructor is one, unless its arm uses it; `(nil)` always is.",
        examples: &[
            "match (replicate 1 7, true) with (cons x nil, true) → x | _ → 0",
            "let (a, {y = b}) = (1, {x = 2, y = 3}) in add a b",
            "λ(a, b). add a b : ℕ × ℕ → ℕ",
        ],
    },
    Topic {
        names: &["data"],
        meaning: "`data` declares a type and its constructors, each followed by the types of its \
            fields. `match` takes a value apart: see `:help patterns`. To go through a whole \
            value, use `rec`, or name a fold after `with`: see `:help fold`.",
        examples: &[
            "data Tree X = leaf | node (Tree X) X (Tree X) with foldTree",
            "match node (leaf [ℕ]) 7 (leaf [ℕ]) with leaf → 0 | node _ x _ → x",
        ],
    },
    Topic {
        names: &["fold", "folds", "with"],
        meaning: "A fold is recursion that always ends. It takes a value, and then one argument \
            for each constructor, in their order. That argument gets the constructor's fields, \
            with those of the type itself already folded. The prelude has `foldNat` and \
            `foldList`. A `data` has a fold only if it ends in `with NAME`.",
        examples: &[
            "foldList (replicate 3 2) 0 (λx rest. add x rest)",
            "data Tree X = leaf | node (Tree X) X (Tree X) with foldTree",
            "def size [X] (t : Tree X) : ℕ = foldTree t 0 (λl _ r. suc (add l r))",
        ],
    },
    Topic {
        names: &["assume"],
        meaning: "`assume` declares a name with a type and no definition. It never computes.",
        examples: &["assume pick : ∀X. X → X → X"],
    },
    Topic {
        names: &["if", "then", "else"],
        meaning: "The condition is a `𝔹`, and both branches have one type. Unless a type is \
            expected, the first branch sets it.",
        examples: &["if isZero 1 then none [ℕ] else some 1"],
    },
    Topic {
        names: &["as", "ascription"],
        meaning: "`(t : T)` and `t as T` check a part of a term against a type.",
        examples: &["(λx. x : ℕ → ℕ) 1"],
    },
    Topic {
        names: &["records", "record", "tuple", "tuples"],
        meaning: "A record is taken apart by its labels, which are 1, 2, … if none are written. \
            `(t, u)` is no record but a pair, for `fst` and `snd`.",
        examples: &["{x = 1, y = true}.y", "{1, true}.1"],
    },
    Topic {
        names: &["packages", "package", "exists", "∃"],
        meaning: "A package hides a type behind `∃`. It needs its type, and `let {X, x}` opens it.",
        examples: &[
            "def counter : ∃X. {it : X, count : X → ℕ} = {*ℕ, {it = 1, count = suc}}",
            "let {X, p} = counter in p.count p.it",
        ],
    },
    Topic {
        names: &["subtyping", "<:", "Top", "Bot", "bounds"],
        meaning: "With subtyping on, a term fits wherever a type above its own is expected. `Top` is \
            above every type and `Bot` below, a record may have more fields, and a type variable or \
            an opaque type may have a bound. Type arguments are chosen between bounds, which `:why` \
            lists. See also `:help subtype`.",
        examples: &[
            ":set subtyping on",
            "type Even <: ℕ",
            "def older [P <: {age : ℕ}] (p : P) : P × ℕ = (p, suc p.age)",
            "older {age = 7, tall = true}",
        ],
    },
];

pub fn topics() -> impl Iterator<Item = &'static str> {
    TOPICS.iter().map(|it| it.names[0])
}

pub fn help(topic: &str) -> Option<Vec<Block>> {
    if topic == "syntax" {
        return Some(syntax());
    }
    let topic = TOPICS.iter().find(|it| it.names.contains(&topic))?;
    let examples = example_rows(topic.examples.iter().copied());
    Some(vec![Block::Prose(text![topic.meaning]), Block::Table(examples)])
}

/// A table's rows for the lines of an example. Only the first has a title.
pub fn example_rows<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<(Text, Text)> {
    let titles = std::iter::once("example").chain(std::iter::repeat(""));
    titles.zip(lines).map(|(title, it)| (Text::styled(Role::Heading, title), text![it])).collect()
}

fn syntax() -> Vec<Block> {
    let rows = [
        ("terms", "x   42   λx. t   λx:T. t   ΛX. t   t t   t [T]   t [_]"),
        ("", "let x = t in t   (t : T)   _   _name"),
        ("", "(t, t)   if t then t else t   t as T"),
        ("patterns", "match t with cons (0, x) nil → t | _ → t"),
        ("", "let (x, y) = t in t   λ{x = a}. t"),
        ("recursion", "def rec f (n : ℕ) : ℕ = t   let rec f : T = t in t"),
        ("types", "X   List T   T × T   T + T   T → T   ∀X. T"),
        ("records", "{x = t, y = t} : {x : T, y : T}   t.x   {t, t} : {T, T}   t.1"),
        ("packages", "{*T, t} : ∃X. T   let {X, x} = t in t"),
        ("bounds", "Top   Bot   ∀X<:T. T   ΛX<:T. t   type N <: T   (:help subtyping)"),
        ("define", "def twice : (ℕ → ℕ) → ℕ → ℕ = λf x. f (f x)"),
        ("", "def twice [X] (f : X → X) (x : X) : X = f (f x)"),
        ("assume", "assume bot : ∀X. X"),
        ("type", "type Opaque A"),
        ("alias", "type Endo A = A → A"),
        ("data", "data Tree X = leaf | node (Tree X) X (Tree X) with foldTree"),
        ("in ASCII", "\\x. t   /\\X. t   forall X. T   exists X. T   ->   *   Nat   Bool"),
        ("comments", "-- to the end of the line   {- block -}   /* block */"),
    ];
    vec![Block::Table(
        rows.map(|(name, forms)| (Text::styled(Role::Heading, name), text![forms])).into(),
    )]
}
