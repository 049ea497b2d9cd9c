//! A quicker way through a recursive function that calls itself, chooses and does arithmetic.
//!
//! `execute` says what each instruction means, and is too large for the compiler to keep the machine
//! in registers. This loop calls nothing. Before anything that it cannot finish, such as a stuck
//! value, a full vector or the end of a ration of steps, it stops and leaves that to `execute`.

use super::code::{Atom, Move, Program};
use super::execute::replace_frame;
use super::machine::{Continuation, Frame, Machine, Unfolding};
use super::moves::MOST_SLOTS;
use super::value::{Decoded, Value};
use crate::system_f::Computed;

/// Enough for a frame, and for the arguments of the call that it makes.
const ROOM: usize = 2 * MOST_SLOTS + 2;

/// With the assertion, no call to grow the vector is compiled.
#[inline(always)]
fn push<T>(vector: &mut Vec<T>, item: T) {
    assert!(vector.len() != vector.capacity(), "room was made for it");
    vector.push(item);
}

fn free<T>(vector: &Vec<T>) -> usize {
    vector.capacity() - vector.len()
}

/// The parts of the machine that change with every move.
struct Sprint {
    stack: Vec<Value>,
    at: Frame,
    ration: u64,
}

impl Machine<'_> {
    #[inline(always)]
    pub fn can_sprint(&self, program: &Program, next: usize) -> bool {
        program.moves.get(next).is_some_and(|it| !matches!(it, Move::None))
            && self.unfolding == Unfolding::Always
    }

    /// Goes as far as it can from `at`.
    #[inline(never)]
    pub fn sprint(&mut self, program: &Program, at: Frame) -> Frame {
        self.stack.reserve(4 * ROOM);
        let mut sprint = Sprint { stack: std::mem::take(&mut self.stack), at, ration: self.ration };
        let moves = &program.moves[..];
        while let Some(next) = moves.get(sprint.at.next)
            && sprint.make(self, program, next).is_some()
        {}
        (self.stack, self.ration) = (sprint.stack, sprint.ration);
        sprint.at
    }
}

impl Sprint {
    /// `None` if it cannot, and then nothing has changed.
    #[inline(always)]
    fn make(&mut self, machine: &mut Machine<'_>, program: &Program, it: &Move) -> Option<()> {
        let Frame { next, start } = self.at;
        let read = |atom: Atom| self.read(machine, atom);
        let (value, steps, next) = match *it {
            Move::None => return None,
            Move::Return(result) => {
                let &(Continuation::Resume { next, start: caller }, floor) =
                    machine.callers.last()?
                else {
                    return None;
                };
                if machine.floor != start {
                    return None;
                }
                let result = read(result);
                machine.callers.pop();
                machine.floor = floor as usize;
                self.stack.truncate(start);
                self.at.start = caller as usize;
                (result, 0, next as usize)
            }
            Move::Recur { itself, ref arguments, after_unfold, is_tail } => {
                let (height, itself) = (self.stack.len(), read(Atom::Slot(itself)));
                if machine.is_full(height)
                    || free(&self.stack) < 2 * ROOM
                    || free(&machine.callers) == 0
                {
                    return None;
                }
                self.ration = self.ration.checked_sub(arguments.len() as u64 + 1)?;
                for &argument in arguments {
                    let argument = self.read(machine, argument);
                    push(&mut self.stack, argument);
                }
                if is_tail {
                    replace_frame(&mut self.stack, start, height);
                } else {
                    push(
                        &mut machine.callers,
                        (Frame { next: next + 1, start }.resume(), machine.floor as u32),
                    );
                    (machine.floor, self.at.start) = (height, height);
                }
                push(&mut self.stack, itself);
                (itself, 0, after_unfold as usize)
            }
            Move::Offset { slot, up, down, steps } => {
                let sum = read(Atom::Slot(slot)).as_natural()? + u64::from(up);
                (Value::natural(sum.saturating_sub(down.into()))?, steps, next + 1)
            }
            Move::Compute { arithmetic, operands: [m, n], steps } => {
                let Computed::Number(number) =
                    arithmetic.compute(read(m).as_natural()?, read(n).as_natural()?)
                else {
                    return None;
                };
                (Value::natural(number)?, steps, next + 1)
            }
            Move::Test { is_equality, operands: [m, n], steps, ref outcomes } => {
                let (m, n) = (read(m).as_natural()?, read(n).as_natural()?);
                let (truth, branch) =
                    outcomes[usize::from(if is_equality { m == n } else { m <= n })];
                (truth, steps, branch as usize)
            }
            Move::Switch(subject, ref branches) => {
                let subject = read(subject);
                let &(branch, parts) =
                    branches.get(program.position(subject)?).or(branches.last())?;
                self.ration = self.ration.checked_sub(1)?;
                for position in program.last_fields(subject, parts as usize) {
                    push(&mut self.stack, machine.heap.part(subject, position));
                }
                self.at.next = branch as usize;
                return Some(());
            }
            Move::Build(construct, ref fields, steps) => {
                if free(&machine.heap.cells) < fields.len() || self.ration < steps.into() {
                    return None;
                }
                let address = machine.heap.end();
                for &field in fields {
                    let field = self.read(machine, field);
                    push(&mut machine.heap.cells, field);
                }
                (Value::new(Decoded::Built(construct, address)), steps, next + 1)
            }
        };
        self.ration = self.ration.checked_sub(steps.into())?;
        push(&mut self.stack, value);
        self.at.next = next;
        Some(())
    }

    #[inline(always)]
    fn read(&self, machine: &Machine<'_>, atom: Atom) -> Value {
        let slot = |slot: u32| self.stack[self.at.start + slot as usize];
        match atom {
            Atom::Slot(own) => slot(own),
            Atom::Constant(value) => value,
            Atom::Captured { slot: closure, field, .. } => {
                machine.heap.field(slot(closure).address(), field as usize)
            }
        }
    }
}
