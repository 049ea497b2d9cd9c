//! The one choice of presentation that a host makes.

/// How replies are turned into text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// The terminal's width. Without one, tables, errors and derivations take 80 columns, and each
    /// result stays on one line.
    pub width: Option<usize>,
    /// Whether to use ANSI colours. Without them, highlights are underlined with carets.
    pub color: bool,
    /// Whether to spell symbols in ASCII.
    pub ascii: bool,
}
