//! Makes the moves that `sprint` runs, from the instructions of recursive functions.

use super::code::{Atom, Case, Cases, Instruction, Move, Program, Routine};
use super::value::Value;
use crate::system_f::Arithmetic;

/// No move is made for a longer frame or list of atoms, so one look at the free room covers a call.
pub const MOST_SLOTS: usize = 64;

/// Whether `sprint` can read these. It follows no link from one closure to another.
fn are_near(atoms: &[Atom]) -> bool {
    atoms.len() <= MOST_SLOTS
        && !atoms.iter().any(|it| matches!(it, Atom::Captured { links: 1.., .. }))
}

/// Where each constructor's branch starts, and how many fields it takes, if every case is a short branch.
fn branches(cases: &Cases) -> Option<Box<[(u32, u32)]>> {
    let branch = |case: &Option<Case>| match case.or(cases.rest)? {
        Case::Branch(branch, parts) if branch.slots as usize <= MOST_SLOTS => {
            Some((branch.next, parts as u32))
        }
        Case::Branch(..) | Case::Atom(..) | Case::Routine(..) => None,
    };
    // One more stands for all the constructors after the last that has an arm of its own.
    cases.listed.iter().chain(cases.rest.map(|_| &None)).map(branch).collect()
}

impl Program {
    /// Adds a move for each instruction that has none yet. All their routines must be compiled.
    pub fn add_moves(&mut self) {
        for position in self.moves.len()..self.instructions.len() {
            let routine = &self[self.owners[position]];
            let is_worth_it = routine.is_in_recursion && routine.lifetimes.len() <= MOST_SLOTS;
            let made = if is_worth_it { self.move_for(routine, position) } else { None };
            self.moves.push(made.unwrap_or(Move::None));
        }
    }

    fn move_for(&self, routine: &Routine, position: usize) -> Option<Move> {
        match self.instructions[position] {
            Instruction::Return(result) if are_near(&[result]) => Some(Move::Return(result)),
            Instruction::Call(ref call) if are_near(&call.arguments) => {
                let (Atom::Slot(itself), own) = (call.function, &self[routine.frame]) else {
                    return None;
                };
                let is_own = own.recursive.is_some() && itself as usize == own.first_slot;
                let (arguments, after_unfold) = (call.arguments[..].into(), own.entry? as u32 + 1);
                (is_own && own.arity == call.arguments.len()).then_some(Move::Recur {
                    itself,
                    arguments,
                    after_unfold,
                    is_tail: call.is_tail,
                })
            }
            Instruction::Compute(shortcut, operands, ref call) if are_near(&operands) => {
                let (arithmetic, steps) = (shortcut.arithmetic, call.steps as u32);
                let slot = routine.first_slot + position - routine.entry?;
                if let Instruction::Choose {
                    subject: Atom::Slot(subject),
                    ref cases,
                    is_tail: true,
                    ..
                } = self.instructions[position + 1]
                    && subject as usize == slot
                    && matches!(arithmetic, Arithmetic::Leq | Arithmetic::IsZero | Arithmetic::Eq)
                    && let [(yes, _), (no, _)] = branches(cases)?[..]
                {
                    let zero = Atom::Constant(Value::natural(0)?);
                    let operands = if let Arithmetic::IsZero = arithmetic {
                        [operands[0], zero]
                    } else {
                        operands
                    };
                    let outcomes = [(shortcut.booleans[0], no), (shortcut.booleans[1], yes)];
                    let is_equality = matches!(arithmetic, Arithmetic::Eq);
                    return Some(Move::Test { is_equality, operands, steps: steps + 1, outcomes });
                }
                Some(arithmetic_move(arithmetic, operands, steps))
            }
            Instruction::Choose { subject, ref cases, is_tail: true, .. }
                if are_near(&[subject]) && cases.nested.is_empty() =>
            {
                Some(Move::Switch(subject, branches(cases)?))
            }
            Instruction::Build(construct, ref fields, steps) if are_near(fields) => {
                Some(Move::Build(construct, fields[..].into(), steps as u32))
            }
            _ => None,
        }
    }
}

fn arithmetic_move(arithmetic: Arithmetic, operands: [Atom; 2], steps: u32) -> Move {
    let constant = if let Atom::Constant(value) = operands[1] { value.as_natural() } else { None };
    let (slot, up, down) =
        match (arithmetic, operands[0], constant.and_then(|it| it.try_into().ok())) {
            (Arithmetic::Suc, Atom::Slot(slot), _) => (slot, 1, 0),
            (Arithmetic::Pred, Atom::Slot(slot), _) => (slot, 0, 1),
            (Arithmetic::Add, Atom::Slot(slot), Some(up)) => (slot, up, 0),
            (Arithmetic::Sub, Atom::Slot(slot), Some(down)) => (slot, 0, down),
            _ => return Move::Compute { arithmetic, operands, steps },
        };
    Move::Offset { slot, up, down, steps }
}
