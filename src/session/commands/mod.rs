//! The commands: one table of them all, and a file for each family that is not an extension.

mod asked;
mod assert;
mod command;
mod evaluate;
mod export;
mod fail;
mod files;
mod fix;
mod forms;
pub mod help;
mod implied;
mod inspect;
mod places;
mod queries;
mod reprint;
mod require;
mod save;
pub mod set;
mod subtype;
mod table;

use std::rc::Rc;

pub use self::command::{Command, Effect, Question};
pub use self::table::{COMMANDS, find, grammar_of, of_item, understand, usage, without_colon};
use super::{Answers, Focus, Host, Item, Performed, Posed, Session};
use crate::reply::Answer;
use crate::syntax::{RawItem, ast};

impl Session {
    pub(super) fn command(
        &mut self,
        item: Item<'_>,
        command: Command,
        written: &ast::Command,
        raw: &RawItem,
        host: &mut dyn Host,
    ) -> Performed {
        let (words, extensions) = (written.words(), self.extensions);
        let wants_verdicts = self.policy.answers == Answers::Verdicts;
        let reply = match command {
            Command::Export if wants_verdicts => {
                return self.metered(item, |it| (it.pose_export(item, written), None));
            }
            _ if !self.policy.allows(command.effect()) => item.answer(Answer::Nothing),
            // A sheet's checks are run by the marker, once there are answers to run them on.
            _ if command.is_check() && self.log.is_in_sheet() && !wants_verdicts => {
                item.unannounced()
            }
            Command::Ask(question) if let Some(place) = words => {
                let answer = |it: &Self, posed: &Rc<Posed>, offset: u32| {
                    it.ask_about(item, question, written, posed, Some(Focus::Place(offset)))
                };
                return self.at_place(item, command, place, host, &answer);
            }
            Command::Ask(question) => {
                return self.metered(item, |it| it.ask(item, question, written));
            }
            Command::Match => return self.metered(item, |it| it.match_command(item, written)),
            Command::Subtype => return self.metered(item, |it| it.subtype(item, written)),
            Command::Info => return self.metered(item, |it| (it.info(item, words), None)),
            Command::Browse => return self.metered(item, |it| (it.browse(item, words), None)),
            Command::Assert => return self.metered(item, |it| it.assert(item, written)),
            Command::Fail => return self.fail(item, written, raw, host),
            Command::Require => return self.metered(item, |it| it.require(item, written)),
            // A `Step` has taken the `:hidden` off any item that can have one.
            Command::Hidden => item.error(
                usage(command, item.span).with_message("`:hidden` takes a declaration or a check"),
            ),
            Command::Set => return set::set(self, item, words),
            Command::Apply => return (extensions.apply)(self, item, written, host),
            Command::Report => return (extensions.report)(self, item, written, host),
            Command::Exercise => return (extensions.exercise)(self, item, written, host),
            Command::Tutorial => return (extensions.tutorial)(self, item, written, host),
            Command::Solve => return (extensions.solve)(self, item, written, host),
            Command::Export => self.export(item, written, host).unwrap_or_else(|refusal| *refusal),
            Command::Save => self.save(item, written, host).unwrap_or_else(|refusal| *refusal),
            Command::TypeAt => self.type_at(item, words, host),
            Command::Load => self.load_command(item, words, host),
            Command::Reload => self.reload(item, host),
            Command::Edit => self.edit(item, words, host),
            Command::Reset => self.reset(item),
            Command::Help => help::help(item, words),
            Command::Quit => {
                self.is_quitting = true;
                item.answer(Answer::Nothing)
            }
        };
        (reply, None)
    }
}
