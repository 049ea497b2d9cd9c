//! Normalization by evaluation: call by value to closures, then reading back under binders.
//!
//! A term is compiled to routines (`code`, `compile`), which a `machine` runs on its own stack and
//! `heap`. `read_back` turns the resulting `value` into a term. None of them recurses over a term or
//! a value, so no depth of either needs native stack.

mod code;
mod compare;
mod compile;
mod execute;
mod folds;
mod globals;
mod heap;
mod machine;
mod read_back;
mod reduce;
mod value;
mod variables;

use self::code::Program;
pub use self::compare::difference;
use self::machine::Machine;
pub use self::reduce::{Contraction, reduce};
use self::value::Evaluated;
use crate::base::limits;
use crate::system_f::{Term, Types};

/// The normal form of a closed, explicit, well-typed term. A step of the `budget` passes one argument.
pub fn normalize(types: &Types, term: &Term, budget: u64) -> Evaluated<Term> {
    let mut program = Program::default();
    let is_marking = types.meter.allowance().is_some();
    let most_bytes = if is_marking { limits::MARKING_BYTES } else { limits::EVALUATION_BYTES };
    let mut machine = Machine::new(types, budget, most_bytes);
    let whole = program.abstraction(term);
    let value = machine.run(&mut program, value::Value::closed(whole));
    let normal = value.and_then(|value| read_back::read_back(&mut machine, &mut program, value));
    types.meter.charge(program.instructions.len() as u64 * read_back::STEPS_IN_PART);
    normal
}
