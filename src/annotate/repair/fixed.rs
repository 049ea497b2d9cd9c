//! With subtyping, proves that no annotation can help a term.
//!
//! Types that differ prove nothing then, and `λx:Bot` fits every use of `x`. So this trusts only *fixed*
//! types, which have no quantifier and which no addition can change: in `suc true`, those of both names.

use super::ml::has_quantifier;
use crate::base::{Stack, deeper};
use crate::explain::Explainer;
use crate::infer::Recording;
use crate::syntax::Span;
use crate::system_f::{Query, TermKind, Ty, Types};

struct Prover<'a> {
    types: &'a Types,
    ignored: &'a [Span],
    has_proof: bool,
}

impl Explainer<'_> {
    pub(super) fn has_fixed_misfit(self, query: &Query, ignored: &[Span]) -> bool {
        let mut prover = Prover { types: self.types, ignored, has_proof: false };
        if let Some(whole) = self.checker().recording().query(query).recording {
            prover.visit(&whole, &Stack::default(), query.against.is_some());
        }
        prover.has_proof && self.types.meter.stopped().is_none()
    }
}

impl Prover<'_> {
    fn is_plain(&self, ty: Ty) -> bool {
        self.types.is_exact(ty) && !has_quantifier(self.types, ty)
    }

    /// Whether the term's type is fixed. `locals` says that of each variable, and `is_bound` of its demand.
    fn visit(&mut self, recording: &Recording, locals: &Stack<bool>, is_bound: bool) -> bool {
        if !self.types.meter.spend() || self.ignored.binary_search(&recording.term.span()).is_ok() {
            return false;
        }
        let (recording, is_written) =
            (recording.uninstantiated(), recording.term.annotation().is_some());
        let mut parts: Vec<bool> = Vec::new();
        for (position, premise) in recording.premises.iter().enumerate() {
            let first = parts.first() == Some(&true);
            let (is_bound, is_local_fixed) = match (recording.term.kind(), position) {
                (TermKind::Lambda(..), _) => {
                    (is_bound, is_written || is_bound && recording.term.is_parameter())
                }
                // An added `Λ` could take the place of one that is written, unless that is in a heading.
                (TermKind::TypeLambda(..), _) => (is_bound && recording.term.is_parameter(), false),
                (TermKind::Let(..) | TermKind::LetRec(..) | TermKind::Ascribe(..), 0) => {
                    (is_written, is_written)
                }
                (TermKind::Let(..) | TermKind::LetRec(..), _) => (is_bound, is_written || first),
                (TermKind::Match(..), 1..) => (is_bound, first),
                (TermKind::Record(..), _) | (TermKind::Unpack(..), 1) => (is_bound, false),
                (TermKind::Apply(..), 1..) => (first, false),
                _ => (false, false),
            };
            let added = locals.len()..premise.scope.terms.len();
            let inside = added.fold(locals.clone(), |it, _| it.with(is_local_fixed));
            parts.push(deeper(|| self.visit(premise, &inside, is_bound)));
        }

        let (bounds, first) = (recording.scope.bounds(self.types), parts.first() == Some(&true));
        let is_fixed = match recording.term.kind() {
            TermKind::Global(_) | TermKind::Numeral(..) | TermKind::Ascribe(..) => true,
            TermKind::Local(level) => locals.get(level.0) == Some(&true),
            TermKind::Apply(..) | TermKind::Project(..) => first,
            TermKind::Record(..) => !parts.contains(&false),
            _ => false,
        } && self.is_plain(recording.ty)
            && self.is_plain(bounds.exposed(recording.ty));
        let demand = recording.demand.filter(|&it| is_bound && self.is_plain(it));
        let lacks_part = first
            && match (recording.term.kind(), &recording.stretches) {
                (_, Some(spine)) => recording
                    .term
                    .arguments()
                    .get(spine.position)
                    .is_some_and(|it| it.term().is_some()),
                (TermKind::Project(..), _) => recording.ty == Ty::INVALID,
                _ => false,
            };
        self.has_proof |=
            lacks_part || is_fixed && demand.is_some_and(|it| !bounds.is_below(recording.ty, it));
        is_fixed
    }
}
