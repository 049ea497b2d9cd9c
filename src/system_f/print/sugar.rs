//! Sugar, printed as it was written wherever the term still has its shape.

use super::Writer;
use super::output::Namespace;
use super::terms::{Reach, binding, reach};
use super::types::Slot;
use crate::base::{Role, deeper};
use crate::system_f::{Annotation, Argument, Level, Sugar, Term, TermKind, Ty};

/// The parts of the sugar that `head` came from, if those are its first arguments.
fn parts(head: &Term, arguments: impl Iterator<Item = Argument>) -> Option<Vec<Term>> {
    let count = head.sugared_arguments()?;
    let parts: Vec<Term> = arguments.take(count).map_while(|it| it.term().cloned()).collect();
    (parts.len() == count).then_some(parts)
}

/// The sugar that the whole of an application prints as.
pub fn sugared(term: &Term) -> Option<Sugar> {
    let (head, arguments) = (term.sugared_head()?, term.arguments());
    head.sugar().filter(|_| {
        parts(head, arguments.iter().cloned()).is_some_and(|it| it.len() == arguments.len())
    })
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
        let is_if = |term: &Term| term.as_global().is_some_and(|it| &**it.symbol.name() == "if");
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
        self.under(Namespace::Terms, unnamed, |writer| writer.term(second));
        self.out.plain(")");
    }

    /// `[X] (x : S) : T = t`, where `signature` is the type that `term` is declared with.
    pub fn definition(&mut self, term: &Term, signature: Option<Ty>) {
        let types = self.printer.types;
        let parameter = binding(term).filter(|_| term.is_parameter() && !self.out.is_full());
        let Some((namespace, binder, body)) = parameter else {
            let (result, body) = match term.children().next() {
                Some(inner) if term.sugar() == Some(Sugar::Result) && signature.is_none() => {
                    (term.annotation().map(|it| it.ty), inner)
                }
                _ => (signature, term),
            };
            if let Some(result) = result {
                self.out.plain(": ");
                self.ty(result, Slot::WHOLE, None);
                self.out.plain(" ");
            }
            self.out.plain("= ");
            return self.term(body);
        };
        self.out.has_room();
        let (id, rest) = if namespace == Namespace::Types {
            let level = Level(self.printer.scope.types.len() + self.variables.len());
            self.out.plain("[");
            let id = self.out.binder(namespace, &binder.name);
            self.out.plain("]");
            let rest = signature.and_then(|it| types.as_forall(it));
            (id, rest.map(|(_, body)| types.instantiate(body, &[types.variable(level)])))
        } else {
            let arrow = signature.and_then(|it| types.as_arrow(it));
            let declared = arrow.map(|(ty, _)| Annotation { ty, span: binder.span });
            let domain = declared.or(term.annotation());
            if let Some(domain) = domain {
                self.addition(domain.span, |writer| writer.out.plain("("));
            }
            let id = self.out.binder(namespace, &binder.name);
            self.annotation(" : ", domain, ")");
            (id, arrow.map(|(_, codomain)| codomain))
        };
        self.out.plain(" ");
        self.under(namespace, id, |writer| deeper(|| writer.definition(body, rest)));
    }
}
