//! What `:set` changes.

use super::commands::{self, Command};
use super::{Answer, At, Reply};
use crate::base::{closest, code, limits, text};
use crate::explain::derivation::Extent;
use crate::infer::{Strategy, UnknownStrategy};
use crate::syntax::{Code, Diagnostic, Span};

#[derive(Clone, Copy)]
pub struct Settings {
    pub strategy: Strategy,
    pub budget: u64,
    pub hints: bool,
    /// Whether a program reads the replies, so that long answers are not cut to a few screens.
    pub for_programs: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            strategy: Strategy::Spine,
            budget: limits::DEFAULT_EVALUATION_STEPS,
            hints: true,
            for_programs: false,
        }
    }
}

impl Settings {
    pub(super) fn extent(self) -> Extent {
        if self.for_programs { Extent::JSON } else { Extent::SCREEN }
    }

    /// How many rows a table may have.
    pub(super) fn rows(self) -> usize {
        self.extent().steps
    }

    /// Name, value and meaning.
    pub(super) fn listed(self) -> Vec<(&'static str, String, &'static str)> {
        vec![
            (
                "inference",
                self.strategy.to_string(),
                "the strategy: local, colored, spine or combined",
            ),
            ("budget", self.budget.to_string(), "how many steps one evaluation may take"),
            (
                "hints",
                if self.hints { "on" } else { "off" }.to_owned(),
                "whether the prompt shows types as you type",
            ),
        ]
    }

    pub(super) fn set(&mut self, at: At<'_>, words: Option<Span>) -> Reply {
        let Some(span) = words else { return at.answer(Answer::Settings(self.listed())) };
        let [name, value] = at.text(span).split_whitespace().collect::<Vec<&str>>()[..] else {
            return at.error(commands::usage(Command::Set, span));
        };
        let refuse = |help: &str| {
            at.error(
                Diagnostic::new(Code::Usage, span, text![code(name), " cannot be ", code(value)])
                    .help(help),
            )
        };
        match (name, value) {
            ("inference", _) => match value.parse::<Strategy>() {
                Ok(strategy) => self.strategy = strategy,
                Err(error @ UnknownStrategy) => return refuse(&error.to_string()),
            },
            ("budget", _) => match value.replace(['_', ','], "").parse() {
                Ok(budget @ 1..) => self.budget = budget,
                _ => return refuse("it is a number of steps, from 1 up"),
            },
            ("hints", "on" | "off") => self.hints = value == "on",
            ("hints", _) => return refuse("it is `on` or `off`"),
            _ => {
                let help = match closest(name, self.listed().into_iter().map(|(name, ..)| name)) {
                    Some(similar) => text!["did you mean ", code(similar), "?"],
                    None => text!["`:set` alone lists the settings"],
                };
                return at.error(
                    Diagnostic::new(Code::Usage, span, text!["there is no setting ", code(name)])
                        .help(help),
                );
            }
        }
        at.notice(text![name, " is now ", value, "."])
    }
}
