//! Where each type argument and each bare `λ`'s annotation came from, and which arguments waited.

use super::{Explainer, JoinRow, Listing, Quotation, Subterm, TypeArgumentRow, WaitRow};
use crate::base::{Text, deeper, text};
use crate::infer::subtyping::Stretches;
use crate::infer::{Layer, Mode, Reason, Recording, Spine};
use crate::print::Size;
use crate::syntax::Span;
use crate::system_f::{Name, Query, Sugar, Term, TermKind, Ty};

pub struct Why {
    pub type_arguments: Listing<TypeArgumentRow>,
    pub lambdas: Listing<LambdaRow>,
    pub waits: Listing<WaitRow>,
    pub joins: Listing<JoinRow>,
}

pub struct LambdaRow {
    pub name: Name,
    pub span: Span,
    /// Its annotation, where that came from, and the source with that place marked.
    pub found: Option<(Text, Text, Text)>,
}

/// Where a contextual type came from.
#[derive(Clone, Copy)]
enum Supplier<'a> {
    Written(Span),
    /// The given step of a spine.
    Domain(&'a Spine, usize),
    /// With subtyping, the given slot of one, and the hint that it gave.
    Slot(&'a Stretches, usize, Mode),
    /// The first branch of a conditional, or arm of a `match`.
    FirstBranch(Span),
    SecondBranch(Span),
}

/// For a term that has no contextual type.
const NOWHERE: Supplier<'_> = Supplier::Written(Span { start: 0, end: 0 });

struct Collector<'a> {
    explainer: Explainer<'a>,
    quotation: &'a Quotation,
    part: &'a Recording,
    is_in_part: bool,
    most: usize,
    type_arguments: Vec<TypeArgumentRow>,
    lambdas: Vec<LambdaRow>,
    waits: Vec<WaitRow>,
    joins: Vec<JoinRow>,
}

impl Explainer<'_> {
    /// For `part` of the recording of `query`. What it was told may have come from outside it.
    pub fn why(
        self,
        query: &Query,
        [recording, part]: [&Recording; 2],
        quotation: &Quotation,
        most: usize,
    ) -> Why {
        let mut collector = Collector {
            explainer: self,
            quotation,
            part,
            is_in_part: false,
            most,
            type_arguments: Vec::new(),
            lambdas: Vec::new(),
            waits: Vec::new(),
            joins: Vec::new(),
        };
        let written = query.against.map(|it| it.span).unwrap_or_default();
        collector.visit(recording, Supplier::Written(written));
        Why {
            type_arguments: Listing::first(most, collector.type_arguments.into_iter()),
            lambdas: Listing::first(most, collector.lambdas.into_iter()),
            waits: Listing::first(most, collector.waits.into_iter()),
            joins: Listing::first(most, collector.joins.into_iter()),
        }
    }

    /// For the one term at `place`: the type arguments that `Inst` gave it, those of the spine that it is
    /// or is directly in, and why it waited, if it did.
    pub fn why_at(
        self,
        whole: &Recording,
        place: &Subterm,
        quotation: &Quotation,
        most: usize,
    ) -> Why {
        let (span, mut rows, mut waits) = (place.row.span, Vec::new(), Vec::new());
        if let Some(own) = whole.walk().find(|it| it.term.span() == span && it.instance.is_some()) {
            rows = self.instance_rows(own, quotation, most + 1);
        }
        let is_place = |it: &Term| it.span().start == span.start;
        let is_spine = |it: &&Recording| Some(it.term.span()) == place.spine_span && it.is_spine();
        if let Some(recording) = whole.walk().find(is_spine)
            && (is_place(&recording.term) || recording.term.children().any(is_place))
        {
            if let Some(spine) = &recording.spine {
                let row = |step: usize| self.type_argument(recording, spine, step, quotation);
                rows.extend(spine.steps_as_written().filter_map(row).take(most + 1));
                waits = self.waits(spine, &recording.scope, most);
            } else if let Some(spine) = &recording.stretches {
                let row = |slot: usize| self.bounded_argument(recording, spine, slot, quotation);
                rows.extend((0..spine.slots.len()).filter_map(row).take(most + 1));
                waits = self.waits_in_stretches(spine, &recording.scope, most);
            }
            waits.retain(|it| it.span == span || recording.term.span() == span);
        }
        Why {
            type_arguments: Listing::first(most, rows.into_iter()),
            lambdas: Listing::first(0, std::iter::empty()),
            waits: Listing::first(most, waits.into_iter()),
            joins: Listing::first(
                most,
                whole.walk().filter(|it| it.term.span() == span).filter_map(|it| self.join_row(it)),
            ),
        }
    }
}

impl Collector<'_> {
    fn visit(&mut self, recording: &Recording, supplier: Supplier<'_>) {
        let was_in_part = self.is_in_part;
        self.is_in_part |= recording.term.is(&self.part.term);
        if self.wants(self.joins.len()) {
            self.joins.extend(self.explainer.join_row(recording));
        }
        self.collect(recording, supplier);
        if self.wants(self.type_arguments.len()) {
            let rows = self.explainer.instance_rows(recording, self.quotation, self.most + 1);
            self.type_arguments.extend(rows);
        }
        self.is_in_part = was_in_part;
    }

    fn wants(&self, rows: usize) -> bool {
        self.is_in_part && rows <= self.most
    }

    fn is_told_exactly(&self, recording: &Recording) -> bool {
        recording.mode.expected().is_some_and(|it| self.explainer.types.is_exact(it))
    }

    /// Goes from left to right, so the rows come out in source order.
    fn collect(&mut self, recording: &Recording, supplier: Supplier<'_>) {
        if let Some(spine) = &recording.spine {
            return deeper(|| self.spine(recording, spine, supplier));
        } else if let Some(spine) = &recording.stretches {
            return deeper(|| self.stretches(recording, spine, supplier));
        }
        let (mut first_supplier, mut later_supplier) = (supplier, supplier);
        match recording.term.kind() {
            // Its type stands beside it, in the signature.
            TermKind::Lambda(..)
                if recording.term.is_parameter() && recording.mode != Mode::Synthesize => {}
            TermKind::Lambda(_, None, _) if self.wants(self.lambdas.len()) => {
                self.lambda(recording, supplier)
            }
            TermKind::Let(_, Some(written), ..)
            | TermKind::LetRec(_, Some(written), ..)
            | TermKind::Ascribe(_, written) => {
                first_supplier = Supplier::Written(written.span);
            }
            TermKind::Match(_, arms) if !self.is_told_exactly(recording) => {
                later_supplier =
                    arms.first().map_or(supplier, |it| Supplier::FirstBranch(it.body.span()));
            }
            _ => {}
        }
        for (position, premise) in recording.premises.iter().enumerate() {
            let suppliers = [first_supplier, supplier, later_supplier];
            deeper(|| self.visit(premise, suppliers[position.min(2)]));
        }
        if self.wants(self.type_arguments.len()) {
            self.type_arguments
                .extend(self.explainer.final_type_argument(recording, self.quotation));
        }
    }

    fn spine(&mut self, recording: &Recording, spine: &Spine, outer: Supplier<'_>) {
        let mut premises = recording.premises.iter();
        if let Some(head) = premises.next() {
            self.visit(head, NOWHERE);
        }
        if self.wants(self.waits.len()) && spine.has_waits() {
            self.waits.extend(self.explainer.waits(spine, &recording.scope, self.most + 1));
        }
        for step in spine.steps_as_written() {
            let argument = spine.argument_of(step);
            let is_in_sugar = spine.head.sugared_arguments().is_some_and(|it| argument < it);
            if let Layer::Arrow(_) = spine.layer_of(step) {
                let supplier = match spine.reason_in_sugar(argument) {
                    None => Supplier::Domain(spine, step),
                    Some(Reason::FirstBranch(span)) => Supplier::FirstBranch(span),
                    Some(Reason::SecondBranch(span)) => Supplier::SecondBranch(span),
                    Some(_) => outer,
                };
                if let Some(premise) = premises.next() {
                    self.visit(premise, supplier);
                }
            } else if !is_in_sugar && self.wants(self.type_arguments.len()) {
                let row = self.explainer.type_argument(recording, spine, step, self.quotation);
                self.type_arguments.extend(row);
            }
        }
        premises.for_each(|argument| self.visit(argument, NOWHERE));
    }

    fn stretches(&mut self, recording: &Recording, spine: &Stretches, outer: Supplier<'_>) {
        let mut premises = recording.premises.iter();
        if let Some(head) = premises.next() {
            self.visit(head, NOWHERE);
        }
        if self.wants(self.waits.len()) {
            let waits = self.explainer.waits_in_stretches(spine, &recording.scope, self.most + 1);
            self.waits.extend(waits);
        }
        let mut first_branch = None;
        for slot in 0..spine.slots.len() {
            if spine.slots[slot].term().is_some()
                && let Some(premise) = premises.next()
            {
                let is_branch = spine.is_in_sugar(slot)
                    && spine.head.sugar() == Some(Sugar::Conditional)
                    && spine.slots[slot].argument > 0;
                let supplier = match first_branch {
                    _ if !spine.is_in_sugar(slot) => Supplier::Slot(spine, slot, premise.mode),
                    Some(span) if !self.is_told_exactly(recording) => Supplier::FirstBranch(span),
                    _ => outer,
                };
                first_branch = first_branch.or(is_branch.then(|| premise.term.span()));
                self.visit(premise, supplier);
            } else if self.wants(self.type_arguments.len()) {
                let row = self.explainer.bounded_argument(recording, spine, slot, self.quotation);
                self.type_arguments.extend(row);
            }
        }
        premises.for_each(|argument| self.visit(argument, NOWHERE));
    }

    fn lambda(&mut self, recording: &Recording, supplier: Supplier<'_>) {
        let TermKind::Lambda(x, Some(domain), _) = recording.elaboration.kind() else { return };
        let types = self.explainer.types;
        let print = self.explainer.printer(&recording.scope, Size::SCREENFUL);
        let (reason, span) = match supplier {
            Supplier::Written(span) => (text!["the written type"], span),
            Supplier::FirstBranch(span) => (text!["the type of the first branch"], span),
            Supplier::SecondBranch(span) => (text!["the type of the second branch"], span),
            Supplier::Slot(spine, slot, hint) => {
                let pattern = spine.constraints.labelled(types, spine.domain(slot));
                let hint = hint.expected().filter(|&it| !types.equal(it, pattern));
                let hint = hint.map(|it| text![", which the bounds so far make ", print.ty(it)]);
                let reason = text!["its applicand's domain, ", print.ty(pattern), hint];
                (reason, spine.term.prefix_span(spine.slots[slot].argument))
            }
            Supplier::Domain(spine, step) => {
                let Layer::Arrow(domain) = spine.layer_of(step) else { return };
                let pattern = spine.decorated.metas.labelled(types, domain, |_| false);
                let known = spine.decorated.metas.labelled(types, domain, |it| it.step < step);
                let solved = (known != pattern).then(|| text![" := ", print.ty(known)]);
                let reason = text!["its applicand's domain, ", print.ty(pattern), solved];
                (reason, spine.prefix_span(spine.argument_of(step)))
            }
        };
        let found = (domain.ty != Ty::INVALID)
            .then(|| (print.ty(domain.ty), reason, self.quotation.marking(span)));
        self.lambdas.push(LambdaRow { name: x.name.clone(), span: x.span, found });
    }
}
