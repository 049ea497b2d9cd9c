//! What a line editor asks while a line is being typed: completions and a hint.

use super::commands::{self, COMMANDS, Command, grammar_of, help, set};
use super::{Interpreter, loading};
use crate::base::Text;
use crate::infer::{Problem, Strategy};
use crate::syntax::{Items, Lexer, TokenKind, ast, completed, is_name_continue};
use crate::system_f::{Labels, Resolver, Size, kernel};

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
const ALLOWANCE: u64 = 20_000;

const SYMBOLS: [(&str, &str); 13] = [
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

impl Interpreter {
    /// `line` is the text before the cursor.
    pub fn complete(&self, line: &str) -> Completion {
        let from = |belongs: fn(char) -> bool| line.trim_end_matches(belongs).len();
        let among = |start: usize, names: &mut dyn Iterator<Item = String>| {
            let mut candidates: Vec<String> =
                names.filter(|name| name.starts_with(&line[start..])).collect();
            candidates.sort();
            candidates.dedup();
            Completion { start, candidates, is_path: false }
        };
        let (name_start, word_start) = (from(is_name_continue), from(|it| !it.is_whitespace()));
        let mut words: Vec<&str> = line[..word_start].split_whitespace().collect();
        if words.first() == Some(&":fail")
            && !(words.len() == 1 && line[word_start..].starts_with('+'))
        {
            words.drain(..1 + usize::from(words.get(1).is_some_and(|it| it.starts_with('+'))));
        }
        let command = words
            .first()
            .and_then(|word| commands::find(word.strip_prefix(':')?).ok())
            .map(|entry| entry.command);
        let owned = |names: &[&str]| {
            names.iter().map(|&name| name.to_owned()).collect::<Vec<String>>().into_iter()
        };
        match (command, &words[..]) {
            (_, []) if line[word_start..].starts_with(':') => {
                among(word_start, &mut COMMANDS.iter().map(|it| format!(":{}", it.name)))
            }
            (Some(command), _)
                if line[word_start..].starts_with('+') && !command.options().is_empty() =>
            {
                among(word_start, &mut command.options().iter().map(|option| format!("+{option}")))
            }
            (Some(command), _) if command.takes_path() => {
                let built_in: &[&str] = match command {
                    Command::Load => &[loading::CHURCH],
                    Command::Report => &[loading::CHURCH, super::commands::report::PRELUDE],
                    Command::Tutorial => &["builtin", "next", "solution"],
                    _ => &[],
                };
                Completion { is_path: true, ..among(word_start, &mut owned(built_in)) }
            }
            (Some(Command::Help), _) => among(word_start, &mut help::topics().into_iter()),
            (Some(Command::Set), [_]) => among(
                word_start,
                &mut set::listed(self.settings()).into_iter().map(|(name, ..)| name.to_owned()),
            ),
            (Some(Command::Set), [_, "inference"]) => {
                among(word_start, &mut Strategy::ALL.iter().map(ToString::to_string))
            }
            (Some(Command::Set), [_, "hints"]) => among(word_start, &mut owned(&["on", "off"])),
            (Some(Command::Set), _) => Completion::default(),
            _ if line[..name_start].ends_with('\\') => symbol(line, name_start),
            _ if let Some(labels) = self.labels_after(&line[..name_start]) => {
                among(name_start, &mut labels.names().iter().map(ToString::to_string))
            }
            _ => {
                let tokens =
                    Lexer::new(&line[..name_start]).skip(if command.is_some() { 2 } else { 0 });
                let typed = tokens
                    .filter(|token| token.kind == TokenKind::Name)
                    .map(|token| token.span.of(line));
                let names = self.visible_names().filter(|name| name.starts_with(is_name_continue));
                let keywords =
                    ["def", "assume", "type", "data"].into_iter().filter(|_| name_start == 0);
                among(name_start, &mut names.chain(typed).chain(keywords).map(str::to_owned))
            }
        }
    }

    /// The query of `line`, if that is one query, definition or command with a query.
    fn query_in(&self, line: &str) -> Option<ast::Query> {
        let names = self.log.context();
        let mut items = Items::new(Some(line).filter(|_| line.len() <= LONGEST)?, grammar_of);
        let mut item = items.next_among(names).filter(|_| items.next().is_none())?;
        loop {
            return match item.parse(line, grammar_of, names).ok()? {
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
                    argument: ast::CommandArgument::Item(start),
                    ..
                }) => {
                    item = item.from(start);
                    continue;
                }
                _ => None,
            };
        }
    }

    /// If `line` ends with a record and a dot, its labels. The line is finished with a label that
    /// no record has, so that the checker's error gives the record's type.
    fn labels_after(&self, line: &str) -> Option<Labels> {
        let finished = completed(&format!("{}.0", line.strip_suffix('.')?));
        let (query, explainer) = (self.query_in(&finished)?, self.explainer());
        let labels = || {
            let mut resolver =
                Resolver::new(explainer.types, explainer.context, &finished).without_suggestions();
            let errors = explainer.checker().query(&resolver.query(&query)).errors;
            errors.iter().filter(|it| it.span.contains(line.len())).find_map(|error| {
                let Problem::NoSuchField(record, _) = error.problem else { return None };
                Some(explainer.types.as_record(record)?.0)
            })
        };
        explainer.types.metered(ALLOWANCE, || explainer.types.scratch(labels, |_| false)).ok()?
    }

    /// The type of `line`, if it is one query or definition that synthesizes within a small budget.
    pub fn hint(&self, line: &str) -> Option<Text> {
        let query = self.query_in(Some(line).filter(|_| self.settings().hints)?)?;
        let explainer = self.explainer();
        let type_of = || {
            let mut resolver =
                Resolver::new(explainer.types, explainer.context, line).without_suggestions();
            let query = Some(resolver.query(&query))
                .filter(|it| it.against.is_none() && resolver.finish().is_clean())?;
            let outcome = explainer.checker().query(&query);
            let holds = outcome.accepted
                && kernel::confirm(explainer.types, &outcome.elaboration, outcome.ty).is_ok();
            holds.then(|| explainer.top_level(Size::Symbols(24)).ty(outcome.ty))
        };
        explainer.types.metered(ALLOWANCE, || explainer.types.scratch(type_of, |_| false)).ok()?
    }
}

/// `\x` may be the start of a function, so only a whole name or three letters of one count.
fn symbol(line: &str, name_start: usize) -> Completion {
    let typed = &line[name_start..];
    let named = SYMBOLS
        .iter()
        .filter(|(name, _)| *name == typed || typed.len() >= 3 && name.starts_with(typed));
    Completion {
        start: name_start - 1,
        candidates: named.map(|(_, symbol)| (*symbol).to_owned()).collect(),
        is_path: false,
    }
}
