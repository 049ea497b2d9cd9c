//! `:save` and `:export` never lose a person's text.

use std::io;
use std::path::Path;

use slti::{Host, Input, Reply, Session};

use crate::lab::{Lab, string};

#[test]
fn a_file_that_slti_did_not_write_is_refused_unless_forced() {
    for (command, file, text) in [
        (":save", "hw.slti", "def mine = 1"),
        (":export", "paper.tex", "\\documentclass{article}"),
        (":export", "index.html", "<p>A derivation</p>"),
        (":export", "data.json", "{\"ok\":true}"),
        (":export", "notes.txt", "1 thing to do\n  in  time"),
    ] {
        let mut lab = Lab::new();
        let error = lab.file(file, text).declare("z").error(&format!("{command} {file}"));
        assert!(
            string(&error["help"][0]).contains(&format!("`{command} +force {file}`")),
            "{error}"
        );
        assert_eq!((lab.read(file), lab.host.files.len()), (text.into(), 1));
        let (reply, backup) =
            (lab.json(&format!("{command} +force {file}")), format!("{file}.~1~"));
        assert!(string(&reply["notes"][0]).contains(&backup));
        assert!(lab.read(&backup) == text && lab.read(file) != text);
    }
}

#[test]
fn force_may_follow_the_name_and_no_other_option_is_one() {
    let mut lab = Lab::new();
    assert_eq!(lab.file("a b", "mine").declare(":save a b +force").read("a b.~1~"), "mine");
    assert_eq!(lab.codes(":save +forse x\n:save +force"), ["usage", "usage"]);
    assert!(lab.declare(":save +a.slti").host.files.contains_key(Path::new("+a.slti")));
    assert!(lab.declare(":save +b -- no option").host.files.contains_key(Path::new("+b")));
    lab.file("'tis", "def a = 1").declare(":load 'tis -- it's mine");
}

#[test]
fn earlier_output_is_replaced_from_this_release_and_the_first() {
    let first = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    for ending in ["slti", "tex", "html", "json", "txt"] {
        let (command, old) =
            if ending == "slti" { (":save", "saved") } else { (":export", "exported") };
        let old = std::fs::read_to_string(first.join(format!("{old}-0.1.{ending}"))).unwrap();
        let (mut lab, file) = (Lab::new(), format!("o.{ending}"));
        lab.file(&file, old.clone());
        for query in [":trace +spec id z", ":trace bot z", ":match ℕ := ? → ?", ":trace λx. x", "1"]
        {
            lab.text(query);
            lab.declare(&format!("{command} {file}"));
        }
        assert_eq!(lab.read(&format!("{file}.~1~")), old);
    }
}

#[test]
fn a_saved_file_that_was_edited_by_hand_stays_in_a_backup() {
    let mut lab = Lab::new();
    let edited = format!(
        "-- My notes.\n{}\n{{- later -}}\ndef b = oops\n",
        lab.declare("def a = 1\n:save w").read("w")
    );
    let shown = lab.file("w", edited.clone()).text(":load w\n:save w");
    assert!(shown.ends_with("note: the old text of `w` is in `w.~1~`\n"), "{shown}");
    assert_eq!(lab.read("w.~1~"), edited);
}

#[test]
fn a_script_that_runs_again_piles_up_no_backups() {
    let mut lab = Lab::new();
    for _ in 0..4 {
        lab = Lab { host: lab.host, ..Lab::new() };
        lab.declare("def a = 1\n:save s\n:save s\ndef b = 2\n:save s\n:save same");
    }
    assert_eq!(lab.host.files.len(), 4, "{:?}", lab.host.files.keys());
    assert!(!lab.read("s.~1~").contains("def b") && lab.read("s.~2~").contains("def b"));
}

#[test]
fn a_host_that_only_writes_keeps_working() {
    struct Writer(Vec<String>);
    impl Host for Writer {
        fn reply(&mut self, _: Reply) {}

        fn write(&mut self, path: &Path, _: &str) -> io::Result<()> {
            self.0.push(path.display().to_string());
            Ok(())
        }
    }
    let mut host = Writer(Vec::new());
    assert!(Session::new().run(Input::Prompt, "z\n:save a\n:save a\n:export b.tex", &mut host));
    assert_eq!(host.0, ["a", "a", "b.tex"]);
}
