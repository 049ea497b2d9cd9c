//! Inference with subtyping. The paper only sketches it, so these rules are ours.
//!
//! Solving `?X` at the first argument would be greedy. In `twice n neg`, with `N <: Z` and
//! `twice : ∀X. X → (X → X) → X`, it would take `N`, and only `Z` fits. So each argument gives
//! *bounds*, here `N <: ?X` and then `?X <: Z` and `Z <: ?X`, and those are solved together.
//!
//! | File | Job |
//! |---|---|
//! | `application` | `AppSub`, `Stretch`, `C-Hint`, `C-Arg` and `C-Solve`: the rule for applications |
//! | `compare` | `S <: T`, as bounds on the meta-variables of either |
//! | `constraints`, `solve` | those bounds as data, and the solution that they give |
//! | `terms` | the other forms whose rules differ |
//! | `relaxed` | `Inst`, and arguments that wait |
//! | `stretches`, `misfit`, `report` | the record of a spine, and its errors |
//!
//! A contextual type is only a *hint*. It gives bare `λ`s their domains and bounds type arguments,
//! but each term comes back with its own type, and whoever gave the hint compares.
//!
//! So that an error lies on the smallest part that does not fit, a goal also has a *demand*: what is
//! already known of that comparison. It changes no verdict, and a reader of the rules can skip it.

mod application;
mod compare;
mod constraints;
mod misfit;
mod relaxed;
mod report;
mod solve;
mod stretches;
mod terms;

pub use compare::misfit;
pub use constraints::{Bound, Choice, Constraints, Interval, Side, Source};
pub use misfit::{Cited, Misfit, NarrowLambda, NotBelow, Origin, Place};
pub use report::contradiction;
pub use stretches::{Part, Slot, Stretch, Stretches, TermSlot};

use super::bidirectional::{Progress, Subject, Typed};
use super::{Checker, Rule};
use crate::system_f::{Quantifier, Term, TermKind, Ty, TyKind};

impl Checker<'_> {
    /// `Γ ⊢δ t : P ⇒ T ⇝ e`: with the hint `P`, the term has the type `T`.
    #[inline(never)]
    pub(super) fn infer_below(&mut self, at: Subject<'_>, before: Progress) -> Typed {
        let mut spine: Option<Box<Stretches>> = None;
        let (rule, typed) = match at.term.kind() {
            TermKind::Lambda(x, None, body) => (Rule::Abs, self.abs_below(at, x, body)),
            TermKind::Lambda(x, Some(domain), body) => {
                (Rule::AAbs, self.a_abs_below(at, x, *domain, body))
            }
            TermKind::TypeLambda(x, bound, body) => {
                (Rule::TAbs, self.t_abs_below(at, x, bound.as_deref().copied(), body))
            }
            TermKind::Apply(applicand, arguments) => match &arguments[..] {
                [argument] if argument.term().is_none() => {
                    (Rule::TApp, self.t_app_below(at, applicand, argument))
                }
                _ => {
                    let fresh = Stretches::new(at.term, applicand, at.scope, at.goal.reason());
                    (Rule::AppSub, self.app_sub(at, spine.insert(fresh)))
                }
            },
            TermKind::Record(labels, fields) => (Rule::Rcd, self.rcd_below(at, labels, fields)),
            TermKind::Project(record, label) => (Rule::Proj, self.proj_below(at, record, label)),
            TermKind::Pack(witness, contents, own) => {
                (Rule::Pack, self.pack_below(at, *witness, contents, *own))
            }
            TermKind::Unpack(names, package, body) => {
                (Rule::Unpack, self.unpack_below(at, names, package, body))
            }
            TermKind::Match(subject, arms) => (Rule::Match, self.match_below(at, subject, arms)),
            TermKind::Local(_)
            | TermKind::Global(_)
            | TermKind::Numeral(..)
            | TermKind::Let(..)
            | TermKind::LetRec(..)
            | TermKind::Ascribe(..)
            | TermKind::Hole(_)
            | TermKind::Unresolved(..) => self.as_without_subtyping(at),
        };
        self.finish(at, (rule, typed), spine, before)
    }

    /// Out of line, so that the other rules do not pay for its frame.
    #[inline(never)]
    fn as_without_subtyping(&mut self, at: Subject<'_>) -> (Rule, Typed) {
        self.by_shape(at, &mut None)
    }

    /// What follows every rule: `Inst` if that applies, and then the comparison with the demand.
    #[inline(never)]
    fn finish(
        &mut self,
        at: Subject<'_>,
        (rule, (mut ty, mut elaboration)): (Rule, Typed),
        spine: Option<Box<Stretches>>,
        before: Progress,
    ) -> Typed {
        let instance = self.inst_below(at, ty);
        let demand =
            Some(at.goal.demand).filter(|&it| it != Ty::UNKNOWN && !self.spine_compares(at));
        let record = |checker: &mut Self, typed: (Ty, &_), demand: Option<Ty>| {
            checker.record_with(at, rule, typed, before, |judgment| {
                judgment.demand = demand;
                if let Some(spine) = spine {
                    spine.put_in_written_order(&mut judgment.premises);
                    judgment.stretches = Some(spine.into());
                }
            });
        };
        let Some(instance) = instance else {
            let going_on = self.subsume(at, ty, demand);
            record(self, (ty, &elaboration), demand);
            return (going_on, elaboration);
        };
        record(self, (ty, &elaboration), None);
        (ty, elaboration) = self.instantiate(at, &instance, elaboration);
        let going_on = self.subsume(at, ty, demand);
        self.record_instance(at, *instance, (ty, &elaboration), demand, before);
        (going_on, elaboration)
    }

    /// `demand` with `?` for what the parts of `term` have been compared with already. Otherwise `n`
    /// nested terms would cost `n²`.
    fn unmet(&self, term: &Term, demand: Ty) -> Ty {
        let types = self.types;
        if let (TermKind::Lambda(..), Some((domain, _))) = (term.kind(), types.as_arrow(demand)) {
            types.arrow(domain, Ty::UNKNOWN)
        } else if let (TermKind::TypeLambda(..), Some(it)) = (term.kind(), types.as_forall(demand))
        {
            types.intern(TyKind::Forall(Quantifier { body: Ty::UNKNOWN, ..it }))
        } else if let (TermKind::Record(..), Some((labels, fields))) =
            (term.kind(), types.as_record(demand))
        {
            types.intern(TyKind::Record(labels, vec![Ty::UNKNOWN; fields.len()].into()))
        } else if matches!(term.kind(), TermKind::Let(..) | TermKind::LetRec(..)) {
            Ty::UNKNOWN
        } else {
            demand
        }
    }

    /// Gives the type to go on with, which is spelled as the hint is if they mean the same.
    fn subsume(&mut self, at: Subject<'_>, ty: Ty, demand: Option<Ty>) -> Ty {
        if let Some(demand) = demand.filter(|&it| !self.types.equal(ty, it))
            && let Some(misfit) =
                misfit(&at.scope.bounds(self.types), ty, self.unmet(at.term, demand))
            && !(self.has_metas_around(at) && self.inst_may_mend(&misfit))
        {
            self.not_below(at, ty, demand, misfit);
            return Ty::INVALID;
        }
        at.goal.mode.expected().filter(|&hint| self.types.equal(ty, hint)).unwrap_or(ty)
    }
}
