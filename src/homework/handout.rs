//! `--handout`: the students' version of a sheet.

use std::io;
use std::path::Path;
use std::rc::Rc;

use super::grading::named;
use super::sheet::Sheet;
use crate::base::{code, text};
use crate::reply::{Answer, Reply};
use crate::session::commands::grammar_of;
use crate::session::paths::{self, unreadable};
use crate::session::{Host, Item, Origin, Policy, Session, Shows, Stepper};
use crate::syntax::{Code, Diagnostic, Edit, Items, Source, decode, edited_bytes};

/// The sheet's bytes without its hidden items and model answers. `None` once the host has been told
/// why there are none.
pub fn handout(session: &Session, path: &Path, host: &mut dyn Host) -> io::Result<Option<Vec<u8>>> {
    let (path, source) = session.find(path, host).map_err(|it| unreadable(path, &it))?;
    let bytes = paths::read(&path, host).map_err(|it| unreadable(&path, &it))?;
    let whole = named(&path);
    let item = Item::start(&whole, Origin::Script);
    session.log.types().scratch(|| {
        let mut sheet = Sheet::read(session, (path.clone(), source.clone()), host);
        let mut errors = std::mem::take(&mut sheet.errors);
        if let Some((source, span, symbol)) = &sheet.hidden.first_use {
            let message =
                text!["this uses ", code(&**symbol.name()), ", which the handout would lack"];
            let error = Diagnostic::new(Code::Usage, *span, message)
                .help("take the `:hidden` off that declaration, or do without it here");
            errors.push(Item::start(source, Origin::File).error(error));
        }
        let Some((own, loaded)) = sheet.files.split_last() else { return Ok(None) };
        let cuts = own.cuts.iter().map(|&span| Edit { span, replacement: String::new() });
        let Some(result) = edited_bytes(&bytes, &source, &Vec::from_iter(cuts)) else {
            host.reply(item.refuse("the sheet's bytes could not be kept as they are"));
            return Ok(None);
        };
        let mut handed =
            Source::new(&format!("the handout of {}", source.name), &decode(&result), 1);
        handed.identity.clone_from(&source.identity);
        let handed = Rc::new(handed);
        if errors.is_empty() {
            errors = errors_of(session, &path, &handed, host);
        }
        let mut items = Items::new(&handed.text, grammar_of);
        let texts = std::iter::from_fn(|| items.next_among(sheet.session.log.names()));
        let has_same_items = texts
            .map(|it| it.span.of(&handed.text))
            .eq(own.kept.iter().map(|it| it.of(&source.text)));
        if !errors.is_empty() || !has_same_items || session.is_interrupted() {
            let reason = match errors.is_empty() && !has_same_items {
                true => "the handout's items would run together; indent them all alike",
                false => "the handout would not run, so it is not printed",
            };
            errors.into_iter().chain([item.refuse(reason)]).for_each(|it| host.reply(it));
            return Ok(None);
        }
        let mut warn = |message| {
            let warnings = vec![Diagnostic::new(Code::Usage, item.span, message)];
            host.reply(Reply { warnings, ..item.answer(Answer::Declared(Vec::new())) });
        };
        for file in loaded.iter().filter(|it| !it.cuts.is_empty()) {
            let name = code(&file.source.name);
            warn(text!["it loads ", name, ", which has hidden items or model answers too"]);
        }
        if handed.text.contains(":hidden") {
            warn(text!["the handout keeps a comment that has `:hidden` in it"]);
        }
        Ok(Some(result))
    })
}

/// What a student would see on loading the handout, but for the holes of its stubs.
fn errors_of(
    start: &Session,
    path: &Path,
    handout: &Rc<Source>,
    host: &mut dyn Host,
) -> Vec<Reply> {
    let policy = Policy { quits: true, shows: Shows::Errors, ..Policy::SILENT };
    let (mut session, mut errors) = (Session { policy, ..start.clone() }, Vec::new());
    let mut stepper = Stepper::enter(&mut session, path.to_owned(), handout, Origin::Script);
    while let Some(step) = stepper.next(&mut session) {
        let reply = session.perform(&step, host);
        if !reply.ok && reply.diagnostics.iter().any(|it| it.code != Code::Hole) {
            errors.push(reply);
        }
    }
    errors
}
