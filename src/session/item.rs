//! Where an item stands, and the replies that need to know no more than that.

use std::rc::Rc;

use crate::base::{Limit, Text};
use crate::reply::{Answer, Reply};
use crate::resolve::Resolution;
use crate::syntax::{Code, Diagnostic, Source, Span};

/// Where an item comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Prompt,
    /// Standard input or `-e`: silent like a file, and otherwise like the prompt.
    Script,
    File,
    Prelude,
}

impl Origin {
    /// Whether the log is the only record of such an item, which no file would bring back.
    pub fn is_typed(self) -> bool {
        matches!(self, Self::Prompt | Self::Script)
    }
}

/// A source with only a name, for an event or a reply that no written item caused.
pub fn textless(name: &str) -> Rc<Source> {
    Rc::new(Source::new(name, "", 1))
}

/// An item and where it stands.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub source: &'a Rc<Source>,
    pub span: Span,
    pub origin: Origin,
}

impl<'a> Item<'a> {
    /// For what concerns a whole source, and no item of it.
    pub fn start(source: &'a Rc<Source>, origin: Origin) -> Self {
        Self { source, span: Span::default(), origin }
    }

    pub fn text(self, span: Span) -> &'a str {
        span.of(&self.source.text)
    }

    pub fn location(self) -> String {
        self.source.location(self.span)
    }

    /// Where `part` first stands in the text at `span`.
    pub fn part(self, span: Span, part: &str) -> Span {
        let start = span.range().start + self.text(span).find(part).unwrap_or(0);
        Span::new(start..start + part.len())
    }

    pub fn answer(self, answer: Answer) -> Reply {
        Reply::new(self.source, answer)
    }

    /// A word on something done, which only the prompt prints.
    pub fn notice(self, notice: Text) -> Reply {
        Reply { quiet: self.origin != Origin::Prompt, ..self.answer(Answer::Notice(notice)) }
    }

    /// The reply of a declaration with no name to echo, which not even `--json` prints.
    pub fn unannounced(self) -> Reply {
        Reply { quiet: true, ..self.answer(Answer::Declared(Vec::new())) }
    }

    /// For a command that cannot be carried out here or now.
    pub fn refuse(self, reason: &str) -> Reply {
        self.error(Diagnostic::new(Code::Usage, self.span, reason))
    }

    /// For an item with a name that is unbound, or whose declaration failed.
    pub fn unresolved(self, resolution: &Resolution) -> Reply {
        Reply::refusal(self.source, self.span, resolution, Vec::new())
    }

    pub fn limit(self, limit: Limit) -> Reply {
        self.error(Diagnostic::limit(limit, self.span))
    }

    pub fn panic(self, cause: &str) -> Reply {
        self.error(Diagnostic::panic(cause, self.span))
    }

    pub fn error(self, diagnostic: Diagnostic) -> Reply {
        Reply { ok: false, diagnostics: vec![diagnostic], ..self.answer(Answer::Nothing) }
    }
}
