//! `Γ ⊢ e : T` for explicit System F. It rechecks every elaboration, and infers nothing.
//!
//! With subtyping it gives a term its least type. [`Kernel::subsume`] and [`Kernel::exposed`] are
//! the two places where that type is made larger.

use smallvec::SmallVec;

use super::proof::{Transcript, Typing};
use super::{
    Annotation, Arm, Binder, Bounds, Calculus, Coverage, Operand, Pattern, PatternKind, Quantifier,
    Reading, Scope, Telescope, Term, TermKind, Ty, TyKind, Types, Way,
};
use crate::base::{Shared, deeper, is_stack_low, on_fresh_segment};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("it is not fully annotated")]
    NotExplicit,
    #[error("it mentions a variable that is not in scope")]
    IllScoped,
    #[error("it applies something that is not a function")]
    NotAFunction,
    #[error("it gives a type argument to something that is not polymorphic")]
    NotPolymorphic,
    #[error("it takes apart something that does not have such parts")]
    NoSuchPart,
    #[error("a pattern does not fit the type of what it matches")]
    WrongPattern,
    #[error("the arms of a `match` miss a value, or one cannot be reached")]
    WrongArms,
    #[error("a term does not have the type that its place needs")]
    Mismatch,
    #[error("a type argument or a hidden type is not below its bound")]
    OutOfBounds,
    #[error("it has `Top`, `Bot` or a bound, and subtyping is off")]
    NeedsSubtyping,
}

/// Confirms that the closed term `elaboration` has the type claimed for it.
pub fn confirm(
    types: &Types,
    calculus: Calculus,
    elaboration: &Term,
    claimed: Ty,
) -> Result<(), Fault> {
    let mut kernel = Kernel::new(Scope::default().bounds(types), calculus);
    kernel.expect(elaboration, kernel.seen(claimed)?)
}

/// The same for a normal form. Evaluation looks into opened packages, so the kernel must too.
pub fn confirm_value(
    types: &Types,
    calculus: Calculus,
    value: &Term,
    claimed: Ty,
) -> Result<(), Fault> {
    let mut kernel = Kernel::new(Scope::default().bounds(types).seeing_inside(), calculus);
    kernel.expect(value, kernel.seen(claimed)?)
}

/// The derivation by which the kernel gives the type `claimed` to an elaboration that stands in `scope`.
pub fn derive(
    types: &Types,
    calculus: Calculus,
    (elaboration, claimed): (&Term, Ty),
    scope: &Scope,
) -> Option<Shared<Typing>> {
    let mut locals: SmallVec<[Ty; 8]> = scope.terms.iter().map(|(_, it)| it.ty).collect();
    locals.reverse();
    let transcript = Some(Transcript { locals: locals.len(), ..Transcript::default() });
    let mut kernel = Kernel { locals, transcript, ..Kernel::new(scope.bounds(types), calculus) };
    let found = kernel.type_of(elaboration).ok()?;
    if types.is_exact(claimed) {
        kernel.subsume(found, claimed).ok()?;
    }
    kernel.transcript?.finished.pop()
}

struct Kernel<'a> {
    types: &'a Types,
    calculus: Calculus,
    locals: SmallVec<[Ty; 8]>,
    /// The type variables.
    bounds: Bounds<'a>,
    transcript: Option<Transcript>,
}

impl<'a> Kernel<'a> {
    fn new(bounds: Bounds<'a>, calculus: Calculus) -> Self {
        Self { types: bounds.types, calculus, locals: SmallVec::new(), bounds, transcript: None }
    }

    /// A type that comes from outside the term being checked, or is written in it.
    #[inline(always)]
    fn seen(&self, ty: Ty) -> Result<Ty, Fault> {
        if self.calculus == Calculus::F && self.types.facts(ty).has_subtyping {
            return Err(Fault::NeedsSubtyping);
        }
        Ok(self.bounds.seen(ty))
    }

    fn expect(&mut self, term: &Term, expected: Ty) -> Result<(), Fault> {
        let found = self.type_of(term)?;
        self.subsume(found, expected)
    }

    /// For the term that was typed last. Without subtyping, `S` must be `T`.
    ///
    /// ```text
    /// Γ ⊢ e : S    Γ ⊢ S <: T
    /// ─────────────────────── T-Sub
    ///        Γ ⊢ e : T
    /// ```
    #[inline]
    fn subsume(&mut self, found: Ty, expected: Ty) -> Result<(), Fault> {
        if self.types.equal(found, expected) {
            return Ok(());
        }
        self.subsume_at(self.finished().wrapping_sub(1), found, expected)
    }

    /// The same for the term whose judgment has the given position in the transcript.
    #[inline(never)]
    fn subsume_at(&mut self, judgment: usize, found: Ty, expected: Ty) -> Result<(), Fault> {
        if self.types.equal(found, expected) {
            return Ok(());
        } else if self.calculus == Calculus::F || !self.bounds.is_below(found, expected) {
            return Err(Fault::Mismatch);
        }
        if let Some(transcript) = &mut self.transcript {
            transcript.subsume(judgment, expected);
        }
        Ok(())
    }

    /// The type of the term that was typed last, as it is taken apart. A variable gives way to its
    /// bound, and `Bot` to `least`, which is the least type of the form that is wanted.
    #[inline(never)]
    fn exposed(&mut self, found: Ty, least: impl FnOnce() -> Ty) -> Result<Ty, Fault> {
        let exposed = self.bounds.exposed(found);
        let exposed = if self.types.equal(exposed, Ty::BOT) { least() } else { exposed };
        self.subsume(found, exposed).map(|()| exposed)
    }

    fn require_below(&self, ty: Ty, bound: Ty) -> Result<(), Fault> {
        if bound == Ty::TOP || self.bounds.is_below(ty, bound) {
            Ok(())
        } else {
            Err(Fault::OutOfBounds)
        }
    }

    #[inline]
    fn type_of(&mut self, term: &Term) -> Result<Ty, Fault> {
        if self.transcript.is_none() { self.by_rule(term) } else { self.transcribed(term) }
    }

    #[inline(never)]
    fn transcribed(&mut self, term: &Term) -> Result<Ty, Fault> {
        let (mut outer, before) = (self.locals.len(), self.finished());
        if let Some(transcript) = &mut self.transcript {
            std::mem::swap(&mut transcript.locals, &mut outer);
        }
        let ty = self.by_rule(term)?;
        if let Some(transcript) = &mut self.transcript {
            transcript.locals = outer;
            transcript.conclude(before, (term, term.arguments().len()), ty, &self.locals[outer..]);
        }
        Ok(ty)
    }

    fn finished(&self) -> usize {
        self.transcript.as_ref().map_or(0, |it| it.finished.len())
    }

    fn by_rule(&mut self, term: &Term) -> Result<Ty, Fault> {
        if is_stack_low() {
            return on_fresh_segment(|| self.by_rule(term));
        }
        match term.kind() {
            TermKind::Local(level) => self.locals.get(level.0).copied().ok_or(Fault::IllScoped),
            TermKind::Global(global) => self.seen(global.ty),
            TermKind::Numeral(_, naturals) => Ok(*naturals),
            TermKind::Lambda(_, Some(domain), body) => {
                let domain = self.well_formed(domain)?;
                Ok(self.types.arrow(domain, self.type_with_local(domain, body)?))
            }
            TermKind::TypeLambda(x, bound, body) => self.type_lambda(x, bound.as_deref(), body),
            TermKind::Apply(head, _) => self.application(term, head),
            TermKind::Let(_, declared, bound, body) => {
                let found = self.type_of(bound)?;
                let ty = declared.as_ref().map_or(Ok(found), |it| self.well_formed(it))?;
                self.subsume(found, ty)?;
                self.type_with_local(ty, body)
            }
            TermKind::LetRec(_, Some(declared), bound, body) => self.let_rec(declared, bound, body),
            TermKind::Record(labels, fields) => {
                let fields: Result<_, Fault> = fields.iter().map(|it| self.type_of(it)).collect();
                Ok(self.types.intern(TyKind::Record(labels.clone(), fields?)))
            }
            TermKind::Project(record, label) => self.projection(record, label),
            TermKind::Pack(witness, contents, Some(own)) => self.pack(witness, contents, own),
            TermKind::Unpack(names, package, body) => self.unpack(&names.ty, package, body),
            TermKind::Match(subject, arms) => self.arms(subject, arms),
            TermKind::Lambda(_, None, _)
            | TermKind::LetRec(_, None, ..)
            | TermKind::Pack(.., None)
            | TermKind::Ascribe(..)
            | TermKind::Hole(_)
            | TermKind::Unresolved(..) => Err(Fault::NotExplicit),
        }
    }

    fn type_with_local(&mut self, local: Ty, body: &Term) -> Result<Ty, Fault> {
        self.locals.push(local);
        let ty = self.type_of(body)?;
        self.locals.pop();
        Ok(ty)
    }

    #[inline(never)]
    fn type_lambda(
        &mut self,
        x: &Binder,
        bound: Option<&Annotation>,
        body: &Term,
    ) -> Result<Ty, Fault> {
        let bound = bound.map_or(Ok(Ty::TOP), |it| self.well_formed(it))?;
        let inner = self.bounds.with(&x.name, bound);
        let outer = std::mem::replace(&mut self.bounds, inner);
        let body = self.type_of(body)?;
        self.bounds = outer;
        self.seen(self.types.generalize_below(&x.name, bound, self.bounds.next_level(), body))
    }

    #[inline(never)]
    fn projection(&mut self, record: &Term, label: &Binder) -> Result<Ty, Fault> {
        let (types, found) = (self.types, self.type_of(record)?);
        let record = self.exposed(found, || types.least_record(&label.name))?;
        types.field(record, &label.name).ok_or(Fault::NoSuchPart)
    }

    fn application(&mut self, term: &Term, head: &Term) -> Result<Ty, Fault> {
        let before = self.finished();
        let mut function = Telescope::new(self.types, self.type_of(head)?);
        for (position, argument) in term.arguments().iter().enumerate() {
            if position > 0
                && let Some(transcript) = &mut self.transcript
            {
                transcript.conclude(before, (term, position), function.rest(), &[]);
            }
            if self.calculus == Calculus::FSub && !function.goes_on() {
                let types = self.types;
                let least = || match argument.term() {
                    Some(_) => types.arrow(Ty::TOP, Ty::BOT),
                    None => types.forall("X".into(), Ty::BOT),
                };
                function = Telescope::new(types, self.exposed(function.rest(), least)?);
            }
            match &argument.operand {
                Operand::Term(term) => {
                    self.expect(term, function.arrow().ok_or(Fault::NotAFunction)?)?;
                }
                Operand::Type(written) => {
                    let ty = self.well_formed(written)?;
                    if self.calculus == Calculus::FSub {
                        self.require_below(ty, function.bound().unwrap_or(Ty::TOP))?;
                    }
                    if !function.forall(|_| ty) {
                        return Err(Fault::NotPolymorphic);
                    }
                }
                Operand::Skipped(_) => return Err(Fault::NotExplicit),
            }
        }
        Ok(function.rest())
    }

    #[inline(never)]
    fn let_rec(&mut self, declared: &Annotation, bound: &Term, body: &Term) -> Result<Ty, Fault> {
        let declared = self.well_formed(declared)?;
        self.locals.push(declared);
        self.expect(bound, declared)?;
        self.locals.pop();
        self.type_with_local(declared, body)
    }

    #[inline(never)]
    fn pack(
        &mut self,
        witness: &Annotation,
        contents: &Term,
        own: &Annotation,
    ) -> Result<Ty, Fault> {
        let (witness, own) = (self.well_formed(witness)?, self.well_formed(own)?);
        let Quantifier { bound, body, .. } = self.types.as_exists(own).ok_or(Fault::Mismatch)?;
        self.require_below(witness, bound)?;
        self.expect(contents, self.types.instantiate(body, &[witness]))?;
        Ok(own)
    }

    #[inline(never)]
    fn unpack(&mut self, x: &Binder, package: &Term, body: &Term) -> Result<Ty, Fault> {
        let (types, level, found) = (self.types, self.bounds.next_level(), self.type_of(package)?);
        let package = self.exposed(found, || types.least_package(&x.name))?;
        let Quantifier { bound, body: contents, .. } =
            types.as_exists(package).ok_or(Fault::NoSuchPart)?;
        let inner = self.bounds.with(&x.name, bound);
        let outer = std::mem::replace(&mut self.bounds, inner);
        let inside =
            self.type_with_local(types.instantiate(contents, &[types.variable(level)]), body)?;
        let ty = match (types.outside(level, inside), self.calculus) {
            (Some(ty), _) => ty,
            (None, Calculus::F) => return Err(Fault::IllScoped),
            (None, Calculus::FSub) => self.bounds.avoiding(level, Way::Up, inside),
        };
        self.subsume(inside, ty)?;
        self.bounds = outer;
        Ok(ty)
    }

    #[inline(never)]
    fn arms(&mut self, subject: &Term, arms: &[Arm]) -> Result<Ty, Fault> {
        let (types, found) = (self.types, self.type_of(subject)?);
        let matched = self.exposed(found, || Ty::BOT)?;
        if matched != Ty::BOT
            && types.as_data(matched).is_none()
            && types.as_record(matched).is_none()
        {
            return Err(Fault::NoSuchPart);
        }
        let first = self.finished();
        let mut of_arms = Vec::new();
        for arm in arms {
            let outer = self.locals.len();
            self.pattern(&arm.pattern, matched)?;
            if self.locals.len() != outer + arm.variables.len() {
                return Err(Fault::WrongPattern);
            }
            of_arms.push(self.type_of(&arm.body)?);
            self.locals.truncate(outer);
        }
        let join = |so_far: Ty, next: Ty| match self.calculus {
            Calculus::F => so_far,
            Calculus::FSub => self.bounds.nearest(Way::Up, so_far, next),
        };
        let result = of_arms.iter().copied().reduce(join).ok_or(Fault::WrongArms)?;
        for (ty, judgment) in of_arms.into_iter().zip(first..) {
            self.subsume_at(judgment, ty, result)?;
        }
        let patterns: Vec<Pattern> = arms.iter().map(|it| it.pattern.clone()).collect();
        let Coverage { missed, dead, .. } = Coverage::of(self.types, &patterns, &|_| false);
        // A last `_` may be needless.
        if !missed.is_empty() || dead.iter().any(|&it| !patterns[it].is_rest()) {
            return Err(Fault::WrongArms);
        }
        Ok(result)
    }

    /// Brings the leaves of a pattern into scope.
    fn pattern(&mut self, pattern: &Pattern, ty: Ty) -> Result<(), Fault> {
        let (types, exposed) = (self.types, self.bounds.exposed(ty));
        let data = types.as_data(exposed);
        let fields = match pattern.kind() {
            PatternKind::Named(..) => return Err(Fault::NotExplicit),
            PatternKind::Leaf(leaf) if matches!(leaf.reading, Reading::Open) => {
                return Err(Fault::NotExplicit);
            }
            // `Bot` has no value, so every pattern fits it.
            _ if types.equal(exposed, Ty::BOT) => Some(vec![Ty::BOT; pattern.parts().len()]),
            _ if let Some(global) = pattern.constructor() => {
                data.filter(|it| it.constructors.has(global)).map(|it| it.fields(types, global))
            }
            PatternKind::Numeral(_) => {
                data.is_some_and(|it| it.constructors.are_numerals()).then(Vec::new)
            }
            PatternKind::Record(labels, _) => types
                .as_record(exposed)
                .and_then(|_| labels.names().iter().map(|it| types.field(exposed, it)).collect()),
            PatternKind::Rest | PatternKind::Leaf(_) | PatternKind::Constructor(..) => {
                Some(Vec::new())
            }
        };
        let fields = fields.filter(|it| it.len() == pattern.parts().len());
        for (part, field) in pattern.parts().iter().zip(fields.ok_or(Fault::WrongPattern)?) {
            deeper(|| self.pattern(part, self.seen(field)?))?;
        }
        if pattern.as_leaf().is_some() {
            self.locals.push(ty);
        }
        Ok(())
    }

    /// `WF(Γ, T)`.
    #[inline(always)]
    fn well_formed(&self, annotation: &Annotation) -> Result<Ty, Fault> {
        let facts = self.types.facts(annotation.ty);
        if facts.has_meta || facts.has_unknown || facts.has_invalid {
            Err(Fault::NotExplicit)
        } else if facts.loose > 0 || facts.free as usize > self.bounds.next_level().0 {
            Err(Fault::IllScoped)
        } else {
            self.seen(annotation.ty)
        }
    }
}
