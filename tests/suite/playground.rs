//! The playground's engine, without a browser.

use serde_json::{Value, json};
use slti::internals::Worker;

use crate::lab::column;

/// The replies that the page shows for the open file `name`: each one's first line, and its text.
pub fn shown(name: &str, texts: Value) -> Vec<(Option<u64>, String)> {
    let files = json!({ "name": name, "texts": texts });
    let order = json!({ "kind": "run", "files": files, "columns": 400, "crashes": [] });
    let mut replies = Vec::new();
    for news in Worker::default().obey(order).unwrap() {
        let coloured = column(&news["paragraphs"], "text").concat();
        let text = anstream::adapter::strip_str(&coloured).to_string();
        if news["kind"] == "reply" {
            replies.push((news["lines"][0].as_u64(), text));
        }
    }
    replies
}

/// The page's part: it holds the file and what was kept, and may lose its engine at any time.
#[derive(Default)]
struct Visitor {
    engine: Worker,
    file: &'static str,
    kept: Vec<Value>,
    is_in_lesson: bool,
}

impl Visitor {
    fn order(&mut self, order: Value) -> Vec<Value> {
        self.engine.obey(order).unwrap()
    }

    fn files(&self) -> Value {
        json!({ "name": "a.slti", "texts": { "a.slti": self.file, "lib.slti": "def lib = 9" } })
    }

    fn enter(&mut self, text: &str) -> Vec<Value> {
        let past = json!({ "files": self.files(), "kept": self.kept, "crashes": [], "isInLesson": self.is_in_lesson });
        let order =
            json!({ "kind": "enter", "past": past, "text": text, "isForced": true, "columns": 80 });
        let mut news = self.order(order);
        let kept = news.iter().filter(|it| it["kind"] == "kept");
        self.kept.extend(kept.map(|it| it["text"].clone()));
        news.retain(|it| it["kind"] != "began");
        news
    }
}

#[test]
fn a_new_engine_answers_as_the_old_one_would() {
    let lines = [
        "def m = suc n",
        "m",
        "def m = suc true",
        "add it m",
        ":set budget 3",
        "not (not (not (not true)))",
        "it",
        ":set budget 1000; def n = true",
        "n#1",
        ":set inference local",
        ":type rapp z (λy. y) : ℕ",
        ":fix",
        ":trace +brief id n",
        ":export a.txt",
        ":load lib",
        "lib",
        ":reload",
        ":quit",
        "pair lib m",
        ":tutorial 2",
        ":solve ΛX Y. λx y. x",
        ":reset",
        ":browse lib",
        "n",
        ":set",
        ":tutorial next",
        ":save b.slti",
    ];
    for is_in_lesson in [false, true] {
        let [mut steady, mut stopped] =
            [(); 2].map(|()| Visitor { file: "def n = 2", is_in_lesson, ..Visitor::default() });
        for line in lines {
            stopped.engine = Worker::default();
            let news = steady.enter(line);
            assert!(!news.is_empty(), "{line}");
            assert_eq!(stopped.enter(line), news, "{line}");
        }
    }
}

#[test]
fn a_link_carries_the_files_that_any_command_reads() {
    let main = "def rec spin (n : ℕ) : ℕ = spin n\nspin 0\n:load a\n:load gone\n:load church\n:report c\n:tutorial d.md\n\
                :save e.slti\n-- :load e\n:quit\n:load e";
    let texts = json!({
        "main.slti": main, "a.slti": ":load b", "b.slti": "", "c.slti": "", "d.md": "", "e.slti": "",
    });
    let files = json!({ "name": "main.slti", "texts": texts });
    let order = json!({ "kind": "reads", "files": files, "crashes": [] });
    let news = Worker::default().obey(order).unwrap();
    assert_eq!(news.last().unwrap()["names"], json!(["a.slti", "b.slti", "c.slti", "d.md"]));
    assert_eq!(news.last().unwrap()["missing"], json!(["gone.slti"]));
}

#[test]
fn an_item_that_crashed_fails_alone() {
    let mut visitor = Visitor { file: "def a = 1\ndef b = 2\nb\na", ..Visitor::default() };
    let crashes = json!([{ "item": 10, "cause": null }]);
    let news = visitor.order(
        json!({ "kind": "run", "files": visitor.files(), "columns": 80, "crashes": crashes }),
    );
    let replies: Vec<&Value> = news.iter().filter(|it| it["kind"] == "reply").collect();
    let verdicts: Vec<Value> = replies.iter().map(|it| json!([it["lines"][0], it["ok"]])).collect();
    assert_eq!(json!(verdicts), json!([[1, true], [2, false], [3, false], [4, true]]));
    assert!(replies[1].to_string().contains("error[limit]"));
}

#[test]
fn an_edit_gives_no_typed_name_an_older_meaning_unannounced() {
    let mut visitor = Visitor { file: "def n = 2", ..Visitor::default() };
    visitor.enter("100\nadd n 1\ndef a = it\ndef x = 1\ndef x = suc n\ndef y = x");
    visitor.kept.push(json!(":load gone"));
    visitor.file = "def m = 2";
    let news = visitor.enter("a\ny");
    let notes = news
        .iter()
        .filter_map(|it| it["text"].as_str().filter(|_| it["kind"] == "note")?.split('`').nth(1));
    assert_eq!(Vec::from_iter(notes), ["def a = it", "def x = suc n", "def y = x", ":load gone"]);
    let verdicts = news.iter().filter_map(|it| it["ok"].as_bool());
    assert_eq!(Vec::from_iter(verdicts), [false, false]);
    visitor.file = "def n = 2";
    let news = visitor.enter(":assert add a y = 6");
    let [note, reply, ..] = &news[..] else { panic!("{news:#?}") };
    assert!(note["text"].as_str().unwrap().starts_with("`:load gone` fails now"));
    assert_eq!(reply["ok"], true);
}

#[test]
fn a_repair_of_an_older_text_is_not_applied() {
    let mut visitor = Visitor { file: "def one = cons 1 nil", ..Visitor::default() };
    visitor.enter(":fix one");
    visitor.file = "def one = λx. add x 1";
    let is_applied = |news: Vec<Value>| news.iter().any(|it| it["kind"] == "rewritten");
    assert!(!is_applied(visitor.enter(":apply")));
    assert!(is_applied(visitor.enter(":fix one\n:apply")));
}

#[test]
fn a_check_in_a_sheet_repeats_no_signature() {
    let sheet = ":exercise 1 a : ℕ\n:hidden def a = 1\n:assert a = 1\n:require a fewest";
    let shown = shown("sheet", json!({ "sheet": sheet }));
    let signatures = shown.iter().filter(|(_, text)| text.contains("a : ℕ"));
    assert_eq!(Vec::from_iter(signatures.map(|(line, _)| *line)), [Some(2)]);
}
