//! The solver's tasks for records, packages, `rec` and `match`.

use std::collections::BTreeSet;

use super::{Advance, Solver, Stage, Task, TaskScope};
use crate::annotate::repair::arms::{Columns, Unifying};
use crate::explain::unify::Unifier;
use crate::system_f::{Annotation, Labels, Name, Quantifier, Term, TermKind, Ty, TyKind, Types};

/// The solver's unknowns, as a task sees them.
struct InScope<'s, 'a> {
    types: &'a Types,
    unifier: &'s mut Unifier<'a>,
    variables: &'s [Ty],
}

impl Unifying for InScope<'_, '_> {
    fn applied(&self, ty: Ty) -> Ty {
        self.unifier.apply(ty, &|| None)
    }

    fn is_unknown(&self, ty: Ty) -> bool {
        self.unifier.shape(ty).is_none()
    }

    fn fresh(&mut self) -> Ty {
        self.unifier.fresh(self.variables)
    }

    fn unify(&mut self, left: Ty, right: Ty) -> Option<()> {
        self.unifier.unify(left, right).then_some(())
    }

    fn record_with(&mut self, labels: Vec<Name>) -> Ty {
        let fields = labels.iter().map(|_| self.fresh()).collect();
        self.types.intern(TyKind::Record(Labels::new(labels), fields))
    }
}

impl<'a> Solver<'a> {
    fn in_scope<'s>(&'s mut self, task: &'s Task) -> InScope<'s, 'a> {
        InScope { types: self.types, unifier: &mut self.unifier, variables: &task.scope.variables }
    }

    pub(super) fn let_rec(
        &mut self,
        task: &Task,
        written: Option<Annotation>,
        bound: &Term,
        body: &Term,
    ) -> Advance {
        let local = self.declared(&task.scope, written);
        self.additions.annotations.insert(task.term.address(), local);
        self.additions.signatures += usize::from(written.is_none());
        // A `def rec` has the type of its name, with nothing added around it.
        if !task.term.is_heading() {
            self.push(body, task.scope.with(local), task.expected);
        }
        self.push(bound, task.scope.with(local), local);
        Advance::Done
    }

    pub(super) fn record(&mut self, labels: &Labels, fields: &[Term], task: &Task) -> Advance {
        let types: Vec<Ty> = fields.iter().map(|_| self.fresh(&task.scope)).collect();
        for (field, &ty) in fields.iter().zip(&types).rev() {
            self.push(field, task.scope.clone(), ty);
        }
        let ty = self.types.intern(TyKind::Record(labels.clone(), types.into()));
        self.unifier.unify(ty, task.expected).into()
    }

    /// Queues `subject`, and after it the `term` that takes it apart.
    pub(super) fn start_inspecting(
        &mut self,
        term: &Term,
        subject: &Term,
        scope: TaskScope,
        expected: Ty,
    ) -> Advance {
        let ty = self.fresh(&scope);
        self.ready.push(Task {
            term: term.clone(),
            scope: scope.clone(),
            expected,
            stage: Stage::Inspecting(ty),
        });
        self.push(subject, scope, ty);
        Advance::Done
    }

    pub(super) fn inspect(&mut self, task: Task, inspected: Ty) -> Advance {
        if self.unifier.shape(inspected).is_none() {
            return Advance::Waits(task);
        }
        let ty = self.unifier.resolve(inspected);
        let fits = self.with_shape(&task, ty).is_some();
        self.progress += usize::from(fits);
        fits.into()
    }

    /// `None` if `ty` is not of the shape that the task needs.
    fn with_shape(&mut self, task: &Task, ty: Ty) -> Option<()> {
        let (types, Task { term, scope, expected, .. }) = (self.types, task);
        if let TermKind::Project(_, label) = term.kind() {
            return self.unifier.unify(types.field(ty, &label.name)?, *expected).then_some(());
        }
        if let TermKind::Match(_, arms) = term.kind() {
            let (context, unknowns) = (self.context, &mut self.in_scope(task));
            let leaves = Columns { types, context, unknowns }.leaves(term, arms, ty)?;
            for (arm, leaves) in arms.iter().zip(leaves).rev() {
                let scope = leaves.iter().fold(scope.clone(), |it, leaf| it.with(leaf.ty));
                self.push(&arm.body, scope, *expected);
            }
            return Some(());
        }
        let Quantifier { body: inner, .. } = types.as_exists(ty)?;
        if let TermKind::Pack(witness, contents, _) = term.kind() {
            self.additions.annotations.insert(term.address(), ty);
            let witness = self.written(scope, witness.ty);
            self.push(contents, scope.clone(), types.instantiate(inner, &[witness]));
            return Some(());
        }
        let (scope, contents) = self.opened(scope, inner, true);
        self.push(term.children().last()?, scope.with(contents), *expected);
        Some(())
    }

    /// If `task` waits for a shape, gives its type the least one that will do. Says whether it fit.
    pub(super) fn guess_shape(&mut self, task: &Task, others: &[Task]) -> bool {
        let Stage::Inspecting(ty) = task.stage else { return true };
        let guess = if let TermKind::Match(_, arms) = task.term.kind() {
            let (types, context, unknowns) = (self.types, self.context, &mut self.in_scope(task));
            Columns { types, context, unknowns }
                .type_named_by(&Vec::from_iter(arms.iter().map(|it| &it.pattern)))
        } else if matches!(task.term.kind(), TermKind::Project(..)) {
            let labels = others.iter().chain([task]).filter_map(|it| self.label_taken_from(ty, it));
            let labels: BTreeSet<Name> = labels.collect();
            Some(self.in_scope(task).record_with(Vec::from_iter(labels)))
        } else {
            let variables = [&task.scope.variables[..], &[self.types.bound(0)]].concat();
            Some(self.types.exists("X".into(), self.unifier.fresh(&variables)))
        };
        guess.is_some_and(|guess| self.unifier.unify(ty, guess))
    }

    /// The label that `task` projects, if it does so from a record of the unknown type `record`.
    fn label_taken_from(&self, record: Ty, task: &Task) -> Option<Name> {
        let (TermKind::Project(_, label), Stage::Inspecting(ty)) = (task.term.kind(), &task.stage)
        else {
            return None;
        };
        let is_same = self.types.equal(self.unifier.resolve(record), self.unifier.resolve(*ty));
        is_same.then(|| label.name.clone())
    }
}
