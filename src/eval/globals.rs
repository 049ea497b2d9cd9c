//! The code for declared names.

use super::code::{Atom, Instruction, Program, Shortcut};
use super::value::{ConstructId, Decoded, RoutineId, Value};
use crate::system_f::{Arithmetic, Fold, Global, Meaning, Term, TermKind, Ty, Types};

/// How many arguments of both sorts a term of type `ty` takes, and what it then gives.
fn arity_and_result(types: &Types, ty: Ty) -> (usize, Ty) {
    let applied =
        |&ty: &Ty| types.as_arrow(ty).map(|it| it.1).or(types.as_forall(ty).map(|it| it.body));
    std::iter::successors(Some(ty), applied).enumerate().last().unwrap_or((0, ty))
}

/// The slots of a routine's arguments, first to last.
fn arguments(arity: usize) -> Vec<Atom> {
    (0..arity as u32).rev().map(Atom::Slot).collect()
}

impl Program {
    /// For a definition that is no function, this is a closure of arity 0.
    pub fn global(&mut self, types: &Types, global: &Global) -> Value {
        if let Some(&known) = self.globals.get(&global.address()) {
            return known;
        }
        let name = Term::made(TermKind::Global(global.clone()));
        let value = match &global.meaning {
            Meaning::Assumed => Value::bare(self.construct(&name, 0)),
            Meaning::Defined(body) => Value::closed(self.abstraction(body)),
            Meaning::Arithmetic(body, arithmetic) => {
                let routine = self.abstraction(body);
                self[routine].shortcut = Some(self.shortcut(types, global, *arithmetic));
                Value::closed(routine)
            }
            Meaning::Zero => self.numeral(0, global.ty),
            Meaning::Successor => {
                let shortcut = self.shortcut(types, global, Arithmetic::Suc);
                self.constructor(
                    &name,
                    1,
                    vec![Instruction::Shortcut(shortcut, [Atom::Slot(0); 2])],
                )
            }
            Meaning::Constructor(_) => match arity_and_result(types, global.ty) {
                (0, _) => Value::bare(self.construct(&name, 0)),
                (arity, _) => self.constructor(&name, arity, Vec::new()),
            },
            Meaning::Fold(fold) => self.fold(&name, fold),
        };
        self.globals.insert(global.address(), value);
        value
    }

    pub fn numeral(&mut self, number: u64, naturals: Ty) -> Value {
        self.naturals = Some(naturals);
        Value::new(Decoded::Natural(number))
    }

    fn shortcut(&mut self, types: &Types, global: &Global, arithmetic: Arithmetic) -> Shortcut {
        let result = types.as_data(arity_and_result(types, global.ty).1);
        let mut booleans = [Value::BLANK; 2];
        for constructor in result.iter().flat_map(|it| &it.constructors.globals) {
            // `𝔹` has `true` first. The constructors of `ℕ` are of other meanings.
            if let Meaning::Constructor(position @ (0 | 1)) = constructor.meaning {
                booleans[1 - position] = self.global(types, constructor);
            }
        }
        Shortcut { arithmetic, booleans }
    }

    fn constructor(&mut self, name: &Term, arity: usize, mut code: Vec<Instruction>) -> Value {
        code.push(Instruction::Build(self.construct(name, arity), arguments(arity), 0));
        Value::closed(self.built_in(name, arity, code))
    }

    /// What a constructor builds, if `function` is one that takes just `count` arguments.
    pub fn built_by(&self, function: Value, count: usize) -> Option<ConstructId> {
        let Decoded::Closure(routine, _) = function.decode() else { return None };
        let Instruction::Build(construct, ..) = self.instructions[self[routine].entry?] else {
            return None;
        };
        (self[routine].term.as_global().is_some() && self[routine].arity == count)
            .then_some(construct)
    }

    /// A fold makes a closure of all its arguments but the value, and calls that on each part.
    fn fold(&mut self, name: &Term, fold: &Fold) -> Value {
        let (arity, stuck) = (fold.arity(), Value::bare(self.construct(name, 0)));
        let folder = self.built_in(name, 1, vec![Instruction::Fold(fold.clone(), stuck)]);
        self[folder].captures = arguments(arity);
        let arguments = vec![self[folder].captures.remove(fold.value_position())];
        let function = Atom::Slot(arity as u32 + 1);
        let call = Instruction::Call { function, arguments, steps: 0, is_tail: true };
        Value::closed(self.built_in(name, arity, vec![Instruction::Close(folder), call]))
    }

    fn built_in(&mut self, name: &Term, arity: usize, code: Vec<Instruction>) -> RoutineId {
        let (routine, last) = (self.routine(name.clone(), arity), arity + code.len());
        self.fill(routine, code, Atom::Slot(last as u32));
        routine
    }
}
