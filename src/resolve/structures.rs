//! Names and labels in records and packages.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Referent, Resolver};
use crate::base::{Limit, code, limits, text};
use crate::syntax::ast::{self, Field};
use crate::syntax::{Code, Diagnostic, Span, is_capitalized};
use crate::system_f::{Binder, Labels, Name, Sort, Term, TermKind, Ty, TyKind, Unpacked};

impl Resolver<'_> {
    /// `t.01` is `t.1`.
    pub(super) fn label(&self, span: Span) -> Binder {
        self.mention(span, Sort::Term, || Referent::Label);
        let name = self.name(span).trim_start_matches('0');
        Binder { name: if name.is_empty() { "0" } else { name }.into(), span }
    }

    /// `None` if one is repeated.
    pub(super) fn labels<T>(
        &mut self,
        fields: &[Field<T>],
        span_of: fn(&T) -> Span,
    ) -> Option<Labels> {
        let (mut names, mut seen) = (Vec::new(), FxHashMap::<Name, Span>::default());
        for (field, number) in fields.iter().zip(1_usize..) {
            let positional =
                || Binder { name: number.to_string().into(), span: span_of(&field.value) };
            let Binder { name, span } = field.label.map_or_else(positional, |it| self.label(it));
            if let Some(first) = seen.insert(name.clone(), span) {
                let message = text!["the label ", code(&*name), " appears twice in this record"];
                self.report(
                    Diagnostic::new(Code::Syntax, span, message).related(first, "first here"),
                );
            }
            names.push(name);
        }
        (seen.len() == names.len()).then(|| Labels::new(names))
    }

    #[inline(never)]
    pub(super) fn record_type(&mut self, fields: &[Field<ast::Type>]) -> Ty {
        let types = fields.iter().map(|field| self.ty(&field.value)).collect();
        let labels = self.labels(fields, |ty| ty.span);
        labels.map_or(Ty::INVALID, |labels| self.types.intern(TyKind::Record(labels, types)))
    }

    #[inline(never)]
    pub(super) fn record(&mut self, fields: &[Field<ast::Term>], span: Span) -> Term {
        let terms = fields.iter().map(|field| self.term(&field.value)).collect();
        match self.labels(fields, |term| term.span) {
            Some(labels) => Term::new(TermKind::Record(labels, terms), span),
            None => self.unresolved(span),
        }
    }

    /// The term before a `.l` or `as T`.
    #[inline(never)]
    pub(super) fn before_suffix(&mut self, term: &ast::Term) -> Term {
        if self.nesting >= limits::NESTING {
            self.types.meter.stop(Limit::Nesting);
            return Term::stand_in(Ty::INVALID);
        }
        self.nesting += 1;
        let term = self.term(term);
        self.nesting -= 1;
        term
    }

    #[inline(never)]
    pub(super) fn unpacking(
        &mut self,
        opening: &ast::Opening,
        body: &ast::Term,
        span: Span,
    ) -> Term {
        let package = self.term(&opening.package.term);
        let since = self.resolution.errors.len();
        let body =
            self.with_local_type(opening.ty, |it| it.with_local(opening.name, |it| it.term(body)));
        if !is_capitalized(self.name(opening.ty)) && self.takes_back_uses(since, &[opening.ty]) {
            let message =
                text!["this opens a package, so ", code(self.name(opening.ty)), " is a type"];
            let advice =
                "to take a record apart, write its labels: `{x = a, y = b}`, or `{1 = a, 2 = b}`";
            self.report(Diagnostic::new(Code::UnboundVariable, opening.ty, message).help(advice));
            return self.unresolved(span);
        }
        let names = Unpacked { ty: self.binder(opening.ty), term: self.binder(opening.name) };
        Term::new(TermKind::Unpack(Rc::new(names), package, body), span)
    }
}
