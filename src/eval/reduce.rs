//! Small-step reduction in normal order, for showing each step. It shares nothing with `eval`.

use crate::base::{Limit, deeper, limits};
use crate::system_f::{
    Argument, Arm, Depth, Fold, Level, Meaning, Operand, Term, TermKind, Ty, Types,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Contraction {
    Beta,
    TypeBeta,
    Let,
    /// A definition is replaced by its body.
    Unfold,
    /// A fold meets a constructor.
    Fold,
    /// A projection meets a record.
    Project,
    /// An unpacking meets a package.
    Unpack,
    /// A `match` meets a constructor.
    Match,
    /// `z`, or `suc` of a numeral, is written as a numeral.
    Numeral,
}

impl Contraction {
    pub fn name(self) -> &'static str {
        match self {
            Self::Beta => "beta",
            Self::TypeBeta => "type-beta",
            Self::Let => "let",
            Self::Unfold => "unfold",
            Self::Fold => "fold",
            Self::Project => "project",
            Self::Unpack => "unpack",
            Self::Match => "match",
            Self::Numeral => "numeral",
        }
    }
}

pub struct Reduction {
    pub contraction: Contraction,
    /// The node of the old term that holds the redex, and how many of its arguments belong to it.
    pub redex: (Term, usize),
    pub result: Term,
}

/// The leftmost outermost step from a closed explicit term, or `None` at a normal form.
pub fn reduce(types: &Types, term: &Term) -> Option<Reduction> {
    Reducer { types }.within(term, Depth::default())
}

#[derive(Clone, Copy)]
struct Reducer<'a> {
    types: &'a Types,
}

impl Reducer<'_> {
    fn within(self, term: &Term, depth: Depth) -> Option<Reduction> {
        let (head, mut arguments) = term.unapply();
        if !self.types.meter.spend_many(1 + arguments.len()) {
            return None;
        }
        if let Some((contraction, used, contracted)) = self.contract(head, &arguments, depth) {
            let redex = prefix(term, used, arguments.len());
            return Some(Reduction {
                contraction,
                redex,
                result: Term::apply(contracted, arguments.split_off(used)),
            });
        }
        let mut found = None;
        let mut visit = |child: &Term, terms, types| {
            if found.is_some() {
                return child.clone();
            }
            found = deeper(|| self.within(child, depth.under(terms, types)));
            found.as_ref().map_or(child, |reduction| &reduction.result).clone()
        };
        let head = head.map(&mut visit, |ty| ty);
        for argument in &mut arguments {
            if let Operand::Term(term) = &mut argument.operand {
                *term = visit(term, 0, 0);
            }
        }
        found.map(|reduction| Reduction { result: Term::apply(head, arguments), ..reduction })
    }

    /// The step at the head of a spine, with how many arguments it uses and what they become.
    fn contract(
        self,
        head: &Term,
        arguments: &[Argument],
        depth: Depth,
    ) -> Option<(Contraction, usize, Term)> {
        let first = arguments.first().map(|argument| &argument.operand);
        let numeral = |value: u64, naturals: Ty| Term::made(TermKind::Numeral(value, naturals));
        Some(match (head.kind(), first) {
            (TermKind::Lambda(.., body), Some(Operand::Term(value))) => {
                (Contraction::Beta, 1, self.substitute(body, depth, &[value]))
            }
            (TermKind::TypeLambda(_, body), Some(Operand::Type(it))) => {
                (Contraction::TypeBeta, 1, self.substitute_type(body, depth, it.ty))
            }
            (TermKind::Let(_, _, bound, body), _) => {
                (Contraction::Let, 0, self.substitute(body, depth, &[bound]))
            }
            (TermKind::Project(record, label), _) => {
                let TermKind::Record(labels, fields) = record.kind() else { return None };
                (Contraction::Project, 0, labels.pick(&label.name, fields)?.clone())
            }
            (TermKind::Unpack(_, package, body), _) => {
                let TermKind::Pack(witness, contents, _) = package.kind() else { return None };
                let body = self.substitute_type(body, depth, witness.ty);
                (Contraction::Unpack, 0, self.substitute(&body, depth, &[contents]))
            }
            (TermKind::Match(subject, arms), _) => {
                let (position, fields) = constructed(subject)?;
                let (arm, fields) = (Arm::taking(arms, position)?, Vec::from_iter(&fields));
                let bound = fields.get(..arm.fields.len())?;
                (Contraction::Match, 0, self.substitute(&arm.body, depth, bound))
            }
            (TermKind::Global(global), _) => match &global.meaning {
                Meaning::Defined(body) | Meaning::Arithmetic(body, _) => {
                    (Contraction::Unfold, 0, self.moved(body, Depth::default(), depth))
                }
                Meaning::Zero => (Contraction::Numeral, 0, numeral(0, global.ty)),
                Meaning::Successor => {
                    let &TermKind::Numeral(value, naturals) = arguments.first()?.term()?.kind()
                    else {
                        return None;
                    };
                    if value >= limits::NUMERAL {
                        self.types.meter.stop(Limit::Computed);
                    }
                    (Contraction::Numeral, 1, numeral(value + 1, naturals))
                }
                Meaning::Fold(fold) => (
                    Contraction::Fold,
                    fold.arity(),
                    contract_fold(head, fold, arguments.get(..fold.arity())?)?,
                ),
                Meaning::Assumed | Meaning::Constructor(_) => return None,
            },
            (
                TermKind::Local(_)
                | TermKind::Numeral(..)
                | TermKind::Lambda(..)
                | TermKind::TypeLambda(..)
                | TermKind::Apply(..)
                | TermKind::Ascribe(..)
                | TermKind::Record(..)
                | TermKind::Pack(..)
                | TermKind::Hole(_)
                | TermKind::Unresolved(..),
                _,
            ) => return None,
        })
    }

    /// A copy of `term` with `local` for each variable, told how many binders of `term` it is under.
    fn copy(
        self,
        term: &Term,
        inside: Depth,
        local: &impl Fn(Level, Depth) -> Term,
        ty: &impl Fn(Ty) -> Ty,
    ) -> Term {
        if !self.types.meter.spend_many(1 + term.arguments().len()) {
            return term.clone();
        }
        if let TermKind::Local(level) = term.kind() {
            return local(*level, inside);
        }
        term.map(
            |child, terms, types| {
                deeper(|| self.copy(child, inside.under(terms, types), local, ty))
            },
            ty,
        )
    }

    /// `term`, which stood at `from`, renumbered to stand at the greater depth `to`.
    fn moved(self, term: &Term, from: Depth, to: Depth) -> Term {
        let local = |Level(level), _| {
            variable(if level < from.terms { level } else { level + to.terms - from.terms })
        };
        let shifted = |Level(level)| self.types.variable(Level(level + to.types - from.types));
        self.copy(term, to, &local, &|ty| self.types.map_variables(ty, Level(from.types), shifted))
    }

    /// `body` with `values` for the variables that were bound last.
    fn substitute(self, body: &Term, depth: Depth, values: &[&Term]) -> Term {
        let local = |Level(level), inside| match usize::checked_sub(level, depth.terms) {
            None => variable(level),
            Some(position) if position < values.len() => {
                self.moved(values[position], depth, inside)
            }
            Some(_) => variable(level - values.len()),
        };
        self.copy(body, depth, &local, &|ty| ty)
    }

    fn substitute_type(self, body: &Term, depth: Depth, argument: Ty) -> Term {
        let replace = |Level(level)| {
            if level == depth.types { argument } else { self.types.variable(Level(level - 1)) }
        };
        self.copy(body, depth, &|Level(level), _| variable(level), &|ty| {
            self.types.map_variables(ty, Level(depth.types), replace)
        })
    }
}

fn variable(level: usize) -> Term {
    Term::made(TermKind::Local(Level(level)))
}

/// The position of a term's constructor in its data type, and its fields.
fn constructed(term: &Term) -> Option<(usize, Vec<Term>)> {
    let (head, arguments) = term.unapply();
    if let TermKind::Numeral(value, naturals) = *head.kind() {
        let before = value.checked_sub(1).map(|it| Term::made(TermKind::Numeral(it, naturals)));
        return Some((usize::from(value > 0), before.into_iter().collect()));
    }
    let fields = arguments.iter().filter_map(Argument::term).cloned();
    Some((head.as_global()?.meaning.constructor()?, fields.collect()))
}

/// The case for the folded value's constructor, applied to its fields, the recursive ones folded.
fn contract_fold(head: &Term, fold: &Fold, arguments: &[Argument]) -> Option<Term> {
    let (constructor, fields) = constructed(arguments[fold.value_position()].term()?)?;
    let fields = fields.into_iter().map(|field| Argument::inserted(Operand::Term(field)));
    let folded = fields.zip(&fold.recursive_fields[constructor]).map(|(field, &is_recursive)| {
        if !is_recursive {
            return field;
        }
        let mut again = arguments.to_vec();
        again[fold.value_position()] = field;
        Argument::inserted(Operand::Term(Term::apply(head.clone(), again)))
    });
    Some(Term::apply(
        arguments[fold.value_position() + 1 + constructor].term()?.clone(),
        folded.collect(),
    ))
}

/// The node that holds the first `used` of a spine's `total` arguments, and how many are its own.
fn prefix(mut term: &Term, used: usize, mut total: usize) -> (Term, usize) {
    while let TermKind::Apply(head, own) = term.kind() {
        total -= own.len();
        if used > total {
            break;
        }
        term = head;
    }
    (term.clone(), used - total.min(used))
}
