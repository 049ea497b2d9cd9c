//! Commands that are given a place, as `[FILE:]LINE:COLUMN`.

use std::path::Path;
use std::rc::Rc;

use super::{Command, usage};
use crate::base::Limit;
use crate::reply::{Answer, Reply};
use crate::session::{Answers, Host, Item, Origin, Performed, Policy, Posed, Session};
use crate::syntax::{Code, Diagnostic, Position, Span};

const NO_TERM_HELP: &str = "the place must be inside a definition or query that parses, as the \
    file was when it was last loaded";

/// Answers about the query at a place, given the offset of that.
type Look<'a> = &'a dyn Fn(&Session, &Rc<Posed>, u32) -> Performed;

impl Session {
    pub fn type_at(&mut self, item: Item<'_>, words: Option<Span>, host: &mut dyn Host) -> Reply {
        let describe = |session: &Self, posed: &Rc<Posed>, offset: u32| {
            let explainer = session.explainer();
            let place = explainer.types.scratch(|| {
                let recording = explainer.checker().recording().query(&posed.query).recording?;
                Some(explainer.subterm_at(&recording, &posed.draft(), offset as usize))
            });
            let answer = place.map_or(Answer::Nothing, |it| Answer::Subterm(Box::new(it)));
            (Reply::new(&posed.source, answer), None)
        };
        self.at_place(item, Command::TypeAt, words.unwrap_or(item.span), host, &describe).0
    }

    /// `span` is where the `command` has the place.
    pub(super) fn at_place(
        &mut self,
        item: Item<'_>,
        command: Command,
        span: Span,
        host: &mut dyn Host,
        answer: Look<'_>,
    ) -> Performed {
        let refuse = |label: &str| (item.error(usage(command, span).label(label)), None);
        let Some((file, position)) = Position::read(item.text(span)) else {
            return refuse("expected FILE:LINE:COLUMN");
        };
        let look = |it: &Self, is_in_file: &dyn Fn(&Posed) -> bool| {
            let offset =
                |posed: &Posed| posed.source.offset(position).filter(|&it| posed.item.contains(it));
            let mut queries = it
                .queries()
                .rev()
                .filter(|posed| is_in_file(posed) && posed.is_on_line(position.line));
            let Some((posed, offset)) = queries.find_map(|posed| Some((posed, offset(posed)?)))
            else {
                let error = Diagnostic::new(Code::Usage, span, "there is no term at that place");
                return (item.error(error.help(NO_TERM_HELP)), None);
            };
            it.metered(item, |it| answer(it, posed, offset as u32))
        };
        let Some(file) = file else {
            return match self.only_source(item) {
                Some(name) => look(self, &|posed| posed.source.name == name),
                None => refuse("name the file, unless just one is loaded"),
            };
        };
        if file.starts_with('<') {
            return look(self, &|posed| posed.source.name == file);
        }
        let is_in =
            |posed: &Posed, identity: &Path| posed.source.identity.as_deref() == Some(identity);
        // A run that answers nothing must not read a file that it would not load.
        let may_read = self.policy.answers == Answers::InFull;
        let name = item.file_name(item.part(span, file)).or_source();
        let (path, source) = name.find(|path| {
            let identity = host.identify(path);
            let is_loaded = self.queries().any(|it| it.source.name == file || is_in(it, &identity));
            match (is_loaded, may_read) {
                (true, _) => Ok(None),
                (false, true) => self.read(path, host).map(Some),
                (false, false) => Err(std::io::ErrorKind::NotFound.into()),
            }
        });
        let identity = host.identify(&path);
        let is_in_file = |posed: &Posed| posed.source.name == file || is_in(posed, &identity);
        let source = match source {
            Err(_) if !may_read => return (item.answer(Answer::Nothing), None),
            Err(error) => return (item.file_error(span, "read", &path, &error), None),
            Ok(None) => return look(self, &is_in_file),
            Ok(Some(source)) => source,
        };
        if let Some(limit) = self.load_limit(&source) {
            return (item.error(Diagnostic::limit(limit, span)), None);
        }
        // A file that is not loaded is only looked into: what it declares is dropped again.
        self.hypothetically(|it| {
            it.loading.unseen_limit = None;
            it.under(Policy::SILENT, |it| it.run_file(path, &source, item.origin, host));
            match (look(it, &is_in_file), &it.loading.unseen_limit) {
                _ if it.is_interrupted() => (item.limit(Limit::Interrupted), None),
                ((reply, None), Some(limit)) if !reply.ok => {
                    (item.error(Diagnostic::new(Code::Limit, span, &limit.message)), None)
                }
                (performed, _) => performed,
            }
        })
    }

    /// The name of the one file that is loaded, or with none, of the text that `item` is in.
    fn only_source<'a>(&'a self, item: Item<'a>) -> Option<&'a str> {
        let loaded = self.log.in_force().filter(|it| it.origin == Origin::File);
        let mut names = loaded.map(|it| &*it.source.name).filter(|it| !it.starts_with('<'));
        let first = names.next().unwrap_or(&item.source.name);
        names.all(|it| it == first).then_some(first)
    }

    /// Each query from the entry that wrote it. A later question about one may hold a stale copy, from
    /// before a reload.
    fn queries(&self) -> impl DoubleEndedIterator<Item = &Rc<Posed>> {
        let entries = self.log.in_force();
        entries.filter_map(|entry| entry.event.posed().filter(|it| entry.is_in(&it.source)))
    }
}
