//! The side conditions of `Match`: each pattern fits the type of what is matched, together they
//! cover it, and each can be reached. A pattern is only ever checked, so it informs no inference.

use rustc_hash::{FxHashMap, FxHashSet};

use super::reading::{self, Readings, Why};
use crate::base::deeper;
use crate::syntax::{Feature, Span, is_capitalized};
use crate::system_f::{
    Arm, Bounds, Global, Leaf, Name, Pattern, PatternKind, Reading, Scope, Term, Ty, Types,
};

#[derive(Clone)]
pub enum ArmFault {
    /// The name is not one of the type's constructors.
    Foreign(Name),
    /// A tuple, numeral or record, at a type that has no such values.
    Misfit(Pattern),
    NoSuchField(Name),
    /// The constructor has fields of these types, and the pattern this many parts.
    Arity(Name, Vec<Ty>, usize),
    /// A word that starts a guard or the like in another language.
    Lacks(Feature),
    /// With the place where the pattern bound it first.
    BoundTwice(Name, Span),
    /// A constructor whose arm uses its name, which something else has outside the pattern.
    Hides(Name),
    /// No value reaches this arm. One earlier arm may be like it.
    Dead(Pattern, Option<Span>),
    /// Some patterns that no arm takes, and how many more there are.
    Missing(Vec<Pattern>, usize),
}

/// What passes, but may not be what was meant.
#[derive(Clone)]
pub enum Oddity {
    /// A variable with the name of a constructor that could stand there.
    Namesake(Name, Why),
    /// A variable that is not used, and is nearly the name of this constructor.
    Misspelt(Name, Name),
    BoundTwice(Name),
    NeedlessRest,
}

pub struct Patterns {
    /// Each arm's elaborated pattern, and the type of each of its leaves.
    pub typed: Vec<(Pattern, Vec<Ty>)>,
    /// Each with the type that it is about.
    pub faults: Vec<(Span, Ty, ArmFault)>,
    pub oddities: Vec<(Span, Oddity)>,
}

impl Patterns {
    /// `matched` is the type of what `term` matches. A repair may know only a part of that, and
    /// have `guesses` at the constructor that a leaf could be, by its address.
    pub fn check(
        bounds: &Bounds<'_>,
        matched: Ty,
        term: &Term,
        arms: &[Arm],
        guesses: &FxHashMap<usize, Global>,
    ) -> Self {
        let (types, matched) = (bounds.types, bounds.exposed(matched));
        let mut all = Self { typed: Vec::new(), faults: Vec::new(), oddities: Vec::new() };
        let mut is_known = true;
        for arm in arms {
            let mut fitting =
                Fitting { types, bounds, guesses, leaves: Vec::new(), fault: None, is_known };
            let mut pattern = fitting.pattern(&arm.pattern, matched);
            if let (PatternKind::Numeral(0), Some(data), None) =
                (pattern.kind(), types.as_data(matched), &fitting.fault)
            {
                // As a whole arm, `0` is a way to spell `z`.
                let zero = data.constructors.globals[0].clone();
                pattern = pattern.with(PatternKind::Constructor(zero, Vec::new()));
            }
            all.faults.extend(fitting.fault);
            let leaves = pattern.walk().filter(|it| it.as_leaf().is_some()).zip(&fitting.leaves);
            all.oddities.extend(leaves.filter_map(|(leaf, &ty)| misspelt(types, leaf, ty)));
            all.typed.push((pattern, fitting.leaves));
            is_known = fitting.is_known;
        }
        // An arm that does not fit was probably meant for the values that have none.
        if is_known && all.faults.is_empty() {
            all.cover(types, matched, term, arms);
        }
        all
    }

    /// Names are resolved before types are known, so a leaf that turns out to be a constructor still
    /// captures its name in the arm. That is an error if a use there may have meant an outer variable.
    pub fn refuse_hiding(&mut self, scope: &Scope) {
        for part in self.typed.iter().flat_map(|(pattern, _)| pattern.walk()) {
            let Some(leaf) = part.as_leaf().filter(|it| it.is_hiding) else { continue };
            let Some(constructor) = leaf.constructor() else { continue };
            let outer = scope.terms.iter().find(|(_, local)| local.name == leaf.name);
            if self.faults.is_empty() && outer.is_none_or(|(_, local)| local.constructor.is_none())
            {
                self.faults.push((part.span(), constructor.ty, ArmFault::Hides(leaf.name.clone())));
            }
        }
    }

    fn cover(&mut self, types: &Types, matched: Ty, term: &Term, arms: &[Arm]) {
        let patterns: Vec<Pattern> = self.typed.iter().map(|(it, _)| it.clone()).collect();
        // With at most one plain arm for each constructor, a repeated variable and a needless `_` are
        // only warnings.
        let mut taken = FxHashSet::default();
        let is_lenient = term.sugar().is_none()
            && arms.iter().all(|it| is_plain(&it.pattern))
            && patterns.iter().all(|it| taken.insert(it.position()));
        let Readings { patterns, coverage, namesakes } =
            reading::choose(types, arms, patterns, is_lenient);
        for pattern in &patterns {
            match bound_twice(pattern) {
                Some((span, name, _)) if is_lenient => {
                    self.oddities.push((span, Oddity::BoundTwice(name)));
                }
                Some((span, name, first)) => {
                    self.faults.push((span, matched, ArmFault::BoundTwice(name, first)));
                }
                None => {}
            }
        }
        let dead = if self.faults.is_empty() { &coverage.dead[..] } else { &[] };
        for &arm in dead {
            let written = &arms[arm].pattern;
            if is_lenient && written.is_rest() {
                self.oddities.push((written.span(), Oddity::NeedlessRest));
            } else if types.meter.spend_many(arm) {
                let like = patterns[..arm].iter().find(|it| it.is_like(&patterns[arm]));
                let fault = ArmFault::Dead(written.clone(), like.map(Pattern::span));
                self.faults.push((written.span(), matched, fault));
            }
        }
        if self.faults.is_empty() && !coverage.missed.is_empty() {
            let span = match (term.sugar(), arms, term.children().next()) {
                (None, _, Some(subject)) => term.span().to(subject.span()),
                (_, [arm], _) => arm.pattern.span(),
                _ => term.span(),
            };
            let fault = ArmFault::Missing(coverage.missed, coverage.more_missed);
            self.faults.push((span, matched, fault));
        }
        if self.faults.is_empty() {
            for (span, name, why) in namesakes {
                self.oddities.push((span, Oddity::Namesake(name, why)));
            }
        }
        for ((elaborated, _), pattern) in self.typed.iter_mut().zip(patterns) {
            *elaborated = pattern;
        }
    }
}

/// Whether it is written `_`, `0`, or `c x y`.
fn is_plain(pattern: &Pattern) -> bool {
    let is_bare = |part: &Pattern| part.as_leaf().is_some_and(|it| !it.is_marked);
    pattern.sugar().is_none()
        && !matches!(pattern.kind(), PatternKind::Record(..) | PatternKind::Numeral(1..))
        && pattern.parts().iter().all(is_bare)
}

/// Most variables are in lower case, so one that is not may be a constructor gone wrong.
fn misspelt(types: &Types, pattern: &Pattern, ty: Ty) -> Option<(Span, Oddity)> {
    let leaf = pattern.as_leaf()?;
    if leaf.constructor().is_some() || leaf.is_used || !is_capitalized(&leaf.name) {
        return None;
    }
    let all = types.as_data(ty)?.constructors;
    let bare = all.names.names().iter().zip(&all.arities).filter(|(_, arity)| **arity == 0);
    let names = bare.map(|(name, _)| &**name).take_while(|_| types.meter.spend());
    let meant = types.meter.closest(&leaf.name, names)?;
    let is_word = leaf.name.chars().count() > 1;
    is_word.then(|| (pattern.span(), Oddity::Misspelt(leaf.name.clone(), meant.into())))
}

/// The second place of a variable that has two, its name, and the first.
fn bound_twice(pattern: &Pattern) -> Option<(Span, Name, Span)> {
    let mut seen: FxHashMap<&Name, Span> = FxHashMap::default();
    for part in pattern.walk() {
        if let Some(leaf) = part.as_leaf()
            && leaf.constructor().is_none()
            && &*leaf.name != "_"
            && let Some(first) = seen.insert(&leaf.name, part.span())
        {
            return Some((part.span(), leaf.name.clone(), first));
        }
    }
    None
}

/// One pattern against one type. Every leaf that could be a constructor is read as one for now.
struct Fitting<'a> {
    types: &'a Types,
    bounds: &'a Bounds<'a>,
    guesses: &'a FxHashMap<usize, Global>,
    leaves: Vec<Ty>,
    fault: Option<(Span, Ty, ArmFault)>,
    /// False once a part has met a type that an earlier error left unknown.
    is_known: bool,
}

impl Fitting<'_> {
    fn pattern(&mut self, pattern: &Pattern, own: Ty) -> Pattern {
        let ty = self.bounds.exposed(own);
        let (types, data) = (self.types, self.types.as_data(ty));
        let constructors = data.as_ref().map(|it| &it.constructors);
        let named = |name: &str| constructors?.named(name);
        let fields = |global: &Global| data.as_ref().map(|it| it.fields(types, global));
        let constructor = match pattern.kind() {
            PatternKind::Rest => return pattern.clone(),
            PatternKind::Leaf(leaf) => {
                self.is_known &= &*leaf.name == "_" || !types.equal(ty, Ty::INVALID);
                let is_bare = |it: &&Global| types.is_bare_constructor(it);
                let constructor = match constructors {
                    Some(all) => all.named(&leaf.name).filter(is_bare),
                    None => self.guesses.get(&pattern.address()),
                };
                return self.leaf(pattern, leaf, own, constructor);
            }
            // Nothing says whose constructor a name would be, but the other forms need no type.
            PatternKind::Numeral(_) | PatternKind::Record(..) | PatternKind::Constructor(..)
                if types.equal(ty, Ty::BOT) =>
            {
                let parts = self.parts(pattern, std::iter::repeat(Ty::BOT));
                return pattern.with_parts(parts);
            }
            PatternKind::Numeral(_) if constructors.is_some_and(|it| it.are_numerals()) => {
                return pattern.clone();
            }
            PatternKind::Record(labels, _) if let Some((all, fields)) = types.as_record(ty) => {
                if let Some(label) = labels.first_not_in(&all) {
                    return self.refuse(pattern, ty, ArmFault::NoSuchField(label.clone()));
                }
                let fields = labels.names().iter().filter_map(|it| all.pick(it, &fields).copied());
                return pattern.with_parts(self.parts(pattern, fields));
            }
            PatternKind::Named(name, _) => named(name).ok_or(ArmFault::Foreign(name.clone())),
            PatternKind::Constructor(global, _)
                if constructors.is_some_and(|it| it.has(global)) =>
            {
                Ok(global)
            }
            PatternKind::Numeral(_) | PatternKind::Record(..) | PatternKind::Constructor(..) => {
                Err(ArmFault::Misfit(pattern.clone()))
            }
        };
        let (global, written) = match constructor {
            Ok(global) => (global, pattern.parts().len()),
            Err(fault) => return self.refuse(pattern, ty, fault),
        };
        let fields = fields(global).unwrap_or_default();
        if fields.len() != written {
            let fault = ArmFault::Arity(global.symbol.name().clone(), fields, written);
            return self.refuse(pattern, ty, fault);
        }
        let parts = self.parts(pattern, fields.into_iter());
        pattern.with(PatternKind::Constructor(global.clone(), parts))
    }

    fn parts(&mut self, pattern: &Pattern, fields: impl Iterator<Item = Ty>) -> Vec<Pattern> {
        self.types.meter.spend_many(pattern.parts().len());
        let typed = pattern.parts().iter().zip(fields);
        typed.map(|(part, ty)| deeper(|| self.pattern(part, ty))).collect()
    }

    fn leaf(&mut self, pattern: &Pattern, leaf: &Leaf, ty: Ty, named: Option<&Global>) -> Pattern {
        self.leaves.push(ty);
        match (&leaf.reading, named) {
            (Reading::Open, Some(global)) => {
                pattern.with(leaf.read_as(Reading::Constructor(global.clone())))
            }
            (Reading::Open, None) => pattern.with(leaf.read_as(Reading::Variable)),
            (Reading::Variable | Reading::Constructor(_), _) => pattern.clone(),
        }
    }

    /// Its leaves get no type, so that the arm has no further error for them.
    fn refuse(&mut self, pattern: &Pattern, ty: Ty, fault: ArmFault) -> Pattern {
        self.leaves.extend(pattern.leaves().map(|_| Ty::INVALID));
        let feature =
            |part: &Pattern| Some((part.span(), Feature::in_pattern(&part.as_leaf()?.name)?));
        if self.types.equal(ty, Ty::INVALID) {
            self.is_known = false;
        } else if let Some((span, feature)) = pattern.parts().iter().rev().skip(1).find_map(feature)
        {
            self.fault = Some((span, ty, ArmFault::Lacks(feature)));
        } else if self.fault.is_none() {
            self.fault = Some((pattern.span(), ty, fault));
        }
        pattern.clone()
    }
}
