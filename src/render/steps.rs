//! A derivation one step at a time.

use super::outline::{flows, title};
use super::page::{Page, heading};
use crate::base::{Layout, Role, Text, text};
use crate::explain::derivation::{Derivation, Flow, Step};

/// One screen of `:step`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// How many conclusions lie below this step. Its premises follow it, one level deeper.
    pub depth: usize,
    /// Its lines, each ending in a line break.
    pub text: String,
}

pub fn frames(derivation: &Derivation, layout: Layout) -> Vec<Frame> {
    let frame = |(position, step): (usize, &Step)| {
        let mut page = Page::new(layout);
        let count = format!("Step {} of {}: ", position + 1, derivation.steps.len());
        page.led(&heading(&count), &title(step));
        let indent = text!["  "];
        page.led(&indent, &derivation.query.marking(step.span));
        flows(&mut page, &indent, step);
        let metas = (!step.metas.is_empty()).then(|| Text::join(&step.metas, ", "));
        let shows_prototype = step.judgment.iter().any(|it| it.flow == Flow::Input("prototype"));
        let prototype = step.prototype.clone().filter(|_| !shows_prototype);
        for (label, value) in [("prototype: ", prototype), ("meta-variables: ", metas)] {
            if let Some(value) = value {
                page.led(&text![indent, Text::styled(Role::Faint, label)], &value);
            }
        }
        page.led(&indent, &step.story);
        Frame { depth: step.depth, text: page.finish() }
    };
    derivation.steps.iter().enumerate().map(frame).collect()
}
