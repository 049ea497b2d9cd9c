//! What a spine does where the paper's rules have no derivation: it refuses what a weaker strategy
//! lacks, and goes on past a mistake to find the others.

use super::bidirectional::{Subject, Typed};
use super::goal::Goal;
use super::{Checker, Flaw, Problem, Rule, Spine};
use crate::system_f::{Argument, Ty};

impl Checker<'_> {
    /// `local` and `colored` refuse a run of type arguments that is only partly written.
    pub(super) fn require_whole_run(
        &mut self,
        at: Subject<'_>,
        spine: &mut Spine,
        rule: Rule,
    ) -> Option<Flaw> {
        let last = spine.steps.last()?;
        if last.typed.is_some() || self.strategy.informs_arguments() {
            return None;
        }
        if last.flaw != Some(Flaw::MixedRun) {
            if (last.rule == Rule::QTApp) == (rule == Rule::QTApp) {
                return None;
            }
            let span = spine.prefix_span(spine.position + usize::from(rule != Rule::QForall));
            self.report(at, span, |_| Problem::PartialTypeArguments);
            let metas = &mut spine.decorated.metas;
            metas.excuse(metas.all().take_while(|_| self.types.meter.spend()));
        }
        Some(Flaw::MixedRun)
    }

    /// No rule applies to the next argument. The rest are typed only for their own mistakes.
    #[inline(never)]
    pub(super) fn abandon(&mut self, at: Subject<'_>, spine: &Spine) -> Typed {
        self.no_rule(at, spine);
        for term in spine.term.arguments()[spine.position..].iter().filter_map(Argument::term) {
            self.infer(term, at.scope, Goal::LENIENT);
        }
        (Ty::INVALID, at.term.clone())
    }
}
