//! The messages between the page and a worker.

use std::collections::BTreeMap;
use std::rc::Rc;

use lsp_types::{Position, Range};
use serde::{Deserialize, Serialize};

use crate::base::{Layout, Limit, Text};
use crate::render;
use crate::reply::Format;
use crate::syntax::{Diagnostic, Source, Span};

pub type Tell<'a> = &'a mut dyn FnMut(News<'_>);

/// For the browser to wrap and colour.
pub fn plain(text: &Text) -> String {
    render::plain_line(text, Layout::default())
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Order {
    /// Give the result of each item of the open file.
    Run {
        files: Files,
        columns: usize,
        crashes: Vec<Crash>,
    },
    /// Run `text` at the prompt. Unless that `is_forced`, not if it is unfinished.
    Enter {
        past: Past,
        text: String,
        is_forced: bool,
        columns: usize,
    },
    Complete {
        past: Past,
        before: String,
    },
    /// Messages for the language server.
    Serve {
        messages: Vec<String>,
        files: Files,
    },
    Derive {
        cue: DerivationRequest,
        columns: usize,
    },
    Export {
        cue: DerivationRequest,
        format: Format,
    },
    /// Give the syntax error of the item at a place, if it has one.
    SyntaxError {
        uri: String,
        position: Position,
    },
    /// Name the other files that the open one reads, which a link to it must carry.
    Reads {
        files: Files,
        crashes: Vec<Crash>,
    },
    Lessons,
}

/// The file in the editor, and the others that it can load.
#[derive(Clone, Deserialize, PartialEq)]
pub struct Files {
    pub name: String,
    pub texts: BTreeMap<String, String>,
}

impl Files {
    pub fn source(&self) -> Rc<Source> {
        let mut source = Source::new(&self.name, self.texts.get(&self.name).map_or("", |it| it), 1);
        source.identity = Some(self.name.as_str().into());
        Rc::new(source)
    }
}

/// All that the prompt's session is made from.
#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
pub struct Past {
    pub files: Files,
    /// What [`News::Kept`] has given.
    pub kept: Vec<String>,
    pub crashes: Vec<Crash>,
    /// The lessons have a session of their own, in which the open file is not run.
    #[serde(default)]
    pub is_in_lesson: bool,
}

/// An item that has brought a worker down. WebAssembly cannot catch that, so the next one is told.
#[derive(Deserialize, PartialEq)]
pub struct Crash {
    /// As [`News::Began`] gave it.
    pub item: u32,
    /// `None` if it ran out of stack.
    pub cause: Option<String>,
}

impl Crash {
    pub fn error(&self, item: Span) -> Diagnostic {
        match &self.cause {
            Some(cause) => Diagnostic::panic(cause, item),
            None => Diagnostic::limit(Limit::Stack, item),
        }
    }
}

/// Which derivation is wanted, in a document that the language server has checked.
#[derive(Deserialize)]
pub struct DerivationRequest {
    pub uri: String,
    pub position: Position,
    /// The document's own, if there is none.
    pub strategy: Option<String>,
    pub detail: Detail,
    /// How many steps out from the application at the cursor.
    #[serde(default)]
    pub wider: usize,
}

#[derive(Clone, Copy, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "camelCase")]
pub enum Detail {
    Brief,
    Algorithm,
    Specification,
    Explicit,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum News<'a> {
    /// The item at this offset is next.
    Began {
        item: u32,
    },
    /// The first line of the item that is next, if that is one that can take long.
    Running {
        line: Option<usize>,
    },
    /// With the first and last line of its item, if that is in the open file.
    Reply {
        lines: Option<[usize; 2]>,
        ok: bool,
        is_declaration: bool,
        failures: Vec<Failure>,
        /// Such as `1/3`, if it is the marks of a sheet.
        score: Option<String>,
        paragraphs: Vec<Paragraph>,
    },
    /// The setting at the end of the open file.
    Subtyping {
        is_on: bool,
    },
    Note {
        text: String,
    },
    /// A file that a command wrote, which is the user's to download.
    Written {
        name: &'a str,
        text: &'a str,
    },
    /// The open file's text after `:apply`.
    Rewritten {
        text: &'a str,
    },
    Kept {
        text: &'a str,
    },
    Unfinished,
    /// The rest of what was typed, from a `:tutorial` on, which is for the lessons' session.
    ForLesson {
        text: &'a str,
    },
    LessonOpened {
        number: usize,
        title: &'a str,
        is_built_in: bool,
    },
    Quit,
    Completions {
        word: &'a str,
        candidates: &'a [String],
    },
    Served {
        messages: Vec<String>,
    },
    Derived {
        /// HTML, in which all that came from the source is escaped.
        tree: String,
        cards: String,
        /// The text that each step is about.
        ranges: Vec<Range>,
        strategy: String,
        own: String,
        /// The start of the part that is derived, if that is not the whole query.
        part: Option<String>,
        rulings: Vec<StrategyVerdict>,
    },
    Text {
        text: &'a str,
    },
    Reads {
        names: Vec<String>,
        /// Those that it would read, if they were there.
        missing: Vec<String>,
    },
    Lessons {
        titles: Vec<String>,
    },
}

#[derive(Serialize)]
#[serde(tag = "kind", content = "text", rename_all = "camelCase")]
pub enum Paragraph {
    Heading(String),
    Prose(String),
    /// What a lesson says to try at the prompt.
    Example(String),
    /// As a terminal would show them, in ANSI colours.
    Lines(String),
}

/// An error for the editor to underline, with its first and last line in the open file.
#[derive(Serialize)]
pub struct Failure {
    pub lines: [usize; 2],
    pub message: String,
}

/// What one strategy makes of a term: its type, or its first error.
#[derive(Serialize)]
pub struct StrategyVerdict {
    pub strategy: String,
    pub ok: bool,
    pub text: String,
}

impl Paragraph {
    pub fn text(&self) -> &str {
        let (Self::Heading(text) | Self::Prose(text) | Self::Example(text) | Self::Lines(text)) =
            self;
        text
    }
}
