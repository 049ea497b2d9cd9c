//! One type argument as `:why` shows it: what it is, and where that came from.

use super::stretch_view::BoundsView;
use super::{Bounded, Explainer, Quotation};
use crate::base::{Text, text};
use crate::infer::subtyping::Stretches;
use crate::infer::{Evidence, Layer, Provenance, Recording, Solution, Spine};
use crate::print::{Printer, Size};
use crate::syntax::Span;
use crate::system_f::{Meta, Name, Quantifier, Ty};

pub struct TypeArgumentRow {
    /// The quantifier's name.
    pub name: Name,
    /// What it is an argument of.
    pub applicand: Text,
    pub span: Span,
    pub place: Place,
    pub found: Option<Found>,
    /// With subtyping, unless it was written.
    pub bounded: Option<Bounded>,
}

/// Where a type argument stands, from the span of its row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// It is the argument there, or comes before that one.
    Before,
    /// `Inst` put it after the term there.
    After,
}

pub struct Found {
    pub ty: Text,
    pub provenance: Provenance,
    /// The match that solved it, unless it was written.
    pub matched: Option<Text>,
    pub span: Span,
    pub quoted: Text,
}

impl Found {
    fn new(print: Printer<'_>, ty: Ty, evidence: Evidence, quotation: &Quotation) -> Self {
        let Evidence { provenance, pattern, target, span, .. } = evidence;
        let matched = (provenance != Provenance::Explicit)
            .then(|| text![print.ty(pattern), " := ", print.ty(target)]);
        let quoted = if span.is_written() { quotation.marking(span) } else { Text::default() };
        Self { ty: print.ty(ty), provenance, matched, span, quoted }
    }
}

impl Explainer<'_> {
    /// The row for a step of a spine, if it is one for a quantifier.
    pub(super) fn type_argument(
        self,
        recording: &Recording,
        spine: &Spine,
        step: usize,
        quotation: &Quotation,
    ) -> Option<TypeArgumentRow> {
        let Layer::Quantifier(meta) = spine.layer_of(step) else { return None };
        let print = self.printer(&recording.scope, Size::SCREENFUL);
        let solution = spine.decorated.metas[meta].solution.zip(spine.evidence(self.types, meta));
        Some(TypeArgumentRow {
            name: spine.decorated.metas[meta].name.clone(),
            applicand: print
                .sized(Size::GLIMPSE)
                .prefix(&spine.term, spine.head.sugared_arguments().unwrap_or(0)),
            span: spine.term.arguments()[spine.argument_of(step)].span(),
            place: Place::Before,
            found: solution.map(|(it, evidence)| Found::new(print, it.ty, evidence, quotation)),
            bounded: None,
        })
    }

    /// The row for a slot of a spine with subtyping, if it is one for a quantifier.
    pub(super) fn bounded_argument(
        self,
        recording: &Recording,
        spine: &Stretches,
        slot: usize,
        quotation: &Quotation,
    ) -> Option<TypeArgumentRow> {
        let meta = spine.slots[slot].meta().filter(|_| !spine.is_in_sugar(slot))?;
        let print = self.printer(&recording.scope, Size::SCREENFUL);
        let constraints = &spine.constraints;
        let (span, is_written) = (spine.written(slot).span(), spine.written(slot).ty().is_some());
        let quoted = if is_written { quotation.marking(span) } else { Text::default() };
        let found = |it: Solution| Found {
            ty: print.ty(it.ty),
            provenance: it.provenance,
            matched: None,
            span,
            quoted,
        };
        Some(TypeArgumentRow {
            name: constraints.metas[meta].name.clone(),
            applicand: print
                .sized(Size::GLIMPSE)
                .prefix(&spine.term, spine.head.sugared_arguments().unwrap_or(0)),
            span,
            place: Place::Before,
            found: constraints.metas[meta].solution.map(found),
            bounded: (!is_written).then(|| {
                Bounded::new(BoundsView { print, constraints }, meta, &spine.term, spine.reason)
            }),
        })
    }

    /// The first type arguments that `Inst` gave a term.
    pub(super) fn instance_rows(
        self,
        recording: &Recording,
        quotation: &Quotation,
        most: usize,
    ) -> Vec<TypeArgumentRow> {
        let Some((_, instance)) = recording.instance.as_ref().filter(|(_, it)| it.has_matched)
        else {
            return Vec::new();
        };
        let (metas, print) = (&instance.metas, self.printer(&recording.scope, Size::SCREENFUL));
        let found = |meta: Meta| {
            let Solution { ty, provenance, .. } = metas[meta].solution?;
            let found = Found::new(print, ty, instance.evidence(self.types, meta), quotation);
            Some(match instance.constraints {
                Some(_) => Found { provenance, matched: None, quoted: Text::default(), ..found },
                None => found,
            })
        };
        let bounded = |meta: Meta| {
            let view = BoundsView { print, constraints: instance.constraints.as_ref()? };
            Some(Bounded::new(view, meta, &recording.term, instance.reason))
        };
        let row = |meta: Meta| TypeArgumentRow {
            name: metas[meta].name.clone(),
            applicand: print.sized(Size::GLIMPSE).term(&recording.term),
            span: recording.term.span(),
            place: Place::After,
            found: found(meta),
            bounded: bounded(meta),
        };
        metas.all().take(most).map(row).collect()
    }

    /// The row for the `[T]` of `t [T]`, which is outside any spine since no term argument follows it.
    pub(super) fn final_type_argument(
        self,
        recording: &Recording,
        quotation: &Quotation,
    ) -> Option<TypeArgumentRow> {
        let (applicand, argument) =
            (recording.premises.first()?, recording.term.arguments().first()?);
        let Quantifier { name, .. } =
            self.types.as_forall(recording.scope.bounds(self.types).exposed(applicand.ty))?;
        let print = self.printer(&recording.scope, Size::SCREENFUL);
        let span = argument.span();
        let found = argument.ty().map(|written| Found {
            ty: print.ty(written.ty),
            provenance: Provenance::Explicit,
            matched: None,
            span,
            quoted: quotation.marking(span),
        });
        Some(TypeArgumentRow {
            name,
            applicand: print.sized(Size::GLIMPSE).term(&applicand.term),
            span,
            place: Place::Before,
            found,
            bounded: None,
        })
    }
}
