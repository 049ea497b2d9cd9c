//! What each instruction does. `start` is where the running routine's frame is in the stack.
//!
//! What is marked `inline(always)` is a large part of the time of a call.

use std::cell::Cell;

use super::code::{Atom, Case, Cases, Instruction, Program, Shortcut, Template};
use super::machine::{Continuation, Machine};
use super::value::{Address, ConstructId, Decoded, Evaluated, RoutineId, Value};
use crate::system_f::{Computed, TermKind, Ty};

impl Machine<'_> {
    /// Runs a routine from `next` to its first call, or to its end, and gives the value to go on with.
    #[inline(always)]
    pub fn execute(
        &mut self,
        program: &Program,
        mut next: usize,
        start: usize,
    ) -> Evaluated<Value> {
        let resume = |next: usize| Continuation::Resume { next: next as u32, start: start as u32 };
        loop {
            let (instruction, height) = (&program.instructions[next], self.stack.len());
            next += 1;
            let value = match *instruction {
                Instruction::Return(result) => {
                    let result = self.read(program, start, result);
                    self.stack.truncate(start);
                    return Ok(result);
                }
                Instruction::Call { function, ref arguments, steps, is_tail } => {
                    self.spend(steps)?;
                    let function = self.read(program, start, function);
                    for &argument in arguments.iter().rev() {
                        self.stack.push(self.read(program, start, argument));
                    }
                    match is_tail {
                        true => self.replace_frame(start, height),
                        false => self.wait(resume(next), height),
                    }
                    return Ok(function);
                }
                Instruction::Choose { subject, ref cases, skipped, is_tail } => {
                    let subject = self.read(program, start, subject);
                    if let Some((case, fields)) = self.case(program, start, subject, cases) {
                        self.spend(1)?;
                        if is_tail {
                            self.stack.truncate(start);
                        } else {
                            (0..skipped).for_each(|_| self.stack.push(Value::BLANK));
                            self.wait(resume(next + skipped), height + skipped);
                        }
                        self.push_fields(program, subject, fields);
                        return Ok(case);
                    }
                    Value::BLANK
                }
                Instruction::Close(routine) => self.close(program, start, routine),
                Instruction::Build(construct, ref fields, steps) => {
                    self.spend(steps)?;
                    Value::new(Decoded::Built(construct, self.gather(program, start, fields)))
                }
                Instruction::Shortcut(ref shortcut, [first, last]) => {
                    let (m, n) =
                        (self.read(program, start, first), self.read(program, start, last));
                    if let Some(result) = shortcut.take(m, n)? {
                        self.stack.truncate(start);
                        return Ok(result);
                    }
                    Value::BLANK
                }
                Instruction::Fold(ref fold, name) => {
                    let (subject, folder) = (self.stack[start], self.stack[start + 1]);
                    self.stack.truncate(start);
                    return self.fold(program, fold, name, folder, subject);
                }
                Instruction::Definition(routine) => {
                    let Some(&value) = self.definitions.get(&routine) else {
                        self.wait(resume(next), height);
                        self.wait(Continuation::Define(routine), height);
                        return Ok(Value::closed(routine));
                    };
                    value
                }
                Instruction::Instantiate(ref template) => {
                    Value::new(Decoded::Type(self.instantiate(program, start, template)))
                }
                Instruction::Project(record, ref label, waiting) => {
                    self.spend(1)?;
                    self.project(program, self.read(program, start, record), label, waiting)
                }
            };
            self.stack.push(value);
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

    /// Moves the arguments above `height` down to `start`. They are too few to repay a call of `memmove`.
    #[inline(always)]
    fn replace_frame(&mut self, start: usize, height: usize) {
        let cells = Cell::from_mut(&mut self.stack[start..]).as_slice_of_cells();
        let arguments = &cells[height - start..];
        cells.iter().zip(arguments).for_each(|(cell, argument)| cell.set(argument.get()));
        let height = start + arguments.len();
        self.stack.truncate(height);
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

    /// What to go on with for `subject`, and how many fields that is given.
    #[inline(always)]
    fn case(
        &mut self,
        program: &Program,
        start: usize,
        subject: Value,
        cases: &Cases,
    ) -> Option<(Value, usize)> {
        let position = match subject.decode() {
            Decoded::Built(construct, _) => program[construct].position?,
            Decoded::Natural(number) => usize::from(number > 0),
            _ => return None,
        };
        Some(
            match *cases.listed.get(position).and_then(Option::as_ref).or(cases.rest.as_ref())? {
                Case::Atom(atom, fields) => (self.read(program, start, atom), fields),
                Case::Routine(routine, fields) => (self.close(program, start, routine), fields),
            },
        )
    }

    /// Pushes the last `count` fields of a constructor as arguments.
    #[inline(always)]
    pub fn push_fields(&mut self, program: &Program, subject: Value, count: usize) {
        if count == 0 {
        } else if let Decoded::Built(construct, address) = subject.decode() {
            let fields = self.heap.fields(address, program[construct].fields);
            fields.iter().rev().take(count).for_each(|&field| self.stack.push(field));
        } else if let Decoded::Natural(number) = subject.decode() {
            self.stack.push(Value::new(Decoded::Natural(number - 1)));
        }
    }

    #[inline(never)]
    pub fn instantiate(&mut self, program: &Program, start: usize, template: &Template) -> Ty {
        self.type_arguments.clear();
        for &variable in &template.1 {
            if let Decoded::Type(ty) = self.read(program, start, variable).decode() {
                self.type_arguments.push(ty);
            }
        }
        self.types.instantiate(template.0, &self.type_arguments)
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

impl Shortcut {
    #[inline(always)]
    fn take(&self, first: Value, last: Value) -> Evaluated<Option<Value>> {
        let (Decoded::Natural(m), Decoded::Natural(n)) = (first.decode(), last.decode()) else {
            return Ok(None);
        };
        Ok(Some(match self.arithmetic.compute(m, n)? {
            Computed::Number(number) => Value::new(Decoded::Natural(number)),
            Computed::Truth(truth) => self.booleans[usize::from(truth)],
        }))
    }
}
