//! The paper's language again, sharing nothing with the product: trees, names and brute force.

pub mod generate;
pub mod parse;
pub mod specification;

use std::fmt::{self, Display};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    /// A constructor, a declared variable, or a meta-variable if it starts with `?`.
    Named(String, Vec<Type>),
    Bound(usize),
    Arrow(Box<Type>, Box<Type>),
    Forall(Box<Type>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Term {
    Var(String),
    Lambda(String, Option<Type>, Box<Term>),
    TypeLambda(String, Box<Term>),
    App(Box<Term>, Box<Term>),
    TypeApp(Box<Term>, Type),
}

pub type Substitution = std::collections::BTreeMap<String, Type>;

/// The variables in scope, latest last.
pub type Context = Vec<(String, Type)>;

pub fn extended(context: &Context, name: &str, ty: &Type) -> Context {
    [&context[..], &[(name.to_owned(), ty.clone())]].concat()
}

impl Type {
    pub fn named(name: &str) -> Self {
        Self::Named(name.to_owned(), Vec::new())
    }

    pub fn to(&self, codomain: &Self) -> Self {
        Self::Arrow(self.clone().into(), codomain.clone().into())
    }

    fn map(&self, depth: usize, leaf: &impl Fn(&Self, usize) -> Option<Self>) -> Self {
        leaf(self, depth).unwrap_or_else(|| match self {
            Self::Named(name, arguments) => {
                Self::Named(name.clone(), arguments.iter().map(|it| it.map(depth, leaf)).collect())
            }
            Self::Bound(_) => self.clone(),
            Self::Arrow(domain, codomain) => domain.map(depth, leaf).to(&codomain.map(depth, leaf)),
            Self::Forall(body) => Self::Forall(body.map(depth + 1, leaf).into()),
        })
    }

    /// The body of a `∀` with `argument` for its variable.
    pub fn open(&self, argument: &Self) -> Self {
        self.map(0, &|ty, depth| (*ty == Self::Bound(depth)).then(|| argument.clone()))
    }

    pub fn forall(name: &str, body: &Self) -> Self {
        Self::Forall(
            body.map(0, &|ty, depth| (*ty == Self::named(name)).then_some(Self::Bound(depth)))
                .into(),
        )
    }

    pub fn substitute(&self, substitution: &Substitution) -> Self {
        self.map(0, &|ty, _| {
            if let Self::Named(name, _) = ty { substitution.get(name).cloned() } else { None }
        })
    }

    fn children(&self) -> Vec<&Self> {
        match self {
            Self::Named(_, arguments) => arguments.iter().collect(),
            Self::Bound(_) => Vec::new(),
            Self::Arrow(domain, codomain) => vec![domain, codomain],
            Self::Forall(body) => vec![body],
        }
    }

    pub fn parts(&self) -> Vec<&Self> {
        std::iter::once(self).chain(self.children().into_iter().flat_map(Self::parts)).collect()
    }

    pub fn is_closed_under(&self, binders: usize) -> bool {
        let inner = binders + usize::from(matches!(self, Self::Forall(_)));
        !matches!(self, Self::Bound(index) if *index >= binders)
            && self.children().iter().all(|it| it.is_closed_under(inner))
    }

    pub fn metas(&self) -> std::collections::BTreeSet<String> {
        let meta = |part: &Self| {
            matches!(part, Self::Named(name, _) if name.starts_with('?')).then(|| part.to_string())
        };
        self.parts().into_iter().filter_map(meta).collect()
    }

    /// Extends `found` so that it turns this type into `target`.
    pub fn matches(&self, target: &Self, found: &mut Substitution) -> bool {
        let same_head = match (self, target) {
            (Self::Named(meta, _), _) if meta.starts_with('?') => {
                return target.is_closed_under(0)
                    && found.entry(meta.clone()).or_insert(target.clone()) == target;
            }
            (Self::Named(ours, _), Self::Named(theirs, _)) => ours == theirs,
            (Self::Bound(_), _) => self == target,
            _ => std::mem::discriminant(self) == std::mem::discriminant(target),
        };
        same_head
            && self
                .children()
                .iter()
                .zip(target.children())
                .all(|(ours, theirs)| ours.matches(theirs, found))
    }

    fn write(&self, depth: usize) -> String {
        match self {
            Self::Named(name, arguments) if arguments.is_empty() => name.clone(),
            Self::Named(name, arguments) => format!(
                "({name} {})",
                arguments.iter().map(|it| it.write(depth)).collect::<Vec<_>>().join(" ")
            ),
            Self::Bound(index) => format!("Q{}", depth - 1 - index),
            Self::Arrow(domain, codomain) => {
                format!("({} → {})", domain.write(depth), codomain.write(depth))
            }
            Self::Forall(body) => format!("(∀Q{depth}. {})", body.write(depth + 1)),
        }
    }
}

impl Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.write(0))
    }
}

impl Term {
    pub fn applied(&self, argument: &Self) -> Self {
        Self::App(self.clone().into(), argument.clone().into())
    }

    pub fn at(&self, argument: &Type) -> Self {
        Self::TypeApp(self.clone().into(), argument.clone())
    }

    pub fn map_types(&self, change: &impl Fn(&Type) -> Type) -> Self {
        match self {
            Self::Var(_) => self.clone(),
            Self::Lambda(x, domain, body) => {
                Self::Lambda(x.clone(), domain.as_ref().map(change), body.map_types(change).into())
            }
            Self::TypeLambda(x, body) => Self::TypeLambda(x.clone(), body.map_types(change).into()),
            Self::App(function, argument) => {
                function.map_types(change).applied(&argument.map_types(change))
            }
            Self::TypeApp(function, argument) => function.map_types(change).at(&change(argument)),
        }
    }

    pub fn substitute(&self, substitution: &Substitution) -> Self {
        self.map_types(&|ty| ty.substitute(substitution))
    }

    /// The same term with each binder named after its depth.
    pub fn canonical(&self) -> Self {
        self.renamed(0, &Substitution::new(), &[])
    }

    fn renamed(&self, depth: usize, types: &Substitution, terms: &[(String, String)]) -> Self {
        let fresh = format!("v{depth}");
        match self {
            Self::Var(x) => Self::Var(
                terms.iter().rev().find(|(old, _)| old == x).map_or(x, |(_, new)| new).clone(),
            ),
            Self::Lambda(x, domain, body) => {
                let body = body.renamed(
                    depth + 1,
                    types,
                    &[terms, &[(x.clone(), fresh.clone())]].concat(),
                );
                Self::Lambda(fresh, domain.as_ref().map(|it| it.substitute(types)), body.into())
            }
            Self::TypeLambda(x, body) => {
                let mut types = types.clone();
                types.insert(x.clone(), Type::named(&fresh));
                Self::TypeLambda(fresh, body.renamed(depth + 1, &types, terms).into())
            }
            Self::App(function, argument) => function
                .renamed(depth, types, terms)
                .applied(&argument.renamed(depth, types, terms)),
            Self::TypeApp(function, argument) => {
                function.renamed(depth, types, terms).at(&argument.substitute(types))
            }
        }
    }

    /// `Γ ⊢ e : T`, for explicit System F. Type variables must not be shadowed.
    pub fn type_in(&self, context: &Context) -> Option<Type> {
        Some(match self {
            Self::Var(x) => context.iter().rev().find(|(name, _)| name == x)?.1.clone(),
            Self::Lambda(x, domain, body) => {
                domain.as_ref()?.to(&body.type_in(&extended(context, x, domain.as_ref()?))?)
            }
            Self::TypeLambda(x, body) => Type::forall(x, &body.type_in(context)?),
            Self::App(function, argument) => match function.type_in(context)? {
                Type::Arrow(domain, codomain) if argument.type_in(context)? == *domain => *codomain,
                _ => return None,
            },
            Self::TypeApp(function, argument) => match function.type_in(context)? {
                Type::Forall(body) => body.open(argument),
                _ => return None,
            },
        })
    }

    pub fn annotations(&self) -> usize {
        match self {
            Self::Var(_) => 0,
            Self::Lambda(_, domain, body) => usize::from(domain.is_some()) + body.annotations(),
            Self::TypeLambda(_, body) => body.annotations(),
            Self::App(function, argument) => function.annotations() + argument.annotations(),
            Self::TypeApp(function, _) => 1 + function.annotations(),
        }
    }

    /// `⌊e⌋`, or `⌊e⌋a` for an applicand.
    pub fn erasures(&self, is_applicand: bool) -> Vec<Self> {
        match self {
            Self::Var(_) => vec![self.clone()],
            Self::Lambda(x, domain, body) => {
                let both = |body: Self| {
                    [None, domain.clone()]
                        .map(|domain| Self::Lambda(x.clone(), domain, body.clone().into()))
                };
                body.erasures(false).into_iter().flat_map(both).collect()
            }
            Self::TypeLambda(x, body) => body
                .erasures(false)
                .into_iter()
                .map(|it| Self::TypeLambda(x.clone(), it.into()))
                .collect(),
            Self::App(function, argument) => {
                let arguments = argument.erasures(false);
                function
                    .erasures(true)
                    .iter()
                    .flat_map(|it| arguments.iter().map(|argument| it.applied(argument)))
                    .collect()
            }
            Self::TypeApp(function, argument) => {
                let dropped = if is_applicand { function.erasures(true) } else { Vec::new() };
                function.erasures(false).iter().map(|it| it.at(argument)).chain(dropped).collect()
            }
        }
    }

    /// Whether this is `original` with nothing changed but annotations, type arguments and `Λ`s added.
    /// Types are not compared, since an added `Λ` may rename their variables.
    pub fn only_adds_to(&self, original: &Self) -> bool {
        let in_step = match (self, original) {
            (Self::Var(ours), Self::Var(theirs)) => ours == theirs,
            (Self::Lambda(x, ours, body), Self::Lambda(y, theirs, old)) => {
                x == y && ours.is_some() >= theirs.is_some() && body.only_adds_to(old)
            }
            (Self::App(f, a), Self::App(g, b)) => f.only_adds_to(g) && a.only_adds_to(b),
            (Self::TypeLambda(_, ours), Self::TypeLambda(_, theirs))
            | (Self::TypeApp(ours, _), Self::TypeApp(theirs, _)) => ours.only_adds_to(theirs),
            _ => false,
        };
        in_step
            || matches!(self, Self::TypeLambda(_, inner) | Self::TypeApp(inner, _) if inner.only_adds_to(original))
    }
}

impl Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Var(x) => write!(out, "{x}"),
            Self::Lambda(x, Some(domain), body) => write!(out, "(λ{x}:{domain}. {body})"),
            Self::Lambda(x, None, body) => write!(out, "(λ{x}. {body})"),
            Self::TypeLambda(x, body) => write!(out, "(Λ{x}. {body})"),
            Self::App(function, argument) => write!(out, "({function} {argument})"),
            Self::TypeApp(function, argument) => write!(out, "({function} [{argument}])"),
        }
    }
}

/// A query as the product reads it.
pub fn query(term: &Term, against: Option<&Type>) -> String {
    against.map_or_else(|| term.to_string(), |ty| format!("{term} : {ty}"))
}
