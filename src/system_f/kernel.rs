//! `Γ ⊢ e : T` for explicit System F. It rechecks every elaboration, and infers nothing.

use smallvec::SmallVec;

use super::proof::{Transcript, Typing};
use super::{
    Annotation, Arm, Coverage, Level, Operand, Pattern, PatternKind, Quantifier, Reading, Scope,
    Telescope, Term, TermKind, Ty, TyKind, Types,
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
    #[error("two types that must be equal differ")]
    Mismatch,
}

/// Confirms that the closed term `elaboration` has the type claimed for it.
pub fn confirm(types: &Types, elaboration: &Term, claimed: Ty) -> Result<(), Fault> {
    Kernel::new(types).expect(elaboration, claimed)
}

/// The same for a normal form. Evaluation looks into opened packages, so the kernel must too.
pub fn confirm_value(types: &Types, value: &Term, claimed: Ty) -> Result<(), Fault> {
    Kernel { sees_inside: true, ..Kernel::new(types) }.expect(value, types.revealed(claimed))
}

/// The derivation by which the kernel types an elaboration that stands in `scope`.
pub fn derive(types: &Types, elaboration: &Term, scope: &Scope) -> Option<Shared<Typing>> {
    let mut locals: SmallVec<[Ty; 8]> = scope.terms.iter().map(|(_, it)| it.ty).collect();
    locals.reverse();
    let transcript = Some(Transcript { locals: locals.len(), ..Transcript::default() });
    let mut kernel =
        Kernel { locals, type_variables: scope.types.len(), transcript, ..Kernel::new(types) };
    kernel.type_of(elaboration).ok()?;
    kernel.transcript?.finished.pop()
}

struct Kernel<'a> {
    types: &'a Types,
    locals: SmallVec<[Ty; 8]>,
    type_variables: usize,
    sees_inside: bool,
    transcript: Option<Transcript>,
}

impl<'a> Kernel<'a> {
    fn new(types: &'a Types) -> Self {
        let (locals, type_variables, sees_inside, transcript) = Default::default();
        Self { types, locals, type_variables, sees_inside, transcript }
    }

    /// A type that comes from outside the term being checked, or is written in it.
    fn seen(&self, ty: Ty) -> Ty {
        if self.sees_inside { self.types.revealed(ty) } else { ty }
    }

    fn expect(&mut self, term: &Term, expected: Ty) -> Result<(), Fault> {
        let found = self.type_of(term)?;
        if self.types.equal(found, expected) { Ok(()) } else { Err(Fault::Mismatch) }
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
            TermKind::Global(global) => Ok(self.seen(global.ty)),
            TermKind::Numeral(_, naturals) => Ok(*naturals),
            TermKind::Lambda(_, Some(domain), body) => {
                let domain = self.well_formed(domain)?;
                Ok(self.types.arrow(domain, self.type_with_local(domain, body)?))
            }
            TermKind::TypeLambda(binder, body) => {
                self.type_variables += 1;
                let body = self.type_of(body)?;
                self.type_variables -= 1;
                Ok(self.types.generalize(&binder.name, Level(self.type_variables), body))
            }
            TermKind::Apply(head, _) => self.application(term, head),
            TermKind::Let(_, declared, bound, body) => {
                let ty = self.type_of(bound)?;
                match declared.as_ref().map(|it| self.well_formed(it)).transpose()? {
                    Some(declared) if !self.types.equal(declared, ty) => Err(Fault::Mismatch),
                    _ => self.type_with_local(ty, body),
                }
            }
            TermKind::LetRec(_, Some(declared), bound, body) => self.let_rec(declared, bound, body),
            TermKind::Record(labels, fields) => {
                let fields: Result<_, Fault> = fields.iter().map(|it| self.type_of(it)).collect();
                Ok(self.types.intern(TyKind::Record(labels.clone(), fields?)))
            }
            TermKind::Project(record, label) => {
                self.types.field(self.type_of(record)?, &label.name).ok_or(Fault::NoSuchPart)
            }
            TermKind::Pack(witness, contents, Some(own)) => self.pack(witness, contents, own),
            TermKind::Unpack(_, package, body) => self.unpack(package, body),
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

    fn application(&mut self, term: &Term, head: &Term) -> Result<Ty, Fault> {
        let before = self.finished();
        let mut function = Telescope::new(self.types, self.type_of(head)?);
        for (position, argument) in term.arguments().iter().enumerate() {
            if let Some(transcript) = self.transcript.as_mut().filter(|_| position > 0) {
                transcript.conclude(before, (term, position), function.rest(), &[]);
            }
            match &argument.operand {
                Operand::Term(term) => {
                    self.expect(term, function.arrow().ok_or(Fault::NotAFunction)?)?;
                }
                Operand::Type(written) => {
                    let ty = self.well_formed(written)?;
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
        let Quantifier { body, .. } = self.types.as_exists(own).ok_or(Fault::Mismatch)?;
        self.expect(contents, self.types.instantiate(body, &[witness]))?;
        Ok(own)
    }

    #[inline(never)]
    fn unpack(&mut self, package: &Term, body: &Term) -> Result<Ty, Fault> {
        let Quantifier { body: inner, .. } =
            self.types.as_exists(self.type_of(package)?).ok_or(Fault::NoSuchPart)?;
        let level = Level(self.type_variables);
        self.type_variables += 1;
        let local = self.types.instantiate(inner, &[self.types.variable(level)]);
        let ty = self.type_with_local(local, body)?;
        self.type_variables -= 1;
        self.types.outside(level, ty).ok_or(Fault::IllScoped)
    }

    #[inline(never)]
    fn arms(&mut self, subject: &Term, arms: &[Arm]) -> Result<Ty, Fault> {
        let (matched, mut result) = (self.type_of(subject)?, None);
        if self.types.as_data(matched).is_none() && self.types.as_record(matched).is_none() {
            return Err(Fault::NoSuchPart);
        }
        for arm in arms {
            let outer = self.locals.len();
            self.pattern(&arm.pattern, matched)?;
            if self.locals.len() != outer + arm.variables.len() {
                return Err(Fault::WrongPattern);
            }
            match result {
                Some(ty) => self.expect(&arm.body, ty)?,
                None => result = Some(self.type_of(&arm.body)?),
            }
            self.locals.truncate(outer);
        }
        let patterns: Vec<Pattern> = arms.iter().map(|it| it.pattern.clone()).collect();
        let Coverage { missed, dead, .. } = Coverage::of(self.types, &patterns, &|_| false);
        // A last `_` may be needless.
        if !missed.is_empty() || dead.iter().any(|&it| !patterns[it].is_rest()) {
            return Err(Fault::WrongArms);
        }
        result.ok_or(Fault::WrongArms)
    }

    /// Brings the leaves of a pattern into scope.
    fn pattern(&mut self, pattern: &Pattern, ty: Ty) -> Result<(), Fault> {
        let (types, data) = (self.types, self.types.as_data(ty));
        let fields = match pattern.kind() {
            PatternKind::Named(..) => return Err(Fault::NotExplicit),
            PatternKind::Leaf(leaf) if matches!(leaf.reading, Reading::Open) => {
                return Err(Fault::NotExplicit);
            }
            _ if let Some(global) = pattern.constructor() => {
                data.filter(|it| it.constructors.has(global)).map(|it| it.fields(types, global))
            }
            PatternKind::Numeral(_) => {
                data.is_some_and(|it| it.constructors.are_numerals()).then(Vec::new)
            }
            PatternKind::Record(labels, _) => types
                .as_record(ty)
                .and_then(|_| labels.names().iter().map(|it| types.field(ty, it)).collect()),
            PatternKind::Rest | PatternKind::Leaf(_) | PatternKind::Constructor(..) => {
                Some(Vec::new())
            }
        };
        let fields = fields.filter(|it| it.len() == pattern.parts().len());
        for (part, field) in pattern.parts().iter().zip(fields.ok_or(Fault::WrongPattern)?) {
            deeper(|| self.pattern(part, self.seen(field)))?;
        }
        if pattern.as_leaf().is_some() {
            self.locals.push(ty);
        }
        Ok(())
    }

    /// `WF(Γ, T)`.
    fn well_formed(&self, annotation: &Annotation) -> Result<Ty, Fault> {
        let facts = self.types.facts(annotation.ty);
        if facts.has_meta || facts.has_unknown || facts.has_invalid {
            Err(Fault::NotExplicit)
        } else if facts.loose > 0 || facts.free as usize > self.type_variables {
            Err(Fault::IllScoped)
        } else {
            Ok(self.seen(annotation.ty))
        }
    }
}
