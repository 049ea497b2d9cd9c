//! A recorded run laid out as a derivation, in the algorithm's rules or the specification's.
//! Every view (outline, tree, steps, LaTeX, Typst, HTML, JSON) is drawn from this one structure.
//!
//! Each file uses only those after it: `bidirectional`, `additions`, `spine`, `matching`,
//! `builder`, `step`.

mod additions;
mod bidirectional;
mod builder;
mod matching;
mod spine;
mod step;

use self::builder::Builder;
pub use self::builder::{Extent, Manner, Rules};
pub use self::step::{Flow, Status, Step};
use super::spine_view::SpineView;
use super::{Explainer, Quotation};
use crate::base::{Text, text};
use crate::infer::{Decorated, Recording};
use crate::print::Size;
use crate::syntax::Span;
use crate::system_f::{Symbol, TermKind};

pub struct Derivation {
    /// Each conclusion comes before its premises, so the first step is the root.
    pub steps: Vec<Step>,
    pub manner: Manner,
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

impl Explainer<'_> {
    pub fn derivation(
        self,
        recording: &Recording,
        query: Quotation,
        manner: Manner,
        extent: Extent,
    ) -> Derivation {
        let mut builder = Builder { explainer: self, manner, extent, steps: Vec::new() };
        builder.typing(None, recording);
        if manner.is_blank {
            builder.steps.iter_mut().for_each(Step::blank_out);
        }
        Derivation {
            steps: builder.steps,
            manner,
            query,
            context: self.used_declarations(recording),
        }
    }

    /// The derivation of a prototype match on its own.
    pub fn match_derivation(
        self,
        ty: &Decorated,
        query: Quotation,
        span: Span,
        extent: Extent,
    ) -> Derivation {
        let manner = Manner::default();
        let mut builder = Builder { explainer: self, manner, extent, steps: Vec::new() };
        builder.matching(None, &SpineView::new(self.top_level(extent.size), ty), 0, span);
        Derivation { steps: builder.steps, manner, query, context: Vec::new() }
    }

    fn used_declarations(self, recording: &Recording) -> Vec<Text> {
        const MOST: usize = 40;
        let print = self.top_level(Size::BRIEF);
        let (mut seen, mut used): (Vec<&Symbol>, _) = (Vec::new(), Vec::new());
        for recording in recording.walk() {
            if let TermKind::Global(global) = recording.term.kind()
                && !seen.contains(&&global.symbol)
            {
                if seen.len() == MOST {
                    used.push(Text::ellipsis());
                    break;
                }
                seen.push(&global.symbol);
                used.push(text![print.term(&recording.term), " : ", print.ty(global.ty)]);
            }
        }
        used
    }
}
