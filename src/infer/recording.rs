//! What the checker did, kept for `explain`. Nothing else ever runs the rules to explain them.

use std::ops::Deref;
use std::rc::Rc;

use super::subtyping::Stretches;
use super::{Instance, Metas, Mode, Rule, Spine};
use crate::base::Shared;
use crate::system_f::{Scope, Term, Ty};

/// One judgment of Figure 1.
#[derive(Clone)]
pub struct Judgment {
    pub rule: Rule,
    pub scope: Scope,
    pub term: Term,
    pub mode: Mode,
    /// With subtyping, what the term's type had to be below, if that was settled at this judgment.
    pub demand: Option<Ty>,
    /// The term's own type, which differs from the expected one at a mismatch.
    pub ty: Ty,
    pub elaboration: Term,
    /// One for each part of the term, in source order: for a spine, its head and its term arguments.
    pub premises: Vec<Recording>,
    /// For `AppSyn` and `AppChk`, the judgments of Figure 4.
    pub spine: Option<Rc<Spine>>,
    /// With subtyping, what stands for those.
    pub stretches: Option<Rc<Stretches>>,
    /// If `Inst` concluded it, that rule's premise and its match. The `rule`, `premises` and `spine`
    /// here are then the premise's, so that a recording always has the shape of its term.
    pub instance: Option<(Recording, Rc<Instance>)>,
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

    /// Whether its term is a maximal application.
    pub fn is_spine(&self) -> bool {
        self.spine.is_some() || self.stretches.is_some()
    }

    /// The type arguments of that application.
    pub fn metas(&self) -> Option<&Metas> {
        let with_subtyping = self.stretches.as_ref().map(|it| &it.constraints.metas);
        self.spine.as_ref().map(|it| &it.decorated.metas).or(with_subtyping)
    }

    /// The judgment of the term's own type, before any `Inst`.
    pub fn uninstantiated(&self) -> &Self {
        self.instance.as_ref().map_or(self, |(premise, _)| premise)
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
