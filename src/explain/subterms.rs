//! The type of every sub-expression, or of the one at a place.

use super::focus::{is_let, path_to};
use super::spine_view::{Applied, Moment, SpineView};
use super::stretch_view::{BoundsView, applicand_type, term_slots};
use super::{Explainer, Listing, listed_locals};
use crate::base::{Role, Text, deeper, text};
use crate::infer::subtyping::Stretches;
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

    /// The innermost sub-expression at `offset`, or the whole term if that is in no part of it.
    pub fn subterm_at(self, whole: &Recording, draft: &Draft<'_>, offset: usize) -> Subterm {
        let path = path_to(whole, draft, offset);
        let (recording, around) =
            path.split_last().map_or((whole, &[][..]), |(it, rest)| (*it, rest));
        let mut enclosing = around.iter().copied().rfind(|it| is_written_spine(it));
        let parent = around.last().and_then(|parent| {
            Some((*parent, parent.premises.iter().position(|it| it.term.is(&recording.term))?))
        });
        let domain = parent.and_then(|(parent, position)| {
            self.domains(parent, position).into_iter().nth(position.checked_sub(1)?)?
        });
        let mut row = self.row(recording, 0, domain);
        if is_written_spine(recording) {
            enclosing = Some(recording);
            let arguments = recording.term.arguments();
            let is_inside = recording.term.span().contains(offset);
            let before =
                arguments.iter().take_while(|it| !is_inside || !it.applied.contains(offset));
            let count = 1 + before.count();
            let count = count.max(sugared_arguments(recording).unwrap_or(0));
            if count < arguments.len() {
                row = self.partial_row(recording, count, 0);
            }
        }
        let spine = enclosing.and_then(|it| self.spine_summary(it));
        Subterm { row, spine, spine_span: enclosing.map(|it| it.term.span()) }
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
        let text = self.printer(&recording.scope, Size::BRIEF).term(&recording.term);
        if let Some(Stretches { constraints, .. }) = recording.stretches.as_deref() {
            let view =
                BoundsView { print: self.printer(&recording.scope, Size::SCREENFUL), constraints };
            return Some((text, view.solutions(0..constraints.metas.all().len())));
        }
        let spine = recording.spine.as_ref()?;
        Some((text, self.view(recording, spine).states(Moment::before(spine, spine.steps.len()))))
    }

    fn row(self, recording: &Recording, depth: usize, domain: Option<Ty>) -> SubtermRow {
        let print = self.printer(&recording.scope, Size::SCREENFUL);
        let contextual = recording.contextual_type();
        // What is unsolved reads better as `?X` than as the error's `_`.
        let is_open =
            !self.types.is_exact(recording.uninstantiated().ty) && is_written_spine(recording);
        let ty = match (&recording.spine, &recording.stretches) {
            (_, Some(spine)) if is_open && spine.is_complete() => {
                applicand_type(print, spine, spine.position)
            }
            (Some(spine), _) if is_open && spine.is_complete() => self
                .view(recording, spine)
                .applicand_type(spine, spine.steps.len(), Applied::All, false),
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
    fn partial_row(self, recording: &Recording, count: usize, depth: usize) -> SubtermRow {
        let (print, term) = (self.printer(&recording.scope, Size::SCREENFUL), &recording.term);
        let ty = match (&recording.spine, &recording.stretches) {
            (Some(spine), _) if count <= spine.position => self
                .view(recording, spine)
                .applicand_type(spine, spine.steps_for(count), Applied::All, false),
            (_, Some(spine)) => applicand_type(print, spine, count),
            _ => print.ty(Ty::INVALID),
        };
        SubtermRow {
            depth,
            span: term.prefix_span(count),
            text: print.prefix(term, count),
            mode: SubtermMode::Partial,
            ty,
            expected: None,
            failed: false,
            locals: listed_locals(print),
            binding: None,
            remoteness: 0,
        }
    }

    /// The domain that each of the first term arguments met, as it stood then. A part of sugar has none
    /// to show.
    fn domains(self, recording: &Recording, most: usize) -> Vec<Option<Ty>> {
        if let Some(spine) = &recording.stretches {
            let domain = |(slot, argument): (usize, &Recording)| {
                let open = || spine.constraints.labelled(self.types, spine.domain(slot));
                (!spine.is_in_sugar(slot)).then(|| argument.contextual_type().unwrap_or_else(open))
            };
            return term_slots(recording, spine).take(most).map(domain).collect();
        }
        let Some(spine) = &recording.spine else { return Vec::new() };
        let view = self.view(recording, spine);
        let domain = |step: usize| {
            let Layer::Arrow(domain) = spine.layer_of(step) else { return None };
            let is_written = spine.reason_in_sugar(spine.argument_of(step)).is_none();
            Some(is_written.then(|| view.as_of(domain, Moment::before(spine, step), Applied::All)))
        };
        spine.steps_as_written().filter_map(domain).take(most).collect()
    }
}

/// Whether it is a spine that is more than a pair or conditional.
fn is_written_spine(recording: &Recording) -> bool {
    recording.is_spine()
        && sugared_arguments(recording).unwrap_or(0) < recording.term.arguments().len()
}

/// For a spine that starts with a pair or conditional, how many arguments are parts of that.
fn sugared_arguments(spine: &Recording) -> Option<usize> {
    spine.premises.first()?.elaboration.sugared_arguments()
}

impl Rows<'_> {
    fn has_room(&self) -> bool {
        self.rows.len() < self.most && self.explainer.types.meter.spend()
    }

    fn visit(&mut self, recording: &Recording, depth: usize, domain: Option<Ty>) {
        let recording = recording.past_pattern();
        // The head of a pair or conditional was never written, so it gets no row.
        if !self.has_room() || recording.term.sugared_arguments().is_some() {
            return;
        }
        if recording.term.is_heading()
            && let Some(body) = recording.premises.first()
        {
            return deeper(|| self.visit(body, depth, None));
        }
        let outer = self.remoteness;
        self.rows
            .push(SubtermRow { remoteness: outer, ..self.explainer.row(recording, depth, domain) });
        self.remoteness += usize::from(recording.holds());
        if recording.is_spine() {
            self.spine(recording, depth);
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

    fn spine(&mut self, recording: &Recording, depth: usize) {
        let (explainer, arguments) = (self.explainer, recording.term.arguments());
        let sugared = sugared_arguments(recording).unwrap_or(1);
        let depth_of = |count: usize| depth + arguments.len() - count.max(sugared - 1);
        for count in (sugared..arguments.len()).rev() {
            if !self.has_room() {
                return;
            }
            let row = explainer.partial_row(recording, count, depth_of(count));
            self.rows.push(SubtermRow { remoteness: self.remoteness, ..row });
        }
        let positions = arguments.iter().enumerate().filter(|(_, it)| it.term().is_some());
        let depths =
            std::iter::once(0).chain(positions.map(|(position, _)| position)).map(depth_of);
        let mut domains = std::iter::once(None).chain(explainer.domains(recording, self.most));
        for (premise, depth) in recording.premises.iter().zip(depths) {
            deeper(|| self.visit(premise, depth, domains.next().flatten()));
        }
    }
}
