//! `rec` and `fix`. They unfold in closed computation, and are stuck while a normal form is being
//! read back, which is how it comes to an end.

use super::code::Program;
use super::machine::{Continuation, Flow, Frame, Machine, Unfolding};
use super::value::{Decoded, Evaluated, RoutineId, Value};
use crate::system_f::Name;

impl Machine<'_> {
    /// Runs `value` if it is a computation that takes no argument.
    #[inline(always)]
    pub fn force(&mut self, program: &Program, at: Frame, value: Value, is_tail: bool) -> Flow {
        if !matches!(value.decode(), Decoded::Closure(it, _) if program[it].arity == 0) {
            return Flow::Filled(value);
        }
        if is_tail {
            self.stack.truncate(at.start);
        } else {
            self.wait(at.resume(), self.stack.len());
        }
        Flow::Left(value)
    }

    #[inline(always)]
    pub fn unfold(
        &mut self,
        program: &Program,
        at: &mut Frame,
        routine: RoutineId,
    ) -> Evaluated<Flow> {
        let itself = self.stack[self.stack.len() - 1];
        Ok(match self.unfolding {
            Unfolding::Always => {
                self.note_unfolding(routine)?;
                self.stack.push(itself);
                if self.can_sprint(program, at.next) {
                    *at = self.sprint(program, *at);
                }
                Flow::Jumped
            }
            Unfolding::Once(variable) => {
                self.unfolding = Unfolding::Never;
                Flow::Filled(variable.map_or(itself, |level| Value::new(Decoded::Variable(level))))
            }
            Unfolding::Never => Flow::Left(self.folded(at.start)),
        })
    }

    fn note_unfolding(&mut self, routine: RoutineId) -> Evaluated<()> {
        self.latest_unfolding = Some((routine, self.drawn));
        self.spend(1)
    }

    /// The call whose frame is at `start`, as a value that cannot compute. A stuck value always has
    /// an argument, so a name that takes none gets a blank.
    #[cold]
    fn folded(&mut self, start: usize) -> Value {
        let mut value = self.stack.pop().unwrap_or(Value::BLANK);
        if self.stack.len() == start {
            self.stack.push(Value::BLANK);
        }
        for argument in self.stack.drain(start..).rev() {
            value = Value::new(Decoded::Stuck(self.heap.allocate([value, argument])));
        }
        value
    }

    /// `fix f` gives `f` itself as it is, to be evaluated at each use. A constructor or fold takes
    /// only values, so for one of those it is evaluated first.
    #[inline(never)]
    pub fn knot(&mut self, program: &Program, at: Frame, name: Value) -> Evaluated<Flow> {
        let itself = self.stack[at.start];
        let [ty, function] = self.heap.pair(itself.address());
        let mut head = function;
        while let Decoded::Partial(address) = head.decode() {
            head = self.heap.field(address, 0);
        }
        let (Decoded::Closure(routine, _), Unfolding::Always) = (head.decode(), self.unfolding)
        else {
            self.stack.truncate(at.start);
            self.stack.extend([function, ty]);
            return Ok(Flow::Left(name));
        };
        self.note_unfolding(routine)?;
        if program[routine].term.as_global().is_none() {
            return Ok(Flow::Filled(itself));
        }
        self.wait(at.resume(), self.stack.len());
        Ok(Flow::Left(itself))
    }

    /// The functions to blame for a run that was stopped: the innermost that is recursive and the
    /// one that called it, or else the definition that was running.
    pub fn running(&self, program: &Program) -> Vec<Name> {
        let callers =
            self.callers.iter().rev().filter_map(|(continuation, _)| match continuation {
                Continuation::Resume { next, .. } => Some(*next as usize),
                Continuation::Define(_) | Continuation::Fold { .. } | Continuation::Repeat => None,
            });
        let active =
            self.stopped_at.into_iter().chain(callers).map(|it| &program[program.owners[it]]);
        let mut recursive =
            active.clone().filter(|it| it.is_in_recursion).filter_map(|it| it.name.as_ref());
        if let Some(innermost) = recursive.next() {
            let caller = recursive.find(|&it| it != innermost);
            return std::iter::once(innermost).chain(caller).cloned().collect();
        }
        // A call in tail position leaves no frame, but a function that loops was entered lately.
        let latest = self.latest_unfolding.filter(|(_, drawn)| *drawn >= self.drawn / 2);
        let routines = latest.map(|(it, _)| &program[it]).into_iter().chain(active);
        routines.filter_map(|it| it.name.clone()).take(1).collect()
    }
}
