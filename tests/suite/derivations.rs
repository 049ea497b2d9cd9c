//! The views of a derivation.

use insta::assert_snapshot;
use unicode_width::UnicodeWidthStr;

use crate::errors::session;
use crate::lab::{Lab, rules, steps, string};

const PAIR: &str = "pair (λx. x) z : (ℕ → ℕ) × ℕ";

#[test]
fn outline() {
    assert_snapshot!(session(
        &mut Lab::new(),
        &[":trace id suc z : ℕ", ":trace +spec right [𝔹] z", ":trace bot z", ":trace suc true"]
    ));
}

#[test]
fn trees_at_two_widths() {
    for width in [80, 120] {
        let mut lab = Lab::new();
        lab.layout.width = Some(width);
        let items = [
            &format!(":trace +spec +tree {PAIR}"),
            ":trace +tree λ名:𝔹. not 名",
            ":trace +tree right z",
        ];
        assert_snapshot!(format!("trees_{width}"), session(&mut lab, &items));
    }
}

#[test]
fn steps_matches_and_rules() {
    assert_snapshot!(session(
        &mut Lab::new(),
        &[
            ":step id z : ℕ",
            ":match ∀X. X → X := ? → ? → ℕ",
            ":help ?Forall",
            ":help matching",
            ":trace +latex suc z"
        ]
    ));
}

#[test]
fn every_view_fits_its_width() {
    let deep = format!("{}nil [ℕ]{}", "cons 1 (".repeat(12), ")".repeat(12));
    for (width, ascii) in [(60, false), (80, false), (80, true), (120, false)] {
        let mut lab = Lab::new();
        (lab.layout.width, lab.layout.ascii) = (Some(width), ascii);
        for command in [
            ":trace",
            ":trace +spec",
            ":trace +tree",
            ":trace +spec +tree",
            ":trace +explicit",
            ":trace +explicit +tree",
            ":set inference relaxed\n:trace +brief",
            ":set inference relaxed\n:why",
            ":set inference spine\n:step",
            ":types",
            ":why",
            ":compare",
            ":reduce",
        ] {
            for query in [PAIR, &deep, "λ名前:ℕ. compose (map not) (replicate 名前) 名前"]
            {
                for line in lab
                    .text(&format!("{command} {query}"))
                    .lines()
                    .filter(|line| !line.contains(" | "))
                {
                    assert!(line.width() <= width, "{command} at {width}: {line}");
                    assert!(!ascii || line.replace("名前", "").is_ascii(), "{line}");
                }
            }
        }
    }
}

#[test]
fn every_rules_example_uses_it() {
    let mut lab = Lab::new();
    let topics = lab.session.complete(":help ").candidates;
    let mut examples = 0;
    for topic in topics {
        let help = lab.field(&format!(":help {topic}"), "text");
        if let Some((_, example)) = help.split_once("example").filter(|_| help.contains("inputs")) {
            let lines = Vec::from_iter(example.lines().map(str::trim));
            let reply =
                lab.declare(":set inference spine\n:set subtyping off").json(&lines.join("\n"));
            assert_eq!(reply["ok"], true, "{topic}");
            assert!(
                !help.contains('─') || rules(&reply["derivation"]).contains(&&*topic),
                "{topic}"
            );
            examples += 1;
        }
    }
    assert_eq!(examples, 70 + 12);
}

#[test]
fn a_huge_derivation_is_abridged_and_exported_whole() {
    let mut lab = Lab::new();
    let shown =
        lab.text(&format!(":trace {}z", "let x = suc z in ".repeat(60) + &"id ".repeat(20)));
    assert!(shown.contains(
        "-- abridged: `:export FILE` writes it all, as .txt, .html, .tex, .typ or .json\n"
    ));
    let exported = lab.declare(":export all.txt").read("all.txt");
    assert!(!shown.contains("?Syn") && exported.matches("?Syn").count() == 20);
    lab.declare(":trace +spec id z\n:type true\n:export last.json");
    let exported: serde_json::Value = serde_json::from_str(&lab.read("last.json")).unwrap();
    assert_eq!((string(&exported["query"]), rules(&exported["derivation"])[1]), ("id z", "Shim"));
}

#[test]
fn quantifiers_in_a_derivation_do_not_capture() {
    let mut lab = Lab::new();
    lab.declare("def f = ΛX. (ΛA. λg:(∀X. X → A). z) [X]; assume p : ∀X X'. X → X' → X");
    for (query, decorated) in [
        ("f (ΛY. λy:Y. z)", "∀X=X. (∀X'. X' → X) → ℕ"),
        ("ΛX. p z true", "∀X'=X'. ∀X'2=X'2. X' → X'2 → X'"),
    ] {
        let reply = lab.json(&format!(":trace {query}"));
        let head =
            steps(&reply["derivation"]).into_iter().find(|step| step["rule"] == "?Head").unwrap();
        assert_eq!(head["outputs"]["decorated type"], decorated);
    }
}

#[test]
fn an_undeclared_name_fails_a_step_wherever_it_is() {
    let mut lab = Lab::new();
    for query in [
        "z : Foo",
        "id z : Foo",
        "ΛX. λx:X. x : ∀X. Foo",
        "λx:Foo. x",
        "id [Foo] z",
        "nil [Foo]",
        "(z : Foo)",
        "id oops",
    ] {
        let reply = lab.json(&format!(":trace {query}"));
        assert_eq!(
            steps(&reply["derivation"]).iter().filter(|step| step["fails"] == true).count(),
            1,
            "{query}"
        );
    }
}
