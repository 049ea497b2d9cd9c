//! Reads a submission for what it declares. Nothing is evaluated for show, and no command is
//! carried out.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::{Text, code, limits, text};
use crate::session::commands::reprint::written_out;
use crate::session::commands::{Command, Question, grammar_of, of_item};
use crate::session::log::{Declaration, Entry, Event};
use crate::session::{At, Host, Interpreter, Origin, Reply};
use crate::syntax::{Items, RawItem, Source, Span, TokenKind};

/// Each one has the rest of the file searched for its end.
const MOST_UNCLOSED_COMMENTS: usize = 100;

#[derive(Default)]
pub struct Submission {
    /// With the number that its entry has, if it has one.
    pub failures: Vec<(usize, Rc<Reply>)>,
    pub remarks: Vec<Text>,
}

impl Interpreter {
    /// `given` has the sheet's declarations, by the first name of each.
    pub(super) fn submission(
        &mut self,
        source: &Rc<Source>,
        given: &FxHashMap<&str, &Entry>,
        host: &mut dyn Host,
    ) -> Submission {
        let (mut submission, mut unclosed) = (Submission::default(), 0);
        let mut items = Items::new(&source.text, grammar_of);
        while let Some(mut item) =
            items.next_among(self.log.names()).filter(|_| !self.is_interrupted())
        {
            let is_unclosed = |kind: TokenKind| {
                kind == TokenKind::UnclosedComment && unclosed < MOST_UNCLOSED_COMMENTS
            };
            if let Some(comment) = item.tokens.pop_if(|it| is_unclosed(it.kind)) {
                // It would take every later answer with it.
                let line =
                    source.line(source.position(comment.span.start).line).unwrap_or(comment.span);
                items = Items::within(
                    &source.text,
                    Span { start: line.end, ..comment.span },
                    grammar_of,
                );
                unclosed += 1;
                let place = source.location(comment.span);
                submission
                    .remarks
                    .push(text![place, ": this comment is never closed, so it ends with its line"]);
                let Some(last) = item.tokens.last() else { continue };
                item.span = item.span.to(last.span);
            }
            let at = At { source, span: item.span, origin: Origin::File };
            match of_item(&item, &source.text) {
                Some(Command::Load | Command::Set | Command::Reset) => {
                    let command = code(text![at.text(item.span)].clipped(60));
                    submission.remarks.push(text![
                        source.location(at.span),
                        ": ",
                        command,
                        " is not carried out"
                    ]);
                }
                // Like a bare term, these only give `it` its meaning.
                command
                    if !item.is_command()
                        || matches!(
                            command,
                            Some(Command::Ask(Question::Eval | Question::Reduce))
                        ) =>
                {
                    let number = self.log.entries().len();
                    let reply = self.submitted(at, &item, given, host);
                    submission.failures.extend((!reply.ok).then(|| (number, Rc::new(reply))));
                }
                _ => {}
            }
        }
        submission
    }

    /// Many start from a copy of the sheet. A copy of a declaration is taken for the original, or
    /// else its type would be another type, and its assumption the student's own.
    fn submitted(
        &mut self,
        at: At<'_>,
        item: &RawItem,
        given: &FxHashMap<&str, &Entry>,
        host: &mut dyn Host,
    ) -> Reply {
        let (reply, mut event) = self.attempt(at, item, host);
        if let Some(Event::Declared(new)) = &mut event
            && let Some(old) = given.get(new.name()).and_then(|it| it.declared())
            && self.read_the_same([old, new])
        {
            *new = old.clone();
        }
        event.into_iter().for_each(|event| self.log.append(at, event));
        reply
    }

    /// Printed for one context, the same text has the same meaning.
    fn read_the_same(&self, declarations: [&Declaration; 2]) -> bool {
        let written = |it: &Declaration| {
            let query = it.site().map(|(site, _)| &site.query);
            written_out(self.explainer(), &it.declared, query, &mut self.log.names().clone())
        };
        let same = || {
            let [old, new] = declarations.map(written);
            old.as_str() == new.as_str() && !old.is_abridged()
        };
        self.log.types().metered(limits::ITEM_WORK, same) == Ok(true)
    }
}
