//! What names mean: the declarations so far, and the local variables at a place in a term.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::name::type_key;
use super::record_aliases::RecordAliases;
use super::{
    Bounds, Builtins, Calculus, Global, Level, Name, Pattern, Symbol, Ty, TypeVariable, Types,
};
use crate::base::Stack;
use crate::syntax::Vocabulary;

#[derive(Clone)]
pub struct TypeEntry {
    pub symbol: Symbol,
    pub parameters: Vec<Name>,
    /// What an alias stands for, with loose indices for the parameters.
    pub body: Option<Ty>,
}

/// The names that one declaration adds.
#[derive(Clone, Default)]
pub struct Declared {
    pub ty: Option<TypeEntry>,
    pub terms: Vec<Global>,
}

impl Declared {
    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        let ty = self.ty.iter().map(|entry| &entry.symbol);
        ty.chain(self.terms.iter().map(|global| &global.symbol))
    }
}

/// What one declaration made of a name.
#[derive(Clone)]
pub enum Binding<T> {
    Declared(T),
    /// It failed, so a use of it is no new mistake. Such a use is checked by this type.
    Failed(Ty),
}

impl<T> Binding<T> {
    pub fn declared(&self) -> Option<&T> {
        if let Self::Declared(entry) = self { Some(entry) } else { None }
    }
}

/// Every declaration of a name, oldest first.
type History<T> = SmallVec<[Binding<T>; 1]>;

#[derive(Clone, Default)]
pub struct Context {
    terms: FxHashMap<Name, History<Global>>,
    types: FxHashMap<Name, History<TypeEntry>>,
    pub calculus: Calculus,
    pub builtins: Builtins,
    pub record_aliases: RecordAliases,
    /// How many items have failed since a file last began, or 0 outside any.
    pub recent_failures: usize,
    /// The scope outside every term, which is empty.
    pub top_level: Scope,
}

impl Context {
    pub fn declare(&mut self, declared: &Declared) {
        if let Some(entry) = &declared.ty {
            let bindings = self.types.entry(type_key(entry.symbol.name()).into()).or_default();
            bindings.push(Binding::Declared(entry.clone()));
            if let Some(body) = entry.body {
                self.record_aliases.note(entry.symbol.name(), body);
            }
        }
        for global in &declared.terms {
            let name = global.symbol.name().clone();
            let bindings = self.terms.entry(name).or_default();
            bindings.push(Binding::Declared(global.clone()));
            self.builtins.note(global);
        }
    }

    /// Takes a term or type out of scope, as if it had never been declared.
    pub fn withdraw(&mut self, symbol: &Symbol) {
        self.builtins.withdraw(symbol);
        withdraw(&mut self.terms, symbol.name(), |it| it.symbol == *symbol);
        withdraw(&mut self.types, type_key(symbol.name()), |it| it.symbol == *symbol);
    }

    /// Gives each name of `earlier` the meaning it had there.
    pub fn uncover(&mut self, earlier: &Self) {
        for (name, bindings) in &earlier.terms {
            self.terms.entry(name.clone()).or_default().extend(bindings.last().cloned());
        }
        for (name, bindings) in &earlier.types {
            self.types.entry(name.clone()).or_default().extend(bindings.last().cloned());
        }
    }

    /// Notes a failed declaration. If it `hides`, it counts as a declaration of the name, for `name#1`
    /// too. Otherwise an earlier declaration of the name stays visible.
    pub fn fail_term(&mut self, name: &str, ty: Ty, hides: bool) {
        fail(self.terms.entry(name.into()).or_default(), ty, hides);
    }

    pub fn fail_type(&mut self, name: &str, hides: bool) {
        fail(self.types.entry(type_key(name).into()).or_default(), Ty::INVALID, hides);
    }

    /// The declarations of a term's name, latest first.
    pub fn terms_named(&self, name: &str) -> impl Iterator<Item = &Binding<Global>> + use<'_> {
        self.terms.get(name).map_or(&[][..], History::as_slice).iter().rev()
    }

    /// Whether some constructor with no fields has this name.
    pub fn has_bare_constructor(&self, types: &Types, name: &str) -> bool {
        self.terms_named(name).filter_map(Binding::declared).any(|it| types.is_bare_constructor(it))
    }

    /// The declarations of a type's name, latest first.
    pub fn types_named(&self, name: &str) -> impl Iterator<Item = &Binding<TypeEntry>> + use<'_> {
        self.types.get(type_key(name)).map_or(&[][..], History::as_slice).iter().rev()
    }

    pub fn visible_term(&self, name: &str) -> Option<&Global> {
        self.terms_named(name).next()?.declared()
    }

    pub fn visible_type(&self, name: &str) -> Option<&TypeEntry> {
        self.types_named(name).next()?.declared()
    }

    /// How many later declarations hide this term, or `None` if it is not in the context at all.
    pub fn hiding_term(&self, symbol: &Symbol) -> Option<usize> {
        let mut bindings = self.terms_named(symbol.name()).map(Binding::declared);
        bindings.position(|it| it.is_some_and(|global| global.symbol == *symbol))
    }

    pub fn hiding_type(&self, symbol: &Symbol) -> Option<usize> {
        let mut bindings = self.types_named(symbol.name()).map(Binding::declared);
        bindings.position(|it| it.is_some_and(|entry| entry.symbol == *symbol))
    }

    /// Whether its name, written plainly, means this term or type.
    pub fn is_visible(&self, symbol: &Symbol) -> bool {
        self.visible_term(symbol.name()).is_some_and(|it| it.symbol == *symbol)
            || self.visible_type(symbol.name()).is_some_and(|it| it.symbol == *symbol)
    }

    pub fn shows(&self, declared: &Declared) -> bool {
        declared.symbols().any(|symbol| self.is_visible(symbol))
    }

    /// Whether advice may read every declaration. For each error of a long file, that would take
    /// quadratic time.
    pub fn may_be_searched(&self) -> bool {
        const ALWAYS: usize = 100;
        const MOST_READ: usize = 2_000_000;
        self.recent_failures < ALWAYS
            || self.recent_failures.saturating_mul(self.terms.len()) < MOST_READ
    }

    /// The terms that can be named plainly, in no particular order. `_` never can.
    pub fn visible_terms(&self) -> impl Iterator<Item = &Global> {
        let named = self.terms.iter().filter(|(name, _)| &***name != "_");
        named.filter_map(|(_, bindings)| bindings.last()?.declared())
    }

    /// The names of terms, those whose declaration failed too, in no particular order.
    pub fn term_names(&self) -> impl Iterator<Item = &str> {
        self.terms.keys().map(|name| &**name).filter(|&name| name != "_")
    }

    /// The types that no later declaration hides, in no particular order.
    pub fn visible_types(&self) -> impl Iterator<Item = &TypeEntry> {
        self.types.values().filter_map(|bindings| bindings.last()?.declared())
    }
}

impl Vocabulary for Context {
    fn has_term(&self, name: &str) -> bool {
        let Some(bindings) = self.terms.get(name) else { return false };
        // The prelude gained these names late, so an older file may have a type called `fix`. There
        // `U = fix` must stay an alias, so the prelude's term does not count.
        let gives_way = matches!(name, "fix" | "tail" | "isnil")
            && self.builtins.naturals.is_some()
            && bindings.len() == 1
            && self.types.contains_key(name);
        !gives_way
    }

    fn arity(&self, name: &str) -> Option<usize> {
        let Some(latest) = self.types_named(name).next() else {
            let is_extreme = self.calculus == Calculus::FSub && Builtins::extreme(name).is_some();
            return is_extreme.then_some(0);
        };
        Some(latest.declared().map_or(0, |entry| entry.parameters.len()))
    }
}

fn withdraw<T>(names: &mut FxHashMap<Name, History<T>>, name: &str, is_it: impl Fn(&T) -> bool) {
    let Some(bindings) = names.get_mut(name) else { return };
    if let Some(position) = bindings.iter().rposition(|it| it.declared().is_some_and(&is_it)) {
        bindings.remove(position);
    }
    if bindings.is_empty() {
        names.remove(name);
    }
}

fn fail<T>(bindings: &mut History<T>, ty: Ty, hides: bool) {
    match bindings.last_mut() {
        Some(Binding::Declared(_)) if !hides => {}
        Some(Binding::Failed(latest)) if !hides => *latest = ty,
        _ => bindings.push(Binding::Failed(ty)),
    }
}

/// The part of `Γ` that a term adds to the declarations.
#[derive(Clone, Default)]
pub struct Scope {
    pub terms: Stack<Local>,
    pub types: Stack<TypeVariable>,
}

pub struct Local {
    pub name: Name,
    pub ty: Ty,
    /// How many type variables were bound before it.
    pub after_types: usize,
    /// The constructor that it is, if a pattern's bare name was read as one.
    pub constructor: Option<Global>,
}

impl Scope {
    /// `Γ, x:T`.
    pub fn with_term(&self, name: &Name, ty: Ty) -> Self {
        self.with_leaf(name, ty, None)
    }

    /// `Γ, Δ`, where `Δ` gives the leaves of an elaborated pattern these types.
    pub fn with_leaves(&self, pattern: &Pattern, types: &[Ty]) -> Self {
        let mut scope = self.clone();
        for (leaf, &ty) in pattern.leaves().zip(types) {
            scope = scope.with_leaf(&leaf.name, ty, leaf.constructor().cloned());
        }
        scope
    }

    fn with_leaf(&self, name: &Name, ty: Ty, constructor: Option<Global>) -> Self {
        let local = Local { name: name.clone(), ty, after_types: self.types.len(), constructor };
        Self { terms: self.terms.with(local), types: self.types.clone() }
    }

    /// `Γ, X`.
    pub fn with_type(&self, name: &Name) -> Self {
        let variable = TypeVariable { name: name.clone(), bound: Default::default() };
        Self { terms: self.terms.clone(), types: self.types.with(variable) }
    }

    /// `Γ, X<:T`.
    pub fn with_type_below(&self, types: &Types, name: &Name, bound: Ty) -> Self {
        let variable = self.bounds(types).variable(name, bound);
        Self { terms: self.terms.clone(), types: self.types.with(variable) }
    }

    pub fn bounds<'a>(&self, types: &'a Types) -> Bounds<'a> {
        Bounds::new(types, self.types.clone())
    }

    /// The level that the next `Λ` or unpacking binds.
    pub fn next_type(&self) -> Level {
        Level(self.types.len())
    }
}
