//! The code for declared names.

use super::code::{Atom, Call, Instruction, Program, Shortcut};
use super::value::{ConstructId, Decoded, RoutineId, Value};
use crate::system_f::{Arithmetic, Depth, Fold, Global, Meaning, Term, TermKind, Ty, Types};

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
            Meaning::Assumed | Meaning::Trusted => Value::bare(self.construct(&name, 0)),
            Meaning::Defined(body) if let Some(bound) = body.as_recursive(Depth::default()) => {
                Value::closed(self.recursive(global.symbol.name(), bound, &name))
            }
            Meaning::Defined(body) => {
                let routine = self.abstraction(body);
                self[routine].name = Some(global.symbol.name().clone());
                Value::closed(routine)
            }
            Meaning::Arithmetic(body, arithmetic) => {
                let routine = self.abstraction(body);
                self[routine].shortcut = Some(self.shortcut(types, global, *arithmetic));
                Value::closed(routine)
            }
            Meaning::Zero => self.numeral(0, global.ty),
            Meaning::Successor => {
                let shortcut = self.shortcut(types, global, Arithmetic::Suc);
                let code = vec![Instruction::Shortcut(shortcut, [Atom::Slot(0); 2])];
                let routine = self.constructor(&name, 1, code);
                self[routine].shortcut = Some(shortcut);
                Value::closed(routine)
            }
            Meaning::Constructor(_) => match arity_and_result(types, global.ty) {
                (0, _) => Value::bare(self.construct(&name, 0)),
                (arity, _) => Value::closed(self.constructor(&name, arity, Vec::new())),
            },
            Meaning::Fold(fold) => self.fold(&name, fold),
            Meaning::Fix => self.fix(&name),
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

    fn constructor(&mut self, name: &Term, arity: usize, mut code: Vec<Instruction>) -> RoutineId {
        code.push(Instruction::Build(self.construct(name, arity), arguments(arity), 0));
        self.built_in(name, arity, code)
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

    /// The shortcut of `function`, if it has one and takes just `count` arguments.
    pub fn shortcut_of(&self, function: Value, count: usize) -> Option<Shortcut> {
        let Decoded::Closure(routine, _) = function.decode() else { return None };
        if self[routine].arity == count { self[routine].shortcut } else { None }
    }

    /// `fix [X] f` makes a closure that takes no argument, and runs it. That passes itself to `f`.
    fn fix(&mut self, name: &Term) -> Value {
        let stuck = Value::bare(self.construct(name, 0));
        let function = Atom::Captured { slot: 0, links: 0, field: 1 };
        let call = Instruction::Call(Call::new(function, vec![Atom::Slot(1)], 1));
        let knot = self.built_in(name, 0, vec![Instruction::Knot(stuck), call]);
        self[knot].captures = arguments(2);
        self[knot].name = name.as_global().map(|it| it.symbol.name().clone());
        let force = Instruction::Force { variable: Atom::Slot(3), is_tail: true };
        Value::closed(self.built_in(name, 2, vec![Instruction::Close(knot), force]))
    }

    /// A fold makes a closure of all its arguments but the value, and calls that on each part.
    fn fold(&mut self, name: &Term, fold: &Fold) -> Value {
        let (arity, stuck) = (fold.arity(), Value::bare(self.construct(name, 0)));
        let folder = self.built_in(name, 1, vec![Instruction::Fold(fold.clone(), stuck)]);
        self[folder].captures = arguments(arity);
        let arguments = vec![self[folder].captures.remove(fold.value_position())];
        let function = Atom::Slot(arity as u32 + 1);
        let call = Instruction::Call(Call::new(function, arguments, 0));
        Value::closed(self.built_in(name, arity, vec![Instruction::Close(folder), call]))
    }

    fn built_in(&mut self, name: &Term, arity: usize, code: Vec<Instruction>) -> RoutineId {
        let (routine, last) = (self.routine(name.clone(), arity), arity + code.len());
        self.fill(routine, code, Atom::Slot(last as u32));
        routine
    }
}
