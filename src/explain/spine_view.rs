//! Prints a spine's types and elaboration as they stood at a given step.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::base::{Role, Text, text};
use crate::infer::{Decorated, Ending, Layer, Match, Prototype, Provenance, Solution, Spine};
use crate::print::{Printer, Size};
use crate::system_f::{Meta, Name, Ty};

/// How many meta-variables a set, substitution or step lists, and how many arrows a prototype.
pub const LISTED: usize = 12;

/// Which solutions to apply when printing a type.
#[derive(Clone, Copy)]
pub enum Applied {
    Nothing,
    /// As in the paper: the explicit and synthetic ones. Contextual ones stay in `σ`.
    NotContextual,
    All,
}

/// A point in the typing of a spine: how many steps have been taken, and how many layers passed.
/// The two differ once an argument that waited has been resumed.
#[derive(Clone, Copy)]
pub struct Moment {
    step: usize,
    layer: usize,
}

impl Moment {
    pub fn before(spine: &Spine, step: usize) -> Self {
        Self { step, layer: spine.layers_before(step) }
    }

    /// For a match, which passes layers but applies no solution.
    pub fn in_match(layer: usize) -> Self {
        Self { step: 0, layer }
    }
}

pub struct SpineView<'a> {
    pub print: Printer<'a>,
    pub decorated: &'a Decorated,
    /// For each layer, and for the end, how many meta-variables come before it.
    introduced: Vec<usize>,
    with_decoration: Vec<Meta>,
    quantified_names: RefCell<FxHashMap<Meta, Name>>,
}

impl<'a> SpineView<'a> {
    pub fn new(print: Printer<'a>, ty: &'a Decorated) -> Self {
        let quantifies = |layer: &Layer| usize::from(matches!(layer, Layer::Quantifier(_)));
        // `:match` may start with meta-variables that no quantifier introduced.
        let mut count = ty.metas.all().len() - ty.layers.iter().map(quantifies).sum::<usize>();
        let mut introduced = vec![count];
        for layer in &ty.layers {
            count += quantifies(layer);
            introduced.push(count);
        }
        let with_decoration =
            ty.metas.all().filter(|&meta| ty.metas[meta].decoration.is_some()).collect();
        Self {
            print,
            decorated: ty,
            introduced,
            with_decoration,
            quantified_names: RefCell::default(),
        }
    }

    /// The meta-variables introduced before the given layer.
    pub fn metas_before(&self, layer: usize) -> std::ops::Range<usize> {
        0..self.introduced[layer]
    }

    pub fn solution(&self, meta: Meta, step: usize) -> Option<Solution> {
        self.decorated.metas[meta].solution.filter(|solution| solution.step < step)
    }

    /// `ty` as it stood then. A variable still under its `∀` prints without a `?`.
    pub fn as_of(&self, ty: Ty, moment: Moment, applied: Applied) -> Ty {
        self.print.types.map_metas(ty, |meta| Some(self.meta_as_of(meta, moment, applied)))
    }

    fn meta_as_of(&self, meta: Meta, Moment { step, layer }: Moment, applied: Applied) -> Ty {
        match (self.solution(meta, step), applied) {
            (Some(it), Applied::All) => it.ty,
            (Some(it), Applied::NotContextual) if it.provenance != Provenance::Contextual => it.ty,
            _ if meta.0 < self.introduced[layer] => {
                self.decorated.metas.label(self.print.types, meta)
            }
            _ => self.print.types.verbatim(&self.quantified_name(meta)),
        }
    }

    /// Primed if a type in scope has the name, so that `X=X` is never a solution.
    fn quantified_name(&self, meta: Meta) -> Name {
        let Printer { context, scope, types, .. } = self.print;
        let is_visible = |name: &str| {
            let mut locals = scope.types.iter().take_while(|_| types.meter.spend());
            context.visible_type(name).is_some() || locals.any(|(_, it)| &*it.name == name)
        };
        let mut names = self.quantified_names.borrow_mut();
        if let Some(name) = names.get(&meta) {
            return name.clone();
        }
        let mut name = self.decorated.metas.name(meta);
        if is_visible(&name) {
            let others = || {
                self.decorated
                    .metas
                    .all()
                    .take_while(|_| types.meter.spend())
                    .map(|it| self.decorated.metas.name(it))
            };
            while is_visible(&name)
                || others().chain(names.values().cloned()).any(|other| other == name)
            {
                name = format!("{name}'").into();
            }
        }
        names.insert(meta, name.clone());
        name
    }

    pub fn meta(&self, meta: Meta) -> Text {
        Text::styled(Role::Meta, format!("?{}", self.decorated.metas.name(meta)))
    }

    /// `{?X, ?Y}`.
    pub fn set(&self, metas: impl Iterator<Item = Meta>) -> Text {
        bracketed("{", metas.map(|meta| self.meta(meta)), "}").unwrap_or_else(|| text!["∅"])
    }

    /// `[ℕ/?X, 𝔹/?Y]`.
    pub fn substitution(&self, entries: impl Iterator<Item = (Meta, Ty)>) -> Text {
        let entries = entries.map(|(meta, ty)| text![self.print.ty(ty), "/", self.meta(meta)]);
        bracketed("[", entries, "]").unwrap_or_else(|| text!["σid"])
    }

    /// What the contextual type says of the meta-variables introduced before the given layer.
    pub fn decorations(&self, layer: usize) -> impl Iterator<Item = (Meta, Ty)> {
        let known =
            self.with_decoration.iter().take_while(move |meta| meta.0 < self.introduced[layer]);
        known.filter_map(|&meta| Some((meta, self.decorated.metas[meta].decoration?)))
    }

    /// The entries of `σ`.
    pub fn contextual(&self, Moment { step, layer }: Moment) -> impl Iterator<Item = (Meta, Ty)> {
        let adopted = |solution: Solution| solution.provenance == Provenance::Contextual;
        self.decorations(layer)
            .filter(move |(meta, _)| self.solution(*meta, step).is_some_and(adopted))
    }

    /// The latest meta-variables, each with its solution so far.
    pub fn states(&self, Moment { step, layer }: Moment) -> Vec<Text> {
        let state = |meta: Meta| match self.solution(meta, step) {
            Some(it) => text![
                self.meta(meta),
                " := ",
                self.print.ty(it.ty),
                " (",
                it.provenance.name(),
                ")"
            ],
            None => text![self.meta(meta), " unsolved"],
        };
        let known = self.introduced[layer];
        (known.saturating_sub(LISTED)..known).map(Meta).map(state).collect()
    }

    pub fn prototype(&self, prototype: Prototype) -> Text {
        let unknown = || Text::styled(Role::Meta, "?");
        let arrows = (0..prototype.arrows.min(LISTED)).map(|_| unknown());
        let more = (prototype.arrows > LISTED).then(Text::ellipsis);
        let result = prototype
            .result
            .filter(|&ty| ty != Ty::INVALID)
            .map_or_else(unknown, |ty| self.print.ty(ty));
        Text::join(arrows.chain(more).chain([result]), " → ")
    }

    /// The type from the next layer to the end of the match `last`, with or without decorations.
    pub fn layers(&self, moment: Moment, last: &Match, applied: Applied, decorated: bool) -> Text {
        let most =
            if let Size::Symbols(symbols) = self.print.size { symbols / 3 } else { usize::MAX };
        let layers = &self.decorated.layers[moment.layer..last.layers.end.max(moment.layer)];
        let mut text = Text::default();
        for (position, layer) in layers.iter().enumerate() {
            if position >= most
                || text.as_str().len() / 16 > most
                || !self.print.types.meter.spend()
            {
                return text![text, Text::ellipsis()];
            }
            let is_quantifier =
                |position: usize| matches!(layers.get(position), Some(Layer::Quantifier(_)));
            match *layer {
                Layer::Arrow(domain) => text
                    .append(text![self.print.domain(self.as_of(domain, moment, applied)), " → "]),
                Layer::Quantifier(meta) if decorated => {
                    text.append(self.decorated_quantifier(meta))
                }
                Layer::Quantifier(meta) => {
                    let opens = !is_quantifier(position.wrapping_sub(1));
                    text.append(opens.then(|| Text::styled(Role::Keyword, "∀")));
                    text.append(Text::styled(Role::Meta, self.quantified_name(meta)));
                    text.append(if is_quantifier(position + 1) { " " } else { ". " });
                }
            }
        }
        let rest = self.print.ty(self.as_of(last.rest, moment, applied));
        match last.ending {
            Ending::Stuck(_) if decorated => {
                text![text, "(", rest, ", ", self.prototype(last.rest_prototype), ")"]
            }
            _ => text![text, rest],
        }
    }

    /// `∀X=R. `
    fn decorated_quantifier(&self, meta: Meta) -> Text {
        let name = Text::styled(Role::Meta, self.quantified_name(meta));
        let decoration = self.decorated.metas[meta]
            .decoration
            .map_or_else(|| name.clone(), |ty| self.print.type_atom(ty));
        text![Text::styled(Role::Keyword, "∀"), name, "=", decoration, ". "]
    }

    /// The applicand's type before the given step.
    pub fn applicand_type(
        &self,
        spine: &Spine,
        step: usize,
        applied: Applied,
        decorated: bool,
    ) -> Text {
        spine
            .match_before(step)
            .map(|last| self.layers(Moment::before(spine, step), last, applied, decorated))
            .unwrap_or_default()
    }

    /// The partial elaboration `p` before the given step.
    pub fn elaboration(&self, spine: &Spine, step: usize) -> Text {
        let moment = Moment::before(spine, step);
        let arguments =
            spine.elaborated(step, |meta| self.meta_as_of(meta, moment, Applied::NotContextual));
        self.print.spine(&spine.head, arguments)
    }
}

/// The first few items between brackets, or `None` if there are none.
fn bracketed(open: &str, mut items: impl Iterator<Item = Text>, close: &str) -> Option<Text> {
    let mut listed: Vec<Text> = items.by_ref().take(LISTED).collect();
    listed.extend(items.next().map(|_| Text::ellipsis()));
    (!listed.is_empty()).then(|| text![open, Text::join(listed, ", "), close])
}
