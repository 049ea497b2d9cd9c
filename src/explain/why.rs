//! Where each type argument and each bare `λ`'s annotation came from.

use super::{Explainer, Listing, Quotation, Subterm};
use crate::base::{Text, deeper, text};
use crate::infer::{Layer, Mode, Provenance, Reason, Recording, Spine, SpineStep};
use crate::print::Size;
use crate::syntax::Span;
use crate::system_f::{Meta, Name, Operand, Quantifier, Query, TermKind, Ty, TyKind};

pub struct Why {
    pub type_arguments: Listing<TypeArgumentRow>,
    pub lambdas: Listing<LambdaRow>,
}

pub struct TypeArgumentRow {
    /// The quantifier's name.
    pub name: Name,
    /// What it is an argument of.
    pub applicand: Text,
    /// The argument it is, or comes before.
    pub span: Span,
    pub found: Option<Found>,
}

pub struct Found {
    pub ty: Text,
    pub provenance: Provenance,
    /// The match that solved it, unless it was written.
    pub matched: Option<Text>,
    pub span: Span,
    pub quoted: Text,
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
    /// The first branch of a conditional, or arm of a `match`.
    FirstBranch(Span),
}

struct Collector<'a> {
    explainer: Explainer<'a>,
    quotation: &'a Quotation,
    part: &'a Recording,
    is_in_part: bool,
    most: usize,
    type_arguments: Vec<TypeArgumentRow>,
    lambdas: Vec<LambdaRow>,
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
        let (type_arguments, lambdas) = Default::default();
        let mut collector = Collector {
            explainer: self,
            quotation,
            part,
            is_in_part: false,
            most,
            type_arguments,
            lambdas,
        };
        collector.visit(
            recording,
            Supplier::Written(query.against.map(|it| it.span).unwrap_or_default()),
        );
        Why {
            type_arguments: Listing::first(most, collector.type_arguments.into_iter()),
            lambdas: Listing::first(most, collector.lambdas.into_iter()),
        }
    }

    /// The first type arguments of the spine that `place` is an applicand or argument of, or is.
    pub fn type_arguments_at(
        self,
        whole: &Recording,
        place: &Subterm,
        quotation: &Quotation,
        most: usize,
    ) -> Option<Listing<TypeArgumentRow>> {
        let recording = whole
            .walk()
            .find(|it| Some(it.term.span()) == place.spine_span && it.spine.is_some())?;
        let spine = recording.spine.as_ref()?;
        let own = recording.term.span();
        let is_place = |it: Span| it.start == place.row.span.start;
        (is_place(own) || recording.term.children().any(|it| is_place(it.span()))).then_some(())?;
        let rows = spine.steps.iter().zip(&spine.decorated.layers).filter_map(|(step, layer)| {
            let Layer::Quantifier(meta) = *layer else { return None };
            Some(self.type_argument(recording, spine, (step, meta), quotation))
        });
        Some(Listing::first(most, rows))
    }

    fn type_argument(
        self,
        recording: &Recording,
        spine: &Spine,
        (step, meta): (&SpineStep, Meta),
        quotation: &Quotation,
    ) -> TypeArgumentRow {
        let (types, print) = (self.types, self.printer(&recording.scope, Size::SCREENFUL));
        let solution = spine.decorated.metas[meta].solution.zip(spine.evidence(types, meta));
        let found = solution.map(|(solution, it)| Found {
            ty: print.ty(solution.ty),
            provenance: it.provenance,
            matched: (it.provenance != Provenance::Explicit)
                .then(|| text![print.ty(it.pattern), " := ", print.ty(it.target)]),
            span: it.span,
            quoted: if it.span.is_written() { quotation.marking(it.span) } else { Text::default() },
        });
        TypeArgumentRow {
            name: spine.decorated.metas[meta].name.clone(),
            applicand: print
                .sized(Size::GLIMPSE)
                .prefix(&spine.term, spine.head.sugared_arguments().unwrap_or(0)),
            span: spine.term.arguments()[step.argument].span(),
            found,
        }
    }
}

impl Collector<'_> {
    fn visit(&mut self, recording: &Recording, supplier: Supplier<'_>) {
        let was_in_part = self.is_in_part;
        self.is_in_part |= recording.term.is(&self.part.term);
        self.collect(recording, supplier);
        self.is_in_part = was_in_part;
    }

    fn wants(&self, rows: usize) -> bool {
        self.is_in_part && rows <= self.most
    }

    /// Goes from left to right, so the rows come out in source order.
    fn collect(&mut self, recording: &Recording, supplier: Supplier<'_>) {
        if let Some(spine) = &recording.spine {
            return deeper(|| self.spine(recording, spine, supplier));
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
            TermKind::Match(_, arms)
                if !recording
                    .mode
                    .expected()
                    .is_some_and(|it| self.explainer.types.is_exact(it)) =>
            {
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
            self.type_arguments.extend(self.final_type_argument(recording));
        }
    }

    fn final_type_argument(&self, recording: &Recording) -> Option<TypeArgumentRow> {
        let (applicand, argument) =
            recording.premises.first().zip(recording.term.arguments().first())?;
        let TyKind::Forall(Quantifier { name, .. }) = self.explainer.types.unfold(applicand.ty)
        else {
            return None;
        };
        let (print, span) =
            (self.explainer.printer(&recording.scope, Size::SCREENFUL), argument.span());
        let found = match argument.operand {
            Operand::Type(written) => {
                let quoted = self.quotation.marking(span);
                Some(Found {
                    ty: print.ty(written.ty),
                    provenance: Provenance::Explicit,
                    matched: None,
                    span,
                    quoted,
                })
            }
            _ => None,
        };
        Some(TypeArgumentRow {
            name,
            applicand: print.sized(Size::GLIMPSE).term(&applicand.term),
            span,
            found,
        })
    }

    fn spine(&mut self, recording: &Recording, spine: &Spine, outer: Supplier<'_>) {
        let (mut premises, nowhere) =
            (recording.premises.iter(), Supplier::Written(Span::default()));
        premises.next().into_iter().for_each(|head| self.visit(head, nowhere));
        for (position, (step, layer)) in spine.steps.iter().zip(&spine.decorated.layers).enumerate()
        {
            let is_in_sugar = spine.head.sugared_arguments().is_some_and(|it| step.argument < it);
            let Layer::Quantifier(meta) = *layer else {
                let supplier = match spine.reason_in_sugar(step.argument) {
                    None => Supplier::Domain(spine, position),
                    Some(Reason::FirstBranch(span)) => Supplier::FirstBranch(span),
                    Some(_) => outer,
                };
                premises.next().into_iter().for_each(|it| self.visit(it, supplier));
                continue;
            };
            if is_in_sugar || !self.wants(self.type_arguments.len()) {
                continue;
            }
            self.type_arguments.push(self.explainer.type_argument(
                recording,
                spine,
                (step, meta),
                self.quotation,
            ));
        }
        premises.for_each(|argument| self.visit(argument, nowhere));
    }

    fn lambda(&mut self, recording: &Recording, supplier: Supplier<'_>) {
        let TermKind::Lambda(x, Some(domain), _) = recording.elaboration.kind() else { return };
        let (types, print) =
            (self.explainer.types, self.explainer.printer(&recording.scope, Size::SCREENFUL));
        let (reason, span) = match supplier {
            Supplier::Written(span) => (text!["the written type"], span),
            Supplier::FirstBranch(span) => (text!["the type of the first branch"], span),
            Supplier::Domain(spine, step) => {
                let Layer::Arrow(domain) = spine.decorated.layers[step] else { return };
                let pattern = spine.decorated.metas.labelled(types, domain, |_| false);
                let known = spine.decorated.metas.labelled(types, domain, |it| it.step < step);
                let solved = (known != pattern).then(|| text![" := ", print.ty(known)]);
                let reason = text!["its applicand's domain, ", print.ty(pattern), solved];
                (reason, spine.prefix_span(spine.steps[step].argument))
            }
        };
        let found = (domain.ty != Ty::INVALID)
            .then(|| (print.ty(domain.ty), reason, self.quotation.marking(span)));
        self.lambdas.push(LambdaRow { name: x.name.clone(), span: x.span, found });
    }
}
