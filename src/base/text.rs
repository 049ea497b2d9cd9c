//! Text marked up by meaning. Each back end decides what a role looks like.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Plain,
    Keyword,
    Variable,
    Type,
    Meta,
    Number,
    Rule,
    Heading,
    Faint,
    Good,
    Bad,
    Input,
    Output,
    /// Room to write in.
    Blank,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Style {
    pub role: Role,
    /// Singled out for the reader: a difference, an addition, a redex.
    pub marked: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Text {
    string: String,
    /// Where each run of one style ends.
    runs: Vec<(usize, Style)>,
    abridged: bool,
}

impl Text {
    pub fn styled(role: Role, string: impl AsRef<str>) -> Self {
        let mut text = Self::default();
        text.push(Style { role, marked: false }, string.as_ref());
        text
    }

    /// Stands for something left out, and flags every text it becomes part of.
    pub fn ellipsis() -> Self {
        Self { abridged: true, ..Self::styled(Role::Faint, "…") }
    }

    pub fn blank(width: usize) -> Self {
        Self::styled(Role::Blank, "_".repeat(width))
    }

    pub fn push(&mut self, style: Style, string: &str) {
        if string.is_empty() {
            return;
        }
        self.string.push_str(string);
        match self.runs.last_mut() {
            Some((end, last)) if *last == style => *end = self.string.len(),
            _ => self.runs.push((self.string.len(), style)),
        }
    }

    pub fn append(&mut self, piece: impl Piece) {
        piece.append_to(self);
    }

    pub fn join<P: Piece>(pieces: impl IntoIterator<Item = P>, separator: &str) -> Self {
        let mut text = Self::default();
        for (position, piece) in pieces.into_iter().enumerate() {
            text.append(if position == 0 { "" } else { separator });
            text.append(piece);
        }
        text
    }

    pub fn as_str(&self) -> &str {
        &self.string
    }

    pub fn is_empty(&self) -> bool {
        self.string.is_empty()
    }

    pub fn is_abridged(&self) -> bool {
        self.abridged
    }

    pub fn runs(&self) -> impl Iterator<Item = (Style, &str)> {
        let mut start = 0;
        self.runs.iter().map(move |&(end, style)| {
            (style, &self.string[std::mem::replace(&mut start, end)..end])
        })
    }

    /// The same words with each style changed.
    pub fn restyled(&self, change: impl Fn(Style) -> Style) -> Self {
        let runs = self.runs.iter().map(|&(end, style)| (end, change(style))).collect();
        Self { string: self.string.clone(), runs, abridged: self.abridged }
    }

    pub fn with_role(&self, role: Role) -> Self {
        self.restyled(
            |style| if style.role == Role::Blank { style } else { Style { role, ..style } },
        )
    }

    pub fn unmarked(&self) -> Self {
        self.restyled(|style| Style { marked: false, ..style })
    }

    /// At most the first `characters`, with an ellipsis if there were more.
    pub fn clipped(&self, characters: usize) -> Self {
        let Some((end, _)) = self.string.char_indices().nth(characters) else {
            return self.clone();
        };
        let mut clipped = Self::default();
        for (style, run) in self.runs() {
            clipped.push(style, &run[..run.len().min(end - clipped.string.len())]);
        }
        clipped.append(Self::ellipsis());
        clipped
    }

    /// About that many `characters`, from a little before the first that is marked.
    pub fn around_first_mark(&self, characters: usize) -> Self {
        let before = self.runs().take_while(|(style, _)| !style.marked).map(|(_, run)| run.len());
        let before = &self.string[..before.sum()];
        let nearest = before.char_indices().rev().nth(characters / 4).map(|(offset, _)| offset);
        let from_beginning = self.clipped(characters);
        let start = match nearest.and_then(|it| before[..it].rfind(' ')) {
            Some(space) if from_beginning.is_abridged() => space,
            _ => return from_beginning,
        };
        let (mut rest, mut offset) = (Self::ellipsis(), 0);
        for (style, run) in self.runs() {
            rest.push(style, &run[start.saturating_sub(offset).min(run.len())..]);
            offset += run.len();
        }
        rest.clipped(characters)
    }
}

/// Anything that can be part of a [`Text`].
pub trait Piece {
    fn append_to(&self, text: &mut Text);
}

impl Piece for str {
    fn append_to(&self, text: &mut Text) {
        text.push(Style::default(), self);
    }
}

impl Piece for String {
    fn append_to(&self, text: &mut Text) {
        self.as_str().append_to(text);
    }
}

impl Piece for usize {
    fn append_to(&self, text: &mut Text) {
        self.to_string().append_to(text);
    }
}

impl Piece for Text {
    fn append_to(&self, text: &mut Text) {
        self.runs().for_each(|(style, string)| text.push(style, string));
        text.abridged |= self.abridged;
    }
}

impl<P: Piece> Piece for Option<P> {
    fn append_to(&self, text: &mut Text) {
        if let Some(piece) = self {
            piece.append_to(text);
        }
    }
}

impl<P: Piece + ?Sized> Piece for &P {
    fn append_to(&self, text: &mut Text) {
        (**self).append_to(text);
    }
}

/// Concatenates pieces into a [`Text`].
macro_rules! text {
    ($($piece:expr),+ $(,)?) => {{
        let mut text = $crate::base::Text::default();
        $(text.append(&$piece);)+
        text
    }};
}
pub(crate) use text;

/// Code quoted inside a sentence.
pub fn code(piece: impl Piece) -> Text {
    text!["`", piece, "`"]
}

/// `1 error`, `2 errors`.
pub fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
