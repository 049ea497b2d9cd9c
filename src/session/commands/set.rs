//! `:set`.

use super::{Command, usage};
use crate::base::{closest, code, text};
use crate::infer::{Strategy, UnknownStrategy};
use crate::reply::Answer;
use crate::session::{Event, Item, Performed, Session, Setting, Settings};
use crate::syntax::{Code, Diagnostic, Span};
use crate::system_f::Calculus;

/// Name, value and meaning.
pub fn listed(settings: Settings) -> Vec<(&'static str, String, &'static str)> {
    let switch = |is_on: bool| if is_on { "on" } else { "off" }.to_owned();
    vec![
        (
            "inference",
            settings.strategy.to_string(),
            "the strategy: local, colored, spine, combined or relaxed",
        ),
        (
            "subtyping",
            switch(settings.calculus == Calculus::FSub),
            "whether there are `Top`, `Bot`, bounds and `<:`",
        ),
        ("budget", settings.budget.to_string(), "how many steps one evaluation may take"),
        ("hints", switch(settings.hints), "whether the prompt shows types as you type"),
    ]
}

pub fn set(session: &mut Session, item: Item<'_>, words: Option<Span>) -> Performed {
    let settings = session.settings();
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
        ("subtyping", "on") => Setting::Subtyping(Calculus::FSub),
        ("subtyping", "off") => Setting::Subtyping(Calculus::F),
        ("hints" | "subtyping", _) => return refuse("it is `on` or `off`"),
        _ => {
            let help = match closest(name, listed(settings).into_iter().map(|(name, ..)| name)) {
                Some(similar) => text!["did you mean ", code(similar), "?"],
                None => text!["`:set` alone lists the settings"],
            };
            let message = text!["there is no setting ", code(name)];
            return (item.error(Diagnostic::new(Code::Usage, span, message).help(help)), None);
        }
    };
    let mut reply = item.notice(text![name, " is now ", value, "."]);
    if let (Setting::Subtyping(Calculus::F), Calculus::FSub) = (setting, settings.calculus) {
        match session.leave_subtyping(item) {
            Ok(note) => reply.notes.extend(note),
            Err(needy) => {
                let error =
                    Diagnostic::new(Code::Usage, span, text!["subtyping stays on: ", needy]);
                return (item.error(error.help("`:reset` forgets every declaration")), None);
            }
        }
    }
    (reply, Some(Event::Set(setting)))
}
