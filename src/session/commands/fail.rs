//! `:fail`.

use std::rc::Rc;

use super::{Command, of_item};
use crate::base::{Text, code, text};
use crate::session::interpreter::{Audience, Done};
use crate::session::{Answer, At, Host, Interpreter, Reply};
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
        let command = of_item(&inner, &at.source.text);
        let ((reply, event), mut codes) = match command {
            Some(Command::Fail | Command::Quit | Command::Apply) => {
                return (at.refuse("`:fail` cannot run `:fail`, `:apply` or `:quit`"), None);
            }
            Some(command) if command.changes_session() => self.hypothetically(|it| {
                if it.audience.is_there() {
                    it.audience = Audience::ExpectingErrors;
                }
                it.loading.codes.clear();
                (it.item(inside, &inner, host), it.loading.codes.clone())
            }),
            _ => (self.item(inside, &inner, host), Vec::new()),
        };
        codes.extend(reply.diagnostics.iter().map(|it| it.code));
        let event = event.and_then(|event| event.only_asked(self.settings().strategy));
        let is_skipped = !self.audience.is_there() && command.is_some_and(Command::reaches_outside);
        let reply = match written.options.first().map(|&it| at.text(it)) {
            // An item that was not run to its end has had no chance to fail.
            _ if is_skipped || !self.audience.wants_answers() => at.answer(Answer::Nothing),
            _ if reply.ok => {
                let message = text![code(":fail"), " expected this to fail, but it succeeded"];
                at.error(Diagnostic::new(Code::UnexpectedSuccess, inner.span, message))
            }
            Some(_) if codes.is_empty() => reply,
            Some(wanted) if codes.iter().all(|it| it.name() != wanted) => {
                codes.dedup();
                let found = Text::join(codes.iter().take(3).map(|it| code(it.name())), " and ");
                let message = text!["this fails with ", found, ", not with ", code(wanted)];
                let error = Diagnostic::new(Code::Assertion, inner.span, message);
                // A reply can quote only one source, and a command may have taken an earlier query.
                let own = Some(reply.diagnostics).filter(|_| Rc::ptr_eq(&reply.source, at.source));
                let mut refusal = at.error(error);
                refusal.diagnostics.extend(own.into_iter().flatten());
                refusal
            }
            _ => Reply { ok: !self.should_stop(), ..reply },
        };
        (reply, event)
    }
}
