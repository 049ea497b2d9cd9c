//! Views of one part of a long definition.

use serde_json::json;

use crate::causes::with_mistakes;
use crate::lab::{Lab, column, list, steps};

fn loaded(mistakes: &[(&str, &str)]) -> Lab {
    let mut lab = with_mistakes(mistakes);
    lab.text(":load s.slti");
    lab
}

#[test]
fn a_place_gives_the_application_there_in_its_scope_and_mode() {
    let mut lab = loaded(&[]);
    for place in ["10:12", "10:19", "s.slti:10:17"] {
        let row = lab.json(&format!(":types {place}"))["subterms"][0].clone();
        assert_eq!(json!([row["text"], row["mode"]]), json!(["same x r.item", "check"]));
        assert_eq!(list(&row["locals"]).last().unwrap(), "rest : List (Run A)");
    }
    let items = [":types 15:5", ":why 22:14", ":annotations 26:5", ":trace 26:5", ":types 24:1"];
    insta::assert_snapshot!(items.map(|it| format!("slti> {it}\n{}", lab.text(it))).concat());
}

#[test]
fn every_part_fits_a_screen() {
    let mut lab = loaded(&[]);
    for line in 5..=33 {
        for command in [":types", ":why", ":annotations", ":trace"] {
            let shown = lab.text(&format!("{command} {line}:4"));
            assert!(shown.lines().count() <= 22 && !shown.contains("error["), "{line}: {shown}");
        }
    }
    assert!(lab.text(":trace +full 26:5").lines().count() > 24);
}

#[test]
fn a_long_view_ends_by_saying_how_to_narrow_it() {
    let mut lab = loaded(&[("leq b.count", "leq b")]);
    for command in [":types", ":trace"] {
        let shown = lab.text(&format!("{command} stats"));
        let ways = format!("`{command} s.slti:LINE:COL`, `{command} +error`");
        assert!(shown.lines().rev().take(2).any(|it| it.contains(&ways)), "{shown}");
        assert!(!shown.contains("error["), "{shown}");
    }
    assert!(lab.text(":types stats").contains("let runs : List (Run A)\n"));
}

#[test]
fn the_error_option_gives_the_part_that_fails_and_an_export_follows() {
    let mut lab = loaded(&[("leq b.count", "leq b")]);
    assert_eq!(lab.json(":types +error")["subterms"][0]["text"], "leq b r.count");
    for command in [":trace +error", ":step +error"] {
        let reply = lab.json(command);
        assert_eq!(column(&reply["errors"], "code"), ["mismatch"]);
        assert!(steps(&reply["derivation"]).len() < 12);
    }
    let exported = lab.declare(":export part.txt").read("part.txt");
    assert!(exported.contains("leq b r.count") && !exported.contains("foldList"), "{exported}");
}

#[test]
fn after_a_reload_a_view_is_of_the_new_text() {
    for earlier in [":fix", ":types 21:12", ":types +error", ":why stats", ":fix\n:types 21:12"] {
        for later in [":types 21:12", ":types stats", ":types", ":types +error"] {
            let mut lab = loaded(&[("leq b.count", "leq b")]);
            lab.text(earlier);
            lab.file("s.slti", with_mistakes(&[]).read("s.slti")).declare(":reload");
            let shown = lab.text(later);
            let is_stale = shown.contains('✗') || shown.contains("error[mismatch]");
            assert!(!is_stale, "{earlier}, then {later}: {shown}");
        }
    }
}

#[test]
fn a_place_with_no_term_is_one_error() {
    let mut lab = loaded(&[]);
    for item in [":types 1:1", ":why 99:1", ":trace 0:0", ":step other.slti:5:5"] {
        assert!(["usage", "file"].contains(&lab.error(item)["code"].as_str().unwrap()), "{item}");
    }
}

#[test]
fn an_export_names_a_strategy_that_is_not_the_usual_one() {
    let mut lab = Lab::new();
    lab.text(":set inference colored\n:trace rapp z (λy. y) : ℕ");
    for file in ["a.txt", "a.tex", "a.typ", "a.html", "a.json", "+slides b.tex"] {
        lab.text(&format!(":export {file}"));
        assert!(lab.read(file.trim_start_matches("+slides ")).contains("colored"), "{file}");
    }
}
