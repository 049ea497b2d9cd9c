//! The type of every sub-expression, or of the one at a place.

use super::focus::{is_let, path_to};
use super::spine_view::{Applied, Moment, SpineView};
use super::{Explainer, Listing, listed_locals};
use crate::base::{Role, Text, deeper, text};
use crate::infer::{Layer, Recording, Spine};
use crate::print::Size;
use crate::syntax::{Draft, Span};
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
    /// For a `let`, what it binds and the type of that. Its text would repeat all that follows.
    pub binding: Option<(Text, Text)>,
    /// How many terms around it have no error. Where room is short, the rows with the most go first.
    pub remoteness: usize,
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
    remoteness: usize,
}

impl Explainer<'_> {
    /// Each sub-expression before its parts.
    pub fn subterms(self, recording: &Recording, most: usize) -> Listing<SubtermRow> {
        let mut rows = Rows { explainer: self, most: most + 1, rows: Vec::new(), remoteness: 0 };
        rows.visit(recording, 0, None);
        Listing::first(most, rows.rows.into_iter())
    }

    /// The whole term, if `offset` is in no part of it.
    pub fn subterm_at(self, whole: &Recording, draft: &Draft<'_>, offset: usize) -> Subterm {
        let path = path_to(whole, draft, offset);
        let (recording, around) =
            path.split_last().map_or((whole, &[][..]), |(it, rest)| (*it, rest));
        let mut enclosing = around.iter().copied().rfind(|it| is_written_spine(it));
        let parent = around.last().and_then(|parent| {
            Some((*parent, parent.premises.iter().position(|it| it.term.is(&recording.term))?))
        });
        let domain = parent.and_then(|(parent, position)| {
            let view = self.view(parent, parent.spine.as_ref()?);
            domains(&view, parent.spine.as_ref()?).nth(position.checked_sub(1)?)?
        });
        let mut row = self.row(recording, 0, domain);
        if let Some(spine) = recording.spine.as_ref().filter(|_| is_written_spine(recording)) {
            enclosing = Some(recording);
            let arguments = recording.term.arguments();
            let is_inside = recording.term.span().contains(offset);
            let before =
                arguments.iter().take_while(|it| !is_inside || !it.applied.contains(offset));
            let count = 1 + before.count();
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
        Some((text, self.view(recording, spine).states(Moment::before(spine, spine.steps.len()))))
    }

    fn row(self, recording: &Recording, depth: usize, domain: Option<Ty>) -> SubtermRow {
        let print = self.printer(&recording.scope, Size::SCREENFUL);
        let contextual = recording.contextual_type();
        let ty = match &recording.spine {
            // What is unsolved reads better as `?X` than as the error's `_`.
            Some(spine)
                if spine.is_complete()
                    && !self.types.is_exact(recording.uninstantiated().ty)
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
            binding: self.binding(recording),
            remoteness: 0,
        }
    }

    fn binding(self, recording: &Recording) -> Option<(Text, Text)> {
        let bound = recording.premises.first().filter(|_| is_let(recording))?;
        let print = self.printer(&recording.scope, Size::SCREENFUL);
        let (names, declared) = match recording.term.kind() {
            TermKind::Let(x, declared, ..) => (text![&*x.name], *declared),
            TermKind::LetRec(f, declared, ..) => (text!["rec ", &*f.name], *declared),
            TermKind::Unpack(it, ..) => (text!["{", &*it.ty.name, ", ", &*it.term.name, "}"], None),
            TermKind::Match(_, arms) => (print.pattern(&arms.first()?.pattern), None),
            _ => return None,
        };
        let ty = print.ty(declared.map_or(bound.ty, |it| it.ty));
        Some((text![Text::styled(Role::Keyword, "let "), names], ty))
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
            binding: None,
            remoteness: 0,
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
    spine.steps_as_written().filter_map(|step| {
        let Layer::Arrow(domain) = spine.layer_of(step) else { return None };
        let is_written = spine.reason_in_sugar(spine.argument_of(step)).is_none();
        Some(is_written.then(|| view.as_of(domain, Moment::before(spine, step), Applied::All)))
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
        let outer = self.remoteness;
        self.rows
            .push(SubtermRow { remoteness: outer, ..self.explainer.row(recording, depth, domain) });
        self.remoteness += usize::from(recording.holds());
        if let Some(spine) = &recording.spine {
            self.spine(recording, spine, depth);
        } else {
            for (position, premise) in recording.premises.iter().enumerate() {
                // The body of a `let` is listed beside it.
                if position > 0 && is_let(recording) {
                    self.remoteness = outer;
                }
                deeper(|| self.visit(premise, depth + 1, None));
            }
        }
        self.remoteness = outer;
    }

    fn spine(&mut self, recording: &Recording, spine: &Spine, depth: usize) {
        let (explainer, arguments) = (self.explainer, recording.term.arguments());
        let view = explainer.view(recording, spine);
        let sugared = spine.head.sugared_arguments().unwrap_or(1);
        let depth_of = |count: usize| depth + arguments.len() - count.max(sugared - 1);
        for count in (sugared..arguments.len()).rev() {
            if !self.has_room() {
                return;
            }
            let row = explainer.partial_row(&view, spine, count, depth_of(count));
            self.rows.push(SubtermRow { remoteness: self.remoteness, ..row });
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
