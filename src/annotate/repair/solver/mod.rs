//! Types a whole term by unification, deciding where `Λ`s and type arguments must be added.
//!
//! A task that would have to guess waits while any other can go on, so most guesses are never made.

mod structures;

use std::rc::Rc;

use super::proposal::Additions;
use crate::base::Stack;
use crate::explain::unify::Unifier;
use crate::system_f::{
    Annotation, Argument, Context, Level, Name, Operand, Quantifier, Query, Term, TermKind, Ty,
    TyKind, Types,
};

/// The scope of a task, in the term as it will be once `Λ`s are added.
#[derive(Clone, Default)]
struct TaskScope {
    locals: Stack<Ty>,
    /// Every type variable, and those among them that the user bound.
    variables: Rc<[Ty]>,
    written: Stack<Ty>,
}

impl TaskScope {
    fn with(&self, local: Ty) -> Self {
        Self { locals: self.locals.with(local), ..self.clone() }
    }
}

#[derive(Clone)]
struct Task {
    term: Term,
    scope: TaskScope,
    expected: Ty,
    stage: Stage,
}

#[derive(Clone)]
enum Stage {
    Fresh,
    /// Under way as an application: its arguments, the next one's position, the type so far.
    Applying(Rc<[Argument]>, usize, Ty),
    /// It needs to know the shape of this type: that of a package, or of what is taken apart.
    Inspecting(Ty),
}

impl Task {
    fn position(&self) -> Option<usize> {
        if let Stage::Applying(_, position, _) = self.stage { Some(position) } else { None }
    }
}

enum Advance {
    Done,
    Waits(Task),
    Fails,
}

impl From<bool> for Advance {
    fn from(succeeded: bool) -> Self {
        if succeeded { Self::Done } else { Self::Fails }
    }
}

pub struct Solver<'a> {
    types: &'a Types,
    context: &'a Context,
    pub unifier: Unifier<'a>,
    pub additions: Additions,
    /// How many applications and variables have been fitted to their place.
    pub progress: usize,
    /// Whether a type was guessed to be polymorphic with nothing to suggest it.
    pub invented_quantifier: bool,
    ready: Vec<Task>,
}

impl<'a> Solver<'a> {
    pub fn new(types: &'a Types, context: &'a Context, plan: Vec<(usize, usize)>) -> Self {
        Self {
            types,
            context,
            unifier: Unifier::following(types, plan),
            additions: Additions::default(),
            progress: 0,
            invented_quantifier: false,
            ready: Vec::new(),
        }
    }

    pub fn solve(&mut self, query: &Query) -> bool {
        let expected = query.against.map_or_else(|| self.unifier.fresh(&[]), |written| written.ty);
        self.push(&query.term, TaskScope::default(), expected);
        let mut waiting: Vec<Task> = Vec::new();
        loop {
            let mut advanced = false;
            while let Some(task) = self.ready.pop() {
                let position = task.position();
                match self.run(task, false) {
                    Advance::Done => advanced = true,
                    Advance::Waits(task) => {
                        advanced |= task.position() != position;
                        waiting.push(task);
                    }
                    Advance::Fails => return false,
                }
            }
            if waiting.is_empty() {
                return true;
            }
            if !advanced {
                waiting.sort_by_cached_key(|task| self.riskiness(task));
                let next = self.unifier.choices.choose(waiting.len().min(3));
                let task = waiting.remove(next);
                if !self.guess_shape(&task, &waiting) {
                    return false;
                }
                match self.run(task, true) {
                    Advance::Done => {}
                    Advance::Waits(task) => waiting.push(task),
                    Advance::Fails => return false,
                }
            }
            self.ready.splice(0..0, waiting.drain(..).rev());
        }
    }

    /// The order in which waiting tasks are made to guess, safest first.
    fn riskiness(&self, task: &Task) -> u8 {
        match &task.stage {
            Stage::Fresh => 1,
            // Its arms name the data type.
            Stage::Inspecting(_) if matches!(task.term.kind(), TermKind::Match(..)) => 0,
            Stage::Inspecting(_) => 5,
            Stage::Applying(arguments, position, _) if *position < arguments.len() => 4,
            Stage::Applying(..) if self.unifier.shape(task.expected).is_some() => 0,
            Stage::Applying(.., ty) if self.unifier.shape(*ty).is_none() => 2,
            Stage::Applying(..) => 3,
        }
    }

    fn push(&mut self, term: &Term, scope: TaskScope, expected: Ty) {
        self.ready.push(Task { term: term.clone(), scope, expected, stage: Stage::Fresh });
    }

    fn fresh(&mut self, scope: &TaskScope) -> Ty {
        self.unifier.fresh(&scope.variables)
    }

    /// `∀X. T`, with `body` making `T` from `X` and an unknown that may mention it.
    fn fresh_forall(
        &mut self,
        scope: &TaskScope,
        name: &Name,
        body: impl FnOnce(Ty, Ty) -> Ty,
    ) -> Ty {
        let variable = self.types.bound(0);
        let unknown = self.unifier.fresh(&[&scope.variables[..], &[variable]].concat());
        self.types.forall(name.clone(), body(variable, unknown))
    }

    fn written(&self, scope: &TaskScope, ty: Ty) -> Ty {
        self.types.interpreted(ty, &scope.written)
    }

    /// The type of a variable: the one that is written for it, or else an unknown.
    fn declared(&mut self, scope: &TaskScope, written: Option<Annotation>) -> Ty {
        match written {
            Some(written) => self.written(scope, written.ty),
            None => self.fresh(scope),
        }
    }

    fn run(&mut self, task: Task, must_guess: bool) -> Advance {
        if !self.types.meter.spend() {
            return Advance::Fails;
        }
        match task.stage {
            Stage::Fresh => {}
            Stage::Applying(..) => return self.apply(task, must_guess),
            Stage::Inspecting(ty) => return self.inspect(task, ty),
        }
        let shape = self.unifier.shape(task.expected);
        let may_be_polymorphic = matches!(shape, None | Some(TyKind::Forall(..)));
        match (task.term.kind(), shape) {
            (TermKind::Let(..), _) => self.let_in(&task.term, &task.scope, task.expected),
            (TermKind::LetRec(_, written, bound, body), _) => {
                self.let_rec(&task, *written, bound, body)
            }
            (TermKind::Unpack(_, subject, _) | TermKind::Match(subject, _), _) => {
                self.start_inspecting(&task.term, subject, task.scope.clone(), task.expected)
            }
            (
                TermKind::Lambda(..) | TermKind::Record(..) | TermKind::Pack(..),
                Some(TyKind::Forall(..)),
            ) => self.generalize(task),
            (TermKind::Lambda(..), None) if !must_guess => Advance::Waits(task),
            _ if may_be_polymorphic && self.unifier.choices.choose(2) == 1 => self.generalize(task),
            (TermKind::Lambda(..), _) => self.lambda(&task.term, &task.scope, task.expected),
            (TermKind::Record(labels, fields), _) => self.record(labels, fields, &task),
            (TermKind::Pack(..), _) => {
                let package = task.expected;
                self.inspect(Task { stage: Stage::Inspecting(package), ..task }, package)
            }
            (TermKind::TypeLambda(.., body), Some(TyKind::Forall(..)))
                if self.unifier.choices.choose(2) == 0 =>
            {
                self.under_type_lambda(body, &task.scope, task.expected, true)
            }
            (
                TermKind::Local(_)
                | TermKind::Global(_)
                | TermKind::Numeral(..)
                | TermKind::TypeLambda(..)
                | TermKind::Apply(..)
                | TermKind::Ascribe(..)
                | TermKind::Project(..)
                | TermKind::Hole(_)
                | TermKind::Unresolved(..),
                _,
            ) => self.start_applying(task),
        }
    }

    /// Adds a `Λ` around the task's term.
    fn generalize(&mut self, task: Task) -> Advance {
        let name = match self.unifier.shape(task.expected) {
            Some(TyKind::Forall(Quantifier { name, .. })) => name,
            _ => "X".into(),
        };
        let polymorphic = self.fresh_forall(&task.scope, &name, |_, body| body);
        self.additions.generalizations.entry(task.term.address()).or_default().push(name);
        if !self.unifier.unify(polymorphic, task.expected) {
            return Advance::Fails;
        }
        self.under_type_lambda(&task.term, &task.scope, task.expected, false)
    }

    fn under_type_lambda(
        &mut self,
        body: &Term,
        scope: &TaskScope,
        polymorphic: Ty,
        is_written: bool,
    ) -> Advance {
        let Some(TyKind::Forall(Quantifier { body: inner, .. })) = self.unifier.shape(polymorphic)
        else {
            return Advance::Fails;
        };
        let (scope, inner) = self.opened(scope, inner, is_written);
        self.push(body, scope, inner);
        Advance::Done
    }

    /// `scope` with one more type variable, and the body of a quantifier at that variable.
    fn opened(&self, scope: &TaskScope, body: Ty, is_written: bool) -> (TaskScope, Ty) {
        let variable = self.types.variable(Level(scope.variables.len()));
        let scope = TaskScope {
            locals: scope.locals.clone(),
            variables: [&scope.variables[..], &[variable]].concat().into(),
            written: if is_written { scope.written.with(variable) } else { scope.written.clone() },
        };
        self.types.meter.spend_many(scope.variables.len());
        (scope, self.types.instantiate(body, &[variable]))
    }

    fn lambda(&mut self, term: &Term, scope: &TaskScope, expected: Ty) -> Advance {
        let TermKind::Lambda(_, written, body) = term.kind() else { return Advance::Fails };
        let domain = self.declared(scope, *written);
        let codomain = self.fresh(scope);
        self.additions.annotations.insert(term.address(), domain);
        self.push(body, scope.with(domain), codomain);
        self.unifier.unify(self.types.arrow(domain, codomain), expected).into()
    }

    fn let_in(&mut self, term: &Term, scope: &TaskScope, expected: Ty) -> Advance {
        let TermKind::Let(_, written, bound, body) = term.kind() else { return Advance::Fails };
        let local = self.declared(scope, *written);
        self.push(body, scope.with(local), expected);
        self.push(bound, scope.clone(), local);
        Advance::Done
    }

    /// Queues the task's head, if it has parts, to run before its arguments.
    fn start_applying(&mut self, task: Task) -> Advance {
        let (term, scope) = (task.term.clone(), task.scope.clone());
        let (head, arguments) = term.unapply();
        let takes_type = arguments.first().is_some_and(|first| first.term().is_none());
        let ty = match head.kind() {
            TermKind::Local(level) => scope.locals.get(level.0).copied().unwrap_or(Ty::INVALID),
            TermKind::Global(global) => global.ty,
            TermKind::Numeral(_, naturals) => *naturals,
            TermKind::Ascribe(_, written) => self.written(&scope, written.ty),
            TermKind::TypeLambda(x, ..) => self.fresh_forall(&scope, &x.name, |_, body| body),
            TermKind::Lambda(..) if takes_type => {
                self.fresh_forall(&scope, &"X".into(), |_, body| body)
            }
            TermKind::Lambda(..) => self.types.arrow(self.fresh(&scope), self.fresh(&scope)),
            TermKind::Let(..)
            | TermKind::LetRec(..)
            | TermKind::Record(..)
            | TermKind::Project(..)
            | TermKind::Pack(..)
            | TermKind::Unpack(..)
            | TermKind::Match(..) => self.fresh(&scope),
            TermKind::Apply(..) | TermKind::Hole(_) | TermKind::Unresolved(..) => {
                return Advance::Fails;
            }
        };
        self.ready.push(Task { stage: Stage::Applying(arguments.into(), 0, ty), ..task });
        match head.kind() {
            TermKind::TypeLambda(.., body) => {
                return self.under_type_lambda(body, &scope, ty, true);
            }
            TermKind::Ascribe(inner, _) => self.push(inner, scope, ty),
            TermKind::Project(record, _) => return self.start_inspecting(head, record, scope, ty),
            TermKind::Lambda(..)
            | TermKind::Let(..)
            | TermKind::LetRec(..)
            | TermKind::Record(..)
            | TermKind::Pack(..)
            | TermKind::Unpack(..)
            | TermKind::Match(..) => self.push(head, scope, ty),
            TermKind::Local(_)
            | TermKind::Global(_)
            | TermKind::Numeral(..)
            | TermKind::Apply(..)
            | TermKind::Hole(_)
            | TermKind::Unresolved(..) => {}
        }
        Advance::Done
    }

    /// Takes arguments while the applicand's type is known, then fits the result to its place.
    /// The arguments run after that, so they know as much as the context can tell.
    fn apply(&mut self, task: Task, mut must_guess: bool) -> Advance {
        let Stage::Applying(arguments, mut position, mut ty) = task.stage.clone() else {
            return Advance::Fails;
        };
        let (first_queued, scope) = (self.ready.len(), &task.scope);
        let advance = loop {
            let shape = self.unifier.shape(ty);
            let next = arguments.get(position).map(|it| &it.operand);
            let expected = self.unifier.shape(task.expected);
            let is_open = shape.is_none()
                || next.is_none()
                    && expected.is_none()
                    && matches!(shape, Some(TyKind::Forall(..)));
            if !self.types.meter.spend() {
                break Advance::Fails;
            } else if is_open && !std::mem::take(&mut must_guess) {
                break Advance::Waits(Task {
                    stage: Stage::Applying(arguments.clone(), position, ty),
                    ..task.clone()
                });
            }
            let place = (task.term.address(), position);
            match (shape, next) {
                (Some(TyKind::Arrow(domain, codomain)), Some(Operand::Term(argument))) => {
                    self.push(argument, scope.clone(), domain);
                    (position, ty) = (position + 1, codomain);
                }
                (Some(TyKind::Forall(Quantifier { body, .. })), Some(Operand::Type(written)))
                    if self.unifier.choices.choose(2) == 0 =>
                {
                    let argument = self.written(scope, written.ty);
                    (position, ty) = (position + 1, self.types.instantiate(body, &[argument]));
                }
                (Some(TyKind::Forall(Quantifier { body, .. })), Some(Operand::Skipped(_))) => {
                    let argument = self.fresh(scope);
                    self.additions.skipped.insert(place, argument);
                    (position, ty) = (position + 1, self.types.instantiate(body, &[argument]));
                }
                (Some(TyKind::Forall(Quantifier { body, .. })), _)
                    if next.is_some() || self.instantiates(expected.as_ref()) =>
                {
                    let argument = self.fresh(scope);
                    self.additions.type_arguments.entry(place).or_default().push(argument);
                    ty = self.types.instantiate(body, &[argument]);
                }
                (None, _) if let Some(guess) = self.guess(scope, next) => {
                    if !self.unifier.unify(ty, guess) {
                        break Advance::Fails;
                    }
                }
                (_, Some(_)) => break Advance::Fails,
                (_, None) => {
                    let fits = self.unifier.unify(ty, task.expected);
                    self.progress += usize::from(fits);
                    break fits.into();
                }
            }
        };
        self.ready[first_queued..].reverse();
        advance
    }

    /// Whether a polymorphic result gets another type argument before it meets `expected`.
    fn instantiates(&mut self, expected: Option<&TyKind>) -> bool {
        !matches!(expected, None | Some(TyKind::Forall(..))) || self.unifier.choices.choose(2) == 1
    }

    /// A shape for a type that nothing has revealed. `None` takes it to be the expected type.
    fn guess(&mut self, scope: &TaskScope, next: Option<&Operand>) -> Option<Ty> {
        let (types, name) = (self.types, "X".into());
        let alternatives = if matches!(next, Some(Operand::Term(_))) { 4 } else { 2 };
        let choice = self.unifier.choices.choose(alternatives);
        self.invented_quantifier |= choice > 0;
        Some(match (next, choice) {
            (None, 0) => return None,
            (Some(Operand::Term(_)), 0) => types.arrow(self.fresh(scope), self.fresh(scope)),
            (Some(_), 0) => self.fresh_forall(scope, &name, |_, body| body),
            (Some(Operand::Term(_)), 1) => {
                self.fresh_forall(scope, &name, |x, _| types.arrow(x, x))
            }
            (_, 2) => self.fresh_forall(scope, &name, |x, body| types.arrow(x, body)),
            _ => self.fresh_forall(scope, &name, |x, _| x),
        })
    }
}
