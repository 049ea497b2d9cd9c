//! Stops the meter at each step of small items, under every command. The reply must be the right
//! one or a limit, and the session must be none the worse.

use std::io::{self, Cursor, ErrorKind, Read};
use std::path::Path;
use std::sync::atomic::Ordering;

use serde_json::{Value, json};
use slti::internals::{Limit, fork, trap};
use slti::{Host, Input, LanguageServer, Layout, Reply, Session, Strategy};

use crate::lab::list;

const CONTEXT: &str = "data N = z | suc N with foldN; data B = yes | no with if
data List X = nil | cons X (List X); type K A C = A; assume bot : ∀X. X
assume pair : ∀X Y. X → Y → List (X → Y); def id : ∀X. X → X = ΛX. λx. x
assume compose : ∀X Y Z. (Y → Z) → (X → Y) → X → Z
assume later : ∀X. X → ∀Y. Y → X; :load f
def mine = id kept; def broken : N = suc yes; id z";

const QUESTIONS: [&str; 19] = [
    ":type",
    ":check",
    ":elab",
    ":eval",
    ":reduce",
    ":trace",
    ":trace +spec +tree",
    ":trace +brief +blank",
    ":trace +explicit",
    ":ml",
    ":step",
    ":types",
    ":why",
    ":annotations",
    ":erase",
    ":fix",
    ":compare",
    ":assert",
    ":fail",
];

const QUERIES: [&str; 16] = [
    "id [N → N] suc z : N",
    "id id [B] yes",
    "later [_] z [B] yes : K N B",
    "ΛX. λx:X. let y : X = x in (id y : X)",
    "foldN (suc z) no (λb. if b no yes) : B",
    "cons z nil",
    "λx. x",
    "pair yes yes : List (N → N)",
    "bot z",
    "id [B] z : N",
    "suc _",
    "later (λx. suc oops) broken",
    "let {X, r} = {*N, {z, λn. n}} as ∃X. {X, X → N} in r.2 r.1",
    "match cons z (nil [N]) with nil → (z, z) | cons n _ → if yes then (n, z) else bot [List (N → N)]",
    "λr. match r.a with z → {*B, no} | suc _ → r.b",
    "{a = z, b = {c = yes}} : {b : {c : N}, a : N}",
];

/// These are asked under `relaxed`.
const WAITING: [&str; 4] = [
    "compose (λy. y) (λx. cons x nil) z",
    "compose [N] (λy:N. later y) (λx:N. x) z [B] : B → N",
    "cons (cons z (nil [N])) (nil [List N])",
    "compose (λy. y) nil",
];

/// These are asked with subtyping.
const BOUNDED: [&str; 8] = [
    "if yes {a = z, b = z} {a = yes} : {a : Top}",
    "foldN z {a = z, b = z} (λr. {a = r.a})",
    "(ΛX. ΛY<:List X. λy:Y. y) (cons z (nil [Bot]))",
    "(ΛX<:N. λx:X. suc x) yes",
    "let {X, r} = {*N, {z, λn. n}} as ∃X<:N. {X, X → N} in r",
    "λn:N. match n with z → id | suc m → suc",
    "λr. {suc r.a, if r.b z z}",
    "compose (λy. y) (λx. cons x nil) _",
];

const OTHERS: [&str; 27] = [
    "def a : N → N = id (λx. x)",
    "def a : B = id z",
    "data T X = leaf | node (T X) (K X N) with fold",
    "type A X = ∀Y. K X Y → Y",
    "assume a : K N B",
    "def a [X] (x : X) : List X = cons x nil",
    "{T, t} = {*N, z} as ∃X. X",
    ":match ∀X. X → X := ? → ? → N",
    ":type-at f:2:15",
    ":type-at g:2:15",
    ":info id K",
    ":browse i",
    ":export o.json",
    ":export +slides o.tex id z",
    ":export o.typ id z",
    ":assert id (suc z) = foldN (suc z) z suc",
    ":assert cons z (nil [N]) = nil [N]",
    ":exercise 1 id : ∀X. X → X",
    ":save o",
    ":load g",
    ":reload",
    ":edit",
    ":reset",
    ":set budget 9",
    ":help type",
    ":report",
    ":report g",
];

#[derive(Default)]
struct Recorder {
    replies: Vec<Reply>,
    written: Vec<String>,
    is_edited: bool,
}

impl Host for Recorder {
    fn reply(&mut self, reply: Reply) {
        self.replies.push(reply);
    }

    fn open(&mut self, path: &Path) -> io::Result<Box<dyn Read>> {
        let name = if self.is_edited { "gone" } else { "kept" };
        match path.to_str() {
            Some("f" | "g") => Ok(Box::new(Cursor::new(format!("type T\ndef {name} = id z")))),
            _ => Err(ErrorKind::NotFound.into()),
        }
    }

    fn write(&mut self, _: &Path, contents: &str) -> io::Result<()> {
        self.written.push(contents.to_owned());
        Ok(())
    }

    fn edit(&mut self, _: &Path, _: usize) -> io::Result<()> {
        Ok(())
    }
}

/// The replies to `item` in a copy of `session`, and what it wrote.
fn outcome(session: &Session, item: &str) -> (Vec<Value>, Vec<String>, Session) {
    let mut copy = fork(session);
    let mut host = Recorder { is_edited: true, ..Recorder::default() };
    copy.run(Input::Prompt, item, &mut host);
    copy.interrupt_flag().store(false, Ordering::Relaxed);
    let read = |reply: &Reply| match reply.json(Layout::default()) {
        Some(line) => serde_json::from_str(&line).unwrap(),
        None => json!({ "declared": reply.output(Layout::default()) }),
    };
    (host.replies.iter().map(read).collect(), host.written, copy)
}

fn codes(reply: &Value) -> Vec<&str> {
    let errors = reply["errors"].as_array().into_iter().flatten();
    let mut codes: Vec<&str> = errors.filter_map(|error| error["code"].as_str()).collect();
    codes.dedup();
    codes
}

/// Whether a row is the right one, but perhaps for other strategies that there was no time to try.
fn is_row(stopped: &Value, right: &Value) -> bool {
    let (mut stopped, mut right) = (stopped.clone(), right.clone());
    let [some, all] = [&mut stopped, &mut right].map(|it| it["needless_under"].take());
    stopped == right && list(&some).iter().all(|it| list(&all).contains(it))
}

/// Help that has an allowance of its own may be cut short, but what is left of it must be true.
fn is_right_but_for_help(item: &str, stopped: &Value, right: &Value) -> bool {
    if item.starts_with(":fix") && stopped["ok"] != right["ok"] {
        return stopped["notes"][0].as_str().is_some_and(|note| note.contains("gave up"));
    }
    let is_start = |key: &&str| match (stopped[key].as_array(), right[key].as_array()) {
        (Some(some), Some(all)) => {
            let is_whole = some.len() == all.len();
            some.iter().zip(all).all(|(it, row)| is_row(it, row))
                && (is_whole || some.len() < all.len() && stopped["abridged"] == true)
        }
        (some, all) => some == all,
    };
    let same =
        ["ok", "elab", "value", "count", "derivation", "subterms", "type_arguments", "declared"];
    same.iter().all(|key| stopped[key] == right[key])
        && (stopped["type"] == right["type"] || item.starts_with(":fix"))
        && ["steps", "annotations"].iter().all(is_start)
        && codes(stopped) == codes(right)
}

/// Past `dense` steps, which only a search for a repair takes, the stops are spaced ever wider.
fn sweep(items: impl Iterator<Item = String>, dense: usize) {
    sweep_under(Strategy::Spine, items, dense);
}

fn sweep_under(strategy: Strategy, items: impl Iterator<Item = String>, dense: usize) {
    let mut session = Session::without_prelude();
    session.set_strategy(strategy);
    sweep_in(session, items, dense);
}

fn sweep_in(mut session: Session, items: impl Iterator<Item = String>, dense: usize) {
    session.run(Input::Script("context"), CONTEXT, &mut Recorder::default());
    for item in items {
        let (right, right_text, _) = outcome(&session, &item);
        for limit in [Limit::Work, Limit::Interrupted] {
            for steps in std::iter::successors(Some(0), |it| Some(it + 1 + it / dense * it / 8)) {
                let ((stopped, text, after), has_stopped) =
                    trap::after(steps, limit, || outcome(&session, &item));
                let place = || format!("{item}, {limit:?} at {steps}: {stopped:?}\nnot {right:?}");
                let has = |code: &str| stopped.iter().any(|reply| codes(reply).contains(&code));
                assert!(!has("internal"), "{}", place());
                if has("limit") || has("interrupted") {
                    let old = after.hint("pair mine it", Layout::default());
                    assert!(text.is_empty() && old.is_some(), "{}", place());
                } else if stopped != right {
                    let agree = |(it, right)| is_right_but_for_help(&item, it, right);
                    let is_right =
                        stopped.len() == right.len() && stopped.iter().zip(&right).all(agree);
                    assert!(is_right && limit == Limit::Work, "{}", place());
                } else {
                    assert_eq!(text, right_text, "{}", place());
                }
                if !has_stopped {
                    break;
                }
            }
        }
        assert_eq!(outcome(&session, &item).0, right, "{item}, after all the stops");
    }
}

fn questions(queries: &[&str]) -> impl Iterator<Item = String> {
    queries.iter().flat_map(|query| QUESTIONS.map(|question| format!("{question} {query}")))
}

#[test]
fn a_stopped_question_gives_the_right_reply_or_a_limit() {
    sweep(questions(&QUERIES), 24);
    sweep_under(Strategy::Relaxed, questions(&WAITING), 24);
}

#[test]
fn so_does_one_with_subtyping() {
    for strategy in [Strategy::Spine, Strategy::Relaxed] {
        let mut session = Session::without_prelude();
        session.set_strategy(strategy);
        session.enable_subtyping();
        let others =
            [":subtype ∀X<:N. List X → X <: ∀X<:N. List Bot → N", "def a = if yes z no", ":save o"];
        sweep_in(session, questions(&BOUNDED).chain(others.map(str::to_owned)), 24);
    }
}

#[test]
fn so_does_any_other_item() {
    sweep(OTHERS.into_iter().map(str::to_owned), 100);
}

#[test]
#[ignore = "slow; CI runs it"]
fn so_does_a_stop_at_every_step() {
    sweep(questions(&QUERIES).chain(OTHERS.map(str::to_owned)), 4_000);
    sweep_under(Strategy::Relaxed, questions(&WAITING), 4_000);
    // Only a long search gets as far as a plan that picks among waiting tasks.
    sweep([":fix compose [N] (λy. z) (later (λx. z) (λg. z)) z".to_owned()].into_iter(), 9_000);
}

#[test]
fn an_interrupted_language_server_sends_what_it_would_have_sent() {
    let text = "data N = z | s N; type T\ndef id = ΛX. λx:X. x\n\
        def p n = match id n with z → z | s m → m\n:assert s z = id z";
    let document =
        json!({ "uri": "file:///main", "languageId": "slti", "version": 1, "text": text });
    let [start, place, end] =
        [(0, 0), (2, 16), (9, 0)].map(|(line, it)| json!({ "line": line, "character": it }));
    let context = json!({ "diagnostics": [], "includeDeclaration": true, "triggerKind": 1 });
    let params = json!({
        "textDocument": document, "position": place, "range": { "start": start, "end": end },
        "context": context, "newName": "same",
    });
    let exchange = || {
        let mut server = LanguageServer::new(Session::without_prelude());
        server.receive(&json!({ "id": 0, "method": "initialize", "params": {} }).to_string());
        server.receive(&json!({ "method": "textDocument/didOpen", "params": params }).to_string());
        for method in ["hover", "codeAction", "completion", "rename", "inlayHint"] {
            let method = format!("textDocument/{method}");
            server
                .receive(&json!({ "id": method, "method": method, "params": params }).to_string());
        }
        let mut sent = Vec::new();
        while let Some(messages) = server.work(&mut Recorder::default()) {
            server.interrupt_flag().store(false, Ordering::Relaxed);
            sent.extend(messages);
        }
        sent
    };
    let right = exchange();
    assert!(right.len() == 8 && right.iter().all(|it| !it.contains("\"error\"")), "{right:?}");
    for steps in (0..).step_by(37) {
        let (sent, has_stopped) = trap::after(steps, Limit::Interrupted, exchange);
        assert_eq!(sent, right, "at {steps}");
        if !has_stopped {
            break;
        }
    }
}
