//! A term with another variable or label in the place of one of its own, or with a field of a record.

use super::forms::{Form, Slip};
use crate::infer::{Mismatch, Problem, Recording, TypeError};
use crate::syntax::Span;
use crate::system_f::{
    Binder, Labels, Level, Local, Name, Scope, Term, TermKind, Ty, TyKind, Types,
};

/// How many of a term's names are doubted, and how many others are tried for each.
const MOST_NAMES: usize = 12;
const MOST_TRIED: usize = 24;

pub fn renamed(types: &Types, suspect: &Recording, error: &TypeError) -> Vec<Form> {
    let (labels, mut forms) = (labels_in(types, error), Vec::new());
    // Any variable from outside would end an escape, which says nothing of what was meant.
    if error.problem.is_escape() {
        return forms;
    }
    // Where a record is expected of a type variable, a bound is likelier to be missing.
    if let Problem::Mismatch(Mismatch { why: Some(why), .. }, _) = &error.problem
        && matches!(types.unfold(why.misfit.lower), TyKind::Variable(_))
        && types.as_record(why.misfit.upper).is_some()
    {
        return forms;
    }
    let mut parts = own_parts(&suspect.term);
    parts.sort_by_key(|it| !it.is(&error.term));
    for part in parts {
        let mut others = match part.kind() {
            TermKind::Local(level) => other_variables(part, *level, &suspect.scope),
            TermKind::Project(record, label) => {
                let meant = meant_label(types, &label.name, &labels).map(|name| {
                    let new = Binder { name: name.clone(), ..*label };
                    (Slip::Name(label.span, name), TermKind::Project(record.clone(), new))
                });
                Vec::from_iter(meant)
            }
            TermKind::Record(own, fields) => other_labels(types, own, fields, &labels),
            _ => Vec::new(),
        };
        others.extend(own_fields(types, suspect, part));
        for (slip, new) in others {
            forms.push(Form { slip, term: suspect.term.replacing(part, &part.with(new)) });
        }
    }
    forms
}

/// The term and its parts, short of those under a binder or in an application of their own.
fn own_parts(term: &Term) -> Vec<&Term> {
    let (mut parts, mut position) = (vec![term], 0);
    while let Some(&part) = parts.get(position) {
        let is_open = match part.kind() {
            TermKind::Apply(..) => position == 0 || part.sugared_head().is_some(),
            kind => matches!(kind, TermKind::Project(..) | TermKind::Record(..)),
        };
        if is_open {
            parts.extend(part.children().take(MOST_NAMES.saturating_sub(parts.len())));
        }
        position += 1;
    }
    parts
}

/// Each field of `part`, if that names a record.
fn own_fields(types: &Types, suspect: &Recording, part: &Term) -> Vec<(Slip, TermKind)> {
    if !matches!(part.kind(), TermKind::Local(_) | TermKind::Global(_) | TermKind::Project(..)) {
        return Vec::new();
    }
    let mut judgments = suspect.walk().take_while(|_| types.meter.spend());
    let record = judgments.find(|it| it.term.is(part)).and_then(|it| types.as_record(it.ty));
    let Some((labels, _)) = record else { return Vec::new() };
    let field = |name: &Name| {
        let label = Binder { name: name.clone(), span: Span::default() };
        (Slip::Field(part.span(), name.clone()), TermKind::Project(part.clone(), label))
    };
    labels.names().iter().take(MOST_TRIED).map(field).collect()
}

fn other_variables(variable: &Term, own: Level, scope: &Scope) -> Vec<(Slip, TermKind)> {
    // The name of a `def rec` in its own body is no variable that anyone wrote.
    if !variable.span().is_written()
        || scope.terms.get(own.0).is_none_or(|it| Binder::is_pattern(&it.name))
    {
        return Vec::new();
    }
    let others = nameable(scope).into_iter().filter(|(level, _)| *level != own);
    others
        .map(|(level, it)| (Slip::Name(variable.span(), it.name.clone()), TermKind::Local(level)))
        .collect()
}

/// The innermost variables of `scope` that a name reaches, and that have a type.
pub fn nameable(scope: &Scope) -> Vec<(Level, &Local)> {
    let (mut seen, mut locals) = (Vec::new(), Vec::new());
    for (level, local) in scope.terms.iter().take(MOST_TRIED) {
        let can_be_named = !seen.contains(&&local.name)
            && &*local.name != "_"
            && !Binder::is_pattern(&local.name)
            && local.constructor.is_none();
        if can_be_named && local.ty != Ty::INVALID {
            locals.push((Level(level), local));
        }
        seen.push(&local.name);
    }
    locals
}

fn other_labels(
    types: &Types,
    own: &Labels,
    fields: &[Term],
    known: &[Name],
) -> Vec<(Slip, TermKind)> {
    let mut absent = known.to_vec();
    absent.retain(|it| own.position(it).is_none());
    let mut others = Vec::new();
    for (position, field) in fields.iter().enumerate().take(MOST_TRIED) {
        if let Some(meant) = meant_label(types, &own.names()[position], &absent)
            && !own.is_positional(position)
        {
            let mut names = own.names().to_vec();
            names[position] = meant.clone();
            let record = TermKind::Record(Labels::new(names), fields.to_vec());
            others.push((Slip::Label(field.span(), meant), record));
        }
    }
    others
}

fn meant_label(types: &Types, written: &str, known: &[Name]) -> Option<Name> {
    types.meter.closest(written, known.iter().map(|it| &**it)).map(Name::from)
}

/// The labels that an error speaks of.
fn labels_in(types: &Types, error: &TypeError) -> Vec<Name> {
    const MOST: usize = 200;
    let (mut labels, concerned) = match &error.problem {
        Problem::Mismatch(it, expectation) => (Vec::new(), [Some(it.synthesized), expectation.ty]),
        Problem::NoSuchField(record, label) => (vec![label.clone()], [Some(*record), None]),
        _ => return Vec::new(),
    };
    let mut note = |kind: &TyKind| {
        if let TyKind::Record(own, _) = kind {
            labels.extend(own.names().iter().take(MOST.saturating_sub(labels.len())).cloned());
        }
    };
    for ty in concerned.into_iter().flatten() {
        types.search(ty, |_| true, &mut note);
    }
    labels
}
