//! The meta-variables of one spine. The table dies with the spine, so they cannot leave it.

use std::cell::{OnceCell, RefCell};
use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use crate::base::Stack;
use crate::system_f::{Meta, Name, Ty, TypeVariable, Types};

/// Where a type argument came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provenance {
    Explicit,
    Contextual,
    Synthetic,
    /// With subtyping, it is its quantifier's bound.
    Declared,
    /// With subtyping, it is `Bot` or `Top` for want of a bound.
    Extreme,
}

impl Provenance {
    pub fn name(self) -> &'static str {
        match self {
            Self::Explicit => "explicit",
            Self::Contextual => "contextual",
            Self::Synthetic => "synthetic",
            Self::Declared => "declared",
            Self::Extreme => "unbounded",
        }
    }
}

#[derive(Clone, Copy)]
pub struct Solution {
    pub ty: Ty,
    pub provenance: Provenance,
    /// The step of the spine that found it.
    pub step: usize,
}

#[derive(Clone)]
pub struct MetaEntry {
    /// The name of the quantifier it came from.
    pub name: Name,
    /// The `R` of `∀X=R`. `None` is the paper's `X=X`.
    pub decoration: Option<Ty>,
    pub solution: Option<Solution>,
    /// Something that failed might have solved it, so it is no error if it stays unsolved.
    pub excused: bool,
}

/// The names given so far, and the last number tried for each.
type Names = (Vec<Name>, FxHashMap<Name, usize>);

#[derive(Clone, Default)]
pub struct Metas {
    entries: Vec<MetaEntry>,
    /// The type variables around the spine, whose names no meta-variable may have.
    in_scope: Stack<TypeVariable>,
    /// Distinct names for the entries, worked out only when some are shown.
    names: OnceCell<Box<RefCell<Names>>>,
}

impl Metas {
    pub fn among(in_scope: &Stack<TypeVariable>) -> Self {
        Self { in_scope: in_scope.clone(), ..Self::default() }
    }

    pub fn fresh(&mut self, name: Name) -> Meta {
        if self.entries.is_empty() {
            self.entries.reserve_exact(3);
        }
        self.entries.push(MetaEntry { name, decoration: None, solution: None, excused: false });
        Meta(self.entries.len() - 1)
    }

    pub fn all(&self) -> impl DoubleEndedIterator<Item = Meta> + ExactSizeIterator + Clone + use<> {
        (0..self.entries.len()).map(Meta)
    }

    /// Those that have no solution, and no excuse.
    pub fn unsolved(&self) -> impl Iterator<Item = Meta> {
        self.all().filter(|&it| self[it].solution.is_none() && !self[it].excused)
    }

    pub fn excuse(&mut self, metas: impl IntoIterator<Item = Meta>) {
        metas.into_iter().for_each(|meta| self[meta].excused = true);
    }

    /// The solution to elaborate with. One that an error has left open is invalid.
    pub fn solved(&self, meta: Meta) -> Ty {
        self[meta].solution.map_or(Ty::INVALID, |it| it.ty)
    }

    /// `ty` with every solution so far applied.
    pub fn apply(&self, types: &Types, ty: Ty) -> Ty {
        types.map_metas(ty, |meta| Some(self[meta].solution?.ty))
    }

    /// The quantifier's name. It is primed if a type variable in scope has it, and numbered if an
    /// earlier one in the spine does: `X'`, `X2`.
    pub fn name(&self, meta: Meta) -> Name {
        const MOST_COMPARED: usize = 100;
        let is_in_scope =
            |name: &Name| self.in_scope.iter().take(MOST_COMPARED).any(|(_, it)| it.name == *name);
        let (names, counts) = &mut *self.names.get_or_init(Box::default).borrow_mut();
        while names.len() <= meta.0 {
            let mut base = self.entries[names.len()].name.clone();
            while is_in_scope(&base) {
                base = format!("{base}'").into();
            }
            let mut name = base.clone();
            while counts.contains_key(&name) || is_in_scope(&name) {
                let count = counts.entry(base.clone()).and_modify(|count| *count += 1).or_default();
                name = format!("{base}{count}").into();
            }
            counts.insert(name.clone(), 1);
            names.push(name);
        }
        names[meta.0].clone()
    }

    /// `?X`.
    pub fn label(&self, types: &Types, meta: Meta) -> Ty {
        types.verbatim(&format!("?{}", self.name(meta)))
    }

    /// `ty` fit to show: the solutions that `applies` picks are applied, the rest read `?X`.
    pub fn labelled(&self, types: &Types, ty: Ty, applies: impl Fn(Solution) -> bool) -> Ty {
        types.map_metas(ty, |meta| match self[meta].solution {
            Some(solution) if applies(solution) => Some(solution.ty),
            _ => Some(self.label(types, meta)),
        })
    }
}

impl Index<Meta> for Metas {
    type Output = MetaEntry;

    fn index(&self, meta: Meta) -> &MetaEntry {
        &self.entries[meta.0]
    }
}

impl IndexMut<Meta> for Metas {
    fn index_mut(&mut self, meta: Meta) -> &mut MetaEntry {
        &mut self.entries[meta.0]
    }
}
