//! The order on types, and the least type of an explicit term. A context gives the bound of `X` under the
//! name `X<:`.

use super::{Context, Pattern, Term, Type, extended};

pub fn top() -> Type {
    Type::named("Top")
}

pub fn bot() -> Type {
    Type::named("Bot")
}

pub fn with_bound(context: &Context, name: &str, bound: &Type) -> Context {
    extended(context, &format!("{name}<:"), bound)
}

pub fn bound_of(context: &Context, ty: &Type) -> Option<Type> {
    let Type::Named(name, _) = ty else { return None };
    let entry = context.iter().rev().find(|(it, _)| it.strip_suffix("<:") == Some(name));
    entry.map(|(_, bound)| bound.clone()).filter(|it| *it != top())
}

pub fn exposed(context: &Context, ty: &Type) -> Type {
    bound_of(context, ty).map_or(ty.clone(), |it| exposed(context, &it))
}

/// Whether a constructor's arguments go the same way as the whole. `None` if they are invariant.
pub fn is_covariant(constructor: &str) -> Option<bool> {
    (constructor != "Box").then_some(constructor != "Sink")
}

/// Two quantifiers of one kind: their bounds, their bodies, a name for the variable, and how to bind that.
type Opened = ([Type; 2], [Type; 2], String, fn(&str, &Type) -> Type);

pub fn opened(context: &Context, ours: &Type, theirs: &Type) -> Option<Opened> {
    let ((Type::Forall(one), Type::Forall(other)) | (Type::Exists(one), Type::Exists(other))) =
        (ours, theirs)
    else {
        return None;
    };
    let name = format!("V{}", context.len());
    let [(a, s), (b, t)] = [one, other].map(|it| it.open(&Type::named(&name)).bound_and_body());
    Some((
        [a, b],
        [s, t],
        name,
        if matches!(ours, Type::Forall(_)) { Type::forall } else { Type::exists },
    ))
}

pub fn is_equivalent(context: &Context, one: &Type, other: &Type) -> bool {
    is_below(context, one, other) && is_below(context, other, one)
}

pub fn is_below(context: &Context, lower: &Type, upper: &Type) -> bool {
    if lower == upper || *lower == bot() || *upper == top() {
        return true;
    } else if let Some(bound) = bound_of(context, lower) {
        return is_below(context, &bound, upper);
    } else if let Some(([a, b], [s, t], name, _)) = opened(context, lower, upper) {
        return is_equivalent(context, &a, &b) && is_below(&with_bound(context, &name, &a), &s, &t);
    } else if let (Some(_), Some(wanted)) = (lower.fields(), upper.fields()) {
        return wanted
            .iter()
            .all(|(label, ty)| lower.field(label).is_some_and(|it| is_below(context, &it, ty)));
    }
    match (lower, upper) {
        (Type::Arrow(s1, s2), Type::Arrow(t1, t2)) => {
            is_below(context, t1, s1) && is_below(context, s2, t2)
        }
        (Type::Named(c, ours), Type::Named(d, theirs)) if c == d => {
            ours.iter().zip(theirs).all(|(s, t)| match is_covariant(c) {
                Some(true) => is_below(context, s, t),
                Some(false) => is_below(context, t, s),
                None => is_equivalent(context, s, t),
            })
        }
        _ => false,
    }
}

/// The join, or the meet.
pub fn nearest(context: &Context, is_up: bool, one: &Type, other: &Type) -> Type {
    let passes = |from: &Type, to: &Type| {
        if is_up { is_below(context, from, to) } else { is_below(context, to, from) }
    };
    if passes(other, one) {
        return one.clone();
    } else if passes(one, other) {
        return other.clone();
    } else if let Some(bound) = bound_of(context, one).filter(|_| is_up) {
        return nearest(context, true, &bound, other);
    } else if let Some(bound) = bound_of(context, other).filter(|_| is_up) {
        return nearest(context, true, one, &bound);
    } else if let Some(([a, b], [s, t], name, bind)) = opened(context, one, other)
        && is_equivalent(context, &a, &b)
    {
        return bind(
            &name,
            &Type::bounded(&a, &nearest(&with_bound(context, &name, &a), is_up, &s, &t)),
        );
    } else if let (Some(ours), Some(theirs)) = (one.fields(), other.fields()) {
        let field = |(label, ty): (String, Type)| match other.field(&label) {
            Some(it) => Some((label, nearest(context, is_up, &ty, &it))),
            None => (!is_up).then_some((label, ty)),
        };
        let others = theirs.into_iter().filter(|(label, _)| !is_up && one.field(label).is_none());
        return Type::record(ours.into_iter().filter_map(field).chain(others).collect());
    }
    match (one, other) {
        (Type::Arrow(s1, s2), Type::Arrow(t1, t2)) => {
            nearest(context, !is_up, s1, t1).to(&nearest(context, is_up, s2, t2))
        }
        (Type::Named(c, ours), Type::Named(d, theirs))
            if c == d
                && let Some(is_covariant) = is_covariant(c) =>
        {
            let part = |(s, t)| nearest(context, is_up == is_covariant, s, t);
            Type::Named(c.clone(), ours.iter().zip(theirs).map(part).collect())
        }
        _ if is_up => top(),
        _ => bot(),
    }
}

/// The least type above `ty`, or the greatest below, that does not mention `hidden`.
fn avoiding(context: &Context, hidden: &str, is_up: bool, ty: &Type) -> Type {
    let moved = |is_up: bool, ty: &Type| avoiding(context, hidden, is_up, ty);
    let extreme = if is_up { top() } else { bot() };
    let pinned = |ty: &Type| Some(moved(true, ty)).filter(|it| *it == moved(false, ty));
    if let Some(([bound, _], [body, _], name, bind)) = opened(context, ty, ty) {
        let body = avoiding(&with_bound(context, &name, &bound), hidden, is_up, &body);
        return pinned(&bound).map_or(extreme, |bound| bind(&name, &Type::bounded(&bound, &body)));
    }
    match ty {
        _ if !ty.mentions(hidden) => ty.clone(),
        Type::Named(name, _) if name == hidden => {
            bound_of(context, ty).filter(|_| is_up).map_or(extreme, |it| moved(true, &it))
        }
        Type::Arrow(domain, codomain) => moved(!is_up, domain).to(&moved(is_up, codomain)),
        Type::Named(name, parts) if let Some(is_covariant) = is_covariant(name) => Type::Named(
            name.clone(),
            parts.iter().map(|it| moved(is_up == is_covariant, it)).collect(),
        ),
        _ => extreme,
    }
}

/// The variables of a pattern.
pub fn variables(context: &Context, pattern: &Pattern, ty: &Type) -> Option<Context> {
    let whole = exposed(context, ty);
    let types: Vec<Type> = match pattern {
        Pattern::Var(x) => {
            return Some(Vec::from_iter((x != "_").then(|| (x.clone(), ty.clone()))));
        }
        _ if whole == bot() => vec![bot(); pattern.parts().len()],
        Pattern::Constructor(name, _) => whole.constructor_fields(name)?,
        Pattern::Record(fields) => {
            fields.iter().map(|(label, _)| whole.field(label)).collect::<Option<_>>()?
        }
    };
    let parts = pattern.parts().into_iter().zip(&types).map(|(it, ty)| variables(context, it, ty));
    Some(parts.collect::<Option<Vec<Context>>>()?.concat())
}

/// `None` if it has no type. Whether arms cover their type is not looked into.
pub fn least_type(context: &Context, term: &Term) -> Option<Type> {
    let fits = |context: &Context, term: &Term, ty: &Type| {
        is_below(context, &least_type(context, term)?, ty).then_some(())
    };
    let first = || Some(exposed(context, &least_type(context, term.children()[0])?));
    Some(match term {
        Term::Var(x) => context.iter().rev().find(|(name, _)| name == x)?.1.clone(),
        Term::Lambda(x, domain, body) => {
            domain.as_ref()?.to(&least_type(&extended(context, x, domain.as_ref()?), body)?)
        }
        Term::TypeLambda(x, body) => {
            Type::forall(x, &least_type(&with_bound(context, x, &top()), body)?)
        }
        Term::BoundedLambda(x, bound, body) => Type::forall(
            x,
            &Type::bounded(bound, &least_type(&with_bound(context, x, bound), body)?),
        ),
        Term::App(_, argument) => match first()? {
            Type::Arrow(domain, codomain) => {
                fits(context, argument, &domain).map(|()| *codomain)?
            }
            other => fits(context, argument, &top()).and((other == bot()).then_some(other))?,
        },
        Term::TypeApp(_, argument) => match first()? {
            Type::Forall(body) => {
                let (bound, body) = body.open(argument).bound_and_body();
                is_below(context, argument, &bound).then_some(body)?
            }
            other => (other == bot()).then_some(other)?,
        },
        Term::Record(fields) => Type::record(
            fields
                .iter()
                .map(|(label, it)| Some((label.clone(), least_type(context, it)?)))
                .collect::<Option<_>>()?,
        ),
        Term::Project(_, label) => {
            first().and_then(|it| if it == bot() { Some(it) } else { it.field(label) })?
        }
        Term::Pack(witness, contents, own) => {
            let Type::Exists(body) = own.as_ref()? else { return None };
            let (bound, body) = body.open(witness).bound_and_body();
            fits(context, contents, &body)
                .filter(|()| is_below(context, witness, &bound))
                .and(own.clone())?
        }
        Term::Unpack(hidden, x, _, body) => {
            let (bound, contents) = match first()? {
                Type::Exists(body) => body.open(&Type::named(hidden)).bound_and_body(),
                other => (other == bot()).then(|| (top(), bot()))?,
            };
            let inside = extended(&with_bound(context, hidden, &bound), x, &contents);
            avoiding(&inside, hidden, true, &least_type(&inside, body)?)
        }
        Term::Match(subject, arms) => {
            let (subject, mut join) = (least_type(context, subject)?, None);
            for arm in arms {
                let ty = least_type(
                    &[context.clone(), variables(context, &arm.pattern, &subject)?].concat(),
                    &arm.body,
                )?;
                join = Some(join.map_or(ty.clone(), |it| nearest(context, true, &it, &ty)));
            }
            join?
        }
        Term::LetRec(f, ty, bound, body) => {
            let inside = extended(context, f, ty);
            fits(&inside, bound, ty).and(least_type(&inside, body))?
        }
    })
}
