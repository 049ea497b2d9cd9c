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

    /// Whether the term's type is fixed. `locals` says the same of each variable's type, and `is_required`
    /// of the type that the term must be below.
    fn visit(&mut self, recording: &Recording, locals: &Stack<bool>, is_required: bool) -> bool {
        if !self.types.meter.spend() || self.ignored.binary_search(&recording.term.span()).is_ok() {
            return false;
        }
        let is_written = recording.term.annotation().is_some();
        let recording = recording.uninstantiated();
        let mut parts: Vec<bool> = Vec::new();
        for (position, premise) in recording.premises.iter().enumerate() {
            let is_first_fixed = parts.first() == Some(&true);
            let (is_required, is_local_fixed) = match (recording.term.kind(), position) {
                (TermKind::Lambda(..), _) => {
                    (is_required, is_written || is_required && recording.term.is_parameter())
                }
                // An added `Λ` could take the place of one that is written, unless that is in a heading.
                (TermKind::TypeLambda(..), _) => {
                    (is_required && recording.term.is_parameter(), false)
                }
                (TermKind::Let(..) | TermKind::LetRec(..) | TermKind::Ascribe(..), 0) => {
                    (is_written, is_written)
                }
                (TermKind::Let(..) | TermKind::LetRec(..), _) => {
                    (is_required, is_written || is_first_fixed)
                }
                (TermKind::Match(..), 1..) => (is_required, is_first_fixed),
                (TermKind::Record(..), _) | (TermKind::Unpack(..), 1) => (is_required, false),
                (TermKind::Apply(..), 1..) => (is_first_fixed, false),
                _ => (false, false),
            };
            let added = locals.len()..premise.scope.terms.len();
            let inside = added.fold(locals.clone(), |it, _| it.with(is_local_fixed));
            parts.push(deeper(|| self.visit(premise, &inside, is_required)));
        }

        let bounds = recording.scope.bounds(self.types);
        let is_first_fixed = parts.first() == Some(&true);
        let is_fixed = match recording.term.kind() {
            TermKind::Global(_) | TermKind::Numeral(..) | TermKind::Ascribe(..) => true,
            TermKind::Local(level) => locals.get(level.0) == Some(&true),
            TermKind::Apply(..) | TermKind::Project(..) => is_first_fixed,
            TermKind::Record(..) => !parts.contains(&false),
            _ => false,
        } && self.is_plain(recording.ty)
            && self.is_plain(bounds.exposed(recording.ty));
        let demand = recording.demand.filter(|&it| is_required && self.is_plain(it));
        // A fixed type that has no arrow for an argument, or no such field.
        let lacks_part = is_first_fixed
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
