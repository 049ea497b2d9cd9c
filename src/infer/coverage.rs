//! The side condition of `Match`: its arms take each constructor of the data type exactly once.

use rustc_hash::FxHashMap;

use crate::syntax::Span;
use crate::system_f::{Arm, Global, Name, Pattern, Term, Ty, Types};

#[derive(Clone)]
pub enum ArmFault {
    /// The name is not one of the type's constructors.
    Foreign(Name),
    /// With the arm that took it first.
    Repeated(Name, Span),
    /// The constructor has fields of these types, and the pattern this many variables.
    Arity(Name, Vec<Ty>, usize),
    Missing(Vec<Global>),
}

pub struct Coverage {
    /// Each arm's elaborated pattern, and a type for each of its variables.
    pub patterns: Vec<(Pattern, Vec<Ty>)>,
    pub faults: Vec<(Span, ArmFault)>,
}

impl Coverage {
    /// `matched` is the type of what `term` matches. If it is no data type, no arm is at fault.
    pub fn of(types: &Types, matched: Ty, term: &Term, arms: &[Arm]) -> Self {
        let unknown = |arm: &Arm| (arm.pattern.clone(), vec![Ty::INVALID; arm.fields.len()]);
        let mut coverage =
            Self { patterns: arms.iter().map(unknown).collect(), faults: Vec::new() };
        let Some(data) = types.as_data(matched) else { return coverage };
        let all = &data.constructors.globals;
        // A foreign or repeated arm was probably meant for the constructor that has none.
        let (mut taken, mut may_take_rest) = (FxHashMap::<usize, Span>::default(), false);
        for (arm, elaborated) in arms.iter().zip(&mut coverage.patterns) {
            let name = arm.pattern.name();
            let Some(position) = data.constructors.position(&arm.pattern) else {
                may_take_rest = true;
                if !matches!(arm.pattern, Pattern::Rest) {
                    coverage.faults.push((arm.span, ArmFault::Foreign(name)));
                }
                continue;
            };
            let (fields, first) =
                (data.fields(types, &all[position]), *taken.entry(position).or_insert(arm.span));
            if fields.len() != arm.fields.len() {
                coverage.faults.push((arm.span, ArmFault::Arity(name, fields, arm.fields.len())));
                continue;
            }
            *elaborated = (Pattern::Constructor(all[position].clone()), fields);
            if first != arm.span {
                may_take_rest = true;
                coverage.faults.push((arm.span, ArmFault::Repeated(name, first)));
            }
        }
        if !may_take_rest && taken.len() < all.len() && types.meter.spend_many(all.len()) {
            let missing = (0..all.len()).filter(|it| !taken.contains_key(it));
            let subject = term.children().next().map_or(term.span(), Term::span);
            let missing = ArmFault::Missing(missing.map(|it| all[it].clone()).collect());
            coverage.faults.push((term.span().to(subject), missing));
        }
        coverage
    }
}
