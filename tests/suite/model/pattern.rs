//! Patterns, which are judged by trying them on every value that they could tell apart.

use std::fmt::{self, Display};

use super::{CONSTRUCTORS, Context, Type};

/// A value is a pattern too, with `_` for each part that no pattern looks into.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Pattern {
    /// Or `_`.
    Var(String),
    Constructor(String, Vec<Pattern>),
    Record(Vec<(String, Pattern)>),
}

/// Every way to take one from each list.
pub fn choices<T: Clone>(lists: impl IntoIterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    lists.into_iter().fold(vec![Vec::new()], |firsts, list| {
        let extend = |first: &Vec<T>| {
            Vec::from_iter(
                list.iter().map(|next| [&first[..], std::slice::from_ref(next)].concat()),
            )
        };
        firsts.iter().flat_map(extend).collect()
    })
}

impl Pattern {
    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Var(_) => Vec::new(),
            Self::Constructor(_, parts) => parts.iter().collect(),
            Self::Record(fields) => fields.iter().map(|(_, it)| it).collect(),
        }
    }

    pub fn renamed(&self, rename: &mut impl FnMut(&String) -> String) -> Self {
        match self {
            Self::Var(x) if x == "_" => self.clone(),
            Self::Var(x) => Self::Var(rename(x)),
            Self::Constructor(name, parts) => {
                Self::Constructor(name.clone(), parts.iter().map(|it| it.renamed(rename)).collect())
            }
            Self::Record(fields) => Self::Record(
                fields.iter().map(|(label, it)| (label.clone(), it.renamed(rename))).collect(),
            ),
        }
    }

    /// Its variables, if it fits `ty`.
    pub fn variables(&self, ty: &Type) -> Option<Context> {
        let types: Vec<Type> = match self {
            Self::Var(x) => {
                return Some(Vec::from_iter((x != "_").then(|| (x.clone(), ty.clone()))));
            }
            Self::Constructor(name, _) => ty.constructor_fields(name)?,
            Self::Record(fields) => {
                ty.fields().and(fields.iter().map(|(label, _)| ty.field(label)).collect())?
            }
        };
        (types.len() == self.parts().len()).then_some(())?;
        let parts = self.parts().into_iter().zip(&types).map(|(it, ty)| it.variables(ty));
        Some(parts.collect::<Option<Vec<Context>>>()?.concat())
    }

    fn depth(&self) -> usize {
        let inner = self.parts().into_iter().map(Self::depth).max().unwrap_or(0);
        inner + usize::from(!matches!(self, Self::Var(_)))
    }

    fn takes(&self, value: &Self) -> bool {
        match (self, value) {
            (Self::Constructor(ours, _), Self::Constructor(theirs, _)) => {
                ours == theirs
                    && self.parts().iter().zip(value.parts()).all(|(it, part)| it.takes(part))
            }
            (Self::Record(fields), Self::Record(values)) => fields.iter().all(|(label, it)| {
                values.iter().any(|(other, part)| other == label && it.takes(part))
            }),
            _ => matches!(self, Self::Var(_)),
        }
    }

    fn values(ty: &Type, depth: usize) -> Vec<Self> {
        let all = |types: Vec<Type>| choices(types.iter().map(|it| Self::values(it, depth - 1)));
        if depth > 0
            && let Some(fields) = ty.fields()
        {
            let (labels, types): (Vec<String>, Vec<Type>) = fields.into_iter().unzip();
            let record =
                |parts: Vec<Self>| Self::Record(labels.iter().cloned().zip(parts).collect());
            all(types).into_iter().map(record).collect()
        } else if depth > 0 && ty.constructor_fields("leaf").is_some() {
            let built = |name: &str| {
                let parts = all(ty.constructor_fields(name).unwrap());
                Vec::from_iter(parts.into_iter().map(|it| Self::Constructor(name.into(), it)))
            };
            CONSTRUCTORS.into_iter().flat_map(built).collect()
        } else {
            vec![Self::Var("_".into())]
        }
    }

    /// Whether each value of `ty` has an arm, and each arm a value. After arms of one level, a last
    /// `_` may be needless.
    pub fn are_right(patterns: &[&Self], ty: &Type) -> bool {
        let depth = patterns.iter().map(|it| it.depth()).max().unwrap_or(0);
        let taken: Vec<Option<usize>> = Self::values(ty, depth)
            .iter()
            .map(|value| patterns.iter().position(|it| it.takes(value)))
            .collect();
        let is_excused =
            |arm: usize| depth == 1 && patterns[arm].depth() == 0 && ty.fields().is_none();
        let is_matchable = depth > 0 || ty.constructor_fields("leaf").is_some();
        is_matchable
            && !taken.contains(&None)
            && (0..patterns.len()).all(|arm| taken.contains(&Some(arm)) || is_excused(arm))
    }
}

/// A constructor inside another always has parentheses, so that `leaf` is never a variable.
impl Display for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inner = |it: &Self| match it {
            Self::Constructor(..) => format!("({it})"),
            _ => it.to_string(),
        };
        match self {
            Self::Var(x) => write!(out, "{x}"),
            Self::Constructor(name, parts) => {
                write!(
                    out,
                    "{name}{}",
                    parts.iter().map(|it| format!(" {}", inner(it))).collect::<String>()
                )
            }
            Self::Record(fields) => {
                let fields = fields.iter().map(|(label, it)| format!("{label} = {}", inner(it)));
                write!(out, "{{{}}}", fields.collect::<Vec<_>>().join(", "))
            }
        }
    }
}
