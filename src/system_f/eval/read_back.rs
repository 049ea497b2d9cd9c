//! From a value to its normal form, by evaluating under binders.

use super::{Env, Evaluated, Head, Machine, Operation, Value};
use crate::base::{Limit, Stack, limits};
use crate::system_f::{Annotation, Argument, Binder, Level, Operand, Term, TermKind};

fn variable(level: usize) -> Value {
    Value::Applied(Head::Local(Level(level)), Stack::default())
}

impl Machine<'_> {
    /// The term for `value`, under the given numbers of term and type variables.
    pub(super) fn read_back(
        &mut self,
        value: &Value,
        terms: usize,
        types: usize,
    ) -> Evaluated<Term> {
        self.nodes += 1;
        if self.nodes > limits::VALUE_NODES {
            return Err(Limit::ValueSize);
        }
        self.nested(|machine| match value {
            Value::Natural(value, naturals) => Ok(Term::made(TermKind::Numeral(*value, *naturals))),
            Value::Closure(term, env) => machine.abstraction(value, term, env, terms, types),
            Value::Record(record) => {
                let fields = record.1.iter().map(|field| machine.read_back(field, terms, types));
                Ok(Term::made(TermKind::Record(
                    record.0.clone(),
                    fields.collect::<Evaluated<_>>()?,
                )))
            }
            Value::Package(package) => {
                let [witness, own] = [package.0, package.2].map(Annotation::inferred);
                let contents = machine.read_back(&package.1, terms, types)?;
                Ok(Term::made(TermKind::Pack(witness, contents, Some(own))))
            }
            Value::Applied(head, operations) => {
                let mut arguments = Vec::with_capacity(operations.len());
                for (_, operation) in operations.iter() {
                    arguments.push(match operation {
                        Operation::Term(value) => Argument::inserted(Operand::Term(
                            machine.read_back(value, terms, types)?,
                        )),
                        Operation::Type(ty) => {
                            machine.nodes += 1;
                            Argument::inferred(*ty)
                        }
                    });
                }
                arguments.reverse();
                let head = match head {
                    Head::Global(global) => Term::made(TermKind::Global(global.clone())),
                    Head::Local(level) => Term::made(TermKind::Local(*level)),
                    Head::Waiting(it) => machine.waiting(&it.0, &it.1, &it.2, terms, types)?,
                };
                Ok(Term::apply(head, arguments))
            }
        })
    }

    fn abstraction(
        &mut self,
        closure: &Value,
        term: &Term,
        env: &Env,
        terms: usize,
        types: usize,
    ) -> Evaluated<Term> {
        let unwritten =
            |binder: &Binder| Binder { name: binder.name.clone(), span: Default::default() };
        if let TermKind::Lambda(x, domain, _) = term.kind() {
            let body = self.apply(closure.clone(), Operation::Term(variable(terms)))?;
            let domain = domain.map(|it| Annotation::inferred(self.ty(it.ty, env)));
            let body = self.read_back(&body, terms + 1, types)?;
            return Ok(Term::made(TermKind::Lambda(unwritten(x), domain, body)));
        }
        let TermKind::TypeLambda(x, _) = term.kind() else { return Ok(term.clone()) };
        let body =
            self.apply(closure.clone(), Operation::Type(self.types.variable(Level(types))))?;
        Ok(Term::made(TermKind::TypeLambda(unwritten(x), self.read_back(&body, terms, types + 1)?)))
    }

    /// `term` with `subject` for its first child, and its other children in normal form.
    #[inline(never)]
    fn waiting(
        &mut self,
        term: &Term,
        env: &Env,
        subject: &Value,
        terms: usize,
        types: usize,
    ) -> Evaluated<Term> {
        let mut subject = Some(subject.clone());
        let mut normal = |child: &Term, new_terms: usize, new_types: usize| {
            let mut env = env.clone();
            for level in terms..terms + new_terms {
                env.terms = env.terms.with(variable(level));
            }
            for level in types..types + new_types {
                env.types = env.types.with(self.types.variable(Level(level)));
            }
            let value = subject.take().map_or_else(|| self.eval(child, &env), Ok)?;
            self.read_back(&value, terms + new_terms, types + new_types)
        };
        let mut outcome = Ok(());
        let rebuilt = term.map(
            |child, new_terms, new_types| {
                let normal = outcome.and_then(|()| normal(child, new_terms, new_types));
                normal.inspect_err(|&limit| outcome = Err(limit)).unwrap_or_else(|_| child.clone())
            },
            |ty| ty,
        );
        outcome.map(|()| rebuilt)
    }
}
