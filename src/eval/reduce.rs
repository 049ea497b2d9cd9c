//! Small-step reduction in normal order, for showing each step. It shares nothing with the machine.
//! No recursive name unfolds here: `by_value` has those steps.

use crate::base::{Limit, deeper, limits};
use crate::system_f::{
    Argument, Arm, Depth, Fold, Level, Meaning, Operand, Pattern, PatternKind, Recursion, Term,
    TermKind, Ty, Types,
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
    /// The prelude's arithmetic meets numerals, in a term that rests on recursion.
    Arithmetic,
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
            Self::Arithmetic => "compute",
        }
    }
}

pub struct Reduction {
    pub contraction: Contraction,
    /// The node of the old term that holds the redex, and how many of its arguments belong to it.
    pub redex: (Term, usize),
    pub result: Term,
}

/// A step at the head of a spine, with how many arguments it uses and what they become.
pub type Step = (Contraction, usize, Term);

impl Reduction {
    /// `arguments` are all of those in `term`.
    pub fn at_head(term: &Term, mut arguments: Vec<Argument>, step: Step) -> Self {
        let (contraction, used, contracted) = step;
        let redex = prefix(term, used, arguments.len());
        Self { contraction, redex, result: Term::apply(contracted, arguments.split_off(used)) }
    }
}

/// The next step from a closed explicit term, or `None` at a normal form. `recursion` is what the
/// first term of the reduction rested on. With none, the step is the leftmost outermost.
pub fn reduce(types: &Types, term: &Term, recursion: Recursion) -> Option<Reduction> {
    let reducer = Reducer { types };
    let closed = if recursion == Recursion::None { None } else { reducer.closed_step(term) };
    closed.or_else(|| reducer.within(term, Depth::default()))
}

#[derive(Clone, Copy)]
pub struct Reducer<'a> {
    pub types: &'a Types,
}

impl Reducer<'_> {
    fn within(self, term: &Term, depth: Depth) -> Option<Reduction> {
        let (head, mut arguments) = term.unapply();
        if !self.types.meter.spend_many(1 + arguments.len()) {
            return None;
        }
        if let Some(step) = self.contract(head, &arguments, depth) {
            return Some(Reduction::at_head(term, arguments, step));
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

    pub fn contract(self, head: &Term, arguments: &[Argument], depth: Depth) -> Option<Step> {
        let first = arguments.first().map(|argument| &argument.operand);
        let numeral = |value: u64, naturals: Ty| Term::made(TermKind::Numeral(value, naturals));
        Some(match (head.kind(), first) {
            (TermKind::Lambda(.., body), Some(Operand::Term(value))) => {
                (Contraction::Beta, 1, self.substitute(body, depth, &[value]))
            }
            (TermKind::TypeLambda(.., body), Some(Operand::Type(it))) => {
                (Contraction::TypeBeta, 1, self.substitute_type(body, depth, it.ty))
            }
            (TermKind::Let(_, _, bound, body), _) => {
                (Contraction::Let, 0, self.substitute(body, depth, &[bound]))
            }
            (TermKind::LetRec(f, declared, bound, body), _)
                if head.as_recursive(depth).is_none() =>
            {
                let itself =
                    TermKind::LetRec(f.clone(), *declared, bound.clone(), variable(depth.terms));
                (Contraction::Let, 0, self.substitute(body, depth, &[&Term::made(itself)]))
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
                let (arm, leaves) = self.arm_taken(subject, arms)?;
                (Contraction::Match, 0, self.substitute(&arm.body, depth, &Vec::from_iter(&leaves)))
            }
            (TermKind::Global(global), _) => match &global.meaning {
                Meaning::Defined(body) if body.as_recursive(Depth::default()).is_some() => {
                    return None;
                }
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
                Meaning::Assumed | Meaning::Trusted | Meaning::Constructor(_) | Meaning::Fix => {
                    return None;
                }
            },
            (
                TermKind::Local(_)
                | TermKind::Numeral(..)
                | TermKind::Lambda(..)
                | TermKind::TypeLambda(..)
                | TermKind::Apply(..)
                | TermKind::LetRec(..)
                | TermKind::Ascribe(..)
                | TermKind::Record(..)
                | TermKind::Pack(..)
                | TermKind::Hole(_)
                | TermKind::Unresolved(..),
                _,
            ) => return None,
        })
    }

    /// The first arm that `subject` is known to fit, if it is known not to fit any before, and the
    /// term for each of its leaves.
    fn arm_taken<'a>(self, subject: &Term, arms: &'a [Arm]) -> Option<(&'a Arm, Vec<Term>)> {
        if constructed(subject).is_none() && !matches!(subject.kind(), TermKind::Record(..)) {
            return None;
        }
        for arm in arms {
            let mut leaves = Vec::new();
            if self.fits(subject, &arm.pattern, &mut leaves)? {
                return Some((arm, leaves));
            }
        }
        None
    }

    /// `None` if no part differs, but one has yet to show its constructor.
    fn fits(self, term: &Term, pattern: &Pattern, leaves: &mut Vec<Term>) -> Option<bool> {
        if !self.types.meter.spend() {
            return None;
        }
        if pattern.as_leaf().is_some() {
            leaves.push(term.clone());
        }
        let fields: Vec<Term> = match pattern.kind() {
            PatternKind::Numeral(wanted) => return is_number(term, *wanted),
            PatternKind::Record(labels, _) => {
                let TermKind::Record(all, fields) = term.kind() else { return None };
                labels.names().iter().filter_map(|it| all.pick(it, fields).cloned()).collect()
            }
            _ if let Some(wanted) = pattern.position() => match constructed(term)? {
                (found, fields) if found == wanted => fields,
                _ => return Some(false),
            },
            _ => Vec::new(),
        };
        let mut fit = Some(true);
        for (field, part) in fields.iter().zip(pattern.parts()) {
            match deeper(|| self.fits(field, part, leaves)) {
                Some(false) => return Some(false),
                known => fit = fit.and(known),
            }
        }
        fit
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
    pub fn substitute(self, body: &Term, depth: Depth, values: &[&Term]) -> Term {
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
pub fn constructed(term: &Term) -> Option<(usize, Vec<Term>)> {
    let (head, arguments) = term.unapply();
    if let TermKind::Numeral(value, naturals) = *head.kind() {
        let before = value.checked_sub(1).map(|it| Term::made(TermKind::Numeral(it, naturals)));
        return Some((usize::from(value > 0), before.into_iter().collect()));
    }
    let fields = arguments.iter().filter_map(Argument::term).cloned();
    Some((head.as_global()?.meaning.constructor()?, fields.collect()))
}

/// `None` while a term of type `ℕ` has too few `suc`s around it to tell.
fn is_number(term: &Term, mut wanted: u64) -> Option<bool> {
    let mut term = term.clone();
    loop {
        if let TermKind::Numeral(found, _) = term.kind() {
            return Some(*found == wanted);
        }
        match (wanted.checked_sub(1), constructed(&term)?.1.pop()) {
            (Some(fewer), Some(before)) => (wanted, term) = (fewer, before),
            (fewer, before) => return Some(fewer.is_none() && before.is_none()),
        }
    }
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
    let case = arguments[fold.value_position() + 1 + constructor].term()?;
    Some(Term::apply(case.clone(), folded.collect()))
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
