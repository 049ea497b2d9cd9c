//! Terms with their names resolved.
//!
//! The paper's external language contains its internal one, so one type serves for both: an
//! elaboration is a term with nothing left out, which is what the kernel insists on.

use std::rc::Rc;

use super::{Arm, Global, Labels, Level, Meaning, Name, Sugar, Symbol, Ty};
use crate::base::{Shared, deeper};
use crate::syntax::Span;

#[derive(Clone)]
pub struct Term(Shared<(TermKind, Span, Option<Sugar>)>);

pub enum TermKind {
    Local(Level),
    Global(Global),
    /// With the prelude's `ℕ`.
    Numeral(u64, Ty),
    Lambda(Binder, Option<Annotation>, Term),
    /// With its bound, if one is written. That is rare, and unboxed it would make every node larger.
    TypeLambda(Binder, Option<Box<Annotation>>, Term),
    /// A spine that ends in a term argument, or a single type application (`TApp`).
    Apply(Term, Vec<Argument>),
    /// The binder is behind a pointer, or this form would make every node larger.
    Let(Rc<Binder>, Option<Annotation>, Term, Term),
    /// The name is in scope in both terms. With no type it is an error, which a repair can mend.
    LetRec(Rc<Binder>, Option<Annotation>, Term, Term),
    Ascribe(Term, Annotation),
    /// A term for each label.
    Record(Labels, Vec<Term>),
    Project(Term, Binder),
    /// `{*S, t}`. Elaboration adds its type, which cannot be read off the rest.
    Pack(Annotation, Term, Option<Annotation>),
    /// `let {X, x} = t in u`.
    Unpack(Rc<Unpacked>, Term, Term),
    Match(Term, Vec<Arm>),
    Hole(Name),
    /// A name that did not resolve, and the type to go on with.
    Unresolved(Name, Ty),
}

/// A name where it is bound, or a label where it is used.
#[derive(Clone)]
pub struct Binder {
    pub name: Name,
    pub span: Span,
}

impl Binder {
    /// The variable of `λ(a, b). t` is named by the text of its pattern, so nothing else can use it.
    pub fn is_pattern(name: &str) -> bool {
        name.starts_with(['(', '{'])
    }
}

/// `{X, x}`.
pub struct Unpacked {
    pub ty: Binder,
    pub term: Binder,
}

/// A type inside a term. One that inference supplied has no written span.
#[derive(Clone, Copy)]
pub struct Annotation {
    pub ty: Ty,
    pub span: Span,
}

impl Annotation {
    pub fn inferred(ty: Ty) -> Self {
        Self { ty, span: Span::default() }
    }
}

#[derive(Clone)]
pub struct Argument {
    pub operand: Operand,
    /// The application that ends with this argument.
    pub applied: Span,
}

#[derive(Clone)]
pub enum Operand {
    Term(Term),
    Type(Annotation),
    /// `[_]`.
    Skipped(Span),
}

impl Argument {
    /// An argument that nobody wrote.
    pub fn inserted(operand: Operand) -> Self {
        Self { operand, applied: Span::default() }
    }

    pub fn inferred(ty: Ty) -> Self {
        Self::inserted(Operand::Type(Annotation::inferred(ty)))
    }

    pub fn with(&self, operand: Operand) -> Self {
        Self { operand, applied: self.applied }
    }

    pub fn term(&self) -> Option<&Term> {
        match &self.operand {
            Operand::Term(term) => Some(term),
            _ => None,
        }
    }

    pub fn ty(&self) -> Option<Annotation> {
        if let Operand::Type(written) = self.operand { Some(written) } else { None }
    }

    pub fn span(&self) -> Span {
        match &self.operand {
            Operand::Term(term) => term.span(),
            Operand::Type(Annotation { span, .. }) | Operand::Skipped(span) => *span,
        }
    }
}

/// How many term variables and type variables are bound around a place.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Depth {
    pub terms: usize,
    pub types: usize,
}

impl Depth {
    pub fn under(self, terms: usize, types: usize) -> Self {
        Self { terms: self.terms + terms, types: self.types + types }
    }
}

/// `t` to synthesize, or `t : T` to check.
#[derive(Clone)]
pub struct Query {
    pub term: Term,
    pub against: Option<Annotation>,
}

impl Term {
    pub fn new(kind: TermKind, span: Span) -> Self {
        Self::spelled(kind, span, None)
    }

    pub fn spelled(kind: TermKind, span: Span, sugar: Option<Sugar>) -> Self {
        Self(Shared::new((kind, span, sugar)))
    }

    /// A term that nobody wrote.
    pub fn made(kind: TermKind) -> Self {
        Self::new(kind, Span::default())
    }

    /// A variable of the given type, to put in place of a term whose type is all that matters.
    pub fn stand_in(ty: Ty) -> Self {
        Self::stand_in_at(ty, Span::default())
    }

    pub fn stand_in_at(ty: Ty, span: Span) -> Self {
        Self::new(TermKind::Global(Global::declared(Symbol::new("_"), ty, Meaning::Assumed)), span)
    }

    /// No declaration that is called `_` can be used, so such a variable is always a stand-in.
    pub fn is_stand_in(&self) -> bool {
        self.as_global().is_some_and(|it| &**it.symbol.name() == "_")
    }

    /// `head` applied to `arguments`. Type arguments after the last term argument are outside the
    /// spine, as the rules have it.
    pub fn apply(head: Self, mut arguments: Vec<Argument>) -> Self {
        if let Some(last) = arguments.last().filter(|last| last.term().is_some()) {
            let span = last.applied;
            return Self::new(TermKind::Apply(head, arguments), span);
        }
        let spine_length =
            arguments.iter().rposition(|it| it.term().is_some()).map_or(0, |it| it + 1);
        let trailing = arguments.split_off(spine_length);
        let applied = |head: Self, arguments: Vec<Argument>| match arguments.last() {
            Some(&Argument { applied, .. }) => Self::new(TermKind::Apply(head, arguments), applied),
            None => head,
        };
        let spine = applied(head, arguments);
        trailing.into_iter().fold(spine, |head, argument| applied(head, vec![argument]))
    }

    pub fn kind(&self) -> &TermKind {
        &self.0.0
    }

    pub fn span(&self) -> Span {
        self.0.1
    }

    pub fn sugar(&self) -> Option<Sugar> {
        self.0.2
    }

    /// The `t` of `let rec f = t in f`, which is the recursive function itself. It stands at `depth`.
    pub fn as_recursive(&self, depth: Depth) -> Option<&Self> {
        let TermKind::LetRec(_, _, bound, body) = self.kind() else { return None };
        matches!(body.kind(), TermKind::Local(Level(it)) if *it == depth.terms).then_some(bound)
    }

    /// Another term in this one's place, with its span and sugar.
    pub fn with(&self, kind: TermKind) -> Self {
        Self::spelled(kind, self.span(), self.sugar())
    }

    pub fn is(&self, other: &Self) -> bool {
        self.0.is(&other.0)
    }

    pub fn address(&self) -> usize {
        self.0.address()
    }

    /// The arguments, if this is an application.
    pub fn arguments(&self) -> &[Argument] {
        if let TermKind::Apply(_, arguments) = self.kind() { arguments } else { &[] }
    }

    /// The span of an application's head with its first `count` arguments.
    pub fn prefix_span(&self, count: usize) -> Span {
        let TermKind::Apply(head, arguments) = self.kind() else { return self.span() };
        count.checked_sub(1).map_or(head.span(), |last| arguments[last].applied)
    }

    pub fn type_arguments(&self) -> impl Iterator<Item = Annotation> {
        self.arguments().iter().filter_map(Argument::ty)
    }

    /// What a `λ` or `Λ` binds, and its body.
    pub fn binding(&self) -> Option<(&Binder, &Self)> {
        let (TermKind::Lambda(x, _, body) | TermKind::TypeLambda(x, _, body)) = self.kind() else {
            return None;
        };
        Some((x, body))
    }

    /// This term, and then what is under each of its leading binders.
    pub fn bodies(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |term| Some(term.binding()?.1))
    }

    /// The declaration, if this is the name of one.
    pub fn as_global(&self) -> Option<&Global> {
        if let TermKind::Global(global) = self.kind() { Some(global) } else { None }
    }

    /// Whether it is `x`, `x.a`, `x.a.b` or the like.
    pub fn is_name_or_field(&self) -> bool {
        let mut name = self;
        while let TermKind::Project(record, _) = name.kind() {
            name = record;
        }
        matches!(name.kind(), TermKind::Local(_) | TermKind::Global(_))
    }

    /// The type that a `λ`, `Λ`, `let` or ascription has written in it, or that a package hides.
    pub fn annotation(&self) -> Option<Annotation> {
        match self.kind() {
            TermKind::Lambda(_, written, _)
            | TermKind::Let(_, written, ..)
            | TermKind::LetRec(_, written, ..) => *written,
            TermKind::TypeLambda(_, bound, _) => bound.as_deref().copied(),
            TermKind::Ascribe(_, written) | TermKind::Pack(written, ..) => Some(*written),
            TermKind::Record(..)
            | TermKind::Project(..)
            | TermKind::Unpack(..)
            | TermKind::Match(..)
            | TermKind::Local(_)
            | TermKind::Global(_)
            | TermKind::Numeral(..)
            | TermKind::Apply(..)
            | TermKind::Hole(_)
            | TermKind::Unresolved(..) => None,
        }
    }

    /// The type that a package has with it, or is given by an ascription right around it.
    pub fn package_type(&self) -> Option<Annotation> {
        if let TermKind::Ascribe(inner, written) = self.kind() {
            return matches!(inner.kind(), TermKind::Pack(..)).then_some(*written);
        }
        if let TermKind::Pack(.., own) = self.kind() { *own } else { None }
    }

    /// The types that stand in this node, by position, with `None` where one is not written.
    pub fn own_types(&self) -> impl Iterator<Item = Option<Ty>> {
        let arguments = self.arguments().iter().map(Argument::ty);
        arguments.chain([self.annotation(), self.package_type()]).map(|it| Some(it?.ty))
    }

    /// The head that is not an application.
    pub fn innermost_head(&self) -> &Self {
        let mut head = self;
        while let TermKind::Apply(inner, _) = head.kind() {
            head = inner;
        }
        head
    }

    /// The head that is not an application, and every argument after it.
    pub fn unapply(&self) -> (&Self, Vec<Argument>) {
        let (mut head, mut runs) = (self, Vec::new());
        while let TermKind::Apply(inner, arguments) = head.kind() {
            runs.push(arguments);
            head = inner;
        }
        (head, runs.into_iter().rev().flatten().cloned().collect())
    }

    pub fn type_lambda_count(&self) -> usize {
        self.walk().filter(|it| matches!(it.kind(), TermKind::TypeLambda(..))).count()
    }

    /// How many `λ` annotations, type arguments and types of packages it has.
    pub fn annotation_count(&self) -> usize {
        let (mut term, mut ascriptions) = (self, 0);
        while let TermKind::Ascribe(inner, _) = term.kind() {
            (term, ascriptions) = (inner, ascriptions + 1);
        }
        let own = if let TermKind::Pack(.., own) = term.kind() {
            ascriptions + usize::from(own.is_some())
        } else {
            usize::from(matches!(term.kind(), TermKind::Lambda(_, Some(_), _)))
        };
        let inner: usize = term.children().map(|child| deeper(|| child.annotation_count())).sum();
        own + term.type_arguments().count() + inner
    }

    pub fn children(&self) -> impl Iterator<Item = &Self> {
        let (first, more, arms): (Option<&Self>, &[Self], &[Arm]) = match self.kind() {
            TermKind::Lambda(.., only)
            | TermKind::TypeLambda(.., only)
            | TermKind::Apply(only, _)
            | TermKind::Ascribe(only, _)
            | TermKind::Project(only, _)
            | TermKind::Pack(_, only, _) => (Some(only), &[], &[]),
            TermKind::Let(_, _, bound, body)
            | TermKind::LetRec(_, _, bound, body)
            | TermKind::Unpack(_, bound, body) => (Some(bound), std::slice::from_ref(body), &[]),
            TermKind::Record(_, fields) => (None, fields, &[]),
            TermKind::Match(subject, arms) => (Some(subject), &[], arms),
            TermKind::Local(_)
            | TermKind::Global(_)
            | TermKind::Numeral(..)
            | TermKind::Hole(_)
            | TermKind::Unresolved(..) => (None, &[], &[]),
        };
        let arguments = self.arguments().iter().filter_map(Argument::term);
        first.into_iter().chain(more).chain(arms.iter().map(|arm| &arm.body)).chain(arguments)
    }

    /// This term and all inside it, in no particular order.
    pub fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.children());
            Some(term)
        })
    }

    pub fn has_match(&self) -> bool {
        self.walk().any(|it| matches!(it.kind(), TermKind::Match(..)))
    }

    /// This term with `new` in the place of its part `old`.
    pub fn replacing(&self, old: &Self, new: &Self) -> Self {
        if self.is(old) {
            return new.clone();
        }
        let span = self.span();
        if span.is_written() && old.span().is_written() && !span.meets(old.span()) {
            return self.clone();
        }
        self.map(|child, _, _| deeper(|| child.replacing(old, new)), |ty| ty)
    }

    /// Rebuilds this node around new children. `child` gets each with the number of term and type
    /// binders that this node puts it under; `ty` gets each type that stands in this node.
    pub fn map(
        &self,
        mut child: impl FnMut(&Self, usize, usize) -> Self,
        ty: impl Fn(Ty) -> Ty,
    ) -> Self {
        let annotation = |it: Annotation| Annotation { ty: ty(it.ty), ..it };
        self.with(match self.kind() {
            TermKind::Lambda(x, domain, body) => {
                TermKind::Lambda(x.clone(), domain.map(annotation), child(body, 1, 0))
            }
            TermKind::TypeLambda(x, bound, body) => {
                let bound = bound.as_deref().map(|&it| annotation(it).into());
                TermKind::TypeLambda(x.clone(), bound, child(body, 0, 1))
            }
            TermKind::Apply(head, arguments) => {
                let head = child(head, 0, 0);
                let arguments = arguments.iter().map(|argument| match &argument.operand {
                    Operand::Term(term) => argument.with(Operand::Term(child(term, 0, 0))),
                    Operand::Type(written) => argument.with(Operand::Type(annotation(*written))),
                    Operand::Skipped(_) => argument.clone(),
                });
                TermKind::Apply(head, arguments.collect())
            }
            TermKind::Let(x, declared, bound, body) => {
                let declared = declared.map(annotation);
                TermKind::Let(x.clone(), declared, child(bound, 0, 0), child(body, 1, 0))
            }
            TermKind::LetRec(f, declared, bound, body) => {
                let declared = declared.map(annotation);
                TermKind::LetRec(f.clone(), declared, child(bound, 1, 0), child(body, 1, 0))
            }
            TermKind::Ascribe(term, ty) => TermKind::Ascribe(child(term, 0, 0), annotation(*ty)),
            TermKind::Record(labels, fields) => {
                TermKind::Record(labels.clone(), fields.iter().map(|it| child(it, 0, 0)).collect())
            }
            TermKind::Project(record, label) => {
                TermKind::Project(child(record, 0, 0), label.clone())
            }
            TermKind::Pack(witness, contents, own) => {
                TermKind::Pack(annotation(*witness), child(contents, 0, 0), own.map(annotation))
            }
            TermKind::Unpack(names, package, body) => {
                TermKind::Unpack(names.clone(), child(package, 0, 0), child(body, 1, 1))
            }
            TermKind::Match(subject, arms) => {
                let subject = child(subject, 0, 0);
                let arms =
                    arms.iter().map(|arm| arm.with(child(&arm.body, arm.variables.len(), 0)));
                TermKind::Match(subject, arms.collect())
            }
            TermKind::Local(_)
            | TermKind::Global(_)
            | TermKind::Numeral(..)
            | TermKind::Hole(_)
            | TermKind::Unresolved(..) => return self.clone(),
        })
    }
}
