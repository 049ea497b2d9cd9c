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

use super::value::{ConstructId, RoutineId, Value};
use crate::system_f::{Arithmetic, Fold, Name, Term, TermKind, Ty};

#[derive(Default)]
pub struct Program {
    pub instructions: Vec<Instruction>,
    /// For each instruction, the routine that it is part of.
    pub owners: Vec<RoutineId>,
    routines: Vec<Routine>,
    constructs: Vec<Construct>,
    /// What each declaration was compiled to, by address.
    pub globals: FxHashMap<usize, Value>,
    /// The type of numerals, once one has been met.
    pub naturals: Option<Ty>,
}

pub struct Routine {
    /// What it is the code for: a term with as many leading binders as its arity, or a constructor or
    /// fold. With arity 0, it runs as soon as it is entered.
    pub term: Term,
    pub arity: usize,
    /// Its first instruction. A definition has none until it is first run.
    pub entry: Option<usize>,
    pub shortcut: Option<Shortcut>,
    /// What a closure of it copies from the frame that makes it.
    pub captures: Vec<Atom>,
    /// For each slot, the instruction after the last that reads it.
    pub lifetimes: Vec<usize>,
    /// For each binder, its annotation if it has one.
    pub annotations: Vec<Option<Template>>,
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

/// What an instruction takes from the budget.
pub type Steps = usize;

#[repr(u8)]
pub enum Instruction {
    Return(Atom),
    /// The value of a definition that is no function, computed at its first use.
    Definition(RoutineId),
    Instantiate(Template),
    Close(RoutineId),
    Build(ConstructId, Vec<Atom>, Steps),
    Call {
        function: Atom,
        arguments: Vec<Atom>,
        steps: Steps,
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
    /// With the fold's name, for when it cannot compute.
    Fold(Fold, Value),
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
    /// A name, whose fields are its arguments of both sorts. A package, whose fields are its own
    /// type, the hidden type and the contents. Or a term whose fields are its children: a record, or
    /// a projection, unpacking or `match` that cannot compute.
    pub term: Term,
    pub fields: usize,
    /// Among the constructors of its type. A package counts as the only one.
    pub position: Option<usize>,
}

impl Program {
    pub fn routine(&mut self, term: Term, arity: usize) -> RoutineId {
        let (entry, shortcut, captures, lifetimes, annotations) = Default::default();
        let routine = Routine { term, arity, entry, shortcut, captures, lifetimes, annotations };
        self.routines.push(routine);
        RoutineId(self.routines.len() as u32 - 1)
    }

    /// A routine, yet to be compiled, that takes all of a term's leading binders at once.
    pub fn abstraction(&mut self, term: &Term) -> RoutineId {
        self.routine(term.clone(), term.bodies().count() - 1)
    }

    pub fn construct(&mut self, term: &Term, fields: usize) -> ConstructId {
        let package = matches!(term.kind(), TermKind::Pack(..)).then_some(0);
        let position = term.as_global().and_then(|it| it.meaning.constructor()).or(package);
        self.constructs.push(Construct { term: term.clone(), fields, position });
        ConstructId(self.constructs.len() as u32 - 1)
    }

    /// Gives a routine its code, marks the calls that end it, and works out how long each slot lives.
    pub fn fill(&mut self, id: RoutineId, mut code: Vec<Instruction>, result: Atom) {
        let (entry, closure) = (self.instructions.len(), self[id].arity);
        let is_result = |slot: usize| matches!(result, Atom::Slot(it) if it as usize == slot);
        let last = is_result(closure + code.len()).then_some(code.len());
        code.push(Instruction::Return(result));
        let mut lifetimes = vec![0; closure + code.len()];
        for (instruction, count) in code.iter_mut().zip(1..) {
            match instruction {
                Instruction::Call { is_tail, .. } => *is_tail = last == Some(count),
                Instruction::Choose { is_tail, skipped, .. } => {
                    *is_tail = last == Some(count + *skipped)
                }
                _ => {}
            }
            for atom in self.atoms_read(instruction) {
                if let Atom::Slot(slot) | Atom::Captured { slot, .. } = *atom {
                    lifetimes[slot as usize] = entry + count;
                }
            }
        }
        self.instructions.extend(code);
        self.owners.resize(self.instructions.len(), id);
        (self[id].entry, self[id].lifetimes) = (Some(entry), lifetimes);
    }

    fn atoms_read<'a>(&'a self, instruction: &'a Instruction) -> impl Iterator<Item = &'a Atom> {
        let (one, many): (Option<&Atom>, &[Atom]) = match instruction {
            // What a case reads is read again by the instructions that `Choose` skips.
            Instruction::Return(atom)
            | Instruction::Project(atom, ..)
            | Instruction::Choose { subject: atom, .. } => (Some(atom), &[]),
            Instruction::Instantiate(Template(_, fields)) | Instruction::Build(_, fields, _) => {
                (None, fields)
            }
            Instruction::Close(routine) => (None, &self[*routine].captures),
            Instruction::Call { function, arguments, .. } => (Some(function), arguments),
            Instruction::Shortcut(_, arguments) => (None, arguments),
            Instruction::Definition(_) | Instruction::Fold(..) => (None, &[]),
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
