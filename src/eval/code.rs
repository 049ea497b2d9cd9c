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
//!
//! A *branch* is the routine for one case of a `Choose`. It needs no closure: it goes on in the frame
//! that chose it, with its variables in the next slots.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use super::value::{ConstructId, Decoded, RoutineId, Value};
use crate::system_f::{Arithmetic, Fold, Name, Pattern, Recursion, Term, TermKind, Ty};

#[derive(Default)]
pub struct Program {
    pub instructions: Vec<Instruction>,
    pub moves: Vec<Move>,
    /// For each instruction, the routine that it is part of.
    pub owners: Vec<RoutineId>,
    routines: Vec<Routine>,
    constructs: Vec<Construct>,
    /// What each declaration was compiled to, by address.
    pub globals: FxHashMap<usize, Value>,
    /// The type of numerals, once one has been met.
    pub naturals: Option<Ty>,
    /// What the whole term rests on.
    pub recursion: Recursion,
}

pub struct Routine {
    /// What it is the code for: a term with as many leading binders as its arity, or a constructor or
    /// fold. With arity 0, it runs as soon as it is entered.
    pub term: Term,
    pub arity: usize,
    /// The slot that its first instruction fills.
    pub first_slot: usize,
    /// The routine whose frame it runs in: itself, unless it is a branch.
    pub frame: RoutineId,
    /// For a branch, how many slots the frame had.
    pub inherited: Option<usize>,
    pub recursive: Option<Box<Recursive>>,
    /// The innermost recursive function that it is part of, or else the definition.
    pub name: Option<Name>,
    pub is_in_recursion: bool,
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

/// What a recursive routine reads back as, where it does not unfold.
pub struct Recursive {
    /// A declared name, or a `let rec`.
    pub term: Term,
    /// The type of a `let rec`, once it is compiled.
    pub signature: Option<Template>,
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

/// A type whose variables get their values at run time.
pub struct Template {
    /// With a loose index for each variable.
    pub body: Ty,
    /// Where their values are, innermost last.
    pub variables: Vec<Atom>,
}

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
    Call(Call),
    /// A call of a function with a shortcut. If its first and last arguments are numerals, nothing is called.
    Compute(Shortcut, [Atom; 2], Box<Call>),
    /// The value of a variable that may stand for a computation: a `rec` with no arguments, or `fix f`.
    Force {
        variable: Atom,
        is_tail: bool,
    },
    /// Starts a recursive routine, and gives what its name means inside it.
    Unfold(RoutineId),
    /// Starts `fix f`, whose closure holds its type and `f`, and gives the argument for `f`. With the
    /// name `fix`, for when it cannot compute.
    Knot(Value),
    /// Starts a branch that was made a closure, by putting its frame back.
    Restore(RoutineId),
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

/// An instruction of a recursive function, in the simpler form that `sprint` runs.
/// It takes as many steps of the budget as what it stands for.
#[repr(u8)]
pub enum Move {
    /// It is left to `execute`.
    None,
    Return(Atom),
    /// A call by which the function gives itself just its arguments, and the `Unfold` that follows.
    Recur {
        itself: u32,
        arguments: Box<[Atom]>,
        after_unfold: u32,
        is_tail: bool,
    },
    /// Adds a constant to a slot, or subtracts one.
    Offset {
        slot: u32,
        up: u32,
        down: u32,
        steps: u32,
    },
    Compute {
        arithmetic: Arithmetic,
        operands: [Atom; 2],
        steps: u32,
    },
    /// `leq`, `isZero` or `eq`, and the choice by its result that ends the routine.
    Test {
        is_equality: bool,
        operands: [Atom; 2],
        steps: u32,
        /// For `false` and then `true`, the value and where its branch starts.
        outcomes: [(Value, u32); 2],
    },
    /// A choice that ends the routine: for each constructor, its branch and how many fields that takes.
    Switch(Atom, Box<[(u32, u32)]>),
    Build(ConstructId, Box<[Atom]>, u32),
}

pub struct Call {
    pub function: Atom,
    /// Last first.
    pub arguments: Vec<Atom>,
    pub steps: Steps,
    pub is_tail: bool,
}

impl Call {
    pub fn new(function: Atom, mut arguments: Vec<Atom>, steps: Steps) -> Self {
        arguments.reverse();
        Self { function, arguments, steps, is_tail: false }
    }
}

#[derive(Default)]
pub struct Cases {
    /// By the constructor's position.
    pub listed: Vec<Option<Case>>,
    pub rest: Option<Case>,
    /// In place of those, the arms of a `match` that looks into more than one constructor.
    pub nested: Vec<(Pattern, Case)>,
}

impl Cases {
    /// `None` if the subject is stuck, or the arms are nested.
    #[inline(always)]
    pub fn for_constructor(&self, program: &Program, subject: Value) -> Option<&Case> {
        let listed = self.listed.get(program.position(subject)?);
        listed.and_then(Option::as_ref).or(self.rest.as_ref())
    }
}

/// What to go on with, and how many parts of the subject it is given.
#[derive(Clone, Copy)]
pub enum Case {
    Atom(Atom, usize),
    Routine(RoutineId, usize),
    /// What a routine becomes, once it is compiled as a branch.
    Branch(Branch, usize),
}

#[derive(Clone, Copy)]
pub struct Branch {
    /// The instruction after its `Restore`.
    pub next: u32,
    pub slots: u32,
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
    pub fn new(recursion: Recursion) -> Self {
        Self { recursion, ..Self::default() }
    }

    pub fn routine(&mut self, term: Term, arity: usize) -> RoutineId {
        let id = RoutineId(self.routines.len() as u32);
        self.routines.push(Routine {
            term,
            arity,
            first_slot: arity + 1,
            frame: id,
            inherited: None,
            recursive: None,
            name: None,
            is_in_recursion: false,
            entry: None,
            shortcut: None,
            captures: Vec::new(),
            lifetimes: Vec::new(),
            annotations: Vec::new(),
        });
        id
    }

    /// A routine, yet to be compiled, that takes all of a term's leading binders at once.
    pub fn abstraction(&mut self, term: &Term) -> RoutineId {
        self.routine(term.clone(), term.bodies().count() - 1)
    }

    /// The routine for `bound`, in which `name` means the routine itself. `folded` is the two as a term.
    pub fn recursive(&mut self, name: &Name, bound: &Term, folded: &Term) -> RoutineId {
        let id = self.abstraction(bound);
        self[id].recursive = Some(Box::new(Recursive { term: folded.clone(), signature: None }));
        (self[id].name, self[id].is_in_recursion) = (Some(name.clone()), true);
        id
    }

    pub fn construct(&mut self, term: &Term, fields: usize) -> ConstructId {
        let package = matches!(term.kind(), TermKind::Pack(..)).then_some(0);
        let position = term.as_global().and_then(|it| it.meaning.constructor()).or(package);
        self.constructs.push(Construct { term: term.clone(), fields, position });
        ConstructId(self.constructs.len() as u32 - 1)
    }

    /// The position of a value's constructor in its data type.
    #[inline(always)]
    pub fn position(&self, value: Value) -> Option<usize> {
        match value.decode() {
            Decoded::Built(construct, _) => self[construct].position,
            Decoded::Natural(number) => Some(usize::from(number > 0)),
            _ => None,
        }
    }

    /// The positions of the last `count` fields of a constructor's value, last first.
    #[inline(always)]
    pub fn last_fields(&self, value: Value, count: usize) -> impl Iterator<Item = usize> + use<> {
        let all = if let Decoded::Built(construct, _) = value.decode() {
            self[construct].fields
        } else {
            count
        };
        (all - count..all).rev()
    }

    /// Gives a routine its code, marks the calls that end it, and works out how long each slot lives.
    pub fn fill(&mut self, id: RoutineId, mut code: Vec<Instruction>, result: Atom) {
        let (entry, first_slot) = (self.instructions.len(), self[id].first_slot);
        let is_result = |slot: usize| matches!(result, Atom::Slot(it) if it as usize == slot);
        let last = is_result(first_slot + code.len() - 1).then_some(code.len());
        let mut lifetimes = vec![0; first_slot + code.len()];
        code.push(Instruction::Return(result));
        for (instruction, count) in code.iter_mut().zip(1..) {
            match instruction {
                Instruction::Call(Call { is_tail, .. }) | Instruction::Force { is_tail, .. } => {
                    *is_tail = last == Some(count)
                }
                Instruction::Compute(.., call) => call.is_tail = last == Some(count),
                // Where it does not unfold, it is shown with all its arguments.
                Instruction::Unfold(_) => lifetimes[..first_slot].fill(entry + count),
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
            | Instruction::Force { variable: atom, .. }
            | Instruction::Choose { subject: atom, .. } => (Some(atom), &[]),
            Instruction::Instantiate(template) => (None, &template.variables),
            Instruction::Build(_, fields, _) => (None, fields),
            Instruction::Close(routine) => (None, &self[*routine].captures),
            Instruction::Call(call) => (Some(&call.function), &call.arguments),
            Instruction::Compute(.., call) => (None, &call.arguments),
            Instruction::Shortcut(_, arguments) => (None, arguments),
            Instruction::Definition(_)
            | Instruction::Fold(..)
            | Instruction::Unfold(_)
            | Instruction::Knot(_)
            | Instruction::Restore(_) => (None, &[]),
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
