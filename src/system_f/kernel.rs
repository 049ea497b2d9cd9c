//! `Γ ⊢ e : T` for explicit System F. It rechecks every elaboration, and infers nothing.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{
    Annotation, Argument, Arm, Level, Operand, Pattern, Quantifier, Telescope, Term, TermKind, Ty,
    TyKind, Types,
};
use crate::base::{is_stack_low, on_fresh_segment};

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
    #[error("the arms of a `match` do not cover each constructor once")]
    WrongArms,
    #[error("two types that must be equal differ")]
    Mismatch,
}

/// Confirms that the closed term `elaboration` has the type claimed for it.
pub fn confirm(types: &Types, elaboration: &Term, claimed: Ty) -> Result<(), Fault> {
    Kernel { types, locals: SmallVec::new(), type_variables: 0, sees_inside: false }
        .expect(elaboration, claimed)
}

/// The same for a normal form. Evaluation looks into opened packages, so the kernel must too.
pub fn confirm_value(types: &Types, value: &Term, claimed: Ty) -> Result<(), Fault> {
    Kernel { types, locals: SmallVec::new(), type_variables: 0, sees_inside: true }
        .expect(value, types.revealed(claimed))
}

struct Kernel<'a> {
    types: &'a Types,
    locals: SmallVec<[Ty; 8]>,
    type_variables: usize,
    sees_inside: bool,
}

impl Kernel<'_> {
    /// A type that comes from outside the term being checked, or is written in it.
    fn seen(&self, ty: Ty) -> Ty {
        if self.sees_inside { self.types.revealed(ty) } else { ty }
    }

    fn expect(&mut self, term: &Term, expected: Ty) -> Result<(), Fault> {
        let found = self.type_of(term)?;
        if self.types.equal(found, expected) { Ok(()) } else { Err(Fault::Mismatch) }
    }

    fn type_of(&mut self, term: &Term) -> Result<Ty, Fault> {
        if is_stack_low() {
            return on_fresh_segment(|| self.type_of(term));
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
            TermKind::Apply(head, arguments) => self.application(head, arguments),
            TermKind::Let(_, declared, bound, body) => {
                let ty = self.type_of(bound)?;
                match declared.as_ref().map(|it| self.well_formed(it)).transpose()? {
                    Some(declared) if !self.types.equal(declared, ty) => Err(Fault::Mismatch),
                    _ => self.type_with_local(ty, body),
                }
            }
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

    fn application(&mut self, head: &Term, arguments: &[Argument]) -> Result<Ty, Fault> {
        let mut function = Telescope::new(self.types, self.type_of(head)?);
        for argument in arguments {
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
        let data = self.types.as_data(self.type_of(subject)?).ok_or(Fault::NoSuchPart)?;
        let all = &data.constructors.globals;
        let (mut covered, mut has_rest, mut result) = (FxHashSet::default(), false, None);
        for arm in arms {
            let fields = match &arm.pattern {
                _ if has_rest => return Err(Fault::WrongArms),
                Pattern::Constructor(global) => {
                    let is_own = |it: &usize| all.get(*it).is_some_and(|own| own.is(global));
                    let position = global.meaning.constructor().filter(is_own);
                    position.filter(|&it| covered.insert(it)).ok_or(Fault::WrongArms)?;
                    data.fields(self.types, global)
                }
                Pattern::Rest => Vec::new(),
                Pattern::Named(_) | Pattern::Zero => return Err(Fault::NotExplicit),
            };
            has_rest = matches!(arm.pattern, Pattern::Rest);
            if fields.len() != arm.fields.len() {
                return Err(Fault::WrongArms);
            }
            let outer = self.locals.len();
            for field in fields {
                self.locals.push(self.seen(field));
            }
            match result {
                Some(ty) => self.expect(&arm.body, ty)?,
                None => result = Some(self.type_of(&arm.body)?),
            }
            self.locals.truncate(outer);
        }
        if !has_rest && covered.len() != all.len() {
            return Err(Fault::WrongArms);
        }
        result.ok_or(Fault::WrongArms)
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
