//! Sugar, printed as it was written wherever the term still has its shape.

use super::terms::{Reach, binding, reach};
use super::{Highlight, Printer, Size, Writer};
use crate::base::{Role, deeper};
use crate::syntax::Vocabulary;
use crate::system_f::{Annotation, Argument, Builtin, Level, Sort, Sugar, Term, TermKind, Ty};

/// The parts of the sugar that `head` came from, if those are its first arguments.
fn parts(head: &Term, arguments: impl Iterator<Item = Argument>) -> Option<Vec<Term>> {
    let count = head.sugared_arguments()?;
    let parts: Vec<Term> = arguments.take(count).map_while(|it| it.term().cloned()).collect();
    (parts.len() == count).then_some(parts)
}

/// The sugar that the whole of an application prints as.
pub fn sugared(term: &Term) -> Option<Sugar> {
    let (head, arguments) = (term.sugared_head()?, term.arguments());
    let is_whole = parts(head, arguments.iter().cloned())?.len() == arguments.len();
    if is_whole { head.sugar() } else { None }
}

/// Whether a variable of this name could be taken for a part of a conditional.
fn is_word(name: &str) -> bool {
    matches!(name, "then" | "else" | "match")
}

fn binds_word(term: &Term) -> bool {
    let binds = match term.kind() {
        TermKind::Lambda(x, ..) | TermKind::TypeLambda(x, ..) => is_word(&x.name),
        TermKind::Let(x, ..) | TermKind::LetRec(x, ..) => is_word(&x.name),
        TermKind::Unpack(names, ..) => is_word(&names.ty.name) || is_word(&names.term.name),
        TermKind::Match(_, arms) => {
            arms.iter().flat_map(|it| &*it.variables).any(|it| is_word(&it.name))
        }
        TermKind::Local(_)
        | TermKind::Global(_)
        | TermKind::Numeral(..)
        | TermKind::Apply(..)
        | TermKind::Ascribe(..)
        | TermKind::Record(..)
        | TermKind::Project(..)
        | TermKind::Pack(..)
        | TermKind::Hole(_)
        | TermKind::Unresolved(..) => false,
    };
    binds || term.children().any(|it| deeper(|| binds_word(it)))
}

fn has_worded_sugar(term: &Term) -> bool {
    matches!(term.sugar(), Some(Sugar::Conditional | Sugar::As))
        || term.children().any(|it| deeper(|| has_worded_sugar(it)))
}

fn without_worded_sugar(term: &Term) -> Term {
    if let Some(global) = term.as_global()
        && term.sugar() == Some(Sugar::Conditional)
    {
        return Term::new(TermKind::Global(global.clone()), term.span());
    }
    let term = term.map(|it, _, _| deeper(|| without_worded_sugar(it)), |ty| ty);
    let TermKind::Ascribe(inner, ty) = term.kind() else { return term };
    let sugar = term.sugar().filter(|&it| it != Sugar::As);
    Term::spelled(TermKind::Ascribe(inner.clone(), *ty), term.span(), sugar)
}

impl Printer<'_> {
    /// A whole term must read back. So where the words of `if … then` or `as` are also names, it
    /// is printed as what that sugar stands for.
    pub(super) fn unambiguous(self, term: &Term, highlight: Highlight<'_>) -> Term {
        let is_declared =
            |word: &&str| self.context.has_term(word) || self.context.arity(word).is_some();
        let is_at_risk = self.size == Size::Whole
            && !matches!(highlight, Highlight::Part(..))
            && self.types.meter.keeps_going()
            && has_worded_sugar(term)
            && (["then", "else", "match", "as"].iter().any(is_declared) || binds_word(term));
        if is_at_risk { without_worded_sugar(term) } else { term.clone() }
    }
}

impl Writer<'_> {
    /// Writes the start of a spine as a pair or conditional, and says how many arguments that took.
    pub fn sugared_spine(
        &mut self,
        head: &Term,
        mut arguments: impl Iterator<Item = Argument> + Clone,
    ) -> usize {
        let Some(parts) = parts(head, arguments.clone()) else { return 0 };
        match &parts[..] {
            [first, second] => self.pair(first, second),
            [condition, yes, no] => {
                let is_applied = arguments.nth(parts.len()).is_some();
                self.out.plain(if is_applied { "(" } else { "" });
                self.conditional(condition, yes, no);
                self.out.plain(if is_applied { ")" } else { "" });
            }
            _ => return 0,
        }
        parts.len()
    }

    fn pair(&mut self, first: &Term, second: &Term) {
        let mut rest = second;
        self.out.plain("(");
        self.term(first);
        while sugared(rest) == Some(Sugar::PairTail)
            && !self.out.is_full()
            && let [Some(next), Some(later)] = [0, 1].map(|it| rest.arguments()[it].term())
        {
            self.out.plain(", ");
            self.term(next);
            rest = later;
        }
        self.out.plain(", ");
        self.term(rest);
        self.out.plain(")");
    }

    fn conditional(&mut self, condition: &Term, yes: &Term, no: &Term) {
        // The `then` would go to an `if` in the condition.
        let is_if = |term: &Term| {
            term.as_global().is_some_and(|it| &**it.symbol.name() == Builtin::If.name())
        };
        let has_if =
            matches!(condition.kind(), TermKind::Apply(..)) && condition.children().any(is_if);
        self.out.word(Role::Keyword, "if ");
        self.operand(condition, has_if || reach(condition) == Reach::Right);
        self.out.word(Role::Keyword, " then ");
        self.term(yes);
        self.out.word(Role::Keyword, " else ");
        self.term(no);
    }

    pub fn sequence(&mut self, first: &Term, second: &Term) {
        self.out.plain("(");
        self.term(first);
        self.out.plain("; ");
        let unnamed = self.out.unprinted_binder();
        self.under(Sort::Term, unnamed, |writer| writer.term(second));
        self.out.plain(")");
    }

    /// `[X] (x : S) : T = t`, where `signature` is the type that `term` is declared with.
    pub fn definition(&mut self, term: &Term, signature: Option<Annotation>) {
        let types = self.printer.types;
        let parameter =
            if term.is_parameter() && !self.out.is_full() { binding(term) } else { None };
        let Some((sort, binder, body)) = parameter else {
            let (result, body) = match term.children().next() {
                Some(inner) if term.sugar() == Some(Sugar::Result) => (term.annotation(), inner),
                _ => (signature, term),
            };
            self.annotation(": ", result, " ");
            self.out.plain("= ");
            return self.term(body);
        };
        self.out.take_room();
        let part = |ty: Ty| signature.map(|it| Annotation { ty, ..it });
        let (bound, rest) = if sort == Sort::Type {
            let level = Level(self.printer.scope.types.len() + self.variables.len());
            let bound = self.addition(binder.span, |writer| {
                writer.out.plain("[");
                let bound = writer.variable(sort, binder, body);
                writer.annotation(" <: ", term.annotation(), "");
                writer.out.plain("]");
                bound
            });
            let rest = signature.and_then(|it| types.as_forall(it.ty));
            (bound, rest.and_then(|it| part(types.instantiate(it.body, &[types.variable(level)]))))
        } else {
            let arrow = signature.and_then(|it| types.as_arrow(it.ty));
            let written = term.annotation().filter(|it| it.span.is_written());
            let domain = written.or(arrow.and_then(|(ty, _)| part(ty))).or(term.annotation());
            if let Some(domain) = domain {
                self.addition(domain.span, |writer| writer.out.plain("("));
            }
            let bound = self.variable(sort, binder, body);
            self.annotation(" : ", domain, ")");
            (bound, arrow.and_then(|(_, codomain)| part(codomain)))
        };
        self.out.plain(" ");
        self.under_variable(bound, |writer, body| deeper(|| writer.definition(body, rest)));
    }
}
