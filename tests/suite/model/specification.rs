//! Figures 1 and 2 and our additions, by search. `PForall` tries every part of the contextual type as its guess.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};

use super::{Context, Substitution, Term, Type, extended};

/// `T ⇝ (p, σ)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Partial {
    pub ty: Type,
    pub elaboration: Term,
    pub guesses: Substitution,
}

type Derivable = BTreeSet<(Type, Term)>;

/// Results by sub-term and mode. A sub-term's address stands for its context too, with the types
/// of the local variables, which different guesses may make differ.
type Memo = HashMap<(*const Term, Vec<Type>, Option<Type>), Derivable>;

pub struct Specification {
    globals: usize,
    memo: RefCell<Memo>,
}

/// Everything that the rules derive for a term: by the paper's theorems, one thing at most.
pub fn infer(context: &Context, term: &Term, against: Option<&Type>) -> Option<(Type, Term)> {
    let mut all = Specification::new(context).typing(context, term, against);
    assert!(all.len() <= 1, "the specification is ambiguous on {term}");
    all.pop_first()
}

/// `MV(Γ, p)`.
pub fn metas(elaboration: &Term) -> BTreeSet<String> {
    match elaboration {
        Term::App(function, _) => metas(function),
        Term::TypeApp(function, argument) => &metas(function) | &argument.metas(),
        _ => BTreeSet::new(),
    }
}

impl Specification {
    pub fn new(context: &Context) -> Self {
        Self { globals: context.len(), memo: RefCell::default() }
    }

    fn typing(&self, context: &Context, term: &Term, against: Option<&Type>) -> Derivable {
        let locals = context[self.globals..].iter().map(|(_, ty)| ty.clone()).collect();
        let key = (std::ptr::from_ref(term), locals, against.cloned());
        if let Some(known) = self.memo.borrow().get(&key) {
            return known.clone();
        }
        let mut derived = self.figure_1(context, term, against);
        derived.retain(|(ty, _)| against.is_none_or(|expected| ty == expected));
        self.memo.borrow_mut().insert(key, derived.clone());
        derived
    }

    fn figure_1(&self, context: &Context, term: &Term, against: Option<&Type>) -> Derivable {
        let lambda = |x: &String, domain: &Type, body: &Term, codomain: Option<&Type>| {
            let bodies = self.typing(&extended(context, x, domain), body, codomain).into_iter();
            bodies
                .map(|(ty, body)| {
                    (domain.to(&ty), Term::Lambda(x.clone(), Some(domain.clone()), body.into()))
                })
                .collect()
        };
        let type_lambda = |x: &String, body: &Term, inner: Option<&Type>| {
            let bodies = self.typing(context, body, inner).into_iter();
            bodies
                .map(|(ty, body)| (Type::forall(x, &ty), Term::TypeLambda(x.clone(), body.into())))
                .collect()
        };
        match (term, against) {
            (Term::Var(_), _) => {
                term.type_in(context).map(|ty| (ty, term.clone())).into_iter().collect()
            }
            (Term::Lambda(x, written, body), Some(Type::Arrow(domain, codomain))) => {
                lambda(x, written.as_ref().unwrap_or(domain), body, Some(codomain))
            }
            (Term::Lambda(x, Some(domain), body), None) => lambda(x, domain, body, None),
            (Term::TypeLambda(x, body), None) => type_lambda(x, body, None),
            (Term::TypeLambda(x, body), Some(Type::Forall(inner))) => {
                type_lambda(x, body, Some(&inner.open(&Type::named(x))))
            }
            (Term::TypeApp(function, argument), _) => {
                let instance = |(ty, function): (Type, Term)| match ty {
                    Type::Forall(body) => Some((body.open(argument), function.at(argument))),
                    _ => None,
                };
                self.typing(context, function, None).into_iter().filter_map(instance).collect()
            }
            (Term::App(..), _) => {
                let parts: BTreeSet<&Type> = against
                    .into_iter()
                    .flat_map(Type::parts)
                    .filter(|it| it.is_closed_under(0))
                    .collect();
                let conclude = |Partial { ty, elaboration, guesses }| {
                    let guessed: BTreeSet<String> = guesses.keys().cloned().collect();
                    let holds = ty.metas() == guessed && metas(&elaboration) == guessed;
                    holds.then(|| (ty.substitute(&guesses), elaboration.substitute(&guesses)))
                };
                self.partial(context, term, &parts).into_iter().filter_map(conclude).collect()
            }
            _ => self.addition(context, term, against).into_iter().collect(),
        }
    }

    /// `Rcd`, `Proj`, `Pack`, `Unpack`, `Match` and `LetRec`.
    fn addition(
        &self,
        context: &Context,
        term: &Term,
        against: Option<&Type>,
    ) -> Option<(Type, Term)> {
        let premise = |context: &Context, term: &Term, against: Option<&Type>| {
            let mut all = self.typing(context, term, against);
            assert!(all.len() <= 1, "the specification is ambiguous on {term}");
            all.pop_first()
        };
        let (mut premises, mut node) = (Vec::new(), term.clone());
        match term {
            Term::Record(fields) => {
                for (label, field) in fields {
                    let part = against.map_or(Some(None), |it| it.field(label).map(Some))?;
                    premises.push(premise(context, field, part.as_ref())?);
                }
            }
            Term::Project(record, _) => premises.push(premise(context, record, None)?),
            Term::Pack(witness, contents, own) => {
                let own @ Type::Exists(body) = own.as_ref().or(against)? else { return None };
                premises.push(premise(context, contents, Some(&body.open(witness)))?);
                node = Term::Pack(witness.clone(), contents.clone(), Some(own.clone()));
            }
            Term::Unpack(.., subject, _) | Term::Match(subject, _) => {
                premises.push(premise(context, subject, None)?);
                let contexts = term.branch_contexts(context, &premises[0].0)?;
                for (context, branch) in contexts.iter().zip(&term.children()[1..]) {
                    let first = premises.get(1).map(|(ty, _)| ty);
                    premises.push(premise(context, branch, first.or(against))?);
                }
            }
            Term::LetRec(f, ty, bound, body) => {
                let context = extended(context, f, ty);
                premises.extend([
                    premise(&context, bound, Some(ty))?,
                    premise(&context, body, against)?,
                ]);
            }
            _ => return None,
        }
        let (types, elaborations): (Vec<Type>, Vec<Term>) = premises.into_iter().unzip();
        Some((node.conclusion(context, &types)?, node.with_children(elaborations)))
    }

    /// `Γ ⊢P t : T ⇝ (p, σ)`.
    pub fn partial(
        &self,
        context: &Context,
        term: &Term,
        candidates: &BTreeSet<&Type>,
    ) -> Vec<Partial> {
        match term {
            Term::TypeApp(function, argument) => {
                let instance = |it: Partial| match &it.ty {
                    Type::Forall(body) => Some(Partial {
                        ty: body.open(argument),
                        elaboration: it.elaboration.at(argument),
                        ..it
                    }),
                    _ => None,
                };
                self.partial(context, function, candidates)
                    .into_iter()
                    .filter_map(instance)
                    .collect()
            }
            Term::App(function, argument) => {
                let applicands = self.partial(context, function, candidates).into_iter();
                applicands
                    .flat_map(|it| self.application(context, it, argument, candidates))
                    .collect()
            }
            _ => {
                let heads = self.typing(context, term, None).into_iter();
                heads
                    .map(|(ty, elaboration)| Partial {
                        ty,
                        elaboration,
                        guesses: Substitution::new(),
                    })
                    .collect()
            }
        }
    }

    /// `Γ ⊢· (p : T, σ) · t' : T' ⇝ (p', σ')`.
    fn application(
        &self,
        context: &Context,
        applicand: Partial,
        argument: &Term,
        candidates: &BTreeSet<&Type>,
    ) -> Vec<Partial> {
        let Partial { ty, elaboration, guesses } = applicand;
        match ty {
            Type::Forall(body) => {
                let name = format!("?{}", elaboration.annotations());
                let meta = Type::named(&name);
                let next = |guess: Option<&&Type>| {
                    let mut guesses = guesses.clone();
                    guesses.extend(guess.map(|&it| (name.clone(), it.clone())));
                    self.application(
                        context,
                        Partial {
                            ty: body.open(&meta),
                            elaboration: elaboration.at(&meta),
                            guesses,
                        },
                        argument,
                        candidates,
                    )
                };
                candidates.iter().map(Some).chain([None]).flat_map(next).collect()
            }
            Type::Arrow(domain, codomain) => {
                let domain = domain.substitute(&guesses);
                let conclude = |(found, argument): (Type, Term)| {
                    let mut solved = Substitution::new();
                    domain.matches(&found, &mut solved).then(|| Partial {
                        ty: codomain.substitute(&solved),
                        elaboration: elaboration.substitute(&solved).applied(&argument),
                        guesses: guesses.clone(),
                    })
                };
                self.typing(context, argument, domain.metas().is_empty().then_some(&domain))
                    .into_iter()
                    .filter_map(conclude)
                    .collect()
            }
            _ => Vec::new(),
        }
    }
}
