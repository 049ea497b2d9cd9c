//! What the checker did, kept for `explain`. Nothing else ever runs the rules to explain them.

use std::ops::Deref;

use super::{Mode, Rule, Spine};
use crate::base::Shared;
use crate::system_f::{Scope, Term, Ty};

/// One judgment of Figure 1.
pub struct Judgment {
    pub rule: Rule,
    pub scope: Scope,
    pub term: Term,
    pub mode: Mode,
    /// The term's own type, which differs from the expected one at a mismatch.
    pub ty: Ty,
    pub elaboration: Term,
    /// For a spine, its head and then its term arguments.
    pub premises: Vec<Recording>,
    /// For `AppSyn` and `AppChk`, the judgments of Figure 4.
    pub spine: Option<Box<Spine>>,
    /// How many rules failed, this one and those above it.
    pub faults: usize,
}

#[derive(Clone)]
pub struct Recording(Shared<Judgment>);

impl Recording {
    pub fn new(judgment: Judgment) -> Self {
        Self(Shared::new(judgment))
    }

    pub fn holds(&self) -> bool {
        self.faults == 0
    }

    /// The type that it is checked against. Lenient checking, after an error, reads as synthesis.
    pub fn contextual_type(&self) -> Option<Ty> {
        if self.mode == Mode::LENIENT { None } else { self.mode.expected() }
    }

    /// Whether this rule failed itself, rather than through a premise.
    pub fn is_at_fault(&self) -> bool {
        self.faults > self.premises.iter().map(|premise| premise.faults).sum()
    }

    /// For the `match` that the pattern of a `λ` stands for, the judgment of the body that was written.
    /// A pattern that is wrong has to be shown, so then it stays.
    pub fn past_pattern(&self) -> &Self {
        match &self.premises[..] {
            [_, body] if self.term.lambda_pattern().is_some() && !self.is_at_fault() => body,
            _ => self,
        }
    }

    /// This judgment and all above it, in source order.
    pub fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let recording = pending.pop()?;
            pending.extend(recording.premises.iter().rev());
            Some(recording)
        })
    }
}

impl Deref for Recording {
    type Target = Judgment;

    fn deref(&self) -> &Judgment {
        &self.0
    }
}
