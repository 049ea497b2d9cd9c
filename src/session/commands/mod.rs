//! The commands: one table of them, and a file for each family.

mod apply;
mod asked;
mod assert;
mod evaluate;
mod exercise;
mod export;
mod fail;
mod files;
mod forms;
pub mod help;
mod inspect;
mod queries;
pub mod report;
pub mod reprint;
mod save;
pub mod set;
mod solve;
mod table;
mod tutorial;

use self::table::usage;
pub use self::table::{
    COMMANDS, Command, Question, find, grammar_of, of_item, understand, without_colon,
};
pub use self::tutorial::OpenLesson;
use super::interpreter::{Audience, Done};
use super::{Answer, At, Host, Interpreter};
use crate::syntax::{RawItem, ast};

impl Interpreter {
    pub(super) fn command(
        &mut self,
        at: At<'_>,
        command: Command,
        written: &ast::Command,
        item: &RawItem,
        host: &mut dyn Host,
    ) -> Done {
        let words = written.words();
        let reply = match command {
            Command::Export if self.audience == Audience::Editor => {
                return self.metered(at, |it| (it.pose_export(at, written), None));
            }
            _ if command.reaches_outside() && !self.audience.is_there() => {
                at.answer(Answer::Nothing)
            }
            Command::Ask(question) => return self.metered(at, |it| it.ask(at, question, written)),
            Command::Match => return self.metered(at, |it| it.match_command(at, written)),
            Command::Solve => return self.solve(at, written),
            Command::Info => return self.metered(at, |it| (it.info(at, words), None)),
            Command::Browse => return self.metered(at, |it| (it.browse(at, words), None)),
            Command::Assert | Command::Fail if self.puts_off_checks() => {
                return self.put_off(at, command, written);
            }
            Command::Exercise => return self.exercise(at, written, host),
            Command::Assert => return self.metered(at, |it| it.assert(at, written)),
            Command::Fail => return self.fail(at, written, item, host),
            Command::Set => return set::set(at, self.settings(), words),
            Command::Export => self.export(at, written, host).unwrap_or_else(|refusal| *refusal),
            Command::Save => self.save(at, written, host).unwrap_or_else(|refusal| *refusal),
            Command::Apply => self.apply(at, host).unwrap_or_else(|refusal| *refusal),
            Command::Report => self.report(at, words, host),
            Command::TypeAt => self.type_at(at, words, host),
            Command::Load => self.load_command(at, words, host),
            Command::Reload => self.reload(at, host),
            Command::Edit => self.edit(at, words, host),
            Command::Reset => self.reset(at),
            Command::Tutorial => self.tutorial(at, words, host).unwrap_or_else(|refusal| *refusal),
            Command::Help => help::help(at, words),
            Command::Quit => {
                self.has_quit = true;
                at.answer(Answer::Nothing)
            }
        };
        (reply, None)
    }
}
