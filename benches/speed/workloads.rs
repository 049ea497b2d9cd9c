//! The benchmark programs, in slti and, where the job makes sense there, OCaml and Haskell.

use std::fmt::Write;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Slti,
    Ocaml,
    Haskell,
}

#[derive(Clone, Copy, Debug)]
pub enum Workload {
    /// A long chain of short definitions with polymorphic signatures.
    Definitions,
    /// Those, with no signature, `Λ` or type argument.
    Unannotated,
    /// `id id … id z`: a stuck type at every argument.
    Spine,
    /// One head with as many quantifiers as arguments.
    Wide,
    /// Under `relaxed`, a spine whose arguments become ready from right to left.
    Waiting,
    /// `cons z (cons z (…))`.
    Nested,
    /// Two types that are exponential as trees and linear as graphs, compared.
    Doubling,
    /// With subtyping: two such types with different leaves, compared, joined and met.
    Joins,
    /// With subtyping: two records that share half of their fields, joined, met and checked.
    Width,
    /// With subtyping: a chain of declared subtypes, with a term of each used at the top and joined with a sibling.
    Chain,
    /// With subtyping: the same of bounded type variables.
    Bounds,
    /// A record checked against its type in the opposite order, and each of its fields taken.
    Fields,
    /// A data type, and a `match` with an arm for each constructor.
    Arms,
    /// `{a = {a = …}}.a.a…`, evaluated.
    Records,
    /// A boolean negated `2^size` times by Church numerals.
    Church,
    /// Insertion sort by folds and pairs, in about `size²/2` comparisons.
    Sort,
    /// The plain recursion for the Fibonacci numbers.
    Fibonacci,
    /// A search tree filled with 1 to `size`, by recursion and patterns, and then counted.
    Tree,
    /// A loop in tail position, with `size` turns.
    Loop,
    /// A recursion that is `size` calls deep.
    Deep,
    /// A `match` with `size` nested arms.
    Patterns,
    /// A pair swapped `size` times: a long run with little live data.
    Swaps,
    /// A list built, reversed and measured.
    Reverse,
    /// Definitions, and then as many holes.
    Holes,
    /// Aliases for records, and then a function on each that lacks its annotation.
    Aliases,
    /// A sheet with nothing filled in.
    Exercises,
    /// Definitions of eight lines, which in turn lack an annotation, swap arguments and leave one out.
    Mistakes,
}

impl Workload {
    pub fn program(self, size: usize, language: Language) -> String {
        use Language::*;
        let nest = |function: &str, innermost: &str| {
            format!("{}{innermost}{}", format!("{function} (").repeat(size), ")".repeat(size))
        };
        let each = |separator: &str, item: &dyn Fn(usize) -> String| {
            (0..size).map(item).collect::<Vec<String>>().join(separator)
        };
        let scrambled = |position: usize| position * 7919 % size;
        match (self, language) {
            (Self::Fields, _) => format!(
                "def r : {{{}}} = {{{}}}\ndef t = {{{}}}\n",
                each(", ", &|n| format!("f{} : ℕ → ℕ", size - 1 - n)),
                each(", ", &|n| format!("f{n} = λx. x")),
                each(", ", &|n| format!("r.f{n}"))
            ),
            (Self::Joins, _) => {
                let chain =
                    |x: char| each("", &|n| format!("let {x}{} = pair {x}{n} {x}{n} in ", n + 1));
                format!(
                    ":set subtyping on\nassume both : ∀X. (X → ℕ) → (X → ℕ) → X → ℕ\nassume sink : ∀X. X → X → ℕ\n\
                     def t = let x0 = {{a = z, b = z}} in let y0 = {{a = z, c = z}} in {}{}\
                     sink (if true then x{size} else y{size}) x{size}\n\
                     def u = let x0 = {{a = z, b = z}} in let y0 = {{a = z, c = z}} in {0}{1}\
                     let f = both (sink x{size}) (sink y{size}) in z\n",
                    chain('x'),
                    chain('y')
                )
            }
            (Self::Width, _) => format!(
                ":set subtyping on\nassume both : ∀X. (X → ℕ) → (X → ℕ) → X → ℕ\nassume sink : ∀X. X → X → ℕ\n\
                 def r = {{{}}}\ndef s = {{{}}}\ndef t : {{{}}} = r\n\
                 def u = if true then r else s\ndef v = both (sink r) (sink s)\n",
                each(", ", &|n| format!("f{n} = {{a = z, b = z}}")),
                each(", ", &|n| format!("f{} = {{a = z, c = z}}", size / 2 + scrambled(n))),
                each(", ", &|n| format!("f{} : {{a : Top}}", size - 1 - n))
            ),
            (Self::Chain, _) => {
                let link = |n: usize| {
                    let m = n + 1;
                    format!(
                        "type T{m} <: T{n}\ntype S{m} <: T{n}\ndef t{m} (x : T{m}) (y : S{m}) = (f x, x.a, if true then x else y)\n"
                    )
                };
                format!(
                    ":set subtyping on\ntype T0 <: {{a : ℕ}}\nassume f : T0 → ℕ\n{}",
                    each("", &link)
                )
            }
            (Self::Bounds, _) => format!(
                ":set subtyping on\ndef t : ∀X0<:ℕ. {}X{size} → Top = ΛX0<:ℕ. {}λx. {{{}}}\n",
                each("", &|n| format!("∀X{}<:X{n}. ", n + 1)),
                each("", &|n| format!("ΛX{}<:X{n}. ", n + 1)),
                each(", ", &|n| format!("let y : X{n} = x in suc y"))
            ),
            (Self::Arms, _) => format!(
                "data T = {}\ndef t (x : T) = match x with {}\n",
                each(" | ", &|n| format!("c{n} ℕ")),
                each(" | ", &|n| format!("c{n} n → add n {n}"))
            ),
            (Self::Holes, _) => {
                each("", &|n| format!("def d{n} = {n}\n"))
                    + &each("", &|n| format!("def h{n} : ℕ = _\n"))
            }
            (Self::Aliases, _) => {
                each("", &|n| format!("type R{n} = {{f{n} : ℕ}}\n"))
                    + &each("", &|n| format!("def g{n} r = r.f{n}\n"))
            }
            (Self::Exercises, _) => {
                each("", &|n| format!(":exercise 1 e{n} : ℕ\n:assert e{n} = {n}\n"))
            }
            (Self::Mistakes, _) => each("", &mistaken),
            (Self::Records, _) => {
                format!("{}z{}{}\n", "{a = ".repeat(size), "}".repeat(size), ".a".repeat(size))
            }
            (Self::Definitions, _) => definitions(size, language, language == Slti),
            (Self::Unannotated, _) => definitions(size, language, false),
            (Self::Spine, Haskell) => {
                format!("module M where\nt :: Int\nt = {}0\n", "id ".repeat(size))
            }
            (Self::Spine, _) => format!("def t : ℕ = {}z\n", "id ".repeat(size)),
            (Self::Wide, _) => {
                let names: Vec<String> = (0..size).map(|number| format!("X{number}")).collect();
                format!(
                    "assume f : ∀{}. {} → ℕ\ndef t = f{}\n",
                    names.join(" "),
                    names.join(" → "),
                    " z".repeat(size)
                )
            }
            (Self::Waiting, _) => format!(
                ":set inference relaxed\nassume f : ∀{} X{size}. {} → X{size} → X0\ndef t = f{} z\n",
                each(" ", &|n| format!("X{n}")),
                each(" → ", &|n| format!("(X{} → X{n})", n + 1)),
                " (λx. x)".repeat(size)
            ),
            (Self::Nested, Ocaml) => {
                format!("let cons h t = h :: t\nlet z = 0\nlet t = {}\n", nest("cons z", "[]"))
            }
            (Self::Nested, _) => format!("def t = {}\n", nest("cons z", "nil [ℕ]")),
            (Self::Doubling, _) => {
                let chain = |x: char| {
                    (0..size)
                        .map(|n| format!("let {x}{} = pair {x}{n} {x}{n} in ", n + 1))
                        .collect::<Vec<String>>()
                        .concat()
                };
                format!(
                    "assume same : ∀X. X → X → ℕ\ndef t = let x0 = z in let y0 = z in {}{}same x{size} y{size}\n",
                    chain('x'),
                    chain('y')
                )
            }
            (Self::Church, Haskell) => format!(
                "two s x = s (s x)\nk s x = {}\nmain = print (k two not True)\n",
                nest("s", "x")
            ),
            (Self::Church, Ocaml) => format!(
                "let two s x = s (s x)\nlet k s x = {}\nlet () = print_endline (string_of_bool (k two not true))\n",
                nest("s", "x")
            ),
            (Self::Sort, Ocaml) => format!(
                "{OCAML_INSERT}let () = print_int (fold (fold [{}] [] insert) 0 (+))\n",
                each("; ", &|n| scrambled(n).to_string())
            ),
            (Self::Sort, _) => format!(
                "{NO_BUDGET}{INSERT}def numbers = {}nil [ℕ]{}\n:eval sum (foldList numbers (nil [ℕ]) insert)\n",
                each("", &|n| format!("cons {} (", scrambled(n))),
                ")".repeat(size)
            ),
            (Self::Fibonacci, Ocaml) => format!(
                "let rec fib n = if n <= 1 then n else fib (n - 1) + fib (n - 2)\nlet () = print_int (fib {size})\n"
            ),
            (Self::Fibonacci, _) => format!(
                "{NO_BUDGET}def rec fib (n : ℕ) : ℕ = if leq n 1 then n else add (fib (sub n 1)) (fib (sub n 2))\nfib {size}\n"
            ),
            (Self::Tree, Ocaml) => format!(
                "{OCAML_TREE}let () = print_int (size (fill {} 0 Leaf))\n",
                size.ilog2() + 1
            ),
            (Self::Tree, _) => {
                format!("{NO_BUDGET}{TREE}size (fill {} 0 leaf)\n", size.ilog2() + 1)
            }
            (Self::Loop, _) => format!(
                "{NO_BUDGET}def rec go (n : ℕ) (p : ℕ × ℕ) : ℕ × ℕ = match n with 0 → p | suc m → let (a, b) = p in go m (b, a)\ngo {size} (0, 1)\n"
            ),
            (Self::Deep, _) => {
                format!(
                    "def rec up (n : ℕ) : ℕ = match n with 0 → 0 | suc m → suc (up m)\nup {size}\n"
                )
            }
            (Self::Patterns, _) => format!(
                "def t (x : List (ℕ × Option 𝔹)) = match x with {} | _ → 0\n",
                each(" | ", &|n| format!("cons ({n}, some true) (cons (n, _) nil) → n"))
            ),
            (Self::Swaps, _) => format!("{NO_BUDGET}foldNat {size} (0, 1) (swap [ℕ] [ℕ])\n"),
            (Self::Reverse, _) => format!("length (reverse (replicate {size} z))\n"),
            (Self::Church, _) => format!(
                "type C = ∀X. (X → X) → X → X\ndef two : C = ΛX. λs x. s (s x)\ndef k : C = ΛX. λs x. {}\n:eval k (two [𝔹]) not true\n",
                nest("s", "x")
            ),
        }
    }
}

fn definitions(size: usize, language: Language, is_annotated: bool) -> String {
    let compose = "∀a b c. (b -> c) -> (a -> b) -> a -> c";
    let pair = "∀a b. a -> b -> Pair a b";
    let map = "∀a b. (a -> b) -> Seq a -> Seq b";
    let user = "∀a b. (a -> b) -> Seq a -> a -> Pair b (Seq b)";
    let mut out = match language {
        Language::Slti => format!(
            "type Pair a b\ntype Seq a\nassume c0 : {compose}\nassume p0 : {pair}\nassume m0 : {map}\n"
        ),
        _ => OCAML_PREAMBLE.to_owned(),
    };
    let identity = if is_annotated { "(id [b])" } else { "id" };
    for k in 1..size / 4 {
        let last = k - 1;
        for (name, ty, variables, parameters, body) in [
            ('c', compose, "a b c", "f g x", format!("c{last} f (id g) x")),
            ('p', pair, "a b", "x y", format!("p{last} (id x) y")),
            ('m', map, "a b", "f l", format!("m{last} (c{k} {identity} f) l")),
            ('u', user, "a b", "f l x", format!("p{k} (f x) (m{k} f l)")),
        ] {
            let _ = match language {
                Language::Slti if is_annotated => {
                    writeln!(out, "def {name}{k} : {ty} = Λ{variables}. λ{parameters}. {body}")
                }
                Language::Slti => writeln!(out, "def {name}{k} = λ{parameters}. {body}"),
                _ => writeln!(out, "let {name}{k} {parameters} = {body}"),
            };
        }
    }
    out
}

const OCAML_PREAMBLE: &str = "type ('a, 'b) pair
type 'a seq
let id x = x
let c0 f g x = f (g x)
let p0 (_ : 'a) (_ : 'b) : ('a, 'b) pair = assert false
let m0 (_ : 'a -> 'b) (_ : 'a seq) : 'b seq = assert false
";

const NO_BUDGET: &str = ":set budget 1000000000000\n";

const INSERT: &str = "type L = List ℕ
def insert : ℕ → L → L = λx l. fst (foldList l (pair (cons x (nil [ℕ])) (nil [ℕ]))
  (λy p. let rest = cons y (snd p) in pair (if (leq x y) (cons x rest) (cons y (fst p))) rest))
";

const OCAML_INSERT: &str = "let rec fold l n c = match l with [] -> n | h :: t -> c h (fold t n c)
let insert (x : int) l = fst (fold l ([x], [])
  (fun y p -> let rest = y :: snd p in ((if x <= y then x :: rest else y :: fst p), rest)))
";

const TREE: &str = "data T = leaf | node T ℕ T
def rec insert (x : ℕ) (t : T) : T = match t with leaf → node leaf x leaf
  | node l y r → if leq x y then node (insert x l) y r else node l y (insert x r)
def rec fill (depth from : ℕ) (t : T) : T = match depth with 0 → t
  | suc d → let mid = add from (pow 2 d) in fill d mid (fill d from (insert mid t))
def rec size (t : T) : ℕ = match t with leaf → 0 | node leaf _ leaf → 1 | node l _ r → suc (add (size l) (size r))
";

const OCAML_TREE: &str = "type t = Leaf | Node of t * int * t
let rec insert (x : int) t = match t with Leaf -> Node (Leaf, x, Leaf)
  | Node (l, y, r) -> if x <= y then Node (insert x l, y, r) else Node (l, y, insert x r)
let rec fill depth from t = if depth = 0 then t else
  let d = depth - 1 in let mid = from + 1 lsl d in fill d mid (fill d from (insert mid t))
let rec size = function Leaf -> 0 | Node (Leaf, _, Leaf) -> 1 | Node (l, _, r) -> 1 + size l + size r
";

fn mistaken(number: usize) -> String {
    let arguments = ["xs nil push", "xs push (nil [A × ℕ])", "xs push"][number % 3];
    format!(
        "def runs{number} [A] (same : A → A → 𝔹) (xs : List A) : ℕ =
  let push = λ(x : A) (rs : List (A × ℕ)).
    match rs with
    | nil → cons (x, 1) rs
    | cons (y, n) rest → if same x y then cons (x, suc n) rest else cons (x, 1) rs
  in
  let runs = foldList {arguments} in
  add (length runs) (sum (map (λr:A × ℕ. snd r) runs))
"
    )
}
