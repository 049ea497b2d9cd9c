//! The code for declared names.

use super::code::{
    Atom, ConstructId, ConstructKind, Formal, Instruction, Program, RoutineId, Shortcut, StandsFor,
};
use super::value::{Decoded, Value};
use crate::system_f::{Arithmetic, Fold, Global, Meaning, Term, TermKind, Ty, Types};

/// How many arguments of both sorts a term of type `ty` takes, and what it then gives.
fn arity_and_result(types: &Types, ty: Ty) -> (usize, Ty) {
    let applied =
        |&ty: &Ty| types.as_arrow(ty).map(|it| it.1).or(types.as_forall(ty).map(|it| it.1));
    std::iter::successors(Some(ty), applied).enumerate().last().unwrap_or((0, ty))
}

/// The slots of a routine's arguments, first to last.
fn arguments(arity: usize) -> Vec<Atom> {
    (0..arity as u32).rev().map(Atom::Slot).collect()
}

impl Program {
    /// A routine, yet to be compiled, that takes all of a term's leading binders at once.
    pub fn abstraction(&mut self, mut term: &Term) -> RoutineId {
        let mut formals = Vec::new();
        while let Some((x, body)) = term.binding() {
            formals.push(match matches!(term.kind(), TermKind::Lambda(..)) {
                true => Formal::Term(x.name.clone(), term.annotation().map(|it| it.ty)),
                false => Formal::Type(x.name.clone()),
            });
            term = body;
        }
        self.routine(formals.len(), StandsFor::Abstraction(formals, term.clone()))
    }

    /// For a definition that is no function, this is a closure that takes no argument.
    pub fn global(&mut self, types: &Types, global: &Global) -> Value {
        if let Some(&known) = self.globals.get(&global.address()) {
            return known;
        }
        let value = match &global.meaning {
            Meaning::Assumed => self.name(global),
            Meaning::Defined(body) => Value::closed(self.abstraction(body)),
            Meaning::Arithmetic(body, arithmetic) => {
                let routine = self.abstraction(body);
                self[routine].shortcut = Some(self.shortcut(types, global, *arithmetic));
                Value::closed(routine)
            }
            Meaning::Zero => self.numeral(0, global.ty),
            Meaning::Successor | Meaning::Constructor(_) => {
                self.constructor_function(types, global)
            }
            Meaning::Fold(fold) => self.fold_function(global, fold),
        };
        self.globals.insert(global.address(), value);
        value
    }

    /// The routine of a definition that is no function.
    pub fn unevaluated(&self, global: Value) -> Option<RoutineId> {
        let Decoded::Closure(routine, _) = global.decode() else { return None };
        (self[routine].arity == 0).then_some(routine)
    }

    pub fn numeral(&mut self, number: u64, naturals: Ty) -> Value {
        self.naturals = Some(naturals);
        Value::new(Decoded::Natural(number))
    }

    fn name(&mut self, global: &Global) -> Value {
        Value::bare(self.construct(0, ConstructKind::Name(global.clone())))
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

    pub fn constructor(&mut self, types: &Types, global: &Global) -> ConstructId {
        if let Some(&known) = self.constructors.get(&global.address()) {
            return known;
        }
        let fields = arity_and_result(types, global.ty).0;
        let construct = self.construct(fields, ConstructKind::Name(global.clone()));
        self.constructors.insert(global.address(), construct);
        construct
    }

    fn constructor_function(&mut self, types: &Types, global: &Global) -> Value {
        let construct = self.constructor(types, global);
        let arity = self[construct].fields;
        if arity == 0 {
            return Value::bare(construct);
        }
        let mut code = Vec::new();
        if matches!(global.meaning, Meaning::Successor) {
            let shortcut = self.shortcut(types, global, Arithmetic::Suc);
            code.push(Instruction::Shortcut(shortcut, [Atom::Slot(0); 2]));
        }
        code.push(Instruction::Build { construct, fields: arguments(arity), steps: 0 });
        Value::closed(self.named_routine(global, arity, Vec::new(), code))
    }

    /// A fold makes a closure of all its arguments but the value, and calls that on each part.
    fn fold_function(&mut self, global: &Global, fold: &Fold) -> Value {
        let (arity, name) = (fold.arity(), self.name(global));
        let mut others = arguments(arity);
        let value = others.remove(fold.value_position());
        let code = vec![Instruction::Fold { fold: fold.clone(), name }];
        let folder = self.named_routine(global, 1, others, code);
        let (function, arguments) = (Atom::Slot(arity as u32 + 1), vec![value]);
        let call = Instruction::Call { function, arguments, steps: 0, is_tail: true };
        Value::closed(self.named_routine(
            global,
            arity,
            Vec::new(),
            vec![Instruction::Close(folder), call],
        ))
    }

    fn named_routine(
        &mut self,
        global: &Global,
        arity: usize,
        captures: Vec<Atom>,
        code: Vec<Instruction>,
    ) -> RoutineId {
        let routine = self.routine(arity, StandsFor::Name(global.clone()));
        let result = Atom::Slot((arity + code.len()) as u32);
        self.fill(routine, captures, code, result);
        routine
    }
}
