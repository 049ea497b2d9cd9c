//! The order in which slides build a derivation: a step appears with its inputs, then its premises
//! are derived, and then it gets its outputs.

use crate::base::{Text, deeper, text};
use crate::explain::derivation::{Flow, Status, Step};
use crate::render::proof::Proof;

/// When a step's inputs and its outputs appear, by the slides of its part, which count from 1.
#[derive(Clone, Copy, Default)]
pub struct Timing {
    pub begun: usize,
    pub done: usize,
}

pub struct Slide {
    /// The position of the step at the root of the part that it shows.
    pub part: usize,
    pub number: usize,
    pub caption: Text,
    /// Whether it only hands outputs down, which the next step to do so can join.
    is_return: bool,
}

pub struct Timeline {
    pub slides: Vec<Slide>,
    /// For each step.
    pub timings: Vec<Timing>,
    /// How many slides each part has so far.
    counts: Vec<usize>,
}

impl Timeline {
    pub fn new(proof: &Proof<'_>) -> Self {
        let length = proof.steps.len();
        let (timings, counts) = (vec![Timing::default(); length], vec![0; length]);
        let mut timeline = Self { slides: Vec::new(), timings, counts };
        if length > 0 {
            timeline.visit(proof, 0, 0);
        }
        timeline
    }

    fn visit(&mut self, proof: &Proof<'_>, position: usize, outer: usize) {
        let step = &proof.steps[position];
        let part = if proof.nodes[position].name.is_some() { position } else { outer };
        let (earlier, later) =
            step.premises.split_at(step.premises.len().min(step.follows_applicand.into()));
        earlier.iter().for_each(|&it| deeper(|| self.visit(proof, it, part)));

        // The story of a failure or a solution ends with what the premises led to, so it waits for them.
        let is_told_late =
            !later.is_empty() && (step.status == Status::Fails || !step.solves.is_empty());
        let story = told(step, step.story.clone());
        let opening =
            if is_told_late { told(step, text!["First its premises."]) } else { story.clone() };
        let begun = self.add(part, opening, false);
        later.iter().for_each(|&it| deeper(|| self.visit(proof, it, part)));

        let has_outputs = step.judgment.iter().any(|it| matches!(it.flow, Flow::Output(_)));
        let done = match self.slides.last() {
            _ if later.is_empty() || step.status == Status::Unfinished => begun,
            _ if is_told_late => self.add(part, story, false),
            _ if position == 0 => self.add(part, text!["The derivation is complete."], false),
            _ if !has_outputs && step.conditions.is_empty() => begun,
            Some(last) if last.is_return && last.part == part => last.number,
            _ => self.add(part, text!["The premises hold, and their outputs go down."], true),
        };
        self.timings[position] = Timing { begun, done };
    }

    fn add(&mut self, part: usize, caption: Text, is_return: bool) -> usize {
        self.counts[part] += 1;
        self.slides.push_mut(Slide { part, number: self.counts[part], caption, is_return }).number
    }
}

fn told(step: &Step, story: Text) -> Text {
    match step.status {
        Status::Blank => text!["Which rule applies, and what comes out?"],
        _ => text![step.name(), ". ", story],
    }
}
