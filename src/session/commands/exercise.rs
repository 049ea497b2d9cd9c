//! `:exercise`, and the checks below one.

use super::{Command, usage};
use crate::base::{Role, Text, code, text};
use crate::resolve::Referent;
use crate::session::declare::definition;
use crate::session::interpreter::{Audience, Done};
use crate::session::log::{Declaration, Event, Form};
use crate::session::sheet::Exercise;
use crate::session::{Answer, At, Host, Interpreter, Points, Reply};
use crate::syntax::{Code, Diagnostic, ast};
use crate::system_f::{Meaning, Sort};

impl Interpreter {
    pub(super) fn exercise(&self, at: At<'_>, written: &ast::Command, host: &mut dyn Host) -> Done {
        if let ast::CommandArgument::Exercise(written) = &written.argument {
            return self.metered(at, |it| it.pose_exercise(at, written));
        }
        let marks = at.origin.is_typed().then(|| self.marked(at, host)).flatten();
        let none = || {
            let error = usage(Command::Exercise, at.span);
            at.error(
                error.help("on its own, at the prompt, it marks your answers to a loaded sheet"),
            )
        };
        (marks.unwrap_or_else(none), None)
    }

    fn pose_exercise(&self, at: At<'_>, written: &ast::Exercise) -> Done {
        let name = at.text(written.name);
        let Some(points) = Points::read(at.text(written.points)) else {
            let message = "the points must be at most a million, with at most two decimals";
            return (at.error(Diagnostic::new(Code::Usage, written.points, message)), None);
        };
        let mut resolver = self.resolver(at);
        resolver.mention(written.name, Sort::Term, || Referent::Latest);
        let (ty, resolution) = (resolver.ty(&written.ty), resolver.finish());
        let reply = match resolution.is_clean() {
            true => unannounced(at),
            false => Reply::refusal(at.source, at.span, &resolution, Vec::new()),
        };
        let mut exercise = Exercise { name: name.into(), points, ty, placeholder: None };
        let verdict = self.answer_in_session(&exercise);
        if at.origin.is_typed() && reply.ok {
            // What is typed next is no check of this one, so there is nothing to wait for.
            let unmet = |reason: Text| text![code(name), " earns nothing: ", reason];
            let reply = match verdict {
                Ok(()) => at.notice(text![
                    Text::styled(Role::Good, "ok"),
                    ": ",
                    code(name),
                    " has that type"
                ]),
                Err(reason) => {
                    at.error(Diagnostic::new(Code::WrongAnswer, written.name, unmet(reason)))
                }
            };
            return (reply, None);
        }
        exercise.placeholder = verdict.is_err().then(|| Declaration {
            declared: definition(name, ty, Meaning::Assumed),
            form: Form::Signature(resolution.uses),
        });
        (reply, (!at.origin.is_typed()).then_some(Event::Exercise(exercise)))
    }

    /// An editor evaluates nothing in any case, and wants to know what the checks mention.
    pub(super) fn puts_off_checks(&self) -> bool {
        self.audience == Audience::Marker
            || self.log.is_in_sheet() && self.audience != Audience::Editor
    }

    /// A check runs when there is an answer to run it on. A marker hears at once of one that is
    /// ill typed, since nobody could pass it.
    pub(super) fn put_off(&self, at: At<'_>, command: Command, written: &ast::Command) -> Done {
        let reply = match (command, self.audience) {
            (Command::Assert, Audience::Marker) => self.metered(at, |it| it.assert(at, written)).0,
            _ => unannounced(at),
        };
        (reply, Some(Event::Check).filter(|_| self.log.is_in_sheet()))
    }
}

/// The reply of a declaration with no name to echo, which not even `--json` prints.
fn unannounced(at: At<'_>) -> Reply {
    Reply { quiet: true, ..at.answer(Answer::Declared(Vec::new())) }
}
