//! Completion, highlighting and hints for the line editor.

use std::borrow::Cow;
use std::cell::Cell;

use rustyline::Context;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::Validator;
use slti::{Layout, Session};

pub struct Helper {
    pub session: Session,
    /// Whether the line being edited continues an item, and so has no type of its own.
    pub continues: bool,
    layout: Layout,
    /// Whether the line is being drawn for the last time, with no cursor in it.
    is_final: Cell<bool>,
}

impl Helper {
    pub fn new(session: Session, layout: Layout) -> Self {
        Self { session, continues: false, layout, is_final: Cell::new(false) }
    }
}

impl rustyline::Helper for Helper {}

impl Validator for Helper {}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let completion = self.session.complete(&line[..cursor]);
        let mut pairs: Vec<Pair> = completion
            .candidates
            .into_iter()
            .map(|it| Pair { display: it.clone(), replacement: it })
            .collect();
        if !completion.is_path {
            return Ok((completion.start, pairs));
        }
        // A path is the rest of the line, spaces and all, so it is completed as if it were quoted.
        let command = line[..cursor].trim_start().trim_start_matches(":fail").trim_start();
        let written = command
            .split_once(char::is_whitespace)
            .map_or("", |(_, path)| path)
            .trim_start()
            .trim_start_matches('"');
        let quoted = format!("\"{written}");
        let (_, paths) = FilenameCompleter::new().complete_path(&quoted, quoted.len())?;
        pairs.retain(|pair| pair.replacement.starts_with(written));
        pairs.extend(paths.into_iter().filter(|pair| !pair.display.contains(char::is_control)));
        Ok((cursor - written.len(), pairs))
    }
}

/// A hint that is only shown: the right arrow key does not insert it.
pub struct TypeHint(String);

impl Hint for TypeHint {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Helper {
    type Hint = TypeHint;

    /// Without colour a hint would look like part of the line, so there is none.
    fn hint(&self, line: &str, cursor: usize, _: &Context<'_>) -> Option<TypeHint> {
        let is_wanted = self.layout.color && !self.continues && cursor == line.len();
        is_wanted.then(|| self.session.hint(line, self.layout)).flatten().map(TypeHint)
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        // A paste can hold control characters, which must not be echoed as they are.
        let is_unsafe = |it: char| it.is_control() && !matches!(it, '\n' | '\t');
        let line = line.replace(is_unsafe, "\u{200b}");
        let cursor = Some(cursor).filter(|_| !self.is_final.get());
        if self.layout.color { slti::highlight(&line, cursor) } else { line }.into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.is_final.set(kind == CmdKind::ForcedRefresh);
        self.layout.color
    }
}
