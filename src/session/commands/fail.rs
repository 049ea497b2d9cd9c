//! `:fail`.

use std::rc::Rc;

use super::{Command, of_item};
use crate::base::{Text, code, text};
use crate::reply::{Answer, Reply};
use crate::session::{Answers, Host, Item, Performed, Session, Shows};
use crate::syntax::{Code, Diagnostic, RawItem, ast};

impl Session {
    /// `:fail ITEM` changes no declaration or setting, whatever becomes of the item.
    pub fn fail(
        &mut self,
        item: Item<'_>,
        written: &ast::Command,
        raw: &RawItem,
        host: &mut dyn Host,
    ) -> Performed {
        let ast::CommandArgument::Item(start) = written.argument else {
            return (item.refuse("`:fail` needs an item to run"), None);
        };
        let inner = raw.from(start);
        let inside = Item { span: inner.span, ..item };
        let command = of_item(&inner, &item.source.text);
        let ((reply, event), mut codes) = match command {
            Some(Command::Fail | Command::Quit | Command::Apply) => {
                return (item.refuse("`:fail` cannot run `:fail`, `:apply` or `:quit`"), None);
            }
            Some(command) if command.changes_session() => self.hypothetically(|it| {
                if it.policy.shows == Shows::All {
                    it.policy.shows = Shows::AllAsExpected;
                }
                it.loading.codes.clear();
                (it.dispatch(inside, &inner, host), it.loading.codes.clone())
            }),
            _ => (self.dispatch(inside, &inner, host), Vec::new()),
        };
        codes.extend(reply.diagnostics.iter().flat_map(Diagnostic::codes));
        let event = event.and_then(|event| event.only_asked(self.settings().strategy));
        let is_skipped = command.is_some_and(|it| !self.policy.allows(it.effect()));
        let reply = match written.options.first().map(|&it| item.text(it)) {
            // An item that was not run to its end has had no chance to fail.
            _ if is_skipped || self.policy.answers != Answers::InFull => {
                item.answer(Answer::Nothing)
            }
            _ if reply.ok => {
                let message = text![code(":fail"), " expected this to fail, but it succeeded"];
                item.error(Diagnostic::new(Code::UnexpectedSuccess, inner.span, message))
            }
            Some(_) if codes.is_empty() => reply,
            Some(wanted) if codes.iter().all(|it| it.name() != wanted) => {
                codes.dedup();
                let found = Text::join(codes.iter().take(3).map(|it| code(it.name())), " and ");
                let message = text!["this fails with ", found, ", not with ", code(wanted)];
                let error = Diagnostic::new(Code::Assertion, inner.span, message);
                // A reply can quote only one source, and a command may have taken an earlier query.
                let mut refusal = item.error(error);
                if Rc::ptr_eq(&reply.source, item.source) {
                    refusal.diagnostics.extend(reply.diagnostics);
                }
                refusal
            }
            _ => Reply { ok: !self.should_stop(), ..reply },
        };
        (reply, event)
    }
}
