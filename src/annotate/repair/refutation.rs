//! Proves that no annotation can help a term, where the outlines of its types already disagree.
//!
//! The *outline* of a type drops its `∀`s and has one leaf for every variable. Equal types have
//! equal outlines, and instantiating a type only fills in such leaves. So any typing of the term
//! solves the constraints made here, and a clash among them rules out every typing. The converse
//! fails: no program decides whether a term has a System F type.
//!
//! For example, `suc (λx. x)` makes the outline of its argument both `ℕ` and an arrow, which is a
//! clash. `λx. (suc x, not x)` has none: the outline of `x` may be one leaf, as that of `∀X. X` is.
//!
//! The variables that the whole term must be polymorphic in are constants, since nothing inside it can
//! instantiate them. So `def f [A] (x : A) = suc x` has a clash too.

use std::rc::Rc;

use crate::base::{Stack, deeper};
use crate::syntax::Span;
use crate::system_f::{
    Constructors, Labels, Level, Name, Pattern, PatternKind, Quantifier, Query, Symbol, Term,
    TermKind, Ty, TyKind, Types,
};

#[derive(Clone, PartialEq)]
enum Root {
    Variable,
    /// One of the variables that the whole term is polymorphic in, by its position.
    Constant(usize),
    Arrow,
    Package,
    /// With its labels sorted.
    Record(Labels),
    Constructor(Symbol),
}

/// A position in [`Outlines::nodes`].
#[derive(Clone, Copy, PartialEq)]
struct Outline(usize);

#[derive(Clone)]
enum OutlineNode {
    /// With the uses that wait to learn its root.
    Open(Vec<Use>),
    Same(Outline),
    Known(Root, Rc<[Outline]>),
}

/// What is done with a value, and the outline of the type that comes of it.
#[derive(Clone)]
enum Use {
    Instance(Outline),
    Field(Name, Outline),
    /// It is matched with a constructor, whose fields have these outlines.
    Constructor(Name, Rc<[Outline]>),
    /// It is matched with a bare name, which has its type unless it is a constructor.
    Leaf(Name, Outline),
}

/// Each of its methods gives `None` at a clash, or when the meter stops.
struct Outlines<'a> {
    types: &'a Types,
    nodes: Vec<OutlineNode>,
    /// These wait until the whole term is seen, since following them may never end.
    uses: Vec<(Outline, Use)>,
    /// The outlines of a definition's type parameters.
    parameters: Vec<Outline>,
    ignored: &'a [Span],
}

/// Whether no annotation can help, whatever stands in the place of the `ignored` terms, which are sorted.
pub fn is_ill_typed(types: &Types, query: &Query, ignored: &[Span]) -> bool {
    let mut outlines =
        Outlines { types, nodes: Vec::new(), uses: Vec::new(), parameters: Vec::new(), ignored };
    let solved = outlines.query(query).and_then(|()| outlines.follow_uses());
    solved.is_none() && types.meter.stopped().is_none()
}

impl Outlines<'_> {
    fn query(&mut self, query: &Query) -> Option<()> {
        let (mut term, mut locals) = (&query.term, Stack::default());
        if let (TermKind::LetRec(_, _, bound, _), Some(signature)) = (term.kind(), query.against)
            && term.is_heading()
        {
            (term, locals) = (bound, locals.with(self.of(signature.ty, &[], 0)));
        }
        let is_parameter =
            |it: &&Term| it.is_parameter() && matches!(it.kind(), TermKind::TypeLambda(..));
        for position in 0..term.bodies().take_while(is_parameter).count() {
            let constant = self.known(Root::Constant(position), &[]);
            self.parameters.push(constant);
        }
        let Some(mut signature) = query.against.map(|it| it.ty) else {
            return self.alone(term, &locals).map(drop);
        };
        let mut constants = Vec::new();
        while let Some(Quantifier { body, .. }) = self.types.as_forall(signature) {
            constants.push(self.known(Root::Constant(constants.len()), &[]));
            signature = body;
        }
        let expected = self.of(signature, &constants, 0);
        self.term(term, &locals, expected)
    }

    fn add(&mut self, node: OutlineNode) -> Outline {
        self.types.meter.spend();
        self.nodes.push(node);
        Outline(self.nodes.len() - 1)
    }

    fn open(&mut self) -> Outline {
        self.add(OutlineNode::Open(Vec::new()))
    }

    fn known(&mut self, root: Root, parts: &[Outline]) -> Outline {
        self.add(OutlineNode::Known(root, parts.into()))
    }

    fn record(&mut self, labels: &Labels, fields: &[Outline]) -> Outline {
        let sorted = labels.sorted().iter().map(|&it| (labels.names()[it].clone(), fields[it]));
        let (labels, fields): (Vec<Name>, Vec<Outline>) = sorted.unzip();
        self.known(Root::Record(Labels::new(labels)), &fields)
    }

    /// The outline of `ty`, which is under `quantifiers` of its own and then those of a spine.
    fn of(&mut self, ty: Ty, type_arguments: &[Outline], quantifiers: usize) -> Outline {
        let all = |it: &mut Self, parts: &[Ty]| -> Vec<Outline> {
            parts.iter().map(|&ty| deeper(|| it.of(ty, type_arguments, quantifiers))).collect()
        };
        match if self.types.meter.spend() { self.types.unfold(ty) } else { TyKind::Invalid } {
            TyKind::Bound(index) => match (index.0 as usize).checked_sub(quantifiers) {
                Some(outer) if let Some(&it) = type_arguments.iter().rev().nth(outer) => it,
                _ => self.known(Root::Variable, &[]),
            },
            TyKind::Forall(Quantifier { body, .. }) => {
                deeper(|| self.of(body, type_arguments, quantifiers + 1))
            }
            TyKind::Exists(..) => self.known(Root::Package, &[]),
            TyKind::Arrow(domain, codomain) => {
                let parts = all(self, &[domain, codomain]);
                self.known(Root::Arrow, &parts)
            }
            TyKind::Constructor(symbol, arguments) => {
                let parts = all(self, &arguments);
                self.known(Root::Constructor(symbol), &parts)
            }
            TyKind::Record(labels, fields) => {
                let parts = all(self, &fields);
                self.record(&labels, &parts)
            }
            TyKind::Variable(Level(level)) if level < self.parameters.len() => {
                self.parameters[level]
            }
            // A type argument for the `Λ` that binds it could make a variable anything.
            TyKind::Variable(_)
            | TyKind::Top
            | TyKind::Bot
            | TyKind::Alias(..)
            | TyKind::Meta(_)
            | TyKind::Verbatim(_)
            | TyKind::Unknown
            | TyKind::Invalid => self.open(),
        }
    }

    fn find(&self, mut outline: Outline) -> Outline {
        while let OutlineNode::Same(other) = self.nodes[outline.0] {
            self.types.meter.spend();
            outline = other;
        }
        outline
    }

    fn unify(&mut self, left: Outline, right: Outline) -> Option<()> {
        let (left, right) = (self.find(left), self.find(right));
        if !self.types.meter.spend() {
            return None;
        } else if left == right {
            return Some(());
        }
        let is_open = matches!(self.nodes[right.0], OutlineNode::Open(_));
        let (lost, kept) = if is_open { (right, left) } else { (left, right) };
        match (
            std::mem::replace(&mut self.nodes[lost.0], OutlineNode::Same(kept)),
            &self.nodes[kept.0],
        ) {
            (OutlineNode::Open(uses), _) => self.uses.extend(uses.into_iter().map(|it| (kept, it))),
            (OutlineNode::Known(ours, these), OutlineNode::Known(theirs, those))
                if ours == *theirs =>
            {
                let those = those.clone();
                these.iter().zip(&*those).try_for_each(|(&a, &b)| deeper(|| self.unify(a, b)))?;
            }
            _ => return None,
        }
        Some(())
    }

    fn follow_uses(&mut self) -> Option<()> {
        while !self.uses.is_empty() {
            for (outline, used) in std::mem::take(&mut self.uses) {
                if !self.types.meter.spend() {
                    return None;
                }
                self.follow(self.find(outline), used)?;
            }
        }
        Some(())
    }

    fn follow(&mut self, outline: Outline, used: Use) -> Option<()> {
        if let OutlineNode::Open(waiting) = &mut self.nodes[outline.0] {
            waiting.push(used);
            return Some(());
        }
        match (self.nodes[outline.0].clone(), used) {
            (OutlineNode::Known(Root::Variable, _), _) => {}
            (OutlineNode::Known(root, parts), Use::Instance(instance)) => {
                let filled: Vec<Outline> = parts.iter().map(|_| self.open()).collect();
                self.uses.extend(parts.iter().zip(&filled).map(|(&a, &b)| (a, Use::Instance(b))));
                let whole = self.known(root, &filled);
                self.unify(instance, whole)?;
            }
            (OutlineNode::Known(Root::Record(labels), parts), Use::Field(label, field)) => {
                self.uses.push((*labels.pick(&label, &parts)?, Use::Instance(field)));
            }
            (
                OutlineNode::Known(Root::Constructor(symbol), parts),
                Use::Constructor(name, fields),
            ) => {
                let all = self.constructors(&symbol, parts.len())?;
                let mut ty = all.named(&name)?.ty;
                for _ in parts.iter() {
                    ty = self.types.as_forall(ty)?.body;
                }
                for &field in fields.iter() {
                    let (domain, rest) = self.types.as_arrow(ty)?;
                    let declared = self.of(domain, &parts, 0);
                    self.unify(field, declared)?;
                    ty = rest;
                }
            }
            (OutlineNode::Known(root, parts), Use::Leaf(name, local)) => {
                let may_be_constructor = matches!(&root, Root::Constructor(symbol)
                    if self.constructors(symbol, parts.len()).is_some_and(|it| it.named(&name).is_some()));
                if !may_be_constructor {
                    self.unify(local, outline)?;
                }
            }
            _ => return None,
        }
        Some(())
    }

    fn constructors(&self, data: &Symbol, parameters: usize) -> Option<Rc<Constructors>> {
        let ty = TyKind::Constructor(data.clone(), vec![Ty::INVALID; parameters].into());
        Some(self.types.as_data(self.types.intern(ty))?.constructors)
    }

    /// Adds the variables of a pattern that matches a value of the outline `matched`.
    fn pattern(&mut self, pattern: &Pattern, matched: Outline, locals: &mut Stack<Outline>) {
        let parts: Rc<[Outline]> = pattern.parts().iter().map(|_| self.open()).collect();
        if let Some(leaf) = pattern.as_leaf() {
            let local = self.open();
            self.uses.push((matched, Use::Leaf(leaf.name.clone(), local)));
            *locals = locals.with(local);
        } else if let PatternKind::Record(labels, _) = pattern.kind() {
            for (label, &part) in labels.names().iter().zip(&*parts) {
                self.uses.push((matched, Use::Field(label.clone(), part)));
            }
        } else if let Some(name) = pattern.constructor_name() {
            self.uses.push((matched, Use::Constructor(name.clone(), parts.clone())));
        }
        for (pattern, &part) in pattern.parts().iter().zip(&*parts) {
            deeper(|| self.pattern(pattern, part, locals));
        }
    }

    /// `expected` is the outline of the type that `term` has once all is added to it.
    fn term(&mut self, term: &Term, locals: &Stack<Outline>, expected: Outline) -> Option<()> {
        if !self.types.meter.spend() {
            return None;
        } else if self.ignored.binary_search(&term.span()).is_ok() {
            return Some(());
        }
        let written = |it: &mut Self| match term.annotation() {
            Some(annotation) => it.of(annotation.ty, &[], 0),
            None => it.open(),
        };
        deeper(|| match term.kind() {
            TermKind::Local(level) => {
                self.uses.extend(locals.get(level.0).map(|&it| (it, Use::Instance(expected))));
                Some(())
            }
            TermKind::Global(_) | TermKind::Apply(..) => self.spine(term, locals, expected),
            TermKind::Numeral(_, naturals) => {
                let naturals = self.of(*naturals, &[], 0);
                self.unify(naturals, expected)
            }
            TermKind::Lambda(.., body) => {
                let parts = [written(self), self.open()];
                let arrow = self.known(Root::Arrow, &parts);
                self.unify(arrow, expected)?;
                self.term(body, &locals.with(parts[0]), parts[1])
            }
            TermKind::TypeLambda(.., body) => self.term(body, locals, expected),
            TermKind::Let(_, _, bound, body) => {
                let local = written(self);
                self.term(bound, locals, local)?;
                self.term(body, &locals.with(local), expected)
            }
            TermKind::LetRec(_, _, bound, body) => {
                let local = written(self);
                self.term(bound, &locals.with(local), local)?;
                self.term(body, &locals.with(local), expected)
            }
            TermKind::Ascribe(inner, _) => {
                let ascribed = written(self);
                self.uses.push((ascribed, Use::Instance(expected)));
                self.term(inner, locals, ascribed)
            }
            TermKind::Record(labels, fields) => {
                let parts = fields
                    .iter()
                    .map(|it| self.alone(it, locals))
                    .collect::<Option<Vec<Outline>>>()?;
                let record = self.record(labels, &parts);
                self.unify(record, expected)
            }
            TermKind::Project(record, label) => {
                let record = self.alone(record, locals)?;
                self.uses.push((record, Use::Field(label.name.clone(), expected)));
                Some(())
            }
            TermKind::Pack(_, contents, _) => {
                let package = self.known(Root::Package, &[]);
                self.alone(contents, locals)?;
                self.unify(package, expected)
            }
            TermKind::Unpack(_, subject, body) => {
                let (package, contents) = (self.known(Root::Package, &[]), self.open());
                self.term(subject, locals, package)?;
                self.term(body, &locals.with(contents), expected)
            }
            TermKind::Match(subject, arms) => {
                let matched = self.alone(subject, locals)?;
                arms.iter().try_for_each(|arm| {
                    let mut locals = locals.clone();
                    self.pattern(&arm.pattern, matched, &mut locals);
                    self.term(&arm.body, &locals, expected)
                })
            }
            TermKind::Hole(_) | TermKind::Unresolved(..) => Some(()),
        })
    }

    fn alone(&mut self, term: &Term, locals: &Stack<Outline>) -> Option<Outline> {
        let outline = self.open();
        self.term(term, locals, outline).map(|()| outline)
    }

    /// Written type arguments tell nothing, since others could be added before them.
    fn spine(&mut self, term: &Term, locals: &Stack<Outline>, expected: Outline) -> Option<()> {
        let (head, arguments) = term.unapply();
        let mut arguments = arguments.iter().filter_map(|it| it.term()).peekable();
        let mut result = match head.as_global() {
            None => self.alone(head, locals)?,
            Some(global) => {
                let (mut ty, mut type_arguments) = (global.ty, Vec::new());
                loop {
                    if let Some(Quantifier { body, .. }) = self.types.as_forall(ty) {
                        type_arguments.push(self.open());
                        ty = body;
                    } else if let Some((domain, codomain)) = self.types.as_arrow(ty)
                        && let Some(argument) = arguments.next()
                    {
                        let domain = self.of(domain, &type_arguments, 0);
                        self.term(argument, locals, domain)?;
                        ty = codomain;
                    } else {
                        break;
                    }
                }
                let declared = self.of(ty, &type_arguments, 0);
                let is_variable = matches!(self.types.unfold(ty), TyKind::Bound(_));
                if arguments.peek().is_none() && !is_variable {
                    return self.unify(declared, expected);
                }
                declared
            }
        };
        for argument in arguments {
            let parts = [self.alone(argument, locals)?, self.open()];
            let arrow = self.known(Root::Arrow, &parts);
            self.uses.push((result, Use::Instance(arrow)));
            result = parts[1];
        }
        self.uses.push((result, Use::Instance(expected)));
        Some(())
    }
}
