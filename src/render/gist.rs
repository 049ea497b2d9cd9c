//! Replies and errors where there is little room: beside a line of source, or in a list of problems.

use super::answer::with_type;
use super::markup::plain_line;
use crate::base::{Layout, Text, code, text};
use crate::reply::{Answer, Reply, Shown};
use crate::syntax::Diagnostic;

const LONGEST_LABEL: usize = 80;
const LONGEST_DETAIL: usize = 2_000;
const MOST_LINES: usize = 60;

/// A few words for a reply, and the lines that say the rest. `None` if its errors say it all.
pub fn gist(reply: &Reply, layout: Layout) -> Option<(Text, Vec<Text>)> {
    let whole = |result: Text| {
        let label = result.clipped(LONGEST_LABEL);
        let rest = label.is_abridged().then(|| result.clipped(LONGEST_DETAIL));
        Some((label, rest.into_iter().collect()))
    };
    let label = match (&reply.answer, reply.diagnostics.first()) {
        (_, None) if !reply.ok => {
            return whole(text!["waits for ", code(reply.depends_on.first()?)]);
        }
        _ if !reply.ok => return None,
        (_, Some(error)) => text!["fails with ", error.code.name(), ", as expected"],
        (Answer::Nothing | Answer::Declared(_), _) => return None,
        (Answer::Value(value), _) => return whole(with_type(value)),
        (Answer::Typed { shown: Shown::Type, ty, .. } | Answer::Principal(ty), _) => {
            return whole(ty.clone());
        }
        (Answer::Typed { shown: Shown::Elaboration, elaboration, .. }, _) => {
            return whole(elaboration.clone());
        }
        (Answer::Typed { .. } | Answer::Notice(_), _) => return whole(text!["ok"]),
        (Answer::Reduced(_, value), _) => with_type(value),
        (Answer::Derivation { typed: Some((ty, _)), .. }, _) => ty.clone(),
        (Answer::Erased { term, .. }, _) => term.clone(),
        (Answer::Repaired(repair), _) => repair.term.clone(),
        (Answer::Compared(rows), _) => {
            let verdicts = rows.iter().map(|it| {
                format!("{} {}", it.strategy, if it.verdict.is_ok() { "yes" } else { "no" })
            });
            Text::join(verdicts, ", ")
        }
        _ => Text::ellipsis(),
    };
    let output = super::output(reply, layout);
    let mut lines = output.lines().map(|line| text![line].clipped(LONGEST_DETAIL));
    let mut shown: Vec<Text> = lines.by_ref().take(MOST_LINES).collect();
    shown.extend(lines.next().map(|_| Text::ellipsis()));
    Some((label.clipped(LONGEST_LABEL), shown))
}

/// All that an error says, without its excerpt of the source.
pub fn in_words(error: &Diagnostic, layout: Layout) -> String {
    let (advice, help) = error.advice_and_help();
    let fields = error.distinct_fields().into_iter();
    let lines = std::iter::once(error.message.clone())
        .chain(advice.map(|it| text!["help: ", it]))
        .chain(fields.map(|(field, value)| text![field.name(), ": ", value]))
        .chain(error.legend.iter().map(|it| text!["note: ", it]))
        .chain(help.iter().map(|it| text!["help: ", it]));
    Vec::from_iter(lines.map(|line| plain_line(&line, layout))).join("\n")
}
