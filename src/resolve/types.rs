//! Names in types. This is where `WF(Γ, T)` is enforced for everything the user writes.

use std::rc::Rc;

use smallvec::SmallVec;

use super::{Referent, Resolver, TypeBinding};
use crate::base::{Text, code, is_stack_low, on_fresh_segment, plural, text};
use crate::syntax::ast::{Bound, Reference, Type, TypeKind};
use crate::syntax::{Code, Diagnostic, Span};
use crate::system_f::{
    Annotation, Binding, Builtins, Calculus, Meta, Name, Quantifier, Sort, Symbol, Ty, TyKind,
    TypeEntry, type_key,
};

/// `∀` or `∃`.
type Form = fn(Quantifier) -> TyKind;

impl<'a> Resolver<'a> {
    pub fn annotation(&mut self, written: &Type) -> Annotation {
        Annotation { ty: self.ty(written), span: written.span }
    }

    /// A type that may contain `?X`, and the names of those meta-variables.
    pub fn pattern(&mut self, written: &Type) -> (Ty, Vec<Name>) {
        self.metas = Some(Vec::new());
        let ty = self.ty(written);
        (ty, self.metas.take().into_iter().flatten().map(Name::from).collect())
    }

    pub fn ty(&mut self, written: &Type) -> Ty {
        if is_stack_low() {
            return on_fresh_segment(|| self.ty(written));
        }
        match &*written.kind {
            TypeKind::Named(name, arguments) => {
                let since = self.resolution.errors.len();
                let mut resolved: SmallVec<[Ty; 4]> = SmallVec::new();
                for argument in arguments {
                    resolved.push(self.ty(argument));
                }
                self.named(*name, &resolved, written.span, since)
            }
            TypeKind::Arrow(domain, codomain) => {
                self.types.arrow(self.ty(domain), self.ty(codomain))
            }
            TypeKind::Forall(names, bound, body) => {
                self.quantifiers(TyKind::Forall, names, bound.as_deref(), body)
            }
            TypeKind::Exists(names, bound, body) => {
                self.quantifiers(TyKind::Exists, names, bound.as_deref(), body)
            }
            TypeKind::Record(fields) => self.record_type(fields),
            TypeKind::Meta(name) => self.meta(*name, written.span),
        }
    }

    /// Runs `inside` with `names` bound as by a quantifier.
    pub(super) fn quantified<T>(
        &mut self,
        names: &[Span],
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        for &name in names {
            self.bind_type(name, TypeBinding::Quantified(self.quantifier_depth));
            self.quantifier_depth += 1;
        }
        let result = inside(self);
        self.quantifier_depth -= names.len();
        for _ in names.iter() {
            self.local_types.pop();
        }
        result
    }

    pub(super) fn foralls(&self, names: &[Span], body: Ty) -> Ty {
        self.under_all(TyKind::Forall, names, Ty::TOP, body)
    }

    #[inline(never)]
    fn quantifiers(
        &mut self,
        form: Form,
        names: &[Span],
        bound: Option<&Bound>,
        body: &Type,
    ) -> Ty {
        let bound = bound.map_or(Ty::TOP, |it| self.bound(it).ty);
        let body = self.quantified(names, |resolver| resolver.ty(body));
        self.under_all(form, names, bound, body)
    }

    fn under_all(&self, form: Form, names: &[Span], bound: Ty, body: Ty) -> Ty {
        let bind = |body: Ty, name: &Span| {
            let name = self.types.name(self.name(*name));
            self.types.intern(form(Quantifier { name, bound, body }))
        };
        names.iter().rev().fold(body, bind)
    }

    pub fn bound(&mut self, Bound { sign, ty }: &Bound) -> Annotation {
        let is_allowed = self.has_subtyping(Code::Syntax, *sign);
        let bound = self.annotation(ty);
        Annotation { ty: if is_allowed { bound.ty } else { Ty::INVALID }, ..bound }
    }

    /// Whether subtyping is on. If not, the first thing in an item to need it gets an error.
    fn has_subtyping(&mut self, error: Code, span: Span) -> bool {
        let is_on = self.context.calculus == Calculus::FSub;
        if !is_on && !std::mem::replace(&mut self.lacks_subtyping, true) {
            self.report(Diagnostic::needs_subtyping(error, span, code(self.name(span))));
        }
        is_on
    }

    pub(super) fn bind_type(&mut self, name: Span, binding: TypeBinding) {
        self.mention(name, Sort::Type, || Referent::Local(name));
        self.local_types.push(type_key(self.name(name)), (binding, name));
    }

    fn meta(&mut self, name: Span, span: Span) -> Ty {
        let name = self.name(name);
        let Some(metas) = &mut self.metas else {
            let error =
                Diagnostic::new(Code::Syntax, span, "a meta-variable cannot be written here");
            self.report(
                error.help("inference makes them; only the left side of `:match` reads them"),
            );
            return Ty::INVALID;
        };
        let position =
            metas.iter().take_while(|_| self.types.meter.spend()).position(|it| *it == name);
        if position.is_none() {
            metas.push(name);
        }
        self.types.intern(TyKind::Meta(Meta(position.unwrap_or(metas.len() - 1))))
    }

    /// How many types have been declared under `name`.
    fn declarations_of(&self, name: &str) -> usize {
        let own = self.being_declared.iter().filter(|it| type_key(it.symbol.name()) == name);
        own.count() + self.context.types_named(name).count()
    }

    /// The errors from position `since` on are those of the `arguments`. If the name is wrong,
    /// as in `List Run A`, they may only follow from that, and are taken back.
    fn named(&mut self, reference: Reference, arguments: &[Ty], span: Span, since: usize) -> Ty {
        let name = type_key(self.name(reference.name));
        let local = self.local_types.lookup(name, reference.skipped).map(|(binding, binder)| {
            self.mention(reference.name, Sort::Type, || Referent::Local(binder));
            binding
        });
        let (arity, entry) = match local {
            Ok(_) if !arguments.is_empty() => (0, None),
            Ok(TypeBinding::Variable(level)) => return self.types.variable(level),
            Ok(TypeBinding::Quantified(outer)) => {
                return self.types.bound(self.quantifier_depth - outer - 1);
            }
            Err(skipped) => {
                if let Some(extreme) = Builtins::extreme(name)
                    && arguments.is_empty()
                    && self.declarations_of(name) == skipped
                {
                    let is_allowed = self.has_subtyping(Code::UnboundType, reference.span);
                    return if is_allowed { extreme } else { self.undeclared(name, arguments) };
                }
                let own =
                    self.being_declared.iter().filter(|it| type_key(it.symbol.name()) == name);
                let earlier = self.context.types_named(name).map(Binding::declared);
                let found = own.map(Some).chain(earlier).nth(skipped);
                self.mention(reference.name, Sort::Type, || match found {
                    Some(Some(entry)) => Referent::Declared(entry.symbol.clone()),
                    Some(None) => Referent::Latest,
                    None => Referent::Unbound,
                });
                let Some(Some(entry)) = found else {
                    if found.is_some() {
                        self.resolution.failed_uses.push(reference.span);
                    } else {
                        self.resolution.errors.truncate(since);
                        self.unbound_type(reference);
                    }
                    return self.undeclared(name, arguments);
                };
                self.resolution.uses.push(entry.symbol.clone());
                (entry.parameters.len(), Some(entry))
            }
        };
        if let Some(TypeEntry { symbol, body, .. }) = entry
            && arity == arguments.len()
        {
            let (symbol, written) = (symbol.clone(), Rc::from(arguments));
            return self.types.intern(match body {
                Some(body) => {
                    TyKind::Alias(symbol, written, self.types.instantiate(*body, arguments))
                }
                None => TyKind::Constructor(symbol, written),
            });
        }
        let error = wrong_arity(self.name(reference.span), entry, arguments.len(), span);
        if arguments.len() > arity {
            self.resolution.errors.truncate(since);
        }
        // The same again in one item is the same misunderstanding.
        if self.resolution.errors.iter().all(|it| it.message != error.message) {
            self.report(error);
        }
        self.undeclared(name, arguments)
    }

    /// An invalid type that still prints as it was written.
    fn undeclared(&self, name: &str, arguments: &[Ty]) -> Ty {
        self.types.intern(TyKind::Alias(Symbol::new(name), arguments.into(), Ty::INVALID))
    }
}

/// The error for a type with `given` arguments, which is the wrong number. A variable has no `entry`.
#[cold]
fn wrong_arity(name: &str, entry: Option<&TypeEntry>, given: usize, span: Span) -> Diagnostic {
    let arity = entry.map_or(0, |it| it.parameters.len());
    let message = text![code(name), " takes ", plural(arity, "type argument"), ", but has ", given];
    let error = Diagnostic::new(Code::TypeArity, span, message);
    match entry {
        Some(entry) if given < arity => {
            let parameters = Text::join(entry.parameters.iter().take(8).map(|it| &**it), " ");
            error
                .help(text!["write `(", name, " ", parameters, ")`, with its arguments"])
                .help("there are no higher kinds: a constructor or alias takes all its arguments")
        }
        Some(_) => error.help("an argument of several words goes in parentheses: `List (List ℕ)`"),
        None => {
            error.help("there are no higher kinds: a type variable never stands for a constructor")
        }
    }
}
