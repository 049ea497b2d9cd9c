//! Normalization by evaluation: call by value to closures, then reading back under binders.

mod read_back;
mod structures;

use rustc_hash::FxHashMap;

use super::{Argument, Fold, Global, Labels, Level, Meaning, Operand, Term, TermKind, Ty, Types};
use crate::base::{Limit, Shared, Stack, deeper, limits};

#[derive(Clone)]
enum Value {
    /// A `λ` or `Λ` with the environment it was reached in.
    Closure(Term, Env),
    Natural(u64, Ty),
    Record(Shared<(Labels, Vec<Value>)>),
    /// The hidden type, the contents, and the package's own type.
    Package(Shared<(Ty, Value, Ty)>),
    /// A constructor, or something that cannot compute yet, with its arguments so far.
    Applied(Head, Stack<Operation>),
}

#[derive(Clone)]
enum Head {
    Global(Global),
    /// A variable of the normal form being read back.
    Local(Level),
    /// A projection, unpacking or `match` in its environment, and the value it cannot take apart.
    Waiting(Shared<(Term, Env, Value)>),
}

#[derive(Clone)]
enum Operation {
    Term(Value),
    Type(Ty),
}

#[derive(Clone, Default)]
struct Env {
    terms: Stack<Value>,
    types: Stack<Ty>,
}

type Evaluated<T = Value> = Result<T, Limit>;

/// The normal form of a closed, explicit, well-typed term, within `budget` applications.
pub fn normalize(types: &Types, term: &Term, budget: u64) -> Evaluated<Term> {
    let definitions = FxHashMap::default();
    let mut machine = Machine { types, budget, steps: 0, depth: 0, nodes: 0, definitions };
    let value = machine.eval(term, &Env::default())?;
    machine.read_back(&value, 0, 0)
}

struct Machine<'a> {
    types: &'a Types,
    budget: u64,
    steps: u64,
    depth: u32,
    /// How much of the normal form has been read back.
    nodes: usize,
    /// The value of each definition used so far, by address.
    definitions: FxHashMap<usize, Value>,
}

impl Machine<'_> {
    fn step(&mut self) -> Evaluated<()> {
        self.steps += 1;
        if self.steps > self.budget {
            return Err(Limit::Evaluation(self.budget));
        }
        if self.types.meter.keeps_going() {
            Ok(())
        } else {
            Err(self.types.meter.stopped().unwrap_or(Limit::Work))
        }
    }

    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Evaluated<T>) -> Evaluated<T> {
        if self.depth >= limits::EVALUATION_DEPTH {
            return Err(Limit::EvaluationDepth);
        }
        self.depth += 1;
        let result = deeper(|| work(self));
        self.depth -= 1;
        result
    }

    fn ty(&self, ty: Ty, env: &Env) -> Ty {
        self.types.map_variables(ty, Level(0), |level| {
            env.types.get(level.0).copied().unwrap_or(Ty::INVALID)
        })
    }

    fn eval(&mut self, term: &Term, env: &Env) -> Evaluated {
        match term.kind() {
            TermKind::Local(level) if let Some(value) = env.terms.get(level.0) => Ok(value.clone()),
            TermKind::Global(global) => self.global(global),
            TermKind::Numeral(value, naturals) => Ok(Value::Natural(*value, *naturals)),
            TermKind::Apply(head, arguments) => {
                self.nested(|machine| machine.spine(head, arguments, env))
            }
            TermKind::Let(_, _, bound, body) => self.nested(|machine| {
                machine.step()?;
                let terms = env.terms.with(machine.eval(bound, env)?);
                machine.eval(body, &Env { terms, types: env.types.clone() })
            }),
            TermKind::Lambda(..) | TermKind::TypeLambda(..) => {
                Ok(Value::Closure(term.clone(), env.clone()))
            }
            TermKind::Record(labels, fields) => self.nested(|it| it.record(labels, fields, env)),
            TermKind::Pack(witness, contents, own) => self.nested(|machine| {
                let own = machine.ty(own.map_or(Ty::INVALID, |it| it.ty), env);
                let contents = machine.eval(contents, env)?;
                Ok(Value::Package(Shared::new((machine.ty(witness.ty, env), contents, own))))
            }),
            TermKind::Project(subject, _)
            | TermKind::Unpack(_, subject, _)
            | TermKind::Match(subject, _) => self.nested(|it| it.take_apart(term, subject, env)),
            // The kernel has ruled these out.
            TermKind::Local(_)
            | TermKind::Ascribe(..)
            | TermKind::Hole(_)
            | TermKind::Unresolved(..) => Ok(Value::Closure(term.clone(), env.clone())),
        }
    }

    fn operation(&mut self, argument: &Argument, env: &Env) -> Evaluated<Operation> {
        Ok(match &argument.operand {
            Operand::Term(term) => Operation::Term(self.eval(term, env)?),
            Operand::Type(annotation) => Operation::Type(self.ty(annotation.ty, env)),
            Operand::Skipped(_) => Operation::Type(Ty::INVALID),
        })
    }

    fn spine(&mut self, head: &Term, arguments: &[Argument], env: &Env) -> Evaluated {
        let (mut function, taken) = match head.as_global() {
            Some(global)
                if let Meaning::Fold(fold) = &global.meaning
                    && arguments.len() >= fold.arity() =>
            {
                self.case_analysis(global, fold, arguments, env)?
            }
            _ => (self.eval(head, env)?, 0),
        };
        for argument in &arguments[taken..] {
            let operation = self.operation(argument, env)?;
            function = self.apply(function, operation)?;
        }
        Ok(function)
    }

    /// Starts on a fold that is written with all its arguments, and says how many it took. If its
    /// value has no recursive field, only the chosen case is evaluated, as one expects of `if`.
    fn case_analysis(
        &mut self,
        global: &Global,
        fold: &Fold,
        arguments: &[Argument],
        env: &Env,
    ) -> Evaluated<(Value, usize)> {
        let position = fold.value_position();
        let folded = self.operation(&arguments[position], env)?;
        if let Operation::Term(Value::Applied(Head::Global(head), fields)) = &folded
            && let Some(constructor) = head.meaning.constructor()
            && !fold.recursive_fields[constructor].contains(&true)
            && let Some(case) = arguments[position + 1 + constructor].term()
        {
            self.step()?;
            let mut fields = (fold.parameters..fields.len()).filter_map(|field| fields.get(field));
            let case = self.eval(case, env)?;
            return Ok((
                fields.try_fold(case, |case, field| self.apply(case, field.clone()))?,
                fold.arity(),
            ));
        }
        let mut function = self.global(global)?;
        for argument in &arguments[..position] {
            let operation = self.operation(argument, env)?;
            function = self.apply(function, operation)?;
        }
        Ok((self.apply(function, folded)?, position + 1))
    }

    fn global(&mut self, global: &Global) -> Evaluated {
        match &global.meaning {
            Meaning::Zero => Ok(Value::Natural(0, global.ty)),
            Meaning::Defined(body) => {
                if let Some(value) = self.definitions.get(&global.address()) {
                    return Ok(value.clone());
                }
                let value = self.nested(|machine| machine.eval(body, &Env::default()))?;
                self.definitions.insert(global.address(), value.clone());
                Ok(value)
            }
            _ => Ok(Value::Applied(Head::Global(global.clone()), Stack::default())),
        }
    }

    fn apply(&mut self, function: Value, operation: Operation) -> Evaluated {
        self.step()?;
        match (function, operation) {
            (Value::Closure(term, env), Operation::Term(value)) => {
                let TermKind::Lambda(.., body) = term.kind() else { return Ok(value) };
                self.eval(body, &Env { terms: env.terms.with(value), ..env })
            }
            (Value::Closure(term, env), Operation::Type(ty)) => {
                let TermKind::TypeLambda(_, body) = term.kind() else {
                    return Ok(Value::Closure(term, env));
                };
                self.eval(body, &Env { types: env.types.with(ty), ..env })
            }
            (Value::Applied(head, operations), operation) => {
                if let Head::Global(global) = &head {
                    match (&global.meaning, &operation) {
                        (Meaning::Successor, &Operation::Term(Value::Natural(value, naturals))) => {
                            return (value < limits::NUMERAL)
                                .then_some(Value::Natural(value + 1, naturals))
                                .ok_or(Limit::Numeral);
                        }
                        (Meaning::Fold(fold), _) if operations.len() + 1 == fold.arity() => {
                            return self.fold(global, fold, &operations.with(operation));
                        }
                        _ => {}
                    }
                }
                Ok(Value::Applied(head, operations.with(operation)))
            }
            // The kernel has ruled out applying anything else.
            (value, _) => Ok(value),
        }
    }

    /// A fold that has all its arguments: the types, the value, then a case for each constructor.
    fn fold(&mut self, global: &Global, fold: &Fold, operations: &Stack<Operation>) -> Evaluated {
        match operations.get(fold.value_position()) {
            Some(Operation::Term(value)) => self.fold_value(global, fold, operations, value),
            _ => Ok(Value::Applied(Head::Global(global.clone()), operations.clone())),
        }
    }

    fn fold_value(
        &mut self,
        global: &Global,
        fold: &Fold,
        operations: &Stack<Operation>,
        value: &Value,
    ) -> Evaluated {
        let case =
            |constructor: usize| match operations.get(fold.value_position() + 1 + constructor) {
                Some(Operation::Term(case)) => Some(case.clone()),
                _ => None,
            };
        match value {
            Value::Natural(count, _) if let Some((zero, successor)) = case(0).zip(case(1)) => (0
                ..*count)
                .try_fold(zero, |below, _| self.apply(successor.clone(), Operation::Term(below))),
            Value::Applied(Head::Global(head), fields)
                if let Some(constructor) = head.meaning.constructor()
                    && let Some(mut result) = case(constructor) =>
            {
                for (position, &is_recursive) in
                    fold.recursive_fields[constructor].iter().enumerate()
                {
                    let Some(Operation::Term(field)) = fields.get(fold.parameters + position)
                    else {
                        break;
                    };
                    let field = match is_recursive {
                        true => self.nested(|machine| {
                            machine.fold_value(global, fold, operations, field)
                        })?,
                        false => field.clone(),
                    };
                    result = self.apply(result, Operation::Term(field))?;
                }
                Ok(result)
            }
            _ => {
                let mut stuck = Stack::default();
                for position in 0..operations.len() {
                    self.step()?;
                    let own =
                        (position == fold.value_position()).then(|| Operation::Term(value.clone()));
                    stuck = own
                        .or_else(|| operations.get(position).cloned())
                        .into_iter()
                        .fold(stuck, |it, next| it.with(next));
                }
                Ok(Value::Applied(Head::Global(global.clone()), stuck))
            }
        }
    }
}
