//! Writes a solver's decisions into the user's term.

use std::cell::Cell;

use super::solver::Solver;
use crate::base::{Stack, deeper};
use crate::syntax::Span;
use crate::system_f::{Annotation, Argument, Binder, Level, Operand, Term, TermKind, Ty};

/// A fully annotated term, in which additions are the parts with no written span.
pub struct Proposal {
    pub term: Term,
    pub uses_stand_in: bool,
}

/// The type variables in scope, since an added `Λ` moves the levels of those inside it.
#[derive(Clone, Default)]
struct Levels {
    written: Stack<Level>,
    count: usize,
}

struct Proposer<'a> {
    solver: &'a Solver<'a>,
    stand_in: Ty,
    uses_stand_in: Cell<bool>,
}

impl Solver<'_> {
    pub fn proposal(&self, term: &Term, stand_in: Ty) -> Proposal {
        let proposer = Proposer { solver: self, stand_in, uses_stand_in: Cell::new(false) };
        let term = proposer.term(term, &Levels::default());
        Proposal { term, uses_stand_in: proposer.uses_stand_in.get() }
    }
}

impl Proposer<'_> {
    fn solved(&self, ty: Ty) -> Annotation {
        Annotation::inferred(self.solver.unifier.apply(ty, &|| {
            self.uses_stand_in.set(true);
            Some(self.stand_in)
        }))
    }

    fn written(&self, ty: Ty, levels: &Levels) -> Ty {
        let types = self.solver.types;
        types.map_variables(ty, Level(0), |level| {
            types.variable(levels.written.get(level.0).copied().unwrap_or(level))
        })
    }

    fn term(&self, term: &Term, outer: &Levels) -> Term {
        let (additions, address) = (&self.solver.additions, term.address());
        let names = additions.generalizations.get(&address).map_or(&[][..], Vec::as_slice);
        let levels = Levels { count: outer.count + names.len(), ..outer.clone() };
        let (head, written) = term.unapply();
        let mut arguments = Vec::new();
        for position in 0..=written.len() {
            let added = additions.type_arguments.get(&(address, position)).into_iter().flatten();
            arguments.extend(added.map(|&ty| Argument::inserted(Operand::Type(self.solved(ty)))));
            arguments.extend(written.get(position).map(|argument| {
                argument.with(match &argument.operand {
                    Operand::Term(term) => Operand::Term(deeper(|| self.term(term, &levels))),
                    Operand::Type(it) => {
                        Operand::Type(Annotation { ty: self.written(it.ty, &levels), ..*it })
                    }
                    Operand::Skipped(_) => Operand::Type(self.solved(
                        additions.skipped.get(&(address, position)).copied().unwrap_or(Ty::INVALID),
                    )),
                })
            }));
        }
        let head =
            deeper(
                || if head.is(term) { self.head(head, &levels) } else { self.term(head, &levels) },
            );
        names.iter().rev().fold(Term::apply(head, arguments), |body, name| {
            Term::made(TermKind::TypeLambda(
                Binder { name: name.clone(), span: Span::default() },
                body,
            ))
        })
    }

    fn head(&self, term: &Term, levels: &Levels) -> Term {
        let inside =
            Levels { written: levels.written.with(Level(levels.count)), count: levels.count + 1 };
        let child = |child: &Term, _, type_binders| {
            self.term(child, if type_binders > 0 { &inside } else { levels })
        };
        let rebuilt = term.map(child, |ty| self.written(ty, levels));
        let added = || Some(self.solved(*self.solver.additions.annotations.get(&term.address())?));
        if let TermKind::Lambda(x, None, body) = rebuilt.kind() {
            return rebuilt.with(TermKind::Lambda(x.clone(), added(), body.clone()));
        }
        if let TermKind::Pack(witness, contents, None) = rebuilt.kind() {
            return rebuilt.with(TermKind::Pack(*witness, contents.clone(), added()));
        }
        rebuilt
    }
}
