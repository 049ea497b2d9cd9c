use std::io::Write;
use std::process::{Command, Stdio};
use std::sync::atomic::Ordering;

use serde_json::{Value, json};
use slti::{LanguageServer, Session};

use super::{Editor, MAIN, offset_by};
use crate::lab::{list, string};

#[test]
fn positions_count_the_text_as_it_was_sent() {
    let units = [
        (json!(null), char::len_utf16 as fn(char) -> usize),
        (json!(["utf-7", "utf-16"]), char::len_utf16),
        (json!(["utf-8", "utf-16"]), char::len_utf8),
        (json!(["utf-32"]), |_| 1),
    ];
    for ((offered, units), end) in
        units.iter().flat_map(|it| ["\n", "\r\n", "\r"].map(|end| (it, end)))
    {
        let name = "e\u{301}\u{212a}";
        let text = format!(
            "\u{feff}def {name} : 𝔹 = 1{end}{end}\u{feff}λ(x : 𝔹). {{- 😀 -}} and {name} oops{end}"
        );
        let mut editor = Editor::with(json!({ "general": { "positionEncodings": offered } }));
        let quoted = |range: &Value| {
            &text
                [offset_by(&text, &range["start"], *units)..offset_by(&text, &range["end"], *units)]
        };
        let errors = editor.open(&text).diagnostics_of(MAIN).clone();
        assert_eq!(
            Vec::from_iter(list(&errors).iter().map(|it| quoted(&it["range"]))),
            ["1", "oops"]
        );

        let mut position = errors[1]["range"]["start"].clone();
        position["character"] = (position["character"].as_u64().unwrap() - 2).into();
        let uses = editor.ask(
            "documentHighlight",
            json!({ "textDocument": { "uri": MAIN }, "position": position }),
        );
        assert_eq!(Vec::from_iter(list(&uses).iter().map(|it| quoted(&it["range"]))), [name, name]);

        let changes = [(1, "x"), (0, "true")]
            .map(|(it, new)| json!({ "range": errors[it]["range"], "text": new }));
        let params =
            json!({ "textDocument": { "uri": MAIN, "version": 1 }, "contentChanges": changes });
        editor.notify("textDocument/didChange", params);
        assert_eq!(editor.diagnostics_of(MAIN), &json!([]));
    }
}

#[test]
fn a_position_past_the_end_of_its_line_is_at_the_end() {
    let mut editor = Editor::on("suc\r\n1");
    let far = json!({ "line": 0, "character": 99 });
    let change = json!({ "range": { "start": far, "end": far }, "text": " true" });
    editor.notify(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": MAIN, "version": 1 }, "contentChanges": [change] }),
    );
    editor.text = "suc true\r\n1".into();
    assert_eq!(editor.errors(), ["mismatch: true"]);
    let hover = editor.ask("hover", json!({ "textDocument": { "uri": MAIN }, "position": far }));
    assert_eq!(editor.quoted(&hover["range"]), "true");
}

#[test]
fn half_of_a_surrogate_pair_is_one_unit_of_text() {
    let mut editor = Editor::new();
    editor.text = "{- \u{fffd} 𝔹 \\ud83d -} oops".into();
    let message = Editor::opening(MAIN, &editor.text).to_string();
    editor.server.receive(&message.replace('\u{fffd}', "\\ud83d").replace('𝔹', "\\ud835\\udd39"));
    editor.settle();
    assert_eq!(editor.errors(), ["unbound-variable: oops"]);
}

#[test]
fn a_client_that_declares_nothing_gets_the_plainest_answers() {
    let mut editor = Editor::with(json!({}));
    editor.open("data T = a\ndef b : ℕ = a");
    let error = editor.diagnostics_of(MAIN)[0].clone();
    assert!(error["relatedInformation"].is_null());
    assert!(string(&error["message"]).ends_with("\nmain.slti:2:9: expected because of this type"));
    assert_eq!(
        editor.at("hover", "data ‸T")["contents"],
        json!({ "kind": "plaintext", "value": "type T" })
    );
    assert_eq!(editor.all("documentSymbol")[2]["location"]["uri"], MAIN);
    assert!(
        list(&editor.at("completion", "ℕ = ‸a")["items"])
            .iter()
            .all(|it| it["kind"].as_u64() <= Some(18))
    );
    assert!(editor.heard.iter().all(|it| it["id"].is_null()), "it is asked nothing");
}

#[test]
fn edits_name_their_version_for_a_client_that_checks_it() {
    let mut editor =
        Editor::with(json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } }));
    let edit = editor.open("def a = 1").replace("1", "2").rename("‸a", "b")["result"].clone();
    assert_eq!(edit["documentChanges"][0]["textDocument"], json!({ "uri": MAIN, "version": 1 }));
}

#[test]
fn a_malformed_message_gets_an_error_and_the_server_lives() {
    let mut editor = Editor::on("suc 1");
    for (message, id, code) in [
        ("{", json!(null), -32700),
        ("[]", json!(null), -32600),
        (r#"{"id": 7}"#, json!(7), -32600),
        (r#"{"id": [], "method": "shutdown"}"#, json!(null), -32600),
        (r#"{"id": "a", "method": "$/nothing"}"#, json!("a"), -32601),
        (
            r#"{"id": 8, "method": "textDocument/hover", "params": {"position": -1}}"#,
            json!(8),
            -32602,
        ),
        (r#"{"id": 9, "method": "textDocument/inlayHint"}"#, json!(9), -32602),
        (r#"{"id": 1, "method": "initialize", "params": {}}"#, json!(1), -32600),
    ] {
        editor.server.receive(message);
        let [response] = &editor.settle()[..] else { panic!("{message}") };
        assert_eq!((&response["id"], &response["error"]["code"]), (&id, &json!(code)), "{message}");
    }
    editor.notify("textDocument/didChange", json!(3));
    assert_eq!(editor.heard.last().unwrap()["method"], "window/logMessage");
    assert!(editor.at("hover", "‸suc").is_object());
    let elsewhere = json!({ "textDocument": { "uri": "file:///closed" }, "position": { "line": 0, "character": 0 } });
    assert!(editor.ask("hover", elsewhere).is_null());
}

#[test]
fn nothing_is_answered_before_initialize_or_after_shutdown() {
    let mut editor = Editor::new();
    editor.server = LanguageServer::new(Session::new());
    assert_eq!(editor.request("shutdown", json!(null))["error"]["code"], -32002);
    editor.request("initialize", json!({ "capabilities": {} }));
    assert_eq!(editor.request("shutdown", json!(null)).get("result"), Some(&Value::Null));
    assert_eq!(editor.request("workspace/symbol", json!({ "query": "" }))["error"]["code"], -32600);
    assert_eq!((editor.open("oops").heard.len(), editor.server.exited()), (0, None));
    editor.notify("exit", json!(null));
    assert_eq!(editor.server.exited(), Some(true));
}

#[test]
fn a_request_is_about_the_text_of_its_time_unless_it_is_cancelled() {
    let mut editor = Editor::on("id 1");
    for id in [1, 2] {
        editor.post(json!({ "id": id, "method": "textDocument/hover", "params": editor.about(3) }));
    }
    editor.post_edit(3..4, "true");
    editor.post(json!({ "method": "$/cancelRequest", "params": { "id": 2 } }));
    editor.server.interrupt_flag().store(true, Ordering::Relaxed);
    let cancelled = editor.step().unwrap();
    assert_eq!((&cancelled[0]["id"], &cancelled[0]["error"]["code"]), (&json!(2), &json!(-32800)));
    assert!((0..3).all(|_| editor.step().unwrap().is_empty()), "an interrupted answer is not sent");
    editor.server.interrupt_flag().store(false, Ordering::Relaxed);
    let [answer] = &editor.settle()[..] else { panic!() };
    assert!(string(&answer["result"]["contents"]["value"]).contains("1 : ℕ"));
}

#[test]
fn in_a_large_document_hints_for_a_text_that_is_gone_give_way_to_the_edit() {
    let mut editor = Editor::on(&format!("id 1 -- {}", "long ".repeat(10_000)));
    for id in [1, 2] {
        editor.post_edit(3..4, &id.to_string());
        editor.post(
            json!({ "id": id, "method": "textDocument/inlayHint", "params": editor.about(2) }),
        );
    }
    let [stale, latest] = &editor.settle()[..] else { panic!() };
    assert_eq!(
        (&stale["error"]["code"], &latest["result"][0]["label"]),
        (&json!(-32801), &json!("[ℕ]"))
    );
}

/// The exit status and the output of the binary, when these messages are all its input.
fn served(flags: &[&str], messages: &[String]) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_slti"));
    let mut child =
        command.args(flags).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(messages.concat().as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

fn framed(message: impl ToString) -> String {
    format!("Content-Length: {}\r\n\r\n{}", message.to_string().len(), message.to_string())
}

#[test]
fn the_binary_serves_on_its_standard_streams() {
    let text = ":load /dev/stdin\n:set budget 1000000000000\nfoldNat 1000000000000 0 suc\nnot 1";
    let mut messages = vec![
        framed(json!({ "id": 1, "method": "initialize", "params": { "capabilities": {} } })),
        "Content-Length: 99999999999999\r\n\r\n".to_owned(),
        framed(r#"{"id": 2, "method": 5}"#),
        framed(Editor::opening(MAIN, text)),
    ];
    let (status, output) = served(&["--lsp", "--ascii"], &messages);
    assert_eq!(status, 1, "the client left without a shutdown");
    for part in [r#""id":2,"error":{"code":-32600"#, r#""code":"file""#, "`1` has type `Nat`"] {
        assert!(output.contains(part), "{part} in {output}");
    }
    messages.extend(
        [json!({ "id": 3, "method": "shutdown" }), json!({ "method": "exit" })].map(framed),
    );
    assert_eq!(served(&["--lsp", "--stdio"], &messages).0, 0);
}
