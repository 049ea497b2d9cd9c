//! The language again, sharing nothing with the product: trees, names and brute force.

pub mod generate;
pub mod ml;
pub mod order;
pub mod parse;
mod pattern;
pub mod relaxed;
pub mod specification;
pub mod subtypes;
mod term;

use std::fmt::{self, Display};

pub use pattern::{Pattern, choices};
pub use term::{Arm, Term};

/// The one data type that the model matches on. Each session that it talks to declares it.
pub const DATA: &str = "data Tree X = leaf | tip X | fork (Tree X) (Tree X)";
pub const CONSTRUCTORS: [&str; 3] = ["leaf", "tip", "fork"];

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    /// A constructor, a declared variable, or a meta-variable if it starts with `?`. A record type
    /// is the constructor `{a,b`, with its labels in order.
    Named(String, Vec<Type>),
    Bound(usize),
    Arrow(Box<Type>, Box<Type>),
    /// If the variable has a bound, the body is the constructor `<:`, of that bound and the real body.
    Forall(Box<Type>),
    Exists(Box<Type>),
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

    pub fn record(mut fields: Vec<(String, Self)>) -> Self {
        fields.sort();
        let (labels, types): (Vec<String>, _) = fields.into_iter().unzip();
        Self::Named(format!("{{{}", labels.join(",")), types)
    }

    pub fn fields(&self) -> Option<Vec<(String, Self)>> {
        let Self::Named(name, types) = self else { return None };
        Some(name.strip_prefix('{')?.split(',').map(str::to_owned).zip(types.clone()).collect())
    }

    pub fn field(&self, label: &str) -> Option<Self> {
        Some(self.fields()?.into_iter().find(|(it, _)| it == label)?.1)
    }

    /// If this is `Tree T`, the types of the fields of one of its constructors.
    pub fn constructor_fields(&self, constructor: &str) -> Option<Vec<Self>> {
        let Self::Named(name, arguments) = self else { return None };
        match (name.as_str(), constructor) {
            ("Tree", "leaf") => Some(Vec::new()),
            ("Tree", "tip") => Some(arguments.clone()),
            ("Tree", "fork") => Some(vec![self.clone(); 2]),
            _ => None,
        }
    }

    fn map(&self, depth: usize, leaf: &impl Fn(&Self, usize) -> Option<Self>) -> Self {
        leaf(self, depth).unwrap_or_else(|| match self {
            Self::Named(name, arguments) => {
                Self::Named(name.clone(), arguments.iter().map(|it| it.map(depth, leaf)).collect())
            }
            Self::Bound(_) => self.clone(),
            Self::Arrow(domain, codomain) => domain.map(depth, leaf).to(&codomain.map(depth, leaf)),
            Self::Forall(body) => Self::Forall(body.map(depth + 1, leaf).into()),
            Self::Exists(body) => Self::Exists(body.map(depth + 1, leaf).into()),
        })
    }

    /// The body of a quantifier with `argument` for its variable.
    pub fn open(&self, argument: &Self) -> Self {
        self.map(0, &|ty, depth| (*ty == Self::Bound(depth)).then(|| argument.clone()))
    }

    fn closed(&self, name: &str) -> Box<Self> {
        self.map(0, &|ty, depth| (*ty == Self::named(name)).then_some(Self::Bound(depth))).into()
    }

    pub fn forall(name: &str, body: &Self) -> Self {
        Self::Forall(body.closed(name))
    }

    pub fn exists(name: &str, body: &Self) -> Self {
        Self::Exists(body.closed(name))
    }

    /// What goes under a quantifier whose variable has this bound.
    pub fn bounded(bound: &Self, body: &Self) -> Self {
        if *bound == Self::named("Top") {
            body.clone()
        } else {
            Self::Named("<:".into(), vec![bound.clone(), body.clone()])
        }
    }

    /// The reverse.
    pub fn bound_and_body(&self) -> (Self, Self) {
        match self {
            Self::Named(name, parts) if name == "<:" => (parts[0].clone(), parts[1].clone()),
            _ => (Self::named("Top"), self.clone()),
        }
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.parts().contains(&&Self::named(name))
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
            Self::Forall(body) | Self::Exists(body) => vec![body],
        }
    }

    pub fn parts(&self) -> Vec<&Self> {
        std::iter::once(self).chain(self.children().into_iter().flat_map(Self::parts)).collect()
    }

    pub fn is_closed_under(&self, binders: usize) -> bool {
        let inner = binders + usize::from(matches!(self, Self::Forall(_) | Self::Exists(_)));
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
            // Backwards, since the order must not matter.
            _ if let Some(fields) = self.fields() => {
                let field = |(label, ty): &(String, Self)| format!("{label} : {}", ty.write(depth));
                format!("{{{}}}", fields.iter().rev().map(field).collect::<Vec<_>>().join(", "))
            }
            Self::Exists(body) => format!("(∃Q{depth}{})", body.write_bounded(depth + 1)),
            Self::Named(name, arguments) if arguments.is_empty() => name.clone(),
            Self::Named(name, arguments) => format!(
                "({name} {})",
                arguments.iter().map(|it| it.write(depth)).collect::<Vec<_>>().join(" ")
            ),
            Self::Bound(index) => format!("Q{}", depth - 1 - index),
            Self::Arrow(domain, codomain) => {
                format!("({} → {})", domain.write(depth), codomain.write(depth))
            }
            Self::Forall(body) => format!("(∀Q{depth}{})", body.write_bounded(depth + 1)),
        }
    }

    fn write_bounded(&self, depth: usize) -> String {
        match self.bound_and_body() {
            (_, body) if body == *self => format!(". {}", body.write(depth)),
            (bound, body) => format!("<:{}. {}", bound.write(depth), body.write(depth)),
        }
    }
}

impl Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.write(0))
    }
}

/// A query as the product reads it.
pub fn query(term: &Term, against: Option<&Type>) -> String {
    against.map_or_else(|| term.to_string(), |ty| format!("{term} : {ty}"))
}
