//! Copies types, terms and declarations from one store of types to another, or within one.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{
    Annotation, Arm, Declared, Global, Meaning, Name, Pattern, PatternKind, Query, Reading, Symbol,
    Term, TermKind, Ty, TyKind, TypeEntry, Types,
};
use crate::base::deeper;

/// A declaration must be identified or copied before anything that mentions it is.
pub struct Transfer<'a> {
    from: &'a Types,
    to: &'a Types,
    symbols: RefCell<FxHashMap<Symbol, Symbol>>,
    globals: RefCell<FxHashMap<Symbol, Global>>,
    types: RefCell<FxHashMap<Ty, Ty>>,
}

impl<'a> Transfer<'a> {
    pub fn new(from: &'a Types, to: &'a Types) -> Self {
        let (symbols, globals, types) = Default::default();
        Self { from, to, symbols, globals, types }
    }

    /// From now on, copies mention `new` where their originals mention `old`.
    pub fn identify(&self, old: &Declared, new: &Declared) {
        self.symbols.borrow_mut().extend(old.symbols().cloned().zip(new.symbols().cloned()));
        let old_terms = old.terms.iter().map(|global| global.symbol.clone());
        self.globals.borrow_mut().extend(old_terms.zip(new.terms.iter().cloned()));
    }

    pub fn counterpart(&self, symbol: &Symbol) -> Option<Symbol> {
        self.symbols.borrow().get(symbol).cloned()
    }

    pub fn symbol(&self, symbol: &Symbol) -> Symbol {
        self.counterpart(symbol).unwrap_or_else(|| symbol.clone())
    }

    /// A new declaration with the same meaning, which is then identified with the old.
    pub fn declared(&self, old: &Declared, mut rename: impl FnMut(&Name) -> Name) -> Declared {
        let renamed = old.symbols().map(|it| (it.clone(), Symbol::new(&rename(it.name()))));
        self.symbols.borrow_mut().extend(renamed);
        let ty = old.ty.as_ref().map(|entry| TypeEntry {
            symbol: self.symbol(&entry.symbol),
            parameters: entry.parameters.clone(),
            body: entry.body.map(|body| self.ty(body)),
        });
        let new = Declared { ty, terms: old.terms.iter().map(|it| self.global(it)).collect() };
        self.to.note_constructors(&new);
        if let Some(TypeEntry { symbol, .. }) = &old.ty {
            if let Some(bound) = self.from.declared_bound(symbol) {
                self.to.note_bound(&self.symbol(symbol), self.ty(bound));
            }
            if let Some(witness) = self.from.witness(symbol) {
                self.to.note_witness(&self.symbol(symbol), self.ty(witness));
            }
        }
        new
    }

    pub fn query(&self, Query { term, against }: &Query) -> Query {
        let against = against.map(|it| Annotation { ty: self.ty(it.ty), ..it });
        Query { term: self.term(term), against }
    }

    pub fn global(&self, old: &Global) -> Global {
        if let Some(known) = self.globals.borrow().get(&old.symbol) {
            return known.clone();
        }
        let meaning = match &old.meaning {
            Meaning::Defined(body) => Meaning::Defined(self.term(body)),
            Meaning::Arithmetic(body, shortcut) => Meaning::Arithmetic(self.term(body), *shortcut),
            other => other.clone(),
        };
        let (symbol, ty) = (self.symbol(&old.symbol), self.ty(old.ty));
        let new = Global::declared(symbol, ty, meaning);
        self.globals.borrow_mut().insert(old.symbol.clone(), new.clone());
        new
    }

    fn term(&self, term: &Term) -> Term {
        deeper(|| match term.kind() {
            TermKind::Global(global) => term.with(TermKind::Global(self.global(global))),
            TermKind::Numeral(value, ty) => term.with(TermKind::Numeral(*value, self.ty(*ty))),
            TermKind::Unresolved(name, ty) => {
                term.with(TermKind::Unresolved(name.clone(), self.ty(*ty)))
            }
            TermKind::Match(subject, arms) => {
                let arm = |arm: &Arm| Arm {
                    pattern: self.pattern(&arm.pattern),
                    ..arm.with(self.term(&arm.body))
                };
                term.with(TermKind::Match(self.term(subject), arms.iter().map(arm).collect()))
            }
            TermKind::Local(_)
            | TermKind::Record(..)
            | TermKind::Project(..)
            | TermKind::Pack(..)
            | TermKind::Unpack(..)
            | TermKind::Lambda(..)
            | TermKind::TypeLambda(..)
            | TermKind::Apply(..)
            | TermKind::Let(..)
            | TermKind::LetRec(..)
            | TermKind::Ascribe(..)
            | TermKind::Hole(_) => term.map(|child, _, _| self.term(child), |ty| self.ty(ty)),
        })
    }

    fn pattern(&self, pattern: &Pattern) -> Pattern {
        pattern.rewritten(&|part| {
            let constructor = self.global(part.constructor()?);
            Some(match part.as_leaf() {
                Some(leaf) => leaf.read_as(Reading::Constructor(constructor)),
                None => PatternKind::Constructor(constructor, part.parts().to_vec()),
            })
        })
    }

    pub fn ty(&self, ty: Ty) -> Ty {
        if let Some(&known) = self.types.borrow().get(&ty) {
            return known;
        }
        let original = self.from.kind(ty);
        let mut kind = original.clone().map(|part, _| deeper(|| self.ty(part))).unwrap_or(original);
        if let TyKind::Constructor(symbol, _) | TyKind::Alias(symbol, ..) = &mut kind {
            *symbol = self.symbol(symbol);
        }
        let copy = self.to.intern(kind);
        self.types.borrow_mut().insert(ty, copy);
        copy
    }
}
