//! Normalization by evaluation: call by value to closures, then reading back under binders.
//!
//! A term is compiled to routines (`code`, `compile`, `choices`), which a `machine` runs on its own stack and
//! `heap`. `read_back` turns the resulting `value` into a term. None of them recurses over a term or
//! a value, so no depth of either needs native stack.

mod by_value;
mod choices;
mod code;
mod compare;
mod compile;
mod execute;
mod folds;
mod globals;
mod heap;
mod machine;
mod matching;
mod moves;
mod read_back;
mod recursion;
mod reduce;
mod sprint;
mod value;
mod variables;

use self::code::Program;
pub use self::compare::difference;
use self::machine::Machine;
pub use self::reduce::{Contraction, reduce};
use crate::base::{Limit, limits};
use crate::system_f::{Name, Recursion, Term, Types};

/// Why an evaluation did not finish, and the functions that were running, innermost first.
pub struct Stopped {
    pub limit: Limit,
    pub running: Vec<Name>,
}

/// The normal form of a closed, explicit, well-typed term. The `budget` is in steps.
pub fn normalize(types: &Types, term: &Term, budget: u64) -> Result<Term, Stopped> {
    let mut program = Program::new(Recursion::of(term));
    let is_marking = types.meter.allowance().is_some();
    let most_bytes = if is_marking { limits::MARKING_BYTES } else { limits::EVALUATION_BYTES };
    let mut machine = Machine::new(types, budget, most_bytes);
    let whole = program.abstraction(term);
    let value = machine.run(&mut program, value::Value::closed(whole));
    let normal = value.and_then(|value| read_back::read_back(&mut machine, &mut program, value));
    types.meter.charge(program.instructions.len() as u64 * read_back::STEPS_IN_PART);
    normal.map_err(|limit| Stopped { limit, running: machine.running(&program) })
}
