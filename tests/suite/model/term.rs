//! Terms, their types when explicit, and their erasures.

use std::fmt::{self, Display};

use super::{Context, Pattern, Substitution, Type, choices, extended};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Term {
    Var(String),
    Lambda(String, Option<Type>, Box<Term>),
    TypeLambda(String, Box<Term>),
    /// `ΛX<:T. t`.
    BoundedLambda(String, Type, Box<Term>),
    App(Box<Term>, Box<Term>),
    TypeApp(Box<Term>, Type),
    Record(Vec<(String, Term)>),
    Project(Box<Term>, String),
    /// `{*S, t}`, or `({*S, t} : T)`.
    Pack(Type, Box<Term>, Option<Type>),
    Unpack(String, String, Box<Term>, Box<Term>),
    Match(Box<Term>, Vec<Arm>),
    LetRec(String, Type, Box<Term>, Box<Term>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Arm {
    pub pattern: Pattern,
    pub body: Term,
}

impl Term {
    pub fn applied(&self, argument: &Self) -> Self {
        Self::App(self.clone().into(), argument.clone().into())
    }

    pub fn at(&self, argument: &Type) -> Self {
        Self::TypeApp(self.clone().into(), argument.clone())
    }

    pub fn children(&self) -> Vec<&Self> {
        match self {
            Self::Var(_) => Vec::new(),
            Self::Lambda(.., only)
            | Self::TypeLambda(_, only)
            | Self::BoundedLambda(.., only)
            | Self::TypeApp(only, _)
            | Self::Project(only, _)
            | Self::Pack(_, only, _) => vec![only],
            Self::App(first, second)
            | Self::Unpack(.., first, second)
            | Self::LetRec(.., first, second) => vec![first, second],
            Self::Record(fields) => fields.iter().map(|(_, it)| it).collect(),
            Self::Match(subject, arms) => {
                std::iter::once(&**subject).chain(arms.iter().map(|it| &it.body)).collect()
            }
        }
    }

    pub fn with_children(&self, children: impl IntoIterator<Item = Self>) -> Self {
        let (mut term, mut children) = (self.clone(), children.into_iter());
        let mut replace = |child: &mut Self| *child = children.next().unwrap();
        match &mut term {
            Self::Var(_) => {}
            Self::Lambda(.., only)
            | Self::TypeLambda(_, only)
            | Self::BoundedLambda(.., only)
            | Self::TypeApp(only, _)
            | Self::Project(only, _)
            | Self::Pack(_, only, _) => replace(only),
            Self::App(first, second)
            | Self::Unpack(.., first, second)
            | Self::LetRec(.., first, second) => {
                replace(first);
                replace(second);
            }
            Self::Record(fields) => fields.iter_mut().for_each(|(_, it)| replace(it)),
            Self::Match(subject, arms) => {
                replace(subject);
                arms.iter_mut().for_each(|it| replace(&mut it.body));
            }
        }
        term
    }

    pub fn map_children(&self, change: impl FnMut(&Self) -> Self) -> Self {
        self.with_children(self.children().into_iter().map(change))
    }

    /// The context of each child of an explicit term. `None` if it takes apart what it cannot.
    pub fn child_contexts(&self, context: &Context) -> Option<Vec<Context>> {
        let inner: Vec<Context> = match self {
            Self::Lambda(x, domain, _) => {
                return Some(vec![extended(context, x, domain.as_ref()?)]);
            }
            Self::LetRec(f, ty, ..) => return Some(vec![extended(context, f, ty); 2]),
            Self::Unpack(.., subject, _) | Self::Match(subject, _) => {
                self.branch_contexts(context, &subject.type_in(context)?)?
            }
            _ => return Some(vec![context.clone(); self.children().len()]),
        };
        Some([vec![context.clone()], inner].concat())
    }

    /// The contexts of an unpacking's body or of the arms, given the type of what is taken apart.
    pub fn branch_contexts(&self, context: &Context, subject: &Type) -> Option<Vec<Context>> {
        if let (Self::Unpack(hidden, x, ..), Type::Exists(body)) = (self, subject) {
            return Some(vec![extended(context, x, &body.open(&Type::named(hidden)))]);
        }
        let Self::Match(_, arms) = self else { return None };
        let inside = |arm: &Arm| Some([context.clone(), arm.pattern.variables(subject)?].concat());
        let contexts = arms.iter().map(inside).collect::<Option<_>>()?;
        Pattern::are_right(&Vec::from_iter(arms.iter().map(|it| &it.pattern)), subject)
            .then_some(contexts)
    }

    /// This node with the types that stand in it changed.
    fn map_own_types(self, change: &impl Fn(&Type) -> Type) -> Self {
        match self {
            Self::Lambda(x, domain, body) => Self::Lambda(x, domain.as_ref().map(change), body),
            Self::BoundedLambda(x, bound, body) => Self::BoundedLambda(x, change(&bound), body),
            Self::TypeApp(function, argument) => Self::TypeApp(function, change(&argument)),
            Self::Pack(witness, contents, own) => {
                Self::Pack(change(&witness), contents, own.as_ref().map(change))
            }
            Self::LetRec(f, ty, bound, body) => Self::LetRec(f, change(&ty), bound, body),
            other => other,
        }
    }

    pub fn map_types(&self, change: &impl Fn(&Type) -> Type) -> Self {
        self.map_children(|child| child.map_types(change)).map_own_types(change)
    }

    pub fn substitute(&self, substitution: &Substitution) -> Self {
        self.map_types(&|ty| ty.substitute(substitution))
    }

    /// The same term with each binder named after its depth.
    pub fn canonical(&self) -> Self {
        self.renamed(&[], &[])
    }

    fn renamed(&self, types: &[(String, Type)], terms: &[(String, String)]) -> Self {
        let fresh = |offset: usize| format!("v{}", types.len() + terms.len() + offset);
        let with_type = |x: &String| [types, &[(x.clone(), Type::named(&fresh(0)))]].concat();
        let with_term = |x: &String, offset| [terms, &[(x.clone(), fresh(offset))]].concat();
        let renamed = match self {
            Self::Var(x) => Self::Var(
                terms.iter().rev().find(|(old, _)| old == x).map_or(x, |(_, new)| new).clone(),
            ),
            Self::Lambda(x, domain, body) => {
                Self::Lambda(fresh(0), domain.clone(), body.renamed(types, &with_term(x, 0)).into())
            }
            Self::TypeLambda(x, body) => {
                Self::TypeLambda(fresh(0), body.renamed(&with_type(x), terms).into())
            }
            Self::BoundedLambda(x, bound, body) => Self::BoundedLambda(
                fresh(0),
                bound.clone(),
                body.renamed(&with_type(x), terms).into(),
            ),
            Self::Unpack(hidden, x, package, body) => {
                let body = body.renamed(&with_type(hidden), &with_term(x, 1));
                Self::Unpack(fresh(0), fresh(1), package.renamed(types, terms).into(), body.into())
            }
            Self::Match(subject, arms) => {
                let arm = |arm: &Arm| {
                    let mut inside = terms.to_vec();
                    let pattern = arm.pattern.renamed(&mut |x| {
                        inside.push_mut((x.clone(), fresh(inside.len() - terms.len()))).1.clone()
                    });
                    Arm { pattern, body: arm.body.renamed(types, &inside) }
                };
                Self::Match(subject.renamed(types, terms).into(), arms.iter().map(arm).collect())
            }
            Self::LetRec(f, ty, bound, body) => {
                let [bound, body] =
                    [bound, body].map(|it| it.renamed(types, &with_term(f, 0)).into());
                Self::LetRec(fresh(0), ty.clone(), bound, body)
            }
            _ => self.map_children(|child| child.renamed(types, terms)),
        };
        renamed.map_own_types(&|ty| ty.substitute(&types.iter().cloned().collect()))
    }

    /// `Γ ⊢ e : T`, for explicit terms. Type variables must not be shadowed.
    pub fn type_in(&self, context: &Context) -> Option<Type> {
        let children = self.children().into_iter().zip(self.child_contexts(context)?);
        let types: Vec<Type> =
            children.map(|(it, context)| it.type_in(&context)).collect::<Option<_>>()?;
        self.conclusion(context, &types)
    }

    /// The type of an explicit term whose children have these types.
    pub fn conclusion(&self, context: &Context, types: &[Type]) -> Option<Type> {
        Some(match (self, types) {
            (Self::Var(x), []) => context.iter().rev().find(|(name, _)| name == x)?.1.clone(),
            (Self::Lambda(_, Some(domain), _), [body]) => domain.to(body),
            (Self::TypeLambda(x, _), [body]) => Type::forall(x, body),
            (Self::App(..), [Type::Arrow(domain, codomain), argument]) if **domain == *argument => {
                (**codomain).clone()
            }
            (Self::TypeApp(_, argument), [Type::Forall(body)]) => body.open(argument),
            (Self::Record(fields), _) => Type::record(
                fields.iter().map(|(label, _)| label.clone()).zip(types.to_vec()).collect(),
            ),
            (Self::Project(_, label), [record]) => record.field(label)?,
            (Self::Pack(witness, _, Some(own @ Type::Exists(body))), [contents])
                if body.open(witness) == *contents =>
            {
                own.clone()
            }
            (Self::Unpack(hidden, ..), [_, body]) if !body.mentions(hidden) => body.clone(),
            (Self::LetRec(_, ty, ..), [bound, body]) if bound == ty => body.clone(),
            (Self::Match(..), [_, first, rest @ ..]) if rest.iter().all(|it| it == first) => {
                first.clone()
            }
            _ => return None,
        })
    }

    /// This node without its annotation, if it has one that is not a type argument.
    pub fn bare(&self) -> Option<Self> {
        match self.clone() {
            Self::Lambda(x, Some(_), body) => Some(Self::Lambda(x, None, body)),
            Self::Pack(witness, contents, Some(_)) => Some(Self::Pack(witness, contents, None)),
            _ => None,
        }
    }

    pub fn annotations(&self) -> usize {
        let own = matches!(
            self,
            Self::TypeApp(..) | Self::Lambda(_, Some(_), _) | Self::Pack(.., Some(_))
        );
        usize::from(own) + self.children().into_iter().map(Self::annotations).sum::<usize>()
    }

    /// `⌊e⌋`. Under `relaxed`, type arguments that no term argument follows may go too.
    pub fn erasures(&self, strategy: &str) -> Vec<Self> {
        self.erasures_where(strategy == "relaxed", strategy == "relaxed")
    }

    /// With `may_shorten`, this is `⌊e⌋a`.
    fn erasures_where(&self, may_shorten: bool, is_relaxed: bool) -> Vec<Self> {
        let erasures = |(position, child): (usize, &Self)| {
            let is_applicand = position == 0 && matches!(self, Self::App(..));
            let is_final = is_relaxed && !matches!(self, Self::TypeApp(..));
            child.erasures_where(is_applicand || is_final, is_relaxed)
        };
        let all = choices(self.children().into_iter().enumerate().map(erasures));
        let kept = all.into_iter().map(|children| self.with_children(children));
        let dropped = match self {
            Self::TypeApp(function, _) if may_shorten => function.erasures_where(true, is_relaxed),
            _ => Vec::new(),
        };
        kept.flat_map(|it| it.bare().into_iter().chain([it])).chain(dropped).collect()
    }

    /// Whether this is `original` with nothing changed but annotations, type arguments and `Λ`s added.
    /// Types are not compared, since an added `Λ` may rename their variables.
    pub fn only_adds_to(&self, original: &Self) -> bool {
        let outline = |term: &Self| {
            let node =
                term.map_children(|_| Self::Var(String::new())).map_own_types(&|_| Type::named(""));
            match node {
                Self::TypeLambda(_, body) => Self::TypeLambda(String::new(), body),
                Self::BoundedLambda(_, bound, body) => {
                    Self::BoundedLambda(String::new(), bound, body)
                }
                Self::Unpack(_, x, package, body) => Self::Unpack(String::new(), x, package, body),
                other => other,
            }
        };
        let (ours, theirs) = (outline(self), outline(original));
        let in_step = (ours == theirs || ours.bare() == Some(theirs))
            && self
                .children()
                .iter()
                .zip(original.children())
                .all(|(it, old)| it.only_adds_to(old));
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
            Self::BoundedLambda(x, bound, body) => write!(out, "(Λ{x}<:{bound}. {body})"),
            Self::App(function, argument) => write!(out, "({function} {argument})"),
            Self::TypeApp(function, argument) => write!(out, "({function} [{argument}])"),
            Self::Record(fields) => {
                let fields = fields.iter().map(|(label, it)| format!("{label} = {it}"));
                write!(out, "{{{}}}", fields.collect::<Vec<_>>().join(", "))
            }
            Self::Project(record, label) => write!(out, "{record}.{label}"),
            Self::Pack(witness, contents, None) => write!(out, "{{*{witness}, {contents}}}"),
            Self::Pack(witness, contents, Some(own)) => {
                write!(out, "({{*{witness}, {contents}}} : {own})")
            }
            Self::Unpack(hidden, x, package, body) => {
                write!(out, "(let {{{hidden}, {x}}} = {package} in {body})")
            }
            Self::LetRec(f, ty, bound, body) => {
                write!(out, "(let rec {f} : {ty} = {bound} in {body})")
            }
            Self::Match(subject, arms) => {
                let arm = |it: &Arm| format!(" | {} → {}", it.pattern, it.body);
                write!(out, "(match {subject} with{})", arms.iter().map(arm).collect::<String>())
            }
        }
    }
}
