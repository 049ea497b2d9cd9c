//! From a value to its normal form, by running each function on variables. Values wait their turn on
//! the machine's stack, where the collector sees them.

use super::Evaluated;
use super::code::{ConstructId, ConstructKind, Formal, Program, RoutineId, StandsFor};
use super::compile::compile;
use super::machine::Machine;
use super::value::{Decoded, Value};
use crate::base::{Limit, limits};
use crate::syntax::Span;
use crate::system_f::{Annotation, Argument, Binder, Depth, Level, Operand, Term, TermKind, Ty};

/// `Read` takes a value and leaves its normal form. The others put normal forms together.
enum Assembly {
    Read(Depth),
    Abstract(Formal),
    /// Takes a head and this many arguments.
    Apply(usize),
    Build(ConstructId),
}

pub struct ReadBack<'a, 'b> {
    machine: &'a mut Machine<'b>,
    program: &'a mut Program,
    plan: Vec<Assembly>,
    done: Vec<Argument>,
    parts: usize,
}

pub fn read_back(
    machine: &mut Machine<'_>,
    program: &mut Program,
    value: Value,
) -> Evaluated<Term> {
    let mut reader = ReadBack { machine, program, plan: Vec::new(), done: Vec::new(), parts: 0 };
    reader.schedule(value, Depth::default())?;
    while let Some(next) = reader.plan.pop() {
        reader.machine.types.meter.check()?;
        match next {
            Assembly::Read(depth) => reader.read(depth)?,
            Assembly::Abstract(formal) => reader.abstraction(formal),
            Assembly::Apply(count) => {
                let (arguments, head) = (reader.take(count), reader.take_term());
                reader.leave(Term::apply(head, arguments));
            }
            Assembly::Build(construct) => reader.build(construct),
        }
    }
    Ok(reader.take_term())
}

/// The kernel has ruled out a type where a term belongs, and the other way round.
fn term(argument: &Argument) -> Term {
    argument.term().cloned().unwrap_or_else(|| Term::stand_in(Ty::INVALID))
}

impl ReadBack<'_, '_> {
    fn count(&mut self) -> Evaluated<()> {
        self.parts += 1;
        if self.parts > limits::VALUE_NODES { Err(Limit::ValueSize) } else { Ok(()) }
    }

    fn schedule(&mut self, value: Value, depth: Depth) -> Evaluated<()> {
        self.machine.stack.push(value);
        self.plan.push(Assembly::Read(depth));
        self.count()
    }

    fn leave(&mut self, term: Term) {
        self.done.push(Argument::inserted(Operand::Term(term)));
    }

    fn take(&mut self, count: usize) -> Vec<Argument> {
        self.done.split_off(self.done.len() - count)
    }

    fn take_term(&mut self) -> Term {
        term(&self.take(1)[0])
    }

    fn read(&mut self, depth: Depth) -> Evaluated<()> {
        let mut head = self.machine.stack.pop().unwrap_or(Value::BLANK);
        // Last first, as the stack wants them.
        let mut arguments = Vec::new();
        while let Decoded::Partial(address) | Decoded::Stuck(address) = head.decode() {
            let [function, argument] = self.machine.heap.pair(address);
            arguments.push(argument);
            head = function;
        }
        let leaf = match head.decode() {
            Decoded::Closure(routine, _) => match &self.program[routine].stands_for {
                StandsFor::Name(global) => TermKind::Global(global.clone()),
                _ => return self.look_inside(routine, head, &arguments, depth),
            },
            Decoded::Built(construct, address) => {
                self.apply_to(&arguments, depth)?;
                self.plan.push(Assembly::Build(construct));
                let mut fields = (0..self.program[construct].fields).rev();
                return fields
                    .try_for_each(|it| self.schedule(self.machine.heap.field(address, it), depth));
            }
            Decoded::Type(ty) => {
                self.done.push(Argument::inferred(ty));
                return Ok(());
            }
            Decoded::Natural(number) => {
                TermKind::Numeral(number, self.program.naturals.unwrap_or(Ty::INVALID))
            }
            Decoded::Variable(level) => TermKind::Local(level),
            Decoded::Partial(_) | Decoded::Stuck(_) | Decoded::Moved(_) => {
                TermKind::Hole("".into())
            }
        };
        self.leave(Term::made(leaf));
        self.apply_to(&arguments, depth)
    }

    fn apply_to(&mut self, arguments: &[Value], depth: Depth) -> Evaluated<()> {
        self.plan.extend((!arguments.is_empty()).then_some(Assembly::Apply(arguments.len())));
        arguments.iter().try_for_each(|&argument| self.schedule(argument, depth))
    }

    /// Runs a closure on the arguments it was `given`, and a new variable for each that it lacks.
    fn look_inside(
        &mut self,
        id: RoutineId,
        closure: Value,
        given: &[Value],
        mut depth: Depth,
    ) -> Evaluated<()> {
        let types = self.machine.types;
        if self.program[id].entry.is_none() {
            compile(types, self.program, id)?;
        }
        let (formals, is_abstraction) = match &self.program[id].stands_for {
            StandsFor::Abstraction(formals, _) => (&formals[given.len()..], true),
            StandsFor::Branch(formals, _) => (&formals[..], false),
            StandsFor::Name(_) => (&[][..], false),
        };
        let start = self.machine.stack.len();
        for formal in formals {
            let (variable, inner) = match formal {
                Formal::Term(..) => (Decoded::Variable(Level(depth.terms)), depth.under(1, 0)),
                Formal::Type(_) => {
                    (Decoded::Type(types.variable(Level(depth.types))), depth.under(0, 1))
                }
            };
            self.machine.stack.push(Value::new(variable));
            depth = inner;
        }
        self.machine.stack[start..].reverse();
        self.machine.stack.extend(given);
        self.machine.spend(formals.len())?;
        // The annotations find their variables in the frame, which ends with the closure.
        self.machine.stack.push(closure);
        if is_abstraction {
            self.parts += formals.len() - 1;
            for (formal, annotation) in
                formals.iter().zip(&self.program[id].annotations[given.len()..])
            {
                let mut formal = formal.clone();
                if let (Formal::Term(_, ty), Some(template)) = (&mut formal, annotation) {
                    *ty = Some(self.machine.instantiate(self.program, start, template));
                }
                self.plan.push(Assembly::Abstract(formal));
            }
        }
        self.machine.stack.pop();
        self.machine.floor = start;
        let body = self.machine.run(self.program, closure)?;
        self.schedule(body, depth)
    }

    fn abstraction(&mut self, formal: Formal) {
        let (body, span) = (self.take_term(), Span::default());
        self.leave(Term::made(match formal {
            Formal::Term(name, ty) => {
                TermKind::Lambda(Binder { name, span }, ty.map(Annotation::inferred), body)
            }
            Formal::Type(name) => TermKind::TypeLambda(Binder { name, span }, body),
        }));
    }

    fn build(&mut self, construct: ConstructId) {
        let fields = self.take(self.program[construct].fields);
        let ty =
            |position: usize| fields[position].ty().unwrap_or(Annotation::inferred(Ty::INVALID));
        self.leave(match &self.program[construct].kind {
            ConstructKind::Name(global) => {
                Term::apply(Term::made(TermKind::Global(global.clone())), fields)
            }
            ConstructKind::Record(labels) => {
                Term::made(TermKind::Record(labels.clone(), fields.iter().map(term).collect()))
            }
            ConstructKind::Package => {
                Term::made(TermKind::Pack(ty(1), term(&fields[2]), Some(ty(0))))
            }
            ConstructKind::Waiting(written) => {
                let mut children = fields.iter().map(term);
                written.map(|child, _, _| children.next().unwrap_or_else(|| child.clone()), |ty| ty)
            }
        });
    }
}
