//! Runs folds. A `folder` is a fold's closure, whose fields are its type arguments and then its cases.

use super::code::{Instruction, Program};
use super::machine::{Continuation, Machine};
use super::value::{Decoded, Evaluated, Value};
use crate::system_f::Fold;

impl Machine<'_> {
    /// Starts on `subject`, and gives the value to go on with.
    #[inline(always)]
    pub fn fold(
        &mut self,
        program: &Program,
        fold: &Fold,
        name: Value,
        folder: Value,
        subject: Value,
    ) -> Evaluated<Value> {
        let held = self.heap.fields(folder.address(), fold.arity() - 1);
        let (types, cases) = held.split_at(fold.value_position());
        match subject.decode() {
            // From zero up, so that it needs no stack.
            Decoded::Natural(_) if let &[zero, successor] = cases => {
                self.stack.extend([successor, subject]);
                self.repeat(zero)
            }
            Decoded::Built(construct, _) if let Some(constructor) = program[construct].position => {
                self.push_fields(program, subject, fold.recursive_fields[constructor].len());
                self.stack.push(folder);
                self.fold_fields(fold, constructor, 0)
            }
            _ => {
                self.stack.extend(types.iter().chain([&subject]).chain(cases).rev());
                Ok(name)
            }
        }
    }

    /// The stack has a function and how often it is still to be applied to `value`.
    #[inline(always)]
    pub fn repeat(&mut self, value: Value) -> Evaluated<Value> {
        let height = self.stack.len();
        let Decoded::Natural(count @ 1..) = self.stack[height - 1].decode() else {
            self.stack.truncate(height - 2);
            return Ok(value);
        };
        self.spend(1)?;
        self.stack[height - 1] = Value::new(Decoded::Natural(count - 1));
        self.wait(Continuation::Repeat, height);
        self.stack.push(value);
        Ok(self.stack[height - 2])
    }

    /// The stack has a constructor's fields under the folder. Each recursive one is replaced by its
    /// fold, and then they are the arguments of the constructor's case.
    #[inline(always)]
    fn fold_fields(&mut self, fold: &Fold, constructor: usize, from: usize) -> Evaluated<Value> {
        let (fields, top) = (&fold.recursive_fields[constructor], self.stack.len() - 1);
        let folder = self.stack[top];
        let Some(position) = (from..fields.len()).find(|&position| fields[position]) else {
            self.spend(fields.len())?;
            self.stack.truncate(top);
            return Ok(self.heap.field(folder.address(), fold.value_position() + constructor));
        };
        let field = std::mem::replace(&mut self.stack[top - 1 - position], Value::BLANK);
        let (constructor, position) = (constructor as u32, position as u32);
        self.wait(Continuation::Fold { constructor, position }, top + 1);
        self.stack.push(field);
        Ok(folder)
    }

    #[inline(always)]
    pub fn field_is_folded(
        &mut self,
        program: &Program,
        constructor: usize,
        position: usize,
        folded: Value,
    ) -> Evaluated<Value> {
        let top = self.stack.len() - 1;
        self.stack[top - 1 - position] = folded;
        let Decoded::Closure(folder, _) = self.stack[top].decode() else { return Ok(folded) };
        let entry = program[folder].entry.map(|entry| &program.instructions[entry]);
        let Some(Instruction::Fold(fold, _)) = entry else { return Ok(folded) };
        self.fold_fields(fold, constructor, position + 1)
    }
}
