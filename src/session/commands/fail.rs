//! `:fail`.

use super::{Command, of_item};
use crate::base::{code, text};
use crate::session::interpreter::{Audience, Done};
use crate::session::{At, Host, Interpreter, Reply};
use crate::syntax::{Code, Diagnostic, RawItem, ast};

impl Interpreter {
    /// `:fail ITEM` changes no declaration or setting, whatever becomes of the item.
    pub(super) fn fail(
        &mut self,
        at: At<'_>,
        written: &ast::Command,
        item: &RawItem,
        host: &mut dyn Host,
    ) -> Done {
        let ast::CommandArgument::Item(start) = written.argument else {
            return (at.refuse("`:fail` needs an item to run"), None);
        };
        let inner = item.from(start);
        let inside = At { span: inner.span, ..at };
        let (reply, event) = match of_item(&inner, &at.source.text) {
            Some(Command::Fail | Command::Quit | Command::Apply) => {
                return (at.refuse("`:fail` cannot run `:fail`, `:apply` or `:quit`"), None);
            }
            Some(command) if command.changes_session() => self.hypothetically(|it| {
                if it.audience.is_there() {
                    it.audience = Audience::ExpectingErrors;
                }
                it.item(inside, &inner, host)
            }),
            _ => self.item(inside, &inner, host),
        };
        let event = event.and_then(|event| event.only_asked(self.settings().strategy));
        if reply.ok {
            let message = text![code(":fail"), " expected this to fail, but it succeeded"];
            return (
                at.error(Diagnostic::new(Code::UnexpectedSuccess, inner.span, message)),
                event,
            );
        }
        (Reply { ok: !self.should_stop(), ..reply }, event)
    }
}
