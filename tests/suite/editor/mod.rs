//! The language server, with files in memory. `editors/tests` has it talk to real clients.

mod actions;
mod completion;
mod diagnostics;
mod hints;
mod navigation;
mod protocol;

use serde_json::{Value, json};
use slti::{LanguageServer, Session};

use crate::lab::{Memory, list, string};

pub const MAIN: &str = "file:///w/main.slti";

pub struct Editor {
    pub server: LanguageServer,
    pub host: Memory,
    /// What the server has sent that is no response.
    pub heard: Vec<Value>,
    /// That of the main document, which is the one that requests are about.
    pub text: String,
    pub version: i64,
}

fn capabilities() -> Value {
    json!({
        "textDocument": {
            "hover": { "contentFormat": ["markdown"] },
            "publishDiagnostics": { "relatedInformation": true },
            "codeAction": { "codeActionLiteralSupport": {} },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
        },
    })
}

/// In UTF-16, for text whose lines end in LF or CRLF.
pub fn position(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({ "line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count() })
}

/// By the protocol's definition of lines, with `units` for the width of a character.
pub fn offset_by(text: &str, position: &Value, units: fn(char) -> usize) -> usize {
    let (mut line, mut column) = (0, 0);
    for (offset, character) in text.char_indices().chain([(text.len(), '\0')]) {
        if position["line"] == line && position["character"] == column {
            return offset;
        }
        let ends_line =
            character == '\n' || character == '\r' && !text[offset..].starts_with("\r\n");
        (line, column) = if ends_line { (line + 1, 0) } else { (line, column + units(character)) };
    }
    panic!("{position} is no place in {text:?}");
}

pub fn range_in(text: &str, range: &Value) -> std::ops::Range<usize> {
    offset_by(text, &range["start"], char::len_utf16)
        ..offset_by(text, &range["end"], char::len_utf16)
}

pub fn applied(text: &str, edits: &Value) -> String {
    let mut new = text.to_owned();
    for edit in list(edits).iter().rev() {
        new.replace_range(range_in(text, &edit["range"]), string(&edit["newText"]));
    }
    new
}

pub fn whole() -> Value {
    json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 1_000_000, "character": 0 } })
}

impl Editor {
    pub fn with(capabilities: Value) -> Self {
        let server = LanguageServer::new(Session::new());
        let mut editor = Self {
            server,
            host: Memory::default(),
            heard: Vec::new(),
            text: String::new(),
            version: 0,
        };
        editor
            .request("initialize", json!({ "capabilities": capabilities, "rootUri": "file:///w" }));
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn new() -> Self {
        Self::with(capabilities())
    }

    pub fn on(text: &str) -> Self {
        let mut editor = Self::new();
        editor.open(text);
        editor
    }

    pub fn file(&mut self, name: &str, text: &str) -> &mut Self {
        self.host.files.insert(format!("/w/{name}").into(), text.into());
        self
    }

    pub fn post(&mut self, message: Value) {
        self.server.receive(&message.to_string());
    }

    /// The messages of one piece of work.
    pub fn step(&mut self) -> Option<Vec<Value>> {
        let messages = self.server.work(&mut self.host)?;
        Some(messages.iter().map(|it| serde_json::from_str(it).unwrap()).collect())
    }

    /// Lets the server do all that it has to, and gives its responses.
    pub fn settle(&mut self) -> Vec<Value> {
        let messages = Vec::from_iter(std::iter::from_fn(|| self.step()).flatten());
        let (calls, responses): (Vec<_>, _) =
            messages.into_iter().partition(|it| it["method"].is_string());
        self.heard.extend(calls);
        responses
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.post(json!({ "jsonrpc": "2.0", "method": method, "params": params }));
        assert_eq!(self.settle(), [] as [Value; 0]);
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.post(json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }));
        let [response] = self.settle().try_into().unwrap();
        response
    }

    pub fn opening(uri: &str, text: &str) -> Value {
        let document = json!({ "uri": uri, "languageId": "slti", "version": 0, "text": text });
        json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } })
    }

    pub fn open_other(&mut self, uri: &str, text: &str) {
        self.post(Self::opening(uri, text));
        self.settle();
    }

    pub fn open(&mut self, text: &str) -> &mut Self {
        (self.text, self.version) = (text.to_owned(), 0);
        self.open_other(MAIN, text);
        self
    }

    /// Sends an edit, and gives the server no time for it.
    pub fn post_edit(&mut self, range: std::ops::Range<usize>, new: &str) {
        let [start, end] = [range.start, range.end].map(|it| position(&self.text, it));
        self.text.replace_range(range, new);
        self.version += 1;
        let params = json!({
            "textDocument": { "uri": MAIN, "version": self.version },
            "contentChanges": [{ "range": { "start": start, "end": end }, "text": new }],
        });
        self.post(json!({ "method": "textDocument/didChange", "params": params }));
    }

    pub fn replace(&mut self, old: &str, new: &str) -> &mut Self {
        let start = self.text.find(old).unwrap();
        self.post_edit(start..start + old.len(), new);
        self.settle();
        self
    }

    /// Parameters that suit any request about a place.
    pub fn about(&self, offset: usize) -> Value {
        let place = position(&self.text, offset);
        json!({
            "textDocument": { "uri": MAIN },
            "position": place,
            "range": { "start": place, "end": place },
            "context": { "diagnostics": [], "includeDeclaration": true, "triggerKind": 1 },
        })
    }

    /// The same, for the `‸` in a quotation of the text.
    pub fn about_mark(&self, marked: &str) -> Value {
        let start =
            self.text.find(&marked.replace('‸', "")).unwrap_or_else(|| panic!("no {marked}"));
        self.about(start + marked.find('‸').unwrap())
    }

    /// The result of a request that must succeed.
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let response = self.request(&format!("textDocument/{method}"), params);
        response.get("result").unwrap_or_else(|| panic!("{response} for {:?}", self.text)).clone()
    }

    pub fn at(&mut self, method: &str, marked: &str) -> Value {
        self.ask(method, self.about_mark(marked))
    }

    pub fn all(&mut self, method: &str) -> Value {
        self.ask(method, json!({ "textDocument": { "uri": MAIN }, "range": whole() }))
    }

    /// The latest that were published.
    pub fn diagnostics_of(&self, uri: &str) -> &Value {
        let is_for = |it: &&Value| it["params"]["uri"] == uri;
        &self.heard.iter().rfind(is_for).unwrap()["params"]["diagnostics"]
    }

    pub fn quoted(&self, range: &Value) -> &str {
        &self.text[range_in(&self.text, range)]
    }

    /// Each as its code and the text that it marks.
    pub fn errors(&self) -> Vec<String> {
        let errors = list(self.diagnostics_of(MAIN)).iter();
        errors.map(|it| format!("{}: {}", string(&it["code"]), self.quoted(&it["range"]))).collect()
    }

    /// The text with each hint in its place, as `shown` has it.
    pub fn with_hints(&mut self, shown: fn(&str) -> String) -> String {
        let edit = |hint: &Value| {
            let text = [
                if hint["paddingLeft"] == true { " " } else { "" },
                &shown(string(&hint["label"])),
            ]
            .concat();
            json!({ "range": { "start": hint["position"], "end": hint["position"] }, "newText": text })
        };
        let edits = list(&self.all("inlayHint")).iter().map(edit).collect();
        applied(&self.text, &edits)
    }

    pub fn hinted(&mut self) -> String {
        self.with_hints(|label| format!("‹{label}›"))
    }

    pub fn rename(&mut self, marked: &str, new: &str) -> Value {
        let mut params = self.about_mark(marked);
        params["newName"] = new.into();
        self.request("textDocument/rename", params)
    }
}
