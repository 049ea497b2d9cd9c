//! Terms. A `λ` among arguments keeps its parentheses even when it comes last.

use super::output::BinderId;
use super::patterns::Leaves;
use super::precedence::Slot;
use super::sugar::sugared;
use super::{Highlight, Writer};
use crate::base::{Role, deeper};
use crate::syntax::Span;
use crate::system_f::{
    Annotation, Argument, Binder, Meaning, Operand, Sort, Sugar, Term, TermKind,
};

/// How far a printed term reaches, which decides where it needs parentheses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Atom,
    Application,
    /// It would take in whatever follows.
    Right,
}

pub fn reach(term: &Term) -> Reach {
    match term.kind() {
        TermKind::Apply(..) => match sugared(term) {
            None => Reach::Application,
            Some(Sugar::Conditional) => Reach::Right,
            Some(_) => Reach::Atom,
        },
        TermKind::Let(..) if term.sugar() == Some(Sugar::Sequence) => Reach::Atom,
        TermKind::Ascribe(..) if term.sugar() == Some(Sugar::As) => Reach::Right,
        TermKind::Lambda(..)
        | TermKind::TypeLambda(..)
        | TermKind::Let(..)
        | TermKind::LetRec(..)
        | TermKind::Unpack(..)
        | TermKind::Match(..) => Reach::Right,
        TermKind::Local(_)
        | TermKind::Global(_)
        | TermKind::Numeral(..)
        | TermKind::Ascribe(..)
        | TermKind::Record(..)
        | TermKind::Project(..)
        | TermKind::Pack(..)
        | TermKind::Hole(_)
        | TermKind::Unresolved(..) => Reach::Atom,
    }
}

/// Whether `inner` shares the `λ` or `Λ` of the binder before it, as it did in the source.
fn shares_symbol(outer: &Term, inner: &Term) -> bool {
    let ((TermKind::Lambda(first, None, _), TermKind::Lambda(second, None, _))
    | (TermKind::TypeLambda(first, None, _), TermKind::TypeLambda(second, None, _))) =
        (outer.kind(), inner.kind())
    else {
        return false;
    };
    // Two that nobody wrote start at the same place, which is nowhere.
    inner.span().start == second.span.start
        && !Binder::is_pattern(&second.name)
        && first.span.is_written() == second.span.is_written()
}

/// [`Term::binding`], with the sort of name that is bound.
pub fn binding(term: &Term) -> Option<(Sort, &Binder, &Term)> {
    let is_lambda = matches!(term.kind(), TermKind::Lambda(..));
    let sort = if is_lambda { Sort::Term } else { Sort::Type };
    term.binding().map(|(binder, body)| (sort, binder, body))
}

/// What a `λ` or `Λ` binds, once it is written, and the term in its scope.
pub struct Bound<'t> {
    sort: Sort,
    id: BinderId,
    leaves: Leaves,
    body: &'t Term,
}

impl Writer<'_> {
    pub fn term(&mut self, term: &Term) {
        if !self.out.take_room() {
            return;
        }
        let was_marked = self.out.marked;
        let mut marked_arguments = None;
        if let Highlight::Part(part, arguments) = self.highlight
            && part.is(term)
        {
            marked_arguments = Some(arguments);
            self.out.marked = true;
            // A node can be shared, and only its first use is meant.
            self.highlight = Highlight::Nothing;
        }
        deeper(|| match term.kind() {
            TermKind::Local(level) => self.local(*level),
            TermKind::Global(global) if matches!(global.meaning, Meaning::Trusted) => {
                self.out.spelled(Role::Variable, global.symbol.name().clone());
            }
            TermKind::Global(global) => self.global(&global.symbol),
            TermKind::Numeral(value, _) => self.out.spelled(Role::Number, value.to_string().into()),
            TermKind::Lambda(..) | TermKind::TypeLambda(..) => self.abstraction(term, true),
            TermKind::Apply(head, arguments) => {
                self.spine(head, arguments.iter().cloned(), marked_arguments);
            }
            TermKind::Let(.., first, second) if term.sugar() == Some(Sugar::Sequence) => {
                self.sequence(first, second);
            }
            TermKind::Let(binder, declared, bound, body) => {
                self.let_in(binder, *declared, bound, body)
            }
            TermKind::LetRec(f, declared, bound, body) => self.let_rec(f, *declared, bound, body),
            TermKind::Ascribe(inner, annotation) if term.sugar() == Some(Sugar::As) => {
                self.argument_term(inner);
                self.out.word(Role::Keyword, " as ");
                self.ty(annotation.ty, Slot::WHOLE, None);
            }
            TermKind::Ascribe(term, annotation) => {
                self.out.plain("(");
                self.term(term);
                self.annotation(" : ", Some(*annotation), "");
                self.out.plain(")");
            }
            TermKind::Record(labels, fields) => {
                self.fields(labels, " = ", |writer, position| writer.term(&fields[position]));
            }
            TermKind::Project(record, label) => self.projection(record, label),
            TermKind::Pack(witness, contents, own) => self.package(*witness, contents, *own),
            TermKind::Unpack(names, package, body) => self.unpacking(names, package, body),
            TermKind::Match(subject, arms) => self.match_with(term, subject, arms),
            TermKind::Hole(name) => self.out.spelled(Role::Meta, name.clone()),
            TermKind::Unresolved(name, _) => self.out.spelled(Role::Variable, name.clone()),
        });
        self.out.marked = was_marked;
    }

    pub fn argument_term(&mut self, term: &Term) {
        self.operand(term, reach(term) > Reach::Atom);
    }

    pub fn operand(&mut self, term: &Term, parenthesized: bool) {
        let parenthesized = parenthesized && !self.out.is_full();
        self.out.plain(if parenthesized { "(" } else { "" });
        self.term(term);
        self.out.plain(if parenthesized { ")" } else { "" });
    }

    /// Marking, if it is on for this spine alone, ends after `marked` arguments.
    pub fn spine(
        &mut self,
        head: &Term,
        arguments: impl Iterator<Item = Argument> + Clone,
        marked: Option<usize>,
    ) {
        let taken = self.sugared_spine(head, arguments.clone());
        if taken == 0 {
            self.operand(head, reach(head) == Reach::Right);
        }
        for (position, argument) in arguments.enumerate().skip(taken) {
            self.out.marked &= marked != Some(position);
            self.out.plain(" ");
            if self.out.cuts_short() {
                return;
            }
            match &argument.operand {
                Operand::Term(term) => self.argument_term(term),
                Operand::Type(annotation) => self.annotation("[", Some(*annotation), "]"),
                Operand::Skipped(_) => {
                    self.out.take_room();
                    self.out.plain("[_]");
                }
            }
        }
    }

    /// Runs `write` with marking on if it writes an addition that is to be highlighted.
    pub fn addition<T>(&mut self, span: Span, write: impl FnOnce(&mut Self) -> T) -> T {
        let was_marked = self.out.marked;
        self.out.marked |= matches!(self.highlight, Highlight::Additions) && !span.is_written();
        let written = write(self);
        self.out.marked = was_marked;
        written
    }

    pub fn annotation(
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
        let Some((sort, binder, body)) = binding(term) else { return };
        let (symbol, domain) = (if sort == Sort::Term { "λ" } else { "Λ" }, term.annotation());
        let is_highlighted = matches!(self.highlight, Highlight::Part(part, _) if part.is(body));
        let continues = shares_symbol(term, body) && !self.out.is_full() && !is_highlighted;
        let bound = self.addition(binder.span, |writer| {
            writer.out.word(Role::Keyword, if with_symbol { symbol } else { "" });
            let bound = writer.variable(sort, binder, body);
            match domain {
                Some(written) if sort == Sort::Type => writer.bound("<:", written.ty, None),
                _ => writer.annotation(":", domain, ""),
            }
            writer.out.plain(if continues { "" } else { "." });
            bound
        });
        self.out.plain(" ");
        self.under_variable(bound, |writer, body| {
            if continues && writer.out.take_room() {
                deeper(|| writer.abstraction(body, false));
            } else {
                writer.term(body);
            }
        });
    }

    fn let_in(&mut self, binder: &Binder, declared: Option<Annotation>, bound: &Term, body: &Term) {
        self.out.word(Role::Keyword, "let ");
        let id = self.out.binder(Sort::Term, &binder.name);
        self.out.plain(" ");
        self.definition(bound, declared);
        self.out.word(Role::Keyword, " in ");
        self.under(Sort::Term, id, |writer| writer.term(body));
    }

    fn let_rec(&mut self, f: &Binder, declared: Option<Annotation>, bound: &Term, body: &Term) {
        self.out.word(Role::Keyword, "let rec ");
        let id = self.out.binder(Sort::Term, &f.name);
        self.out.plain(" ");
        self.under(Sort::Term, id, |writer| {
            writer.definition(bound, declared);
            writer.out.word(Role::Keyword, " in ");
            writer.term(body);
        });
    }

    /// Writes the variable of a `λ` or `Λ` with this `body`, or the pattern that it stands for.
    pub fn variable<'t>(&mut self, sort: Sort, x: &Binder, body: &'t Term) -> Bound<'t> {
        match body.lambda_pattern() {
            Some(arm) if Binder::is_pattern(&x.name) => {
                let (id, leaves) = (self.out.unprinted_binder(), self.bracketed(arm));
                Bound { sort, id, leaves, body: &arm.body }
            }
            _ => {
                let name = if Binder::is_pattern(&x.name) { &"p".into() } else { &x.name };
                Bound { sort, id: self.out.binder(sort, name), leaves: Leaves::default(), body }
            }
        }
    }

    pub fn under_variable(&mut self, bound: Bound<'_>, write: impl FnOnce(&mut Self, &Term)) {
        let Bound { sort, id, leaves, body } = bound;
        self.under(sort, id, |writer| writer.under_leaves(leaves, |writer| write(writer, body)));
    }

    pub fn under(&mut self, sort: Sort, id: BinderId, body: impl FnOnce(&mut Self)) {
        self.out.open(id);
        self.binders(sort).push(id);
        body(self);
        self.binders(sort).pop();
        self.out.close(id);
    }

    fn binders(&mut self, sort: Sort) -> &mut Vec<BinderId> {
        if sort == Sort::Term { &mut self.terms } else { &mut self.variables }
    }
}
