//! Compiled terms. A routine is a straight line of instructions, each of which fills the next slot of
//! its frame:
//!
//! ```text
//! λf x. f (f x)      slots 0, 1, 2   x, f, the closure itself
//!                    slot 3          Call f [x]
//!                                    Call f [slot 3], in place of this frame
//! ```
//!
//! Arguments lie last first, so those that a routine does not take wait under it for its result.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use super::value::Value;
use crate::system_f::{Arithmetic, Fold, Global, Labels, Name, Term, Ty};

#[derive(Default)]
pub struct Program {
    pub instructions: Vec<Instruction>,
    /// For each instruction, the routine that it is part of.
    pub owners: Vec<RoutineId>,
    routines: Vec<Routine>,
    constructs: Vec<Construct>,
    /// What each declaration was compiled to, by address.
    pub globals: FxHashMap<usize, Value>,
    pub constructors: FxHashMap<usize, ConstructId>,
    /// The type of numerals, once one has been met.
    pub naturals: Option<Ty>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RoutineId(pub u32);

#[derive(Clone, Copy)]
pub struct ConstructId(pub u32);

pub struct Routine {
    pub arity: usize,
    pub stands_for: StandsFor,
    /// Its first instruction. A definition has none until it is first run.
    pub entry: Option<usize>,
    pub shortcut: Option<Shortcut>,
    /// What a closure of it copies from the frame that makes it.
    pub captures: Vec<Atom>,
    /// For each slot, the instruction after the last that reads it.
    pub lifetimes: Vec<usize>,
    /// For each parameter, its annotation if it has one.
    pub annotations: Vec<Option<Template>>,
}

#[derive(Clone)]
pub enum StandsFor {
    /// A run of `λ`s and `Λ`s, and its body. With none, the body runs as soon as it is entered.
    Abstraction(Vec<Formal>, Term),
    /// An arm of a `match`, or the body of an unpacking.
    Branch(Vec<Formal>, Term),
    /// A constructor or fold.
    Name(Global),
}

#[derive(Clone)]
pub enum Formal {
    Term(Name, Option<Ty>),
    Type(Name),
}

/// Where an instruction finds a value.
#[derive(Clone, Copy)]
pub enum Atom {
    Slot(u32),
    Constant(Value),
    /// A field of the closure in a slot, or of the one that many `links` out from that. A link is the
    /// last field of a closure.
    Captured {
        slot: u32,
        links: u32,
        field: u32,
    },
}

/// A type with a loose index for each of its variables, and where those are, innermost last.
pub struct Template(pub Ty, pub Vec<Atom>);

#[repr(u8)]
pub enum Instruction {
    Return(Atom),
    /// The value of a definition that is no function, computed at its first use.
    Definition(RoutineId),
    Instantiate(Template),
    Close(RoutineId),
    Build {
        construct: ConstructId,
        fields: Vec<Atom>,
        steps: u32,
    },
    Call {
        function: Atom,
        arguments: Vec<Atom>,
        steps: u32,
        is_tail: bool,
    },
    /// Takes a field, or builds the construct that waits for a record.
    Project(Atom, Name, ConstructId),
    /// Goes on with the case for the subject's constructor. That stands in for the next `skipped`
    /// instructions, which deal with a subject that has no case.
    Choose {
        subject: Atom,
        cases: Box<Cases>,
        skipped: usize,
        is_tail: bool,
    },
    /// Ends the routine if its first and last arguments are numerals.
    Shortcut(Shortcut, [Atom; 2]),
    /// All of the routine that folds its one argument. Its closure holds the fold's other arguments.
    Fold {
        fold: Fold,
        name: Value,
    },
}

#[derive(Default)]
pub struct Cases {
    /// By the constructor's position.
    pub listed: Vec<Option<Case>>,
    pub rest: Option<Case>,
}

/// What to go on with, and how many of the subject's last fields it is given.
#[derive(Clone, Copy)]
pub enum Case {
    Atom(Atom, usize),
    Routine(RoutineId, usize),
}

#[derive(Clone, Copy)]
pub struct Shortcut {
    pub arithmetic: Arithmetic,
    /// `false` and `true`.
    pub booleans: [Value; 2],
}

/// What an object with fields stands for.
pub struct Construct {
    pub fields: usize,
    /// Among the constructors of its type. A package counts as the only one.
    pub position: Option<usize>,
    pub kind: ConstructKind,
}

pub enum ConstructKind {
    /// A constructor with its arguments of both sorts, or a name that cannot compute.
    Name(Global),
    Record(Labels),
    /// The fields are its own type, the hidden type and the contents.
    Package,
    /// A projection, unpacking or `match` that cannot compute. The fields are its children.
    Waiting(Term),
}

impl Program {
    pub fn routine(&mut self, arity: usize, stands_for: StandsFor) -> RoutineId {
        let (entry, shortcut, captures, lifetimes, annotations) = Default::default();
        let routine =
            Routine { arity, stands_for, entry, shortcut, captures, lifetimes, annotations };
        self.routines.push(routine);
        RoutineId(self.routines.len() as u32 - 1)
    }

    pub fn construct(&mut self, fields: usize, kind: ConstructKind) -> ConstructId {
        let position = match &kind {
            ConstructKind::Name(global) => global.meaning.constructor(),
            ConstructKind::Package => Some(0),
            ConstructKind::Record(_) | ConstructKind::Waiting(_) => None,
        };
        self.constructs.push(Construct { fields, position, kind });
        ConstructId(self.constructs.len() as u32 - 1)
    }

    /// Gives a routine its code, marks the calls that end it, and works out how long each slot lives.
    pub fn fill(
        &mut self,
        id: RoutineId,
        captures: Vec<Atom>,
        code: Vec<Instruction>,
        result: Atom,
    ) {
        let (entry, last_slot) = (self.instructions.len(), self[id].arity + code.len());
        // The slot whose value is the result.
        let last =
            matches!(result, Atom::Slot(it) if it as usize == last_slot).then_some(last_slot);
        let mut lifetimes = vec![0; last_slot + 1];
        for (mut instruction, slot) in
            code.into_iter().chain([Instruction::Return(result)]).zip(self[id].arity + 1..)
        {
            match &mut instruction {
                Instruction::Call { is_tail, .. } => *is_tail = last == Some(slot),
                Instruction::Choose { is_tail, skipped, .. } => {
                    *is_tail = last == Some(slot + *skipped)
                }
                _ => {}
            }
            for atom in self.atoms_read(&instruction) {
                if let Atom::Slot(slot) | Atom::Captured { slot, .. } = *atom {
                    lifetimes[slot as usize] = self.instructions.len() + 1;
                }
            }
            self.instructions.push(instruction);
            self.owners.push(id);
        }
        (self[id].entry, self[id].captures, self[id].lifetimes) =
            (Some(entry), captures, lifetimes);
    }

    fn atoms_read<'a>(&'a self, instruction: &'a Instruction) -> impl Iterator<Item = &'a Atom> {
        let (one, many): (Option<&Atom>, &[Atom]) = match instruction {
            // What a case reads is read again by the instructions that `Choose` skips.
            Instruction::Return(atom)
            | Instruction::Project(atom, ..)
            | Instruction::Choose { subject: atom, .. } => (Some(atom), &[]),
            Instruction::Instantiate(Template(_, fields)) | Instruction::Build { fields, .. } => {
                (None, fields)
            }
            Instruction::Close(routine) => (None, &self[*routine].captures),
            Instruction::Call { function, arguments, .. } => (Some(function), arguments),
            Instruction::Shortcut(_, arguments) => (None, arguments),
            Instruction::Definition(_) | Instruction::Fold { .. } => (None, &[]),
        };
        one.into_iter().chain(many)
    }
}

impl Index<RoutineId> for Program {
    type Output = Routine;

    fn index(&self, id: RoutineId) -> &Routine {
        &self.routines[id.0 as usize]
    }
}

impl IndexMut<RoutineId> for Program {
    fn index_mut(&mut self, id: RoutineId) -> &mut Routine {
        &mut self.routines[id.0 as usize]
    }
}

impl Index<ConstructId> for Program {
    type Output = Construct;

    fn index(&self, id: ConstructId) -> &Construct {
        &self.constructs[id.0 as usize]
    }
}
