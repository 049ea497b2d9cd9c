//! A recorded run laid out as a derivation, in the algorithm's rules or the specification's,
//! or the kernel's derivation of its elaboration.
//! Every view (outline, tree, steps, LaTeX, Typst, HTML, JSON) is drawn from this one structure.
//!
//! `step` has the structure, and `builder` collects it. `bidirectional` lays out a recording, and hands
//! each application to `spine`, or with subtyping to `stretches`. Those come back to it for the head and
//! the arguments. `explicit` lays out the kernel's derivation.

mod additions;
mod bidirectional;
mod builder;
mod explicit;
mod inst;
mod matching;
mod spine;
mod step;
mod stretches;
mod subsumption;
mod subtype;

use self::builder::Builder;
pub use self::builder::{Extent, Manner, Rules};
pub use self::step::{Flow, Status, Step};
use super::spine_view::SpineView;
use super::{Explainer, Quotation};
use crate::base::{Text, code, text};
use crate::infer::{Decorated, Recording, Strategy};
use crate::print::Size;
use crate::syntax::Span;
use crate::system_f::{Depth, Scope, Term, TermKind, Ty, kernel};

pub struct Derivation {
    /// Each conclusion comes before its premises, so the first step is the root.
    pub steps: Vec<Step>,
    pub manner: Manner,
    pub strategy: Strategy,
    pub query: Quotation,
    /// The declarations that the term uses, which are what `Γ` stands for. A brief derivation of a
    /// part of a term has the variables from around that part here too.
    pub context: Vec<Text>,
}

/// What can be derived of two types alone.
pub enum Relation {
    Match(Box<Decorated>),
    Subtype(Ty, Ty),
}

impl Derivation {
    /// A sentence that names the strategy, unless that is the paper's or nothing is inferred.
    pub fn strategy_note(&self) -> Option<Text> {
        let name = code(self.strategy.to_string());
        (self.strategy != Strategy::Spine && self.manner.rules != Rules::Explicit)
            .then(|| text!["This is under the strategy ", name, ", not the paper's `spine`."])
    }

    pub fn is_abridged(&self) -> bool {
        let is_abridged =
            |step: &Step| step.elided || step.judgment.iter().any(|it| it.text.is_abridged());
        self.steps.iter().any(is_abridged)
    }
}

impl Explainer<'_> {
    /// `None` if the rules are the explicit ones, and the term has no elaboration.
    pub fn derivation(
        self,
        recording: &Recording,
        query: Quotation,
        manner: Manner,
        extent: Extent,
    ) -> Option<Derivation> {
        let Scope { terms, types } = &recording.scope;
        let outer = Depth { terms: terms.len(), types: types.len() };
        let given = if manner.is_brief { outer } else { Depth::default() };
        let mut builder = Builder { explainer: self, manner, extent, given, steps: Vec::new() };
        if manner.rules != Rules::Explicit {
            builder.typing(None, recording);
        } else if recording.holds() {
            let typing = kernel::derive(
                self.types,
                self.context.calculus,
                (&recording.elaboration, recording.demand.unwrap_or(recording.ty)),
                &recording.scope,
            )?;
            builder.explicit(None, &typing, &recording.scope);
        } else {
            return None;
        }
        if manner.is_blank {
            builder.steps.iter_mut().for_each(Step::blank_out);
        }
        let context = self.used_names(recording, given);
        Some(Derivation { steps: builder.steps, manner, strategy: self.strategy, query, context })
    }

    pub fn relation_derivation(
        self,
        relation: &Relation,
        query: Quotation,
        span: Span,
        extent: Extent,
    ) -> Derivation {
        let (manner, given, strategy) = (Manner::default(), Depth::default(), Strategy::default());
        let mut builder = Builder { explainer: self, manner, extent, given, steps: Vec::new() };
        match relation {
            Relation::Match(ty) => {
                builder.matching(None, &SpineView::new(self.top_level(extent.size), ty), 0, span)
            }
            Relation::Subtype(lower, upper) => {
                builder.subtype(None, &self.context.top_level, [*lower, *upper], span)
            }
        }
        Derivation { steps: builder.steps, manner, strategy, query, context: Vec::new() }
    }

    fn used_names(self, whole: &Recording, given: Depth) -> Vec<Text> {
        const MOST: usize = 40;
        let print = self.printer(&whole.scope, Size::BRIEF);
        let (mut seen, mut used): (Vec<&Term>, _) = (Vec::new(), Vec::new());
        for (term, ty) in whole.walk().map(|it| (&it.term, it.uninstantiated().ty)) {
            let is_same = |earlier: &&Term| match (earlier.kind(), term.kind()) {
                (TermKind::Global(ours), TermKind::Global(theirs)) => ours.symbol == theirs.symbol,
                (TermKind::Local(ours), TermKind::Local(theirs)) => ours == theirs,
                _ => false,
            };
            let is_given = matches!(term.kind(), TermKind::Local(it) if it.0 < given.terms);
            if !is_given && term.as_global().is_none() || seen.iter().any(is_same) {
                continue;
            } else if seen.len() == MOST {
                used.push(Text::ellipsis());
                break;
            }
            seen.push(term);
            used.push(text![print.term(term), " : ", print.ty(ty)]);
        }
        used
    }
}
