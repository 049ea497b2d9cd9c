//! What each instruction does. `start` is where the running routine's frame is in the stack.
//!
//! What is marked `inline(always)` is a large part of the time of a call.

use std::cell::Cell;

use super::code::{Atom, Call, Case, Cases, Instruction, Program, Shortcut, Template};
use super::machine::{Continuation, Flow, Frame, Machine};
use super::value::{Address, ConstructId, Decoded, Evaluated, RoutineId, Value};
use crate::base::Limit;
use crate::system_f::{Computed, TermKind, Ty};

impl Machine<'_> {
    /// Runs a routine from `at` to its first call, or to its end, and gives the value to go on with.
    #[inline(always)]
    pub fn execute(&mut self, program: &Program, at: &mut Frame) -> Evaluated<Value> {
        loop {
            let (instruction, start) = (&program.instructions[at.next], at.start);
            at.next += 1;
            let read = |atom: Atom| self.read(program, start, atom);
            let flow = match *instruction {
                Instruction::Return(result) => self.leave(start, read(result)),
                Instruction::Call(ref call) => return self.call(program, *at, call),
                Instruction::Compute(ref shortcut, [first, last], ref call) => {
                    let Some(result) = shortcut.take(read(first), read(last))? else {
                        return self.call(program, *at, call);
                    };
                    self.spend(call.steps)?;
                    Flow::Filled(result)
                }
                Instruction::Choose { subject, ref cases, skipped, is_tail } => {
                    let after = (!is_tail).then_some(skipped);
                    self.choose(program, at, read(subject), cases, after)?
                }
                Instruction::Close(routine) => Flow::Filled(self.close(program, start, routine)),
                Instruction::Build(construct, ref fields, steps) => {
                    self.spend(steps)?;
                    Flow::Filled(Value::new(Decoded::Built(
                        construct,
                        self.gather(program, start, fields),
                    )))
                }
                Instruction::Shortcut(ref shortcut, [first, last]) => {
                    match shortcut.take(read(first), read(last))? {
                        Some(result) => self.leave(start, result),
                        None => Flow::Filled(Value::BLANK),
                    }
                }
                Instruction::Fold(ref fold, name) => {
                    let (subject, folder) = (self.stack[start], self.stack[start + 1]);
                    self.stack.truncate(start);
                    return self.fold(program, fold, name, folder, subject);
                }
                Instruction::Instantiate(ref template) => Flow::Filled(Value::new(Decoded::Type(
                    self.instantiate(program, start, template),
                ))),
                Instruction::Project(record, ref label, waiting) => {
                    let record = read(record);
                    self.spend(1)?;
                    Flow::Filled(self.project(program, record, label, waiting))
                }
                Instruction::Definition(id) => self.definition(*at, id),
                Instruction::Force { variable, is_tail } => {
                    self.force(program, *at, read(variable), is_tail)
                }
                Instruction::Unfold(id) => self.unfold(program, at, id)?,
                Instruction::Knot(name) => self.knot(program, *at, name)?,
                Instruction::Restore(id) => self.restore(start, program[id].captures.len()),
            };
            match flow {
                Flow::Filled(value) => self.stack.push(value),
                Flow::Jumped => {}
                Flow::Left(value) => return Ok(value),
            }
        }
    }

    #[inline(always)]
    fn read(&self, program: &Program, start: usize, atom: Atom) -> Value {
        match atom {
            Atom::Slot(slot) => self.stack[start + slot as usize],
            Atom::Constant(value) => value,
            Atom::Captured { slot, links, field } => {
                let closure = self.stack[start + slot as usize];
                let closure = if links == 0 {
                    closure
                } else {
                    self.heap.linked(program, closure, links as usize)
                };
                self.heap.field(closure.address(), field as usize)
            }
        }
    }

    #[inline(always)]
    fn leave(&mut self, start: usize, result: Value) -> Flow {
        self.stack.truncate(start);
        Flow::Left(result)
    }

    /// Pushes the arguments, and gives the function.
    #[inline(always)]
    fn call(&mut self, program: &Program, at: Frame, call: &Call) -> Evaluated<Value> {
        self.spend(call.steps)?;
        let (function, height) = (self.read(program, at.start, call.function), self.stack.len());
        for &argument in &call.arguments {
            self.stack.push(self.read(program, at.start, argument));
        }
        if call.is_tail {
            replace_frame(&mut self.stack, at.start, height);
        } else {
            self.wait(at.resume(), height);
        }
        Ok(function)
    }

    /// Makes an object of the values of `fields`.
    #[inline(always)]
    fn gather(&mut self, program: &Program, start: usize, fields: &[Atom]) -> Address {
        let address = self.heap.end();
        for &field in fields {
            self.heap.cells.push(self.read(program, start, field));
        }
        address
    }

    #[inline(always)]
    fn close(&mut self, program: &Program, start: usize, routine: RoutineId) -> Value {
        let captures = self.gather(program, start, &program[routine].captures);
        Value::new(Decoded::Closure(routine, captures))
    }

    /// Starts the case for `subject`. `after` is how many instructions the routine skips when the case
    /// returns, or `None` if the choice ends the routine.
    #[inline(always)]
    fn choose(
        &mut self,
        program: &Program,
        at: &mut Frame,
        subject: Value,
        cases: &Cases,
        after: Option<usize>,
    ) -> Evaluated<Flow> {
        let (start, height) = (at.start, self.stack.len());
        let Some(case) = self.case(program, subject, cases)? else {
            return Ok(Flow::Filled(Value::BLANK));
        };
        self.spend(1)?;
        if let Some(skipped) = after {
            (0..skipped).for_each(|_| self.stack.push(Value::BLANK));
            self.wait(Frame { next: at.next + skipped, start }.resume(), height + skipped);
        }
        let (function, parts) = match case {
            Case::Branch(branch, parts) => {
                if let Some(skipped) = after {
                    self.stack.extend_from_within(start..height);
                    at.start = height + skipped;
                }
                self.push_parts(program, subject, cases, parts);
                self.filled += branch.slots as usize;
                at.next = branch.next as usize;
                return Ok(Flow::Jumped);
            }
            Case::Routine(id, parts) => (self.close(program, start, id), parts),
            Case::Atom(atom, parts) => (self.read(program, start, atom), parts),
        };
        if after.is_none() {
            self.stack.truncate(start);
        }
        self.push_parts(program, subject, cases, parts);
        Ok(Flow::Left(function))
    }

    /// Puts the `count` fields of the frame's closure under its arguments, in place of that closure.
    #[cold]
    fn restore(&mut self, start: usize, count: usize) -> Flow {
        let closure = self.stack.pop().unwrap_or(Value::BLANK);
        self.stack.splice(start..start, self.heap.fields(closure.address(), count).iter().copied());
        Flow::Jumped
    }

    #[inline(always)]
    fn definition(&mut self, at: Frame, id: RoutineId) -> Flow {
        if let Some(&value) = self.definitions.get(&id) {
            return Flow::Filled(value);
        }
        self.wait(at.resume(), self.stack.len());
        self.wait(Continuation::Define(id), self.stack.len());
        Flow::Left(Value::closed(id))
    }

    #[inline(never)]
    pub fn instantiate(&mut self, program: &Program, start: usize, template: &Template) -> Ty {
        self.type_arguments.clear();
        for &variable in &template.variables {
            if let Decoded::Type(ty) = self.read(program, start, variable).decode() {
                self.type_arguments.push(ty);
            }
        }
        self.types.instantiate(template.body, &self.type_arguments)
    }

    #[inline(never)]
    fn project(
        &mut self,
        program: &Program,
        record: Value,
        label: &str,
        waiting: ConstructId,
    ) -> Value {
        if let Decoded::Built(construct, address) = record.decode()
            && let TermKind::Record(labels, _) = program[construct].term.kind()
            && let Some(position) = labels.position(label)
        {
            return self.heap.field(address, position);
        }
        Value::new(Decoded::Built(waiting, self.heap.allocate([record])))
    }
}

/// Moves the arguments above `height` down to `start`. They are too few to repay a call of `memmove`.
#[inline(always)]
pub fn replace_frame(stack: &mut Vec<Value>, start: usize, height: usize) {
    let cells = Cell::from_mut(&mut stack[start..]).as_slice_of_cells();
    let arguments = &cells[height - start..];
    cells.iter().zip(arguments).for_each(|(cell, argument)| cell.set(argument.get()));
    let height = start + arguments.len();
    stack.truncate(height);
}

impl Shortcut {
    #[inline(always)]
    fn take(&self, first: Value, last: Value) -> Evaluated<Option<Value>> {
        let (Some(m), Some(n)) = (first.as_natural(), last.as_natural()) else { return Ok(None) };
        Ok(Some(match self.arithmetic.compute(m, n) {
            Computed::Number(number) => Value::natural(number).ok_or(Limit::Computed)?,
            Computed::Truth(truth) => self.booleans[usize::from(truth)],
        }))
    }
}
