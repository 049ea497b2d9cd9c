//! From terms to routines. The work to do is a list, so that no depth of term needs native stack.

use rustc_hash::FxHashMap;

use super::Evaluated;
use super::code::{
    Atom, Case, Cases, ConstructId, ConstructKind, Formal, Instruction, Program, RoutineId,
    Shortcut, StandsFor, Template,
};
use super::value::{Decoded, Value};
use super::variables::{Sort, Variables};
use crate::system_f::{
    Argument, Arm, Fold, Level, Meaning, Name, Operand, Pattern, Term, TermKind, Ty, TyKind, Types,
};

/// Those that compile something leave its atom, and later ones take those atoms.
enum Job {
    Term(Term),
    Type(Ty),
    Bind,
    Unbind,
    Routine(RoutineId),
    EndRoutine,
    /// Takes a function and this many arguments.
    Call(usize),
    Build(ConstructId, u32),
    Project(Name, ConstructId),
    /// Looks at a subject without taking it.
    Choose(Cases),
    EndChoose,
    /// Moves the atom that lies under this many others to the top.
    Raise(usize),
}

struct OpenRoutine {
    id: RoutineId,
    arity: usize,
    instructions: Vec<Instruction>,
}

struct Compiler<'a> {
    types: &'a Types,
    program: &'a mut Program,
    jobs: Vec<Job>,
    atoms: Vec<Atom>,
    current: OpenRoutine,
    around: Vec<OpenRoutine>,
    /// The position of each `Choose` that has no end yet.
    choices: Vec<usize>,
    variables: Variables,
    /// Each type with loose indices for its variables, and their levels, outermost first.
    templates: FxHashMap<Ty, (Ty, Vec<Level>)>,
}

/// Compiles a closed routine and those inside it. The definitions that it names are left for later.
pub fn compile(types: &Types, program: &mut Program, id: RoutineId) -> Evaluated<()> {
    let (atoms, around, choices, variables, templates) = Default::default();
    let current = OpenRoutine { id, arity: 0, instructions: Vec::new() };
    let jobs = vec![Job::Routine(id)];
    let mut compiler =
        Compiler { types, program, jobs, atoms, current, around, choices, variables, templates };
    while let Some(job) = compiler.jobs.pop() {
        types.meter.check()?;
        compiler.perform(job);
    }
    Ok(())
}

impl Compiler<'_> {
    /// Puts `jobs` first, in their order.
    fn plan(&mut self, jobs: impl IntoIterator<Item = Job>) {
        let start = self.jobs.len();
        self.jobs.extend(jobs);
        self.jobs[start..].reverse();
    }

    fn take(&mut self, count: usize) -> Vec<Atom> {
        self.atoms.split_off(self.atoms.len() - count)
    }

    fn take_one(&mut self) -> Atom {
        self.atoms.pop().unwrap_or(Atom::Constant(Value::BLANK))
    }

    fn emit(&mut self, instruction: Instruction) {
        self.current.instructions.push(instruction);
        let slot = self.current.arity + self.current.instructions.len();
        self.atoms.push(Atom::Slot(slot as u32));
    }

    fn perform(&mut self, job: Job) {
        match job {
            Job::Term(term) => self.term(&term),
            Job::Type(ty) => self.ty(ty),
            Job::Bind => {
                let atom = self.take_one();
                self.variables.bind(Sort::Term, atom);
            }
            Job::Unbind => self.variables.unbind(Sort::Term),
            Job::Routine(id) => self.begin_routine(id),
            Job::EndRoutine => self.end_routine(),
            Job::Call(count) => {
                let (arguments, function) = (self.take(count), self.take_one());
                self.emit(Instruction::Call {
                    function,
                    arguments,
                    steps: count as u32,
                    is_tail: false,
                });
            }
            Job::Build(construct, steps) => {
                let fields = self.take(self.program[construct].fields);
                self.emit(Instruction::Build { construct, fields, steps });
            }
            Job::Project(label, waiting) => {
                let record = self.take_one();
                self.emit(Instruction::Project(record, label, waiting));
            }
            Job::Choose(cases) => {
                let subject = self.atoms[self.atoms.len() - 1];
                self.choices.push(self.current.instructions.len());
                self.current.instructions.push(Instruction::Choose {
                    subject,
                    cases: cases.into(),
                    skipped: 0,
                    is_tail: false,
                });
            }
            Job::EndChoose => {
                let choice = self.choices.pop().unwrap_or_default();
                if let [Instruction::Choose { skipped, .. }, after @ ..] =
                    &mut self.current.instructions[choice..]
                {
                    *skipped = after.len();
                }
            }
            Job::Raise(above) => {
                let start = self.atoms.len() - above - 1;
                self.atoms[start..].rotate_left(1);
            }
        }
    }

    fn begin_routine(&mut self, id: RoutineId) {
        let (StandsFor::Abstraction(formals, body) | StandsFor::Branch(formals, body)) =
            self.program[id].stands_for.clone()
        else {
            return;
        };
        let arity = formals.len();
        let shortcut =
            |it: Shortcut| Instruction::Shortcut(it, [arity as u32 - 1, 0].map(Atom::Slot));
        let instructions = Vec::from_iter(self.program[id].shortcut.map(shortcut));
        self.around
            .push(std::mem::replace(&mut self.current, OpenRoutine { id, arity, instructions }));
        self.variables.enter_routine(arity as u32);
        for (formal, slot) in formals.iter().zip((0..arity as u32).rev()) {
            let (sort, annotation) = match formal {
                Formal::Term(_, annotation) => (Sort::Term, annotation.map(|it| self.template(it))),
                Formal::Type(_) => (Sort::Type, None),
            };
            self.program[id].annotations.push(annotation);
            self.variables.bind(sort, Atom::Slot(slot));
        }
        self.plan([Job::Term(body), Job::EndRoutine]);
    }

    fn end_routine(&mut self) {
        let result = self.take_one();
        let Some(outer) = self.around.pop() else { return };
        let OpenRoutine { id, instructions, .. } = std::mem::replace(&mut self.current, outer);
        let captures = self.variables.leave_routine();
        match captures.is_empty() {
            true => self.atoms.push(Atom::Constant(Value::closed(id))),
            false => self.emit(Instruction::Close(id)),
        }
        self.program.fill(id, captures, instructions, result);
    }

    fn term(&mut self, term: &Term) {
        let children = || term.children().cloned().map(Job::Term);
        let waiting = |program: &mut Program, fields: usize| {
            program.construct(fields, ConstructKind::Waiting(term.clone()))
        };
        match term.kind() {
            TermKind::Local(level) => self.atoms.push(self.variables.find(Sort::Term, level.0)),
            TermKind::Global(global) => match self.program.global(self.types, global) {
                value if let Some(routine) = self.program.unevaluated(value) => {
                    self.emit(Instruction::Definition(routine))
                }
                value => self.atoms.push(Atom::Constant(value)),
            },
            TermKind::Numeral(number, naturals) => {
                self.atoms.push(Atom::Constant(self.program.numeral(*number, *naturals)))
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
            TermKind::Record(labels, fields) => {
                let record =
                    self.program.construct(fields.len(), ConstructKind::Record(labels.clone()));
                self.plan(children().chain([Job::Build(record, fields.len() as u32)]));
            }
            TermKind::Project(_, label) => {
                let project = Job::Project(label.name.clone(), waiting(self.program, 1));
                self.plan(children().chain([project]));
            }
            TermKind::Pack(witness, contents, Some(own)) => {
                let build = Job::Build(self.program.construct(3, ConstructKind::Package), 0);
                self.plan([
                    Job::Type(own.ty),
                    Job::Type(witness.ty),
                    Job::Term(contents.clone()),
                    build,
                ]);
            }
            TermKind::Unpack(names, package, body) => {
                let formals = vec![
                    Formal::Type(names.ty.name.clone()),
                    Formal::Term(names.term.name.clone(), None),
                ];
                let branch = self.program.routine(2, StandsFor::Branch(formals, body.clone()));
                let cases = Cases { rest: Some(Case::Routine(branch, 2)), ..Cases::default() };
                let otherwise = [Job::Routine(branch), Job::Build(waiting(self.program, 2), 0)];
                self.choice(package, cases, otherwise);
            }
            TermKind::Match(subject, arms) => {
                let mut cases = Cases::default();
                let mut otherwise: Vec<Job> =
                    arms.iter().map(|it| self.arm(it, &mut cases)).collect();
                otherwise.push(Job::Build(waiting(self.program, 1 + arms.len()), 0));
                self.choice(subject, cases, otherwise);
            }
            // The kernel has ruled these out.
            TermKind::Pack(.., None)
            | TermKind::Ascribe(..)
            | TermKind::Hole(_)
            | TermKind::Unresolved(..) => self.jobs.push(Job::Build(waiting(self.program, 0), 0)),
        }
    }

    fn choice(&mut self, subject: &Term, cases: Cases, otherwise: impl IntoIterator<Item = Job>) {
        let choose = [Job::Term(subject.clone()), Job::Choose(cases)];
        self.plan(choose.into_iter().chain(otherwise).chain([Job::EndChoose]));
    }

    fn arm(&mut self, arm: &Arm, cases: &mut Cases) -> Job {
        let formals = arm.fields.iter().map(|it| Formal::Term(it.name.clone(), None)).collect();
        let branch =
            self.program.routine(arm.fields.len(), StandsFor::Branch(formals, arm.body.clone()));
        let case = Some(Case::Routine(branch, arm.fields.len()));
        if let Pattern::Constructor(global) = &arm.pattern
            && let Some(position) = global.meaning.constructor()
        {
            cases.listed.resize(cases.listed.len().max(position + 1), None);
            cases.listed[position] = case;
        } else {
            cases.rest = case;
        }
        Job::Routine(branch)
    }

    fn application(&mut self, term: &Term) {
        let (head, arguments) = term.unapply();
        let operands = || arguments.iter().map(operand);
        match head.as_global().map(|global| (global, &global.meaning)) {
            Some((global, Meaning::Constructor(_)))
                if let construct = self.program.constructor(self.types, global)
                    && self.program[construct].fields == arguments.len() =>
            {
                self.plan(operands().chain([Job::Build(construct, arguments.len() as u32)]));
            }
            Some((_, Meaning::Fold(fold)))
                if let Some((own, more)) = arguments.split_at_checked(fold.arity()) =>
            {
                let call = (!more.is_empty()).then_some(Job::Call(more.len()));
                self.plan(more.iter().map(operand).chain(call));
                self.case_analysis(head, fold, own);
            }
            _ => {
                let head = std::iter::once(Job::Term(head.clone()));
                self.plan(head.chain(operands()).chain([Job::Call(arguments.len())]));
            }
        }
    }

    /// A fold written with all its arguments. If its value has no recursive field, only the chosen
    /// case is evaluated, as one expects of `if`.
    fn case_analysis(&mut self, head: &Term, fold: &Fold, arguments: &[Argument]) {
        let (types, terms) = arguments.split_at(fold.value_position());
        let mut terms = terms.iter().filter_map(Argument::term);
        let Some(subject) = terms.next() else { return };
        let mut cases = Cases::default();
        let mut otherwise = vec![Job::Term(head.clone())];
        otherwise.extend(types.iter().map(operand).chain([Job::Raise(1 + types.len())]));
        for (case, fields) in terms.zip(&fold.recursive_fields) {
            let ready = if let Some(atom) = self.as_atom(case) {
                otherwise.push(Job::Term(case.clone()));
                Case::Atom(atom, fields.len())
            } else {
                let routine = self.program.abstraction(case);
                otherwise.push(Job::Routine(routine));
                otherwise.extend(case.binding().is_none().then_some(Job::Call(0)));
                Case::Routine(routine, fields.len())
            };
            cases.listed.push((!fields.contains(&true)).then_some(ready));
        }
        otherwise.push(Job::Call(arguments.len()));
        self.choice(subject, cases, otherwise);
    }

    /// Where the value of `term` is, if it takes no instruction.
    fn as_atom(&mut self, term: &Term) -> Option<Atom> {
        if let TermKind::Local(level) = term.kind() {
            return Some(self.variables.find(Sort::Term, level.0));
        }
        let value = self.program.global(self.types, term.as_global()?);
        self.program.unevaluated(value).is_none().then_some(Atom::Constant(value))
    }

    fn ty(&mut self, ty: Ty) {
        let template = self.template(ty);
        match template.1[..] {
            [] => self.atoms.push(Atom::Constant(Value::new(Decoded::Type(ty)))),
            [variable] if matches!(self.types.kind(ty), TyKind::Variable(_)) => {
                self.atoms.push(variable)
            }
            _ => self.emit(Instruction::Instantiate(template)),
        }
    }

    fn template(&mut self, ty: Ty) -> Template {
        let (body, levels) = self.templates.entry(ty).or_insert_with(|| self.types.loosened(ty));
        Template(*body, levels.iter().map(|it| self.variables.find(Sort::Type, it.0)).collect())
    }
}

fn operand(argument: &Argument) -> Job {
    match &argument.operand {
        Operand::Term(term) => Job::Term(term.clone()),
        Operand::Type(written) => Job::Type(written.ty),
        Operand::Skipped(_) => Job::Type(Ty::INVALID),
    }
}
