//! An error or hole in words, tied to a place. `render` decides how it looks.

use super::{Edit, Span};
use crate::base::{Limit, Piece, Text, code, limits, text};

macro_rules! codes {
    ($($code:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Code { $($code),* }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$code),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$code => $name),* }
            }
        }
    };
}

codes! {
    Syntax "syntax",
    UnboundVariable "unbound-variable",
    UnboundType "unbound-type",
    TypeArity "type-arity",
    BadDeclaration "bad-declaration",
    FailedDefinition "failed-definition",
    NeedsAnnotation "needs-annotation",
    UnsolvedMeta "unsolved-meta",
    NotAFunction "not-a-function",
    NotPolymorphic "not-polymorphic",
    NotARecord "not-a-record",
    NoSuchField "no-such-field",
    NotAPackage "not-a-package",
    Escape "escape",
    BadMatch "bad-match",
    Mismatch "mismatch",
    PartialTypeArguments "partial-type-arguments",
    Hole "hole",
    NotMl "not-ml",
    Limit "limit",
    Interrupted "interrupted",
    UnknownCommand "unknown-command",
    Usage "usage",
    File "file",
    UnexpectedSuccess "unexpected-success",
    Assertion "assertion",
    WrongAnswer "wrong-answer",
    Internal "internal",
}

/// Whether annotations alone would mend an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Annotation,
    /// They are known not to.
    Type,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Annotation => "annotation",
            Self::Type => "type",
        }
    }
}

/// The label of a fact shown under an error. The first five are the paper's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    SynthesizedType,
    ExpectedType,
    ApplicandType,
    ContextualMatch,
    SyntheticMatch,
    TypeArgument,
    LowerBound,
    UpperBound,
    Difference,
    Locals,
    Fits,
    LeftSide,
    RightSide,
}

impl Field {
    pub fn name(self) -> &'static str {
        match self {
            Self::SynthesizedType => "synthesized type",
            Self::ExpectedType => "expected type",
            Self::ApplicandType => "applicand type",
            Self::ContextualMatch => "contextual match",
            Self::SyntheticMatch => "synthetic match",
            Self::TypeArgument => "type argument",
            Self::LowerBound => "lower bound",
            Self::UpperBound => "upper bound",
            Self::Difference => "difference",
            Self::Locals => "local variables",
            Self::Fits => "fits",
            Self::LeftSide => "left side",
            Self::RightSide => "right side",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub code: Code,
    /// `None` if it is not known, or the error is not about a term.
    pub kind: Option<Kind>,
    /// What is wrong, in plain words.
    pub message: Text,
    /// What to write. Without it, the first of `help` says so.
    pub advice: Option<Text>,
    /// The advice as changes to the source, if it names one thing to write.
    pub edits: Vec<Edit>,
    /// Whose type argument each meta-variable is.
    pub legend: Vec<Text>,
    pub span: Span,
    /// What to say under the span itself.
    pub label: Text,
    /// Other places that explain it.
    pub related: Vec<(Span, Text)>,
    /// A field may repeat, once for each entry of a list.
    pub fields: Vec<(Field, Text)>,
    pub help: Vec<Text>,
    /// The whole term with the annotations that make it pass.
    pub repair: Option<Text>,
    /// The codes that the checker gave, if a search for causes has put this error in their place.
    pub checkers_codes: Option<Vec<Code>>,
    /// The limit that stopped the item, if that is the error.
    pub limit: Option<Limit>,
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Piece) -> Self {
        let is_about_names =
            matches!(code, Code::UnboundVariable | Code::TypeArity | Code::BadDeclaration);
        Self {
            code,
            kind: is_about_names.then_some(Kind::Type),
            message: text![message],
            advice: None,
            edits: Vec::new(),
            legend: Vec::new(),
            span,
            label: Text::default(),
            related: Vec::new(),
            fields: Vec::new(),
            help: Vec::new(),
            repair: None,
            checkers_codes: None,
            limit: None,
        }
    }

    /// What `:fail +CODE` goes by, so that no verdict depends on a search.
    pub fn codes(&self) -> &[Code] {
        self.checkers_codes.as_deref().unwrap_or(std::slice::from_ref(&self.code))
    }

    pub fn limit(limit: Limit, span: Span) -> Self {
        let code = if limit == Limit::Interrupted { Code::Interrupted } else { Code::Limit };
        let diagnostic = Self { limit: Some(limit), ..Self::new(code, span, limit.to_string()) };
        match limit {
            Limit::Evaluation(budget) => {
                let more = budget.max(limits::DEFAULT_EVALUATION_STEPS / 10).saturating_mul(10);
                diagnostic.help(format!("`:set budget {more}` allows more"))
            }
            Limit::ValueSize | Limit::ValueDepth => diagnostic.help(
                "name the term with `def`, and ask for something smaller, such as its length",
            ),
            Limit::Coverage => diagnostic.help("look at fewer parts at once, and nest the matches"),
            _ => diagnostic,
        }
    }

    /// For the use of `what` while subtyping is off.
    pub fn needs_subtyping(code: Code, span: Span, what: impl Piece) -> Self {
        Self::new(code, span, text![what, " needs subtyping, which is off"])
            .help("`:set subtyping on` turns it on")
    }

    /// For a panic, which is a bug of ours.
    pub fn panic(cause: &str, span: Span) -> Self {
        Self::new(Code::Internal, span, text!["slti failed here: ", cause])
            .help("this is a bug in slti, not in your input; your declarations are intact")
    }

    pub fn with_message(self, message: impl Piece) -> Self {
        Self { message: text![message], ..self }
    }

    pub fn label(mut self, label: impl Piece) -> Self {
        self.label = text![label];
        self
    }

    pub fn related(mut self, span: Span, label: impl Piece) -> Self {
        if span.is_written() {
            self.related.push((span, text![label]));
        }
        self
    }

    pub fn field(mut self, field: Field, value: Text) -> Self {
        self.fields.push((field, value));
        self
    }

    pub fn advice(self, advice: impl Piece) -> Self {
        Self { advice: Some(text![advice]), ..self }
    }

    /// Suggests `name` in place of the one at `span`.
    pub fn suggesting(self, span: Span, name: &str) -> Self {
        let edits = vec![Edit { span, replacement: name.to_owned() }];
        Self { edits, ..self.help(text!["did you mean ", code(name), "?"]) }
    }

    /// Its fields, without a match that only puts together what the others say.
    pub fn distinct_fields(&self) -> Vec<&(Field, Text)> {
        let value = |wanted: Field| {
            self.fields.iter().find(|(it, _)| *it == wanted).map(|(_, value)| value.as_str())
        };
        let (found, expected) = (value(Field::SynthesizedType), value(Field::ExpectedType));
        let repeats = |(field, value): &&(Field, Text)| {
            matches!(field, Field::ContextualMatch | Field::SyntheticMatch)
                && (Some(value.as_str()) == expected
                    || value.as_str().split_once(" := ") == found.zip(expected))
        };
        self.fields.iter().filter(|it| !repeats(it)).collect()
    }

    /// The line that follows the message, and the help that comes last.
    pub fn advice_and_help(&self) -> (Option<&Text>, &[Text]) {
        match (&self.advice, &self.help[..]) {
            (None, [first, rest @ ..]) => (Some(first), rest),
            (advice, help) => (advice.as_ref(), help),
        }
    }

    /// Adds a line of help, unless it is empty.
    pub fn help(mut self, help: impl Piece) -> Self {
        let help = text![help];
        if !help.is_empty() {
            self.help.push(help);
        }
        self
    }
}
