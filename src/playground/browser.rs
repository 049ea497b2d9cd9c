//! The host in a browser. It reads the page's files, and whatever is written is only offered.

use std::collections::BTreeSet;
use std::io::{self, Cursor, ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::protocol::{Crash, Failure, Files, News, Paragraph, Tell, plain};
use crate::base::{Layout, Text, plural, text};
use crate::render;
use crate::reply::{Answer, Block, Reply};
use crate::session::{Host, Step};
use crate::syntax::{Diagnostic, Source, Span};

/// More than this from one run would make the page slow to draw.
const MOST_REPLIES: usize = 5_000;
const MOST_BYTES: usize = 2 << 20;
const MOST_BYTES_OF_ONE: usize = 200 << 10;

pub struct Browser<'a> {
    pub files: Files,
    crashes: &'a [Crash],
    /// `None` if replies are not shown.
    columns: Option<usize>,
    tell: Tell<'a>,
    /// The first and last line of the open file's item that is running.
    pub lines: Option<[usize; 2]>,
    /// What the page was last told of that item's line.
    running: Option<usize>,
    pub kept: Vec<String>,
    /// The names of the files that were looked for, whether or not they were there.
    pub sought: BTreeSet<String>,
    replies: usize,
    bytes: usize,
    unshown: usize,
}

impl<'a> Browser<'a> {
    pub fn new(files: Files, crashes: &'a [Crash], columns: Option<usize>, tell: Tell<'a>) -> Self {
        let (lines, running, kept, sought, replies, bytes, unshown) = Default::default();
        Self {
            files,
            crashes,
            columns,
            tell,
            lines,
            running,
            kept,
            sought,
            replies,
            bytes,
            unshown,
        }
    }

    pub fn tell(&mut self, news: News<'_>) {
        (self.tell)(news);
    }

    pub fn finish(self) {
        if self.unshown > 0 {
            let note = text!["the page has no room for ", plural(self.unshown, "more result")];
            (self.tell)(News::Note { text: note.as_str().to_owned() });
        }
    }

    /// The first error of an item that failed, or of each answer that lost its points.
    fn failures(&self, reply: &Reply) -> Vec<Failure> {
        let failure = |reply: &Reply| {
            let error = reply.diagnostics.first()?;
            let is_here = reply.source.file() == Path::new(&self.files.name);
            let lines = if is_here { lines_of(&reply.source, error.span) } else { self.lines? };
            Some(Failure { lines, message: plain(&error.message) })
        };
        match &reply.answer {
            _ if reply.ok => Vec::new(),
            Answer::Marked(marks) => {
                let errors = marks.marks.iter().filter_map(|it| it.loss.as_ref()?.error.as_deref());
                errors.filter_map(failure).collect()
            }
            _ => Vec::from_iter(failure(reply)),
        }
    }

    fn has_room(&mut self, bytes: usize) -> bool {
        (self.replies, self.bytes) = (self.replies + 1, self.bytes.saturating_add(bytes));
        self.replies <= MOST_REPLIES && self.bytes <= MOST_BYTES
    }
}

fn lines_of(source: &Source, span: Span) -> [usize; 2] {
    [span.start, span.end].map(|it| source.lines_before(it as usize) + 1)
}

/// Prose is left for the browser to wrap.
fn paragraphs(mut reply: Reply, layout: Layout) -> Vec<Paragraph> {
    let lines = |reply: &Reply| {
        let mut text = render::output(reply, layout) + &render::errors(reply, layout);
        if text.len() > MOST_BYTES_OF_ONE {
            let end = text.floor_char_boundary(MOST_BYTES_OF_ONE);
            text.truncate(text[..end].rfind('\n').map_or(0, |it| it + 1));
            text += "…\n";
        }
        (!text.is_empty()).then_some(Paragraph::Lines(text))
    };
    let blocks =
        if let Answer::Document(it) = &mut reply.answer { std::mem::take(it) } else { Vec::new() };
    let example =
        |line: &Text| Some(Paragraph::Example(plain(line).strip_prefix("slti> ")?.to_owned()));
    let of_block = |block: Block| match block {
        Block::Heading(it) => vec![Paragraph::Heading(plain(&it))],
        Block::Prose(it) => vec![Paragraph::Prose(plain(&it))],
        Block::Code(code) if let Some(examples) = code.iter().map(example).collect() => examples,
        _ => Vec::from_iter(lines(&Reply::new(&reply.source, Answer::Document(vec![block])))),
    };
    blocks.into_iter().flat_map(of_block).chain(lines(&reply)).collect()
}

impl Host for Browser<'_> {
    fn reply(&mut self, reply: Reply) {
        let Some(columns) = self.columns else { return };
        if self.unshown > 0 {
            self.unshown += 1;
            return;
        }
        let (ok, is_declaration) = (reply.ok, matches!(reply.answer, Answer::Declared(_)));
        let failures = self.failures(&reply);
        let score = match &reply.answer {
            Answer::Marked(marks) => Some(marks.totals().map(|it| it.to_string()).join("/")),
            _ => None,
        };
        let paragraphs =
            paragraphs(reply, Layout { width: Some(columns), color: true, ascii: false });
        if paragraphs.is_empty() {
            return;
        } else if !self.has_room(paragraphs.iter().map(|it| it.text().len()).sum()) {
            self.unshown = 1;
            return;
        }
        (self.tell)(News::Reply {
            lines: self.lines,
            ok,
            is_declaration,
            failures,
            score,
            paragraphs,
        });
    }

    fn open(&mut self, path: &Path) -> io::Result<Box<dyn Read>> {
        let absent =
            || io::Error::new(ErrorKind::NotFound, "it is not among the files in the Files menu");
        let name = self.identify(path).to_string_lossy().into_owned();
        self.sought.insert(name.clone());
        let text = self.files.texts.get(&name).ok_or_else(absent)?;
        Ok(Box::new(Cursor::new(text.clone())))
    }

    /// The page has no folders.
    fn identify(&mut self, path: &Path) -> PathBuf {
        path.file_name().unwrap_or_default().into()
    }

    fn write(&mut self, path: &Path, contents: &str) -> io::Result<()> {
        // A large export must not crowd out the replies, so it counts for less.
        if !self.has_room(contents.len() / 32) {
            return Err(io::Error::other("the page has no room for more downloads"));
        }
        let name = self.identify(path);
        (self.tell)(News::Written { name: &name.to_string_lossy(), text: contents });
        Ok(())
    }

    fn rewrite(&mut self, path: &Path, _old: &[u8], new: &[u8]) -> io::Result<()> {
        if self.identify(path) != Path::new(&self.files.name) {
            return Err(io::Error::other("only the file in the editor can be changed"));
        }
        let text = String::from_utf8_lossy(new).into_owned();
        (self.tell)(News::Rewritten { text: &text });
        self.files.texts.insert(self.files.name.clone(), text);
        Ok(())
    }

    fn edit(&mut self, _: &Path, _: usize) -> io::Result<()> {
        Err(io::Error::other("here you edit beside the prompt, which sees each change at once"))
    }

    fn list(&mut self, _: &Path) -> Vec<PathBuf> {
        self.files.texts.keys().map(PathBuf::from).collect()
    }
}

impl Browser<'_> {
    /// Tells the page that an item of the open file is next. If that has crashed a worker before,
    /// gives the error for it to fail with instead.
    pub fn begin(&mut self, Step { item, raw, .. }: &Step<'_>) -> Option<Box<Diagnostic>> {
        let span = item.span;
        let lines = lines_of(item.source, span);
        self.lines = Some(lines);
        (self.tell)(News::Began { item: span.start });
        // To announce each of a thousand definitions would take longer than to check them.
        let is_quick = raw.tokens[0].kind.starts_declaration();
        self.announce((!is_quick && self.unshown == 0).then_some(lines[0]));
        Some(self.crashes.iter().find(|it| it.item == span.start)?.error(span).into())
    }

    /// The open file has run to its end.
    pub fn end(&mut self) {
        self.lines = None;
        self.announce(None);
    }

    fn announce(&mut self, line: Option<usize>) {
        if self.columns.is_some() && self.running != line {
            self.running = line;
            (self.tell)(News::Running { line });
        }
    }

    /// Tells the page of a typed item that later ones can depend on.
    pub fn keep(&mut self, item: &str) {
        (self.tell)(News::Kept { text: item });
        self.kept.push(item.to_owned());
    }
}
