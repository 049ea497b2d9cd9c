//! `:set`.

use super::{Command, usage};
use crate::base::{closest, code, text};
use crate::infer::{Strategy, UnknownStrategy};
use crate::reply::Answer;
use crate::session::{Event, Item, Performed, Setting, Settings};
use crate::syntax::{Code, Diagnostic, Span};

/// Name, value and meaning.
pub fn listed(settings: Settings) -> Vec<(&'static str, String, &'static str)> {
    let hints = if settings.hints { "on" } else { "off" };
    vec![
        (
            "inference",
            settings.strategy.to_string(),
            "the strategy: local, colored, spine, combined or relaxed",
        ),
        ("budget", settings.budget.to_string(), "how many steps one evaluation may take"),
        ("hints", hints.to_owned(), "whether the prompt shows types as you type"),
    ]
}

pub fn set(item: Item<'_>, settings: Settings, words: Option<Span>) -> Performed {
    let Some(span) = words else { return (item.answer(Answer::Settings(listed(settings))), None) };
    let [name, value] = item.text(span).split_whitespace().collect::<Vec<&str>>()[..] else {
        return (item.error(usage(Command::Set, span)), None);
    };
    let refuse = |help: &str| {
        let message = text![code(name), " cannot be ", code(value)];
        (item.error(Diagnostic::new(Code::Usage, span, message).help(help)), None)
    };
    let setting = match (name, value) {
        ("inference", _) => match value.parse::<Strategy>() {
            Ok(strategy) => Setting::Inference(strategy),
            Err(error @ UnknownStrategy) => return refuse(&error.to_string()),
        },
        ("budget", _) => match value.replace(['_', ','], "").parse() {
            Ok(budget @ 1..) => Setting::Budget(budget),
            _ => return refuse("it is a number of steps, from 1 up"),
        },
        ("hints", "on" | "off") => Setting::Hints(value == "on"),
        ("hints", _) => return refuse("it is `on` or `off`"),
        _ => {
            let help = match closest(name, listed(settings).into_iter().map(|(name, ..)| name)) {
                Some(similar) => text!["did you mean ", code(similar), "?"],
                None => text!["`:set` alone lists the settings"],
            };
            let message = text!["there is no setting ", code(name)];
            return (item.error(Diagnostic::new(Code::Usage, span, message).help(help)), None);
        }
    };
    (item.notice(text![name, " is now ", value, "."]), Some(Event::Set(setting)))
}
