//! From uploads to marks: folders, CSV, the summary, and Gradescope.

use std::path::{Path, PathBuf};

use crate::lab::{Lab, list};

const SHEET: &str = "data T = leaf | node T
:exercise 1 a : T
def a = node leaf
:assert a = node leaf
:exercise 2 b : ℕ
def b : ℕ = _
:hidden :assert b = 7
";
const A: &str = "def a = node leaf\n";
const B: &str = "def b = 7\n";

fn marks(files: &[(&str, &str)]) -> serde_json::Value {
    let mut lab = Lab::new();
    lab.file("sheet", SHEET);
    for (name, text) in files {
        lab.file(&format!("up/{name}"), *text);
    }
    lab.graded("up")
}

/// For a folder that needs no remark.
fn score(files: &[(&str, &str)]) -> serde_json::Value {
    let marks = marks(files);
    assert_eq!(marks["output"], "", "{files:?}");
    marks["score"].clone()
}

#[test]
fn what_is_past_the_limits_of_a_folder_gets_a_remark() {
    let names = Vec::from_iter((0..200).map(|it| format!("{it}.slti")));
    let mut files = Vec::from_iter(names.iter().map(|it| (it.as_str(), "")));
    files.push(("z.slti", A));
    assert!(marks(&files).to_string().contains("`up/z.slti` is not read"));
    let deep = marks(&[("a.slti", A), (&format!("{}b.slti", "d/".repeat(10)), B)]);
    assert!(deep.to_string().contains("`up/d` is not read"));
}

#[test]
fn a_folder_is_one_submission() {
    assert_eq!(
        score(&[("a.slti", A), ("B.SLTI", B), ("c.txt", "def b = 0"), ("._a.slti", "?")]),
        3
    );
    let nested = marks(&[("a.slti", A), ("old/b.slti", B)]);
    assert!(nested["score"] == 1 && nested.to_string().contains("`up/old` is not read"));
    assert_eq!(score(&[("hw/a.slti", A), ("hw/b.slti", B), ("__MACOSX/._a.slti", "?")]), 3);
    for names in [&["up/x/a.slti", "up/y/a.slti"][..], &["up/a.slti.txt"]] {
        let mut lab = Lab::new();
        names.iter().for_each(|name| _ = lab.file("sheet", SHEET).file(name, A));
        assert!(lab.session.grade(Path::new("sheet"), &["up".into()], &mut lab.host).is_err());
        assert!(lab.text("").contains("has no `.slti` file"));
    }
}

#[test]
fn a_file_comes_after_those_that_it_needs() {
    assert_eq!(score(&[("a.slti", "def b = seven"), ("z.slti", "def seven = 7")]), 2);
    assert_eq!(score(&[("a.slti", "def h (b : ℕ) = add b b"), ("z.slti", "def b = suc (h 3)")]), 2);
    let twice = marks(&[("a.slti", ":load z\ndef b = 7"), ("z.slti", "def b = 0")]);
    assert!(twice["score"] == 2 && twice.to_string().contains("hides the one in up/z.slti"));
    assert_eq!(score(&[("a.slti", ":load z\ndef b = six"), ("z.slti", ":load a\ndef six = 7")]), 2);
}

#[test]
fn a_copy_of_the_sheet_does_no_harm() {
    let handout = String::from_utf8(Lab::new().file("sheet", SHEET).handout().unwrap()).unwrap();
    for copy in [SHEET, &SHEET.replace('\n', "\r\n"), &handout] {
        for name in ["0.slti", "z.slti"] {
            assert_eq!(score(&[("m.slti", B), (name, copy)]), 2, "{name}: {copy}");
            assert_eq!(score(&[("m.slti", &[A, B].concat()), (name, copy)]), 3, "{name}: {copy}");
        }
    }
    assert_eq!(score(&[("sheet.slti", SHEET)]), 0);
    assert_eq!(score(&[("sheet.slti", &[&handout.replace('_', "7"), A].concat())]), 3);
}

#[test]
fn a_name_never_becomes_a_formula() {
    let names = ["=1+1", "+a", "-b", "@c", "\t=d", "e,\"f\"\ng", "h;=1", "Zoë"];
    let mut lab = Lab::new();
    lab.file("sheet", SHEET);
    names.iter().for_each(|name| _ = lab.file(name, B));
    lab.session.grade(Path::new("sheet"), &names.map(PathBuf::from), &mut lab.host).unwrap();
    let table: String = lab.replies("").iter().filter_map(|it| it.csv()).collect();
    assert!(table.starts_with("file,a,b,total\n'=1+1,0,2,2\n") && table.contains("\"h;=1\""));
    let rows = csv::Reader::from_reader(table.as_bytes()).into_records();
    let read = Vec::from_iter(rows.map(|it| it.unwrap()[0].to_owned()));
    assert_eq!(read, ["'=1+1", "'+a", "'-b", "'@c", "'\t=d", names[5], names[6], names[7]]);
}

#[test]
fn a_summary_counts_reasons_without_their_particulars() {
    let mut lab = Lab::new();
    lab.file("sheet", SHEET)
        .file("1", B)
        .file("2", "def b = x")
        .file("3", "\n\ndef b = y; def a = 1");
    lab.session
        .grade(Path::new("sheet"), &["1", "2", "3"].map(PathBuf::from), &mut lab.host)
        .unwrap();
    let summaries = Vec::from_iter(lab.replies("").iter().filter_map(|it| it.summary(lab.layout)));
    let expected = "exercise  passed  commonest reason for failing
a            0/3  missing (2)
b            1/3  its definition fails (2)
";
    assert_eq!(summaries, [expected]);
}

/// The results of the manual's scripts, run on Gradescope's layout under a temporary folder.
#[cfg(unix)]
fn autograded(sheet: Option<&str>, upload: impl Fn(&Path)) -> serde_json::Value {
    let root = tempfile::tempdir().unwrap();
    let [source, submission, results] =
        ["source", "submission", "results"].map(|it| root.path().join(it));
    [&source, &submission, &results].iter().for_each(|it| std::fs::create_dir(it).unwrap());
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_slti"), source.join("slti")).unwrap();
    sheet.iter().for_each(|it| std::fs::write(source.join("sheet.slti"), it).unwrap());
    upload(&submission);
    for name in ["setup.sh", "run_autograder"] {
        let (_, rest) =
            include_str!("../../docs/marking.md").split_once(&format!("```sh {name}\n")).unwrap();
        let script =
            rest.split("```").next().unwrap().replace("/autograder", root.path().to_str().unwrap());
        let run =
            std::process::Command::new("sh").args(["-c", &script]).current_dir(&root).output();
        assert!(run.unwrap().status.success(), "{name}");
    }
    let results: serde_json::Value =
        serde_json::from_slice(&std::fs::read(results.join("results.json")).unwrap()).unwrap();
    for object in list(&results["tests"]).iter().chain([&results]) {
        assert!(object["score"].is_number() && object["output"].is_string());
        assert_eq!(object["output_format"], "text");
    }
    results
}

#[test]
#[cfg(unix)]
fn the_manuals_autograder_always_gives_a_score() {
    let answers =
        |folder: &Path| std::fs::write(folder.join("my answers.slti"), [A, B].concat()).unwrap();
    assert_eq!(autograded(Some(SHEET), answers)["score"], 3);
    assert_eq!(autograded(Some(SHEET), |_| {})["score"], 0);
    for broken in [None, Some("def a = 1"), Some(&*SHEET.replace("= 7", "= unheardOf"))] {
        let results = autograded(broken, answers);
        assert_eq!(results["score"], 0);
        let said = results.to_string();
        assert!(said.contains("nothing is marked") && !said.contains("unheardOf"), "{said}");
    }
    let dangling = |folder: &Path| {
        answers(folder);
        std::os::unix::fs::symlink("gone", folder.join("b.slti")).unwrap();
        std::os::unix::fs::symlink(".", folder.join("again")).unwrap();
    };
    assert_eq!(autograded(Some(SHEET), dangling)["score"], 3);
    let link = |folder: &Path| {
        std::fs::write(folder.join("../source/solution.slti"), A).unwrap();
        std::os::unix::fs::symlink("../source/solution.slti", folder.join("a.slti")).unwrap();
        std::os::unix::fs::symlink("../source", folder.join("inside")).unwrap();
    };
    assert_eq!(autograded(Some(SHEET), link)["score"], 0);
}
