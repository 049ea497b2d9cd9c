//! The type arguments at the end of a term, which `Inst` can put back. They go from the right.

use super::choices::{past_type_arguments, pattern_namesakes};
use super::spine::has_arguments;
use super::{Eraser, Erasure, Keep};
use crate::infer::{Mode, Recording};
use crate::system_f::{Argument, Local, Term, TermKind};

impl Eraser<'_> {
    /// For a term that ends in a type argument, under `relaxed`.
    pub(super) fn instance(&mut self, recording: &Recording, mode: Mode) -> Erasure {
        let (types, applicand) = (self.explainer.types, past_type_arguments(recording));
        let mut all = recording.term.unapply().1;
        let last: Vec<Argument> = all.split_off(applicand.term.unapply().1.len());
        let is_written = |it: &Argument| self.keep == Keep::Written && it.applied.is_written();
        let mut fewest = last.iter().rposition(is_written).map_or(0, |it| it + 1);

        // Other forms, such as `let`, hand their contextual type to a part, and `Inst` would apply there.
        let is_instantiable = applicand.term.is_name_or_field()
            || matches!(
                applicand.term.kind(),
                TermKind::Apply(..) | TermKind::Project(..) | TermKind::Ascribe(..)
            );
        let is_other_type = |leaf: &Local| {
            mode.expected().is_some_and(|it| types.is_exact(it) && !types.equal(it, leaf.ty))
        };
        if !is_instantiable || !pattern_namesakes(applicand).all(is_other_type) {
            fewest = fewest.max(1);
        }

        // If some are enough, so are more.
        let is_too_few = |&count: &usize| {
            let probe = Term::apply(Term::stand_in(applicand.ty), last[..count].to_vec());
            let outcome = self.explainer.checker().subterm(&probe, &recording.scope, mode);
            !outcome.accepted || !has_arguments(types, &outcome.elaboration, last.iter())
        };
        let mut count = fewest + Vec::from_iter(fewest..last.len()).partition_point(is_too_few);

        // With none left, a spine meets the contextual type itself, and may be misled by it.
        let mut without_any = None;
        if count == 0 && applicand.is_spine() {
            without_any = self.spine(applicand, mode, &last);
            count = 1;
        }
        let inner = self.cheapest(applicand, Mode::Synthesize);
        let term = Term::apply(inner.term.clone(), last[..count].to_vec());
        let kept = self.combined(&term, last[..count].iter().filter_map(Argument::ty), &[inner]);
        match without_any {
            Some(it) if it.cost() <= kept.cost() => it,
            Some(it) => Erasure { minimality: it.minimality.max(kept.minimality), ..kept },
            None => kept,
        }
    }
}
