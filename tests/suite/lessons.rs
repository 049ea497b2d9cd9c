//! A lecturer's own lessons.

use serde_json::json;

use crate::lab::{Lab, string};

fn sample() -> &'static str {
    let page = include_str!("../../docs/teaching.md");
    page.split_once("~~~markdown\n").unwrap().1.split_once("~~~").unwrap().0
}

#[test]
fn the_documented_lesson_runs() {
    let mut lab = Lab::new();
    lab.file("mine.md", sample()).declare("def kept = 1");
    assert!(lab.text(":tutorial mine.md").contains("A numeral applies"));
    assert_eq!(lab.codes(":solve ΛX. λs. λx:X. s (s x)"), ["wrong-answer"]);
    lab.declare(":solve ΛX. λs. λx. s (s x)");
    assert!(lab.text(":tutorial solution").contains("ΛX. λs. λx. s (s x)"));
    assert!(lab.declare(":tutorial builtin").text(":tutorial 1").contains("Synthesis"));
    assert_eq!(lab.value("kept"), "1");
}

#[test]
fn a_lesson_says_when_it_hides_a_name() {
    let mut lab = Lab::new();
    let opened = lab.file("mine.md", sample()).declare("type CNat = ℕ").text(":tutorial mine.md");
    assert!(opened.contains("declares `CNat` again") && !lab.text(":tutorial 1").contains("note:"));
    lab.declare("1 : CNat#1");
}

#[test]
fn the_built_in_lessons_are_such_a_file() {
    let mut lab = Lab::new();
    let built_in = lab.text(":tutorial 3");
    lab.file("copy.md", include_str!("../../docs/tutorial.md")).declare(":tutorial copy.md");
    assert_eq!(lab.text(":tutorial 3"), built_in);
}

#[test]
fn a_malformed_lesson_gets_a_located_error_and_changes_nothing() {
    for (right, wrong, line) in [
        ("term:", "trem:", 10),
        ("λs. λx. s (s x)\ncheck", "λs. (\ncheck", 10),
        ("against: CNat", "against: Oops", 11),
        ("most: 0", "most: few", 12),
        ("check against: CNat\n", "", 9),
        ("type CNat =", "type CNat = )", 6),
        (":solve ΛX.", ":solve", 18),
        ("type CNat", ":save +force out\ntype CNat", 6),
        ("type CNat", ":fail :export +force out.txt z\ntype CNat", 6),
        ("type CNat", ":load other\ntype CNat", 6),
    ] {
        let mut lab = Lab::new();
        lab.file("mine.md", sample().replacen(right, wrong, 1)).declare(":tutorial 2");
        let reply = lab.json(":tutorial mine.md");
        let error = &reply["errors"][0];
        assert_eq!(json!([error["file"], error["line"]]), json!(["mine.md", line]), "{reply}");
        assert_eq!(lab.host.files.len(), 1);
        assert!(lab.text(":tutorial next").contains("3."));
    }
    let mut lab = Lab::new();
    assert!(
        string(&lab.file("a.md", "# No lesson").error(":tutorial a.md")["message"])
            .contains("lesson")
    );
    assert_eq!(lab.codes(":tutorial missing.md"), ["file"]);
}

#[test]
fn a_transcript_is_shown_and_not_run() {
    let mut lab = Lab::new();
    lab.file("a.md", [sample(), "\n```console\nslti> :save out\nslti> :quit\n```\n"].concat());
    assert!(lab.text(":tutorial a.md").contains(":save out"));
    assert!(lab.host.files.len() == 1 && !lab.session.has_quit());
}

#[test]
fn a_lesson_shows_what_was_written() {
    let words =
        "Java has List<A> and Pair<i>, <b>unlike</b><!-- unseen --> us. See [Pierce](tapl.html).";
    let lesson =
        sample().replacen("A numeral applies", &format!("{words}\n\nA numeral applies"), 1);
    let mut lab = Lab::new();
    lab.layout.width = Some(200);
    let shown =
        lab.file("mine.md", format!("---\ntitle: Week 3\n---\n{lesson}")).text(":tutorial mine.md");
    assert!(
        shown.contains("Java has List<A> and Pair<i>, unlike us. See Pierce (tapl.html)."),
        "{shown}"
    );
    assert_eq!(
        shown,
        lab.file("mine.md", lesson).text(":tutorial mine.md").split("note:").next().unwrap()
    );
}
