//! Collects the steps of a derivation, for as long as there is room.

use super::step::Step;
use crate::base::{Text, limits};
use crate::explain::Explainer;
use crate::print::{Printer, Size};
use crate::system_f::Depth;

/// Whose rules to show.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Rules {
    /// Figure 4.
    #[default]
    Algorithm,
    /// Figure 2.
    Specification,
    /// The textbook's, for the elaboration.
    Explicit,
}

/// How a derivation is drawn.
#[derive(Clone, Copy, Default)]
pub struct Manner {
    pub rules: Rules,
    /// As on a board: without matches, elaborations, or the walk down a spine.
    pub is_brief: bool,
    /// With its rule names and outputs left to fill in.
    pub is_blank: bool,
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
    pub const JSON: Self = Self { steps: 5_000, depth: 200, size: Size::SCREENFUL, bytes: 4 << 20 };
    pub const EXPORT: Self = Self {
        steps: 20_000,
        depth: if limits::IN_BROWSER { 200 } else { 20_000 },
        size: Size::SCREENFUL,
        bytes: 8 << 20,
    };
}

pub struct Builder<'a> {
    pub explainer: Explainer<'a>,
    pub manner: Manner,
    pub extent: Extent,
    /// The local variables that are given once, and not in each judgment.
    pub given: Depth,
    pub steps: Vec<Step>,
}

impl Builder<'_> {
    /// The local variables that a judgment shows.
    pub fn locals(&self, print: Printer<'_>) -> Vec<Text> {
        const MOST: usize = 8;
        print.locals_past(self.given, MOST)
    }

    /// Adds a step as a premise of `parent`, if there is room, and gives its position.
    pub fn add(
        &mut self,
        parent: Option<usize>,
        step: impl FnOnce(&Self) -> Step,
    ) -> Option<usize> {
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
        let mut step = step(self);
        if self.manner.is_brief {
            step.abbreviate();
        }
        let bytes = step.judgment.iter().map(|segment| segment.text.as_str().len()).sum();
        self.extent.bytes = self.extent.bytes.saturating_sub(bytes);
        self.steps.push(Step { depth, ..step });
        Some(position)
    }
}
