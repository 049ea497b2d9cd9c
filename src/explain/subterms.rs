//! The type of every sub-expression, or of the one at a place.

use super::spine_view::{Applied, SpineView};
use super::{Explainer, Listing, listed_locals};
use crate::base::{Text, deeper};
use crate::infer::{Layer, Recording, Spine};
use crate::print::Size;
use crate::syntax::Span;
use crate::system_f::{TermKind, Ty};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SubtermMode {
    Synthesize,
    Check,
    /// An applicand inside a spine.
    Partial,
}

impl SubtermMode {
    pub fn name(self) -> &'static str {
        match self {
            Self::Synthesize => "synthesize",
            Self::Check => "check",
            Self::Partial => "partial",
        }
    }
}

pub struct SubtermRow {
    pub depth: usize,
    pub span: Span,
    pub text: Text,
    pub mode: SubtermMode,
    /// With `_` for what an error leaves unknown.
    pub ty: Text,
    /// For a term argument that synthesizes, this is the partly known domain.
    pub expected: Option<Text>,
    /// Whether its own rule fails.
    pub failed: bool,
    pub locals: Vec<Text>,
}

/// The innermost sub-expression at a place.
pub struct Subterm {
    pub row: SubtermRow,
    /// The nearest maximal application it is part of, and that one's type arguments.
    pub spine: Option<(Text, Vec<Text>)>,
    pub spine_span: Option<Span>,
}

struct Rows<'a> {
    explainer: Explainer<'a>,
    most: usize,
    rows: Vec<SubtermRow>,
}

impl Explainer<'_> {
    /// Each sub-expression before its parts.
    pub fn subterms(self, recording: &Recording, most: usize) -> Listing<SubtermRow> {
        let mut rows = Rows { explainer: self, most: most + 1, rows: Vec::new() };
        rows.visit(recording, 0, None);
        Listing::first(most, rows.rows.into_iter())
    }

    /// The whole term, if `offset` is in no part of it.
    pub fn subterm_at(self, mut recording: &Recording, offset: usize) -> Subterm {
        let mut enclosing = None;
        let mut parent = None;
        let holds_place = |it: &Recording| {
            let is_in_pattern =
                it.term.lambda_pattern().is_some_and(|arm| !arm.body.span().contains(offset));
            it.term.span().contains(offset) && !is_unwritten(it) && !is_in_pattern
        };
        while let Some(position) = (recording.term.is_heading().then_some(0))
            .or(recording.term.lambda_pattern().map(|_| 1))
            .or_else(|| recording.premises.iter().position(holds_place))
        {
            enclosing = Some(recording).filter(|it| is_written_spine(it)).or(enclosing);
            parent = Some((recording, position));
            recording = &recording.premises[position];
        }
        let domain = parent.and_then(|(parent, position)| {
            let view = self.view(parent, parent.spine.as_ref()?);
            domains(&view, parent.spine.as_ref()?).nth(position.checked_sub(1)?)?
        });
        let mut row = self.row(recording, 0, domain);
        if let Some(spine) = recording.spine.as_ref().filter(|_| is_written_spine(recording)) {
            enclosing = Some(recording);
            let arguments = recording.term.arguments();
            let count = 1 + arguments.iter().take_while(|it| !it.applied.contains(offset)).count();
            let count = count.max(spine.head.sugared_arguments().unwrap_or(0));
            if count < arguments.len() {
                row = self.partial_row(&self.view(recording, spine), spine, count, 0);
            }
        }
        let spine_span = enclosing.map(|it| it.term.span());
        Subterm {
            row,
            spine: enclosing.and_then(|recording| self.spine_summary(recording)),
            spine_span,
        }
    }

    /// The type of the term variable that is bound at `binder`.
    pub fn type_of_binder(self, whole: &Recording, binder: Span) -> Option<Text> {
        whole.walk().find_map(|recording| {
            let (x, premise) = match recording.term.kind() {
                TermKind::Lambda(x, ..) => (x, 0),
                TermKind::Let(x, ..) | TermKind::LetRec(x, ..) => (&**x, 1),
                TermKind::Unpack(names, ..) => (&names.term, 1),
                TermKind::Match(_, arms) => arms.iter().zip(1..).find_map(|(arm, premise)| {
                    Some((arm.variables.iter().find(|it| it.span == binder)?, premise))
                })?,
                _ => return None,
            };
            let scope = &recording.premises.get(premise).filter(|_| x.span == binder)?.scope;
            let (_, local) = scope.terms.iter().find(|(_, it)| it.name == x.name)?;
            Some(self.printer(scope, Size::SCREENFUL).ty(local.ty))
        })
    }

    fn view<'r>(&'r self, recording: &'r Recording, spine: &'r Spine) -> SpineView<'r> {
        SpineView::new(self.printer(&recording.scope, Size::SCREENFUL), &spine.decorated)
    }

    fn spine_summary(self, recording: &Recording) -> Option<(Text, Vec<Text>)> {
        let spine = recording.spine.as_ref()?;
        let text = self.printer(&recording.scope, Size::BRIEF).term(&recording.term);
        Some((text, self.view(recording, spine).states(spine.steps.len())))
    }

    fn row(self, recording: &Recording, depth: usize, domain: Option<Ty>) -> SubtermRow {
        let print = self.printer(&recording.scope, Size::SCREENFUL);
        let contextual = recording.contextual_type();
        let ty = match &recording.spine {
            // What is unsolved reads better as `?X` than as the error's `_`.
            Some(spine)
                if spine.is_complete()
                    && !self.types.is_exact(recording.ty)
                    && is_written_spine(recording) =>
            {
                self.view(recording, spine).applicand_type(
                    spine,
                    spine.steps.len(),
                    Applied::All,
                    false,
                )
            }
            _ => print.ty(contextual
                .filter(|&it| self.types.equal(it, recording.ty))
                .unwrap_or(recording.ty)),
        };
        SubtermRow {
            depth,
            span: recording.term.span(),
            text: print.term(&recording.term),
            mode: if contextual.is_some() { SubtermMode::Check } else { SubtermMode::Synthesize },
            ty,
            expected: domain.or(contextual).map(|ty| print.ty(ty)),
            failed: recording.is_at_fault(),
            locals: listed_locals(print),
        }
    }

    /// The head of a spine with its first `count` arguments.
    fn partial_row(
        self,
        view: &SpineView<'_>,
        spine: &Spine,
        count: usize,
        depth: usize,
    ) -> SubtermRow {
        let ty = match count <= spine.position {
            true => view.applicand_type(spine, spine.steps_for(count), Applied::All, false),
            false => view.print.ty(Ty::INVALID),
        };
        let (span, text) = (spine.prefix_span(count), view.print.prefix(&spine.term, count));
        let locals = listed_locals(view.print);
        SubtermRow {
            depth,
            span,
            text,
            mode: SubtermMode::Partial,
            ty,
            expected: None,
            failed: false,
            locals,
        }
    }
}

/// Whether it is the head of a pair or conditional, which the user never sees.
fn is_unwritten(recording: &Recording) -> bool {
    recording.term.sugared_arguments().is_some()
}

/// Whether it is a spine that is more than a pair or conditional.
fn is_written_spine(recording: &Recording) -> bool {
    let sugared = |spine: &Spine| spine.head.sugared_arguments().unwrap_or(0);
    recording.spine.as_ref().is_some_and(|it| sugared(it) < recording.term.arguments().len())
}

/// The domain that each term argument met, as it stood then. A part of sugar has none to show.
fn domains<'a>(view: &'a SpineView<'a>, spine: &'a Spine) -> impl Iterator<Item = Option<Ty>> {
    spine.decorated.layers[..spine.steps.len()].iter().enumerate().filter_map(|(step, layer)| {
        match layer {
            Layer::Arrow(domain) => {
                let is_written = spine.reason_in_sugar(spine.steps[step].argument).is_none();
                Some(is_written.then(|| view.as_of(*domain, step, Applied::All)))
            }
            Layer::Quantifier(_) => None,
        }
    })
}

impl Rows<'_> {
    fn has_room(&self) -> bool {
        self.rows.len() < self.most && self.explainer.types.meter.spend()
    }

    fn visit(&mut self, recording: &Recording, depth: usize, domain: Option<Ty>) {
        let recording = recording.past_pattern();
        if !self.has_room() || is_unwritten(recording) {
            return;
        }
        if let Some(body) = recording.premises.first().filter(|_| recording.term.is_heading()) {
            return deeper(|| self.visit(body, depth, None));
        }
        let explainer = self.explainer;
        self.rows.push(explainer.row(recording, depth, domain));
        let (Some(spine), TermKind::Apply(_, arguments)) =
            (&recording.spine, recording.term.kind())
        else {
            return recording
                .premises
                .iter()
                .for_each(|it| deeper(|| self.visit(it, depth + 1, None)));
        };
        let view = explainer.view(recording, spine);
        let sugared = spine.head.sugared_arguments().unwrap_or(1);
        let depth_of = |count: usize| depth + arguments.len() - count.max(sugared - 1);
        for count in (sugared..arguments.len()).rev() {
            if !self.has_room() {
                return;
            }
            self.rows.push(explainer.partial_row(&view, spine, count, depth_of(count)));
        }
        let positions = arguments.iter().enumerate().filter(|(_, it)| it.term().is_some());
        let depths =
            std::iter::once(0).chain(positions.map(|(position, _)| position)).map(depth_of);
        let mut domains = std::iter::once(None).chain(domains(&view, spine));
        for (premise, depth) in recording.premises.iter().zip(depths) {
            deeper(|| self.visit(premise, depth, domains.next().flatten()));
        }
    }
}
