//! One step of a derivation: a judgment in the paper's notation, and what became of it.

use crate::base::{Piece, Role, Text, code, text};
use crate::infer::{Provenance, Recording, Rule};
use crate::print::Printer;
use crate::syntax::Span;
use crate::system_f::{Calculus, Ty};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Holds,
    /// This is the step that fails.
    Fails,
    /// A step above it fails, so it has no outputs.
    Unfinished,
    /// It is for the reader to say.
    Blank,
}

impl Status {
    pub(super) fn of(premises_hold: bool, holds: bool) -> Self {
        match (premises_hold, holds) {
            (false, _) => Self::Unfinished,
            (true, false) => Self::Fails,
            (true, true) => Self::Holds,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Input(&'static str),
    Output(&'static str),
    /// An output that a failure kept the step from having.
    Unreached(&'static str),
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
    /// Whether its rule is known only once its first premise, an applicand, has been derived.
    pub follows_applicand: bool,
}

impl Step {
    pub(super) fn new(rule: Rule, status: Status, span: Span) -> Self {
        Self {
            rule,
            status,
            judgment: Vec::new(),
            conditions: Vec::new(),
            solves: Vec::new(),
            story: Text::default(),
            span,
            prototype: None,
            metas: Vec::new(),
            depth: 0,
            premises: Vec::new(),
            elided: false,
            follows_applicand: false,
        }
    }

    /// Its rule's name, or a blank for it.
    pub fn name(&self) -> Text {
        match self.status {
            Status::Blank => Text::blank(7),
            _ => Text::styled(Role::Rule, self.rule.name()),
        }
    }

    /// What it solves, for a sentence: "`?X` as `ℕ` and `?Y` as `𝔹`".
    pub(super) fn solutions(&self) -> Option<Text> {
        let each = self.solves.iter().map(|it| text![code(&it.meta), " as ", code(&it.ty)]);
        (!self.solves.is_empty()).then(|| Text::join(each, " and "))
    }

    /// States as a side condition what it solves, from its solution number `first` on.
    pub(super) fn state_solutions(&mut self, first: usize) {
        let solved = self.solves[first..].iter().map(|it| text![it.meta, " := ", it.ty]);
        let solved = Text::join(solved, ", ");
        if !solved.is_empty() {
            self.condition(true, solved);
        }
    }

    /// Drops the elaboration, and the `Γ` that is the same in every step.
    pub(super) fn abbreviate(&mut self) {
        self.judgment.drain(..self.judgment.len().min(1));
        if let Some(first) = self.judgment.first_mut().filter(|it| it.flow == Flow::Notation) {
            first.text = text![first.text.as_str().trim_start()];
        }
        let arrow = self.judgment.iter().position(|it| it.text.as_str().starts_with(" ⇝"));
        self.judgment.truncate(arrow.unwrap_or(usize::MAX));
    }

    /// Leaves only what the step is given. Its conditions would give away the rule.
    pub(super) fn blank_out(&mut self) {
        for segment in &mut self.judgment {
            if let Flow::Output(label) | Flow::Unreached(label) = segment.flow {
                let text = Text::blank(if label == "σ" { 8 } else { 16 });
                *segment = Segment { flow: Flow::Output(label), text };
            }
        }
        let open =
            |it: Solved| Condition { text: text![it.meta, " := ", Text::blank(10)], holds: true };
        self.conditions = std::mem::take(&mut self.solves).into_iter().map(open).collect();
        (self.status, self.story, self.metas) = (Status::Blank, Text::default(), Vec::new());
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
            _ => self.segment(Flow::Unreached(label), Text::styled(Role::Faint, "_")),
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

/// `Γ ⊢δ t : T ⇝ e`. With subtyping, a type that is not the hint `P` comes after that: `t : P ⇒ T`.
pub fn typing_step(
    print: Printer<'_>,
    locals: &[Text],
    recording: &Recording,
    status: Status,
) -> Step {
    let mut step = Step::new(recording.rule, status, recording.term.span());
    let has_subtyping = print.context.calculus == Calculus::FSub;
    let is_hint =
        |ty: Ty| has_subtyping && status == Status::Holds && !print.types.equal(ty, recording.ty);
    step.context(locals);
    step.notation(if recording.contextual_type().is_some() { " ⊢⇓ " } else { " ⊢⇑ " });
    step.input("term", print.term(&recording.term)).notation(" : ");
    match recording.contextual_type() {
        Some(ty) => step.input(if is_hint(ty) { "hint" } else { "type" }, print.ty(ty)),
        None => step.output("type", || print.ty(recording.ty)),
    };
    if recording.contextual_type().is_some_and(is_hint) {
        step.notation(" ⇒ ").output("type", || print.ty(recording.ty));
    }
    step.notation(" ⇝ ").output("elaboration", || print.term(&recording.elaboration));
    step
}
