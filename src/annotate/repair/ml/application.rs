//! ML inference for applications, which is where type arguments are added.

use super::{BoundBy, Milner, MlScope};
use crate::system_f::{Argument, Operand, Quantifier, Sugar, Term, TermKind, Ty, TyKind};

impl Milner<'_> {
    /// A head with any number of arguments. Those are typed last, so as to learn from the expected type.
    pub(super) fn application(&mut self, term: &Term, scope: &MlScope, expected: Ty) -> Option<()> {
        let (types, (head, arguments)) = (self.types, term.unapply());
        let (mut ty, mut waiting) = (self.head(head, scope)?, Vec::new());
        if scope.bound_by(head) == Some(BoundBy::Constructor) {
            self.additions.constructors.insert(term.address());
        }
        for (position, argument) in arguments.iter().enumerate() {
            if self.unknowns.as_unknown(ty).is_some() {
                self.arguments(std::mem::take(&mut waiting), scope)?;
            }
            let place = (term.address(), position);
            let type_argument = match &argument.operand {
                Operand::Term(argument) => {
                    let instance = self.instantiated(ty, place);
                    let (domain, codomain) = self.arrow(instance)?;
                    waiting.push((argument, domain));
                    ty = codomain;
                    continue;
                }
                Operand::Type(written) => self.written(scope, *written),
                Operand::Skipped(_) => {
                    *self.additions.skipped.entry(place).or_insert(self.unknowns.fresh())
                }
            };
            ty =
                types.instantiate(types.as_forall(self.unknowns.front(ty))?.body, &[type_argument]);
        }
        if self.instantiates(term, scope, self.unknowns.front(ty), expected) {
            ty = self.instantiated(ty, (term.address(), arguments.len()));
        }
        self.unknowns.unify(expected, ty)?;
        self.arguments(waiting, scope)
    }

    /// The `λ`s come last, when the others have said most about their variables.
    fn arguments(&mut self, mut waiting: Vec<(&Term, Ty)>, scope: &MlScope) -> Option<()> {
        waiting.sort_by_key(|(argument, _)| matches!(argument.kind(), TermKind::Lambda(..)));
        waiting.into_iter().try_for_each(|(argument, domain)| self.check(argument, scope, domain))
    }

    /// Whether a term of type `ty` gets type arguments at its end.
    fn instantiates(&mut self, term: &Term, scope: &MlScope, ty: Ty, expected: Ty) -> bool {
        if self.types.as_forall(ty).is_none() || term.sugar() == Some(Sugar::Result) {
            return false;
        } else if self.unknowns.as_unknown(expected).is_none() {
            return self.types.as_forall(self.unknowns.front(expected)).is_none();
        }
        if scope.bound_by(term) == Some(BoundBy::Constructor) {
            return true;
        }
        let is_scheme = matches!(self.types.kind(ty), TyKind::Forall(..))
            && (term.as_global().is_some() || scope.bound_by(term) == Some(BoundBy::Let));
        (is_scheme || self.policy.is_eager) && self.follows_ml(term)
    }

    /// `ty` past its leading quantifiers, each of which gets a type argument at `place`.
    fn instantiated(&mut self, mut ty: Ty, place: (usize, usize)) -> Ty {
        let mut added = Vec::new();
        ty = self.unknowns.front(ty);
        while let Some(Quantifier { body, .. }) = self.types.as_forall(ty) {
            added.push(self.unknowns.fresh());
            ty = body;
        }
        ty = self.types.instantiate(ty, &added);
        self.additions.type_arguments.entry(place).or_default().extend(added);
        ty
    }

    fn head(&mut self, head: &Term, scope: &MlScope) -> Option<Ty> {
        match head.kind() {
            TermKind::Local(_) | TermKind::Global(_) => self.variable(head, scope),
            TermKind::Numeral(_, naturals) => Some(*naturals),
            TermKind::Ascribe(inner, written) => {
                let ty = self.written(scope, *written);
                self.check(inner, scope, ty).map(|()| ty)
            }
            TermKind::Project(record, label) => self.project(record, label, scope),
            TermKind::Lambda(..)
            | TermKind::TypeLambda(..)
            | TermKind::Let(..)
            | TermKind::LetRec(..)
            | TermKind::Record(..)
            | TermKind::Pack(..)
            | TermKind::Unpack(..)
            | TermKind::Match(..) => self.subject(head, scope),
            TermKind::Apply(..) | TermKind::Hole(_) | TermKind::Unresolved(..) => None,
        }
    }

    /// Whether the type of an application's head has a `∀` where its arguments end.
    pub(super) fn is_declared_polymorphic(&self, term: &Term, scope: &MlScope) -> bool {
        let (types, (head, arguments)) = (self.types, term.unapply());
        let past = |mut ty: Ty, argument: &Argument| {
            while let Some(Quantifier { body, .. }) = types.as_forall(self.unknowns.front(ty)) {
                if argument.term().is_none() {
                    return Some(body);
                }
                ty = body;
            }
            Some(types.as_arrow(self.unknowns.front(ty))?.1)
        };
        let ty = match head.kind() {
            TermKind::Ascribe(_, written) => Some(written.ty),
            _ => self.variable(head, scope),
        };
        let result = ty.and_then(|ty| arguments.iter().try_fold(ty, past));
        result.is_some_and(|it| types.as_forall(self.unknowns.front(it)).is_some())
    }
}
