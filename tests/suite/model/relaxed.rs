//! The strategy `relaxed`, as plainly as it can be written: every turn looks at every argument again.

use super::{Context, Substitution, Term, Type, extended};

/// The `?` of a partly known type.
fn unknown() -> Type {
    Type::named("_")
}

fn is_known(ty: &Type) -> bool {
    !ty.mentions("_")
}

/// Matches `pattern` with a partly known type. A part with `?` in it solves nothing.
fn fits(pattern: &Type, told: &Type, found: &mut Substitution) -> bool {
    if is_known(told) {
        return pattern.matches(told, found);
    } else if *told == unknown() || matches!(pattern, Type::Named(it, _) if it.starts_with('?')) {
        return true;
    }
    let hollow = |ty: &Type| ty.map(0, &|it, _| (!std::ptr::eq(it, ty)).then(unknown));
    let mut parts = pattern.children().into_iter().zip(told.children());
    hollow(pattern) == hollow(told) && parts.all(|(ours, theirs)| fits(ours, theirs, found))
}

fn asks_for_instance(ty: &Type, told: &Type) -> bool {
    matches!(ty, Type::Forall(_)) && !matches!(told, Type::Forall(_)) && *told != unknown()
}

/// The body of `∀X̄. T`, and each type argument that `told` gives it. `None` if it cannot fit.
fn instance(ty: &Type, told: &Type) -> Option<(Type, Vec<Option<Type>>)> {
    let (mut body, mut names, mut found) = (ty.clone(), Vec::new(), Substitution::new());
    while let Type::Forall(inner) = body {
        body = inner.open(&Type::named(names.push_mut(format!("?{}", names.len()))));
    }
    fits(&body, told, &mut found)
        .then(|| (body.substitute(&found), names.iter().map(|it| found.get(it).cloned()).collect()))
}

pub fn infer(context: &Context, term: &Term, against: Option<&Type>) -> Option<(Type, Term)> {
    let told = against.cloned().unwrap_or_else(unknown);
    let (mut ty, mut elaboration) = by_shape(context, term, &told)?;
    if asks_for_instance(&ty, &told) && !matches!(term, Term::TypeLambda(..)) {
        let (body, arguments) = instance(&ty, &told)?;
        ty = body;
        for argument in arguments {
            elaboration = elaboration.at(&argument?);
        }
    }
    fits(&ty, &told, &mut Substitution::new()).then_some((ty, elaboration))
}

/// What a `λ` is told of its domain and its body, or a `Λ` of its body.
fn inside(term: &Term, told: &Type) -> Option<(Type, Type)> {
    match (term, told) {
        _ if *told == unknown() => Some((unknown(), unknown())),
        (Term::Lambda(..), Type::Arrow(domain, rest)) => Some((*domain.clone(), *rest.clone())),
        (Term::TypeLambda(x, _), Type::Forall(body)) => {
            Some((unknown(), body.open(&Type::named(x))))
        }
        _ => None,
    }
}

fn by_shape(context: &Context, term: &Term, told: &Type) -> Option<(Type, Term)> {
    let (mut node, mut premises) = (term.clone(), Vec::new());
    match term {
        Term::App(..) => return spine(context, term, told),
        Term::Var(_) => {}
        Term::Lambda(x, written, body) => {
            let (domain, rest) = inside(term, told)?;
            let domain = written.clone().or(Some(domain).filter(is_known))?;
            premises.push(infer(&extended(context, x, &domain), body, Some(&rest))?);
            node = Term::Lambda(x.clone(), Some(domain), body.clone());
        }
        Term::BoundedLambda(..) => return None,
        Term::TypeLambda(_, body) => {
            premises.push(infer(context, body, Some(&inside(term, told)?.1))?)
        }
        Term::TypeApp(part, _) | Term::Project(part, _) => {
            premises.push(infer(context, part, None)?)
        }
        Term::Record(fields) => {
            for (label, field) in fields {
                premises.push(infer(context, field, told.field(label).as_ref())?);
            }
        }
        Term::Pack(witness, contents, own) => {
            let own = own.as_ref().or(Some(told).filter(|it| is_known(it)))?;
            let Type::Exists(body) = own else { return None };
            premises.push(infer(context, contents, Some(&body.open(witness)))?);
            node = Term::Pack(witness.clone(), contents.clone(), Some(own.clone()));
        }
        Term::Unpack(.., subject, _) | Term::Match(subject, _) => {
            premises.push(infer(context, subject, None)?);
            let contexts = term.branch_contexts(context, &premises[0].0)?;
            for (context, branch) in contexts.iter().zip(&term.children()[1..]) {
                let first = premises.get(1).map(|(ty, _)| ty);
                premises.push(infer(context, branch, first.or(Some(told)))?);
            }
        }
        Term::LetRec(f, ty, bound, body) => {
            let context = extended(context, f, ty);
            premises
                .extend([infer(&context, bound, Some(ty))?, infer(&context, body, Some(told))?]);
        }
    }
    let (types, elaborations): (Vec<Type>, Vec<Term>) = premises.into_iter().unzip();
    Some((node.conclusion(context, &types)?, node.with_children(elaborations)))
}

fn waits(context: &Context, term: &Term, told: &Type) -> bool {
    fn is_name(term: &Term) -> bool {
        matches!(term, Term::Var(_)) || matches!(term, Term::Project(record, _) if is_name(record))
    }
    fn lacks_domain(term: &Term, told: &Type) -> bool {
        let (Term::Lambda(.., body) | Term::TypeLambda(_, body)) = term else { return false };
        let Some((domain, rest)) = inside(term, told) else { return true };
        matches!(term, Term::Lambda(_, None, _)) && !is_known(&domain) || lacks_domain(body, &rest)
    }
    let own = term.type_in(context).filter(|it| is_name(term) && asks_for_instance(it, told));
    let instance = own.and_then(|it| instance(&it, told));
    lacks_domain(term, told) || instance.is_some_and(|(_, arguments)| arguments.contains(&None))
}

enum Slot<'a> {
    Type(Type),
    Open(&'a Term, Type),
    Typed(Term),
}

fn spine(context: &Context, term: &Term, told: &Type) -> Option<(Type, Term)> {
    // The last argument comes first.
    let (mut head, mut unseen) = (term, Vec::new());
    while let Term::App(function, _) | Term::TypeApp(function, _) = head {
        unseen.push(head);
        head = function;
    }
    let (mut rest, head) = infer(context, head, None)?;
    let (mut slots, mut found) = (Vec::new(), Substitution::new());
    loop {
        while let Some(next) = unseen.last() {
            match (rest.substitute(&found), next) {
                (Type::Arrow(domain, result), Term::App(_, argument)) => {
                    slots.push(Slot::Open(argument, *domain));
                    (rest, _) = (*result, unseen.pop());
                }
                (Type::Forall(body), Term::TypeApp(_, written)) => {
                    slots.push(Slot::Type(written.clone()));
                    (rest, _) = (body.open(written), unseen.pop());
                }
                (Type::Forall(body), _) => {
                    let meta = Type::named(&format!("?{}", slots.len()));
                    rest = body.open(&meta);
                    slots.push(Slot::Type(meta));
                }
                _ => break,
            }
            if unseen.is_empty() && !asks_for_instance(&rest, told) {
                fits(&rest, told, &mut found).then_some(())?;
            }
        }
        let open = slots.iter().enumerate().filter_map(|(position, slot)| {
            let Slot::Open(argument, domain) = slot else { return None };
            let domain = domain.substitute(&found);
            let blanks = domain.metas().into_iter().map(|it| (it, unknown())).collect();
            Some((position, *argument, domain.substitute(&blanks), domain))
        });
        let ready = open.clone().find(|(_, argument, told, _)| !waits(context, argument, told));
        let Some((position, argument, told, domain)) = ready.or(open.min_by_key(|it| it.0)) else {
            break;
        };
        let (ty, elaboration) = infer(context, argument, Some(&told))?;
        domain.matches(&ty, &mut found).then_some(())?;
        slots[position] = Slot::Typed(elaboration);
    }
    let mut elaboration = unseen.is_empty().then_some(head)?;
    for slot in slots {
        elaboration = match slot {
            Slot::Type(ty) => {
                elaboration.at(&Some(ty.substitute(&found)).filter(|it| it.metas().is_empty())?)
            }
            Slot::Typed(argument) => elaboration.applied(&argument),
            Slot::Open(..) => unreachable!("the loop ends when none is open"),
        };
    }
    Some((rest.substitute(&found), elaboration))
}
