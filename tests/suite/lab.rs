//! A session with files in memory.

use std::collections::{BTreeSet, HashMap};
use std::io::{self, Cursor, ErrorKind, Read};
use std::path::{Path, PathBuf};

use serde_json::Value;
use slti::{Host, Input, Layout, Reply, Revision, Session};

pub const STRATEGIES: [&str; 5] = ["local", "colored", "spine", "combined", "relaxed"];

#[derive(Default)]
pub struct Memory {
    pub files: HashMap<PathBuf, Vec<u8>>,
    pub replies: Vec<Reply>,
    /// What the editor will leave in the file it is given, and where it was opened.
    pub edited_text: String,
    pub edits: Vec<(PathBuf, usize)>,
}

impl Host for Memory {
    fn reply(&mut self, reply: Reply) {
        self.replies.push(reply);
    }

    fn open(&mut self, path: &Path) -> io::Result<Box<dyn Read>> {
        Ok(Box::new(Cursor::new(self.files.get(path).ok_or(ErrorKind::NotFound)?.clone())))
    }

    fn write(&mut self, path: &Path, contents: &str) -> io::Result<()> {
        self.files.insert(path.to_owned(), contents.into());
        Ok(())
    }

    fn rewrite(&mut self, path: &Path, _: &[u8], new: &[u8]) -> io::Result<()> {
        self.files.insert(path.to_owned(), new.into());
        Ok(())
    }

    fn edit(&mut self, path: &Path, line: usize) -> io::Result<()> {
        self.edits.push((path.to_owned(), line));
        self.write(path, &self.edited_text.clone())
    }

    fn list(&mut self, folder: &Path) -> Vec<PathBuf> {
        let names = self.files.keys().filter_map(|it| it.strip_prefix(folder).ok()?.iter().next());
        Vec::from_iter(BTreeSet::from_iter(names.map(|name| folder.join(name))))
    }

    fn is_folder(&mut self, path: &Path) -> bool {
        !self.list(path).is_empty()
    }

    fn built_in_file(&mut self, name: &str, text: &str) -> io::Result<PathBuf> {
        let path = Path::new("/cache").join(name);
        self.write(&path, text).map(|()| path)
    }
}

pub struct Lab {
    pub session: Session,
    pub host: Memory,
    pub layout: Layout,
}

impl Lab {
    pub fn new() -> Self {
        Self::on(Session::new())
    }

    fn on(session: Session) -> Self {
        let mut layout = Layout::default();
        layout.width = Some(80);
        Self { session, host: Memory::default(), layout }
    }

    /// With no prelude, but these declarations.
    pub fn with_context(declarations: &str) -> Self {
        let mut lab = Self::on(Session::without_prelude());
        lab.session.allow_long_replies();
        lab.declare(declarations);
        lab
    }

    pub fn for_cases() -> Self {
        Self::with_context(include_str!("../cases/context.slti"))
    }

    pub fn for_subtyping() -> Self {
        Self::with_context(include_str!("../cases/subtyping.slti"))
    }

    pub fn file(&mut self, name: &str, contents: impl Into<Vec<u8>>) -> &mut Self {
        self.host.files.insert(name.into(), contents.into());
        self
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8(self.host.files[Path::new(name)].clone()).unwrap()
    }

    /// Whether a file passes once it is revised, its new bytes, and what was said.
    pub fn revised(
        &mut self,
        revision: Revision,
        file: impl AsRef<[u8]>,
    ) -> (bool, Vec<u8>, String) {
        self.file("f", file.as_ref());
        let ok = self.session.revise(revision, &["f".into()], &mut self.host).unwrap();
        (ok, self.host.files[Path::new("f")].clone(), self.text(""))
    }

    /// The marks of one file or folder against the file `sheet`.
    pub fn graded(&mut self, submission: &str) -> Value {
        self.session.grade(Path::new("sheet"), &[submission.into()], &mut self.host).unwrap();
        self.json("")
    }

    /// The handout of the file `sheet`, or else what was said.
    pub fn handout(&mut self) -> Result<Vec<u8>, String> {
        self.session
            .handout(Path::new("sheet"), &mut self.host)
            .unwrap()
            .ok_or_else(|| self.text(""))
    }

    pub fn replies(&mut self, text: &str) -> Vec<Reply> {
        self.session.run(Input::Prompt, text, &mut self.host);
        std::mem::take(&mut self.host.replies)
    }

    /// Runs items that must all succeed.
    pub fn declare(&mut self, text: &str) -> &mut Self {
        for reply in self.replies(text) {
            assert!(reply.is_ok(), "{}", reply.errors(self.layout));
        }
        self
    }

    /// What a terminal would show.
    pub fn text(&mut self, text: &str) -> String {
        self.replies(text)
            .iter()
            .map(|reply| reply.output(self.layout) + &reply.errors(self.layout))
            .collect()
    }

    pub fn all(&mut self, text: &str) -> Vec<Value> {
        let lines = self.replies(text).into_iter().filter_map(|reply| reply.json(self.layout));
        lines.map(|line| serde_json::from_str(&line).unwrap()).collect()
    }

    /// The last item's object.
    pub fn json(&mut self, text: &str) -> Value {
        self.all(text).pop().unwrap_or_else(|| panic!("no reply to {text}"))
    }

    /// A field of a reply that must succeed.
    pub fn field(&mut self, text: &str, name: &str) -> String {
        let reply = self.json(text);
        assert_eq!(reply["ok"], true, "{text}: {reply}");
        string(&reply[name]).to_owned()
    }

    pub fn type_of(&mut self, query: &str) -> String {
        self.field(&format!(":type {query}"), "type")
    }

    pub fn elab(&mut self, query: &str) -> String {
        self.field(&format!(":elab {query}"), "elab")
    }

    pub fn value(&mut self, query: &str) -> String {
        self.field(&format!(":eval {query}"), "value")
    }

    /// The code of every error of every item.
    pub fn codes(&mut self, text: &str) -> Vec<String> {
        self.all(text).iter().flat_map(|reply| column(&reply["errors"], "code")).collect()
    }

    /// The one error of an item that must fail.
    pub fn error(&mut self, text: &str) -> Value {
        let reply = self.json(text);
        assert_eq!(
            (&reply["ok"], list(&reply["errors"]).len()),
            (&Value::Bool(false), 1),
            "{text}: {reply}"
        );
        reply["errors"][0].clone()
    }
}

pub fn string(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("not a string: {value}"))
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// One string field of each object in a list.
pub fn column(rows: &Value, name: &str) -> Vec<String> {
    list(rows).iter().map(|row| string(&row[name]).to_owned()).collect()
}

/// Every step of a derivation, each before its premises.
pub fn steps(derivation: &Value) -> Vec<&Value> {
    std::iter::once(derivation)
        .chain(list(&derivation["premises"]).iter().flat_map(steps))
        .collect()
}

pub fn rules(derivation: &Value) -> Vec<&str> {
    steps(derivation).into_iter().map(|step| string(&step["rule"])).collect()
}
