//! Random types and well-typed terms with subtyping, over the declarations of `subtyping.slti`.

use super::generate::{ARMS, Dice};
use super::order::{
    bot, bound_of, exposed, is_below, is_covariant, least_type, opened, top, variables, with_bound,
};
use super::{Arm, Context, Pattern, Substitution, Term, Type, extended, parse};

/// The declared subtypes, as entries of a context.
pub fn declared_bounds() -> Context {
    Vec::from(
        [("N<:", "Z"), ("P<:", "N"), ("Neg<:", "Z")]
            .map(|(name, bound)| (name.to_owned(), Type::named(bound))),
    )
}

/// The type variables and opaque types that are known to have a bound, be it `Top`.
fn names(context: &Context) -> Vec<Type> {
    context.iter().filter_map(|(name, _)| name.strip_suffix("<:")).map(Type::named).collect()
}

impl Dice {
    pub fn any_type(&mut self, context: &Context, size: usize) -> Type {
        let part = |dice: &mut Self| dice.any_type(context, size - 1);
        match if size == 0 { self.below(6) } else { self.below(18) } {
            0..=3 => self.pick(&names(context)).clone(),
            4 => Type::named(["Z", "B"][self.below(2)]),
            5 => Type::named(["Z", "B", "Top", "Bot"][self.below(4)]),
            6..=8 => part(self).to(&part(self)),
            9..=11 => Type::record(self.labels().into_iter().map(|it| (it, part(self))).collect()),
            12 | 13 => {
                Type::Named((*self.pick(&["List", "Tree", "Sink", "Box"])).into(), vec![part(self)])
            }
            14 => Type::Named((*self.pick(&["Pair", "Sum"])).into(), vec![part(self), part(self)]),
            kind => {
                let (name, bound) = (
                    format!("G{}", context.len()),
                    if self.one_in(3) { top() } else { part(self) },
                );
                let (own, other) = (
                    Type::named(&name),
                    self.any_type(&with_bound(context, &name, &bound), size - 1),
                );
                match kind {
                    15 => Type::exists(
                        &name,
                        &Type::bounded(
                            &bound,
                            &Type::record(vec![("a".into(), own), ("b".into(), other)]),
                        ),
                    ),
                    _ => Type::forall(&name, &Type::bounded(&bound, &own.to(&other))),
                }
            }
        }
    }

    /// A type above `ty`, or one below it.
    pub fn moved(&mut self, context: &Context, is_up: bool, ty: &Type) -> Type {
        if self.below(3) == 0 {
            return ty.clone();
        } else if self.one_in(25) {
            return if is_up { top() } else { bot() };
        } else if *ty == if is_up { bot() } else { top() } {
            return self.any_type(context, 1);
        } else if let Some(([bound, _], [body, _], name, bind)) = opened(context, ty, ty) {
            return bind(
                &name,
                &Type::bounded(
                    &bound,
                    &self.moved(&with_bound(context, &name, &bound), is_up, &body),
                ),
            );
        } else if let Some(mut fields) = ty.fields() {
            fields.retain(|_| !is_up || !self.one_in(3));
            fields.iter_mut().for_each(|(_, it)| *it = self.moved(context, is_up, it));
            if !is_up && ty.field("c").is_none() && self.one_in(2) {
                fields.push(("c".into(), self.any_type(context, 0)));
            }
            return Type::record(fields);
        }
        match ty {
            Type::Arrow(domain, codomain) => {
                self.moved(context, !is_up, domain).to(&self.moved(context, is_up, codomain))
            }
            Type::Named(name, parts)
                if !parts.is_empty()
                    && let Some(is_covariant) = is_covariant(name) =>
            {
                Type::Named(
                    name.clone(),
                    parts.iter().map(|it| self.moved(context, is_up == is_covariant, it)).collect(),
                )
            }
            _ if is_up => {
                bound_of(context, ty).map_or(ty.clone(), |it| self.moved(context, true, &it))
            }
            _ => {
                let lower = names(context).into_iter().filter(|it| is_below(context, it, ty));
                self.pick(&Vec::from_iter(lower.chain([ty.clone()]))).clone()
            }
        }
    }

    /// A closed explicit term, and a type that it has.
    pub fn subtyped_term(&mut self, context: &Context, size: usize) -> (Term, Type) {
        let ty = self.any_type(context, 2);
        (self.term_below(context, &ty, size), ty)
    }

    pub fn term_below(&mut self, context: &Context, ty: &Type, size: usize) -> Term {
        let smaller = self.moved(context, false, ty);
        let term = self
            .attempt(context, &smaller, size)
            .unwrap_or_else(|| Term::Var("bot".into()).at(&smaller));
        let least = least_type(context, &term);
        assert!(
            least.is_some_and(|it| is_below(context, &it, ty)),
            "the generator made an ill-typed {term} : {ty}"
        );
        term
    }

    fn attempt(&mut self, context: &Context, ty: &Type, size: usize) -> Option<Term> {
        let visible = context.iter().filter(|(name, ty)| {
            !name.ends_with("<:")
                && name != "leaf"
                && least_type(context, &Term::Var(name.clone())).as_ref() == Some(ty)
        });
        let (visible, less): (Vec<_>, _) = (visible.collect(), size.saturating_sub(1));
        let fitting = Vec::from_iter(visible.iter().filter(|(_, it)| is_below(context, it, ty)));
        if !fitting.is_empty() && (size == 0 || self.below(4) == 0) {
            return Some(Term::Var(self.pick(&fitting).0.clone()));
        }
        let way = if size == 0 { 0 } else { self.below(10) };
        if way < 4
            && let Some(term) = self.introduced(context, ty, less)
        {
            return Some(term);
        } else if way >= 8 {
            return self.eliminated(context, ty, less);
        }
        (0..8 * size.min(1)).find_map(|_| {
            let (name, head) = self.pick(&visible);
            let (term, own) = self.spine_of(context, (name, head), Some(ty), less)?;
            (name != "bot" && is_below(context, &own, ty)).then_some(term)
        })
    }

    fn introduced(&mut self, context: &Context, ty: &Type, size: usize) -> Option<Term> {
        Some(match ty {
            Type::Arrow(domain, codomain) => {
                let x = *self.pick(&["x", "y", "f"]);
                Term::Lambda(
                    x.into(),
                    Some((**domain).clone()),
                    self.term_below(&extended(context, x, domain), codomain, size).into(),
                )
            }
            Type::Forall(_) => {
                let ([bound, _], [body, _], name, _) = opened(context, ty, ty)?;
                let body = self.term_below(&with_bound(context, &name, &bound), &body, size).into();
                if bound == top() {
                    Term::TypeLambda(name, body)
                } else {
                    Term::BoundedLambda(name, bound, body)
                }
            }
            Type::Exists(body) => {
                let witness = self.moved(context, false, &body.open(&top()).bound_and_body().0);
                let contents =
                    self.term_below(context, &body.open(&witness).bound_and_body().1, size);
                Term::Pack(witness, contents.into(), Some(ty.clone()))
            }
            _ => Term::Record(
                ty.fields()?
                    .into_iter()
                    .map(|(label, it)| (label, self.term_below(context, &it, size)))
                    .collect(),
            ),
        })
    }

    /// A projection, unpacking, application or `match`.
    fn eliminated(&mut self, context: &Context, ty: &Type, size: usize) -> Option<Term> {
        let other = self.any_type(context, 1);
        Some(match self.below(6) {
            0 => Term::Project(
                self.term_below(context, &Type::record(vec![("b".into(), ty.clone())]), size)
                    .into(),
                "b".into(),
            ),
            1 => self
                .term_below(context, &other.to(ty), size)
                .applied(&self.term_below(context, &other, size)),
            2 => {
                let (hidden, bound) = (
                    format!("H{}", context.len()),
                    if self.one_in(2) { ty.clone() } else { other },
                );
                let package = self.term_below(
                    context,
                    &Type::exists(&hidden, &Type::bounded(&bound, &Type::named(&hidden))),
                    size,
                );
                let Type::Exists(body) = exposed(context, &least_type(context, &package)?) else {
                    return None;
                };
                let inside = extended(
                    &with_bound(context, &hidden, &bound),
                    "x",
                    &body.open(&Type::named(&hidden)).bound_and_body().1,
                );
                Term::Unpack(
                    hidden,
                    "x".into(),
                    package.into(),
                    self.term_below(&inside, ty, size).into(),
                )
            }
            _ => {
                let patterns: Vec<Pattern> =
                    self.pick(&ARMS).split('|').map(parse::pattern).collect();
                let tree = Type::Named("Tree".into(), vec![other]);
                let is_record = matches!(patterns[0], Pattern::Record(_));
                let whole = if is_record {
                    Type::record(vec![("a".into(), tree.clone()), ("b".into(), tree)])
                } else {
                    tree
                };
                let subject = self.term_below(context, &whole, size);
                let own = least_type(context, &subject)?;
                // No constructor's name means anything at `Bot`.
                let is_empty = |ty: &Type| exposed(context, ty) == bot();
                let fields = exposed(context, &own).fields().unwrap_or_default();
                (!is_empty(&own) && !fields.iter().any(|(_, it)| is_empty(it))).then_some(())?;
                let arm = |pattern: Pattern| {
                    let inside = [context.clone(), variables(context, &pattern, &own)?].concat();
                    Some(Arm { pattern, body: self.term_below(&inside, ty, size) })
                };
                Term::Match(subject.into(), patterns.into_iter().map(arm).collect::<Option<_>>()?)
            }
        })
    }

    /// A name with some of the arguments that its type reveals, the last of them a term, and its type. The
    /// type arguments are taken from `target`, as far as the result matches that.
    pub fn spine_of(
        &mut self,
        context: &Context,
        (name, head): (&str, &Type),
        target: Option<&Type>,
        size: usize,
    ) -> Option<(Term, Type)> {
        let (mut rest, mut slots, mut ends) = (head.clone(), Vec::new(), Vec::new());
        loop {
            let meta = format!("?{}", slots.len());
            let (is_term, (ty, next)) = match &rest {
                Type::Forall(body) => (false, body.open(&Type::named(&meta)).bound_and_body()),
                Type::Arrow(domain, codomain) => (true, ((**domain).clone(), (**codomain).clone())),
                _ => break,
            };
            slots.push(((!is_term).then_some(meta), ty));
            rest = next;
            let mut solved = Substitution::new();
            if is_term
                && target
                    .is_none_or(|it| rest.matches(it, &mut solved) || is_below(context, &rest, it))
            {
                ends.push((slots.len(), solved));
            }
        }
        let (length, mut solved) = (!ends.is_empty()).then(|| self.pick(&ends).clone())?;
        let mut term = Term::Var(name.into());
        for (meta, ty) in &slots[..length] {
            let ty = ty.substitute(&solved);
            term = match meta {
                Some(meta) => term.at(solved.entry(meta.clone()).or_insert_with(|| {
                    if ty == top() {
                        self.any_type(context, 1)
                    } else {
                        self.moved(context, false, &ty)
                    }
                })),
                None => term.applied(&self.term_below(context, &ty, size)),
            };
        }
        least_type(context, &term).map(|ty| (term, ty))
    }
}
