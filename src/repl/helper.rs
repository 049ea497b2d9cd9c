//! Completion, highlighting and hints for the line editor.

use std::borrow::Cow;
use std::cell::Cell;
use std::fs::DirEntry;
use std::path::Path;

use rustyline::Context;
use rustyline::completion::{Completer, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::Validator;
use slti::{Layout, Session};
use unicode_normalization::UnicodeNormalization;

use super::files;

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
        let written = written_path(&line[..cursor]);
        let (quote, typed) = match written.split_at_checked(1) {
            Some((quote @ ("\"" | "'"), typed)) => (quote, typed),
            _ => ("", written),
        };
        pairs.retain(|pair| pair.replacement.starts_with(written));
        pairs.extend(paths(typed, quote, &line[cursor..]));
        Ok((cursor - written.len(), pairs))
    }
}

/// A path is the rest of the line after the command and its options, spaces and all.
fn written_path(line: &str) -> &str {
    let mut rest = line.trim_start();
    while let Some((word, after)) = rest.split_once(char::is_whitespace)
        && word.starts_with([':', '+'])
    {
        rest = after.trim_start();
    }
    rest
}

/// The files whose paths start with `typed`, written as slti reads them: with no escapes.
fn paths(typed: &str, quote: &str, after_cursor: &str) -> Vec<Pair> {
    let (folder, start) =
        typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |it| it + 1));
    let listed =
        files::expanded(Path::new(if folder.is_empty() { "." } else { folder })).read_dir();
    let composed = |name: &str| name.nfc().collect::<String>();
    let pair = |entry: DirEntry| {
        let name = entry.file_name().into_string().ok().filter(|name| {
            (name.starts_with(start) || composed(name).starts_with(&composed(start)))
                && !name.contains(char::is_control)
        })?;
        let path = format!("{folder}{name}");
        let is_misread =
            path.contains(" -- ") || path.ends_with([';', ' ']) || path.starts_with(' ');
        let quote = if quote.is_empty() && is_misread { "\"" } else { quote };
        let end = match entry.path().is_dir() {
            true => std::path::MAIN_SEPARATOR_STR,
            false if after_cursor.starts_with(quote) => "",
            false => quote,
        };
        Some(Pair { replacement: format!("{quote}{path}{end}"), display: name })
    };
    let mut pairs: Vec<Pair> = listed.into_iter().flatten().flatten().filter_map(pair).collect();
    pairs.sort_by(|left, right| left.display.cmp(&right.display));
    pairs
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
        if !self.layout.color || self.continues || cursor != line.len() {
            return None;
        }
        self.session.hint(line, self.layout).map(TypeHint)
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        // A paste can hold control characters, which must not be echoed as they are.
        let is_unsafe = |it: char| it.is_control() && !matches!(it, '\n' | '\t');
        let line = line.replace(is_unsafe, "\u{200b}");
        let cursor = if self.is_final.get() { None } else { Some(cursor) };
        if self.layout.color { slti::highlight(&line, cursor) } else { line }.into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.is_final.set(kind == CmdKind::ForcedRefresh);
        self.layout.color
    }
}
