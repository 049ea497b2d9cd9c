//! Lines of terminal text. Colour, ASCII spelling and the safety of control characters are all
//! decided here, once.

use std::fmt::Write;

use owo_colors::OwoColorize;

use super::wrap::{width, wrap};
use crate::base::{Layout, Role, Style, Text, text};
use crate::syntax::is_name_continue;

pub struct Page {
    pub layout: Layout,
    pub width: usize,
    out: String,
}

impl Page {
    pub fn new(layout: Layout) -> Self {
        Self { layout, width: layout.width.unwrap_or(80).clamp(30, 400), out: String::new() }
    }

    pub fn finish(self) -> String {
        self.out
    }

    pub fn is_empty(&self) -> bool {
        self.out.is_empty()
    }

    pub fn lines(&self) -> usize {
        self.out.lines().count()
    }

    pub fn blank(&mut self) {
        self.out.push('\n');
    }

    /// Adds text that is already laid out and safe.
    pub fn verbatim(&mut self, text: &str) {
        self.out.push_str(text);
    }

    /// `text` in the characters that will be shown, so that it can be measured.
    pub fn spelled(&self, text: &Text) -> Text {
        if !self.layout.ascii && !text.as_str().contains(is_unsafe) {
            return text.clone();
        }
        let mut spelled = Text::default();
        for (style, run) in text.runs() {
            let run = spell(run, self.layout.ascii && style.role != Role::Variable);
            spelled.push(style, &run.chars().map(visible).collect::<String>());
        }
        spelled
    }

    pub fn measure(&self, text: &Text) -> usize {
        width(&self.spelled(text))
    }

    pub fn widest<'a>(&self, texts: impl IntoIterator<Item = &'a Text>) -> usize {
        texts.into_iter().map(|text| self.measure(text)).max().unwrap_or(0)
    }

    /// `text` after spaces up to the given width.
    pub fn flush_right(&self, text: &Text, width: usize) -> Text {
        text![" ".repeat(width.saturating_sub(self.measure(text))), text]
    }

    /// `text` followed by spaces up to the given width.
    pub fn padded(&self, text: &Text, width: usize) -> Text {
        text![text, " ".repeat(width.saturating_sub(self.measure(text)))]
    }

    pub fn line(&mut self, text: &Text) {
        self.hanging(&Text::default(), &Text::default(), text);
    }

    /// `text` with its later lines indented.
    pub fn entry(&mut self, text: &Text) {
        self.hanging(&Text::default(), &text!["  "], text);
    }

    /// A word about the answer, written as a comment so that the answer can still be pasted.
    pub fn remark(&mut self, remark: Text) {
        let dashes = Text::styled(Role::Faint, "-- ");
        self.hanging(&dashes, &dashes, &remark.with_role(Role::Faint));
    }

    pub fn note(&mut self, note: &Text) {
        self.led(&heading("note: "), note);
    }

    /// A term or type that a script may be reading.
    pub fn result(&mut self, text: &Text) {
        match self.layout.width {
            Some(_) => self.entry(text),
            None => self.unwrapped(text),
        }
    }

    /// `body` after `lead`, with its later lines under its first.
    pub fn led(&mut self, lead: &Text, body: &Text) {
        self.hanging(lead, &text![" ".repeat(self.measure(lead))], body);
    }

    /// `body` wrapped, with `first` before its first line and `rest` before the others.
    pub fn hanging(&mut self, first: &Text, rest: &Text, body: &Text) {
        let room = |lead: &Text| self.width.saturating_sub(self.measure(lead)).max(12);
        for (position, line) in
            wrap(&self.spelled(body), room(first), room(rest)).iter().enumerate()
        {
            self.unwrapped(&text![if position == 0 { first } else { rest }, line]);
        }
    }

    pub fn unwrapped(&mut self, text: &Text) {
        let line = self.inline(text);
        self.out.push_str(line.trim_end_matches(' '));
        self.blank();
        if !self.layout.color && text.runs().any(|(style, _)| style.marked) {
            let under = |(style, run): (Style, &str)| {
                (if style.marked { "^" } else { " " }).repeat(width(&text![run]))
            };
            self.out.push_str(self.spelled(text).runs().map(under).collect::<String>().trim_end());
            self.blank();
        }
    }

    pub fn inline(&self, text: &Text) -> String {
        paint(&self.spelled(text), self.layout.color)
    }
}

pub fn heading(words: &str) -> Text {
    Text::styled(Role::Heading, words)
}

/// What `write` puts on a page that is for no terminal.
pub fn plain_page(ascii: bool, write: impl FnOnce(&mut Page)) -> String {
    let mut page = Page::new(Layout { ascii, ..Layout::default() });
    write(&mut page);
    page.finish()
}

pub fn paint(text: &Text, color: bool) -> String {
    let mut out = String::new();
    for (style, run) in text.runs() {
        if color && style != Style::default() {
            let _ = write!(out, "{}", run.style(colors(style)));
        } else {
            out.push_str(run);
        }
    }
    out
}

fn colors(Style { role, marked }: Style) -> owo_colors::Style {
    let plain = owo_colors::Style::new();
    let colors = match role {
        Role::Plain | Role::Variable => plain,
        Role::Keyword => plain.magenta(),
        Role::Type => plain.cyan(),
        Role::Meta | Role::Number => plain.yellow(),
        Role::Rule => plain.magenta().bold(),
        Role::Heading => plain.bold(),
        Role::Faint | Role::Blank => plain.dimmed(),
        Role::Good => plain.green().bold(),
        Role::Bad => plain.red().bold(),
        Role::Input => plain.bright_blue(),
        Role::Output => plain.green(),
    };
    if marked { colors.bold().underline() } else { colors }
}

/// Whether a character could move the cursor, reorder the line or start an escape sequence.
pub fn is_unsafe(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

pub fn visible(character: char) -> char {
    match character {
        '\t' | '\n' => ' ',
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(character)).unwrap_or('\u{fffd}'),
        _ if is_unsafe(character) => '\u{fffd}',
        _ => character,
    }
}

/// Our symbols in ASCII, if that is wanted. Names stay as the user wrote them.
pub fn spell(text: &str, ascii: bool) -> std::borrow::Cow<'_, str> {
    if !ascii || text.is_ascii() {
        return text.into();
    }
    let mut out = String::new();
    for (offset, character) in text.char_indices() {
        let (before, after) = (&text[..offset], &text[offset + character.len_utf8()..]);
        let starts_word = !before.ends_with(is_name_continue);
        let alone = starts_word && !after.starts_with(is_name_continue);
        out.push_str(match character {
            'λ' => "\\",
            'Λ' => "/\\",
            '∀' if after.starts_with(['`', ' ']) => "forall",
            '∀' => "forall ",
            '∃' if after.starts_with(['`', ' ']) => "exists",
            '∃' => "exists ",
            '∉' => "not in",
            '→' => "->",
            '×' => "*",
            'ℕ' if alone => "Nat",
            '𝔹' if alone => "Bool",
            'Γ' if starts_word => "G",
            'σ' if starts_word => "s",
            'δ' if before.ends_with('⊢') || starts_word => "d",
            '⊢' => "|-",
            '⊩' => "||-",
            '⇑' => "syn",
            '⇓' => "chk",
            '⇝' => "~>",
            '⇒' => "=>",
            '·' => ".",
            '∅' => "{}",
            '∈' => "in",
            '∘' => "o",
            '¬' => "not ",
            '≠' => "/=",
            '…' => "...",
            '−' | '─' => "-",
            '│' | '├' => "|",
            '└' => "`",
            '✗' => "x",
            '≤' => "<=",
            '█' => "#",
            '░' => ".",
            '←' => "<-",
            '↑' => "up",
            '↓' => "down",
            _ => &text[offset..offset + character.len_utf8()],
        });
    }
    out.into()
}
