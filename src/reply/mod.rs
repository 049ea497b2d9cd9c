//! What an item answers, before it is given any layout.

mod marks;

use std::rc::Rc;

pub use self::marks::{Loss, Mark, Marks, Points, Results, Row};
use crate::annotate::{AnnotationRow, Changes, Guess, Minimality, Revision, Study};
use crate::base::Text;
use crate::eval::Contraction;
use crate::explain::derivation::{Derivation, Extent};
use crate::explain::rules::RuleHelp;
use crate::explain::{Listing, Subterm, SubtermRow, Why};
use crate::infer::Strategy;
use crate::syntax::{Diagnostic, Source, Span};

/// The answer to one item. It needs nothing from its session, so it can be kept and shown later.
pub struct Reply {
    pub(crate) ok: bool,
    pub(crate) answer: Answer,
    /// The text that the spans in the answer and the diagnostics refer to.
    pub(crate) source: Rc<Source>,
    /// The errors. A reply can have some and still be `ok`, under `:fail`.
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// What may be a mistake, but is no failure.
    pub(crate) warnings: Vec<Diagnostic>,
    /// The failed declarations that kept this item from having a verdict.
    pub(crate) depends_on: Vec<String>,
    pub(crate) notes: Vec<Text>,
    /// The notes that a screen shows in place of the errors and notes, if it has shown those before.
    pub(crate) recap: Option<Vec<Text>>,
    /// The change to the source that the answer is about. A screen shows it in place of a term.
    pub(crate) diff: Option<Diff>,
    pub(crate) breadth: Breadth,
    /// Whether the answer is only an acknowledgement, which files and scripts do not print.
    pub(crate) quiet: bool,
    /// Whether it is only for the lecturer. It is then left out of the JSON, which a student may be given.
    pub(crate) is_aside: bool,
}

impl Reply {
    pub(crate) fn new(source: &Rc<Source>, answer: Answer) -> Self {
        Self {
            ok: true,
            answer,
            source: source.clone(),
            diagnostics: Vec::new(),
            warnings: Vec::new(),
            depends_on: Vec::new(),
            notes: Vec::new(),
            recap: None,
            diff: None,
            breadth: Breadth::Line,
            quiet: false,
            is_aside: false,
        }
    }

    /// Adds a note that a screen shows, whatever else it leaves out.
    pub(crate) fn note(&mut self, note: Text) {
        if let Some(recap) = &mut self.recap {
            recap.push(note.clone());
        }
        self.notes.push(note);
    }
}

pub struct Diff {
    pub item: Span,
    pub changes: Changes,
}

/// How much of a query a table or derivation is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Breadth {
    /// All of one that stands on one line, so that its rows need no line numbers.
    Line,
    Whole,
    /// A part, cut to fit a screen.
    Part,
    /// A part, with nothing cut.
    FullPart,
}

/// The part of a typing that was asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shown {
    Type,
    Verdict,
    Elaboration,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    Outline,
    Tree,
    Latex,
    Steps,
}

pub enum Answer {
    Nothing,
    Notice(Text),
    /// A signature for each new name.
    Declared(Vec<Text>),
    Typed {
        shown: Shown,
        term: Text,
        ty: Text,
        elaboration: Text,
    },
    /// With the type and elaboration, if the query has them.
    Derivation {
        derivation: Derivation,
        /// For a part of a query, the `+brief` form, to show if the full one does not fit a screen.
        brief: Option<Box<Derivation>>,
        view: View,
        typed: Option<(Text, Text)>,
    },
    /// With the solution and decorated type, if the match has them.
    Match {
        derivation: Derivation,
        view: View,
        result: Option<(Text, Text)>,
    },
    /// For `:subtype`, whether or not it holds.
    Subtype {
        derivation: Derivation,
        view: View,
        join: Text,
        meet: Text,
    },
    Subterms(Listing<SubtermRow>),
    Subterm(Box<Subterm>),
    Why(Why),
    Annotations(Listing<AnnotationRow>),
    Erased {
        term: Text,
        annotations: usize,
        of: usize,
        minimality: Minimality,
    },
    Repaired(Repair),
    Revised(Tally),
    /// A unified diff of the source, in the bytes of its file.
    Diff(Vec<u8>),
    Report(Report),
    Marked(Marks),
    Compared(Vec<Comparison>),
    /// The type that ML gives.
    Principal(Text),
    Value(NormalForm),
    /// Each term with its redex marked, and then the value.
    Reduced(Listing<(Text, Contraction)>, NormalForm),
    Described(Vec<Description>),
    /// Signatures, grouped by where they were declared.
    Browsed(Vec<(String, Vec<Text>)>),
    /// Name, value and meaning.
    Settings(Vec<(&'static str, String, &'static str)>),
    Document(Vec<Block>),
}

pub struct Repair {
    /// With what was added marked.
    pub term: Text,
    pub ty: Text,
    pub added: usize,
    /// The type used where any would do, if one was needed.
    pub stand_in: Option<Text>,
    pub guess: Option<Guess>,
}

/// What a revision did to one file.
pub struct Tally {
    pub file: String,
    pub revision: Revision,
    /// How many items changed, by how many annotations and `Λ`s.
    pub items: usize,
    pub added: usize,
    pub removed: usize,
    pub failures: usize,
}

pub struct Report {
    pub rows: Vec<Studied>,
    /// The one that the others are set against.
    pub strategy: Strategy,
}

pub struct Studied {
    pub name: String,
    pub source: Rc<Source>,
    pub item: Span,
    pub study: Study,
}

pub struct Comparison {
    pub strategy: Strategy,
    /// The type and elaboration, or the errors.
    pub verdict: Result<(Text, Text), Vec<Diagnostic>>,
}

pub struct NormalForm {
    pub explicit: Text,
    /// With only the type arguments that checking it needs.
    pub short: Text,
    pub ty: Text,
}

pub struct Description {
    pub name: String,
    pub signature: Text,
    pub ty: Option<Text>,
    pub doc: String,
    /// The lines of its declaration, as written.
    pub definition: Vec<Text>,
    pub origin: String,
}

/// A part of a help page or lesson. A blank line goes between any two.
#[derive(Clone)]
pub enum Block {
    Heading(Text),
    Prose(Text),
    /// Lines to be shown as they are.
    Code(Vec<Text>),
    /// Terms and their descriptions.
    Table(Vec<(Text, Text)>),
    /// A table that may be set in two columns.
    Columns(Vec<(Text, Text)>),
    Rule(&'static RuleHelp),
}

/// What `:export` can write.
#[derive(Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    Latex,
    Slides,
    Typst,
    Html,
    Json,
    Text,
}

impl Format {
    /// How much of a derivation it holds.
    pub fn extent(self) -> Extent {
        if self == Self::Slides { Extent::SCREEN } else { Extent::EXPORT }
    }
}
