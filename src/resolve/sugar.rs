//! Where sugar ends. Each form becomes what it stands for, with a mark and the spans of its parts.

use super::Resolver;
use crate::base::{Shared, code, text};
use crate::syntax::ast::{self, Parameter, TypeKind};
use crate::syntax::{Code, Diagnostic, Span};
use crate::system_f::{
    Annotation, Argument, Binder, Builtin, Operand, Query, Sugar, Term, TermKind, Ty,
};

impl Resolver<'_> {
    /// The prelude's term, whatever hides its name.
    pub(super) fn builtin(&mut self, builtin: Builtin, span: Span) -> TermKind {
        let Some(global) = self.context.builtins.get(builtin) else {
            let name = builtin.name();
            let message = text!["this needs the prelude's ", code(name), ", which is not loaded"];
            self.report(Diagnostic::new(Code::UnboundVariable, span, message));
            return TermKind::Unresolved(name.into(), Ty::INVALID);
        };
        self.resolution.uses.push(global.symbol.clone());
        TermKind::Global(global.clone())
    }

    /// `pair t u` or `if b t u`. The head stands at the first character.
    #[inline(never)]
    pub(super) fn applied(&mut self, sugar: Sugar, parts: &[&ast::Term], span: Span) -> Term {
        let (builtin, length) = match sugar {
            Sugar::Conditional => (Builtin::If, "if".len()),
            _ => (Builtin::Pair, usize::from(sugar == Sugar::Pair)),
        };
        let opening = Span::new(span.range().start..span.range().start + length);
        let head = Term::spelled(self.builtin(builtin, span), opening, Some(sugar));
        let argument = |(part, count): (&&ast::Term, usize)| Argument {
            operand: Operand::Term(self.term(part)),
            applied: if count == parts.len() { span } else { span.to(part.span) },
        };
        Term::apply(head, parts.iter().zip(1..).map(argument).collect())
    }

    #[inline(never)]
    pub(super) fn ascribed(&mut self, inner: &ast::Term, ty: &ast::Type, span: Span) -> Term {
        let kind = TermKind::Ascribe(self.before_suffix(inner), self.annotation(ty));
        Term::spelled(kind, span, Some(Sugar::As))
    }

    /// `let _ : Unit = t in u`.
    #[inline(never)]
    pub(super) fn sequence(&mut self, first: &ast::Term, second: &ast::Term, span: Span) -> Term {
        let unit = Term::made(self.builtin(Builtin::Unit, span));
        let declared = Annotation::inferred(unit.as_global().map_or(Ty::INVALID, |it| it.ty));
        let first = self.term(first);
        let second = self.with_local(Span::default(), |it| it.term(second));
        let unnamed = Binder { name: "_".into(), span: Span::default() };
        Term::spelled(
            TermKind::Let(unnamed.into(), Some(declared), first, second),
            span,
            Some(Sugar::Sequence),
        )
    }

    /// `term`, checked against the type that stands left of its `=` if there is one.
    pub(super) fn with_result(&mut self, term: &ast::Term, result: Option<&ast::Type>) -> Term {
        let Some(result) = result else { return self.term(term) };
        let kind = TermKind::Ascribe(self.term(term), self.annotation(result));
        Term::spelled(kind, term.span, Some(Sugar::Result))
    }

    /// With a type for the result and every parameter, they make one signature that checks bare
    /// `λ`s. Otherwise each `λ` keeps its own annotation, and the term synthesizes.
    #[inline(never)]
    pub(super) fn with_parameters(&mut self, query: &ast::Query) -> Query {
        let ast::Query { parameters, term, against, .. } = query;
        let span = parameters.first().map_or(term.span, |first| first.name().to(term.span));
        let sugar = Some(Sugar::Parameter);
        let Some(signature) = against.as_ref().and_then(|result| signature(parameters, result))
        else {
            let body = |it: &mut Self| it.with_result(term, against.as_ref());
            return Query { term: self.abstraction(parameters, span, sugar, &body), against: None };
        };
        let bare = |parameter: &Parameter| match parameter {
            Parameter::Term(name, _) => Parameter::Term(*name, None),
            Parameter::Pattern(pattern, _) => Parameter::Pattern(pattern.clone(), None),
            Parameter::Type(..) => parameter.clone(),
        };
        let bare: Vec<Parameter> = parameters.iter().map(bare).collect();
        let against = Some(self.annotation(&signature));
        Query { term: self.abstraction(&bare, span, sugar, &|it| it.term(term)), against }
    }
}

/// The type of a definition, if every parameter has one. It gets the span of the result type, which is
/// the only part of it that the body can contradict.
fn signature(parameters: &[Parameter], result: &ast::Type) -> Option<ast::Type> {
    parameters.iter().rev().try_fold(result.clone(), |rest, parameter| {
        let kind = match parameter {
            Parameter::Term(_, domain) | Parameter::Pattern(_, domain) => {
                TypeKind::Arrow(domain.clone()?, rest)
            }
            Parameter::Type(name, bound) => {
                TypeKind::Forall(vec![*name], bound.clone().map(Box::new), rest)
            }
        };
        Some(ast::Type { kind: Shared::new(kind), span: result.span })
    })
}
