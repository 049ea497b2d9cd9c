//! The record of a spine with subtyping, and its bounds, as text.

use rustc_hash::FxHashSet;

use super::spine_view::LISTED;
use crate::base::{Text, code, text};
use crate::infer::subtyping::{Bound, Choice, Constraints, Part, Side, Source, Stretches};
use crate::infer::{Provenance, Recording};
use crate::print::{Printer, Size};
use crate::system_f::{Meta, Telescope, Ty, Variance, Way};

/// `T <: ?X`, or `?X <: T`.
pub fn relating(side: Side, meta: Text, ty: Text) -> Text {
    if side == Side::Lower { text![ty, " <: ", meta] } else { text![meta, " <: ", ty] }
}

/// The judgment of each term argument that has a slot, with that slot, in written order.
pub fn term_slots<'a>(
    recording: &'a Recording,
    spine: &'a Stretches,
) -> impl Iterator<Item = (usize, &'a Recording)> {
    let slots = (0..spine.slots.len()).filter(|&it| spine.slots[it].term().is_some());
    slots.zip(recording.premises.iter().skip(1))
}

#[derive(Clone, Copy)]
pub struct BoundsView<'a> {
    pub print: Printer<'a>,
    pub constraints: &'a Constraints,
}

impl BoundsView<'_> {
    pub fn ty(self, ty: Ty) -> Text {
        self.print.ty(self.constraints.labelled(self.print.types, ty))
    }

    pub fn meta(self, meta: Meta) -> Text {
        self.print.ty(self.constraints.metas.label(self.print.types, meta))
    }

    pub fn bound(self, bound: &Bound) -> Text {
        relating(bound.side, self.meta(bound.meta), self.ty(bound.ty))
    }

    /// `{ℕ <: ?X, ?X <: Top}`, without those that only bring an error forward.
    pub fn set<'b>(self, bounds: impl Iterator<Item = &'b Bound>) -> Text {
        let mut seen = FxHashSet::default();
        let mut bounds = bounds
            .filter(|it| it.source != Source::Demand && seen.insert((it.meta, it.side, it.ty)));
        let mut listed = Vec::from_iter(bounds.by_ref().take(LISTED).map(|it| self.bound(it)));
        listed.extend(bounds.next().map(|_| Text::ellipsis()));
        if listed.is_empty() { text!["∅"] } else { text!["{", Text::join(listed, ", "), "}"] }
    }

    /// `?X := ℕ` for the latest of the meta-variables, or `?X` for one that has no solution.
    pub fn solutions(self, metas: std::ops::Range<usize>) -> Vec<Text> {
        let solution = |meta: Meta| {
            let solved =
                self.constraints.metas[meta].solution.map(|it| text![" := ", self.print.ty(it.ty)]);
            text![self.meta(meta), solved]
        };
        metas.clone().skip(metas.len().saturating_sub(LISTED)).map(Meta).map(solution).collect()
    }

    /// Why a meta-variable has the solution that it has, as a clause.
    pub fn reason(self, meta: Meta) -> Option<Text> {
        let Choice { place, between, taken, ignores_context } = self.constraints[meta].choice?;
        let solution = self.constraints.metas[meta].solution?;
        if self.constraints.metas[meta].excused {
            return None;
        }
        let count = |side: Side| self.counted(meta).filter(|it| it.side == side).count();
        let best = if place == Some(Variance::Contravariant) { Side::Upper } else { Side::Lower };
        let what = match taken {
            _ if solution.provenance == Provenance::Declared => text!["its declared bound"],
            Some(Side::Lower) if count(Side::Lower) > 1 => text!["the join of its lower bounds"],
            Some(Side::Upper) if count(Side::Upper) > 1 => text!["the meet of its upper bounds"],
            Some(Side::Lower) => text!["its lower bound"],
            Some(Side::Upper) => text!["its upper bound"],
            None if best == Side::Lower => text!["the least type"],
            None => text!["the greatest type"],
        };
        let is_only =
            between.lower.zip(between.upper).is_some_and(|(a, b)| self.print.types.equal(a, b));
        let since = match (place, best) {
            _ if is_only => "no other type lies between its bounds",
            (_, Side::Lower) if taken != Some(best) => "it has no lower bound",
            (_, Side::Upper) if taken != Some(best) => {
                "it is contravariant in the result, and has no upper bound"
            }
            (Some(Variance::Covariant), _) => "that makes the result type least",
            (Some(Variance::Contravariant), _) => {
                "it is contravariant in the result, so that makes the result type least"
            }
            (Some(Variance::Invariant), _) => {
                "it is invariant in the result, so no choice is best and the lower is taken"
            }
            (None, _) => "it is not in the result, so any choice would do",
        };
        let aside = ignores_context
            .then_some("; the contextual bounds left no solution, and were set aside");
        Some(text![what, ", since ", since, aside])
    }

    /// The bounds of a meta-variable that its solution was chosen between.
    fn counted(self, meta: Meta) -> impl Iterator<Item = Bound> {
        let ignores_context = self.constraints[meta].choice.is_some_and(|it| it.ignores_context);
        self.print.types.meter.spend_many(self.constraints.bounds.len() / 8);
        self.constraints
            .of(meta)
            .copied()
            .filter(move |it| !ignores_context || it.source != Source::Hint)
    }

    /// The sentence on a `Top` that a meta-variable's solution has from a join, if it has one.
    pub fn joined_top(self, meta: Meta) -> Option<Text> {
        if self.constraints[meta].choice?.taken != Some(Side::Lower) {
            return None;
        }
        let lower = self.counted(meta).filter(|it| it.side == Side::Lower);
        joined_top(self.print, lower.map(|it| it.ty))
    }
}

/// Says which two of `parts` were unrelated, if their join has a `Top` that none of them has.
pub fn joined_top(print: Printer<'_>, mut parts: impl Iterator<Item = Ty>) -> Option<Text> {
    let (types, mut so_far) = (print.types, parts.next()?);
    for part in parts.take_while(|&it| types.is_exact(it) && !types.has_top(it)) {
        let join = print.scope.bounds(types).nearest(Way::Up, so_far, part);
        if types.has_top(join) && !types.has_top(so_far) {
            let [one, other] = [so_far, part].map(|it| code(print.sized(Size::GLIMPSE).ty(it)));
            let what = if types.equal(join, Ty::TOP) {
                "the unrelated types "
            } else {
                "unrelated parts of "
            };
            return Some(text!["`Top` comes from joining ", what, one, " and ", other]);
        }
        so_far = join;
    }
    None
}

/// The type of a spine's head with its first `count` arguments, before their stretch is solved.
pub fn applicand_type(print: Printer<'_>, spine: &Stretches, count: usize) -> Text {
    let (types, end) = (print.types, spine.slots.partition_point(|it| it.argument < count));
    let Some(stretch) = spine
        .stretches
        .iter()
        .find(|it| it.slots.start < end && end <= it.slots.end && count <= spine.position)
    else {
        return print.ty(Ty::INVALID);
    };
    if end == stretch.slots.end {
        return print.ty(spine.constraints.metas.labelled(types, stretch.result, |_| true));
    }
    let (bounds, mut ty) = (print.scope.bounds(types), Telescope::new(types, stretch.applicand));
    for slot in spine.slots[stretch.slots.start..end].iter().take_while(|_| types.meter.spend()) {
        if !ty.goes_on() {
            ty = Telescope::new(types, bounds.exposed(ty.rest()));
        }
        match slot.part {
            Part::Type(meta) => _ = ty.forall(|_| types.meta(meta)),
            Part::Term(_) => _ = ty.arrow(),
        }
    }
    let metas = &spine.constraints.metas;
    print.ty(metas.labelled(types, ty.rest(), |it| it.provenance == Provenance::Explicit))
}
