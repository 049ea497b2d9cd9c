//! Keeps a screen from saying the same twice. JSON has every error and note, whatever came before.

use super::{Event, Item, Origin, Product, Session, Shows, Step};
use crate::base::{Text, code, text};
use crate::explain::enumerated;
use crate::reply::Reply;
use crate::session::commands::{Command, Question};

const MOST_NAMED: usize = 8;

impl Session {
    /// A question about a query whose errors have been shown only says where they are.
    pub(super) fn recap_errors(&self, step: &Step<'_>, reply: &mut Reply, event: &Event) {
        // ML's error is another system's: it repeats none of a strategy's, and stands for none.
        if step.command == Some(Command::Ask(Question::Ml)) {
            return;
        }
        let is_shown = matches!(self.policy.shows, Shows::All | Shows::AllAsExpected);
        if !is_shown || reply.diagnostics.is_empty() {
            return;
        }
        let Some(posed) = event.posed() else { return };
        let (strategy, is_of_part) = match event {
            Event::Asked(_, product, strategy) => {
                (*strategy, matches!(product, Product::Derivation(_, Some(_))))
            }
            _ => (self.strategy_for(step.item.source), false),
        };
        let looks_inside = matches!(step.command, Some(Command::Ask(it)) if it.opens_definitions());
        if looks_inside && posed.shown_under.get() == Some(strategy) {
            let errors = reply.diagnostics.iter().take(MOST_NAMED);
            let places = Vec::from_iter(
                errors.map(|it| text![posed.source.position(it.span.start).to_string()]),
            );
            let lead = if places.len() == 1 { "the error at " } else { "the errors at " };
            let shown = if places.len() == 1 { " is shown above" } else { " are shown above" };
            let pointer = text![lead, enumerated(places), shown];
            reply.recap = Some([pointer].into_iter().chain(reply.notes.iter().cloned()).collect());
        } else if !is_of_part {
            posed.shown_under.set(Some(strategy));
        }
    }

    /// The items of a file that wait for one failed declaration share the note of the first. `item` is
    /// the latest that was logged.
    pub fn share_note(&mut self, item: Item<'_>, reply: &mut Reply) {
        if reply.ok || item.origin != Origin::File {
            return;
        }
        let awaited = &mut self.loading.awaited;
        let is_waiting = reply.diagnostics.is_empty();
        if is_waiting && !reply.depends_on.is_empty() {
            let new = reply.depends_on.iter().filter(|&it| awaited.insert(it.clone()));
            let names: Vec<Text> = new.map(code).collect();
            let note = (!names.is_empty()).then(|| {
                let names = Text::join(names.iter().take(MOST_NAMED), ", ");
                text![item.location(), " and later uses of ", names, " have no verdict"]
            });
            reply.recap = Some(Vec::from_iter(note));
        }
        for name in self.log.just_logged(item).iter().flat_map(|it| it.names()) {
            if is_waiting {
                awaited.insert(name.to_owned());
            } else {
                awaited.remove(name);
            }
        }
    }
}
