//! Interned types. Equal subtrees are one node, so a pass visits each of them once.

use std::cell::{Cell, OnceCell, Ref, RefCell};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::global::Representation;
use super::meter::Meter;
use super::ty::{Index, Level, Meta, Quantifier, Ty, TyKind};
use super::{Labels, Name, Symbol};
use crate::base::{Limit, limits};

/// What is true of a type, cached so that passes can skip the parts they would not change.
#[derive(Clone, Copy, Debug, Default)]
pub struct Facts {
    /// One more than its greatest loose [`Index`].
    pub loose: u32,
    /// One more than its greatest [`Level`].
    pub free: u32,
    pub has_meta: bool,
    pub has_unknown: bool,
    pub has_invalid: bool,
    /// Whether it has `Top`, `Bot` or a bound in it.
    pub has_subtyping: bool,
    depth: u32,
    /// Its size as a tree, saturating, with aliases both written and expanded.
    weight: u32,
    /// Its size as printed, saturating.
    pub printed: u32,
}

impl Facts {
    /// Whether remembering a visit to this type is cheaper than making it again.
    pub fn is_heavy(self) -> bool {
        self.weight >= 24
    }

    fn include(&mut self, part: Self) {
        self.loose = self.loose.max(part.loose);
        self.free = self.free.max(part.free);
        self.has_meta |= part.has_meta;
        self.has_unknown |= part.has_unknown;
        self.has_invalid |= part.has_invalid;
        self.has_subtyping |= part.has_subtyping;
        self.depth = self.depth.max(part.depth + 1);
        self.weight = self.weight.saturating_add(part.weight);
        self.printed = self.printed.saturating_add(part.printed);
    }
}

struct Interned {
    kind: TyKind,
    /// The same type without aliases or hints.
    canonical: Ty,
    facts: Facts,
}

/// A substitution whose result is worth keeping: programs use a few signatures over and over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Memo {
    /// A body, then its arguments, the first repeated to make three.
    Instantiate([Ty; 4]),
    /// A level, and the type to bind it in.
    Abstract(u32, Ty),
    /// A type with one meta-variable, and what that becomes in a place of each variance.
    Solve(Ty, [Ty; 3]),
}

/// Two words are hashed much faster than an enum of arrays.
impl Hash for Memo {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let [a, b, c, d] = match *self {
            Self::Instantiate(types) => types.map(|it| u64::from(it.0)),
            Self::Abstract(level, body) => [level, body.0, 0, 0].map(u64::from),
            Self::Solve(ty, [a, b, c]) => [a, b, c, ty].map(|it| u64::from(it.0)),
        };
        (a << 32 | b, c << 32 | d).hash(state);
    }
}

pub struct Types {
    nodes: RefCell<Vec<Interned>>,
    /// Arrows are the commonest nodes, and have a smaller key.
    arrows: RefCell<FxHashMap<(Ty, Ty), Ty>>,
    handles: RefCell<FxHashMap<TyKind, Ty>>,
    results: RefCell<FxHashMap<Memo, Ty>>,
    /// How many nodes there were when the current item began.
    kept: Cell<usize>,
    canonical_hint: Name,
    /// The names of binders, which repeat a great deal.
    names: RefCell<FxHashSet<Name>>,
    /// Those of one letter, which are most of them, by its code.
    letters: Box<[OnceCell<Name>]>,
    pub(super) representations: RefCell<FxHashMap<Symbol, Representation>>,
    /// Each change to those, with what it replaced, so that forgetting types can undo it.
    pub(super) replaced: RefCell<Vec<(Symbol, Option<Representation>)>>,
    pub(super) has_witnesses: Cell<bool>,
    pub meter: Meter,
}

/// So many of each kind of variable have fixed handles, which saves looking them up.
const COMMON: usize = 8;

impl Default for Types {
    fn default() -> Self {
        let types = Self {
            nodes: RefCell::default(),
            arrows: RefCell::default(),
            handles: RefCell::default(),
            results: RefCell::default(),
            kept: Cell::new(0),
            canonical_hint: "X".into(),
            names: RefCell::default(),
            letters: vec![OnceCell::new(); 128].into(),
            representations: RefCell::default(),
            replaced: RefCell::default(),
            has_witnesses: Cell::new(false),
            meter: Meter::default(),
        };
        for fixed in [TyKind::Invalid, TyKind::Unknown, TyKind::Top, TyKind::Bot] {
            types.intern(fixed);
        }
        for number in 0..COMMON {
            types.intern(TyKind::Bound(Index(number as u32)));
            types.intern(TyKind::Variable(Level(number)));
            types.intern(TyKind::Meta(Meta(number)));
        }
        types.begin_item(limits::ITEM_WORK);
        types
    }
}

impl Types {
    /// Runs `work` as one item. If it meets a limit, its result and the types it made are dropped.
    pub fn metered<T>(&self, fuel: u64, work: impl FnOnce() -> T) -> Result<T, Limit> {
        self.begin_item(fuel);
        let result = self.scratch_unless(work, |_| self.meter.stopped().is_none());
        self.meter.stopped().map_or(Ok(result), Err)
    }

    /// The same, for work whose result holds no type.
    pub fn trial<T>(&self, fuel: u64, work: impl FnOnce() -> T) -> Result<T, Limit> {
        self.metered(fuel, || self.scratch(work))
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.borrow().len()
    }

    fn begin_item(&self, fuel: u64) {
        self.kept.set(self.nodes.borrow().len());
        self.meter.refill(fuel);
    }

    /// Runs `work` and then forgets the types it made.
    pub fn scratch<T>(&self, work: impl FnOnce() -> T) -> T {
        self.scratch_unless(work, |_| false)
    }

    /// The same, unless `keeps` says that its result holds some.
    pub fn scratch_unless<T>(&self, work: impl FnOnce() -> T, keeps: impl FnOnce(&T) -> bool) -> T {
        let (mark, noted) = (self.nodes.borrow().len(), self.replaced.borrow().len());
        let had_witnesses = self.has_witnesses.get();
        let result = work();
        if !keeps(&result) {
            self.results.take();
            self.restore_representations(noted);
            self.has_witnesses.set(had_witnesses);
            let mut handles = self.handles.borrow_mut();
            for node in self.nodes.borrow_mut().drain(mark..) {
                if let TyKind::Arrow(domain, codomain) = node.kind {
                    self.arrows.borrow_mut().remove(&(domain, codomain));
                }
                handles.remove(&node.kind);
            }
        }
        result
    }

    pub(super) fn remembered(&self, memo: Memo, perform: impl FnOnce() -> Ty) -> Ty {
        const MOST_RESULTS: usize = 1 << 14;
        if let Some(&result) = self.results.borrow().get(&memo) {
            return result;
        }
        let result = perform();
        let mut results = self.results.borrow_mut();
        if results.len() == MOST_RESULTS {
            results.clear();
        }
        if self.meter.stopped().is_none() {
            results.insert(memo, result);
        }
        result
    }

    pub fn intern(&self, kind: TyKind) -> Ty {
        if let TyKind::Arrow(domain, codomain) = kind {
            return self.arrow(domain, codomain);
        }
        let known = self.handles.borrow().get(&kind).copied();
        known.unwrap_or_else(|| self.add(kind))
    }

    #[inline(never)]
    fn add(&self, kind: TyKind) -> Ty {
        let facts = self.facts_of(&kind);
        let canonical = self.canonical_of(&kind);
        let mut nodes = self.nodes.borrow_mut();
        if facts.depth > limits::TYPE_DEPTH {
            self.meter.stop(Limit::TypeDepth);
        } else if nodes.len().saturating_sub(self.kept.get()) >= limits::ITEM_TYPES {
            self.meter.stop(Limit::ItemTypes);
        } else if nodes.len() >= limits::SESSION_TYPES {
            self.meter.stop(Limit::SessionTypes);
        }
        if self.meter.stopped().is_some() {
            return Ty::INVALID;
        }
        let ty = Ty(nodes.len() as u32);
        nodes.push(Interned { kind: kind.clone(), canonical: canonical.unwrap_or(ty), facts });
        if let TyKind::Arrow(domain, codomain) = kind {
            self.arrows.borrow_mut().insert((domain, codomain), ty);
        } else {
            self.handles.borrow_mut().insert(kind, ty);
        }
        ty
    }

    fn facts_of(&self, kind: &TyKind) -> Facts {
        let mut facts = Facts { weight: 1, printed: 1, ..Facts::default() };
        match kind {
            TyKind::Bound(Index(index)) => facts.loose = index + 1,
            TyKind::Variable(Level(level)) => facts.free = *level as u32 + 1,
            TyKind::Meta(_) | TyKind::Verbatim(_) => facts.has_meta = true,
            TyKind::Unknown => facts.has_unknown = true,
            TyKind::Invalid => facts.has_invalid = true,
            TyKind::Top | TyKind::Bot => facts.has_subtyping = true,
            TyKind::Arrow(..)
            | TyKind::Forall(_)
            | TyKind::Exists(_)
            | TyKind::Record(..)
            | TyKind::Constructor(..)
            | TyKind::Alias(..) => kind.for_each_part(|part, binders| {
                let part = self.facts(part);
                facts.include(Facts { loose: part.loose.saturating_sub(binders), ..part });
            }),
        }
        if let TyKind::Alias(_, arguments, _) = kind {
            // Its expansion is not printed.
            let printed = arguments.iter().map(|&argument| self.facts(argument).printed);
            facts.printed = printed.fold(1, u32::saturating_add);
        } else if let TyKind::Forall(quantifier) | TyKind::Exists(quantifier) = kind {
            facts.has_subtyping |= quantifier.bound != Ty::TOP;
        }
        facts
    }

    /// `None` for a node that is its own canonical form.
    fn canonical_of(&self, kind: &TyKind) -> Option<Ty> {
        if let TyKind::Alias(.., expansion) = kind {
            return Some(self.canonical(*expansion));
        }
        let mut plain = kind.clone().map(|part, _| self.canonical(part))?;
        if let TyKind::Forall(quantifier) | TyKind::Exists(quantifier) = &mut plain {
            quantifier.name = self.canonical_hint.clone();
        } else if let TyKind::Record(labels, fields) = &plain
            && !labels.sorted().is_sorted()
        {
            let names = labels.sorted().iter().map(|&it| labels.names()[it].clone()).collect();
            let fields = labels.sorted().iter().map(|&it| fields[it]).collect();
            plain = TyKind::Record(Labels::new(names), fields);
        }
        (plain != *kind).then(|| self.intern(plain))
    }

    /// The outermost node, as written.
    pub fn kind(&self, ty: Ty) -> TyKind {
        self.nodes.borrow()[ty.0 as usize].kind.clone()
    }

    /// The outermost node, looking through aliases.
    pub fn unfold(&self, ty: Ty) -> TyKind {
        self.front(ty).clone()
    }

    /// The same without a copy. No type can be made while it is held.
    #[inline]
    pub(super) fn front(&self, mut ty: Ty) -> Ref<'_, TyKind> {
        Ref::map(self.nodes.borrow(), |nodes| {
            while let TyKind::Alias(.., expansion) = nodes[ty.0 as usize].kind {
                ty = expansion;
            }
            &nodes[ty.0 as usize].kind
        })
    }

    /// The meta-variable that it is, as written.
    #[inline]
    pub fn as_meta(&self, ty: Ty) -> Option<Meta> {
        let TyKind::Meta(meta) = self.nodes.borrow()[ty.0 as usize].kind else { return None };
        Some(meta)
    }

    /// The domain and codomain, if it means `S → T`.
    #[inline]
    pub fn as_arrow(&self, ty: Ty) -> Option<(Ty, Ty)> {
        let TyKind::Arrow(domain, codomain) = *self.front(ty) else { return None };
        Some((domain, codomain))
    }

    /// The quantifier, if it means `∀X. T`.
    #[inline]
    pub fn as_forall(&self, ty: Ty) -> Option<Quantifier> {
        let TyKind::Forall(quantifier) = &*self.front(ty) else { return None };
        Some(quantifier.clone())
    }

    /// The quantifier, if it means `∃X. T`.
    pub fn as_exists(&self, ty: Ty) -> Option<Quantifier> {
        let TyKind::Exists(quantifier) = self.unfold(ty) else { return None };
        Some(quantifier)
    }

    /// The labels and their types, if it means `{l : T, …}`.
    pub fn as_record(&self, ty: Ty) -> Option<(Labels, Rc<[Ty]>)> {
        let TyKind::Record(labels, fields) = self.unfold(ty) else { return None };
        Some((labels, fields))
    }

    /// The type of a field, if it means a record type with that label.
    pub fn field(&self, ty: Ty, label: &str) -> Option<Ty> {
        let (labels, fields) = self.as_record(ty)?;
        labels.pick(label, &fields).copied()
    }

    pub fn canonical(&self, ty: Ty) -> Ty {
        self.nodes.borrow()[ty.0 as usize].canonical
    }

    /// Equality up to aliases, the names of bound variables and the order of fields, in constant time.
    pub fn equal(&self, left: Ty, right: Ty) -> bool {
        self.canonical(left) == self.canonical(right)
    }

    /// The facts of a type as written, unused alias arguments included.
    pub fn facts(&self, ty: Ty) -> Facts {
        self.nodes.borrow()[ty.0 as usize].facts
    }

    /// The facts of what a type means.
    pub fn meaning(&self, ty: Ty) -> Facts {
        self.facts(self.canonical(ty))
    }

    /// Whether a type says all there is to know: it has no `?` and no trace of an error.
    pub fn is_exact(&self, ty: Ty) -> bool {
        let facts = self.meaning(ty);
        !facts.has_unknown && !facts.has_invalid
    }

    pub fn arrow(&self, domain: Ty, codomain: Ty) -> Ty {
        let known = self.arrows.borrow().get(&(domain, codomain)).copied();
        known.unwrap_or_else(|| self.add(TyKind::Arrow(domain, codomain)))
    }

    /// `∀X. T`, where `body` has a loose index for `X`.
    pub fn forall(&self, name: Name, body: Ty) -> Ty {
        self.intern(TyKind::Forall(Quantifier::new(name, body)))
    }

    /// `∃X. T`, likewise.
    pub fn exists(&self, name: Name, body: Ty) -> Ty {
        self.intern(TyKind::Exists(Quantifier::new(name, body)))
    }

    /// `{l : Bot}`, which is what a `Bot` is projected as.
    pub fn least_record(&self, label: &Name) -> Ty {
        self.intern(TyKind::Record(Labels::new(vec![label.clone()]), [Ty::BOT].into()))
    }

    /// `∃X<:Bot. Bot`, which is what a `Bot` is unpacked as.
    pub fn least_package(&self, name: &Name) -> Ty {
        self.intern(TyKind::Exists(Quantifier {
            name: name.clone(),
            bound: Ty::BOT,
            body: Ty::BOT,
        }))
    }

    pub fn variable(&self, level: Level) -> Ty {
        self.common(level.0, 1).unwrap_or_else(|| self.intern(TyKind::Variable(level)))
    }

    pub fn bound(&self, index: usize) -> Ty {
        self.common(index, 0).unwrap_or_else(|| self.intern(TyKind::Bound(Index(index as u32))))
    }

    pub fn meta(&self, meta: Meta) -> Ty {
        self.common(meta.0, 2).unwrap_or_else(|| self.intern(TyKind::Meta(meta)))
    }

    /// The fixed handle of a variable with a small number. After the four constants, `default` makes
    /// three for each number: an index, a level and a meta-variable, whose `kind`s are 0, 1 and 2.
    fn common(&self, number: usize, kind: usize) -> Option<Ty> {
        (number < COMMON).then(|| Ty((4 + 3 * number + kind) as u32))
    }

    pub fn name(&self, name: &str) -> Name {
        const MOST_NAMES: usize = 1 << 14;
        if let [letter] = *name.as_bytes()
            && let Some(cell) = self.letters.get(usize::from(letter))
        {
            return cell.get_or_init(|| name.into()).clone();
        }
        let mut names = self.names.borrow_mut();
        if names.len() == MOST_NAMES {
            names.clear();
        }
        names.get(name).cloned().unwrap_or_else(|| {
            let name = Name::from(name);
            names.insert(name.clone());
            name
        })
    }

    pub fn verbatim(&self, text: &str) -> Ty {
        self.intern(TyKind::Verbatim(text.into()))
    }
}
