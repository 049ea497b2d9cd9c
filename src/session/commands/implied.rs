//! The query that a command means when it is given none.

use std::rc::Rc;

use crate::base::{Text, code, text};
use crate::session::{Entry, Event, Item, Origin, Posed, Session};

const FIRST_FAILED: &str = "the first that failed";

fn about(posed: &Posed, why: &str) -> Text {
    let name = posed.name.map(|it| text![it.of(&posed.source.text)]);
    let name = name.unwrap_or_else(|| posed.quotation().opening().clipped(40));
    text!["this is about ", code(name), " at ", posed.location(), ", ", why]
}

impl Session {
    /// The latest query, or after a load that went wrong, the first that failed: the one that
    /// `:edit` opens. With a note, unless it is plain from what was typed which query that is.
    pub fn implied_query(&self, item: Item<'_>) -> Option<(Rc<Posed>, Option<Text>)> {
        let entries = self.log.current();
        let asks_or_loads = |it: &Rc<Entry>| {
            it.origin.is_typed() && (it.is_load_or_reload() || it.query().is_some())
        };
        let load = match entries.iter().rposition(asks_or_loads) {
            Some(it) if entries[it].is_load_or_reload() && item.origin != Origin::File => it,
            _ => return Some((self.log.latest_query()?.clone(), None)),
        };
        // A reload is logged after the files that it ran.
        let loaded = if entries[load].loaded_path().is_some() { &entries[load..] } else { entries };
        // A reload keeps an earlier question's query, even if the file no longer reads that way.
        let is_current = |posed: &&Rc<Posed>| self.log.in_force().any(|it| it.is_in(&posed.source));
        let (posed, why) = match self.first_failure(loaded) {
            Some(posed) => (posed, FIRST_FAILED),
            None => (self.log.latest_query().filter(is_current)?, "the latest query"),
        };
        Some((posed.clone(), Some(about(posed, why))))
    }

    /// What `+error` means with no query: the implied one if that fails, and else the first that failed
    /// in the latest load.
    pub fn implied_failure(&self, item: Item<'_>) -> Option<(Rc<Posed>, Option<Text>)> {
        let implied = self.implied_query(item);
        let fails = |posed: &Posed| !self.explainer().checker().query(&posed.query).accepted;
        match self.first_failure(self.log.current()) {
            Some(posed) if implied.as_ref().is_none_or(|(it, _)| !fails(it)) => {
                Some((posed.clone(), Some(about(posed, FIRST_FAILED))))
            }
            _ => implied,
        }
    }

    fn first_failure<'a>(&self, entries: &'a [Rc<Entry>]) -> Option<&'a Rc<Posed>> {
        let (file, line) = self.loading.first_error.as_ref()?;
        let in_files = || entries.iter().filter(|it| it.origin == Origin::File);
        let has_error =
            |it: &&Rc<Posed>| it.source.identity.as_ref() == Some(file) && it.is_on_line(*line);
        // An item that does not parse has no query.
        let failed = || {
            in_files().filter(|it| matches!(it.event, Event::Failed(_))).find_map(|it| it.query())
        };
        in_files().filter_map(|it| it.query()).rfind(has_error).or_else(failed)
    }
}
