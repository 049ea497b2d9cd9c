//! Names in terms. The rarer forms are kept out of line, so that deep terms take little stack.

use super::{Resolver, TermBinding, TypeBinding};
use crate::base::{Limit, code, deeper, limits, text};
use crate::syntax::ast::{self, ArgumentKind, Reference};
use crate::syntax::{Code, Diagnostic, Span};
use crate::system_f::name::type_key;
use crate::system_f::{
    Annotation, Argument, Binder, Binding, Level, Operand, Query, Term, TermKind, Ty,
};

impl Resolver<'_> {
    pub fn query(&mut self, query: &ast::Query) -> Query {
        let term = self.term(&query.term);
        Query { term, against: query.against.as_ref().map(|ty| self.annotation(ty)) }
    }

    fn term(&mut self, term: &ast::Term) -> Term {
        let at = |kind: TermKind| Term::new(kind, term.span);
        deeper(|| match &*term.kind {
            ast::TermKind::Variable(reference) => at(self.variable(*reference)),
            ast::TermKind::Numeral(value) => at(self.numeral(*value, term.span)),
            ast::TermKind::Hole => at(TermKind::Hole(self.name(term.span).into())),
            ast::TermKind::Abstraction(binders, body) => self.abstraction(binders, body, term.span),
            ast::TermKind::Application(head, arguments) => {
                self.application(head, arguments, term.span)
            }
            ast::TermKind::Let(binding, body) => {
                let Query { term: bound, against } = self.query(&binding.query);
                let body = self.with_local(binding.name, |resolver| resolver.term(body));
                at(TermKind::Let(self.binder(binding.name), against, bound, body))
            }
            ast::TermKind::Ascription(inner, ty) => {
                at(TermKind::Ascribe(self.term(inner), self.annotation(ty)))
            }
        })
    }

    fn binder(&self, span: Span) -> Binder {
        Binder { name: self.name(span).into(), span }
    }

    fn with_local(&mut self, span: Span, inside: impl FnOnce(&mut Self) -> Term) -> Term {
        let (name, level) = (self.name(span), Level(self.locals.len()));
        self.locals.push(name, TermBinding { level, span });
        let term = inside(self);
        self.locals.pop();
        term
    }

    #[inline(never)]
    fn abstraction(&mut self, binders: &[ast::Parameter], body: &ast::Term, span: Span) -> Term {
        let Some((binder, rest)) = binders.split_first() else { return self.term(body) };
        let inner = match rest.first() {
            Some(ast::Parameter::Term(name, _) | ast::Parameter::Type(name)) => name.to(span),
            None => span,
        };
        let inside = |resolver: &mut Self| deeper(|| resolver.abstraction(rest, body, inner));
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
            ast::Parameter::Type(name) => {
                self.bind_type(*name, TypeBinding::Variable(Level(self.type_depth)));
                self.type_depth += 1;
                let body = inside(self);
                self.type_depth -= 1;
                self.local_types.pop();
                TermKind::TypeLambda(self.binder(*name), body)
            }
        };
        Term::new(kind, span)
    }

    /// `(f x) y` is the one spine `f x y`, so applications in head position are flattened.
    fn application(&mut self, mut head: &ast::Term, last: &[ast::Argument], span: Span) -> Term {
        let mut runs = Vec::new();
        while let ast::TermKind::Application(inner, arguments) = &*head.kind {
            runs.push(arguments);
            head = inner;
        }
        let written = || runs.iter().rev().flat_map(|run| run.iter()).chain(last);
        let length = runs.iter().map(|run| run.len()).sum::<usize>() + last.len();
        if length > limits::SPINE_ARGUMENTS {
            self.types.meter.stop(Limit::SpineLength);
        }
        if self.name(head.span) == "if" && self.reports_conditional(head, &mut written()) {
            return self.unresolved(span);
        }
        let (head, mut arguments) = (self.term(head), Vec::with_capacity(length));
        arguments.extend(written().map(|argument| Argument {
            applied: argument.applied,
            operand: match &argument.kind {
                ArgumentKind::Term(term) => Operand::Term(self.term(term)),
                ArgumentKind::Type(ty, span) => {
                    Operand::Type(Annotation { ty: self.ty(ty), span: *span })
                }
                ArgumentKind::Skipped(span) => Operand::Skipped(*span),
            },
        }));
        if arguments
            .iter()
            .filter_map(Argument::term)
            .any(|argument| self.is_misplaced_type(argument))
        {
            // Its brackets are missing, so typing the spine would only report that again.
            return self.unresolved(span);
        }
        Term::apply(head, arguments)
    }

    /// `if … then … else …` parses as an application, with `then` unbound.
    #[inline(never)]
    fn reports_conditional(
        &mut self,
        head: &ast::Term,
        arguments: &mut dyn Iterator<Item = &ast::Argument>,
    ) -> bool {
        let mut terms = arguments.filter_map(|it| {
            if let ArgumentKind::Term(term) = &it.kind { Some(term.span) } else { None }
        });
        let Some(then) = terms.find(|&span| self.name(span) == "then") else { return false };
        if self.locals.lookup("then", 0).is_ok()
            || self.context.terms_named("then").next().is_some()
        {
            return false;
        }
        let error =
            Diagnostic::new(Code::Syntax, head.span.to(then), "there is no `if … then … else`");
        self.report(error.help("the prelude's `if` is an ordinary function: write `if b x y`"));
        true
    }

    #[inline(never)]
    fn unresolved(&self, span: Span) -> Term {
        let words: Vec<&str> = self.name(span).split_whitespace().take(12).collect();
        Term::new(TermKind::Unresolved(words.join(" ").into(), Ty::INVALID), span)
    }

    #[inline(never)]
    fn numeral(&mut self, value: u64, span: Span) -> TermKind {
        if let Some(naturals) = self.context.naturals {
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
            Ok(binding) => return TermKind::Local(binding.level),
            Err(skipped) => skipped,
        };
        let written = self.name(reference.span);
        let ty = match self.context.terms_named(name).nth(skipped) {
            Some(Binding::Declared(global)) => {
                self.resolution.uses.push(global.symbol.clone());
                return TermKind::Global(global.clone());
            }
            Some(Binding::Failed(ty)) => {
                self.resolution.failed_uses.push(reference.span);
                *ty
            }
            None => {
                self.report(self.unbound_variable(written, reference.span));
                Ty::INVALID
            }
        };
        TermKind::Unresolved(written.into(), ty)
    }

    fn is_type(&self, name: &str) -> bool {
        self.local_types.lookup(type_key(name), 0).is_ok()
            || self.context.visible_type(name).is_some()
    }

    fn is_misplaced_type(&self, term: &Term) -> bool {
        matches!(term.kind(), TermKind::Unresolved(name, _) if self.is_type(name))
    }

    #[cold]
    fn unbound_variable(&self, name: &str, span: Span) -> Diagnostic {
        let error = |message| Diagnostic::new(Code::UnboundVariable, span, message);
        if self.is_type(name) {
            return error(text![code(name), " is a type, but a term is needed here"]).help(text![
                "a type argument goes in brackets, ",
                code("f [T]"),
                ", an alias is ",
                code("type A = T"),
                ", and ",
                code(format!(":info {name}")),
                " describes this type",
            ]);
        }
        let declared = self.context.visible_terms().map(|global| &**global.symbol.name());
        let help = match name {
            "help" | "quit" => {
                Some(text!["commands start with a colon: ", code(format!(":{name}"))])
            }
            "exit" => Some(text!["`:quit` leaves"]),
            "of" => Some(text!["there is no `case … of`: `case s f g` is an ordinary function"]),
            _ if self.being_defined == Some(name) => {
                Some(text!["a definition cannot be recursive: use a fold, such as `foldNat`"])
            }
            _ => self.suggestion(name, declared.chain(self.locals.names())),
        };
        error(text!["there is no variable ", code(name), " in scope"]).help(help)
    }
}
