//! The lines of a submission that the marker does not carry out, and what each may have cost.

use crate::base::{Text, code, text};
use crate::infer::Strategy;
use crate::reply::Reply;
use crate::session::commands::{Command, grammar_of};
use crate::session::{BUILT_IN, CHURCH, Posed, Session, Step};
use crate::syntax::{Code, Items, intended_names};

pub struct Ignored {
    /// Says where the line is, and that it is not carried out.
    pub remark: Text,
    effect: Effect,
}

/// What the line would have done.
#[derive(Clone, Copy)]
enum Effect {
    LoadsFile,
    LoadsChurch,
    Infers(Strategy),
    Other,
}

impl Ignored {
    /// `None` for a command that could not change what any answer means.
    pub fn line(Step { item, raw, command, .. }: &Step<'_>) -> Option<Self> {
        let words = raw.tokens.get(2).map_or("", |it| item.text(it.span));
        let words = Vec::from_iter(words.split_whitespace().take(3));
        let effect = match (command.as_ref()?, &words[..]) {
            (Command::Load, [CHURCH]) => Effect::LoadsChurch,
            (Command::Load, _) => Effect::LoadsFile,
            (Command::Set, ["inference", name]) if let Ok(strategy) = name.parse() => {
                Effect::Infers(strategy)
            }
            (Command::Set | Command::Reset, _) => Effect::Other,
            _ => return None,
        };
        let line = code(text![item.text(item.span)].clipped(60));
        let remark = text![line, " at ", item.location(), " is not carried out in marking"];
        Some(Self { remark, effect })
    }

    pub fn typed_church() -> Self {
        Self {
            remark: text!["the `:load church` that you typed is not carried out in marking"],
            effect: Effect::LoadsChurch,
        }
    }

    /// The marker never reads the file, so any name might be in it.
    pub fn may_have_answers(&self) -> bool {
        matches!(self.effect, Effect::LoadsFile)
    }

    /// Whether the item that gave `error` would have fared better with this line.
    pub fn explains(&self, session: &Session, error: &Reply, posed: Option<&Posed>) -> bool {
        let unbound = error
            .diagnostics
            .iter()
            .filter(|it| matches!(it.code, Code::UnboundVariable | Code::UnboundType));
        let mut unbound = unbound.map(|it| it.span.of(&error.source.text));
        match (self.effect, posed) {
            (Effect::LoadsFile, _) => unbound.next().is_some(),
            (Effect::LoadsChurch, _) => is_any_church_name(&Vec::from_iter(unbound)),
            (Effect::Infers(strategy), Some(posed)) if posed.resolution.is_clean() => {
                session.look(strategy, |it| Some(it.checker().query(&posed.query).accepted))
                    == Some(true)
            }
            _ => false,
        }
    }
}

fn is_any_church_name(names: &[&str]) -> bool {
    let [_, (_, text)] = BUILT_IN;
    let declared = Items::new(text, grammar_of).filter_map(|it| intended_names(&it.tokens, text));
    declared.flat_map(|it| it.ty.into_iter().chain(it.terms)).any(|it| names.contains(&it.of(text)))
}
