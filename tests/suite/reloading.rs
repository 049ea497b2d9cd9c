//! Sequences of loads, reloads and saves that must keep every meaning.

use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::Ordering;

use slti::{Host, Input, Reply};

use crate::lab::{Lab, string};

/// What `item` says in a fresh session that has loaded the file `name` of `lab`.
fn once_loaded(lab: &Lab, name: &str, item: &str) -> String {
    Lab::new().file(name, lab.read(name)).declare(&format!(":load {name}")).text(item)
}

#[test]
fn every_command_finds_the_same_file_for_a_name() {
    let mut lab = Lab::new();
    lab.file("hw.slti", "def a = 1").file("hw1.2.slti", "def b = 2").host.edited_text =
        "def a = 3".into();
    assert_eq!(lab.declare(":load hw\n:load hw1.2\n:edit hw").value("add a b"), "5");
    assert_eq!(lab.json(":type-at hw:1:9")["subterms"][0]["text"], "3");
    assert_eq!(lab.codes(":save hw"), ["file"]);
    assert!(lab.declare(":save +force hw").read("hw.slti").contains("def b = 2"));
    assert!(!lab.host.files.contains_key(Path::new("hw")));
    assert!(lab.declare(":save new").read("new").contains("def a = 3"));
}

#[test]
fn a_name_may_have_its_accents_either_way() {
    let (composed, decomposed) = ("é.slti", "e\u{301}.slti");
    for (stored, typed) in [
        (decomposed, decomposed),
        (decomposed, composed),
        (composed, decomposed),
        ("é/e\u{301}", "é/e\u{301}"),
    ] {
        assert_eq!(
            Lab::new().file(stored, "def a = 1").declare(&format!(":load {typed}")).value("a"),
            "1"
        );
    }
}

#[test]
fn an_edit_to_a_file_that_was_saved_over_takes_effect() {
    let mut lab = Lab::new();
    lab.declare(
        "def q = 5\ndef p = 4\n:save w.slti\n:reset\n:load w.slti\ndef r = 6\n:save w.slti",
    );
    let saved = lab.read("w.slti");
    assert_eq!(lab.declare(":reload\n:save w.slti").read("w.slti"), saved);
    let edited = saved.replace('6', "7").replace("\ndef p = 4\n", "");
    lab.file("w.slti", edited.clone()).declare(":reload\n:save w.slti");
    assert_eq!((lab.read("w.slti"), lab.value("add q r")), (edited, "12".into()));
    assert_eq!(lab.codes("p"), ["unbound-variable"]);
}

#[test]
fn other_files_still_reload_after_a_save_over_a_loaded_one() {
    let mut lab = Lab::new();
    lab.file("n.slti", "def n = 1").declare(":save w\n:load w\n:load n\ndef m = suc n\n:save w");
    assert_eq!(lab.file("n.slti", "def n = 5").declare(":reload").value("m"), "6");
}

#[test]
fn a_text_that_was_saved_over_is_not_heard_from_again() {
    let mut lab = Lab::new();
    lab.file("f", "def a = 1\nsuc a\ndef b = oops").text(":load f\n:save +force f");
    assert_eq!(lab.text(":reload\na"), "Reloaded 1 file.\n1 : ℕ\n");
}

#[test]
fn loading_a_file_again_says_when_the_older_copy_is_still_in_use() {
    let mut lab = Lab::new();
    assert!(!lab.file("f", "def n = 1").text(":load f\nn\n:load f").contains("older copy"));
    assert!(lab.text("def m = n\n:load f").contains("older copy"));
}

#[test]
fn what_was_typed_outlives_a_saved_file_that_gets_its_old_text_back() {
    let mut lab = Lab::new();
    lab.file("f", "def a = 1").declare(":load f\ndef b = suc a\n:save +force f");
    assert!(lab.file("f", "def a = 2").text(":reload").contains("`b` is no longer in `f`"));
    assert_eq!(lab.declare(":reload").value("b"), "3");
}

#[test]
fn a_saved_file_does_not_grow_by_what_each_session_starts_with() {
    let mut lab = Lab::new();
    let start = "def i = 1\ndata C = red\ndef pred = λn:ℕ. pred (pred n)\n:load lib\n";
    lab.file("lib", "def l = pair i red")
        .declare(&format!("{start}def b = pred 9\ndef b = b\ndef b = b\n:save s"));
    let saved = lab.read("s");
    lab = Lab { host: lab.host, ..Lab::new() };
    assert_eq!(
        (lab.declare(&format!("{start}:load s\n:save s")).read("s"), lab.value("b")),
        (saved, "7".into())
    );
}

#[test]
fn what_uses_an_old_it_can_be_saved() {
    let mut lab = Lab::new();
    lab.file("n.slti", "def n = 1").declare(":load n\n1\ndef a = it\nsuc a\n:reload\n:save s.slti");
    assert_eq!(once_loaded(&lab, "s.slti", "pair a it"), "pair 1 2 : ℕ × ℕ\n");
}

#[test]
fn a_forgotten_name_hides_nothing_in_a_saved_file() {
    let mut lab = Lab::new();
    lab.file("f", "def add = mul")
        .declare(":load f\nadd 3 3")
        .file("f", "")
        .declare(":reload\n:save s");
    assert_eq!(once_loaded(&lab, "s", "add 3 3"), "6 : ℕ\n");
    lab.file("f", "def add = mul\ndef n = 3\ndata A × B = p A B")
        .declare(":reload\ndef k = p (add n n) z");
    lab.file("f", "").declare(":reload\n:save s");
    assert_eq!(
        once_loaded(&lab, "s", "pair (add 3 3) k"),
        "pair 6 (p_old 9 0) : ℕ × Product_old ℕ ℕ\n"
    );
    assert!(once_loaded(&lab, "s", "n").contains("unbound-variable"));
}

#[test]
fn a_saved_file_means_the_same_in_a_session_that_redefined_the_prelude() {
    let mut lab = Lab::new();
    lab.declare("def six = add 3 3\ndef add = mul\ntype List = ℕ\ndef l : List#1 ℕ = nil [ℕ]");
    assert_eq!(lab.declare(":save s\n:load s\n:load s").value("add six (suc (length l))"), "6");
}

#[test]
fn it_follows_the_types_of_a_reloaded_file() {
    let mut lab = Lab::new();
    lab.file("c", "data C = red | blue with pick").declare(":load c\nred\ndef k = pick it 1 2");
    assert_eq!(lab.text(":reload\n:type it\nk"), "Reloaded 1 file.\nC\n1 : ℕ\n");
}

#[test]
fn a_kept_declaration_shares_the_types_that_did_not_change() {
    let mut lab = Lab::new();
    lab.file("f", "data C = red\ndef n = 1")
        .declare(":load f\ndata D = d\ndef k = pair (pair red d) n");
    let shown = lab.file("f", "data C = red").text(":reload");
    assert!(shown.contains("`k` no longer checks"), "{shown}");
    assert_eq!(lab.type_of("k : (C × D) × ℕ"), "(C × D) × ℕ");
    assert_eq!(lab.json(":types k")["ok"], true);
}

#[test]
fn a_declaration_that_waited_for_a_file_is_made() {
    let mut lab = Lab::new();
    lab.file("f", "def n = oops").text(":load f\ndef m = suc n");
    assert!(lab.file("f", "def n = 1").text(":reload").contains("`m` had failed, and now checks"));
    assert_eq!(lab.value("m"), "2");
}

#[test]
fn a_file_is_reloaded_under_the_settings_it_was_loaded_with() {
    let mut lab = Lab::new();
    lab.file("f", "def a : ℕ = rapp z (λy. y)\n:set inference local").declare(":load f\n:reload");
    assert_eq!(lab.json(":set")["settings"]["inference"], "local");
    assert_eq!(
        lab.text(":set inference colored\n:reload").lines().last(),
        Some("Reloaded 1 file, under the settings of that load.")
    );
    assert_eq!(lab.declare(":save s\n:reset\n:load s").value("a"), "0");
}

#[test]
fn a_reload_neither_repeats_nor_finishes_an_evaluation() {
    let mut lab = Lab::new();
    lab.file("f", "").declare(":load f\nmul 9 9\n:set budget 20").text("foldNat 64 z suc");
    assert_eq!(lab.declare(":reload").value("it"), "81");
}

#[test]
fn a_file_that_is_gone_does_not_stop_the_others() {
    let mut lab = Lab::new();
    lab.file("a", "def a = 1").file("b", "def b = 2").declare(":load a\n:load b");
    lab.file("b", "def b = 3").host.files.remove(Path::new("a"));
    let reply = lab.json(":reload");
    assert_eq!((&reply["ok"], string(&reply["message"])), (&true.into(), "Reloaded 1 file."));
    assert!(string(&reply["notes"][0]).starts_with("cannot read `a`"));
    assert_eq!(lab.value("add a b"), "4");
}

#[test]
fn files_and_declarations_are_counted_once() {
    let mut lab = Lab::new();
    let shown = lab.file("l", "7").text(":load l\n:load l\n:reload");
    assert_eq!(shown, "7 : ℕ\nLoaded l: 0 declarations.\n".repeat(2) + "7 : ℕ\nReloaded 1 file.\n");
}

#[test]
fn a_files_new_error_is_the_latest_query_after_a_reload() {
    let mut lab = Lab::new();
    lab.file("f", "").declare(":load f\n:type z\n:reload");
    assert_eq!(lab.field(":elab", "elab"), "z");
    lab.file("f", "def l = cons z nil").text(":reload");
    assert_eq!(lab.field(":fix", "term"), "cons z (nil [ℕ])");
}

/// A host whose files are a bug, or a Ctrl-C.
struct Trouble<F>(Vec<Reply>, F);

impl<F: FnMut()> Host for Trouble<F> {
    fn reply(&mut self, reply: Reply) {
        self.0.push(reply);
    }

    fn open(&mut self, _: &Path) -> io::Result<Box<dyn Read>> {
        self.1();
        Ok(Box::new(&b"def n = 9"[..]))
    }
}

#[test]
fn a_panic_is_an_internal_error_and_an_interrupted_reload_changes_nothing() {
    let mut lab = Lab::new();
    lab.file("f", "def n = 1").declare(":load f\ndef m = suc n");
    let mut host = Trouble(Vec::new(), || panic!("on purpose"));
    assert!(!lab.session.run(Input::Prompt, ":reload\n:fail :load f\nm", &mut host));
    let shown: Vec<String> =
        host.0.iter().map(|it| it.errors(lab.layout) + &it.output(lab.layout)).collect();
    assert!(
        shown[..2].iter().all(|it| it.starts_with("error[internal]") && it.contains("on purpose"))
    );
    assert_eq!(shown[2], "2 : ℕ\n");

    let flag = lab.session.interrupt_flag();
    let mut host = Trouble(Vec::new(), || flag.store(true, Ordering::Relaxed));
    assert!(!lab.session.run(Input::Prompt, ":reload", &mut host));
    flag.store(false, Ordering::Relaxed);
    assert_eq!(lab.value("add n m"), "3");
}

#[test]
fn a_reload_keeps_nothing_of_the_one_before() {
    let mut lab = Lab::with_context("");
    let version = |n: usize| format!("type T{n}\nassume t : T{n} → T{n}\ndef n{n} = t\nt");
    lab.file("f", version(0)).declare(":load f\ndef kept = n0\ndef checked = t\n:type t");
    let sizes = (1..100).map(|n| {
        lab.file("f", version(n)).declare(":reload");
        slti::internals::sizes(&lab.session)
    });
    let sizes: Vec<_> = sizes.collect();
    assert_eq!(sizes[1], sizes[98]);
}
