//! An editor that types in a document, and waits each time for the language server's diagnostics.

use std::io::BufReader;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

const URI: &str = "untitled:work";

pub struct Typist {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    version: usize,
}

impl Typist {
    /// `server` is the command that starts one.
    pub fn open(server: &mut Command, text: &str) -> Result<Self> {
        let mut server = server.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = server.stdin.take().zip(server.stdout.take()).context("no pipes")?;
        let mut typist = Self { server, input, output: BufReader::new(output), version: 0 };
        typist.request("initialize", json!({ "capabilities": {} }))?;
        let document = json!({ "uri": URI, "languageId": "slti", "version": 0, "text": text });
        typist.exchange("textDocument/didOpen", json!({ "textDocument": document }))?;
        Ok(typist)
    }

    /// Writes a declaration that no earlier edit wrote in place of `line`.
    pub fn edit(&mut self, line: usize) -> Result<Duration> {
        self.version += 1;
        let range = json!({ "start": { "line": line, "character": 0 }, "end": { "line": line + 1, "character": 0 } });
        let change = json!({ "range": range, "text": format!("type Edit{}\n", self.version) });
        let document = json!({ "uri": URI, "version": self.version });
        self.exchange(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [change] }),
        )
    }

    pub fn close(mut self) -> Result<()> {
        self.request("shutdown", Value::Null)?;
        Message::from(Notification::new("exit".into(), Value::Null)).write(&mut self.input)?;
        ensure!(self.server.wait()?.success(), "the server failed");
        Ok(())
    }

    fn request(&mut self, method: &str, params: Value) -> Result<()> {
        Ok(Message::from(Request::new(method.to_owned().into(), method.into(), params))
            .write(&mut self.input)?)
    }

    /// How long the diagnostics of this version take to come. There must be none in them.
    fn exchange(&mut self, method: &str, params: Value) -> Result<Duration> {
        let start = Instant::now();
        Message::from(Notification::new(method.into(), params)).write(&mut self.input)?;
        loop {
            if let Message::Notification(it) =
                Message::read(&mut self.output)?.context("the server left")?
                && it.params["version"] == self.version
            {
                ensure!(it.params["diagnostics"] == json!([]), "{}", it.params);
                return Ok(start.elapsed());
            }
        }
    }
}
