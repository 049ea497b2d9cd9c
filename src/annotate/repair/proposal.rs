//! Writes the additions that some inference decided on into the user's term.

use std::cell::{Cell, RefCell};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Stack, deeper};
use crate::explain::Explainer;
use crate::explain::unify::stand_in_type;
use crate::syntax::{Span, Vocabulary};
use crate::system_f::{Annotation, Argument, Binder, Level, Name, Operand, Term, TermKind, Ty};

/// What to add, by the address of the term it belongs to.
#[derive(Default)]
pub struct Additions {
    /// The uses of a constructor that a pattern names. Alone, one has only the type of its field.
    pub constructors: FxHashSet<usize>,
    pub generalizations: FxHashMap<usize, Vec<Name>>,
    /// The domain of a `λ`, or the type of a package or of a `rec`.
    pub annotations: FxHashMap<usize, Ty>,
    /// How many of those are for a `rec`.
    pub signatures: usize,
    /// The type arguments to put before the argument at a position, or after the last.
    pub type_arguments: FxHashMap<(usize, usize), Vec<Ty>>,
    /// What the `[_]` at a position stands for.
    pub skipped: FxHashMap<(usize, usize), Ty>,
}

impl Additions {
    /// How many of them no erasure counts or takes out: the `Λ`s and signatures.
    pub fn lasting(&self) -> usize {
        self.signatures + self.generalizations.values().map(Vec::len).sum::<usize>()
    }
}

/// A fully annotated term, in which additions are the parts with no written span.
pub struct Proposal {
    pub term: Term,
    /// How many `Λ`s and signatures were added.
    pub lasting: usize,
    /// The type used where any would do, if one was needed.
    pub stand_in: Option<Ty>,
}

/// Gives a type its solved unknowns, and for each of the others asks for a stand-in.
type Solutions<'a> = &'a dyn Fn(Ty, &dyn Fn() -> Option<Ty>) -> Ty;

/// `X`, `Y`, `Z`, `A`, `B`, `C`, `D`, `X1`, `X2`, …
pub fn variable_name(number: usize) -> Name {
    const LETTERS: &str = "XYZABCD";
    LETTERS
        .get(number..=number)
        .map_or_else(|| format!("X{}", number + 1 - LETTERS.len()).into(), Name::from)
}

/// The type variables in scope, since an added `Λ` moves the levels of those inside it.
#[derive(Clone, Default)]
struct Levels {
    written: Stack<Level>,
    count: usize,
}

struct Proposer<'a> {
    explainer: Explainer<'a>,
    additions: &'a Additions,
    solutions: Solutions<'a>,
    stand_in: Cell<Option<Ty>>,
    /// How many of the added `Λ`s were left out again.
    cancelled: Cell<usize>,
    /// The type variables that the user binds anywhere, and the added ones in scope.
    taken: RefCell<FxHashSet<Name>>,
}

impl Explainer<'_> {
    pub(super) fn proposal(
        self,
        term: &Term,
        additions: &Additions,
        solutions: Solutions<'_>,
    ) -> Proposal {
        let mut taken = FxHashSet::default();
        for term in term.walk() {
            if let TermKind::TypeLambda(x, ..) = term.kind() {
                taken.insert(x.name.clone());
            } else if let TermKind::Unpack(names, ..) = term.kind() {
                taken.insert(names.ty.name.clone());
            }
        }
        let proposer = Proposer {
            explainer: self,
            additions,
            solutions,
            stand_in: Cell::new(None),
            cancelled: Cell::new(0),
            taken: RefCell::new(taken),
        };
        let term = proposer.term(term, &Levels::default());
        let lasting = additions.lasting().saturating_sub(proposer.cancelled.get());
        Proposal { term, lasting, stand_in: proposer.stand_in.get() }
    }
}

impl Proposer<'_> {
    fn solved(&self, ty: Ty) -> Annotation {
        let Explainer { types, context, .. } = self.explainer;
        Annotation::inferred((self.solutions)(ty, &|| {
            self.stand_in.set(self.stand_in.get().or_else(|| Some(stand_in_type(types, context))));
            self.stand_in.get()
        }))
    }

    fn written(&self, ty: Ty, levels: &Levels) -> Ty {
        let types = self.explainer.types;
        types.map_variables(ty, Level(0), |level| {
            types.variable(levels.written.get(level.0).copied().unwrap_or(level))
        })
    }

    /// A name for an added `Λ` that captures nothing in the user's text.
    fn take_name(&self, hint: &Name) -> Name {
        let is_free = |name: &Name| {
            self.explainer.context.arity(name).is_none()
                && self.taken.borrow_mut().insert(name.clone())
        };
        let others = (0..).map(variable_name).take_while(|_| self.explainer.types.meter.spend());
        std::iter::once(hint.clone()).chain(others).find(is_free).unwrap_or_else(|| hint.clone())
    }

    fn term(&self, term: &Term, outer: &Levels) -> Term {
        let (additions, address) = (self.additions, term.address());
        let hints = additions.generalizations.get(&address).into_iter().flatten();
        let mut names: Vec<Name> = hints.map(|hint| self.take_name(hint)).collect();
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
        // An added `Λ` that only hands its variable to a name is left out again, with that type argument.
        let is_variable = head.children().next().is_none()
            && !additions.constructors.contains(&address)
            && written.iter().all(|it| it.term().is_none());
        while is_variable
            && let Some(last) = names.len().checked_sub(1)
            && self.only_passes_on(Level(outer.count + last), &arguments)
        {
            self.taken.borrow_mut().remove(&names.swap_remove(last));
            arguments.pop();
            self.cancelled.set(self.cancelled.get() + 1);
        }
        let head =
            deeper(
                || if head.is(term) { self.head(head, &levels) } else { self.term(head, &levels) },
            );
        let sugar = term.sugar().filter(|_| term.is_parameter());
        names.into_iter().rev().fold(Term::apply(head, arguments), |body, name| {
            self.taken.borrow_mut().remove(&name);
            let binder = Binder { name, span: Span::default() };
            Term::spelled(TermKind::TypeLambda(binder, None, body), Span::default(), sugar)
        })
    }

    /// Whether these are the arguments in `ΛX. x … [X]`, which says no more than `x …`.
    fn only_passes_on(&self, level: Level, arguments: &[Argument]) -> bool {
        let types = self.explainer.types;
        let Some((last, others)) = arguments.split_last() else { return false };
        let is_without =
            |it: Annotation| types.map_variables(it.ty, level, |_| Ty::INVALID) == it.ty;
        last.ty().is_some_and(|it| !it.span.is_written() && it.ty == types.variable(level))
            && others.iter().all(|it| it.ty().is_some_and(is_without))
    }

    fn head(&self, term: &Term, levels: &Levels) -> Term {
        let inside =
            Levels { written: levels.written.with(Level(levels.count)), count: levels.count + 1 };
        let child = |child: &Term, _, type_binders| {
            self.term(child, if type_binders > 0 { &inside } else { levels })
        };
        let rebuilt = term.map(child, |ty| self.written(ty, levels));
        let added = || Some(self.solved(*self.additions.annotations.get(&term.address())?));
        rebuilt.with(match rebuilt.kind() {
            TermKind::Lambda(x, None, body) => TermKind::Lambda(x.clone(), added(), body.clone()),
            TermKind::LetRec(f, None, bound, body) => {
                TermKind::LetRec(f.clone(), added(), bound.clone(), body.clone())
            }
            TermKind::Pack(witness, contents, None) => {
                TermKind::Pack(*witness, contents.clone(), added())
            }
            _ => return rebuilt,
        })
    }
}
