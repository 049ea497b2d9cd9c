//! Random well-typed terms, their erasures, and near misses.

use std::cell::RefCell;

use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};

use super::{Arm, CONSTRUCTORS, Context, Pattern, Substitution, Term, Type, extended, parse};

/// Sets of arms on a `Tree`, or on a record of two.
pub const ARMS: [&str; 8] = [
    "_",
    "leaf|tip x|fork x y",
    "tip y|_",
    "fork y f|leaf|tip f",
    "fork (tip x) (leaf)|fork _ y|_",
    "fork x (fork y _)|fork (leaf) x|fork x y|tip f|leaf",
    "{b = y, a = x}",
    "{a = tip x, b = tip y}|{b = (leaf)}|{a = f}",
];

/// The decisions for one case. They shrink towards zero, which always picks the simplest option.
pub struct Dice {
    rolls: std::vec::IntoIter<u16>,
    /// Whether to make records, packages, `match`es and recursion too, as half of the cases do.
    pub has_additions: bool,
}

/// Runs `property` on the given number of seeded cases. `SLTI_CASES` and `SLTI_SEED` override both.
pub fn for_all(cases: u32, property: impl FnMut(&mut Dice)) {
    let setting = |name: &str| std::env::var(name).ok().map(|value| value.parse::<u32>().unwrap());
    let config = Config {
        cases: setting("SLTI_CASES").unwrap_or(cases),
        rng_seed: RngSeed::Fixed(setting("SLTI_SEED").unwrap_or(2018).into()),
        failure_persistence: None,
        max_shrink_iters: 300,
        ..Config::default()
    };
    let property = RefCell::new(property);
    let rolls = proptest::collection::vec(proptest::num::u16::ANY, 400);
    let result = TestRunner::new(config).run(&rolls, |rolls| {
        let mut dice = Dice { rolls: rolls.into_iter(), has_additions: false };
        dice.has_additions = dice.one_in(2);
        property.borrow_mut()(&mut dice);
        Ok(())
    });
    if let Err(TestError::Fail(reason, _) | TestError::Abort(reason)) = result {
        panic!("{reason}");
    }
}

impl Dice {
    pub fn below(&mut self, bound: usize) -> usize {
        (usize::from(self.rolls.next().unwrap_or(0)) * bound) >> 16
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    pub fn pick<'a, T>(&mut self, options: &'a [T]) -> &'a T {
        &options[self.below(options.len())]
    }

    pub fn strategy(&mut self) -> &'static str {
        ["spine", "spine", "local", "colored", "combined", "relaxed"][self.below(6)]
    }

    pub fn ty(&mut self, variables: &[String], size: usize) -> Type {
        let part = |dice: &mut Self| dice.ty(variables, size - 1);
        if size > 0 && self.has_additions && self.one_in(3) {
            return match self.below(4) {
                0 => Type::Named("Tree".into(), vec![part(self)]),
                1 => self.package_type(variables, size),
                _ => Type::record(self.labels().into_iter().map(|it| (it, part(self))).collect()),
            };
        }
        match if size == 0 { self.below(3) } else { self.below(10) } {
            1 => Type::named("B"),
            2 if !variables.is_empty() => Type::named(self.pick(variables).as_str()),
            3..=5 => part(self).to(&part(self)),
            6 => Type::Named("List".into(), vec![part(self)]),
            7 => Type::Named((*self.pick(&["Pair", "Sum"])).into(), vec![part(self), part(self)]),
            8 => {
                let name = format!("G{size}");
                let body = self.ty(&[variables, std::slice::from_ref(&name)].concat(), size - 1);
                Type::forall(&name, &Type::named(&name).to(&body))
            }
            9 => Type::forall("G", &Type::named("G").to(&Type::named("G"))),
            _ => Type::named("N"),
        }
    }

    pub fn labels(&mut self) -> Vec<String> {
        let labels = *self.pick(&["a", "a b", "1 2", "b a", "2 a 1", ""]);
        labels.split_whitespace().map(str::to_owned).collect()
    }

    fn package_type(&mut self, variables: &[String], size: usize) -> Type {
        let name = format!("H{size}");
        let (hidden, other) = (
            Type::named(&name),
            self.ty(&[variables, std::slice::from_ref(&name)].concat(), size - 1),
        );
        let operations =
            Type::record(vec![("a".into(), hidden.clone()), ("b".into(), hidden.to(&other))]);
        Type::exists(&name, self.pick(&[operations, other]))
    }

    /// A record or package of type `ty`, if it is of such a type.
    fn built(
        &mut self,
        context: &Context,
        variables: &[String],
        ty: &Type,
        size: usize,
    ) -> Option<Term> {
        if let Type::Exists(body) = ty {
            let witness = self.ty(variables, 1);
            let contents = self.term(context, variables, &body.open(&witness), size);
            return Some(Term::Pack(witness, contents.into(), Some(ty.clone())));
        }
        let field = |(label, ty): (String, Type)| (label, self.term(context, variables, &ty, size));
        Some(Term::Record(ty.fields()?.into_iter().map(field).collect()))
    }

    /// A projection, unpacking, `let rec` or `match` of type `ty`.
    fn taken_apart(
        &mut self,
        context: &Context,
        variables: &[String],
        ty: &Type,
        size: usize,
    ) -> Term {
        let (nothing, hidden) = (Term::Var(String::new()), format!("A{}", variables.len()));
        let (subject, term) = match self.below(5) {
            0 => {
                let record = Type::record(vec![
                    ("a".into(), self.ty(variables, 0)),
                    ("b".into(), ty.clone()),
                ]);
                return Term::Project(
                    self.term(context, variables, &record, size).into(),
                    "b".into(),
                );
            }
            1 => {
                let unpacking = Term::Unpack(
                    hidden.clone(),
                    "x".into(),
                    nothing.clone().into(),
                    nothing.into(),
                );
                (self.package_type(variables, 1), unpacking)
            }
            2 => {
                let own = self.ty(variables, 1);
                let own = if self.one_in(4) { own } else { own.to(ty) };
                let inside = extended(context, "g", &own);
                let [bound, body] =
                    [&own, ty].map(|it| self.term(&inside, variables, it, size).into());
                return Term::LetRec("g".into(), own, bound, body);
            }
            _ => {
                let tree = Type::Named("Tree".into(), vec![self.ty(variables, 1)]);
                let arms = *self.pick(&ARMS);
                let record =
                    Type::record(vec![("a".into(), tree.clone()), ("b".into(), tree.clone())]);
                let arms = arms
                    .split('|')
                    .map(|it| Arm { pattern: parse::pattern(it), body: nothing.clone() });
                let arms: Vec<Arm> = arms.collect();
                let is_record = matches!(arms[0].pattern, Pattern::Record(_));
                (if is_record { record } else { tree }, Term::Match(nothing.into(), arms))
            }
        };
        let mut children = vec![self.term(context, variables, &subject, size)];
        let hidden = Vec::from_iter(matches!(term, Term::Unpack(..)).then_some(hidden));
        for mut context in term.branch_contexts(context, &subject).unwrap() {
            // Under a pattern with `leaf` in it, that name has the type of its field.
            if term.to_string().contains("(leaf)") {
                context.retain(|(name, _)| name != "leaf");
            }
            children.push(self.term(&context, &[variables, &hidden].concat(), ty, size));
        }
        term.with_children(children)
    }

    /// A closed explicit term and its type.
    pub fn typed_term(&mut self, context: &Context, size: usize) -> (Term, Type) {
        let ty = self.ty(&[], 2);
        let term = self.term(context, &[], &ty, size);
        assert_eq!(
            term.type_in(context).as_ref(),
            Some(&ty),
            "the generator made an ill-typed {term}"
        );
        (term, ty)
    }

    fn term(&mut self, context: &Context, variables: &[String], ty: &Type, size: usize) -> Term {
        let visible =
            |name: &String| context.iter().rev().find(|(other, _)| other == name).map(|(_, ty)| ty);
        let exact: Vec<&String> =
            context.iter().map(|(name, _)| name).filter(|name| visible(name) == Some(ty)).collect();
        if !exact.is_empty() && (size == 0 || self.below(4) == 0) {
            return Term::Var((*self.pick(&exact)).clone());
        }
        if self.has_additions {
            let is_built = size == 0 || self.below(3) < 2;
            if let Some(built) = is_built
                .then(|| self.built(context, variables, ty, size.saturating_sub(1)))
                .flatten()
            {
                return built;
            } else if size > 0 && self.one_in(4) {
                return self.taken_apart(context, variables, ty, size - 1);
            }
        }
        match (ty, if size == 0 { 0 } else { self.below(12) }) {
            (Type::Arrow(domain, codomain), 0..=5) => {
                let x = *self.pick(&["x", "y", "f"]);
                let body = self.term(
                    &extended(context, x, domain),
                    variables,
                    codomain,
                    size.saturating_sub(1),
                );
                Term::Lambda(x.into(), Some((**domain).clone()), body.into())
            }
            (Type::Forall(body), 0..=6) => {
                let x = format!("A{}", variables.len());
                let body = self.term(
                    context,
                    &[variables, std::slice::from_ref(&x)].concat(),
                    &body.open(&Type::named(&x)),
                    size,
                );
                Term::TypeLambda(x, body.into())
            }
            _ if size == 0 => Term::Var("bot".into()).at(ty),
            (_, 9 | 10) => {
                let domain = self.ty(variables, 1);
                self.term(context, variables, &domain.to(ty), size - 1).applied(&self.term(
                    context,
                    variables,
                    &domain,
                    size - 1,
                ))
            }
            (_, 11) if self.one_in(2) => {
                let argument = self.ty(variables, 1);
                self.term(context, variables, &abstracted(ty, &argument), size - 1).at(&argument)
            }
            _ => {
                let heads: Vec<_> = context
                    .iter()
                    .filter(|(name, ty)| name != "bot" && visible(name) == Some(ty))
                    .filter(|(name, _)| {
                        self.has_additions || !CONSTRUCTORS.contains(&name.as_str())
                    })
                    .collect();
                let spine = (0..6).find_map(|_| {
                    let (name, head) = self.pick(&heads);
                    self.spine(context, variables, name, head, ty, size)
                });
                spine.unwrap_or_else(|| self.term(context, variables, ty, 0))
            }
        }
    }

    /// `name` with as many arguments as give it the type `target`, if some number does.
    fn spine(
        &mut self,
        context: &Context,
        variables: &[String],
        name: &str,
        head: &Type,
        target: &Type,
        size: usize,
    ) -> Option<Term> {
        let (mut rest, mut slots, mut fits) = (head.clone(), Vec::new(), Vec::new());
        loop {
            let (slot, next) = match &rest {
                Type::Forall(body) => {
                    let meta = format!("?{}", slots.len());
                    (Err(meta.clone()), body.open(&Type::named(&meta)))
                }
                Type::Arrow(domain, codomain) => (Ok((**domain).clone()), (**codomain).clone()),
                _ => break,
            };
            slots.push(slot);
            rest = next;
            let mut solved = Substitution::new();
            if rest.matches(target, &mut solved) {
                fits.push((slots.len(), solved));
            }
        }
        let (length, mut solved) = (!fits.is_empty()).then(|| self.pick(&fits).clone())?;
        Some(slots[..length].iter().fold(Term::Var(name.into()), |term, slot| match slot {
            Err(meta) => {
                term.at(solved.entry(meta.clone()).or_insert_with(|| self.ty(variables, 1)))
            }
            Ok(domain) => {
                term.applied(&self.term(context, variables, &domain.substitute(&solved), size - 1))
            }
        }))
    }

    /// A random member of `⌊e⌋`, with what `loss` allows gone too.
    pub fn erased(&mut self, term: &Term, loss: Loss) -> Term {
        self.erase(term, loss, false)
    }

    fn erase(&mut self, term: &Term, loss: Loss, is_applicand: bool) -> Term {
        match term {
            Term::Var(_) if loss == Loss::NearMiss && self.one_in(12) => {
                Term::Var((*self.pick(&["z", "yes", "id", "suc", "nil", "x"])).into())
            }
            Term::Var(_) => term.clone(),
            Term::Lambda(x, domain, body) => {
                let domain =
                    domain.clone().filter(|_| loss == Loss::TypeArguments || self.below(3) == 0);
                Term::Lambda(
                    x.clone(),
                    domain.map(|it| self.perturbed(it, loss)),
                    self.erase(body, loss, false).into(),
                )
            }
            Term::TypeLambda(x, body) => {
                let body = self.erase(body, loss, false);
                let is_unused = !body.to_string().contains(x.as_str());
                if loss >= Loss::Anything && is_unused && self.one_in(3) {
                    body
                } else {
                    Term::TypeLambda(x.clone(), body.into())
                }
            }
            Term::App(function, argument) => {
                self.erase(function, loss, true).applied(&self.erase(argument, loss, false))
            }
            Term::TypeApp(function, _) if is_applicand && self.below(4) > 0 => {
                self.erase(function, loss, true)
            }
            Term::TypeApp(function, _) if loss >= Loss::Anything && self.one_in(4) => {
                self.erase(function, loss, true)
            }
            Term::TypeApp(function, argument) => {
                self.erase(function, loss, false).at(&self.perturbed(argument.clone(), loss))
            }
            _ => {
                let erased = term.map_children(|child| self.erase(child, loss, false));
                let bare =
                    erased.bare().filter(|_| loss != Loss::TypeArguments && self.below(3) > 0);
                let erased = bare.unwrap_or(erased);
                if loss == Loss::NearMiss && self.one_in(6) {
                    self.misshapen(erased)
                } else {
                    erased
                }
            }
        }
    }

    /// With a wrong label, hidden type, body or arm.
    fn misshapen(&mut self, mut term: Term) -> Term {
        match &mut term {
            Term::Record(fields) => drop(fields.pop()),
            Term::Project(_, label) => *label = (*self.pick(&["a", "1"])).into(),
            Term::Pack(witness, ..) => *witness = self.ty(&[], 1),
            Term::Unpack(_, x, _, body) => **body = Term::Var(x.clone()),
            Term::LetRec(_, ty, ..) => *ty = self.ty(&[], 1),
            Term::Match(_, arms) if arms.len() > 1 && self.one_in(2) => drop(arms.remove(0)),
            Term::Match(_, arms) if arms.len() > 2 && self.one_in(2) => arms.swap(0, 1),
            Term::Match(_, arms) => {
                let name = (*self.pick(&["leaf", "tip", "nil"])).into();
                arms[0].pattern = Pattern::Constructor(
                    name,
                    arms[0].pattern.parts().into_iter().cloned().collect(),
                );
            }
            _ => {}
        }
        term
    }

    fn perturbed(&mut self, ty: Type, loss: Loss) -> Type {
        if loss == Loss::NearMiss && self.one_in(10) { self.ty(&[], 1) } else { ty }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Loss {
    /// A partial erasure that keeps every annotation of a `λ` or package.
    TypeArguments,
    Erasure,
    /// Also final type arguments and `Λ`s.
    Anything,
    /// Also wrong variables and types.
    NearMiss,
}

/// `∀X. T`, where `T` is `ty` with `X` for each occurrence of `part`.
fn abstracted(ty: &Type, part: &Type) -> Type {
    Type::Forall(ty.map(0, &|it, depth| (it == part).then_some(Type::Bound(depth))).into())
}
