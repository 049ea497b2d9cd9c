//! What lies inside the types that matching treats as opaque. It is kept with the types, and not in
//! the context, since a value can outlive the name of its type.

use std::rc::Rc;

use super::global::{Abstract, Constructors, Representation};
use super::{Declared, Global, Labels, Symbol, Telescope, Ty, TyKind, Types, UpperBound};

/// A data type at some arguments: `D S̄`.
pub struct DataType {
    pub constructors: Rc<Constructors>,
    arguments: Rc<[Ty]>,
}

impl DataType {
    /// The types of the fields of one of its constructors.
    pub fn fields(&self, types: &Types, constructor: &Global) -> Vec<Ty> {
        let mut ty = Telescope::new(types, constructor.ty);
        for &argument in self.arguments.iter() {
            ty.forall(|_| argument);
        }
        std::iter::from_fn(|| ty.arrow()).collect()
    }
}

impl Types {
    /// If the declaration has constructors, makes them known as those of its type.
    pub fn note_constructors(&self, declared: &Declared) {
        let is_constructor = |global: &&Global| global.meaning.constructor().is_some();
        let globals: Vec<Global> = declared.terms.iter().filter(is_constructor).cloned().collect();
        if let Some(entry) = &declared.ty
            && !globals.is_empty()
        {
            let names = Labels::new(globals.iter().map(|it| it.symbol.name().clone()).collect());
            let arities = globals.iter().map(|it| self.built_by(it).0).collect();
            let constructors =
                Constructors { names, globals, arities, variances: Default::default() };
            self.note(&entry.symbol, Representation::Data(Rc::new(constructors)));
        }
    }

    /// How many fields a constructor has, and its data type, with loose indices for the parameters.
    pub fn built_by(&self, constructor: &Global) -> (usize, Ty) {
        let (mut fields, mut ty) = (0, constructor.ty);
        while let Some(quantifier) = self.as_forall(ty) {
            ty = quantifier.body;
        }
        while let Some((_, rest)) = self.as_arrow(ty) {
            (fields, ty) = (fields + 1, rest);
        }
        (fields, ty)
    }

    /// The data type's name, if a `field` of it mentions that without being the type `itself`.
    pub fn strays(&self, field: Ty, itself: Ty) -> Option<Symbol> {
        let TyKind::Constructor(data, _) = self.unfold(itself) else { return None };
        let mut mentions_data = false;
        let is_data = |kind: &TyKind| matches!(kind, TyKind::Constructor(it, _) if *it == data);
        self.search(field, |_| true, |kind| mentions_data |= is_data(kind));
        (mentions_data && !self.equal(field, itself)).then_some(data)
    }

    /// Whether a field of this constructor [strays](Self::strays). Then a program need not end.
    pub fn has_stray_field(&self, constructor: &Global) -> bool {
        let (itself, mut ty) = (self.built_by(constructor).1, constructor.ty);
        while let Some(quantifier) = self.as_forall(ty) {
            ty = quantifier.body;
        }
        while let Some((field, rest)) = self.as_arrow(ty) {
            if self.strays(field, itself).is_some() {
                return true;
            }
            ty = rest;
        }
        false
    }

    /// Whether it is a constructor with no fields, so that its name alone can be a pattern.
    pub fn is_bare_constructor(&self, global: &Global) -> bool {
        global.meaning.constructor().is_some() && self.built_by(global).0 == 0
    }

    /// All the constructors of the type that has this one.
    pub fn siblings(&self, constructor: &Global) -> Option<Rc<Constructors>> {
        Some(self.as_data(self.built_by(constructor).1)?.constructors)
    }

    pub fn note_witness(&self, symbol: &Symbol, witness: Ty) {
        let known = self.as_abstract(symbol).unwrap_or_default();
        self.note(symbol, Representation::Abstract(Abstract { witness: Some(witness), ..known }));
        self.has_witnesses.set(true);
    }

    pub(super) fn note_upper_bound(&self, symbol: &Symbol, bound: UpperBound) {
        let known = self.as_abstract(symbol).unwrap_or_default();
        self.note(symbol, Representation::Abstract(Abstract { bound, ..known }));
    }

    fn note(&self, symbol: &Symbol, representation: Representation) {
        let old = self.representations.borrow_mut().insert(symbol.clone(), representation);
        self.replaced.borrow_mut().push((symbol.clone(), old));
    }

    /// Undoes all but the first `count` of the notes.
    pub(super) fn restore_representations(&self, count: usize) {
        let mut representations = self.representations.borrow_mut();
        for (symbol, old) in self.replaced.borrow_mut().drain(count..).rev() {
            match old {
                Some(old) => representations.insert(symbol, old),
                None => representations.remove(&symbol),
            };
        }
    }

    pub fn as_data(&self, ty: Ty) -> Option<DataType> {
        let TyKind::Constructor(symbol, arguments) = self.unfold(ty) else { return None };
        Some(DataType { constructors: self.constructors(&symbol)?, arguments })
    }

    pub(super) fn constructors(&self, data: &Symbol) -> Option<Rc<Constructors>> {
        match self.representations.borrow().get(data)? {
            Representation::Data(constructors) => Some(constructors.clone()),
            Representation::Abstract(_) => None,
        }
    }

    pub(super) fn as_abstract(&self, symbol: &Symbol) -> Option<Abstract> {
        match self.representations.borrow().get(symbol)? {
            Representation::Abstract(known) => Some(known.clone()),
            Representation::Data(_) => None,
        }
    }

    pub fn witness(&self, symbol: &Symbol) -> Option<Ty> {
        self.as_abstract(symbol)?.witness
    }

    /// The `T` of `type C X… <: T`, with loose indices for the parameters.
    pub fn declared_bound(&self, symbol: &Symbol) -> Option<Ty> {
        Some(self.as_abstract(symbol)?.bound.ty).filter(|&it| it != Ty::TOP)
    }

    /// `ty` with each abstract type replaced by what its package hid.
    pub fn revealed(&self, ty: Ty) -> Ty {
        self.rewrite(
            ty,
            |_, _| self.has_witnesses.get(),
            |kind, _| {
                let TyKind::Constructor(symbol, _) = kind else { return None };
                self.witness(symbol)
            },
        )
    }
}
