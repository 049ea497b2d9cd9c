//! Loading, reloading, saving, help, completion and the tutorial.

use std::sync::atomic::Ordering;

use insta::assert_snapshot;

use crate::errors::session;
use crate::lab::Lab;

#[test]
fn reload_forgets_the_files_old_names_and_keeps_the_prompts() {
    let mut lab = Lab::new();
    lab.file("a.slti", "type T\nassume t : T\ndef gone = 1\ndef n = 2")
        .declare(":load a\ndef mine = pair t n\ndef stale = suc gone");
    let shown = lab.file("a.slti", "type T\nassume t : T\ndef n = 3").text(":reload");
    assert!(shown.contains("`stale` no longer checks"), "{shown}");
    assert_eq!(lab.codes(":type gone"), ["unbound-variable"]);
    assert_eq!(
        (lab.value("mine : T × ℕ"), lab.value("stale")),
        ("pair [T] [ℕ] t 3".into(), "2".into())
    );
    lab.host.files.clear();
    assert_eq!(lab.codes(":reload\n:type pair mine n"), ["file"]);
    assert_eq!(lab.declare(":reset").codes(":type mine\n:type id"), ["unbound-variable"]);
}

#[test]
fn a_file_that_resets_can_be_reloaded() {
    let mut lab = Lab::new();
    lab.file("a.slti", ":reset\ntype T\nassume t : List (T × T)")
        .declare(":load a.slti\ndef mine = pair t t");
    lab.file("a.slti", ":reset").text(":reload");
    assert_eq!(lab.type_of("fst mine"), "List (T#old × T#old)");
}

#[test]
fn edit_opens_the_first_error_and_reloads() {
    let mut lab = Lab::new();
    lab.file("dir/a.slti", ":load b.slti\ndef also = z z")
        .file("dir/b.slti", "def a = 1\n\ndef b = suc true")
        .text(":load dir/a.slti");
    lab.host.edited_text = "def b = 7".into();
    assert_eq!(lab.codes(":edit"), ["not-a-function"]);
    lab.host.edited_text = ":load b.slti".into();
    assert_eq!(lab.declare(":edit").value("b"), "7");
    assert_eq!(lab.host.edits, [("dir/b.slti".into(), 3), ("dir/a.slti".into(), 2)]);
}

#[test]
fn a_file_that_two_others_load_is_run_once() {
    let mut lab = Lab::new();
    lab.file("t.slti", "type T")
        .file("a.slti", ":load t.slti\nassume a : T")
        .file("b.slti", ":load t.slti\nassume f : T → ℕ");
    assert_eq!(
        lab.file("all.slti", ":load a.slti\n:load b.slti").declare(":load all.slti").type_of("f a"),
        "ℕ"
    );
}

#[test]
fn save_restores_the_same_meaning() {
    let mut lab = Lab::new();
    lab.file("a.slti", "def base = 10").declare(":load a.slti\ndef kept = suc base");
    lab.file("a.slti", "").text(":reload");
    lab.declare("type T = ℕ\n-- The first.\ndef a : T = 1\ntype T = 𝔹\ndata A × B = both A (List B) | more (A × B) with fold\nassume k : T#1 → T");
    lab.declare("add a 2\ndef three = it\nnot true\ndef a = k a\n:set inference combined\ndef c = rapp z (λy. y)");
    lab.text("def bad = z z");
    let saved = lab.declare(":save out.slti").read("out.slti");
    assert_snapshot!(saved);
    let questions = "a\na#1\nthree\nkept\nc\n:type fold\n:type pair";
    let mut fresh = Lab::new();
    assert_eq!(
        fresh.file("out.slti", saved).declare(":load out.slti").all(questions),
        lab.all(questions)
    );
}

#[test]
fn save_does_not_replace_a_loaded_file_that_it_did_not_write() {
    let mut lab = Lab::new();
    lab.file("work.slti", "def a = 1\ndef b = oops").text(":load work.slti");
    assert_eq!(lab.codes(":save work.slti"), ["file"]);
    assert_eq!(lab.read("work.slti"), "def a = 1\ndef b = oops");
    assert!(lab.text(":save out.slti").contains("leaving out 1 failed definition"));
    lab.declare(":load out.slti\n:save out.slti");
}

#[test]
fn fail_succeeds_only_on_failure_and_changes_nothing() {
    let mut lab = Lab::new();
    let reply = lab.json(":fail def a = z z");
    assert_eq!(
        (reply["ok"] == true, reply["errors"][0]["code"].as_str()),
        (true, Some("not-a-function"))
    );
    assert_eq!(
        lab.codes(":fail def a = z\n:type a\n:fail :set inference local\n:type right [𝔹] z"),
        ["unexpected-success", "unbound-variable", "unexpected-success"]
    );
    assert_eq!(
        lab.file("a.slti", "def b = z\nz z").declare(":fail :load a.slti").codes(":type b"),
        ["unbound-variable"]
    );
}

#[test]
fn an_interrupt_stops_the_item_and_keeps_the_declarations() {
    let mut lab = Lab::new();
    lab.declare("def a = 1").session.interrupt_flag().store(true, Ordering::Relaxed);
    assert_eq!(lab.codes("def a = 2\ndef b = 3"), ["interrupted"]);
    lab.session.interrupt_flag().store(false, Ordering::Relaxed);
    assert_eq!(lab.value("a"), "1");
}

#[test]
fn shorthands_and_prefixes() {
    let mut lab = Lab::new();
    for (short, long) in [
        (":t z", ":type z"),
        (":c z : ℕ", ":check z : ℕ"),
        (":e z", ":elab z"),
        (":i z", ":info z"),
        (":?", ":help"),
        (":r", ":reload"),
        (":er z", ":erase z"),
        (":a id z", ":annotations id z"),
        (":ex a.txt z", ":export a.txt z"),
    ] {
        assert_eq!(lab.declare(short).text(short), lab.text(long));
    }
    assert!(lab.declare(":l church\n:q").session.has_quit());
}

#[test]
fn help_fits_a_screen_and_its_examples_run() {
    let mut lab = Lab::new();
    let overview = lab.text(":help");
    assert!(overview.lines().count() <= 22);
    assert_snapshot!(
        overview
            + &session(
                &mut lab,
                &[":help trace", ":help syntax", ":help rules", ":set", ":browse fold"]
            )
    );
    let notes = "\n\ndef three = suc 2\ndef double (n : ℕ) = add n n";
    lab.file("notes.slti", notes).host.edited_text = notes.into();
    for command in lab.session.complete(":").candidates {
        let help = lab
            .declare(":reset\n:load notes.slti\n:tutorial 1\n:erase three\n:type z")
            .field(&format!(":help {command}"), "text");
        let lines = Vec::from_iter(help.rsplit_once("example").unwrap().1.lines().map(str::trim));
        let example = lines.join("\n");
        assert!(
            lines.last().unwrap().starts_with(&command) && lab.json(&example)["ok"] == true,
            "{example}"
        );
        lab = Lab { host: lab.host, ..Lab::new() };
    }
}

#[test]
fn completion() {
    let mut lab = Lab::new();
    lab.declare("def lengthy = z");
    for (line, start, candidates) in [
        (":ty", 0, &[":type", ":type-at", ":types"][..]),
        (":trace +s", 7, &["+spec"]),
        (":type id (leng", 10, &["length", "lengthy"]),
        ("λcounter:Li", 10, &["List"]),
        ("λx:Na", 4, &["Nat"]),
        ("λx:Bo", 4, &["Bool"]),
        ("λcounter:ℕ. cou", 15, &["counter"]),
        (":set inference co", 15, &["colored", "combined"]),
        (":help ?F", 6, &["?Forall"]),
        ("id \\lambda", 3, &["λ"]),
        ("ℕ \\to", 4, &["→"]),
        ("\\for", 0, &["∀"]),
        ("\\t", 0, &[]),
    ] {
        let completion = lab.session.complete(line);
        assert_eq!(
            (completion.start, completion.candidates),
            (start, candidates.iter().map(|&it| it.to_owned()).collect()),
            "{line}"
        );
    }
    assert!(lab.session.complete(":load ch").is_path);
    lab.declare(":set subtyping on");
    assert_eq!(lab.session.complete("λx:Bo").candidates, ["Bool", "Bot"]);
}

#[test]
fn hints_show_the_type_of_a_complete_term_only() {
    let mut lab = Lab::new();
    assert_eq!(lab.session.hint(":eval pair z true", lab.layout).as_deref(), Some("  : ℕ × 𝔹"));
    for line in ["pair z", "pair (z", "oops", "z : ℕ", ":help"] {
        assert_eq!(lab.session.hint(line, lab.layout), None, "{line}");
    }
    lab.declare(":set hints off");
    assert_eq!(lab.session.hint("z", lab.layout), None);
}

#[test]
fn each_exercise_accepts_its_solution_and_refuses_its_starting_term() {
    let mut lab = Lab::new();
    lab.declare("def id = z; :set inference local");
    for lesson in 1..=10 {
        let text = lab.field(":tutorial next", "text");
        assert!(
            text.starts_with(&format!("Lesson {lesson}."))
                && text.contains("slti> ")
                && text.lines().count() <= 24,
            "{text}"
        );
        let term = text.lines().find_map(|line| line.strip_prefix("  term ")).unwrap();
        assert_eq!(lab.json(&format!(":solve {term}"))["ok"], false, "{term}");
        let solution = lab.field(":tutorial solution", "text");
        assert!(lab.field(&solution, "message").starts_with("Correct."));
    }
    for lesson in [12, 13] {
        let text = lab.field(&format!(":tutorial {lesson}"), "text");
        let term = text.lines().find_map(|line| line.strip_prefix("  term ")).unwrap();
        assert!(
            text.lines().count() <= 24 && lab.json(&format!(":solve {term}"))["ok"] == false,
            "{text}"
        );
        let solution = lab.field(":tutorial solution", "text");
        assert!(lab.field(&solution, "message").starts_with("Correct."));
    }
    assert!(lab.text(":tutorial 1").contains(":set subtyping off"));
    lab.declare(":set subtyping off");
    lab.text(":tutorial 1\n:solve λf x. f (f x)");
    assert_eq!(lab.json(":types")["subterms"][0]["text"], "λf x. f (f x)");
    for cheat in [
        "λf:ℕ → ℕ. f",
        "bot [(ℕ → ℕ) → ℕ → ℕ]",
        "λf:𝔹 → 𝔹. λx:𝔹. f (f x)",
        "λf x. f (f x) : (ℕ → ℕ) → ℕ → ℕ",
    ] {
        assert_eq!(lab.codes(&format!(":solve {cheat}")), ["wrong-answer"], "{cheat}");
    }
}

#[test]
fn each_released_prefix_keeps_its_command() {
    // Each command of 0.1, cut where its shortest prefix ends.
    const RELEASED: &str = "type| ch|eck el|ab ev|al red|uce tr|ace st|ep m|atch ex|port types| type-|at \
        w|hy a|nnotations er|ase fi|x co|mpare fa|il i|nfo b|rowse l|oad rel|oad ed|it sa|ve res|et \
        se|t tu|torial so|lve h|elp q|uit";
    let mut lab = Lab::new();
    let mut prefixes =
        vec![("t", "type"), ("c", "check"), ("e", "elab"), ("r", "reload"), ("?", "help")];
    let commands: Vec<(usize, String)> = RELEASED
        .split_whitespace()
        .map(|it| (it.find('|').unwrap(), it.replace('|', "")))
        .collect();
    for (shortest, name) in &commands {
        prefixes.extend((*shortest..=name.len()).map(|length| (&name[..length], name.as_str())));
    }
    for (prefix, name) in prefixes {
        let help = lab.field(&format!(":help :{prefix}"), "text");
        assert_eq!(help.split_whitespace().next(), Some(&*format!(":{name}")), ":{prefix}");
    }
}
