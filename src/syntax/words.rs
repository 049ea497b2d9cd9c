//! Decides where `if`, `then`, `else`, `as`, `match`, `letrec` and `exists` are syntax.
//!
//! None is reserved: each is syntax only where reading it as a name cannot work. For that, a local
//! variable counts as in scope up to the bracket that closes its binder, which errs towards names.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::TokenKind::{self, *};
use super::vocabulary::is_capitalized;
use super::{Token, Vocabulary};

/// What the tokens at some point are part of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phrase {
    Term,
    /// The variables of a `λ`, the left of a `=`, or a pattern.
    Binders,
    Type,
    /// An item with no term in it.
    OnlyTypes,
}

/// What is open inside one pair of brackets.
struct Bracket {
    first: Phrase,
    phrase: Phrase,
    /// How many variables were bound when it opened.
    outer_variables: usize,
    /// The dots that the quantifiers of the current type still owe.
    dots: usize,
    /// The position of each `if` that has no `else` yet, and of its `then`.
    conditionals: Vec<(usize, Option<usize>)>,
    /// The position of each `match` that has no `with` yet.
    matches: Vec<usize>,
    /// The position of each `let` or `letrec` that has no `in` yet, and whether it has its `=`.
    lets: Vec<(usize, bool)>,
}

impl Bracket {
    fn new(phrase: Phrase, outer_variables: usize) -> Self {
        let (dots, conditionals, matches, lets) = Default::default();
        Self { first: phrase, phrase, outer_variables, dots, conditionals, matches, lets }
    }
}

struct WordReader<'a> {
    tokens: Vec<Token>,
    /// The position after a command's name or a declaration's keyword.
    start: usize,
    text: &'a str,
    declared: &'a dyn Vocabulary,
    bracket: Bracket,
    outer_brackets: Vec<Bracket>,
    variables: Vec<&'a str>,
    /// How often each name is among `variables`.
    counts: FxHashMap<&'a str, usize>,
    /// The position after the latest dot that projects.
    label: Option<usize>,
}

/// Whether it starts as `f x (y : T) : U =` does. No `==`, `=>`, or `=` of a `let` or field counts.
pub fn is_equation(tokens: &[Token]) -> bool {
    let (mut braces, mut parentheses, mut has_letrec) = (0, 0, false);
    for (position, token) in tokens.iter().enumerate() {
        match token.kind {
            OpenCurly | CloseCurly => braces += token.kind.bracket_change(),
            OpenRound | CloseRound => parentheses += token.kind.bracket_change(),
            Let | Lambda | LambdaWord | BigLambda => return false,
            Equals | Matches if braces <= 0 => {
                let touches = |left: &Token, right: &Token| left.span.end == right.span.start;
                let (before, after) = (tokens[..position].last(), tokens.get(position + 1));
                let is_operator = before.is_some_and(|it| it.kind == Stray && touches(it, token))
                    || after
                        .is_some_and(|it| matches!(it.kind, Equals | Stray) && touches(token, it));
                let is_letrec = starts_letrec(tokens) || has_letrec && parentheses > 0;
                return !is_operator && !is_letrec;
            }
            _ => has_letrec |= starts_letrec(&tokens[position..]),
        }
    }
    false
}

/// Whether these start with `def rec` or `let rec`, and a name. Otherwise `rec` is the name.
pub fn starts_rec(tokens: &[Token], text: &str) -> bool {
    matches!(tokens, [keyword, word, name, ..]
        if matches!(keyword.kind, Let | Def) && word.span.of(text) == "rec" && name.kind == Name)
}

/// Whether some `let` has no `in`, which makes an item that starts with `let` a declaration.
pub fn lacks_in(tokens: &[Token]) -> bool {
    let count = |kind: TokenKind| tokens.iter().filter(|token| token.kind == kind).count();
    count(Let) + count(LetRec) > count(In)
}

/// Whether these start with `letrec` and a name.
fn starts_letrec(tokens: &[Token]) -> bool {
    matches!(tokens, [word, name, ..] if word.may_be == Some(LetRec) && name.kind == Name)
}

/// Whether any of the words could be syntax. An `if` is none without its `then`.
pub fn has_keywords(tokens: &[Token]) -> bool {
    tokens.iter().any(|token| !matches!(token.may_be, None | Some(If)))
}

/// `tokens` with the words that are syntax marked. From `start` on, they begin with `phrase`.
pub fn with_keywords<'t>(
    tokens: &'t [Token],
    (start, phrase): (usize, Phrase),
    text: &str,
    declared: &dyn Vocabulary,
) -> Cow<'t, [Token]> {
    if !has_keywords(tokens) {
        return tokens.into();
    }
    let mut reader = WordReader {
        tokens: tokens.to_vec(),
        start,
        text,
        declared,
        bracket: Bracket::new(phrase, 0),
        outer_brackets: Vec::new(),
        variables: Vec::new(),
        counts: FxHashMap::default(),
        label: None,
    };
    (start..reader.tokens.len()).for_each(|position| reader.read(position));
    reader.tokens.into()
}

/// Whether the `as` before `tokens` ascribes, given which names are terms there.
pub fn ascribes(
    tokens: &[Token],
    text: &str,
    declared: &dyn Vocabulary,
    is_term: impl Fn(&str) -> bool,
) -> bool {
    let opened = tokens.iter().take_while(|it| matches!(it.kind, OpenRound | OpenCurly)).count();
    let kind = |position: Option<usize>| Some(tokens.get(position?)?.kind);
    let is_in_braces = kind(opened.checked_sub(1)) == Some(OpenCurly);
    match (kind(Some(opened)), kind(Some(opened + 1))) {
        (Some(Forall | Exists | OpenAngle), _) => true,
        (Some(Name | Numeral), Some(Colon)) if is_in_braces => true,
        (Some(Name), Some(Equals)) if is_in_braces => false,
        (Some(Name), _) => {
            let name = tokens[opened].span.of(text);
            let is_type =
                is_capitalized(name) || name == "exists" || declared.arity(name).is_some();
            !is_term("as") || is_type && !is_term(name)
        }
        (Some(CloseCurly), _) => !is_term("as"),
        // A type that has only begun, or is still to come.
        (None, _) => opened > 0 && !is_term("as"),
        _ => false,
    }
}

impl WordReader<'_> {
    fn read(&mut self, position: usize) {
        let token = self.tokens[position];
        self.pair_lets(position);
        match (token.kind, self.bracket.phrase) {
            (Name, Phrase::Binders) => {
                let name = token.span.of(self.text);
                self.variables.push(name);
                *self.counts.entry(name).or_default() += 1;
            }
            (Name, _) if token.may_be == Some(ExistsWord) => self.exists(position),
            (_, Phrase::OnlyTypes) => {}
            (Name, Phrase::Term) if self.label != Some(position) => self.word(position),
            (Dot, Phrase::Term) => self.label = Some(position + 1),
            (OpenSquare, _) => self.open(Phrase::Type),
            (kind, phrase) if kind.bracket_change() > 0 => self.open(phrase),
            (kind, _) if kind.bracket_change() < 0 => self.close(),
            (With, _) => {
                if let Some(start) = self.bracket.matches.pop() {
                    self.mark(start);
                }
                self.bracket.phrase = Phrase::Binders;
            }
            (Lambda | LambdaWord | Let | Def | Bar, _) => self.bracket.phrase = Phrase::Binders,
            (BigLambda | Colon | Below, _) => self.bracket.phrase = Phrase::Type,
            (Times, _) if self.before(position) == Some(OpenCurly) => {
                self.bracket.phrase = Phrase::Type;
            }
            (Forall | Exists, Phrase::Type) => self.bracket.dots += 1,
            (Dot, Phrase::Type) if self.bracket.dots > 0 => self.bracket.dots -= 1,
            // In a record pattern, another pattern follows.
            (Equals, _)
                if self.bracket.first == Phrase::Binders && !self.outer_brackets.is_empty() => {}
            (Dot | Equals, _) | (Arrow, Phrase::Binders) => self.bracket.phrase = Phrase::Term,
            (Comma, _) => (self.bracket.phrase, self.bracket.dots) = (self.bracket.first, 0),
            _ => {}
        }
    }

    /// Where `letrec` is also a variable, it is an `=` and an `in` with no other owner that show it
    /// to be syntax.
    fn pair_lets(&mut self, position: usize) {
        let lets = &mut self.bracket.lets;
        match self.tokens[position].kind {
            Let => lets.push((position, true)),
            Equals if let Some((_, has_equals)) = lets.last_mut() => *has_equals = true,
            In => {
                while lets.pop_if(|(_, has_equals)| !*has_equals).is_some() {}
                if let Some((start, _)) = lets.pop() {
                    self.mark(start);
                }
            }
            _ => {}
        }
    }

    fn open(&mut self, phrase: Phrase) {
        let inner = Bracket::new(phrase, self.variables.len());
        self.outer_brackets.push(std::mem::replace(&mut self.bracket, inner));
    }

    fn close(&mut self) {
        let Some(outer) = self.outer_brackets.pop() else { return };
        let inner = std::mem::replace(&mut self.bracket, outer);
        // The variables in `λ(x:T)` outlive their brackets.
        if inner.first == Phrase::Term {
            for name in self.variables.drain(inner.outer_variables..) {
                self.counts.entry(name).and_modify(|count| *count -= 1);
            }
        }
    }

    fn before(&self, position: usize) -> Option<TokenKind> {
        (position > self.start).then(|| self.tokens[position - 1].kind)
    }

    fn is_term(&self, name: &str) -> bool {
        self.counts.get(name).is_some_and(|&count| count > 0) || self.declared.has_term(name)
    }

    fn mark(&mut self, position: usize) {
        let token = &mut self.tokens[position];
        token.kind = token.may_be.unwrap_or(token.kind);
    }

    /// A name in a term. Only one that follows an atom can go between two terms, so no label does.
    fn word(&mut self, position: usize) {
        let (before, rest) = (self.before(position), &self.tokens[position + 1..]);
        let follows_atom = before.is_some_and(TokenKind::ends_atom);
        let may_start_term = |it: &Token| {
            !matches!(it.kind, Dot | Comma | Equals | Hidden | With)
                && it.kind.bracket_change() >= 0
        };
        match self.tokens[position].may_be {
            // In `if if then …`, the second is the condition.
            Some(If) if self.ends_part(rest) => {}
            Some(If) if rest.first().is_some_and(may_start_term) => {
                self.bracket.conditionals.push((position, None));
            }
            Some(Match) if follows_atom && self.is_term("match") => {}
            Some(Match) if rest.first().is_some_and(may_start_term) => {
                self.bracket.matches.push(position)
            }
            Some(LetRec) if starts_letrec(&self.tokens[position..]) => {
                self.bracket.lets.push((position, false));
                if !self.is_term("letrec") {
                    self.mark(position);
                    self.bracket.phrase = Phrase::Binders;
                }
            }
            Some(Then) if follows_atom => self.then(position),
            Some(Else) if follows_atom => self.otherwise(position),
            Some(As) if follows_atom => {
                let awaits_type = rest.is_empty() && before == Some(CloseCurly);
                if awaits_type && !self.counts.contains_key("as")
                    || ascribes(rest, self.text, self.declared, |name| self.is_term(name))
                {
                    self.mark(position);
                }
            }
            _ => {}
        }
    }

    /// Whether `rest` starts with the `then` or `else` that an open conditional waits for.
    fn ends_part(&self, rest: &[Token]) -> bool {
        match (self.bracket.conditionals.last(), rest.first().and_then(|it| it.may_be)) {
            (Some((_, None)), Some(Then)) => !self.is_term("then"),
            (Some((_, Some(_))), Some(Else)) => !self.is_term("else"),
            _ => false,
        }
    }

    fn then(&mut self, position: usize) {
        let is_name = self.is_term("then");
        let Some((start, then @ None)) = self.bracket.conditionals.last_mut() else { return };
        *then = Some(position);
        if !is_name {
            [*start, position].into_iter().for_each(|it| self.mark(it));
        }
    }

    /// An `else`. If `then` is also a variable, this marks the conditional, unless `else` is one too.
    fn otherwise(&mut self, position: usize) {
        while let Some((start, then)) = self.bracket.conditionals.pop() {
            let Some(then) = then else { continue };
            if self.tokens[then].kind == Then || !self.is_term("else") {
                [start, then, position].into_iter().for_each(|it| self.mark(it));
            }
            return;
        }
    }

    /// `exists X. T`. In `λx:exists X. x`, though, a type of that name may be meant.
    fn exists(&mut self, position: usize) {
        let before = self.before(position);
        let is_binder = |kind| matches!(kind, Forall | Exists | ExistsWord | BigLambda);
        if before.is_some_and(|it| it.ends_atom() || is_binder(it)) {
            return;
        }
        let rest = &self.tokens[position + 1..];
        let names = rest.iter().take_while(|it| it.kind == Name).count();
        let has_dot = rest.get(names).is_some_and(|it| matches!(it.kind, Dot | Below));
        if names > 0 && has_dot && self.declared.arity("exists") != Some(names) {
            self.bracket.dots += usize::from(self.bracket.phrase == Phrase::Type);
            self.mark(position);
        }
    }
}
