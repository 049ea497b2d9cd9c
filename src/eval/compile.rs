//! From terms to routines. The work to do is a list, so that no depth of term needs native stack.

use rustc_hash::FxHashMap;

use super::code::{Atom, Case, Cases, Instruction, Program, Steps, Template};
use super::value::{ConstructId, Decoded, Evaluated, RoutineId, Value};
use super::variables::Variables;
use crate::system_f::{
    Argument, Arm, Binder, Fold, Level, Meaning, Name, Operand, Pattern, Sort, Term, TermKind, Ty,
    TyKind, Types,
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
    Build(ConstructId, Steps),
    Project(Name, ConstructId),
    /// Looks at a subject without taking it.
    Choose(Box<Cases>),
    EndChoose,
    /// Moves the atom that lies under this many others to the top.
    Raise(usize),
}

struct Compiler<'a> {
    types: &'a Types,
    program: &'a mut Program,
    jobs: Vec<Job>,
    atoms: Vec<Atom>,
    /// The routine being compiled with its code so far, and those around it.
    current: (RoutineId, Vec<Instruction>),
    around: Vec<(RoutineId, Vec<Instruction>)>,
    /// The position of each `Choose` that has no end yet.
    choices: Vec<usize>,
    variables: Variables,
    loosened: FxHashMap<Ty, (Ty, Vec<Level>)>,
}

/// Compiles a routine that has no code yet, and those inside it, but not the definitions that it names.
pub fn compile(types: &Types, program: &mut Program, id: RoutineId) -> Evaluated<()> {
    if program[id].entry.is_some() {
        return Ok(());
    }
    let (atoms, around, choices, variables, loosened) = Default::default();
    let (jobs, current) = (vec![Job::Routine(id)], (id, Vec::new()));
    let mut compiler =
        Compiler { types, program, jobs, atoms, current, around, choices, variables, loosened };
    while let Some(job) = compiler.jobs.pop() {
        types.meter.check()?;
        compiler.perform(job);
    }
    Ok(())
}

impl Compiler<'_> {
    fn term(&mut self, term: &Term) {
        let children = || term.children().cloned().map(Job::Term);
        match term.kind() {
            TermKind::Local(level) => self.atoms.push(self.variables.find(Sort::Term, level.0)),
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
            TermKind::Let(..) => {
                self.plan(children().zip([Job::Bind, Job::Unbind]).flat_map(<[Job; 2]>::from));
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
            TermKind::Unpack(names, package, body) => {
                let body = Term::made(TermKind::TypeLambda(
                    names.ty.clone(),
                    lambda(body.clone(), &names.term),
                ));
                let branch = self.program.abstraction(&body);
                let cases = Cases { rest: Some(Case::Routine(branch, 2)), ..Cases::default() };
                let waiting = Job::Build(self.program.construct(term, 2), 0);
                self.choice(package, cases, vec![Job::Routine(branch), waiting]);
            }
            TermKind::Match(subject, arms) => {
                let mut cases = Cases::default();
                let mut otherwise = Vec::from_iter(arms.iter().map(|it| self.arm(it, &mut cases)));
                otherwise.push(Job::Build(self.program.construct(term, 1 + arms.len()), 0));
                self.choice(subject, cases, otherwise);
            }
            // The kernel has ruled these out.
            TermKind::Ascribe(..) | TermKind::Hole(_) | TermKind::Unresolved(..) => {
                self.jobs.push(Job::Build(self.program.construct(term, 0), 0));
            }
        }
    }

    fn choice(&mut self, subject: &Term, cases: Cases, otherwise: Vec<Job>) {
        let choose = [Job::Term(subject.clone()), Job::Choose(cases.into())];
        self.plan(choose.into_iter().chain(otherwise).chain([Job::EndChoose]));
    }

    /// An arm is a function of its fields.
    fn arm(&mut self, arm: &Arm, cases: &mut Cases) -> Job {
        let branch = self.program.abstraction(&arm.fields.iter().rfold(arm.body.clone(), lambda));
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
        let (operands, count) = (arguments.iter().map(operand), arguments.len());
        if let Some(Meaning::Fold(fold)) = head.as_global().map(|it| &it.meaning)
            && let Some(more) = count.checked_sub(fold.arity())
        {
            self.plan(operands.skip(fold.arity()).chain((more > 0).then_some(Job::Call(more))));
            self.case_analysis(head, fold, &arguments[..fold.arity()]);
        } else if let Some(Atom::Constant(function)) = self.as_atom(head)
            && let Some(construct) = self.program.built_by(function, count)
        {
            self.plan(operands.chain([Job::Build(construct, count)]));
        } else {
            self.plan(
                [Job::Term(head.clone())].into_iter().chain(operands).chain([Job::Call(count)]),
            );
        }
    }

    /// A fold written with all its arguments. If its value has no recursive field, only the chosen
    /// case is evaluated, as one expects of `if`.
    fn case_analysis(&mut self, head: &Term, fold: &Fold, arguments: &[Argument]) {
        let (types, terms) = arguments.split_at(fold.value_position());
        let mut terms = terms.iter().filter_map(Argument::term);
        let Some(subject) = terms.next() else { return };
        let (mut cases, mut otherwise) = (Cases::default(), vec![Job::Term(head.clone())]);
        otherwise.extend(types.iter().map(operand).chain([Job::Raise(1 + types.len())]));
        for (case, fields) in terms.zip(&fold.recursive_fields) {
            let ready = if let Some(atom) = self.as_atom(case) {
                otherwise.push(Job::Term(case.clone()));
                Case::Atom(atom, fields.len())
            } else {
                let routine = self.program.abstraction(case);
                otherwise.push(Job::Routine(routine));
                if case.binding().is_none() {
                    otherwise.push(Job::Call(0));
                }
                Case::Routine(routine, fields.len())
            };
            cases.listed.push((!fields.contains(&true)).then_some(ready));
        }
        otherwise.push(Job::Call(arguments.len()));
        self.choice(subject, cases, otherwise);
    }

    /// Where the value of a name is, if it takes no instruction.
    fn as_atom(&mut self, term: &Term) -> Option<Atom> {
        if let TermKind::Local(level) = term.kind() {
            return Some(self.variables.find(Sort::Term, level.0));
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
        match template.1[..] {
            [] => self.atoms.push(Atom::Constant(Value::new(Decoded::Type(ty)))),
            [atom] if matches!(self.types.kind(ty), TyKind::Variable(_)) => self.atoms.push(atom),
            _ => self.emit(Instruction::Instantiate(template)),
        }
    }

    fn template(&mut self, ty: Ty) -> Template {
        let (body, levels) = self.loosened.entry(ty).or_insert_with(|| self.types.loosened(ty));
        Template(*body, levels.iter().map(|it| self.variables.find(Sort::Type, it.0)).collect())
    }

    fn begin_routine(&mut self, id: RoutineId) {
        let (mut term, arity) = (self.program[id].term.clone(), self.program[id].arity as u32);
        let shortcut = self.program[id].shortcut;
        let code = shortcut.map(|it| Instruction::Shortcut(it, [arity - 1, 0].map(Atom::Slot)));
        self.around.push(std::mem::replace(&mut self.current, (id, Vec::from_iter(code))));
        self.variables.enter_routine(arity);
        for slot in (0..arity).rev() {
            let annotation = term.annotation().map(|it| self.template(it.ty));
            self.program[id].annotations.push(annotation);
            let is_term = matches!(term.kind(), TermKind::Lambda(..));
            self.variables.bind(if is_term { Sort::Term } else { Sort::Type }, Atom::Slot(slot));
            term = term.binding().map_or(&term, |(_, body)| body).clone();
        }
        self.plan([Job::Term(term), Job::EndRoutine]);
    }

    fn end_routine(&mut self) {
        let (result, Some(outer)) = (self.take_one(), self.around.pop()) else { return };
        let (id, code) = std::mem::replace(&mut self.current, outer);
        self.program.fill(id, code, result);
        self.program[id].captures = self.variables.leave_routine();
        match self.program[id].captures.is_empty() {
            true => self.atoms.push(Atom::Constant(Value::closed(id))),
            false => self.emit(Instruction::Close(id)),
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
            Job::Unbind => self.variables.unbind(Sort::Term),
            Job::Routine(id) => self.begin_routine(id),
            Job::EndRoutine => self.end_routine(),
            Job::Call(steps) => {
                let (arguments, function) = (self.take(steps), self.take_one());
                self.emit(Instruction::Call { function, arguments, steps, is_tail: false });
            }
            Job::Build(construct, steps) => {
                let fields = self.take(self.program[construct].fields);
                self.emit(Instruction::Build(construct, fields, steps));
            }
            Job::Project(label, waiting) => {
                let record = self.take_one();
                self.emit(Instruction::Project(record, label, waiting));
            }
            Job::Choose(cases) => {
                let (subject, code) = (self.atoms[self.atoms.len() - 1], &mut self.current.1);
                self.choices.push(code.len());
                code.push(Instruction::Choose { subject, cases, skipped: 0, is_tail: false });
            }
            Job::EndChoose => {
                let code = &mut self.current.1[self.choices.pop().unwrap_or_default()..];
                if let [Instruction::Choose { skipped, .. }, after @ ..] = code {
                    *skipped = after.len();
                }
            }
            Job::Raise(above) => {
                let start = self.atoms.len() - above - 1;
                self.atoms[start..].rotate_left(1);
            }
        }
    }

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
        let (id, code) = &mut self.current;
        code.push(instruction);
        self.atoms.push(Atom::Slot((self.program[*id].arity + code.len()) as u32));
    }
}

fn lambda(body: Term, x: &Binder) -> Term {
    Term::made(TermKind::Lambda(x.clone(), None, body))
}

fn operand(argument: &Argument) -> Job {
    match &argument.operand {
        Operand::Term(term) => Job::Term(term.clone()),
        Operand::Type(written) => Job::Type(written.ty),
        Operand::Skipped(_) => Job::Type(Ty::INVALID),
    }
}
