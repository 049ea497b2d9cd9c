//! The machine's whole state is a value, the arguments that wait for it on the stack, and the callers
//! that wait for the result.

use rustc_hash::FxHashMap;

use super::code::Program;
use super::compile::compile;
use super::heap::Heap;
use super::value::{Address, Decoded, Evaluated, RoutineId, Value};
use crate::base::Limit;
use crate::system_f::{Level, Ty, Types};

/// The collector waits for at least this many new cells.
const LEAST_GROWTH: usize = 1 << 15;
/// The budget is drawn on, and Ctrl-C looked for, once in about this many steps.
const RATION: u64 = 512;
/// Filling this many cells takes about as long as a step.
const CELLS_IN_STEP: u64 = 16;

pub struct Machine<'a> {
    pub types: &'a Types,
    budget: u64,
    /// How many steps of the budget have been drawn, and how many of those are still to be taken.
    pub drawn: u64,
    pub ration: u64,
    /// Cells and slots filled since the allowance was last charged. One step can fill any number.
    pub filled: usize,
    pub heap: Heap,
    pub stack: Vec<Value>,
    /// The height of the stack under the arguments that wait for the current value.
    pub floor: usize,
    /// What waits for each unfinished call, and its floor.
    pub callers: Vec<(Continuation, u32)>,
    pub definitions: FxHashMap<RoutineId, Value>,
    /// How many cells of heap and stack set off a collection.
    threshold: usize,
    /// How many cells may be live after one.
    most_cells: usize,
    /// A buffer for instantiating a type, kept so that each instantiation need not allocate one.
    pub type_arguments: Vec<Ty>,
    /// The values of the leaves of the nested pattern that was tried last.
    pub leaves: Vec<Value>,
    pub unfolding: Unfolding,
    /// The latest function to unfold, and how many steps had been drawn by then.
    pub latest_unfolding: Option<(RoutineId, u64)>,
    /// The instruction at which a limit was met.
    pub stopped_at: Option<usize>,
}

#[derive(Clone, Copy)]
pub enum Continuation {
    /// The rest of a routine, whose frame is at `start` in the stack.
    Resume {
        next: u32,
        start: u32,
    },
    Define(RoutineId),
    /// The rest of a fold, once the field at `position` is folded.
    Fold {
        constructor: u32,
        position: u32,
    },
    /// The rest of a fold of a numeral.
    Repeat,
}

/// Whether recursive functions unfold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unfolding {
    Always,
    /// Only the next to be entered. It may be given a variable to stand for itself.
    Once(Option<Level>),
    Never,
}

/// The next instruction, and where its frame is in the stack.
#[derive(Clone, Copy)]
pub struct Frame {
    pub next: usize,
    pub start: usize,
}

impl Frame {
    #[inline(always)]
    pub fn resume(self) -> Continuation {
        Continuation::Resume { next: self.next as u32, start: self.start as u32 }
    }
}

/// What follows an instruction.
pub enum Flow {
    /// It gave this for its slot.
    Filled(Value),
    /// It left the frame ready for the next.
    Jumped,
    /// The machine is to go on with this value, and the arguments that wait for it.
    Left(Value),
}

impl<'a> Machine<'a> {
    pub fn new(types: &'a Types, budget: u64, most_bytes: usize) -> Self {
        Self {
            types,
            budget,
            drawn: 0,
            ration: 0,
            filled: 0,
            heap: Heap::default(),
            stack: Vec::new(),
            floor: 0,
            callers: Vec::new(),
            definitions: FxHashMap::default(),
            threshold: LEAST_GROWTH,
            most_cells: most_bytes / size_of::<Value>(),
            type_arguments: Vec::new(),
            leaves: Vec::new(),
            unfolding: Unfolding::Always,
            latest_unfolding: None,
            stopped_at: None,
        }
    }

    /// Applies `value` to the arguments above the floor.
    pub fn run(&mut self, program: &mut Program, mut value: Value) -> Evaluated<Value> {
        loop {
            if self.is_full(self.stack.len()) {
                value = self.collect(program, value)?;
            }
            while let Decoded::Partial(address) = value.decode()
                && self.stack.len() > self.floor
            {
                let [function, argument] = self.heap.pair(address);
                self.stack.push(argument);
                value = function;
            }
            let waiting = self.stack.len() - self.floor;
            let (next, start) = if let Decoded::Closure(routine, _) = value.decode()
                && program[routine].arity <= waiting
            {
                let Some(entry) = program[routine].entry else {
                    compile(self.types, program, routine)?;
                    continue;
                };
                self.filled += program[routine].lifetimes.len();
                (entry, self.stack.len() - program[routine].arity)
            } else if waiting > 0 {
                value = self.hold(program, value)?;
                continue;
            } else {
                let Some((continuation, floor)) = self.callers.pop() else { return Ok(value) };
                self.floor = floor as usize;
                if let Continuation::Resume { next, start } = continuation {
                    (next as usize, start as usize)
                } else {
                    value = self.proceed(program, continuation, value)?;
                    continue;
                }
            };
            // A routine finds its closure, or the result of its call, in the next slot.
            self.stack.push(value);
            let mut at = Frame { next, start };
            if self.can_sprint(program, next) {
                at = self.sprint(program, at);
            }
            let executed = self.execute(program, &mut at);
            value = executed.inspect_err(|_| self.stopped_at = Some(at.next - 1))?;
        }
    }

    /// Whether it is time to collect.
    #[inline(always)]
    pub fn is_full(&self, stack_height: usize) -> bool {
        self.heap.cells.len() + stack_height > self.threshold
    }

    /// Attaches the waiting arguments to a value that cannot start on them.
    #[inline(never)]
    fn hold(&mut self, program: &mut Program, mut value: Value) -> Evaluated<Value> {
        let mut holder: fn(Address) -> Decoded = Decoded::Stuck;
        if let Decoded::Closure(id, _) = value.decode() {
            compile(self.types, program, id)?;
            holder = Decoded::Partial;
            // What the function ignores is not kept alive. Its annotations may need any type.
            let lifetimes = program[id].lifetimes[..program[id].arity].iter().rev();
            for (argument, &lifetime) in self.stack[self.floor..].iter_mut().rev().zip(lifetimes) {
                if lifetime == 0 && !matches!(argument.decode(), Decoded::Type(_)) {
                    *argument = Value::BLANK;
                }
            }
        }
        for argument in self.stack.drain(self.floor..).rev() {
            value = Value::new(holder(self.heap.allocate([value, argument])));
        }
        Ok(value)
    }

    #[inline(always)]
    fn proceed(&mut self, program: &Program, with: Continuation, value: Value) -> Evaluated<Value> {
        match with {
            Continuation::Fold { constructor, position } => {
                self.field_is_folded(program, constructor as usize, position as usize, value)
            }
            Continuation::Repeat => self.repeat(value),
            Continuation::Define(routine) => {
                self.definitions.insert(routine, value);
                Ok(value)
            }
            Continuation::Resume { .. } => Ok(value),
        }
    }

    /// Makes `continuation` wait for the next value, whose arguments are those pushed above `height`.
    #[inline(always)]
    pub fn wait(&mut self, continuation: Continuation, height: usize) {
        self.callers.push((continuation, self.floor as u32));
        self.floor = height;
    }

    #[inline(always)]
    pub fn spend(&mut self, steps: usize) -> Evaluated<()> {
        match self.ration.checked_sub(steps as u64) {
            Some(left) => self.ration = left,
            None => self.draw(steps as u64 - self.ration)?,
        }
        Ok(())
    }

    #[cold]
    fn draw(&mut self, needed: u64) -> Evaluated<()> {
        let left = (self.budget - self.drawn).checked_sub(needed);
        self.ration = left.ok_or(Limit::Evaluation(self.budget))?.min(RATION);
        self.drawn += needed + self.ration;
        let for_cells = std::mem::take(&mut self.filled) as u64 / CELLS_IN_STEP;
        self.types.meter.charge(needed + self.ration + for_cells);
        self.types.meter.check()
    }

    /// Frees what the rest of the run cannot use, and gives the current value back.
    #[cold]
    fn collect(&mut self, program: &Program, mut value: Value) -> Evaluated<Value> {
        for &(continuation, _) in &self.callers {
            let Continuation::Resume { next, start } = continuation else { continue };
            let (next, routine) = (next as usize, &program[program.owners[next as usize]]);
            let filled = routine.first_slot + next - routine.entry.unwrap_or(next) - 1;
            let slots = self.stack[start as usize..][..filled].iter_mut().zip(&routine.lifetimes);
            slots.filter(|(_, end)| **end <= next).for_each(|(slot, _)| *slot = Value::BLANK);
        }
        let roots = self.stack.iter_mut().chain(self.definitions.values_mut()).chain([&mut value]);
        self.filled += self.heap.cells.len();
        self.heap.collect(self.types, program, roots)?;
        let live = self.heap.cells.len() + self.stack.len();
        if live + size_of_val(&self.callers[..]) / size_of::<Value>() > self.most_cells {
            return Err(Limit::EvaluationMemory(self.most_cells * size_of::<Value>()));
        }
        self.threshold = (2 * live).min(self.most_cells / 4 * 5) + LEAST_GROWTH;
        Ok(value)
    }
}
