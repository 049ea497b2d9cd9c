//! What lies inside the types that matching treats as opaque. It is kept with the types, and not in
//! the context, since a value can outlive the name of its type.

use std::rc::Rc;

use super::global::{Constructors, Representation};
use super::{Arm, Declared, Global, Labels, Symbol, Telescope, Ty, TyKind, Types};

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

    /// The types of an arm's variables, if it has the right number of them.
    pub fn fields_of_arm(&self, types: &Types, arm: &Arm) -> Option<Vec<Ty>> {
        let position = self.constructors.position(&arm.pattern);
        let fields = position.map(|it| self.fields(types, &self.constructors.globals[it]));
        Some(fields.unwrap_or_default()).filter(|it| it.len() == arm.fields.len())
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
            let constructors = Representation::Data(Rc::new(Constructors { names, globals }));
            self.note(&entry.symbol, constructors);
        }
    }

    pub fn note_witness(&self, symbol: &Symbol, witness: Ty) {
        self.note(symbol, Representation::Witness(witness));
        self.has_witnesses.set(true);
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
        let Representation::Data(constructors) =
            self.representations.borrow().get(&symbol)?.clone()
        else {
            return None;
        };
        Some(DataType { constructors, arguments })
    }

    pub fn witness(&self, symbol: &Symbol) -> Option<Ty> {
        let Representation::Witness(witness) = *self.representations.borrow().get(symbol)? else {
            return None;
        };
        Some(witness)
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
