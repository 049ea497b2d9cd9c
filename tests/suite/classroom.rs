//! Derivations for the board and for worksheets.

use insta::assert_snapshot;

use crate::lab::{Lab, rules, steps};

const PAIR: &str = "pair (λx. x) z : (ℕ → ℕ) × ℕ";

#[test]
fn the_papers_example_fits_a_board() {
    let mut lab = Lab::new();
    for manner in ["+brief", "+brief +spec"] {
        let tree = lab.text(&format!(":trace {manner} +tree {PAIR}"));
        assert!(tree.lines().count() <= 16 && !tree.contains(['σ', '⇝']), "{tree}");
    }
    let reply = lab.json(&format!(":trace +brief {PAIR}"));
    assert_eq!(
        rules(&reply["derivation"]),
        ["AppChk", "?Chk", "?Chk", "?Forall", "Var", "Abs", "Var", "Var"]
    );
}

#[test]
fn brief_derivations() {
    let mut lab = Lab::new();
    let shown = |item: &str| format!("slti> {item}\n{}", lab.text(item));
    assert_snapshot!(
        [
            ":trace +brief id suc z : ℕ",
            ":trace +brief +spec +tree id [ℕ] z",
            ":trace +brief +tree pair z true : ℕ × ℕ",
            ":trace +blank id z",
        ]
        .map(shown)
        .join("\n")
    );
}

/// Only the derivation can tell that `secret` gives a `Hidden`, or that `?Syn` solves `?X`.
#[test]
fn a_worksheet_gives_nothing_away_in_any_format() {
    let mut lab = Lab::new();
    lab.declare("type Hidden; assume secret : ℕ → Hidden");
    for manner in ["", "+brief", "+spec", "+spec +brief"] {
        let written = |lab: &mut Lab, blank: &str| {
            let mut all = Vec::new();
            for view in [":trace", ":trace +tree", ":trace +latex", ":step"] {
                all.push(lab.text(&format!("{view} {manner} {blank} some (secret z)")));
            }
            all.push(lab.json(&format!(":trace {manner} {blank} some (secret z)")).to_string());
            for file in ["a.txt", "a.tex", "+slides b.tex", "a.typ", "a.html", "a.json"] {
                lab.declare(&format!(":export {manner} {blank} {file} some (secret z)"));
                all.push(lab.read(file.rsplit(' ').next().unwrap()));
            }
            all
        };
        let letters = |text: &str| {
            text.replace("\\mathit", "")
                .replace("\\from", "")
                .replace("emph", "")
                .replace(|it: char| !it.is_alphabetic(), "")
        };
        for (full, blank) in written(&mut lab, "").iter().zip(written(&mut lab, "+blank")) {
            assert!(full.contains("AppSyn") && letters(full).contains("OptionHidden"), "{full}");
            assert!(
                !blank.contains("AppSyn") && !letters(&blank).contains("OptionHidden"),
                "{blank}"
            );
        }
    }
}

#[test]
fn a_worksheet_keeps_the_shape_of_the_derivation() {
    let mut lab = Lab::new();
    for manner in ["", "+brief", "+spec"] {
        let mut count = |blank: &str| {
            steps(&lab.json(&format!(":trace {manner} {blank} {PAIR}"))["derivation"]).len()
        };
        assert_eq!(count(""), count("+blank"));
    }
}

#[test]
fn a_deck_has_a_slide_for_each_step_and_names_its_parts() {
    let mut lab = Lab::new();
    let brief = lab.declare(&format!(":export +slides +brief a.tex {PAIR}")).read("a.tex");
    assert!(brief.matches("\\only<").count() >= 8 && !brief.contains("label=D1"), "{brief}");
    let full = lab.declare(&format!(":export +slides b.tex {PAIR}")).read("b.tex");
    assert!(full.contains("label=D2") && full.contains("\\againframe"));
    assert_eq!(lab.codes(":export +slides a.typ z"), ["usage"]);
}

#[test]
fn a_new_format_replaces_only_its_own_output() {
    let mut lab = Lab::new();
    for (option, file) in [("", "a.typ"), ("+slides", "a.tex")] {
        lab.file(file, "my lecture");
        assert_eq!(lab.codes(&format!(":export {option} {file} id z")), ["file"]);
        assert_eq!(lab.read(file), "my lecture");
        let new = format!("new-{file}");
        lab.declare(&format!(":export {option} {new} id z\n:export {option} {new} not true"));
        assert!(lab.read(&new).contains("not"));
    }
}
