//! Tokens, in all their spellings.

use super::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Name,
    Numeral,
    /// `_` or `_name`.
    Hole,
    /// `#1`, after a name that a later one hides.
    Hidden,
    Lambda,
    /// The word `lambda`, which also binds a capitalized type variable.
    LambdaWord,
    BigLambda,
    Forall,
    Exists,
    Arrow,
    Times,
    Plus,
    Dot,
    Comma,
    Colon,
    Equals,
    Matches,
    /// `<:`.
    Below,
    Bar,
    Question,
    Semicolon,
    OpenRound,
    CloseRound,
    OpenSquare,
    CloseSquare,
    OpenAngle,
    CloseAngle,
    OpenCurly,
    CloseCurly,
    Let,
    In,
    Def,
    Assume,
    Type,
    Data,
    With,
    // The lexer gives these as names. `words` decides where they are syntax.
    If,
    Then,
    Else,
    As,
    Match,
    ExistsWord,
    LetRec,
    /// The rest of the line, after a command that takes a path or plain words.
    Words,
    UnclosedComment,
    /// A character that is no part of the language.
    Stray,
}

impl TokenKind {
    pub fn is_keyword(self) -> bool {
        self.starts_declaration() || matches!(self, Self::Let | Self::In | Self::With)
    }

    /// Whether it is a keyword that can only start a declaration. `let` also starts terms.
    pub fn starts_declaration(self) -> bool {
        matches!(self, Self::Def | Self::Assume | Self::Type | Self::Data)
    }

    /// 1 for an opening bracket, -1 for a closing one.
    pub fn bracket_change(self) -> isize {
        match self {
            Self::OpenRound | Self::OpenSquare | Self::OpenAngle | Self::OpenCurly => 1,
            Self::CloseRound | Self::CloseSquare | Self::CloseAngle | Self::CloseCurly => -1,
            _ => 0,
        }
    }

    /// Whether a term or type can end with it.
    pub fn ends_atom(self) -> bool {
        use TokenKind::*;
        matches!(self, Name | Numeral | Hole | Hidden) || self.bracket_change() < 0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
    /// Whether a line break stands between this token and the one before.
    pub starts_line: bool,
    /// For a name, the syntax that it can also be.
    pub may_be: Option<TokenKind>,
}

#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0 }
    }

    /// Reads only the given part of `text`.
    pub fn within(text: &'a str, span: Span) -> Self {
        Self { text: &text[..span.range().end], offset: span.range().start }
    }

    /// Takes the name of a command or an error code, which unlike other names may have hyphens.
    pub fn hyphenated(&mut self) -> Option<Token> {
        let mut name = self.next()?;
        while let Some(tail) =
            self.rest().strip_prefix('-').filter(|tail| !tail.starts_with(['-', '>']))
        {
            self.offset = self.text.len() - tail.trim_start_matches(is_name_continue).len();
            name.span = Span::new(name.span.range().start..self.offset);
        }
        Some(name)
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    /// Takes a `+name` that is the next word on this line, if `suits` what is left after it.
    pub fn option(&mut self, suits: impl Fn(Self) -> bool) -> Option<[Token; 2]> {
        let mut after = self.clone();
        let [plus, name] = [after.next()?, after.hyphenated()?];
        let is_option = plus.kind == TokenKind::Plus
            && (name.kind == TokenKind::Name || name.kind.is_keyword())
            && !plus.starts_line
            && plus.span.end == name.span.start
            && suits(after.clone());
        if !is_option {
            return None;
        }
        *self = after;
        Some([plus, Token { kind: TokenKind::Name, may_be: None, ..name }])
    }

    /// Whether another word follows on this line. If not, the last one named a file.
    pub fn has_more_words(mut self) -> bool {
        self.rest().starts_with(is_blank) && self.words().is_some()
    }

    /// Takes the rest of the line as it stands, up to a comment outside quotes or a final `;`.
    pub fn words(&mut self) -> Option<Token> {
        let line = self.rest().split('\n').next().unwrap_or_default();
        let first = line.trim_start_matches(is_blank);
        let quoted =
            ['"', '\''].iter().find_map(|&it| Some(first.strip_prefix(it)?.split_once(it)?.1));
        // A quote in the middle of a word is an apostrophe.
        let quoted = quoted.filter(|after| !after.starts_with(is_name_continue));
        let outside = line.len() - quoted.unwrap_or(line).len();
        let dashes = [" -- ", "\t-- "].iter().filter_map(|dashes| line[outside..].find(dashes));
        let comment = dashes.min().map_or(line.len(), |offset| outside + offset);
        let words = line[..comment].trim_end_matches(is_blank);
        let words = words.strip_suffix(';').unwrap_or(words).trim_end_matches(is_blank);
        let end = self.offset + words.len();
        let start = end - words.trim_start_matches(is_blank).len();
        self.offset = end;
        let span = Span::new(start..end);
        let token = Token { kind: TokenKind::Words, span, starts_line: false, may_be: None };
        span.is_written().then_some(token)
    }

    /// As `next`, if a name or a common symbol follows after at most a space. These need no decoding.
    #[inline(always)]
    pub fn next_if_plain(&mut self) -> Option<Token> {
        let bytes = self.text.as_bytes();
        let start = self.offset + usize::from(bytes.get(self.offset) == Some(&b' '));
        let (kind, length) = plain_token_at(&bytes[start..])?;
        self.offset = start + length;
        Some(Token { kind, span: Span::new(start..self.offset), starts_line: false, may_be: None })
    }

    /// Skips blanks and closed comments, and says whether they held a line break.
    fn skip_trivia(&mut self) -> bool {
        let mut breaks_line = false;
        loop {
            let rest = &self.text.as_bytes()[self.offset..];
            let length = match rest {
                [b' ', ..] => {
                    self.offset += 1;
                    continue;
                }
                [b'-' | b'/' | b'{', ..] => comment_length(self.rest()),
                [b'!'..=b'~', ..] => None,
                _ => self.rest().chars().next().filter(|&it| is_blank(it)).map(char::len_utf8),
            };
            let Some(length) = length else { return breaks_line };
            breaks_line |= rest[..length].contains(&b'\n');
            self.offset += length;
        }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let starts_line = self.skip_trivia();
        let (start, rest) = (self.offset, self.rest());
        let (kind, length) = token_at(rest)?;
        self.offset += length;
        let word = (kind == TokenKind::Name).then(|| &rest.as_bytes()[..length]);
        let may_be = word.and_then(unreserved_kind);
        Some(Token { kind, span: Span::new(start..self.offset), starts_line, may_be })
    }
}

/// The length of the closed comment that `text` starts with.
fn comment_length(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'-', b'-', ..] => Some(text.find('\n').unwrap_or(text.len())),
        [b'/', b'*', ..] => text[2..].find("*/").map(|end| end + 4),
        [b'{', b'-', ..] => nested_comment_length(text.as_bytes()),
        _ => None,
    }
}

/// The comments in a `gap` between two items.
pub fn comments(text: &str, gap: Span) -> Vec<Span> {
    let (mut found, mut rest) = (Vec::new(), gap.of(text));
    while let Some(first) = rest.chars().next() {
        let (start, length) = (gap.range().end - rest.len(), comment_length(rest));
        found.extend(length.map(|length| Span::new(start..start + length)));
        rest = &rest[length.unwrap_or(first.len_utf8())..];
    }
    found
}

fn nested_comment_length(bytes: &[u8]) -> Option<usize> {
    let (mut depth, mut offset) = (0_usize, 0);
    loop {
        match bytes.get(offset..offset + 2)? {
            b"{-" => (depth, offset) = (depth + 1, offset + 2),
            b"-}" if depth == 1 => return Some(offset + 2),
            b"-}" => (depth, offset) = (depth - 1, offset + 2),
            _ => offset += 1,
        }
    }
}

/// As [`token_at`], for the commonest symbols, and the ASCII names that are never syntax.
#[inline(always)]
fn plain_token_at(bytes: &[u8]) -> Option<(TokenKind, usize)> {
    use TokenKind::*;
    let goes_on = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'');
    Some(match bytes {
        [first, rest @ ..] if first.is_ascii_alphabetic() => {
            let (word, after) = bytes.split_at(1 + rest.iter().position(|it| !goes_on(it))?);
            let is_name =
                word.len() == 1 || word_kind(word) == Name && unreserved_kind(word).is_none();
            if is_name && after[0].is_ascii() { (Name, word.len()) } else { return None }
        }
        [b'(', ..] => (OpenRound, 1),
        [b')', ..] => (CloseRound, 1),
        [b'.', ..] => (Dot, 1),
        [b'=', ..] => (Equals, 1),
        [b':', b' ', ..] => (Colon, 1),
        [b'-', b'>', ..] => (Arrow, 2),
        _ if bytes.starts_with("λ".as_bytes()) => (Lambda, 'λ'.len_utf8()),
        _ if bytes.starts_with("Λ".as_bytes()) => (BigLambda, 'Λ'.len_utf8()),
        _ if bytes.starts_with("∀".as_bytes()) => (Forall, '∀'.len_utf8()),
        _ if bytes.starts_with("→".as_bytes()) => (Arrow, '→'.len_utf8()),
        _ => return None,
    })
}

/// The kind and byte length of the token that `rest` starts with.
fn token_at(rest: &str) -> Option<(TokenKind, usize)> {
    use TokenKind::*;
    let mut characters = rest.chars();
    let first = characters.next()?;
    let symbol = symbol_kind(first);
    if symbol == Stray && unicode_ident::is_xid_start(first) {
        let length = rest.len() - rest.trim_start_matches(is_name_continue).len();
        return Some((word_kind(&rest.as_bytes()[..length]), length));
    }
    let run = |belongs: fn(char) -> bool| {
        rest.len() - rest[first.len_utf8()..].trim_start_matches(belongs).len()
    };
    let two = first.len_utf8() + 1;
    let kind = match (first, characters.next()) {
        ('-' | '−' | '–' | '‐' | '‑' | '—', Some('>')) => return Some((Arrow, two)),
        ('/', Some('\\')) => return Some((BigLambda, two)),
        (':', Some('=')) => return Some((Matches, two)),
        ('<', Some(':' | '∶')) => return Some((Below, rest.len() - characters.as_str().len())),
        ('{', Some('-')) | ('/', Some('*')) => return Some((UnclosedComment, rest.len())),
        ('#', Some('0'..='9')) => return Some((Hidden, run(|c| c.is_ascii_digit()))),
        ('0'..='9', _) => return Some((Numeral, run(|c| c.is_ascii_digit()))),
        ('_', _) => return Some((Hole, run(is_name_continue))),

        _ => symbol,
    };
    Some((kind, first.len_utf8()))
}

/// Besides our own symbols, this reads the look-alikes that slides and PDFs paste as.
fn symbol_kind(symbol: char) -> TokenKind {
    use TokenKind::*;
    match symbol {
        'λ' | '\\' | '𝜆' | '𝛌' | '𝝀' | '𝝺' | '𝞴' => Lambda,
        'Λ' | '𝛬' | '𝚲' | '𝜦' | '𝝠' | '𝞚' => BigLambda,
        '∀' => Forall,
        '∃' => Exists,
        '⊤' | '⊥' => Name,
        '→' | '⟶' | '➔' | '➝' | '⭢' => Arrow,
        '×' | '*' | '∗' | '⨯' | '✕' => Times,
        '+' => Plus,
        '.' => Dot,
        ',' => Comma,
        ':' | '∶' => Colon,
        '=' => Equals,
        '≔' => Matches,
        '|' | '∣' => Bar,
        '?' => Question,
        ';' => Semicolon,
        '(' => OpenRound,
        ')' => CloseRound,
        '[' => OpenSquare,
        ']' => CloseSquare,
        '{' => OpenCurly,
        '}' => CloseCurly,
        '⟨' | '\u{3008}' => OpenAngle,
        '⟩' | '\u{3009}' => CloseAngle,
        _ => Stray,
    }
}

fn word_kind(word: &[u8]) -> TokenKind {
    match word {
        b"lambda" => TokenKind::LambdaWord,
        b"forall" | b"All" => TokenKind::Forall,
        b"let" => TokenKind::Let,
        b"in" => TokenKind::In,
        b"def" => TokenKind::Def,
        b"assume" => TokenKind::Assume,
        b"type" => TokenKind::Type,
        b"data" => TokenKind::Data,
        b"with" => TokenKind::With,
        _ => TokenKind::Name,
    }
}

fn unreserved_kind(word: &[u8]) -> Option<TokenKind> {
    Some(match word {
        b"if" => TokenKind::If,
        b"then" => TokenKind::Then,
        b"else" => TokenKind::Else,
        b"as" => TokenKind::As,
        b"match" => TokenKind::Match,
        b"exists" => TokenKind::ExistsWord,
        b"letrec" => TokenKind::LetRec,
        _ => return None,
    })
}

pub fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

pub fn is_name_continue(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_alphanumeric() || matches!(character, '_' | '\'');
    }
    matches!(character, '₀'..='₉')
        || unicode_ident::is_xid_continue(character) && symbol_kind(character) == TokenKind::Stray
}
