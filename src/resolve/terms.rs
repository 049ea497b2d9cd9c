//! Names in terms. The rarer forms are kept out of line, so that deep terms take little stack.

use smallvec::SmallVec;

use super::{Referent, Resolver, TermBinding, TypeBinding};
use crate::base::{Limit, is_stack_low, limits, on_fresh_segment};
use crate::syntax::ast::{self, ArgumentKind, Reference};
use crate::syntax::{Code, Diagnostic, Span};
use crate::system_f::{
    Annotation, Argument, Binder, Binding, Builtin, Builtins, Calculus, Level, Operand, Query,
    Sort, Sugar, Term, TermKind, Ty, type_key,
};

impl Resolver<'_> {
    pub fn query(&mut self, query: &ast::Query) -> Query {
        let Some(name) = query.recursive else { return self.right_side(query) };
        let (itself, level) = (self.binder(name), Level(self.locals.len()));
        // Its uses are those of the declaration, to an editor.
        self.push_local(name, None);
        let Query { term: bound, against } = self.right_side(query);
        self.locals.pop();
        let kind =
            TermKind::LetRec(itself.into(), against, bound, Term::made(TermKind::Local(level)));
        Query {
            term: Term::spelled(kind, name.to(query.term.span), Some(Sugar::Definition)),
            against,
        }
    }

    fn right_side(&mut self, query: &ast::Query) -> Query {
        if !query.parameters.is_empty() {
            return self.with_parameters(query);
        }
        let term = self.term(&query.term);
        let against = query.against.as_ref().map(|ty| self.annotation_of(&term, ty));
        Query { term, against }
    }

    pub(super) fn term(&mut self, term: &ast::Term) -> Term {
        if is_stack_low() {
            return on_fresh_segment(|| self.term(term));
        }
        let at = |kind: TermKind| Term::new(kind, term.span);
        match &*term.kind {
            ast::TermKind::Variable(reference) => at(self.variable(*reference)),
            ast::TermKind::Numeral(value) => at(self.numeral(*value, term.span)),
            ast::TermKind::Hole => at(TermKind::Hole(self.name(term.span).into())),
            ast::TermKind::Abstraction(binders, body) => {
                self.abstraction(binders, term.span, None, &|it| it.term(body))
            }
            ast::TermKind::Application(head, arguments) => {
                self.application(head, arguments, term.span)
            }
            ast::TermKind::Let(binding, body) => self.let_in(binding, body, term.span),
            ast::TermKind::LetPattern(parts) => self.let_pattern(parts, term.span),
            ast::TermKind::Ascription(inner, ty) => {
                let inner = self.term(inner);
                let ty = self.annotation_of(&inner, ty);
                at(TermKind::Ascribe(inner, ty))
            }
            ast::TermKind::Record(fields) => self.record(fields, term.span),
            ast::TermKind::Projection(record, label) => {
                at(TermKind::Project(self.before_suffix(record), self.label(*label)))
            }
            ast::TermKind::Package(witness, contents) => {
                at(TermKind::Pack(self.annotation(witness), self.term(contents), None))
            }
            ast::TermKind::Unpacking(opening, body) => self.unpacking(opening, body, term.span),
            ast::TermKind::Match(subject, arms) => self.match_with(subject, arms, term.span),
            ast::TermKind::As(inner, ty) => self.ascribed(inner, ty, term.span),
            ast::TermKind::Pair(first, second) => {
                self.applied(Sugar::Pair, &[first, second], term.span)
            }
            ast::TermKind::PairTail(first, second) => {
                self.applied(Sugar::PairTail, &[first, second], term.span)
            }
            ast::TermKind::Conditional(parts) => {
                self.applied(Sugar::Conditional, &parts.each_ref(), term.span)
            }
            ast::TermKind::Sequence(first, second) => self.sequence(first, second, term.span),
        }
    }

    #[inline(never)]
    fn let_in(&mut self, binding: &ast::Binding, body: &ast::Term, span: Span) -> Term {
        let (name, is_recursive) = (binding.name, binding.query.recursive.is_some());
        if is_recursive {
            self.bind(name);
        }
        self.being_bound.push(name);
        let Query { term: bound, against } = self.right_side(&binding.query);
        self.being_bound.pop();
        if !is_recursive {
            self.bind(name);
        }
        let since = self.resolution.errors.len();
        let body = self.term(body);
        self.locals.pop();
        if self.resolution.errors.len() > since && self.is_meant_as_pattern(binding, since) {
            return self.unresolved(span);
        }
        let form = if is_recursive { TermKind::LetRec } else { TermKind::Let };
        Term::new(form(self.binder(name).into(), against, bound, body), span)
    }

    pub(super) fn binder(&self, span: Span) -> Binder {
        Binder { name: self.types.name(self.name(span)), span }
    }

    pub(super) fn bind(&mut self, span: Span) {
        self.mention(span, Sort::Term, || Referent::Local(span));
        self.push_local(span, Some(span));
    }

    fn push_local(&mut self, name: Span, binder: Option<Span>) {
        let level = Level(self.locals.len());
        self.use_counts.truncate(level.0);
        self.use_counts.push(Default::default());
        self.locals.push(self.name(name), TermBinding { level, binder });
    }

    pub(super) fn with_local(
        &mut self,
        span: Span,
        inside: impl FnOnce(&mut Self) -> Term,
    ) -> Term {
        self.bind(span);
        let term = inside(self);
        self.locals.pop();
        term
    }

    pub(super) fn with_local_type(
        &mut self,
        name: Span,
        inside: impl FnOnce(&mut Self) -> Term,
    ) -> Term {
        self.bind_type(name, TypeBinding::Variable(Level(self.type_depth)));
        self.type_depth += 1;
        let term = inside(self);
        self.type_depth -= 1;
        self.local_types.pop();
        term
    }

    #[inline(never)]
    pub(super) fn abstraction(
        &mut self,
        binders: &[ast::Parameter],
        span: Span,
        sugar: Option<Sugar>,
        body: &dyn Fn(&mut Self) -> Term,
    ) -> Term {
        let Some((binder, rest)) = binders.split_first() else { return body(self) };
        if is_stack_low() {
            return on_fresh_segment(|| self.abstraction(binders, span, sugar, body));
        }
        let inner = rest.first().map_or(span, |next| next.name().to(span));
        let inside = |resolver: &mut Self| resolver.abstraction(rest, inner, sugar, body);
        let kind = match binder {
            ast::Parameter::Term(name, domain) => {
                let domain = domain.as_ref().map(|ty| self.annotation(ty));
                let body = self.with_local(*name, inside);
                if domain.is_none() && self.meant_as_types.contains(name) {
                    // That is reported already, and this `λ` has no sensible type.
                    return self.unresolved(span);
                }
                TermKind::Lambda(self.binder(*name), domain, body)
            }
            ast::Parameter::Pattern(pattern, domain) => {
                let domain = domain.as_ref().map(|ty| self.annotation(ty));
                let (x, body) = self.lambda_pattern(pattern, span, &inside);
                TermKind::Lambda(x, domain, body)
            }
            ast::Parameter::Type(name, bound) => {
                let bound = bound.as_ref().map(|it| self.bound(it));
                let body = self.with_local_type(*name, inside);
                if bound.is_some() && self.lacks_subtyping {
                    // Without its bound, the body would fail wherever it relies on that.
                    return self.unresolved(span);
                }
                TermKind::TypeLambda(self.binder(*name), bound.map(Box::new), body)
            }
        };
        Term::spelled(kind, span, sugar)
    }

    /// `(f x) y` is the one spine `f x y`, so applications in head position are flattened.
    fn application(&mut self, mut head: &ast::Term, last: &[ast::Argument], span: Span) -> Term {
        let mut runs = SmallVec::<[&[ast::Argument]; 1]>::from_buf([last]);
        while let ast::TermKind::Application(inner, arguments) = &*head.kind {
            runs.push(arguments);
            head = inner;
        }
        let length = runs.iter().map(|run| run.len()).sum();
        if length > limits::SPINE_ARGUMENTS {
            self.types.meter.stop(Limit::SpineLength);
        }
        let mut head = self.term(head);
        let mut arguments = Vec::with_capacity(length);
        if let Some(inner) = head.sugared_head().cloned() {
            arguments.extend_from_slice(head.arguments());
            head = inner;
        }
        while let Some(run) = runs.pop() {
            for argument in run {
                let operand = match &argument.kind {
                    ArgumentKind::Term(term) => Operand::Term(self.term(term)),
                    ArgumentKind::Type(ty, span) => {
                        Operand::Type(Annotation { ty: self.ty(ty), span: *span })
                    }
                    ArgumentKind::Skipped(span) => Operand::Skipped(*span),
                };
                arguments.push(Argument { operand, applied: argument.applied });
            }
        }
        if let (TermKind::Local(level), Some(first)) = (head.kind(), arguments.first()) {
            self.use_counts[level.0].with_type_argument += u32::from(first.term().is_none());
        }
        if arguments.iter().filter_map(Argument::term).any(|it| self.is_misplaced_type(it)) {
            // Its brackets are missing, so typing the spine would only report that again.
            return self.unresolved(span);
        }
        Term::apply(head, arguments)
    }

    #[inline(never)]
    pub(super) fn unresolved(&self, span: Span) -> Term {
        let words: Vec<&str> = self.name(span).split_whitespace().take(12).collect();
        Term::new(TermKind::Unresolved(words.join(" ").into(), Ty::INVALID), span)
    }

    #[inline(never)]
    fn numeral(&mut self, value: u64, span: Span) -> TermKind {
        if let Some(naturals) = self.context.builtins.naturals {
            return TermKind::Numeral(value, naturals);
        }
        let message = "numerals need the prelude, which is not loaded";
        self.report(Diagnostic::new(Code::UnboundType, span, message));
        TermKind::Unresolved(self.name(span).into(), Ty::INVALID)
    }

    #[inline(never)]
    fn variable(&mut self, reference: Reference) -> TermKind {
        let name = self.name(reference.name);
        let skipped = match self.locals.lookup(name, reference.skipped) {
            Ok(binding) => {
                let referent = || binding.binder.map_or(Referent::Own, Referent::Local);
                self.mention(reference.name, Sort::Term, referent);
                self.use_counts[binding.level.0].all += 1;
                return TermKind::Local(binding.level);
            }
            Err(skipped) => skipped,
        };
        let written = self.name(reference.span);
        let found = self.context.terms_named(name).nth(skipped);
        self.mention(reference.name, Sort::Term, || match found {
            Some(Binding::Declared(global)) => Referent::Declared(global.symbol.clone()),
            Some(Binding::Failed(_)) => Referent::Latest,
            None => Referent::Unbound,
        });
        let ty = match found {
            Some(Binding::Declared(global)) => {
                self.resolution.uses.push(global.symbol.clone());
                return TermKind::Global(global.clone());
            }
            // What failed before may be this very definition, typed again.
            Some(Binding::Failed(_))
                if self.context.terms_named(name).all(|it| it.declared().is_none())
                    && self.lacks_rec(written, reference.span) =>
            {
                Ty::INVALID
            }
            Some(Binding::Failed(ty)) => {
                self.resolution.failed_uses.push(reference.span);
                *ty
            }
            // Pierce's checkers have `inert [T]`, which is what `bot [T]` is.
            None if written == "inert" && self.context.builtins.get(Builtin::Bot).is_some() => {
                return self.builtin(Builtin::Bot, reference.span);
            }
            None if self.lacks_rec(written, reference.span) => Ty::INVALID,
            None => {
                self.unbound_variable(written, reference.span);
                Ty::INVALID
            }
        };
        TermKind::Unresolved(written.into(), ty)
    }

    pub(super) fn is_type(&self, name: &str) -> bool {
        self.local_types.lookup(type_key(name), 0).is_ok()
            || self.context.visible_type(name).is_some()
            || self.context.calculus == Calculus::FSub && Builtins::extreme(name).is_some()
    }

    fn is_misplaced_type(&self, term: &Term) -> bool {
        matches!(term.kind(), TermKind::Unresolved(name, _) if self.is_type(name))
    }
}
