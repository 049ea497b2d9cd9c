//! A snapshot of each kind of error.

use insta::assert_snapshot;

use crate::lab::Lab;

/// Each item, and what it printed.
pub fn session(lab: &mut Lab, items: &[&str]) -> String {
    items.iter().map(|item| format!("slti> {item}\n{}", lab.text(item))).collect()
}

fn errors(items: &[&str]) -> String {
    session(&mut Lab::new(), items)
}

#[test]
fn needs_annotation() {
    assert_snapshot!(errors(&[
        ":type λx. x",
        ":type pair (λx. x) z",
        ":type (λx. x) z",
        ":type rapp z (λy. y)"
    ]));
}

#[test]
fn unsolved_meta() {
    assert_snapshot!(errors(&[
        ":type right z",
        ":type pair z",
        "assume f : ∀X. ℕ → ℕ",
        ":type f z",
        ":type id (left z)"
    ]));
}

#[test]
fn applicands() {
    assert_snapshot!(errors(&[
        ":check bot z : ℕ",
        ":type suc z z",
        ":type suc [ℕ] z",
        ":type z [ℕ]"
    ]));
}

#[test]
fn mismatch() {
    assert_snapshot!(errors(&[
        ":check pair (λx:𝔹. x) z : (ℕ → ℕ) × ℕ",
        ":type cons z nil",
        ":check λx. x : ∀X. X → X",
        ":check pair z z : List ℕ",
        ":check id [𝔹] z : ℕ",
        ":type id suc true",
        ":type map not (cons 1 (nil [ℕ]))",
        "assume same : ∀X. X × X → X",
        ":type same (pair z true)",
        ":type λf:(∀A. (∀B. B → A) → A). f (ΛB. λx:B. x)",
        ":check ΛA. λx:A. ΛA. x : ∀A. A → ∀A. A",
    ]));
}

#[test]
fn names_and_declarations() {
    assert_snapshot!(errors(&[
        ":type lenght",
        ":type λx:Lsit ℕ. x",
        ":type λx:A. x",
        ":type nil ℕ",
        "assume xs : List",
        "data D = d (D → D) with foldD",
        "def one = suc true",
        ":type one",
        ":set inference local",
        ":type right [𝔹] z",
    ]));
}

#[test]
fn syntax() {
    assert_snapshot!(errors(&[
        "pair (z",
        "λx:. x",
        "def in = z",
        "let x = z in",
        "z ⊗ z",
        "z {- open",
        "λx y:ℕ. x",
        "1000000000000000000000"
    ]));
}

#[test]
fn other_habits() {
    assert_snapshot!(errors(&[
        "λX. λx:X. x",
        "\\x -> x",
        "fun x => x",
        "id @ℕ",
        "z :: ℕ",
        "def T = ℕ → ℕ",
        "x : ℕ",
        "if true then z",
        "{x : ℕ}",
        "def double n = add n n",
        "λp:(ℕ, ℕ). p",
        "def loop : ℕ = suc loop",
        "let rec f = f",
        "#check id",
        "assume f : 'a -> 'a",
        "match z with | z => z",
        "type T = A | B",
        "quit",
    ]));
}

#[test]
fn commands() {
    assert_snapshot!(errors(&[
        ":trace",
        ":tpye z",
        ":ty z",
        ":trace +wide z",
        ":check z",
        ":load missing.slti",
        ":fail z",
        ":set budget lots",
        ":quit now"
    ]));
}

#[test]
fn holes() {
    assert_snapshot!(errors(&[
        ":type λn:ℕ. cons n _rest",
        ":type λb:𝔹. pair (suc b) (not _b)",
        ":type nil [_]"
    ]));
}

#[test]
fn colour_marks_the_innermost_difference() {
    let mut lab = Lab::new();
    lab.layout.color = true;
    let shown = lab.text(":check nil [𝔹 × ℕ] : List (ℕ × ℕ)");
    assert!(
        shown.contains("(\u{1b}[36;1;4m𝔹\u{1b}[0m \u{1b}[36m×\u{1b}[0m \u{1b}[36mℕ"),
        "{shown:?}"
    );
}

#[test]
fn an_excerpt_fits_the_screen_with_its_carets_under_their_text() {
    let long = |word: &str| format!("({}1{})", format!("add 1 {word}(").repeat(12), ")".repeat(12));
    for width in 40..100 {
        let mut lab = Lab::new();
        lab.layout.width = Some(width);
        for (item, first, last) in [
            (format!("not {}", long("")), 'a', ')'),
            (format!("pair {} (not 77) {}", long("\t"), "{- 漢字 -}".repeat(20)), '7', '7'),
            (format!(":check λ漢:ℕ. suc {} : ℕ → 𝔹", long("")), 's', ')'),
        ] {
            let shown = lab.text(&item);
            let cells = |line: &str| -> Vec<char> {
                let wide =
                    |it: char| if matches!(it, '漢' | '字') { vec![it, it] } else { vec![it] };
                line.chars().flat_map(wide).collect()
            };
            let lines: Vec<Vec<char>> = shown.lines().map(cells).collect();
            assert!(lines.iter().all(|line| line.len() <= width), "at {width}:\n{shown}");
            let row = lines.iter().position(|line| line.contains(&'^')).unwrap();
            let marked: Vec<char> = lines[row]
                .iter()
                .zip(&lines[row - 1])
                .filter(|(it, _)| **it == '^')
                .map(|(_, it)| *it)
                .collect();
            assert_eq!((marked[0], marked[marked.len() - 1]), (first, last), "{shown}");
        }
        let shown = lab.text(&format!("not (add {}\n  {})", long(""), long("")));
        assert!(shown.lines().all(|line| line.chars().count() <= width), "{shown}");
    }
}

#[test]
fn an_underscore_is_no_fit_for_a_hole() {
    let mut lab = Lab::new();
    let fits =
        lab.declare("type T\nassume t : T\ndef _ = t").error("_ : T")["fields"]["fits"].clone();
    assert_eq!(fits, "t : T, bot [T] : T");
}
