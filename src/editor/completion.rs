//! Completions and a hint for a line that is being typed. An editor's offers build on the same.

use crate::base::Text;
use crate::infer::{Problem, Strategy, TypeError};
use crate::print::Size;
use crate::resolve::Resolver;
use crate::revise::PRELUDE;
use crate::session::commands::{self, COMMANDS, Command, grammar_of, help, set};
use crate::session::{CHURCH, Session};
use crate::syntax::{Items, Lexer, TokenKind, ast, completed, is_name_continue};
use crate::system_f::{Name, Ty};

/// The ways to finish the word before the cursor.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// The byte offset from which a candidate replaces the line, up to the cursor.
    pub start: usize,
    /// The replacements, in order.
    pub candidates: Vec<String>,
    /// Whether the word is a path, whose candidates only the caller can list.
    pub is_path: bool,
}

/// How long a line may be, and how much work it may take, to be typed while it is being written.
const LONGEST: usize = 2_000;
const FUEL: u64 = 20_000;

/// The keywords that can follow the start of an item.
pub fn keywords_after(start: &str) -> &'static [&'static str] {
    match Lexer::new(start).last().map(|it| it.kind) {
        None => &["def", "assume", "type", "data"],
        Some(TokenKind::Def | TokenKind::Let) => &["rec"],
        Some(_) => &[],
    }
}

pub const SYMBOLS: [(&str, &str); 13] = [
    ("lambda", "λ"),
    ("Lambda", "Λ"),
    ("forall", "∀"),
    ("exists", "∃"),
    ("to", "→"),
    ("rightarrow", "→"),
    ("times", "×"),
    ("nat", "ℕ"),
    ("Nat", "ℕ"),
    ("bool", "𝔹"),
    ("Bool", "𝔹"),
    ("langle", "⟨"),
    ("rangle", "⟩"),
];

/// What could stand where a word is being typed.
pub enum Sought {
    Command,
    Word(Vec<String>),
    /// With the words that can stand in place of one.
    Path(Vec<String>),
    Symbol,
    /// With the types of the first that fit what is typed.
    Field(Vec<(Name, Option<Text>)>),
    /// With the names that the item has had so far.
    Name(Vec<String>),
}

pub struct Completer<'a> {
    pub session: &'a Session,
}

impl Completer<'_> {
    /// `line` is the text before the cursor.
    pub fn complete(&self, line: &str) -> Completion {
        let (start, sought) = self.sought(line, "");
        let is_path = matches!(sought, Sought::Path(_));
        let mut candidates: Vec<String> = match sought {
            Sought::Symbol => return symbol(line, start),
            Sought::Command => COMMANDS.iter().map(|it| format!(":{}", it.name)).collect(),
            Sought::Word(words) | Sought::Path(words) => words,
            Sought::Field(fields) => fields.iter().map(|(label, _)| label.to_string()).collect(),
            Sought::Name(typed) => {
                let names =
                    self.session.visible_names().filter(|name| name.starts_with(is_name_continue));
                let keywords = keywords_after(&line[..start]).iter().copied();
                names
                    .chain(self.undeclared_types())
                    .chain(keywords)
                    .map(str::to_owned)
                    .chain(typed)
                    .collect()
            }
        };
        candidates.retain(|name| name.starts_with(&line[start..]));
        candidates.sort();
        candidates.dedup();
        Completion { start, candidates, is_path }
    }

    /// The names of types that no declaration has: two spellings in ASCII, and two built-in types.
    pub fn undeclared_types(&self) -> Vec<&'static str> {
        let mut names = vec!["Bool", "Nat"];
        names.retain(|it| self.session.log.context().visible_type(it).is_some());
        if self.session.explainer().has_subtyping() {
            names.extend(["Bot", "Top"]);
        }
        names
    }

    /// Where the word at the end of `line` starts, and what it could be. The item goes on with `rest`.
    pub fn sought(&self, line: &str, rest: &str) -> (usize, Sought) {
        let from = |belongs: fn(char) -> bool| line.trim_end_matches(belongs).len();
        let (name_start, word_start) = (from(is_name_continue), from(|it| !it.is_whitespace()));
        let mut words: Vec<&str> = line[..word_start].split_whitespace().collect();
        if words.first() == Some(&":hidden") {
            words.remove(0);
        }
        if words.first() == Some(&":fail")
            && !(words.len() == 1 && line[word_start..].starts_with('+'))
        {
            words.drain(..1 + usize::from(words.get(1).is_some_and(|it| it.starts_with('+'))));
        }
        let command = words
            .first()
            .and_then(|word| commands::find(word.strip_prefix(':')?).ok())
            .map(|entry| entry.command);
        let owned = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
        let word = |words: Vec<String>| (word_start, Sought::Word(words));
        match (command, &words[..]) {
            (_, []) if line[word_start..].starts_with(':') => (word_start, Sought::Command),
            (Some(command), _)
                if line[word_start..].starts_with('+') && !command.options().is_empty() =>
            {
                word(command.options().iter().map(|option| format!("+{option}")).collect())
            }
            (Some(command), _) if command.takes_path() => {
                let built_in: &[&str] = match command {
                    Command::Load => &[CHURCH],
                    Command::Report => &[CHURCH, PRELUDE],
                    Command::Tutorial => &["builtin", "next", "solution"],
                    _ => &[],
                };
                (word_start, Sought::Path(owned(built_in)))
            }
            (Some(Command::Help), _) => word(help::topics()),
            (Some(Command::Set), [_]) => word(
                set::listed(self.session.settings()).iter().map(|it| it.0.to_owned()).collect(),
            ),
            (Some(Command::Require), [_, _]) => {
                word(owned(&["annotates", "fewest", "passes", "fails"]))
            }
            (Some(Command::Set), [_, "inference"])
            | (Some(Command::Require), [_, _, "passes" | "fails"]) => {
                word(Strategy::ALL.iter().map(ToString::to_string).collect())
            }
            (Some(Command::Set), [_, "hints" | "subtyping"]) => word(owned(&["on", "off"])),
            (Some(Command::Set), _) => (0, Sought::Word(Vec::new())),
            _ if line[..name_start].ends_with('\\') => (name_start - 1, Sought::Symbol),
            _ if let Some(fields) = self.fields_after(line.split_at(name_start), rest) => {
                (name_start, Sought::Field(fields))
            }
            _ => {
                let tokens =
                    Lexer::new(&line[..name_start]).skip(if command.is_some() { 2 } else { 0 });
                let typed = tokens.filter(|token| token.kind == TokenKind::Name);
                (name_start, Sought::Name(typed.map(|it| it.span.of(line).to_owned()).collect()))
            }
        }
    }

    /// The query of `line`, if that is one query, definition or command with a query. An assertion has
    /// one only for a `cursor`.
    fn query_in(&self, line: &str, cursor: Option<usize>) -> Option<ast::Query> {
        let names = self.session.log.context();
        if line.len() > LONGEST {
            return None;
        }
        let mut items = Items::new(line, grammar_of);
        let (Some(mut raw), None) = (items.next_among(names), items.next()) else { return None };
        loop {
            return match raw.parse(line, grammar_of, names).ok()? {
                ast::Item::Query(query)
                | ast::Item::Command(ast::Command {
                    argument: ast::CommandArgument::Query(query),
                    ..
                })
                | ast::Item::Declaration(
                    ast::Declaration::Define(ast::Binding { query, .. })
                    | ast::Declaration::Open(ast::Opening { package: query, .. }),
                ) => Some(query),
                ast::Item::Command(ast::Command {
                    argument: ast::CommandArgument::Assertion(left, right),
                    ..
                }) => [left]
                    .into_iter()
                    .chain(right)
                    .find(|it| cursor.is_some_and(|at| it.term.span.contains(at))),
                ast::Item::Command(ast::Command {
                    argument: ast::CommandArgument::Item(start),
                    ..
                }) => {
                    raw = raw.from(start);
                    continue;
                }
                _ => None,
            };
        }
    }

    /// What `read` makes of the error that `probe` causes between `before` and `rest`. If that does
    /// not parse, the item is finished in some other way.
    pub fn probed<T>(
        &self,
        [before, probe, rest]: [&str; 3],
        read: impl Fn(&TypeError) -> Option<T>,
    ) -> Option<T> {
        let explainer = self.session.explainer();
        let start = [before, probe].concat();
        let (query, item) = [[&start, rest].concat(), completed(&start)]
            .into_iter()
            .find_map(|item| Some((self.query_in(&item, Some(before.len()))?, item)))?;
        let found = || {
            let mut resolver =
                Resolver::new(explainer.types, explainer.context, &item).without_suggestions();
            let errors = explainer.checker().query(&resolver.query(&query)).errors;
            errors.iter().filter(|it| it.span.contains(before.len())).find_map(&read)
        };
        explainer.types.trial(FUEL, found).ok()?
    }

    /// If `before` ends with a record and a dot, its fields. The probe is a label that no record has,
    /// so that the checker's error gives the record's type.
    fn fields_after(
        &self,
        (before, typed): (&str, &str),
        rest: &str,
    ) -> Option<Vec<(Name, Option<Text>)>> {
        const MOST_TYPED: usize = 100;
        let explainer = self.session.explainer();
        self.probed([Some(before).filter(|it| it.ends_with('.'))?, "0", rest], |error| {
            let Problem::NoSuchField(record, _) = error.problem else { return None };
            let (labels, types) = explainer.types.as_record(record)?;
            let print = explainer.printer(&error.scope, Size::GLIMPSE);
            let fields = labels.names().iter().zip(&*types).filter(|(it, _)| it.starts_with(typed));
            let field = |(position, (label, &ty)): (usize, (&Name, &Ty))| {
                (label.clone(), (position < MOST_TYPED).then(|| print.ty(ty)))
            };
            Some(fields.enumerate().map(field).collect())
        })
    }

    /// The type of `line`, if it is one query or definition that synthesizes within a small budget.
    pub fn hint(&self, line: &str) -> Option<Text> {
        if !self.session.settings().hints {
            return None;
        }
        let query = self.query_in(line, None)?;
        let explainer = self.session.explainer();
        let type_of = || {
            let mut resolver =
                Resolver::new(explainer.types, explainer.context, line).without_suggestions();
            let query = Some(resolver.query(&query))
                .filter(|it| it.against.is_none() && resolver.finish().is_clean())?;
            let outcome = explainer.checker().query(&query);
            let holds = outcome.accepted && explainer.confirm(&outcome).is_ok();
            holds.then(|| explainer.top_level(Size::Symbols(24)).ty(outcome.ty))
        };
        explainer.types.trial(FUEL, type_of).ok()?
    }
}

/// `\x` may be the start of a function, so only a whole name or three letters of one count.
fn symbol(line: &str, start: usize) -> Completion {
    let typed = &line[start + 1..];
    let named = SYMBOLS
        .iter()
        .filter(|(name, _)| *name == typed || typed.len() >= 3 && name.starts_with(typed));
    Completion {
        start,
        candidates: named.map(|(_, symbol)| (*symbol).to_owned()).collect(),
        is_path: false,
    }
}
