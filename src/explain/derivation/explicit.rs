//! The kernel's derivation of an elaboration, in the textbook's rules for System F.

use super::builder::Builder;
use super::step::{Status, Step};
use crate::base::{Text, code, deeper, text};
use crate::infer::Rule;
use crate::print::{Printer, Size};
use crate::syntax::Span;
use crate::system_f::{Operand, Scope, TermKind, Ty, Types, Typing};

impl Builder<'_> {
    /// `Γ ⊢ e : T`.
    pub(super) fn explicit(&mut self, parent: Option<usize>, typing: &Typing, scope: &Scope) {
        let (types, print) =
            (self.explainer.types, self.explainer.printer(scope, self.extent.size));
        let Some(position) = self.add(parent, |it| {
            let (rule, story) = rule(print.sized(Size::GLIMPSE), typing);
            let mut step = Step { story, ..Step::new(rule, Status::Holds, span(typing)) };
            let term = print.prefix(&typing.term, typing.arguments);
            step.context(&it.locals(print)).notation(" ⊢ ").input("term", term.clone());
            step.notation(" : ").output("type", || print.ty(typing.ty));
            if rule == Rule::FVar && !it.manner.is_brief {
                step.condition(true, text![term, " : ", print.ty(typing.ty), " ∈ Γ"]);
            }
            step
        }) else {
            return;
        };
        for (number, mut premise) in typing.premises.iter().enumerate() {
            let mut scope = scope_of(types, premise, number, typing, scope);
            // The `match` that the pattern of a `λ` stands for was never written.
            if let (Some(_), [_, body]) = (premise.term.lambda_pattern(), &premise.premises[..]) {
                (scope, premise) = (scope_of(types, body, 1, premise, &scope), body);
            }
            deeper(|| self.explicit(Some(position), premise, &scope));
            if self.steps[position].elided {
                return;
            }
        }
        if let Some(pair) = subtyping_premise(types, typing) {
            self.subtype(Some(position), scope, pair, span(typing));
        }
    }
}

/// The `S <: T` of `T-Sub`, or that of a type argument or hidden type which has a bound.
fn subtyping_premise(types: &Types, typing: &Typing) -> Option<[Ty; 2]> {
    let first = typing.premises.first()?.ty;
    let (written, quantifier) = match typing.term.kind() {
        _ if typing.is_subsumed => return Some([first, typing.ty]),
        TermKind::Pack(witness, ..) => (*witness, types.as_exists(typing.ty)?),
        _ => (typing.term.arguments()[..typing.arguments].last()?.ty()?, types.as_forall(first)?),
    };
    (quantifier.bound != Ty::TOP).then_some([written.ty, quantifier.bound])
}

/// The `Γ` of the premise with the given number, from that of its conclusion.
fn scope_of(
    types: &Types,
    premise: &Typing,
    number: usize,
    conclusion: &Typing,
    outer: &Scope,
) -> Scope {
    let ty = premise.bound.first().copied().unwrap_or(Ty::INVALID);
    match (conclusion.term.kind(), number) {
        _ if conclusion.is_subsumed => outer.clone(),
        (TermKind::Lambda(x, ..), _) => outer.with_term(&x.name, ty),
        (TermKind::TypeLambda(x, bound, _), _) => {
            outer.with_type_below(types, &x.name, bound.as_ref().map_or(Ty::TOP, |it| it.ty))
        }
        (TermKind::Let(x, ..), 1) | (TermKind::LetRec(x, ..), _) => outer.with_term(&x.name, ty),
        (TermKind::Unpack(names, ..), 1) => {
            let bound = types.as_exists(conclusion.premises[0].ty).map_or(Ty::TOP, |it| it.bound);
            outer.with_type_below(types, &names.ty.name, bound).with_term(&names.term.name, ty)
        }
        (TermKind::Match(_, arms), 1..) => {
            outer.with_leaves(&arms[number - 1].pattern, &premise.bound)
        }
        _ => outer.clone(),
    }
}

/// The text that a judgment is about. A type argument that inference supplied has none of its own.
fn span(mut typing: &Typing) -> Span {
    while let Some(last) = typing.term.arguments()[..typing.arguments].last() {
        match typing.premises.first() {
            Some(applicand) if !last.span().is_written() && last.term().is_none() => {
                typing = applicand
            }
            _ => return last.applied,
        }
    }
    typing.term.span()
}

/// The rule that concludes a judgment, and a sentence on it.
fn rule(print: Printer<'_>, typing: &Typing) -> (Rule, Text) {
    let ty = |ty: Ty| code(print.ty(ty));
    let first = ty(typing.premises.first().map_or(Ty::INVALID, |it| it.ty));
    let last = typing.term.arguments()[..typing.arguments].last();
    match typing.term.kind() {
        _ if typing.is_subsumed => {
            (Rule::FSub, text!["It has the type ", first, ", and so any type above that."])
        }
        TermKind::Apply(..) => match last.map(|it| &it.operand) {
            Some(Operand::Type(argument)) => (
                Rule::FTApp,
                text![ty(argument.ty), " takes the place of the first variable of ", first, "."],
            ),
            _ => (
                Rule::FApp,
                text!["The function has type ", first, ", and the argument has its domain."],
            ),
        },
        TermKind::Lambda(x, ..) => (
            Rule::FAbs,
            text!["The body is typed with ", code(&*x.name), " at its written type, the domain."],
        ),
        TermKind::TypeLambda(x, ..) => (
            Rule::FTAbs,
            text![
                "The body is typed with ",
                code(&*x.name),
                " in the context, and `∀` binds that."
            ],
        ),
        TermKind::Numeral(..) => (Rule::FNum, text!["A numeral has type ", ty(typing.ty), "."]),
        TermKind::Let(x, ..) => {
            (Rule::FLet, text![code(&*x.name), " has its term's type, ", first, ", in the body."])
        }
        TermKind::LetRec(f, ..) => {
            (Rule::FLetRec, text![code(&*f.name), " has the type ", first, " in both terms."])
        }
        TermKind::Record(..) => (Rule::FRcd, text!["Each field gives its own type."]),
        TermKind::Project(_, label) => {
            (Rule::FProj, text!["The record's type gives that of ", code(&*label.name), "."])
        }
        TermKind::Pack(witness, ..) => (
            Rule::FPack,
            text![
                "The contents have the body of the `∃` as type, with ",
                ty(witness.ty),
                " for its variable."
            ],
        ),
        TermKind::Unpack(names, ..) => (
            Rule::FUnpack,
            text![
                "The hidden type is named ",
                code(&*names.ty.name),
                ", which the result does not mention."
            ],
        ),
        TermKind::Match(..) => {
            (Rule::FMatch, text!["The patterns cover ", first, ", and all arms have one type."])
        }
        // The kernel derives nothing for the last three.
        TermKind::Local(_)
        | TermKind::Global(_)
        | TermKind::Ascribe(..)
        | TermKind::Hole(_)
        | TermKind::Unresolved(..) => {
            let name = code(print.term(&typing.term));
            (Rule::FVar, text!["The context gives ", name, " the type ", ty(typing.ty), "."])
        }
    }
}
