//! Terms. A `λ` among arguments keeps its parentheses even when it comes last.

use super::output::{BinderId, Namespace};
use super::types::Slot;
use super::{Highlight, Writer};
use crate::base::{Role, deeper};
use crate::syntax::Span;
use crate::system_f::{Annotation, Argument, Binder, Operand, Term, TermKind};

fn extends_right(term: &Term) -> bool {
    match term.kind() {
        TermKind::Lambda(..) | TermKind::TypeLambda(..) | TermKind::Let(..) => true,
        TermKind::Local(_)
        | TermKind::Global(_)
        | TermKind::Numeral(..)
        | TermKind::Apply(..)
        | TermKind::Ascribe(..)
        | TermKind::Hole(_)
        | TermKind::Unresolved(..) => false,
    }
}

/// Whether `inner` shares the `λ` or `Λ` of the binder before it, as it did in the source.
fn shares_symbol(outer: &Term, inner: &Term) -> bool {
    let ((TermKind::Lambda(first, None, _), TermKind::Lambda(second, None, _))
    | (TermKind::TypeLambda(first, _), TermKind::TypeLambda(second, _))) =
        (outer.kind(), inner.kind())
    else {
        return false;
    };
    inner.span().start == second.span.start && first.span.is_written() == second.span.is_written()
}

impl Writer<'_> {
    pub fn term(&mut self, term: &Term) {
        if !self.out.has_room() {
            return;
        }
        let was_marked = self.out.marked;
        let marked_arguments = match self.highlight {
            Highlight::Part(part, arguments) if part.is(term) => Some(arguments),
            _ => None,
        };
        if marked_arguments.is_some() {
            // A node can be shared, and only its first use is meant.
            self.highlight = Highlight::Nothing;
        }
        self.out.marked |= marked_arguments.is_some();
        deeper(|| match term.kind() {
            TermKind::Local(level) => self.local(*level),
            TermKind::Global(global) => self.global(&global.symbol),
            TermKind::Numeral(value, _) => self.out.spelled(Role::Number, value.to_string().into()),
            TermKind::Lambda(..) | TermKind::TypeLambda(..) => self.abstraction(term, true),
            TermKind::Apply(head, arguments) => {
                self.spine(head, arguments.iter().cloned(), marked_arguments);
            }
            TermKind::Let(binder, declared, bound, body) => {
                self.let_in(binder, *declared, bound, body)
            }
            TermKind::Ascribe(term, annotation) => {
                self.out.plain("(");
                self.term(term);
                self.annotation(" : ", Some(*annotation), "");
                self.out.plain(")");
            }
            TermKind::Hole(name) => self.out.spelled(Role::Meta, name.clone()),
            TermKind::Unresolved(name, _) => self.out.spelled(Role::Variable, name.clone()),
        });
        self.out.marked = was_marked;
    }

    pub fn argument_term(&mut self, term: &Term) {
        self.operand(term, extends_right(term) || matches!(term.kind(), TermKind::Apply(..)));
    }

    fn operand(&mut self, term: &Term, parenthesized: bool) {
        let parenthesized = parenthesized && !self.out.is_full();
        self.out.plain(if parenthesized { "(" } else { "" });
        self.term(term);
        self.out.plain(if parenthesized { ")" } else { "" });
    }

    /// Marking, if it is on for this spine alone, ends after `marked` arguments.
    pub fn spine(
        &mut self,
        head: &Term,
        arguments: impl Iterator<Item = Argument>,
        marked: Option<usize>,
    ) {
        self.operand(head, extends_right(head));
        for (position, argument) in arguments.enumerate() {
            self.out.marked &= marked != Some(position);
            self.out.plain(" ");
            if self.out.is_full() {
                self.out.has_room();
                return;
            }
            match &argument.operand {
                Operand::Term(term) => self.argument_term(term),
                Operand::Type(annotation) => self.annotation("[", Some(*annotation), "]"),
                Operand::Skipped(_) => {
                    self.out.has_room();
                    self.out.plain("[_]");
                }
            }
        }
    }

    /// Runs `write` with marking on if it writes an addition that is to be highlighted.
    fn addition<T>(&mut self, span: Span, write: impl FnOnce(&mut Self) -> T) -> T {
        let was_marked = self.out.marked;
        self.out.marked |= matches!(self.highlight, Highlight::Additions) && !span.is_written();
        let written = write(self);
        self.out.marked = was_marked;
        written
    }

    fn annotation(
        &mut self,
        before: &'static str,
        annotation: Option<Annotation>,
        after: &'static str,
    ) {
        let Some(Annotation { ty, span }) = annotation else { return };
        self.addition(span, |writer| {
            writer.out.plain(before);
            writer.ty(ty, Slot::WHOLE, None);
            writer.out.plain(after);
        });
    }

    fn abstraction(&mut self, term: &Term, with_symbol: bool) {
        let (symbol, namespace, binder, domain, body) = match term.kind() {
            TermKind::Lambda(binder, domain, body) => {
                ("λ", Namespace::Terms, binder, *domain, body)
            }
            TermKind::TypeLambda(binder, body) => ("Λ", Namespace::Types, binder, None, body),
            TermKind::Local(_)
            | TermKind::Global(_)
            | TermKind::Numeral(..)
            | TermKind::Apply(..)
            | TermKind::Let(..)
            | TermKind::Ascribe(..)
            | TermKind::Hole(_)
            | TermKind::Unresolved(..) => return,
        };
        let is_highlighted = matches!(self.highlight, Highlight::Part(part, _) if part.is(body));
        let continues = shares_symbol(term, body) && !self.out.is_full() && !is_highlighted;
        let id = self.addition(binder.span, |writer| {
            writer.out.word(Role::Keyword, if with_symbol { symbol } else { "" });
            let id = writer.out.binder(namespace, &binder.name);
            writer.annotation(":", domain, "");
            writer.out.plain(if continues { "" } else { "." });
            id
        });
        self.out.plain(" ");
        self.under(namespace, id, |writer| {
            if continues && writer.out.has_room() {
                deeper(|| writer.abstraction(body, false));
            } else {
                writer.term(body);
            }
        });
    }

    fn let_in(&mut self, binder: &Binder, declared: Option<Annotation>, bound: &Term, body: &Term) {
        self.out.word(Role::Keyword, "let ");
        let id = self.out.binder(Namespace::Terms, &binder.name);
        self.annotation(" : ", declared, "");
        self.out.plain(" = ");
        self.term(bound);
        self.out.word(Role::Keyword, " in ");
        self.under(Namespace::Terms, id, |writer| writer.term(body));
    }

    fn under(&mut self, namespace: Namespace, id: BinderId, body: impl FnOnce(&mut Self)) {
        self.out.open(id);
        self.binders(namespace).push(id);
        body(self);
        self.binders(namespace).pop();
        self.out.close(id);
    }

    fn binders(&mut self, namespace: Namespace) -> &mut Vec<BinderId> {
        if namespace == Namespace::Terms { &mut self.terms } else { &mut self.variables }
    }
}
