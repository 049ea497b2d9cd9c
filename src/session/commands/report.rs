//! `:report`.

use std::rc::Rc;

use crate::annotate::{Study, trusting};
use crate::base::{Limit, limits};
use crate::explain::Explainer;
use crate::session::loading::CHURCH;
use crate::session::log::{Entry, Event, Form};
use crate::session::revise::Purpose;
use crate::session::site::Site;
use crate::session::{Answer, At, Host, Interpreter, Origin, Reply, Studied};
use crate::syntax::Span;

/// The name under which `:report` finds the first part of the prelude.
pub const PRELUDE: &str = "prelude";

impl Studied {
    pub fn of(explainer: Explainer<'_>, site: &Site, name: &str) -> Self {
        let types = explainer.types;
        let study = || Some(explainer.study(&trusting(types, &site.query, &site.resolution)?));
        let study = types.scratch(|| types.meter.attempt(limits::ITEM_WORK, study)).flatten();
        Self {
            name: name.to_owned(),
            file: site.source.name.clone(),
            line: site.source.position(site.item.start).line,
            study: study.unwrap_or_else(|| Study {
                written: site.query.term.annotation_count(),
                ..Study::default()
            }),
        }
    }
}

impl Interpreter {
    pub(super) fn report(&self, at: At<'_>, words: Option<Span>, host: &mut dyn Host) -> Reply {
        let studied = match words.map(|span| (span, at.text(span))) {
            None => Some(self.studied(self.log.current()))
                .filter(|it| !it.is_empty())
                .unwrap_or_else(|| self.studied(self.log.prelude())),
            Some((_, PRELUDE)) => self.studied(self.log.prelude()),
            Some((_, CHURCH)) if self.has_prelude => {
                let mut fresh = self.afresh();
                fresh.load_church(Origin::Script);
                fresh.studied(fresh.log.current())
            }
            Some((span, _)) => {
                let (path, source) =
                    at.file_name(span).or_source().find(|it| self.loading.read(it, host));
                let source = match source {
                    Ok(source) if source.is_too_large => return at.limit(Limit::FileSize),
                    Ok(source) => source,
                    Err(error) => return at.file_error(span, "read", &path, &error),
                };
                // A file that is loaded is studied among the names that it was loaded among.
                let load = self.log.numbered().find(|(_, it)| it.loads(source.file()));
                let end = load.map_or(self.log.entries().len(), |(number, _)| number);
                let before = Self { log: self.log.up_to(end), ..self.clone() };
                before.pass((&path, &source), &[], Purpose::Study, host).studied
            }
        };
        match self.is_interrupted() {
            true => at.limit(Limit::Interrupted),
            false => at.answer(Answer::Report(studied)),
        }
    }

    /// A definition that failed at the prompt counts only until its name is defined.
    fn studied(&self, entries: &[Rc<Entry>]) -> Vec<Studied> {
        let definition = |entry: &Rc<Entry>| {
            let (site, name) = (entry.event.site()?, entry.names().last()?);
            let is_listed = match &entry.event {
                Event::Declared(it) => matches!(it.form, Form::Definition(..)),
                _ if entry.origin.is_typed() => {
                    site.name.is_some()
                        && self.log.definition_named(name).is_some_and(|it| Rc::ptr_eq(it, site))
                }
                _ => site.name.is_some(),
            };
            let study = || Studied::of(self.explainer(), site, name);
            is_listed.then(|| self.log.types().metered(limits::ITEM_WORK, study).ok())?
        };
        entries.iter().take_while(|_| !self.is_interrupted()).filter_map(definition).collect()
    }
}
