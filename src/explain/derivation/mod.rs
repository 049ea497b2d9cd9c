//! A recorded run laid out as a derivation, in the algorithm's rules or the specification's.
//! Every view (outline, tree, steps, LaTeX, HTML, JSON) is drawn from this one structure.

mod bidirectional;
mod matching;
mod spine;

use super::spine_view::SpineView;
use super::{Explainer, Quotation};
use crate::base::{Piece, Role, Text, text};
use crate::infer::{Decorated, Provenance, Record, Rule};
use crate::syntax::Span;
use crate::system_f::{Size, Symbol, TermKind};

/// Whose rules to show inside spines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rules {
    /// Figure 4.
    Algorithm,
    /// Figure 2.
    Specification,
}

/// How much of a derivation to lay out.
#[derive(Clone, Copy)]
pub struct Extent {
    pub steps: usize,
    pub depth: usize,
    /// Of each part of a judgment, and in bytes of all the judgments together.
    pub size: Size,
    pub bytes: usize,
}

impl Extent {
    pub const SCREEN: Self = Self { steps: 300, depth: 100, size: Size::BRIEF, bytes: 1 << 20 };
    /// Shallow enough for common JSON readers.
    pub const JSON: Self = Self { steps: 5_000, depth: 200, size: Size::SCREENFUL, bytes: 4 << 20 };
    pub const EXPORT: Self =
        Self { steps: 20_000, depth: 20_000, size: Size::SCREENFUL, bytes: 8 << 20 };
}

pub struct Derivation {
    /// Each conclusion comes before its premises, so the first step is the root.
    pub steps: Vec<Step>,
    pub rules: Rules,
    pub query: Quotation,
    /// The declarations that the term uses, which are what `Γ` stands for.
    pub context: Vec<Text>,
}

impl Derivation {
    pub fn is_abridged(&self) -> bool {
        let is_abridged =
            |step: &Step| step.elided || step.judgment.iter().any(|it| it.text.is_abridged());
        self.steps.iter().any(is_abridged)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Holds,
    /// This is the step that fails.
    Fails,
    /// A step above it fails, so it has no outputs.
    Unfinished,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Input(&'static str),
    Output(&'static str),
    /// The turnstile and punctuation between them.
    Notation,
}

pub struct Segment {
    pub flow: Flow,
    pub text: Text,
}

pub struct Condition {
    pub text: Text,
    pub holds: bool,
}

pub struct Solved {
    pub meta: Text,
    pub ty: Text,
    pub provenance: Provenance,
}

pub struct Step {
    pub rule: Rule,
    pub status: Status,
    /// The conclusion in the paper's notation, cut where inputs and outputs begin and end.
    pub judgment: Vec<Segment>,
    pub conditions: Vec<Condition>,
    pub solves: Vec<Solved>,
    /// One sentence on what happens and why.
    pub story: Text,
    /// The part of the term it is about.
    pub span: Span,
    pub prototype: Option<Text>,
    /// The latest meta-variables of its spine as they stand, such as `?X := ℕ`.
    pub metas: Vec<Text>,
    pub depth: usize,
    pub premises: Vec<usize>,
    /// Whether premises were left out for lack of room.
    pub elided: bool,
}

impl Step {
    fn new(rule: Rule, status: Status, span: Span) -> Self {
        let (judgment, conditions, solves, story, metas, premises) = Default::default();
        Self {
            rule,
            status,
            judgment,
            conditions,
            solves,
            story,
            span,
            prototype: None,
            metas,
            depth: 0,
            premises,
            elided: false,
        }
    }

    fn segment(&mut self, flow: Flow, text: Text) -> &mut Self {
        self.judgment.push(Segment { flow, text });
        self
    }

    fn notation(&mut self, symbols: &str) -> &mut Self {
        self.segment(Flow::Notation, text![symbols])
    }

    fn input(&mut self, label: &'static str, text: Text) -> &mut Self {
        self.segment(Flow::Input(label), text)
    }

    /// Only a step that holds has outputs.
    fn output(&mut self, label: &'static str, text: impl FnOnce() -> Text) -> &mut Self {
        match self.status {
            Status::Holds => self.segment(Flow::Output(label), text()),
            _ => self.segment(Flow::Notation, Text::styled(Role::Faint, "_")),
        }
    }

    /// `Γ`, with the local variables that the term has added.
    fn context(&mut self, locals: &[Text]) -> &mut Self {
        if locals.is_empty() {
            return self.notation("Γ");
        }
        self.notation("Γ, ").input("context", Text::join(locals, ", "))
    }

    fn condition(&mut self, holds: bool, text: impl Piece) {
        self.conditions.push(Condition { text: text![text], holds });
    }
}

/// How many local variables a judgment shows.
const LOCALS: usize = 8;

struct Builder<'a> {
    explainer: Explainer<'a>,
    rules: Rules,
    extent: Extent,
    steps: Vec<Step>,
}

impl Builder<'_> {
    /// Adds a step as a premise of `parent`, if there is room, and gives its position.
    fn add(&mut self, parent: Option<usize>, step: impl FnOnce(&Self) -> Step) -> Option<usize> {
        let (position, mut depth) = (self.steps.len(), 0);
        if let Some(parent) = parent.map(|parent| &mut self.steps[parent]) {
            depth = parent.depth + 1;
            if self.extent.bytes == 0
                || position >= self.extent.steps
                || depth >= self.extent.depth
                || !self.explainer.types.meter.spend()
            {
                parent.elided = true;
                return None;
            }
            parent.premises.push(position);
        }
        let step = step(self);
        let bytes = step.judgment.iter().map(|segment| segment.text.as_str().len()).sum();
        self.extent.bytes = self.extent.bytes.saturating_sub(bytes);
        self.steps.push(Step { depth, ..step });
        Some(position)
    }
}

impl Explainer<'_> {
    pub fn derivation(
        self,
        record: &Record,
        query: Quotation,
        rules: Rules,
        extent: Extent,
    ) -> Derivation {
        let mut builder = Builder { explainer: self, rules, extent, steps: Vec::new() };
        builder.typing(None, record);
        Derivation { steps: builder.steps, rules, query, context: self.used_declarations(record) }
    }

    /// The derivation of a prototype match on its own.
    pub fn match_derivation(
        self,
        ty: &Decorated,
        query: Quotation,
        span: Span,
        extent: Extent,
    ) -> Derivation {
        let rules = Rules::Algorithm;
        let mut builder = Builder { explainer: self, rules, extent, steps: Vec::new() };
        builder.matching(None, &SpineView::new(self.top_level(extent.size), ty), 0, span);
        Derivation { steps: builder.steps, rules, query, context: Vec::new() }
    }

    fn used_declarations(self, record: &Record) -> Vec<Text> {
        const MOST: usize = 40;
        let print = self.top_level(Size::BRIEF);
        let (mut seen, mut used): (Vec<&Symbol>, _) = (Vec::new(), Vec::new());
        for (_, record) in record.walk() {
            if let TermKind::Global(global) = record.term.kind()
                && !seen.contains(&&global.symbol)
            {
                if seen.len() == MOST {
                    used.push(Text::ellipsis());
                    break;
                }
                seen.push(&global.symbol);
                used.push(text![print.term(&record.term), " : ", print.ty(global.ty)]);
            }
        }
        used
    }
}
