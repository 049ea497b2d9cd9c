//! One step of a derivation: a judgment in the paper's notation, and what became of it.

use crate::base::{Piece, Role, Text, text};
use crate::infer::{Mode, Provenance, Record, Rule};
use crate::syntax::Span;
use crate::system_f::{Printer, Ty};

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
    pub(super) fn new(rule: Rule, status: Status, span: Span) -> Self {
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

    pub(super) fn notation(&mut self, symbols: &str) -> &mut Self {
        self.segment(Flow::Notation, text![symbols])
    }

    pub(super) fn input(&mut self, label: &'static str, text: Text) -> &mut Self {
        self.segment(Flow::Input(label), text)
    }

    /// Only a step that holds has outputs.
    pub(super) fn output(&mut self, label: &'static str, text: impl FnOnce() -> Text) -> &mut Self {
        match self.status {
            Status::Holds => self.segment(Flow::Output(label), text()),
            _ => self.segment(Flow::Notation, Text::styled(Role::Faint, "_")),
        }
    }

    /// `Γ`, with the local variables that the term has added.
    pub(super) fn context(&mut self, locals: &[Text]) -> &mut Self {
        if locals.is_empty() {
            return self.notation("Γ");
        }
        self.notation("Γ, ").input("context", Text::join(locals, ", "))
    }

    pub(super) fn condition(&mut self, holds: bool, text: impl Piece) {
        self.conditions.push(Condition { text: text![text], holds });
    }
}

/// How many local variables a judgment shows.
pub const LOCALS: usize = 8;

/// The type that a record is checked against. Lenient checking, after an error, reads as synthesis.
pub fn contextual_type(record: &Record) -> Option<Ty> {
    record.mode.expected().filter(|_| record.mode != Mode::LENIENT)
}

/// `Γ ⊢δ t : T ⇝ e`.
pub fn typing_step(print: Printer<'_>, record: &Record, status: Status) -> Step {
    let mut step = Step::new(record.rule, status, record.term.span());
    step.context(&print.locals(LOCALS));
    match contextual_type(record) {
        Some(ty) => step
            .notation(" ⊢⇓ ")
            .input("term", print.term(&record.term))
            .notation(" : ")
            .input("type", print.ty(ty)),
        None => step
            .notation(" ⊢⇑ ")
            .input("term", print.term(&record.term))
            .notation(" : ")
            .output("type", || print.ty(record.ty)),
    };
    step.notation(" ⇝ ").output("elaboration", || print.term(&record.elaboration));
    step
}
