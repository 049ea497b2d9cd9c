//! From terms to routines. The work to do is a list, so that no depth of term needs native stack.

use rustc_hash::FxHashMap;

use super::code::{Atom, Call, Cases, Instruction, Program, Shortcut, Steps, Template};
use super::value::{ConstructId, Decoded, Evaluated, RoutineId, Value};
use super::variables::Variables;
use crate::system_f::{
    Argument, Level, Meaning, Name, Operand, Recursion, Sort, Term, TermKind, Ty, TyKind, Types,
};

/// A job that compiles a term or type pushes its atom on [`Compiler::atoms`], for later jobs to take.
pub enum Job {
    Term(Term),
    Type(Ty),
    Bind,
    /// Has each use of the latest variable evaluate it.
    Delay,
    Unbind,
    Routine(RoutineId),
    EndRoutine,
    /// A case of the latest `Choose`.
    Branch(RoutineId),
    EndBranch,
    /// A call of a function that has a shortcut on numerals, with this many arguments.
    Compute(Shortcut, usize),
    /// Takes a function and this many arguments.
    Call(usize),
    Build(ConstructId, Steps),
    Project(Name, ConstructId),
    /// Looks at a subject without taking it.
    Choose(Box<Cases>),
    EndChoose,
    /// Moves the atom that lies under this many others to the top.
    Raise(usize),
}

pub struct Compiler<'a> {
    types: &'a Types,
    pub program: &'a mut Program,
    jobs: Vec<Job>,
    pub atoms: Vec<Atom>,
    /// The routine being compiled, and its code so far.
    pub current: RoutineId,
    pub code: Vec<Instruction>,
    /// The same for the routines around it, innermost last.
    around: Vec<(RoutineId, Vec<Instruction>)>,
    /// The position of each `Choose` that has no end yet.
    pub choices: Vec<usize>,
    pub variables: Variables,
    loosened: FxHashMap<Ty, (Ty, Vec<Level>)>,
}

/// Compiles a routine that has no code yet, and those inside it, but not the definitions that it names.
pub fn compile(types: &Types, program: &mut Program, id: RoutineId) -> Evaluated<()> {
    if program[id].entry.is_some() {
        return Ok(());
    }
    let mut compiler = Compiler {
        types,
        program,
        jobs: vec![Job::Routine(id)],
        atoms: Vec::new(),
        current: id,
        code: Vec::new(),
        around: Vec::new(),
        choices: Vec::new(),
        variables: Variables::default(),
        loosened: FxHashMap::default(),
    };
    while let Some(job) = compiler.jobs.pop() {
        types.meter.check()?;
        compiler.perform(job);
    }
    if compiler.program.recursion > Recursion::None {
        compiler.program.add_moves();
    }
    Ok(())
}

impl Compiler<'_> {
    fn term(&mut self, term: &Term) {
        let children = || term.children().cloned().map(Job::Term);
        match term.kind() {
            TermKind::Local(level) => match self.variables.find(Sort::Term, level.0) {
                variable if self.variables.is_delayed(*level) => {
                    self.emit(Instruction::Force { variable, is_tail: false });
                }
                atom => self.atoms.push(atom),
            },
            TermKind::Global(global) => match self.program.global(self.types, global) {
                value if let Some(routine) = self.unevaluated(value) => {
                    self.emit(Instruction::Definition(routine))
                }
                value => self.atoms.push(Atom::Constant(value)),
            },
            TermKind::Numeral(number, naturals) => {
                self.atoms.push(Atom::Constant(self.program.numeral(*number, *naturals)));
            }
            TermKind::Lambda(..) | TermKind::TypeLambda(..) => {
                self.jobs.push(Job::Routine(self.program.abstraction(term)));
            }
            TermKind::Apply(..) => self.application(term),
            TermKind::Let(_, _, bound, body) => {
                self.plan([
                    Job::Term(bound.clone()),
                    Job::Bind,
                    Job::Term(body.clone()),
                    Job::Unbind,
                ]);
            }
            TermKind::LetRec(f, _, bound, body) => {
                let routine = self.program.recursive(&f.name, bound, term);
                let delay = (self.program[routine].arity == 0).then_some(Job::Delay);
                let bind = [Job::Routine(routine), Job::Bind].into_iter().chain(delay);
                self.plan(bind.chain([Job::Term(body.clone()), Job::Unbind]));
            }
            TermKind::Record(_, fields) => {
                let build = Job::Build(self.program.construct(term, fields.len()), fields.len());
                self.plan(children().chain([build]));
            }
            TermKind::Project(_, label) => {
                let project = Job::Project(label.name.clone(), self.program.construct(term, 1));
                self.plan(children().chain([project]));
            }
            TermKind::Pack(witness, _, own) => {
                let types = [own.map_or(Ty::INVALID, |it| it.ty), witness.ty].map(Job::Type);
                let build = Job::Build(self.program.construct(term, 3), 0);
                self.plan(types.into_iter().chain(children()).chain([build]));
            }
            TermKind::Unpack(names, package, body) => self.unpacking(term, names, package, body),
            TermKind::Match(subject, arms) => self.match_with(term, subject, arms),
            // The kernel has ruled these out.
            TermKind::Ascribe(..) | TermKind::Hole(_) | TermKind::Unresolved(..) => {
                self.jobs.push(Job::Build(self.program.construct(term, 0), 0));
            }
        }
    }

    fn application(&mut self, term: &Term) {
        let (head, arguments) = term.unapply();
        let (operands, count) = (arguments.iter().map(operand), arguments.len());
        if let Some(Meaning::Fold(fold)) = head.as_global().map(|it| &it.meaning)
            && let Some(more) = count.checked_sub(fold.arity())
        {
            self.plan(operands.skip(fold.arity()).chain((more > 0).then_some(Job::Call(more))));
            self.case_analysis(head, fold, &arguments[..fold.arity()]);
            return;
        }
        let function = match self.as_atom(head) {
            Some(Atom::Constant(function)) => function,
            _ => Value::BLANK,
        };
        if let Some(construct) = self.program.built_by(function, count) {
            return self.plan(operands.chain([Job::Build(construct, count)]));
        }
        let shortcut = self.program.shortcut_of(function, count);
        let call = shortcut.map_or(Job::Call(count), |it| Job::Compute(it, count));
        self.plan([Job::Term(head.clone())].into_iter().chain(operands).chain([call]));
    }

    /// Where the value of a name or numeral is, if it takes no instruction.
    pub fn as_atom(&mut self, term: &Term) -> Option<Atom> {
        if let TermKind::Local(level) = term.kind() {
            let atom = self.variables.find(Sort::Term, level.0);
            return (!self.variables.is_delayed(*level)).then_some(atom);
        } else if let TermKind::Numeral(number, naturals) = term.kind() {
            return Some(Atom::Constant(self.program.numeral(*number, *naturals)));
        }
        let value = self.program.global(self.types, term.as_global()?);
        self.unevaluated(value).is_none().then_some(Atom::Constant(value))
    }

    /// The routine of a definition that is no function.
    fn unevaluated(&self, global: Value) -> Option<RoutineId> {
        let Decoded::Closure(routine, _) = global.decode() else { return None };
        (self.program[routine].arity == 0).then_some(routine)
    }

    fn ty(&mut self, ty: Ty) {
        let template = self.template(ty);
        match template.variables[..] {
            [] => self.atoms.push(Atom::Constant(Value::new(Decoded::Type(ty)))),
            [atom] if matches!(self.types.kind(ty), TyKind::Variable(_)) => self.atoms.push(atom),
            _ => self.emit(Instruction::Instantiate(template)),
        }
    }

    fn template(&mut self, ty: Ty) -> Template {
        let (body, levels) = self.loosened.entry(ty).or_insert_with(|| self.types.loosened(ty));
        let variables = levels.iter().map(|it| self.variables.find(Sort::Type, it.0)).collect();
        Template { body: *body, variables }
    }

    /// Makes `id` the routine being compiled. It is part of the function around it, unless it has a name.
    pub fn enter(&mut self, id: RoutineId, code: Vec<Instruction>) {
        if self.program[id].name.is_none() {
            let around = &self.program[self.current];
            (self.program[id].name, self.program[id].is_in_recursion) =
                (around.name.clone(), around.is_in_recursion);
        }
        self.around.push((self.current, std::mem::replace(&mut self.code, code)));
        self.current = id;
    }

    /// Ends the current routine, whose result is the latest atom.
    pub fn leave(&mut self) -> RoutineId {
        let (id, result) = (self.current, self.take_one());
        self.program.fill(id, std::mem::take(&mut self.code), result);
        if let Some(outer) = self.around.pop() {
            (self.current, self.code) = outer;
        }
        id
    }

    pub fn begin_routine(&mut self, id: RoutineId) {
        let (mut term, arity) = (self.program[id].term.clone(), self.program[id].arity as u32);
        let shortcut = self.program[id].shortcut;
        let code = shortcut.map(|it| Instruction::Shortcut(it, [arity - 1, 0].map(Atom::Slot)));
        self.enter(id, Vec::from_iter(code));
        self.variables.enter_routine(arity);
        if let Some(mut recursive) = self.program[id].recursive.take() {
            recursive.signature = recursive.term.annotation().map(|it| self.template(it.ty));
            self.program[id].recursive = Some(recursive);
            self.emit(Instruction::Unfold(id));
            self.perform(Job::Bind);
            if arity == 0 {
                self.variables.delay();
            }
        }
        for slot in (0..arity).rev() {
            let annotation = term.annotation().map(|it| self.template(it.ty));
            self.program[id].annotations.push(annotation);
            let is_term = matches!(term.kind(), TermKind::Lambda(..));
            self.variables.bind(if is_term { Sort::Term } else { Sort::Type }, Atom::Slot(slot));
            if is_term && self.program.recursion == Recursion::Fix {
                self.variables.delay();
            }
            term = term.binding().map_or(&term, |(_, body)| body).clone();
        }
        self.plan([Job::Term(term), Job::EndRoutine]);
    }

    fn end_routine(&mut self) {
        let id = self.leave();
        self.program[id].captures = self.variables.leave_routine();
        if self.program[id].captures.is_empty() {
            self.atoms.push(Atom::Constant(Value::closed(id)));
        } else {
            self.emit(Instruction::Close(id));
        }
    }

    fn perform(&mut self, job: Job) {
        match job {
            Job::Term(term) => self.term(&term),
            Job::Type(ty) => self.ty(ty),
            Job::Bind => {
                let atom = self.take_one();
                self.variables.bind(Sort::Term, atom);
            }
            Job::Delay => self.variables.delay(),
            Job::Unbind => self.variables.unbind(Sort::Term),
            Job::Routine(id) => self.begin_routine(id),
            Job::EndRoutine => self.end_routine(),
            Job::Branch(id) => self.begin_branch(id),
            Job::EndBranch => self.end_branch(),
            Job::Compute(shortcut, count) => {
                let call = self.take_call(count);
                let ends = [call.arguments[count - 1], call.arguments[0]];
                self.emit(Instruction::Compute(shortcut, ends, call.into()));
            }
            Job::Call(count) => {
                let call = self.take_call(count);
                self.emit(Instruction::Call(call));
            }
            Job::Build(construct, steps) => {
                let fields = self.take(self.program[construct].fields);
                self.emit(Instruction::Build(construct, fields, steps));
            }
            Job::Project(label, waiting) => {
                let record = self.take_one();
                self.emit(Instruction::Project(record, label, waiting));
            }
            Job::Choose(cases) => self.begin_choice(cases),
            Job::EndChoose => self.end_choice(),
            Job::Raise(above) => {
                let start = self.atoms.len() - above - 1;
                self.atoms[start..].rotate_left(1);
            }
        }
    }

    /// Puts `jobs` first, in their order.
    pub fn plan(&mut self, jobs: impl IntoIterator<Item = Job>) {
        let start = self.jobs.len();
        self.jobs.extend(jobs);
        self.jobs[start..].reverse();
    }

    fn take(&mut self, count: usize) -> Vec<Atom> {
        self.atoms.split_off(self.atoms.len() - count)
    }

    fn take_call(&mut self, count: usize) -> Call {
        let arguments = self.take(count);
        Call::new(self.take_one(), arguments, count)
    }

    fn take_one(&mut self) -> Atom {
        self.atoms.pop().unwrap_or(Atom::Constant(Value::BLANK))
    }

    pub fn emit(&mut self, instruction: Instruction) {
        let slot = self.program[self.current].first_slot + self.code.len();
        self.atoms.push(Atom::Slot(slot as u32));
        self.code.push(instruction);
    }
}

pub fn operand(argument: &Argument) -> Job {
    match &argument.operand {
        Operand::Term(term) => Job::Term(term.clone()),
        Operand::Type(written) => Job::Type(written.ty),
        Operand::Skipped(_) => Job::Type(Ty::INVALID),
    }
}
