//! The prompt beside the editor.

use std::rc::Rc;

use super::protocol::{News, Past};
use super::shelf::Shelf;
use super::{Tell, plain, session};
use crate::session::Interpreter;
use crate::syntax::Source;

pub struct Prompt {
    pub past: Past,
    session: Interpreter,
}

impl Prompt {
    pub fn resume(past: Past, tell: Tell<'_>) -> Self {
        let (mut session, mut shelf) =
            (session(), Shelf::new(past.files.clone(), &past.crashes, None, tell));
        for note in session.resume(&past.files.source(), &past.kept, &mut shelf) {
            tell(News::Note { text: plain(&note) });
        }
        Self { past, session }
    }

    pub fn enter(&mut self, text: &str, columns: usize, tell: Tell<'_>) {
        let Past { files, kept, crashes } = &mut self.past;
        let mut shelf = Shelf::new(files.clone(), crashes, Some(columns), tell);
        self.session.enter(&Rc::new(Source::new("<prompt>", text, 1)), &files.source(), &mut shelf);
        kept.append(&mut shelf.kept);
        shelf.finish();
    }

    pub fn complete(&self, before: &str, tell: Tell<'_>) {
        let completion = self.session.complete(before);
        let word = before.get(completion.start..).unwrap_or_default();
        tell(News::Completions { word, candidates: &completion.candidates });
    }
}
