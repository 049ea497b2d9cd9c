//! From a value to its normal form, by running each function on variables. Values wait their turn on
//! the machine's stack, where the collector sees them.

use super::code::Program;
use super::compile::compile;
use super::machine::{Machine, Unfolding};
use super::value::{ConstructId, Decoded, Evaluated, RoutineId, Value};
use crate::base::{Limit, limits};
use crate::system_f::{Annotation, Argument, Binder, Depth, Level, Operand, Term, TermKind, Ty};

/// `Read` takes a value and leaves its normal form. The others put normal forms together.
enum Assembly {
    Read(Depth),
    /// With the written `λ` or `Λ`, and its annotation or bound.
    Abstract(Term, Option<Ty>),
    /// Takes the `t` of `let rec f : T = t in f`. With the written one, `T`, and the level of `f`.
    Recursive(Term, Option<Ty>, Level),
    /// Takes a head and this many arguments.
    Apply(usize),
    Build(ConstructId),
}

struct ReadBack<'a, 'b> {
    machine: &'a mut Machine<'b>,
    program: &'a mut Program,
    plan: Vec<Assembly>,
    done: Vec<Argument>,
    parts: usize,
}

/// Making, confirming and freeing a part of a term takes about as long as this many steps.
pub const STEPS_IN_PART: u64 = 16;

pub fn read_back(
    machine: &mut Machine<'_>,
    program: &mut Program,
    value: Value,
) -> Evaluated<Term> {
    // A definition that recursion helped to compute has another value where that is stuck.
    if machine.latest_unfolding.is_some() {
        machine.definitions.clear();
    }
    machine.unfolding = Unfolding::Never;
    let mut reader = ReadBack { machine, program, plan: Vec::new(), done: Vec::new(), parts: 0 };
    reader.schedule(value, Depth::default())?;
    while let Some(next) = reader.plan.pop() {
        reader.machine.types.meter.charge(STEPS_IN_PART);
        reader.machine.types.meter.check()?;
        match next {
            Assembly::Read(depth) => reader.read(depth)?,
            Assembly::Abstract(written, domain) => reader.abstraction(&written, domain),
            Assembly::Recursive(written, ty, level) => reader.recursive(&written, ty, level),
            Assembly::Apply(count) => {
                let arguments = reader.take(count);
                let head = reader.take_term();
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
    fn schedule(&mut self, value: Value, depth: Depth) -> Evaluated<()> {
        self.machine.stack.push(value);
        self.plan.push(Assembly::Read(depth));
        self.parts += 1;
        if self.parts > limits::VALUE_NODES { Err(Limit::ValueSize) } else { Ok(()) }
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
            Decoded::Closure(id, _) if let Some(recursive) = &self.program[id].recursive => {
                let (folded, arity) = (recursive.term.clone(), self.program[id].arity);
                // The whole value unfolds once, to show what it is.
                if self.parts == 1 && arguments.len() < arity {
                    self.machine.unfolding = Unfolding::Once(None);
                    return self.look_inside(id, head, &arguments, depth);
                } else if arity == 0 {
                    arguments.pop();
                }
                if folded.as_global().is_none() {
                    self.apply_to(&arguments, depth)?;
                    self.machine.unfolding = Unfolding::Once(Some(Level(depth.terms)));
                    return self.look_inside(id, head, &[], depth.under(1, 0));
                }
                folded
            }
            Decoded::Closure(routine, _) => match &self.program[routine] {
                it if it.arity > 0 && it.term.as_global().is_some() => it.term.clone(),
                _ => return self.look_inside(routine, head, &arguments, depth),
            },
            Decoded::Built(construct, address) => {
                self.apply_to(&arguments, depth)?;
                self.plan.push(Assembly::Build(construct));
                let fields =
                    self.machine.heap.fields(address, self.program[construct].fields).to_vec();
                return fields.into_iter().rev().try_for_each(|it| self.schedule(it, depth));
            }
            Decoded::Type(ty) => {
                self.done.push(Argument::inferred(ty));
                return Ok(());
            }
            Decoded::Natural(number) => {
                Term::made(TermKind::Numeral(number, self.program.naturals.unwrap_or(Ty::INVALID)))
            }
            Decoded::Variable(level) => Term::made(TermKind::Local(level)),
            Decoded::Partial(_) | Decoded::Stuck(_) | Decoded::Moved(_) => {
                Term::stand_in(Ty::INVALID)
            }
        };
        self.leave(leaf);
        self.apply_to(&arguments, depth)
    }

    fn apply_to(&mut self, arguments: &[Value], depth: Depth) -> Evaluated<()> {
        if !arguments.is_empty() {
            self.plan.push(Assembly::Apply(arguments.len()));
        }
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
        let (machine, program) = (&mut *self.machine, &mut *self.program);
        compile(machine.types, program, id)?;
        let binders = || program[id].term.bodies().zip(&program[id].annotations).skip(given.len());
        let start = machine.stack.len();
        for (binder, _) in binders() {
            if let TermKind::Lambda(..) = binder.kind() {
                machine.stack.push(Value::new(Decoded::Variable(Level(depth.terms))));
                depth.terms += 1;
            } else {
                let variable = machine.types.variable(Level(depth.types));
                machine.stack.push(Value::new(Decoded::Type(variable)));
                depth.types += 1;
            }
        }
        machine.stack[start..].reverse();
        self.parts += (machine.stack.len() - start).saturating_sub(1);
        // The annotations find their variables in the frame, which ends with the closure.
        machine.stack.extend(given.iter().chain([&closure]));
        if let (Unfolding::Once(Some(level)), Some(recursive)) =
            (machine.unfolding, &program[id].recursive)
        {
            let ty = recursive.signature.as_ref().map(|it| machine.instantiate(program, start, it));
            self.plan.push(Assembly::Recursive(recursive.term.clone(), ty, level));
        }
        for (binder, annotation) in binders() {
            let domain = annotation.as_ref().map(|it| machine.instantiate(program, start, it));
            self.plan.push(Assembly::Abstract(binder.clone(), domain));
        }
        machine.stack.pop();
        machine.floor = start;
        let body = machine.run(program, closure)?;
        self.schedule(body, depth)
    }

    fn abstraction(&mut self, written: &Term, domain: Option<Ty>) {
        let Some((x, _)) = written.binding() else { return };
        let x = Binder { name: x.name.clone(), span: Default::default() };
        let (domain, body) = (domain.map(Annotation::inferred), self.take_term());
        let kind = if matches!(written.kind(), TermKind::Lambda(..)) {
            TermKind::Lambda(x, domain, body)
        } else {
            TermKind::TypeLambda(x, domain.map(Box::new), body)
        };
        self.leave(Term::spelled(kind, Default::default(), written.sugar()));
    }

    fn recursive(&mut self, written: &Term, ty: Option<Ty>, level: Level) {
        let TermKind::LetRec(f, ..) = written.kind() else { return };
        let (bound, itself) = (self.take_term(), Term::made(TermKind::Local(level)));
        let kind = TermKind::LetRec(f.clone(), ty.map(Annotation::inferred), bound, itself);
        self.leave(Term::made(kind));
    }

    fn build(&mut self, construct: ConstructId) {
        let fields = self.take(self.program[construct].fields);
        let written = &self.program[construct].term;
        self.leave(if written.as_global().is_some() {
            Term::apply(written.clone(), fields)
        } else if let [own, witness, contents] = &fields[..]
            && let Some(witness) = witness.ty()
        {
            Term::made(TermKind::Pack(witness, term(contents), own.ty()))
        } else {
            // A branch was read as a function of the variables that it binds.
            let mut fields = fields.iter().map(term);
            let child = |old: &Term, terms: usize, types: usize| {
                let body = fields.next().and_then(|it| it.bodies().nth(terms + types).cloned());
                body.unwrap_or_else(|| old.clone())
            };
            written.map(child, |ty| ty)
        });
    }
}
