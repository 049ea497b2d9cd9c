//! The declarations that need no inference: types, data types and assumptions.

use rustc_hash::FxHashSet;

use super::Resolver;
use crate::base::{code, text};
use crate::syntax::ast::{Bound, Constructor, Type, TypeHead};
use crate::syntax::{Code, Diagnostic, Span};
use crate::system_f::{
    Builtins, Declared, Fold, Global, Meaning, Symbol, Ty, TyKind, TypeEntry, type_key,
};

impl Resolver<'_> {
    pub fn assumption(&mut self, name: Span, ty: &Type) -> Declared {
        let ty = self.ty(ty);
        Declared { ty: None, terms: vec![self.global(name, ty, Meaning::Assumed)] }
    }

    pub fn opaque(&mut self, head: &TypeHead, bound: Option<&Bound>) -> Declared {
        let entry = self.entry(head);
        if let Some(bound) = bound {
            let bound = self.quantified(&head.parameters, |it| it.bound(bound));
            self.types.note_bound(&entry.symbol, bound.ty);
        }
        Declared { ty: Some(entry), terms: Vec::new() }
    }

    pub fn alias(&mut self, head: &TypeHead, body: &Type) -> Declared {
        let mut entry = self.entry(head);
        entry.body = Some(self.quantified(&head.parameters, |it| it.ty(body)));
        Declared { ty: Some(entry), terms: Vec::new() }
    }

    /// `is_naturals` makes the first two constructors those of numerals.
    pub fn data(
        &mut self,
        head: &TypeHead,
        constructors: &[Constructor],
        fold: Option<Span>,
        is_naturals: bool,
    ) -> Declared {
        let (types, entry) = (self.types, self.entry(head));
        self.refuse_repeats(constructors.iter().map(|it| it.name).chain(fold), |name| name);
        let parameters = (0..head.parameters.len()).rev().map(|index| types.bound(index));
        let itself = types.intern(TyKind::Constructor(entry.symbol.clone(), parameters.collect()));
        self.being_declared = Some(entry.clone());
        let fields: Vec<Vec<Ty>> = self.quantified(&head.parameters, |resolver| {
            let mut field = |field: &Type| resolver.field(field, itself, fold);
            constructors.iter().map(|it| it.fields.iter().map(&mut field).collect()).collect()
        });

        let mut terms = Vec::new();
        for (position, (constructor, fields)) in constructors.iter().zip(&fields).enumerate() {
            let ty = fields.iter().rev().fold(itself, |result, &field| types.arrow(field, result));
            let meaning = match position {
                0 if is_naturals => Meaning::Zero,
                1 if is_naturals => Meaning::Successor,
                _ => Meaning::Constructor(position),
            };
            terms.push(self.global(constructor.name, self.foralls(&head.parameters, ty), meaning));
        }
        terms.extend(fold.map(|name| self.fold(name, &head.parameters, itself, &fields)));
        let declared = Declared { ty: Some(entry), terms };
        types.note_constructors(&declared);
        declared
    }

    /// `∀X… R. T X… → (fields → R) → … → R`, with `R` for each recursive field.
    fn fold(&self, name: Span, parameters: &[Span], itself: Ty, fields: &[Vec<Ty>]) -> Global {
        let (types, result) = (self.types, self.types.bound(0));
        let is_recursive = |field: &Ty| types.equal(*field, itself);
        let case = |fields: &Vec<Ty>| {
            let folded =
                |field: &Ty| if is_recursive(field) { result } else { types.shift(*field, 1) };
            fields.iter().rev().fold(result, |rest, field| types.arrow(folded(field), rest))
        };
        let cases = fields.iter().rev().fold(result, |rest, it| types.arrow(case(it), rest));
        let ty = types.forall("R".into(), types.arrow(types.shift(itself, 1), cases));
        let recursive_fields =
            fields.iter().map(|it| it.iter().map(is_recursive).collect()).collect();
        let fold = Fold { parameters: parameters.len(), recursive_fields };
        self.global(name, self.foralls(parameters, ty), Meaning::Fold(fold))
    }

    /// A `fold` replaces each recursive field by its result, so it needs those to be the type `itself`.
    fn field(&mut self, written: &Type, itself: Ty, fold: Option<Span>) -> Ty {
        let ty = self.ty(written);
        if let Some(fold) = fold
            && let Some(data) = self.types.strays(ty, itself)
        {
            let name = code(&**data.name());
            let message =
                text!["this field mentions ", name, " without being it, so there is no fold"];
            self.report(Diagnostic::new(Code::BadDeclaration, written.span, message).help(text![
                "take away ",
                code(format!("with {}", self.name(fold))),
                ", and use `def rec` and `match`"
            ]));
        }
        ty
    }

    fn entry(&mut self, head: &TypeHead) -> TypeEntry {
        self.refuse_repeats(head.parameters.iter().copied(), type_key);
        let name = self.name(head.name);
        let name = if type_key(name) == Builtins::PRODUCT { Builtins::PRODUCT } else { name };
        let parameters = head.parameters.iter().map(|&it| self.name(it).into()).collect();
        TypeEntry { symbol: Symbol::new(name), parameters, body: None }
    }

    fn global(&self, name: Span, ty: Ty, meaning: Meaning) -> Global {
        Global::declared(Symbol::new(self.name(name)), ty, meaning)
    }

    fn refuse_repeats(&mut self, names: impl Iterator<Item = Span>, key: fn(&str) -> &str) {
        let mut seen = FxHashSet::default();
        for span in names {
            if !seen.insert(key(self.name(span))) {
                let message = text![code(self.name(span)), " appears twice in this declaration"];
                self.report(Diagnostic::new(Code::BadDeclaration, span, message));
            }
        }
    }
}
