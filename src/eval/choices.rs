//! Compiles the forms that pick one of several cases: `match`, an unpacking and a fold.
//!
//! Each is a `Choose`, and after it the code for a subject that is stuck. That code makes a closure
//! of each case, so that reading back can look inside.

use super::code::{Atom, Branch, Case, Cases, Instruction, Routine};
use super::compile::{Compiler, Job, operand};
use super::value::{RoutineId, Value};
use crate::system_f::{Argument, Arm, Binder, Fold, Recursion, Sort, Term, TermKind, Unpacked};

/// A case goes on in the frame of its `Choose` if that has no more slots than this. Otherwise it is
/// a closure, or `n` nested choices could copy `n²` slots.
const MOST_INHERITED: usize = 32;

fn lambda(body: Term, x: &Binder) -> Term {
    Term::made(TermKind::Lambda(x.clone(), None, body))
}

impl Compiler<'_> {
    fn choice(&mut self, subject: &Term, cases: Cases, otherwise: Vec<Job>) {
        let choose = [Job::Term(subject.clone()), Job::Choose(cases.into())];
        self.plan(choose.into_iter().chain(otherwise).chain([Job::EndChoose]));
    }

    pub fn unpacking(&mut self, term: &Term, names: &Unpacked, package: &Term, body: &Term) {
        let body = TermKind::TypeLambda(names.ty.clone(), None, lambda(body.clone(), &names.term));
        let case = self.program.abstraction(&Term::made(body));
        let cases = Cases { rest: Some(Case::Routine(case, 2)), ..Cases::default() };
        let waiting = Job::Build(self.program.construct(term, 2), 0);
        self.choice(package, cases, vec![Job::Routine(case), waiting]);
    }

    /// An arm is a function of its variables.
    pub fn match_with(&mut self, term: &Term, subject: &Term, arms: &[Arm]) {
        let (mut cases, mut otherwise) = (Cases::default(), Vec::new());
        let is_flat = arms.iter().all(|it| it.pattern.is_flat());
        for Arm { pattern, variables, body } in arms {
            let function = variables.iter().rfold(body.clone(), lambda);
            let routine = self.program.routine(function, variables.len());
            let case = Case::Routine(routine, variables.len());
            match pattern.position() {
                _ if !is_flat => cases.nested.push((pattern.clone(), case)),
                Some(position) => {
                    cases.listed.resize(cases.listed.len().max(position + 1), None);
                    cases.listed[position] = Some(case);
                }
                None => cases.rest = Some(case),
            }
            otherwise.push(Job::Branch(routine));
        }
        otherwise.push(Job::Build(self.program.construct(term, 1 + arms.len()), 0));
        self.choice(subject, cases, otherwise);
    }

    /// A fold written with all its arguments. If its value has no recursive field, only the chosen
    /// case is evaluated, as one expects of `if`.
    pub fn case_analysis(&mut self, head: &Term, fold: &Fold, arguments: &[Argument]) {
        let (types, terms) = arguments.split_at(fold.value_position());
        let mut terms = terms.iter().filter_map(Argument::term);
        let Some(subject) = terms.next() else { return };
        let (mut cases, mut otherwise) = (Cases::default(), vec![Job::Term(head.clone())]);
        otherwise.extend(types.iter().map(operand).chain([Job::Raise(1 + types.len())]));
        let is_recursive = fold.is_recursive();
        // The cases of a stuck `if` are no closed computation, just as the arms of a `match` are not.
        let waits = !is_recursive && self.program.recursion > Recursion::None;
        for (case, fields) in terms.zip(&fold.recursive_fields) {
            let is_value = case.binding().is_some();
            let is_branch = !is_value && fields.is_empty() && !is_recursive;
            let ready = if !is_branch && let Some(atom) = self.as_atom(case) {
                otherwise.push(Job::Term(case.clone()));
                Case::Atom(atom, fields.len())
            } else {
                let routine = self.program.abstraction(case);
                otherwise.push(if is_branch {
                    Job::Branch(routine)
                } else {
                    Job::Routine(routine)
                });
                if !is_value && !waits {
                    otherwise.push(Job::Call(0));
                }
                Case::Routine(routine, fields.len())
            };
            cases.listed.push((!fields.contains(&true)).then_some(ready));
        }
        otherwise.push(Job::Call(arguments.len()));
        self.choice(subject, cases, otherwise);
    }

    pub fn begin_choice(&mut self, cases: Box<Cases>) {
        let subject = self.atoms[self.atoms.len() - 1];
        self.choices.push(self.code.len());
        self.code.push(Instruction::Choose { subject, cases, skipped: 0, is_tail: false });
    }

    pub fn end_choice(&mut self) {
        let code = &mut self.code[self.choices.pop().unwrap_or_default()..];
        let [Instruction::Choose { cases, skipped, .. }, after @ ..] = code else { return };
        *skipped = after.len();
        let Cases { listed, rest, nested } = &mut **cases;
        let nested = nested.iter_mut().map(|(_, case)| case);
        for case in listed.iter_mut().chain([rest]).flatten().chain(nested) {
            if let Case::Routine(id, parts) = *case
                && let Routine { inherited: Some(_), entry: Some(entry), lifetimes, .. } =
                    &self.program[id]
            {
                *case = Case::Branch(
                    Branch { next: *entry as u32 + 1, slots: lifetimes.len() as u32 },
                    parts,
                );
            }
        }
    }

    pub fn begin_branch(&mut self, id: RoutineId) {
        let choose = self.choices.last().copied().unwrap_or_default();
        let inherited = self.program[self.current].first_slot + choose;
        let arity = self.program[id].arity;
        if inherited > MOST_INHERITED {
            return self.begin_routine(id);
        }
        self.program[id].frame = self.program[self.current].frame;
        let routine = &mut self.program[id];
        (routine.inherited, routine.first_slot) = (Some(inherited), inherited + arity - 1);
        routine.annotations.resize_with(arity, || None);
        let body = routine.term.bodies().nth(arity).unwrap_or(&routine.term).clone();
        self.enter(id, vec![Instruction::Restore(id)]);
        for slot in (inherited..inherited + arity).rev() {
            self.variables.bind(Sort::Term, Atom::Slot(slot as u32));
        }
        self.plan([Job::Term(body), Job::EndBranch]);
    }

    /// Its closure holds the slots that it inherits, with a blank for each that it does not read.
    pub fn end_branch(&mut self) {
        let id = self.leave();
        let routine = &mut self.program[id];
        for _ in 0..routine.arity {
            self.variables.unbind(Sort::Term);
        }
        let inherited = routine.lifetimes.iter().take(routine.inherited.unwrap_or(0)).zip(0..);
        let capture = |(&end, slot): (&usize, u32)| match end {
            0 => Atom::Constant(Value::BLANK),
            _ => Atom::Slot(slot),
        };
        routine.captures = inherited.map(capture).collect();
        self.emit(Instruction::Close(id));
    }
}
